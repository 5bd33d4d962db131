/* One key that a sweep varies, and the values that it takes. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "base/error.h"
#include "base/number.h"
#include "base/row.h"

typedef struct {
    const char *spec; /* KEY=..., as typed */
    const char *key;  /* in full, with a dot, so that its column cannot clash with another */
    bool sampled;
    uint64_t count;      /* of a grid, or of the steps that samples fall on; else 0 */
    const char **listed; /* NULL for a range */
    bool *is_copy;       /* per listed value, whether it came before; NULL if none did */
    double low, high, step;
    const char *unit; /* of the range, as typed */

    /* A grid of a parameter distribution has only its key for a spec. */
    bool is_distributed;
    bool follows; /* it moves with the grid before it, and has as many values */
} Axis;

/* --vary's KEY=A,B,C or KEY=LO:HI:STEP, or --sample's KEY=LO:HI[:STEP]. */
bool axis_parse(const char *spec, bool sampled, Arena *arena, Axis *axis, Error *error);

typedef struct {
    char text[64];
} AxisValue;

/* A value as --set would take it, kept in `buffer` if need be. */
const char *axis_grid_value(const Axis *axis, uint64_t index, AxisValue *buffer);
const char *axis_sample_value(const Axis *axis, double share, AxisValue *buffer);

/* The unit of a list such as "30,60,90 km/h", which reads as if it were for all; else NULL. */
const char *axis_unshared_unit(const Axis *axis);

/* A value for a table: a quantity as its exact SI number, anything else as text. */
Cell axis_cell(const char *value, NumberText *buffer);
