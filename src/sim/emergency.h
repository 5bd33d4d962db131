/* What the vehicle does when its planner or tracker fails: it keeps its course and brakes hard,
 * with at most `grip_share` of the road's grip. */
#pragma once

#include "planners/trajectory.h"
#include "world/mission.h"
#include "world/observation.h"

/* Brakes hard and steers as asked, but never turns on the spot, which could sweep an obstacle. */
Command emergency_command(const Mission *mission, double grip_share, const VehicleState *state,
                          Command asked);

/* A stop along `course`. With none, along the lane, or straight ahead on open ground. */
void emergency_stop(const Mission *mission, double grip_share, const Observation *seen,
                    const Trajectory *course, Trajectory *stop);
