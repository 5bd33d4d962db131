/* Finds the cheapest candidate. Profiles are taken in order of their own cost, each with all the
 * shifts at once, until that cost alone is more than the best whole candidate's. */
#pragma once

#include "planners/frenet/sampling.h"

/* The outcome of a candidate's checks. One that fails several checks counts under the first. */
typedef enum {
    FRENET_REJECTED_DRIVE, /* it reverses, or asks too much of the drive or the brakes */
    FRENET_REJECTED_CURVATURE,
    FRENET_REJECTED_STEERING,
    FRENET_REJECTED_FRICTION,
    FRENET_REJECTED_EDGE,
    FRENET_REJECTED_CONTACT,
    FRENET_VALID,
    FRENET_UNCHECKED, /* it was too costly to need all the checks */
    FRENET_STATUS_COUNT
} FrenetStatus;

typedef struct {
    FrenetCandidate best;
    double cost;
    FrenetStatus status; /* of the best; if that is not FRENET_VALID it is the least bad */
    bool touches;        /* the best is expected to make contact */
    size_t status_counts[FRENET_STATUS_COUNT];
} FrenetChoice;

typedef struct {
    const FrenetKernels *kernels;
    ProfileSet profiles;
    ShiftSet shifts;
    CandidateBatch batch;
    bool is_exhaustive; /* check every candidate, which gives the same choice */
} FrenetSearch;

/* Among search->profiles and search->shifts, neither of which may be empty. */
FrenetChoice frenet_search_cheapest(FrenetSearch *search, const FrenetCycle *cycle);
