/* field.csv: a grid of the potential at the first plan, for a point that heads for the aim. */
#pragma once

#include "planners/zhai/rollout.h"

extern const char *const apf_grid_columns[];

/* Writes nothing after the planner's first call. A `droplet_offset` of NAN gives the round field.
 */
void apf_write_grid(const ApfRollout *rollout, const ApfGains *gains, double droplet_offset,
                    RowSink *rows);

extern const char *const apf_shape_columns[];

/* The force of one standing obstacle by its bearing and gap, beside the round field's (Figs. 9 and
 * 10). */
void apf_write_shape(const ApfGains *gains, double droplet_offset, RowSink *rows);
