#include "planners/zhai/motion.h"

const Param zhai_motion_params[] = {
    PARAM_REAL(ZhaiMotionSettings, comfort_accel, UNIT_MPS2, 1.5, 0.01, 10, CHOSEN | SCALED,
               "acceleration from rest and in ordinary driving, a_s"),
    PARAM_REAL(ZhaiMotionSettings, comfort_decel, UNIT_MPS2, 2, 0.01, 10, CHOSEN | SCALED,
               "braking in ordinary driving"),
    PARAM_REAL(ZhaiMotionSettings, comfort_jerk, UNIT_MPS3, 2, 0.01, 50, CHOSEN | SCALED,
               "change of acceleration in ordinary driving"),
    PARAM_REAL(ZhaiMotionSettings, max_lat_accel, UNIT_MPS2, 2.5, 0.01, 20, CHOSEN | SCALED,
               "lateral acceleration that a plan may ask for"),
    PARAM_REAL(ZhaiMotionSettings, max_yaw_rate, UNIT_RADPS, 0.6, 0.01, 5, CHOSEN | SCALED,
               "yaw rate that a plan may ask for"),
    PARAM_REAL(ZhaiMotionSettings, max_yaw_accel, UNIT_RADPS2, 1, 0.05, 30, CHOSEN | SCALED,
               "change of yaw rate that a plan may ask for"),
    PARAM_REAL(ZhaiMotionSettings, stability_factor, UNIT_NONE, 1.2, 1, 5, PAPER,
               "the speed at which a turn would slide is divided by this, tau"),
    PARAM_BOOL(ZhaiMotionSettings, step_limits, true, PAPER,
               "hold to comfort_jerk, max_yaw_rate and max_yaw_accel (eq. 41)"),
    PARAM_REAL(ZhaiMotionSettings, rollout_step_time, UNIT_S, 0.2, 0.01, 0.5,
               CHOSEN | ADVANCED | SCALED, "time between the points of a plan"),
    PARAM_REAL(ZhaiMotionSettings, speed_time_constant, UNIT_S, 0.6, 0.1, 5,
               CHOSEN | ADVANCED | SCALED,
               "time constant with which the planned speed closes on the one wanted"),
    PARAM_REAL(ZhaiMotionSettings, urgent_time_share, UNIT_NONE, 0.5, 0.1, 1, CHOSEN | ADVANCED,
               "share of speed_time_constant that applies in an emergency"),
    PARAM_REAL(ZhaiMotionSettings, heading_time_constant, UNIT_S, 0.5, 0.1, 5,
               CHOSEN | ADVANCED | SCALED,
               "time constant with which the planned heading closes on the force"),
    PARAM_REAL(ZhaiMotionSettings, edge_time_constant, UNIT_S, 2, 0.1, 20,
               CHOSEN | ADVANCED | SCALED,
               "time constant of closing on a road edge; 4 times that of the heading is critically "
               "damped"),
    PARAM_REAL(
        ZhaiMotionSettings, yaw_limit_share, UNIT_NONE, 0.8, 0.1, 1, CHOSEN | ADVANCED,
        "share of the vehicle's turning that a plan may use; the rest is left to the tracker"),
    PARAM_REAL(ZhaiMotionSettings, lat_jerk_limit, UNIT_MPS3, 5, 0.1, 100,
               CHOSEN | ADVANCED | SCALED,
               "lateral jerk that a plan may ask for, with step_limits"),
    PARAM_REAL(ZhaiMotionSettings, bend_yaw_reserve, UNIT_NONE, 0.4, 0, 1, CHOSEN | ADVANCED,
               "share of the yaw rate limit that is left for steering in a bend entered too fast"),
    PARAM_REAL(ZhaiMotionSettings, max_road_angle, UNIT_RAD, 45 * DEGREE, 0.05, 1.5,
               CHOSEN | ADVANCED, "largest angle to the road that a plan steers for"),
    PARAM_REAL(ZhaiMotionSettings, approach_decel_share, UNIT_NONE, 0.6, 0.1, 1, CHOSEN | ADVANCED,
               "share of comfort_decel that slowing for a bend, a leader or the goal counts on"),
    PARAM_REAL(ZhaiMotionSettings, approach_lag_factor, UNIT_NONE, 2, 0, 10, CHOSEN | ADVANCED,
               "slowing for a leader, a virtual goal or the goal starts this many speed time "
               "constants early"),
    PARAM_REAL(ZhaiMotionSettings, halt_speed, UNIT_MPS, 0.05, 0, 1, CHOSEN | ADVANCED | SCALED,
               "a plan that is stopping stands still below this speed"),
    PARAM_REAL(ZhaiMotionSettings, bend_scan_time, UNIT_S, 20, 1, 120, CHOSEN | ADVANCED | SCALED,
               "driving time over which the bends ahead limit the speed"),
    PARAM_REAL(ZhaiMotionSettings, corner_swing, UNIT_NONE, 1, 0.1, 10, CHOSEN | ADVANCED,
               "vehicle widths by which a turn towards the aim may swing out; it sets the speed"),
    PARAM_REAL(ZhaiMotionSettings, corner_radius_share, UNIT_NONE, 0.5, 0, 1, CHOSEN | ADVANCED,
               "that speed is at least the one for this share of a car's tightest radius"),
    PARAM_REAL(ZhaiMotionSettings, goal_yaw_share, UNIT_NONE, 0.5, 0.1, 1, CHOSEN | ADVANCED,
               "share of max_yaw_rate that the arc into a goal disc counts on"),
    PARAM_END,
};

