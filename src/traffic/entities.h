/* The ego and the obstacles as a running storyboard sees them: where they are, and how far apart.
 * Its memory lives in the arena. */
#pragma once

#include "traffic/actor.h"
#include "traffic/storyboard_run.h"
#include "traffic/traffic.h"

typedef struct {
    bool present;
    Pose origin;
    Box box;
    Vec2 velocity;
    double speed, accel;
    double traveled;    /* m, without jumps */
    double still_since; /* INFINITY while it moves */
} EntityState;

/* The actions that an actor is carrying out. */
typedef struct {
    size_t speed_part, steering_part; /* NO_INDEX if there is none */
    Transition speed;
    Vec2 target, other_target; /* of a synchronization */
    bool is_steady;            /* it has come to its final speed */
    bool moves_last;           /* in this step, since its speed depends on where another is */
    double side;               /* of a kept distance: +1 behind the other, -1 ahead */
} ActorTasks;

typedef struct Entities {
    const Storyboard *board;
    StoryboardRun run;
    Traffic *traffic;
    Shape ego_shape;
    LanePlace ego_way; /* on the road's own line, which on a map is the ego's route */

    /* For each entity. */
    EntityState *states;
    ActorMotion *actors;
    ActorTasks *tasks;

    bool *displaced; /* for each part: another action has taken an actor from it */
} Entities;

static inline size_t entities_ego(const Entities *entities)
{
    return entities->traffic->count;
}

static inline bool entity_is_actor(const Entities *entities, size_t entity)
{
    return entity < entities->traffic->count &&
           entities->traffic->obstacles[entity].behavior == BEHAVIOR_STORYBOARD;
}

/* Brings an actor's obstacle and its EntityState up to date with its motion. */
void entity_publish(Entities *entities, size_t entity);

/* Brings every EntityState up to date with the traffic, `step` after the last time. */
void entities_observe(Entities *entities, EgoMotion ego, double step);

/* The lane that an entity is in. */
LanePlace entity_lane(const Entities *entities, size_t entity);

/* How far it has to go, on the way that it is taking, to be beside a point. */
double entity_way_to(const Entities *entities, size_t entity, Vec2 point);

/* False if the position counts from an entity that is absent. `subject` is for one that names none.
 * The heading is NAN if the position has none. */
bool entities_resolve(const Entities *entities, const Position *position, size_t subject,
                      ActorWaypoint *resolved);

typedef struct {
    double distance; /* never negative */
    double ahead;    /* of the other's origin, along the axis that was measured on */
    double reach;    /* how much of `ahead` is within the two footprints */
    double closing;  /* m/s at which the distance falls */
} Separation;

Separation entities_separation(const Entities *entities, size_t entity, const EntityState *other,
                               DistanceRule rule);

/* For the conditions that are about entities. One that needs an absent entity does not hold. */
bool entities_meet(const Entities *entities, const Condition *condition);
