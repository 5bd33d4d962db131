/* A CommonRoad file, from its declared encoding to the route through its map. */
#include "api/job.h"
#include "fuzz/harness.h"

void fuzz_one(const char *bytes, size_t size, Arena *arena)
{
    Error error = {0};
    Job job = {.warnings = &(Error){0}};
    Setup setup;
    if (fuzz_verdict(job_load(&job, fuzz_file("./scene.xml", bytes, size), arena, &error) &&
                         job_prepare(&job, arena, &setup, &error),
                     &error)) {
        fuzz_round_trip(&setup, arena);
    }
}
