#include "formats/obstacle_json.h"

#include <stdlib.h>
#include <string.h>

#include "formats/behavior_json.h"
#include "formats/place_json.h"

static const double default_length = 4.5;
static const double default_width = 1.8;
static const double default_rate_window = 0.29; /* s: three steps of a recording at 10 Hz */

/* A recording may have begun before the run, and knows its headings. */
static const Param sample_params[] = {
    PARAM_REAL(Waypoint, t, UNIT_S, NAN, -1e9, 1e9, CHOSEN, ""),
    PARAM_REAL(Waypoint, x, UNIT_M, NAN, -1e7, 1e7, CHOSEN, ""),
    PARAM_REAL(Waypoint, y, UNIT_M, NAN, -1e7, 1e7, CHOSEN, ""),
    PARAM_REAL(Waypoint, heading, UNIT_RAD, NAN, -1e3, 1e3, CHOSEN, ""),
    PARAM_REAL(Waypoint, speed, UNIT_MPS, NAN, -1e3, 1e3, CHOSEN, ""),
    PARAM_END,
};

static void read_waypoints(const Reader *reader, const cJSON *list, const KeyPath *path,
                           bool recorded, Obstacle *obstacle)
{
    size_t count = read_list(reader, list, path, MAX_WAYPOINTS);
    Waypoint *points = count > 0 ? reader_alloc(reader, count, sizeof *points) : NULL;
    const cJSON *item = points != NULL ? list->child : NULL;
    for (size_t i = 0; item != NULL; item = item->next, i++) {
        if (!read_tuple(reader, item, AT_INDEX(path, i), recorded ? sample_params : waypoint_params,
                        recorded ? 4 : 3, &points[i])) {
            return;
        }
        if (i > 0 && points[i].t <= points[i - 1].t) {
            read_fault(reader, AT_INDEX(path, i),
                       "t = %g does not follow t = %g; list waypoints in order of time",
                       points[i].t, points[i - 1].t);
            return;
        }
    }
    *(recorded ? &obstacle->recording : &obstacle->waypoints) = points;
    *(recorded ? &obstacle->recording_count : &obstacle->waypoint_count) =
        points != NULL ? count : 0;
}

/* Returns the footprint's centre in the frame of the outline as written. */
static Vec2 read_polygon(const Reader *reader, const cJSON *list, const KeyPath *path,
                         Obstacle *obstacle)
{
    Vec2 center = {0, 0};
    size_t count = 0;
    const Vec2 *written = read_points(reader, list, path, MAX_POLYGON_POINTS, &count);
    Vec2 *vertices = written != NULL ? reader_alloc(reader, count, sizeof *vertices) : NULL;
    if (vertices == NULL) {
        return center;
    }
    if (count > 1 && vec_distance(written[0], written[count - 1]) < 1e-6) {
        count--;
    }
    if (count < 3 || !polygon_is_simple(written, count)) {
        read_fault(reader, path,
                   "expected three or more points in order round an area, with no edges crossing");
        return center;
    }
    obstacle->polygon = written;
    obstacle->polygon_count = count;
    obstacle->shape =
        shape_polygon(memcpy(vertices, written, count * sizeof *vertices), count, &center);
    return center;
}

static Vec2 read_shape(const Reader *reader, const cJSON *polygon, const KeyPath *path,
                       Obstacle *obstacle)
{
    bool is_box = !isnan(obstacle->length) || !isnan(obstacle->width);
    bool is_circle = !isnan(obstacle->radius);
    if (is_box + is_circle + (polygon != NULL) > 1) {
        read_fault(reader, path, "has two shapes; give length and width, or radius, or polygon");
    } else if (polygon != NULL) {
        return read_polygon(reader, polygon, AT_KEY(path, "polygon"), obstacle);
    } else if (is_circle) {
        obstacle->shape = shape_circle(obstacle->radius);
    } else {
        obstacle->length = given_or(obstacle->length, default_length);
        obstacle->width = given_or(obstacle->width, default_width);
        obstacle->shape = shape_box(obstacle->length, obstacle->width);
    }
    return (Vec2){0, 0};
}

