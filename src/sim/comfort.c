#include "sim/comfort.h"

/* The window and the bounds define `max_jerk` and `comfortable`, so none of them is a parameter. */
static const double window_time = 0.7; /* s, from a window's first sample to its last */

const ComfortBounds comfort_bounds = {.accel = {-4.05, 2.40},
                                      .lat_accel = 4.89,
                                      .lon_jerk = 4.13,
                                      .jerk = 8.37,
                                      .yaw_rate = 0.95,
                                      .yaw_accel = 1.93};

enum {
    ACCEL,
    LAT_ACCEL,
    YAW_RATE
};

bool comfort_start(Comfort *comfort, double step, Arena *arena)
{
    size_t window = 1 + (size_t)clamp(round(window_time / step), 1, 1e5);
    *comfort = (Comfort){
        .step = step,
        .window = window,
        .ring = arena_alloc(arena, window, sizeof *comfort->ring),
        .within_bounds = true,
    };
    return comfort->ring != NULL;
}

static void evaluate_window(Comfort *comfort)
{
    double n = (double)comfort->filled;
    double per_sample = 1 / n;
    double per_spread = 12 / (n * (n * n - 1) * comfort->step);
    double level[COMFORT_SIGNALS];
    double slope[COMFORT_SIGNALS];
    for (size_t i = 0; i < COMFORT_SIGNALS; i++) {
        level[i] = comfort->sum[i] * per_sample;
        slope[i] = (comfort->moment[i] - 0.5 * (n - 1) * comfort->sum[i]) * per_spread;
    }
    const ComfortBounds *bounds = &comfort_bounds;
    double jerk2 = square(slope[ACCEL]) + square(slope[LAT_ACCEL]);
    comfort->max_jerk2 = greater(comfort->max_jerk2, jerk2);
    if (level[ACCEL] < bounds->accel.low || level[ACCEL] > bounds->accel.high ||
        fabs(level[LAT_ACCEL]) > bounds->lat_accel || fabs(level[YAW_RATE]) > bounds->yaw_rate ||
        fabs(slope[ACCEL]) > bounds->lon_jerk || jerk2 > square(bounds->jerk) ||
        fabs(slope[YAW_RATE]) > bounds->yaw_accel) {
        comfort->within_bounds = false;
    }
}

void comfort_add(Comfort *comfort, const VehicleState *state)
{
    const double sample[COMFORT_SIGNALS] = {state->accel, state->lat_accel, state->yaw_rate};
    double *slot = comfort->ring[comfort->oldest];
    if (comfort->filled == comfort->window) {
        comfort->filled--;
        for (size_t i = 0; i < COMFORT_SIGNALS; i++) {
            comfort->sum[i] -= slot[i];
            comfort->moment[i] -= comfort->sum[i];
        }
    }
    for (size_t i = 0; i < COMFORT_SIGNALS; i++) {
        slot[i] = sample[i];
        comfort->sum[i] += sample[i];
        comfort->moment[i] += (double)comfort->filled * sample[i];
    }
    comfort->oldest = comfort->oldest + 1 < comfort->window ? comfort->oldest + 1 : 0;
    if (++comfort->filled == comfort->window) {
        evaluate_window(comfort);
    }
}

void comfort_finish(Comfort *comfort)
{
    if (comfort->filled > 1 && comfort->filled < comfort->window) {
        evaluate_window(comfort);
    }
}
