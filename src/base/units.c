#include "base/units.h"

#include <string.h>

#include "base/number.h"
#include "base/scalar.h"
#include "base/text.h"

/* A unit's first spelling is its SI symbol. Those marked `variant` are left out of messages. */
static const struct {
    const char *symbol;
    double in_si;
    Unit unit;
    bool variant;
} spellings[] = {
    {"", 1, UNIT_NONE, true},
    {"%", 0.01, UNIT_NONE, true},
    {"m", 1, UNIT_M, false},
    {"km", 1000, UNIT_M, false},
    {"cm", 0.01, UNIT_M, false},
    {"mm", 0.001, UNIT_M, false},
    {"ft", 0.3048, UNIT_M, false},
    {"s", 1, UNIT_S, false},
    {"sec", 1, UNIT_S, true},
    {"ms", 0.001, UNIT_S, false},
    {"min", 60, UNIT_S, false},
    {"m/s", 1, UNIT_MPS, false},
    {"km/h", 1 / 3.6, UNIT_MPS, false},
    {"kmh", 1 / 3.6, UNIT_MPS, true},
    {"km/hr", 1 / 3.6, UNIT_MPS, true},
    {"kph", 1 / 3.6, UNIT_MPS, true},
    {"mph", 0.44704, UNIT_MPS, false},
    {"m/s2", 1, UNIT_MPS2, false},
    {"m/s^2", 1, UNIT_MPS2, true},
    {"m/s²", 1, UNIT_MPS2, true},
    {"g", GRAVITY, UNIT_MPS2, false},
    {"m/s3", 1, UNIT_MPS3, false},
    {"m/s^3", 1, UNIT_MPS3, true},
    {"m/s³", 1, UNIT_MPS3, true},
    {"rad", 1, UNIT_RAD, false},
    {"deg", DEGREE, UNIT_RAD, false},
    {"degrees", DEGREE, UNIT_RAD, true},
    {"°", DEGREE, UNIT_RAD, true},
    {"rad/s", 1, UNIT_RADPS, false},
    {"deg/s", DEGREE, UNIT_RADPS, false},
    {"°/s", DEGREE, UNIT_RADPS, true},
    {"rad/s2", 1, UNIT_RADPS2, false},
    {"rad/s^2", 1, UNIT_RADPS2, true},
    {"rad/s²", 1, UNIT_RADPS2, true},
    {"deg/s2", DEGREE, UNIT_RADPS2, false},
    {"1/m", 1, UNIT_PER_M, false},
    {"1/s", 1, UNIT_PER_S, false},
    {"kg", 1, UNIT_KG, false},
    {"t", 1000, UNIT_KG, false},
    {"kg m2", 1, UNIT_KGM2, false},
    {"kg m²", 1, UNIT_KGM2, true},
    {"N", 1, UNIT_N, false},
    {"kN", 1000, UNIT_N, false},
    {"N/s", 1, UNIT_NPS, false},
    {"kN/s", 1000, UNIT_NPS, false},
    {"N/rad", 1, UNIT_N_PER_RAD, false},
    {"kN/rad", 1000, UNIT_N_PER_RAD, false},
    {"N/deg", 1 / DEGREE, UNIT_N_PER_RAD, false},
    {"N m", 1, UNIT_NM, false},
    {"W", 1, UNIT_W, false},
    {"kW", 1000, UNIT_W, false},
};

/* Spaces, the no-break ones of word processors included. */
static const char *skip_spaces(const char *text)
{
    for (;;) {
        text += strspn(text, " \t");
        if (text_starts_with(text, "\u00a0")) {
            text += strlen("\u00a0");
        } else if (text_starts_with(text, "\u202f")) {
            text += strlen("\u202f");
        } else {
            return text;
        }
    }
}

static bool same_symbol(const char *a, const char *b)
{
    for (;; a++, b++) {
        a = skip_spaces(a);
        b = skip_spaces(b);
        if (!text_same((char[]){*a, '\0'}, (char[]){*b, '\0'})) {
            return false;
        }
        if (*a == '\0') {
            return true;
        }
    }
}

const char *unit_symbol(Unit unit)
{
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        if (spellings[i].unit == unit) {
            return spellings[i].symbol;
        }
    }
    return "";
}

const char *unit_symbol_in_degrees(Unit unit)
{
    return unit == UNIT_RAD ? "deg" : unit == UNIT_RADPS ? "deg/s" : NULL;
}

bool unit_find(const char *symbol, Unit *unit, double *in_si)
{
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        if (same_symbol(spellings[i].symbol, symbol)) {
            *unit = spellings[i].unit;
            *in_si = spellings[i].in_si;
            return true;
        }
    }
    return false;
}

bool quantity_parse(const char *text, Unit unit, double *value)
{
    static const char minus[] = "\u2212";
    text = skip_spaces(text);
    bool has_minus = text_starts_with(text, minus) && strchr("+-", text[strlen(minus)]) == NULL;
    const char *symbol = number_scan(has_minus ? text + strlen(minus) : text, value);
    if (symbol == NULL) {
        return false;
    }
    *value = has_minus ? -*value : *value;
    if (*skip_spaces(symbol) == '\0') {
        return true;
    }
    Unit named = UNIT_NONE;
    double in_si = 1;
    if (!unit_find(symbol, &named, &in_si) || named != unit) {
        return false;
    }
    *value *= in_si;
    return isfinite(*value);
}

UnitSpellings unit_spellings(Unit unit)
{
    UnitSpellings list = {""};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        if (spellings[i].unit == unit && !spellings[i].variant) {
            text_append(list.text, sizeof list.text, "%s%s", list.text[0] != '\0' ? ", " : "",
                        spellings[i].symbol);
        }
    }
    return list;
}