void envelope_init(ZhaiEnvelope *envelope, const ZhaiMotionSettings *settings,
                   const FlatFrame *flat_frame)
{
    const Mission *mission = flat_frame->mission;
    const Vehicle *vehicle = &mission->vehicle;
    double stable = mission->friction * GRAVITY / square(settings->stability_factor);
    *envelope = (ZhaiEnvelope){
        .settings = settings,
        .flat_frame = flat_frame,
        .decel = lesser(settings->comfort_decel, mission->limits.decel),
        .lat_accel = lesser(settings->max_lat_accel, stable),
        .max_road_sine = cos(0.5 * PI - settings->max_road_angle),
        .speed_spacing = vehicle->max_speed / (ZHAI_SPEED_SAMPLES - 1),
    };
    if (vehicle->kind == VEHICLE_CAR) {
        envelope->min_radius = 1 / (settings->yaw_limit_share * vehicle_max_curvature(vehicle));
    }
    for (int i = 0; i < ZHAI_SPEED_SAMPLES; i++) {
        double speed = i * envelope->speed_spacing;
        envelope->accels[i] = vehicle_accel_limit(vehicle, mission->friction, speed);
        envelope->yaw_rates[i] = vehicle_yaw_rate_limit(vehicle, mission->friction, speed);
    }
}

void envelope_set_bend_speeds(ZhaiEnvelope *envelope, const ZhaiState *start)
{
    const ZhaiMotionSettings *settings = envelope->settings;
    const Mission *mission = envelope->flat_frame->mission;
    if (frame_is_straight(&mission->frame)) {
        return;
    }
    double top_speed = greater(greater(start->speed, mission->target_speed), 1);
    envelope->bend_start = start->pose.position.x;
    envelope->bend_spacing = settings->bend_scan_time * top_speed / ZHAI_BEND_SAMPLES;
    double speed = INFINITY;
    for (int i = ZHAI_BEND_SAMPLES - 1; i >= 0; i--) {
        double s = envelope->bend_start + i * envelope->bend_spacing;
        double bend = greater(fabs(frame_at(&mission->frame, s).curvature), 1e-9);
        double braked = square(speed) + 2 * settings->approach_decel_share * envelope->decel *
                                            envelope->bend_spacing;
        speed = sqrt(lesser(braked, settings->yaw_limit_share * envelope->lat_accel / bend));
        envelope->bend_speeds[i] = speed;
    }
}

static double at_speed(const ZhaiEnvelope *envelope, const double *table, double speed)
{
    double place = lesser(speed / envelope->speed_spacing, ZHAI_SPEED_SAMPLES - 1);
    int below = (int)lesser(place, ZHAI_SPEED_SAMPLES - 2);
    return lerp(table[below], table[below + 1], place - below);
}

