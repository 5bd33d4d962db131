#include "plugins/external.h"

#include <dlfcn.h>
#include <string.h>

#include "base/text.h"
#include "base/utf8.h"
#include "io/input.h"
#include "plugins/declared_keys.h"
#include "plugins/own_code.h"
#include "sim/own_parts.h"

/* What a library defines for a role. */
static const struct {
    const char *part, *params, *function;
    int newest; /* version of its header */
} symbols[] = {
    [ROLE_PLANNER] = {"veer_planner", "veer_planner_params", "plan", VEER_PLANNER_VERSION},
    [ROLE_TRACKER] = {"veer_tracker", "veer_tracker_params", "track", VEER_TRACKER_VERSION},
};

static bool check_declared(const OwnPart *part, Error *error)
{
    const char *key = roles[part->role].key;
    for (size_t i = 0; part->declared != NULL && part->declared[i].name != NULL; i++) {
        const VeerParamSpec *spec = &part->declared[i];
        if (i == MAX_OPEN_PARAMS) {
            return fail(error, "--%s %s: declares more than %d parameters; end the list with {0}",
                        key, part->info->name, MAX_OPEN_PARAMS);
        }
        bool is_bounded = spec->min != 0 || spec->max != 0;
        bool is_sound = spec->text != NULL ||
                        (isfinite(spec->value) &&
                         (!is_bounded || (spec->value >= spec->min && spec->value <= spec->max)));
        if (!text_is_identifier(spec->name) || text_same(spec->name, "name") || !is_sound) {
            return fail(error, "--%s %s: its parameter '%.60s' needs %s", key, part->info->name,
                        spec->name,
                        is_sound ? "a name of letters, digits and _, other than 'name'"
                                 : "a finite default within its range");
        }
    }
    return true;
}

/* The library stays loaded to the end of the process. */
static bool load_library(OwnPart *part, OwnCode *code, Arena *arena, Error *error)
{
    const char *name = part->info->name;
    const Role role = part->role;
    const char *key = roles[role].key;
    const char *path = strchr(name, '/') != NULL ? name : arena_printf(arena, "./%s", name);
    void *handle = path != NULL ? dlopen(path, RTLD_NOW | RTLD_LOCAL) : NULL;
    if (handle == NULL) {
        const char *cause = dlerror();
        return fail(
            error,
            "--%s %s: cannot load it as a shared library (%s); a program is run as 'exec:COMMAND'",
            key, name, cause != NULL ? cause : "out of memory");
    }
    const void *found = dlsym(handle, symbols[role].part);
    const int *version = found; /* the first member of either struct */
    if (version != NULL && (*version < 1 || *version > symbols[role].newest)) {
        return fail(
            error,
            "--%s %s: is for version %d of <veer/%s.h>, and this veer has version %d; rebuild it",
            key, name, *version, key, symbols[role].newest);
    }
    code->planner = role == ROLE_PLANNER ? found : NULL;
    code->tracker = role == ROLE_TRACKER ? found : NULL;
    if (!(code->planner != NULL && code->planner->plan != NULL) &&
        !(code->tracker != NULL && code->tracker->track != NULL)) {
        return fail(error, "--%s %s: defines no %s with a %s function; see <veer/%s.h>", key, name,
                    symbols[role].part, symbols[role].function, key);
    }
    part->declared = dlsym(handle, symbols[role].params);
    return check_declared(part, error);
}

static bool take_command(OwnPart *part, OwnCode *code, Arena *arena, Error *error)
{
    const char *name = part->info->name;
    const char *command = name_command(name);
    if (command[0] == '\0') {
        return fail(error, "--%s %s: the command is missing, as in '%spython3 mine.py'",
                    roles[part->role].key, name, name);
    }
    code->program =
        program_create(command, part->role, text_starts_with(name, SERVE_PREFIX), arena);
    return code->program != NULL || fail_memory(error);
}

bool external_register(Role role, const char *name, Arena *arena, Error *error)
{
    /* A path may hold an equals sign, and then has no label. */
    bool is_path =
        (strchr(name, '/') != NULL || text_ends_with(name, ".so")) && path_is_regular(name);
    const char *unlabelled = is_path ? name : name_without_label(name);
    if (!is_utf8(name, (size_t)(unlabelled - name))) {
        return fail(error, "--%s: the label of %s is not UTF-8; convert it", roles[role].key,
                    unlabelled);
    }
    name = unlabelled;
    if (role == ROLE_MODEL || !name_refers_to_code(name) || own_part_find(role, name) != NULL) {
        return true;
    }
    OwnCode *code = ARENA_NEW(arena, OwnCode, 1);
    name = arena_text(arena, name);
    if (code == NULL || name == NULL) {
        return fail_memory(error);
    }
    code->type.info = (PartInfo){.name = name,
                                 .summary = "the user's own",
                                 .traits = FITS_CAR | FITS_TRACKED | OPEN_PARAMS,
                                 .settings_size = sizeof(OwnSettings)};
    OwnPart part = {.role = role, .info = &code->type.info};
    if (!(name_command(name) != NULL ? take_command : load_library)(&part, code, arena, error)) {
        return false;
    }
    (role == ROLE_PLANNER ? own_planner_define : own_tracker_define)(code);
    return own_part_add(part) ||
           fail(error, "past the limit of %d planners and trackers of your own at once",
                MAX_OWN_PARTS);
}

bool external_allow_key(Role role, const char *name)
{
    bool whole = true;
    for (const OwnPart *part = own_parts(); whole && part->info != NULL; part++) {
        Program *program = part->role == role ? own_part_program(part) : NULL;
        whole = program == NULL || declared_keys_allow(program, name);
    }
    return whole;
}

bool external_check(Error *error)
{
    bool accepted = true;
    for (const OwnPart *part = own_parts(); part->info != NULL; part++) {
        Program *program = own_part_program(part);
        accepted = (program == NULL || program_check(program, error)) && accepted;
    }
    return accepted;
}
