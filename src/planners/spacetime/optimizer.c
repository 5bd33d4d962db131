#include "planners/spacetime/optimizer.h"

#include "numeric/quad.h"

/* The feedback that follows a guide. It only has to end near enough for the optimiser. */
static const double guide_preview_time = 0.7, guide_least_preview = 3.5; /* s, m */
static const double guide_speed_gain = 2, guide_position_gain = 1;       /* 1/s, 1/s2 */

static const double tolerance = 2e-3; /* share of the cost that an iteration has to gain */

/* Stiff penalties allow only short steps, so a rough guide is first improved under softer ones. */
static const double soft_stages[] = {0.003, 0.05};

enum {
    STATES = BICYCLE_STATE_COUNT,
    STEP_TRIALS = 6
};

static void advance_knot(const SpacetimeProblem *problem, BicycleMotion *motion, size_t k)
{
    const double widest_steer = 1.4; /* rad; keeps a wild trial short of the tangent's pole */
    double *z = motion->points[k].at;
    double step = motion->times[k + 1] - motion->times[k];
    double most = problem->limits.steer_rate;
    double rate = clamp(z[BICYCLE_STEER_RATE], (-widest_steer - z[BICYCLE_STEER]) / step,
                        (widest_steer - z[BICYCLE_STEER]) / step);
    z[BICYCLE_STEER_RATE] = clamp(rate, -most, most);
    motion->points[k + 1] = bicycle_advance(&problem->mission->vehicle, &motion->points[k], step);
    motion->points[k + 1].at[BICYCLE_JERK] = motion->points[k + 1].at[BICYCLE_STEER_RATE] = 0;
}

static void follow_guide(const SpacetimeProblem *problem, const BicyclePoint *guide,
                         BicycleMotion *motion)
{
    double wheelbase = vehicle_wheelbase(&problem->mission->vehicle);
    for (size_t k = 0; k + 1 < motion->count; k++) {
        double *z = motion->points[k].at;
        const double *due = guide[k].at;
        const double *next = guide[k + 1].at;
        double step = motion->times[k + 1] - motion->times[k];
        Vec2 error =
            vec_to_frame((Vec2){z[BICYCLE_X] - due[BICYCLE_X], z[BICYCLE_Y] - due[BICYCLE_Y]},
                         vec_from_angle(due[BICYCLE_HEADING]));
        double turned = error.x * tan(due[BICYCLE_STEER]) / wheelbase;
        double angle = z[BICYCLE_HEADING] - due[BICYCLE_HEADING] - turned;
        double preview = greater(guide_preview_time * z[BICYCLE_SPEED], guide_least_preview);
        double steer =
            next[BICYCLE_STEER] - atan(wheelbase * (error.y / preview + 2 * angle) / preview);
        double correction = guide_speed_gain * (due[BICYCLE_SPEED] - z[BICYCLE_SPEED]) -
                            guide_position_gain * error.x;
        double accel = next[BICYCLE_ACCEL] + correction;
        /* Brakes do not drive backwards. */
        double stopping = -greater(z[BICYCLE_SPEED] + 0.5 * step * z[BICYCLE_ACCEL], 0) / KNOT_STEP;
        accel = clamp(accel, greater(stopping, -1.1 * problem->limits.grip),
                      1.1 * problem->limits.grip);
        z[BICYCLE_JERK] = (accel - z[BICYCLE_ACCEL]) / step;
        z[BICYCLE_STEER_RATE] = (steer - z[BICYCLE_STEER]) / step;
        advance_knot(problem, motion, k);
    }
}

/* Adds the first STATES rows, each times its factor, to a row. */
SIMD_BODY void add_rows(double *row, const BicyclePoint *rows, const double *factors, bool wide)
{
    Quad low;
    Quad high;
    quad_load(&low, row);
    quad_load(&high, row + QUAD);
    for (size_t n = 0; n < STATES; n++) {
        quad_add_scaled(&low, rows[n].at, factors[n]);
        quad_add_scaled(&high, rows[n].at + QUAD, factors[n]);
    }
    quad_store_scaled(row, &low, 1, wide);
    quad_store_scaled(row + QUAD, &high, 1, wide);
}

