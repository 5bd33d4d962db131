#include "numeric/qp.h"

#include <cjson/cJSON.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"
#include "base/scalar.h"
#include "support/check.h"
#include "support/shared_data.h"

static Arena arena;

static void free_arena(void)
{
    arena_free(&arena);
}

TestSuite(qp, .fini = free_arena);

/* The point nearest to (x, y), under `rows` rows that the caller fills in. */
static Qp *nearest_to(double x, double y, size_t rows)
{
    Qp *qp = qp_create(2, rows, &arena);
    qp->hessian[0] = qp->hessian[3] = 1;
    qp->gradient[0] = -x;
    qp->gradient[1] = -y;
    return qp;
}

static void set_row(Qp *qp, size_t row, double a, double b, double low, double high)
{
    qp->matrix[row] = a;
    qp->matrix[qp->rows + row] = b;
    qp->low[2 + row] = low;
    qp->high[2 + row] = high;
}

Test(qp, projects_a_point_onto_a_half_plane)
{
    Qp *qp = nearest_to(2, 1, 1);
    set_row(qp, 0, 1, 1, -INFINITY, 1);
    cr_assert_eq(qp_solve(qp), QP_SOLVED);
    assert_near(qp->x[0], 1, 1e-14);
    assert_near(qp->x[1], 0, 1e-14);
    assert_near(qp->multipliers[2], 1, 1e-14);
}

Test(qp, a_soft_row_gives_way_to_a_hard_bound)
{
    Qp *qp = nearest_to(0, 0, 1);
    qp->high[0] = -5;
    set_row(qp, 0, 1, 0, -1, 1);
    cr_assert_eq(qp_solve(qp), QP_INFEASIBLE);
    qp->softness[2] = 2;
    cr_assert_eq(qp_solve(qp), QP_SOLVED);
    assert_near(qp->x[0], -5, 1e-12);
    assert_near(qp->x[1], 2, 1e-12);
}

Test(qp, crossed_bounds_and_an_unmet_empty_row_are_infeasible)
{
    Qp *qp = nearest_to(2, 1, 1);
    set_row(qp, 0, 1, 3, 1, 0.5);
    cr_assert_eq(qp_solve(qp), QP_INFEASIBLE);
    set_row(qp, 0, 0, 0, -INFINITY, -1e-3);
    cr_assert_eq(qp_solve(qp), QP_INFEASIBLE);
}

Test(qp, a_nan_anywhere_is_reported_and_the_next_solve_recovers)
{
    Qp *qp = nearest_to(2, 1, 1);
    set_row(qp, 0, 1, 1, -1, 1);
    double *places[] = {qp->hessian, qp->hessian + 1, qp->gradient, qp->matrix,
                        qp->low + 2, qp->high + 2,    qp->low,      qp->softness + 2};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        cr_assert_eq(qp_solve(qp), QP_SOLVED);
        double kept = *places[i];
        *places[i] = NAN;
        cr_assert_eq(qp_solve(qp), QP_NOT_FINITE, "place %zu", i);
        *places[i] = kept;
    }
}

Test(qp, a_saddle_and_a_spent_budget_have_their_own_statuses)
{
    Qp *qp = nearest_to(2, 1, 0);
    qp->high[0] = qp->high[1] = 0;
    qp->max_iterations = 1;
    cr_assert_eq(qp_solve(qp), QP_OUT_OF_ITERATIONS);
    qp->hessian[1] = 2;
    cr_assert_eq(qp_solve(qp), QP_NOT_CONVEX);
}

static double coefficient(const Qp *qp, size_t i, size_t j)
{
    return i < qp->variables ? i == j : qp->matrix[j * qp->rows + i - qp->variables];
}

static double value_at(const Qp *qp, size_t i, const double *x)
{
    double sum = 0;
    for (size_t j = 0; j < qp->variables; j++) {
        sum += coefficient(qp, i, j) * x[j];
    }
    return sum;
}

