/* Steers tracks by their yaw rate: the plan's own, corrected towards a course that closes on the
 * path. Where that course lies well off the heading, the vehicle stops and turns on the spot. */
#include "models/skid.h"
#include "trackers/speed_control.h"
#include "world/delay.h"
#include "world/tracks.h"

typedef struct {
    double heading_gain, min_look_ahead;
    double pivot_angle, pivot_start_share, pivot_end_share;
    double offset_gain_share, correction_share;
    double return_yaw_share, return_yaw_accel_share;
    double standstill_speed, stop_radius;
    double braking_share, min_accel;
    SpeedControl speed;
} SkidSteerSettings;

static const Param params[] = {
    PARAM_REAL(SkidSteerSettings, heading_gain, UNIT_PER_S, 4, 0.2, 20, CHOSEN | SCALED,
               "yaw rate per unit of heading error; offsets close at a share of this rate"),
    PARAM_REAL(SkidSteerSettings, min_look_ahead, UNIT_M, 2.5, 0.01, 50, CHOSEN | SCALED,
               "shortest look-ahead distance"),
    PARAM_REAL(SkidSteerSettings, pivot_angle, UNIT_RAD, 0.8, 0.1, 3, CHOSEN,
               "heading error at which it stops to turn on the spot; a share of it from rest"),
    PARAM_REAL(SkidSteerSettings, pivot_start_share, UNIT_NONE, 0.25, 0.1, 1, CHOSEN | ADVANCED,
               "share of pivot_angle at which a vehicle at rest turns on the spot"),
    PARAM_REAL(SkidSteerSettings, pivot_end_share, UNIT_NONE, 0.0625, 0.01, 0.1, CHOSEN | ADVANCED,
               "share of pivot_angle at which that turn ends"),
    PARAM_REAL(SkidSteerSettings, offset_gain_share, UNIT_NONE, 0.25, 0.05, 0.5, CHOSEN | ADVANCED,
               "rate at which offsets close, as a share of heading_gain"),
    PARAM_REAL(SkidSteerSettings, correction_share, UNIT_NONE, 0.5, 0.1, 1, CHOSEN | ADVANCED,
               "share of the yaw acceleration that corrections count on"),
    PARAM_REAL(SkidSteerSettings, return_yaw_share, UNIT_NONE, 0.3, 0.05, 1, CHOSEN | ADVANCED,
               "share of the fastest stable turn that a return to the path may use"),
    PARAM_REAL(SkidSteerSettings, return_yaw_accel_share, UNIT_NONE, 0.125, 0.01, 1,
               CHOSEN | ADVANCED,
               "share of the corrections' yaw acceleration that a return to the path may use"),
    PARAM_REAL(SkidSteerSettings, standstill_speed, UNIT_MPS, 0.1, 0.001, 1,
               CHOSEN | ADVANCED | SCALED, "speed below which the vehicle counts as stopped"),
    PARAM_REAL(SkidSteerSettings, stop_radius, UNIT_M, 1, 0.01, 5, CHOSEN | ADVANCED | SCALED,
               "distance within which a stop of the plan counts as reached"),
    PARAM_REAL(SkidSteerSettings, braking_share, UNIT_NONE, 0.8, 0.1, 1, CHOSEN | ADVANCED,
               "share of the grip that planners may brake with; the rest is left to steer with"),
    PARAM_REAL(SkidSteerSettings, min_accel, UNIT_MPS2, 0.1, 0.001, 1, CHOSEN | ADVANCED | SCALED,
               "least acceleration that planners are told of, so that they set out"),
    PARAM_GROUP(SkidSteerSettings, speed, speed_control_params),
    PARAM_END,
};

static const double settled_angle = 1e-3; /* rad that a standing vehicle does not correct */
static const double rounding = 1e-9;      /* m/s2 */

enum {
    SATURATION_HOLD = 4 /* steps, so that the damping does not itself switch on and off */
};

typedef struct {
    const SkidSteerSettings *settings;
    const Mission *mission;
    Tracks tracks;
    double gain;      /* 1/s; heading_gain, as far as the step allows */
    double yaw_accel; /* rad/s2 that corrections count on */
    bool pivoting;
    double asked_accel;  /* in the last step */
    int saturated_steps; /* for which the tracks still count as saturated */
    Delay sent;          /* its commands that have yet to act */
} SkidSteer;

/* Where the vehicle should point, and how fast that direction turns. */
typedef struct {
    double error;          /* rad to the left of the heading */
    double rate, end_rate; /* now, and at the end of the step */
    double curvature;
} HeadingTarget;

