#include "traffic/rider.h"

Rider rider_start(const Obstacle *obstacle, const Road *road)
{
    Frenet place = frame_locate(&road->frame, obstacle->start.position, NAN);
    FramePoint at = frame_at(&road->frame, place.s);
    return (Rider){
        .place = place,
        .way = vec_dot(at.tangent, obstacle->start.facing) < 0 ? -1 : 1,
        .speed = obstacle->speed,
        .scale = frame_scale(&at, place.d),
        .swerve = {.phase = 1, .to_d = place.d},
        .ramp = obstacle_ramp(obstacle),
        .reacts = obstacle->behavior == BEHAVIOR_IDM,
        .desired_speed = given_or(obstacle->target_speed, obstacle->speed),
    };
}

/* The length in m that the whole swerve would have at this speed. */
static double swerve_length(const Swerve *swerve, double speed)
{
    return greater(speed * swerve->duration, swerve->least_length);
}

void rider_swerve(Rider *rider, double to_d, double duration)
{
    Swerve *swerve = &rider->swerve;
    double shift = to_d - rider->place.d;
    *swerve = (Swerve){
        .duration = duration,
        .least_length = SWERVE_ASPECT * greater(fabs(shift), 0.1),
        .to_d = to_d,
    };
    double length = swerve_length(swerve, rider->speed);
    double first = rider->slope * length;
    double second = rider->bend * square(length) / 2;
    swerve->terms[0] = rider->place.d;
    swerve->terms[1] = first;
    swerve->terms[2] = second;
    swerve->terms[3] = 10 * shift - 6 * first - 3 * second;
    swerve->terms[4] = -15 * shift + 8 * first + 3 * second;
    swerve->terms[5] = 6 * shift - 3 * first - second;
}

static void move_across(Rider *rider, double step, double distance)
{
    Swerve *swerve = &rider->swerve;
    swerve->phase += lesser(step / swerve->duration, distance / swerve->least_length);
    if (swerve->phase >= 1 - 1e-9) {
        swerve->phase = 1;
        rider->place.d = swerve->to_d;
        rider->slope = rider->bend = 0;
        return;
    }
    const double *c = swerve->terms;
    double u = swerve->phase;
    double length = swerve_length(swerve, rider->speed);
    rider->place.d = c[0] + u * (c[1] + u * (c[2] + u * (c[3] + u * (c[4] + u * c[5]))));
    rider->slope =
        (c[1] + u * (2 * c[2] + u * (3 * c[3] + u * (4 * c[4] + u * 5 * c[5])))) / length;
    rider->bend = (2 * c[2] + u * (6 * c[3] + u * (12 * c[4] + u * 20 * c[5]))) / square(length);
}

static void change_speed(Rider *rider, const Event *event, double time)
{
    double target = given_or(event->target_speed, 0);
    double accel = given_or(event->accel, 0);
    bool has_way_to_go = (target - rider->speed) * accel > 0;
    rider->ramp = (Ramp){rider->speed, has_way_to_go ? accel : 0, target};
    rider->ramp_start = time;
    rider->ramp_distance = 0;
    rider->ramping = has_way_to_go;
    rider->accel = rider->ramp.accel;
    rider->desired_speed = target;
}

void rider_obey(Rider *rider, const Event *event, const Road *road, double time)
{
    if (event_moves_across(event)) {
        double to_d =
            isnan(event->lane) ? rider->swerve.to_d : road_lane_center(road, (int)event->lane);
        rider_swerve(rider, to_d + given_or(event->offset, 0), event->duration);
    }
    if (event_changes_speed(event)) {
        change_speed(rider, event, time);
    }
}

/* Returns the distance. The speed stops at 0, and at the one that the rider is heading for. */
static double drive_on(Rider *rider, double step)
{
    double speed = rider->speed;
    double target = rider->desired_speed;
    double low = rider->ramping && speed >= target ? target : 0;
    double high = speed <= target ? target : speed;
    double unbounded = speed + rider->accel * step;
    rider->speed = clamp(unbounded, low, high);
    rider->ramping = rider->ramping && (rider->speed - target) * rider->ramp.accel < 0;
    double ramp = rider->speed == unbounded ? step : (rider->speed - speed) / rider->accel;
    return 0.5 * (speed + rider->speed) * ramp + rider->speed * (step - ramp);
}

static double follow_ramp(Rider *rider, double time)
{
    RampState progress = ramp_progress(rider->ramp, time - rider->ramp_start);
    double distance = progress.distance - rider->ramp_distance;
    rider->ramp_distance = progress.distance;
    rider->speed = progress.speed;
    rider->accel = progress.accel;
    return distance;
}

/* Returns the reference line at the new place. */
static FramePoint move_along(Rider *rider, const Frame *frame, double move, double mean_d)
{
    if (frame_is_straight(frame)) {
        rider->place.s += move;
        return (FramePoint){vec_step(frame->origin, frame->direction, rider->place.s),
                            frame->direction, 0, 0};
    }
    FramePoint midway = frame_at(frame, rider->place.s + 0.5 * move);
    rider->place.s += move / frame_scale(&midway, mean_d);
    FramePoint at = frame_at(frame, rider->place.s);
    rider->scale = frame_scale(&at, rider->place.d);
    rider->curvature = rider->way * at.curvature / rider->scale;
    return at;
}

void rider_move(Rider *rider, const Frame *frame, double step, double time, ObstacleState *state)
{
    double distance = rider->reacts ? drive_on(rider, step) : follow_ramp(rider, time);
    double old_d = rider->place.d;
    if (rider_is_swerving(rider)) {
        move_across(rider, step, distance);
    }
    FramePoint at = move_along(rider, frame, rider->way * distance, 0.5 * (old_d + rider->place.d));

    Vec2 course = vec_from_frame((Vec2){rider->way, rider->slope}, at.tangent);
    double stretch = rider->slope == 0 ? 1 : sqrt(1 + square(rider->slope));
    Vec2 facing = rider->slope == 0 ? course : vec_scale(course, 1 / stretch);
    if (facing.x != state->pose.facing.x || facing.y != state->pose.facing.y) {
        state->heading += vec_turn(state->pose.facing, facing);
    }
    state->pose = (Pose){vec_step(at.position, vec_left(at.tangent), rider->place.d), facing};
    state->velocity = vec_scale(course, rider->speed);
    state->speed = rider->speed * stretch;
    rider_report_rates(rider, state);
}

void rider_report_rates(const Rider *rider, ObstacleState *state)
{
    state->accel = rider->accel;
    state->yaw_rate = rider->curvature * rider->speed;
    if (rider_is_swerving(rider)) {
        /* A swerve that goes by time grows steeper as the vehicle slows down. */
        bool by_time = rider->speed * rider->swerve.duration > rider->swerve.least_length;
        double slope_rate =
            rider->bend * rider->speed - (by_time ? rider->slope * rider->accel / rider->speed : 0);
        double stretch = sqrt(1 + square(rider->slope));
        state->accel = rider->accel * stretch + rider->speed * rider->slope * slope_rate / stretch;
        state->yaw_rate += rider->way * slope_rate / square(stretch);
    }
}
