#include "support/drive.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "api/job.h"
#include "formats/config_json.h"
#include "formats/override.h"
#include "support/check.h"

enum {
    MAX_MOMENTS = 40000
};

static Snapshot moments[MAX_MOMENTS];
static size_t moment_count;

static bool parse_inline(const char *json, Document *document, Arena *arena, Error *error)
{
    char *copy = arena_text(arena, json);
    for (char *quote = strchr(copy, '\''); quote != NULL; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    *document = (Document){"test.json", "test", .root = json_parse(copy, "test.json", arena, error),
                           .text = copy};
    return document->root != NULL;
}

static bool load_config(const char *config, Document *document, Arena *arena, Error *error)
{
    if (config[0] != '{') {
        return config_load(config, arena, document, error);
    }
    return parse_inline(config, document, arena, error) && config_resolve(document, arena, error);
}

bool prepare(const char *scenario, const char *config, const char *sets, Arena *arena, Setup *setup,
             Error *error)
{
    sets = sets != NULL ? sets : "";
    /* Every word but the last takes at least a letter and a space. */
    Override *overrides = ARENA_NEW(arena, Override, strlen(sets) / 2 + 1);
    Job job = {.overrides = overrides};
    char *rest = NULL;
    for (char *word = strtok_r(arena_text(arena, sets), " ", &rest); word != NULL;
         word = strtok_r(NULL, " ", &rest)) {
        if (text_starts_with(word, "seed=")) {
            job.seed = strtoull(word + strlen("seed="), NULL, 10);
        } else if (!override_parse(word, "--set", arena, &overrides[job.override_count++], error)) {
            return false;
        }
    }
    return (scenario[0] == '{' ? parse_inline(scenario, &job.scenario, arena, error)
                               : job_load(&job, scenario, arena, error)) &&
           (config == NULL || load_config(config, &job.config, arena, error)) &&
           job_prepare(&job, arena, setup, error);
}

static void keep_moment(Watcher *watcher, const Snapshot *now)
{
    (void)watcher;
    assert_that(moment_count < MAX_MOMENTS, "the run is too long to keep");
    moments[moment_count] = *now;
    moments[moment_count++].traffic = NULL;
}

Drive drive(const char *scenario, const char *config, const char *sets)
{
    Arena arena = {0};
    Error error = {0};
    Setup setup;
    Drive run = {.moments = moments};
    moment_count = 0;
    assert_that(prepare(scenario, config, sets, &arena, &setup, &error), "%s", error.message);
    assert_that(simulate(&setup, &(Watcher){.moment = keep_moment}, NULL, &run.result),
                "no memory");
    arena_free(&arena);
    run.count = moment_count;
    return run;
}

const char *faults_of(const char *scenario, const char *config, const char *sets)
{
    static Error error;
    Arena arena = {0};
    Setup setup;
    error = (Error){0};
    bool ready = prepare(scenario, config, sets, &arena, &setup, &error);
    arena_free(&arena);
    assert_that(ready == (error.count == 0), "the result and the faults disagree");
    return error.message;
}

const char *text(const char *format, ...)
{
    static char buffers[16][16384];
    static size_t next;
    char *buffer = buffers[next++ % COUNT_OF(buffers)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(buffer, sizeof buffers[0], format, arguments);
    va_end(arguments);
    return buffer;
}
