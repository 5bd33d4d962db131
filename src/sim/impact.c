#include "sim/impact.h"

#include "geometry/frenet_bounds.h"

static const double standing_speed = 0.05; /* m/s, as in nuPlan */
static const double rear_angle = 30 * DEGREE;
static const double contact_tolerance = 2e-3; /* m; the judge finds a contact to a millimetre */

static bool body_stands(double speed, double yaw_rate, double radius)
{
    return speed <= standing_speed && fabs(yaw_rate) * radius <= standing_speed;
}

bool ego_stands(const Vehicle *vehicle, const VehicleState *ego)
{
    return body_stands(state_speed(ego), ego->yaw_rate, 0.5 * vehicle->length);
}

/* A log may reverse. */
static Vec2 forward_of(const VehicleState *ego)
{
    return vec_scale(ego->pose.facing, ego->velocity.x < -standing_speed ? -1 : 1);
}

bool ego_has_behind(const Vehicle *vehicle, const VehicleState *ego, Vec2 point)
{
    Vec2 local = vec_to_frame(vec_sub(point, ego->pose.position), forward_of(ego));
    local.x += vehicle->kind == VEHICLE_CAR ? vehicle->car.rear_axle : 0;
    return fabs(local.y) < -local.x * tan(rear_angle);
}

/* Two lanes meet midway between their centres. An oncoming lane of a map is none of the ego's. */
static bool is_within_a_lane(const Road *road, const Box *box, double s)
{
    double centers[ROAD_MAX_LANES];
    const size_t count = road_lane_centers_at(road, s, centers);
    const Interval edges = road_edges_at(road, s).own;
    const Interval across = frenet_bounds_of_box(&road->frame, box, s).d;
    for (size_t i = 0; i < count; i++) {
        const Interval lane = {i > 0 ? 0.5 * (centers[i - 1] + centers[i]) : edges.low,
                               i + 1 < count ? 0.5 * (centers[i] + centers[i + 1]) : edges.high};
        if (interval_inset(across, lane) >= 0) {
            return true;
        }
    }
    return false;
}

static bool is_at_fault(const Mission *mission, const Snapshot *contact, const Shape *shape,
                        const ObstacleState *other)
{
    const Vehicle *vehicle = &mission->vehicle;
    const VehicleState *ego = &contact->ego;
    if (ego_stands(vehicle, ego)) {
        return false;
    }
    const Box body = vehicle_footprint(vehicle, ego->pose);
    const Box front = {vec_add(body.center, vec_scale(forward_of(ego), body.half_length)),
                       body.axis, 0, body.half_width};
    if (body_stands(vec_length(other->velocity), other->yaw_rate, shape->radius) ||
        shape_gap(shape, other->pose, &front) <= contact_tolerance) {
        return true;
    }
    return mission->road != NULL ? !is_within_a_lane(mission->road, &body, contact->place.s)
                                 : !ego_has_behind(vehicle, ego, other->pose.position);
}

Impact impact_with(const Mission *mission, const Snapshot *contact, size_t obstacle)
{
    const ObstacleState *other = &contact->traffic->states[obstacle];
    return (Impact){
        is_at_fault(mission, contact, &contact->traffic->obstacles[obstacle].shape, other),
        vec_distance(other->velocity, state_world_velocity(&contact->ego))};
}
