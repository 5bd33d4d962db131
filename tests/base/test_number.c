#include <float.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/random.h"
#include "base/scalar.h"
#include "support/check.h"

static NumberText fixed(double value)
{
    NumberText number = {""};
    number.text[number_fixed(value, number.text)] = '\0';
    return number;
}

Test(number, exact_text_is_short_where_it_can_be_and_always_reads_back)
{
    NumberText tenth = number_exact(0.1);
    NumberText sum = number_exact(0.1 + 0.2);
    cr_assert_str_eq(tenth.text, "0.1");
    cr_assert_str_eq(sum.text, "0.30000000000000004");
    Random random = random_stream(1, "number");
    for (int trial = 0; trial < 3000; trial++) {
        int exponent = random_int(&random, -1070, 1020);
        double value = ldexp(random_uniform(&random, -1, 1) / 3, exponent);
        NumberText number = number_exact(value);
        assert_near(strtod(number.text, NULL), value, 0);
    }
}

Test(number, fixed_text_has_no_trailing_zeros_no_minus_zero_and_no_nan)
{
    const struct {
        double value;
        const char *text;
    } cases[] = {{0, "0"},          {-4e-7, "0"},    {-0.05, "-0.05"},
                 {9.9999996, "10"}, {1200, "1200"},  {1e-6, "0.000001"},
                 {NAN, ""},         {-INFINITY, ""}, {-DBL_MAX, "-1.7976931348623157e+308"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        NumberText number = fixed(cases[i].value);
        cr_assert_str_eq(number.text, cases[i].text);
    }
}

Test(number, fixed_text_is_within_half_a_millionth)
{
    Random random = random_stream(2, "number");
    for (int trial = 0; trial < 20000; trial++) {
        double value = random_uniform(&random, -1, 1) * pow(10, trial % 22 - 7);
        NumberText number = fixed(value);
        assert_near(strtod(number.text, NULL), value, 5e-7 + 2 * DBL_EPSILON * fabs(value));
    }
}

Test(number, whole_millionths_have_the_digits_that_printf_gives_them)
{
    Random random = random_stream(3, "number");
    for (int trial = 0; trial < 20000; trial++) {
        double unit = pow(10, trial % 7);
        double digits = round(random_uniform(&random, -1, 1) * pow(10, trial % 9));
        double value = digits * unit / 1e6 + 0.0;
        char printed[NUMBER_TEXT_MAX];
        snprintf(printed, sizeof printed, "%.15g", value);
        NumberText exact = number_exact(value);
        cr_assert_str_eq(exact.text, printed);

        int length = snprintf(printed, sizeof printed, "%.6f", value);
        while (printed[length - 1] == '0') {
            length--;
        }
        printed[printed[length - 1] == '.' ? length - 1 : length] = '\0';
        NumberText rounded = fixed(value);
        cr_assert_str_eq(rounded.text, printed);
    }
}

Test(number, a_decimal_of_any_length_is_read_as_strtod_reads_it)
{
    Random random = random_stream(2, "decimals");
    for (int round = 0; round < 20000; round++) {
        char text[32] = "-";
        char *end = text + round % 2;
        int digits = random_int(&random, 1, 20);
        int point = random_int(&random, 0, digits + 1);
        for (int i = 0; i <= digits; i++) {
            end = stpcpy(end, i == point ? "." : "");
            *end = (char)('0' + random_int(&random, 0, 9));
            end += i < digits;
        }
        *end = '\0';
        double value = NAN;
        double expected = strtod(text, NULL);
        assert_that(number_parse(text, &value) && value == expected &&
                        !signbit(value) == !signbit(expected),
                    "%s", text);
    }
}

Test(number, only_finite_decimals_parse)
{
    double value = 0;
    cr_assert(number_parse(" -1.5e2\t", &value) && value == -150);
    const char *const refused[] = {"",    " ",    "-",   ".",   "-.",    "1.2.3", "1,5",
                                   "1 2", "0x10", "nan", "inf", "1e999", "1e"};
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        cr_assert_not(number_parse(refused[i], &value), "'%s'", refused[i]);
    }
}
