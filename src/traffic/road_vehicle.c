#include "traffic/road_vehicle.h"

#include "road/passes.h"

/* A narrower move counts as this wide, in m, so that its length is never 0. */
static const double least_shift = 0.1;

RoadVehicle road_vehicle_start(const Obstacle *obstacle, const Road *road)
{
    Frenet place = obstacle->place.is_set
                       ? frame_locate(&road->frame, obstacle->start.position, obstacle->place.s)
                       : road_locate_start(road, obstacle->start);
    FramePoint at = frame_at(&road->frame, place.s);
    return (RoadVehicle){
        .place = place,
        .direction = vec_dot(at.tangent, obstacle->start.facing) < 0 ? -1 : 1,
        .speed = obstacle->speed,
        .scale = frame_scale(&at, place.d),
        .shift = {.phase = 1, .to_d = place.d},
        .ramp = obstacle_ramp(obstacle),
        .reacts = obstacle->behavior == BEHAVIOR_IDM,
        .desired_speed = given_or(obstacle->target_speed, obstacle->speed),
    };
}

/* The length in m that the whole move would have at this speed. */
static double shift_length(const LateralShift *shift, double speed)
{
    return greater(speed * shift->duration, shift->least_length);
}

void road_vehicle_shift(RoadVehicle *vehicle, double to_d, double duration, double length_ratio)
{
    LateralShift *shift = &vehicle->shift;
    double offset = to_d - vehicle->place.d;
    *shift = (LateralShift){
        .duration = duration,
        .least_length = length_ratio * greater(fabs(offset), least_shift),
        .to_d = to_d,
    };
    double length = shift_length(shift, vehicle->speed);
    double slope = vehicle->slope + vehicle->lateral_speed * duration / length;
    vehicle->lateral_speed = 0;
    Lateral from = {vehicle->place.d, slope * length, vehicle->slope_change * square(length)};
    shift->offset = blend_between((Interval){0, 1}, from, (Lateral){.d = to_d});
}

static void start_slide(RoadVehicle *vehicle, double to_d, const Event *event)
{
    const double speed = event->lateral_speed;
    vehicle->shift = (LateralShift){
        .to_d = to_d,
        .slides = true,
        .slide = isnan(event->lateral_accel) ? (Ramp){speed, 0, speed}
                                             : (Ramp){0, event->lateral_accel, speed},
        .from_d = vehicle->place.d,
    };
    vehicle->slope = vehicle->slope_change = 0;
}

static void slide_across(RoadVehicle *vehicle, double step)
{
    LateralShift *shift = &vehicle->shift;
    shift->elapsed += step;
    const RampState slid = ramp_progress(shift->slide, shift->elapsed);
    const double way = shift->to_d - shift->from_d;
    const bool has_arrived = slid.distance >= fabs(way);
    shift->phase = has_arrived ? 1 : 0;
    vehicle->place.d = has_arrived ? shift->to_d : shift->from_d + copysign(slid.distance, way);
    vehicle->lateral_speed = has_arrived ? 0 : copysign(slid.speed, way);
}

static void move_across(RoadVehicle *vehicle, double step, double distance)
{
    LateralShift *shift = &vehicle->shift;
    shift->phase += lesser(step / shift->duration, distance / shift->least_length);
    if (shift->phase >= 1 - 1e-9) {
        shift->phase = 1;
        vehicle->place.d = shift->to_d;
        vehicle->slope = vehicle->slope_change = 0;
        return;
    }
    Lateral by_phase = blend_at(&shift->offset, shift->phase);
    double length = shift_length(shift, vehicle->speed);
    vehicle->place.d = by_phase.d;
    vehicle->slope = by_phase.slope / length;
    vehicle->slope_change = by_phase.bend / square(length);
}

static void change_speed(RoadVehicle *vehicle, const Event *event, double time)
{
    double target = given_or(event->target_speed, 0);
    double accel = given_or(event->accel, 0);
    bool has_way_to_go = (target - vehicle->speed) * accel > 0;
    vehicle->ramp = (Ramp){vehicle->speed, has_way_to_go ? accel : 0, target};
    vehicle->ramp_start = time;
    vehicle->ramp_distance = 0;
    vehicle->ramping = has_way_to_go;
    vehicle->accel = vehicle->ramp.accel;
    vehicle->desired_speed = target;
}

void road_vehicle_apply_event(RoadVehicle *vehicle, const Event *event, const Road *road,
                              double time)
{
    if (event_moves_across(event)) {
        double to_d =
            isnan(event->lane) ? vehicle->shift.to_d : road_lane_center(road, (int)event->lane);
        to_d += given_or(event->offset, 0);
        if (event->lateral_speed > 0) {
            start_slide(vehicle, to_d, event);
        } else {
            road_vehicle_shift(vehicle, to_d, event->duration, event->length_ratio);
        }
    }
    if (event_changes_speed(event)) {
        change_speed(vehicle, event, time);
    }
}

