/* The family `clutter`: a tracked vehicle in a walled yard, graded by its narrowest passage;
 * docs/clutter.md describes it. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "base/param.h"
#include "base/random.h"
#include "studies/generate/pivot_route.h"

#define CLUTTER_FAMILY "clutter"

typedef enum {
    CLUTTER_ROCKS,
    CLUTTER_CORRIDORS,
    CLUTTER_DOORWAYS,
    CLUTTER_DEAD_ENDS,
    CLUTTER_CROWD,
    CLUTTER_LAYOUTS
} ClutterLayout;

typedef enum {
    CLUTTER_SMALL,
    CLUTTER_LARGE,
    CLUTTER_SIZES
} ClutterSize;

typedef struct {
    int layout;  /* a ClutterLayout */
    int vehicle; /* a ClutterSize */
    double passage_widths;
    int seed; /* for a suite, which makes a random stream from the case */
} ClutterCase;

extern const Param clutter_case_params[];

/* The case of a generated set's scene: the layout changes fastest, then the vehicle, then the
 * grade. */
ClutterCase clutter_case_at(size_t index);

/* The stream of a suite's case. Cases that differ in anything get different scenes. */
Random clutter_stream(const ClutterCase *wanted);

/* The scenario as format-1 JSON in the arena; NULL on a fault. `witness` may be NULL. */
const char *clutter_scene(const ClutterCase *wanted, Random *random, const char *name, Arena *arena,
                          PivotRoute *witness, Error *error);
