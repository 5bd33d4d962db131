/* The chains of lanelets that a vehicle may follow through a map, judged from its pose alone. */
#pragma once

#include "prediction/settings.h"
#include "road/lanelet.h"

enum {
    MAX_BRANCHES = 3,
    BRANCH_MAX_LANELETS = 8
};

typedef struct {
    const Lanelet *lanelets[BRANCH_MAX_LANELETS];
    size_t count;
    double s, d;   /* of the vehicle on the first lanelet */
    double sine;   /* of its heading against that lanelet */
    double misfit; /* grows with its offset, its heading error and the turn ahead */
} Branch;

/* The branches that fit best over `length` metres, the best first. None if the vehicle is on no
 * lanelet, or does not face along one. */
size_t branches_find(const LaneletMap *map, const PredictionSettings *settings, Pose pose,
                     double length, Branch branches[MAX_BRANCHES]);

/* The centre line `distance` ahead of the vehicle. Past the branch's end it takes the straightest
 * successors, and past the map's end it runs straight on. */
Pose branch_pose_at(const Branch *branch, double distance);
