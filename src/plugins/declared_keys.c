#include "plugins/declared_keys.h"

#include <string.h>

#include "base/text.h"
#include "plugins/own_code.h"

void declared_keys_note(Program *program, const cJSON *names)
{
    pthread_mutex_lock(&program->lock);
    if (program->declared == NULL) {
        program->declared = cJSON_Duplicate(names, true);
    }
    pthread_mutex_unlock(&program->lock);
}

static bool is_listed(const cJSON *list, const char *name, Suggestion *suggestion)
{
    bool found = false;
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, list) {
        const char *listed = json_text(item);
        found = found || strcmp(listed, name) == 0;
        if (suggestion != NULL) {
            suggestion_offer(suggestion, listed);
        }
    }
    return found;
}

bool declared_keys_allow(Program *program, const char *name)
{
    pthread_mutex_lock(&program->lock);
    program->allowed = program->allowed != NULL ? program->allowed : cJSON_CreateArray();
    bool is_allowed = program->allowed != NULL &&
                      (is_listed(program->allowed, name, NULL) ||
                       cJSON_AddItemToArray(program->allowed, cJSON_CreateString(name)));
    pthread_mutex_unlock(&program->lock);
    return is_allowed;
}

/* One that has declared nothing so far may take any. */
static bool may_take(Program *program, const char *name)
{
    pthread_mutex_lock(&program->lock);
    bool takes = program->declared == NULL || is_listed(program->declared, name, NULL) ||
                 is_listed(program->allowed, name, NULL);
    pthread_mutex_unlock(&program->lock);
    return takes;
}

static bool any_may_take(Role role, const char *name)
{
    for (const OwnPart *part = own_parts(); part->info != NULL; part++) {
        Program *program = own_part_program(part);
        if (part->role == role && program != NULL && may_take(program, name)) {
            return true;
        }
    }
    return false;
}

bool declared_keys_check(Program *program, const OpenSettings *params, char *fault, size_t size)
{
    for (size_t i = 0; i < params->count; i++) {
        if (!any_may_take(program->role, params->names[i])) {
            /* The list is never changed once it is there. */
            Suggestion suggestion = {.typed = params->names[i]};
            is_listed(program->declared, suggestion.typed, &suggestion);
            text_append(fault, size, "%s.%s: unknown key of '%.60s'; %s", roles[program->role].key,
                        suggestion.typed, program->command,
                        program->declared->child != NULL ? suggestion_advice(&suggestion)
                                                         : "it declares none");
            return false;
        }
    }
    return true;
}
