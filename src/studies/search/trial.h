/* One run of a search: the point that was chosen, and what came of it. Both are plain values. */
#pragma once

#include "api/requirement.h"
#include "studies/search/gaps.h"
#include "sweep/sweep.h"

#define NO_RUN UINT64_MAX

typedef struct {
    size_t scene, stack;
    uint64_t repeat; /* added to the sweep's first seed */

    /* For each of the sweep's axes: a sampled key's value, in the unit of its range, or a grid's
     * index. NAN leaves the key as the scenario and the configuration have it. */
    double values[MAX_VARIED_KEYS];

    const Override *sets; /* borrowed; applied last */
    size_t set_count;
    const char *stage; /* a word for results.csv, as "scan" */
    bool is_kept;      /* its files go into kept_run_path; its gaps are then not measured */
} SearchPoint;

/* Its numbers are as results.csv has them, so that a resumed search takes the same course. */
typedef struct {
    SearchPoint point;
    uint64_t run; /* counts a search's runs from 0 */
    RunResult result;
    RunGaps gaps;
    bool holds;    /* every requirement */
    double margin; /* the least of trial_margin over the requirements */
} Trial;

/* With no key changed. */
SearchPoint search_point(size_t scene, size_t stack, const char *stage);

/* The value at a share from 0 to 1 of a sampled range. Each of its steps has an equal part. */
double axis_value_at(const Axis *axis, double share);

/* One of a point's values as --set would take it; NULL for NAN. */
const char *axis_value_text(const Axis *axis, double value, AxisValue *buffer);

/* The same for a table, in SI, as axis_cell; empty for NAN. */
typedef struct {
    AxisValue value;
    NumberText digits;
} AxisCellText;

Cell axis_value_cell(const Axis *axis, double value, AxisCellText *buffer);

void sweep_point_of(const Sweep *sweep, const SearchPoint *chosen, SweepPoint *point);

/* As sweep_prepare. It runs nothing. */
bool search_point_prepare(const Sweep *sweep, const SearchPoint *chosen, Arena *arena, Setup *setup,
                          Error *error);

/* False if the scenario or the configuration was refused, as the result's reason says. */
bool trial_was_run(const Trial *trial);

/* Whether it began in contact or off the road, which says nothing about a planner. */
bool trial_starts_failed(const Trial *trial);

/* Whether a requirement is about how a run ends, and so gives no measure of its own. */
bool requirement_is_verdict(const Requirement *requirement);

/* What is left before a requirement breaks, in its metric's unit; not above 0 once it has. For a
 * verdict it is the least distance to an obstacle or the road's edge. NAN if there is no measure.
 */
double trial_margin(const Trial *trial, const Requirement *requirement);

/* Rounds the trial's numbers, and sets `holds` and `margin`. */
void trial_conclude(Trial *trial, const Requirement *requirements, size_t count);
