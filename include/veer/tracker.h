/* Your own tracker for veer, as a shared library:
 *
 *     cc -O2 -shared -fPIC -o mine.so mine.c
 *     veer compare parked-cars --planner frenet --tracker ./mine.so,pure-pursuit
 *
 * The library defines `veer_tracker`. What <veer/planner.h> says of units, threads and later
 * versions holds here too. */
#ifndef VEER_TRACKER_H
#define VEER_TRACKER_H

#include <veer/planner.h>

#ifdef __cplusplus
extern "C" {
#endif

#define VEER_TRACKER_VERSION 1

/* Where the ego's centre should be at the time `t` of the run. */
typedef struct {
    double t, x, y, heading, speed, curvature, accel;
} VeerPlanPoint;

/* Valid for one call. */
typedef struct {
    double time;
    const VeerBody *ego;
    const VeerPlanPoint *plan; /* one or more, in order of time */
    size_t plan_count;
    int plan_is_new; /* it has changed since the last call */
} VeerTracking;

typedef struct {
    int version; /* VEER_TRACKER_VERSION */

    /* Optional. Returns the state of one run; NULL ends it in error. */
    void *(*create)(const VeerMission *mission);

    /* Called every step. Fills in `command` and returns NULL, or returns why the run has to end in
     * error. */
    const char *(*track)(void *state, const VeerMission *mission, const VeerTracking *now,
                         VeerCommand *command);

    /* Optional. */
    void (*destroy)(void *state);
} VeerTracker;

__attribute__((visibility("default"))) extern const VeerTracker veer_tracker;

/* Optional, as veer_planner_params. */
__attribute__((visibility("default"))) extern const VeerParamSpec veer_tracker_params[];

#ifdef __cplusplus
}
#endif

#endif
