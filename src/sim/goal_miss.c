#include "sim/goal_miss.h"

#include "base/text.h"

/* To rank near misses, a metre counts as much as 1 m/s, and as this angle in rad. */
static const double heading_per_metre = 0.1;

static double bound_gap(const Vec2 *points, size_t count, Vec2 point)
{
    double least = INFINITY;
    for (size_t i = 0; i + 1 < count; i++) {
        Vec2 apart = vec_sub(segment_nearest(points[i], points[i + 1], point), point);
        least = lesser(least, vec_dot(apart, apart));
    }
    return sqrt(least);
}

/* For a point outside the lanelet. */
static double outline_gap(const Lanelet *lanelet, Vec2 point)
{
    size_t last = lanelet->count - 1;
    return lesser(lesser(bound_gap(lanelet->left, lanelet->count, point),
                         bound_gap(lanelet->right, lanelet->count, point)),
                  lesser(bound_gap((Vec2[]){lanelet->left[0], lanelet->right[0]}, 2, point),
                         bound_gap((Vec2[]){lanelet->left[last], lanelet->right[last]}, 2, point)));
}

static double distance_outside(const GoalState *state, Vec2 point)
{
    double least = goal_state_covers(state, point) ? 0 : INFINITY;
    for (size_t i = 0; least > 0 && i < state->area_count; i++) {
        const GoalArea *area = &state->areas[i];
        least = lesser(least, area->lanelet != NULL ? outline_gap(area->lanelet, point)
                                                    : goal_area_gap(area, point));
    }
    return least;
}

static double size_of_miss(double distance, double speed, double heading)
{
    return distance + fabs(speed) + heading / heading_per_metre;
}

void goal_miss_add(NearestMiss *miss, const Goal *goal, double time, Vec2 position, double heading,
                   double speed)
{
    const double rounding = 1e-6;
    for (const GoalState *state = goal->states; state < goal->states + goal->state_count; state++) {
        if (time < state->time.low - rounding) {
            if (goal_state_is_met(state, state->time.low, position, heading, speed)) {
                miss->early_state = state;
                miss->early_time = time;
            }
        } else if (time <= state->time.high + rounding) {
            double distance = distance_outside(state, position);
            double too_fast = speed - clamp(speed, state->speed.low, state->speed.high);
            double askew = goal_heading_miss(state, heading);
            if (miss->state == NULL ||
                size_of_miss(distance, too_fast, askew) <
                    size_of_miss(miss->distance, miss->speed, miss->heading)) {
                *miss = (NearestMiss){
                    state, time, distance, askew, too_fast, miss->early_state, miss->early_time};
            }
        }
    }
}

void goal_miss_explain(const NearestMiss *miss, const Goal *goal, double end_time, char *text,
                       size_t size)
{
    if (miss->state == NULL) {
        double opens = INFINITY;
        for (size_t i = 0; i < goal->state_count; i++) {
            opens = lesser(opens, goal->states[i].time.low);
        }
        text_append(text, size,
                    opens > end_time
                        ? "missed the goal's time: it ended %.3g s before the window opens"
                        : "missed the goal's time: no time step is in the window that opened %.3g "
                          "s before the end",
                    fabs(opens - end_time));
        return;
    }
    const char *joint = " ";
    text_append(text, size, "missed the goal's");
    if (miss->distance > 0) {
        text_append(text, size, " position by %.3g m", miss->distance);
        joint = " and ";
    }
    if (miss->speed != 0) {
        text_append(text, size, "%sspeed by %.3g m/s (too %s)", joint, fabs(miss->speed),
                    miss->speed > 0 ? "fast" : "slow");
        joint = " and ";
    }
    if (miss->heading > 0) {
        text_append(text, size, "%sheading by %.3g rad", joint, miss->heading);
    }
    text_append(text, size, " at %g s, its nearest", miss->time);
    if (miss->early_state != NULL) {
        text_append(text, size, "; it was there %.3g s too early",
                    miss->early_state->time.low - miss->early_time);
    }
}
