#include "library/sources.h"

#include <string.h>

#include "base/utf8.h"
#include "formats/config_json.h"
#include "io/input.h"
#include "studies/benchmark/suite.h"
#include "studies/generate/generate.h"

static bool is_document_text(const char *given)
{
    char first = given[strspn(given, " \t\r\n")];
    return (first == '{' || first == '<') && !path_is_file(given);
}

/* Text is held to the limits of a file. */
static bool check_text(const char *text, const char *kind, Error *error)
{
    size_t length = strlen(text);
    if (length > INPUT_MAX_BYTES) {
        return fail(error, "%s: the text is past the limit of %d MB", kind, INPUT_MAX_BYTES >> 20);
    }
    return is_utf8(text, length) || fail(error, "%s: the text is not UTF-8; convert it", kind);
}

static Document text_document(const char *kind, const char *text)
{
    return (Document){.source = kind, .stem = kind, .text = text};
}

/* A pipe can be read only once, so it is taken for a scenario. */
static bool find_suite(const char *given, Arena *arena, Document *document)
{
    Error ignored = {0};
    if (is_document_text(given)) {
        *document = text_document("suite", given);
    } else if (path_is_folder(given) || (path_is_file(given) && !path_is_regular(given)) ||
               strcmp(given, "-") == 0 ||
               !document_find(given, BUILTIN_SUITES, "suite", arena, document, &ignored)) {
        return false;
    }
    document->root = json_parse_past_duplicates(document->text, given, arena, &ignored);
    return is_suite(document->root);
}

static bool load_suite(Document *document, SceneSource *source, Error *error)
{
    Suite suite;
    document->root = json_parse(document->text, document->source, &source->arena, error);
    if (document->root == NULL || !suite_read(document, false, &source->arena, &suite, error)) {
        return false;
    }
    source->scenes = suite.scenes;
    return true;
}

/* Whether it can only be meant as a built-in, and is none. */
static bool is_unknown_name(const char *given)
{
    return strpbrk(given, "/.") == NULL && strcmp(given, "-") != 0 && !path_is_file(given) &&
           !path_is_folder(given) && !builtin_find(BUILTIN_SCENARIOS, given, &(Builtin){0});
}

bool source_is_family(const char *given)
{
    return text_index(scene_set_names, given) >= 0 && is_unknown_name(given);
}

static bool refuse_name(const char *given, Arena *arena, Error *error)
{
    Suggestion suggestion = {.typed = given};
    for (const char *const *family = scene_set_names; *family != NULL; family++) {
        suggestion_offer(&suggestion, *family);
    }
    builtin_suggest(BUILTIN_SUITES, &suggestion, arena);
    builtin_suggest(BUILTIN_SCENARIOS, &suggestion, arena);
    return fail(error, "%.200s: no such file, scenario, suite or family; %s", given,
                suggestion_advice(&suggestion));
}

bool source_find(const char *typed, SceneSource *source, Error *error)
{
    Arena *arena = &source->arena;
    Document suite;
    const char *given = arena_text(arena, typed);
    if (given == NULL) {
        return fail_memory(error);
    }
    if (is_document_text(given) && !check_text(given, "scenario", error)) {
        return false;
    }
    bool is_found = true;
    if (find_suite(given, arena, &suite)) {
        is_found = load_suite(&suite, source, error);
    } else if (is_document_text(given)) {
        source->text = given;
    } else if (is_unknown_name(given)) {
        is_found = refuse_name(given, arena, error);
    } else {
        is_found = scenes_gather(&given, 1, arena, &source->scenes, error);
    }
    source->count = source->text != NULL ? 1 : source->scenes.count;
    return is_found;
}

bool source_read_scene(const SceneSource *source, size_t index, Arena *arena, Job *job,
                       Error *error)
{
    if (source->scenes.count > 0) {
        return scene_load(&source->scenes.items[index], arena, job, error) == SCENE_LOADED;
    }
    const Document document =
        source->family == NULL
            ? text_document("scenario", source->text)
            : text_document(source->family, generate_scene(source->family, source->family_seed,
                                                           index, arena, NULL, error));
    return document.text != NULL && job_take(job, &document, arena, error);
}

bool source_read_config(const char *typed, Arena *arena, Document *config, Error *error)
{
    const char *given = arena_text(arena, typed);
    if (given == NULL) {
        return fail_memory(error);
    }
    if (!is_document_text(given)) {
        return config_load(given, arena, config, error);
    }
    *config = text_document("configuration", given);
    return check_text(given, config->source, error) &&
           (config->root = json_parse(given, config->source, arena, error)) != NULL &&
           config_resolve(config, arena, error);
}
