#include "sweep/tally.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/number.h"
#include "io/output.h"

typedef double Column[TALLY_BLOCK];

struct Tally {
    uint64_t rows;
    Column block[METRIC_COUNT + 1];
    FILE *spill;

    Column cached;
    uint64_t cached_at; /* which column of the file that is, from 1 */
    int read_fault;
};

static void close_spill(void *tally)
{
    if (((Tally *)tally)->spill != NULL) {
        fclose(((Tally *)tally)->spill);
    }
}

Tally *tally_create(Arena *arena)
{
    return arena_adopt(arena, ARENA_NEW(arena, Tally, 1), close_spill);
}

static bool spill_block(Tally *tally, Error *error)
{
    const char *folder = getenv("TMPDIR");
    folder = folder != NULL && folder[0] != '\0' ? folder : "/tmp";
    char path[PATH_MAX];
    if (tally->spill == NULL && path_join(path, folder, "veer-XXXXXX", error)) {
        int descriptor = mkstemp(path);
        if (descriptor >= 0) {
            unlink(path);
            tally->spill = fdopen(descriptor, "w+b");
        }
    }
    if (tally->spill == NULL || fwrite(tally->block, sizeof tally->block, 1, tally->spill) != 1 ||
        fflush(tally->spill) != 0) {
        fail_errno(error, folder, "write a temporary file (TMPDIR names the folder)");
        error->status = STATUS_SYSTEM;
        return false;
    }
    return true;
}

bool tally_add(Tally *tally, const RunResult *result, Error *error)
{
    size_t place = tally->rows++ % TALLY_BLOCK;
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        bool counts = result->outcome == OUTCOME_SUCCESS || !metric_info[metric].needs_success;
        tally->block[metric][place] = counts ? number_as_written(result->metrics[metric]) : NAN;
    }
    tally->block[TALLY_OUTCOME][place] = result->outcome;
    return place + 1 < TALLY_BLOCK || spill_block(tally, error);
}

double tally_at(Tally *tally, size_t column, uint64_t row)
{
    if (row / TALLY_BLOCK == tally->rows / TALLY_BLOCK) {
        return tally->block[column][row % TALLY_BLOCK];
    }
    uint64_t at = row / TALLY_BLOCK * COUNT_OF(tally->block) + column;
    if (tally->cached_at != at + 1) {
        tally->cached_at = at + 1;
        if (pread(fileno(tally->spill), tally->cached, sizeof(Column),
                  (off_t)(at * sizeof(Column))) != (ssize_t)sizeof(Column)) {
            tally->read_fault = errno != 0 ? errno : EIO;
        }
    }
    return tally->cached[row % TALLY_BLOCK];
}

bool tally_check(const Tally *tally, Error *error)
{
    errno = tally->read_fault;
    return tally->read_fault == 0 || fail_errno(error, "a temporary file", "read");
}
