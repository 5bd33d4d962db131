#include "plugins/protocol.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "plugins/answer.h"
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

static void put_key(FILE *out, char before, const char *key)
{
    fputc(before, out);
    fputc('"', out);
    fputs(key, out);
    fputs("\":", out);
}

/* `before` is '{' to open an object, or ',' to go on in one. It is left open. */
static void put_fields(FILE *out, char before, const NumberField *fields, const void *object)
{
    for (const NumberField *field = fields; field->name != NULL; field++, before = ',') {
        put_key(out, before, field->name);
        put_number(out, *(const double *)((const char *)object + field->offset));
    }
}

/* A list of structs that hold only numbers. */
static void put_list(FILE *out, const NumberField *fields, const void *items, size_t count,
                     size_t size)
{
    fputc('[', out);
    for (size_t i = 0; i < count; i++) {
        put_fields(out, '{', fields, (const char *)items + i * size);
        fputs(i + 1 < count ? "}," : "}", out);
    }
    fputc(']', out);
}

static void put_text(FILE *out, const char *text)
{
    if (text == NULL) {
        fputs("null", out);
        return;
    }
    fputc('"', out);
    for (const char *at = text; *at != '\0'; at++) {
        if (*at == '"' || *at == '\\' || (unsigned char)*at < ' ') {
            fprintf(out, "\\u%04x", (unsigned)*at);
        } else {
            fputc(*at, out);
        }
    }
    fputc('"', out);
}

static void put_flag(FILE *out, const char *key, int flag)
{
    put_key(out, ',', key);
    fputs(flag ? "true" : "false", out);
}

static void put_points(FILE *out, const char *key, const VeerXY *points, size_t count)
{
    put_key(out, ',', key);
    fputs(count > 0 ? "[" : "null", out);
    for (size_t i = 0; i < count; i++) {
        fputc('[', out);
        put_number(out, points[i].x);
        fputc(',', out);
        put_number(out, points[i].y);
        fputs(i + 1 < count ? "]," : "]]", out);
    }
}

static void put_params(FILE *out, const VeerMission *mission)
{
    char before = '{';
    for (size_t i = 0; i < mission->param_count; i++, before = ',') {
        put_key(out, before, mission->params[i].name); /* letters, digits and _ */
        fputs(number_exact(mission->params[i].value).text, out);
    }
    for (size_t i = 0; i < mission->text_param_count; i++, before = ',') {
        put_key(out, before, mission->text_params[i].name);
        const char *text = mission->text_params[i].text;
        if (strcmp(text, "true") == 0 || strcmp(text, "false") == 0) {
            fputs(text, out); /* in quotes, Python would take either for true */
        } else {
            put_text(out, text);
        }
    }
    fputs(before == '{' ? "{}" : "}", out);
}

static void put_goal_state(FILE *out, const VeerGoalState *state)
{
    put_fields(out, '{', goal_state_fields, state);
    fputs(",\"areas\":[", out);
    for (size_t i = 0; i < state->area_count; i++) {
        const VeerGoalArea *area = &state->areas[i];
        put_fields(out, '{', disc_fields, area);
        put_points(out, "polygon", area->polygon, area->polygon_count);
        put_key(out, ',', "lanelet");
        put_text(out, area->lanelet);
        fputs(i + 1 < state->area_count ? "}," : "}", out);
    }
    fputs("]}", out);
}

static void put_lanelet(FILE *out, const VeerLanelet *lanelet)
{
    put_key(out, '{', "id");
    put_text(out, lanelet->id);
    put_points(out, "left", lanelet->left, lanelet->point_count);
    put_points(out, "right", lanelet->right, lanelet->point_count);
    fputs(",\"successors\":[", out);
    for (size_t i = 0; i < lanelet->successor_count; i++) {
        fputs(i > 0 ? "," : "", out);
        put_text(out, lanelet->successors[i]->id);
    }
    fputs("],\"left_neighbor\":", out);
    put_text(out, lanelet->left_neighbor != NULL ? lanelet->left_neighbor->id : NULL);
    put_key(out, ',', "right_neighbor");
    put_text(out, lanelet->right_neighbor != NULL ? lanelet->right_neighbor->id : NULL);
    put_flag(out, "left_oncoming", lanelet->left_oncoming);
    put_flag(out, "right_oncoming", lanelet->right_oncoming);
    put_flag(out, "closed", lanelet->closed);
    put_key(out, ',', "speed_limit");
    put_number(out, lanelet->speed_limit);
    fputc('}', out);
}

