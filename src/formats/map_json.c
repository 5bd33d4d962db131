#include "formats/map_json.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "formats/obstacle_json.h"

typedef struct {
    double left_x, left_y, right_x, right_y;
} BoundPair;

static const Param pair_params[] = {
    PARAM_REAL(BoundPair, left_x, UNIT_M, NAN, -1e7, 1e7, CHOSEN, ""),
    PARAM_REAL(BoundPair, left_y, UNIT_M, NAN, -1e7, 1e7, CHOSEN, ""),
    PARAM_REAL(BoundPair, right_x, UNIT_M, NAN, -1e7, 1e7, CHOSEN, ""),
    PARAM_REAL(BoundPair, right_y, UNIT_M, NAN, -1e7, 1e7, CHOSEN, ""),
    PARAM_END,
};

typedef struct {
    double speed_limit;
    bool closed, left_oncoming, right_oncoming;
} LaneletAttributes;

static const Param attribute_params[] = {
    PARAM_REAL(LaneletAttributes, speed_limit, UNIT_MPS, NAN, 0, 150, CHOSEN, ""),
    PARAM_BOOL(LaneletAttributes, closed, false, CHOSEN, ""),
    PARAM_BOOL(LaneletAttributes, left_oncoming, false, CHOSEN, ""),
    PARAM_BOOL(LaneletAttributes, right_oncoming, false, CHOSEN, ""),
    PARAM_END,
};

static const char *const side_keys[] = {[LANELET_LEFT] = "left", [LANELET_RIGHT] = "right"};

/* The lanelet that a text or a number names; NULL for NULL. */
static Lanelet *lanelet_named(const Reader *reader, const cJSON *name, const KeyPath *path,
                              const LaneletMap *map)
{
    if (name == NULL) {
        return NULL;
    }
    const NumberText digits = number_exact(cJSON_IsNumber(name) ? name->valuedouble : 0);
    const char *id = cJSON_IsString(name)   ? name->valuestring
                     : cJSON_IsNumber(name) ? digits.text
                                            : "";
    Lanelet *found = lanelet_map_named(map, id);
    if (found == NULL) {
        read_fault(reader, path, "no lanelet has the id '%.60s'", id);
    }
    return found;
}

static void read_lanelet(const Reader *reader, const cJSON *object, const KeyPath *path,
                         Lanelet *lanelet)
{
    static const char *const others[] = {"id", "bounds", "successors", "left", "right", NULL};
    LaneletAttributes attributes;
    read_params(reader, object, path, attribute_params, &attributes, others);
    const KeyPath *here = AT_KEY(path, "bounds");
    const cJSON *list = json_member(object, "bounds");
    size_t count = read_list(reader, list, here, MAX_BOUND_POINTS);
    Vec2 *points = reader_alloc(reader, 2 * count, sizeof *points);
    const char *id = read_text(reader, object, path, "id", NULL);
    if (count < 2 || id == NULL) {
        read_fault(reader, path,
                   "needs an id, and two or more bounds as [left x, left y, right x, right y]");
    }
    if (count < 2 || points == NULL) {
        return;
    }
    *lanelet =
        (Lanelet){.id = id,
                  .left = points,
                  .right = points + count,
                  .count = count,
                  .beside = {{NULL, attributes.left_oncoming}, {NULL, attributes.right_oncoming}},
                  .speed_limit = attributes.speed_limit,
                  .closed = attributes.closed};
    BoundPair pair;
    const cJSON *item = list->child;
    for (size_t i = 0;
         i < count && read_tuple(reader, item, AT_INDEX(here, i), pair_params, 4, &pair);
         i++, item = item->next) {
        points[i] = (Vec2){pair.left_x, pair.left_y};
        points[count + i] = (Vec2){pair.right_x, pair.right_y};
    }
}

static void read_links(const Reader *reader, const cJSON *object, const KeyPath *path,
                       const LaneletMap *map)
{
    Lanelet *lanelet = lanelet_named(reader, json_member(object, "id"), path, map);
    const KeyPath *here = AT_KEY(path, "successors");
    const cJSON *list = json_member(object, "successors");
    size_t count = read_list(reader, list, here, MAX_SUCCESSORS);
    const Lanelet **successors = reader_alloc(reader, count, sizeof(Lanelet *));
    if (lanelet == NULL || successors == NULL) {
        return;
    }
    lanelet->successors = successors;
    for (const cJSON *item = count > 0 ? list->child : NULL; item != NULL; item = item->next) {
        *successors++ = lanelet_named(reader, item, here, map);
    }
    lanelet->successor_count = count;
    for (size_t side = 0; side < 2; side++) {
        lanelet->beside[side].lanelet = lanelet_named(reader, json_member(object, side_keys[side]),
                                                      AT_KEY(path, side_keys[side]), map);
    }
}

