/* An OpenDRIVE file: its positions, and a scenario that has it for its road. */
#include "api/job.h"
#include "formats/opendrive/opendrive.h"
#include "fuzz/harness.h"

void fuzz_one(const char *bytes, size_t size, Arena *arena)
{
    Error error = {0};
    Job job = {.warnings = &(Error){0}};
    const Document scene = {
        "scene.json", "scene",
        .text = "{\"road\": {\"opendrive\": \"road.xodr\"}, \"duration\": 5,"
                " \"ego\": {\"x\": -20, \"y\": -2, \"heading\": 0, \"speed\": 10}}"};
    fuzz_file("road.xodr", bytes, size);
    fuzz_require(job_take(&job, &scene, arena, &error), "the scenario is read", &error);
    const OdrNetwork *network = opendrive_load(job.scenario.files, "road.xodr", &error);
    if (!fuzz_verdict(network != NULL, &error)) {
        return;
    }
    const OdrPlace place = odr_locate(network, (Vec2){10, -3}, 0);
    fuzz_require(place.s >= 0 && place.s <= place.road->length && isfinite(place.t),
                 "a point has a place", &error);
    Setup setup;
    if (fuzz_verdict(job_prepare(&job, arena, &setup, &error), &error)) {
        fuzz_round_trip(&setup, arena);
    }
}
