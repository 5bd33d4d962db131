#include "world/ego_noise.h"

#include "base/random.h"

const Param ego_noise_params[] = {
    PARAM_REAL(EgoNoise, ego_position_noise, UNIT_M, 0, 0, 10, CHOSEN,
               "standard deviation of the ego's x and y as its planner and tracker see them"),
    PARAM_REAL(EgoNoise, ego_heading_noise, UNIT_RAD, 0, 0, 1, CHOSEN,
               "the same, of the ego's heading"),
    PARAM_REAL(EgoNoise, ego_speed_noise, UNIT_MPS, 0, 0, 10, CHOSEN,
               "the same, of the ego's speed while it moves"),
    PARAM_END,
};

VehicleState ego_with_noise(const EgoNoise *noise, uint64_t seed, double time, VehicleState state)
{
    uint64_t key = random_key_at(seed, time);
    if (noise->ego_position_noise > 0) {
        Random random = random_stream(key, "ego position");
        state.pose.position.x += random_gaussian(&random, noise->ego_position_noise);
        state.pose.position.y += random_gaussian(&random, noise->ego_position_noise);
    }
    if (noise->ego_heading_noise > 0) {
        Random random = random_stream(key, "ego heading");
        state_set_heading(&state,
                          state.heading + random_gaussian(&random, noise->ego_heading_noise));
    }
    /* Wheels that stand still give no pulses, so a vehicle at rest knows that it is. */
    if (noise->ego_speed_noise > 0 && state_is_rolling(&state)) {
        Random random = random_stream(key, "ego speed");
        double speed = state_speed(&state);
        double read = greater(speed + random_gaussian(&random, noise->ego_speed_noise), 0);
        state.velocity = vec_scale(state.velocity, read / speed);
    }
    return state;
}
