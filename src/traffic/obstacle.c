#include "traffic/obstacle.h"

#include "geometry/turning_motion.h"

static const char *const behavior_names[] = {"scripted", "lane", "idm", "storyboard", NULL};

const Param obstacle_params[] = {
    PARAM_REAL(Obstacle, x, UNIT_M, NAN, -1e7, 1e7, CHOSEN, "centre of the footprint"),
    PARAM_REAL(Obstacle, y, UNIT_M, NAN, -1e7, 1e7, CHOSEN, "centre of the footprint"),
    PARAM_REAL(Obstacle, heading, UNIT_RAD, NAN, -1e3, 1e3, CHOSEN,
               "unset: along the road, or 0 for a polygon or on open ground"),
    PARAM_GROUP(Obstacle, place, road_place_params),
    PARAM_REAL(Obstacle, speed, UNIT_MPS, 0, -150, 150, CHOSEN, "along the heading"),
    PARAM_REAL(Obstacle, accel, UNIT_MPS2, 0, -50, 50, CHOSEN,
               "holds until target_speed or a standstill is reached"),
    PARAM_REAL(Obstacle, yaw_rate, UNIT_RADPS, 0, -20, 20, CHOSEN, "rate of turn"),
    PARAM_REAL(Obstacle, target_speed, UNIT_MPS, NAN, 0, 150, CHOSEN,
               "the speed it is after; unset for idm: its speed at the start"),
    PARAM_REAL(Obstacle, length, UNIT_M, NAN, 1e-3, 1e5, CHOSEN, "of a box; unset: 4.5 m"),
    PARAM_REAL(Obstacle, width, UNIT_M, NAN, 1e-3, 1e5, CHOSEN, "of a box; unset: 1.8 m"),
    PARAM_REAL(Obstacle, radius, UNIT_M, NAN, 1e-3, 1e5, CHOSEN, "makes it a circle"),
    PARAM_CHOICE(Obstacle, behavior, behavior_names, BEHAVIOR_SCRIPTED, CHOSEN, "how it moves"),
    PARAM_REAL(
        Obstacle, rate_window, UNIT_S, NAN, 0, 10, CHOSEN | ADVANCED,
        "a recording's acceleration and yaw rate look back at least this far; unset: 0.29 s"),
    PARAM_END,
};

const Param waypoint_params[] = {
    PARAM_REAL(Waypoint, t, UNIT_S, NAN, 0, 1e6, CHOSEN, "when it is there"),
    PARAM_REAL(Waypoint, x, UNIT_M, NAN, -1e7, 1e7, CHOSEN, "centre of the footprint"),
    PARAM_REAL(Waypoint, y, UNIT_M, NAN, -1e7, 1e7, CHOSEN, "centre of the footprint"),
    PARAM_REAL(Waypoint, heading, UNIT_RAD, NAN, -1e3, 1e3, CHOSEN, "unset: along the way"),
    PARAM_REAL(Waypoint, speed, UNIT_MPS, NAN, -150, 150, CHOSEN,
               "the speed that planners see; at the last waypoint, the speed it goes on with"),
    PARAM_END,
};

const Param event_params[] = {
    PARAM_REAL(Event, t, UNIT_S, NAN, 0, 1e6, CHOSEN, "fires from this time on"),
    PARAM_REAL(Event, gap, UNIT_M, NAN, 0, 1e4, CHOSEN,
               "fires within this gap to the ego, ahead or behind, between bumpers"),
    PARAM_REAL(Event, lead, UNIT_M, NAN, -1e4, 1e4, CHOSEN,
               "fires with its rear at least this far past the ego"),
    PARAM_REAL(Event, lane, UNIT_NONE, NAN, 0, 31, CHOSEN, "to move to, from 0 at the right edge"),
    PARAM_REAL(Event, offset, UNIT_M, NAN, -1e3, 1e3, CHOSEN,
               "to move to: towards the left edge from the centre of lane, or from its own line"),
    PARAM_REAL(Event, duration, UNIT_S, NAN, 0.1, 600, CHOSEN, "of that move; unset: 3 s"),
    PARAM_REAL(Event, accel, UNIT_MPS2, NAN, -50, 50, CHOSEN, "holds until target_speed"),
    PARAM_REAL(Event, target_speed, UNIT_MPS, NAN, 0, 150, CHOSEN, "unset: a standstill"),
    PARAM_REAL(Event, length_ratio, UNIT_NONE, NAN, 1, 20, CHOSEN | ADVANCED,
               "a move across is at least this many times as long as it is wide; unset: 3"),
    PARAM_REAL(Event, lateral_speed, UNIT_MPS, NAN, 1e-3, 20, CHOSEN,
               "in place of duration: it slides across at this speed, without turning"),
    PARAM_REAL(Event, lateral_accel, UNIT_MPS2, NAN, 1e-3, 50, CHOSEN,
               "with which lateral_speed builds up; unset: at once"),
    PARAM_END,
};

/* When the acceleration ends: at the target speed, or at rest, so that braking never reverses. */
static double ramp_end(Ramp ramp)
{
    if (ramp.accel == 0) {
        return 0;
    }
    double to_target = (ramp.target_speed - ramp.speed) / ramp.accel;
    bool braking = (ramp.speed < 0) != (ramp.accel < 0);
    double to_rest = braking ? -ramp.speed / ramp.accel : INFINITY;
    return to_target >= 0 ? lesser(to_target, to_rest) : to_rest;
}

