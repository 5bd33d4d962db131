/* One figure from 0 to 100 for a run; docs/metrics.md has the formula. Its constants are no
 * parameters, so that no configuration can raise its own score. */
#pragma once

#include "sim/judge.h"

/* What the score needs of a run's steps. */
typedef struct {
    Snapshot last;
    double least_ttc; /* s, while the ego moves, to what is not behind it; at most the bound */
    double speeding;  /* the integral over time of the share by which the limit is exceeded */
} ScoreSums;

ScoreSums run_score_start(const Mission *mission);

/* Takes account of all but `least_ttc`, which is found with the metric min_ttc. */
void run_score_add(ScoreSums *sums, const Mission *mission, const Snapshot *now);

typedef struct {
    Outcome outcome;
    bool at_fault, comfortable;
    double progress; /* by free_progress.h, for a run that goes by a storyboard; else NAN */
} ScoredFacts;

double run_score(const ScoreSums *sums, const Mission *mission, ScoredFacts facts);
