/* The values that the sampled keys have when they are left alone. A key need not name a value of
 * the scenario as it is written out: it may be a shorthand, or a parameter of a file. So it is set
 * to two values, and whatever moves with it in the run's record tells the third. */
#pragma once

#include "studies/search/trial.h"

/* Sets each value of the point, in its range's unit, or NAN where it cannot be told. It may lie
 * outside the range. Runs nothing. */
void find_given_values(const Sweep *sweep, SearchPoint *point);
