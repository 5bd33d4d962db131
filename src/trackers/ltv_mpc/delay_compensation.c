#include "trackers/ltv_mpc/delay_compensation.h"

/* Terms that divide by the forward speed, or need its sign, are cut off at this one, in m/s. */
static const double min_forward_speed = 0.5;

/* What the actuators will make of a command. Before the first one, they hold what they have. */
static Command applied_command(const Actuator *actuator, size_t index, const VehicleState *state)
{
    if (actuator->given == 0) {
        return (Command){.accel = state->drive, .steer = state->steer};
    }
    Command command = actuator_command(actuator, actuator->delay - index);
    command.steer = actuator_response(actuator, state->steer, command.steer);
    return command;
}

/* The linear model runs at one speed. What is taken from it is the shape of the path, that is side
 * slip and yaw per metre, so a car that speeds up or stops meanwhile keeps its slip angles. */
VehicleState state_after_delay(const Mission *mission, const Actuator *actuator,
                               const Bicycle *bicycle, const LinearBicycle *linear,
                               const VehicleState *state)
{
    double step = mission->step;
    double drag = state->velocity.x > min_forward_speed
                      ? state->drive - state->accel - state->velocity.y * state->yaw_rate
                      : 0;
    double change[BICYCLE_STATES] = {0};
    VehicleState then = *state;
    if (actuator_is_overdue(actuator, state->steer)) {
        then.steer = actuator_command(actuator, actuator->delay + 1).steer;
        change[STATE_STEER] = then.steer - state->steer;
    }
    for (size_t i = 0; i < actuator->delay; i++) {
        Command command = applied_command(actuator, i, &then);
        double heading = change[STATE_HEADING];
        bicycle_step(linear, (command.steer - then.steer) / step, step, change);

        double forward =
            clamp(then.velocity.x + (command.accel - drag) * step, 0, mission->vehicle.max_speed);
        double scale = forward / bicycle->speed;
        Vec2 velocity = {forward, scale * (linear->state[STATE_VY] + change[STATE_VY])};
        Vec2 mean = vec_scale(vec_add(then.velocity, velocity), 0.5);
        double turn = (change[STATE_HEADING] - heading) * mean.x / bicycle->speed;
        Vec2 half_turn = vec_from_angle(0.5 * turn);
        Vec2 midway = vec_from_frame(half_turn, then.pose.facing);

        then.pose.position = vec_step(then.pose.position, vec_from_frame(mean, midway), step);
        then.pose.facing = vec_from_frame(half_turn, midway);
        then.heading += turn;
        then.velocity = velocity;
        then.yaw_rate = scale * (linear->state[STATE_YAW_RATE] + change[STATE_YAW_RATE]);
        then.steer = command.steer;
        then.drive = command.accel;
    }

    double steady = linear->lat_accel.value;
    for (int i = 0; i < BICYCLE_STATES; i++) {
        steady += linear->lat_accel.by[i] * change[i];
    }
    double forward_accel = then.drive - drag;
    then.accel = forward_accel - then.velocity.y * then.yaw_rate;
    then.lat_accel = square(then.velocity.x / bicycle->speed) * steady +
                     forward_accel * then.velocity.y / greater(then.velocity.x, min_forward_speed);
    return then;
}
