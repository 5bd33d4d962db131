#include "geometry/frame.h"

#include <gsl/gsl_interp.h>

/* Samples are this far apart, in m, unless that would make more than MAX_SAMPLES. */
static const double sample_spacing = 0.5;
enum {
    MAX_SAMPLES = 200000,
    MIN_LOOP_SAMPLES = 64,
    LOCATE_STEPS = 50
};

Frame frame_straight(Vec2 origin, Vec2 direction)
{
    return (Frame){.origin = origin, .direction = direction};
}

/* x(u) and y(u), with u the length of the polyline so far. */
typedef struct {
    double *u, *x, *y;
    gsl_interp *x_of_u, *y_of_u;
    gsl_interp_accel cache;
    double end;
} Spline;

static void release_interp(void *interp)
{
    gsl_interp_free(interp);
}

static bool spline_through(Spline *spline, const Vec2 *points, size_t given, bool closed,
                           Arena *arena)
{
    const gsl_interp_type *type = closed ? gsl_interp_cspline_periodic : gsl_interp_cspline;
    const size_t count = given + closed;
    spline->u = ARENA_NEW(arena, double, 3 * count);
    spline->x_of_u = arena_adopt(arena, gsl_interp_alloc(type, count), release_interp);
    spline->y_of_u = arena_adopt(arena, gsl_interp_alloc(type, count), release_interp);
    if (spline->u == NULL || spline->x_of_u == NULL || spline->y_of_u == NULL) {
        return false;
    }
    spline->x = spline->u + count;
    spline->y = spline->x + count;
    for (size_t i = 0; i < count; i++) {
        Vec2 point = points[i < given ? i : 0];
        spline->end += i > 0 ? vec_distance(point, points[i - 1]) : 0;
        spline->u[i] = spline->end;
        spline->x[i] = point.x;
        spline->y[i] = point.y;
    }
    return gsl_interp_init(spline->x_of_u, spline->u, spline->x, count) == 0 &&
           gsl_interp_init(spline->y_of_u, spline->u, spline->y, count) == 0;
}

typedef double (*SplineOrder)(const gsl_interp *, const double *, const double *, double,
                              gsl_interp_accel *);

static Vec2 spline_eval(Spline *spline, SplineOrder order, double u)
{
    u = clamp(u, 0, spline->end);
    return (Vec2){order(spline->x_of_u, spline->u, spline->x, u, &spline->cache),
                  order(spline->y_of_u, spline->u, spline->y, u, &spline->cache)};
}

/* ds/du, kept away from 0 at a cusp. */
static double spline_speed(Spline *spline, double u)
{
    return greater(vec_length(spline_eval(spline, gsl_interp_eval_deriv, u)), 0.05);
}

/* The midpoint rule, which is exact enough over pieces this short. */
static double spline_length(Spline *spline)
{
    size_t pieces = (size_t)clamp(ceil(spline->end / sample_spacing), 16, MAX_SAMPLES);
    double piece = spline->end / (double)pieces;
    double length = 0;
    for (size_t i = 0; i < pieces; i++) {
        length += piece * spline_speed(spline, ((double)i + 0.5) * piece);
    }
    return length;
}

static void sample_evenly(Spline *spline, FramePoint *samples, size_t count, double spacing)
{
    double u = 0;
    for (size_t i = 0; i < count; i++) {
        Vec2 first = spline_eval(spline, gsl_interp_eval_deriv, u);
        Vec2 second = spline_eval(spline, gsl_interp_eval_deriv2, u);
        double speed = spline_speed(spline, u);
        samples[i] = (FramePoint){
            .position = spline_eval(spline, gsl_interp_eval, u),
            .tangent = vec_unit(first, (Vec2){1, 0}),
            .curvature = vec_cross(first, second) / (speed * speed * speed),
        };
        if (i > 0) {
            samples[i - 1].curvature_rate =
                (samples[i].curvature - samples[i - 1].curvature) / spacing;
        }
        u += spacing / spline_speed(spline, u + 0.5 * spacing / speed);
    }
}