static void resolve_start(const Reader *reader, const KeyPath *path, const Road *road, Vec2 center,
                          Obstacle *obstacle)
{
    bool is_polygon = obstacle->shape.kind == SHAPE_POLYGON;
    obstacle->center = center;
    if (obstacle->recording_count > 0) {
        obstacle->x = given_or(obstacle->x, obstacle->recording->x);
        obstacle->y = given_or(obstacle->y, obstacle->recording->y);
        obstacle->heading = given_or(obstacle->heading, obstacle->recording->heading);
        obstacle->rate_window = given_or(obstacle->rate_window, default_rate_window);
    } else if (obstacle->waypoint_count > 0) {
        obstacle->x = given_or(obstacle->x, obstacle->waypoints[0].x - center.x);
        obstacle->y = given_or(obstacle->y, obstacle->waypoints[0].y - center.y);
        obstacle->heading = given_or(obstacle->heading, obstacle->waypoints[0].heading);
    } else if (is_polygon) {
        obstacle->x = given_or(obstacle->x, 0);
        obstacle->y = given_or(obstacle->y, 0);
    }
    if (isnan(obstacle->x) || isnan(obstacle->y)) {
        read_fault(reader, path, "has no position; give both x and y%s",
                   road != NULL ? ", or s with lane or d" : "");
        return;
    }
    Vec2 origin = {obstacle->x, obstacle->y};
    if (isnan(obstacle->heading)) {
        obstacle->heading = road != NULL && !is_polygon ? road_heading_near(road, origin) : 0;
    }
    Vec2 facing = vec_from_angle(obstacle->heading);
    obstacle->start = (Pose){vec_add(origin, vec_from_frame(center, facing)), facing};
}

static void check_motion(const Reader *reader, const KeyPath *path, const Road *road,
                         const Obstacle *obstacle)
{
    if (obstacle->behavior == BEHAVIOR_STORYBOARD) {
        if (obstacle->waypoint_count > 0 || obstacle->accel != 0 || obstacle->yaw_rate != 0 ||
            !isnan(obstacle->target_speed)) {
            read_fault(reader, path,
                       "the storyboard moves it; drop waypoints, accel, yaw_rate and target_speed");
        }
        return;
    }
    bool on_lane = obstacle->behavior != BEHAVIOR_SCRIPTED;
    if (on_lane && road == NULL) {
        read_fault(reader, AT_KEY(path, "behavior"), "needs a road; add one, or leave it out");
    }
    if (on_lane && obstacle->yaw_rate != 0) {
        read_fault(reader, path,
                   "cannot both keep to the road and turn; drop yaw_rate or behavior");
    }
    if (obstacle->waypoint_count > 0 &&
        (on_lane || obstacle->accel != 0 || obstacle->yaw_rate != 0)) {
        read_fault(reader, path, "waypoints decide its motion; drop accel, yaw_rate and behavior");
    }
}

static void check_recording(const Reader *reader, const KeyPath *path, const Obstacle *obstacle)
{
    const Waypoint *first = obstacle->recording;
    Obstacle scripted = *obstacle;
    scripted.recording_count = 0;
    if (obstacle->recording_count > 0 &&
        (!obstacle_is_standing(&scripted) || obstacle_keeps_to_road(obstacle) ||
         obstacle->x != first->x || obstacle->y != first->y ||
         obstacle->heading != first->heading)) {
        read_fault(reader, path, "its recording decides where it is; give only a shape beside it");
    }
}

static void resolve_legs(const Reader *reader, const KeyPath *path, Obstacle *obstacle)
{
    size_t count = obstacle->waypoint_count;
    Move *legs = count > 0 ? reader_alloc(reader, count, sizeof *legs) : NULL;
    size_t wobbles = legs != NULL ? obstacle_set_legs(obstacle, legs) : 0;
    if (wobbles > 0) {
        read_warning(reader, AT_KEY(path, "waypoints"),
                     "it keeps its heading on moves too short to turn it: %zu; give a waypoint a "
                     "heading to turn it there",
                     wobbles);
    }
}

static void read_obstacle(const Reader *reader, const cJSON *object, const KeyPath *path,
                          const Road *road, Obstacle *obstacle)
{
    static const char *const others[] = {"id",     "description", "polygon",   "waypoints",
                                         "events", "idm",         "recording", NULL};
    int faults = reader->error->count;
    read_params(reader, object, path, obstacle_params, obstacle, others);
    read_waypoints(reader, json_member(object, "waypoints"), AT_KEY(path, "waypoints"), false,
                   obstacle);
    read_waypoints(reader, json_member(object, "recording"), AT_KEY(path, "recording"), true,
                   obstacle);
    Vec2 center = read_shape(reader, json_member(object, "polygon"), path, obstacle);
    if (reader->error->count == faults) {
        place_resolve(
            reader, object, path, road,
            (StartFields){&obstacle->place, &obstacle->x, &obstacle->y, &obstacle->heading, false});
    }
    if (reader->error->count == faults) {
        resolve_start(reader, path, road, center, obstacle);
        resolve_legs(reader, path, obstacle);
        check_motion(reader, path, road, obstacle);
        behavior_read(reader, object, path, road, obstacle);
        check_recording(reader, path, obstacle);
    }
}

