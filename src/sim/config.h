/* A stack: which planner, tracker and model run, with what settings. */
#pragma once

#include "models/model.h"
#include "planners/planner.h"
#include "trackers/tracker.h"
#include "world/ego_noise.h"
#include "world/scenario.h"
#include "world/sensor.h"

typedef enum {
    ROLE_PLANNER,
    ROLE_TRACKER,
    ROLE_MODEL,
    ROLE_COUNT,
} Role;

typedef struct {
    const char *key; /* "planner" */
    const PartInfo *const *registry;
    const char *defaults[4]; /* the first that fits the scenario is used */
} RoleInfo;

extern const RoleInfo roles[ROLE_COUNT];

/* NULL if the role has no part of that name, which may have a label (sim/own_parts.h). */
const PartInfo *role_find(Role role, const char *name);

/* What to tell someone who asked for such a name. */
ParamText role_advice(Role role, const char *name);

const char *role_default(Role role, const Scenario *scenario);

/* The parameter that a key names in a role, "name" for the part itself; NULL for another key. */
const char *role_key(const char *key, Role role);

bool part_has_param(const PartInfo *part, const char *name);

/* Why a part cannot run in a scenario, to follow its name; NULL if it can. */
const char *part_mismatch(const PartInfo *part, const Scenario *scenario);

typedef struct {
    double step, plan_period;
    double sensor_range;
    bool occlusion;
    double sensor_delay;
    SensorNoise noise;
    EgoNoise ego_noise;
    double actuation_delay;
    double edge_tolerance;
    double stuck_time, stuck_radius, stuck_share, stuck_speed;
    double circling_angle, circling_progress;
    double emergency_grip;
    double reanchoring_shift;
    bool foresight;
    double foresight_time;
} SimSettings;

extern const Param sim_params[];

typedef struct {
    const PartInfo *info;
    void *settings;
    const char *label; /* what tables call it; NULL for its name */
} Part;

typedef struct {
    const char *name;
    const char *description;
    Part parts[ROLE_COUNT];
    SimSettings sim;
} Config;

static inline const PlannerType *config_planner(const Config *config)
{
    return (const PlannerType *)config->parts[ROLE_PLANNER].info;
}

static inline const TrackerType *config_tracker(const Config *config)
{
    return (const TrackerType *)config->parts[ROLE_TRACKER].info;
}

static inline const ModelType *config_model(const Config *config)
{
    return (const ModelType *)config->parts[ROLE_MODEL].info;
}

static inline bool config_has_program(const Config *config)
{
    return config_planner(config)->end_program != NULL ||
           config_tracker(config)->end_program != NULL;
}

/* Everything that a run is a function of. */
typedef struct Setup {
    Scenario scenario;
    Config config;
    uint64_t seed;

    /* With `--problem all`: the rest of a CommonRoad file's problems. Each is driven alone, after
     * this one, and counts only for the solution. */
    const struct Setup *other_problems;
    size_t other_problem_count;
} Setup;
