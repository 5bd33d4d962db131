/* Small dense strictly convex quadratic programs:
 *
 *     minimise x'Hx / 2 + g'x   subject to   low <= (x, Ax) <= high
 *
 * by the dual active-set method of Goldfarb and Idnani, started from the active set of the last
 * solve. A Qp lives in its arena. The caller fills in the problem; solving leaves it unchanged and
 * allocates nothing. */
#pragma once

#include "base/arena.h"

typedef enum {
    QP_SOLVED,
    QP_INFEASIBLE,
    QP_NOT_FINITE,
    QP_NOT_CONVEX, /* H is not positive definite to working precision */
    QP_OUT_OF_ITERATIONS,
} QpStatus;

typedef struct {
    size_t variables, rows;
    size_t max_iterations;

    double *hessian;  /* H(i, j) at [j * variables + i]; only i >= j is read */
    double *gradient; /* g */
    double *matrix;   /* A(i, j) at [j * rows + i] */

    /* A constraint each: first the variables' bounds, then the rows. They start infinite. */
    double *low, *high;

    /* Softens a constraint: both of its sides move out by `softness` times the last variable, which
     * then is a slack that H must penalize. It starts at 0, a hard constraint. */
    double *softness;

    /* The result, on QP_SOLVED. A multiplier is positive at `high` and negative at `low`. */
    double *x;
    double *multipliers;
    size_t iterations; /* changes to the active set after the warm start */

    struct QpWork *work;
} Qp;

/* NULL when memory runs out. There is at least one variable. */
Qp *qp_create(size_t variables, size_t rows, Arena *arena);

QpStatus qp_solve(Qp *qp);

/* Makes the next solve start with no active constraint. */
void qp_clear_active_set(Qp *qp);

/* A sentence for users; NULL for QP_SOLVED. */
const char *qp_failure(QpStatus status);
