/* With H = LL' and y = L'x, the problem is to find the point of a polyhedron nearest to
 * y0 = -inv(L) g. The active constraints' normals in y are kept as N = QR. A normal is transformed
 * only when its constraint becomes active, so a row that never binds costs one product with x. */
#include "numeric/qp.h"

#include <string.h>

#include "base/scalar.h"
#include "base/simd.h"
#include "numeric/qp_work.h"
#include "numeric/quad.h"

/* A constraint is met if it is violated by less than this, times one plus the size of its value. */
static const double feasibility_tolerance = 1e-10;

static double *take(double **pool, size_t count)
{
    *pool += count;
    return *pool - count;
}

Qp *qp_create(size_t variables, size_t rows, Arena *arena)
{
    size_t n = variables;
    size_t all = variables + rows;
    size_t column_stride = (n + QUAD - 1) / QUAD * QUAD;
    Qp *qp = ARENA_NEW(arena, Qp, 1);
    QpWork *work = ARENA_NEW(arena, QpWork, 1);
    QpSide *active = ARENA_NEW(arena, QpSide, n);
    double *pool = ARENA_NEW(arena, double, n *(column_stride + 3 * n + rows + 10) + 6 * all);
    if (qp == NULL || work == NULL || active == NULL || pool == NULL) {
        return NULL;
    }
    *qp = (Qp){.variables = n, .rows = rows, .max_iterations = 20 + 10 * all, .work = work};
    work->active = active;
    work->wide = simd_is_wide();
    work->column_stride = column_stride;
    work->factor = take(&pool, n * column_stride);
    qp->matrix = take(&pool, n * rows);
    double **squares[] = {&qp->hessian, &work->basis, &work->triangle};
    for (size_t i = 0; i < COUNT_OF(squares); i++) {
        *squares[i] = take(&pool, n * n);
    }
    double **vectors[] = {&qp->gradient,     &qp->x,        &work->origin,     &work->point,
                          &work->duals,      &work->normal, &work->orthogonal, &work->in_basis,
                          &work->in_normals, &work->scales};
    for (size_t i = 0; i < COUNT_OF(vectors); i++) {
        *vectors[i] = take(&pool, n);
    }
    double **lists[] = {&qp->low,         &qp->high,     &qp->softness,
                        &qp->multipliers, &work->values, &work->violations};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        *lists[i] = take(&pool, all);
    }
    for (size_t i = 0; i < all; i++) {
        qp->low[i] = -INFINITY;
        qp->high[i] = INFINITY;
    }
    return qp;
}

/* Finds L and y0, a column at a time. Whole Quads reach above the diagonal and into the next column
 * of H; those lanes are never used. */
SIMD_BODY QpStatus factorise(const Qp *qp, bool wide)
{
    const QpWork work = *qp->work;
    size_t n = qp->variables;
    for (size_t j = 0; j < n; j++) {
        const double *row = work.factor + j;
        double pivot = qp->hessian[j * n + j];
        double origin = -qp->gradient[j];
        for (size_t k = 0; k < j; k++) {
            pivot -= square(row[k * work.column_stride]);
            origin -= row[k * work.column_stride] * work.origin[k];
        }
        if (!(pivot > 0 && pivot < INFINITY)) {
            return isfinite(pivot) ? QP_NOT_CONVEX : QP_NOT_FINITE;
        }
        double scale = 1 / sqrt(pivot);
        work.scales[j] = scale;
        work.origin[j] = origin * scale;
        for (size_t i = (j + 1) / QUAD * QUAD; i < n && j + 1 < n; i += QUAD) {
            Quad sum;
            quad_load(&sum, qp->hessian + j * n + i);
            for (size_t k = 0; k < j; k++) {
                quad_add_scaled(&sum, work.factor + k * work.column_stride + i,
                                -row[k * work.column_stride]);
            }
            quad_store_scaled(work.factor + j * work.column_stride + i, &sum, scale, wide);
        }
    }
    return QP_SOLVED;
}

/* v = inv(L) v */
static void solve_lower(const Qp *qp, double *v)
{
    size_t n = qp->variables;
    const double *factor = qp->work->factor;
    for (size_t i = 0; i < n; i++) {
        double sum = v[i];
        for (size_t k = 0; k < i; k++) {
            sum -= factor[k * qp->work->column_stride + i] * v[k];
        }
        v[i] = sum * qp->work->scales[i];
    }
}

