/* Finds the JSON that a name on the command line stands for: a file, or a built-in. */
#pragma once

#include "base/text.h"
#include "io/json.h"

/* The folders of built-in files. */
#define BUILTIN_SCENARIOS "scenarios/"
#define BUILTIN_CONFIGS "configs/"
#define BUILTIN_VEHICLES "configs/vehicles/"
#define BUILTIN_SUITES "configs/suites/"
#define BUILTIN_CLAIMS "configs/claims/"
#define BUILTIN_CLAIM_SCENES "configs/claims/scenes/"

typedef struct {
    const char *source; /* as the user named it */
    const char *stem;   /* its name, should it state none */
    const char *path;   /* NULL for a built-in */
    cJSON *root;
    const char *text;

    /* Of a scenario; see formats/scenario_source.h. */
    const char *origin; /* the files that it names are counted from this one */
    struct LinkedFiles *files;
    const struct OscScenario *openscenario; /* NULL for any other format */
} Document;

typedef struct {
    char name[64];
    const char *text;
} Builtin;

/* The built-ins of a folder in order of name, for index 0, 1, ...; false past the last. */
bool builtin_at(const char *folder, size_t index, Builtin *builtin);
bool builtin_find(const char *folder, const char *name, Builtin *builtin);

/* Offers every name in a folder of built-ins. */
void builtin_suggest(const char *folder, Suggestion *suggestion, Arena *arena);

/* A file of that name wins over a built-in. `kind` is the word for it in messages. */
bool document_find(const char *name, const char *folder, const char *kind, Arena *arena,
                   Document *document, Error *error);

/* document_find, and then its text is parsed. */
bool document_load(const char *name, const char *folder, const char *kind, Arena *arena,
                   Document *document, Error *error);
