/* A suite: tests, each of which makes scenes from a scenario and a grid of parameters, under
 * conditions that are the same for every stack. Its scenes are a sweep's, so any study can run
 * them. Everything lives in the arena that it was read into. */
#pragma once

#include "sweep/scenes.h"

enum {
    MAX_SUITE_SCENES = 100000,
    MAX_SUITE_TESTS = 1000,
    MAX_TEST_PARAMETERS = 16,
};

typedef struct {
    size_t number;       /* in its test, from 0, with or without `quick` */
    const char **values; /* of the test's parameters, as text */
    bool is_scored;      /* false if the suite lists it as unsolved */
    bool has_witness;
} SuiteScene;

typedef struct {
    const char *name, *description;
    const char **parameters; /* the first two are the main ones */
    size_t parameter_count;
    SuiteScene *scenes;
    size_t scene_count;
} SuiteTest;

typedef struct {
    char text[1000];
} SceneValuesText;

/* As "speed=30km/h; gap=5". */
SceneValuesText scene_values_text(const SuiteTest *test, const SuiteScene *scene);

typedef struct {
    int version;
    int quick;
} SuiteSettings;

extern const Param suite_params[];

typedef struct {
    const char *name, *description;
    SuiteSettings settings;
    const char *conditions; /* its `sim` and `model`, in words */
    const cJSON *reference; /* the configuration of its reference driver, or NULL */
    SuiteTest *tests;
    size_t test_count;
    SweepScenes scenes; /* those of each test in turn */
} Suite;

bool is_suite(const cJSON *root);

/* With `quick`, only an even share of each test's scenes is made. */
bool suite_read(const Document *document, bool quick, Arena *arena, Suite *suite, Error *error);

/* A file or a built-in. */
bool suite_load(const char *name, bool quick, Arena *arena, Suite *suite, Error *error);

/* Of all that decides a score on it: the scenes, their conditions, and which of them count. */
uint64_t suite_checksum(const Suite *suite);