/* Adds the cost to go from the next knot, through the linearised step, to a knot's own model. */
SIMD_BODY void add_cost_to_go(KnotModel *model, const KnotModel *to_go,
                              const BicyclePoint rows[STATES], bool wide)
{
    BicyclePoint curved[STATES];
    for (int m = 0; m < STATES; m++) {
        curved[m] = (BicyclePoint){{0}};
        add_rows(curved[m].at, rows, to_go->hessian[m], wide);
    }
    add_rows(model->gradient, rows, to_go->gradient, wide);
    for (int i = 0; i < BICYCLE_SIZE; i++) {
        double column[STATES];
        for (int m = 0; m < STATES; m++) {
            column[m] = rows[m].at[i];
        }
        add_rows(model->hessian[i], curved, column, wide);
    }
}

/* Minimises the model over the two inputs, with the change of the steering rate within `room`. */
SIMD_BODY KnotPolicy best_policy(const KnotModel *model, Interval room)
{
    const double *jerk = model->hessian[BICYCLE_JERK];
    const double *rate = model->hessian[BICYCLE_STEER_RATE];
    double coupling = jerk[BICYCLE_STEER_RATE] / jerk[BICYCLE_JERK];
    double stiffness = rate[BICYCLE_STEER_RATE] - coupling * jerk[BICYCLE_STEER_RATE];
    double unbounded =
        (coupling * model->gradient[BICYCLE_JERK] - model->gradient[BICYCLE_STEER_RATE]) /
        stiffness;
    KnotPolicy policy;
    policy.offset[1] = clamp(unbounded, room.low, room.high);
    policy.offset[0] =
        -model->gradient[BICYCLE_JERK] / jerk[BICYCLE_JERK] - coupling * policy.offset[1];
    for (int j = 0; j < STATES; j++) {
        policy.gain[1][j] =
            policy.offset[1] == unbounded ? (coupling * jerk[j] - rate[j]) / stiffness : 0;
        policy.gain[0][j] = -jerk[j] / jerk[BICYCLE_JERK] - coupling * policy.gain[1][j];
    }
    return policy;
}

/* Makes the state's part of the model the cost to go under the policy. Returns the expected gain.
 */
SIMD_BODY double apply_policy(KnotModel *restrict model, const KnotPolicy *restrict policy)
{
    double gain = 0;
    for (int u = 0; u < 2; u++) {
        const double *row = model->hessian[STATES + u];
        double curved = row[STATES] * policy->offset[0] + row[STATES + 1] * policy->offset[1];
        double slope = model->gradient[STATES + u];
        gain -= policy->offset[u] * (slope + 0.5 * curved);
        for (int i = 0; i < STATES; i++) {
            model->gradient[i] +=
                policy->gain[u][i] * (slope + curved) + row[i] * policy->offset[u];
            for (int j = 0; j < STATES; j++) {
                model->hessian[i][j] += row[i] * policy->gain[u][j];
            }
        }
    }
    for (int i = 0; i < STATES; i++) {
        for (int j = 0; j < i; j++) {
            model->hessian[i][j] = model->hessian[j][i] =
                0.5 * (model->hessian[i][j] + model->hessian[j][i]);
        }
    }
    return gain;
}

