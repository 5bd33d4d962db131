#include <stdlib.h>

#include "io/folder.h"
#include "io/manifest.h"
#include "io/output.h"
#include "support/check.h"
#include "support/scratch.h"

static char folder[] = "/tmp/veer-manifest-XXXXXX";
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

TestSuite(manifest, .init = make_folder, .fini = remove_folder);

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
    Manifest manifest;
    cr_assert(manifest_load(folder, &arena, &manifest, &error), "%s", error.message);
    return manifest_owner(&manifest, name);
}

Test(manifest, a_kill_before_or_after_the_rename_leaves_a_file_that_is_known)
{
    cr_assert(output_text(folder, "a.csv", "first", &error));
    cr_assert(manifest_add(folder, "a.csv", write_plainly("draft", "second"), &error));
    cr_assert_eq(owner_of("a.csv"), FILE_OWN);
    write_plainly("a.csv", "second");
    cr_assert_eq(owner_of("a.csv"), FILE_OWN);
    manifest_tidy(folder);
    cr_assert_eq(owner_of("a.csv"), FILE_OWN);
    write_plainly("a.csv", "first");
    cr_assert_eq(owner_of("a.csv"), FILE_EDITED);
}

Test(manifest, a_change_of_any_byte_or_of_the_length_shows)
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

Test(manifest, an_output_refuses_a_foreign_file_though_no_command_checked_its_name)
{
    write_plainly("leaderboard.csv", "mine");
    cr_assert_not(output_text(folder, "leaderboard.csv", "veer's", &error));
    cr_assert_eq(owner_of("leaderboard.csv"), FILE_FOREIGN);
}

Test(manifest, a_damaged_line_costs_no_other_entry)
{
    write_plainly(MANIFEST_FILE, "\n12 x\nnot a checksum\n0123456789abcdef\n");
    cr_assert(output_text(folder, "a.csv", "text", &error));
    cr_assert_eq(owner_of("a.csv"), FILE_OWN);
}
