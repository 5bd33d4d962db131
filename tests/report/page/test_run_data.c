#include <stdlib.h>

#include "io/folder.h"
#include "io/output.h"
#include "report/page/run_data.h"
#include "support/check.h"

/* With `text` NULL there is no file. */
static Sheet sheet_of(const char *text, Arena *arena)
{
    char folder[] = "/tmp/veer-sheet-XXXXXX";
    Error error = {0};
    Sheet sheet;
    cr_assert_not_null(mkdtemp(folder));
    cr_assert(text == NULL || output_text(folder, "a.csv", text, &error));
    cr_assert(sheet_load(folder, "a.csv", arena, &sheet, &error), "%s", error.message);
    folder_remove(folder, &error);
    return sheet;
}

Test(sheet, a_column_is_text_if_any_cell_is_and_ids_always_are)
{
    Arena arena = {0};
    Sheet sheet = sheet_of("t,id,note\n0.5,7,1\n,007,far\n", &arena);
    cr_assert_eq(sheet.rows, 2);
    cr_assert(sheet_numbers(&sheet, "t")[0] == 0.5 && isnan(sheet_numbers(&sheet, "t")[1]));
    cr_assert_null(sheet_texts(&sheet, "t"));
    cr_assert_str_eq(sheet_texts(&sheet, "id")[1], "007");
    cr_assert_str_eq(sheet_texts(&sheet, "note")[0], "1");
    cr_assert_null(sheet_numbers(&sheet, "x"));
    arena_free(&arena);
}

Test(sheet, semicolons_and_decimal_commas_are_read)
{
    Arena arena = {0};
    Sheet sheet = sheet_of("\uFEFFT;X\r\n0,5;-1,25\r\n", &arena);
    assert_near(sheet_numbers(&sheet, "x")[0], -1.25, 0);
    arena_free(&arena);
}

Test(sheet, a_missing_file_has_no_rows_and_no_columns)
{
    Arena arena = {0};
    Sheet sheet = sheet_of(NULL, &arena);
    cr_assert(sheet.rows == 0 && sheet_numbers(&sheet, "t") == NULL);
    arena_free(&arena);
}
