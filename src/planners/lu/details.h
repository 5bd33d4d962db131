/* The rows of the files in which a saved run shows the paths of hpfsm and pfbm. */
#pragma once

#include "planners/lu/route.h"

extern const char *const lu_curvature_columns[];
extern const char *const lu_sigmoid_columns[];

/* One row: the path beside the vehicle, and what it asks for at the target speed (Figs. 11, 14). */
void lu_write_curvature(RoadPath path, const Mission *mission, const Observation *seen,
                        RowSink *rows);

/* Each sigmoid that begins at `from` or later, among others with its domain and ends (Fig. 10). */
void lu_write_sigmoids(const LuRoute *route, double from, const Mission *mission, double time,
                       RowSink *rows);
