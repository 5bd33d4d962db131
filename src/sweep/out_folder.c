#include "sweep/out_folder.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "formats/run_folder.h"
#include "io/folder.h"
#include "io/input.h"
#include "io/output.h"
#include "sweep/engine.h"
#include "sweep/sweep_json.h"

static const char digits[] = "0123456789";

bool folder_is_free(const char *folder, Error *error)
{
    static const char *const marks[] = {RESULTS_FILE, "run.json", "claims.csv", "grid.csv"};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (folder_has(folder, marks[i])) {
            return fail(error,
                        "%s: already holds results (%s); use another --out, or --force to "
                        "replace them",
                        folder, marks[i]);
        }
    }
    return !folder_has(folder, SWEEP_FILE) ||
           fail(error,
                "%s: holds an unfinished sweep; add --resume to finish it, or --force to "
                "start again",
                folder);
}

static bool remove_named(const char *folder, const char *const *names, Error *error)
{
    for (char path[PATH_MAX]; *names != NULL; names++) {
        if (!path_join(path, folder, *names, error) ||
            (unlink(path) != 0 && errno != ENOENT && !fail_errno(error, path, "remove"))) {
            return false;
        }
    }
    return true;
}

static bool remove_matching(const char *folder, bool (*matches)(const char *name), Error *error)
{
    Arena arena = {0};
    Listing entries = {NULL, 0};
    bool removed = !path_is_folder(folder) || folder_list(folder, matches, &arena, &entries, error);
    for (size_t i = 0; removed && i < entries.count; i++) {
        removed = folder_remove(entries.paths[i], error);
    }
    arena_free(&arena);
    return removed;
}

static bool is_kept_run(const char *name)
{
    return strlen(name) >= 6 && strspn(name, digits) == strlen(name);
}

static bool clear_sweep(const char *folder, Error *error)
{
    char runs[PATH_MAX];
    if (!path_join(runs, folder, KEPT_RUNS, error) || !remove_matching(runs, is_kept_run, error)) {
        return false;
    }
    rmdir(runs); /* unless it holds something else */
    return remove_named(folder, (const char *const[]){SUMMARY_FILE, TIMING_FILE, SWEEP_FILE, NULL},
                        error);
}

bool folder_clear(const char *folder, Error *error)
{
    static const char *const of_any[] = {RESULTS_FILE, "report.html", NULL};
    static const char *const of_reproduction[] = {"claims.csv",     "samples.csv",    "cross.csv",
                                                  "cross-runs.csv", "reproduce.json", NULL};
    if (folder_has(folder, "run.json")) {
        run_remove(folder);
    }
    return remove_named(folder, of_any, error) &&
           (!folder_has(folder, SWEEP_FILE) || clear_sweep(folder, error)) &&
           (!folder_has(folder, "reproduce.json") || remove_named(folder, of_reproduction, error));
}

/* NAME.PID.part, as output_open calls it. */
static bool is_partial_file(const char *name)
{
    const char *dot = strchr(name, '.');
    const char *id = dot != NULL ? strchr(dot + 1, '.') : NULL;
    size_t length = id != NULL ? strspn(id + 1, digits) : 0;
    return length > 0 && strcmp(id + 1 + length, ".part") == 0;
}

bool folder_remove_partial_files(const char *folder, Error *error)
{
    return remove_matching(folder, is_partial_file, error);
}
