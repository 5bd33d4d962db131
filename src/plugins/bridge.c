#include "plugins/bridge.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "geometry/parabola.h"
#include "io/encoding.h"
#include "plugins/fields.h"
#include "plugins/futures.h"
#include "world/sensor.h"

/* Past these, a plan is in other units or another frame. */
static const double fastest_plan = 1000;  /* m/s */
static const double furthest_start = 500; /* m */

static const double standstill_speed = 1e-3;     /* m/s; below it a velocity gives no direction */
static const double least_curvature_speed = 0.5; /* m/s; keeps curvature finite at a stop */

const Param bridge_params[] = {
    PARAM_REAL(BridgeSettings, send_forecast, UNIT_S, 0, 0, 30, CHOSEN,
               "how far ahead each obstacle's forecasts reach; 0 for none"),
    PARAM_REAL(BridgeSettings, send_forecast_step, UNIT_S, 0.5, 0.1, 30, CHOSEN,
               "time between the states of a forecast"),
    PARAM_END,
};

const char *bridge_conflict(const void *given)
{
    const BridgeSettings *settings = given;
    return settings->send_forecast > 0 ? public_forecasts_conflict(&settings->open) : NULL;
}

bool bridge_init(Bridge *bridge, const BridgeSettings *settings, MissionDetail detail,
                 const Mission *mission, Arena *arena)
{
    bridge->own = mission;
    bridge->rounds = detail.rounds;
    bridge->bodies = ARENA_NEW(arena, VeerBody, 1 + mission->max_obstacles);
    bridge->obstacles = ARENA_NEW(arena, const VeerBody *, mission->max_obstacles);
    bridge->futures = mission->foresight ? ARENA_NEW(arena, VeerFutureState,
                                                     mission->max_obstacles * FUTURE_SAMPLES)
                                         : NULL;
    if (settings->send_forecast > 0) {
        bridge->forecasts = public_forecasts_create(
            mission, &settings->open, settings->send_forecast, settings->send_forecast_step, arena);
    }
    return bridge->bodies != NULL && bridge->obstacles != NULL &&
           (!mission->foresight || bridge->futures != NULL) &&
           (!(settings->send_forecast > 0) || bridge->forecasts != NULL) &&
           public_mission(mission, &settings->open, detail, arena, &bridge->mission);
}

static VeerBody body_of(const ObservedObstacle *seen)
{
    _Static_assert(sizeof(VeerXY) == sizeof(Vec2), "a polygon is handed over as it is");
    return (VeerBody){
        .x = seen->pose.position.x,
        .y = seen->pose.position.y,
        .heading = vec_angle(seen->pose.facing),
        .speed = seen->speed,
        .accel = seen->accel,
        .yaw_rate = seen->yaw_rate,
        .s = seen->place.s,
        .d = seen->place.d,
        .s_rate = seen->rate.s,
        .d_rate = seen->rate.d,
        .length = seen->shape->length,
        .width = seen->shape->width,
        .radius = seen->shape->kind == SHAPE_CIRCLE ? seen->shape->radius : NAN,
        .id = seen->index,
        .polygon = (const VeerXY *)seen->shape->vertices,
        .polygon_count = seen->shape->vertex_count,
        .age = seen->age,
        .steer = NAN,
        .slip_angle = NAN,
    };
}

/* Gives each obstacle its future, and lists after them those that have yet to appear. */
static void foresee(Bridge *bridge, const Observation *seen)
{
    const Foresight *foresight = seen->foresight;
    const Traffic *traffic = foresight->traffic;
    const Frame *frame = &bridge->own->frame;
    size_t count = seen->obstacle_count;
    for (size_t i = 0; i < traffic->count; i++) {
        if (foresight_expects(foresight, i, seen->ego.pose.position, bridge->own->sensor_range)) {
            ObservedObstacle first = {.index = i, .shape = &traffic->obstacles[i].shape};
            ObstacleState state = script_state(foresight->scripts[i], traffic->time, 0);
            observed_obstacle_set(&first, frame, &state, NAN);
            bridge->bodies[1 + count] = body_of(&first);
            bridge->obstacles[count] = &bridge->bodies[1 + count];
            count++;
        }
    }
    VeerFutureState *next = bridge->futures;
    for (VeerBody *body = bridge->bodies + 1; body <= bridge->bodies + count; body++) {
        body->future_count = future_sample(foresight, body->id, frame, body->s, next);
        body->future = body->future_count > 0 ? next : NULL;
        for (size_t i = 0; bridge->rounds && i < body->future_count; i++) {
            fields_round(future_fields, &next[i]);
        }
        next += body->future_count;
    }
    bridge->seen.expected = bridge->obstacles + seen->obstacle_count;
    bridge->seen.expected_count = count - seen->obstacle_count;
}

