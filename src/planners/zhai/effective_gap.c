#include "planners/zhai/effective_gap.h"

#include "geometry/contact.h"

static const double least_gap = 0.05; /* m, scaled; keeps the force finite */
static const double tie_tolerance =
    1e-6; /* m; an obstacle this near to dead ahead is passed on the left */

/* +1 to pass on the left, -1 on the right: the nearer way round, if the road has room there. */
static double side_to_pass(const ApfGapQuery *query, const FlatObstacle *obstacle)
{
    const FlatFrame *flat_frame = query->flat_frame;
    double reach = flat_obstacle_half_extent(obstacle, (Vec2){0, 1}) +
                   0.5 * flat_frame->mission->vehicle.width;
    bool fits_left = obstacle->pose.position.y + reach < flat_frame->drivable.high;
    bool fits_right = obstacle->pose.position.y - reach > flat_frame->drivable.low;
    if (fits_left != fits_right) {
        return fits_left ? 1 : -1;
    }
    Vec2 apart = vec_sub(obstacle->pose.position, query->ego->pose.position);
    return vec_cross(query->ahead, apart) > tie_tolerance ? -1 : 1;
}

static bool is_wall(const ApfGapQuery *query, const FlatObstacle *obstacle)
{
    double least = query->gains->sideways_push_width * query->flat_frame->mission->vehicle.width;
    return 2 * obstacle->shape->radius > least &&
           2 * flat_obstacle_half_extent(obstacle, vec_left(query->ahead)) > least;
}

/* A flat face met head-on pushes straight back, which steers to neither side, so the push is turned
 * towards the side to pass on. `push` is a unit vector in the frame of ApfGapQuery.ahead. */
static Vec2 turn_sideways(const ApfGapQuery *query, const FlatObstacle *obstacle, Vec2 push)
{
    double least_sideways = query->gains->sideways_push_share;
    if (push.x >= 0 || fabs(push.y) >= least_sideways || is_wall(query, obstacle)) {
        return push;
    }
    return (Vec2){-sqrt(1 - square(least_sideways)),
                  side_to_pass(query, obstacle) * least_sideways};
}

/* The factor on distances ahead. It moves the gap at which repulsion balances attraction out by the
 * distance covered in preview_time and in braking. */
static double distance_scale(const ApfGapQuery *query, const FlatObstacle *obstacle)
{
    double closing =
        greater(vec_dot(zhai_relative_velocity(query->ego, obstacle), query->ahead), 0);
    double braking = 0.5 * closing / query->flat_frame->mission->limits.decel;
    double time = query->gains->preview_time + (query->gains->braking_preview ? braking : 0);
    return 1 / (1 + closing * time / (query->gains->balance_share * query->gains->influence_range));
}

/* From the footprint to the obstacle, by projecting from each onto the other. The footprint is
 * taken where its drift to the side will carry it, or the vehicle would swing out too far. */
static Vec2 gap_between(const ApfGapQuery *query, const FlatObstacle *obstacle)
{
    const Vehicle *vehicle = &query->flat_frame->mission->vehicle;
    const Shape footprint = {.kind = SHAPE_BOX, .length = vehicle->length, .width = vehicle->width};
    Pose pose = query->ego->pose;
    Vec2 velocity = zhai_relative_velocity(query->ego, obstacle);
    pose.position = vec_step(pose.position, vec_left(query->ahead),
                             query->gains->drift_time * vec_cross(query->ahead, velocity));
    Vec2 near = shape_nearest(&footprint, pose,
                              shape_nearest(obstacle->shape, obstacle->pose, pose.position));
    Vec2 far = shape_nearest(obstacle->shape, obstacle->pose, near);
    return vec_sub(far, shape_nearest(&footprint, pose, far));
}

bool apf_effective_gap(const ApfGapQuery *query, const FlatObstacle *obstacle, double range,
                       ApfGap *effective)
{
    const Vehicle *vehicle = &query->flat_frame->mission->vehicle;
    Vec2 apart = vec_sub(obstacle->pose.position, query->ego->pose.position);
    double size = obstacle->shape->radius + 0.5 * (vehicle->length + vehicle->width);
    double ahead = vec_dot(apart, query->ahead);
    if (ahead < -range - size || fabs(vec_cross(query->ahead, apart)) > range + size) {
        return false;
    }
    double scale = distance_scale(query, obstacle);
    if ((ahead - size) * scale > range) {
        return false;
    }
    Vec2 gap = gap_between(query, obstacle);
    effective->towards = vec_unit(gap, vec_unit(apart, query->ahead));
    Vec2 scaled = vec_to_frame(gap, query->ahead);
    scaled.x *= scaled.x > 0 ? scale : 1;
    effective->gap = greater(vec_length(scaled), least_gap * query->flat_frame->scale.size);

    Vec2 away = vec_scale(vec_unit(scaled, vec_to_frame(effective->towards, query->ahead)), -1);
    Vec2 push = turn_sideways(query, obstacle, away);
    /* A direction in scaled coordinates has a smaller sideways part in real ones. */
    effective->push = vec_from_frame((Vec2){push.x, push.y * scale}, query->ahead);
    return effective->gap <= range;
}

double apf_gap_to_wall(const ApfGapQuery *query, const FlatObstacle *obstacle)
{
    if (!is_wall(query, obstacle)) {
        return INFINITY;
    }
    const FlatFrame *flat_frame = query->flat_frame;
    Box body = vehicle_footprint(&flat_frame->mission->vehicle, query->ego->pose);
    double way =
        time_to_contact(&body, obstacle->shape, obstacle->pose, vec_scale(query->ahead, -1));
    return greater(way * distance_scale(query, obstacle), least_gap * flat_frame->scale.size);
}
