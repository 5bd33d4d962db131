/* What it costs to be in line with the traffic: short headways, and the traffic beyond the horizon
 * in the lane where a candidate ends. This needs only the candidates' offsets, so it is known
 * before they are traced. In dense traffic it is most of the cost, and rules out most of them. */
#pragma once

#include "planners/frenet/cycle.h"

/* Pulling out from behind a standing leader takes longer than the horizon. So at low speed, a
 * shift by distance is judged by its offset at one station, whenever it gets there. This is that
 * station; NAN if the car is not pulling out. */
double frenet_pull_out_station(const FrenetCycle *cycle);

/* Adds to `costs`, which has one for each shift of `offsets`. If the least of them is `budget` or
 * more, some may be left out. */
void frenet_add_in_line_cost(const FrenetCycle *cycle, const ProfileRows *profile,
                             const OffsetTable *offsets, double budget, float *costs);
