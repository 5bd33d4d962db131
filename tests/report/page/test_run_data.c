#include <stdlib.h>

#include "io/folder.h"
#include "io/output.h"
#include "report/page/run_data.h"
#include "support/check.h"
#include "support/scratch.h"

/* With `text` NULL there is no file. */
static DataTable data_table_of(const char *text, Arena *arena)
{
    char folder[] = "/tmp/veer-sheet-XXXXXX";
    Error error = {0};
    DataTable table;
    cr_assert_not_null(mkdtemp(folder));
    cr_assert(text == NULL || output_text(folder, "a.csv", text, &error));
    cr_assert(data_table_load(folder, "a.csv", arena, &table, &error), "%s", error.message);
    scratch_remove(folder);
    return table;
}

Test(table, a_column_is_text_if_any_cell_is_and_ids_always_are)
{
    Arena arena = {0};
    DataTable table = data_table_of("t,id,note\n0.5,7,1\n,007,far\n", &arena);
    cr_assert_eq(table.rows, 2);
    cr_assert(data_table_numbers(&table, "t")[0] == 0.5 &&
              isnan(data_table_numbers(&table, "t")[1]));
    cr_assert_null(data_table_texts(&table, "t"));
    cr_assert_str_eq(data_table_texts(&table, "id")[1], "007");
    cr_assert_str_eq(data_table_texts(&table, "note")[0], "1");
    cr_assert_null(data_table_numbers(&table, "x"));
    arena_free(&arena);
}

Test(table, semicolons_and_decimal_commas_are_read)
{
    Arena arena = {0};
    DataTable table = data_table_of("\uFEFFT;X\r\n0,5;-1,25\r\n", &arena);
    assert_near(data_table_numbers(&table, "x")[0], -1.25, 0);
    arena_free(&arena);
}

Test(table, a_missing_file_has_no_rows_and_no_columns)
{
    Arena arena = {0};
    DataTable table = data_table_of(NULL, &arena);
    cr_assert(table.rows == 0 && data_table_numbers(&table, "t") == NULL);
    arena_free(&arena);
}
