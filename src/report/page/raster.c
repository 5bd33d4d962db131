#include "report/page/raster.h"

enum {
    MAX_PIXELS = 30000
};

bool raster_cover(Raster *raster, const SceneView *view, Arena *arena)
{
    Vec2 span = {view->x.high - view->x.low, view->y.high - view->y.low};
    Vec2 size = {span.x * view->scale.x, span.y * view->scale.y};
    double density = lesser(sqrt(MAX_PIXELS / (size.x * size.y)), 1);
    raster->width = (size_t)greater(size.x * density, 2);
    raster->height = (size_t)greater(size.y * density, 2);
    raster->pixel = (Vec2){span.x / (double)raster->width, span.y / (double)raster->height};
    raster->corner = vec_step((Vec2){view->x.low, view->y.low}, raster->pixel, 0.5);
    raster->values = ARENA_NEW(arena, double, raster->width * raster->height);
    for (size_t i = 0; raster->values != NULL && i < raster->width * raster->height; i++) {
        raster->values[i] = NAN;
    }
    return raster->values != NULL;
}

typedef struct {
    size_t from, to;
} PixelSpan;

/* The pixels along one axis whose centres lie in `range`. */
static PixelSpan pixels_in(Interval range, double first, double pixel, size_t count)
{
    return (PixelSpan){
        (size_t)clamp(ceil((range.low - first) / pixel - 1e-6), 0, (double)count),
        (size_t)clamp(floor((range.high - first) / pixel + 1e-6) + 1, 0, (double)count)};
}

static Interval range_of(double a, double b, double c)
{
    return interval_with(interval_with((Interval){a, a}, b), c);
}

void raster_triangle(Raster *raster, RasterSample a, RasterSample b, RasterSample c)
{
    Vec2 ab = vec_sub(b.place, a.place), ac = vec_sub(c.place, a.place);
    double area = vec_cross(ab, ac);
    if (!isnormal(area)) {
        return;
    }
    PixelSpan columns = pixels_in(range_of(a.place.x, b.place.x, c.place.x), raster->corner.x,
                                  raster->pixel.x, raster->width);
    PixelSpan rows = pixels_in(range_of(a.place.y, b.place.y, c.place.y), raster->corner.y,
                               raster->pixel.y, raster->height);
    for (size_t row = rows.from; row < rows.to; row++) {
        for (size_t column = columns.from; column < columns.to; column++) {
            Vec2 offset = {(double)column * raster->pixel.x, (double)row * raster->pixel.y};
            Vec2 way = vec_sub(vec_add(raster->corner, offset), a.place);
            double to_b = vec_cross(way, ac) / area, to_c = vec_cross(ab, way) / area;
            if (to_b >= -1e-6 && to_c >= -1e-6 && to_b + to_c <= 1 + 1e-6) {
                raster->values[row * raster->width + column] =
                    a.value + to_b * (b.value - a.value) + to_c * (c.value - a.value);
            }
        }
    }
}

void raster_box(Raster *raster, Vec2 center, Vec2 size, double value)
{
    PixelSpan columns = pixels_in(interval_around(center.x, 0.5 * size.x), raster->corner.x,
                                  raster->pixel.x, raster->width);
    PixelSpan rows = pixels_in(interval_around(center.y, 0.5 * size.y), raster->corner.y,
                               raster->pixel.y, raster->height);
    for (size_t row = rows.from; row < rows.to; row++) {
        for (size_t column = columns.from; column < columns.to; column++) {
            raster->values[row * raster->width + column] = value;
        }
    }
}

void raster_draw(const Raster *raster, SceneView *view)
{
    const char *name = NULL;
    FILE *data = plot_data(view->layers.plot, &name);
    for (size_t i = 0; i < raster->width * raster->height; i++) {
        char end = (i + 1) % raster->width == 0 ? '\n' : ',';
        if (isfinite(raster->values[i])) {
            fprintf(data, "%.4g%c", raster->values[i], end);
        } else {
            fprintf(data, "NaN%c", end);
        }
    }
    plot_code(view->layers.plot,
              ", \\\n    %s matrix using (%.9g + $1 * %.9g):(%.9g + $2 * %.9g):3 with image", name,
              raster->corner.x, raster->pixel.x, raster->corner.y, raster->pixel.y);
}
