#include "report/page/run_data.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "formats/results_reader.h"
#include "formats/run_folder.h"
#include "formats/scenario_json.h"
#include "io/folder.h"
#include "io/output.h"

/* Ids and modes repeat on every step, so each is stored about once. */
typedef struct {
    const char *slots[4096];
} TextCache;

static const char *shared_text(TextCache *cache, const char *text, Arena *arena)
{
    const char **slot = &cache->slots[text_hash(text) % COUNT_OF(cache->slots)];
    if (*slot == NULL || strcmp(*slot, text) != 0) {
        *slot = arena_text(arena, text);
    }
    return *slot;
}

/* False for text. */
static bool read_cell(CsvFile *csv, int column, double *value)
{
    const char *text = csv_text(csv, column);
    *value = NAN;
    if (text[0] == '\0' || number_parse(text, value)) {
        return true;
    }
    Error ignored = {0};
    bool is_number = csv_number(csv, column, UNIT_NONE, value, &ignored);
    *value = is_number ? *value : NAN;
    return is_number;
}

/* The first of two passes counts the rows, and finds the columns that hold text. */
static bool scan_columns(CsvFile *csv, DataTable *table, bool *is_text, Error *error)
{
    static const char *const names[] = {"id", "mode", NULL}; /* text, even if all are digits */
    int faults = error->count;
    for (int i = 0; i < csv_width(csv); i++) {
        is_text[i] = text_index(names, csv_name(csv, i)) >= 0;
    }
    for (; csv_next(csv, error); table->rows++) {
        for (int i = 0; i < csv_width(csv); i++) {
            const char *text = csv_text(csv, i);
            double value = 0;
            is_text[i] = is_text[i] ||
                         (text[strspn(text, "-.0123456789")] != '\0' && !read_cell(csv, i, &value));
        }
    }
    table->width = (size_t)csv_width(csv);
    return error->count == faults;
}

static bool make_columns(const CsvFile *csv, const bool *is_text, Arena *arena, DataTable *table)
{
    table->names = ARENA_NEW(arena, const char *, table->width + 1);
    table->numbers = ARENA_NEW(arena, double *, table->width);
    table->texts = ARENA_NEW(arena, const char **, table->width);
    bool whole = table->names != NULL && table->numbers != NULL && table->texts != NULL;
    for (size_t i = 0; whole && i < table->width; i++) {
        table->names[i] = arena_text(arena, csv_name(csv, (int)i));
        table->numbers[i] = ARENA_NEW(arena, double, table->rows);
        table->texts[i] = is_text[i] ? ARENA_NEW(arena, const char *, table->rows) : NULL;
        whole = table->names[i] != NULL && table->numbers[i] != NULL &&
                (table->texts[i] != NULL || !is_text[i]);
    }
    return whole;
}

static bool fill_columns(CsvFile *csv, Arena *arena, DataTable *table, Error *error)
{
    TextCache cache = {{NULL}};
    for (size_t row = 0; row < table->rows; row++) {
        if (!csv_next(csv, error)) {
            return csv_fault(csv, error, "the file changed while it was read; try again");
        }
        for (size_t i = 0; i < table->width; i++) {
            if (table->texts[i] == NULL) {
                read_cell(csv, (int)i, &table->numbers[i][row]);
                continue;
            }
            const char *text = shared_text(&cache, csv_text(csv, (int)i), arena);
            if (text == NULL) {
                return fail_memory(error);
            }
            double value = NAN;
            table->texts[i][row] = text;
            table->numbers[i][row] = number_parse(text, &value) ? value : NAN;
        }
    }
    return true;
}

static bool load_with(const char *folder, const char *file, const char *const *required,
                      Arena *arena, DataTable *table, Error *error)
{
    char path[PATH_MAX];
    *table = (DataTable){0};
    if (!folder_has(folder, file)) {
        return true;
    }
    Arena readers = {0};
    bool is_text[CSV_MAX_COLUMNS] = {false};
    CsvFile *first =
        path_join(path, folder, file, error) ? csv_open(path, required, &readers, error) : NULL;
    bool ready = first != NULL && scan_columns(first, table, is_text, error) &&
                 (make_columns(first, is_text, arena, table) || fail_memory(error));
    CsvFile *second = ready ? csv_open(path, required, &readers, error) : NULL;
    bool loaded = second != NULL && fill_columns(second, arena, table, error);
    arena_free(&readers);
    *table = loaded ? *table : (DataTable){0};
    return loaded;
}

