/* A Mission as <veer/planner.h> has it. */
#pragma once

#include <veer/planner.h>

#include "world/mission.h"
#include "world/part.h"

typedef struct {
    bool rounds; /* numbers are what a program reads for them; before version 3 they were not */
    bool has_lanelets;
} MissionDetail;

/* It lives in the arena, and borrows from `mission` and `settings`. False when out of memory. */
bool public_mission(const Mission *mission, const OpenSettings *settings, MissionDetail detail,
                    Arena *arena, VeerMission *out);
