/* An OpenSCENARIO scenario or distribution. What follows a form feed is a second file, linked.xosc,
 * which may be its catalog or the scenario that it varies. run.sh puts down junction.xodr. */
#include <string.h>

#include "api/job.h"
#include "fuzz/harness.h"

void fuzz_one(const char *bytes, size_t size, Arena *arena)
{
    const char *feed = memchr(bytes, '\f', size);
    const size_t first = feed != NULL ? (size_t)(feed - bytes) : size;
    fuzz_file("linked.xosc", feed != NULL ? feed + 1 : "", size - first - (feed != NULL));
    Error error = {0};
    Job job = {.warnings = &(Error){0}};
    Setup setup;
    if (fuzz_verdict(job_load(&job, fuzz_file("./scene.xosc", bytes, first), arena, &error) &&
                         job_prepare(&job, arena, &setup, &error),
                     &error)) {
        fuzz_round_trip(&setup, arena);
    }
}
