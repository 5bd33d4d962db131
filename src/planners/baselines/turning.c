#include "planners/baselines/turning.h"

const Param turning_params[] = {
    PARAM_REAL(
        TurningSettings, turning_share, UNIT_NONE, 0.8, 0.1, 1, CHOSEN | ADVANCED,
        "share of the limits on curvature and its rate that plans use; the rest is the tracker's"),
    PARAM_REAL(TurningSettings, min_radius_lengths, UNIT_NONE, 1, 0.25, 10, CHOSEN | ADVANCED,
               "smallest radius that is planned, in vehicle lengths"),
    PARAM_REAL(TurningSettings, min_turning_speed, UNIT_MPS, 1, 0.02, 5, CHOSEN | ADVANCED | SCALED,
               "lowest speed at which the limits on turning are worked out"),
    PARAM_REAL(TurningSettings, goal_disc_share, UNIT_NONE, 0.5, 0.05, 1, CHOSEN | ADVANCED,
               "share of a goal disc's radius within which the planner aims"),
    PARAM_END,
};

double turning_max_curvature(const TurningSettings *settings, const Mission *mission, double speed)
{
    const Vehicle *vehicle = &mission->vehicle;
    return lesser(settings->turning_share *
                      vehicle_curvature_limit(vehicle, mission->friction, speed),
                  1 / (settings->min_radius_lengths * vehicle->length));
}

double turning_max_curvature_rate(const TurningSettings *settings, const Mission *mission,
                                  double speed)
{
    const Vehicle *vehicle = &mission->vehicle;
    return settings->turning_share *
           (vehicle->kind == VEHICLE_CAR
                ? vehicle->car.max_steer_rate / vehicle_wheelbase(vehicle)
                : vehicle->tracked.max_yaw_accel / greater(speed, settings->min_turning_speed));
}

TrajectoryPoint turning_start(const PathStartSettings *settings, const TurningSettings *turning,
                              const Mission *mission, const Observation *seen, const Plan *plan)
{
    Frame own = frame_straight(seen->ego.pose.position, seen->ego.pose.facing);
    PathStart start = path_start(settings, mission, &own, seen, plan);
    PathPoint at = frame_path_point(&own, start.s, start.lateral);
    double max_curvature = turning_max_curvature(turning, mission, 0);
    return (TrajectoryPoint){.time = seen->time,
                             .position = at.position,
                             .tangent = at.tangent,
                             .curvature = clamp(at.curvature, -max_curvature, max_curvature),
                             .speed = start.speed,
                             .accel = start.accel};
}

bool goal_is_inside_turn(const TurningSettings *settings, const Mission *mission,
                         const TrajectoryPoint *start, double radius)
{
    if (mission->goal.kind != GOAL_DISC) {
        return false;
    }
    Vec2 goal = vec_to_frame(vec_sub(mission->goal.position, start->position), start->tangent);

    return vec_length((Vec2){goal.x, fabs(goal.y) - radius}) <
           radius - settings->goal_disc_share * mission->goal.radius;
}

void steer_along(TrajectoryPoint *point, double wanted, double change, double step)
{
    double next = clamp(wanted, point->curvature - change, point->curvature + change);
    Vec2 half_turn = vec_from_angle(0.25 * (point->curvature + next) * step);
    Vec2 midway = vec_from_frame(half_turn, point->tangent);
    point->position = vec_step(point->position, midway, step);
    point->tangent = vec_from_frame(half_turn, midway);
    point->curvature = next;
    point->distance += step;
}
