#include "report/page/sweep_data.h"

#include <gsl/gsl_sort.h>
#include <stdlib.h>
#include <string.h>

#include "api/requirement.h"
#include "base/text.h"
#include "formats/results_reader.h"
#include "sim/own_parts.h"

enum {
    MOST_BINS = 12
};

const Metric shown_metrics[SHOWN_METRICS] = {METRIC_MIN_CLEARANCE, METRIC_MAX_LAT_ACCEL,
                                             METRIC_MAX_JERK, METRIC_DURATION};

/* A label hides which part it is, but a parameter's name means the same in all of them. */
static const PartInfo *part_with_key(const char *key, Role role, const char *shown)
{
    const PartInfo *found = role_find(role, shown);
    for (const PartInfo *const *part = roles[role].registry;
         found == NULL && !name_refers_to_code(shown) && *part != NULL; part++) {
        found = part_has_param(*part, role_key(key, role)) ? *part : NULL;
    }
    return found;
}

/* The unit of the parameter that a key ends in, going by the tables that could hold it. */
static Unit unit_of_key(const char *key, const RunLabels *labels)
{
    const Param *tables[] = {NULL,
                             ego_params,
                             road_params,
                             obstacle_params,
                             goal_params,
                             scenario_params,
                             vehicle_params(VEHICLE_CAR),
                             vehicle_params(VEHICLE_TRACKED),
                             sim_params};
    for (Role role = 0; role < ROLE_COUNT; role++) {
        const PartInfo *part =
            role_key(key, role) != NULL ? part_with_key(key, role, labels->parts[role]) : NULL;
        tables[0] = part != NULL ? part->params : tables[0];
    }
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        ParamList list;
        param_list(tables[i], &list);
        const Param *param = param_find(&list, strrchr(key, '.') + 1);
        if (param != NULL) {
            return param->unit;
        }
    }
    return UNIT_NONE;
}

static bool same_parts(const DataStack *stack, const RunLabels *labels)
{
    return strcmp(stack->config, labels->config) == 0 &&
           strcmp(stack->planner, labels->parts[ROLE_PLANNER]) == 0 &&
           strcmp(stack->tracker, labels->parts[ROLE_TRACKER]) == 0 &&
           strcmp(stack->model, labels->parts[ROLE_MODEL]) == 0;
}

/* MAX_SHOWN_STACKS if there is no room for it, or no memory. A tracker or a model that only follows
 * the scenario makes no stack of its own. */
static size_t stack_index(SweepData *data, const Sweep *sweep, RunLabels labels, Arena *arena)
{
    if (sweep == NULL || sweep->stacks[0].tracker == NULL) {
        labels.parts[ROLE_TRACKER] = "";
    }
    if (sweep == NULL || sweep->stacks[0].model == NULL) {
        labels.parts[ROLE_MODEL] = "";
    }
    size_t i = 0;
    while (i < data->stack_count && !same_parts(&data->stacks[i], &labels)) {
        i++;
    }
    if (i == data->stack_count && i < MAX_SHOWN_STACKS) {
        if (!run_labels_copy(&labels, arena)) {
            return MAX_SHOWN_STACKS;
        }
        data->stacks[data->stack_count++] = (DataStack){.config = labels.config,
                                                        .planner = labels.parts[ROLE_PLANNER],
                                                        .tracker = labels.parts[ROLE_TRACKER],
                                                        .model = labels.parts[ROLE_MODEL]};
    }
    return i;
}

/* A key's first value decides whether it is one of numbers or of names. */
static double key_value(DataKey *key, double number, const char *text, Arena *arena)
{
    bool named = key->count > 0 ? key->names[0] != NULL : isnan(number);
    size_t i = 0;
    while (i < key->count &&
           (named ? strcmp(key->names[i], text) != 0 : key->values[i] != number)) {
        i++;
    }
    if (i == key->count && (named || !isnan(number))) {
        const char *name = named && i < MAX_LEVELS ? arena_text(arena, text) : NULL;
        key->overflowed = key->overflowed || i == MAX_LEVELS || (named && name == NULL);
        if (!key->overflowed) {
            key->names[i] = name;
            key->values[key->count++] = named ? (double)i : number;
        }
    }
    return named ? (i < key->count ? (double)i : NAN) : number;
}

static double severity(const RunResult *result)
{
    static const double by_outcome[OUTCOME_OPEN] = {[OUTCOME_COLLISION] = 5,
                                                    [OUTCOME_OFF_ROAD] = 4,
                                                    [OUTCOME_ERROR] = 3,
                                                    [OUTCOME_STUCK] = 2,
                                                    [OUTCOME_TIMEOUT] = 1};
    return by_outcome[result->outcome] +
           1 / (2 + given_or(result_metric(result, METRIC_MIN_CLEARANCE), INFINITY));
}