double envelope_accel(const ZhaiEnvelope *envelope, double speed, bool urgent)
{
    double most = lesser(at_speed(envelope, envelope->accels, speed),
                         envelope->flat_frame->mission->limits.accel);
    return urgent ? most : lesser(most, envelope->settings->comfort_accel);
}

static double envelope_yaw_rate(const ZhaiEnvelope *envelope, double speed)
{
    const ZhaiMotionSettings *settings = envelope->settings;
    double most = lesser(settings->yaw_limit_share * at_speed(envelope, envelope->yaw_rates, speed),
                         envelope->lat_accel / greater(speed, 1e-3));
    return settings->step_limits ? lesser(most, settings->max_yaw_rate) : most;
}

double envelope_approach_speed(const ZhaiEnvelope *envelope, double room, double end_speed)
{
    const ZhaiMotionSettings *settings = envelope->settings;
    double decel = settings->approach_decel_share * envelope->decel;
    double lag = settings->approach_lag_factor * settings->speed_time_constant * decel;
    return greater(sqrt(greater(square(end_speed + lag) + 2 * decel * room, 0)) - lag, 0);
}

static double bend_speed(const ZhaiEnvelope *envelope, const ZhaiState *now)
{
    if (envelope->bend_spacing == 0) {
        return INFINITY;
    }
    double here = (now->pose.position.x - envelope->bend_start) / envelope->bend_spacing;
    double soon =
        here + 1 + envelope->settings->speed_time_constant * now->speed / envelope->bend_spacing;
    return lesser(envelope->bend_speeds[(int)clamp(here, 0, ZHAI_BEND_SAMPLES - 1)],
                  envelope->bend_speeds[(int)clamp(soon, 0, ZHAI_BEND_SAMPLES - 1)]);
}

double envelope_turn_speed(const ZhaiEnvelope *envelope, double cosine)
{
    const ZhaiMotionSettings *settings = envelope->settings;
    double swing = settings->corner_swing * envelope->flat_frame->mission->vehicle.width;
    double radius = swing / greater(1 - cosine, 1e-9);
    radius = greater(radius, settings->corner_radius_share * envelope->min_radius);
    return lesser(sqrt(envelope->lat_accel * radius), settings->max_yaw_rate * radius);
}

double envelope_speed(const ZhaiEnvelope *envelope, const ZhaiState *now, const Aim *aim)
{
    const ZhaiMotionSettings *settings = envelope->settings;
    Vec2 offset = vec_to_frame(vec_sub(aim->point, now->pose.position), now->pose.facing);
    double distance = greater(vec_length(offset), 1e-9);
    if (offset.x < 0 && envelope->min_radius == 0) {
        return 0;
    }
    double speed =
        lesser(bend_speed(envelope, now), envelope_turn_speed(envelope, offset.x / distance));
    if (aim->stops) {
        double radius = 0.5 * square(distance) / greater(fabs(offset.y), 1e-9);
        double on_arc = settings->goal_yaw_share * settings->max_yaw_rate *
                        greater(radius, envelope->min_radius);
        speed = lesser(speed, lesser(on_arc, envelope_approach_speed(envelope, distance, 0)));
    }
    return speed;
}

/* The rate at which to close an error: in proportion, and no faster than `braking` can undo. */
static double closing_rate(double error, double lag, double braking)
{
    return copysign(lesser(fabs(error) / lag, sqrt(braking * fabs(error))), error);
}

static void step_speed(const ZhaiEnvelope *envelope, const ZhaiState *now, ZhaiDemand demand,
                       ZhaiState *next)
{
    const ZhaiMotionSettings *settings = envelope->settings;
    double step = settings->rollout_step_time;
    const DriveLimits *limits = &envelope->flat_frame->mission->limits;
    bool gentle = settings->step_limits && !demand.urgent;
    double jerk = gentle ? lesser(settings->comfort_jerk, limits->jerk) : limits->jerk;
    double error = demand.speed - now->speed;
    double accel =
        closing_rate(error,
                     demand.urgent ? settings->urgent_time_share * settings->speed_time_constant
                                   : settings->speed_time_constant,
                     lesser(jerk, 1e6));
    accel = clamp(accel, demand.urgent ? -limits->decel : -envelope->decel,
                  envelope_accel(envelope, now->speed, demand.urgent));
    next->accel = clamp(accel, now->accel - jerk * step, now->accel + jerk * step);
    next->speed = now->speed + 0.5 * (now->accel + next->accel) * step;
    if (next->speed < (demand.speed < settings->halt_speed ? settings->halt_speed : 0)) {
        next->speed = next->accel = 0;
    }
}

