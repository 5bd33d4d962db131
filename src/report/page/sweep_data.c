#include "report/page/sweep_data.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>
#include <stdlib.h>
#include <string.h>

#include "api/requirement.h"
#include "base/text.h"
#include "formats/results_reader.h"

enum {
    MOST_BINS = 12
};

const Metric shown_metrics[SHOWN_METRICS] = {METRIC_MIN_CLEARANCE, METRIC_MAX_LAT_ACCEL,
                                             METRIC_MAX_JERK, METRIC_DURATION};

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
            role_key(key, role) != NULL ? role_find(role, labels->parts[role]) : NULL;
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

/* MAX_SHOWN_STACKS if there is no room for it, or no memory. */
static size_t stack_index(SweepData *data, const RunLabels *labels, Arena *arena)
{
    const char *planner = labels->parts[ROLE_PLANNER];
    size_t i = 0;
    while (i < data->stack_count && (strcmp(data->stacks[i].config, labels->config) != 0 ||
                                     strcmp(data->stacks[i].planner, planner) != 0)) {
        i++;
    }
    if (i == data->stack_count && i < MAX_SHOWN_STACKS) {
        data->stacks[i] = (DataStack){.config = arena_text(arena, labels->config),
                                      .planner = arena_text(arena, planner)};
        if (data->stacks[i].config == NULL || data->stacks[i].planner == NULL) {
            return MAX_SHOWN_STACKS;
        }
        data->stack_count++;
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
                   .comfortable = success && result->metrics[METRIC_COMFORTABLE] == 1};
    for (size_t i = 0; i < SHOWN_METRICS; i++) {
        bool counts = success || !metric_info[shown_metrics[i]].needs_success;
        row.metrics[i] = counts ? (float)result->metrics[shown_metrics[i]] : NAN;
    }
    for (size_t i = 0; i < data->key_count; i++) {
        DataKey *key = &data->keys[i];
        if (key->unit == UNIT_NONE && data->count < MAX_SHOWN_STACKS) {
            key->unit = unit_of_key(key->name, labels);
        }
        row.keys[i] = key_value(key, results_varied_number(file, i),
                                csv_text(file->csv, file->varied[i]), arena);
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
        if (stack->label == NULL) {
            return false;
        }
    }
    return true;
}

bool sweep_data_load(const char *folder, Arena *arena, SweepData *data, Error *error)
{
    ResultsFile file;
    if (!results_open(&file, folder, arena, error)) {
        return false;
    }
    for (; data->key_count < file.varied_count && data->key_count < MAX_SHOWN_KEYS;
         data->key_count++) {
        data->keys[data->key_count].name = csv_name(file.csv, file.varied[data->key_count]);
    }
    RunLabels labels;
    RunResult result;
    uint64_t scenario = 0;
    for (size_t room = 0; error->count == 0 && results_next(&file, &labels, &result, error);) {
        size_t stack = stack_index(data, &labels, arena);
        data->scenario_count += text_hash(labels.scenario) != scenario;
        scenario = text_hash(labels.scenario);
        data->left_out += stack == MAX_SHOWN_STACKS;
        data->rows = arena_grow(arena, data->rows, data->count, &room, sizeof *data->rows);
        if (data->rows == NULL) {
            return fail_memory(error);
        }
        if (stack < MAX_SHOWN_STACKS &&
            note_if_bad(data, &file, labels.scenario, stack, &result, error)) {
            data->rows[data->count] = data_row(data, &file, &labels, &result, arena);
            data->rows[data->count++].stack = (uint8_t)stack;
        }
    }
    data->scratch = ARENA_NEW(arena, double, data->count);
    for (size_t i = 0; data->scratch != NULL && i < data->key_count; i++) {
        assign_levels(data, i);
    }
    return error->count == 0 &&
           ((data->scratch != NULL && label_stacks(data, arena)) || fail_memory(error));
}

static bool is_in(const Subset *subset, const DataRow *row)
{
    bool inside = row->stack == subset->stack;
    for (size_t i = 0; i < subset->fixed; i++) {
        inside = inside && row->levels[subset->keys[i]] == subset->levels[i];
    }
    return inside;
}

OutcomeCounts subset_counts(const SweepData *data, const Subset *subset)
{
    OutcomeCounts counts = {0};
    for (const DataRow *row = data->rows; row < data->rows + data->count; row++) {
        if (is_in(subset, row)) {
            counts.runs++;
            counts.outcomes[row->outcome]++;
            counts.comfortable += row->comfortable;
        }
    }
    return counts;
}

size_t subset_values(const SweepData *data, const Subset *subset, size_t shown)
{
    size_t count = 0;
    for (const DataRow *row = data->rows; row < data->rows + data->count; row++) {
        if (is_in(subset, row) && !isnan(row->metrics[shown])) {
            data->scratch[count++] = row->metrics[shown];
        }
    }
    gsl_sort(data->scratch, 1, count);
    return count;
}

double scratch_quantile(const SweepData *data, size_t count, double share)
{
    return count > 0 ? gsl_stats_quantile_from_sorted_data(data->scratch, 1, count, share) : NAN;
}
