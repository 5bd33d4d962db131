#include "formats/document.h"

#include <stdio.h>
#include <string.h>

#include "io/embedded.h"
#include "io/input.h"

bool builtin_at(const char *folder, size_t index, Builtin *builtin)
{
    for (const EmbeddedFile *file = embedded_files; file->path != NULL; file++) {
        if (!text_starts_with(file->path, folder)) {
            continue;
        }
        const char *name = file->path + strlen(folder);
        if (strchr(name, '/') == NULL && index-- == 0) {
            int length = (int)(strlen(name) - strlen(".json"));
            snprintf(builtin->name, sizeof builtin->name, "%.*s", length, name);
            builtin->text = file->text;
            return true;
        }
    }
    return false;
}

bool builtin_find(const char *folder, const char *name, Builtin *builtin)
{
    for (size_t i = 0; builtin_at(folder, i, builtin); i++) {
        if (text_same(builtin->name, name)) {
            return true;
        }
    }
    return false;
}

void builtin_suggest(const char *folder, Suggestion *suggestion, Arena *arena)
{
    Builtin builtin;
    for (size_t i = 0; builtin_at(folder, i, &builtin); i++) {
        const char *name = arena_text(arena, builtin.name);
        if (name != NULL) {
            suggestion_offer(suggestion, name);
        }
    }
}

bool document_find(const char *name, const char *folder, const char *kind, Arena *arena,
                   Document *document, Error *error)
{
    *document = (Document){.source = name, .stem = path_stem(name, arena)};
    if (document->stem == NULL) {
        return fail_memory(error);
    }
    Builtin builtin;
    if (!path_is_file(name) && builtin_find(folder, name, &builtin)) {
        document->text = builtin.text;
    } else if (path_is_file(name) || path_is_folder(name) || strpbrk(name, "/.") != NULL ||
               strcmp(name, "-") == 0) {
        document->path = name;
        document->text = input_read(name, arena, error);
    } else {
        Suggestion suggestion = {.typed = name};
        builtin_suggest(folder, &suggestion, arena);
        return fail(error, "%s: no such file or built-in %s; %s", name, kind,
                    suggestion_advice(&suggestion));
    }
    return document->text != NULL;
}

bool document_load(const char *name, const char *folder, const char *kind, Arena *arena,
                   Document *document, Error *error)
{
    if (document_find(name, folder, kind, arena, document, error)) {
        document->root = json_parse(document->text, name, arena, error);
    }
    return document->root != NULL;
}
