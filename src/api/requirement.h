/* A condition on a run, as `success==1`, `max_yaw_rate<=25deg/s` or `outcome!=collision`. */
#pragma once

#include "sim/loop.h"

typedef enum {
    COMPARE_AT_MOST,
    COMPARE_AT_LEAST,
    COMPARE_EQUAL,
    COMPARE_UNEQUAL,
    COMPARE_BELOW,
    COMPARE_ABOVE,
} Comparison;

typedef struct {
    const char *text; /* borrowed */
    Metric metric;    /* METRIC_COUNT for the outcome */
    bool is_rate;     /* success_rate: about many runs together */
    Comparison comparison;
    double value;
} Requirement;

bool requirement_parse(const char *text, Requirement *requirement, Error *error);

bool requirement_admits(const Requirement *requirement, double value);

/* A metric is taken as the CSV files show it. An empty clearance or time to contact is infinite;
 * any other empty metric fails. A run that ended in error meets only `outcome==error`. */
bool requirement_holds(const Requirement *requirement, const RunResult *result);

/* What the run had instead, as "max_lat_accel is 3.1 m/s2". An angle is given in radians, as a
 * bare number in a requirement is, and in degrees, as tables show it. */
ParamText requirement_finding(const Requirement *requirement, const RunResult *result);

/* A run's metric in that same sense. */
double result_metric(const RunResult *result, Metric metric);

/* A run's metric for a mean or a median: NAN after an error, and where ending early would make a
 * failed run look good. */
double result_summary_value(const RunResult *result, Metric metric);
