#include "fuzz/harness.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/job.h"
#include "formats/config_json.h"
#include "formats/scenario_json.h"
#include "io/encoding.h"

/* The linker's --wrap sends other modules' calls of input_read to the second of these. */
char *real_read(const char *path, Arena *arena, Error *error) __asm__("__real_input_read");
char *fenced_read(const char *path, Arena *arena, Error *error) __asm__("__wrap_input_read");
int test_input(const uint8_t *data, size_t size) __asm__("LLVMFuzzerTestOneInput");

char *fenced_read(const char *path, Arena *arena, Error *error)
{
    if (path[0] != '/' && strcmp(path, "-") != 0 && strstr(path, "..") == NULL) {
        return real_read(path, arena, error);
    }
    fail(error, "%s: no such file", path);
    return NULL;
}

int test_input(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    gsl_set_error_handler_off();
    fuzz_one((const char *)data, size, &arena);
    arena_free(&arena);
    return 0;
}

const char *fuzz_file(const char *name, const char *bytes, size_t size)
{
    remove(name); /* some file systems flush a file that is overwritten */
    FILE *file = fopen(name, "wb");
    fuzz_require(file != NULL && fwrite(bytes, 1, size, file) == size && fclose(file) == 0,
                 "the present folder takes a file", &(Error){0});
    return name;
}

char *fuzz_text(const char *bytes, size_t size, Arena *arena)
{
    return text_decode(memcpy(arena_alloc(arena, size + 1, 1), bytes, size), size, arena);
}

void fuzz_require(bool holds, const char *claim, const Error *error)
{
    if (!holds) {
        fprintf(stderr, "does not hold: %s\n%s\n", claim, error->message);
        abort();
    }
}

bool fuzz_verdict(bool read, const Error *error)
{
    fuzz_require(read ? error->count == 0 : error->status == STATUS_BAD_INPUT,
                 read ? "what is read has no faults" : "what is refused is called bad input",
                 error);
    return read;
}

void fuzz_round_trip(const Setup *setup, Arena *arena)
{
    Error error = {0};
    const char *scenario = json_print(json_own(scenario_write(&setup->scenario), arena), arena);
    const char *config = json_print(json_own(config_write(&setup->config), arena), arena);
    const Job job = {
        .scenario = {"written", "written", .root = json_parse(scenario, "written", arena, &error)},
        .config = {"written", "written", .root = json_parse(config, "written", arena, &error)},
    };
    Setup again;
    fuzz_require(error.count == 0 && job_prepare(&job, arena, &again, &error),
                 "what is written is read", &error);
    const char *rewritten = json_print(json_own(scenario_write(&again.scenario), arena), arena);
    fuzz_require(strcmp(rewritten, scenario) == 0, "and is then written the same", &error);
}
