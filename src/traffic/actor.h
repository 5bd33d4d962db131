/* The motion of one obstacle that a storyboard moves: of its origin, along a lane or a trajectory.
 * It knows nothing of the others; actions.h decides its speed. */
#pragma once

#include "traffic/lane_place.h"

typedef struct {
    Vec2 position;
    double heading; /* NAN: that of the way to it */
    double t, s;
} ActorWaypoint;

typedef struct {
    ActorWaypoint *points; /* with room for the longest trajectory that it may be given */
    size_t count;          /* 0 while it follows its lane */
    double s;
    double clock;      /* the t that it has reached; NAN if it goes by its own speed */
    double start_time; /* the t until which it waits at its start */
} ActorPath;

typedef struct {
    Transition offset;
    bool by_distance;
    bool adds_speed; /* its speed is that along the lane, not that along its own path */
} ActorShift;

typedef struct {
    const Road *road;
    Pose pose; /* of its origin */
    Vec2 velocity;
    double speed, accel, yaw_rate;

    LanePlace lane;
    ActorShift shift;
    ActorPath path;
} ActorMotion;

/* Puts it down, to go on along the lane there; or straight ahead, if it faces across the lane. */
void actor_place(ActorMotion *actor, Pose pose);

/* Starts along the first `count` of its path's points, whose s is yet to be set. `clock` is NAN if
 * their times do not count. It is put forward by the time that `start_distance` would take. */
void actor_start_path(ActorMotion *actor, size_t count, double start_distance, double clock);

/* Ends a trajectory or a move across the lane where it is. */
void actor_resume_lane(ActorMotion *actor);

static inline bool actor_is_steering(const ActorMotion *actor)
{
    return actor->path.count > 0 || !transition_is_over(&actor->shift.offset);
}

static inline bool actor_is_timed(const ActorMotion *actor)
{
    return actor->path.count > 0 && !isnan(actor->path.clock);
}

/* Moves on by a distance, over a step of time. Its speed and acceleration are already those at
 * the end. With no time it jumps, also back. A timed trajectory sets its own distance and speed. */
void actor_move(ActorMotion *actor, double distance, double step);

/* How far it has to go, along its trajectory or its lane, to be beside a point. */
double actor_way_to(const ActorMotion *actor, Vec2 point);
