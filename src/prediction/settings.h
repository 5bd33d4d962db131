/* The parameters of the prediction. A planner gets forecasts by having one of these two tables in
 * its own, as a PARAM_GROUP at any depth. */
#pragma once

#include "base/param.h"

typedef enum {
    MOTION_MODEL_LANES,
    MOTION_MODEL_CONSTANT_TURN, /* Zhai et al., eq. 8 */
} MotionModel;

typedef struct {
    MotionModel motion_model;
    double standing_speed, filter_time;
    double accel_time;
    double crossing_angle, road_drift_time, drift_deadband, lane_center_tolerance;
    double lanelet_angle, lanelet_drift_time;
    double fork_time, fork_offset_scale, fork_heading_scale, fork_turn_scale, fork_max_misfit;
    double deviation_time, deviation_along, deviation_across;
    double deviation_along_growth, deviation_across_growth;
} PredictionSettings;

/* They differ only in the default of motion_model. */
extern const Param prediction_params[];
extern const Param constant_turn_prediction_params[];

/* The group within a part's settings; NULL if its table, which may be NULL, has none. */
const PredictionSettings *prediction_settings_in(const Param *table, const void *settings);
