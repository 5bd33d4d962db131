#include <stdlib.h>

#include "io/folder.h"
#include "io/ledger.h"
#include "io/output.h"
#include "support/check.h"
#include "support/scratch.h"

static char folder[] = "/tmp/veer-ledger-XXXXXX";
static Arena arena;
static Error error;

static void make_folder(void)
{
    cr_assert_not_null(mkdtemp(folder));
}

static void remove_folder(void)
{
    scratch_remove(folder);
    arena_free(&arena);
}

TestSuite(ledger, .init = make_folder, .fini = remove_folder);

/* As any other program would. */
static const char *write_plainly(const char *name, const char *text)
{
    const char *path = arena_printf(&arena, "%s/%s", folder, name);
    FILE *file = fopen(path, "w");
    cr_assert_not_null(file);
    fputs(text, file);
    fclose(file);
    return path;
}

static FileOwner owner_of(const char *name)
{
    Ledger ledger;
    cr_assert(ledger_load(folder, &arena, &ledger, &error), "%s", error.message);
    return ledger_owner(&ledger, name);
}

Test(ledger, a_kill_before_or_after_the_rename_leaves_a_file_that_is_known)
{
    cr_assert(output_text(folder, "a.csv", "first", &error));
    cr_assert(ledger_add(folder, "a.csv", write_plainly("draft", "second"), &error));
    cr_assert_eq(owner_of("a.csv"), FILE_OWN);
    write_plainly("a.csv", "second");
    cr_assert_eq(owner_of("a.csv"), FILE_OWN);
    ledger_tidy(folder);
    cr_assert_eq(owner_of("a.csv"), FILE_OWN);
    write_plainly("a.csv", "first");
    cr_assert_eq(owner_of("a.csv"), FILE_EDITED);
}

Test(ledger, a_change_of_any_byte_or_of_the_length_shows)
{
    char text[] = "twenty-one characters";
    cr_assert(output_text(folder, "a.csv", text, &error));
    for (size_t i = 0; i + 1 < sizeof text; i++) {
        text[i]++;
        write_plainly("a.csv", text);
        cr_assert_eq(owner_of("a.csv"), FILE_EDITED);
        text[i]--;
        write_plainly("a.csv", arena_printf(&arena, "%.*s", (int)i, text));
        cr_assert_eq(owner_of("a.csv"), FILE_EDITED);
    }
}

Test(ledger, an_output_refuses_a_foreign_file_though_no_command_checked_its_name)
{
    write_plainly("leaderboard.csv", "mine");
    cr_assert_not(output_text(folder, "leaderboard.csv", "veer's", &error));
    cr_assert_eq(owner_of("leaderboard.csv"), FILE_FOREIGN);
}

Test(ledger, a_damaged_line_costs_no_other_entry)
{
    write_plainly(LEDGER_FILE, "\n12 x\nnot a checksum\n0123456789abcdef\n");
    cr_assert(output_text(folder, "a.csv", "text", &error));
    cr_assert_eq(owner_of("a.csv"), FILE_OWN);
}
