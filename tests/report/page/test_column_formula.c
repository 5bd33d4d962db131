#include <string.h>

#include "report/page/column_formula.h"
#include "support/check.h"

static const DataTable squares = {
    .rows = 4,
    .width = 3,
    .names = (const char *[]){"t", "y", "kind", NULL},
    .numbers = (double *[]){(double[]){0, 1, 2, 3}, (double[]){0, 1, 4, 9},
                            (double[]){NAN, NAN, NAN, NAN}},
    .texts = (const char **[]){NULL, NULL, (const char *[]){"path", "wall", "path", "path"}},
};

Test(column_formula, a_change_is_central_inside_and_one_sided_at_the_ends)
{
    Arena arena = {0};
    const double *slope = column_formula(&squares, "y.change / t.change", &arena, &(DrawFault){""});
    cr_assert(slope[0] == 1 && slope[1] == 2 && slope[2] == 4 && slope[3] == 5);
    arena_free(&arena);
}

Test(column_formula, rows_are_chosen_by_words_and_numbers)
{
    Arena arena = {0};
    DataTable kept;
    cr_assert(data_table_where(&squares, "kind.path and t < 3", &arena, &kept, &(DrawFault){""}));
    cr_assert(kept.rows == 2 && data_table_numbers(&kept, "y")[1] == 4);
    cr_assert(strcmp(data_table_texts(&kept, "kind")[1], "path") == 0);
    arena_free(&arena);
}

Test(column_formula, an_unknown_column_is_named_with_the_nearest)
{
    Arena arena = {0};
    DrawFault fault = {""};
    cr_assert(column_formula(&squares, "1 + kinds", &arena, &fault) == NULL);
    cr_assert(strstr(fault.text, "'kinds'; did you mean 'kind'") != NULL, "%s", fault.text);
    arena_free(&arena);
}
