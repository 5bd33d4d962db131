#include "sweep/writer.h"

#include <errno.h>
#include <stdio_ext.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/clock.h"
#include "io/csv_writer.h"
#include "io/folder.h"
#include "io/manifest.h"
#include "io/output.h"
#include "io/ownership.h"
#include "sweep/sweep_json.h"

#define PARTIAL ".partial"

/* The most work that killing the process can lose, in s, beside the runs under way. */
static const double flush_interval = 0.05;

static const char *const final_names[] = {RESULTS_FILE, TIMING_FILE};
static const char *const partial_names[] = {RESULTS_FILE PARTIAL, TIMING_FILE PARTIAL};

bool sweep_check_resume(const Sweep *sweep, const char *folder, Error *error)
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
    if (difference != NULL) {
        loaded = fail(error,
                      "%s: cannot resume, because the definition has changed: %s. Repeat the "
                      "command in " SWEEP_FILE " on the same files, or use another --out",
                      folder, difference);
    }
    arena_free(&arena);
    return loaded;
}

static bool fail_write(const SweepWriter *writer, size_t file, Error *error)
{
    char path[PATH_MAX];
    return path_join(path, writer->folder, partial_names[file], error) &&
           fail_errno(error, path, "write");
}

static bool open_files(SweepWriter *writer, Error *error)
{
    for (size_t i = 0; i < 2; i++) {
        char path[PATH_MAX];
        if (!path_join(path, writer->folder, partial_names[i], error)) {
            return false;
        }
        writer->files[i] = fopen(path, "ae");
        if (writer->files[i] == NULL) {
            return fail_write(writer, i, error);
        }
    }
    /* Over NFS this lock reaches other machines, which the folder's does not. */
    return flock(fileno(writer->files[0]), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           fail(error, "%s: another veer is writing here; wait for it, or use another --out",
                writer->folder);
}

/* To a row of results.csv and one of timing.csv. */
static void add_run_column(ResultRow rows[2], Cell cell)
{
    result_row_insert(&rows[0], cell);
    timing_row_insert(&rows[1], cell);
}

/* Cuts the files back to `ends`, and gives empty ones their header. */
static bool truncate_to(SweepWriter *writer, const long ends[2], Error *error)
{
    const Sweep *sweep = writer->sweep;
    ResultRow headers[] = {result_header(sweep->keys, sweep->axis_count),
                           timing_header(sweep->keys, sweep->axis_count)};
    add_run_column(headers, cell_text(RUN_COLUMN));
    for (size_t i = 0; i < 2; i++) {
        if (ftruncate(fileno(writer->files[i]), ends[i]) != 0) {
            return fail_write(writer, i, error);
        }
        if (ends[i] == 0) {
            csv_put_row(writer->files[i], headers[i].cells, headers[i].count);
        }
    }
    return true;
}

static bool read_back_rows(SweepWriter *writer, bool finished, RowConsumer *consumer, Error *error)
{
    SweepReader reader;
    SweepRow row;
    bool going =
        sweep_reader_open(&reader, writer->sweep, writer->folder, finished ? "" : PARTIAL, error);
    while (
        going && reader.rows < sweep_rows(writer->sweep) &&
        (finished ? sweep_reader_expect(&reader, &row, error) : sweep_reader_next(&reader, &row))) {
        going = consumer->take(consumer, &row, error);
    }
    writer->rows = reader.rows;
    sweep_reader_close(&reader);
    return going && error->count == 0 && (finished || truncate_to(writer, reader.ends, error));
}

/* A kill between the two renames of sweep_writer_close leaves timing.csv one step ahead. */
static void undo_half_close(const char *folder, Error *error)
{
    char from[PATH_MAX];
    char to[PATH_MAX];
    if (!folder_has(folder, partial_names[1]) && path_join(from, folder, final_names[1], error) &&
        path_join(to, folder, partial_names[1], error)) {
        (void)rename(from, to);
    }
}

bool sweep_writer_open(SweepWriter *writer, const Sweep *sweep, const char *folder,
                       SweepWriterMode mode, RowConsumer *consumer, Error *error)
{
    *writer = (SweepWriter){.sweep = sweep, .folder = folder};
    static const char *const names[] = {
        RESULTS_FILE, TIMING_FILE, RESULTS_FILE PARTIAL, TIMING_FILE PARTIAL, SWEEP_FILE,
        SUMMARY_FILE, NULL};
    if (!folder_check_names(folder, names, error) ||
        (sweep->keep != KEEP_NONE && !kept_runs_check(folder, error)) ||
        !folder_make(folder, error)) {
        return false;
    }
    if (mode == SWEEP_WRITER_RESUME && folder_has(folder, SWEEP_FILE)) {
        bool finished = folder_has(folder, RESULTS_FILE);
        if (!finished) {
            undo_half_close(folder, error);
        }
        return sweep_check_resume(sweep, folder, error) &&
               (finished ||
                (open_files(writer, error) && folder_remove_own(folder, NULL, NULL, error))) &&
               read_back_rows(writer, finished, consumer, error);
    }
    return (mode == SWEEP_WRITER_FORCE ? folder_check_clear(folder, error)
                                       : folder_is_free(folder, error)) &&
           open_files(writer, error) &&
           (mode != SWEEP_WRITER_FORCE || folder_clear(folder, error)) &&
           truncate_to(writer, (long[]){0, 0}, error) && sweep_save(sweep, folder, error);
}

bool sweep_writer_add(SweepWriter *writer, const SweepRow *row, Error *error)
{
    const Sweep *sweep = writer->sweep;
    SweepPoint point;
    Cell varied[MAX_VARIED_KEYS];
    NumberText digits[MAX_VARIED_KEYS];
    sweep_point(sweep, row->run, &point);
    for (size_t i = 0; i < sweep->axis_count; i++) {
        varied[i] = axis_cell(point.values[i], &digits[i]);
    }
    ResultRow rows[] = {result_row(&row->labels, varied, sweep->axis_count, &row->result),
                        timing_row(&row->labels, varied, sweep->axis_count, &row->timing)};
    add_run_column(rows, cell_number((double)row->run));
    double now = clock_seconds();
    bool due = now >= writer->flushed_at + flush_interval;
    for (size_t i = 0; i < 2; i++) {
        csv_put_row(writer->files[i], rows[i].cells, rows[i].count);
        if ((due && fflush(writer->files[i]) != 0) || ferror(writer->files[i])) {
            fail_write(writer, i, error);
            __fpurge(writer->files[i]); /* what follows a gap must not reach the file */
            return false;
        }
    }
    writer->flushed_at = due ? now : writer->flushed_at;
    writer->rows++;
    return true;
}

bool sweep_writer_close(SweepWriter *writer, bool finished, Error *error)
{
    for (size_t i = 0; i < 2; i++) {
        FILE *file = writer->files[i];
        if (file != NULL && (fflush(file) != 0 || (fsync(fileno(file)) != 0 && errno != EINVAL)) &&
            finished) {
            finished = fail_write(writer, i, error);
        }
    }
    for (size_t i = 2; i-- > 0;) {
        char from[PATH_MAX];
        char to[PATH_MAX];
        if (writer->files[i] == NULL) {
            continue;
        }
        finished = finished && path_join(from, writer->folder, partial_names[i], error) &&
                   path_join(to, writer->folder, final_names[i], error) &&
                   manifest_add(writer->folder, final_names[i], from, error) &&
                   (rename(from, to) == 0 || fail_errno(error, to, "write"));
        fclose(writer->files[i]);
        writer->files[i] = NULL;
    }
    return finished;
}
