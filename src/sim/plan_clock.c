#include "sim/plan_clock.h"

#include <gsl/gsl_statistics_double.h>

bool plan_clock_start(PlanClock *clock, const Mission *mission, Arena *arena)
{
    size_t room = 2 + (size_t)ceil(mission->duration / mission->plan_period);
    *clock = (PlanClock){ARENA_NEW(arena, double, room), 0, room};
    return clock->seconds != NULL;
}

void plan_clock_finish(PlanClock *clock, bool is_program, Timing *timing)
{
    if (clock->count == 0) {
        return;
    }
    const size_t first = is_program && clock->count > 1;
    const size_t count = clock->count - first;
    double *counted = clock->seconds + first;
    const double median = gsl_stats_median(counted, 1, count);
    timing->plans += clock->count;
    timing->median_plan = greater(timing->median_plan, median);
    timing->longest_plan = greater(timing->longest_plan, gsl_stats_max(counted, 1, count));
    timing->seconds[PHASE_PLANNER] += first > 0 ? median - clock->seconds[0] : 0;
}
