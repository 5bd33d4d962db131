/* A plan made by driving a model of the vehicle through the predicted field, a step at a time. It
 * is kept for as long as the vehicle follows it and the obstacles move as predicted. */
#pragma once

#include "planners/planner.h"
#include "planners/zhai/field.h"
#include "planners/zhai/motion.h"
#include "prediction/monitor.h"

enum {
    ZHAI_MAX_STEPS = 100,
    ZHAI_MAX_POINTS = ZHAI_MAX_STEPS + 1,
};

typedef struct {
    ZhaiMotionSettings motion;
    int rollout_steps, keep_steps;
    double replan_side_error, replan_along_error;
    PredictionSettings prediction;
    double road_edge_gap;
    double arrival_radius_share, finish_overrun;
} ApfRolloutSettings;

/* For PARAM_GROUP. */
extern const Param apf_rollout_params[];

typedef struct {
    ZhaiState points[ZHAI_MAX_POINTS];
    size_t count;
} ZhaiPath;

/* It points into itself, so it must not be copied. */
typedef struct {
    const ApfRolloutSettings *settings;
    size_t point_count; /* of a plan */
    size_t keep_steps;  /* after which a plan is remade in any case */
    double step_time;   /* s */
    FlatFrame flat_frame;
    ZhaiEnvelope envelope;
    FlatObstacles present; /* when the plan was begun */
    ForecastMonitor monitor;
    FlatObstacles predicted; /* at the step being made; a row of `rows` */
    FlatObstacle *rows;      /* `present` at each later step, shared by all trials of a plan */
    size_t row_count;        /* filled so far */
    bool all_stand;          /* then every row would be `present` */
    ZhaiState start;
    double plan_time;  /* of `start` */
    double head_start; /* s from then to the observation; less than a step */
    size_t calls;
} ApfRollout;

/* False when out of memory. `settings` and `mission` must outlive it. */
bool rollout_init(ApfRollout *rollout, const ApfRolloutSettings *settings, const Mission *mission,
                  Arena *arena);

/* Whether the plan still holds. Called once per call of the planner. */
bool rollout_can_keep(ApfRollout *rollout, const Observation *seen, const Plan *plan);

/* Sets `start`: on the current plan while the vehicle follows it, else at the vehicle. */
void rollout_begin(ApfRollout *rollout, const Observation *seen, const Plan *plan);

/* Sets `predicted` to a step of the plan that is being made. */
void rollout_predict(ApfRollout *rollout, size_t step);

/* The step of the current plan that is due at a time of the run. */
size_t rollout_step_at(const ApfRollout *rollout, double time);

Aim rollout_aim(const ApfRollout *rollout, const ApfGains *gains, const ZhaiState *ego);

/* Whether the run would end here, in the goal or past the finish. */
bool rollout_has_arrived(const ApfRollout *rollout, const ZhaiState *ego);

/* The step from `ego` under a demand, which is first cut to what the aim and the road allow. */
ZhaiState rollout_step(const ApfRollout *rollout, const ZhaiState *ego, const Aim *aim,
                       ZhaiDemand demand);

/* Appends the path to a trajectory, in world coordinates. */
void rollout_to_trajectory(const ApfRollout *rollout, const ZhaiPath *path, Trajectory *trajectory);
