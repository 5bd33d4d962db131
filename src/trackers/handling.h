/* A car's response to steering, by the linear single-track model, for trackers that first choose a
 * curvature and then need the wheel angle for it. */
#pragma once

#include "trackers/tracker.h"

/* For the trackers that steer for a place some distance ahead. */
typedef struct {
    double yaw_response;
    double return_grip_share, return_steer_share;
} HandlingSettings;

/* For PARAM_GROUP. */
extern const Param handling_params[];

/* The model's constants. All are 0 for tyres that do not slip. */
typedef struct {
    double rear_slip;     /* rad per m/s2 of lateral acceleration */
    double understeer;    /* likewise */
    double yaw_lag;       /* s per m/s */
    double side_slip_lag; /* likewise */
} Handling;

/* Fills in a zeroed Handling once the tyres slip: a tracker is not told which model it drives. */
void handling_detect_slip(Handling *handling, const Vehicle *vehicle, const Tracking *now);

/* The wheel angle for a curvature. Feedback shortens the yaw rate's lag to `yaw_response` s. */
double handling_steer(const Handling *handling, const Mission *mission, const VehicleState *state,
                      double yaw_response, double curvature);

/* How long a car under handling_steer takes to follow a slowly changing curvature, in s. */
typedef struct {
    double yaw;    /* negative where understeer makes the yaw rate overshoot */
    double course; /* of the direction of travel */
} ResponseDelays;
ResponseDelays handling_delays(const Handling *handling, const Mission *mission, double speed,
                               double yaw_response);

/* The wheel angle that a steady bend takes, over that of tyres that do not slip. */
static inline double handling_understeer(const Handling *handling, const Vehicle *vehicle,
                                         double speed)
{
    return 1 + greater(handling->understeer, 0) * square(speed) / vehicle_wheelbase(vehicle);
}

/* The distance over which to take back the present error, for a law that asks for a curvature of
 * about 2 error / distance^2. It is `time` s of travel and at least `least` m, and grows with the
 * error where the grip or the steering rate could not keep up. */
double handling_return_distance(const HandlingSettings *settings, const Mission *mission,
                                const Tracking *now, double time, double least);

/* How far behind the centre of mass the point without sideways velocity lies, in a steady bend. */
static inline double handling_pivot(const Handling *handling, const CarChassis *car, double speed)
{
    return car->rear_axle - handling->rear_slip * square(speed);
}

/* The heading, less the one that holds the centre of mass on a bend. */
static inline double handling_heading_error(const Tracking *now, double pivot, double bend)
{
    const double max_sine = 0.9; /* keeps asin defined */
    double slip = asin(clamp(pivot * bend, -max_sine, max_sine));
    return vec_angle(vec_to_frame(now->state->pose.facing, now->fix.foot.tangent)) + slip;
}

/* The curvature of the pivot's path while the centre of mass follows `curvature`. */
static inline double handling_pivot_curvature(double curvature, double pivot)
{
    const double min_radicand = 0.2; /* keeps the root defined */
    return curvature / sqrt(greater(1 - square(pivot * curvature), min_radicand));
}

/* The path's mean curvature between two points `length` apart. Being taken from the tangents, it
 * misses no kink between them. Small angles take the series of asin, which is quicker. */
static inline double mean_curvature_between(const TrajectoryPoint *from, const TrajectoryPoint *to,
                                            double length)
{
    double sine = vec_cross(from->tangent, to->tangent);
    return (fabs(sine) < 0.1 ? sine * (1 + square(sine) * (1.0 / 6))
                             : vec_turn(from->tangent, to->tangent)) /
           length;
}
