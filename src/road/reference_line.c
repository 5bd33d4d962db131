#include "road/reference_line.h"

#include <string.h>

#include "numeric/whittaker.h"
#include "road/line_noise.h"

static const char *const shape_names[] = {"auto", "open", "closed", NULL};

const Param reference_params[] = {
    PARAM_CHOICE(ReferenceSettings, reference_shape, shape_names, LINE_SHAPE_AUTO,
                 CHOSEN | ADVANCED, "auto: the line is closed if it ends where it began"),
    PARAM_REAL(ReferenceSettings, reference_noise, UNIT_M, NAN, 0, 5, CHOSEN | ADVANCED,
               "standard deviation of the line's points; 0 keeps them exactly; unset: estimated"),
    PARAM_END,
};

/* Points nearly repeat within this share of the usual spacing, or this distance in m. */
static const double repeat_share = 0.2;
static const double repeat_distance = 0.25;
static const double widest_jitter = 2; /* m; a line that turns back further is out of order */

/* Turns between neighbouring chords. */
static const double least_kink = 0.3 * DEGREE;
static const double backward_turn = 100 * DEGREE;
static const double seam_turn = 135 * DEGREE; /* at a first point that the last repeats */
static const double reversing_turn = 170 * DEGREE;
static const double bridging_turn = 50 * DEGREE; /* into and out of a gap that closes a line */

static const double bridged_spacings = 1.5; /* the widest such gap */
static const double overlap_distance = 0.3; /* m from its beginning, of an end that runs over it */
static const double overlap_share = 0.1;    /* of the points: the longest such end */

/* Standard deviations of the curvature that noise causes, in 1/m: above the first a line is
 * smoothed, down to the second. At 20 m/s they are 0.8 and 0.04 m/s2. */
static const double harmful_curvature = 2e-3;
static const double smoothed_curvature = 1e-4;
static const double largest_noise = 1;        /* m; more than this is taken for shape */
static const double noise_per_spacing = 0.12; /* with more, chords misjudge the length */
static const double bias_deviations = 3.5;    /* of a mean residual that shows a cut corner */

enum {
    POINTS_PER_LENGTH = 16, /* of smoothing; more would make the system ill-conditioned */
    WRAPPED_POINTS = 24 * POINTS_PER_LENGTH,
    BIAS_REACH = 4, /* points to either side */
    REWEIGHTINGS = 16
};

static double turn_at(const Vec2 *point)
{
    return vec_turn(vec_sub(point[0], point[-1]), vec_sub(point[1], point[0]));
}

/* Keeps both ends, and between them the points that lie `radius` or more apart. */
static void thin(ReferenceLine *line, double radius)
{
    Vec2 *points = line->points;
    const Vec2 end = points[line->count - 1];
    size_t kept = 1;
    for (size_t i = 1; i + 1 < line->count; i++) {
        if (vec_distance(points[i], points[kept - 1]) >= radius) {
            points[kept++] = points[i];
        }
    }
    while (kept > 1 && vec_distance(points[kept - 1], end) < radius) {
        kept--;
    }
    points[kept++] = end;
    line->count = kept;
}

/* Whether a chord shorter than `radius` lies askew between its neighbours, or at an end. */
static bool has_kink(const ReferenceLine *line, double radius)
{
    const Vec2 *points = line->points;
    for (size_t i = 0; line->count > 2 && i + 1 < line->count; i++) {
        if (vec_distance(points[i], points[i + 1]) < radius) {
            double in = i > 0 ? turn_at(&points[i]) : -turn_at(&points[i + 1]);
            double out = i + 2 < line->count ? turn_at(&points[i + 1]) : -in;
            bool is_end = i == 0 || i + 2 == line->count;
            double least = is_end ? 10 * least_kink : least_kink;
            if ((in * out < 0 && fabs(in - out) > 2 * least) || fabs(in) > bridging_turn) {
                return true;
            }
        }
    }
    return false;
}

/* The first point at which the line turns by more than `turn` beside a chord below `chord`. */
static const Vec2 *sharp_turn(const ReferenceLine *line, double turn, double chord)
{
    for (const Vec2 *point = line->points + 1; point + 1 < line->points + line->count; point++) {
        if (fabs(turn_at(point)) > turn &&
            lesser(vec_distance(point[-1], *point), vec_distance(*point, point[1])) < chord) {
            return point;
        }
    }
    return NULL;
}

