#include "studies/check/regression.h"

#include "base/text.h"
#include "numeric/statistics.h"

/* A difference that rounding to six decimals can explain is none. */
static const double rounding = 1.5e-6;

/* A change in a metric that is too small to matter, whatever its share of the old value. */
static double metric_floor(Metric metric)
{
    static const struct {
        Unit unit;
        double floor;
    } floors[] = {
        {UNIT_M, 0.01},    {UNIT_S, 0.05},   {UNIT_MPS, 0.05},   {UNIT_MPS2, 0.05},
        {UNIT_MPS3, 0.02}, {UNIT_RAD, 0.01}, {UNIT_RADPS, 0.01}, {UNIT_PER_M, 0.0005},
    };
    for (size_t i = 0; i < COUNT_OF(floors); i++) {
        if (floors[i].unit == metric_info[metric].unit) {
            return floors[i].floor;
        }
    }
    return metric == METRIC_SCORE ? 0.5 : 0;
}

/* A tolerance of zero asks for no loss at all, so it has no floor. */
static double allowed_loss(const RegressionRule *rule, Metric metric, double old)
{
    double share = isfinite(old) ? rule->tolerance * fabs(old) : 0;
    return greater(share, rule->tolerance > 0 ? metric_floor(metric) : 0) + rounding;
}

static double loss_of(Metric metric, double before, double now)
{
    return metric_info[metric].better == BETTER_LOWER ? now - before : before - now;
}

static bool is_checked(const RegressionRule *rule, Metric metric)
{
    return rule->checked[metric] && metric_info[metric].better != BETTER_NEITHER;
}

/* 0 for success; a crash is worse than not arriving, and an error hides what would have happened.
 */
static int severity(Outcome outcome)
{
    return outcome == OUTCOME_SUCCESS                               ? 0
           : outcome == OUTCOME_STUCK || outcome == OUTCOME_TIMEOUT ? 1
           : outcome != OUTCOME_ERROR                               ? 2
                                                                    : 3;
}

/* As few figures as tell the two apart, and at least four. */
static void describe_change(Metric metric, double before, double now, char *text, size_t size)
{
    const MetricInfo *info = &metric_info[metric];
    double finest = 2 + log10(fabs(before) / fabs(now - before));
    int figures = isfinite(finest) ? (int)clamp(finest, 4, 10) : 4;
    text_append(text, size, "%s%s went from %.*g to %.*g%s%s", text[0] != '\0' ? "; " : "",
                info->name, figures, before, figures, now, info->unit != UNIT_NONE ? " " : "",
                unit_symbol(info->unit));
    const char *degrees = unit_symbol_in_degrees(info->unit);
    if (degrees != NULL) {
        text_append(text, size, " (%.*g to %.*g %s)", figures, before / DEGREE, figures,
                    now / DEGREE, degrees);
    }
}

void describe_regressions(const RegressionRule *rule, const RunResult *before, const RunResult *now,
                          char *text, size_t size)
{
    if (severity(now->outcome) > severity(before->outcome)) {
        text_append(text, size, "%sthe outcome went from %s to %s", text[0] != '\0' ? "; " : "",
                    outcome_names[before->outcome], outcome_names[now->outcome]);
    }
    /* Runs that end differently, or early, have covered different ground. */
    if (before->outcome != now->outcome || now->outcome == OUTCOME_ERROR) {
        return;
    }
    double excess[METRIC_COUNT] = {0}; /* each loss over what is allowed */
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        if (is_checked(rule, metric) &&
            (now->outcome == OUTCOME_SUCCESS || !metric_info[metric].needs_success)) {
            double old = result_metric(before, metric);
            double loss = loss_of(metric, old, result_metric(now, metric));
            excess[metric] =
                isfinite(old) ? given_or(loss / allowed_loss(rule, metric, old), 0) : 0;
        }
    }
    for (;;) {
        Metric worst = 0;
        for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
            worst = excess[metric] > excess[worst] ? metric : worst;
        }
        if (excess[worst] <= 1) {
            return;
        }
        describe_change(worst, result_metric(before, worst), result_metric(now, worst), text, size);
        excess[worst] = 0;
    }
}

RunPair run_pair(uint64_t scene, const RunResult *before, const RunResult *now)
{
    RunPair pair = {.scene = scene};
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        pair.before[metric] = result_summary_value(before, metric);
        pair.now[metric] = result_summary_value(now, metric);
    }
    return pair;
}

typedef struct {
    const RunPair *pairs;
    Metric metric;
} PairColumn;

static double loss_at(void *context, uint64_t index)
{
    const PairColumn *column = context;
    const RunPair *pair = &column->pairs[index];
    return loss_of(column->metric, pair->before[column->metric], pair->now[column->metric]);
}

static uint64_t scene_at(void *context, uint64_t index)
{
    return ((const PairColumn *)context)->pairs[index].scene;
}

bool describe_mean_regression(const RegressionRule *rule, const RunPair *pairs, size_t count,
                              Metric metric, char *text, size_t size)
{
    PairColumn column = {pairs, metric};
    const Series losses = {loss_at, &column, is_checked(rule, metric) ? count : 0};
    MeanEstimate loss = cluster_bootstrap(losses, scene_at);
    if (loss.count == 0) {
        return false;
    }
    /* One scene has only its runs to resample, and one run is its own interval. */
    double least = isnan(loss.interval.low)
                       ? given_or(series_bootstrap(losses).interval.low, loss.mean)
                       : loss.interval.low;
    double before = 0;
    double now = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(loss_at(&column, i))) {
            before += pairs[i].before[metric] / (double)loss.count;
            now += pairs[i].now[metric] / (double)loss.count;
        }
    }
    if (least > allowed_loss(rule, metric, before)) {
        describe_change(metric, before, now, text, size);
        text_append(text, size, " on average, worse by at least %.3g%s%s", least,
                    metric_info[metric].unit != UNIT_NONE ? " " : "",
                    unit_symbol(metric_info[metric].unit));
    }
    return true;
}
