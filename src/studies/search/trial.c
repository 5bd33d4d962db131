#include "studies/search/trial.h"

#include <stdio.h>

SearchPoint search_point(size_t scene, size_t stack, const char *stage)
{
    SearchPoint point = {.scene = scene, .stack = stack, .stage = stage};
    for (size_t i = 0; i < MAX_VARIED_KEYS; i++) {
        point.values[i] = NAN;
    }
    return point;
}

double axis_value_at(const Axis *axis, double share)
{
    const double steps = (double)axis->count;
    return steps > 0 ? axis->low + clamp(floor(share * steps), 0, steps - 1) * axis->step
                     : lerp(axis->low, axis->high, share);
}

const char *axis_value_text(const Axis *axis, double value, AxisValue *buffer)
{
    if (isnan(value)) {
        return NULL;
    }
    if (!axis->sampled) {
        return axis_grid_value(axis, (uint64_t)value, buffer);
    }
    bool is_zero = fabs(value) < 1e-9 * fabs(axis->step); /* but for the rounding of its steps */
    snprintf(buffer->text, sizeof buffer->text, "%.12g%s", is_zero ? 0 : value, axis->unit);
    return buffer->text;
}

Cell axis_value_cell(const Axis *axis, double value, AxisCellText *buffer)
{
    const char *text = axis_value_text(axis, value, &buffer->value);
    return text != NULL ? axis_cell(text, &buffer->digits) : cell_number(NAN);
}

void sweep_point_of(const Sweep *sweep, const SearchPoint *chosen, SweepPoint *point)
{
    point->scene = chosen->scene;
    point->stack = chosen->stack;
    point->seed =
        sweep->first_seed + chosen->repeat + sweep->scenes.items[chosen->scene].seed_offset;
    point->last_sets = chosen->sets;
    point->last_set_count = chosen->set_count;
    for (size_t i = 0; i < sweep->axis_count; i++) {
        point->values[i] = axis_value_text(&sweep->axes[i], chosen->values[i], &point->buffers[i]);
    }
}

bool search_point_prepare(const Sweep *sweep, const SearchPoint *chosen, Arena *arena, Setup *setup,
                          Error *error)
{
    SweepPoint *point = ARENA_NEW(arena, SweepPoint, 1);
    Job job = {0};
    if (point == NULL) {
        return fail_memory(error);
    }
    sweep_point_of(sweep, chosen, point);
    return scene_load(&sweep->scenes.items[point->scene], arena, &job, error) == SCENE_LOADED &&
           sweep_job(sweep, point, &job, arena, error) && job_prepare(&job, arena, setup, error);
}

bool trial_was_run(const Trial *trial)
{
    return !isnan(trial->result.metrics[METRIC_PLAN_FAILURES]);
}

bool trial_starts_failed(const Trial *trial)
{
    const RunResult *result = &trial->result;
    return (result->outcome == OUTCOME_COLLISION || result->outcome == OUTCOME_OFF_ROAD) &&
           result->metrics[METRIC_DURATION] <= 0;
}

bool requirement_is_verdict(const Requirement *requirement)
{
    const Metric metric = requirement->metric;
    return metric == METRIC_COUNT || metric == METRIC_SUCCESS || metric == METRIC_AT_FAULT ||
           metric == METRIC_COMMONROAD_VALID || metric == METRIC_COMMONROAD_FAULT;
}

static double metric_margin(const Requirement *requirement, double value)
{
    const double above = value - requirement->value;
    switch (requirement->comparison) {
    case COMPARE_AT_MOST:
    case COMPARE_BELOW:
        return -above;
    case COMPARE_AT_LEAST:
    case COMPARE_ABOVE:
        return above;
    case COMPARE_EQUAL:
        return 0 - fabs(above);
    case COMPARE_UNEQUAL:
        return fabs(above);
    }
    return NAN;
}

double trial_margin(const Trial *trial, const Requirement *requirement)
{
    const RunResult *result = &trial->result;
    if (!trial_was_run(trial)) {
        return NAN;
    }
    double margin = !requirement_is_verdict(requirement)
                        ? metric_margin(requirement, result_metric(result, requirement->metric))
                    : requirement_holds(requirement, result)
                        ? fmin(result->metrics[METRIC_MIN_CLEARANCE], trial->gaps.edge)
                        : 0;
    return isfinite(margin) ? margin : NAN;
}

static void round_as_written(double *value)
{
    *value = isfinite(*value) ? number_as_written(*value) : NAN;
}

void trial_conclude(Trial *trial, const Requirement *requirements, size_t count)
{
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        round_as_written(&trial->result.metrics[metric]);
    }
    round_as_written(&trial->gaps.edge);
    round_as_written(&trial->gaps.mean_clearance);
    round_as_written(&trial->gaps.time_left);
    trial->holds = true;
    trial->margin = NAN;
    for (size_t i = 0; i < count; i++) {
        trial->holds = trial->holds && requirement_holds(&requirements[i], &trial->result);
        trial->margin = fmin(trial->margin, trial_margin(trial, &requirements[i]));
    }
}
