#include "numeric/barrier.h"

enum {
    MAX_HALF_PLANES = BARRIER_MAX_CONSTRAINTS + 4,
    MAX_CORNERS = 2 * MAX_HALF_PLANES,
    MAX_STAGES = 16,
    MAX_NEWTON_STEPS = 40,
    MAX_HALVINGS = 30,
};

static const double weight_ratio = 0.1; /* from one stage to the next */
static const double centering_tolerance =
    0.01;                                   /* Newton decrement, in weights, that ends a stage */
static const double difference_step = 1e-4; /* about the fourth root of the rounding error */

typedef struct {
    HalfPlane items[MAX_HALF_PLANES];
    size_t count;
} HalfPlanes;

typedef struct {
    Vec2 corners[MAX_CORNERS];
    size_t count;
} FeasiblePolygon;

/* A function's gradient and Hessian at one point. */
typedef struct {
    Vec2 gradient;
    double xx, xy, yy;
} Quadratic;

static double slack(const HalfPlane *plane, Vec2 x)
{
    return plane->bound - vec_dot(plane->normal, x);
}

static HalfPlanes half_planes_of(const BarrierProblem *problem)
{
    HalfPlanes planes = {{{{-1, 0}, -problem->x.low},
                          {{1, 0}, problem->x.high},
                          {{0, -1}, -problem->y.low},
                          {{0, 1}, problem->y.high}},
                         4};
    for (size_t i = 0; i < problem->constraint_count; i++) {
        planes.items[planes.count++] = problem->constraints[i];
    }
    return planes;
}

static FeasiblePolygon clip(const FeasiblePolygon *polygon, const HalfPlane *plane)
{
    FeasiblePolygon kept = {.count = 0};
    for (size_t i = 0; i < polygon->count && kept.count + 2 <= MAX_CORNERS; i++) {
        Vec2 a = polygon->corners[i];
        Vec2 b = polygon->corners[(i + 1) % polygon->count];
        double from = slack(plane, a);
        double to = slack(plane, b);
        if (from > 0) {
            kept.corners[kept.count++] = a;
        }
        if ((from > 0) != (to > 0)) {
            kept.corners[kept.count++] = vec_lerp(a, b, from / (from - to));
        }
    }
    return kept;
}

/* The mean of the polygon's corners, if that is strictly inside. */
static bool find_inside(const BarrierProblem *problem, const HalfPlanes *planes, Vec2 *inside)
{
    Interval x = problem->x;
    Interval y = problem->y;
    FeasiblePolygon polygon = {{{x.low, y.low}, {x.high, y.low}, {x.high, y.high}, {x.low, y.high}},
                               4};
    for (size_t i = 0; i < problem->constraint_count; i++) {
        polygon = clip(&polygon, &problem->constraints[i]);
    }
    *inside = (Vec2){0, 0};
    for (size_t i = 0; i < polygon.count; i++) {
        *inside = vec_step(*inside, polygon.corners[i], 1 / (double)polygon.count);
    }
    bool strictly = polygon.count > 0;
    for (size_t i = 0; i < planes->count; i++) {
        strictly &= slack(&planes->items[i], *inside) > 1e-9;
    }
    return strictly;
}

static Quadratic differentiate(const BarrierProblem *problem, Vec2 at, double value)
{
    double h = difference_step;
    double right = problem->cost(problem->context, (Vec2){at.x + h, at.y}) - value;
    double left = problem->cost(problem->context, (Vec2){at.x - h, at.y}) - value;
    double up = problem->cost(problem->context, (Vec2){at.x, at.y + h}) - value;
    double down = problem->cost(problem->context, (Vec2){at.x, at.y - h}) - value;
    double corner = problem->cost(problem->context, (Vec2){at.x + h, at.y + h}) - value;
    return (Quadratic){{(right - left) / (2 * h), (up - down) / (2 * h)},
                       (right + left) / (h * h),
                       (corner - right - up) / (h * h),
                       (up + down) / (h * h)};
}

