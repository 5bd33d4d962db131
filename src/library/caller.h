/* The planner that stands for the program that steps a run. It is shown what a plug-in would be,
 * and answers with whatever that program has left in it. */
#pragma once

#include "plugins/bridge.h"

typedef struct {
    Bridge bridge;
    int answer; /* for bridge.plan */
} Caller;

extern const PlannerType caller_planner;
