#include <string.h>

#include "base/scalar.h"
#include "base/text.h"
#include "numeric/formula.h"
#include "support/check.h"

static int find(FormulaNames *names, const char *name)
{
    text_append(names->fault, sizeof names->fault, "unknown");
    return text_index((const char *const[]){"a.x", "order", "missing", NULL}, name);
}

Test(formula, operators_bind_as_in_arithmetic_and_logic)
{
    static const struct {
        const char *text;
        double value;
    } cases[] = {
        {"1 + 2 * 3 - 4 / 8", 6.5},
        {"10 - 3 - 2", 5},
        {"sin(0) + cos(0) + (abs(4 * atan(1) - 3.14159265) < 1e-8)", 2},
        {"8 / 4 / 2", 1},
        {"-a.x * -order", 15},
        {"(1 + 2) * a.x", 9},
        {"max(1, order, a.x) - min(4, 2)", 3},
        {"abs(a.x - order)", 2},
        {"1 or 0 and 0", 1},
        {"not a.x > 4 and order == 5", 1},
        {"a.x <= 3", 1},
        {"a.x < 3", 0},
        {"missing < 1 or missing != 1", 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Arena arena = {0};
        Formula formula;
        cr_assert(formula_compile(cases[i].text, &(FormulaNames){.find = find}, &arena, &formula),
                  "%s", cases[i].text);
        cr_assert_eq(formula_value(&formula, (double[]){3, 5, NAN}), cases[i].value, "%s",
                     cases[i].text);
        arena_free(&arena);
    }
}

Test(formula, what_is_malformed_or_too_deep_is_refused)
{
    char deep[5000] = "";
    memset(deep, '(', sizeof deep - 1);
    const char *const cases[] = {"",          "1 +", "(1",    "1 2", "max 1",
                                 "abs(1, 2)", "b.x", "1 = 1", deep};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Arena arena = {0};
        FormulaNames names = {.find = find};
        cr_assert_not(formula_compile(cases[i], &names, &arena, &(Formula){0}), "%s", cases[i]);
        cr_assert_str_not_empty(names.fault);
        arena_free(&arena);
    }
}
