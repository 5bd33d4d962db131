#include "sim/own_parts.h"

#include <string.h>

#include "base/text.h"

static OwnPart admitted[MAX_OWN_PARTS + 1];
static size_t admitted_count;

/* What follows such a start is never a label, whatever equals signs it has. */
static bool starts_as_code(const char *text)
{
    static const char *const starts[] = {EXEC_PREFIX, SERVE_PREFIX, "/", "./", "../"};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        found = found || text_starts_with(text, starts[i]);
    }
    for (size_t i = 0; i < admitted_count; i++) {
        found = found || strcmp(admitted[i].info->name, text) == 0;
    }
    return found;
}

const char *without_text_prefix(const char *text)
{
    return text_starts_with(text, TEXT_PREFIX) ? text + strlen(TEXT_PREFIX) : text;
}

/* A label may hold equals signs too, as in "k=3=frenet". */
const char *name_without_label(const char *name)
{
    const char *part = name;
    while (!starts_as_code(part) && part[0] != '\0' && strchr(part + 1, '=') != NULL) {
        part = strchr(part + 1, '=') + 1;
    }
    return part;
}

const char *name_shown(const char *name, Arena *arena)
{
    const char *part = name_without_label(name);
    if (part == name) {
        return name;
    }
    const int length = (int)(part - name - 1);
    const bool is_quoted = name[0] == '"' && strchr(name + 1, '"') == name + length - 1;
    return arena_printf(arena, "%.*s", length - 2 * is_quoted, name + is_quoted);
}

const char *name_command(const char *name)
{
    const char *part = name_without_label(name);
    bool has_command = text_starts_with(part, EXEC_PREFIX) || text_starts_with(part, SERVE_PREFIX);
    return has_command ? strchr(part, ':') + 1 : NULL;
}

bool name_refers_to_code(const char *name)
{
    const char *part = name_without_label(name);
    return name_command(part) != NULL || strchr(part, '/') != NULL || text_ends_with(part, ".so");
}

bool own_part_add(OwnPart part)
{
    if (admitted_count == MAX_OWN_PARTS) {
        return false;
    }
    admitted[admitted_count++] = part;
    return true;
}

const OwnPart *own_parts(void)
{
    return admitted;
}

const OwnPart *own_part_find(Role role, const char *name)
{
    for (const OwnPart *part = admitted; part->info != NULL; part++) {
        if (part->role == role && strcmp(part->info->name, name) == 0) {
            return part;
        }
    }
    return NULL;
}

const VeerParamSpec *own_part_declared(const PartInfo *info)
{
    const OwnPart *part = admitted;
    while (part->info != NULL && part->info != info) {
        part++;
    }
    return part->declared;
}

const VeerParamSpec *declared_find(const VeerParamSpec *declared, const char *name)
{
    for (; declared != NULL && declared->name != NULL; declared++) {
        if (text_same(declared->name, name)) {
            return declared;
        }
    }
    return NULL;
}
