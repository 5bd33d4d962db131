/* One test of a suite, between its JSON and its scenes. Its scenes are counted first, so that a
 * quick run can share its few out among the tests and make only those. */
#pragma once

#include "studies/benchmark/parameter_grid.h"

typedef struct {
    int samples, count;
    double seed;
} TestSettings;

extern const Param test_params[];

typedef struct {
    const Reader *reader;
    const Document *suite;
    const char *suite_name;
    const cJSON *json;
    const KeyPath *path;

    TestSettings settings;
    const char *family;        /* or NULL */
    const cJSON *scenario;     /* a template, or NULL */
    const char *template_name; /* if that is one of the suite's */
    SweepScenes files;         /* if there is neither */
    size_t source_count;       /* of the family's scenes or the files; 1 for a template */
    ParameterGrid grid;
    uint64_t *points; /* of each scene: source × grid.points + point */
    bool *is_unsolved;
    size_t count;
} TestPlan;

/* `plan` has its first five fields set. Describes the test, which gets no scenes yet. */
bool test_plan_read(TestPlan *plan, SuiteTest *test);

/* Makes scene `number` of the test, and adds it to the test's. */
bool test_plan_make(const TestPlan *plan, size_t number, SuiteTest *test, SweepScene *scene);
