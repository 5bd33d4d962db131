#include "sim/emergency.h"

enum {
    STOP_PIECES = 24
};

/* In m/s2. A share below 1 leaves the tyres some grip to steer with. */
static double emergency_decel(const Mission *mission, double grip_share)
{
    return lesser(mission->vehicle.max_decel, grip_share * mission->friction * GRAVITY);
}

Command emergency_command(const Mission *mission, double grip_share, const VehicleState *state,
                          Command asked)
{
    double decel = emergency_decel(mission, grip_share);
    double speed = greater(state_speed(state) - decel * mission->step, 0);
    double about_one_side = speed / (0.5 * mission->vehicle.width);
    return (Command){.accel = -decel,
                     .steer = asked.steer,
                     .yaw_rate = clamp(asked.yaw_rate, -about_one_side, about_one_side)};
}

static TrajectoryPoint ahead_of(const Mission *mission, const Observation *seen, double distance)
{
    if (mission->road == NULL) {
        Pose pose = seen->ego.pose;
        return (TrajectoryPoint){.position = vec_step(pose.position, pose.facing, distance),
                                 .tangent = pose.facing};
    }
    PathPoint point =
        frame_path_point(&mission->frame, seen->place.s + distance, (Lateral){.d = seen->place.d});
    return (TrajectoryPoint){
        .position = point.position, .tangent = point.tangent, .curvature = point.curvature};
}

void emergency_stop(const Mission *mission, double grip_share, const Observation *seen,
                    const Trajectory *course, Trajectory *stop)
{
    double decel = emergency_decel(mission, grip_share);
    double speed = state_speed(&seen->ego);
    int pieces = speed > 1e-6 ? STOP_PIECES : 0;
    double start = 0;
    if (course != NULL) {
        start = trajectory_locate(course, seen->ego.pose.position, seen->time).foot.distance;
    }
    stop->count = 0;
    for (int i = 0; i <= pieces; i++) {
        double time = speed / decel * i / STOP_PIECES;
        double distance = (speed - 0.5 * decel * time) * time;
        TrajectoryPoint point = course != NULL ? trajectory_at_distance(course, start + distance)
                                               : ahead_of(mission, seen, distance);
        point.time = seen->time + time;
        point.speed = i < pieces ? speed - decel * time : 0;
        point.accel = i < pieces ? -decel : 0;
        trajectory_append(stop, point);
    }
}
