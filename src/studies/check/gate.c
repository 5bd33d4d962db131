#include "studies/check/gate.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "formats/results_reader.h"
#include "studies/benchmark/benchmark.h"

enum {
    MAX_RATED_STACKS = 1024
};

typedef struct {
    const char *group, *name;
    size_t order;
    bool matched;
    Outcome outcome;
    double metrics[METRIC_COUNT];
} OldRow;

typedef struct {
    const char *name;
    double runs, successes;
    RunPair *pairs; /* for an aggregate comparison */
    size_t pair_count, pair_room;
} StackTotals;

typedef struct {
    Gate *gate;
    GateReporter *reporter;
    Arena *arena;
    OldRow *old;
    size_t old_count;
    StackTotals *stacks;
    size_t stack_count;
} Checker;

typedef struct {
    char text[2048];
} CheckText;

/* What tells a row from the others of its scenario. Keys are sorted, as columns may have moved. */
static CheckText row_name(ResultsFile *file, const RunLabels *labels)
{
    CheckText name = {""};
    text_append(name.text, sizeof name.text, "%s %s %s %s seed=%" PRIu64, labels->config,
                labels->parts[0], labels->parts[1], labels->parts[2], labels->seed);
    bool done[MAX_VARIED_KEYS] = {false};
    for (size_t n = 0; n < file->varied_count; n++) {
        size_t next = file->varied_count;
        for (size_t i = 0; i < file->varied_count; i++) {
            if (!done[i] && (next == file->varied_count ||
                             strcasecmp(csv_name(file->csv, file->varied[i]),
                                        csv_name(file->csv, file->varied[next])) < 0)) {
                next = i;
            }
        }
        done[next] = true;
        double number = results_varied_number(file, next);
        text_append(name.text, sizeof name.text, " %s=", csv_name(file->csv, file->varied[next]));
        if (isnan(number)) {
            text_append(name.text, sizeof name.text, "%s", csv_text(file->csv, file->varied[next]));
        } else {
            text_append(name.text, sizeof name.text, "%.9g", number);
        }
    }
    return name;
}

static int by_name(const OldRow *a, const OldRow *b)
{
    int order = strcmp(a->group, b->group);
    return order != 0 ? order : strcasecmp(a->name, b->name);
}

static int by_name_and_order(const void *one, const void *other)
{
    const OldRow *a = one;
    const OldRow *b = other;
    return by_name(a, b) != 0 ? by_name(a, b) : a->order < b->order ? -1 : 1;
}

/* A suite's reference driver is not under test, and its collisions would fail every gate. */
static bool next_row(ResultsFile *file, RunLabels *labels, RunResult *result, Error *error)
{
    while (results_next(file, labels, result, error)) {
        if (!benchmark_is_reference_run(labels->scenario, labels->config)) {
            return true;
        }
    }
    return false;
}

static bool load_old(Checker *checker, const ResultsFile *current, Error *error)
{
    ResultsFile file;
    RunLabels labels;
    RunResult result;
    if (!results_open(&file, checker->gate->against, checker->arena, error)) {
        return false;
    }
    for (size_t room = 0; next_row(&file, &labels, &result, error); checker->old_count++) {
        checker->old =
            arena_grow(checker->arena, checker->old, checker->old_count, &room, sizeof(OldRow));
        OldRow row = {arena_text(checker->arena, labels.scenario),
                      arena_text(checker->arena, row_name(&file, &labels).text),
                      checker->old_count,
                      false,
                      result.outcome,
                      {0}};
        if (checker->old == NULL || row.group == NULL || row.name == NULL) {
            return fail_memory(error);
        }
        memcpy(row.metrics, result.metrics, sizeof row.metrics);
        checker->old[checker->old_count] = row;
    }
    if (error->count > 0 || checker->old_count == 0) {
        return error->count == 0 && fail(error, "%s: has no rows to compare against", file.path);
    }
    qsort(checker->old, checker->old_count, sizeof(OldRow), by_name_and_order);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        bool *checked = &checker->gate->rule.checked[metric];
        const ResultsFile *lacking = file.metrics[metric] == NO_COLUMN ? &file : current;
        if (*checked && metric != METRIC_SUCCESS && lacking->metrics[metric] == NO_COLUMN) {
            *checked =
                checker->gate->metrics_named && fail(error, "%s: has no column '%s' to compare",
                                                     lacking->path, metric_info[metric].name);
        }
    }
    return error->count == 0;
}

