/* Values on pixels that cover a view. An image keeps a field's SVG small, where a polygon for each
 * cell would not. */
#pragma once

#include "report/page/view.h"

typedef struct {
    Vec2 corner, pixel; /* the centre of the first pixel, and the size of each, in the view's m */
    size_t width, height;
    double *values; /* by rows; NAN is transparent */
} Raster;

typedef struct {
    Vec2 place;
    double value;
} RasterSample;

/* For a view that has been opened. False when out of memory. */
bool raster_cover(Raster *raster, const SceneView *view, Arena *arena);

/* Interpolates between the corners. */
void raster_triangle(Raster *raster, RasterSample a, RasterSample b, RasterSample c);
void raster_box(Raster *raster, Vec2 center, Vec2 size, double value);

/* Adds it to the view's plot command. */
void raster_draw(const Raster *raster, SceneView *view);