static bool build(Frame *frame, const Vec2 *points, size_t count, bool closed, Arena *arena)
{
    *frame = frame_straight(points[0], vec_unit(vec_sub(points[1], points[0]), (Vec2){1, 0}));
    if (count == 2) {
        return true;
    }
    Arena scratch = {0};
    Spline spline = {0};
    FramePoint *samples = NULL;
    if (spline_through(&spline, points, count, closed, &scratch)) {
        double length = spline_length(&spline);
        double fewest = closed ? MIN_LOOP_SAMPLES : 1;
        frame->period = closed ? length : 0;
        frame->count = 1 + (size_t)clamp(ceil(length / sample_spacing), fewest, MAX_SAMPLES);
        frame->spacing = length / (double)(frame->count - 1);
        samples = ARENA_NEW(arena, FramePoint, frame->count);
    }
    if (samples != NULL) {
        sample_evenly(&spline, samples, frame->count, frame->spacing);
        samples[frame->count - 1] = samples[closed ? 0 : frame->count - 1];
        frame->samples = samples;
        frame->direction = samples[0].tangent;
    }
    arena_free(&scratch);
    return samples != NULL;
}

bool frame_through(Frame *frame, const Vec2 *points, size_t count, Arena *arena)
{
    return build(frame, points, count, false, arena);
}

bool frame_round(Frame *frame, const Vec2 *points, size_t count, Arena *arena)
{
    return build(frame, points, count, true, arena);
}

static FramePoint extend_straight(Vec2 from, Vec2 tangent, double distance)
{
    return (FramePoint){.position = vec_step(from, tangent, distance), .tangent = tangent};
}

/* Inlined into the loops below, where the processor then works on several points at once. */
static inline __attribute__((always_inline)) FramePoint point_at(const Frame *frame, double s)
{
    if (frame->period > 0) {
        s = greater(frame_wrap(frame, s), 0);
    }
    if (frame_is_straight(frame) || !(s >= 0)) {
        return extend_straight(frame->origin, frame->direction, s);
    }
    double position = s / frame->spacing;
    double last = (double)(frame->count - 1);
    if (position >= last) {
        const FramePoint *end = &frame->samples[frame->count - 1];
        return extend_straight(end->position, end->tangent, s - last * frame->spacing);
    }
    int index = (int)position;
    const FramePoint *a = &frame->samples[index];
    const FramePoint *b = a + 1;
    double u = position - index;
    Vec2 bulge = vec_scale(vec_sub(a->tangent, b->tangent), 0.5 * frame->spacing * u * (1 - u));
    return (FramePoint){
        .position = vec_add(vec_lerp(a->position, b->position, u), bulge),
        .tangent = vec_unit(vec_lerp(a->tangent, b->tangent, u), a->tangent),
        .curvature = lerp(a->curvature, b->curvature, u),
        .curvature_rate = a->curvature_rate,
    };
}

FramePoint frame_at(const Frame *frame, double s)
{
    return point_at(frame, s);
}

void frame_at_each(const Frame *restrict frame, const double *s, size_t count,
                   FramePoint *restrict points)
{
    for (size_t i = 0; i < count; i++) {
        points[i] = point_at(frame, s[i]);
    }
}

Vec2 frame_to_world(const Frame *frame, Frenet place)
{
    FramePoint at = frame_at(frame, place.s);
    return vec_step(at.position, vec_left(at.tangent), place.d);
}

static double nearest_sample(const Frame *frame, Vec2 point)
{
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < frame->count;) {
        double distance = vec_distance(frame->samples[i].position, point);
        if (distance < least) {
            least = distance;
            nearest = i;
        }
        /* The line cannot come closer by more than its own length. */
        i += 1 + (size_t)lesser((distance - least) / frame->spacing, MAX_SAMPLES);
    }
    return (double)nearest * frame->spacing;
}

/* A step of Newton's method from `at`, the line at place->s, with the divisor bounded so that a
 * tight bend cannot make it overshoot. True once the foot is found. */
static inline bool step_to_foot(FramePoint at, Vec2 point, Frenet *place)
{
    Vec2 local = vec_to_frame(vec_sub(point, at.position), at.tangent);
    double step = local.x / greater(1 - at.curvature * local.y, 0.6);
    *place = (Frenet){place->s + step, local.y};
    return fabs(step) < 1e-5;
}

