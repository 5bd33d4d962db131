#include "sim/plan_clock.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

bool plan_clock_start(PlanClock *clock, const Mission *mission, Arena *arena)
{
    size_t room = 2 + (size_t)ceil(mission->duration / mission->plan_period);
    *clock = (PlanClock){ARENA_NEW(arena, double, room), .room = room};
    return clock->seconds != NULL;
}

void plan_clock_finish(PlanClock *clock, bool is_program, Timing *timing)
{
    const size_t calls = clock->planned + clock->kept;
    if (calls == 0) {
        return;
    }
    const size_t first = is_program && clock->planned > 0 && calls > 1;
    const size_t count = clock->planned - first;
    double *planned = clock->seconds + first;
    double *kept = planned + count;
    memmove(kept, clock->seconds + clock->room - clock->kept, clock->kept * sizeof *kept);
    const double median = gsl_stats_median(planned, 1, count > 0 ? count : clock->kept);
    timing->plans += calls;
    timing->median_plan = greater(timing->median_plan, median);
    timing->longest_plan = greater(timing->longest_plan, gsl_stats_max(planned, 1, calls - first));
    timing->seconds[PHASE_PLANNER] += first > 0 ? median - clock->seconds[0] : 0;
}
