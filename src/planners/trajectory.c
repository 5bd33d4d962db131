#include "planners/trajectory.h"

#include "planners/trajectory_partial.h"

/* Compiled into each caller, so that what the caller does not read is not computed. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Below this length, in m, a piece of path has no direction of its own. */
static const double tiny = 1e-9;

bool trajectory_append(Trajectory *trajectory, TrajectoryPoint point)
{
    if (trajectory->count == TRAJECTORY_CAPACITY) {
        return false;
    }
    point.distance = 0;
    if (trajectory->count > 0) {
        /* An arc that turns by a is longer than its chord by a^2 / 24. */
        const TrajectoryPoint *last = &trajectory->points[trajectory->count - 1];
        Vec2 turn = vec_sub(point.tangent, last->tangent);
        double chord = vec_distance(point.position, last->position);
        point.distance = last->distance + chord * (1 + vec_dot(turn, turn) * (1.0 / 24));
    }
    trajectory->points[trajectory->count++] = point;
    return true;
}

bool trajectory_is_sound(const Trajectory *trajectory)
{
    double sum = 0;
    double before = -INFINITY;
    for (size_t i = 0; i < trajectory->count; i++) {
        const TrajectoryPoint *point = &trajectory->points[i];
        if (!(point->time > before && point->speed >= 0)) {
            return false;
        }
        before = point->time;
        sum += (point->position.x + point->position.y) + (point->tangent.x + point->tangent.y) +
               (point->curvature + point->speed + point->accel);
    }
    return trajectory->count > 0 && isfinite(sum + before);
}

/* `from`, moved along its own arc. */
static TrajectoryPoint extend_along_arc(const TrajectoryPoint *from, double distance)
{
    TrajectoryPoint point = *from;
    double half_turn = 0.5 * from->curvature * distance;
    double chord = distance;
    Vec2 turn = {1, half_turn};
    if (fabs(half_turn) > 1e-8) {
        turn = vec_from_angle(half_turn);
        chord *= turn.y / half_turn;
    }
    Vec2 midway = vec_from_frame(turn, from->tangent);
    point.position = vec_step(from->position, midway, chord);
    point.tangent = vec_from_frame(turn, midway);
    point.distance += distance;
    return point;
}

/* The cubic from a[0] to a[1] at the share u of its length, with the rest in proportion. */
ALWAYS_INLINE TrajectoryPoint interpolate(const TrajectoryPoint *a, double u)
{
    const TrajectoryPoint *b = a + 1;
    double length = b->distance - a->distance;
    Vec2 chord = vec_sub(b->position, a->position);
    Vec2 first = vec_scale(a->tangent, length);
    Vec2 third = vec_step(vec_step(first, b->tangent, length), chord, -2);
    Vec2 second = vec_sub(vec_sub(chord, first), third);
    Vec2 slope = vec_step(first, vec_step(vec_scale(second, 2), third, 3 * u), u);
    return (TrajectoryPoint){
        .time = lerp(a->time, b->time, u),
        .position = vec_step(a->position, vec_step(first, vec_step(second, third, u), u), u),
        .tangent =
            vec_unit(length > 1e-4 ? slope : vec_lerp(a->tangent, b->tangent, u), a->tangent),
        .curvature = lerp(a->curvature, b->curvature, u),
        .speed = lerp(a->speed, b->speed, u),
        .accel = lerp(a->accel, b->accel, u),
        .distance = a->distance + u * length,
    };
}

/* The last point that is not later than `time`, or the first. */
static size_t index_at_time(const Trajectory *trajectory, double time)
{
    size_t low = 0;
    for (size_t count = trajectory->count; count > 1; count -= count / 2) {
        low += trajectory->points[low + count / 2].time <= time ? count / 2 : 0;
    }
    return low;
}