/* Rows of the same name pair off in order. NULL if none is left. */
static OldRow *match_old_row(const Checker *checker, const OldRow *wanted)
{
    size_t low = 0;
    for (size_t high = checker->old_count; low < high;) {
        size_t middle = (low + high) / 2;
        int order = by_name(&checker->old[middle], wanted);
        if (order < 0 || (order == 0 && checker->old[middle].matched)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    if (low == checker->old_count || by_name(&checker->old[low], wanted) != 0) {
        return NULL;
    }
    checker->old[low].matched = true;
    return &checker->old[low];
}

/* Older results may call a scenario NAME where the new ones, to tell two apart, say "NAME (FILE)".
 */
static const OldRow *find_old_row(const Checker *checker, const char *group, const char *name)
{
    const OldRow *old = match_old_row(checker, &(OldRow){.group = group, .name = name});
    const char *file = strrchr(group, '(');
    if (old != NULL || file == NULL || file == group || !text_ends_with(group, ")")) {
        return old;
    }
    CheckText plain = {""};
    text_append(plain.text, sizeof plain.text, "%.*s", (int)(file - group - 1), group);
    return match_old_row(checker, &(OldRow){.group = plain.text, .name = name});
}

static const char *separator(const char *text)
{
    return text[0] != '\0' ? "; " : "";
}

/* NULL on failure. */
static StackTotals *totals_of(Checker *checker, const RunLabels *labels, Error *error)
{
    char name[512] = "";
    text_append(name, sizeof name, "%s %s", labels->config, labels->parts[ROLE_PLANNER]);
    StackTotals *stack = checker->stacks;
    while (stack < checker->stacks + checker->stack_count && strcmp(stack->name, name) != 0) {
        stack++;
    }
    if (stack == checker->stacks + MAX_RATED_STACKS) {
        fail(error, "%s: past the limit of %d planners and configurations", checker->gate->results,
             MAX_RATED_STACKS);
        return NULL;
    }
    if (stack->name == NULL) {
        stack->name = arena_text(checker->arena, name);
        checker->stack_count++;
    }
    return stack->name != NULL || fail_memory(error) ? stack : NULL;
}

static bool add_pair(StackTotals *stack, RunPair pair, Arena *arena)
{
    stack->pairs =
        arena_grow(arena, stack->pairs, stack->pair_count, &stack->pair_room, sizeof pair);
    if (stack->pairs != NULL) {
        stack->pairs[stack->pair_count++] = pair;
    }
    return stack->pairs != NULL;
}

static bool check_row(Checker *checker, const RunLabels *labels, const char *name,
                      const RunResult *result, Error *error)
{
    Gate *gate = checker->gate;
    StackTotals *stack = totals_of(checker, labels, error);
    if (stack == NULL) {
        return false;
    }
    stack->runs++;
    stack->successes += result->outcome == OUTCOME_SUCCESS;
    gate->errors += result->outcome == OUTCOME_ERROR;
    CheckText failure = {""};
    for (const Requirement *need = gate->requirements;
         need < gate->requirements + gate->requirement_count; need++) {
        if (!need->is_rate && !requirement_holds(need, result)) {
            text_append(failure.text, sizeof failure.text, "%s%s is not met: %s",
                        separator(failure.text), need->text,
                        requirement_finding(need, result).text);
        }
    }
    const OldRow *old = find_old_row(checker, labels->scenario, name);
    if (old != NULL) {
        RunResult before = {.outcome = old->outcome};
        memcpy(before.metrics, old->metrics, sizeof before.metrics);
        if (!gate->aggregate) {
            describe_regressions(&gate->rule, &before, result, failure.text, sizeof failure.text);
        } else if (!add_pair(stack, run_pair(text_hash(labels->scenario), &before, result),
                             checker->arena)) {
            return fail_memory(error);
        }
    }
    gate->unmatched += gate->against != NULL && old == NULL;
    checker->reporter->report(checker->reporter, &(GateCase){labels->scenario, name, failure.text});
    return true;
}

static int by_scene(const void *one, const void *other)
{
    const RunPair *a = one;
    const RunPair *b = other;
    return (a->scene > b->scene) - (a->scene < b->scene);
}

static void check_means(const Checker *checker, StackTotals *stack)
{
    qsort(stack->pairs, stack->pair_count, sizeof(RunPair), by_scene);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        CheckText name = {""};
        CheckText failure = {""};
        text_append(name.text, sizeof name.text, "%s %s", stack->name, metric_info[metric].name);
        if (describe_mean_regression(&checker->gate->rule, stack->pairs, stack->pair_count, metric,
                                     failure.text, sizeof failure.text)) {
            checker->reporter->report(checker->reporter,
                                      &(GateCase){"(all)", name.text, failure.text});
        }
    }
}

static void check_totals(const Checker *checker)
{
    const Gate *gate = checker->gate;
    for (const Requirement *need = gate->requirements;
         need < gate->requirements + gate->requirement_count; need++) {
        for (const StackTotals *rate = checker->stacks;
             need->is_rate && rate < checker->stacks + checker->stack_count; rate++) {
            CheckText failure = {""};
            if (!requirement_admits(need, rate->successes / rate->runs)) {
                text_append(failure.text, sizeof failure.text,
                            "%s is not met: %.0f of %.0f runs succeed", need->text, rate->successes,
                            rate->runs);
            }
            checker->reporter->report(checker->reporter,
                                      &(GateCase){"(all)", rate->name, failure.text});
        }
    }
    for (size_t i = 0; i < checker->stack_count; i++) {
        if (checker->stacks[i].pair_count > 0) {
            check_means(checker, &checker->stacks[i]);
        }
    }
    for (const OldRow *old = checker->old; old != NULL && old < checker->old + checker->old_count;
         old++) {
        if (!old->matched) {
            checker->reporter->report(
                checker->reporter,
                &(GateCase){old->group, old->name, "this run is missing from the new results"});
        }
    }
}

bool gate_check(Gate *gate, GateReporter *reporter, Arena *arena, Error *error)
{
    Checker checker = {gate, reporter, arena,
                       .stacks = ARENA_NEW(arena, StackTotals, MAX_RATED_STACKS)};
    ResultsFile file;
    if (checker.stacks == NULL) {
        return fail_memory(error);
    }
    if (!results_open(&file, gate->results, arena, error) ||
        (gate->against != NULL && !load_old(&checker, &file, error))) {
        return false;
    }
    for (size_t i = 0; i < gate->requirement_count; i++) {
        Metric metric = gate->requirements[i].metric;
        if (metric != METRIC_SUCCESS && metric < METRIC_COUNT &&
            file.metrics[metric] == NO_COLUMN) {
            return fail(error, "%s: has no column '%s' to check", file.path,
                        metric_info[metric].name);
        }
    }
    RunLabels labels;
    RunResult result;
    for (bool going = true; going && next_row(&file, &labels, &result, error);) {
        going = check_row(&checker, &labels, row_name(&file, &labels).text, &result, error);
    }
    if (error->count > 0 || checker.stack_count == 0) {
        return error->count == 0 && fail(error, "%s: has no rows to check", file.path);
    }
    check_totals(&checker);
    return true;
}
