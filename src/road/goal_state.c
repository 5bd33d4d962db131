#include "road/goal_state.h"

/* The ends of an interval belong to it, whatever rounding has done. */
static const double rounding = 1e-6;

static bool within(Interval interval, double value)
{
    return value >= interval.low - rounding && value <= interval.high + rounding;
}

static bool area_covers(const GoalArea *area, Vec2 point)
{
    if (area->lanelet != NULL) {
        return lanelet_contains(area->lanelet, point);
    }
    if (area->polygon != NULL) {
        return polygon_contains(area->polygon, area->polygon_count, point);
    }
    return vec_distance(area->center, point) <= area->radius;
}

GoalDisc goal_area_disc(const GoalArea *area)
{
    if (area->lanelet != NULL) {
        double half = 0.5 * area->lanelet->length;
        double width = vec_distance(area->lanelet->left[0], area->lanelet->right[0]);
        return (GoalDisc){lanelet_pose_at(area->lanelet, half).position, half + width};
    }
    if (area->polygon == NULL) {
        return (GoalDisc){area->center, area->radius};
    }
    Interval x = {INFINITY, -INFINITY};
    Interval y = x;
    for (size_t i = 0; i < area->polygon_count; i++) {
        x = interval_with(x, area->polygon[i].x);
        y = interval_with(y, area->polygon[i].y);
    }
    Vec2 center = {interval_middle(x), interval_middle(y)};
    return (GoalDisc){center, vec_distance(center, (Vec2){x.low, y.low})};
}

double goal_area_gap(const GoalArea *area, Vec2 point)
{
    if (area_covers(area, point)) {
        return 0;
    }
    if (area->lanelet != NULL) {
        double s = lanelet_station_near(area->lanelet, point);
        return vec_distance(lanelet_pose_at(area->lanelet, s).position, point);
    }
    double gap =
        area->polygon != NULL ? INFINITY : vec_distance(area->center, point) - area->radius;
    for (size_t i = 0; area->polygon != NULL && i < area->polygon_count; i++) {
        Vec2 next = area->polygon[(i + 1) % area->polygon_count];
        gap = lesser(gap, vec_distance(segment_nearest(area->polygon[i], next, point), point));
    }
    return gap;
}

bool goal_state_covers(const GoalState *state, Vec2 point)
{
    for (size_t i = 0; i < state->area_count; i++) {
        if (area_covers(&state->areas[i], point)) {
            return true;
        }
    }
    return state->area_count == 0;
}

double goal_heading_miss(const GoalState *state, double heading)
{
    double half = 0.5 * (state->heading.high - state->heading.low);
    if (half >= PI) {
        return 0;
    }
    return greater(fabs(wrap_angle(heading - interval_middle(state->heading))) - half, 0);
}

static bool goal_state_allows_heading(const GoalState *state, double heading)
{
    return goal_heading_miss(state, heading) <= rounding;
}

bool goal_state_is_met(const GoalState *state, double time, Vec2 position, double heading,
                       double speed)
{
    return within(state->time, time) && within(state->speed, speed) &&
           goal_state_allows_heading(state, heading) && goal_state_covers(state, position);
}
