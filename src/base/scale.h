/* Dynamic similarity: how a quantity changes when all lengths grow by one factor and all times by
 * another. Densities stay, so masses grow with volumes. */
#pragma once

#include "base/units.h"

typedef struct {
    double size, time;
} Scale;

#define UNSCALED ((Scale){1, 1})

/* The powers of the two factors: an acceleration has {1, -2}. */
typedef struct {
    int size, time;
} Dimension;

Dimension unit_dimension(Unit unit);

/* Rounded to 12 digits, so that a round value stays round; exact where the factor is 1. */
double scale_quantity(Scale scale, Dimension dimension, double value);

/* As "size/time^2"; empty for a pure number. */
typedef struct {
    char text[32];
} DimensionText;
DimensionText dimension_text(Dimension dimension);
