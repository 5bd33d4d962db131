#include "models/plant.h"

#include <math.h>

const Param plant_mass_params[] = {
    PARAM_REAL(PlantSettings, mass_scale, UNIT_NONE, 1, 0.25, 4, CHOSEN,
               "true mass and yaw inertia over the vehicle's; unknown to planner and tracker"),
    PARAM_END,
};

const Param plant_car_params[] = {
    PARAM_GROUP(PlantSettings, mass_scale, plant_mass_params),
    PARAM_REAL(PlantSettings, steering_lag, UNIT_S, 0, 0, 2, CHOSEN,
               "time constant with which the wheels follow their command; unknown likewise"),
    PARAM_END,
};

const Param plant_tyre_params[] = {
    PARAM_GROUP(PlantSettings, mass_scale, plant_car_params),
    PARAM_REAL(PlantSettings, stiffness_scale, UNIT_NONE, 1, 0.1, 4, CHOSEN,
               "true cornering stiffness over the vehicle's, on both axles; unknown likewise"),
    PARAM_END,
};

double plant_steering_share(const PlantSettings *plant, double step)
{
    return plant->steering_lag > 0 ? -expm1(-step / plant->steering_lag) : 1;
}
