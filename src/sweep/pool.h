/* Works through numbered items on several threads and hands the results over in order, holding only
 * a fixed window of them. */
#pragma once

#include <stdint.h>

#include "base/error.h"

enum {
    MAX_JOBS = 1024
};

typedef struct {
    uint64_t first, end;
    size_t jobs;
    size_t slot_size;
    void *context;

    /* On any thread, `worker` being below `jobs`. `slot` starts zeroed. */
    void (*work)(void *context, size_t worker, uint64_t item, void *slot);

    /* In order of item, one call at a time. Returning false stops the pool. */
    bool (*deliver)(void *context, uint64_t item, void *slot);

    /* Optional: for every slot that was worked on, after `deliver` or instead of it. */
    void (*release)(void *slot);
} Pool;

/* The cores that this process may use. */
size_t available_cores(void);

/* Whether every item was delivered. Only running out of memory adds a fault. */
bool pool_run(const Pool *pool, Error *error);
