/* The two halves of a candidate (Werling et al., sections IV and V): a profile along the road and a
 * shift across it. Times and stations count from the start of the cycle that made them. */
#pragma once

#include "planners/common/path.h"

typedef struct {
    double s, speed, accel;
} Longitudinal;

typedef enum {
    FRENET_CRUISE,
    FRENET_FOLLOW,
    FRENET_STOP,
    FRENET_ARRIVE,
    FRENET_BRAKE,
} FrenetManeuver;

/* A polynomial s(t) up to `duration`, then end.accel for `tail` seconds, then a steady speed. */
typedef struct {
    Blend blend;
    double duration, tail;
    Longitudinal end;
    FrenetManeuver maneuver;
    bool has_end_station; /* end.s was asked for */
} FrenetProfile;

/* The quintic to a given state, and the quartic to a speed wherever that is reached. */
FrenetProfile profile_to_state(Longitudinal from, Longitudinal to, double duration,
                               FrenetManeuver maneuver);
FrenetProfile profile_to_speed(Longitudinal from, double speed, double duration,
                               FrenetManeuver maneuver);

/* Takes up `accel` within `duration` and holds it until the speed is `final_speed`. */
FrenetProfile profile_to_accel(Longitudinal from, double accel, double duration,
                               double final_speed);

Longitudinal profile_at(const FrenetProfile *profile, double time);

/* A quintic d(u) to `offset`, and on top of it a later move by `step`, which may be 0. The variable
 * u is the time, or in the low-speed mode the distance along the road. */
typedef struct {
    Blend blend;
    double offset, span;
    double step, step_start, step_span;
} FrenetShift;

static inline double frenet_shift_target(const FrenetShift *shift)
{
    return shift->offset + shift->step;
}

/* The value of u, and its first two derivatives by s. */
static inline Lateral frenet_shift_variable(bool by_distance, double time,
                                            Longitudinal longitudinal)
{
    if (by_distance) {
        return (Lateral){longitudinal.s, 1, 0};
    }
    double per_speed = 1 / greater(longitudinal.speed, 0.1);
    return (Lateral){time, per_speed, -longitudinal.accel * per_speed * per_speed * per_speed};
}

typedef struct {
    FrenetProfile profile;
    FrenetShift shift;
    bool by_distance;
} FrenetCandidate;

/* A state in the road's frame. The derivatives of `lateral` are by s, so they hold at rest. */
typedef struct {
    Longitudinal longitudinal;
    Lateral lateral;
} RoadState;

RoadState frenet_candidate_at(const FrenetCandidate *candidate, double time);

/* Between the frame and the world; `origin` is the s from which the state's s counts. */
TrajectoryPoint road_state_point(const Frame *frame, double origin, RoadState state);
RoadState road_state_of(const Frame *frame, const PathStart *start);