/* The cost's own model, made convex, plus the barrier's. */
static Quadratic with_barrier(Quadratic model, const HalfPlanes *planes, Vec2 at, double weight)
{
    double least_eigenvalue =
        0.5 * (model.xx + model.yy - sqrt(square(model.xx - model.yy) + 4 * square(model.xy)));
    model.xx -= lesser(least_eigenvalue, 0);
    model.yy -= lesser(least_eigenvalue, 0);
    for (size_t i = 0; i < planes->count; i++) {
        Vec2 scaled_normal = vec_scale(planes->items[i].normal, 1 / slack(&planes->items[i], at));
        model.gradient = vec_step(model.gradient, scaled_normal, weight);
        model.xx += weight * scaled_normal.x * scaled_normal.x;
        model.xy += weight * scaled_normal.x * scaled_normal.y;
        model.yy += weight * scaled_normal.y * scaled_normal.y;
    }
    return model;
}

static Vec2 newton_step(const Quadratic *model)
{
    Vec2 g = model->gradient;
    Vec2 step = {model->xy * g.y - model->yy * g.x, model->xy * g.x - model->xx * g.y};
    return vec_scale(step, 1 / (model->xx * model->yy - square(model->xy)));
}

/* The share of a step that leaves a tenth of every slack, which is what the next stage needs. */
static double longest_share(const HalfPlanes *planes, Vec2 at, Vec2 step)
{
    double share = 1;
    for (size_t i = 0; i < planes->count; i++) {
        double approach = vec_dot(planes->items[i].normal, step);
        if (approach > 0) {
            share = lesser(share, (1 - weight_ratio) * slack(&planes->items[i], at) / approach);
        }
    }
    return share;
}

/* The rise of -sum(log(slack)) from one point to another. */
static double barrier_rise(const HalfPlanes *planes, Vec2 from, Vec2 to)
{
    double ratio = 1;
    for (size_t i = 0; i < planes->count; i++) {
        ratio *= slack(&planes->items[i], from) / slack(&planes->items[i], to);
    }
    return log(ratio);
}

typedef struct {
    Vec2 x;
    double cost;
    Quadratic model; /* of the cost alone */
} Iterate;

/* One damped Newton step. False when there is nothing more to gain at this weight. */
static bool improve(const BarrierProblem *problem, const HalfPlanes *planes, double weight,
                    Iterate *at)
{
    Quadratic model = with_barrier(at->model, planes, at->x, weight);
    Vec2 step = newton_step(&model);
    double decrement = -vec_dot(model.gradient, step);
    if (!(decrement > centering_tolerance * weight)) {
        return false;
    }
    double share = longest_share(planes, at->x, step);
    for (int i = 0; i < MAX_HALVINGS; i++) {
        Vec2 x = vec_step(at->x, step, share);
        double cost = problem->cost(problem->context, x);
        if (cost - at->cost + weight * barrier_rise(planes, at->x, x) <=
            -0.01 * share * decrement) {
            *at = (Iterate){x, cost, differentiate(problem, x, cost)};
            return true;
        }
        share *= 0.5;
    }
    return false;
}

BarrierStatus barrier_minimize(const BarrierProblem *problem, Vec2 *solution)
{
    HalfPlanes planes = half_planes_of(problem);
    Iterate at;
    if (!find_inside(problem, &planes, &at.x)) {
        return BARRIER_INFEASIBLE;
    }
    at.cost = problem->cost(problem->context, at.x);
    at.model = differentiate(problem, at.x, at.cost);

    /* On the central path the cost is within `count` weights of the least. */
    double last_weight = problem->tolerance / (double)planes.count;
    double weight = greater(weight_ratio * vec_length(at.model.gradient), last_weight);
    for (int stage = 0; stage < MAX_STAGES; stage++) {
        for (int i = 0; i < MAX_NEWTON_STEPS && improve(problem, &planes, weight, &at); i++) {
        }
        if (weight <= last_weight) {
            break;
        }
        weight *= weight_ratio;
    }
    *solution = at.x;
    return isfinite(at.cost + vec_length(at.model.gradient)) ? BARRIER_SOLVED : BARRIER_NOT_FINITE;
}
