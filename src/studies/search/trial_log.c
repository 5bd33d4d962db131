#include "studies/search/trial_log.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio_ext.h>
#include <string.h>
#include <unistd.h>

#include "base/random.h"
#include "io/csv_writer.h"
#include "io/folder.h"
#include "io/input.h"
#include "io/manifest.h"
#include "io/output.h"
#include "io/ownership.h"

#define PARTIAL_FILE RESULTS_FILE ".partial"

/* They follow the columns of a sweep's results. */
static const char *const own_columns[] = {
    "stack", "stage", "holds", "margin", "edge_distance", "mean_clearance", "time_left", "changes"};

static uint64_t hash_json(uint64_t hash, const cJSON *tree, Arena *arena)
{
    const char *text = tree != NULL ? json_print(tree, arena) : NULL;
    return hash_combine(hash, text_hash(text != NULL ? text : ""));
}

static uint64_t hash_inputs(uint64_t hash, const Sweep *sweep, Arena *arena)
{
    hash = hash_combine(hash, text_hash(sweep->version));
    for (size_t i = 0; i < sweep->scenes.count; i++) {
        const SweepScene *scene = &sweep->scenes.items[i];
        hash = hash_combine(hash, scene->checksum);
        for (size_t k = 0; k < scene->set_count; k++) {
            hash = hash_combine(hash_combine(hash, text_hash(scene->sets[k].key)),
                                text_hash(scene->sets[k].value));
        }
    }
    for (const Stack *stack = sweep->stacks; stack < sweep->stacks + sweep->stack_count; stack++) {
        hash = hash_json(hash_json(hash, stack->config.root, arena), stack->code, arena);
    }
    return hash;
}

static cJSON *make_record(const Sweep *sweep, uint64_t definition, Arena *arena)
{
    char checksum[17];
    snprintf(checksum, sizeof checksum, "%016" PRIx64, hash_inputs(definition, sweep, arena));
    cJSON *record = json_own(cJSON_CreateObject(), arena);
    bool whole = json_put(record, "format", json_number(FORMAT_VERSION)) &&
                 write_text(record, "version", sweep->version) &&
                 json_put(record, "command", cJSON_CreateArray()) &&
                 write_text(record, "definition", checksum);
    for (const char *const *word = sweep->command; whole && *word != NULL; word++) {
        whole = json_push(json_member(record, "command"), cJSON_CreateString(*word));
    }
    return whole ? record : NULL;
}

static bool save_record(const TrialLog *log, Error *error)
{
    const char *text = json_print(log->record, log->arena);
    return text != NULL ? output_text(log->folder, SEARCH_FILE, text, error) : fail_memory(error);
}

/* The command that began the search stays in the record. */
static bool take_stored_record(TrialLog *log, Error *error)
{
    char path[PATH_MAX];
    const char *text = path_join(path, log->folder, SEARCH_FILE, error)
                           ? input_read(path, log->arena, error)
                           : NULL;
    const cJSON *stored = text != NULL ? json_parse(text, path, log->arena, error) : NULL;
    if (stored == NULL) {
        return false;
    }
    if (!cJSON_Compare(json_member(stored, "definition"), json_member(log->record, "definition"),
                       true)) {
        return fail(error,
                    "%s: cannot resume, because the options, the files or the version of veer have "
                    "changed. Repeat the command in " SEARCH_FILE
                    " on the same files, or start anew with --force in place of --resume",
                    log->folder);
    }
    return json_put(log->record, "command",
                    cJSON_Duplicate(json_member(stored, "command"), true)) ||
           fail_memory(error);
}

static bool fail_write(const TrialLog *log, Error *error)
{
    char path[PATH_MAX];
    return path_join(path, log->folder, PARTIAL_FILE, error) && fail_errno(error, path, "write");
}

static bool open_file(TrialLog *log, Error *error)
{
    char path[PATH_MAX];
    return path_join(path, log->folder, PARTIAL_FILE, error) &&
           ((log->file = fopen(path, "ae")) != NULL || fail_write(log, error));
}

static void put_row(FILE *file, ResultRow row, Cell run, const Cell own[COUNT_OF(own_columns)])
{
    Cell cells[RESULT_MAX_COLUMNS + COUNT_OF(own_columns)];
    result_row_insert(&row, run);
    memcpy(cells, row.cells, row.count * sizeof *cells);
    memcpy(cells + row.count, own, COUNT_OF(own_columns) * sizeof *cells);
    csv_put_row(file, cells, row.count + COUNT_OF(own_columns));
}

/* Drops what follows the rows that were read back. */
static bool begin_writing(TrialLog *log, Error *error)
{
    log->earlier.csv = NULL;
    if (log->file == NULL) {
        return fail(
            error, "%s: a row of " RESULTS_FILE " is missing or damaged; search again with --force",
            log->folder);
    }
    if (ftruncate(fileno(log->file), log->end) != 0) {
        return fail_write(log, error);
    }
    Cell names[COUNT_OF(own_columns)];
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        names[i] = cell_text(own_columns[i]);
    }
    if (log->end == 0) {
        put_row(log->file, result_header(log->sweep->keys, log->sweep->axis_count),
                cell_text(RUN_COLUMN), names);
    }
    return true;
}

