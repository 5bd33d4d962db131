/* What limit, falsify and tune stand on: batches of chosen points, run on the sweep's engine. A
 * search that decides by its trials alone takes the same course on any number of jobs, and when it
 * is resumed. */
#pragma once

#include "studies/search/trial_log.h"

typedef struct Search {
    /* Its scenes, stacks, --set and axes count, and its first seed. A scene gets its `name` with
     * its first trial. */
    Sweep *sweep;
    const Requirement *requirements;
    size_t requirement_count;
    size_t jobs;
    bool measures_each_obstacle; /* for RunGaps.mean_clearance */
    TrialLog *log;               /* NULL without a folder; nothing is kept then */
    Arena *arena;

    /* Optional: after each trial. False stops the search, without a fault. */
    bool (*progress)(struct Search *self);

    /* Start as 0. */
    uint64_t runs, runs_read_back, untriggered_runs;
    SceneCache *caches;
} Search;

/* Runs each trial's point, and fills in the rest. Points of one scene are quickest side by side. A
 * point that cannot be set up is a trial with its reason; see trial_was_run. */
bool search_run(Search *search, Trial *trials, size_t count, Error *error);

/* Runs a point once more for its files, which go into the kept_run_path of `kept->run`. It is a run
 * like any other, with or without a folder, so that --out changes no result. */
bool search_keep(Search *search, const SearchPoint *point, Trial *kept, Error *error);
