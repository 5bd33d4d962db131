#include "plugins/answer.h"

#include <math.h>
#include <string.h>

#include "base/scalar.h"
#include "base/text.h"

static void copy_text(char *to, size_t size, const cJSON *node)
{
    text_append(to, size, "%s", json_text(node));
}

static int read_points(const cJSON *list, VeerPlan *plan)
{
    bool along_road =
        json_member(list->child, "s") != NULL && json_member(list->child, "x") == NULL;
    const char *const keys[] = {"t", along_road ? "s" : "x", along_road ? "d" : "y"};
    for (const cJSON *item = list->child; item != NULL; item = item->next, plan->count++) {
        double values[3];
        for (size_t i = 0; i < 3; i++) {
            values[i] = cJSON_GetNumberValue(json_member(item, keys[i]));
            if (isnan(values[i])) {
                text_append(
                    plan->reason, sizeof plan->reason,
                    "point %zu of the plan has no number \"%s\"; give t, x and y, or t, s and d",
                    plan->count, keys[i]);
                return VEER_ERROR;
            }
        }
        if (plan->count < plan->capacity) {
            plan->points[plan->count] = (VeerPoint){values[0], values[1], values[2]};
        }
    }
    return along_road ? VEER_ALONG_ROAD : VEER_IN_WORLD;
}

/* What a key lacks is NAN, since only the vehicle decides which keys are needed. */
static VeerCommand read_command(const cJSON *object)
{
    return (VeerCommand){cJSON_GetNumberValue(json_member(object, "accel")),
                         cJSON_GetNumberValue(json_member(object, "steer")),
                         cJSON_GetNumberValue(json_member(object, "yaw_rate"))};
}

/* The words that Python and printf have for numbers that JSON lacks. NULL for anything else. */
static const char *non_finite_at(const char *text)
{
    static const char *const words[] = {"NaN", "nan", "Infinity", "inf"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (text_starts_with(text, words[i]) && strchr(",}] ", text[strlen(words[i])]) != NULL) {
            return i < 2 ? "NaN" : "infinite";
        }
    }
    return NULL;
}

/* Names the first such word in an object, and its key. False if there is none. */
static bool name_non_finite(const char *line, char *reason, size_t size)
{
    const char *key = "";
    size_t objects = 0; /* opened since "points" */
    bool in_points = false;
    bool is_object = line[strspn(line, " \t")] == '{';
    for (const char *at = line; is_object && *at != '\0'; at++) {
        const char *word = non_finite_at(at);
        if (*at == '"') {
            key = ++at;
            in_points = in_points || text_starts_with(key, "points\"");
            while (*at != '"' && *at != '\0') {
                at += 1 + (at[0] == '\\' && at[1] != '\0');
            }
            at -= *at == '\0';
        } else if (word != NULL) {
            text_append(reason, size, "the answer's \"%.*s\" is %s", (int)strcspn(key, "\""), key,
                        word);
            if (objects > 0) {
                text_append(reason, size, ", in point %zu of the plan", objects - 1);
            }
            return true;
        } else {
            objects += in_points && *at == '{';
        }
    }
    return false;
}

static void explain(const char *line, const cJSON *root, const char *expected, char *reason,
                    size_t size)
{
    if (root == NULL && name_non_finite(line, reason, size)) {
        return;
    }
    char start[40] = "";
    text_append(start, sizeof start, "%s", line);
    text_append(reason, size, "the answer '%s' is %s", start,
                root == NULL ? "not JSON; print anything else to standard error" : expected);
}

int answer_read_plan(const char *line, const cJSON *root, VeerPlan *plan)
{
    copy_text(plan->mode, sizeof plan->mode, json_member(root, "mode"));
    if (json_member(root, "error") != NULL) {
        copy_text(plan->reason, sizeof plan->reason, json_member(root, "error"));
        return VEER_ERROR;
    }
    if (json_member(root, "no_plan") != NULL) {
        copy_text(plan->reason, sizeof plan->reason, json_member(root, "no_plan"));
        return VEER_NO_PLAN;
    }
    if (cJSON_IsArray(json_member(root, "points"))) {
        return read_points(json_member(root, "points"), plan);
    }
    if (cJSON_IsTrue(json_member(root, "keep"))) {
        return VEER_KEEP;
    }
    if (cJSON_IsObject(json_member(root, "command"))) {
        plan->command = read_command(json_member(root, "command"));
        return VEER_COMMAND;
    }
    explain(line, root, "none of points, command, keep, no_plan and error", plan->reason,
            sizeof plan->reason);
    return VEER_ERROR;
}

bool answer_read_command(const char *line, const cJSON *root, VeerCommand *command, char *reason,
                         size_t size)
{
    if (json_member(root, "error") != NULL) {
        copy_text(reason, size, json_member(root, "error"));
        return false;
    }
    if (!cJSON_IsObject(root)) {
        explain(line, root, "no object with accel and steer, or accel and yaw_rate", reason, size);
        return false;
    }
    *command = read_command(root);
    return true;
}
