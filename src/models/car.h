/* What the car models share: the actuators. */
#pragma once

#include "models/plant.h"
#include "models/substep.h"
#include "world/mission.h"

typedef struct {
    const Mission *mission;
    double mass_scale;
    double steering_share; /* see plant_steering_share */
} CarActuators;

static inline CarActuators car_actuators(const PlantSettings *plant, const Mission *mission)
{
    return (CarActuators){mission, plant->mass_scale, plant_steering_share(plant, mission->step)};
}

/* What the actuators make of a command: the force that is held over the step, and the angle that
 * the wheels reach at its end, turning evenly. Both forces are per unit of the rated mass. */
static inline Command car_actuate(const CarActuators *actuators, const VehicleState *state,
                                  double speed, const Command *command)
{
    const Mission *mission = actuators->mission;
    const Vehicle *vehicle = &mission->vehicle;
    double grip = mission->friction * GRAVITY * actuators->mass_scale;
    double to_top_speed =
        greater(vehicle->max_speed - speed, 0) / mission->step * actuators->mass_scale;
    double most = lesser(lesser(car_drive_limit(vehicle, speed), grip), to_top_speed);
    double steer = clamp(command->steer, -vehicle->car.max_steer, vehicle->car.max_steer);
    if (actuators->steering_share < 1) {
        steer = lerp(state->steer, steer, actuators->steering_share);
    }
    double reach = vehicle->car.max_steer_rate * mission->step;
    return (Command){
        .accel = clamp(command->accel, -lesser(vehicle->max_decel, grip), most),
        .steer = clamp(steer, state->steer - reach, state->steer + reach),
    };
}
