/* The frame that the potential field planners work in, and the obstacles in it: Mission.frame laid
 * out flat, x along it and y to its left. A curved road is then a straight strip, and a plan does
 * not depend on how the scene is rotated. */
#pragma once

#include "planners/common/aim.h"
#include "prediction/forecast.h"

/* An obstacle in the flat frame, now or as predicted. */
typedef struct {
    size_t index; /* ObservedObstacle.index */
    const Shape *shape;
    Pose pose;
    Vec2 direction; /* of travel; a unit vector */
    double speed, accel, yaw_rate;
    bool stands; /* it is slow enough, at this time, to be driven round */
    const Forecast *forecast;
} FlatObstacle;

typedef struct {
    FlatObstacle *items;
    size_t count;
} FlatObstacles;

/* It points into itself, so it must not be copied. */
typedef struct {
    const Mission *mission;
    Scale scale; /* of the mission */
    Mission flat_mission;
    Road straight_road;
    Destination destination;
    Interval drivable; /* the y that the vehicle's centre may take */
} FlatFrame;

/* `edge_clearance` is the gap in m to keep between the footprint and a road's edge. */
void flat_frame_init(FlatFrame *flat_frame, const Mission *mission, double edge_clearance);

/* `near_s` is the pose's s, roughly. */
Pose flat_frame_pose(const FlatFrame *flat_frame, Pose world, double near_s);

/* Where to head, for a vehicle that looks `lookahead` metres on. */
static inline Aim flat_frame_aim(const FlatFrame *flat_frame, Vec2 position, double lookahead)
{
    return aim_for(&flat_frame->destination, position, position.x, lookahead);
}

/* Room for every obstacle of the mission. False when out of memory. */
bool flat_obstacles_init(FlatObstacles *obstacles, const Mission *mission, Arena *arena);
void flat_obstacles_observe(FlatObstacles *obstacles, const Observation *seen,
                            double standing_speed);
void flat_obstacles_copy(FlatObstacles *to, const FlatObstacles *from);

/* Whether flat_obstacles_move_to would change none. */
bool flat_obstacles_stand(const FlatObstacles *obstacles);

/* Puts each where its forecast has it, `time` after the observation. */
void flat_obstacles_move_to(FlatObstacles *obstacles, double time, double standing_speed);

/* Puts each where its present velocity had it a short `time` ago. */
void flat_obstacles_move_back(FlatObstacles *obstacles, double time);

static inline Vec2 flat_obstacle_velocity(const FlatObstacle *obstacle)
{
    return vec_scale(obstacle->direction, obstacle->speed);
}

/* Half the length of its projection onto a unit direction. */
static inline double flat_obstacle_half_extent(const FlatObstacle *obstacle, Vec2 direction)
{
    Box bounds = shape_bounds(obstacle->shape, obstacle->pose);
    return lesser(box_half_extent(&bounds, direction), obstacle->shape->radius);
}

/* Whether all of it lies more than `gap` to one side of a box, as a car in the next lane does. This
 * quick test errs towards false. */
static inline bool flat_obstacle_is_aside(const FlatObstacle *obstacle, const Box *box, double gap)
{
    double aside = fabs(vec_cross(box->axis, vec_sub(obstacle->pose.position, box->center))) -
                   box->half_width - gap - 1e-9;
    return aside > obstacle->shape->radius ||
           (obstacle->shape->kind == SHAPE_BOX &&
            aside > flat_obstacle_half_extent(obstacle, vec_left(box->axis)));
}

/* Whether it comes within `gap` of a box. */
bool flat_obstacle_is_within(const FlatObstacle *obstacle, const Box *box, double gap);
