/* nuPlan's comfort (Caesar et al., 2021) with nuPlan's own filters, on the motion sampled at 10 Hz.
 * It follows a run in constant memory. */
#pragma once

#include "numeric/savgol.h"
#include "sim/comfort.h"

enum {
    NUPLAN_SIGNALS = 7
};

typedef struct {
    SavgolFilter filters[NUPLAN_SIGNALS];
    size_t samples;
    double start_time, time_before;
    double before[3]; /* acceleration, lateral acceleration and heading */
    bool within_bounds;
} NuplanComfort;

void nuplan_comfort_start(NuplanComfort *comfort);

/* Moments may be spaced in any way; the samples between two are interpolated. */
void nuplan_comfort_add(NuplanComfort *comfort, double time, const VehicleState *state);

/* Takes account of the last windows, and gives the verdict. */
bool nuplan_comfort_finish(NuplanComfort *comfort);
