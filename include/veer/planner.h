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
 * instances at once from different threads, so keep all state in what `create` returns.
 *
 * From version 3, numbers come rounded to six decimals, as a program reads them. So a planner
 * drives the same whether it is a library or a program. */
#ifndef VEER_PLANNER_H
#define VEER_PLANNER_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define VEER_PLANNER_VERSION 3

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

/* One whose value is text, such as a path. */
typedef struct {
    const char *name, *text;
} VeerTextParam;

/* A piece of lane in a map. */
typedef struct VeerLanelet {
    const char *id;
    const VeerXY *left, *right; /* its bounds, in pairs across it, in the direction of travel */
    size_t point_count;
    const struct VeerLanelet *const *successors;
    size_t successor_count;
    const struct VeerLanelet *left_neighbor, *right_neighbor; /* NULL if there is none */
    int left_oncoming, right_oncoming;                        /* whether that runs the other way */
    int closed;         /* to cars: a pavement, a crossing or a cycle lane */
    double speed_limit; /* NAN if there is none */
} VeerLanelet;

/* A polygon in the world, or else a disc. */
typedef struct {
    const VeerXY *polygon;
    size_t polygon_count;
    const char *lanelet; /* the id of the lanelet whose outline the polygon is; else NULL */
    double x, y, radius; /* NAN for a polygon */
} VeerGoalArea;

/* All of its conditions must hold at once. A bound that is not asked for is NAN. */
typedef struct {
    double time_min, time_max, speed_min, speed_max;
    double heading_min, heading_max; /* counter-clockwise, give or take whole turns */
    const VeerGoalArea *areas;       /* the ego's centre must be in one; with none, anywhere */
    size_t area_count;
} VeerGoalState;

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

    /* Since version 3, to the end. */
    const VeerTextParam *text_params;
    size_t text_param_count;

    double step, actuation_delay; /* s between commands, and from a command to its effect */
    int on_tracks;                /* it is commanded by yaw_rate, and the next four are NAN */
    double front_axle, rear_axle; /* m from the centre */
    double max_steer, max_steer_rate;

    /* Of a map; else none. */
    const VeerLanelet *const *lanelets;
    size_t lanelet_count;

    /* A goal of states, as in CommonRoad: be in any one at a multiple of goal_time_step. */
    const VeerGoalState *const *goal_states;
    size_t goal_state_count;
    double goal_time_step;
} VeerMission;

/* Where an obstacle will be `t` seconds from now. */
typedef struct {
    double t, x, y, heading, speed, s, d;
} VeerFutureState;

/* One expected future of an obstacle, evenly spaced from t = 0. */
typedef struct {
    const VeerFutureState *states;
    size_t count;
} VeerForecast;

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

    /* Since version 3. With planner.send_forecast, the prediction that built-in planners use: the
     * likeliest future, then any others at a fork. */
    const VeerForecast *forecasts;
    size_t forecast_count;

    /* Since version 3, and NAN but for the ego: the angle of a car's front wheels, and that from
     * the heading to the direction of travel. */
    double steer, slip_angle;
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

/* The vehicle applies its own limits, and braking never reverses it. */
typedef struct {
    double accel;
    double steer;    /* of a car: the angle to turn the front wheels to */
    double yaw_rate; /* of a vehicle on tracks */
} VeerCommand;

typedef struct {
    VeerPoint *points; /* fill in two or more, 0.1 to 0.5 s apart and reaching 2 s or more ahead */
    size_t capacity;
    size_t count;
    char mode[32];    /* optional, for the `mode` column */
    char reason[160]; /* optional, with VEER_NO_PLAN or VEER_ERROR */

    VeerCommand command; /* since version 3, with VEER_COMMAND */
} VeerPlan;

/* What `plan` returns. */
enum {
    VEER_IN_WORLD,
    VEER_ALONG_ROAD,
    VEER_KEEP,    /* the last plan is still good */
    VEER_NO_PLAN, /* this is counted, and the vehicle brakes hard */
    VEER_ERROR,   /* this ends the run with the outcome `error` */
    VEER_COMMAND  /* since version 3: `command` bypasses the tracker until the next call */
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

/* A parameter that the library has: a number, or text if `text` is its default. */
typedef struct {
    const char *name;
    double value;    /* the default */
    double min, max; /* both 0 for any number */
    const char *text;
} VeerParamSpec;

__attribute__((visibility("default"))) extern const VeerPlanner veer_planner;

/* Optional; ends with {0}. Any other name is then refused before a run starts, and the mission has
 * them all. To get forecasts without being asked, give send_forecast a default here. */
__attribute__((visibility("default"))) extern const VeerParamSpec veer_planner_params[];

#ifdef __cplusplus
}
#endif

#endif