static void limit(const void *settings, const Mission *mission, DriveLimits *limits)
{
    const SkidSteerSettings *own = settings;
    double motors =
        vehicle_accel_limit(&mission->vehicle, mission->friction, mission->target_speed);
    limits->accel = lesser(limits->accel, greater(motors, own->min_accel));
    limits->decel = lesser(limits->decel, own->braking_share * mission->friction * GRAVITY);
}

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    SkidSteer *tracker = ARENA_NEW(arena, SkidSteer, 1);
    if (tracker != NULL) {
        const SkidSteerSettings *own = settings;
        Tracks tracks = tracks_of(&mission->vehicle, mission->friction);
        double skew = greater(tracks_traction(&tracks, 0), own->min_accel);
        *tracker = (SkidSteer){
            .settings = settings,
            .mission = mission,
            .tracks = tracks,
            .gain = lesser(own->heading_gain, tracker_max_bandwidth(mission)),
            .yaw_accel = own->correction_share *
                         lesser(tracks.max_yaw_accel, skew / tracks.skew_per_yaw_accel),
        };
    }
    bool ready = tracker != NULL &&
                 delay_start(&tracker->sent, mission->actuation_delay, mission->step, arena);
    return ready ? tracker : NULL;
}

/* The rate at which to close an error: in proportion while it is small, and never faster than
 * `braking` can undo in time. */
static double closing_rate(double error, double gain, double braking)
{
    return gain * error / sqrt(1 + square(gain) * fabs(error) / (2 * braking));
}

static TrajectoryFix fix_on_tangent(TrajectoryPoint point, Vec2 position)
{
    Vec2 local = vec_to_frame(vec_sub(position, point.position), point.tangent);
    point.position = vec_step(point.position, point.tangent, local.x);
    point.distance += local.x;
    return (TrajectoryFix){point, local.y};
}

/* A plan may turn where it stops, so the nearest point could lie on the wrong side of the corner.
 * Time decides: a stop that is over is behind the vehicle, and one to come is ahead of it. */
static TrajectoryFix fix_between_stops(const Tracking *now, double stop_radius)
{
    Vec2 position = now->state->pose.position;
    double reached = now->fix.foot.distance;
    const TrajectoryPoint *stop = NULL;
    for (size_t i = 0; i < now->plan->count; i++) {
        const TrajectoryPoint *point = &now->plan->points[i];
        bool to_come = point->time > now->time;
        if (to_come && point->distance > reached) {
            break;
        }
        if (point->speed < TRACKER_REST_SPEED && (to_come || point->distance >= reached) &&
            vec_distance(point->position, position) < stop_radius) {
            stop = point;
            if (to_come) {
                break;
            }
        }
    }
    return stop != NULL ? fix_on_tangent(*stop, position) : now->fix;
}

/* The angle to the path at which to close an offset. The turn back onto the path must stay within
 * the vehicle's yaw rate and yaw acceleration. */
static double approach_angle(const SkidSteer *tracker, double offset, double speed)
{
    const SkidSteerSettings *settings = tracker->settings;
    double gain = settings->offset_gain_share * tracker->gain;
    double approach_speed = greater(speed, gain * settings->min_look_ahead);
    double lat_accel = settings->return_yaw_share * approach_speed *
                       tracks_stable_yaw_rate(&tracker->tracks, approach_speed);
    double closing = closing_rate(fabs(offset), gain, greater(lat_accel, 1e-3));
    double cube =
        settings->return_yaw_accel_share * approach_speed * tracker->yaw_accel * square(offset);
    closing = closing * square(closing) > cube ? cbrt(cube) : closing;
    return -atan(copysign(closing, offset) / approach_speed);
}

static HeadingTarget target_along_path(const SkidSteer *tracker, const Tracking *now, double accel)
{
    const TrajectoryPoint *foot = &now->fix.foot;
    double step = tracker->mission->step;
    double speed = now->state->velocity.x;
    double end_speed = greater(speed + accel * step, 0);
    double ahead = foot->distance + 0.5 * (speed + end_speed) * step;
    double curvature = trajectory_at_distance(now->plan, ahead).curvature;
    double error = vec_turn(now->state->pose.facing, foot->tangent) +
                   approach_angle(tracker, now->fix.offset, speed);
    return (HeadingTarget){wrap_angle(error), speed * foot->curvature, end_speed * curvature,
                           curvature};
}

/* While the plan stands, its direction is looked up by time, not by distance. */
static HeadingTarget target_on_the_spot(const SkidSteer *tracker, const Tracking *now, Vec2 tangent)
{
    double step = tracker->mission->step;
    TrajectoryPoint next = trajectory_at_time(now->plan, now->time + step);
    double rate = next.speed < TRACKER_REST_SPEED ? vec_turn(tangent, next.tangent) / step : 0;
    double error = vec_turn(now->state->pose.facing, tangent);
    bool settled = fabs(error) < settled_angle && fabs(rate) * step < 1e-12;
    return settled ? (HeadingTarget){0} : (HeadingTarget){error, rate, rate, 0};
}

static double yaw_rate_for(const SkidSteer *tracker, const VehicleState *state,
                           HeadingTarget target)
{
    /* The yaw rate changes evenly, so the present one still acts for half a step. */
    double error = target.error + 0.5 * tracker->mission->step * (target.rate - state->yaw_rate);
    double most = tracks_stable_yaw_rate(&tracker->tracks, state->velocity.x);
    return clamp(target.end_rate + closing_rate(error, tracker->gain, tracker->yaw_accel), -most,
                 most);
}

