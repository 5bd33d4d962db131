/* How tune divides its scenes and its budget. It depends on their numbers and on the seed alone, so
 * stacks with as many keys are tuned on the same scenes, and all are judged on the same. */
#pragma once

#include "sweep/sweep.h"

/* A scene with one of its seeds. */
typedef struct {
    size_t scene;
    uint64_t repeat;
} TuneCase;

typedef struct {
    TuneCase *items;
    size_t count;
} TuneCases;

typedef enum {
    HELD_OUT_NOTHING,
    HELD_OUT_SCENES,
    HELD_OUT_SEEDS, /* of the only scene */
} HeldOut;

enum {
    FINALIST_DEFAULT,
    FINALIST_LAST_MEAN,
    FINALIST_HALFWAY_MEAN,
    FINALIST_LAST_LEADER,
    FINALISTS,
};

typedef struct {
    HeldOut held_out;
    TuneCases tuning;  /* in random order */
    TuneCases testing; /* those of one scene follow each other */

    /* How many cases a setting is run on. If that is not all, each generation takes the next few,
     * and the finalists are then run on `final` of them. */
    size_t batch, final;
    size_t replays;       /* cases that are kept, each with the default and with the best */
    uint64_t search_runs; /* what is left for the generations */
} TunePlan;

/* `share` of the scenes is held out, or as many as a quarter of the budget can test. */
bool tune_plan(const Sweep *sweep, uint64_t budget, double share, Arena *arena, TunePlan *plan,
               Error *error);
