/* A path that a car can steer along a chain of offsets: a cubic spline d(s) whose lateral speed,
 * acceleration and jerk are limited. It is a feedback law, so a new spline from any point of an old
 * one goes on like the old one. */
#pragma once

#include "planners/qian/situation.h"

enum {
    QIAN_NODES = 96,
    QIAN_TARGET_NODES = 76, /* the nodes after these only let it settle */
};

typedef struct {
    double s[QIAN_NODES];
    ScheduleArrival arrival[QIAN_TARGET_NODES];
    double lead[QIAN_TARGET_NODES];   /* how many nodes ahead of each the attracting point lies */
    double target[QIAN_TARGET_NODES]; /* the offset wanted at each node */
    Lateral lateral[QIAN_NODES];
    double bend_rate[QIAN_NODES]; /* the third derivative, up to the next node */
} QianSpline;

/* Places the nodes, the closer the slower the vehicle will be. A `speedup` above 1 shortens every
 * manoeuvre by that factor. */
void qian_spline_place_nodes(QianSpline *spline, const QianSituation *now, const Schedule *schedule,
                             double speedup);

/* Fills `lateral` and `bend_rate`, from `start` along `target`. */
void qian_spline_follow(QianSpline *spline, const QianSplineSettings *settings, Lateral start,
                        double lane_width);

/* The offset wanted at s. */
double qian_spline_target_at(const QianSpline *spline, double s);

RoadPath qian_spline_path(const QianSpline *spline);
