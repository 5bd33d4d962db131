#include "planners/spacetime/schedule.h"

static const double time_margin = 1e-6; /* s */
static const double least_reach = 2.5;  /* s that a kept plan still covers; see PLAN_KEPT */

/* A plan has changed once its cost has risen by this share, and this much more. */
static const double change_share = 0.2, change_cost = 1;

static const double idle_time = 5; /* s */

/* What an idle vehicle covers between two plans and between two searches, in its own lengths. */
static const double idle_plan_lengths = 0.25, idle_search_lengths = 1;

bool schedule_init(ReplanSchedule *schedule, const SpacetimeProblem *problem, Arena *arena)
{
    *schedule = (ReplanSchedule){.problem = problem};
    return forecast_monitor_init(&schedule->monitor, &problem->settings->prediction,
                                 problem->mission, arena);
}

static bool is_timeless(const ReplanSchedule *schedule, const Observation *seen)
{
    Interval window = schedule->problem->goal.time;
    Interval soon = {seen->time, seen->time + 2 * schedule->problem->settings->max_horizon};
    bool is_still = true;
    for (size_t i = 0; is_still && i < seen->obstacle_count; i++) {
        is_still = seen->obstacles[i].forecast->path == FORECAST_STILL;
    }
    return is_still && (window.low < soon.low || window.low > soon.high) && window.high > soon.high;
}

void schedule_observe(ReplanSchedule *schedule, const Observation *seen)
{
    schedule->now = (ScheduleMark){seen->time, seen->place.s};
    schedule->forecasts_hold = seen->obstacle_count == schedule->obstacle_count &&
                               forecast_monitor_holds(&schedule->monitor, seen);
    if (!is_timeless(schedule, seen)) {
        schedule_stir(schedule);
    }
}

bool schedule_is_idle(const ReplanSchedule *schedule)
{
    return schedule->now.time - schedule->stirred_time > idle_time;
}

void schedule_stir(ReplanSchedule *schedule)
{
    schedule->stirred_time = schedule->now.time;
}

static bool is_due(const ReplanSchedule *schedule, ScheduleMark last, double period, double lengths)
{
    const SpacetimeProblem *problem = schedule->problem;
    if (schedule_is_idle(schedule) &&
        fabs(schedule->now.s - last.s) < lengths * problem->mission->vehicle.length) {
        period = greater(period, problem->settings->max_horizon);
    }
    return schedule->now.time - last.time > period - time_margin;
}

bool schedule_is_settled(const ReplanSchedule *schedule, double cost)
{
    return cost < schedule->settled_cost;
}

bool schedule_search_is_due(const ReplanSchedule *schedule, double cost)
{
    const SpacetimeSettings *settings = schedule->problem->settings;
    double longest = schedule_is_settled(schedule, cost) ? settings->max_search_period : 0;
    return is_due(schedule, schedule->searched, greater(settings->search_period, longest),
                  idle_search_lengths);
}

/* By how much the vehicle is expected to run ahead of its plan, beyond what is tolerated. */
static double excess_lead(const SpacetimeProblem *problem)
{
    double gained = greater(problem->lead_rate * problem->settings->lead_time, 0);
    return problem->lead + gained - problem->settings->lead_tolerance;
}

bool schedule_can_keep(const ReplanSchedule *schedule, const BicycleMotion *plan)
{
    return schedule->forecasts_hold && excess_lead(schedule->problem) <= 0 &&
           plan->times[plan->count - 1] > schedule->now.time + least_reach &&
           !is_due(schedule, schedule->planned, schedule->problem->settings->replan_period,
                   idle_plan_lengths) &&
           !schedule_search_is_due(schedule, plan->cost);
}

void schedule_note_plan(ReplanSchedule *schedule, const Observation *seen)
{
    schedule->planned = schedule->now;
    schedule->obstacle_count = seen->obstacle_count;
    forecast_monitor_keep(&schedule->monitor, seen);
}

void schedule_note_search(ReplanSchedule *schedule, double cost, bool has_won)
{
    schedule->searched = schedule->now;
    schedule->settled_cost = (has_won ? 0 : (1 + change_share) * cost) + change_cost;
    if (has_won) {
        schedule_stir(schedule);
    }
}
