/* The dynamic window: the speeds and curvatures that the vehicle can reach within a short time.
 *
 * A candidate is one of the speeds on one of the arcs; its yaw rate is their product. An arc leaves
 * with the present curvature, changes it evenly over the window, and then holds it. All speeds
 * share the arcs, so an arc is traced, and checked against standing obstacles, only once. */
#pragma once

#include "planners/baselines/sampled_path.h"
#include "planners/baselines/turning.h"

enum {
    WINDOW_MAX_SPEEDS = 33,
    WINDOW_MAX_ARCS = 101,
};

typedef struct {
    double window_time;
    double drive_share;
    double max_lat_accel;
    int window_speeds, window_arcs;
    double window_speed_bias, window_lat_jerk, window_ramp_lengths, window_max_turn;
    TurningSettings turning;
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

    double least_speed, least_distance; /* floors for what is divided by */

    size_t speed_count, arc_count;
    double speeds[WINDOW_MAX_SPEEDS];        /* falling */
    double max_curvature[WINDOW_MAX_SPEEDS]; /* the curvature that each speed allows */
    double curvatures[WINDOW_MAX_ARCS];      /* from right to left */
    double ramp;                             /* m over which the curvature changes */
    bool wide;                               /* whether the arcs are followed in AVX2 */
} DynamicWindow;

void window_init(DynamicWindow *window, const WindowSettings *settings, const Mission *mission);

/* The window round `start`, for a share of the drive's limits. It offers no speed above `top_speed`
 * unless that is out of reach. */
void window_update(DynamicWindow *window, const TrajectoryPoint *start, double top_speed,
                   double share);

/* Where all the arcs are after some distance. */
typedef struct {
    double x[WINDOW_MAX_ARCS], y[WINDOW_MAX_ARCS];
    double along_x[WINDOW_MAX_ARCS], along_y[WINDOW_MAX_ARCS];
} ArcPoses;

void window_poses_at(const DynamicWindow *window, double distance, ArcPoses *poses);
void window_trace(const DynamicWindow *window, size_t arc, double length, SampledPath *path);

/* From `now` it approaches a speed, and from `brake_time` on brakes to a stop. It has
 * `least_points`, or more if the stop needs them. */
void window_time(const DynamicWindow *window, Progress now, double speed, double brake_time,
                 size_t least_points, PathTiming *timing);
