#include "sweep/code_files.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "io/input.h"
#include "io/manifest.h"
#include "sim/own_parts.h"

/* Well within the keys that one JSON object may have. */
enum {
    MOST_VARIED_FILES = 100
};

typedef struct {
    char text[PATH_MAX];
} ExpandedPath;

/* With a leading ~, and each $NAME and ${NAME}, as the shell would have them. */
static ExpandedPath expanded_path(const char *word)
{
    static const char letters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_";
    ExpandedPath path = {""};
    for (const char *at = word; *at != '\0';) {
        char name[128] = "";
        if (at == word && text_starts_with(at, "~/")) {
            text_append(name, sizeof name, "HOME");
            at++;
        } else if (*at == '$') {
            at += at[1] == '{' ? 2 : 1;
            size_t length = strspn(at, letters);
            text_append(name, sizeof name, "%.*s", (int)length, at);
            at += length + (at[length] == '}');
        } else {
            text_append(path.text, sizeof path.text, "%c", *at++);
        }
        const char *value = name[0] != '\0' ? getenv(name) : NULL;
        text_append(path.text, sizeof path.text, "%s", value != NULL ? value : "");
    }
    return path;
}

/* Under the name as it was typed, which is the same on every machine. */
static bool note_file(cJSON *files, const char *name)
{
    const ExpandedPath expanded = expanded_path(name);
    const char *path = path_is_regular(name) ? name : expanded.text;
    if (!path_is_regular(path) || text_starts_with(path, "/dev/")) {
        return true;
    }
    char checksum[17];
    snprintf(checksum, sizeof checksum, "%016" PRIx64, file_checksum(path));
    return json_put(files, name, cJSON_CreateString(checksum));
}

/* Python's -m a.b runs a/b.py, or a/b/__main__.py. */
static bool note_module(cJSON *files, const char *module, Arena *arena)
{
    char *stem = arena_text(arena, module);
    if (stem == NULL) {
        return false;
    }
    for (char *dot = strchr(stem, '.'); dot != NULL; dot = strchr(dot, '.')) {
        *dot = '/';
    }
    const char *file = arena_printf(arena, "%s.py", stem);
    const char *package = arena_printf(arena, "%s/__main__.py", stem);
    return file != NULL && package != NULL && note_file(files, file) && note_file(files, package);
}

/* Copies a word of a shell command without its quotes, and returns what follows it. */
static const char *take_word(const char *text, char *word)
{
    for (char quote = '\0'; *text != '\0' && (quote != '\0' || !strchr(" \t\n;|&()<>", *text));
         text++) {
        if (quote != '\0' ? *text == quote : *text == '"' || *text == '\'') {
            quote = (char)(quote != '\0' ? '\0' : *text);
        } else {
            text += *text == '\\' && quote != '\'' && text[1] != '\0';
            *word++ = *text;
        }
    }
    *word = '\0';
    return text;
}

/* What follows a > is the planner's output, which changes as it runs. */
static bool note_command(cJSON *files, const char *command, Arena *arena)
{
    char *word = arena_text(arena, command);
    bool whole = word != NULL;
    for (bool is_output = false, is_module = false; whole && *command != '\0';) {
        const char *rest = take_word(command, word);
        if (rest == command) {
            is_output = is_output || *command == '>';
            command++;
            continue;
        }
        const char *value = strchr(word, '=');
        whole =
            is_output || (note_file(files, word) && (value == NULL || note_file(files, value + 1)));
        whole = whole && (!is_module || note_module(files, word, arena));
        is_module = strcmp(word, "-m") == 0;
        is_output = false;
        command = rest;
    }
    return whole;
}

/* A text parameter may name a file too, such as a checkpoint. */
static bool note_params(cJSON *files, const Sweep *sweep, const Stack *stack, Role role)
{
    const cJSON *part = json_member(stack->config.root, roles[role].key);
    bool whole = true;
    for (const cJSON *item = cJSON_IsObject(part) ? part->child : NULL; item != NULL;
         item = item->next) {
        whole = whole && (!cJSON_IsString(item) || note_file(files, item->valuestring));
    }
    for (size_t i = 0; i < sweep->set_count; i++) {
        const Override *set = &sweep->sets[i];
        whole = whole && (role_key(set->key, role) == NULL || note_file(files, set->value));
    }
    for (const Axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++) {
        bool may_name_files =
            role_key(axis->key, role) != NULL && !axis->sampled && axis->count <= MOST_VARIED_FILES;
        for (uint64_t i = 0; may_name_files && i < axis->count; i++) {
            whole = whole && note_file(files, axis_grid_value(axis, i, &(AxisValue){""}));
        }
    }
    return whole;
}

bool code_files(const Sweep *sweep, const Stack *stack, Arena *arena, const cJSON **found)
{
    cJSON *files = NULL;
    bool whole = true;
    for (Role role = 0; whole && role < ROLE_COUNT; role++) {
        const char *name = stack_part_name(sweep, stack, role);
        if (name == NULL || !name_refers_to_code(name)) {
            continue;
        }
        files = files != NULL ? files : json_own(cJSON_CreateObject(), arena);
        whole = files != NULL &&
                (name_command(name) != NULL ? note_command(files, name_command(name), arena)
                                            : note_file(files, name_without_label(name))) &&
                note_params(files, sweep, stack, role);
    }
    *found = files;
    return whole;
}

const char *code_files_difference(const cJSON *a, const cJSON *b)
{
    for (const cJSON *file = cJSON_IsObject(a) ? a->child : NULL; file != NULL; file = file->next) {
        const cJSON *other = cJSON_GetObjectItemCaseSensitive(b, file->string);
        if (other != NULL && !cJSON_Compare(file, other, true)) {
            return file->string;
        }
    }
    return NULL;
}