static int by_text(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void check_ids(const Reader *reader, const KeyPath *path, const Scenario *scenario)
{
    size_t count = scenario->obstacle_count;
    const char **ids = reader_alloc(reader, count, sizeof *ids);
    if (ids == NULL) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        ids[i] = scenario->obstacles[i].id;
    }
    qsort(ids, count, sizeof *ids, by_text);
    for (size_t i = 1; i < count && !reader_has_too_many_faults(reader); i++) {
        if (strcmp(ids[i - 1], ids[i]) == 0) {
            read_fault(reader, path, "two have the id '%s'; give each its own", ids[i]);
        }
    }
}

void obstacles_read(const Reader *reader, const cJSON *list, Scenario *scenario)
{
    const KeyPath *path = AT_KEY(NULL, "obstacles");
    size_t count = read_list(reader, list, path, MAX_OBSTACLES);
    Obstacle *obstacles = reader_alloc(reader, count, sizeof *obstacles);
    const cJSON *item = count > 0 && obstacles != NULL ? list->child : NULL;
    scenario->obstacles = obstacles;
    for (size_t i = 0; item != NULL && !reader_has_too_many_faults(reader);
         item = item->next, i++) {
        const char *id = read_text(reader, item, AT_INDEX(path, i), "id", NULL);
        obstacles[i].id = id != NULL ? id : arena_printf(reader->arena, "%zu", i + 1);
        if (obstacles[i].id == NULL) {
            fail_memory(reader->error);
            return;
        }
        const KeyPath here = {path, id, i};
        read_obstacle(reader, item, &here, scenario->road, &obstacles[i]);
        scenario->obstacle_count++;
    }
    check_ids(reader, path, scenario);
}

cJSON *number_list(const double *values, size_t count)
{
    cJSON *list = cJSON_CreateArray();
    for (size_t i = 0; i < count; i++) {
        if (!isnan(values[i]) && !json_push(list, json_number(values[i]))) {
            cJSON_Delete(list);
            return NULL;
        }
    }
    return list;
}

static bool write_recording(cJSON *object, const Obstacle *obstacle)
{
    cJSON *list =
        obstacle->recording_count > 0 ? cJSON_AddArrayToObject(object, "recording") : NULL;
    for (size_t i = 0; i < obstacle->recording_count; i++) {
        const Waypoint *sample = &obstacle->recording[i];
        const double row[] = {sample->t, sample->x, sample->y, sample->heading, sample->speed};
        if (!json_push(list, number_list(row, COUNT_OF(row)))) {
            return false;
        }
    }
    return true;
}

static bool write_obstacle(cJSON *object, const Obstacle *obstacle)
{
    if (!write_text(object, "id", obstacle->id) ||
        !write_params(object, obstacle_params, obstacle)) {
        return false;
    }
    place_trim(object, &obstacle->place);
    cJSON *list = obstacle->waypoint_count > 0 ? cJSON_AddArrayToObject(object, "waypoints") : NULL;
    for (size_t i = 0; i < obstacle->waypoint_count; i++) {
        cJSON *point = cJSON_CreateObject();
        if (!json_push(list, point) ||
            !write_params(point, waypoint_params, &obstacle->waypoints[i])) {
            return false;
        }
    }
    return behavior_write(object, obstacle) && write_recording(object, obstacle) &&
           write_points(object, "polygon", obstacle->polygon, obstacle->polygon_count);
}

bool obstacles_write(cJSON *document, const Scenario *scenario)
{
    cJSON *list = cJSON_AddArrayToObject(document, "obstacles");
    for (size_t i = 0; i < scenario->obstacle_count; i++) {
        cJSON *object = cJSON_CreateObject();
        if (!json_push(list, object) || !write_obstacle(object, &scenario->obstacles[i])) {
            return false;
        }
    }
    return list != NULL;
}