/* The Karush-Kuhn-Tucker conditions, which only the minimum meets. */
static void assert_optimal(const Qp *qp)
{
    size_t n = qp->variables;
    for (size_t j = 0; j < n; j++) {
        double slope = qp->gradient[j];
        double size = 1;
        for (size_t i = 0; i < n; i++) {
            slope += qp->hessian[j * n + i] * qp->x[i];
        }
        for (size_t i = 0; i < n + qp->rows; i++) {
            slope += qp->multipliers[i] * coefficient(qp, i, j);
            size += fabs(qp->multipliers[i]);
        }
        assert_near(slope, 0, 1e-9 * size);
    }
    for (size_t i = 0; i < n + qp->rows; i++) {
        double value = value_at(qp, i, qp->x);
        assert_that(value > qp->low[i] - 1e-7 && value < qp->high[i] + 1e-7, "%zu is broken", i);
        if (fabs(qp->multipliers[i]) > 1e-9) {
            assert_near(value, qp->multipliers[i] > 0 ? qp->high[i] : qp->low[i], 1e-7);
        }
    }
}

static void draw_cost(Qp *qp, Random *random)
{
    size_t n = qp->variables;
    for (size_t i = 0; i < n * n; i++) {
        qp->hessian[i] = i % (n + 1) == 0 ? 0.01 : 0;
    }
    for (size_t k = 0; k < n; k++) {
        double v[16];
        for (size_t i = 0; i < n; i++) {
            v[i] = random_uniform(random, -1, 1);
        }
        for (size_t i = 0; i < n * n; i++) {
            qp->hessian[i] += v[i / n] * v[i % n];
        }
        qp->gradient[k] = random_uniform(random, -10, 10);
    }
}

/* Constraints that one point meets. Degenerate ones pass through it, some as equalities, and repeat
 * or add up earlier rows, or are empty. */
static void draw_constraints(Qp *qp, Random *random, bool degenerate)
{
    double inside[16];
    for (size_t j = 0; j < qp->variables; j++) {
        inside[j] = random_uniform(random, -1, 1);
    }
    for (size_t i = 0; i < qp->rows; i++) {
        bool derived = degenerate && i >= 2 && random_int(random, 0, 1) == 0;
        int a = random_int(random, -1, 1);
        int b = random_int(random, -1, 1);
        for (size_t j = 0; j < qp->variables; j++) {
            double *entry = &qp->matrix[j * qp->rows + i];
            *entry = derived ? a * entry[-1] + b * entry[-2] : random_uniform(random, -1, 1);
        }
    }
    for (size_t i = 0; i < qp->variables + qp->rows; i++) {
        double room[] = {INFINITY, INFINITY, random_uniform(random, 0, 1), 0};
        double value = value_at(qp, i, inside);
        qp->low[i] = value - room[random_int(random, 0, 2 + degenerate)];
        qp->high[i] = value + room[random_int(random, 0, 2 + degenerate)];
    }
}

Test(qp, random_and_degenerate_problems_meet_the_optimality_conditions_from_any_start)
{
    Random random = random_stream(1, "qp");
    for (int trial = 0; trial < 600; trial++) {
        size_t variables = (size_t)random_int(&random, 1, 16);
        Qp *qp = qp_create(variables, (size_t)random_int(&random, 0, 64), &arena);
        for (int again = 0; again < 4; again++) {
            draw_cost(qp, &random);
            draw_constraints(qp, &random, trial % 2 == 1);
            QpStatus status = qp_solve(qp);
            assert_that(status == QP_SOLVED, "trial %d: %s", trial, qp_failure(status));
            assert_optimal(qp);
        }
    }
}

