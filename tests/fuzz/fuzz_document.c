/* JSON, as a scenario or run.json, a configuration, claims, sweep.json and a planner's answer. */
#include <string.h>

#include "formats/config_json.h"
#include "fuzz/harness.h"
#include "plugins/protocol.h"
#include "studies/claims/paper.h"
#include "sweep/sweep_json.h"

static void read_scenario(const Document *document, Arena *arena)
{
    Error error = {0};
    Job job = {.warnings = &(Error){0}};
    Setup setup;
    if (fuzz_verdict(job_take(&job, document, arena, &error) &&
                         job_prepare(&job, arena, &setup, &error),
                     &error)) {
        fuzz_round_trip(&setup, arena);
    }
}

static void read_config(const Document *document, Arena *arena)
{
    Error error = {0};
    Job job = {.config = *document};
    Setup setup;
    job.config.root = json_own(cJSON_Duplicate(document->root, true), arena);
    if (fuzz_verdict(config_resolve(&job.config, arena, &error) &&
                         job_load(&job, "parked-cars", arena, &error) &&
                         job_prepare(&job, arena, &setup, &error),
                     &error)) {
        fuzz_round_trip(&setup, arena);
    }
}

static void read_claims(const Document *document, Arena *arena)
{
    Error error = {0};
    Paper paper;
    fuzz_verdict(paper_read(document, arena, &paper, &error), &error);
}

static void read_sweep(const char *text, Arena *arena)
{
    Error error = {0};
    Sweep sweep;
    Setup setup;
    fuzz_file("./" SWEEP_FILE, text, strlen(text));
    fuzz_verdict(sweep_load(".", arena, &sweep, &error) && sweep_resolve(&sweep, &error) &&
                     sweep_prepare(&sweep, sweep_runs(&sweep) - 1, arena, &setup, &error),
                 &error);
}

static void read_answer(const char *text)
{
    VeerPoint points[4];
    VeerPlan plan = {.points = points, .capacity = COUNT_OF(points)};
    protocol_read_answer(text, &plan);
}

void fuzz_one(const char *bytes, size_t size, Arena *arena)
{
    Error error = {0};
    Document document = {"./input.json", "input", .text = fuzz_text(bytes, size, arena)};
    if (document.text == NULL) {
        return;
    }
    document.root = json_parse(document.text, document.source, arena, &error);
    if (!fuzz_verdict(document.root != NULL, &error)) {
        return;
    }
    read_scenario(&document, arena);
    read_config(&document, arena);
    read_claims(&document, arena);
    read_answer(document.text);
    if (json_member(document.root, "stacks") != NULL) {
        read_sweep(document.text, arena);
    }
}
