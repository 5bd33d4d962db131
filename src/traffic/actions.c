#include "traffic/actions.h"

#include "traffic/arrival.h"

static const double standing_speed = 0.01;  /* m/s; a slower master never arrives */
static const double distance_reached = 0.1; /* m */
static const double closing_time = 1;       /* s in which the last of a distance is made good */

enum {
    JUMP_ROUNDS = 3, /* in a bend, a jump changes the axis that its distance is measured on */
    MAX_LANES_ACROSS = 32
};

static const Action *action_of(const Entities *entities, size_t part)
{
    return entities->board->parts[part].action;
}

static double target_speed(const Entities *entities, const Action *action, size_t entity)
{
    const double base = action->other != NO_INDEX ? entities->states[action->other].speed : 0;
    const double speed = action->speed + action->factor * base;
    return isnan(speed) ? NAN : clamp(speed, 0, entities->board->entities[entity].max_speed);
}

static void take_task(Entities *entities, size_t *task, size_t part)
{
    if (*task != NO_INDEX && *task != part) {
        entities->displaced[*task] = true;
    }
    *task = part;
}

/* A timed trajectory is both tasks, and loses both together. */
static void take_steering(Entities *entities, size_t entity, size_t part)
{
    ActorTasks *tasks = &entities->tasks[entity];
    tasks->speed_part = actor_is_timed(&entities->actors[entity]) ? NO_INDEX : tasks->speed_part;
    take_task(entities, &tasks->steering_part, part);
    actor_resume_lane(&entities->actors[entity]);
}

static void take_speed(Entities *entities, size_t entity, size_t part)
{
    if (actor_is_timed(&entities->actors[entity])) {
        take_steering(entities, entity, NO_INDEX);
    }
    take_task(entities, &entities->tasks[entity].speed_part, part);
    entities->actors[entity].accel = 0;
}

/* It takes longer than it is asked to if the vehicle cannot do better. */
static Transition speed_change(const Entities *entities, const Action *action, size_t entity)
{
    const Entity *limits = &entities->board->entities[entity];
    Transition change = {action->shape, entities->actors[entity].speed,
                         target_speed(entities, action, entity), 0, 0};
    if (action->shape == TRANSITION_STEP) {
        return change;
    }
    const double sum = change.from + change.to;
    const double asked = !isnan(action->rate) ? transition_span_for_rate(&change, action->rate)
                         : !isnan(action->distance) ? (sum > 0 ? 2 * action->distance / sum : 0)
                                                    : action->duration;
    const double most = change.to > change.from ? limits->max_accel : limits->max_decel;
    change.span = greater(asked, transition_span_for_rate(&change, most));
    return change;
}

static void start_speed(Entities *entities, size_t entity, size_t part)
{
    const Action *action = action_of(entities, part);
    ActorTasks *tasks = &entities->tasks[entity];
    take_speed(entities, entity, part);
    tasks->speed = speed_change(entities, action, entity);
    const Lateral now = transition_at(&tasks->speed, 0);
    entities->actors[entity].speed = now.d;
    entities->actors[entity].accel = now.slope;
    if (transition_is_over(&tasks->speed) && !action->continuous) {
        tasks->speed_part = NO_INDEX;
    }
}

/* Once a continuous one has reached its target, it follows it at an even rate. */
static RampState follow_speed(Entities *entities, const Action *action, size_t entity, double step)
{
    ActorTasks *tasks = &entities->tasks[entity];
    Transition *change = &tasks->speed;
    if (transition_is_over(change) && entities->states[action->other].present) {
        Action even = *action;
        even.shape = action->shape == TRANSITION_STEP ? TRANSITION_STEP : TRANSITION_LINEAR;
        *change = speed_change(entities, &even, entity);
    }
    const double before = transition_integral(change, change->progress);
    change->progress += step;
    const Lateral now = transition_at(change, change->progress);
    if (transition_is_over(change) && !action->continuous) {
        tasks->speed_part = NO_INDEX;
    }
    return (RampState){transition_integral(change, change->progress) - before, now.d, now.slope};
}

