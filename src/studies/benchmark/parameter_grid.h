/* The points of a test: every combination of its parameters' listed values, the last fastest, and
 * at each of them the samples of its ranges. */
#pragma once

#include "numeric/sobol.h"
#include "studies/benchmark/suite.h"
#include "studies/benchmark/template.h"
#include "sweep/axis.h"

typedef struct {
    const char *name;
    const cJSON *list; /* NULL for a range */
    Axis range;
} TestParameter;

typedef struct {
    TestParameter parameters[MAX_TEST_PARAMETERS];
    size_t count;
    uint64_t samples, points;
    Sobol sobol;
} ParameterGrid;

/* `object` may be NULL, for one point. `samples` is 0 unless the test states it. */
bool parameter_grid_read(const Reader *reader, const cJSON *object, const KeyPath *path,
                         uint64_t samples, ParameterGrid *grid);

/* Adds a point's parameters to `values`, and gives each as text in the reader's arena. */
bool parameter_grid_point(const Reader *reader, const KeyPath *path, const ParameterGrid *grid,
                          uint64_t point, TemplateValues *values, const char **texts);
