/* What the library has been asked to run: scenes, a configuration, settings and a seed. It becomes
 * a Setup as a row of a sweep does. Start one as {0}; it copies all text. */
#pragma once

#include "library/sources.h"

/* The scene that was read last, which spares a repeated run the parsing. */
typedef struct {
    Arena arena;
    bool is_loaded;
    size_t index;
    Job job;
    unsigned ignored; /* see commonroad_ignored */
} LoadedScene;

typedef struct {
    SceneSource source;
    LoadedScene loaded;
    Arena config_arena;
    Document config;
    Override *sets; /* from malloc, as is each key, which its value follows */
    size_t set_count;
    bool has_seed;
    uint64_t seed;
} LibraryRequest;

/* As the functions of <veer/veer.h>. */
bool request_load(LibraryRequest *request, const char *source, Error *error);
bool request_load_family(LibraryRequest *request, const char *family, uint64_t seed, Error *error);
bool request_configure(LibraryRequest *request, const char *config, Error *error);
bool request_set(LibraryRequest *request, const char *key, const char *value, Error *error);
bool request_seed(LibraryRequest *request, uint64_t seed, Error *error);

/* `planner` is as --planner, or NULL. The setup borrows from the request until that changes or is
 * prepared again. NULL on a fault. */
const Setup *request_prepare(LibraryRequest *request, size_t scene, const char *planner,
                             Arena *arena, Error *warnings, Error *error);

void request_free(LibraryRequest *request);
