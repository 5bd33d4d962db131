/* The motion of one obstacle that follows the road, in the road's frame. Its script or its driver
 * sets the acceleration and starts the moves across. */
#pragma once

#include <stdint.h>

#include "geometry/blend.h"
#include "road/road.h"
#include "traffic/obstacle.h"

/* A move across the road: a quintic in `phase`, which runs from 0 to 1. The phase goes by time, and
 * at a crawl by distance, since a car cannot move sideways. */
typedef struct {
    Blend offset;
    double phase; /* 1: there is none */
    double duration, least_length;
    double to_d;

    /* Of a slide, which goes by time alone and leaves the body along the road. */
    bool slides;
    Ramp slide; /* of the lateral speed, towards to_d */
    double from_d, elapsed;
} LateralShift;

typedef struct RoadVehicle {
    Frenet place;
    double direction;           /* +1 with the road, -1 against it */
    double speed, accel;        /* along its lane */
    double scale;               /* frame_scale at its place */
    double curvature;           /* of its lane, as it drives it */
    double slope, slope_change; /* the derivatives of d by the distance along its lane */
    double lateral_speed;       /* dd/dt of a slide */
    LateralShift shift;

    /* The speed that its script asks for, from the time `ramp_start`. */
    Ramp ramp;
    double ramp_start, ramp_distance;

    /* Of an IDM driver. */
    bool reacts, ramping; /* while ramping, the script overrules the driver */
    double desired_speed;
    double next_decision; /* when it next considers a lane change */
} RoadVehicle;

RoadVehicle road_vehicle_start(const Obstacle *obstacle, const Road *road);

static inline bool road_vehicle_is_shifting(const RoadVehicle *vehicle)
{
    return vehicle->shift.phase < 1;
}

/* Starts a move to `to_d` that is at least `length_ratio` times as long as it is wide. It takes
 * over smoothly from one that is under way. */
void road_vehicle_shift(RoadVehicle *vehicle, double to_d, double duration, double length_ratio);

void road_vehicle_apply_event(RoadVehicle *vehicle, const Event *event, const Road *road,
                              double time);

/* Moves on by `step` to `time`: an IDM driver at its `accel`, any other along its ramp. */
void road_vehicle_advance(RoadVehicle *vehicle, const Frame *frame, double step, double time,
                          ObstacleState *state);

/* Brings the acceleration and the yaw rate of `state` up to date with the vehicle's. */
void road_vehicle_report_rates(const RoadVehicle *vehicle, ObstacleState *state);
