/* Where along one key the requirements stop holding. The range is scanned at even steps, and each
 * pair of neighbours that disagree is bisected, so every crossing that the scan meets is found. */
#pragma once

#include "studies/search/search.h"

/* The verdict on one value: it holds if it does with every seed. */
typedef struct {
    double value; /* in the range's unit; NAN if there is none */
    bool was_run, holds;
    uint64_t repeat;   /* the seed that decided, counted from the first */
    ParamText finding; /* what broke, or why it could not be set up */
} LimitProbe;

/* A crossing. Where a range has none, one side is missing: HI passes, or LO fails, or neither could
 * be set up and `fails` only has the reason. */
typedef struct {
    SearchPoint point; /* the scene, the stack and the varied keys */
    LimitProbe passes, fails;
    Interval tried; /* the first and last values of the scan that could be set up */
    uint64_t passing_run, failing_run; /* kept runs, or NO_RUN */
} Limit;

typedef struct {
    Limit *items; /* by scene, stack, varied values and then the key's value */
    size_t count, room;
    uint64_t refusals; /* values that could not be set up */
    ParamText first_refusal;
} LimitList;

static inline bool limit_is_crossing(const Limit *limit)
{
    return limit->passes.was_run && limit->fails.was_run;
}

/* The sweep's last axis, which must be its only sampled one. */
const Axis *limit_axis(const Sweep *sweep);

/* How many values a scan of `wanted` has: a range with a step may have fewer. */
size_t limit_scan_count(const Sweep *sweep, size_t wanted);

/* One for each scene, stack and combination of varied values. */
uint64_t limit_range_count(const Sweep *sweep);

/* `limits` starts as {0}, and lives in the search's arena. */
bool find_limits(Search *search, size_t scan, LimitList *limits, Error *error);
