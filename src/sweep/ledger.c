#include "sweep/ledger.h"

#include <errno.h>
#include <stdio_ext.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/clock.h"
#include "io/csv_writer.h"
#include "io/folder.h"
#include "io/output.h"
#include "sweep/sweep_json.h"

#define PARTIAL ".partial"

/* The most work that a kill can lose, in s, beside the runs under way. */
static const double flush_interval = 0.05;

static const char *const final_names[] = {RESULTS_FILE, TIMING_FILE};
static const char *const partial_names[] = {RESULTS_FILE PARTIAL, TIMING_FILE PARTIAL};

static bool check_same(const Sweep *sweep, const char *folder, Error *error)
{
    Arena arena = {0};
    Sweep *stored = ARENA_NEW(&arena, Sweep, 1);
    const char *difference = NULL;
    bool loaded = stored != NULL ? sweep_load(folder, &arena, stored, error) : fail_memory(error);
    if (loaded && strcmp(stored->version, sweep->version) != 0) {
        loaded =
            fail(error,
                 "%s: cannot resume, because it was begun by veer %.40s, whose results may differ. "
                 "Finish it with that version, or start anew with --force in place of --resume",
                 folder, stored->version);
    }
    if (loaded) {
        difference = stored->shard != sweep->shard || stored->shards != sweep->shards ? "--shard"
                     : stored->keep != sweep->keep                                    ? "--keep"
                                                   : sweep_difference(stored, sweep);
    }
    arena_free(&arena);
    return loaded && (difference == NULL ||
                      fail(error,
                           "%s: cannot resume, because the definition has changed: %s. Repeat the "
                           "command in " SWEEP_FILE ", or use another --out",
                           folder, difference));
}

static bool fail_write(const Ledger *ledger, size_t file, Error *error)
{
    char path[PATH_MAX];
    return path_join(path, ledger->folder, partial_names[file], error) &&
           fail_errno(error, path, "write");
}

static bool open_files(Ledger *ledger, Error *error)
{
    for (size_t i = 0; i < 2; i++) {
        char path[PATH_MAX];
        if (!path_join(path, ledger->folder, partial_names[i], error)) {
            return false;
        }
        ledger->files[i] = fopen(path, "ae");
        if (ledger->files[i] == NULL) {
            return fail_write(ledger, i, error);
        }
    }
    /* A file system without locks is no reason to stop; another writer is. */
    return flock(fileno(ledger->files[0]), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           fail(error, "%s: another veer is writing here; wait for it, or use another --out",
                ledger->folder);
}

/* Cuts the files back to `ends`, and gives empty ones their header. */
static bool cut_to(Ledger *ledger, const long ends[2], Error *error)
{
    const Sweep *sweep = ledger->sweep;
    ResultRow headers[] = {result_header(sweep->keys, sweep->axis_count),
                           timing_header(sweep->keys, sweep->axis_count)};
    for (size_t i = 0; i < 2; i++) {
        if (ftruncate(fileno(ledger->files[i]), ends[i]) != 0) {
            return fail_write(ledger, i, error);
        }
        if (ends[i] == 0) {
            headers[i].cells[headers[i].count++] = cell_text(RUN_COLUMN);
            csv_put_row(ledger->files[i], headers[i].cells, headers[i].count);
        }
    }
    return true;
}

static bool replay(Ledger *ledger, bool finished, RowTaker *taker, Error *error)
{
    LedgerReader reader;
    SweepRow row;
    bool going =
        ledger_reader_open(&reader, ledger->sweep, ledger->folder, finished ? "" : PARTIAL, error);
    while (going && reader.rows < sweep_rows(ledger->sweep) &&
           (finished ? ledger_reader_expect(&reader, &row, error)
                     : ledger_reader_next(&reader, &row))) {
        going = taker->take(taker, &row, error);
    }
    ledger->rows = reader.rows;
    ledger_reader_close(&reader);
    return going && error->count == 0 && (finished || cut_to(ledger, reader.ends, error));
}

/* A kill between the two renames of ledger_close leaves timing.csv one step ahead. */
static void undo_half_close(const char *folder, Error *error)
{
    char from[PATH_MAX];
    char to[PATH_MAX];
    if (!folder_has(folder, partial_names[1]) && path_join(from, folder, final_names[1], error) &&
        path_join(to, folder, partial_names[1], error)) {
        (void)rename(from, to);
    }
}

bool ledger_open(Ledger *ledger, const Sweep *sweep, const char *folder, LedgerMode mode,
                 RowTaker *taker, Error *error)
{
    *ledger = (Ledger){.sweep = sweep, .folder = folder};
    if (!folder_make(folder, error)) {
        return false;
    }
    if (mode == LEDGER_RESUME && folder_has(folder, SWEEP_FILE)) {
        bool finished = folder_has(folder, RESULTS_FILE);
        if (!finished) {
            undo_half_close(folder, error);
        }
        return check_same(sweep, folder, error) &&
               (finished || (open_files(ledger, error) && folder_drop_drafts(folder, error))) &&
               replay(ledger, finished, taker, error);
    }
    return (mode == LEDGER_FORCE || folder_is_free(folder, error)) && open_files(ledger, error) &&
           (mode != LEDGER_FORCE || folder_clear(folder, error)) &&
           cut_to(ledger, (long[]){0, 0}, error) && sweep_save(sweep, folder, error);
}

bool ledger_add(Ledger *ledger, const SweepRow *row, Error *error)
{
    const Sweep *sweep = ledger->sweep;
    SweepPoint point;
    Cell varied[MAX_VARIED_KEYS];
    NumberText digits[MAX_VARIED_KEYS];
    sweep_point(sweep, row->run, &point);
    for (size_t i = 0; i < sweep->axis_count; i++) {
        varied[i] = axis_cell(point.values[i], &digits[i]);
    }
    ResultRow rows[] = {result_row(&row->labels, varied, sweep->axis_count, &row->result),
                        timing_row(&row->labels, varied, sweep->axis_count, &row->timing)};
    double now = clock_seconds();
    bool due = now >= ledger->flushed_at + flush_interval;
    for (size_t i = 0; i < 2; i++) {
        rows[i].cells[rows[i].count++] = cell_number((double)row->run);
        csv_put_row(ledger->files[i], rows[i].cells, rows[i].count);
        if ((due && fflush(ledger->files[i]) != 0) || ferror(ledger->files[i])) {
            fail_write(ledger, i, error);
            __fpurge(ledger->files[i]); /* what follows a gap must not reach the file */
            return false;
        }
    }
    ledger->flushed_at = due ? now : ledger->flushed_at;
    ledger->rows++;
    return true;
}

bool ledger_close(Ledger *ledger, bool finished, Error *error)
{
    for (size_t i = 0; i < 2; i++) {
        FILE *file = ledger->files[i];
        if (file != NULL && (fflush(file) != 0 || (fsync(fileno(file)) != 0 && errno != EINVAL)) &&
            finished) {
            finished = fail_write(ledger, i, error);
        }
    }
    for (size_t i = 2; i-- > 0;) {
        char from[PATH_MAX];
        char to[PATH_MAX];
        if (ledger->files[i] == NULL) {
            continue;
        }
        finished = finished && path_join(from, ledger->folder, partial_names[i], error) &&
                   path_join(to, ledger->folder, final_names[i], error) &&
                   (rename(from, to) == 0 || fail_errno(error, to, "write"));
        fclose(ledger->files[i]);
        ledger->files[i] = NULL;
    }
    return finished;
}
