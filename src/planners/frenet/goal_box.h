/* The goal as `frenet` aims at it: a box in time, station, offset, speed and heading, a little
 * smaller than the true one so that a small error of tracking does not miss it. */
#pragma once

#include "planners/frenet/motion.h"
#include "planners/frenet/settings.h"

typedef struct {
    bool is_set;       /* false if there is no goal to aim at */
    bool has_position; /* otherwise `s` only keeps the vehicle on the map */
    Interval time, s, d, speed, heading;
} GoalBox;

GoalBox goal_box_of(const FrenetGoalSettings *settings, const Mission *mission);

/* The same, counted from a later time and station. It is not set once its window has closed. */
GoalBox goal_box_from(const FrenetGoalSettings *settings, const GoalBox *box, double time,
                      double s);

/* The steady speed nearest to `cruise` that is in the goal during its window. */
double goal_box_speed(const FrenetGoalSettings *settings, const GoalBox *box, double cruise);

/* Whether the time, station and speed are all the goal's. */
bool goal_box_contains(const GoalBox *box, double time, double s, double speed);

typedef struct {
    double time; /* at which it comes closest */
    double miss; /* m, with 1 m/s counted as 1 m */
} GoalMiss;

/* How close a profile comes. What goal_catch_up_accel makes up after the horizon is no miss. */
GoalMiss goal_box_miss(const FrenetGoalSettings *settings, const GoalBox *box,
                       const FrenetProfile *profile, double horizon);
