/* Your own planner for veer, as a shared library:
 *
 *     cc -O2 -shared -fPIC -o mine.so mine.c
 *     veer compare parked-cars --planner ./mine.so,frenet
 *
 * The library defines `veer_planner`, and links against nothing of veer's. Later versions only add
 * fields at the end of structs that veer hands over by pointer, so a built plug-in keeps working.
 *
 * Units are SI, and angles run counter-clockwise. A position is the centre of a footprint, given in
 * the world (x, y) and along the reference line (s along it, d to its left). Sweeps call several
 * instances at once from different threads, so keep all state in what `create` returns. */
#ifndef VEER_PLANNER_H
#define VEER_PLANNER_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define VEER_PLANNER_VERSION 2

typedef struct {
    double x, y;
} VeerXY;

/* The reference line at one s, and the d of the road's edges there (NAN on open ground). */
typedef struct {
    double s, x, y, heading, curvature, right, left;
} VeerStation;

/* A planner.NAME of the configuration or the command line. */
typedef struct {
    const char *name;
    double value;
} VeerParam;

/* Valid for the whole run. What does not apply is NAN. */
typedef struct {
    double duration, plan_period, target_speed, friction;
    double length, width, max_speed, max_accel, max_decel, max_curvature; /* of the ego */
    double lanes, lane_width, right_edge;
    double home_d; /* the centre of the starting lane */

    /* A finish line has goal_x alone, a disc also goal_y and goal_radius. goal_s is how far along
     * the reference line the goal lies. A goal may count only from goal_from to goal_until, in s.
     */
    double goal_x, goal_y, goal_radius, goal_s, goal_from, goal_until;

    uint64_t seed;
    const VeerStation *stations; /* evenly spaced, from behind the start to past the run's reach */
    size_t station_count;
    const VeerParam *params;
    size_t param_count;
} VeerMission;

/* Where an obstacle will be `t` seconds from now. */
typedef struct {
    double t, x, y, heading, speed, s, d;
} VeerFutureState;

typedef struct {
    double x, y, heading, speed, accel, yaw_rate;
    double s, d, s_rate, d_rate;
    double length, width;  /* they bound a circle or a polygon */
    double radius;         /* of a circle; else NAN */
    size_t id;             /* the same for one obstacle throughout a run */
    const VeerXY *polygon; /* in the body's own frame; else NULL */
    size_t polygon_count;

    /* Since version 2. With sim.foresight, the true future of an obstacle that reacts to no one,
     * evenly spaced, while it is in the scene; else none. One that stands has two samples. */
    const VeerFutureState *future;
    size_t future_count;

    /* Since version 2. Seconds since it was sensed: sim.sensor_delay, and more for an obstacle that
     * sim.occlusion hides and that is remembered. */
    double age;
} VeerBody;

/* What the sensor shows. Valid for one call. */
typedef struct {
    double time;
    const VeerBody *ego;
    const VeerBody *const *obstacles;
    size_t obstacle_count;

    /* Since version 2. With sim.foresight, the obstacles that will appear, as they will be then. */
    const VeerBody *const *expected;
    size_t expected_count;
} VeerObservation;

/* Where to be `t` seconds from now: at (x, y), or with VEER_ALONG_ROAD at s = x and d = y. */
typedef struct {
    double t, x, y;
} VeerPoint;

typedef struct {
    VeerPoint *points; /* fill in two or more, 0.1 to 0.5 s apart and reaching 2 s or more ahead */
    size_t capacity;
    size_t count;
    char mode[32];    /* optional, for the `mode` column */
    char reason[160]; /* optional, with VEER_NO_PLAN or VEER_ERROR */
} VeerPlan;

/* What `plan` returns. */
enum {
    VEER_IN_WORLD,
    VEER_ALONG_ROAD,
    VEER_KEEP,    /* the last plan is still good */
    VEER_NO_PLAN, /* this is counted, and the vehicle brakes hard */
    VEER_ERROR    /* this ends the run with the outcome `error` */
};

typedef struct {
    int version; /* VEER_PLANNER_VERSION */

    /* Optional. Returns the state of one run; NULL ends it in error. */
    void *(*create)(const VeerMission *mission);

    /* Called every plan_period. */
    int (*plan)(void *state, const VeerMission *mission, const VeerObservation *seen,
                VeerPlan *plan);

    /* Optional. */
    void (*destroy)(void *state);
} VeerPlanner;

__attribute__((visibility("default"))) extern const VeerPlanner veer_planner;

#ifdef __cplusplus
}
#endif

#endif
