/* What a sweep is made of, and which run has which number. Runs count from 0 through scenarios,
 * then grid points (the last key fastest), samples, seeds and stacks. The runs that differ only in
 * their stack make a group; shards take groups in turn, so each can pair its own runs. */
#pragma once

#include "api/job.h"
#include "formats/results.h"
#include "numeric/sobol.h"
#include "sweep/axis.h"
#include "sweep/scenes.h"

enum {
    MAX_RUNS = 100000000,
    MAX_STACKS = 256,
    MAX_SHARDS = 100000
};

/* One of the things that a sweep compares: a planner with its tracker, model and settings. */
typedef struct {
    const char *name;
    Document config;             /* its root is NULL for the defaults */
    const char *planner;         /* from --planner, or NULL */
    const char *tracker, *model; /* where --tracker or --model lists several; else NULL */
    const cJSON *code;           /* the files of users' code (sweep/code_files.h), or NULL */
    bool is_reference;           /* a suite's own, whose planner and tracker no option changes */

    /* Derived: the parts that it names; NULL where the scenario or a varied key decides. */
    const PartInfo *parts[ROLE_COUNT];
} Stack;

/* Which runs get a folder of their own. */
typedef enum {
    KEEP_NONE,
    KEEP_FAILURES,
    KEEP_ALL,
} Keep;

extern const char *const keep_names[];

typedef struct {
    const char *version;        /* of the veer that runs it, or ran it */
    const char *const *command; /* the words after "veer"; ends with NULL */
    SweepScenes scenes;
    Stack *stacks;
    size_t stack_count;
    size_t baseline; /* a stack, or stack_count for none */
    const Override *sets;
    size_t set_count;
    Axis axes[MAX_VARIED_KEYS]; /* grids first */
    size_t axis_count;
    uint64_t samples, first_seed, seeds;
    uint64_t shard, shards;
    Keep keep;
    const cJSON *benchmark; /* the suites that the scenes are of (studies/benchmark), or NULL */

    /* See sweep/parameter_cases.h; each may be NULL. */
    const cJSON *distribution;
    const char *excluded; /* for each case, '1' if it breaks a constraint and else '0' */

    /* Derived. */
    const char *keys[MAX_VARIED_KEYS];
    uint64_t groups_per_scene;
    Sobol sobol;
} Sweep;

bool sweep_add_axes(Sweep *sweep, const char *const *specs, size_t count, bool sampled,
                    Arena *arena, Error *error);

/* The name, with any label, that the command or the configuration gives a stack's part. NULL where
 * the scenario or a varied key decides. */
const char *stack_part_name(const Sweep *sweep, const Stack *stack, Role role);

/* Numbers the runs, and refuses too many. */
bool sweep_count(Sweep *sweep, Error *error);

/* sweep_count, and then looks up each stack's parts, which only running needs. */
bool sweep_resolve(Sweep *sweep, Error *error);

/* Of the whole sweep. */
uint64_t sweep_runs(const Sweep *sweep);

/* The same, counting as one the runs that differ only in seed and stack. */
uint64_t sweep_cases(const Sweep *sweep);

/* This shard's rows: how many come before a scene (or in all, for scenes.count), and their runs. */
uint64_t sweep_rows_before(const Sweep *sweep, size_t scene);
uint64_t sweep_run_of_row(const Sweep *sweep, uint64_t row);

static inline uint64_t sweep_rows(const Sweep *sweep)
{
    return sweep_rows_before(sweep, sweep->scenes.count);
}

/* Whether a scene leaves a stack out, or the case is excluded. Such a run keeps its number, but is
 * in no file or summary. */
bool sweep_leaves_out(const Sweep *sweep, uint64_t run);

/* This shard's rows, less those. */
uint64_t sweep_rows_run(const Sweep *sweep);

/* `values` may point into the struct itself, so it is not to be copied. */
typedef struct {
    size_t scene, stack;
    uint64_t seed;
    const char *values[MAX_VARIED_KEYS]; /* NULL leaves a key as it is */
    AxisValue buffers[MAX_VARIED_KEYS];
    const Override *last_sets; /* applied after those; a sweep's own points have none */
    size_t last_set_count;
} SweepPoint;

void sweep_point(const Sweep *sweep, uint64_t run, SweepPoint *point);

/* How many groups pass before a grid takes its next value, and which value a run has. */
uint64_t sweep_axis_stride(const Sweep *sweep, size_t axis);
uint64_t sweep_level(const Sweep *sweep, uint64_t run, size_t axis);

/* A parameter that only other stacks have is left out of this one, so that a method can be varied
 * against a fixed baseline. */
bool stack_ignores_key(const Sweep *sweep, const Stack *stack, const char *key);

/* Completes a job that holds the point's scene. */
bool sweep_job(const Sweep *sweep, const SweepPoint *point, Job *job, Arena *arena, Error *error);

/* Loads one run's scene, and prepares it. */
bool sweep_prepare(const Sweep *sweep, uint64_t run, Arena *arena, Setup *setup, Error *error);

/* Refuses a sweep in which nothing could run, which is a mistake in the command and not a result.
 */
bool sweep_preflight(const Sweep *sweep, Error *error);
