/* The measures that falsify drives towards 0, each of which leads to one way of breaking the
 * requirements. They are followed one at a time: the least of them all would hide the others, as a
 * lane's steady distance from the edge hides an obstacle that comes closer. */
#pragma once

#include "studies/search/trial.h"

typedef enum {
    GUIDE_MEAN_CLEARANCE,
    GUIDE_CLEARANCE,
    GUIDE_EDGE,
    GUIDE_TIME_LEFT,
    GUIDE_METRIC,
} GuideMeasure;

typedef struct {
    GuideMeasure kind;
    const Requirement *requirement; /* of GUIDE_METRIC */
} Guide;

enum {
    MAX_FALSIFIED_REQUIREMENTS = 32,
    MAX_GUIDES = GUIDE_METRIC + MAX_FALSIFIED_REQUIREMENTS
};

/* Returns how many there are. */
size_t guides_for(const Requirement *requirements, size_t count, Guide guides[MAX_GUIDES]);

/* NAN if the run has none. */
double guide_value(const Guide *guide, const Trial *trial);

/* Whether a run has failed in the way that the guide leads to. */
bool guide_is_reached(const Guide *guide, const Trial *trial);
