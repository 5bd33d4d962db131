/* The three tests of UN R157 as scenes, as the Joint Research Centre's study encodes them (Mattas
 * et al., 2022); docs/r157.md describes them. Unlike a family's scenes, some have no solution. */
#pragma once

#include "base/arena.h"

typedef enum {
    R157_CUT_IN,
    R157_CUT_OUT,
    R157_BRAKING_LEADER,
} R157Test;

/* In SI units. A test ignores what it does not name. */
typedef struct {
    R157Test test;
    double ego_speed;
    double other_speed; /* cut-in */
    /* Between bumpers. Cut-in: to the ego, when the lateral speed is reached. Cut-out: from the
     * leader to the standing car. */
    double gap;
    double lateral_speed; /* cut-in; cut-out, where it is above 0 */
    double decel;         /* braking leader */
} R157Case;

/* False for a cut-out in which the leader itself would hit the standing car. */
bool r157_case_is_possible(const R157Case *test_case);

/* The study's grid, less the cases that are not possible. */
size_t r157_grid_size(R157Test test);

/* The case of that index, which is below the grid's size. */
R157Case r157_grid_case(R157Test test, size_t index);

/* The scenario as format-1 JSON in the arena, with the case in its description. NULL when out of
 * memory. */
const char *r157_scene(const R157Case *test_case, const char *name, Arena *arena);
