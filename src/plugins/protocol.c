#include "plugins/protocol.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "io/json.h"
#include "plugins/fields.h"

/* Keys have only been added since, and a program may insist on the number. */
enum {
    PROTOCOL_VERSION = 1
};

static void put_number(FILE *out, double value)
{
    char digits[NUMBER_TEXT_MAX];
    size_t length = number_fixed(value, digits);
    fwrite(length > 0 ? digits : "null", 1, length > 0 ? length : strlen("null"), out);
}

/* Opens an object, and leaves it open. */
static void put_fields(FILE *out, const NumberField *fields, const void *object)
{
    for (const NumberField *field = fields; field->name != NULL; field++) {
        fprintf(out, "%c\"%s\":", field == fields ? '{' : ',', field->name);
        put_number(out, *(const double *)((const char *)object + field->offset));
    }
}

void protocol_put_mission(FILE *out, const VeerMission *mission)
{
    put_fields(out, mission_fields, mission);
    fprintf(out, ",\"version\":%d,\"seed\":%" PRIu64 ",\"params\":{", PROTOCOL_VERSION,
            mission->seed);
    for (size_t i = 0; i < mission->param_count; i++) { /* their names are letters, digits and _ */
        fprintf(out, "%s\"%s\":%s", i > 0 ? "," : "", mission->params[i].name,
                number_exact(mission->params[i].value).text);
    }
    fputs("},\"stations\":[", out);
    for (size_t i = 0; i < mission->station_count; i++) {
        put_fields(out, station_fields, &mission->stations[i]);
        fputs(i + 1 < mission->station_count ? "}," : "}", out);
    }
    fputs("]}\n", out);
}

static void put_body(FILE *out, const VeerBody *body)
{
    put_fields(out, body_fields, body);
    if (body->age > 0) {
        fprintf(out, ",\"age\":%.6f", body->age);
    }
    for (size_t i = 0; i < body->future_count; i++) {
        fputs(i > 0 ? "," : ",\"future\":[", out);
        put_fields(out, future_fields, &body->future[i]);
        fputs(i + 1 < body->future_count ? "}" : "}]", out);
    }
    fprintf(out, ",\"id\":%zu,\"polygon\":%s", body->id, body->polygon_count > 0 ? "[" : "null}");
    for (size_t i = 0; i < body->polygon_count; i++) {
        fputc('[', out);
        put_number(out, body->polygon[i].x);
        fputc(',', out);
        put_number(out, body->polygon[i].y);
        fputs(i + 1 < body->polygon_count ? "]," : "]]}", out);
    }
}

void protocol_put_observation(FILE *out, const VeerObservation *seen)
{
    fputs("{\"time\":", out);
    put_number(out, seen->time);
    fputs(",\"ego\":", out);
    put_body(out, seen->ego);
    fputs(",\"obstacles\":[", out);
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        fputs(i > 0 ? "," : "", out);
        put_body(out, seen->obstacles[i]);
    }
    fputs(seen->expected != NULL ? "],\"expected\":[" : "", out);
    for (size_t i = 0; seen->expected != NULL && i < seen->expected_count; i++) {
        fputs(i > 0 ? "," : "", out);
        put_body(out, seen->expected[i]);
    }
    fputs("]}\n", out);
}

static void copy_text(char *to, size_t size, const cJSON *node)
{
    text_append(to, size, "%s", cJSON_IsString(node) ? node->valuestring : "");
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

int protocol_read_answer(const char *line, VeerPlan *plan)
{
    Arena arena = {0};
    const cJSON *root = json_parse(line, "the answer", &arena, &(Error){0});
    int answer = VEER_ERROR;
    copy_text(plan->mode, sizeof plan->mode, json_member(root, "mode"));
    if (json_member(root, "error") != NULL) {
        copy_text(plan->reason, sizeof plan->reason, json_member(root, "error"));
    } else if (json_member(root, "no_plan") != NULL) {
        copy_text(plan->reason, sizeof plan->reason, json_member(root, "no_plan"));
        answer = VEER_NO_PLAN;
    } else if (cJSON_IsArray(json_member(root, "points"))) {
        answer = read_points(json_member(root, "points"), plan);
    } else if (cJSON_IsTrue(json_member(root, "keep"))) {
        answer = VEER_KEEP;
    } else {
        char start[40] = "";
        text_append(start, sizeof start, "%s", line);
        text_append(plan->reason, sizeof plan->reason, "the answer '%s' is %s", start,
                    root == NULL ? "not JSON; print anything else to standard error"
                                 : "none of points, keep, no_plan and error");
    }
    arena_free(&arena);
    return answer;
}
