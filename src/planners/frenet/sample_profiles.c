#include "planners/frenet/sampling.h"

static const double quartic_peak = 1.5; /* its greatest acceleration over its mean */
static const double same_time = 0.1;    /* s within which two arrival times count as one */

/* The point nearest to a share of the horizon. */
static int point_at_share(double share)
{
    return (int)(share * FRENET_STEPS + 0.5);
}

void profile_set_add(ProfileSet *set, FrenetProfile profile)
{
    ProfileArrays *arrays = &set->arrays;
    if (arrays->count == FRENET_MAX_PROFILES) {
        return;
    }
    /* The rest of the vector is filled too, so that no lane computes with a duration of 0. */
    size_t first = arrays->count++;
    set->items[first] = profile;
    for (size_t i = first;
         i < (first % FRENET_VECTOR_WIDTH == 0 ? first + FRENET_VECTOR_WIDTH : first + 1); i++) {
        for (size_t n = 0; n < COUNT_OF(arrays->terms); n++) {
            arrays->terms[n][i] = (float)profile.blend.terms[n];
        }
        arrays->duration[i] = (float)profile.duration;
        arrays->tail[i] = (float)profile.tail;
        arrays->tail_accel[i] = (float)profile.end.accel;
    }
}

static void add_remainder(const FrenetCycle *cycle, ProfileSet *set)
{
    const FrenetProfileSettings *profiles = &cycle->settings->profiles;
    const FrenetProfile *was = &cycle->previous->profile;
    Longitudinal from = cycle->start.longitudinal;
    double left = was->duration - cycle->elapsed;
    if (was->end.accel != 0) {
        return;
    }
    if (was->has_end_station && left > profiles->profile_min_time) {
        Longitudinal end = {was->end.s - cycle->covered, was->end.speed, 0};
        profile_set_add(set, profile_to_state(from, end, left, was->maneuver));
    } else {
        profile_set_add(set,
                        profile_to_speed(from, was->end.speed,
                                         greater(left, profiles->profile_min_time), was->maneuver));
    }
}

static void add_speed(const FrenetCycle *cycle, ProfileSet *set, double speed)
{
    const FrenetProfileSettings *profiles = &cycle->settings->profiles;
    FrenetManeuver maneuver = speed > 0 ? FRENET_CRUISE : FRENET_STOP;
    Longitudinal from = cycle->start.longitudinal;
    const double durations[] = {profiles->profile_share_short, profiles->profile_share_medium,
                                profiles->profile_share_long};
    double quickest = fabs(speed - from.speed) /
                      (speed > from.speed ? cycle->params.max_accel : cycle->params.max_decel);
    for (size_t i = 0; i < COUNT_OF(durations); i++) {
        double duration = durations[i] * cycle->settings->horizon;
        if (duration > quickest) {
            profile_set_add(set, profile_to_speed(from, speed, duration, maneuver));
        }
    }
}

/* A large change of speed needs longer than the horizon. */
static void add_long_change(const FrenetCycle *cycle, ProfileSet *set, double speed)
{
    const FrenetProfileSettings *profiles = &cycle->settings->profiles;
    const double peaks[] = {profiles->peak_accel_low, profiles->peak_accel_medium,
                            profiles->peak_accel_high};
    Longitudinal from = cycle->start.longitudinal;
    for (size_t i = 0; i < COUNT_OF(peaks); i++) {
        double duration = quartic_peak * fabs(speed - from.speed) / peaks[i];
        if (duration > profiles->profile_share_medium * cycle->settings->horizon) {
            profile_set_add(set, profile_to_speed(from, speed, duration,
                                                  speed > 0 ? FRENET_CRUISE : FRENET_STOP));
        }
    }
}