const LaneletMap *map_read(const Reader *reader, const cJSON *list, const KeyPath *path)
{
    const int faults = reader->error->count;
    size_t count = read_list(reader, list, path, MAX_LANELETS);
    LaneletMap *map = reader_alloc(reader, 1, sizeof *map);
    Lanelet *lanelets = reader_alloc(reader, count, sizeof *lanelets);
    if (count == 0 && reader->error->count == faults) {
        read_fault(reader, path, "is empty; add a lanelet, or leave it out");
    }
    if (count == 0 || map == NULL || lanelets == NULL) {
        return NULL;
    }
    const cJSON *item = list->child;
    for (size_t i = 0; i < count && !reader_has_too_many_faults(reader); i++, item = item->next) {
        read_lanelet(reader, item, AT_INDEX(path, i), &lanelets[i]);
    }
    if (reader->error->count > faults || reader_has_too_many_faults(reader)) {
        return NULL;
    }
    qsort(lanelets, count, sizeof *lanelets, lanelet_compare_ids);
    *map = (LaneletMap){.lanelets = lanelets, .count = count};
    item = list->child;
    for (size_t i = 0; i < count && !reader_has_too_many_faults(reader); i++, item = item->next) {
        if (i > 0 && lanelet_compare_ids(&lanelets[i - 1], &lanelets[i]) == 0) {
            read_fault(reader, path, "two have the id '%.60s'; give each its own", lanelets[i].id);
        }
        read_links(reader, item, AT_INDEX(path, i), map);
    }
    if (reader->error->count == faults && !lanelet_map_build(map, lanelets, count, reader->arena)) {
        fail_memory(reader->error);
    }
    return reader->error->count == faults ? map : NULL;
}

static bool write_lanelet(cJSON *object, const Lanelet *lanelet)
{
    const LaneletAttributes attributes = {lanelet->speed_limit, lanelet->closed,
                                          lanelet->beside[LANELET_LEFT].oncoming,
                                          lanelet->beside[LANELET_RIGHT].oncoming};
    bool whole = write_text(object, "id", lanelet->id) &&
                 write_params(object, attribute_params, &attributes);
    for (size_t side = 0; side < 2; side++) {
        const Lanelet *other = lanelet->beside[side].lanelet;
        whole = whole && (other == NULL || write_text(object, side_keys[side], other->id));
    }
    cJSON *list = cJSON_AddArrayToObject(object, "successors");
    for (size_t i = 0; i < lanelet->successor_count; i++) {
        whole = whole && json_push(list, cJSON_CreateString(lanelet->successors[i]->id));
    }
    list = cJSON_AddArrayToObject(object, "bounds");
    for (size_t i = 0; i < lanelet->count; i++) {
        const double pair[] = {lanelet->left[i].x, lanelet->left[i].y, lanelet->right[i].x,
                               lanelet->right[i].y};
        whole = whole && json_push(list, number_list(pair, COUNT_OF(pair)));
    }
    return whole;
}

bool map_write(cJSON *road, const LaneletMap *map)
{
    cJSON *list = cJSON_AddArrayToObject(road, "lanelets");
    for (size_t i = 0; i < map->count; i++) {
        cJSON *object = cJSON_CreateObject();
        if (!json_push(list, object) || !write_lanelet(object, &map->lanelets[i])) {
            return false;
        }
    }
    return true;
}

static const Param time_step_params[] = {
    PARAM_REAL(Goal, time_step, UNIT_S, 0.1, 0.001, 10, CHOSEN, ""),
    PARAM_END,
};

typedef struct {
    double x, y, radius;
} DiscSpec;

static const Param disc_params[] = {
    PARAM_REAL(DiscSpec, x, UNIT_M, NAN, -1e7, 1e7, CHOSEN, ""),
    PARAM_REAL(DiscSpec, y, UNIT_M, NAN, -1e7, 1e7, CHOSEN, ""),
    PARAM_REAL(DiscSpec, radius, UNIT_M, NAN, 0, 1e5, CHOSEN, ""),
    PARAM_END,
};

static Interval read_interval(const Reader *reader, const cJSON *object, const KeyPath *path,
                              const char *key, Unit unit)
{
    const Param ends[] = {
        PARAM_REAL(Interval, low, unit, NAN, -1e9, 1e9, CHOSEN, ""),
        PARAM_REAL(Interval, high, unit, NAN, -1e9, 1e9, CHOSEN, ""),
        PARAM_END,
    };
    Interval interval = {-INFINITY, INFINITY};
    const cJSON *node = json_member(object, key);
    if (node != NULL && read_tuple(reader, node, AT_KEY(path, key), ends, 2, &interval) &&
        interval.low > interval.high) {
        read_fault(reader, AT_KEY(path, key), "ends before it starts; write [low, high]");
    }
    return interval;
}

