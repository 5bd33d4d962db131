/* Puts the shards of a sweep back together. */
#pragma once

#include "sweep/engine.h"

typedef struct {
    Sweep whole; /* as if it had never been split */
    uint64_t shards;
    const char **folders; /* by shard */
} Merge;

/* Names every shard that is missing, repeated, unfinished, or of another sweep. */
bool merge_plan(const char *const *folders, size_t count, const char *out, Arena *arena,
                Merge *merge, Error *error);

/* Hands over the rows in the whole sweep's order, and copies the kept runs into `folder`. */
bool merge_rows(const Merge *merge, const char *folder, RowConsumer *consumer, Error *error);