static void add_cruising(const FrenetCycle *cycle, ProfileSet *set)
{
    const FrenetProfileSettings *profiles = &cycle->settings->profiles;
    double speed = cycle->start.longitudinal.speed;
    double wanted = cycle->params.wanted_speed;
    const double speed_steps[] = {-profiles->speed_step_braking,
                                  -profiles->speed_step_large,
                                  -profiles->speed_step_medium,
                                  -profiles->speed_step_small,
                                  0,
                                  profiles->speed_step_small,
                                  profiles->speed_step_medium,
                                  profiles->speed_step_large};
    add_speed(cycle, set, wanted);
    add_long_change(cycle, set, wanted);
    for (size_t i = 0; i < COUNT_OF(speed_steps); i++) {
        double end = speed + speed_steps[i];
        if (end > profiles->speed_step_resolution &&
            fabs(end - wanted) > profiles->speed_step_resolution) {
            add_speed(cycle, set, end);
        }
    }
    if (speed < profiles->profile_creep_speed) {
        add_speed(cycle, set, profiles->profile_creep_speed);
    }
    double bend = INFINITY;
    for (int k = point_at_share(profiles->bend_preview_share); k < FRENET_POINTS; k++) {
        bend =
            lesser(bend, frenet_speed_limit(cycle, speed * frenet_point_time(cycle->settings, k)));
    }
    if (bend < wanted) {
        add_speed(cycle, set, bend);
    }
}

/* Between bends the best speed rises and falls, which no quartic does. These quintics end where a
 * drive at the bends' speed limit would be, which gathers speed at `accel`. */
static void add_bends(const FrenetCycle *cycle, ProfileSet *set, double accel)
{
    const FrenetProfileSettings *profiles = &cycle->settings->profiles;
    double step = cycle->params.step;
    Longitudinal at = {.speed = cycle->start.longitudinal.speed};
    int first = point_at_share(profiles->bend_profile_share);
    bool is_capped = false;
    for (int k = 1; k < FRENET_POINTS; k++) {
        double free =
            clamp(cycle->params.wanted_speed, at.speed - accel * step, at.speed + accel * step);
        double speed =
            clamp(frenet_speed_limit(cycle, at.s + at.speed * step),
                  lesser(at.speed - profiles->bend_entry_decel_ratio * accel * step, free), free);
        is_capped = is_capped || speed < free;
        at = (Longitudinal){at.s + 0.5 * (at.speed + speed) * step, speed, 0};
        if (is_capped && (k == first || k == (first + FRENET_STEPS) / 2 || k == FRENET_STEPS)) {
            profile_set_add(
                set, profile_to_state(cycle->start.longitudinal, at, k * step, FRENET_CRUISE));
        }
    }
}

static void add_stop_at(const FrenetCycle *cycle, ProfileSet *set, double s,
                        FrenetManeuver maneuver)
{
    const FrenetProfileSettings *profiles = &cycle->settings->profiles;
    Longitudinal from = cycle->start.longitudinal;
    double even = 2 * s / greater(from.speed, 1); /* the time that even braking takes */
    if (s > 0 && even < profiles->profile_max_time) {
        double quick = greater(even, profiles->stop_profile_min_time);
        double slow =
            greater(profiles->slow_stop_factor * even, 2 * profiles->stop_profile_min_time);
        profile_set_add(set, profile_to_state(from, (Longitudinal){.s = s}, quick, maneuver));
        profile_set_add(set, profile_to_state(from, (Longitudinal){.s = s}, slow, maneuver));
    }
}

static void add_stopping(const FrenetCycle *cycle, ProfileSet *set)
{
    const FrenetProfileSettings *profiles = &cycle->settings->profiles;
    Longitudinal from = cycle->start.longitudinal;
    add_speed(cycle, set, 0);
    add_long_change(cycle, set, 0);
    if (from.accel < 0) {
        /* The present braking fades out just as the vehicle stands. */
        double duration = clamp(2 * from.speed / -from.accel, profiles->profile_min_time,
                                profiles->profile_max_time);
        profile_set_add(set, profile_to_speed(from, 0, duration, FRENET_STOP));
    }
}

/* The constant time gap law (Werling et al., section V-A). */
static void add_following(const FrenetCycle *cycle, ProfileSet *set, const FrenetObstacle *leader)
{
    const int points[] = {point_at_share(cycle->settings->profiles.follow_profile_share),
                          FRENET_STEPS};
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        const FrenetObstacleState *then = &leader->at[points[i]];
        double s = then->place.s - then->reach.s - cycle->origin - cycle->params.half_length -
                   frenet_following_gap(cycle, then->speed);
        double time = frenet_point_time(cycle->settings, points[i]);
        if (leader->is_standing) {
            add_stop_at(cycle, set, s, FRENET_STOP);
            return;
        }
        Longitudinal from = cycle->start.longitudinal;
        double speed = greater(then->speed, 0);
        profile_set_add(set,
                        profile_to_state(from, (Longitudinal){s, speed, 0}, time, FRENET_FOLLOW));
        profile_set_add(set, profile_to_speed(from, speed, time, FRENET_FOLLOW));
    }
}

