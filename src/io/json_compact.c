#include "io/json_compact.h"

#include <stdio.h>
#include <stdlib.h>

static bool put_scalar(FILE *out, const cJSON *value)
{
    char *text = cJSON_PrintUnformatted(value);
    bool printed = text != NULL && fputs(text, out) != EOF;
    cJSON_free(text);
    return printed;
}

static bool put_key(FILE *out, const cJSON *member)
{
    return put_scalar(out, &(cJSON){.type = cJSON_String, .valuestring = member->string}) &&
           fputs(": ", out) != EOF;
}

static bool put_value(FILE *out, const cJSON *value, int depth)
{
    bool is_object = cJSON_IsObject(value);
    if (!is_object && !cJSON_IsArray(value)) {
        return put_scalar(out, value);
    }
    bool line_each = depth == 0 || (depth == 1 && !is_object);
    bool whole = true;
    fputc(is_object ? '{' : '[', out);
    for (const cJSON *child = value->child; whole && child != NULL; child = child->next) {
        if (child != value->child) {
            fputs(line_each ? "," : ", ", out);
        }
        if (line_each) {
            fprintf(out, "\n%*s", 2 * (depth + 1), "");
        }
        whole = (!is_object || put_key(out, child)) && put_value(out, child, depth + 1);
    }
    if (line_each) {
        fprintf(out, "\n%*s", 2 * depth, "");
    }
    fputc(is_object ? '}' : ']', out);
    return whole;
}

static const char *print_from(const cJSON *value, int depth, const char *end, Arena *arena)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (out == NULL) {
        return NULL;
    }
    bool whole = put_value(out, value, depth) && !ferror(out);
    whole = fclose(out) == 0 && whole;
    const char *copy = whole ? arena_printf(arena, "%s%s", text, end) : NULL;
    free(text);
    return copy;
}

const char *json_print_compact(const cJSON *document, Arena *arena)
{
    return print_from(document, 0, "\n", arena);
}

const char *json_print_line(const cJSON *value, Arena *arena)
{
    return print_from(value, 2, "", arena);
}
