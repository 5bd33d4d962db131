/* An obstacle as the scenario scripts it, and where that script puts it at any time. */
#pragma once

#include "base/param.h"
#include "geometry/course.h"
#include "geometry/shape.h"
#include "road/road_place.h"
#include "traffic/idm.h"

typedef enum {
    BEHAVIOR_SCRIPTED,   /* speed and heading, changed by accel and yaw_rate; or waypoints */
    BEHAVIOR_LANE,       /* the same speeds, but along the road */
    BEHAVIOR_IDM,        /* along the road, reacting to what is ahead */
    BEHAVIOR_STORYBOARD, /* as the actions of the storyboard say */
} Behavior;

typedef struct {
    double t, x, y;
    double heading; /* NAN: the direction of travel */
    double speed;   /* NAN: the distance from the last waypoint over the time */
} Waypoint;

enum {
    MAX_EVENTS = 32 /* of one obstacle */
};

/* Fires once, as soon as all of its conditions hold. What is not given is NAN. */
typedef struct {
    double t, gap, lead;                 /* the conditions */
    double lane, offset, duration;       /* a move across the road */
    double length_ratio;                 /* the least length of that move, per m of its width */
    double lateral_speed, lateral_accel; /* make that move a slide, with no duration */
    double accel, target_speed;          /* a change of speed */
} Event;

static inline bool event_moves_across(const Event *event)
{
    return !isnan(event->lane) || !isnan(event->offset);
}

static inline bool event_changes_speed(const Event *event)
{
    return !isnan(event->accel) || !isnan(event->target_speed);
}

typedef struct {
    const char *id;
    double x, y, heading, speed, accel, yaw_rate, target_speed;
    RoadPlace place;
    double length, width, radius;
    Behavior behavior;
    const Vec2 *polygon; /* as written: relative to x, y and heading */
    size_t polygon_count;
    const Waypoint *waypoints; /* in order of time */
    size_t waypoint_count;
    const Waypoint *recording; /* likewise, but of its x, y and heading; see replay.h */
    size_t recording_count;
    double rate_window; /* s over which a recording's acceleration and yaw rate are taken */
    const Event *events;
    size_t event_count;
    Driver driver; /* for BEHAVIOR_IDM */

    /* Derived from the above. */
    Shape shape;
    Pose start;       /* of the footprint's centre */
    Vec2 center;      /* of the footprint, relative to x, y and heading */
    const Move *legs; /* the way to each waypoint; if NULL, it always faces the way it goes */
} Obstacle;

extern const Param obstacle_params[];
extern const Param waypoint_params[];
extern const Param event_params[];

typedef struct {
    Pose pose;
    double heading;
    Vec2 velocity;
    double speed, accel; /* along the heading */
    double yaw_rate;
    bool absent;   /* not in the scene now; the rest then means nothing */
    bool appeared; /* it was absent before the last advance */
} ObstacleState;

/* An acceleration that holds until a standstill, or the target speed unless that is NAN. */
typedef struct {
    double speed, accel, target_speed;
} Ramp;

/* How far a speed and an acceleration have taken something by some time. */
typedef struct {
    double distance, speed, accel;
} RampState;

RampState ramp_progress(Ramp ramp, double time);

static inline Ramp obstacle_ramp(const Obstacle *obstacle)
{
    return (Ramp){obstacle->speed, obstacle->accel, obstacle->target_speed};
}

static inline bool obstacle_depends_on_others(const Obstacle *obstacle)
{
    return obstacle->behavior == BEHAVIOR_IDM || obstacle->behavior == BEHAVIOR_STORYBOARD ||
           obstacle->event_count > 0;
}

static inline bool obstacle_keeps_to_road(const Obstacle *obstacle)
{
    return obstacle->behavior == BEHAVIOR_LANE || obstacle->behavior == BEHAVIOR_IDM ||
           obstacle->event_count > 0;
}

/* For the whole run. */
static inline bool obstacle_is_standing(const Obstacle *obstacle)
{
    return obstacle->speed == 0 && obstacle->accel <= 0 && obstacle->yaw_rate == 0 &&
           obstacle->waypoint_count == 0 && obstacle->recording_count == 0 &&
           !obstacle_depends_on_others(obstacle);
}

/* Works out its heading on the way to each waypoint. `legs` has room for them all, and is kept.
 * Returns how many are too short to turn it. */
size_t obstacle_set_legs(Obstacle *obstacle, Move *legs);

/* Brings `state`, the obstacle's state at an earlier time, to `time`. */
void obstacle_follow_script(const Obstacle *obstacle, double time, ObstacleState *state);
