/* The dynamic window: the speeds and curvatures that the vehicle can reach within a short time.
 *
 * A candidate is one of the speeds on one of the arcs; its yaw rate is their product. An arc leaves
 * with the present curvature, changes it evenly over the window, and then holds it. All speeds
 * share the arcs, so an arc is traced, and checked against what stands, only once. */
#pragma once

#include "planners/baselines/trail.h"

enum {
    WINDOW_SPEEDS = 9,
    WINDOW_ARCS = 27,
};

typedef struct {
    double window_time;
    double drive_share;
    double max_lat_accel;
    BrakeSettings brake;
    PathStartSettings start;
} WindowSettings;

/* For PARAM_GROUP. */
extern const Param window_params[];

typedef struct {
    const WindowSettings *settings;
    const Mission *mission;
    TrajectoryPoint start;
    SpeedLaw law; /* `comfort` holds the limits that the window is made from */

    double speeds[WINDOW_SPEEDS];   /* falling */
    double tightest[WINDOW_SPEEDS]; /* the curvature that each speed allows */
    double curvatures[WINDOW_ARCS]; /* from right to left */
    double ramp;                    /* m over which the curvature changes */
    bool wide;                      /* whether the arcs are followed in AVX2 */
} Window;

void window_init(Window *window, const WindowSettings *settings, const Mission *mission);

/* The window round `start`, for a share of the drive's limits. It offers no speed above `top_speed`
 * unless that is out of reach. */
void window_open(Window *window, const TrajectoryPoint *start, double top_speed, double share);

/* Where all the arcs are after some distance. */
typedef struct {
    double x[WINDOW_ARCS], y[WINDOW_ARCS];
    double along_x[WINDOW_ARCS], along_y[WINDOW_ARCS];
} Fan;

void window_fan(const Window *window, double distance, Fan *fan);
void window_trace(const Window *window, size_t arc, double length, Trail *trail);

/* Makes for a speed, and from `brake_time` on brakes to a stop. It has `least_points`, or more if
 * the stop needs them. */
void window_time(const Window *window, double speed, double brake_time, size_t least_points,
                 TrailTiming *timing);
