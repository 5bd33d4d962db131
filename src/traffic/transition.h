/* A value that goes from one level to another in a given shape, as in OpenSCENARIO. */
#pragma once

#include "geometry/frame.h"

typedef enum {
    TRANSITION_STEP,
    TRANSITION_LINEAR,
    TRANSITION_CUBIC,
    TRANSITION_SINUSOIDAL,
} TransitionShape;

typedef struct {
    TransitionShape shape;
    double from, to;
    double span;     /* of time or distance; 0 for a step, and INFINITY if it never gets going */
    double progress; /* of that span */
} Transition;

static inline bool transition_is_over(const Transition *transition)
{
    return transition->progress >= transition->span - 1e-9;
}

/* The span that gives it this largest first derivative, or this largest second one. */
double transition_span_for_rate(const Transition *transition, double rate);
double transition_span_for_accel(const Transition *transition, double accel);

/* The value at some progress, with its first two derivatives. */
Lateral transition_at(const Transition *transition, double progress);

/* The integral of the value from 0 to some progress. */
double transition_integral(const Transition *transition, double progress);
