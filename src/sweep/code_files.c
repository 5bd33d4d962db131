#include "sweep/code_files.h"

#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "io/input.h"
#include "io/ledger.h"
#include "sim/config.h"

static bool note_file(cJSON *files, const char *path)
{
    if (!path_is_regular(path) || text_starts_with(path, "/dev/")) {
        return true;
    }
    char checksum[17];
    snprintf(checksum, sizeof checksum, "%016" PRIx64, file_checksum(path));
    return json_put(files, path, cJSON_CreateString(checksum));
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
    for (bool is_output = false; whole && *command != '\0';) {
        const char *rest = take_word(command, word);
        if (rest == command) {
            is_output = is_output || *command == '>';
            command++;
            continue;
        }
        const char *value = strchr(word, '=');
        whole =
            is_output || (note_file(files, word) && (value == NULL || note_file(files, value + 1)));
        is_output = false;
        command = rest;
    }
    return whole;
}

cJSON *code_files(const char *planner, Arena *arena)
{
    cJSON *files = json_own(cJSON_CreateObject(), arena);
    bool whole = files != NULL && (text_starts_with(planner, EXEC_PREFIX)
                                       ? note_command(files, planner + strlen(EXEC_PREFIX), arena)
                                       : note_file(files, planner));
    return whole ? files : NULL;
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
