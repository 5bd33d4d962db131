/* A start as a user may write it: by lane, or by s and d, in place of x and y. */
#pragma once

#include "base/param.h"

/* What is not given is NAN. Once it is read, `s` and one of `lane` and `d` are set, or none. */
typedef struct {
    double s, lane, d;
    bool oncoming;

    bool is_set;      /* the start is given this way */
    bool has_heading; /* a heading of its own goes with it */
} RoadPlace;

extern const Param road_place_params[];
