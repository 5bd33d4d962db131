#include "traffic/actions.h"

#include "traffic/tasks.h"

static void start_on_actor(Entities *entities, size_t entity, size_t part)
{
    const Action *action = action_of(entities, part);
    switch (action->kind) {
    case ACTION_SPEED:
        task_start_speed(entities, entity, part);
        break;
    case ACTION_KEEP_DISTANCE:
        task_start_distance(entities, entity, part);
        break;
    case ACTION_SYNCHRONIZE:
        task_start_synchronizing(entities, entity, part);
        break;
    case ACTION_LANE_CHANGE:
    case ACTION_LANE_OFFSET:
        task_start_lateral(entities, entity, part);
        break;
    case ACTION_TRAJECTORY:
        task_start_trajectory(entities, entity, part);
        break;
    case ACTION_ROUTE:
        task_take_route(&entities->actors[entity], action->route);
        break;
    case ACTION_TELEPORT:
    case ACTION_ADD:
        task_teleport(entities, entity, action);
        break;
    case ACTION_DELETE:
        task_take_steering(entities, entity, NO_INDEX);
        task_take_speed(entities, entity, NO_INDEX);
        entities->traffic->states[entity].absent = true;
        break;
    default:
        break;
    }
}

/* An action ends at once if an entity that it needs is absent. */
static void start_action(void *scene, size_t part)
{
    Entities *entities = scene;
    const Action *action = action_of(entities, part);
    entities->displaced[part] = false;
    for (size_t i = 0; i < action->actor_count && !action_lacks_other(entities, action); i++) {
        const size_t entity = action->actors[i];
        if (entity_is_actor(entities, entity) &&
            entities->states[entity].present != (action->kind == ACTION_ADD)) {
            start_on_actor(entities, entity, part);
            task_release_steering(entities, entity);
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
            task_take_steering(entities, entity, NO_INDEX);
        }
        if (entities->tasks[entity].speed_part == part) {
            task_take_speed(entities, entity, NO_INDEX);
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
            tasks_move_actor(entities, entity, step);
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
