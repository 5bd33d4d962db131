/* Carries out a storyboard's actions on the obstacles whose behavior is `storyboard`. An actor has
 * one action for its speed and one for its steering; a new one takes the place of the old. */
#pragma once

#include "traffic/entities.h"

/* For traffic whose obstacles are at their starts; what is due at 0 s is done at once. NULL when
 * out of memory. */
Entities *actions_start(Traffic *traffic, const TrafficStart *start, Arena *arena);

/* Moves the actors on by `step` to the traffic's time, at which the other obstacles already are,
 * and then lets the triggers fire. */
void actions_advance(Entities *entities, EgoMotion ego, double step);
