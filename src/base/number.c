#include "base/number.h"

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The three digits of each number below 1000, and how many are left without the zeros that end it.
 */
#define DIGITS(n)                                             \
    {                                                         \
        '0' + (n) / 100, '0' + (n) / 10 % 10, '0' + (n) % 10, \
            ((n) > 0) + ((n) % 100 > 0) + ((n) % 10 > 0)      \
    }
// clang-format off
#define TEN(n) DIGITS(n), DIGITS((n) + 1), DIGITS((n) + 2), DIGITS((n) + 3), DIGITS((n) + 4), \
    DIGITS((n) + 5), DIGITS((n) + 6), DIGITS((n) + 7), DIGITS((n) + 8), DIGITS((n) + 9)
#define HUNDRED(n) TEN(n), TEN((n) + 10), TEN((n) + 20), TEN((n) + 30), TEN((n) + 40), \
    TEN((n) + 50), TEN((n) + 60), TEN((n) + 70), TEN((n) + 80), TEN((n) + 90)
// clang-format on
static const unsigned char triples[1000][4] = {
    HUNDRED(0),   HUNDRED(100), HUNDRED(200), HUNDRED(300), HUNDRED(400),
    HUNDRED(500), HUNDRED(600), HUNDRED(700), HUNDRED(800), HUNDRED(900)};

/* Digits go four bytes at a time, which is one move; what follows writes over the excess. */
static char *put_leading(uint64_t number, char *out)
{
    size_t zeros = (size_t)(number < 10) + (size_t)(number < 100);
    memcpy(out, (const unsigned char *)&triples + 4 * number + zeros, 4);
    return out + 3 - zeros;
}

static char *put_thousands(uint64_t whole, char *out)
{
    uint64_t higher = whole / 1000;
    out = higher < 1000 ? put_leading(higher, out) : put_thousands(higher, out);
    memcpy(out, triples[whole % 1000], 4);
    return out + 3;
}

static char *put_millionths(uint32_t millionths, char *out)
{
    const unsigned char *high = triples[millionths / 1000];
    const unsigned char *low = triples[millionths % 1000];
    out[0] = '.';
    memcpy(out + 1, high, 4);
    memcpy(out + 4, low, 4);
    return out + (low[3] > 0 ? 4 + low[3] : high[3] + (high[3] > 0));
}

size_t number_fixed(double value, char *out)
{
    if (!(fabs(value) < 1e12)) {
        return isfinite(value) ? (size_t)snprintf(out, NUMBER_TEXT_MAX, "%.17g", value) : 0;
    }
    uint64_t scaled = (uint64_t)llrint(fabs(value) * 1e6);
    uint64_t whole = scaled / 1000000;
    out[0] = '-';
    char *end = out + ((value < 0) & (scaled > 0));
    end = whole < 1000 ? put_leading(whole, end) : put_thousands(whole, end);
    return (size_t)(put_millionths((uint32_t)(scaled % 1000000), end) - out);
}

NumberText number_exact(double value)
{
    NumberText number;
    /* In this range %g has no exponent, and six decimals are within its 15 digits. */
    if (fabs(value) >= 1e-4 && fabs(value) < 1e9 && number_as_written(value) == value) {
        number.text[number_fixed(value, number.text)] = '\0';
        return number;
    }
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (strtod(number.text, NULL) == value) {
            break;
        }
    }
    return number;
}

/* Up to 15 digits and a power of ten are both exact, so their quotient is rounded as strtod rounds
 * (Clinger, 1990). NULL unless the text is just such a number, with no exponent. */
static const char *scan_short_decimal(const char *text, double *value)
{
    static const double powers[] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const char *first = text + (*text == '-');
    const char *point = NULL;
    const char *end = first;
    uint64_t digits = 0;
    for (; (*end >= '0' && *end <= '9') || (*end == '.' && point == NULL); end++) {
        point = *end == '.' ? end : point;
        digits = *end == '.' ? digits : 10 * digits + (uint64_t)(*end - '0');
    }
    ptrdiff_t count = end - first - (point != NULL);
    if (*end != '\0' || count == 0 || count > 15) {
        return NULL;
    }
    double size = (double)digits / powers[point != NULL ? end - point - 1 : 0];
    *value = first > text ? -size : size;
    return end;
}

const char *number_scan(const char *text, double *value)
{
    const char *short_end = scan_short_decimal(text, value);
    if (short_end != NULL) {
        return short_end;
    }
    text += strspn(text, " \t");
    char *end = NULL;
    *value = strtod(text, &end);
    /* strtod also takes hexadecimal, "inf" and "nan". */
    bool decimal = end > text && (size_t)(end - text) <= strspn(text, "+-.0123456789eE");
    return decimal && isfinite(*value) ? end : NULL;
}

bool number_parse(const char *text, double *value)
{
    const char *end = number_scan(text, value);
    return end != NULL && (*end == '\0' || end[strspn(end, " \t")] == '\0');
}

double number_as_written(double value)
{
    return fabs(value) < 1e12 ? rint(value * 1e6) / 1e6 + 0.0 : value;
}