bool data_table_load(const char *folder, const char *file, Arena *arena, DataTable *table,
                     Error *error)
{
    /* The reader tells the delimiter by a column that it is asked for. Without one it splits at
     * commas, which leaves the first column's name at the start of the first cell either way. */
    char path[PATH_MAX];
    char first[128] = "";
    if (folder_has(folder, file)) {
        Arena reader = {0};
        const CsvFile *csv = path_join(path, folder, file, error)
                                 ? csv_open(path, (const char *const[]){NULL}, &reader, error)
                                 : NULL;
        if (csv == NULL) {
            arena_free(&reader);
            *table = (DataTable){0};
            return false;
        }
        const char *name = csv_width(csv) > 0 ? csv_name(csv, 0) : "";
        text_append(first, sizeof first, "%.*s", (int)strcspn(name, ";\t|\""), name);
        arena_free(&reader);
    }
    const char *const required[] = {first[0] != '\0' ? first : NULL, NULL};
    return load_with(folder, file, required, arena, table, error);
}

static int column_of(const DataTable *table, const char *column)
{
    return table->width > 0 ? text_index(table->names, column) : NO_COLUMN;
}

const double *data_table_numbers(const DataTable *table, const char *column)
{
    int index = column_of(table, column);
    return index >= 0 ? table->numbers[index] : NULL;
}

const char *const *data_table_texts(const DataTable *table, const char *column)
{
    int index = column_of(table, column);
    return index >= 0 ? table->texts[index] : NULL;
}

/* A file whose `columns` are all there and hold a number in every row, as drawing needs. */
static bool load_motion(const char *folder, const char *file, const char *const *columns,
                        Arena *arena, DataTable *table, Error *error)
{
    if (!load_with(folder, file, columns, arena, table, error)) {
        return false;
    }
    for (; table->rows > 0 && *columns != NULL; columns++) {
        const double *values = data_table_numbers(table, *columns);
        for (size_t row = 0; row < table->rows; row++) {
            if (values == NULL || !isfinite(values[row])) {
                return fail(error, "%s/%s: row %zu: %s: expected a number; repeat the run", folder,
                            file, row + 1, *columns);
            }
        }
    }
    return true;
}

static bool load_scene(const char *folder, Arena *arena, RunData *run, Error *error)
{
    const char *path = arena_printf(arena, "%s/run.json", folder);
    Document record;
    Document scenario;
    Document config;
    if (path == NULL) {
        return fail_memory(error);
    }
    const Reader reader = {.source = path, .arena = arena, .error = error};
    if (!document_load(path, BUILTIN_SCENARIOS, "run", arena, &record, error) ||
        !run_record_split(&record, &scenario, &config, &run->seed, error) ||
        !scenario_read(&reader, scenario.root, "scenario", &run->scenario)) {
        return false;
    }
    run->planner_settings = json_member(config.root, "planner");
    run->version = cJSON_GetStringValue(json_member(record.root, "version"));
    return scenario_mission(&run->scenario, arena, &run->mission) || fail_memory(error);
}

bool run_row_load(const char *folder, Arena *arena, RunLabels *labels, RunResult *result,
                  Error *error)
{
    const char *path = arena_printf(arena, "%s/metrics.csv", folder);
    ResultsFile file;
    int faults = error->count;
    if (path == NULL) {
        return fail_memory(error);
    }
    if (!results_open(&file, path, arena, error)) {
        return false;
    }
    return results_next(&file, labels, result, error) ||
           (error->count == faults && fail(error, "%s: has no row; repeat the run", path));
}

/* Drawing relies on the order in which a run writes its rows, which a spreadsheet can change. */
static bool check_steps(const RunData *run, Error *error)
{
    const double *times = data_table_numbers(&run->trajectory, "t");
    size_t steps = run->trajectory.rows;
    bool in_order = steps > 0;
    for (size_t i = 1; in_order && i < steps; i++) {
        in_order = times[i] >= times[i - 1];
    }
    return in_order ||
           fail(error,
                "%s/trajectory.csv: is missing, empty or not in order of time; repeat the run",
                run->folder);
}

