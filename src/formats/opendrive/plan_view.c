#include "formats/opendrive/plan_view.h"

enum {
    CUBIC_STEPS = 32,
    MAX_SPIRAL_STEPS = 4096,
    NEWTON_STEPS = 6
};

/* Over so small a turn, in rad, the quadrature is exact to rounding. */
static const double turn_per_step = 0.25;

/* Gauss-Legendre with five points, on [0, 1]. */
static const double nodes[] = {0.046910077030668004, 0.23076534494715845, 0.5, 0.7692346550528415,
                               0.953089922969332};
static const double weights[] = {0.11846344252809454, 0.23931433524968324, 0.28444444444444444,
                                 0.23931433524968324, 0.11846344252809454};

static double turn_after(const OdrGeometry *geometry, double along)
{
    return along * (geometry->curvature + 0.5 * geometry->curvature_rate * along);
}

/* In the frame of the start. */
static Vec2 spiral_chord(const OdrGeometry *geometry, double from, double to)
{
    Vec2 chord = {0, 0};
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        chord = vec_step(chord, vec_from_angle(turn_after(geometry, lerp(from, to, nodes[i]))),
                         weights[i] * (to - from));
    }
    return chord;
}

static Vec2 cubic_velocity(const OdrGeometry *geometry, double p)
{
    return (Vec2){odr_cubic_slope(&geometry->u, p), odr_cubic_slope(&geometry->v, p)};
}

static double cubic_length(const OdrGeometry *geometry, double from, double to)
{
    double sum = 0;
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        sum += weights[i] * vec_length(cubic_velocity(geometry, lerp(from, to, nodes[i])));
    }
    return sum * (to - from);
}

/* Of p. A poly3 has u = p, and so ends before p reaches its length. */
static double cubic_step(const OdrGeometry *geometry)
{
    return given_or(geometry->last_p, geometry->length) / CUBIC_STEPS;
}

static bool prepare_cubic(OdrGeometry *geometry, Arena *arena)
{
    double *lengths = ARENA_NEW(arena, double, CUBIC_STEPS + 1);
    const double step = cubic_step(geometry);
    for (int i = 0; lengths != NULL && i < CUBIC_STEPS; i++) {
        lengths[i + 1] = lengths[i] + cubic_length(geometry, i * step, (i + 1) * step);
    }
    geometry->steps = CUBIC_STEPS;
    geometry->lengths = lengths;
    return lengths != NULL;
}

bool odr_geometry_prepare(OdrGeometry *geometry, Arena *arena)
{
    if (geometry->is_cubic) {
        return prepare_cubic(geometry, arena);
    }
    double last_curvature = geometry->curvature + geometry->curvature_rate * geometry->length;
    double turn = geometry->length * greater(fabs(geometry->curvature), fabs(last_curvature));
    geometry->steps = (size_t)clamp(ceil(turn / turn_per_step), 1, MAX_SPIRAL_STEPS);
    if (geometry->curvature_rate == 0) {
        return true;
    }
    Vec2 *positions = ARENA_NEW(arena, Vec2, geometry->steps + 1);
    const double step = geometry->length / (double)geometry->steps;
    for (size_t i = 0; positions != NULL && i < geometry->steps; i++) {
        positions[i + 1] =
            vec_add(positions[i], spiral_chord(geometry, (double)i * step, (double)(i + 1) * step));
    }
    geometry->positions = positions;
    return positions != NULL;
}

/* A paramPoly3 ends where p does, even if its stated length is a little off. */
static double cubic_parameter(const OdrGeometry *geometry, double along)
{
    const double *lengths = geometry->lengths;
    along *= isnan(geometry->last_p) ? 1 : lengths[CUBIC_STEPS] / geometry->length;
    int i = 0;
    while (i + 1 < CUBIC_STEPS && lengths[i + 1] <= along) {
        i++;
    }
    const double step = cubic_step(geometry);
    const double from = i * step;
    double p = from + step * clamp((along - lengths[i]) / (lengths[i + 1] - lengths[i]), 0, 1);
    for (int k = 0; k < NEWTON_STEPS; k++) {
        double excess = lengths[i] + cubic_length(geometry, from, p) - along;
        if (fabs(excess) < 1e-10) {
            break;
        }
        p = clamp(p - excess / vec_length(cubic_velocity(geometry, p)), from, from + step);
    }
    return p;
}

static OdrPoint cubic_at(const OdrGeometry *geometry, double along)
{
    const OdrCubic *u = &geometry->u;
    const OdrCubic *v = &geometry->v;
    const double p = cubic_parameter(geometry, along);
    const Vec2 position = {odr_cubic_value(u, p), odr_cubic_value(v, p)};
    const Vec2 velocity = cubic_velocity(geometry, p);
    const Vec2 acceleration = {2 * u->c + 6 * u->d * p, 2 * v->c + 6 * v->d * p};
    const double speed = vec_length(velocity);
    if (speed < 1e-9) { /* it starts from rest, or comes to rest */
        return (OdrPoint){position, vec_angle(vec_scale(acceleration, p > 0 ? -1 : 1)), 0};
    }
    return (OdrPoint){position, vec_angle(velocity),
                      vec_cross(velocity, acceleration) / (speed * speed * speed)};
}

static OdrPoint clothoid_at(const OdrGeometry *geometry, double along)
{
    const double turn = turn_after(geometry, along);
    OdrPoint point = {{along, 0}, turn, geometry->curvature + geometry->curvature_rate * along};
    if (geometry->curvature_rate != 0) {
        const double step = geometry->length / (double)geometry->steps;
        const size_t i = (size_t)clamp(along / step, 0, (double)geometry->steps);
        point.position =
            vec_add(geometry->positions[i], spiral_chord(geometry, (double)i * step, along));
    } else if (fabs(turn) > 1e-100) {
        point.position = vec_scale(vec_from_angle(turn / 2), along * sin(turn / 2) / (turn / 2));
    }
    return point;
}

OdrPoint odr_geometry_at(const OdrGeometry *geometry, double along)
{
    const double within = clamp(along, 0, geometry->length);
    OdrPoint point =
        geometry->is_cubic ? cubic_at(geometry, within) : clothoid_at(geometry, within);
    if (along != within) {
        point.position = vec_step(point.position, vec_from_angle(point.heading), along - within);
        point.curvature = 0;
    }
    point.position =
        vec_add(geometry->start, vec_from_frame(point.position, vec_from_angle(geometry->heading)));
    point.heading += geometry->heading;
    return point;
}

OdrPoint odr_plan_view_at(const OdrPlanView *plan_view, double s)
{
    size_t low = 0;
    for (size_t high = plan_view->count; high - low > 1;) {
        size_t middle = (low + high) / 2;
        *(plan_view->geometries[middle].s <= s ? &low : &high) = middle;
    }
    return odr_geometry_at(&plan_view->geometries[low], s - plan_view->geometries[low].s);
}