static Separation separation_for(const Entities *entities, const Action *action, size_t entity)
{
    return entities_separation(entities, entity, &entities->states[action->other],
                               (DistanceRule){MEASURE_ALONG, action->axes, action->freespace});
}

/* How far the actor has to move ahead to be at its distance. */
static double distance_error(const Entities *entities, const Action *action, size_t entity)
{
    const Separation apart = separation_for(entities, action, entity);
    const double gap =
        given_or(action->distance, action->time_gap * entities->states[action->other].speed);
    return apart.ahead - entities->tasks[entity].side * (gap + apart.reach);
}

static bool has_limits(const Action *action)
{
    return !isnan(action->max_accel) || !isnan(action->max_decel) || !isnan(action->max_speed);
}

static void jump_to_distance(Entities *entities, const Action *action, size_t entity)
{
    ActorMotion *actor = &entities->actors[entity];
    actor->speed = entities->states[action->other].speed;
    actor->accel = entities->states[action->other].accel;
    for (int i = 0; i < JUMP_ROUNDS; i++) {
        actor_move(actor, distance_error(entities, action, entity), 0);
        entity_publish(entities, entity);
    }
}

static void start_distance(Entities *entities, size_t entity, size_t part)
{
    const Action *action = action_of(entities, part);
    ActorTasks *tasks = &entities->tasks[entity];
    take_speed(entities, entity, part);
    const bool is_behind = action->side == KEEP_SIDE
                               ? separation_for(entities, action, entity).ahead >= 0
                               : action->side == KEEP_BEHIND;
    tasks->side = is_behind ? 1 : -1;
    if (!has_limits(action)) {
        jump_to_distance(entities, action, entity);
        entities->traffic->states[entity].appeared = true;
        tasks->speed_part = action->continuous ? part : NO_INDEX;
    }
}

/* It closes in no faster than half of its limits can stop it again. */
static RampState approach_distance(Entities *entities, const Action *action, size_t entity,
                                   double step)
{
    const Entity *own = &entities->board->entities[entity];
    const double speed = entities->actors[entity].speed;
    const double accel = lesser(given_or(action->max_accel, INFINITY), own->max_accel);
    const double decel = lesser(given_or(action->max_decel, INFINITY), own->max_decel);
    /* The others have made this step already. */
    const double other_speed = entities->states[action->other].speed;
    const double error = distance_error(entities, action, entity) - other_speed * step;
    const double closing =
        lesser(sqrt((error > 0 ? decel : accel) * fabs(error)), fabs(error) / closing_time);
    const double wanted = clamp(other_speed + copysign(closing, error), 0,
                                lesser(given_or(action->max_speed, INFINITY), own->max_speed));
    if (!action->continuous && fabs(error) < distance_reached) {
        entities->tasks[entity].speed_part = NO_INDEX;
    }
    const double next = clamp(wanted, speed - decel * step, speed + accel * step);
    return (RampState){0.5 * (speed + next) * step, next, (next - speed) / step};
}

static void start_synchronizing(Entities *entities, size_t entity, size_t part)
{
    const Action *action = action_of(entities, part);
    ActorTasks *tasks = &entities->tasks[entity];
    ActorWaypoint own;
    ActorWaypoint other;
    if (entities_resolve(entities, action->position, entity, &own) &&
        entities_resolve(entities, action->other_position, action->other, &other)) {
        take_speed(entities, entity, part);
        tasks->target = own.position;
        tasks->other_target = other.position;
        tasks->is_steady = false;
    }
}

/* The master is expected to hold its speed. While it stands so does the actor, unless that has come
 * to its steady stretch, which it drives whatever the master does. */
