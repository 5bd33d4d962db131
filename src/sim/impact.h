/* Who is at fault in a collision, and how hard it is. The rules follow nuPlan's; docs/metrics.md
 * says where they differ. */
#pragma once

#include "sim/snapshot.h"
#include "world/mission.h"

typedef struct {
    bool at_fault; /* the ego is */
    double speed;  /* m/s, of one body relative to the other */
} Impact;

/* Whether the ego neither travels nor turns on the spot. */
bool ego_stands(const Vehicle *vehicle, const VehicleState *ego);

/* Whether a point is within 30 degrees of straight behind the ego, by its direction of travel. */
bool ego_has_behind(const Vehicle *vehicle, const VehicleState *ego, Vec2 point);

/* `contact` is the instant at which the ego touches the obstacle of that index. */
Impact impact_with(const Mission *mission, const Snapshot *contact, size_t obstacle);
