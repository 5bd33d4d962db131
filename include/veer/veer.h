/* veer as a library: run a scenario, or be its planner one call at a time.
 *
 *     cc mine.c $(pkg-config --cflags --libs veer)
 *
 *     Veer *veer = veer_create();
 *     if (veer_load(veer, "parked-cars") != VEER_OK || veer_start(veer, 0, 0) != VEER_OK) {
 *         fputs(veer_error(veer), stderr);
 *     }
 *     while (veer_is_running(veer)) {
 *         veer_step_command(veer, veer_observation(veer)->time < 1 ? 0 : -6, 0, 0);
 *     }
 *     double clearance = veer_metric(veer, "min_clearance");
 *     veer_destroy(veer);
 *
 * A handle holds one request and its latest run. Handles share nothing, and each may be used by one
 * thread at a time. No function prints, writes a file, ends the process or depends on the locale.
 * Text is UTF-8 and is copied. What a function returns belongs to the handle, and unless it says
 * otherwise lasts until the next run or change of the request. Later versions only add functions,
 * and fields at the end of structs. */
#ifndef VEER_VEER_H
#define VEER_VEER_H

#include <veer/planner.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

typedef struct Veer Veer;

/* Of a call. A collision or an invalid plan is the outcome of a run, and no failure of a call. */
typedef enum {
    VEER_OK,
    VEER_BAD_CALL,    /* a null argument, or a step with no run going on */
    VEER_BAD_INPUT,   /* the scenario, the configuration or a setting */
    VEER_SYSTEM_FAULT /* memory, or the reading of a file */
} VeerStatus;

const char *veer_version(void);

Veer *veer_create(void); /* NULL when out of memory */
void veer_destroy(Veer *veer);

/* Why the last call that returned a status failed, a line for each fault; "" if it did not. */
const char *veer_error(const Veer *veer);

/* Likely mistakes in the input of the latest run, a line each. */
const char *veer_warnings(const Veer *veer);

/* ---- The request. Each change discards the latest run. ---- */

/* Replaces the scenes. `source` is whatever `veer sweep` or `veer benchmark` takes: a built-in
 * scenario or suite, a file of either, or a folder. It may also be the text of such a file, or the
 * name of a family of `veer generate`. After a failure there are no scenes. */
VeerStatus veer_load(Veer *veer, const char *source);

/* The scenes of `veer generate FAMILY --seed SEED`; veer_load takes seed 0. */
VeerStatus veer_load_family(Veer *veer, const char *family, uint64_t seed);

size_t veer_scene_count(const Veer *veer);

/* A built-in configuration, a file or its text. NULL for the defaults, or a run.json's own. */
VeerStatus veer_configure(Veer *veer, const char *config);

/* As --set KEY=VALUE, which also takes "planner", "tracker", "model", "commonroad.problem" and
 * "openscenario.ego". It replaces an earlier value of the key, and NULL withdraws one. It is
 * checked when a run starts. */
VeerStatus veer_set(Veer *veer, const char *key, const char *value);

/* As --seed. Until it is called the seed is 0, or a run.json's own. */
VeerStatus veer_seed(Veer *veer, uint64_t seed);

/* ---- Running. Scenes count from 0. ---- */

/* For `flags`. */
enum {
    VEER_RECORD_OBSTACLES = 1 /* for veer_obstacles */
};

/* Runs a scene to its end, with the configuration's planner. */
VeerStatus veer_run(Veer *veer, size_t scene, unsigned flags);

/* Starts a scene with the caller as its planner, and stops where the first answer is due. */
VeerStatus veer_start(Veer *veer, size_t scene, unsigned flags);

int veer_is_running(const Veer *veer);

/* The arguments of a plug-in's `plan`; NULL without veer_start. The last two change with every
 * step. After the end, the observation is of the run's last instant. */
const VeerMission *veer_mission(const Veer *veer);
const VeerObservation *veer_observation(const Veer *veer);
VeerPlan *veer_plan(Veer *veer);

/* Takes veer_plan and what a plug-in's `plan` would return, such as VEER_ALONG_ROAD. Drives on for
 * one plan_period, or to the end of the run. */
VeerStatus veer_step(Veer *veer, int answer);

/* The same with VEER_COMMAND. A car ignores `yaw_rate`, and tracks ignore `steer`. */
VeerStatus veer_step_command(Veer *veer, double accel, double steer, double yaw_rate);

/* For other languages, the same as the JSON lines of an exec: planner. A line lasts until the next
 * is asked for; it is NULL without veer_start, or when out of memory. */
const char *veer_mission_json(Veer *veer);
const char *veer_observation_json(Veer *veer);
VeerStatus veer_step_json(Veer *veer, const char *answer);

/* ---- For learned policies. docs/python.md lists the features. ---- */

enum {
    VEER_EGO_FEATURES = 16,
    VEER_OBSTACLE_FEATURES = 9,
    VEER_FEATURE_LIMIT = 100000 /* of their magnitude */
};

/* Writes the observation as the ego's features, and then those of the nearest `obstacles`. */
VeerStatus veer_features(Veer *veer, size_t obstacles, float *features);

/* veer_step_command in shares of the vehicle's limits, from -1 to 1. Positive is faster and left.
 */
VeerStatus veer_step_action(Veer *veer, double pedal, double turn);

/* ---- Results. ---- */

const char *veer_scene_name(const Veer *veer); /* of the latest run; NULL with none */

/* Such as "success" or "collision". NULL until the run has ended. */
const char *veer_outcome(const Veer *veer);

/* By its name in `veer list metrics`. NAN until the end, and for one that does not apply. */
double veer_metric(const Veer *veer, const char *name);

typedef struct {
    const char *name;
    const char *text; /* NULL for a number */
    double number;
} VeerField;

/* The columns of metrics.csv, `reason` among them, for index 0, 1, ... NULL past the last, and
 * until the run has ended. */
const VeerField *veer_field(const Veer *veer, size_t index);

typedef struct {
    size_t rows, columns;
    const char *const *names;  /* of the columns */
    const double *values;      /* row by row; NAN for an empty cell */
    const char *const *labels; /* each row's one cell of text */
} VeerTable;

/* trajectory.csv and obstacles.csv up to now, with `mode` and `id` as their labels. A step may
 * move their arrays. NULL with no run. */
const VeerTable *veer_trajectory(const Veer *veer);
const VeerTable *veer_obstacles(const Veer *veer);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
