/* A set of vehicle states that a route can lead to: areas of a map, with intervals of time, speed
 * and heading. It borrows its areas. */
#pragma once

#include "road/lanelet.h"

/* A lanelet, a polygon or a disc, in world coordinates. */
typedef struct {
    const Lanelet *lanelet;
    const Vec2 *polygon;
    size_t polygon_count;
    Vec2 center;
    double radius;
} GoalArea;

/* All of its conditions must hold at once. An interval that is not asked for is infinite. */
typedef struct {
    Interval time;
    Interval speed;
    Interval heading;      /* counter-clockwise from low to high, give or take whole turns */
    const GoalArea *areas; /* the ego's centre must be in one of them */
    size_t area_count;     /* 0: anywhere */
} GoalState;

typedef struct {
    Vec2 center;
    double radius;
} GoalDisc;

/* A disc that holds the area. */
GoalDisc goal_area_disc(const GoalArea *area);

/* The distance in m to an area; 0 inside. Outside a lanelet, it is that to the centre line. */
double goal_area_gap(const GoalArea *area, Vec2 point);

/* The angle in rad by which a heading lies outside the state's interval. */
double goal_heading_miss(const GoalState *state, double heading);

/* Whether the state's areas hold a point; true if it has none. */
bool goal_state_covers(const GoalState *state, Vec2 point);

/* Whether all of its conditions hold. */
bool goal_state_is_met(const GoalState *state, double time, Vec2 position, double heading,
                       double speed);