static RampState synchronize(Entities *entities, const Action *action, size_t entity, double step)
{
    ActorTasks *tasks = &entities->tasks[entity];
    const double speed = entities->actors[entity].speed;
    const double final = target_speed(entities, action, entity);
    const double master_speed = entities->states[action->other].speed;
    const double way = entity_way_to(entities, entity, tasks->target) - action->tolerance;
    /* The master has made this step already. */
    const double master_way =
        entity_way_to(entities, action->other, tasks->other_target) - action->other_tolerance;
    const double time = master_speed > standing_speed ? master_way / master_speed + step : INFINITY;
    const double steady_way =
        given_or(action->steady_distance, given_or(action->steady_time * final, 0));
    const double steady_time = final > 0 ? steady_way / final : 0;
    const double last = given_or(final, speed);
    if (master_way <= 0 || way <= speed * step) {
        tasks->speed_part = NO_INDEX;
        return (RampState){last * step, last, 0};
    }
    tasks->is_steady |= way <= steady_way + 1e-9 || time <= steady_time + 1e-9;
    if (tasks->is_steady || isinf(time)) {
        const double held = tasks->is_steady ? last : 0;
        return (RampState){held * step, held, 0};
    }
    RampState next =
        arrival_progress((Arrival){way - steady_way, time - steady_time, speed, final}, step);
    const double most = entities->board->entities[entity].max_speed;
    return next.speed > most ? (RampState){lesser(next.distance, most * step), most, 0} : next;
}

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
        entities->traffic->states[entity].appeared |= fabs(to - target.d) > distance_reached;
    }
}

static void start_lateral(Entities *entities, size_t entity, size_t part)
{
    const Action *action = action_of(entities, part);
    LanePlace target;
    if (!target_lane(entities, action, entity, &target)) {
        return;
    }
    take_steering(entities, entity, part);
    if (action->kind == ACTION_LANE_OFFSET && action->other != NO_INDEX) {
        target = entity_lane(entities, action->other);
        target.d += action->offset;
    }
    start_shift(entities, entity, action, target);
}

static void start_trajectory(Entities *entities, size_t entity, size_t part)
{
    const Action *action = action_of(entities, part);
    ActorMotion *actor = &entities->actors[entity];
    take_steering(entities, entity, part);
    for (size_t i = 0; i < action->point_count; i++) {
        if (!entities_resolve(entities, &action->points[i], entity, &actor->path.points[i])) {
            return;
        }
    }
    double clock = NAN;
    if (action->clock != CLOCK_NONE) {
        take_speed(entities, entity, part);
        clock = action->clock == CLOCK_RUN   ? entities->traffic->time
                : action->start_distance > 0 ? INFINITY
                                             : 0;
    }
    const Vec2 from = actor->pose.position;
    actor_start_path(actor, action->point_count, action->start_distance, clock);
    entities->traffic->states[entity].appeared |=
        vec_distance(from, actor->pose.position) > distance_reached;
}

/* Without a heading it faces the way that the lane's traffic goes, or as it did. */
static void teleport(Entities *entities, size_t entity, const Action *action)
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
    take_steering(entities, entity, NO_INDEX);
    actor_place(actor, pose);
    entities->traffic->states[entity].absent = false;
    entities->traffic->states[entity].appeared = true;
}

static void take_route(ActorMotion *actor, LaneletChoice route)
{
    actor->lane.route = route;
    if (!actor_is_steering(actor)) {
        actor_place(actor, actor->pose); /* in a junction, the route decides which lane it is in */
    }
}

static void start_on_actor(Entities *entities, size_t entity, size_t part)
{
    const Action *action = action_of(entities, part);
    switch (action->kind) {
    case ACTION_SPEED:
        start_speed(entities, entity, part);
        break;
    case ACTION_KEEP_DISTANCE:
        start_distance(entities, entity, part);
        break;
    case ACTION_SYNCHRONIZE:
        start_synchronizing(entities, entity, part);
        break;
    case ACTION_LANE_CHANGE:
    case ACTION_LANE_OFFSET:
        start_lateral(entities, entity, part);
        break;
    case ACTION_TRAJECTORY:
        start_trajectory(entities, entity, part);
        break;
    case ACTION_ROUTE:
        take_route(&entities->actors[entity], action->route);
        break;
    case ACTION_TELEPORT:
    case ACTION_ADD:
        teleport(entities, entity, action);
        break;
    case ACTION_DELETE:
        take_steering(entities, entity, NO_INDEX);
        take_speed(entities, entity, NO_INDEX);
        entities->traffic->states[entity].absent = true;
        break;
    default:
        break;
    }
}

