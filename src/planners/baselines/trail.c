#include "planners/baselines/trail.h"

/* The rest of the turning limits is the tracker's, to make good its errors. */
static const double turning_share = 0.8;

void trail_at_steps(const Trail *trail, const TrailTiming *timing, size_t count, Trail *steps)
{
    steps->count = 0;
    size_t i = 0;
    for (size_t step = 0; step < count; step++) {
        double s = (step < timing->count ? timing->points[step] : timing_end(timing)).s;
        while (i + 2 < trail->count && trail->distance[i + 1] < s) {
            i++;
        }
        double share =
            (s - trail->distance[i]) / greater(trail->distance[i + 1] - trail->distance[i], 1e-9);
        Pose pose = {
            vec_lerp(trail_position(trail, i), trail_position(trail, i + 1), share),
            vec_lerp(trail_tangent(trail, i), trail_tangent(trail, i + 1), lesser(share, 1))};
        trail_add(steps, pose, trail->curvature[i], s);
    }
}

void trail_write(const Trail *trail, const TrailTiming *timing, double time, Trajectory *scratch,
                 Trajectory *trajectory)
{
    scratch->count = trail->count;
    for (size_t i = 0; i < trail->count; i++) {
        scratch->points[i] = (TrajectoryPoint){.position = trail_position(trail, i),
                                               .tangent = trail_tangent(trail, i),
                                               .curvature = trail->curvature[i],
                                               .distance = trail->distance[i]};
    }
    double distances[SPEED_POINTS] = {0};
    for (size_t i = 0; i < timing->count; i++) {
        distances[i] = timing->points[i].s;
    }
    trajectory_at_distances(scratch, distances, timing->count, trajectory->points);
    trajectory->count = timing->count;
    for (size_t i = 0; i < timing->count; i++) {
        TrajectoryPoint *point = &trajectory->points[i];
        point->time = time + (double)i * SPEED_STEP;
        point->speed = timing->points[i].speed;
        point->accel = timing->points[i].accel;
    }
}

double bend_limit(const Mission *mission, double speed)
{
    const Vehicle *vehicle = &mission->vehicle;
    return lesser(turning_share * vehicle_curvature_limit(vehicle, mission->friction, speed),
                  1 / vehicle->length);
}

double bend_rate_limit(const Mission *mission, double speed)
{
    const Vehicle *vehicle = &mission->vehicle;
    return turning_share * (vehicle->kind == VEHICLE_CAR
                                ? vehicle->car.max_steer_rate / vehicle_wheelbase(vehicle)
                                : vehicle->tracked.max_yaw_accel / greater(speed, 1));
}

TrajectoryPoint trail_start(const PathStartSettings *settings, const Mission *mission,
                            const Observation *seen, const Plan *plan)
{
    Frame own = frame_straight(seen->ego.pose.position, seen->ego.pose.facing);
    PathStart start = path_start(settings, mission, &own, seen, plan);
    PathPoint at = frame_path_point(&own, start.s, start.lateral);
    double tightest = bend_limit(mission, 0);
    return (TrajectoryPoint){.time = seen->time,
                             .position = at.position,
                             .tangent = at.tangent,
                             .curvature = clamp(at.curvature, -tightest, tightest),
                             .speed = start.speed,
                             .accel = start.accel};
}

bool goal_is_inside_turn(const Mission *mission, const TrajectoryPoint *start, double radius)
{
    if (mission->goal.kind != GOAL_DISC) {
        return false;
    }
    Vec2 goal = vec_to_frame(vec_sub(mission->goal.position, start->position), start->tangent);

    return vec_length((Vec2){goal.x, fabs(goal.y) - radius}) < radius - 0.5 * mission->goal.radius;
}
