#include "api/requirement.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "sim/commonroad_check.h"

static const struct {
    const char *sign;
    Comparison comparison;
} signs[] = {
    {"<=", COMPARE_AT_MOST}, {">=", COMPARE_AT_LEAST}, {"==", COMPARE_EQUAL},
    {"!=", COMPARE_UNEQUAL}, {"<", COMPARE_BELOW},     {">", COMPARE_ABOVE},
    {"=", COMPARE_EQUAL},
};

static const char *const plan_time_names[] = {"median_plan_us", "mean_plan_us", "max_plan_us",
                                              NULL};

static bool parse_metric(const char *name, Requirement *requirement, Error *error)
{
    requirement->is_rate = text_same(name, "success_rate");
    requirement->metric = requirement->is_rate ? METRIC_SUCCESS : metric_find(name);
    if (requirement->metric < METRIC_COUNT || text_same(name, "outcome")) {
        return true;
    }
    Suggestion suggestion = {.typed = name};
    suggestion_offer(&suggestion, "outcome");
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        suggestion_offer(&suggestion, metric_info[metric].name);
    }
    for (const char *const *time = plan_time_names; *time != NULL; time++) {
        suggestion_offer(&suggestion, *time);
    }
    return fail(error, "--require %s: no metric is called '%s'; %s", requirement->text, name,
                suggestion_advice(&suggestion));
}

static bool parse_value(const char *text, Requirement *requirement, Error *error)
{
    if (requirement->metric == METRIC_COUNT || requirement->metric == METRIC_COMMONROAD_FAULT) {
        const Param outcome = {
            .type = TYPE_CHOICE,
            .choices = requirement->metric == METRIC_COUNT ? outcome_names : solution_fault_names};
        bool is_equality =
            requirement->comparison == COMPARE_EQUAL || requirement->comparison == COMPARE_UNEQUAL;
        return (is_equality && param_parse(&outcome, text, &requirement->value)) ||
               fail(error, "--require %s: expected == or != and %s", requirement->text,
                    param_expectation(&outcome).text);
    }
    Unit unit = metric_info[requirement->metric].unit;
    return quantity_parse(text, unit, &requirement->value) ||
           (unit == UNIT_NONE &&
            param_parse(&(Param){.type = TYPE_BOOL}, text, &requirement->value)) ||
           fail(error, "--require %s: expected a number%s%s, got '%s'", requirement->text,
                unit != UNIT_NONE ? " in " : "", unit_spellings(unit).text, text);
}

static bool check_rate(const char *value, const Requirement *requirement, Error *error)
{
    if (!requirement->is_rate || requirement->value <= 1) {
        return true;
    }
    return strchr(value, '%') == NULL && requirement->value <= 100
               ? fail(error, "--require %s: a rate is a share from 0 to 1; write %g%% or %g",
                      requirement->text, requirement->value, requirement->value / 100)
               : fail(error, "--require %s: a rate is at most 100%%", requirement->text);
}

/* A bare number is in microseconds, as the column is. */
static bool parse_time(const char *text, Requirement *requirement, Error *error)
{
    if (number_parse(text, &requirement->value)) {
        return true;
    }
    double seconds = 0;
    bool parsed = quantity_parse(text, UNIT_S, &seconds);
    requirement->value = 1e6 * seconds;
    return parsed || fail(error, "--require %s: expected microseconds, or a time in %s, got '%s'",
                          requirement->text, unit_spellings(UNIT_S).text, text);
}

bool requirement_parse_timed(const char *text, Requirement *requirement, Error *error)
{
    *requirement = (Requirement){.text = text};
    const char *start = text + strspn(text, " ");
    size_t length = strcspn(start, "<>=! ");
    const char *sign = start + length + strspn(start + length, " ");
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)length, start);
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        if (text_starts_with(sign, signs[i].sign)) {
            const char *value = sign + strlen(signs[i].sign);
            requirement->comparison = signs[i].comparison;
            requirement->plan_time = (PlanTime)(1 + text_index(plan_time_names, name));
            if (requirement->plan_time != PLAN_TIME_NONE) {
                return parse_time(value + strspn(value, " "), requirement, error);
            }
            return parse_metric(name, requirement, error) &&
                   parse_value(value + strspn(value, " "), requirement, error) &&
                   check_rate(value, requirement, error);
        }
    }
    return fail(error,
                "--require %s: expected a metric, a comparison and a value, quoted against the "
                "shell, as 'max_lat_accel<=2.5'",
                text);
}