Frenet frame_locate(const Frame *frame, Vec2 point, double near_s)
{
    if (frame_is_straight(frame)) {
        Vec2 local = vec_to_frame(vec_sub(point, frame->origin), frame->direction);
        return (Frenet){local.x, local.y};
    }
    Frenet place = {isnan(near_s) ? nearest_sample(frame, point) : near_s, 0};
    for (int i = 0; i < LOCATE_STEPS; i++) {
        if (step_to_foot(point_at(frame, place.s), point, &place)) {
            break;
        }
    }
    return place;
}

/* The points take their steps in turn, so that none waits for its own last one. */
void frame_locate_each(const Frame *restrict frame, const Vec2 *points, size_t count, double near_s,
                       Frenet *restrict places)
{
    if (frame_is_straight(frame) || isnan(near_s)) {
        for (size_t i = 0; i < count; i++) {
            places[i] = frame_locate(frame, points[i], near_s);
        }
        return;
    }
    bool is_found[FRAME_MOST_LOCATED];
    size_t left = 0;
    const FramePoint near = point_at(frame, near_s);
    for (size_t i = 0; i < count; i++) {
        places[i].s = near_s;
        is_found[i] = step_to_foot(near, points[i], &places[i]);
        left += !is_found[i];
    }
    for (int step = 1; step < LOCATE_STEPS && left > 0; step++) {
        for (size_t i = 0; i < count; i++) {
            if (!is_found[i]) {
                is_found[i] = step_to_foot(point_at(frame, places[i].s), points[i], &places[i]);
                left -= is_found[i];
            }
        }
    }
}

bool frame_next_pass(const Frame *frame, Vec2 point, double reach, size_t *next, Frenet *foot)
{
    const bool closed = frame->period > 0;
    const size_t count = frame->count - closed;
    const FramePoint *samples = frame->samples;
    while (*next < count) {
        size_t i = (*next)++;
        double distance = vec_distance(samples[i].position, point);
        double beyond = (distance - reach) / frame->spacing - 1;
        if (beyond > 0) {
            *next += (size_t)lesser(beyond, MAX_SAMPLES);
            continue;
        }
        size_t before = i > 0 ? i - 1 : closed * (count - 1);
        if (distance <= vec_distance(samples[before].position, point) &&
            (i + 1 == frame->count || distance < vec_distance(samples[i + 1].position, point))) {
            *foot = frame_locate(frame, point, (double)i * frame->spacing);
            return true;
        }
    }
    return false;
}

PathPoint frame_path_point(const Frame *frame, double s, Lateral lateral)
{
    FramePoint at = frame_at(frame, s);
    double scale = frame_scale(&at, lateral.d);
    double scale_rate = -(at.curvature_rate * lateral.d + at.curvature * lateral.slope);
    double stretch = sqrt(square(scale) + square(lateral.slope));
    double inverse = 1 / stretch;
    double added_curvature = (scale * lateral.bend - lateral.slope * scale_rate) * square(inverse);
    return (PathPoint){
        .position = vec_step(at.position, vec_left(at.tangent), lateral.d),
        .tangent = vec_from_frame((Vec2){scale * inverse, lateral.slope * inverse}, at.tangent),
        .curvature = (at.curvature + added_curvature) * inverse,
        .stretch = stretch,
    };
}

Lateral frame_lateral(const Frame *frame, Frenet place, Vec2 tangent, double curvature)
{
    FramePoint at = frame_at(frame, place.s);
    Vec2 local = vec_to_frame(tangent, at.tangent);
    double scale = frame_scale(&at, place.d);
    double slope = scale * local.y / greater(local.x, 0.1);
    double scale_rate = -(at.curvature_rate * place.d + at.curvature * slope);
    double stretch2 = square(scale) + square(slope);
    double added_curvature = curvature * sqrt(stretch2) - at.curvature;
    return (Lateral){place.d, slope, (added_curvature * stretch2 + slope * scale_rate) / scale};
}
