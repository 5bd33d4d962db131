#include "trackers/ltv_mpc/drive.h"

#include "planners/trajectory_partial.h"
#include "trackers/regulator.h"
#include "trackers/speed_control.h"

/* Below this speed, in m/s, the direction of travel is too uncertain to measure drag along it. */
static const double min_drag_speed = 0.5;

void drive_limit(const LtvMpcSettings *settings, const Mission *mission, DriveLimits *limits)
{
    double mass = mission->vehicle.mass;
    limits->accel = tighter_limit(limits->accel, settings->max_force / mass);
    limits->decel = tighter_limit(limits->decel, settings->max_force / mass);
    limits->jerk = tighter_limit(limits->jerk, settings->max_force_rate / mass);
}

bool drive_init(DriveMpc *drive, const LtvMpcSettings *settings, const Mission *mission,
                Arena *arena)
{
    drive->settings = settings;
    drive->mission = mission;
    drive->limits = (DriveLimits){
        .accel = mission->vehicle.max_accel, .decel = mission->vehicle.max_decel, .jerk = INFINITY};
    drive_limit(settings, mission, &drive->limits);

    /* This motion has no fast part and is predicted exactly, so a few long steps do. */
    size_t steps = (size_t)settings->force_steps;
    double reach = settings->horizon * settings->sample_time;
    drive->period = greater(reach / (double)steps, mission->step);
    if (!condenser_init(&drive->condenser, steps, steps, 1, 1, arena)) {
        return false;
    }
    double h = drive->period;
    for (size_t k = 0; k < steps; k++) {
        double since = (double)k * h;
        drive->force.forced[k] = drive->accel.forced[k] = h;
        drive->speed.forced[k] = h * (0.5 * h + since);
        drive->lead.forced[k] = h * (h * h / 6 + 0.5 * since * (h + since));
    }
    return true;
}

bool drive_is_parked(const DriveMpc *drive, const Tracking *now)
{
    if (state_speed(now->state) > drive->settings->parking_speed) {
        return false;
    }
    TrajectoryProgress due = trajectory_progress_at(now->plan, now->time);
    TrajectoryProgress soon = trajectory_progress_at(now->plan, now->time + drive->period);
    return due.speed + soon.speed < TRACKER_REST_SPEED &&
           due.distance - now->fix.foot.distance < drive->settings->stopping.stop_tolerance;
}

/* The force that the next one is counted from. An emergency stop can leave it outside the limits,
 * and the brakes of a car at rest exert none. */
static double present_force(const DriveMpc *drive, const VehicleState *state)
{
    double least = state_speed(state) < TRACKER_REST_SPEED ? 0 : -drive->limits.decel;
    return clamp(state->drive, least, drive->limits.accel);
}

double drive_hold(const DriveMpc *drive, const VehicleState *state)
{
    double force = present_force(drive, state);
    double change = drive->limits.jerk * drive->mission->step;
    return clamp(-lesser(drive->settings->parking_decel, drive->limits.decel), force - change,
                 force);
}

/* What slows the car besides its brakes, such as the drag of cornering, in m/s2. */
static double resistance(const VehicleState *state, double most)
{
    double speed = state_speed(state);
    if (speed < min_drag_speed) {
        return 0;
    }
    double along = vec_dot(state->velocity, (Vec2){state->accel, state->lat_accel}) / speed;
    return clamp(state->drive - along, -most, most);
}

/* Fills in the free responses, and the plan's jerk in each step. Returns the plan's point at the
 * end. */