static void release_steering(Entities *entities, size_t entity)
{
    ActorTasks *tasks = &entities->tasks[entity];
    const size_t part = tasks->steering_part;
    if (part != NO_INDEX && !actor_is_steering(&entities->actors[entity]) &&
        !action_of(entities, part)->continuous) {
        tasks->speed_part = tasks->speed_part == part ? NO_INDEX : tasks->speed_part;
        tasks->steering_part = NO_INDEX;
    }
}

static bool lacks_other(const Entities *entities, const Action *action)
{
    return action->other != NO_INDEX && !entities->states[action->other].present;
}

/* An action ends at once if an entity that it needs is absent. */
static void start_action(void *scene, size_t part)
{
    Entities *entities = scene;
    const Action *action = action_of(entities, part);
    entities->displaced[part] = false;
    for (size_t i = 0; i < action->actor_count && !lacks_other(entities, action); i++) {
        const size_t entity = action->actors[i];
        if (entity_is_actor(entities, entity) &&
            entities->states[entity].present != (action->kind == ACTION_ADD)) {
            start_on_actor(entities, entity, part);
            release_steering(entities, entity);
            ActorMotion *actor = &entities->actors[entity];
            actor->velocity =
                vec_scale(vec_unit(actor->velocity, actor->pose.facing), actor->speed);
            entity_publish(entities, entity);
        }
    }
}

static PartState action_progress(void *scene, size_t part)
{
    const Entities *entities = scene;
    const Action *action = action_of(entities, part);
    for (size_t i = 0; i < action->actor_count; i++) {
        const ActorTasks *tasks = &entities->tasks[action->actors[i]];
        if (tasks->speed_part == part || tasks->steering_part == part) {
            return PART_RUNNING;
        }
    }
    return entities->displaced[part] ? PART_STOPS : PART_ENDS;
}

static void stop_action(void *scene, size_t part)
{
    Entities *entities = scene;
    const Action *action = action_of(entities, part);
    for (size_t i = 0; i < action->actor_count; i++) {
        const size_t entity = action->actors[i];
        if (entities->tasks[entity].steering_part == part) {
            take_steering(entities, entity, NO_INDEX);
        }
        if (entities->tasks[entity].speed_part == part) {
            take_speed(entities, entity, NO_INDEX);
        }
    }
}

static bool condition_holds(void *scene, const Condition *condition)
{
    return entities_meet(scene, condition);
}

static const StoryHandlers handlers = {condition_holds, start_action, action_progress, stop_action};

/* Whether an actor's speed task needs the others to have moved first. */
static bool follows_another(const Entities *entities, size_t entity)
{
    const size_t part = entities->tasks[entity].speed_part;
    return part != NO_INDEX && action_of(entities, part)->other != NO_INDEX;
}

static void move_actor(Entities *entities, size_t entity, double step)
{
    ActorMotion *actor = &entities->actors[entity];
    size_t *part = &entities->tasks[entity].speed_part;
    const Action *action = *part != NO_INDEX ? action_of(entities, *part) : NULL;
    const ActionKind kind = action != NULL ? action->kind : ACTION_NONE;
    RampState next = {actor->speed * step, actor->speed, 0};
    bool jumps = false;
    if (kind == ACTION_SPEED) {
        next = follow_speed(entities, action, entity, step);
    } else if (action != NULL && lacks_other(entities, action)) {
        *part = NO_INDEX;
    } else if (kind == ACTION_SYNCHRONIZE) {
        next = synchronize(entities, action, entity, step);
    } else if (kind == ACTION_KEEP_DISTANCE) {
        jumps = !has_limits(action);
        next = jumps ? next : approach_distance(entities, action, entity, step);
    }
    actor->speed = next.speed;
    actor->accel = next.accel;
    const Vec2 from = actor->pose.position;
    actor_move(actor, next.distance, step);
    entity_publish(entities, entity);
    if (jumps) {
        jump_to_distance(entities, action, entity);
    }
    entities->states[entity].traveled += vec_distance(from, actor->pose.position);
    release_steering(entities, entity);
}

