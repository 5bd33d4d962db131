#include "sweep/plan_times.h"

#include <gsl/gsl_statistics_double.h>

#include "sweep/reader.h"

bool plan_times_init(PlanTimes *times, const Sweep *sweep, Arena *arena, Error *error)
{
    *times = (PlanTimes){sweep, arena, ARENA_NEW(arena, StackTimes, sweep->stack_count)};
    return times->stacks != NULL || fail_memory(error);
}

bool plan_times_add(PlanTimes *times, const SweepRow *row, Error *error)
{
    StackTimes *stack = &times->stacks[row->run % times->sweep->stack_count];
    const Timing *timing = &row->timing;
    if (row->is_left_out || timing->plans == 0) {
        return true;
    }
    if (stack->plans == 0 || timing->longest_plan > stack->longest) {
        stack->longest = timing->longest_plan;
        stack->longest_run = row->run;
    }
    stack->plans += timing->plans;
    stack->total += timing->seconds[PHASE_PLANNER];
    if (isnan(timing->median_plan)) { /* release 0.1.0 stored none */
        return true;
    }
    stack->medians =
        arena_grow(times->arena, stack->medians, stack->runs, &stack->room, sizeof(double));
    if (stack->medians == NULL) {
        return fail_memory(error);
    }
    stack->medians[stack->runs++] = timing->median_plan;
    return true;
}

bool plan_times_load(PlanTimes *times, const Sweep *sweep, const char *folder, Arena *arena,
                     Error *error)
{
    SweepReader reader;
    SweepRow row;
    bool read = sweep_reader_open(&reader, sweep, folder, "", error) &&
                plan_times_init(times, sweep, arena, error);
    while (read && reader.rows < sweep_rows(sweep)) {
        read = sweep_reader_expect(&reader, &row, error) && plan_times_add(times, &row, error);
    }
    sweep_reader_close(&reader);
    return read;
}

double stack_median_time(StackTimes *stack)
{
    return stack->runs > 0 ? gsl_stats_median(stack->medians, 1, stack->runs) : NAN;
}
