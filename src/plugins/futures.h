/* With sim.foresight: the true futures of the obstacles, as the samples that a user's planner gets.
 */
#pragma once

#include <veer/planner.h>

#include "traffic/foresight.h"

enum {
    FUTURE_SAMPLES = 301 /* the most of one obstacle */
};

/* Writes where obstacle `index` will be while it is in the scene, and returns how many samples that
 * took: none if its future is not known. `near_s` is as for frame_locate. */
size_t future_sample(const Foresight *foresight, size_t index, const Frame *frame, double near_s,
                     VeerFutureState samples[FUTURE_SAMPLES]);