static bool note_if_bad(SweepData *data, ResultsFile *file, const char *scenario, size_t stack,
                        const RunResult *result, Error *error)
{
    DataStack *own = &data->stacks[stack];
    size_t place = own->worst_count;
    while (place > 0 && severity(&own->worst[place - 1].result) < severity(result)) {
        place--;
    }
    if (place == WORST_RUNS) {
        return true;
    }
    own->worst_count += own->worst_count < WORST_RUNS;
    WorstRun *worst = &own->worst[place];
    memmove(worst + 1, worst, (own->worst_count - 1 - place) * sizeof *worst);
    *worst = (WorstRun){.stack = stack, .result = *result};
    text_append(worst->scenario, sizeof worst->scenario, "%s", scenario);
    for (size_t i = 0; i < file->varied_count; i++) {
        double number = results_varied_number(file, i);
        text_append(worst->changes, sizeof worst->changes, "%s%s=", i > 0 ? ", " : "",
                    csv_name(file->csv, file->varied[i]));
        if (isnan(number)) {
            text_append(worst->changes, sizeof worst->changes, "%s",
                        csv_text(file->csv, file->varied[i]));
        } else {
            text_append(worst->changes, sizeof worst->changes, "%.4g", number);
        }
    }
    return csv_number(file->csv, file->run, UNIT_NONE, &worst->run, error);
}

static DataRow data_row(SweepData *data, ResultsFile *file, const RunLabels *labels,
                        const RunResult *result, Arena *arena)
{
    bool success = result->outcome == OUTCOME_SUCCESS;
    DataRow row = {.outcome = (uint8_t)result->outcome,
                   .solution_fault =
                       (uint8_t)given_or(result->metrics[METRIC_COMMONROAD_FAULT], SOLUTION_FAULTS),
                   .foresight = result->metrics[METRIC_FORESIGHT] == 1,
                   .untriggered = result->metrics[METRIC_UNTRIGGERED] == 1,
                   .comfortable = success && result->metrics[METRIC_COMFORTABLE] == 1};
    for (size_t i = 0; i < SHOWN_METRICS; i++) {
        row.metrics[i] = (float)result_summary_value(result, shown_metrics[i]);
    }
    for (size_t i = 0; i < data->key_count; i++) {
        DataKey *key = &data->keys[i];
        if (key->unit == UNIT_NONE && data->count < MAX_SHOWN_STACKS) {
            key->unit = unit_of_key(key->name, labels);
        }
        row.keys[i] = key_value(key, results_varied_number(file, key->column),
                                csv_text(file->csv, file->varied[key->column]), arena);
    }
    return row;
}

/* So few that most cells of a heat map over two sampled keys get a few samples. */
static void make_bins(SweepData *data, size_t index)
{
    DataKey *key = &data->keys[index];
    double *values = data->scratch;
    size_t count = 0;
    for (size_t i = 0; i < data->count; i++) {
        values[count] = data->rows[i].keys[index];
        count += isnan(values[count]) ? 0 : 1;
    }
    gsl_sort(values, 1, count);
    double distinct = 1;
    for (size_t i = 1; i < count; i++) {
        distinct += values[i] > values[i - 1];
    }
    key->binned = true;
    key->count = (size_t)clamp(sqrt(distinct / 2), 5, MOST_BINS);
    for (size_t i = 0; i < key->count; i++) {
        key->values[i] = lerp(values[0], values[count - 1], ((double)i + 0.5) / (double)key->count);
    }
}

static void assign_levels(SweepData *data, size_t index)
{
    DataKey *key = &data->keys[index];
    if (key->overflowed && key->names[0] == NULL) {
        make_bins(data, index);
    }
    gsl_sort(key->values, 1, key->count);
    for (DataRow *row = data->rows; row < data->rows + data->count; row++) {
        uint8_t level = 0;
        while (level + 1U < key->count &&
               row->keys[index] > 0.5 * (key->values[level] + key->values[level + 1])) {
            level++;
        }
        row->levels[index] = isnan(row->keys[index]) ? MAX_LEVELS : level;
    }
}

static bool label_stacks(SweepData *data, Arena *arena)
{
    bool one_config = true;
    bool configs_differ = true;
    for (size_t i = 0; i < data->stack_count; i++) {
        for (size_t k = 0; k < i; k++) {
            bool same = strcmp(data->stacks[i].config, data->stacks[k].config) == 0;
            one_config = one_config && same;
            configs_differ = configs_differ && !same;
        }
    }
    for (DataStack *stack = data->stacks; stack < data->stacks + data->stack_count; stack++) {
        stack->label = one_config && stack->planner[0] != '\0' ? stack->planner
                       : configs_differ
                           ? stack->config
                           : arena_printf(arena, "%s/%s", stack->config, stack->planner);
        const char *const listed[] = {stack->tracker, stack->model};
        for (size_t i = 0; i < COUNT_OF(listed) && stack->label != NULL; i++) {
            stack->label = listed[i][0] != '\0'
                               ? arena_printf(arena, "%s/%s", stack->label, listed[i])
                               : stack->label;
        }
        if (stack->label == NULL) {
            return false;
        }
    }
    return true;
}

static bool is_left_out(const Sweep *sweep, uint64_t row)
{
    return row < sweep_rows(sweep) && sweep_leaves_out(sweep, sweep_run_of_row(sweep, row));
}

