/* The vector kernels that sample, cost and check candidates. They work in single precision on
 * arrays with one element a candidate, which is enough as they measure from the vehicle.
 *
 * A batch is one profile with many shifts. Its candidates pass the same stations at the same
 * times, so the road and the obstacles are looked up once for all of them. */
#pragma once

#include <stddef.h>

#include "planners/frenet/settings.h"

enum {
    FRENET_VECTOR_WIDTH = 8, /* arrays are filled to a multiple of this */
    FRENET_MAX_PROFILES = 96,
    FRENET_MAX_SHIFTS = 48,
};

static inline size_t frenet_padded_count(size_t count)
{
    return (count + FRENET_VECTOR_WIDTH - 1) / FRENET_VECTOR_WIDTH * FRENET_VECTOR_WIDTH;
}

static inline double frenet_least_cost(const float *costs, size_t count)
{
    float least = INFINITY;
    for (size_t j = 0; j < count; j++) {
        least = costs[j] < least ? costs[j] : least;
    }
    return least;
}

/* The limits and settings that the kernels read, in single precision. Constant over a cycle. */
typedef struct {
    float step; /* s between points */
    float half_length, half_width, wheelbase;
    float max_accel, max_decel, max_jerk, max_speed;
    float max_curvature, max_steer_rate, grip; /* grip in m/s2 */
    float min_clearance, comfort_clearance;
    float edge_slack; /* m that a corner may be over an edge, at a cost */
    float jerk_weight, accel_weight, progress_weight;
    float discomfort_accel, discomfort_decel, discomfort_lat_accel;
    float discomfort_jerk, discomfort_lat_jerk, discomfort_weight;
    float speeding_weight, end_offset_weight, steer_rate_cost, oncoming_lane_weight;
    float near_edge_weight, near_edge_margin, near_edge_margin_growth;
    float steering_excess_floor, steering_excess_speed;
    float contact_sharpness;
    float wanted_speed;
    float body_curvature; /* the vehicle's yaw per metre, at the start */
} KernelParams;

typedef struct {
    size_t count;
    float terms[6][FRENET_MAX_PROFILES], duration[FRENET_MAX_PROFILES]; /* of a FrenetProfile */
    float tail[FRENET_MAX_PROFILES], tail_accel[FRENET_MAX_PROFILES];

    float s[FRENET_POINTS][FRENET_MAX_PROFILES], speed[FRENET_POINTS][FRENET_MAX_PROFILES],
        accel[FRENET_POINTS][FRENET_MAX_PROFILES];
    float cost[FRENET_MAX_PROFILES];
    float slowest[FRENET_MAX_PROFILES]; /* negative if it reverses */
    float excess[FRENET_MAX_PROFILES]; /* over what the drive and the brakes give; 0 if within it */
} ProfileArrays;

typedef struct {
    size_t count;
    float terms[6][FRENET_MAX_SHIFTS], per_span[FRENET_MAX_SHIFTS]; /* of a FrenetShift */
    float step[FRENET_MAX_SHIFTS], step_start[FRENET_MAX_SHIFTS], per_step_span[FRENET_MAX_SHIFTS];
    float target[FRENET_MAX_SHIFTS];
    float cost[FRENET_MAX_SHIFTS]; /* of choosing it, whatever the profile */
} ShiftArrays;

typedef struct {
    float low, high;
} FloatInterval;

/* A profile's state at one point, and the road there. */
typedef struct {
    float u, u_slope, u_bend; /* the shifts' variable, and its derivatives by s */
    float speed, accel;       /* of s */
    float curvature, curvature_rate;
    float curvature_gain; /* of the first-order lag from the path's curvature to the body's */
    float lag;            /* slip angle per unit of the body's curvature */
    FloatInterval front, middle, rear; /* the d of the paved edges beside the body */
    FloatInterval own;                 /* the same without the oncoming lanes */
} StationSample;

/* An obstacle close to a station, in that station's axes: x along the road, y = d. */
typedef struct {
    int point;
    float x, y, axis_x, axis_y;
    float half_length, half_width, radius; /* a box grown by `radius` */
    float sweep_x, sweep_y;                /* half the relative motion over one step */
    float clearance;                       /* less than this counts as contact */
    float contact_cost, near_cost;
    float per_comfort_right, per_comfort_left; /* 1 / the clearance wanted on each side of it */
    float path_cost, per_path_length;          /* of being in its way, fading over that length */
    float rejects;                             /* 1 if contact rejects a candidate, else 0 */
} NearbyObstacle;

/* Where each shift is at each point. */
typedef struct {
    size_t count;
    float d[FRENET_POINTS][FRENET_MAX_SHIFTS];
    FloatInterval range; /* of them all */
} OffsetTable;

/* Each violation is 0 for a candidate that passes the check. */
typedef enum {
    VIOLATION_CURVATURE,
    VIOLATION_STEERING,
    VIOLATION_FRICTION,
    VIOLATION_EDGE,
    VIOLATION_CONTACT,
    VIOLATION_COUNT
} FrenetViolation;

typedef struct {
    size_t count;
    float d[FRENET_POINTS][FRENET_MAX_SHIFTS];
    float axis_x[FRENET_POINTS][FRENET_MAX_SHIFTS],
        axis_y[FRENET_POINTS][FRENET_MAX_SHIFTS]; /* of the body */
    float cost[FRENET_MAX_SHIFTS];
    float violation[VIOLATION_COUNT][FRENET_MAX_SHIFTS];
} CandidateBatch;

typedef struct {
    /* Fills in the second half of `profiles` from the first. */
    void (*sample)(ProfileArrays *profiles, const KernelParams *params);

    /* Fills in a batch: its points, its cost of motion, and its violations of limits and edges. */
    void (*evaluate)(CandidateBatch *batch, const ShiftArrays *shifts,
                     const StationSample *stations, const KernelParams *params);

    /* Fills in a table, given the shifts' variable at each point. */
    void (*tabulate)(OffsetTable *table, const ShiftArrays *shifts, const float *u);

    /* Adds to an evaluated batch. Of one call's contacts, only the worst has a cost. */
    void (*check_contact)(CandidateBatch *batch, const NearbyObstacle *nearby, size_t count,
                          const KernelParams *params);
} FrenetKernels;

/* For this processor. */
const FrenetKernels *frenet_kernels(void);
