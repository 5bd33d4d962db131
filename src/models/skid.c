#include "models/skid.h"

const char *const skid_channels[] = {"left_speed", "right_speed", "left_torque", "right_torque",
                                     "left_power", "right_power", NULL};

static const double substep_turn = 0.08;   /* rad, at most */
static const double longest_substep = 0.1; /* s */

double skid_accel(const Mission *mission, const VehicleState *state, const Command *command)
{
    const Vehicle *vehicle = &mission->vehicle;
    double grip = mission->friction * GRAVITY;
    double to_top_speed = greater(vehicle->max_speed - state->velocity.x, 0) / mission->step;
    return clamp(command->accel, -lesser(vehicle->max_decel, grip),
                 lesser(lesser(vehicle->max_accel, grip), to_top_speed));
}

double skid_yaw_rate(const Mission *mission, const VehicleState *state, const Command *command,
                     double most)
{
    double reach = mission->vehicle.tracked.max_yaw_accel * mission->step;
    return clamp(clamp(command->yaw_rate, -most, most), state->yaw_rate - reach,
                 state->yaw_rate + reach);
}

/* Simpson's rule on the velocity, for `span` s in which the vehicle does not stop. */
static Vec2 travel(const VehicleState *state, double accel, double yaw_accel, double span)
{
    double fastest = fabs(state->yaw_rate) + fabs(yaw_accel) * span;
    int count = substep_count(span * greater(fastest * (1 / substep_turn), 1 / longest_substep));
    double half = 0.5 * span / count;
    Vec2 facing = state->pose.facing;
    Vec2 velocity = vec_scale(facing, state->velocity.x);
    Vec2 sum = {0, 0};
    for (int i = 1; i <= 2 * count; i++) {
        sum = vec_step(sum, velocity, i % 2 == 1 ? 1 : 2);
        double yaw_rate = state->yaw_rate + yaw_accel * (i - 0.5) * half;
        facing = vec_from_frame(small_rotation(yaw_rate * half), facing);
        velocity = vec_scale(facing, state->velocity.x + accel * i * half);
        sum = vec_step(sum, velocity, i % 2 == 1 ? 2 : 1);
    }
    return vec_scale(sum, half * (1.0 / 3));
}

void skid_move(VehicleState *state, double accel, double yaw_rate, double span)
{
    double speed = state->velocity.x + accel * span;
    bool stops = speed <= 0;
    double moving = stops && accel < 0 ? state->velocity.x / -accel : span;
    double yaw_accel = (yaw_rate - state->yaw_rate) / span;
    state->pose.position = vec_add(state->pose.position, travel(state, accel, yaw_accel, moving));
    state_set_heading(state, state->heading + 0.5 * (state->yaw_rate + yaw_rate) * span);
    state->velocity = (Vec2){stops ? 0 : speed, 0};
    state->yaw_rate = yaw_rate;
    state->accel = state->drive = stops ? 0 : accel;
    state->lat_accel = state->velocity.x * yaw_rate;
    state->steer = 0;
}