void actions_advance(Entities *entities, EgoMotion ego, double step)
{
    const size_t count = entities->traffic->count;
    entities_observe(entities, ego, step);
    for (size_t i = 0; i < count; i++) {
        entities->tasks[i].moves_last = follows_another(entities, i);
    }
    for (size_t i = 0; step > 0 && i < 2 * count; i++) {
        const size_t entity = i % count;
        if (entity_is_actor(entities, entity) && entities->states[entity].present &&
            entities->tasks[entity].moves_last == (i >= count)) {
            move_actor(entities, entity, step);
        }
    }
    storyboard_update(&entities->run, entities->traffic->time);
}

static bool start_actor(Entities *entities, size_t entity, Arena *arena)
{
    const Storyboard *board = entities->board;
    const Entity *given = &board->entities[entity];
    const Obstacle *obstacle = &entities->traffic->obstacles[entity];
    size_t longest = 0;
    for (size_t part = 0; part < board->part_count; part++) {
        const Action *action = board->parts[part].action;
        for (size_t i = 0; action != NULL && i < action->actor_count; i++) {
            if (action->actors[i] == entity && action->point_count > longest) {
                longest = action->point_count;
            }
        }
    }
    ActorMotion *actor = &entities->actors[entity];
    *actor = (ActorMotion){.road = entities->traffic->road,
                           .speed = obstacle->speed,
                           .path.points = ARENA_NEW(arena, ActorWaypoint, longest)};
    Pose origin = obstacle->start;
    origin.position = vec_add(
        origin.position, vec_from_frame((Vec2){given->origin_x, given->origin_y}, origin.facing));
    actor_place(actor, origin);
    entities->traffic->states[entity].absent = given->absent;
    entity_publish(entities, entity);
    return actor->path.points != NULL;
}

static LanePlace way_of_ego(const TrafficStart *start)
{
    const Road *road = start->road;
    if (road == NULL || road->map == NULL) {
        return lane_locate(road, start->ego.pose, (LaneletChoice){0});
    }
    return (LanePlace){.frame = road->frame, .s = start->ego_s, .direction = 1};
}

Entities *actions_start(Traffic *traffic, const TrafficStart *start, Arena *arena)
{
    const Storyboard *board = start->storyboard;
    Entities *entities = ARENA_NEW(arena, Entities, 1);
    if (entities == NULL) {
        return NULL;
    }
    *entities = (Entities){
        .board = board,
        .traffic = traffic,
        .ego_shape = start->ego_shape,
        .ego_way = way_of_ego(start),
        .states = ARENA_NEW(arena, EntityState, board->entity_count),
        .actors = ARENA_NEW(arena, ActorMotion, board->entity_count),
        .tasks = ARENA_NEW(arena, ActorTasks, board->entity_count),
        .displaced = ARENA_NEW(arena, bool, board->part_count),
    };
    if (entities->states == NULL || entities->actors == NULL || entities->tasks == NULL ||
        entities->displaced == NULL ||
        !storyboard_start(&entities->run, board, &handlers, entities, arena)) {
        return NULL;
    }
    for (size_t i = 0; i < board->entity_count; i++) {
        entities->tasks[i].speed_part = entities->tasks[i].steering_part = NO_INDEX;
        if (entity_is_actor(entities, i) && !start_actor(entities, i, arena)) {
            return NULL;
        }
    }
    actions_advance(entities, start->ego, 0);
    return entities;
}