VeerBody bridge_ego(const Mission *mission, const VehicleState *ego, Frenet place)
{
    const Shape footprint = shape_box(mission->vehicle.length, mission->vehicle.width);
    const FramePoint at = frame_at(&mission->frame, place.s);
    const Vec2 along = vec_to_frame(state_world_velocity(ego), at.tangent);
    VeerBody body = body_of(&(ObservedObstacle){
        .index = mission->max_obstacles,
        .shape = &footprint,
        .pose = ego->pose,
        .speed = state_speed(ego),
        .accel = ego->accel,
        .yaw_rate = ego->yaw_rate,
        .place = place,
        .rate = {along.x / frame_scale(&at, place.d), along.y},
    });
    body.steer = mission->vehicle.kind == VEHICLE_CAR ? ego->steer : NAN;
    body.slip_angle = state_slip_angle(ego);
    return body;
}

static void round_observation(Bridge *bridge)
{
    VeerObservation *seen = &bridge->seen;
    seen->time = number_as_written(seen->time);
    fields_round(ego_fields, &bridge->bodies[0]);
    for (size_t i = 0; i <= seen->obstacle_count + seen->expected_count; i++) {
        fields_round(body_fields, &bridge->bodies[i]);
        bridge->bodies[i].age = number_as_written(bridge->bodies[i].age);
    }
}

void bridge_observe(Bridge *bridge, const Observation *seen)
{
    bridge->bodies[0] = bridge_ego(bridge->own, &seen->ego, seen->place);
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        bridge->bodies[1 + i] = body_of(&seen->obstacles[i]);
        bridge->obstacles[i] = &bridge->bodies[1 + i];
    }
    bridge->seen = (VeerObservation){seen->time,           bridge->bodies, bridge->obstacles,
                                     seen->obstacle_count, NULL,           0};
    if (seen->foresight != NULL) {
        foresee(bridge, seen);
    }
    if (bridge->forecasts != NULL) {
        public_forecasts_update(bridge->forecasts, seen, bridge->bodies + 1);
    }
    if (bridge->rounds) {
        round_observation(bridge);
    }
    bridge->plan = (VeerPlan){.points = bridge->points, .capacity = TRAJECTORY_CAPACITY};
}

const char *bridge_safe_text(char *text, size_t size)
{
    text[size - 1] = '\0';
    text_drop_partial_character(text);
    return is_utf8(text, strlen(text)) ? text : "(not UTF-8)";
}

/* A mode has to outlive the call that named it. */
static const char *intern_mode(Bridge *bridge)
{
    const char *mode = bridge_safe_text(bridge->plan.mode, sizeof bridge->plan.mode);
    size_t i = 0;
    while (i < bridge->mode_count && strcmp(bridge->modes[i], mode) != 0) {
        i++;
    }
    if (i == bridge->mode_count && i < BRIDGE_MAX_MODES) {
        text_append(bridge->modes[bridge->mode_count++], sizeof bridge->modes[0], "%s", mode);
    }
    return i < BRIDGE_MAX_MODES ? bridge->modes[i] : "(other)";
}

static PlanStatus write_points(const TimedPoint *points, size_t count, const Observation *seen,
                               Plan *plan)
{
    Vec2 tangent = seen->ego.pose.facing;
    for (size_t i = 0; i < count; i++) {
        Derivatives motion =
            parabola_derivatives(&points[parabola_start(i, count)], count, points[i].time);
        Vec2 chord = vec_sub(points[i + (i + 1 < count)].position, points[i - (i > 0)].position);
        double speed = vec_dot(motion.first, chord) > 0 ? vec_length(motion.first) : 0;
        if (speed > fastest_plan) {
            return plan_break(
                plan, "point %zu asks for %.3g m/s; give t in s from now, and positions in m", i,
                speed);
        }
        tangent = vec_unit(speed > standstill_speed ? motion.first : chord, tangent);
        trajectory_append(plan->trajectory,
                          (TrajectoryPoint){
                              .time = points[i].time,
                              .position = points[i].position,
                              .tangent = tangent,
                              .curvature = vec_cross(tangent, motion.second) /
                                           square(greater(speed, least_curvature_speed)),
                              .speed = speed,
                              .accel = vec_dot(tangent, motion.second),
                          });
    }
    return PLAN_NEW;
}

