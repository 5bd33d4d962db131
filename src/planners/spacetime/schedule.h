/* When the plan is optimised again, and when a search challenges it. Both are put off for as long
 * as nothing changes. */
#pragma once

#include "planners/spacetime/cost.h"
#include "prediction/monitor.h"

/* When and where something was last done. */
typedef struct {
    double time, s;
} ScheduleMark;

typedef struct {
    const SpacetimeProblem *problem;
    ForecastMonitor monitor;
    ScheduleMark planned, searched;
    size_t obstacle_count; /* in view when it last planned */
    double settled_cost;   /* a plan that costs more has changed since the last search */
    double stirred_time;   /* see schedule_is_idle */

    /* Of this call. */
    ScheduleMark now;
    bool forecasts_hold;
} ReplanSchedule;

/* False when out of memory. */
bool schedule_init(ReplanSchedule *schedule, const SpacetimeProblem *problem, Arena *arena);

/* Comes first in each call. */
void schedule_observe(ReplanSchedule *schedule, const Observation *seen);

/* Whether for some time no obstacle has moved, the goal's window has been far from opening or
 * closing, and the plan has stood its challenges. The passing of time then changes nothing, so work
 * also waits for the vehicle to cover some distance. */
bool schedule_is_idle(const ReplanSchedule *schedule);

/* Ends that state. */
void schedule_stir(ReplanSchedule *schedule);

/* Whether a plan that is being followed can be kept as it is. */
bool schedule_can_keep(const ReplanSchedule *schedule, const BicycleMotion *plan);

/* Whether a plan of this cost is little dearer than the one that beat the last search. */
bool schedule_is_settled(const ReplanSchedule *schedule, double cost);

bool schedule_search_is_due(const ReplanSchedule *schedule, double cost);

void schedule_note_plan(ReplanSchedule *schedule, const Observation *seen);

/* `cost` is that of the plan that was chosen; `has_won` says that it is the challenger. */
void schedule_note_search(ReplanSchedule *schedule, double cost, bool has_won);
