/* Vehicle models. To add one, define a ModelType and list it in models/registry.c. */
#pragma once

#include "base/arena.h"
#include "world/mission.h"
#include "world/part.h"

typedef struct {
    PartInfo info;

    bool tyres_slip; /* a car's; it decides the model that a CommonRoad solution names */

    /* Optional: trajectory.csv's names for VehicleState.channels, ending with NULL. */
    const char *const *channels;

    /* All memory comes from the arena; NULL when it runs out. `settings` outlives the model. */
    void *(*create)(const void *settings, const Mission *mission, Arena *arena);

    /* Optional: fills in the channels of the starting state. */
    void (*start)(const void *self, VehicleState *state);

    /* Moves `state` on by one Mission.step, and fills in all of its fields. */
    void (*advance)(const void *self, const Command *command, VehicleState *state);
} ModelType;

/* Ends with NULL. Each is the `info` of a ModelType. */
extern const PartInfo *const model_registry[];
