#include "traffic/tasks.h"

static void take_task(Entities *entities, size_t *task, size_t part)
{
    if (*task != NO_INDEX && *task != part) {
        entities->displaced[*task] = true;
    }
    *task = part;
}

/* A timed trajectory is both tasks, and loses both together. */
void task_take_steering(Entities *entities, size_t entity, size_t part)
{
    ActorTasks *tasks = &entities->tasks[entity];
    tasks->speed_part = actor_is_timed(&entities->actors[entity]) ? NO_INDEX : tasks->speed_part;
    take_task(entities, &tasks->steering_part, part);
    actor_resume_lane(&entities->actors[entity]);
}

void task_take_speed(Entities *entities, size_t entity, size_t part)
{
    if (actor_is_timed(&entities->actors[entity])) {
        task_take_steering(entities, entity, NO_INDEX);
    }
    take_task(entities, &entities->tasks[entity].speed_part, part);
    entities->actors[entity].accel = 0;
}

void task_release_steering(Entities *entities, size_t entity)
{
    ActorTasks *tasks = &entities->tasks[entity];
    const size_t part = tasks->steering_part;
    if (part != NO_INDEX && !actor_is_steering(&entities->actors[entity]) &&
        !action_of(entities, part)->continuous) {
        tasks->speed_part = tasks->speed_part == part ? NO_INDEX : tasks->speed_part;
        tasks->steering_part = NO_INDEX;
    }
}
