/* The actions that set an actor's speed: to a value, to keep a distance, or to meet another. */
#include "traffic/arrival.h"
#include "traffic/tasks.h"

static const double standing_speed = 0.01;  /* m/s; a slower master never arrives */
static const double distance_reached = 0.1; /* m */
static const double closing_time = 1;       /* s in which the last of a distance is made good */

enum {
    JUMP_ROUNDS = 3 /* in a bend, a jump changes the axis that its distance is measured on */
};

static double target_speed(const Entities *entities, const Action *action, size_t entity)
{
    const double base = action->other != NO_INDEX ? entities->states[action->other].speed : 0;
    const double speed = action->speed + action->factor * base;
    return isnan(speed) ? NAN : clamp(speed, 0, entities->board->entities[entity].max_speed);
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

void task_start_speed(Entities *entities, size_t entity, size_t part)
{
    const Action *action = action_of(entities, part);
    ActorTasks *tasks = &entities->tasks[entity];
    task_take_speed(entities, entity, part);
    tasks->speed = speed_change(entities, action, entity);
    const Lateral now = transition_at(&tasks->speed, 0);
    entities->actors[entity].speed = now.d;
    entities->actors[entity].accel = now.slope;
    if (transition_is_over(&tasks->speed) && !action->continuous) {
        tasks->speed_part = NO_INDEX;
    }
}

/* A continuous one follows a target that moves at an even rate, whatever its shape. */
static RampState follow_speed(Entities *entities, const Action *action, size_t entity, double step)
{
    ActorTasks *tasks = &entities->tasks[entity];
    Transition *change = &tasks->speed;
    if (action->continuous && action->other != NO_INDEX &&
        entities->states[action->other].present &&
        fabs(target_speed(entities, action, entity) - change->to) > 1e-9) {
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
    const double distance = entities->board->integration == INTEGRATE_FINAL_SPEED
                                ? now.d * step
                                : transition_integral(change, change->progress) - before;
    return (RampState){distance, now.d, now.slope};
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

void task_start_distance(Entities *entities, size_t entity, size_t part)
{
    const Action *action = action_of(entities, part);
    ActorTasks *tasks = &entities->tasks[entity];
    task_take_speed(entities, entity, part);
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

void task_start_synchronizing(Entities *entities, size_t entity, size_t part)
{
    const Action *action = action_of(entities, part);
    ActorTasks *tasks = &entities->tasks[entity];
    ActorWaypoint own;
    ActorWaypoint other;
    if (entities_resolve(entities, action->position, entity, &own) &&
        entities_resolve(entities, action->other_position, action->other, &other)) {
        task_take_speed(entities, entity, part);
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

void tasks_move_actor(Entities *entities, size_t entity, double step)
{
    ActorMotion *actor = &entities->actors[entity];
    size_t *part = &entities->tasks[entity].speed_part;
    const Action *action = *part != NO_INDEX ? action_of(entities, *part) : NULL;
    const ActionKind kind = action != NULL ? action->kind : ACTION_NONE;
    RampState next = {actor->speed * step, actor->speed, 0};
    bool jumps = false;
    if (kind == ACTION_SPEED) {
        next = follow_speed(entities, action, entity, step);
    } else if (action != NULL && action_lacks_other(entities, action)) {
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
    task_release_steering(entities, entity);
}
