#define _GNU_SOURCE /* sched_getaffinity, which respects a cluster's or a container's share */
#include "sweep/pool.h"

#include <pthread.h>
#include <sched.h>
#include <string.h>

#include "base/arena.h"
#include "base/scalar.h"

/* How far each worker may run ahead of a slow item. */
enum {
    SLOTS_PER_JOB = 128
};

typedef struct {
    const Pool *pool;
    size_t window;
    char *slots;
    bool *ready;

    pthread_mutex_t lock; /* over `ready` and all that follows */
    pthread_cond_t room;
    uint64_t claimed, delivered;
    bool delivering, stopped;
} PoolState;

typedef struct {
    PoolState *shared;
    size_t index;
    pthread_t thread;
} PoolWorker;

size_t available_cores(void)
{
    cpu_set_t cores;
    int count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
    return (size_t)clamp(count, 1, MAX_JOBS);
}

static void *slot_of(const PoolState *shared, uint64_t item)
{
    return shared->slots + (item % shared->window) * shared->pool->slot_size;
}

/* Whichever worker completes the oldest item delivers, so no thread only waits. Holds the lock. */
static void deliver_ready(PoolState *shared)
{
    const Pool *pool = shared->pool;
    shared->delivering = true;
    while (shared->delivered < shared->claimed &&
           shared->ready[shared->delivered % shared->window]) {
        uint64_t item = shared->delivered;
        bool going = !shared->stopped;
        pthread_mutex_unlock(&shared->lock);
        going = going && pool->deliver(pool->context, item, slot_of(shared, item));
        if (pool->release != NULL) {
            pool->release(slot_of(shared, item));
        }
        pthread_mutex_lock(&shared->lock);
        shared->stopped = !going;
        shared->ready[item % shared->window] = false;
        shared->delivered++;
        pthread_cond_broadcast(&shared->room);
    }
    shared->delivering = false;
}

static void *work_on(void *argument)
{
    const PoolWorker *worker = argument;
    PoolState *shared = worker->shared;
    const Pool *pool = shared->pool;
    pthread_mutex_lock(&shared->lock);
    while (!shared->stopped && shared->claimed < pool->end) {
        if (shared->claimed - shared->delivered == shared->window) {
            pthread_cond_wait(&shared->room, &shared->lock);
            continue;
        }
        uint64_t item = shared->claimed++;
        pthread_mutex_unlock(&shared->lock);
        pool->work(pool->context, worker->index, item,
                   memset(slot_of(shared, item), 0, pool->slot_size));
        pthread_mutex_lock(&shared->lock);
        shared->ready[item % shared->window] = true;
        if (!shared->delivering) {
            deliver_ready(shared);
        }
    }
    pthread_mutex_unlock(&shared->lock);
    return NULL;
}

bool pool_run(const Pool *pool, Error *error)
{
    size_t jobs = (size_t)clamp((double)(pool->end - pool->first), 1, (double)pool->jobs);
    Arena arena = {0};
    PoolState shared = {
        .pool = pool,
        .window = SLOTS_PER_JOB * jobs,
        .slots = arena_alloc(&arena, SLOTS_PER_JOB * jobs, pool->slot_size),
        .ready = ARENA_NEW(&arena, bool, SLOTS_PER_JOB *jobs),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .room = PTHREAD_COND_INITIALIZER,
        .claimed = pool->first,
        .delivered = pool->first,
    };
    PoolWorker *workers = ARENA_NEW(&arena, PoolWorker, jobs);
    if (shared.slots == NULL || shared.ready == NULL || workers == NULL) {
        arena_free(&arena);
        return fail_memory(error);
    }
    /* If the system grants fewer threads, those do all the work. */
    size_t started = 1;
    for (; started < jobs; started++) {
        workers[started] = (PoolWorker){.shared = &shared, .index = started};
        if (pthread_create(&workers[started].thread, NULL, work_on, &workers[started]) != 0) {
            break;
        }
    }
    work_on(&(PoolWorker){.shared = &shared});
    for (size_t i = 1; i < started; i++) {
        pthread_join(workers[i].thread, NULL);
    }
    arena_free(&arena);
    return !shared.stopped;
}
