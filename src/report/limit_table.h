/* What limit prints and saves. */
#pragma once

#include "report/table.h"
#include "studies/search/limit.h"

#define LIMITS_FILE "limits.csv"

/* For people, values are in the units that were typed; otherwise in SI. */
void limit_table(Table *table, TableFormat format, const Sweep *sweep, const LimitList *limits);

/* The caveats, and last the conclusion. `lines` is a list. False when out of memory. */
bool limit_sentences(cJSON *lines, const Search *search, size_t scan, const LimitList *limits);
