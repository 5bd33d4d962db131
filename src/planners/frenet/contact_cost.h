/* What contact with the predicted traffic, and nearness to it, cost the candidates of one batch. */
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

    /* Of the candidates that can still win, at all points. The others may miss some of their cost.
     */
    FloatInterval offsets;
    float turn; /* the greatest sine of the body's angle to the road */
} EvaluatedBatch;

void frenet_add_contact_cost(const FrenetCycle *cycle, const FrenetKernels *kernels,
                             const EvaluatedBatch *evaluated);
