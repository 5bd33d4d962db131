/* counterexamples/NAME.json: the run.json of each failure that falsify has kept. */
#pragma once

#include "studies/search/findings.h"

typedef struct {
    char text[64];
} FailureName;

/* As "collision-3" or "max_jerk-1". `number` counts the failures of all targets from 1. */
FailureName failure_name(const Search *search, const Failure *failure, size_t number);

/* Refuses now a folder into which they could not be written later. */
bool counterexamples_check(const char *folder, Error *error);

bool counterexamples_save(const Search *search, const Findings *findings, size_t count,
                          Error *error);
