/* One vehicle that keeps to the road: how it moves along it and across it, once told what to do. */
#pragma once

#include <stdint.h>

#include "road/road.h"
#include "traffic/obstacle.h"

/* A move across the road is at least this many times as long as it is wide. */
#define SWERVE_ASPECT 3.0

/* A move across the road: a quintic in `phase`, which runs from 0 to 1. The phase goes by time, and
 * at a crawl by distance, since a car cannot move sideways. */
typedef struct {
    double terms[6];
    double phase; /* 1: there is none */
    double duration, least_length;
    double to_d;
} Swerve;

typedef struct Rider {
    Frenet place;
    double way;          /* +1 with the road, -1 against it */
    double speed, accel; /* along its lane */
    double scale;        /* frame_scale at its place */
    double curvature;    /* of its lane, as it drives it */
    double slope, bend;  /* the derivatives of d by the distance along its lane */
    Swerve swerve;

    /* The speed that its script asks for, from the time `ramp_start`. */
    Ramp ramp;
    double ramp_start, ramp_distance;
    uint32_t fired; /* a bit for each of its events */

    /* Of a driver who reacts. */
    bool reacts, ramping; /* while ramping, the script overrules the driver */
    double desired_speed;
    double next_choice; /* when it next thinks of changing lanes */
} Rider;

Rider rider_start(const Obstacle *obstacle, const Road *road);

static inline bool rider_is_swerving(const Rider *rider)
{
    return rider->swerve.phase < 1;
}

/* Takes over smoothly from any swerve that is under way. */
void rider_swerve(Rider *rider, double to_d, double duration);

void rider_obey(Rider *rider, const Event *event, const Road *road, double time);

/* Moves on by `step` to `time`: one who reacts at its `accel`, any other along its ramp. */
void rider_move(Rider *rider, const Frame *frame, double step, double time, ObstacleState *state);

/* Brings the acceleration and the yaw rate of `state` up to date with the rider's. */
void rider_report_rates(const Rider *rider, ObstacleState *state);