static double yaw_accel_limit(const ZhaiEnvelope *envelope, double speed)
{
    const ZhaiMotionSettings *settings = envelope->settings;
    const Vehicle *vehicle = &envelope->flat_frame->mission->vehicle;
    double most = settings->yaw_limit_share *
                  (vehicle->kind == VEHICLE_CAR
                       ? speed * vehicle->car.max_steer_rate / vehicle_wheelbase(vehicle)
                       : vehicle->tracked.max_yaw_accel);
    double gentle =
        lesser(settings->max_yaw_accel, settings->lat_jerk_limit / greater(speed, 1e-3));
    return settings->step_limits ? lesser(most, gentle) : most;
}

/* The direction, turned as little as needed for the vehicle to close on an edge without crossing.
 */
static Vec2 keep_inside_edges(const ZhaiEnvelope *envelope, const ZhaiState *now, Vec2 direction)
{
    const FlatFrame *flat_frame = envelope->flat_frame;
    if (flat_frame->flat_mission.road == NULL) {
        return direction;
    }
    double run =
        envelope->settings->edge_time_constant * now->speed + flat_frame->mission->vehicle.length;
    double y = now->pose.position.y;
    double sine =
        clamp(vec_unit(direction, now->pose.facing).y, (flat_frame->drivable.low - y) / run,
              (flat_frame->drivable.high - y) / run);
    sine = clamp(sine, -envelope->max_road_sine, envelope->max_road_sine);
    return (Vec2){sqrt(1 - square(sine)), sine};
}

static double next_yaw_rate(const ZhaiEnvelope *envelope, const ZhaiState *now, Vec2 direction,
                            double speed, double road_rate)
{
    const ZhaiMotionSettings *settings = envelope->settings;
    double step = settings->rollout_step_time;
    Vec2 local = vec_to_frame(keep_inside_edges(envelope, now, direction), now->pose.facing);
    /* Straight behind is a tie, which rounding must not decide. */
    local.y = local.x < 0 && fabs(local.y) < -1e-9 * local.x ? 0 : local.y;
    double error = vec_dot(local, local) > 0 ? vec_angle(local) : 0;
    double yaw_accel = yaw_accel_limit(envelope, speed);
    double wanted = closing_rate(error, settings->heading_time_constant, yaw_accel);
    /* In a bend that is entered too fast, staying on the road comes before comfort. */
    double most = envelope_yaw_rate(envelope, speed);
    most = greater(most, fabs(road_rate) + settings->bend_yaw_reserve * most);
    return clamp(clamp(wanted, now->yaw_rate - yaw_accel * step, now->yaw_rate + yaw_accel * step),
                 -most - road_rate, most - road_rate);
}

ZhaiState zhai_motion_step(const ZhaiEnvelope *envelope, const ZhaiState *now, ZhaiDemand demand)
{
    double step = envelope->settings->rollout_step_time;
    ZhaiState next;
    step_speed(envelope, now, demand, &next);

    FramePoint road = frame_at(&envelope->flat_frame->mission->frame, now->pose.position.x);
    double shrink = 1 / frame_scale(&road, now->pose.position.y);
    double road_rate = road.curvature * shrink * next.speed * now->pose.facing.x;
    next.yaw_rate = next_yaw_rate(envelope, now, demand.direction, next.speed, road_rate);

    Vec2 half_turn = vec_from_angle(0.25 * (now->yaw_rate + next.yaw_rate) * step);
    Vec2 midway = vec_from_frame(half_turn, now->pose.facing);
    double length = 0.5 * (now->speed + next.speed) * step;
    next.pose.position = vec_step(now->pose.position, (Vec2){midway.x * shrink, midway.y}, length);
    next.pose.facing = vec_from_frame(half_turn, midway);
    return next;
}