/* Returns the distance. The speed stops at 0, and at the desired speed. */
static double integrate_speed(RoadVehicle *vehicle, double step)
{
    double speed = vehicle->speed;
    double target = vehicle->desired_speed;
    double low = vehicle->ramping && speed >= target ? target : 0;
    double high = speed <= target ? target : speed;
    double unbounded = speed + vehicle->accel * step;
    vehicle->speed = clamp(unbounded, low, high);
    vehicle->ramping = vehicle->ramping && (vehicle->speed - target) * vehicle->ramp.accel < 0;
    double ramp = vehicle->speed == unbounded ? step : (vehicle->speed - speed) / vehicle->accel;
    return 0.5 * (speed + vehicle->speed) * ramp + vehicle->speed * (step - ramp);
}

static double follow_ramp(RoadVehicle *vehicle, double time)
{
    RampState progress = ramp_progress(vehicle->ramp, time - vehicle->ramp_start);
    double distance = progress.distance - vehicle->ramp_distance;
    vehicle->ramp_distance = progress.distance;
    vehicle->speed = progress.speed;
    vehicle->accel = progress.accel;
    return distance;
}

/* Returns the reference line at the new place. */
static FramePoint move_along(RoadVehicle *vehicle, const Frame *frame, double move, double mean_d)
{
    if (frame_is_straight(frame)) {
        vehicle->place.s += move;
        return (FramePoint){vec_step(frame->origin, frame->direction, vehicle->place.s),
                            frame->direction, 0, 0};
    }
    FramePoint midway = frame_at(frame, vehicle->place.s + 0.5 * move);
    vehicle->place.s += move / frame_scale(&midway, mean_d);
    FramePoint at = frame_at(frame, vehicle->place.s);
    vehicle->scale = frame_scale(&at, vehicle->place.d);
    vehicle->curvature = vehicle->direction * at.curvature / vehicle->scale;
    return at;
}

void road_vehicle_advance(RoadVehicle *vehicle, const Frame *frame, double step, double time,
                          ObstacleState *state)
{
    double distance = vehicle->reacts ? integrate_speed(vehicle, step) : follow_ramp(vehicle, time);
    double old_d = vehicle->place.d;
    if (road_vehicle_is_shifting(vehicle) && vehicle->shift.slides) {
        slide_across(vehicle, step);
    } else if (road_vehicle_is_shifting(vehicle)) {
        move_across(vehicle, step, distance);
    }
    FramePoint at =
        move_along(vehicle, frame, vehicle->direction * distance, 0.5 * (old_d + vehicle->place.d));

    Vec2 course = vec_from_frame((Vec2){vehicle->direction, vehicle->slope}, at.tangent);
    double stretch = vehicle->slope == 0 ? 1 : sqrt(1 + square(vehicle->slope));
    Vec2 facing = vehicle->slope == 0 ? course : vec_scale(course, 1 / stretch);
    if (facing.x != state->pose.facing.x || facing.y != state->pose.facing.y) {
        state->heading += vec_turn(state->pose.facing, facing);
    }
    state->pose = (Pose){vec_step(at.position, vec_left(at.tangent), vehicle->place.d), facing};
    state->velocity = vec_scale(course, vehicle->speed);
    state->speed = vehicle->speed * stretch;
    if (vehicle->lateral_speed != 0) {
        state->velocity = vec_step(state->velocity, vec_left(at.tangent), vehicle->lateral_speed);
        state->speed = vec_length(state->velocity);
    }
    road_vehicle_report_rates(vehicle, state);
}

void road_vehicle_report_rates(const RoadVehicle *vehicle, ObstacleState *state)
{
    state->accel = vehicle->accel;
    state->yaw_rate = vehicle->curvature * vehicle->speed;
    if (road_vehicle_is_shifting(vehicle) && !vehicle->shift.slides) {
        /* A move that goes by time grows steeper as the vehicle slows down. */
        bool by_time = vehicle->speed * vehicle->shift.duration > vehicle->shift.least_length;
        double slope_rate = vehicle->slope_change * vehicle->speed -
                            (by_time ? vehicle->slope * vehicle->accel / vehicle->speed : 0);
        double stretch = sqrt(1 + square(vehicle->slope));
        state->accel =
            vehicle->accel * stretch + vehicle->speed * vehicle->slope * slope_rate / stretch;
        state->yaw_rate += vehicle->direction * slope_rate / square(stretch);
    }
}
