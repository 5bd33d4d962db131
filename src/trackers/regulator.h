/* The final cost of a predictive controller, which stands for the time past its horizon. There a
 * tracking error, its rate and its acceleration are taken as a chain of three integrators driven by
 * jerk, whose linear-quadratic regulator has a closed form. Its cost to go lets a short horizon act
 * like an infinite one. */
#pragma once

#include "numeric/condense.h"
#include "trackers/tracker.h"

/* How fast the predictive trackers take back an error. */
typedef struct {
    double bandwidth_per_speed, return_time, return_accel_share;
    double max_approach_share;
    double max_course_error, max_lateral_error;
    double min_model_speed;
} RegulatorSettings;

/* For PARAM_GROUP. */
extern const Param regulator_params[];

/* The running cost, per step, of the squares of the error, its rate and the jerk. */
typedef struct {
    double error, rate, jerk;
} RegulatorWeights;

/* The limits within which an error is taken back, as magnitudes. */
typedef struct {
    double bandwidth;    /* rad/s */
    double comfort_jerk; /* for an error that is not growing */
    double jerk, accel;  /* the most that the actuator gives */
} ControlAuthority;

/* The lowest speed in m/s at which a car's steering is predicted, so that it still sees the path
 * ahead and the slip angles stay defined. */
static inline double min_prediction_speed(const RegulatorSettings *settings, const Vehicle *vehicle)
{
    if (!isnan(settings->min_model_speed)) {
        return settings->min_model_speed;
    }
    return clamp(0.5 * vehicle_wheelbase(vehicle), 0.3, 2);
}

/* The part of `whole` that steering, predicted at `speed`, can count on until the error is gone. */
ControlAuthority steering_authority(const RegulatorSettings *settings, ControlAuthority whole,
                                    const Mission *mission, const Tracking *now, double speed);

/* The least jerk weight at which the regulator asks for no more than `authority`. One that asks
 * a rate-limited actuator for more gains phase lag, and oscillates ever wider. */
double regulator_jerk_weight(const RegulatorSettings *settings, RegulatorWeights weights,
                             const ControlAuthority *authority, double error, double rate);

/* The cost to go in (error, rate, acceleration), for steps of `period` seconds. */
FinalWeights regulator_final_cost(RegulatorWeights weights, double period);

/* From far off, the regulator closes in at a rate in proportion to the offset. This is the offset
 * at which that rate is max_approach_share of the speed. */
static inline double regulator_max_offset(const RegulatorSettings *settings,
                                          const FinalWeights *final_cost, double speed)
{
    return settings->max_approach_share * speed * final_cost->at[2][1] / final_cost->at[2][0];
}
