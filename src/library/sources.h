/* What a caller's text stands for: the name of a built-in, a path, or the text of a file. */
#pragma once

#include "library/cases.h"

typedef struct {
    Arena arena;
    size_t count;
    SweepScenes scenes; /* none for a family or a text */
    const char *text;   /* of a scenario that is in no file */
    const char *family;
    uint64_t family_seed;
    const DistributionCases *cases; /* if the only file is a distribution */
} SceneSource;

/* Whether it names a family of `veer generate`, and no file or built-in scenario. */
bool source_is_family(const char *given);

/* For anything but a family. Start `source` as {0}; its arena is the caller's to free, also after a
 * failure. */
bool source_find(const char *typed, SceneSource *source, Error *error);

bool source_read_scene(const SceneSource *source, size_t index, Arena *arena, Job *job,
                       Error *error);

bool source_read_config(const char *typed, Arena *arena, Document *config, Error *error);