Test(qp, the_answer_has_the_same_bytes_with_and_without_vector_instructions)
{
    for (size_t n = 1; n <= 16; n++) {
        const double *answers[2];
        for (size_t way = 0; way < 2; way++) {
            setenv("VEER_SIMD", way == 0 ? "on" : "off", 1);
            Random random = random_stream(n, "qp");
            Qp *qp = qp_create(n, (size_t)random_int(&random, 0, 40), &arena);
            draw_cost(qp, &random);
            draw_constraints(qp, &random, false);
            cr_assert_eq(qp_solve(qp), QP_SOLVED);
            answers[way] = qp->x;
        }
        cr_assert_arr_eq(answers[0], answers[1], n * sizeof(double));
    }
}

Test(qp, a_warm_start_at_the_answer_takes_no_iteration)
{
    Random random = random_stream(2, "qp");
    Qp *qp = qp_create(11, 61, &arena);
    draw_cost(qp, &random);
    draw_constraints(qp, &random, false);
    cr_assert_eq(qp_solve(qp), QP_SOLVED);
    cr_assert_gt(qp->iterations, 5);
    cr_assert_eq(qp_solve(qp), QP_SOLVED);
    cr_assert_eq(qp->iterations, 0);
    assert_optimal(qp);
}

/* Reads a list given by rows of `width` into a matrix kept by columns. */
static void read_matrix(const cJSON *problem, const char *key, size_t width, double *to)
{
    const cJSON *list = cJSON_GetObjectItemCaseSensitive(problem, key);
    size_t height = (size_t)cJSON_GetArraySize(list) / width;
    size_t at = 0;
    const cJSON *item;
    cJSON_ArrayForEach (item, list) {
        to[at % width * height + at / width] = item->valuedouble;
        at++;
    }
}

static void assert_matches(const cJSON *problem)
{
    size_t n = (size_t)cJSON_GetObjectItemCaseSensitive(problem, "n")->valueint;
    size_t m = (size_t)cJSON_GetObjectItemCaseSensitive(problem, "m")->valueint;
    Qp *qp = qp_create(n, m, &arena);
    double *x = ARENA_NEW(&arena, double, n);
    read_matrix(problem, "P", n, qp->hessian);
    read_matrix(problem, "q", 1, qp->gradient);
    read_matrix(problem, "G", n, qp->matrix);
    read_matrix(problem, "h", 1, qp->high + n);
    read_matrix(problem, "x", 1, x);
    cr_assert_eq(qp_solve(qp), QP_SOLVED);
    double objective = 0;
    for (size_t j = 0; j < n; j++) {
        assert_near(qp->x[j], x[j], 1e-6);
        objective += qp->gradient[j] * qp->x[j];
        for (size_t i = 0; i < n; i++) {
            objective += 0.5 * qp->x[i] * qp->hessian[j * n + i] * qp->x[j];
        }
    }
    assert_near(objective, cJSON_GetObjectItem(problem, "objective")->valuedouble, 1e-6);
}

/* NULL if the file cannot be read. */
static cJSON *read_problem(const char *path)
{
    static char text[1 << 20];
    FILE *file = fopen(path, "r");
    if (file == NULL) {
        return NULL;
    }
    size_t length = fread(text, 1, sizeof text, file);
    return fclose(file) == 0 ? cJSON_ParseWithLength(text, length) : NULL;
}

Test(qp, matches_the_sixty_problems_of_mpc_qpbenchmark)
{
    SharedData data = shared_data_unpack("qp.tar.xz");
    glob_t found = {0};
    int status = glob(arena_printf(&arena, "%s/qp/*.json", data.folder), 0, NULL, &found);
    cJSON *problems = cJSON_CreateArray();
    for (size_t i = 0; status == 0 && i < found.gl_pathc; i++) {
        cJSON_AddItemToArray(problems, read_problem(found.gl_pathv[i]));
    }
    globfree(&found);
    cr_assert(shared_data_remove(&data));

    cr_assert_eq(cJSON_GetArraySize(problems), 60);
    const cJSON *problem;
    cJSON_ArrayForEach (problem, problems) {
        assert_matches(problem);
    }
    cJSON_Delete(problems);
}
