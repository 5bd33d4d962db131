/* What planners, trackers and models have in common: a name, parameters, and where they fit. */
#pragma once

#include "base/param.h"

typedef enum {
    FITS_CAR = 1,
    FITS_TRACKED = 2,
    NEEDS_ROAD = 4,
    OPEN_PARAMS = 8,  /* its settings start with OpenSettings */
    ONLY_BRAKES = 16, /* a reference driver: it never steers round anything */
} PartTraits;

typedef struct {
    const char *name;
    const char *summary; /* one line, for `veer list` */
    unsigned traits;
    const Param *params; /* NULL if it has none */
    size_t settings_size;

    /* Optional: what is wrong with settings that are each in range but do not go together, with
     * the remedy; NULL if nothing is. */
    const char *(*conflict)(const void *settings);
} PartInfo;

enum {
    MAX_OPEN_PARAMS = 64
};

/* For a user's planner or tracker, which has no table: what the configuration gives it. */
typedef struct {
    const PartInfo *part;
    size_t count;
    const char *names[MAX_OPEN_PARAMS + 2]; /* ends with "name" and NULL */
    double values[MAX_OPEN_PARAMS];
    const char *texts[MAX_OPEN_PARAMS]; /* NULL for a number */
} OpenSettings;
