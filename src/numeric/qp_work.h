/* The inside of qp.c: its working memory, and the QR factors of the active constraints' normals,
 * which are updated as constraints come and go. `n` is the number of variables. */
#pragma once

#include <string.h>

#include "base/scalar.h"
#include "numeric/dot.h"

/* A normal depends on the active ones if less than this share of its squared length lies outside
 * their span. */
static const double qp_dependence_tolerance = 1e-22;

/* One side of a constraint, as sign * value <= sign * bound. */
typedef struct {
    size_t index;
    double sign;
} QpSide;

typedef struct QpWork {
    bool wide;            /* whether to use the SIMD_WIDE build */
    size_t column_stride; /* n, rounded up to whole Quads */
    double *factor;       /* L(i, j) at [j * pitch + i]; only i > j has a meaning */
    double *scales;       /* the reciprocals of L's diagonal */
    double *origin;       /* y0 */
    double *point;        /* y */
    double *values;       /* of the constraints at x */
    double *violations;   /* by how much each is violated */

    size_t count; /* of active constraints */
    QpSide *active;
    double *duals;
    double *basis;    /* Q by columns */
    double *triangle; /* R by columns */

    double *normal;     /* of the entering constraint */
    double *orthogonal; /* its part outside the span of Q */
    double *in_basis;   /* its coordinates in Q */
    double *in_normals; /* its coordinates in N, the active normals */
} QpWork;

static inline void qp_add_scaled(double *restrict to, const double *restrict from, double factor,
                                 size_t count)
{
    for (size_t i = 0; i < count; i++) {
        to[i] += factor * from[i];
    }
}

/* v = inv(R) v */
static inline void qp_solve_triangle(const QpWork *work, size_t n, double *v)
{
    for (size_t i = work->count; i-- > 0;) {
        double sum = v[i];
        for (size_t k = work->count - 1; k > i; k--) {
            sum -= work->triangle[k * n + i] * v[k];
        }
        v[i] = sum / work->triangle[i * n + i];
    }
}

/* Splits the normal into `in_basis` and `orthogonal` by Gram-Schmidt, again if much of it
 * cancelled. Returns the squared length of `orthogonal`, or 0 if the normal depends on the active
 * ones. */
static inline double qp_split_normal(QpWork *work, size_t n)
{
    memcpy(work->orthogonal, work->normal, n * sizeof(double));
    memset(work->in_basis, 0, n * sizeof(double));
    double whole = dot_product(work->normal, work->normal, n);
    double left = 0;
    for (int pass = 0; pass < 2 && left <= 1e-3 * whole; pass++) {
        for (size_t k = 0; k < work->count; k++) {
            double part = dot_product(work->basis + k * n, work->orthogonal, n);
            work->in_basis[k] += part;
            qp_add_scaled(work->orthogonal, work->basis + k * n, -part, n);
        }
        left = dot_product(work->orthogonal, work->orthogonal, n);
    }
    return work->count < n && left > qp_dependence_tolerance * whole ? left : 0;
}

static inline void qp_add_active(QpWork *work, size_t n, QpSide side, double orthogonal_squared,
                                 double dual)
{
    size_t at = work->count++;
    double length = sqrt(orthogonal_squared);
    double scale = 1 / length;
    for (size_t i = 0; i < n; i++) {
        work->basis[at * n + i] = scale * work->orthogonal[i];
        work->triangle[at * n + i] = work->in_basis[i];
    }
    work->triangle[at * n + at] = length;
    work->active[at] = side;
    work->duals[at] = dual;
}

static inline void qp_givens_rotate(double *a, double *b, double cosine, double sine)
{
    double first = *a;
    *a = cosine * first + sine * *b;
    *b = cosine * *b - sine * first;
}

/* Takes a column out of R and makes it triangular again by Givens rotations. */
static inline void qp_drop_active(QpWork *work, size_t n, size_t at)
{
    work->count--;
    memmove(work->triangle + at * n, work->triangle + (at + 1) * n,
            (work->count - at) * n * sizeof(double));
    for (size_t k = at; k < work->count; k++) {
        work->active[k] = work->active[k + 1];
        work->duals[k] = work->duals[k + 1];
        const double *pivot = work->triangle + k * n + k;
        double scale = 1 / sqrt(square(pivot[0]) + square(pivot[1]));
        double cosine = pivot[0] * scale;
        double sine = pivot[1] * scale;
        for (size_t j = k; j < work->count; j++) {
            qp_givens_rotate(&work->triangle[j * n + k], &work->triangle[j * n + k + 1], cosine,
                             sine);
        }
        for (size_t i = 0; i < n; i++) {
            qp_givens_rotate(&work->basis[k * n + i], &work->basis[(k + 1) * n + i], cosine, sine);
        }
    }
}
