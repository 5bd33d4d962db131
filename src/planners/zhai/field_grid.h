/* field.csv: a grid of the potential at the first plan, for a point that heads for the aim. */
#pragma once

#include "planners/zhai/rollout.h"

extern const char *const apf_grid_columns[];

/* Writes nothing after the planner's first call. A `droplet_offset` of NAN gives the round field.
 */
void apf_write_grid(const ApfRollout *rollout, const ApfGains *gains, double droplet_offset,
                    RowSink *rows);
