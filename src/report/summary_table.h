/* Prints a sweep's summaries, and writes them to summary.csv. */
#pragma once

#include "report/table.h"
#include "sweep/summary.h"

/* Past this many scenarios, people are shown only the summary of all together. */
enum {
    SCENES_SHOWN = 12
};

#define REPEATS_NOTE "Identical runs count once, as where a seed or a key changes no result."
#define UNTRIGGERED_NOTE                                                                         \
    "Some successes are untriggered: a motion in the storyboard was never set off, so they may " \
    "have tested nothing."

/* For people, outcomes, the main metrics and each grid's values; for programs, summary.csv. */
typedef struct {
    TableFormat format;
    Table outcomes, metrics, levels, solutions, untriggered;
    bool has_repeats;
} SummaryView;

SummaryView summary_view(TableFormat format, Arena *arena);

/* Goes through every summary once. `view` and `file` may each be NULL. */
bool summaries_collect(const Sweep *sweep, MetricStore *store, SummaryView *view, FILE *file,
                       Error *error);

bool summary_view_print(const SummaryView *view, FILE *out, Error *error);

/* The cells on how a set of runs ended. `interval` is that of the success rate, and `comfortable`
 * is a share of the successes. */
void add_outcome_headers(Table *table);
void add_outcome_cells(Table *table, TableFormat format, const uint64_t outcomes[OUTCOME_OPEN],
                       Interval interval, double comfortable);

/* The cells on the untriggered successes among some runs, and on the rate without them. */
void add_untriggered_headers(Table *table);
void add_untriggered_cells(Table *table, const uint64_t outcomes[OUTCOME_OPEN], double untriggered);
