/* The ways that a vehicle may take through a lanelet map, from its pose alone. */
#pragma once

#include "road/lanelet.h"

enum {
    MAX_WAYS = 3,
    WAY_MAX_LANELETS = 8
};

typedef struct {
    const Lanelet *lanelets[WAY_MAX_LANELETS];
    size_t count;
    double s, d;   /* of the vehicle on the first lanelet */
    double drift;  /* the sine of its heading against that lanelet */
    double misfit; /* grows with its offset, its heading error and the turns ahead */
} FrenetWay;

/* The best fitting ways over `length` metres, the best first. None if it is on no lane, or does not
 * face along one. */
size_t ways_find(const LaneletMap *map, Pose pose, double length, FrenetWay ways[MAX_WAYS]);

/* The centre line `distance` ahead of the vehicle. It runs on straight past the last lanelet. */
Pose way_pose_at(const FrenetWay *way, double distance);
