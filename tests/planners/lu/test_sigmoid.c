#include "planners/lu/sigmoid.h"

#include "base/random.h"
#include "support/check.h"

/* The paper's curve in its own parameters, apart from the code under test. */
typedef struct {
    double steepness, center;
} Logistic;

static double share_at(Logistic shape, double s)
{
    return 1 / (1 + exp(-shape.steepness * (s - shape.center)));
}

static bool is_feasible(const SigmoidTask *task, Logistic shape)
{
    double amplitude = fabs(task->to - task->from.d);
    return amplitude * square(shape.steepness) / (6 * sqrt(3)) <= task->max_curvature &&
           shape.center >= task->domain.low + task->end_room &&
           shape.center <= task->domain.high - task->end_room &&
           share_at(shape, task->domain.low) <= task->tail &&
           1 - share_at(shape, task->domain.high) <= task->tail &&
           amplitude * share_at(shape, task->leave) <= task->leave_slack &&
           amplitude * (1 - share_at(shape, task->enter)) <= task->enter_slack;
}

/* The length of a polyline along the curve, less that of the domain. */
static double excess_length(const SigmoidTask *task, Logistic shape)
{
    double step = (task->domain.high - task->domain.low) / 40;
    double before = share_at(shape, task->domain.low);
    double sum = 0;
    for (int i = 1; i <= 40; i++) {
        double share = share_at(shape, task->domain.low + i * step);
        sum += sqrt(square(step) + square((task->to - task->from.d) * (share - before))) - step;
        before = share;
    }
    return sum;
}

static SigmoidTask random_task(Random *random)
{
    double length = random_uniform(random, 40, 160);
    return (SigmoidTask){
        .domain = {100, 100 + length},
        .from = {.d = 3},
        .to = 3 + random_uniform(random, 1, 4) * (random_int(random, 0, 1) ? 1 : -1),
        .tail = 0.02,
        .end_room = random_uniform(random, 0, 0.4) * length,
        .max_curvature = random_uniform(random, 0.001, 0.01),
        .leave = 100 + random_uniform(random, 0, 0.3) * length,
        .leave_slack = random_uniform(random, 0.1, 0.3),
        .enter = 100 + random_uniform(random, 0.7, 1) * length,
        .enter_slack = random_uniform(random, 0.1, 0.3),
    };
}

static double shortest_by_scan(const SigmoidTask *task)
{
    double length = task->domain.high - task->domain.low;
    double least = INFINITY;
    for (int i = 0; i < 80; i++) {
        for (int j = 0; j < 80; j++) {
            Logistic shape = {(7 + 0.15 * i) / length, 100 + length * (0.3 + 0.005 * j)};
            least = is_feasible(task, shape) ? lesser(least, excess_length(task, shape)) : least;
        }
    }
    return least;
}

Test(sigmoid, the_barrier_method_is_no_worse_than_a_dense_scan)
{
    Random random = random_stream(2, "sigmoid");
    int solved = 0;
    for (int trial = 0; trial < 40; trial++) {
        SigmoidTask task = random_task(&random);
        double least = shortest_by_scan(&task);
        Sigmoid found;
        if (sigmoid_shortest(&task, &found)) {
            Logistic shape = {found.steepness, found.center};
            solved++;
            assert_that(is_feasible(&task, shape), "trial %d breaks a constraint", trial);
            assert_that(excess_length(&task, shape) <= 1.002 * least, "trial %d is long", trial);
        } else {
            assert_that(isinf(least), "trial %d has a solution", trial);
        }
    }
    cr_assert(solved > 10 && solved < 40);
}

Test(sigmoid, a_curve_joins_on_exactly_at_both_ends)
{
    SigmoidTask task = {.domain = {0, 90},
                        .from = {5, 0.01, -0.001},
                        .to = 1.5,
                        .tail = 0.02,
                        .max_curvature = 0.005,
                        .leave = -INFINITY,
                        .enter = INFINITY};
    Sigmoid curve;
    cr_assert(sigmoid_shortest(&task, &curve));
    Lateral first = sigmoid_at(&curve, 0);
    Lateral last = sigmoid_at(&curve, 90);
    assert_near(first.d, 5, 1e-12);
    assert_near(first.slope, 0.01, 1e-12);
    assert_near(first.bend, -0.001, 1e-12);
    assert_near(last.d, 1.5, 1e-12);
    assert_near(last.slope, 0, 1e-12);
    assert_near(last.bend, 0, 1e-12);

    double ahead = sigmoid_at(&curve, 30.01).d;
    double behind = sigmoid_at(&curve, 29.99).d;
    Lateral middle = sigmoid_at(&curve, 30);
    assert_near(middle.slope, (ahead - behind) / 0.02, 1e-7);
    assert_near(middle.bend, (ahead - 2 * middle.d + behind) / 1e-4, 1e-7);
}

Test(lu_sigmoid, a_candidate_has_the_length_and_feasibility_of_the_papers_curve)
{
    Random random = random_stream(8, "candidates");
    int feasible = 0;
    for (int trial = 0; trial < 2000; trial++) {
        SigmoidTask task = random_task(&random);
        double length = task.domain.high - task.domain.low;
        Logistic shape = {random_uniform(&random, 6, 14) / length,
                          task.domain.low + random_uniform(&random, 0.35, 0.65) * length};
        SigmoidCandidate candidate = sigmoid_candidate(&task, shape.steepness, shape.center);
        assert_near(candidate.length - length, excess_length(&task, shape), 0.005);
        cr_assert(candidate.feasible || !is_feasible(&task, shape), "trial %d", trial);
        feasible += candidate.feasible;
    }
    assert_that(feasible > 50 && feasible < 1500, "%d feasible", feasible);
}
