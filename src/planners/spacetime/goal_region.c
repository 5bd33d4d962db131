#include "planners/spacetime/goal_region.h"

static const Interval unbounded = {-INFINITY, INFINITY};
static const double largest_inset_share = 0.35; /* of an interval, at each end */
static const double probe_step = 0.2;           /* m */

enum {
    PROBES = 60 /* to either side */
};

static Interval drawn_in(Interval interval, double margin)
{
    margin = lesser(margin, largest_inset_share * (interval.high - interval.low));
    return (Interval){interval.low + margin, interval.high - margin};
}

static bool covers(const Mission *mission, double s, double d)
{
    return goal_state_covers(mission->goal.aim, frame_to_world(&mission->frame, (Frenet){s, d}));
}

/* The stretch of the goal's areas across the road at s that is nearest to the route. */
static Interval span_at(const Mission *mission, double s)
{
    for (int i = 0; i <= 2 * PROBES; i++) {
        int step = i % 2 == 0 ? -i / 2 : (i + 1) / 2;
        Interval span = interval_around(step * probe_step, 0);
        if (!covers(mission, s, span.low)) {
            continue;
        }
        for (int k = 0; k < PROBES && covers(mission, s, span.low - probe_step); k++) {
            span.low -= probe_step;
        }
        for (int k = 0; k < PROBES && covers(mission, s, span.high + probe_step); k++) {
            span.high += probe_step;
        }
        return span;
    }
    return mission->goal.aim_d;
}

static void place_states(GoalRegion *region, const SpacetimeSettings *settings,
                         const Mission *mission)
{
    const Goal *goal = &mission->goal;
    const SpacetimeWeights *weights = &settings->weights;
    double inset = settings->goal_side_inset;
    region->time = goal->aim->time;
    region->last_close = region->time.high;
    for (size_t i = 0; i < goal->state_count; i++) {
        region->last_close = greater(region->last_close, goal->states[i].time.high);
    }
    region->speed = drawn_in(goal->aim->speed, inset / greater(weights->goal_speed_length, 1e-6));
    region->speed.low = goal->aim->speed.low > 0 ? region->speed.low : -INFINITY;
    region->heading =
        drawn_in(goal->aim->heading, inset / greater(weights->goal_heading_length, 1e-6));
    if (!goal_has_position(goal)) {
        return;
    }
    /* The nose has to stay on the map. */
    Interval s = goal->aim_s;
    s.high = clamp(road_extent(mission->road).high - 0.5 * mission->vehicle.length, s.low, s.high);
    region->s = drawn_in(s, settings->goal_inset);
    for (size_t i = 0; i < GOAL_REGION_SECTIONS; i++) {
        double share = (double)i / (GOAL_REGION_SECTIONS - 1);
        region->d[i] =
            drawn_in(span_at(mission, lerp(region->s.low, region->s.high, share)), inset);
    }
}

void goal_region_init(GoalRegion *region, const SpacetimeSettings *settings, const Mission *mission)
{
    const Goal *goal = &mission->goal;
    *region = (GoalRegion){{0, INFINITY}, unbounded, unbounded, unbounded, {{0, 0}}, INFINITY};
    Interval d = unbounded;
    if (goal->kind == GOAL_DISC) {
        Frenet center = frame_locate(&mission->frame, goal->position, NAN);
        double half_side = goal->radius * sqrt(0.5);
        region->s = interval_around(center.s, half_side);
        d = drawn_in(interval_around(center.d, half_side), settings->goal_side_inset);
    } else if (goal->kind == GOAL_STATION) {
        region->s.low = goal->s + settings->goal_inset;
    } else if (goal->kind != GOAL_STATES) {
        region->time.low = INFINITY;
    }
    for (size_t i = 0; i < GOAL_REGION_SECTIONS; i++) {
        region->d[i] = d;
    }
    if (goal->kind == GOAL_STATES) {
        place_states(region, settings, mission);
    }
}

static double excess_over(Interval interval, double value)
{
    return value - clamp(value, interval.low, interval.high);
}

GoalExcess goal_region_excess(const GoalRegion *region, const SpacetimeWeights *weights,
                              Frenet place, double speed, double heading)
{
    double length = region->s.high - region->s.low;
    double share =
        isfinite(length) && length > 0 ? clamp((place.s - region->s.low) / length, 0, 1) : 0;
    GoalExcess excess = {
        .s = excess_over(region->s, place.s),
        .d = excess_over(region->d[(int)(share * (GOAL_REGION_SECTIONS - 1) + 0.5)], place.d),
        .speed = weights->goal_speed_length * excess_over(region->speed, speed),
    };
    double middle = interval_middle(region->heading);
    if (isfinite(middle + heading)) {
        excess.heading = weights->goal_heading_length *
                         excess_over(region->heading, middle + wrap_angle(heading - middle));
    }
    return excess;
}
