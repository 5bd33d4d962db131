/* Judges and measures a trajectory that was driven elsewhere, exactly as the loop does its own. */
#pragma once

#include "sim/loop.h"

/* What the other tool did not give is NAN. */
typedef struct {
    double t, x, y;
    double heading, speed, accel, lat_accel, yaw_rate, steer, slip_angle;
    double ref_x, ref_y, lateral_error;
} TraceRow;

/* One or more rows, in order of time. */
typedef struct {
    TraceRow *rows;
    size_t count;
} Trace;

/* Works out the missing motion from positions, by differences. The scenario gives the heading of a
 * vehicle that has not moved yet, and its size. `wobbles` counts the rows whose direction of travel
 * was passed over; see geometry/course.h. False when out of memory. */
bool trace_complete(Trace *trace, const Scenario *scenario, size_t *wobbles);

/* Of the setup only the scenario and the judge's rules count. A vehicle is stuck only if it still
 * is when the trace or the time ends. False when out of memory. */
bool score_trace(const Setup *setup, const Trace *trace, RunResult *result);
