#include "planners/frenet/goal_box.h"

static const Interval anything = {-INFINITY, INFINITY};

/* Numerical bounds, in s: the time window stays in the future and finite. */
static const double earliest_time = 0.05, latest_time = 1000;
static const double time_tolerance = 0.02; /* s, of the bisection */

enum {
    BISECTIONS = 14
};

static Interval inset(const FrenetGoalSettings *settings, Interval interval, double margin)
{
    double by = lesser(margin, settings->goal_inset_share * (interval.high - interval.low));
    return (Interval){interval.low + by, interval.high - by};
}

static GoalBox box_of_states(const FrenetGoalSettings *settings, const Mission *mission)
{
    const Goal *goal = &mission->goal;
    const GoalState *aim = goal->aim;
    double time_margin = lesser(settings->goal_time_inset,
                                settings->goal_time_inset_share * (aim->time.high - aim->time.low));
    GoalBox box = {
        .is_set = true,
        .has_position = goal_has_position(goal),
        .time = {aim->time.low, aim->time.high - time_margin},
        .s = {inset(settings, goal->aim_s, settings->goal_entry_inset).low,
              inset(settings, goal->aim_s, settings->goal_exit_inset).high},
        .d = inset(settings, goal->aim_d, settings->goal_offset_inset),
        .speed = inset(settings, aim->speed, settings->goal_speed_inset),
        .heading = inset(settings, aim->heading, settings->goal_heading_inset),
    };
    if (aim->speed.low <= 0) {
        box.speed.low = 0;
    }
    double length = settings->goal_min_length;
    double last =
        road_extent(mission->road).high - 0.5 * mission->vehicle.length - settings->map_end_margin;
    box.s.high = lesser(box.s.high, greater(last, goal->aim_s.low + length / 2));
    box.s.low = lesser(box.s.low, greater(box.s.high - length, goal->aim_s.low + length / 4));
    box.s.low = lesser(box.s.low, box.s.high);
    return box;
}

GoalBox goal_box_of(const FrenetGoalSettings *settings, const Mission *mission)
{
    const Goal *goal = &mission->goal;
    if (goal->kind == GOAL_STATES) {
        return box_of_states(settings, mission);
    }
    GoalBox box = {false, false, {0, INFINITY}, anything, anything, anything, anything};
    if (goal->kind == GOAL_DISC) {
        Frenet place = mission_goal_place(mission);
        box.is_set = box.has_position = true;
        box.s = interval_around(place.s, settings->goal_disc_share * goal->radius);
        box.d = interval_around(place.d, settings->goal_disc_share * goal->radius);
    }
    return box;
}

GoalBox goal_box_from(const FrenetGoalSettings *settings, const GoalBox *box, double time, double s)
{
    GoalBox from = *box;
    from.s = (Interval){box->s.low - s, box->s.high - s};
    from.time.low = greater(box->time.low - time, earliest_time);
    from.time.high =
        clamp(box->time.high - time, from.time.low, greater(latest_time, from.time.low));
    from.is_set = box->is_set && time < box->time.high + settings->goal_time_inset &&
                  (from.s.high > -settings->goal_exit_inset || !box->has_position);
    return from;
}

double goal_box_speed(const FrenetGoalSettings *settings, const GoalBox *box, double cruise)
{
    double least_time = settings->goal_min_time_left;
    if (!box->is_set) {
        return cruise;
    }
    double slowest = box->s.low / greater(box->time.high, least_time);
    double fastest = box->time.low > least_time ? box->s.high / box->time.low : INFINITY;
    return greater(lesser(greater(cruise, slowest), fastest), 0);
}

static double outside(Interval interval, double x)
{
    return greater(greater(interval.low - x, x - interval.high), 0);
}

bool goal_box_contains(const GoalBox *box, double time, double s, double speed)
{
    return outside(box->time, time) == 0 && outside(box->s, s) == 0 &&
           outside(box->speed, speed) == 0;
}

/* When, within the window, the profile is nearest to station s. */
static double time_near(const GoalBox *box, const FrenetProfile *profile, double s)
{
    Interval time = box->time;
    if (profile_at(profile, time.low).s >= s) {
        return time.low;
    }
    for (int i = 0; i < BISECTIONS && time.high - time.low > time_tolerance; i++) {
        double middle = interval_middle(time);
        *(profile_at(profile, middle).s < s ? &time.low : &time.high) = middle;
    }
    return time.high;
}

static GoalMiss miss_at(const FrenetGoalSettings *settings, const GoalBox *box,
                        const FrenetProfile *profile, double time, double horizon)
{
    Longitudinal longitudinal = profile_at(profile, time);
    double later = greater(time - horizon, 0);
    double station =
        outside(box->s, longitudinal.s) - 0.5 * settings->goal_catch_up_accel * square(later);
    double speed = outside(box->speed, longitudinal.speed) - settings->goal_catch_up_accel * later;
    return (GoalMiss){time, greater(station, 0) + greater(speed, 0)};
}

GoalMiss goal_box_miss(const FrenetGoalSettings *settings, const GoalBox *box,
                       const FrenetProfile *profile, double horizon)
{
    if (!box->has_position) {
        return miss_at(settings, box, profile, box->time.low, horizon);
    }
    /* The middle of the box, and just inside each end. */
    static const double shares[] = {0.5, 0.95, 0.05};
    GoalMiss best = {0, INFINITY};
    for (size_t i = 0; i < COUNT_OF(shares) && best.miss > 0; i++) {
        double s = lerp(greater(box->s.low, 0), box->s.high, shares[i]);
        GoalMiss approach = miss_at(settings, box, profile, time_near(box, profile, s), horizon);
        best = approach.miss < best.miss ? approach : best;
    }
    return best;
}
