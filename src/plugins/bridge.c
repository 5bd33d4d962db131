#include "plugins/bridge.h"

#include <string.h>

#include "base/text.h"
#include "geometry/parabola.h"
#include "io/encoding.h"
#include "plugins/futures.h"
#include "world/sensor.h"

/* The reference line that a user's planner is given. */
static const double station_spacing = 2; /* m, unless that would make more than MAX_STATIONS */
static const double line_behind = 50;    /* m */
static const double line_beyond = 300;   /* m */

/* Past these, a plan is in other units or another frame. */
static const double fastest_plan = 1000;  /* m/s */
static const double furthest_start = 500; /* m */

static const double standstill_speed = 1e-3;     /* m/s; below it a velocity gives no direction */
static const double least_curvature_speed = 0.5; /* m/s; keeps curvature finite at a stop */
enum {
    MAX_STATIONS = 5000
};

static bool sample_reference_line(Bridge *bridge, double start_s, Arena *arena)
{
    const Mission *own = bridge->own;
    double speed = greater(own->target_speed, state_speed(&own->start));
    double length = line_behind + speed * own->duration + line_beyond;
    size_t count = (size_t)lesser(ceil(length / station_spacing), MAX_STATIONS) + 1;
    double spacing = greater(station_spacing, length / MAX_STATIONS);
    VeerStation *stations = ARENA_NEW(arena, VeerStation, count);
    for (size_t i = 0; stations != NULL && i < count; i++) {
        double s = start_s - line_behind + spacing * (double)i;
        FramePoint at = frame_at(&own->frame, s);
        Interval edges = own->road != NULL ? road_edges_at(own->road, s).own : (Interval){NAN, NAN};
        stations[i] = (VeerStation){
            s,         at.position.x, at.position.y, vec_angle(at.tangent), at.curvature,
            edges.low, edges.high};
    }
    bridge->mission.stations = stations;
    bridge->mission.station_count = count;
    return stations != NULL;
}

static void describe_goal(const Mission *own, VeerMission *mission)
{
    const Goal *goal = &own->goal;
    bool has_point = goal->kind == GOAL_LINE || goal->kind == GOAL_DISC;
    mission->goal_x = has_point ? goal->position.x : NAN;
    mission->goal_y = goal->kind == GOAL_DISC ? goal->position.y : NAN;
    mission->goal_radius = goal->kind == GOAL_DISC ? goal->radius : NAN;
    mission->goal_s = goal->kind != GOAL_NONE ? mission_goal_place(own).s : NAN;
    if (goal->kind == GOAL_LINE && (frame_is_straight(&own->frame) || isinf(mission->goal_s))) {
        mission->goal_s = frame_locate(&own->frame, goal->position, NAN).s;
    }
    mission->goal_from = mission->goal_until = NAN;
    if (goal->kind == GOAL_STATES) {
        mission->goal_s = goal_has_position(goal) ? interval_middle(goal->aim_s) : NAN;
        mission->goal_from = goal->aim->time.low;
        mission->goal_until = goal->aim->time.high;
    }
}

bool bridge_init(Bridge *bridge, const OpenSettings *settings, const Mission *mission, Arena *arena)
{
    const Road *road = mission->road;
    VeerParam *params = ARENA_NEW(arena, VeerParam, settings->count);
    bridge->own = mission;
    bridge->bodies = ARENA_NEW(arena, VeerBody, 1 + mission->max_obstacles);
    bridge->obstacles = ARENA_NEW(arena, const VeerBody *, mission->max_obstacles);
    bridge->futures = mission->foresight ? ARENA_NEW(arena, VeerFutureState,
                                                     mission->max_obstacles * FUTURE_SAMPLES)
                                         : NULL;
    if (params == NULL || bridge->bodies == NULL || bridge->obstacles == NULL ||
        (mission->foresight && bridge->futures == NULL)) {
        return false;
    }
    for (size_t i = 0; i < settings->count; i++) {
        params[i] = (VeerParam){settings->names[i], settings->values[i]};
    }
    bridge->mission = (VeerMission){
        .duration = mission->duration,
        .plan_period = mission->plan_period,
        .target_speed = mission->target_speed,
        .friction = mission->friction,
        .length = mission->vehicle.length,
        .width = mission->vehicle.width,
        .max_speed = mission->vehicle.max_speed,
        .max_accel = mission->limits.accel,
        .max_decel = mission->limits.decel,
        .max_curvature = vehicle_max_curvature(&mission->vehicle),
        .lanes = road != NULL ? (double)road->lanes : NAN,
        .lane_width = road != NULL ? road->lane_width : NAN,
        .right_edge = road != NULL ? road->right_edge : NAN,
        .home_d = mission->home_d,
        .seed = mission->seed,
        .params = params,
        .param_count = settings->count,
    };
    describe_goal(mission, &bridge->mission);
    return sample_reference_line(
        bridge, mission_locate_start(mission, mission->start.pose.position).s, arena);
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
        next += body->future_count;
    }
    bridge->seen.expected = bridge->obstacles + seen->obstacle_count;
    bridge->seen.expected_count = count - seen->obstacle_count;
}

void bridge_observe(Bridge *bridge, const Observation *seen)
{
    const VehicleState *ego = &seen->ego;
    const Shape footprint = shape_box(bridge->mission.length, bridge->mission.width);
    const FramePoint at = frame_at(&bridge->own->frame, seen->place.s);
    const Vec2 along = vec_to_frame(state_world_velocity(ego), at.tangent);
    bridge->bodies[0] = body_of(&(ObservedObstacle){
        .index = bridge->own->max_obstacles,
        .shape = &footprint,
        .pose = ego->pose,
        .speed = state_speed(ego),
        .accel = ego->accel,
        .yaw_rate = ego->yaw_rate,
        .place = seen->place,
        .rate = {along.x / frame_scale(&at, seen->place.d), along.y},
    });
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        bridge->bodies[1 + i] = body_of(&seen->obstacles[i]);
        bridge->obstacles[i] = &bridge->bodies[1 + i];
    }
    bridge->seen = (VeerObservation){seen->time,           bridge->bodies, bridge->obstacles,
                                     seen->obstacle_count, NULL,           0};
    if (seen->foresight != NULL) {
        foresee(bridge, seen);
    }
    bridge->plan = (VeerPlan){.points = bridge->points, .capacity = TRAJECTORY_CAPACITY};
}

/* The user's buffer as a string that is safe to write anywhere. */
static const char *safe_text(char *text, size_t size)
{
    text[size - 1] = '\0';
    text_drop_partial_character(text);
    return is_utf8(text, strlen(text)) ? text : "(not UTF-8)";
}

/* A mode has to outlive the call that named it. */
static const char *intern_mode(Bridge *bridge)
{
    const char *mode = safe_text(bridge->plan.mode, sizeof bridge->plan.mode);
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

PlanStatus bridge_answer(Bridge *bridge, int answer, const Observation *seen, Plan *plan)
{
    const char *reason = safe_text(bridge->plan.reason, sizeof bridge->plan.reason);
    reason = reason[0] != '\0' ? reason : "the planner gave no reason";
    plan->mode = bridge->plan.mode[0] != '\0' ? intern_mode(bridge) : plan->mode;
    switch (answer) {
    case VEER_IN_WORLD:
    case VEER_ALONG_ROAD:
        return take_points(bridge, answer == VEER_ALONG_ROAD, seen, plan);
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