/* x = inv(L') y */
static void recover_x(const Qp *qp)
{
    size_t n = qp->variables;
    for (size_t i = n; i-- > 0;) {
        const double *column = qp->work->factor + i * qp->work->column_stride;
        double sum = qp->work->point[i];
        for (size_t k = n - 1; k > i; k--) {
            sum -= column[k] * qp->x[k];
        }
        qp->x[i] = sum * qp->work->scales[i];
    }
}

static double side_bound(const Qp *qp, QpSide side)
{
    return side.sign > 0 ? qp->high[side.index] : -qp->low[side.index];
}

static void load_normal(const Qp *qp, QpSide side)
{
    size_t n = qp->variables;
    double *normal = qp->work->normal;
    for (size_t j = 0; j < n; j++) {
        double entry = side.index < n ? j == side.index : qp->matrix[j * qp->rows + side.index - n];
        normal[j] = side.sign * entry;
    }
    normal[n - 1] -= qp->softness[side.index];
    solve_lower(qp, normal);
}

/* The point nearest to y0 with every active constraint at its bound b, and its duals u:
 * Ru = Q'y0 - inv(R') b and y = y0 - QRu. */
static void project(const Qp *qp)
{
    QpWork *work = qp->work;
    size_t n = qp->variables;
    memcpy(work->point, work->origin, n * sizeof(double));
    for (size_t k = 0; k < work->count; k++) {
        const double *column = work->triangle + k * n;
        const double *direction = work->basis + k * n;
        double bound = side_bound(qp, work->active[k]);
        work->in_normals[k] = (bound - dot_product(column, work->in_normals, k)) / column[k];
        work->duals[k] = dot_product(direction, work->point, n) - work->in_normals[k];
        qp_add_scaled(work->point, direction, -work->duals[k], n);
    }
    qp_solve_triangle(work, n, work->duals);
}

/* Takes over the last active set, less what is now unbounded or dependent, or has a negative dual.
 */
static void warm_start(const Qp *qp)
{
    QpWork *work = qp->work;
    size_t n = qp->variables;
    size_t before = work->count;
    work->count = 0;
    for (size_t k = 0; k < before; k++) {
        QpSide side = work->active[k];
        load_normal(qp, side);
        double orthogonal_squared = qp_split_normal(work, n);
        if (orthogonal_squared > 0 && isfinite(side_bound(qp, side))) {
            qp_add_active(work, n, side, orthogonal_squared, 0);
        }
    }
    project(qp);
    for (size_t k = work->count; k > 0;) {
        if (work->duals[--k] < 0) {
            qp_drop_active(work, n, k);
            project(qp);
            k = work->count;
        }
    }
}

/* Ax in `quads` Quads of rows, from row `first` on. */
SIMD_BODY void evaluate_rows(const Qp *qp, size_t first, size_t quads, bool wide)
{
    Quad sums[4] = {0};
    for (size_t j = 0; j < qp->variables; j++) {
        for (size_t q = 0; q < quads; q++) {
            quad_add_scaled(&sums[q], qp->matrix + j * qp->rows + first + q * QUAD, qp->x[j]);
        }
    }
    double *values = qp->work->values + qp->variables + first;
    for (size_t q = 0; q < quads; q++) {
        quad_store_scaled(values + q * QUAD, &sums[q], 1, wide);
    }
}

/* values = (x, Ax). The last Quad may go over some rows again. */
SIMD_BODY void evaluate_constraints(const Qp *qp, bool wide)
{
    const size_t block = (size_t)4 * QUAD;
    size_t n = qp->variables;
    size_t rows = qp->rows;
    double *values = qp->work->values;
    memcpy(values, qp->x, n * sizeof(double));
    size_t i = 0;
    for (; i + block <= rows; i += block) {
        evaluate_rows(qp, i, 4, wide);
    }
    for (; i < rows && rows >= QUAD; i += QUAD) {
        evaluate_rows(qp, i + QUAD <= rows ? i : rows - QUAD, 1, wide);
    }
    for (; i < rows; i++) {
        double sum = 0;
        for (size_t j = 0; j < n; j++) {
            sum += qp->x[j] * qp->matrix[j * rows + i];
        }
        values[n + i] = sum;
    }
}

/* Fills in the violations, and counts those that are positive or NaN. */
SIMD_BODY size_t measure_violations(const Qp *qp)
{
    size_t all = qp->variables + qp->rows;
    double slack = qp->x[qp->variables - 1];
    double *restrict violations = qp->work->violations;
    size_t violated = 0;
    for (size_t i = 0; i < all; i++) {
        double value = qp->work->values[i];
        double under = qp->low[i] - value;
        double over = value - qp->high[i];
        /* `greater` passes on a NaN only in its second place. */
        double beyond = isnan(under) ? under : greater(under, over);
        double violation =
            beyond - qp->softness[i] * slack - feasibility_tolerance * (1 + fabs(value));
        violations[i] = violation;
        violated += violation <= 0 ? 0U : 1U;
    }
    return violated;
}

