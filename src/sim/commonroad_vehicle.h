/* CommonRoad's vehicle type 2 under its models KS and ST, and whether it can make a step of a
 * solution (Althoff and Würsching, CommonRoad: Vehicle Models, 2020). This is the benchmark's
 * referee, and shares nothing with the models that drive the ego. */
#pragma once

#include "world/vehicle.h"

typedef enum {
    SOLUTION_KS, /* kinematic, at the rear axle */
    SOLUTION_ST, /* single-track with linear tyres, at the centre */
} SolutionModel;

/* The position is the centre's under both models. KS has no yaw rate or slip angle. */
typedef struct {
    double x, y, steer, speed, heading, yaw_rate, slip;
} SolutionState;

/* With the digits that solution.xml holds. */
SolutionState solution_state(SolutionModel model, const VehicleState *ego);

/* The wheel angle at which the kinematic model has this yaw rate. */
double solution_steer_for(double speed, double yaw_rate);

/* Whether one constant input within the limits leads from one state to the next in `step` s. */
bool solution_step_is_feasible(SolutionModel model, const SolutionState *from,
                               const SolutionState *to, double step);
