/* What obstacles hide of each other from the ego's centre, and the memory of those that stood when
 * they were last seen. The memory lives in the arena. */
#pragma once

#include "geometry/visibility.h"
#include "traffic/traffic.h"
#include "world/observation.h"

typedef struct {
    ObservedObstacle sighting; /* at rest; its shape is NULL if nothing is remembered */
    Pose true_pose;            /* at that time */
    double time;
} Remembered;

typedef struct Occlusion {
    Visibility visibility;
    double range;
    bool *in_sight;     /* per obstacle, as of the last occlusion_look */
    Remembered *memory; /* likewise */
} Occlusion;

/* NULL when out of memory. */
Occlusion *occlusion_create(const Traffic *traffic, double range, Arena *arena);

/* Finds what is in sight, and forgets obstacles whose place is seen to be empty. */
void occlusion_look(Occlusion *occlusion, const Traffic *traffic, Vec2 eye);

/* Takes note of the sighting of an obstacle that is in sight. */
void occlusion_remember(Occlusion *occlusion, const Traffic *traffic,
                        const ObservedObstacle *sighting);
