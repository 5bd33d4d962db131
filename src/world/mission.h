/* What a planner, tracker or model may know before a run starts: everything but the obstacles.
 * A Mission outlives the parts that are given it. */
#pragma once

#include <stdint.h>

#include "road/road.h"
#include "world/goal.h"
#include "world/vehicle.h"

/* What the tracker and the vehicle together can deliver, as magnitudes. */
typedef struct {
    double accel, decel;
    double jerk;              /* INFINITY where nothing limits it */
    double steer, steer_rate; /* of a car's front wheels, in rad and rad/s; INFINITY on tracks */
} DriveLimits;

/* Standard deviations of what is seen of an obstacle. */
typedef struct {
    double position_noise, speed_noise, heading_noise;
} SensorNoise;

typedef struct {
    Vehicle vehicle;
    const Road *road; /* NULL on open ground */
    /* The road's frame; on open ground the line from the start to the goal, or straight ahead. */
    Frame frame;
    double start_s; /* of the start; it tells the pass and the lap */
    double home_d;  /* the centre of the starting lane; 0 on open ground */
    double friction;
    Goal goal;
    VehicleState start;
    double target_speed;
    double duration;
    DriveLimits limits;
    double step;            /* s between calls of the tracker and the model */
    double plan_period;     /* s between calls of the planner, a whole number of steps */
    double actuation_delay; /* s from a command to its effect; see world/delay.h */
    double sensor_range;
    SensorNoise sensor_noise;
    bool foresight;       /* whether forecasts may be the true futures */
    size_t max_obstacles; /* no observation holds more */
    uint64_t seed;
} Mission;

static inline Scale mission_scale(const Mission *mission)
{
    return vehicle_scale(&mission->vehicle, mission->road != NULL);
}

/* The place in Mission.frame of the start, or of the first position of a log. */
Frenet mission_locate_start(const Mission *mission, Vec2 position);

/* The place of the goal: a disc's centre, or where the home lane meets a finish line. Its s is
 * INFINITY if there is no such place, and for goal states. */
Frenet mission_goal_place(const Mission *mission);
