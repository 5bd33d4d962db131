/* Searches the sampled keys for the best setting of one stack, with CMA-ES from its defaults, and
 * then tests that setting against the default on cases that played no part in the search. */
#pragma once

#include "studies/search/objective.h"
#include "studies/search/tune_plan.h"

typedef enum {
    TUNE_DEFAULT_IS_BEST, /* nothing that was tried beat it */
    TUNE_UNTESTED,        /* better where it was tuned, and nothing was held out */
    TUNE_SEEDS_ALIKE,     /* the same, since the seeds that were held out change nothing */
    TUNE_UNCLEAR,         /* neither a gain nor a loss is shown */
    TUNE_GAIN,
    TUNE_LOSS,
} TuneVerdict;

/* A setting that was tried. */
typedef struct {
    uint64_t run; /* its last */
    double values[MAX_VARIED_KEYS];
    Merit merit;
} TriedSetting;

typedef struct {
    size_t scene;
    uint64_t runs[2]; /* that are kept: of the default and of the best */
} TuneReplay;

typedef struct {
    SearchPoint given;                   /* see given_values.h */
    bool given_differs[MAX_VARIED_KEYS]; /* between scenes, as one that follows the vehicle may */
    SearchPoint best;                    /* all NAN if it is the default */
    TuneVerdict verdict;
    Contrast tuning, testing; /* the first flatters the best, which was chosen by it */
    TriedSetting *course;
    size_t course_count, course_room;
    TuneReplay replays[2]; /* where the best gains most, and where least */
    size_t replay_count;
    uint64_t errors; /* runs that ended so */
    char first_error[sizeof((RunResult){0}).reason];
} Tuning;

/* All of the result lives in the search's arena. */
bool tune(Search *search, const Objective *objective, const TunePlan *plan, Tuning *tuning,
          Error *error);
