#include "formats/commonroad/twins.h"

#include <stdlib.h>

/* What a converter's rounding can explain. Anything further off is a real collision. */
static const double same_place = 0.1;    /* m */
static const double same_heading = 0.05; /* rad */
static const double same_speed = 0.5;    /* m/s */

static double value_of(const cJSON *object, const char *key)
{
    return cJSON_GetNumberValue(json_member(object, key));
}

ProblemStarts problem_starts(Import *import, cJSON *problems)
{
    size_t room = (size_t)cJSON_GetArraySize(problems);
    ProblemStarts starts = {import_alloc(import, room, sizeof *starts.items), 0};
    for (cJSON *item = room > 0 && starts.items != NULL ? problems->child : NULL; item != NULL;
         item = item->next) {
        const cJSON *ego = json_member(item, "ego");
        starts.items[starts.count++] =
            (ProblemStart){item,
                           {value_of(item, "first_step"), value_of(ego, "x"), value_of(ego, "y"),
                            value_of(ego, "heading"), value_of(ego, "speed")}};
    }
    return starts;
}

static int by_step(const void *one, const void *other)
{
    const Waypoint *a = one;
    const Waypoint *b = other;
    return (a->t > b->t) - (a->t < b->t);
}

/* A state may leave out its speed. */
static bool is_same_state(const Waypoint *state, const Waypoint *start)
{
    return hypot(state->x - start->x, state->y - start->y) <= same_place &&
           fabs(wrap_angle(state->heading - start->heading)) <= same_heading &&
           !(fabs(state->speed - start->speed) > same_speed);
}

void twins_find(Import *import, ProblemStarts starts, const Waypoint *states, size_t count,
                const cJSON *first)
{
    for (const ProblemStart *at = starts.items; at < starts.items + starts.count; at++) {
        const Waypoint *state = bsearch(&at->start, states, count, sizeof *states, by_step);
        if (state == NULL || !is_same_state(state, &at->start) ||
            json_member(at->problem, TWIN_KEY) != NULL) {
            continue;
        }
        /* They are next to each other in the list, so the first and their number tell them. */
        size_t parts = 0;
        for (const cJSON *part = first; part != NULL; part = part->next) {
            parts++;
        }
        import_put_text(import, at->problem, TWIN_KEY,
                        cJSON_GetStringValue(json_member(first, "id")));
        import_put_number(import, at->problem, "twin_parts", (double)parts);
    }
}

bool twins_leave_out(cJSON *document, cJSON *header, const cJSON *problem)
{
    cJSON *obstacles = json_member(document, "obstacles");
    const cJSON *id = json_member(problem, TWIN_KEY);
    cJSON *part = id != NULL && cJSON_IsArray(obstacles) ? obstacles->child : NULL;
    while (part != NULL && !cJSON_Compare(json_member(part, "id"), id, true)) {
        part = part->next;
    }
    if (part == NULL) {
        return true;
    }
    cJSON *left_out = cJSON_CreateArray();
    if (!json_put(header, LEFT_OUT_KEY, left_out)) {
        return false;
    }
    const double parts = value_of(problem, "twin_parts");
    for (size_t i = 0; part != NULL && (double)i < parts; i++) {
        cJSON *next = part->next;
        cJSON_AddItemToArray(left_out, cJSON_DetachItemViaPointer(obstacles, part));
        part = next;
    }
    return json_put(header, TWIN_KEY, cJSON_Duplicate(id, true)) &&
           json_put(header, "starts_in_contact", cJSON_CreateTrue());
}

bool twins_put_back(cJSON *document, cJSON *header)
{
    cJSON *left_out = json_member(header, LEFT_OUT_KEY);
    bool whole = true;
    while (whole && cJSON_IsArray(left_out) && left_out->child != NULL) {
        whole =
            json_push(json_member(document, "obstacles"), cJSON_DetachItemFromArray(left_out, 0));
    }
    cJSON_DeleteItemFromObject(header, LEFT_OUT_KEY);
    cJSON_DeleteItemFromObject(header, TWIN_KEY);
    cJSON_DeleteItemFromObject(header, "starts_in_contact");
    return whole;
}
