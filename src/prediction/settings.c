#include "prediction/settings.h"

#include "base/scalar.h"

static const char *const model_names[] = {"lanes", "constant-turn", NULL};
static const char model_help[] =
    "obstacles are expected to follow their lanes, or to keep their acceleration and rate of turn";

static const Param shared_params[] = {
    PARAM_REAL(PredictionSettings, standing_speed, UNIT_MPS, 0.3, 0.001, 2,
               CHOSEN | ADVANCED | SCALED,
               "an obstacle slower than this counts as standing, unless it is moving off"),
    PARAM_REAL(PredictionSettings, filter_time, UNIT_S, 0.5, 0, 5, CHOSEN | ADVANCED | SCALED,
               "time constant of the filter on noisy sightings; 0 turns it off"),
    PARAM_REAL(PredictionSettings, accel_time, UNIT_S, 2, 0, 30, CHOSEN | ADVANCED | SCALED,
               "how long an obstacle's acceleration lasts; a leader's braking lasts to a stop"),
    PARAM_REAL(PredictionSettings, crossing_angle, UNIT_RAD, 20 * DEGREE, 0, 1.5, CHOSEN | ADVANCED,
               "an obstacle that moves at a wider angle to the road is crossing it"),
    PARAM_REAL(PredictionSettings, road_drift_time, UNIT_S, 2, 0, 30, CHOSEN | ADVANCED | SCALED,
               "longest that an obstacle's sideways drift lasts on a road"),
    PARAM_REAL(PredictionSettings, drift_deadband, UNIT_MPS, 0.15, 0, 2, CHOSEN | ADVANCED | SCALED,
               "this much of a sideways drift is taken as wander within the lane"),
    PARAM_REAL(PredictionSettings, lane_center_tolerance, UNIT_NONE, 0.1, 0, 0.5, CHOSEN | ADVANCED,
               "a drift ends at the first lane centre that is more than this many lanes away"),
    PARAM_REAL(PredictionSettings, lanelet_angle, UNIT_RAD, 37 * DEGREE, 0, 1.5, CHOSEN | ADVANCED,
               "an obstacle at a wider angle to a lanelet does not follow it"),
    PARAM_REAL(PredictionSettings, lanelet_drift_time, UNIT_S, 1, 0, 30, CHOSEN | ADVANCED | SCALED,
               "road_drift_time on lanelets, where a heading off the lane's is often a cut corner"),
    PARAM_REAL(PredictionSettings, fork_time, UNIT_S, 5, 0, 30, CHOSEN | ADVANCED | SCALED,
               "a fork that an obstacle reaches within this time gives it several forecasts"),
    PARAM_REAL(PredictionSettings, fork_offset_scale, UNIT_M, 1, 0.01, 100,
               CHOSEN | ADVANCED | SCALED,
               "offset from a lanelet's centre that adds 1 to a branch's misfit"),
    PARAM_REAL(PredictionSettings, fork_heading_scale, UNIT_RAD, 0.15, 0.01, 3, CHOSEN | ADVANCED,
               "angle to a lanelet that adds 1 to a branch's misfit"),
    PARAM_REAL(PredictionSettings, fork_turn_scale, UNIT_RAD, 1.5, 0.01, 100, CHOSEN | ADVANCED,
               "turn along a branch that adds 1 to its misfit"),
    PARAM_REAL(PredictionSettings, fork_max_misfit, UNIT_NONE, 3, 0, 100, CHOSEN | ADVANCED,
               "a branch that fits worse than the best by more than this is ruled out"),
    PARAM_REAL(PredictionSettings, deviation_time, UNIT_S, 2, 0, 10, CHOSEN | ADVANCED | SCALED,
               "how far ahead a kept plan's forecasts are compared with the newest"),
    PARAM_REAL(PredictionSettings, deviation_along, UNIT_M, 0.3, 0, 10, CHOSEN | ADVANCED | SCALED,
               "difference between them, along the road, at which the plan is remade"),
    PARAM_REAL(PredictionSettings, deviation_across, UNIT_M, 0.1, 0, 10, CHOSEN | ADVANCED | SCALED,
               "the same, across the road"),
    PARAM_REAL(PredictionSettings, deviation_along_growth, UNIT_NONE, 0.02, 0, 1, CHOSEN | ADVANCED,
               "added to deviation_along for each metre to the obstacle"),
    PARAM_REAL(PredictionSettings, deviation_across_growth, UNIT_NONE, 0.003, 0, 1,
               CHOSEN | ADVANCED, "added to deviation_across for each metre to the obstacle"),
    PARAM_END,
};

/* The first field stands for the whole struct, here and in prediction_settings_in. */
_Static_assert(offsetof(PredictionSettings, motion_model) == 0, "motion_model must come first");

const Param prediction_params[] = {
    PARAM_CHOICE(PredictionSettings, motion_model, model_names, MOTION_MODEL_LANES, CHOSEN,
                 model_help),
    PARAM_GROUP(PredictionSettings, motion_model, shared_params),
    PARAM_END,
};

const Param constant_turn_prediction_params[] = {
    PARAM_CHOICE(PredictionSettings, motion_model, model_names, MOTION_MODEL_CONSTANT_TURN, PAPER,
                 model_help),
    PARAM_GROUP(PredictionSettings, motion_model, shared_params),
    PARAM_END,
};

const PredictionSettings *prediction_settings_in(const Param *table, const void *settings)
{
    ParamList list;
    param_list(table, &list);
    const Param *first = param_find(&list, "motion_model");
    return first != NULL ? (const void *)((const char *)settings + first->offset) : NULL;
}