/* Gives each row of obstacles.csv to its obstacle. A step lists those that are present, in the
 * scenario's order, and only a recorded one or a storyboard's can be absent. False if the rows are
 * otherwise. */
static bool assign_rows(const RunData *run)
{
    const double *times = data_table_numbers(&run->trajectory, "t");
    const double *row_times = data_table_numbers(&run->obstacles, "t");
    const char *const *ids = data_table_texts(&run->obstacles, "id");
    size_t row = 0;
    for (size_t step = 0; step < run->trajectory.rows; step++) {
        for (size_t i = 0; i < run->scenario.obstacle_count; i++) {
            const Obstacle *obstacle = &run->scenario.obstacles[i];
            Presence *presence = &run->presence[i];
            bool is_now = row < run->obstacles.rows && fabs(row_times[row] - times[step]) < 1e-3;
            if ((obstacle->recording_count > 0 || obstacle->behavior == BEHAVIOR_STORYBOARD) &&
                !(is_now && ids != NULL && strcmp(ids[row], obstacle->id) == 0)) {
                continue;
            }
            if (!is_now) {
                return false;
            }
            if (presence->rows != NULL) {
                presence->steps[presence->count] = step;
                presence->rows[presence->count] = row;
            }
            presence->count++;
            row++;
        }
    }
    return row == run->obstacles.rows;
}

/* The first of two passes counts each obstacle's rows. */
static bool index_obstacles(RunData *run, Arena *arena, Error *error)
{
    run->presence = ARENA_NEW(arena, Presence, run->scenario.obstacle_count);
    size_t *rows = ARENA_NEW(arena, size_t, run->obstacles.rows);
    size_t *steps = ARENA_NEW(arena, size_t, run->obstacles.rows);
    if (run->presence == NULL || rows == NULL || steps == NULL) {
        return fail_memory(error);
    }
    if (run->obstacles.rows == 0) {
        return true;
    }
    if (!assign_rows(run)) {
        return fail(error,
                    "%s/obstacles.csv: expected every obstacle that is present at every time of "
                    "trajectory.csv, in order; repeat the run",
                    run->folder);
    }
    for (size_t i = 0; i < run->scenario.obstacle_count; i++) {
        size_t count = run->presence[i].count;
        run->presence[i] = (Presence){.steps = steps, .rows = rows};
        steps += count;
        rows += count;
    }
    return assign_rows(run);
}

static int by_step(const void *one, const void *other)
{
    const size_t a = *(const size_t *)one;
    const size_t b = *(const size_t *)other;
    return (a > b) - (a < b);
}

bool obstacle_pose_at_step(const RunData *run, size_t index, size_t step, Pose *pose)
{
    const Presence *presence = &run->presence[index];
    const size_t *found =
        presence->count > 0 ? bsearch(&step, presence->steps, presence->count, sizeof step, by_step)
                            : NULL;
    if (found == NULL) {
        return false;
    }
    const DataTable *table = &run->obstacles;
    size_t row = presence->rows[found - presence->steps];
    *pose = (Pose){{data_table_numbers(table, "x")[row], data_table_numbers(table, "y")[row]},
                   vec_from_angle(data_table_numbers(table, "heading")[row])};
    return true;
}

bool run_data_load(const char *folder, Arena *arena, RunData *run, Error *error)
{
    static const char *const moving[] = {"t", "x", "y", "heading", "speed", NULL};
    static const char *const planned[] = {"t", "x", "y", NULL};
    RunLabels labels = {0};
    *run = (RunData){.folder = arena_text(arena, folder)};
    if (run->folder == NULL) {
        return fail_memory(error);
    }
    if (!load_scene(folder, arena, run, error) ||
        !run_row_load(folder, arena, &labels, &run->result, error) ||
        !load_motion(folder, "trajectory.csv", moving, arena, &run->trajectory, error) ||
        !load_motion(folder, "obstacles.csv", moving, arena, &run->obstacles, error) ||
        !load_motion(folder, "plans.csv", planned, arena, &run->plans, error)) {
        return false;
    }
    run->config = labels.config;
    memcpy((void *)run->parts, (const void *)labels.parts, sizeof run->parts);
    run->label = run->parts[ROLE_PLANNER];
    return check_steps(run, error) && index_obstacles(run, arena, error);
}
