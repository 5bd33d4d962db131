#include "sweep/out_folder.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "formats/run_folder.h"
#include "io/folder.h"
#include "io/input.h"
#include "io/known_files.h"
#include "io/output.h"
#include "io/ownership.h"
#include "sweep/engine.h"
#include "sweep/sweep_json.h"

static bool keeps_runs(const char *folder)
{
    return folder_has(folder, SWEEP_FILE) || folder_has(folder, SEARCH_FILE);
}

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
    return !keeps_runs(folder) ||
           fail(error,
                "%s: holds an unfinished %s; add --resume to finish it, or --force to "
                "start again",
                folder, folder_has(folder, SWEEP_FILE) ? "sweep" : "search");
}

/* Scenes may be the input of the command, and a sweep holds its growing files open. */
static bool is_result(const char *name)
{
    return !is_generated_name(name) && !text_ends_with(name, ".partial");
}

static bool is_kept_run(const char *name)
{
    return strlen(name) >= 6 && strspn(name, "0123456789") == strlen(name);
}

static bool is_plain_folder(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool run_folder_check(const char *folder, Error *error)
{
    struct stat status;
    if (lstat(folder, &status) == 0 && !S_ISDIR(status.st_mode)) {
        return fail(error, "%s: is a file or a link, where a run needs a folder; move it away",
                    folder);
    }
    return folder_check_files(folder, is_result, is_run_file, error);
}

static bool check_unedited(const char *folder, Error *error)
{
    return !is_plain_folder(folder) || folder_check_files(folder, is_result, NULL, error);
}

static bool remove_kept_run(const char *folder, Error *error)
{
    char figures[PATH_MAX];
    if (!is_plain_folder(folder)) {
        return true;
    }
    if (!path_join(figures, folder, "figures", error) ||
        (is_plain_folder(figures) && !folder_remove_own(figures, is_result, NULL, error)) ||
        !folder_remove_own(folder, is_result, NULL, error)) {
        return false;
    }
    /* Unless they hold something else. */
    rmdir(figures);
    rmdir(folder);
    return true;
}

static bool each_kept_run(const char *folder, bool (*visit)(const char *run, Error *error),
                          Error *error)
{
    char runs[PATH_MAX];
    Arena arena = {0};
    Listing entries = {NULL, 0};
    bool going = path_join(runs, folder, KEPT_RUNS, error) &&
                 (!path_is_folder(runs) || folder_list(runs, is_kept_run, &arena, &entries, error));
    for (size_t i = 0; going && i < entries.count; i++) {
        going = visit(entries.paths[i], error);
    }
    arena_free(&arena);
    return going;
}

bool kept_runs_check(const char *folder, Error *error)
{
    char runs[PATH_MAX];
    return path_join(runs, folder, KEPT_RUNS, error) &&
           (!path_is_file(runs) ||
            fail(error, "%s: is a file, where the kept runs need a folder; move it away", runs)) &&
           each_kept_run(folder, run_folder_check, error);
}

static bool visit_counterexamples(const char *folder, bool (*visit)(const char *path, Error *error),
                                  Error *error)
{
    char path[PATH_MAX];
    return !folder_has(folder, SEARCH_FILE) ||
           (path_join(path, folder, COUNTEREXAMPLES, error) && visit(path, error));
}

bool folder_check_clear(const char *folder, Error *error)
{
    return folder_check_files(folder, is_result, NULL, error) &&
           visit_counterexamples(folder, check_unedited, error) &&
           (!keeps_runs(folder) || each_kept_run(folder, check_unedited, error));
}

bool folder_clear(const char *folder, Error *error)
{
    char runs[PATH_MAX];
    if (keeps_runs(folder)) {
        if (!each_kept_run(folder, remove_kept_run, error) ||
            !visit_counterexamples(folder, remove_kept_run, error) ||
            !path_join(runs, folder, KEPT_RUNS, error)) {
            return false;
        }
        rmdir(runs); /* unless it holds something else */
    }
    return folder_remove_own(folder, is_result, NULL, error);
}
