/* An action as one actor carries it out: as the task for its speed, or for its steering. Each start
 * takes the index of the action's part, and leaves the task to it for as long as it lasts. */
#pragma once

#include "traffic/entities.h"

static inline const Action *action_of(const Entities *entities, size_t part)
{
    return entities->board->parts[part].action;
}

static inline bool action_lacks_other(const Entities *entities, const Action *action)
{
    return action->other != NO_INDEX && !entities->states[action->other].present;
}

/* Each ends the task that is under way. With NO_INDEX for a part, none follows. */
void task_take_speed(Entities *entities, size_t entity, size_t part);
void task_take_steering(Entities *entities, size_t entity, size_t part);

/* Ends the steering task if it has been done. */
void task_release_steering(Entities *entities, size_t entity);

void task_start_speed(Entities *entities, size_t entity, size_t part);
void task_start_distance(Entities *entities, size_t entity, size_t part);
void task_start_synchronizing(Entities *entities, size_t entity, size_t part);
void task_start_lateral(Entities *entities, size_t entity, size_t part);
void task_start_trajectory(Entities *entities, size_t entity, size_t part);

/* Without a heading it faces the way that the lane's traffic goes, or as it did. */
void task_teleport(Entities *entities, size_t entity, const Action *action);
void task_take_route(ActorMotion *actor, LaneletChoice route);

/* Moves an actor on by a step, at the speed that its task gives it. */
void tasks_move_actor(Entities *entities, size_t entity, double step);
