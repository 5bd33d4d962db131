/* What one planning cycle starts from. Its stations count from `origin`, its times from now. */
#pragma once

#include "planners/frenet/bend_speed_limit.h"
#include "planners/frenet/drivable_area.h"
#include "planners/frenet/goal_box.h"
#include "planners/frenet/kernel.h"
#include "planners/frenet/obstacles.h"

typedef struct {
    const FrenetSettings *settings;
    const Mission *mission;
    const FrenetTrafficKernels *traffic_kernels;
    KernelParams params;
    BendSpeedLimit speed_limit;
    DrivableArea area;
    FrenetObstacles obstacles;
    Interval own_side;   /* the d short of the lanes in which oncoming vehicles have been seen */
    double time, waited; /* of the last cycle, and how long the car had been held up by then */

    double origin;
    Vec2 origin_position; /* of the reference line there */
    RoadState start;
    GoalBox goal;
    double standstill_gap;    /* the setting, or less before a goal */
    double gap_scale;         /* factor on the gaps to a leader */
    double bend_speed_factor; /* 1, or more when the goal would be late */
    double caution;           /* factor on the costs of nearness to what stands; 1 unless held up */
    const FrenetObstacle *leader;          /* in line with the start; may be NULL */
    double time_weights[2][FRENET_POINTS]; /* indexed by whether an obstacle stands */

    /* The plan being driven, and how far it has come; NULL if there is none to go on with. */
    const FrenetCandidate *previous;
    double elapsed, covered;
} FrenetCycle;

/* The factor on the costs of being too slow, or too fast for a bend: 1 unless the goal is late. */
static inline double frenet_lateness_factor(const FrenetCycle *cycle)
{
    return square(square(cycle->bend_speed_factor));
}

static inline double frenet_speed_limit(const FrenetCycle *cycle, double s)
{
    return cycle->bend_speed_factor * bend_speed_limit_at(&cycle->speed_limit, cycle->origin + s);
}

/* The gap, bumper to bumper, to keep behind a leader at this speed. */
static inline double frenet_following_gap(const FrenetCycle *cycle, double speed)
{
    return cycle->gap_scale * (cycle->standstill_gap + cycle->settings->time_headway * speed);
}

/* The nearest obstacle ahead that is in line with offset d; NULL if there is none. */
const FrenetObstacle *frenet_leader_at(const FrenetCycle *cycle, double d);

/* Fills in the first group of fields. False when out of memory. */
bool frenet_cycle_init(FrenetCycle *cycle, const FrenetSettings *settings, const Mission *mission,
                       Arena *arena);

/* Begins a cycle with no previous plan, and samples the forecasts. `start` is at s = 0. */
void frenet_cycle_begin(FrenetCycle *cycle, const Observation *seen, const GoalBox *goal,
                        double origin, RoadState start);