void protocol_put_mission(FILE *out, const VeerMission *mission)
{
    put_fields(out, '{', mission_fields, mission);
    put_flag(out, "on_tracks", mission->on_tracks);
    fprintf(out, ",\"version\":%d,\"seed\":%" PRIu64 ",\"params\":", PROTOCOL_VERSION,
            mission->seed);
    put_params(out, mission);
    put_key(out, ',', "stations");
    put_list(out, station_fields, mission->stations, mission->station_count, sizeof(VeerStation));
    fputs(",\"goal_states\":[", out);
    for (size_t i = 0; i < mission->goal_state_count; i++) {
        fputs(i > 0 ? "," : "", out);
        put_goal_state(out, mission->goal_states[i]);
    }
    fputs(mission->lanelets != NULL ? "],\"lanelets\":[" : "", out);
    for (size_t i = 0; mission->lanelets != NULL && i < mission->lanelet_count; i++) {
        fputs(i > 0 ? "," : "", out);
        put_lanelet(out, mission->lanelets[i]);
    }
    fputs("]}\n", out);
}

/* It is left open. */
static void put_body(FILE *out, const VeerBody *body)
{
    put_fields(out, '{', body_fields, body);
    if (body->age > 0) {
        fprintf(out, ",\"age\":%.6f", body->age);
    }
    if (body->future_count > 0) {
        put_key(out, ',', "future");
        put_list(out, future_fields, body->future, body->future_count, sizeof(VeerFutureState));
    }
    for (size_t i = 0; i < body->forecast_count; i++) {
        const VeerForecast *forecast = &body->forecasts[i];
        fputs(i > 0 ? "," : ",\"forecasts\":[", out);
        put_list(out, future_fields, forecast->states, forecast->count, sizeof(VeerFutureState));
        fputs(i + 1 < body->forecast_count ? "" : "]", out);
    }
    fprintf(out, ",\"id\":%zu", body->id);
    put_points(out, "polygon", body->polygon, body->polygon_count);
}

static void put_bodies(FILE *out, const char *key, const VeerBody *const *bodies, size_t count)
{
    put_key(out, ',', key);
    fputc('[', out);
    for (size_t i = 0; i < count; i++) {
        put_body(out, bodies[i]);
        fputs(i + 1 < count ? "}," : "}", out);
    }
    fputc(']', out);
}

static void open_message(FILE *out, double time, const VeerBody *ego)
{
    put_key(out, '{', "time");
    put_number(out, time);
    put_key(out, ',', "ego");
    put_body(out, ego);
    put_fields(out, ',', ego_fields, ego);
    fputc('}', out);
}

void protocol_put_observation(FILE *out, const VeerObservation *seen)
{
    open_message(out, seen->time, seen->ego);
    put_bodies(out, "obstacles", seen->obstacles, seen->obstacle_count);
    if (seen->expected != NULL) {
        put_bodies(out, "expected", seen->expected, seen->expected_count);
    }
    fputs("}\n", out);
}

void protocol_put_tracking(FILE *out, const VeerTracking *now)
{
    open_message(out, now->time, now->ego);
    if (now->plan_is_new) {
        put_key(out, ',', "plan");
        put_list(out, plan_point_fields, now->plan, now->plan_count, sizeof(VeerPlanPoint));
    }
    fputs("}\n", out);
}

int protocol_read_answer(const char *line, VeerPlan *plan)
{
    Arena arena = {0};
    int answer = answer_read_plan(line, json_parse(line, "the answer", &arena, &(Error){0}), plan);
    arena_free(&arena);
    return answer;
}