SIMD_BODY double backward_pass_body(SpacetimeOptimizer *optimizer, const SpacetimeProblem *problem,
                                    const BicycleMotion *motion, bool wide)
{
    double gain = 0;
    for (size_t k = motion->count - 1; k-- > 0;) {
        BicyclePoint rows[STATES];
        bicycle_jacobian(&problem->mission->vehicle, &motion->points[k],
                         motion->times[k + 1] - motion->times[k], rows);
        KnotModel *model = &optimizer->models[k];
        add_cost_to_go(model, model + 1, rows, wide);
        Interval room =
            interval_around(-motion->points[k].at[BICYCLE_STEER_RATE], problem->limits.steer_rate);
        optimizer->policies[k] = best_policy(model, room);
        gain += apply_policy(model, &optimizer->policies[k]);
    }
    return gain;
}

SIMD_WIDE static double backward_pass_wide(SpacetimeOptimizer *optimizer,
                                           const SpacetimeProblem *problem,
                                           const BicycleMotion *motion)
{
    return backward_pass_body(optimizer, problem, motion, true);
}

/* Sets the policies. Returns the gain that they are expected to bring. */
static double backward_pass(SpacetimeOptimizer *optimizer, const SpacetimeProblem *problem,
                            const BicycleMotion *motion)
{
    return problem->is_wide ? backward_pass_wide(optimizer, problem, motion)
                            : backward_pass_body(optimizer, problem, motion, false);
}

static void forward_pass(SpacetimeOptimizer *optimizer, const SpacetimeProblem *problem,
                         const BicycleMotion *motion, double share)
{
    BicycleMotion *trial = &optimizer->trial;
    for (size_t k = 0; k + 1 < motion->count; k++) {
        const KnotPolicy *policy = &optimizer->policies[k];
        const double *old = motion->points[k].at;
        double *z = trial->points[k].at;
        for (int u = 0; u < 2; u++) {
            z[STATES + u] = old[STATES + u] + share * policy->offset[u];
            for (int j = 0; j < STATES; j++) {
                z[STATES + u] += policy->gain[u][j] * (z[j] - old[j]);
            }
        }
        advance_knot(problem, trial, k);
    }
    spacetime_cost(problem, &optimizer->choices, trial, motion->cost, optimizer->models);
}

/* False if no step along the policies lowers the cost. */
static bool take_step(SpacetimeOptimizer *optimizer, const SpacetimeProblem *problem,
                      BicycleMotion *motion)
{
    double share = 1;
    optimizer->trial = *motion;
    for (int i = 0; i < STEP_TRIALS; i++) {
        forward_pass(optimizer, problem, motion, share);
        if (optimizer->trial.cost < motion->cost) {
            *motion = optimizer->trial;
            return true;
        }
        share *= 0.4;
    }
    return false;
}

static void descend(SpacetimeOptimizer *optimizer, const SpacetimeProblem *problem,
                    BicycleMotion *motion, double stiffness)
{
    spacetime_choose(problem, motion, &optimizer->choices);
    optimizer->choices.stiffness = stiffness;
    double least_gain = tolerance / sqrt(stiffness);
    spacetime_cost(problem, &optimizer->choices, motion, INFINITY, optimizer->models);
    for (int i = 0; i < problem->settings->iterations; i++) {
        double expected_gain = backward_pass(optimizer, problem, motion);
        motion->has_converged = !(expected_gain > least_gain * (motion->cost + 1));
        if (motion->has_converged || !take_step(optimizer, problem, motion)) {
            break;
        }
    }
}

void spacetime_optimize(SpacetimeOptimizer *optimizer, const SpacetimeProblem *problem,
                        const BicyclePoint *guide, bool is_rough, double to_beat,
                        BicycleMotion *motion)
{
    motion->count = problem->count;
    for (size_t k = 0; k < problem->count; k++) {
        motion->times[k] = problem->knots[k].time;
    }
    follow_guide(problem, guide, motion);
    spacetime_locate(problem, motion);
    for (size_t i = 0; is_rough && i < COUNT_OF(soft_stages); i++) {
        descend(optimizer, problem, motion, soft_stages[i]);
        if (motion->cost > to_beat) {
            return;
        }
    }
    descend(optimizer, problem, motion, 1);
}