bool requirement_parse(const char *text, Requirement *requirement, Error *error)
{
    return requirement_parse_timed(text, requirement, error) &&
           (requirement->plan_time == PLAN_TIME_NONE ||
            fail(error,
                 "--require %s: is read from the clock, and is not among the results; give it to "
                 "run, compare, sweep, benchmark or merge",
                 text));
}

bool requirement_check_time(const Requirement *requirement, const char *run, const Timing *timing,
                            Error *error)
{
    const double seconds[] = {[PLAN_TIME_MEDIAN] = timing->median_plan,
                              [PLAN_TIME_MEAN] =
                                  timing->seconds[PHASE_PLANNER] / (double)timing->plans,
                              [PLAN_TIME_MAX] = timing->longest_plan};
    const double value = timing->plans > 0 ? microseconds(seconds[requirement->plan_time]) : NAN;
    return requirement_admits(requirement, value) ||
           fail_with(error, STATUS_CHECK_FAILED, "%s: %s is not met: %s is %s", run,
                     requirement->text, plan_time_names[requirement->plan_time - 1],
                     isnan(value) ? "empty" : number_exact(value).text);
}

double result_metric(const RunResult *result, Metric metric)
{
    double value = result->metrics[metric];
    bool is_room = metric == METRIC_MIN_CLEARANCE || metric == METRIC_MIN_TTC;
    if (isnan(value) && is_room && result->outcome != OUTCOME_ERROR) {
        return INFINITY;
    }
    return number_as_written(value);
}

double result_summary_value(const RunResult *result, Metric metric)
{
    bool is_verdict = metric == METRIC_SUCCESS || metric == METRIC_COMMONROAD_VALID ||
                      metric == METRIC_COMMONROAD_FAULT || metric == METRIC_SCORE;
    bool counts = is_verdict || result->outcome == OUTCOME_SUCCESS ||
                  (result->outcome != OUTCOME_ERROR && !metric_info[metric].needs_success);
    return counts ? number_as_written(result->metrics[metric]) : NAN;
}

bool requirement_admits(const Requirement *requirement, double value)
{
    switch (requirement->comparison) {
    case COMPARE_AT_MOST:
        return value <= requirement->value;
    case COMPARE_AT_LEAST:
        return value >= requirement->value;
    case COMPARE_EQUAL:
        return value == requirement->value;
    case COMPARE_UNEQUAL:
        return value < requirement->value || value > requirement->value;
    case COMPARE_BELOW:
        return value < requirement->value;
    case COMPARE_ABOVE:
        return value > requirement->value;
    }
    return false;
}

bool requirement_holds(const Requirement *requirement, const RunResult *result)
{
    if (result->outcome == OUTCOME_ERROR) {
        return requirement->metric == METRIC_COUNT && requirement->comparison == COMPARE_EQUAL &&
               requirement->value == OUTCOME_ERROR;
    }
    return requirement_admits(requirement, requirement->metric == METRIC_COUNT
                                               ? (double)result->outcome
                                               : result_metric(result, requirement->metric));
}

ParamText requirement_finding(const Requirement *requirement, const RunResult *result)
{
    ParamText out = {""};
    if (requirement->metric == METRIC_COUNT || requirement->metric == METRIC_SUCCESS ||
        result->outcome == OUTCOME_ERROR) {
        text_append(out.text, sizeof out.text, "the outcome is %s", outcome_names[result->outcome]);
        return out;
    }
    const MetricInfo *info = &metric_info[requirement->metric];
    double value = result_metric(result, requirement->metric);
    double fault = result->metrics[METRIC_COMMONROAD_FAULT];
    if (isfinite(fault) && (requirement->metric == METRIC_COMMONROAD_VALID ||
                            requirement->metric == METRIC_COMMONROAD_FAULT)) {
        text_append(out.text, sizeof out.text, "commonroad_fault is %s",
                    solution_fault_names[(size_t)fault]);
    } else if (isfinite(value)) {
        text_append(out.text, sizeof out.text, "%s is %.10g%s%s", info->name, value,
                    info->unit != UNIT_NONE ? " " : "", unit_symbol(info->unit));
        const char *degrees = unit_symbol_in_degrees(info->unit);
        if (degrees != NULL) {
            text_append(out.text, sizeof out.text, " (%.4g %s)", value / DEGREE, degrees);
        }
    } else {
        text_append(out.text, sizeof out.text, "%s is empty", info->name);
    }
    return out;
}