ALWAYS_INLINE TrajectoryPoint point_at_time(const Trajectory *trajectory, double time)
{
    size_t index = index_at_time(trajectory, time);
    const TrajectoryPoint *a = &trajectory->points[index];
    TrajectoryPoint point;
    if (time < a->time || index + 1 == trajectory->count) {
        point = extend_along_arc(a, a->speed * (time - a->time));
        point.accel = time > a->time ? 0 : a->accel;
    } else {
        /* The share of the length covered, if the speed changes evenly. */
        const TrajectoryPoint *b = a + 1;
        double u = (time - a->time) / (b->time - a->time);
        double speed = lerp(a->speed, b->speed, u);
        double both = a->speed + b->speed;
        point = interpolate(a, both > tiny ? u * (a->speed + speed) / both : u);
        point.speed = speed;
        /* Acceleration jumps at a standstill, so it is not blended across one. */
        point.accel = lesser(a->speed, b->speed) > tiny
                          ? lerp(a->accel, b->accel, u)
                          : (b->speed - a->speed) / (b->time - a->time);
    }
    point.time = time;
    return point;
}

TrajectoryPoint trajectory_at_time(const Trajectory *trajectory, double time)
{
    return point_at_time(trajectory, time);
}

TrajectoryProgress trajectory_progress_at(const Trajectory *trajectory, double time)
{
    TrajectoryPoint point = point_at_time(trajectory, time);
    return (TrajectoryProgress){point.distance, point.speed, point.accel};
}

/* Moves `index` to the piece that holds `distance`, and evaluates it there. */
ALWAYS_INLINE TrajectoryPoint point_at_distance(const Trajectory *trajectory, size_t *index,
                                                double distance)
{
    const TrajectoryPoint *points = trajectory->points;
    while (*index > 0 && points[*index].distance > distance) {
        --*index;
    }
    while (*index + 1 < trajectory->count && points[*index + 1].distance <= distance) {
        ++*index;
    }
    const TrajectoryPoint *a = &points[*index];
    if (distance < a->distance || *index + 1 == trajectory->count) {
        return extend_along_arc(a, distance - a->distance);
    }
    return interpolate(a, (distance - a->distance) / (a[1].distance - a->distance));
}

TrajectoryPoint trajectory_at_distance(const Trajectory *trajectory, double distance)
{
    size_t index = 0;
    return point_at_distance(trajectory, &index, distance);
}

void trajectory_at_distances(const Trajectory *trajectory, const double *distances, size_t count,
                             TrajectoryPoint *points)
{
    size_t index = 0;
    for (size_t i = 0; i < count; i++) {
        points[i] = point_at_distance(trajectory, &index, distances[i]);
    }
}

void trajectory_bends_at(const Trajectory *trajectory, const double *distances, size_t count,
                         TrajectoryBend *bends)
{
    size_t index = 0;
    for (size_t i = 0; i < count; i++) {
        TrajectoryPoint point = point_at_distance(trajectory, &index, distances[i]);
        bends[i] = (TrajectoryBend){point.tangent, point.curvature};
    }
}

/* How far `position` is ahead of a point, along the path's direction there. */
static double distance_ahead(const TrajectoryPoint *point, Vec2 position)
{
    return vec_dot(vec_sub(position, point->position), point->tangent);
}

/* The foot of `position` on the arc that carries on from an end of the path. */
static TrajectoryPoint foot_beyond(const TrajectoryPoint *end, Vec2 position)
{
    Vec2 local = vec_to_frame(vec_sub(position, end->position), end->tangent);
    double bend = end->curvature;
    bool curved = fabs(bend * local.x) > tiny;
    return extend_along_arc(end,
                            curved ? atan2(bend * local.x, 1 - bend * local.y) / bend : local.x);
}

TrajectoryFix trajectory_locate(const Trajectory *trajectory, Vec2 position, double time)
{
    const TrajectoryPoint *points = trajectory->points;
    size_t index = index_at_time(trajectory, time);
    while (index > 0 && distance_ahead(&points[index], position) < 0) {
        index--;
    }
    while (index + 1 < trajectory->count && distance_ahead(&points[index + 1], position) >= 0) {
        index++;
    }
    const TrajectoryPoint *a = &points[index];
    double ahead = distance_ahead(a, position);
    TrajectoryPoint foot = ahead < 0 || index + 1 == trajectory->count
                               ? foot_beyond(a, position)
                               : interpolate(a, ahead / (ahead - distance_ahead(a + 1, position)));
    return (TrajectoryFix){foot, vec_cross(foot.tangent, vec_sub(position, foot.position))};
}
