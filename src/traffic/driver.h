/* What a reacting driver decides: its acceleration by IDM, and its lane by MOBIL. */
#pragma once

#include "traffic/neighbors.h"
#include "traffic/road_vehicle.h"

/* What drivers know of the road and of who is on it. */
typedef struct {
    const Road *road;
    NeighborIndex neighbors;
    /* A bit for each lane that is driven with the road, and against it, at the start. */
    uint32_t lanes_with, lanes_against;
} RoadOccupancy;

/* Sets the vehicle's `accel`, and may start a lane change. `self` is its index in `neighbors`. */
void driver_decide(const Driver *driver, RoadVehicle *vehicle, RoadOccupancy *occupancy,
                   size_t self, double time);
