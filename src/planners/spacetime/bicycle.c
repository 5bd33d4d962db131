#include "planners/spacetime/bicycle.h"

/* The midpoint rule, which is exact for the speed, the acceleration and the steering. */
typedef struct {
    double distance, curvature, turn;
    Vec2 direction;
} BicycleArc;

static BicycleArc arc_from(const Vehicle *vehicle, const double *z, double step)
{
    double distance =
        step * (z[BICYCLE_SPEED] + step * (z[BICYCLE_ACCEL] / 2 + step * z[BICYCLE_JERK] / 6));
    double curvature =
        tan(z[BICYCLE_STEER] + 0.5 * step * z[BICYCLE_STEER_RATE]) / vehicle_wheelbase(vehicle);
    double turn = distance * curvature;
    return (BicycleArc){distance, curvature, turn, vec_from_angle(z[BICYCLE_HEADING] + 0.5 * turn)};
}

BicyclePoint bicycle_advance(const Vehicle *vehicle, const BicyclePoint *from, double step)
{
    const double *z = from->at;
    BicycleArc arc = arc_from(vehicle, z, step);
    BicyclePoint to = *from;
    to.at[BICYCLE_X] += arc.distance * arc.direction.x;
    to.at[BICYCLE_Y] += arc.distance * arc.direction.y;
    to.at[BICYCLE_HEADING] += arc.turn;
    to.at[BICYCLE_SPEED] += step * (z[BICYCLE_ACCEL] + 0.5 * step * z[BICYCLE_JERK]);
    to.at[BICYCLE_ACCEL] += step * z[BICYCLE_JERK];
    to.at[BICYCLE_STEER] += step * z[BICYCLE_STEER_RATE];
    return to;
}

void bicycle_jacobian(const Vehicle *vehicle, const BicyclePoint *from, double step,
                      BicyclePoint rows[BICYCLE_STATE_COUNT])
{
    BicycleArc arc = arc_from(vehicle, from->at, step);
    double wheelbase = vehicle_wheelbase(vehicle);
    double per_steer = (1 + square(arc.curvature * wheelbase)) / wheelbase;
    const double distance[BICYCLE_SIZE] = {[BICYCLE_SPEED] = step,
                                           [BICYCLE_ACCEL] = step * step / 2,
                                           [BICYCLE_JERK] = step * step * step / 6};
    const double curvature[BICYCLE_SIZE] = {
        [BICYCLE_STEER] = per_steer, [BICYCLE_STEER_RATE] = 0.5 * step * per_steer};
    for (int j = 0; j < BICYCLE_SIZE; j++) {
        double turn = distance[j] * arc.curvature + arc.distance * curvature[j];
        double sideways = arc.distance * (0.5 * turn + (j == BICYCLE_HEADING));
        Vec2 moved = vec_from_frame((Vec2){distance[j], sideways}, arc.direction);
        rows[BICYCLE_X].at[j] = moved.x;
        rows[BICYCLE_Y].at[j] = moved.y;
        rows[BICYCLE_HEADING].at[j] = turn;
        rows[BICYCLE_SPEED].at[j] = rows[BICYCLE_ACCEL].at[j] = rows[BICYCLE_STEER].at[j] = 0;
    }
    rows[BICYCLE_SPEED].at[BICYCLE_ACCEL] = step;
    rows[BICYCLE_SPEED].at[BICYCLE_JERK] = step * step / 2;
    rows[BICYCLE_ACCEL].at[BICYCLE_JERK] = step;
    rows[BICYCLE_STEER].at[BICYCLE_STEER_RATE] = step;
    for (int i = 0; i < BICYCLE_STATE_COUNT; i++) {
        rows[i].at[i] += 1;
    }
}

Pose bicycle_pose(const Vehicle *vehicle, const BicyclePoint *point)
{
    Vec2 facing = vec_from_angle(point->at[BICYCLE_HEADING]);
    Vec2 axle = {point->at[BICYCLE_X], point->at[BICYCLE_Y]};
    return (Pose){vec_step(axle, facing, vehicle->car.rear_axle), facing};
}

TrajectoryPoint bicycle_trajectory_point(const Vehicle *vehicle, const BicyclePoint *point,
                                         double time)
{
    const double least_speed = 1; /* m/s; steering at rest would be a path of no radius */
    const double *z = point->at;
    double rear = vehicle->car.rear_axle;
    double share = rear / vehicle_wheelbase(vehicle);
    double tangent = tan(z[BICYCLE_STEER]);
    Vec2 course = vec_unit((Vec2){1, share * tangent}, (Vec2){1, 0});
    double speed = greater(z[BICYCLE_SPEED], 0) / course.x;
    double slip_rate = share * square(course.x) * (1 + square(tangent)) * z[BICYCLE_STEER_RATE];
    Pose pose = bicycle_pose(vehicle, point);
    return (TrajectoryPoint){
        .time = time,
        .position = pose.position,
        .tangent = vec_from_frame(course, pose.facing),
        .curvature = course.y / rear + slip_rate / greater(speed, least_speed),
        .speed = speed,
        .accel = (z[BICYCLE_ACCEL] + speed * course.y * slip_rate) / course.x,
    };
}

BicyclePoint bicycle_along(const Vehicle *vehicle, const TrajectoryPoint *point, double heading)
{
    double rear = vehicle->car.rear_axle;
    double slip = asin(clamp(rear * point->curvature, -0.7, 0.7));
    heading += wrap_angle(vec_angle(point->tangent) - slip - heading);
    Vec2 axle = vec_step(point->position, vec_from_angle(heading), -rear);
    return (BicyclePoint){{axle.x, axle.y, heading, point->speed * cos(slip), point->accel,
                           atan(tan(slip) * vehicle_wheelbase(vehicle) / rear)}};
}
