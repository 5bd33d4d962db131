/* The paths of the Bezier planner, and the speed along them.
 *
 * A path is a quintic Bezier curve from the start to a place beside a guide line, with position,
 * direction and curvature matched at both ends, and from there the line's parallel. */
#pragma once

#include "planners/baselines/collision_checker.h"
#include "planners/baselines/turning.h"

/* `end` is where the curve joins the parallel, and `last` the s beyond it at which the path stops.
 * False if the curve has a cusp or a loop. `wide` is simd_is_wide(). */
bool curve_trace(const TrajectoryPoint *start, const Frame *guide, Frenet end, double last,
                 bool wide, SampledPath *path);

/* What limits the steering of a vehicle at `speed` that brakes for the bends from now on. */
typedef struct {
    const TurningSettings *turning;
    const Mission *mission;
    const SpeedLaw *law;
    double speed, max_lat_accel;
    double at_rest, at_speed; /* turning_max_curvature */
} Steering;

Steering steering_of(const TurningSettings *turning, const Mission *mission, const SpeedLaw *law,
                     double speed, double max_lat_accel);

/* A path into the goal disc for when no curve ends there: it steers for the centre within the
 * limits, after driving on while that lies inside the turning circle. The law depends on the state
 * alone, so the next plan goes on with it. False if it does not arrive. */
bool curve_trace_turn_in(const TrajectoryPoint *start, const Steering *steering, double gain,
                         SampledPath *path);

/* Whether the vehicle can steer along the curve of a path. */
bool curve_is_drivable(const SampledPath *path, const Steering *steering);

/* The largest curvature on a path, as a magnitude. */
double curve_peak_curvature(const SampledPath *path);

/* Sets the law's speeds for bends to those of a path. */
void curve_set_bend_speeds(const SampledPath *path, const TurningSettings *turning,
                           const Mission *mission, double top_speed, SpeedLaw *law);

/* A point that the vehicle must stay behind: `distance` along the path now, and moving on at
 * `speed`. */
typedef struct {
    double distance, speed;
} StopPoint;

typedef struct {
    Progress start;
    double top_speed;
    size_t points;
    const StopPoint *stops;
    size_t stop_count;
    double farthest; /* m; it ends early, with the first point beyond this */
} TimingRequest;

/* The speed profile that keeps to the bends' speeds and stays behind every stop point. It goes on
 * from the points that `timing` has. */
void curve_time(const SpeedLaw *law, const DriveLimits *limits, const TimingRequest *request,
                PathTiming *timing);
