/* What the predicted traffic costs the candidates of one batch: contact, nearness, short headways,
 * and the traffic beyond the horizon in the lane where a candidate ends. */
#pragma once

#include "planners/frenet/cycle.h"

/* Where a batch's profile is on the road at one point. */
typedef struct {
    double s, speed; /* s counts from the road's start */
    Vec2 position, tangent;
} ProfilePoint;

/* An evaluated batch, and where it runs. */
typedef struct {
    CandidateBatch *batch;
    ProfilePoint points[FRENET_POINTS];
    Interval offset_range;    /* holds the offset of every candidate's centre at every point */
    const ShiftArrays *paths; /* its shifts if they go by distance, else NULL */
} EvaluatedBatch;

void frenet_add_traffic_cost(const FrenetCycle *cycle, const FrenetKernels *kernels,
                             const EvaluatedBatch *evaluated);
