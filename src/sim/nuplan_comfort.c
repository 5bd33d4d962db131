/* The windows and orders are those of state_extractors.py in nuplan-devkit. */
#include "sim/nuplan_comfort.h"

static const double sample_step = 0.1; /* s */
static const double longest_run = 1e6; /* s; a log with a later time has a broken clock */

/* A signal comes before any that is derived from it. */
typedef enum {
    NUPLAN_ACCEL,
    NUPLAN_LAT_ACCEL,
    NUPLAN_MAGNITUDE,
    NUPLAN_YAW_RATE,
    NUPLAN_YAW_ACCEL,
    NUPLAN_LON_JERK,
    NUPLAN_JERK,
} NuplanSignal;

void nuplan_comfort_start(NuplanComfort *comfort)
{
    const SavgolDesign designs[NUPLAN_SIGNALS] = {
        [NUPLAN_ACCEL] = {8, 2, 0, sample_step},     [NUPLAN_LAT_ACCEL] = {8, 2, 0, sample_step},
        [NUPLAN_MAGNITUDE] = {8, 2, 0, sample_step}, [NUPLAN_YAW_RATE] = {5, 2, 1, sample_step},
        [NUPLAN_YAW_ACCEL] = {5, 3, 2, sample_step}, [NUPLAN_LON_JERK] = {15, 2, 1, sample_step},
        [NUPLAN_JERK] = {15, 2, 1, sample_step},
    };
    *comfort = (NuplanComfort){.within_bounds = true};
    for (size_t i = 0; i < NUPLAN_SIGNALS; i++) {
        savgol_start(&comfort->filters[i], designs[i]);
    }
}

static void check_bounds(NuplanComfort *comfort, NuplanSignal signal, const double *values,
                         size_t count)
{
    const ComfortBounds *bounds = &comfort_bounds;
    const double highest[NUPLAN_SIGNALS] = {
        [NUPLAN_ACCEL] = bounds->accel.high,    [NUPLAN_LAT_ACCEL] = bounds->lat_accel,
        [NUPLAN_MAGNITUDE] = INFINITY,          [NUPLAN_YAW_RATE] = bounds->yaw_rate,
        [NUPLAN_YAW_ACCEL] = bounds->yaw_accel, [NUPLAN_LON_JERK] = bounds->lon_jerk,
        [NUPLAN_JERK] = bounds->jerk,
    };
    double lowest = signal == NUPLAN_ACCEL ? bounds->accel.low : -highest[signal];
    for (size_t i = 0; i < count; i++) {
        comfort->within_bounds &= values[i] > lowest && values[i] < highest[signal];
    }
}

/* Jerk is the rate of the smoothed acceleration. */
static void take_outputs(NuplanComfort *comfort, NuplanSignal signal, const double *values,
                         size_t count)
{
    check_bounds(comfort, signal, values, count);
    NuplanSignal rate = signal == NUPLAN_ACCEL ? NUPLAN_LON_JERK : NUPLAN_JERK;
    for (size_t i = 0; (signal == NUPLAN_ACCEL || signal == NUPLAN_MAGNITUDE) && i < count; i++) {
        double jerks[SAVGOL_MAX_WINDOW];
        check_bounds(comfort, rate, jerks, savgol_add(&comfort->filters[rate], values[i], jerks));
    }
}

static void add_sample(NuplanComfort *comfort, Vec2 accel, double heading)
{
    const double inputs[] = {accel.x, accel.y, vec_length(accel), heading, heading};
    for (NuplanSignal signal = NUPLAN_ACCEL; signal <= NUPLAN_YAW_ACCEL; signal++) {
        double values[SAVGOL_MAX_WINDOW];
        take_outputs(comfort, signal, values,
                     savgol_add(&comfort->filters[signal], inputs[signal], values));
    }
    comfort->samples++;
}

void nuplan_comfort_add(NuplanComfort *comfort, double time, const VehicleState *state)
{
    double *before = comfort->before;
    if (comfort->samples == 0) {
        comfort->start_time = time;
    }
    time -= comfort->start_time;
    double span = time - comfort->time_before;
    while (comfort->within_bounds &&
           (double)comfort->samples * sample_step <= lesser(time, longest_run) + 1e-6) {
        double share =
            span > 0 ? ((double)comfort->samples * sample_step - comfort->time_before) / span : 1;
        add_sample(
            comfort,
            vec_lerp((Vec2){before[0], before[1]}, (Vec2){state->accel, state->lat_accel}, share),
            lerp(before[2], state->heading, share));
    }
    comfort->time_before = time;
    before[0] = state->accel;
    before[1] = state->lat_accel;
    before[2] = state->heading;
}

bool nuplan_comfort_finish(NuplanComfort *comfort)
{
    for (NuplanSignal signal = NUPLAN_ACCEL; signal <= NUPLAN_JERK && comfort->within_bounds;
         signal++) {
        double values[SAVGOL_MAX_WINDOW];
        take_outputs(comfort, signal, values, savgol_finish(&comfort->filters[signal], values));
    }
    return comfort->within_bounds;
}
