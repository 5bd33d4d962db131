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

/* The columns of timing.csv that a requirement may name. */
typedef enum {
    PLAN_TIME_NONE,
    PLAN_TIME_MEDIAN,
    PLAN_TIME_MEAN,
    PLAN_TIME_MAX,
} PlanTime;

typedef struct {
    const char *text; /* borrowed */
    Metric metric;    /* METRIC_COUNT for the outcome */
    bool is_rate;     /* success_rate: about many runs together */
    Comparison comparison;
    double value;
    PlanTime plan_time; /* in place of `metric`; the value is then in microseconds */
} Requirement;

bool requirement_parse(const char *text, Requirement *requirement, Error *error);

/* The same, but it may also be one on planning time, which only the next function can check. */
bool requirement_parse_timed(const char *text, Requirement *requirement, Error *error);

/* Adds a fault unless it holds. `run` names the run in the message. */
bool requirement_check_time(const Requirement *requirement, const char *run, const Timing *timing,
                            Error *error);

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