static TrajectoryProgress predict(DriveMpc *drive, const Tracking *now, TrajectoryProgress due,
                                  double lead, double *jerks)
{
    double force = present_force(drive, now->state);
    double speed = state_speed(now->state);
    double accel = force - resistance(now->state, drive->settings->max_resistance);
    double start = due.distance + lead;
    for (size_t k = 0; k < drive->condenser.steps; k++) {
        double t = (double)(k + 1) * drive->period;
        TrajectoryProgress next = trajectory_progress_at(now->plan, now->time + t);
        drive->lead.free[k] = start + t * (speed + 0.5 * accel * t) - next.distance;
        drive->speed.free[k] = speed + accel * t - next.speed;
        drive->accel.free[k] = accel - next.accel;
        drive->force.free[k] = force;
        jerks[k] = clamp((next.accel - due.accel) / drive->period, -drive->limits.jerk,
                         drive->limits.jerk);
        due = next;
    }
    return due;
}

/* The force limits, within what cornering leaves of the friction circle as far as the force rate
 * allows. */
static Interval force_range(const DriveMpc *drive, const VehicleState *state)
{
    double whole = square(drive->mission->friction * GRAVITY);
    double grip =
        sqrt(greater(whole - square(state->lat_accel), drive->settings->friction_reserve * whole));
    double eased = fabs(present_force(drive, state)) - drive->limits.jerk * drive->mission->step;
    grip = greater(grip, eased);
    return (Interval){-lesser(drive->limits.decel, grip), lesser(drive->limits.accel, grip)};
}

/* The largest force that still stops the car where the plan rests, within the force rate. */
static double stopping_force(const DriveMpc *drive, const Tracking *now,
                             const TrajectoryProgress *due, const TrajectoryProgress *end)
{
    double reach = drive->limits.jerk * drive->mission->step;
    TrajectoryPoint from = {.distance = due->distance, .speed = due->speed, .accel = due->accel};
    TrajectoryPoint to = {.distance = end->distance, .speed = end->speed, .accel = end->accel};
    return greater(stopping_accel(&drive->settings->stopping, now, &from, &to),
                   present_force(drive, now->state) - reach);
}

QpStatus drive_command(DriveMpc *drive, const Tracking *now, Command *command)
{
    const LtvMpcSettings *settings = drive->settings;
    const Condenser *condenser = &drive->condenser;
    TrajectoryProgress due = trajectory_progress_at(now->plan, now->time);
    double lead = clamp(now->fix.foot.distance - due.distance, -settings->max_position_error,
                        settings->max_position_error);
    double jerks[HORIZON_MAX];
    TrajectoryProgress end = predict(drive, now, due, lead, jerks);

    Interval range = force_range(drive, now->state);
    ControlAuthority authority = {
        .bandwidth = lesser(settings->bandwidth, tracker_max_bandwidth(drive->mission)),
        .comfort_jerk = settings->return_jerk,
        .jerk = lesser(drive->limits.jerk, settings->return_jerk),
        .accel = lesser(drive->limits.accel, drive->limits.decel),
    };
    RegulatorWeights weights = {settings->position_weight, settings->speed_weight,
                                settings->jerk_weight};
    weights.jerk = regulator_jerk_weight(&settings->regulator, weights, &authority, lead,
                                         state_speed(now->state) - due.speed);
    FinalWeights final_cost = regulator_final_cost(weights, drive->period);

    condense_begin(condenser, 1, drive->limits.jerk);
    condense_output_costs(condenser, &drive->lead, weights.error, &drive->speed, weights.rate);
    condense_move_cost(condenser, settings->jerk_weight, NULL);
    condense_move_cost(condenser, weights.jerk - settings->jerk_weight, jerks);
    condense_final_cost(condenser,
                        (const Response *const[]){&drive->lead, &drive->speed, &drive->accel},
                        &final_cost);
    condense_limit(condenser, 0, &drive->force, range, 0);
    QpStatus status = qp_solve(condenser->qp);
    if (status == QP_SOLVED) {
        double jerk = clamp(condenser->qp->x[0], -drive->limits.jerk, drive->limits.jerk);
        double force = drive->force.free[0] + jerk * drive->mission->step;
        command->accel =
            clamp(lesser(force, stopping_force(drive, now, &due, &end)), range.low, range.high);
    }
    return status;
}
