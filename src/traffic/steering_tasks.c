/* The actions that say where an actor goes: across its lane, along a trajectory or a route, or at
 * once to another place. */
#include "traffic/tasks.h"

static const double least_jump = 0.1; /* m; the judge sweeps a shorter one like any other move */

enum {
    MAX_LANES_ACROSS = 32
};

/* The middle of the lane that a lane change is to; false if there is no lane of that number. */
static bool target_lane(const Entities *entities, const Action *action, size_t entity,
                        LanePlace *target)
{
    const LanePlace from =
        entity_lane(entities, action->other != NO_INDEX ? action->other : entity);
    *target = lane_beside(&from, (int)given_or(action->lanes, 0));
    for (int i = 1; !isnan(action->lane); i++) {
        if (lane_label(target, entities->board->labels).number == action->lane) {
            break;
        }
        if (i > 2 * MAX_LANES_ACROSS) {
            return false;
        }
        *target = lane_beside(&from, i % 2 == 0 ? i / 2 : -(i + 1) / 2);
    }
    return true;
}

/* Takes the actor into the lane of `target`, in which it is to come to that d. */
static void start_shift(Entities *entities, size_t entity, const Action *action, LanePlace target)
{
    ActorMotion *actor = &entities->actors[entity];
    double to = target.d;
    target.route = actor->lane.route;
    lane_move_to(&target, actor->pose.position);
    if (vec_dot(lane_point(&target).tangent, actor->pose.facing) < 0) {
        target.direction = -target.direction;
        target.d = -target.d;
        to = -to;
    }
    if (action->kind == ACTION_LANE_CHANGE || action->other == NO_INDEX) {
        to +=
            lane_label(&target, entities->board->labels).against ? -action->offset : action->offset;
    }
    Transition offset = {action->shape, target.d, to, 0, 0};
    if (action->shape != TRANSITION_STEP) {
        offset.span = !isnan(action->rate) ? transition_span_for_rate(&offset, action->rate)
                      : !isnan(action->lateral_accel)
                          ? transition_span_for_accel(&offset, action->lateral_accel)
                          : given_or(action->duration, action->distance);
    }
    actor->lane = target;
    actor->shift =
        (ActorShift){offset, !isnan(action->distance), action->kind == ACTION_LANE_OFFSET};
    if (transition_is_over(&offset)) {
        actor->lane.d = to;
        actor->pose.position = lane_point(&actor->lane).position;
        entities->traffic->states[entity].appeared |= fabs(to - target.d) > least_jump;
    }
}

void task_start_lateral(Entities *entities, size_t entity, size_t part)
{
    const Action *action = action_of(entities, part);
    LanePlace target;
    if (!target_lane(entities, action, entity, &target)) {
        return;
    }
    task_take_steering(entities, entity, part);
    if (action->kind == ACTION_LANE_OFFSET && action->other != NO_INDEX) {
        target = entity_lane(entities, action->other);
        target.d += action->offset;
    }
    start_shift(entities, entity, action, target);
}

void task_start_trajectory(Entities *entities, size_t entity, size_t part)
{
    const Action *action = action_of(entities, part);
    ActorMotion *actor = &entities->actors[entity];
    task_take_steering(entities, entity, part);
    for (size_t i = 0; i < action->point_count; i++) {
        if (!entities_resolve(entities, &action->points[i], entity, &actor->path.points[i])) {
            return;
        }
    }
    double clock = NAN;
    if (action->clock != CLOCK_NONE) {
        task_take_speed(entities, entity, part);
        clock = action->clock == CLOCK_RUN ? entities->traffic->time : 0;
    }
    const Vec2 from = actor->pose.position;
    actor_start_path(actor, action->point_count, action->start_distance, clock);
    entities->traffic->states[entity].appeared |=
        vec_distance(from, actor->pose.position) > least_jump;
}

void task_teleport(Entities *entities, size_t entity, const Action *action)
{
    ActorMotion *actor = &entities->actors[entity];
    ActorWaypoint to;
    if (!entities_resolve(entities, action->position, entity, &to)) {
        return;
    }
    Pose pose = {to.position, isnan(to.heading) ? actor->pose.facing : vec_from_angle(to.heading)};
    if (isnan(to.heading)) {
        const LanePlace lane = lane_locate(actor->road, pose, actor->lane.route);
        pose.facing = vec_scale(lane_point(&lane).tangent, lane.direction);
    }
    task_take_steering(entities, entity, NO_INDEX);
    actor_place(actor, pose);
    entities->traffic->states[entity].absent = false;
    entities->traffic->states[entity].appeared = true;
}

void task_take_route(ActorMotion *actor, LaneletChoice route)
{
    actor->lane.route = route;
    if (!actor_is_steering(actor)) {
        actor_place(actor, actor->pose); /* in a junction, the route decides which lane it is in */
    }
}
