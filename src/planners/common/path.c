#include "planners/common/path.h"

/* Below this speed, in m/s and scaled, velocity and yaw rate are too small to give the path's
 * shape. */
static const double standstill_speed = 0.5;

const Param path_start_params[] = {
    PARAM_REAL(PathStartSettings, restart_lag, UNIT_M, 1, 0.01, 20, CHOSEN | ADVANCED | SCALED,
               "how far the vehicle may run early or late before a new plan starts level with it"),
    PARAM_REAL(
        PathStartSettings, restart_offset, UNIT_M, 2, 0.05, 20, CHOSEN | ADVANCED | SCALED,
        "how far the vehicle may be beside its plan before a new plan starts from the vehicle"),
    PARAM_REAL(
        PathStartSettings, restart_speed_error, UNIT_MPS, 2, 0.05, 20, CHOSEN | ADVANCED | SCALED,
        "how far the vehicle's speed may be off its plan before a new plan starts from that speed"),
    PARAM_END,
};

static PathStart start_at(const Frame *frame, const Observation *seen, const TrajectoryPoint *point)
{
    Frenet place = frame_locate(frame, point->position, seen->place.s);
    return (PathStart){
        .time = seen->time,
        .s = place.s,
        .lateral = frame_lateral(frame, place, point->tangent, point->curvature),
        .speed = point->speed,
        .accel = point->accel,
    };
}

PathStart path_start_at_vehicle(const Mission *mission, const Frame *frame, const Observation *seen)
{
    const Scale scale = mission_scale(mission);
    const double crawl = standstill_speed * scale.size / scale.time;
    const VehicleState *ego = &seen->ego;
    double speed = state_speed(ego);
    TrajectoryPoint point = {
        .position = ego->pose.position,
        .tangent = speed > crawl ? vec_unit(state_world_velocity(ego), ego->pose.facing)
                                 : ego->pose.facing,
        .curvature = ego->yaw_rate / greater(speed, crawl),
        .speed = speed,
        .accel = clamp(ego->accel, -mission->limits.decel, mission->limits.accel),
    };
    return start_at(frame, seen, &point);
}

/* The vehicle's position seen from a point of the plan: ahead, left. */
static Vec2 error_from(const TrajectoryPoint *point, const Observation *seen)
{
    return vec_to_frame(vec_sub(seen->ego.pose.position, point->position), point->tangent);
}

PathStart path_start(const PathStartSettings *settings, const Mission *mission, const Frame *frame,
                     const Observation *seen, const Plan *plan)
{
    if (plan->current == NULL || plan->braking) {
        return path_start_at_vehicle(mission, frame, seen);
    }
    TrajectoryPoint due = trajectory_at_time(plan->current, seen->time);
    TrajectoryPoint point = due;
    if (fabs(error_from(&due, seen).x) > settings->restart_lag) {
        point = trajectory_locate(plan->current, seen->ego.pose.position, seen->time).foot;
    }
    if (fabs(error_from(&point, seen).y) > settings->restart_offset) {
        return path_start_at_vehicle(mission, frame, seen);
    }
    double speed = state_speed(&seen->ego);
    point.speed = fabs(speed - due.speed) > settings->restart_speed_error ? speed : due.speed;
    point.accel = due.accel;
    PathStart start = start_at(frame, seen, &point);
    start.on_plan = true;
    return start;
}

bool plan_is_followed(const PathStartSettings *settings, const Observation *seen, const Plan *plan)
{
    if (plan->current == NULL || plan->braking) {
        return false;
    }
    TrajectoryPoint due = trajectory_at_time(plan->current, seen->time);
    Vec2 error = error_from(&due, seen);
    return fabs(error.x) <= settings->restart_lag && fabs(error.y) <= settings->restart_offset;
}

Blend blend_from_start(const PathStart *start, Lateral own, double length)
{
    return blend_between((Interval){start->s, start->s + length}, lateral_sub(start->lateral, own),
                         (Lateral){0, 0, 0});
}
