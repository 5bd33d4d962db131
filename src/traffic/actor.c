#include "traffic/actor.h"

/* Within 30 degrees of a lane, an actor drives along it and not across it. */
static const double along_lane_cosine = 0.866;

void actor_place(ActorMotion *actor, Pose pose)
{
    const LaneletChoice route = actor->lane.route;
    actor->pose = pose;
    actor->velocity = vec_scale(pose.facing, actor->speed);
    actor->yaw_rate = 0;
    actor->path.count = 0;
    actor->shift = (ActorShift){0};
    actor->lane = lane_locate(actor->road, pose, route);
    if (vec_dot(lane_point(&actor->lane).tangent, pose.facing) < along_lane_cosine) {
        actor->lane = lane_straight(pose);
        actor->lane.route = route;
    }
}

void actor_resume_lane(ActorMotion *actor)
{
    if (actor->path.count > 0) {
        actor_place(actor, actor->pose);
    }
    actor->shift = (ActorShift){0};
}

/* The index of the point that ends the leg at an s, or with `by_time` at a t. */
static size_t leg_at(const ActorPath *path, double value, bool by_time)
{
    size_t low = 1;
    for (size_t high = path->count - 1; low < high;) {
        const size_t middle = (low + high) / 2;
        if ((by_time ? path->points[middle].t : path->points[middle].s) <= value) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static double share_between(double from, double to, double value)
{
    return to > from ? clamp((value - from) / (to - from), 0, 1) : 1;
}

static void put_on_path(ActorMotion *actor)
{
    ActorPath *path = &actor->path;
    const bool is_timed = !isnan(path->clock);
    const double time = greater(path->clock, path->start_time);
    const ActorWaypoint *to = &path->points[leg_at(path, is_timed ? time : path->s, is_timed)];
    const ActorWaypoint *from = to - 1;
    const double length = to->s - from->s;
    const double share =
        is_timed ? share_between(from->t, to->t, time) : share_between(from->s, to->s, path->s);
    if (is_timed) {
        path->s = from->s + share * length;
        actor->speed = path->clock < time ? 0 : length / (to->t - from->t);
        actor->accel = 0;
    }
    const Vec2 course = vec_unit(vec_sub(to->position, from->position), actor->pose.facing);
    const bool has_headings = !isnan(from->heading + to->heading);
    const double turn = has_headings ? wrap_angle(to->heading - from->heading) : 0;
    actor->pose = (Pose){vec_lerp(from->position, to->position, share),
                         has_headings ? vec_from_angle(from->heading + share * turn) : course};
    actor->velocity = vec_scale(course, actor->speed);
    actor->yaw_rate = length > 1e-6 ? actor->speed * turn / length : 0;
}

void actor_start_path(ActorMotion *actor, size_t count, double start_distance, double clock)
{
    ActorWaypoint *points = actor->path.points;
    points[0].s = 0;
    for (size_t i = 1; i < count; i++) {
        points[i].s = points[i - 1].s + vec_distance(points[i - 1].position, points[i].position);
    }
    actor->shift = (ActorShift){0};
    actor->path = (ActorPath){points, count, start_distance, clock, points[0].t};
    if (!isnan(clock) && start_distance > 0) {
        ActorPath *path = &actor->path;
        const ActorWaypoint *to = &points[leg_at(path, start_distance, false)];
        path->start_time = lerp(to[-1].t, to->t, share_between(to[-1].s, to->s, start_distance));
        path->clock += path->start_time - points[0].t;
    }
    put_on_path(actor);
}

/* Past its end it goes straight on for the rest of the step, so that a trajectory which follows
 * can count from the heading that this one ends with. */
static void follow_path(ActorMotion *actor, double distance, double step)
{
    ActorPath *path = &actor->path;
    const ActorWaypoint *last = &path->points[path->count - 1];
    path->s += distance;
    path->clock += step;
    put_on_path(actor);
    const double past = actor_is_timed(actor) ? path->clock - last->t : path->s - last->s;
    if (past >= -1e-9) {
        const double left = actor_is_timed(actor) ? past * actor->speed : past;
        actor->pose.position = vec_step(actor->pose.position, actor->pose.facing, left);
        actor_resume_lane(actor);
    }
}

/* Returns the part of the distance that is along the lane. Nothing moves across faster than it
 * moves at all, so at a crawl the move takes longer. */
static double shift_across(ActorMotion *actor, double distance, double step)
{
    Transition *offset = &actor->shift.offset;
    const double from = actor->lane.d;
    double gain = step;
    if (actor->shift.by_distance) {
        gain = distance / hypot(1, transition_at(offset, offset->progress + 0.5 * distance).slope);
    }
    const double wanted = fabs(transition_at(offset, offset->progress + gain).d - from);
    offset->progress += wanted > distance ? gain * distance / wanted : gain;
    actor->lane.d = transition_at(offset, offset->progress).d;
    return actor->shift.adds_speed
               ? distance
               : sqrt(greater(square(distance) - square(actor->lane.d - from), 0));
}

static void put_on_lane(ActorMotion *actor)
{
    const ActorShift *shift = &actor->shift;
    const FramePoint at = lane_point(&actor->lane);
    const Lateral lateral = transition_at(&shift->offset, shift->offset.progress);
    const double speed = actor->speed;
    const double pace = shift->by_distance ? speed / hypot(1, lateral.slope) : 1;
    const double across = clamp(lateral.slope * pace, -speed, speed);
    const double along = shift->adds_speed ? speed : sqrt(square(speed) - square(across));
    actor->velocity = vec_from_frame((Vec2){along, across}, at.tangent);
    actor->pose = (Pose){at.position, vec_unit(actor->velocity, actor->pose.facing)};
    actor->yaw_rate = at.curvature * along;
    if (lateral.slope != 0 && along > fabs(across)) {
        const double by_speed = shift->by_distance ? 0 : across * actor->accel / speed;
        actor->yaw_rate += (lateral.bend * square(pace) - by_speed) / along;
    }
}

void actor_move(ActorMotion *actor, double distance, double step)
{
    if (actor->path.count > 0) {
        follow_path(actor, distance, step);
        return;
    }
    if (distance == 0 && actor->speed == 0) {
        actor->velocity = (Vec2){0, 0};
        actor->yaw_rate = 0;
        return;
    }
    const bool shifts = step > 0 && !transition_is_over(&actor->shift.offset);
    lane_advance(&actor->lane, shifts ? shift_across(actor, distance, step) : distance);
    put_on_lane(actor);
}

double actor_way_to(const ActorMotion *actor, Vec2 point)
{
    const ActorPath *path = &actor->path;
    if (path->count == 0) {
        LanePlace place = actor->lane;
        return lane_move_to(&place, point);
    }
    double least = INFINITY;
    double station = 0;
    for (size_t i = 1; i < path->count; i++) {
        const ActorWaypoint *from = &path->points[i - 1];
        const ActorWaypoint *to = &path->points[i];
        const Vec2 foot = segment_nearest(from->position, to->position, point);
        if (vec_distance(foot, point) < least) {
            const Vec2 course = vec_unit(vec_sub(to->position, from->position), (Vec2){0, 0});
            const double along = vec_dot(vec_sub(point, from->position), course);
            least = vec_distance(foot, point);
            station = from->s + clamp(along, i > 1 ? 0 : -INFINITY,
                                      i + 1 < path->count ? to->s - from->s : INFINITY);
        }
    }
    return station - path->s;
}
