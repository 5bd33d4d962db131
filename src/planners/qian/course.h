/* A path that a car can steer along a chain of offsets: a cubic spline d(s) whose lateral speed,
 * acceleration and jerk are limited. It is a feedback law, so a new course from any point of an old
 * one goes on like the old one. */
#pragma once

#include "planners/qian/situation.h"

enum {
    COURSE_NODES = 96,
    COURSE_AIMS = 76, /* the nodes after these only let it settle */
};

typedef struct {
    double s[COURSE_NODES];
    ScheduleArrival arrival[COURSE_AIMS];
    double aim[COURSE_AIMS]; /* the offset wanted at each node */
    Lateral lateral[COURSE_NODES];
    double twist[COURSE_NODES]; /* the third derivative, up to the next node */
} Course;

/* Places the nodes, the closer the slower the vehicle will be. A `haste` above 1 shortens every
 * manoeuvre by that factor. */
void course_lay(Course *course, const Situation *now, const Schedule *schedule, double haste);

/* Steers from `start` along `aim`. */
void course_steer(Course *course, Lateral start, double lane_width);

/* The offset wanted at the last node before s. */
double course_aim_at(const Course *course, double s);

RoadPath course_path(const Course *course);
