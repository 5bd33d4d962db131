/* Jerk and comfort, from signals smoothed by a straight-line fit over a sliding window. Only whole
 * windows count, so the ends of a trace cannot spike. Samples are evenly spaced. */
#pragma once

#include "base/arena.h"
#include "world/vehicle.h"

/* nuPlan's bounds (Caesar et al., 2021), in SI units. */
typedef struct {
    Interval accel;
    double lat_accel, lon_jerk, jerk, yaw_rate, yaw_accel;
} ComfortBounds;

extern const ComfortBounds comfort_bounds;

enum {
    COMFORT_SIGNALS = 3
}; /* accel, lat_accel, yaw_rate */

typedef struct {
    double step;
    size_t window, filled, oldest;
    double (*ring)[COMFORT_SIGNALS];
    double sum[COMFORT_SIGNALS];
    double moment[COMFORT_SIGNALS]; /* the sum weighted by place in the window */

    double max_jerk2; /* squared */
    bool within_bounds;
} Comfort;

/* False when out of memory. */
bool comfort_start(Comfort *comfort, double step, Arena *arena);
void comfort_add(Comfort *comfort, const VehicleState *state);

/* Takes account of a trace shorter than one window. */
void comfort_finish(Comfort *comfort);
