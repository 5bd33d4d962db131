#include "trackers/kinematic_mpc/longitudinal.h"

#include "trackers/speed_control.h"

bool longitudinal_init(LongitudinalMpc *control, const KinematicMpcSettings *settings,
                       const Mission *mission, Arena *arena)
{
    /* This motion has no fast part, so a few long stages do. */
    size_t stages = (size_t)settings->speed_stages;
    double h =
        greater(settings->stages * settings->stage_time / settings->speed_stages, mission->step);
    control->settings = settings;
    control->mission = mission;
    control->period = h;
    for (size_t k = 0; k < stages; k++) {
        control->speed.forced[k] = h;
        control->lead.forced[k] = h * h * ((double)k + 0.5);
    }
    return condenser_init(&control->condenser, stages, stages, 1, 1, arena);
}

/* Fills in the free responses, and the plan's acceleration in each stage. Returns the plan's point
 * at the end. */
static TrajectoryPoint predict(LongitudinalMpc *control, const Tracking *now, TrajectoryPoint due,
                               double lead, double *accels)
{
    double error = state_speed(now->state) - due.speed;
    double change = 0;
    for (size_t k = 0; k < control->condenser.steps; k++) {
        double t = (double)(k + 1) * control->period;
        TrajectoryPoint next = trajectory_at_time(now->plan, now->time + t);
        accels[k] = (next.speed - due.speed) / control->period;
        /* The plan's distance is summed as the car's is, so that its own moves leave no error. */
        lead += control->period * (error - 0.5 * (next.speed - due.speed) - change);
        change += next.speed - due.speed;
        control->lead.free[k] = lead;
        control->speed.free[k] = error - change;
        due = next;
    }
    return due;
}

/* Braking passes the comfort limit as far as the plan's does, and by `extra_braking` more. */
static Interval accel_range(const LongitudinalMpc *control, double planned, double extra_braking)
{
    const DriveLimits *limits = &control->mission->limits;
    double comfort = control->settings->comfort_accel;
    return (Interval){-lesser(greater(comfort, -planned) + extra_braking, limits->decel),
                      lesser(comfort, limits->accel)};
}

static void build_program(const LongitudinalMpc *control, const double *accels,
                          double extra_braking)
{
    const KinematicMpcSettings *settings = control->settings;
    const Condenser *condenser = &control->condenser;
    condense_begin(condenser, settings->slack_weight, INFINITY);
    for (size_t k = 0; k < control->condenser.steps; k++) {
        condense_bound_move(condenser, k, accel_range(control, accels[k], extra_braking));
    }
    condense_output_cost(condenser, &control->lead, settings->position_weight);
    condense_output_cost(condenser, &control->speed, settings->speed_weight);
    condense_move_cost(condenser, settings->accel_weight, accels);
    condense_limit(condenser, 0, &control->speed, interval_around(0, settings->speed_band), 1);
}

QpStatus longitudinal_command(LongitudinalMpc *control, const Tracking *now, Command *command)
{
    const KinematicMpcSettings *settings = control->settings;
    double step = control->mission->step;
    TrajectoryPoint due = trajectory_at_time(now->plan, now->time);
    double lead =
        clamp(now->fix.foot.distance - due.distance, -settings->max_lead, settings->max_lead);
    double accels[KINEMATIC_MPC_MAX_STAGES] = {0};
    TrajectoryPoint end = predict(control, now, due, lead, accels);

    double speed = state_speed(now->state);
    double excess = speed - due.speed + greater(lead, 0) / settings->lead_time;
    double extra_braking = greater(excess - settings->speed_band, 0) / control->period;
    build_program(control, accels, extra_braking);
    QpStatus status = qp_solve(control->condenser.qp);
    if (status != QP_SOLVED) {
        return status;
    }
    /* The first move is a stage's mean. Its departure from the plan is applied to this step. */
    double planned = trajectory_at_time(now->plan, now->time + 0.5 * step).accel;
    Interval range = accel_range(control, planned, extra_braking);
    double departure = control->condenser.qp->x[0] - lesser(accels[0], range.high);
    double accel = lesser(planned, range.high) + departure;
    accel = lesser(clamp(accel, range.low, range.high),
                   stopping_accel(&settings->stopping, now, &due, &end));
    command->accel = greater(accel, -control->mission->limits.decel);
    return QP_SOLVED;
}