/* A log jitters on the spot while its vehicle stands, and zigzags where it is dense. */
static LineNoise drop_jitter(ReferenceLine *line, double *work)
{
    double radius =
        lesser(repeat_share * line_spacing(line->points, line->count, 0.75, work), repeat_distance);
    if (has_kink(line, radius)) {
        thin(line, radius);
    }
    for (;;) {
        LineNoise noise = line_noise(line->points, line->count, work);
        noise.deviation = noise.deviation <= largest_noise ? noise.deviation : 0;
        bool is_dense = noise.deviation > noise_per_spacing * noise.spacing;
        radius *= sqrt(2);
        if (!(is_dense && radius < largest_noise / noise_per_spacing) &&
            !(radius < widest_jitter && sharp_turn(line, backward_turn, widest_jitter) != NULL)) {
            return noise;
        }
        thin(line, radius);
    }
}

static bool lies_on_beginning(const ReferenceLine *line, Vec2 point, double tolerance)
{
    const Vec2 *points = line->points;
    for (size_t i = 0; (double)i < overlap_share * (double)line->count; i++) {
        if (vec_distance(segment_nearest(points[i], points[i + 1], point), point) < tolerance) {
            return true;
        }
    }
    return false;
}

/* Drops the end of a closed line where it repeats the beginning. */
static void close_if_loop(ReferenceLine *line, LineShape shape, LineNoise noise)
{
    const Vec2 *points = line->points;
    const Vec2 first = vec_sub(points[1], points[0]);
    double tolerance =
        greater(lesser(overlap_distance, 0.25 * noise.spacing), 4 * sqrt(2) * noise.deviation);
    size_t count = line->count;
    while (count > 3 && (double)(line->count - count) <= overlap_share * (double)line->count + 1 &&
           lies_on_beginning(line, points[count - 1], tolerance)) {
        count--;
    }
    if (count < 3 || shape == LINE_SHAPE_OPEN) {
        return;
    }
    const Vec2 last = vec_sub(points[count - 1], points[count - 2]);
    const Vec2 gap = vec_sub(points[0], points[count - 1]);
    bool meets = count < line->count;
    double turn = meets ? fabs(vec_turn(gap, first))
                        : greater(fabs(vec_turn(last, gap)), fabs(vec_turn(gap, first)));
    bool is_near =
        vec_length(gap) <= bridged_spacings * greater(vec_length(last), vec_length(first));
    bool ends_there = vec_distance(points[count - !meets], points[0]) < tolerance;
    line->closed =
        shape == LINE_SHAPE_CLOSED || (meets && ends_there && turn < seam_turn) ||
        ((meets || is_near) && turn < bridging_turn && fabs(vec_turn(last, gap)) < bridging_turn);
    line->count = line->closed ? count : line->count;
}

/* Raises the weights where the smoothed line keeps to one side of the points, as it does in a bend
 * that is tight for the smoothing length. Returns whether it did anywhere. */
static bool reweigh(const WhittakerProblem *problem, const Vec2 *smoothed, double noise,
                    double *weights)
{
    double *across = problem->work;
    const size_t last = problem->count - 1;
    for (size_t i = 0; i <= last; i++) {
        Vec2 along = vec_sub(smoothed[i + (i < last)], smoothed[i - (i > 0)]);
        across[i] =
            vec_cross(vec_unit(along, (Vec2){1, 0}), vec_sub(smoothed[i], problem->points[i]));
    }
    bool changed = false;
    for (size_t i = 0; i <= last; i++) {
        size_t from = i > BIAS_REACH ? i - BIAS_REACH : 0;
        size_t to = i + BIAS_REACH < last ? i + BIAS_REACH : last;
        double sum = 0;
        for (size_t k = from; k <= to; k++) {
            sum += across[k];
        }
        if (fabs(sum) > bias_deviations * noise * sqrt((double)(to - from + 1)) ||
            fabs(across[i]) > 2 * bias_deviations * noise) {
            for (size_t k = from; k <= to; k++) {
                weights[k] *= 1.1;
            }
            changed = true;
        }
    }
    return changed;
}