static bool pass_left_out(const Sweep *sweep, MetricStore *store, uint64_t *row, Error *error)
{
    bool going = true;
    for (; going && is_left_out(sweep, *row); ++*row) {
        going = metric_store_add(store, NULL, error);
    }
    return going;
}

/* One for each stack. NULL unless the file has the sweep's rows in their order; any fault in it is
 * left for the next reading to report. */
static const RunSet *load_run_sets(const char *folder, const Sweep *sweep, Arena *arena)
{
    ResultsFile file;
    RunLabels labels;
    RunResult result;
    Error faults = {0};
    MetricStore *store = metric_store_create(arena);
    RunSet *sets = ARENA_NEW(arena, RunSet, sweep->stack_count);
    bool matches = store != NULL && sets != NULL && results_open(&file, folder, arena, &faults) &&
                   file.varied_count == sweep->axis_count;
    uint64_t rows = 0;
    for (double run = NAN; matches && results_next(&file, &labels, &result, &faults); rows++) {
        matches = pass_left_out(sweep, store, &rows, &faults) &&
                  csv_number(file.csv, file.run, UNIT_NONE, &run, &faults) &&
                  run == (double)sweep_run_of_row(sweep, rows) &&
                  metric_store_add(store, &result, &faults);
    }
    if (!matches || !pass_left_out(sweep, store, &rows, &faults) || faults.count > 0 ||
        rows != sweep_rows(sweep)) {
        return NULL;
    }
    for (size_t stack = 0; stack < sweep->stack_count; stack++) {
        sets[stack] = run_set(sweep, store, sweep->scenes.count, stack);
    }
    return sets;
}

/* Without a sweep's definition, the rows of one scenario among several are taken together. */
static void relate_row(SweepData *data, const RunSet *sets, uint64_t place, DataRow *row)
{
    row->cluster = data->scenario_count;
    if (sets != NULL) {
        const RunSet *set = &sets[place % sets->sweep->stack_count];
        uint64_t group = place / sets->sweep->stack_count;
        row->repeats = group < set->groups ? run_set_repeats(set, group) : 0;
        row->cluster = run_set_cluster(set, group);
    }
    data->repeats += row->repeats != 0;
}

/* A distribution has a column for each parameter, also for those that it holds fixed. */
static bool is_fixed(const Axis *axis)
{
    for (size_t i = 1; axis->is_distributed && i < axis->count; i++) {
        if (strcmp(axis->listed[i], axis->listed[0]) != 0) {
            return false;
        }
    }
    return axis->is_distributed;
}

static void choose_keys(SweepData *data, const ResultsFile *file, const Sweep *sweep)
{
    for (size_t i = 0; i < file->varied_count && data->key_count < MAX_SHOWN_KEYS; i++) {
        if (sweep == NULL || !is_fixed(&sweep->axes[i])) {
            data->keys[data->key_count++] =
                (DataKey){.name = csv_name(file->csv, file->varied[i]),
                          .column = i,
                          .dimension = sweep != NULL ? dimension_of_axis(sweep, i) : 0};
        }
    }
}

bool sweep_data_load(const char *folder, const Sweep *sweep, Arena *arena, SweepData *data,
                     Error *error)
{
    ResultsFile file;
    if (!results_open(&file, folder, arena, error)) {
        return false;
    }
    const RunSet *sets = sweep != NULL ? load_run_sets(folder, sweep, arena) : NULL;
    choose_keys(data, &file, sets != NULL ? sweep : NULL);
    RunLabels labels;
    RunResult result;
    uint64_t scenario = 0;
    uint64_t place = 0;
    for (size_t room = 0; error->count == 0 && results_next(&file, &labels, &result, error);
         place++) {
        while (sets != NULL && is_left_out(sweep, place)) {
            place++;
        }
        size_t stack = stack_index(data, sweep, labels, arena);
        data->scenario_count += text_hash(labels.scenario) != scenario;
        scenario = text_hash(labels.scenario);
        data->left_out += stack == MAX_SHOWN_STACKS;
        data->rows = arena_grow(arena, data->rows, data->count, &room, sizeof *data->rows);
        if (data->rows == NULL) {
            return fail_memory(error);
        }
        if (stack < MAX_SHOWN_STACKS) {
            DataRow row = data_row(data, &file, &labels, &result, arena);
            row.stack = (uint8_t)stack;
            relate_row(data, sets, place, &row);
            data->rows[data->count++] = row;
            if (row.repeats == 0) {
                note_if_bad(data, &file, labels.scenario, stack, &result, error);
            }
        }
    }
    for (size_t i = 0; sets == NULL && data->scenario_count == 1 && i < data->count; i++) {
        data->rows[i].cluster = i;
    }
    data->scratch = ARENA_NEW(arena, double, data->count);
    for (size_t i = 0; data->scratch != NULL && i < data->key_count; i++) {
        assign_levels(data, i);
    }
    return error->count == 0 &&
           ((data->scratch != NULL && label_stacks(data, arena)) || fail_memory(error));
}
