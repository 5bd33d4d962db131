#include "sweep/result_cache.h"

#include <pthread.h>

#include "base/random.h"
#include "base/text.h"

enum {
    CACHED_RESULTS = 1024
};

typedef struct {
    uint64_t key; /* 0 if empty */
    RunResult result;
    Timing timing;
} CachedResult;

struct ResultCache {
    pthread_mutex_t lock;
    CachedResult entries[CACHED_RESULTS];
};

ResultCache *result_cache_create(Arena *arena)
{
    ResultCache *cache = ARENA_NEW(arena, ResultCache, 1);
    if (cache != NULL) {
        cache->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    }
    return cache;
}

static bool find(ResultCache *cache, uint64_t key, Timing *timing, RunResult *result)
{
    pthread_mutex_lock(&cache->lock);
    const CachedResult *entry = &cache->entries[key % CACHED_RESULTS];
    bool found = key != 0 && entry->key == key;
    if (found) {
        *result = entry->result;
        *timing = entry->timing;
    }
    pthread_mutex_unlock(&cache->lock);
    return found;
}

/* A user's code is told the seed, and what it does with it cannot be seen. */
static bool has_users_code(const Setup *setup)
{
    bool found = false;
    for (Role role = 0; role < ROLE_COUNT; role++) {
        found = found || (setup->config.parts[role].info->traits & OPEN_PARAMS) != 0;
    }
    return found;
}

bool simulate_once(ResultCache *cache, uint64_t origin, const Job *job, const Setup *setup,
                   Timing *timing, RunResult *result)
{
    uint64_t any_seed = origin;
    for (size_t i = 0; i < job->override_count; i++) {
        any_seed = hash_combine(any_seed, text_hash(job->overrides[i].key));
        any_seed = hash_combine(any_seed, text_hash(job->overrides[i].value));
    }
    uint64_t this_seed = hash_combine(any_seed, setup->seed);
    if (find(cache, any_seed, timing, result) || find(cache, this_seed, timing, result)) {
        return true;
    }
    uint64_t draws = random_draws();
    if (!simulate(setup, NULL, timing, result)) {
        return false;
    }
    uint64_t key = random_draws() == draws && !has_users_code(setup) ? any_seed : this_seed;
    pthread_mutex_lock(&cache->lock);
    cache->entries[key % CACHED_RESULTS] = (CachedResult){key, *result, *timing};
    pthread_mutex_unlock(&cache->lock);
    return true;
}
