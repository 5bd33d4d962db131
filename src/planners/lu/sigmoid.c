#include "planners/lu/sigmoid.h"

#include "numeric/barrier.h"

/* The peak of the unit logistic curve's second derivative: 1 / (6 sqrt 3). */
static const double peak_bend = 0.09622504486493763;

/* Steeper than this, in units of the domain, a curve is a step. */
static const double max_span = 60;

static const double min_length = 0.1; /* m; a shorter domain is too ill-conditioned to solve */

/* The search runs over z = P_a (s - P_c) at the two ends of the domain: x is -z at the start, and y
 * is z at the end. Every constraint is linear in these, as none is in the paper's k1 and k2. */

static double logistic(double z)
{
    return 1 / (1 + exp(-z));
}

static double logit(double share)
{
    return log(share / (1 - share));
}

static double length_of(Interval interval)
{
    return interval.high - interval.low;
}

/* Eq. 14, less the domain's length and in units of amplitude^2 / length. With the logistic u as the
 * variable of integration it is nearly a parabola, and three Gauss points suffice. */
static double excess_length(const void *context, Vec2 ends)
{
    static const double nodes[] = {0.1127016653792583, 0.5, 0.8872983346207417};
    static const double weights[] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
    const SigmoidTask *task = context;
    double rise = (task->to - task->from.d) / length_of(task->domain);
    double first = logistic(-ends.x);
    double last = logistic(ends.y);
    double sum = 0;
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        double u = lerp(first, last, nodes[i]);
        double slope = (ends.x + ends.y) * u * (1 - u);
        sum += weights[i] * slope / (1 + sqrt(1 + square(rise * slope)));
    }
    return sum * (last - first);
}

/* z at station s, as a linear form in the two variables. */
static Vec2 z_at(const SigmoidTask *task, double s)
{
    double share = (s - task->domain.low) / length_of(task->domain);
    return (Vec2){share - 1, share};
}

/* side * z(s) >= least */
static void require(BarrierProblem *problem, double s, double side, double least)
{
    problem->constraints[problem->constraint_count++] =
        (HalfPlane){vec_scale(z_at(problem->context, s), -side), -least};
}

static BarrierProblem problem_of(const SigmoidTask *task)
{
    double length = length_of(task->domain);
    double amplitude = greater(fabs(task->to - task->from.d), 1e-6);

    /* Eqs. 19 and 20: both tails are short. */
    Interval ends = {logit(1 - task->tail), max_span};
    BarrierProblem problem = {
        .cost = excess_length, .context = task, .x = ends, .y = ends, .tolerance = 1e-3};

    /* Eq. 18, on |f''|, which is never less than the curvature. */
    double steepest = sqrt(task->max_curvature / (peak_bend * amplitude));
    problem.constraints[problem.constraint_count++] =
        (HalfPlane){{1, 1}, lesser(steepest * length, max_span)};

    /* Eqs. 12 and 21: the centre keeps away from both obstacles. */
    require(&problem, task->domain.low + task->end_room, -1, 0);
    require(&problem, task->domain.high - task->end_room, 1, 0);

    /* Eq. 15. The correction covers the tail itself, so no less than that is asked. */
    if (task->leave > task->domain.low && task->leave_slack < amplitude) {
        double share = greater(task->leave_slack / amplitude, task->tail);
        require(&problem, task->leave, -1, logit(1 - share));
    }
    if (task->enter < task->domain.high && task->enter_slack < amplitude) {
        double share = greater(task->enter_slack / amplitude, task->tail);
        require(&problem, task->enter, 1, logit(1 - share));
    }
    return problem;
}

static Lateral uncorrected(const Sigmoid *sigmoid, double s)
{
    double k = sigmoid->steepness;
    double u = logistic(k * (s - sigmoid->center));
    double slope = sigmoid->amplitude * k * u * (1 - u);
    return (Lateral){sigmoid->base + sigmoid->amplitude * u, slope, slope * k * (1 - 2 * u)};
}

static Sigmoid corrected(Interval domain, Lateral from, double to, double steepness, double center)
{
    Sigmoid sigmoid = {.domain = domain,
                       .base = from.d,
                       .amplitude = to - from.d,
                       .steepness = steepness,
                       .center = center};
    sigmoid.correction =
        blend_between(domain, lateral_sub(from, uncorrected(&sigmoid, domain.low)),
                      lateral_sub((Lateral){.d = to}, uncorrected(&sigmoid, domain.high)));
    return sigmoid;
}

bool sigmoid_shortest(const SigmoidTask *task, Sigmoid *sigmoid)
{
    if (!(length_of(task->domain) > min_length)) {
        return false;
    }
    BarrierProblem problem = problem_of(task);
    Vec2 ends;
    if (barrier_minimize(&problem, &ends) != BARRIER_SOLVED) {
        return false;
    }
    double steepness = (ends.x + ends.y) / length_of(task->domain);
    *sigmoid = corrected(task->domain, task->from, task->to, steepness,
                         task->domain.low + ends.x / steepness);
    sigmoid->task = *task;
    return true;
}

SigmoidCandidate sigmoid_candidate(const SigmoidTask *task, double steepness, double center)
{
    BarrierProblem problem = problem_of(task);
    Vec2 ends = {steepness * (center - task->domain.low), steepness * (task->domain.high - center)};
    bool feasible = lesser(ends.x, ends.y) >= problem.x.low;
    for (size_t i = 0; i < problem.constraint_count; i++) {
        feasible &= vec_dot(problem.constraints[i].normal, ends) <= problem.constraints[i].bound;
    }
    Sigmoid curve = corrected(task->domain, task->from, task->to, steepness, center);
    curve.correction = blend_between(task->domain, (Lateral){0}, (Lateral){0});
    double domain = length_of(task->domain);
    double excess = excess_length(task, ends) * square(curve.amplitude) / domain;
    return (SigmoidCandidate){curve, feasible, domain + excess};
}

Sigmoid sigmoid_quintic_only(Interval domain, Lateral from, double to)
{
    return corrected(domain, from, to, 0, domain.low);
}

Lateral sigmoid_at(const Sigmoid *sigmoid, double s)
{
    return lateral_add(uncorrected(sigmoid, s), blend_at(&sigmoid->correction, s));
}