RampState ramp_progress(Ramp ramp, double time)
{
    double end = ramp_end(ramp);
    double span = lesser(time, end);
    double speed = ramp.speed + ramp.accel * span;
    speed = fabs(speed) < 1e-12 ? 0 : speed;
    return (RampState){0.5 * (ramp.speed + speed) * span + speed * (time - span), speed,
                       time < end ? ramp.accel : 0};
}

static void follow_rates(const Obstacle *obstacle, double time, ObstacleState *state)
{
    RampState progress = ramp_progress(obstacle_ramp(obstacle), time);
    Vec2 moved = {progress.distance, 0};
    if (obstacle->yaw_rate != 0) {
        double rate = obstacle->yaw_rate;
        double ramp = lesser(time, ramp_end(obstacle_ramp(obstacle)));
        bool halted = progress.speed == 0 && ramp > 0;
        Vec2 rest = turning_displacement(progress.speed, 0, rate, time - ramp);
        moved = vec_add(turning_displacement(obstacle->speed, obstacle->accel, rate, ramp),
                        vec_from_frame(rest, vec_from_angle(rate * ramp)));
        state->heading = obstacle->heading + rate * (halted ? ramp : time);
        state->pose.facing = vec_from_angle(state->heading);
        state->yaw_rate = halted ? 0 : rate;
    }
    state->pose.position =
        vec_add(obstacle->start.position, vec_from_frame(moved, obstacle->start.facing));
    state->speed = progress.speed;
    state->accel = progress.accel;
    state->velocity = vec_scale(state->pose.facing, progress.speed);
}

size_t obstacle_set_legs(Obstacle *obstacle, Move *legs)
{
    const Waypoint *points = obstacle->waypoints;
    Vec2 from = obstacle->start.position;
    for (size_t i = 0; i < obstacle->waypoint_count; i++) {
        Vec2 to = {points[i].x, points[i].y};
        Vec2 way = vec_sub(to, from);
        bool has_begun = i > 0 && points[i - 1].t > 0;
        legs[i] = (Move){
            .position = to,
            .length = vec_length(way),
            .direction = vec_length(way) > 1e-9 ? vec_angle(way) : (double)NAN,
            .may_reverse =
                has_begun && obstacle->shape.kind != SHAPE_CIRCLE && !(points[i].speed > 0),
            .heading = points[i].heading,
        };
        from = to;
    }
    /* Turning does not move a circle's outline. */
    double length = obstacle->shape.kind == SHAPE_CIRCLE
                        ? 0
                        : greater(obstacle->shape.length, obstacle->shape.width);
    course_headings(legs, obstacle->waypoint_count, obstacle->start.position, obstacle->heading,
                    length);
    obstacle->legs = legs;
    size_t wobbles = 0;
    for (size_t i = 0; i < obstacle->waypoint_count; i++) {
        wobbles += legs[i].is_wobble;
    }
    return wobbles;
}

/* The waypoints around `time`; past the last, the final two. The start counts as one. Returns
 * the index of `to`. */
static size_t leg_at(const Obstacle *obstacle, double time, Waypoint *from, Waypoint *to)
{
    const Waypoint *points = obstacle->waypoints;
    size_t next = points[0].t > 0 || obstacle->waypoint_count == 1 ? 0 : 1;
    for (size_t last = obstacle->waypoint_count - 1; next < last;) {
        size_t middle = (next + last) / 2;
        if (points[middle].t <= time) {
            next = middle + 1;
        } else {
            last = middle;
        }
    }
    Vec2 start = obstacle->start.position;
    *from = next > 0 ? points[next - 1] : (Waypoint){0, start.x, start.y, obstacle->heading, NAN};
    *to = points[next];
    return next;
}

static void follow_waypoints(const Obstacle *obstacle, double time, ObstacleState *state)
{
    Waypoint from;
    Waypoint to;
    size_t leg = leg_at(obstacle, time, &from, &to);
    double span = greater(to.t - from.t, 1e-9);
    double share = clamp((time - from.t) / span, 0, 1);
    bool past = time >= to.t;
    Vec2 velocity = vec_scale((Vec2){to.x - from.x, to.y - from.y}, 1 / span);

    double heading = vec_length(velocity) > 1e-9 ? vec_angle(velocity) : state->heading;
    heading = obstacle->legs != NULL ? obstacle->legs[leg].heading : heading;
    state->yaw_rate = 0;
    if (!isnan(to.heading)) {
        double turn = isnan(from.heading) ? 0 : wrap_angle(to.heading - from.heading);
        heading = to.heading - (1 - share) * turn;
        state->yaw_rate = past ? 0 : turn / span;
    }
    state->heading += wrap_angle(heading - state->heading);
    state->pose.facing = vec_from_angle(state->heading);

    state->accel = 0;
    if (!isnan(to.speed) && (past || !isnan(from.speed))) {
        double gain = past ? 0 : to.speed - from.speed;
        velocity = vec_scale(state->pose.facing, to.speed - (1 - share) * gain);
        state->accel = gain / span;
    }
    Vec2 reached = vec_lerp((Vec2){from.x, from.y}, (Vec2){to.x, to.y}, share);
    state->pose.position = vec_step(reached, velocity, greater(time - to.t, 0));
    state->velocity = velocity;
    state->speed = copysign(vec_length(velocity), vec_dot(velocity, state->pose.facing) + 1e-9);
}

void obstacle_follow_script(const Obstacle *obstacle, double time, ObstacleState *state)
{
    if (obstacle->waypoint_count > 0) {
        follow_waypoints(obstacle, time, state);
    } else {
        follow_rates(obstacle, time, state);
    }
}
