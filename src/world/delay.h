/* Actuation delay: commands reach the vehicle a whole number of steps after they are given. */
#pragma once

#include "base/arena.h"
#include "world/vehicle.h"

typedef struct {
    Command *queue; /* a ring buffer */
    size_t steps;
    size_t given;
} Delay;

/* `time` and `step` are in s. False when out of memory. */
static inline bool delay_start(Delay *delay, double time, double step, Arena *arena)
{
    size_t steps = (size_t)round(time / step);
    *delay = (Delay){ARENA_NEW(arena, Command, steps), steps, 0};
    return delay->queue != NULL;
}

/* The command that is due `index` steps from now, below `steps`. One must have been given. */
static inline Command delay_peek(const Delay *delay, size_t index)
{
    size_t turn = delay->given + index;
    return delay->queue[turn < delay->steps ? 0 : turn % delay->steps];
}

/* Takes this step's command, and returns the one that is due. The first command counts as having
 * been given all along, so that a run does not start with a spell of coasting. */
static inline Command delay_pass(Delay *delay, Command command)
{
    if (delay->steps == 0) {
        return command;
    }
    Command due = delay->given == 0 ? command : delay_peek(delay, 0);
    delay->queue[delay->given % delay->steps] = command;
    delay->given++;
    return due;
}
