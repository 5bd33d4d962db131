/* The obstacles' `events`, as a storyboard: each is a part, with its t, gap and lead as one group
 * of conditions. */
#pragma once

#include "traffic/storyboard.h"

/* It lives in the arena, and borrows the events. NULL when out of memory. */
const Storyboard *events_storyboard(const Obstacle *obstacles, size_t count, Arena *arena);