/* The side that x violates most. Its sign is 0 if there is none, and NAN if a number is. */
SIMD_BODY QpSide most_violated(const Qp *qp, bool wide)
{
    const QpWork *work = qp->work;
    size_t all = qp->variables + qp->rows;
    double *violations = work->violations;
    evaluate_constraints(qp, wide);
    if (measure_violations(qp) == 0) {
        return (QpSide){0, 0};
    }
    for (size_t k = 0; k < work->count; k++) {
        size_t i = work->active[k].index;
        if (qp->low[i] <= qp->high[i]) {
            violations[i] = 0;
        }
    }
    QpSide worst = {0, 0};
    double most = 0;
    for (size_t i = 0; i < all; i++) {
        if (!(violations[i] <= most)) {
            if (isnan(violations[i])) {
                return (QpSide){i, NAN};
            }
            most = violations[i];
            double value = work->values[i];
            worst = (QpSide){i, value - qp->high[i] > qp->low[i] - value ? 1 : -1};
        }
    }
    return worst;
}

/* Raises the dual of a violated side until it is met, releasing each constraint whose own dual
 * falls to zero on the way. */
static QpStatus enforce(Qp *qp, QpSide side)
{
    QpWork *work = qp->work;
    size_t n = qp->variables;
    double dual = 0;
    load_normal(qp, side);
    while (qp->iterations++ < qp->max_iterations) {
        double orthogonal_squared = qp_split_normal(work, n);
        memcpy(work->in_normals, work->in_basis, n * sizeof(double));
        qp_solve_triangle(work, n, work->in_normals);

        double violation = dot_product(work->normal, work->point, n) - side_bound(qp, side);
        double step =
            orthogonal_squared > 0 ? greater(violation, 0) / orthogonal_squared : INFINITY;
        size_t blocking = n;
        for (size_t k = 0; k < work->count; k++) {
            if (work->in_normals[k] > 0 && work->duals[k] < step * work->in_normals[k]) {
                step = greater(work->duals[k], 0) / work->in_normals[k];
                blocking = k;
            }
        }
        if (step == INFINITY) {
            return QP_INFEASIBLE;
        }
        qp_add_scaled(work->duals, work->in_normals, -step, work->count);
        qp_add_scaled(work->point, work->orthogonal, orthogonal_squared > 0 ? -step : 0, n);
        dual += step;
        if (blocking == n) {
            qp_add_active(work, n, side, orthogonal_squared, dual);
            return QP_SOLVED;
        }
        qp_drop_active(work, n, blocking);
    }
    return QP_OUT_OF_ITERATIONS;
}

SIMD_BODY QpStatus search(Qp *qp, bool wide)
{
    QpStatus status = factorise(qp, wide);
    if (status != QP_SOLVED) {
        return status;
    }
    warm_start(qp);
    while (status == QP_SOLVED) {
        recover_x(qp);
        QpSide side = most_violated(qp, wide);
        if (isnan(side.sign)) {
            return QP_NOT_FINITE;
        }
        if (side.sign == 0) {
            break;
        }
        status = enforce(qp, side);
    }
    return status;
}

SIMD_WIDE static QpStatus search_wide(Qp *qp)
{
    return search(qp, true);
}

QpStatus qp_solve(Qp *qp)
{
    const QpWork *work = qp->work;
    qp->iterations = 0;
    QpStatus status = work->wide ? search_wide(qp) : search(qp, false);
    if (status != QP_SOLVED) {
        qp_clear_active_set(qp);
    }
    memset(qp->multipliers, 0, (qp->variables + qp->rows) * sizeof(double));
    for (size_t k = 0; k < work->count; k++) {
        qp->multipliers[work->active[k].index] += work->active[k].sign * work->duals[k];
    }
    return status;
}

void qp_clear_active_set(Qp *qp)
{
    qp->work->count = 0;
}

const char *qp_failure(QpStatus status)
{
    static const char *const texts[] = {
        [QP_SOLVED] = NULL,
        [QP_INFEASIBLE] = "the quadratic program's hard limits contradict each other",
        [QP_NOT_FINITE] = "the quadratic program holds a number that is not finite",
        [QP_NOT_CONVEX] = "the quadratic program's cost is not strictly convex",
        [QP_OUT_OF_ITERATIONS] = "the quadratic program ran out of iterations",
    };
    return texts[status];
}
