/* A CSV file, as results and as a trajectory. */
#include "formats/results_reader.h"
#include "formats/trace_reader.h"
#include "fuzz/harness.h"

static void read_results(const char *path, Arena *arena)
{
    Error error = {0};
    ResultsFile file;
    RunLabels labels;
    RunResult result;
    if (!fuzz_verdict(results_open(&file, path, arena, &error), &error)) {
        return;
    }
    while (results_next(&file, &labels, &result, &error)) {
        for (size_t key = 0; key < file.varied_count; key++) {
            fuzz_require(!isinf(results_varied_number(&file, key)), "numbers are finite", &error);
        }
    }
    fuzz_verdict(error.count == 0, &error);
}

static void read_trajectory(const char *path, Arena *arena)
{
    Error error = {0};
    const Scenario scenario = {.duration = 60, .vehicle.length = 4.5};
    Trace trace;
    TraceRepairs repairs;
    if (!fuzz_verdict(trace_read(path, scenario.duration, arena, &trace, &repairs, &error),
                      &error) ||
        !trace_complete(&trace, &scenario, &(size_t){0})) {
        return;
    }
    for (const TraceRow *row = trace.rows; row < trace.rows + trace.count; row++) {
        fuzz_require(isfinite(row->x + row->y + row->heading + row->speed),
                     "a completed trajectory is finite", &error);
    }
}

void fuzz_one(const char *bytes, size_t size, Arena *arena)
{
    const char *path = fuzz_file("./table.csv", bytes, size);
    read_results(path, arena);
    read_trajectory(path, arena);
}
