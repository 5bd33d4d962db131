#include "trackers/speed_control.h"

/* Feedback alone would slow the vehicle ever more gently, and never quite stop it. */
#define PARAM_FINAL_BRAKING(Struct)                                                         \
    PARAM_REAL(Struct, final_braking, UNIT_MPS2, 0.3, 0.001, 3, CHOSEN | ADVANCED | SCALED, \
               "least braking where the plan is at rest")

const Param speed_control_params[] = {
    PARAM_REAL(SpeedControl, speed_gain, UNIT_PER_S, 2, 0.1, 20, CHOSEN | SCALED,
               "acceleration per unit of speed error"),
    PARAM_REAL(SpeedControl, position_gain, UNIT_PER_S, 0.5, 0, 5, CHOSEN | SCALED,
               "speed added per metre behind the plan; speed_gain / 4 is critically damped"),
    PARAM_REAL(SpeedControl, max_catch_up, UNIT_MPS, 1, 0, 10, CHOSEN | SCALED,
               "most speed added or shed to get back on the plan's schedule"),
    PARAM_FINAL_BRAKING(SpeedControl),
    PARAM_END,
};

const Param stopping_params[] = {
    PARAM_FINAL_BRAKING(StoppingSettings),
    PARAM_REAL(StoppingSettings, stop_tolerance, UNIT_M, 0.2, 0.01, 2, CHOSEN | ADVANCED | SCALED,
               "how far short of the plan's place of rest the car may stay"),
    PARAM_END,
};

double speed_control_accel(const SpeedControl *control, const Mission *mission, const Tracking *now)
{
    /* The command is held for a step, so the plan is read in the middle of it. */
    double half = 0.5 * mission->step;
    TrajectoryPoint due = trajectory_at_time(now->plan, now->time + half);
    double due_speed = greater(due.speed - due.accel * half, 0);
    double behind = due.distance - 0.5 * (due_speed + due.speed) * half - now->fix.foot.distance;

    /* A sampled loop rings if it removes more than about half of its error in a step. The
     * position gain is held to a quarter of that, which is critically damped. */
    double speed_gain = lesser(control->speed_gain, 0.5 / mission->step);
    double position_gain = lesser(control->position_gain, 0.125 / mission->step);

    /* Catching up fades out with the plan's speed, so that a car that has stopped stays so. */
    double catch_up = clamp(position_gain * behind, -control->max_catch_up,
                            lesser(control->max_catch_up, due_speed));
    double speed = now->state->velocity.x < 0 ? -state_speed(now->state) : state_speed(now->state);
    double accel = due.accel + speed_gain * (due_speed + catch_up - speed);
    if (due.speed < TRACKER_REST_SPEED && due.accel <= 0) {
        accel = -greater(speed_gain * fabs(speed), control->final_braking);
    }
    return clamp(accel, -mission->limits.decel, mission->limits.accel);
}

double stopping_accel(const StoppingSettings *settings, const Tracking *now,
                      const TrajectoryPoint *due, const TrajectoryPoint *end)
{
    const double least_room = 0.02; /* m; keeps the division defined */
    if (end->speed >= TRACKER_REST_SPEED) {
        return INFINITY;
    }
    double room = greater(end->distance - now->fix.foot.distance, least_room);
    double needed = square(state_speed(now->state)) / (2 * room);
    if (due->speed < TRACKER_REST_SPEED && room < settings->stop_tolerance) {
        return -greater(needed, settings->final_braking);
    }
    return needed > settings->final_braking ? -needed : INFINITY;
}