/* The smoother passes white noise to the curvature with a deviation of 0.236 noise sqrt(spacing) /
 * length^2.5, from the integral of its response 1 / (1 + (frequency length)^6). */
static double smoothing_length(LineNoise noise)
{
    return pow(0.236 * noise.deviation * sqrt(noise.spacing) / smoothed_curvature, 0.4);
}

/* A closed line is smoothed with its own points carried on past both ends, so it has no seam. */
static bool smooth(ReferenceLine *line, LineNoise noise, Arena *scratch)
{
    const size_t wrapped = line->closed ? WRAPPED_POINTS : 0;
    const size_t count = line->count + 2 * wrapped;
    Vec2 *points = ARENA_NEW(scratch, Vec2, 2 * count);
    double *stations = ARENA_NEW(scratch, double, (2 + WHITTAKER_WORK) * count);
    if (points == NULL || stations == NULL) {
        return false;
    }
    Vec2 *smoothed = points + count;
    double *weights = stations + count;
    for (size_t i = 0; i < count; i++) {
        points[i] = smoothed[i] = line->points[(i + wrapped * (line->count - 1)) % line->count];
        double gap = i > 0 ? vec_distance(points[i], points[i - 1]) / noise.spacing : 0;
        stations[i] = i > 0 ? stations[i - 1] + greater(gap, repeat_share) : 0;
        weights[i] = 1;
    }
    double stiffness = pow(smoothing_length(noise) / noise.spacing, 2 * WHITTAKER_ORDER);
    const WhittakerProblem problem = {points,    stations,  weights,        count,
                                      stiffness, points[0], weights + count};
    bool is_biased = true;
    for (int round = 0; is_biased && round < REWEIGHTINGS; round++) {
        is_biased = whittaker_smooth(&problem, smoothed) &&
                    reweigh(&problem, smoothed, noise.deviation, weights);
    }
    line->noise = noise.deviation;
    for (size_t i = 0; i < line->count; i++) {
        line->furthest_move =
            greater(line->furthest_move, vec_distance(line->points[i], smoothed[wrapped + i]));
        line->points[i] = smoothed[wrapped + i];
    }
    return true;
}

static bool clean(ReferenceLine *line, const ReferenceSettings *settings, Arena *scratch)
{
    const size_t given = line->count;
    double *work = ARENA_NEW(scratch, double, given);
    if (work == NULL) {
        return false;
    }
    LineNoise noise = settings->reference_noise == 0 ? line_noise(line->points, given, work)
                                                     : drop_jitter(line, work);
    noise.deviation = given_or(settings->reference_noise, noise.deviation);
    line->dropped = given - line->count;

    /* A spline through the points bends by about 4 times their noise over the spacing squared. */
    bool is_noisy = settings->reference_noise > 0 ||
                    4 * noise.deviation > harmful_curvature * square(noise.spacing);
    double least_spacing = smoothing_length(noise) / POINTS_PER_LENGTH;
    if (is_noisy && noise.spacing < least_spacing) {
        thin(line, least_spacing);
        noise.spacing = line_spacing(line->points, line->count, 0.5, work);
    }
    line->reversal = sharp_turn(line, reversing_turn, INFINITY);
    if (line->count == 2 && vec_distance(line->points[0], line->points[1]) < 1e-6) {
        line->reversal = line->points;
    }
    if (line->reversal != NULL) {
        return true;
    }
    close_if_loop(line, settings->reference_shape, noise);
    return !is_noisy || line->count <= WHITTAKER_ORDER || smooth(line, noise, scratch);
}

bool reference_line_of(const Vec2 *points, size_t count, const ReferenceSettings *settings,
                       Arena *arena, ReferenceLine *line)
{
    *line = (ReferenceLine){.points = ARENA_NEW(arena, Vec2, count), .count = count};
    if (line->points == NULL) {
        return false;
    }
    memcpy(line->points, points, count * sizeof *points);
    Arena scratch = {0};
    bool cleaned = clean(line, settings, &scratch);
    arena_free(&scratch);
    return cleaned;
}
