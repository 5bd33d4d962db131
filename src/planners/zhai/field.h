/* The potentials of Zhai et al. and their forces (section III), as functions of a few vectors. */
#pragma once

#include "base/param.h"
#include "geometry/vec2.h"

typedef struct {
    bool repulsion, braking_preview;
    double attraction_gain, attraction_range;
    double repulsion_gain, influence_range;
    double preview_time, balance_share, drift_time;
    double sideways_push_share, sideways_push_width;
    double aim_time;
} ApfGains;

/* For PARAM_GROUP. */
extern const Param apf_gain_params[];

/* Eqs. 10 and 12, for the way from the vehicle to its goal. The potential is quadratic up to
 * attraction_range and conic beyond, so that a far goal pulls no harder than a near one. */
double apf_attraction_potential(const ApfGains *gains, Vec2 to_goal);
Vec2 apf_attraction(const ApfGains *gains, Vec2 to_goal);

/* k_d of eq. 21, for unit vectors; `offset` is m_d. */
double apf_droplet_factor(Vec2 heading, Vec2 to_obstacle, double offset);

/* Eq. 20 and the size of its force, at a gap in m. A `factor` of 1 gives eqs. 11 and 13. */
double apf_repulsion_potential(const ApfGains *gains, double gap, double factor);
double apf_repulsion(const ApfGains *gains, double gap, double factor);

/* The potentials of eqs. 25b and 25c have one form, gain |rate|^2 cos(angle to the obstacle), and
 * are 0 where that is negative. `rate` is the vehicle's velocity, or acceleration, less the
 * obstacle's. This is the negative gradient by position, across the line of sight (eqs. 28a, 29a).
 */
Vec2 apf_relative_lateral_force(double gain, Vec2 rate, Vec2 to_obstacle);

/* Eqs. 28b and 29b: the negative gradient by the size of `rate`, which opposes `rate`. */
Vec2 apf_relative_braking_force(double gain, Vec2 rate, Vec2 to_obstacle);

/* Eqs. 18 and 19: the resultant with only the repulsion's part along the attraction while that is
 * the weaker, and otherwise with only its part across. */
Vec2 apf_split_resultant(Vec2 attraction, Vec2 repulsion);
