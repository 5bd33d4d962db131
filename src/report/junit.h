/* JUnit XML, which CI services show as test results. */
#pragma once

#include <stdio.h>

#include "studies/check/gate.h"

void junit_case(FILE *out, const GateCase *verdict);

/* `cases` is what junit_case wrote. */
bool junit_save(const char *path, const char *cases, size_t count, size_t failures, Error *error);