/* A pivot ends well below the error that would start one from rest, so that it does not chatter. */
static bool must_pivot(const SkidSteer *tracker, double speed, double error)
{
    const SkidSteerSettings *settings = tracker->settings;
    double to_start = speed < settings->standstill_speed ? settings->pivot_start_share : 1;
    double share = tracker->pivoting ? settings->pivot_end_share : to_start;
    return fabs(error) > share * settings->pivot_angle;
}

/* The acceleration that keeps the speed to one at which the bend can be taken. */
static double accel_for_bend(const SkidSteer *tracker, double speed, double curvature)
{
    double bend = greater(fabs(curvature), 1e-9);
    double most =
        lesser(tracker->tracks.max_yaw_rate / bend, sqrt(tracker->tracks.max_lat_accel / bend));
    return greater(tracker->gain * (most - speed), -tracker->mission->limits.decel);
}

/* A saturated track pays for each change of yaw rate with acceleration, and in a bend the speed in
 * turn sets the yaw rate. That loop has the gain skew_per_yaw_accel times curvature and a delay of
 * one step, so it alternates unless only a share of each change is asked for. */
static double damp_when_saturated(SkidSteer *tracker, const VehicleState *state, Command command,
                                  double curvature)
{
    const Tracks *tracks = &tracker->tracks;
    const Mission *mission = tracker->mission;
    const double speed = state->velocity.x;

    /* Under a delay, the state does not answer the last command. */
    if (mission->actuation_delay == 0 && speed > 0 &&
        state->accel < tracker->asked_accel - rounding) {
        tracker->saturated_steps = SATURATION_HOLD;
    }
    tracker->asked_accel =
        lesser(command.accel, (mission->vehicle.max_speed - speed) / mission->step);
    if (tracker->saturated_steps == 0) {
        return command.yaw_rate;
    }
    tracker->saturated_steps--;
    double loop_gain = tracks->skew_per_yaw_accel * lesser(fabs(curvature), 1 / tracks->half_gauge);
    return lerp(state->yaw_rate, command.yaw_rate, 1 / (2 + loop_gain));
}

static void decide(SkidSteer *tracker, const Tracking *given, Command *command)
{
    const SkidSteerSettings *settings = tracker->settings;
    const Mission *mission = tracker->mission;
    const Tracking now = {given->time, given->state, given->plan,
                          fix_between_stops(given, settings->stop_radius)};
    double speed = now.state->velocity.x;
    double accel = speed_control_accel(&settings->speed, mission, &now);

    TrajectoryPoint due = trajectory_at_time(now.plan, now.time);
    bool stands = due.speed < TRACKER_REST_SPEED && accel <= 0 &&
                  (speed < settings->standstill_speed ||
                   fabs(due.distance - now.fix.foot.distance) < settings->stop_radius);
    HeadingTarget target = stands ? target_on_the_spot(tracker, &now, due.tangent)
                                  : target_along_path(tracker, &now, accel);

    tracker->pivoting = must_pivot(tracker, speed, target.error);
    command->accel = tracker->pivoting
                         ? -mission->limits.decel
                         : lesser(accel, accel_for_bend(tracker, speed, target.curvature));
    bool settled = stands && target.error == 0 && target.rate == 0;
    command->yaw_rate = settled ? 0 : yaw_rate_for(tracker, now.state, target);
    command->yaw_rate = damp_when_saturated(tracker, now.state, *command, target.curvature);
}

/* Where the commands that are under way will have brought the vehicle. */
static VehicleState state_after_delay(const SkidSteer *tracker, VehicleState state)
{
    const Mission *mission = tracker->mission;
    for (size_t i = 0; i < tracker->sent.steps; i++) {
        const Command due = delay_peek(&tracker->sent, i);
        double yaw_rate = skid_yaw_rate(mission, &state, &due, tracker->tracks.max_yaw_rate);
        skid_move(&state, skid_accel(mission, &state, &due), yaw_rate, mission->step);
    }
    return state;
}

/* Decides for the moment at which the command will act. The first acts at once, and without
 * a delay each counts as the first. */
static const char *track(void *self, const Tracking *now, Command *command)
{
    SkidSteer *tracker = self;
    if (tracker->sent.given == 0) {
        decide(tracker, now, command);
    } else {
        const VehicleState state = state_after_delay(tracker, *now->state);
        const double time = now->time + (double)tracker->sent.steps * tracker->mission->step;
        const Tracking then = {time, &state, now->plan,
                               trajectory_locate(now->plan, state.pose.position, time)};
        decide(tracker, &then, command);
    }
    delay_pass(&tracker->sent, *command);
    return NULL;
}

const TrackerType skid_steer_tracker = {
    .info = {.name = "skid-steer",
             .summary = "steers tracks by their yaw rate, and turns on the spot where it must",
             .traits = FITS_TRACKED,
             .params = params,
             .settings_size = sizeof(SkidSteerSettings)},
    .limit = limit,
    .create = create,
    .track = track,
};
