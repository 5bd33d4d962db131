/* Finds the cheapest candidate by branch and bound. A cost is built up in four steps, none of which
 * lowers it: the profile's own, that of being in line with traffic, that of the traced motion, and
 * that of contact. Each step is taken only for the candidates that can still win. */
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
    OffsetTable offsets_by_time;                               /* the same for every profile */
    float shift_costs[FRENET_MAX_PROFILES][FRENET_MAX_SHIFTS]; /* with those of being in line */
    CandidateBatch batch;
    bool is_exhaustive; /* check every candidate, which gives the same choice */
} FrenetSearch;

/* Among search->profiles and search->shifts, neither of which may be empty. */
FrenetChoice frenet_search_cheapest(FrenetSearch *search, const FrenetCycle *cycle);
