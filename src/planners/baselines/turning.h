/* How sharply both baselines may turn, and the start of a plan within those limits. */
#pragma once

#include "planners/common/path.h"

typedef struct {
    double turning_share, min_radius_lengths, min_turning_speed, goal_disc_share;
} TurningSettings;

/* For PARAM_GROUP. */
extern const Param turning_params[];

/* The largest curvature to plan at a speed, in 1/m: a share of what the vehicle can hold, and no
 * tighter than min_radius_lengths, as a trajectory cannot describe a turn on the spot. */
double turning_max_curvature(const TurningSettings *settings, const Mission *mission, double speed);

/* The fastest change of curvature to plan at a speed, in 1/(m s). */
double turning_max_curvature_rate(const TurningSettings *settings, const Mission *mission,
                                  double speed);

/* path_start in the world frame, for a vehicle that may face any way. */
TrajectoryPoint turning_start(const PathStartSettings *settings, const TurningSettings *turning,
                              const Mission *mission, const Observation *seen, const Plan *plan);

/* Whether a goal disc lies inside a turn of this radius, so that it would be circled. */
bool goal_is_inside_turn(const TurningSettings *settings, const Mission *mission,
                         const TrajectoryPoint *start, double radius);

/* Moves a point on by `step` metres, while its curvature nears `wanted` by at most `change`. */
void steer_along(TrajectoryPoint *point, double wanted, double change, double step);
