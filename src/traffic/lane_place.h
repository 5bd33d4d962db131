/* A place in a lane, from which to move along it and over to others: on lanelets, on a plain road,
 * or on a straight line where there is no lane to follow. */
#pragma once

#include "road/road.h"
#include "traffic/storyboard.h"

typedef struct {
    const Road *road;       /* NULL on a line that is no road's lane */
    const Lanelet *lanelet; /* NULL: the lane runs `middle` to the left of `frame` */
    Frame frame;
    double middle;
    double s;            /* on the lanelet or the frame */
    double direction;    /* of travel: +1 towards greater s, or -1 */
    double d;            /* from the lane's middle, to the left of that direction */
    LaneletChoice route; /* at any other fork it takes the straightest way */
} LanePlace;

/* On the line through a pose. */
LanePlace lane_straight(Pose pose);

/* In the lane that holds a pose, or the nearest; where lanes overlap, in the one that runs its way.
 * On the line through it if there is none near. `road` may be NULL. */
LanePlace lane_locate(const Road *road, Pose pose, LaneletChoice route);

/* The place in the world, with the direction of travel and the curvature at its d. */
FramePoint lane_point(const LanePlace *place);

/* Moves on by a distance at its d, or back by a negative one. Past a lane's end it goes straight.
 */
void lane_advance(LanePlace *place, double distance);

/* Moves along the lane, ahead or back, to beside a point, and across to it. Returns how far that
 * was along the lane's middle. */
double lane_move_to(LanePlace *place, Vec2 point);

/* The middle of the lane that is so many to the left. Past the road's edge there are taken to be
 * more lanes like the last; the place is then in that one, with a d. */
LanePlace lane_beside(const LanePlace *place, int lanes);

/* Its `offset` and `against` are as seen in the direction of travel. `labels` may be NULL; a lane
 * without one is its own reference line. */
LaneLabel lane_label(const LanePlace *place, const LaneLabel *labels);
