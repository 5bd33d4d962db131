/* A results.csv in memory, cut down to what a report draws. */
#pragma once

#include "sim/commonroad_check.h"
#include "sweep/run_set.h"

enum {
    SHOWN_METRICS = 4,
    MAX_SHOWN_KEYS = 8,
    MAX_SHOWN_STACKS = 32,
    MAX_LEVELS = 24,
    WORST_RUNS = 15,
};

extern const Metric shown_metrics[SHOWN_METRICS];

typedef struct {
    float metrics[SHOWN_METRICS]; /* NAN where a failed run would look good */
    double keys[MAX_SHOWN_KEYS];  /* for a key of names, the name's index */
    Dimensions repeats;           /* as run_set_repeats */
    uint64_t cluster;             /* as run_set_cluster */
    uint8_t levels[MAX_SHOWN_KEYS];
    uint8_t stack, outcome;
    uint8_t solution_fault; /* SOLUTION_FAULTS if it has no verdict */
    bool comfortable, foresight, untriggered;
} DataRow;

/* A varied key. Its levels are its values if those are few, and else equal bins. */
typedef struct {
    const char *name;
    size_t column; /* among the varied ones of the file */
    Unit unit;
    Dimensions dimension;
    size_t count;
    const char *names[MAX_LEVELS]; /* set only for a key whose values are not numbers */
    double values[MAX_LEVELS];
    bool binned, overflowed;
} DataKey;

typedef struct {
    double run; /* NAN if the file does not number its runs */
    size_t stack;
    char scenario[128], changes[512];
    RunResult result;
} WorstRun;

typedef struct {
    const char *config, *planner, *label;
    const char *tracker, *model; /* empty unless the sweep lists several */
    WorstRun worst[WORST_RUNS];  /* the very worst first */
    size_t worst_count;
} DataStack;

typedef struct {
    DataRow *rows;
    size_t count, left_out; /* rows of stacks past the limit */
    size_t repeats;         /* rows that only repeat another */
    size_t scenario_count;
    DataStack stacks[MAX_SHOWN_STACKS];
    size_t stack_count;
    DataKey keys[MAX_SHOWN_KEYS];
    size_t key_count;
    double *scratch; /* one for each row */
} SweepData;

/* With the folder's `sweep`, which may be NULL, runs count just as they do in summary.csv. */
bool sweep_data_load(const char *folder, const Sweep *sweep, Arena *arena, SweepData *data,
                     Error *error);
