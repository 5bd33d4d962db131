#include "numeric/whittaker.h"

#include <gsl/gsl_linalg.h>

enum {
    BAND = WHITTAKER_ORDER + 1
};

/* The factors that give the third derivative of the cubic through four points from `first`. */
static void third_difference(const double *stations, size_t first, double factors[BAND])
{
    static const double even[BAND] = {-1, 3, -3, 1};
    for (size_t a = 0; a < BAND; a++) {
        factors[a] = stations != NULL ? 6 : even[a];
        for (size_t b = 0; stations != NULL && b < BAND; b++) {
            factors[a] /= a != b ? stations[first + a] - stations[first + b] : 1;
        }
    }
}

bool whittaker_smooth(const WhittakerProblem *problem, Vec2 *smoothed)
{
    const size_t count = problem->count;
    double *band = problem->work;
    double *x = band + BAND * count;
    double *y = x + count;
    for (size_t i = 0; i < count; i++) {
        Vec2 pull = vec_scale(vec_sub(problem->points[i], problem->origin), problem->weights[i]);
        x[i] = pull.x;
        y[i] = pull.y;
        for (size_t k = 0; k < BAND; k++) {
            band[i * BAND + k] = k == 0 ? problem->weights[i] : 0;
        }
    }
    for (size_t i = 0; i + BAND <= count; i++) {
        double factors[BAND];
        third_difference(problem->stations, i, factors);
        for (size_t a = 0; a < BAND; a++) {
            for (size_t b = a; b < BAND; b++) {
                band[(i + a) * BAND + b - a] += problem->stiffness * factors[a] * factors[b];
            }
        }
    }
    gsl_matrix_view system = gsl_matrix_view_array(band, count, BAND);
    gsl_vector_view xs = gsl_vector_view_array(x, count);
    gsl_vector_view ys = gsl_vector_view_array(y, count);
    if (gsl_linalg_ldlt_band_decomp(&system.matrix) != 0 ||
        gsl_linalg_ldlt_band_svx(&system.matrix, &xs.vector) != 0 ||
        gsl_linalg_ldlt_band_svx(&system.matrix, &ys.vector) != 0) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        smoothed[i] = vec_add(problem->origin, (Vec2){x[i], y[i]});
    }
    return true;
}