static void add_arriving(const FrenetCycle *cycle, ProfileSet *set)
{
    const FrenetProfileSettings *profiles = &cycle->settings->profiles;
    const GoalBox *goal = &cycle->goal;
    Longitudinal from = cycle->start.longitudinal;
    double at_this_speed = greater(goal->s.low, 0) / greater(from.speed, 1);
    double spread = profiles->goal_station_spread;
    const double times[] = {goal->time.low, clamp(at_this_speed, goal->time.low, goal->time.high),
                            goal->time.high};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        double time = times[i];
        if (time < profiles->profile_min_time || time > profiles->profile_max_time ||
            (i > 0 && time - times[i - 1] < same_time)) {
            continue;
        }
        double nearest = clamp(from.speed * time, goal->s.low, goal->s.high);
        const double stations[] = {
            nearest, clamp(interval_middle(goal->s), nearest - spread, nearest + spread)};
        for (size_t n = 0; n < (goal->has_position ? COUNT_OF(stations) : 1); n++) {
            /* The end speed of the smoothest way there. */
            double speed = from.speed + 1.5 * (stations[n] / time - from.speed);
            Longitudinal end = {stations[n],
                                greater(clamp(speed, goal->speed.low, goal->speed.high), 0), 0};
            profile_set_add(set, profile_to_state(from, end, time, FRENET_ARRIVE));
        }
    }
    if (goal->speed.high < profiles->goal_stop_speed && goal->has_position) {
        add_stop_at(cycle, set, interval_middle(goal->s), FRENET_ARRIVE);
    }
}

/* Polynomials reach their greatest acceleration only for a moment; these hold it. */
static void add_held_accels(const FrenetCycle *cycle, ProfileSet *set)
{
    const FrenetProfileSettings *profiles = &cycle->settings->profiles;
    const KernelParams *params = &cycle->params;
    Longitudinal from = cycle->start.longitudinal;
    double decel = profiles->held_limit_share * lesser(params->max_decel, params->grip);
    double accel = profiles->held_limit_share * lesser(params->max_accel, params->grip);
    double jerk = lesser(profiles->held_jerk, profiles->held_limit_share * params->max_jerk);
    const double accels[] = {-decel, -profiles->held_decel_medium * decel,
                             -profiles->held_decel_light * decel,
                             profiles->held_accel_light * accel, accel};
    for (size_t i = 0; i < COUNT_OF(accels); i++) {
        if (accels[i] < 0 && from.speed == 0 && from.accel == 0) {
            continue;
        }
        double top = lesser(greater(from.speed, params->wanted_speed) + profiles->held_speed_excess,
                            params->max_speed);
        bool is_urgent = i == 0 || i + 1 == COUNT_OF(accels);
        double ramp = greater(fabs(accels[i] - from.accel) / jerk,
                              is_urgent ? profiles->held_full_ramp_time : profiles->held_ramp_time);
        profile_set_add(set, profile_to_accel(from, accels[i], ramp, accels[i] < 0 ? 0 : top));
    }
}

void frenet_sample_profiles(const FrenetCycle *cycle, ProfileSet *set)
{
    const FrenetProfileSettings *profiles = &cycle->settings->profiles;
    set->arrays.count = 0;
    if (cycle->previous != NULL) {
        add_remainder(cycle, set);
    }
    if (cycle->leader != NULL) {
        add_following(cycle, set, cycle->leader);
    }
    add_cruising(cycle, set);
    add_stopping(cycle, set);
    add_held_accels(cycle, set);
    if (cycle->goal.is_set) {
        add_arriving(cycle, set);
    }
    if (cycle->speed_limit.speeds != NULL) {
        add_bends(cycle, set, profiles->bend_exit_accel_low * cycle->params.max_accel);
        add_bends(cycle, set, profiles->bend_exit_accel_high * cycle->params.max_accel);
    }
}