static GoalArea read_area(const Reader *reader, const cJSON *object, const KeyPath *path,
                          const LaneletMap *map)
{
    static const char *const others[] = {"lanelet", "polygon", NULL};
    const int faults = reader->error->count;
    DiscSpec disc;
    read_params(reader, object, path, disc_params, &disc, others);
    GoalArea area = {.lanelet = lanelet_named(reader, json_member(object, "lanelet"), path, map),
                     .center = {disc.x, disc.y},
                     .radius = disc.radius};
    if (json_member(object, "polygon") != NULL) {
        area.polygon = read_points(reader, json_member(object, "polygon"), AT_KEY(path, "polygon"),
                                   MAX_POLYGON_POINTS, &area.polygon_count);
    }
    int kinds =
        (area.lanelet != NULL) + (area.polygon != NULL) + !isnan(disc.x + disc.y + disc.radius);
    if (reader->error->count == faults &&
        (kinds != 1 || (area.polygon != NULL && area.polygon_count < 3))) {
        read_fault(reader, path,
                   "expected a lanelet, a polygon of three or more points, or x, y and radius");
    }
    return area;
}

static void read_state(const Reader *reader, const cJSON *object, const KeyPath *path,
                       const LaneletMap *map, GoalState *state)
{
    static const char *const keys[] = {"time", "speed", "heading", "areas", NULL};
    read_params(reader, object, path, NULL, state, keys);
    state->time = read_interval(reader, object, path, "time", UNIT_S);
    state->speed = read_interval(reader, object, path, "speed", UNIT_MPS);
    state->heading = read_interval(reader, object, path, "heading", UNIT_RAD);
    if (isinf(state->time.low) || state->time.low < 0) {
        read_fault(reader, path, "needs a time window from 0 on, as \"time\": [0, 20]");
    }
    const KeyPath *here = AT_KEY(path, "areas");
    const cJSON *list = json_member(object, "areas");
    size_t count = read_list(reader, list, here, MAX_GOAL_AREAS);
    GoalArea *areas = reader_alloc(reader, count, sizeof *areas);
    state->areas = areas;
    for (const cJSON *item = count > 0 && areas != NULL ? list->child : NULL; item != NULL;
         item = item->next, state->area_count++) {
        areas[state->area_count] = read_area(reader, item, AT_INDEX(here, state->area_count), map);
    }
}

Goal *goal_states_read(const Reader *reader, const cJSON *object, const KeyPath *path,
                       const LaneletMap *map)
{
    static const char *const others[] = {"states", NULL};
    const int faults = reader->error->count;
    const KeyPath *here = AT_KEY(path, "states");
    const cJSON *list = json_member(object, "states");
    size_t count = read_list(reader, list, here, MAX_GOAL_STATES);
    Goal *goal = reader_alloc(reader, 1, sizeof *goal);
    GoalState *states = reader_alloc(reader, count, sizeof *states);
    if (count == 0 && reader->error->count == faults) {
        read_fault(reader, here, "is empty; add a state, as {\"time\": [0, 20]}");
    }
    if (count == 0 || goal == NULL || states == NULL) {
        return NULL;
    }
    *goal = (Goal){.kind = GOAL_STATES, .states = states, .state_count = count};
    read_params(reader, object, path, time_step_params, goal, others);
    const cJSON *item = list->child;
    for (size_t i = 0; i < count; i++, item = item->next) {
        read_state(reader, item, AT_INDEX(here, i), map, &states[i]);
    }
    return reader->error->count == faults ? goal : NULL;
}

static bool write_interval(cJSON *object, const char *key, Interval interval)
{
    return isinf(interval.low) ||
           json_put(object, key, number_list((const double[]){interval.low, interval.high}, 2));
}

static bool write_state(cJSON *object, const GoalState *state)
{
    bool whole = write_interval(object, "time", state->time) &&
                 write_interval(object, "speed", state->speed) &&
                 write_interval(object, "heading", state->heading);
    cJSON *list = cJSON_AddArrayToObject(object, "areas");
    for (size_t i = 0; whole && i < state->area_count; i++) {
        const GoalArea *area = &state->areas[i];
        const DiscSpec disc = {area->center.x, area->center.y, area->radius};
        cJSON *item = cJSON_CreateObject();
        whole = json_push(list, item) && write_params(item, disc_params, &disc) &&
                write_text(item, "lanelet", area->lanelet != NULL ? area->lanelet->id : NULL) &&
                write_points(item, "polygon", area->polygon, area->polygon_count);
    }
    return whole;
}

bool goal_states_write(cJSON *document, const Goal *goal)
{
    cJSON *list =
        cJSON_AddArrayToObject(write_section(document, "goal", time_step_params, goal), "states");
    for (size_t i = 0; i < goal->state_count; i++) {
        cJSON *object = cJSON_CreateObject();
        if (!json_push(list, object) || !write_state(object, &goal->states[i])) {
            return false;
        }
    }
    return true;
}
