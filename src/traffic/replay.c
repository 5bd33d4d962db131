#include "traffic/replay.h"

static const double rounding = 1e-6; /* s */

/* The last sample that is not after `time`, or the first. */
static const Waypoint *sample_at(const Obstacle *obstacle, double time)
{
    size_t low = 0;
    for (size_t high = obstacle->recording_count - 1; low < high;) {
        size_t middle = (low + high + 1) / 2;
        if (obstacle->recording[middle].t <= time + rounding) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return &obstacle->recording[low];
}

/* A speed that was not recorded is worked out from the sample before. */
static double speed_at(const Obstacle *obstacle, const Waypoint *sample)
{
    if (!isnan(sample->speed) || sample == obstacle->recording) {
        return given_or(sample->speed, 0);
    }
    Vec2 way = {sample->x - sample[-1].x, sample->y - sample[-1].y};
    return vec_dot(way, vec_from_angle(sample->heading)) / (sample->t - sample[-1].t);
}

void replay_at(const Obstacle *obstacle, double time, ObstacleState *state)
{
    const Waypoint *first = obstacle->recording;
    const Waypoint *last = first + obstacle->recording_count - 1;
    bool absent = time < first->t - rounding || time > last->t + rounding;
    state->appeared = state->absent && !absent;
    state->absent = absent;
    if (absent) {
        return;
    }
    const Waypoint *from = sample_at(obstacle, time);
    const Waypoint *to = from < last && time > from->t + rounding ? from + 1 : from;
    double share = to > from ? (time - from->t) / (to->t - from->t) : 0;
    double heading = from->heading + share * wrap_angle(to->heading - from->heading);
    state->heading += wrap_angle(heading - state->heading);
    state->pose.facing = vec_from_angle(heading);
    state->pose.position = vec_add(vec_lerp((Vec2){from->x, from->y}, (Vec2){to->x, to->y}, share),
                                   vec_from_frame(obstacle->center, state->pose.facing));
    double speed = speed_at(obstacle, from);
    state->speed = lerp(speed, given_or(to->speed, speed), share);
    state->velocity = vec_scale(state->pose.facing, state->speed);

    const Waypoint *past = sample_at(obstacle, from->t - obstacle->rate_window);
    past += past < from && past == first && isnan(first->speed);
    double rate = past < from ? 1 / (from->t - past->t) : 0;
    state->accel = rate * (speed - speed_at(obstacle, past));
    state->yaw_rate = rate * wrap_angle(from->heading - past->heading);
}
