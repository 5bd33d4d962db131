/* A benchmark is a sweep over the scenes of suites, in which each stack runs on the suites that it
 * fits. What a leaderboard needs to know of the suites is kept in the sweep's own record, so a
 * folder can be merged and reported on without them. */
#pragma once

#include "studies/benchmark/suite.h"
#include "sweep/sweep.h"

enum {
    MAX_SUITES = 64
};

typedef struct {
    const char *const *suites; /* files or built-ins; none for all the built-in ones */
    size_t suite_count;
    bool quick;
    bool stacks_are_named; /* one that fits no suite is then refused, and else left out */
    Error *notes;          /* takes a line for each thing that the user should know */
} BenchmarkRequest;

/* Gives its scenes and its record to a sweep that has resolved stacks and its --set, and adds the
 * suites' reference drivers to the stacks. Refuses whatever could not run. */
bool benchmark_plan(const BenchmarkRequest *request, Sweep *sweep, Arena *arena, Error *error);

/* Whether a row of results is a run of a suite's reference driver, by its labels. */
bool benchmark_is_reference_run(const char *scenario, const char *config);

/* Prepares every scene, and the reference driver. */
bool suite_check(const Suite *suite, Error *error);

/* A suite as a record has it. */
typedef struct {
    Suite suite;           /* its scenes are the sweep's; `reference` is NULL */
    size_t first_scene;    /* among the sweep's */
    const char *reference; /* the name of that stack, or NULL */
    const char *checksum;  /* suite_checksum, and any --set that changes scenes or conditions */
} RecordedSuite;

typedef struct {
    RecordedSuite *suites;
    size_t count;
    bool quick;
    bool is_changed; /* by such a --set */
} BenchmarkRecord;

/* NULL when out of memory. */
const cJSON *benchmark_record_write(const BenchmarkRecord *record, Arena *arena);

bool benchmark_record_read(const Sweep *sweep, Arena *arena, BenchmarkRecord *record, Error *error);
