#include "world/goal_placement.h"

/* The resolution of the search: its step in m, and its bounds in steps. */
static const double scan_step = 0.25;
enum {
    SCAN_ACROSS = 60,
    SCAN_ALONG = 240,
    SCAN_STEPS = 400,
    BISECTIONS = 12
};

static bool covers(const Frame *frame, const GoalState *state, Frenet place)
{
    return goal_state_covers(state, frame_to_world(frame, place));
}

static Frenet moved(Frenet place, Frenet direction, double amount)
{
    return (Frenet){place.s + amount * direction.s, place.d + amount * direction.d};
}

/* Moves `place` to the nearest point of the goal's areas, either way along a direction, if any. */
static bool seek(const Frame *frame, const GoalState *state, Frenet direction, int steps,
                 Frenet *place)
{
    for (int i = 0; i <= 2 * steps; i++) {
        int step = i % 2 == 0 ? -i / 2 : (i + 1) / 2;
        Frenet tried = moved(*place, direction, step * scan_step);
        if (covers(frame, state, tried)) {
            *place = tried;
            return true;
        }
    }
    return false;
}

/* How far the goal's areas extend from `place`, up to `limit`. It steps over seams between
 * lanelets. */
static double extent_from(const Frame *frame, const GoalState *state, Frenet place,
                          Frenet direction, double limit)
{
    double step = greater(2 * scan_step, limit / SCAN_STEPS);
    Interval edge = {0, step};
    while (edge.high < limit && (covers(frame, state, moved(place, direction, edge.high)) ||
                                 covers(frame, state, moved(place, direction, edge.high + step)))) {
        edge = (Interval){edge.high, edge.high + step};
    }
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = interval_middle(edge);
        *(covers(frame, state, moved(place, direction, middle)) ? &edge.low : &edge.high) = middle;
    }
    return edge.low;
}

void goal_place(Goal *goal, const Road *road, RouteGoal route_goal)
{
    const Frame *frame = &road->frame;
    const GoalState *aim = route_goal.state;
    goal->aim = aim;
    goal->aim_s = goal->aim_d = (Interval){-INFINITY, INFINITY};
    if (aim->area_count == 0) {
        return;
    }
    Frenet place = {route_goal.s, 0};
    if (!seek(frame, aim, (Frenet){1, 0}, SCAN_ALONG, &place) &&
        !seek(frame, aim, (Frenet){0, 1}, SCAN_ACROSS, &place)) {
        place = frame_locate(frame, goal_area_disc(aim->areas).center, route_goal.s);
    }
    double limit = road->mapped.high - road->mapped.low;
    goal->aim_s = (Interval){place.s - extent_from(frame, aim, place, (Frenet){-1, 0}, limit),
                             place.s + extent_from(frame, aim, place, (Frenet){1, 0}, limit)};
    Frenet middle = {interval_middle(goal->aim_s), place.d};
    limit = 2 * SCAN_ACROSS * scan_step;
    goal->aim_d = (Interval){place.d - extent_from(frame, aim, middle, (Frenet){0, -1}, limit),
                             place.d + extent_from(frame, aim, middle, (Frenet){0, 1}, limit)};
}
