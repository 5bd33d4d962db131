#include "formats/scenario_source.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/random.h"
#include "formats/commonroad/commonroad.h"
#include "formats/opendrive/opendrive.h"
#include "formats/openscenario/scenario_file.h"
#include "io/input.h"

/* Looks past the declaration and comments, without parsing what may be a large file. */
static bool root_is(const char *text, const char *name)
{
    const char *tag = is_xml(text) ? strchr(text, '<') : NULL;
    while (tag != NULL && (tag[1] == '?' || tag[1] == '!')) {
        tag = strstr(tag, text_starts_with(tag, "<!--") ? "-->" : ">");
        tag = tag != NULL ? strchr(tag, '<') : NULL;
    }
    if (tag == NULL) {
        return false;
    }
    const size_t prefix = strcspn(++tag, ": \t\r\n/>");
    tag += tag[prefix] == ':' ? prefix + 1 : 0;
    return strcspn(tag, " \t\r\n/>") == strlen(name) && text_starts_with(tag, name);
}

bool is_openscenario(const char *text)
{
    return root_is(text, "OpenSCENARIO");
}

bool is_opendrive(const char *text)
{
    return root_is(text, "OpenDRIVE");
}

bool is_catalog(const char *text)
{
    Arena arena = {0};
    const bool found = is_openscenario(text) &&
                       xml_child(xml_parse(text, "", &arena, &(Error){0}), "Catalog") != NULL;
    arena_free(&arena);
    return found;
}

/* A link to a scenario stands for the file where it really is, beside its roads and catalogs. */
static const char *origin_of(const char *path, Arena *arena)
{
    struct stat status;
    if (path == NULL || !path_is_regular(path) || text_starts_with(path, "/dev/")) {
        return "";
    }
    const char *real = lstat(path, &status) == 0 && S_ISLNK(status.st_mode)
                           ? arena_adopt(arena, realpath(path, NULL), free)
                           : NULL;
    return real != NULL ? real : path;
}

bool scenario_source_link(Document *document, Arena *arena, Error *error)
{
    document->origin = origin_of(document->path, arena);
    document->files = linked_files_new(arena);
    return document->files != NULL || fail_memory(error);
}

bool scenario_source_parse(Document *document, Arena *arena, Error *error)
{
    if (!scenario_source_link(document, arena, error)) {
        return false;
    }
    if (is_opendrive(document->text)) {
        return fail(error,
                    "%s: is a road, and no scenario; name it in one, as \"road\": {\"" OPENDRIVE_KEY
                    "\": \"%s\"}",
                    document->source, path_name(document->source));
    }
    if (!is_openscenario(document->text)) {
        document->root = scenario_parse(document->text, document->source, arena, error);
        return document->root != NULL;
    }
    document->openscenario = osc_scenario_load(document, arena, error);
    if (document->openscenario == NULL) {
        return false;
    }
    document->origin = document->openscenario->file.path;
    document->root = json_own(cJSON_CreateObject(), arena);
    return document->root != NULL || fail_memory(error);
}

bool scenario_may_name_files(const char *text)
{
    const char *quote = is_xml(text) ? NULL : strchr(text, '"');
    while (quote != NULL && strncasecmp(quote + 1, OPENDRIVE_KEY, strlen(OPENDRIVE_KEY)) != 0) {
        quote = strchr(quote + 1, '"');
    }
    return quote != NULL || is_openscenario(text);
}

uint64_t scenario_source_checksum(const Document *document)
{
    uint64_t hash = text_hash(document->text);
    Arena arena = {0};
    Document parsed = *document;
    if (scenario_may_name_files(parsed.text) &&
        scenario_source_parse(&parsed, &arena, &(Error){0})) {
        const char *road =
            cJSON_GetStringValue(json_member(json_member(parsed.root, "road"), OPENDRIVE_KEY));
        if (parsed.openscenario != NULL) {
            hash = hash_combine(hash, osc_scenario_checksum(parsed.openscenario));
        } else if (road != NULL && text_ends_with(road, ".xodr")) {
            hash = hash_combine(hash, linked_checksum(parsed.origin, road));
        }
    }
    arena_free(&arena);
    return hash;
}
