#include "sweep/metric_store.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/requirement.h"
#include "base/number.h"
#include "base/random.h"
#include "io/output.h"

typedef double Column[METRIC_STORE_BLOCK];

struct MetricStore {
    uint64_t rows;
    Column block[METRIC_STORE_HASH + 1];
    FILE *spill;

    Column cached;
    uint64_t cached_at; /* which column of the file that is, from 1 */
    int read_fault;
};

static void close_spill(void *store)
{
    if (((MetricStore *)store)->spill != NULL) {
        fclose(((MetricStore *)store)->spill);
    }
}

MetricStore *metric_store_create(Arena *arena)
{
    return arena_adopt(arena, ARENA_NEW(arena, MetricStore, 1), close_spill);
}

static bool spill_block(MetricStore *store, Error *error)
{
    const char *folder = getenv("TMPDIR");
    folder = folder != NULL && folder[0] != '\0' ? folder : "/tmp";
    char path[PATH_MAX];
    if (store->spill == NULL && path_join(path, folder, "veer-XXXXXX", error)) {
        int descriptor = mkstemp(path);
        if (descriptor >= 0) {
            unlink(path);
            store->spill = fdopen(descriptor, "w+b");
        }
    }
    if (store->spill == NULL || fwrite(store->block, sizeof store->block, 1, store->spill) != 1 ||
        fflush(store->spill) != 0) {
        fail_errno(error, folder, "write a temporary file (TMPDIR names the folder)");
        error->status = STATUS_SYSTEM;
        return false;
    }
    return true;
}

/* Of 53 bits, which a double holds exactly. */
static double result_hash(const RunResult *result)
{
    uint64_t hash = result->outcome;
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        double value = number_as_written(result->metrics[metric]);
        uint64_t bits = isfinite(value) ? 0U : 1U;
        if (isfinite(value) && value != 0) {
            memcpy(&bits, &value, sizeof bits);
        }
        hash = hash_combine(hash, bits);
    }
    return (double)(hash >> 11);
}

bool metric_store_add(MetricStore *store, const RunResult *result, Error *error)
{
    size_t place = store->rows++ % METRIC_STORE_BLOCK;
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        store->block[metric][place] = result != NULL ? result_summary_value(result, metric) : NAN;
    }
    store->block[METRIC_STORE_OUTCOME][place] = result != NULL ? (double)result->outcome : NAN;
    store->block[METRIC_STORE_HASH][place] = result != NULL ? result_hash(result) : 0;
    return place + 1 < METRIC_STORE_BLOCK || spill_block(store, error);
}

double metric_store_at(MetricStore *store, size_t column, uint64_t row)
{
    if (row / METRIC_STORE_BLOCK == store->rows / METRIC_STORE_BLOCK) {
        return store->block[column][row % METRIC_STORE_BLOCK];
    }
    uint64_t at = row / METRIC_STORE_BLOCK * COUNT_OF(store->block) + column;
    if (store->cached_at != at + 1) {
        store->cached_at = at + 1;
        if (pread(fileno(store->spill), store->cached, sizeof(Column),
                  (off_t)(at * sizeof(Column))) != (ssize_t)sizeof(Column)) {
            store->read_fault = errno != 0 ? errno : EIO;
        }
    }
    return store->cached[row % METRIC_STORE_BLOCK];
}

bool metric_store_check(const MetricStore *store, Error *error)
{
    errno = store->read_fault;
    return store->read_fault == 0 || fail_errno(error, "a temporary file", "read");
}
