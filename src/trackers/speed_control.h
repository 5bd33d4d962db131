/* The longitudinal law that trackers share: the plan's acceleration, corrected for the errors in
 * speed and in position along the path. It keeps no state. */
#pragma once

#include "trackers/tracker.h"

typedef struct {
    double speed_gain, position_gain;
    double max_catch_up;
    double final_braking;
} SpeedControl;

/* For PARAM_GROUP. */
extern const Param speed_control_params[];

/* The acceleration to hold over the next step, within Mission.limits. */
double speed_control_accel(const SpeedControl *control, const Mission *mission,
                           const Tracking *now);

/* How the predictive trackers end a stop. */
typedef struct {
    double final_braking, stop_tolerance;
} StoppingSettings;

/* For PARAM_GROUP. */
extern const Param stopping_params[];

/* A plan or a vehicle that is slower than this, in m/s, is at rest. */
#define TRACKER_REST_SPEED 1e-3

/* A prediction eases off the brakes before a stop, counting on backing up to it, which a car cannot
 * do. This is the largest acceleration that stops the car where the plan rests at `end`, and then
 * holds it. INFINITY if the plan drives on, or while the stop needs only gentle braking. */
double stopping_accel(const StoppingSettings *settings, const Tracking *now,
                      const TrajectoryPoint *due, const TrajectoryPoint *end);
