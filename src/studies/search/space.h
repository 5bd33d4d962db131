/* The sampled keys of a sweep that has no grid, as the unit cube in which CMA-ES works. */
#pragma once

#include "numeric/cmaes.h"
#include "studies/search/trial.h"

typedef struct {
    const Sweep *sweep;
    int digits; /* to which a value is rounded, counted from its range's first */
} SearchSpace;

/* NULL when out of memory. `stream` names its random numbers, which follow the sweep's seed. */
Cmaes *space_cmaes(const SearchSpace *space, const char *stream, Arena *arena);

/* Sets the point's values. */
void space_place(const SearchSpace *space, const CubePoint *shares, SearchPoint *point);

/* The other way. A value of NAN is the middle of its range. */
CubePoint space_shares(const SearchSpace *space, const SearchPoint *point);

/* Gives a step of 1 to each range without one whose key takes whole numbers only. */
void find_whole_keys(Sweep *sweep);

/* The worth of a range's digit: for 20 to 80, the first is 10 and the third 0.1. */
double axis_digit(const Axis *axis, int digit);

/* The value of the range that is nearest to `value`, rounded to `digits`. */
double axis_nearest(const Axis *axis, double value, int digits);

/* Remembers something about each point, so that rounding cannot spend a budget on repeats. When it
 * is full it takes no more. */
typedef struct PointCache PointCache;

/* NULL when out of memory. */
PointCache *point_cache_create(const SearchSpace *space, uint64_t expected, size_t item_size,
                               Arena *arena);

/* The item for the point's values, zeroed when it is new. NULL if there is no room for it. */
void *point_cache_at(PointCache *cache, const SearchPoint *point);
