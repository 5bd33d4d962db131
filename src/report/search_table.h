/* What falsify and tune print and save, and what limit shares of it. The sentences are made once,
 * for the terminal and for the report. Each function that adds some is false when out of memory. */
#pragma once

#include "report/table.h"
#include "studies/search/falsify.h"
#include "studies/search/tune.h"

#define FINDINGS_FILE "findings.csv"
#define TUNING_FILE "tuning.csv"
#define SETTINGS_FILE "settings.csv"

/* A row for each failure. A target without one has its closest run for each requirement. */
void findings_table(Table *table, TableFormat format, const Search *search,
                    const Findings *findings, size_t count);

/* The caveats, and last the conclusion. `lines` is a list. */
bool findings_sentences(cJSON *lines, const Search *search, const Findings *findings, size_t count);

/* The default against the best, where it was tuned and on what was held out. */
void tuning_table(Table *table, const Objective *objective, const Tuning *tuning);

/* Each key's default and best value. */
void best_values_table(Table *table, const Sweep *sweep, const Tuning *tuning);

/* Every setting that was tried. */
void settings_table(Table *table, const Sweep *sweep, const Objective *objective,
                    const Tuning *tuning);

bool tuning_sentences(cJSON *lines, const Objective *objective, const TunePlan *plan,
                      const Tuning *tuning);

/* Empty for NO_RUN. */
Cell run_cell(uint64_t run);

bool add_sentence(cJSON *lines, const char *format, ...) PRINTF_LIKE(2);