static PlanStatus take_points(const Bridge *bridge, bool along_road, const Observation *seen,
                              Plan *plan)
{
    size_t count = bridge->plan.count;
    if (count < 2 || count > TRAJECTORY_CAPACITY) {
        return plan_break(plan, "the plan has %zu points; give 2 to %d", count,
                          TRAJECTORY_CAPACITY);
    }
    TimedPoint points[TRAJECTORY_CAPACITY];
    for (size_t i = 0; i < count; i++) {
        const VeerPoint *given = &bridge->points[i];
        if (isnan(given->t) || isnan(given->x) || isnan(given->y)) {
            const char *key = isnan(given->t)   ? "t"
                              : isnan(given->x) ? (along_road ? "s" : "x")
                                                : (along_road ? "d" : "y");
            return plan_break(plan, "point %zu of the plan is not finite: its %s is NaN", i, key);
        }
        if (!(fabs(given->t) + fabs(given->x) + fabs(given->y) < 1e9)) {
            return plan_break(plan, "point %zu of the plan is not finite, or out of all range", i);
        }
        if (i > 0 && !(given->t > given[-1].t + 1e-6)) {
            return plan_break(plan, "point %zu of the plan is not later than the one before", i);
        }
        points[i].time = seen->time + given->t;
        points[i].position = along_road
                                 ? frame_to_world(&bridge->own->frame, (Frenet){given->x, given->y})
                                 : (Vec2){given->x, given->y};
    }
    double away = vec_distance(points[0].position, seen->ego.pose.position);
    if (away > furthest_start) {
        return plan_break(plan, "the plan starts %.0f m from the vehicle", away);
    }
    return write_points(points, count, seen, plan);
}

const char *bridge_command(const Mission *mission, VeerCommand given, Command *command)
{
    bool is_car = mission->vehicle.kind == VEHICLE_CAR;
    double turn = is_car ? given.steer : given.yaw_rate;
    if (!isfinite(given.accel)) {
        return isnan(given.accel) ? "the command's accel is NaN or missing"
                                  : "the command's accel is infinite";
    }
    if (isnan(turn)) {
        return is_car ? "the command's steer is NaN or missing; a car takes accel and steer"
                      : "the command's yaw_rate is NaN or missing; tracks take accel and yaw_rate";
    }
    if (isinf(turn)) {
        return is_car ? "the command's steer is infinite" : "the command's yaw_rate is infinite";
    }
    *command = (Command){given.accel, is_car ? turn : 0, is_car ? 0 : turn};
    return NULL;
}

static PlanStatus take_command(const Bridge *bridge, Plan *plan)
{
    const char *fault = bridge_command(bridge->own, bridge->plan.command, &plan->command);
    return fault != NULL ? plan_break(plan, "%s", fault) : PLAN_COMMAND;
}

PlanStatus bridge_answer(Bridge *bridge, int answer, const Observation *seen, Plan *plan)
{
    const char *reason = bridge_safe_text(bridge->plan.reason, sizeof bridge->plan.reason);
    reason = reason[0] != '\0' ? reason : "the planner gave no reason";
    plan->mode = bridge->plan.mode[0] != '\0' ? intern_mode(bridge) : plan->mode;
    switch (answer) {
    case VEER_IN_WORLD:
    case VEER_ALONG_ROAD:
        return take_points(bridge, answer == VEER_ALONG_ROAD, seen, plan);
    case VEER_COMMAND:
        return take_command(bridge, plan);
    case VEER_KEEP:
        return PLAN_KEPT;
    case VEER_NO_PLAN:
        return plan_fail(plan, "%s", reason);
    case VEER_ERROR:
        return plan_break(plan, "%s", reason);
    default:
        return plan_break(plan, "plan returned %d, which is none of the header's answers", answer);
    }
}
