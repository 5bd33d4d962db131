#include "planners/frenet/bend_speed_limit.h"

#include "planners/common/speed.h"

static const double unlimited_speed = 1000; /* m/s; stands for no limit */

static double bend_speed(const FrenetBendSettings *settings, const Mission *mission, size_t index,
                         double lat_accel)
{
    const Frame *frame = &mission->frame;
    size_t before = index > 0 ? index - 1 : index;
    size_t after = index + 1 < frame->count ? index + 1 : index;
    double change = fabs(frame->samples[after].curvature - frame->samples[before].curvature);
    double steer_per_metre = vehicle_wheelbase(&mission->vehicle) * change / (2 * frame->spacing);
    double by_grip = sqrt(lat_accel / greater(fabs(frame->samples[index].curvature), 1e-9));
    double by_steering = settings->bend_steer_rate_share * mission->limits.steer_rate /
                         greater(steer_per_metre, 1e-9);
    return clamp(lesser(by_grip, by_steering), settings->bend_min_speed, unlimited_speed);
}

bool bend_speed_limit_init(BendSpeedLimit *limit, const FrenetBendSettings *settings,
                           const Mission *mission, double lat_accel, Arena *arena)
{
    const Frame *frame = &mission->frame;
    *limit = (BendSpeedLimit){0};
    if (frame_is_straight(frame)) {
        return true;
    }
    double *speeds = ARENA_NEW(arena, double, frame->count);
    if (speeds == NULL) {
        return false;
    }
    double braking = lesser(settings->bend_approach_decel,
                            settings->bend_approach_grip_share * mission->friction * GRAVITY);
    for (size_t i = 0; i < frame->count; i++) {
        speeds[i] = bend_speed(settings, mission, i, lat_accel);
    }
    speeds_allow_braking(speeds, frame->count, frame->spacing, braking);
    *limit = (BendSpeedLimit){speeds, frame->count, 1 / frame->spacing};
    return true;
}
