/* How the simulated vehicle differs from its description in the Mission. Only a model reads these
 * settings, so planners and trackers go on working with the rated values. */
#pragma once

#include "base/param.h"

typedef struct {
    double mass_scale, stiffness_scale, steering_lag;
} PlantSettings;

/* For PARAM_GROUP: what every model with forces has, what every car has, and all three. */
extern const Param plant_mass_params[];
extern const Param plant_car_params[];
extern const Param plant_tyre_params[];

/* The share of the way to their command that the wheels cover in one step. */
double plant_steering_share(const PlantSettings *plant, double step);
