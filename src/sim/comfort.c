#include "sim/comfort.h"

/* The window and the bounds define `max_jerk` and `comfortable`, so none of them is a parameter. */
static const double window_time = 0.7; /* s, from a window's first sample to its last */

/* nuPlan's bounds (Caesar et al., 2021), in SI units. */
static const Interval accel_bounds = {-4.05, 2.40};
static const double lat_accel_bound = 4.89;
static const double lon_jerk_bound = 4.13;
static const double jerk_bound = 8.37;
static const double yaw_rate_bound = 0.95;
static const double yaw_accel_bound = 1.93;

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
    double jerk2 = square(slope[ACCEL]) + square(slope[LAT_ACCEL]);
    comfort->max_jerk2 = greater(comfort->max_jerk2, jerk2);
    if (level[ACCEL] < accel_bounds.low || level[ACCEL] > accel_bounds.high ||
        fabs(level[LAT_ACCEL]) > lat_accel_bound || fabs(level[YAW_RATE]) > yaw_rate_bound ||
        fabs(slope[ACCEL]) > lon_jerk_bound || jerk2 > square(jerk_bound) ||
        fabs(slope[YAW_RATE]) > yaw_accel_bound) {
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
