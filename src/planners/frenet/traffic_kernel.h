/* The vector kernels that set one obstacle against one profile, at all points at once. They work in
 * single precision, and measure from the start of the cycle. */
#pragma once

#include <stdbool.h>

#include "planners/frenet/kernel.h"

enum {
    FRENET_PADDED_POINTS =
        (FRENET_POINTS + FRENET_VECTOR_WIDTH - 1) / FRENET_VECTOR_WIDTH * FRENET_VECTOR_WIDTH
};

/* A value at each point of the horizon. Those of point 0 and of the padding stay 0. */
typedef float PointRow[FRENET_PADDED_POINTS];

typedef struct {
    /* In the road's frame. The reaches are the distances between centres at which it touches. */
    PointRow s, d, speed, reach_s, reach_d;
    PointRow headway_weight; /* 0 where it is not in line */

    /* In the world. Beyond the ranges, along and across its own axis, it has no cost. */
    PointRow x, y, axis_x, axis_y, velocity_x, velocity_y, range_along;
    float range_across;
} FrenetObstacleRows;

typedef struct {
    PointRow s, speed;
} ProfileRows;

/* The road at a profile's stations, and what holds for all the candidates that are to be checked.
 */
typedef struct {
    PointRow x, y, tangent_x, tangent_y, speed;
    FloatInterval offsets;
    float turn; /* the greatest sine of the body's angle to the road */
} BatchRows;

typedef struct {
    float standstill_gap, time_headway; /* behind a leader */
    float leader_gap_weight, leader_gap_linear_share;
    float follower_gap_weight, follower_gap, follower_headway, follower_closing_time;
    float in_line_margin, in_line_sharpness;
} HeadwayParams;

/* A cost on the shifts that end in line with an obstacle. */
typedef struct {
    float d, reach;
    float cost;  /* these add up */
    float delay; /* for progress lost beyond the horizon; only the greatest counts */
} EndCost;

typedef struct {
    /* These add to `costs`, which has one for each shift of `offsets`. */
    void (*add_headway)(float *costs, const OffsetTable *offsets,
                        const FrenetObstacleRows *obstacle, const ProfileRows *profile,
                        const HeadwayParams *params);
    void (*add_end_costs)(float *costs, const OffsetTable *offsets, const EndCost *ends,
                          size_t count, const HeadwayParams *params);

    /* Marks the points at which the contact kernel may find a cost. False if there are none. */
    bool (*mark_near)(int is_near[FRENET_PADDED_POINTS], const FrenetObstacleRows *obstacle,
                      const BatchRows *batch, const KernelParams *params);
} FrenetTrafficKernels;

/* For this processor. */
const FrenetTrafficKernels *frenet_traffic_kernels(void);