static bool resume(TrialLog *log, Error *error)
{
    bool finished = folder_has(log->folder, RESULTS_FILE);
    const char *path =
        arena_printf(log->arena, "%s/%s", log->folder, finished ? RESULTS_FILE : PARTIAL_FILE);
    if ((path == NULL && !fail_memory(error)) || !take_stored_record(log, error) ||
        (!finished &&
         !(open_file(log, error) && folder_remove_own(log->folder, NULL, NULL, error)))) {
        return false;
    }
    if (results_open(&log->earlier, path, log->arena, &(Error){0}) &&
        csv_row_end(log->earlier.csv) > 0) {
        log->end = csv_row_end(log->earlier.csv);
        return true;
    }
    return begin_writing(log, error);
}

bool trial_log_open(TrialLog *log, const Sweep *sweep, const char *folder, SweepWriterMode mode,
                    uint64_t definition, Arena *arena, Error *error)
{
    static const char *const names[] = {RESULTS_FILE, PARTIAL_FILE, SEARCH_FILE, NULL};
    *log = (TrialLog){.sweep = sweep,
                      .folder = folder,
                      .arena = arena,
                      .record = make_record(sweep, definition, arena)};
    if ((log->record == NULL && !fail_memory(error)) || !folder_check_names(folder, names, error) ||
        !kept_runs_check(folder, error) || !folder_make(folder, error)) {
        return false;
    }
    if (mode == SWEEP_WRITER_RESUME && folder_has(folder, SEARCH_FILE)) {
        return resume(log, error);
    }
    return (mode == SWEEP_WRITER_FORCE
                ? folder_check_clear(folder, error) && folder_clear(folder, error)
                : folder_is_free(folder, error)) &&
           save_record(log, error) && open_file(log, error) && begin_writing(log, error);
}

static bool read_number(CsvFile *csv, const char *column, double *value)
{
    return csv_number(csv, csv_column(csv, column), UNIT_NONE, value, &(Error){0});
}

static bool has_values(const TrialLog *log, const SearchPoint *point)
{
    const CsvFile *csv = log->earlier.csv;
    bool same = true;
    for (size_t i = 0; same && i < log->sweep->axis_count; i++) {
        AxisCellText buffer;
        Cell cell = axis_value_cell(&log->sweep->axes[i], point->values[i], &buffer);
        int column = RESULT_LABELS + (int)i;
        same = strcmp(csv_text(csv, column), cell.text != NULL ? cell.text : "") == 0;
    }
    return same;
}

bool trial_log_read(TrialLog *log, Trial *trial, const char **scenario, Error *error)
{
    CsvFile *csv = log->earlier.csv;
    if (csv == NULL) {
        return false;
    }
    RunLabels labels;
    double run = NAN;
    if (results_next(&log->earlier, &labels, &trial->result, &(Error){0}) && csv_row_end(csv) > 0 &&
        read_number(csv, RUN_COLUMN, &run) && run == (double)trial->run &&
        has_values(log, &trial->point) && read_number(csv, "edge_distance", &trial->gaps.edge) &&
        read_number(csv, "mean_clearance", &trial->gaps.mean_clearance) &&
        read_number(csv, "time_left", &trial->gaps.time_left)) {
        *scenario = labels.scenario;
        log->end = csv_row_end(csv);
        return true;
    }
    begin_writing(log, error);
    return false;
}

bool trial_log_add(TrialLog *log, const Trial *trial, const RunLabels *labels, Error *error)
{
    const Sweep *sweep = log->sweep;
    const SearchPoint *point = &trial->point;
    Cell varied[MAX_VARIED_KEYS];
    AxisCellText buffers[MAX_VARIED_KEYS];
    for (size_t i = 0; i < sweep->axis_count; i++) {
        varied[i] = axis_value_cell(&sweep->axes[i], point->values[i], &buffers[i]);
    }
    const size_t most_listed = 3;
    char changes[200] = "";
    for (size_t i = 0; i < point->set_count && i < most_listed; i++) {
        text_append(changes, sizeof changes, "%s%s=%s", i > 0 ? "; " : "", point->sets[i].key,
                    point->sets[i].value);
    }
    if (point->set_count > most_listed) {
        text_append(changes, sizeof changes, "; and %zu more", point->set_count - most_listed);
    }
    const Cell own[COUNT_OF(own_columns)] = {cell_text(sweep->stacks[point->stack].name),
                                             cell_text(point->stage),
                                             cell_number(trial->holds),
                                             cell_number(point->is_kept ? NAN : trial->margin),
                                             cell_number(trial->gaps.edge),
                                             cell_number(trial->gaps.mean_clearance),
                                             cell_number(trial->gaps.time_left),
                                             cell_text(changes)};
    put_row(log->file, result_row(labels, varied, sweep->axis_count, &trial->result),
            cell_number((double)trial->run), own);
    if (ferror(log->file)) {
        fail_write(log, error);
        __fpurge(log->file); /* what follows a gap must not reach the file */
        return false;
    }
    return true;
}

bool trial_log_flush(TrialLog *log, Error *error)
{
    return log->file == NULL || fflush(log->file) == 0 || fail_write(log, error);
}

bool trial_log_close(TrialLog *log, bool finished, Error *error)
{
    finished = finished && save_record(log, error);
    if (log->file == NULL) {
        return finished;
    }
    char from[PATH_MAX];
    char to[PATH_MAX];
    finished = finished && trial_log_flush(log, error) &&
               (fsync(fileno(log->file)) == 0 || errno == EINVAL || fail_write(log, error)) &&
               path_join(from, log->folder, PARTIAL_FILE, error) &&
               path_join(to, log->folder, RESULTS_FILE, error) &&
               manifest_add(log->folder, RESULTS_FILE, from, error) &&
               (rename(from, to) == 0 || fail_errno(error, to, "write"));
    fclose(log->file);
    log->file = NULL;
    return finished;
}
