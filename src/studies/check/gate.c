#include "studies/check/gate.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "formats/results_reader.h"

/* A difference that rounding to six decimals can explain is none. */
static const double rounding = 1.5e-6;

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
} SuccessRate;

typedef struct {
    Gate *gate;
    GateReporter *reporter;
    Arena *arena;
    OldRow *old;
    size_t old_count;
    bool known[METRIC_COUNT]; /* in both files */
    SuccessRate *rates;
    size_t rate_count;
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

static bool load_old(Checker *checker, const ResultsFile *current, Error *error)
{
    ResultsFile file;
    RunLabels labels;
    RunResult result;
    if (!results_open(&file, checker->gate->against, checker->arena, error)) {
        return false;
    }
    for (size_t room = 0; results_next(&file, &labels, &result, error); checker->old_count++) {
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
        checker->known[metric] =
            file.metrics[metric] != NO_COLUMN && current->metrics[metric] != NO_COLUMN;
    }
    return true;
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

static const char *separator(const char *text)
{
    return text[0] != '\0' ? "; " : "";
}

/* 0 for success; a crash is worse than not arriving. */
static int severity(Outcome outcome)
{
    return outcome == OUTCOME_SUCCESS                               ? 0
           : outcome == OUTCOME_STUCK || outcome == OUTCOME_TIMEOUT ? 1
                                                                    : 2;
}

/* Adds to `text` how `now` is worse than `before`, if it is. */
static void describe_regressions(const RunResult *before, const RunResult *now,
                                 const bool known[METRIC_COUNT], double tolerance, char *text,
                                 size_t size)
{
    if (severity(now->outcome) > severity(before->outcome)) {
        text_append(text, size, "%sthe outcome went from %s to %s", separator(text),
                    outcome_names[before->outcome], outcome_names[now->outcome]);
        return;
    }
    /* Runs that end differently, or early, have covered different ground. */
    for (Metric metric = 0; before->outcome == now->outcome && metric < METRIC_COUNT; metric++) {
        const MetricInfo *info = &metric_info[metric];
        if (!known[metric] || info->better == BETTER_NEITHER ||
            (info->needs_success && now->outcome != OUTCOME_SUCCESS)) {
            continue;
        }
        double old = result_metric(before, metric);
        double new = result_metric(now, metric);
        double loss = info->better == BETTER_LOWER ? new - old : old - new;
        if (loss > tolerance * fabs(old) + rounding) {
            text_append(text, size, "%s%s went from %.7g to %.7g%s%s", separator(text), info->name,
                        old, new, info->unit != UNIT_NONE ? " " : "", unit_symbol(info->unit));
        }
    }
}

static bool count_success(Checker *checker, const RunLabels *labels, Outcome outcome, Error *error)
{
    char name[512] = "";
    text_append(name, sizeof name, "%s %s", labels->config, labels->parts[ROLE_PLANNER]);
    SuccessRate *rate = checker->rates;
    while (rate < checker->rates + checker->rate_count && strcmp(rate->name, name) != 0) {
        rate++;
    }
    if (rate == checker->rates + MAX_RATED_STACKS) {
        return fail(error, "%s: past the limit of %d planners and configurations",
                    checker->gate->results, MAX_RATED_STACKS);
    }
    if (rate->name == NULL) {
        rate->name = arena_text(checker->arena, name);
        checker->rate_count++;
    }
    rate->runs++;
    rate->successes += outcome == OUTCOME_SUCCESS;
    return rate->name != NULL || fail_memory(error);
}

static void check_row(Checker *checker, const char *group, const char *name,
                      const RunResult *result)
{
    const Gate *gate = checker->gate;
    CheckText failure = {""};
    for (const Requirement *need = gate->requirements;
         need < gate->requirements + gate->requirement_count; need++) {
        if (!need->is_rate && !requirement_holds(need, result)) {
            text_append(failure.text, sizeof failure.text, "%s%s is not met: %s",
                        separator(failure.text), need->text,
                        requirement_finding(need, result).text);
        }
    }
    const OldRow *old = match_old_row(checker, &(OldRow){.group = group, .name = name});
    if (old != NULL) {
        RunResult before = {.outcome = old->outcome};
        memcpy(before.metrics, old->metrics, sizeof before.metrics);
        describe_regressions(&before, result, checker->known, gate->tolerance, failure.text,
                             sizeof failure.text);
    }
    checker->gate->unmatched += gate->against != NULL && old == NULL;
    checker->reporter->report(checker->reporter, &(GateCase){group, name, failure.text});
}

static void check_totals(const Checker *checker)
{
    const Gate *gate = checker->gate;
    for (const Requirement *need = gate->requirements;
         need < gate->requirements + gate->requirement_count; need++) {
        for (const SuccessRate *rate = checker->rates;
             need->is_rate && rate < checker->rates + checker->rate_count; rate++) {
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
                       .rates = ARENA_NEW(arena, SuccessRate, MAX_RATED_STACKS)};
    ResultsFile file;
    if (checker.rates == NULL) {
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
    while (results_next(&file, &labels, &result, error) &&
           count_success(&checker, &labels, result.outcome, error)) {
        check_row(&checker, labels.scenario, row_name(&file, &labels).text, &result);
    }
    if (error->count > 0 || checker.rate_count == 0) {
        return error->count == 0 && fail(error, "%s: has no rows to check", file.path);
    }
    check_totals(&checker);
    return true;
}
