#include "road/line_noise.h"

#include <gsl/gsl_statistics_double.h>

/* Half of the values of a normal distribution lie within this many standard deviations. */
static const double median_deviations = 0.6745;

/* Neighbouring fourth differences of white noise correlate by -0.8, and those of a shape that its
 * points resolve by more than 0. */
static const double noise_correlation = -0.3;

enum {
    WINDOW = 5,
    MIN_POINTS = 12 /* with fewer, noise cannot be told from shape */
};

double line_spacing(const Vec2 *points, size_t count, double share, double *work)
{
    for (size_t i = 0; i + 1 < count; i++) {
        work[i] = vec_distance(points[i], points[i + 1]);
    }
    return gsl_stats_select(work, 1, count - 1, (size_t)(share * (double)(count - 2)));
}

/* The fourth difference of five points across the line, which is 0 on a straight, an arc and a
 * clothoid. It is scaled so that noise of 1 m in each point gives it a deviation of 1. */
static double roughness(const Vec2 points[WINDOW])
{
    double gaps[WINDOW - 1];
    for (size_t i = 0; i + 1 < WINDOW; i++) {
        gaps[i] = vec_distance(points[i], points[i + 1]);
    }
    const double before = 2 / (gaps[1] + gaps[0] + gaps[2] + gaps[1]);
    const double after = 2 / (gaps[2] + gaps[1] + gaps[3] + gaps[2]);
    const double of_curvature[3] = {before, -before - after, after};
    double of_offset[WINDOW] = {0};
    double sum = 0;
    for (size_t i = 0; i < 3; i++) {
        double factor = 2 * of_curvature[i] / (gaps[i] + gaps[i + 1]);
        sum += factor *
               vec_turn(vec_sub(points[i + 1], points[i]), vec_sub(points[i + 2], points[i + 1]));
        of_offset[i] += factor / gaps[i];
        of_offset[i + 1] -= factor / gaps[i] + factor / gaps[i + 1];
        of_offset[i + 2] += factor / gaps[i + 1];
    }
    double gain2 = 0;
    for (size_t i = 0; i < WINDOW; i++) {
        gain2 += square(of_offset[i]);
    }
    return sum / sqrt(gain2);
}

/* The coarsest of 0.1, 0.01 and 0.001 m to which every coordinate is rounded, or 0. */
static double rounding_step(const Vec2 *points, size_t count)
{
    static const double steps[] = {0.1, 0.01, 0.001};
    size_t step = 0;
    for (size_t i = 0; i < count && step < COUNT_OF(steps);) {
        double off =
            fabs(remainder(points[i].x, steps[step])) + fabs(remainder(points[i].y, steps[step]));
        *(off < 1e-4 * steps[step] ? &i : &step) += 1;
    }
    return step < COUNT_OF(steps) ? steps[step] : 0;
}

LineNoise line_noise(const Vec2 *points, size_t count, double *work)
{
    LineNoise noise = {.spacing = line_spacing(points, count, 0.5, work)};
    if (count < MIN_POINTS) {
        return noise;
    }
    const size_t windows = count - WINDOW + 1;
    double squares = 0;
    double products = 0;
    double last = 0;
    for (size_t i = 0; i < windows; i++) {
        double value = roughness(&points[i]);
        squares += square(value);
        products += value * last;
        work[i] = fabs(value);
        last = value;
    }
    if (products < noise_correlation * squares) {
        /* The median passes over corners. It also misses the rare steps that rounding leaves in a
         * line along an axis, or noise in one part of a line, hence the other two estimates. */
        double overall = sqrt(squares / (double)windows);
        double rounding = lesser(rounding_step(points, count) / sqrt(12), 3 * overall);
        double typical = gsl_stats_median(work, 1, windows) / median_deviations;
        double in_part = 0.5 * gsl_stats_select(work, 1, windows, windows - windows / 8 - 1);
        noise.deviation = greater(greater(typical, rounding), windows >= 200 ? in_part : 0);
    }
    return noise;
}
