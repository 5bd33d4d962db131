/* The obstacles of a CommonRoad file. Each outline becomes an obstacle of its own.
 *
 * Checkers differ on two things, so an obstacle that depends on either is also read a second way:
 * the centre of its shape turns with it; and a state is at the first step of its time, where it
 * replaces an earlier one. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/commonroad/import.h"
#include "formats/commonroad/placement.h"
#include "formats/commonroad/twins.h"
#include "formats/obstacle_json.h"

static const double thinnest = 1e-3; /* m */

typedef struct ObstacleImport {
    Import *import;
    struct ObstacleImport *second; /* makes the second reading; NULL in that one itself */
    cJSON *list;
    ProblemStarts starts;
    const cJSON *first_part; /* of the element that is being read */
    const char **ids;        /* of the obstacles made so far */
    uint64_t *hashes;
    size_t count;
    const XmlNode *element; /* that is being read */
    size_t parts;           /* made of it so far */
    size_t samples;         /* written in all */
} ObstacleImport;

enum {
    MAX_SAMPLES = 2000000
};

static bool is_taken(const ObstacleImport *obstacles, const char *id)
{
    uint64_t hash = text_hash(id);
    for (size_t i = 0; i < obstacles->count; i++) {
        if (obstacles->hashes[i] == hash && strcmp(obstacles->ids[i], id) == 0) {
            return true;
        }
    }
    return false;
}

/* The first part keeps the element's id. Further ones, and repeats of an id, get -2, -3 and so on.
 */
static cJSON *add_obstacle(ObstacleImport *obstacles)
{
    Import *import = obstacles->import;
    const char *given = import_attribute(import, obstacles->element, "id");
    if (obstacles->count == MAX_OBSTACLES) {
        import_fault(import, obstacles->element, "is past the limit of %d obstacles",
                     MAX_OBSTACLES);
        return NULL;
    }
    char id[96];
    snprintf(id, sizeof id, "%.60s", given);
    text_drop_partial_character(id);
    size_t stem = strlen(id);
    for (size_t tries = 0; obstacles->parts++ > 0 || is_taken(obstacles, id); tries++) {
        size_t number = tries < 8 ? obstacles->parts + (obstacles->parts == 1)
                                  : obstacles->count + obstacles->parts;
        snprintf(id + stem, sizeof id - stem, "-%zu", number);
        if (!is_taken(obstacles, id)) {
            break;
        }
    }
    cJSON *object = import_put(import, obstacles->list, NULL, cJSON_CreateObject());
    obstacles->first_part = obstacles->first_part != NULL ? obstacles->first_part : object;
    const cJSON *name = import_put(import, object, "id", cJSON_CreateString(id));
    if (name != NULL) {
        obstacles->hashes[obstacles->count] = text_hash(id);
        obstacles->ids[obstacles->count++] = name->valuestring;
    }
    return object;
}

static int by_x_then_y(const void *a, const void *b)
{
    const Vec2 *p = a;
    const Vec2 *q = b;
    return p->x != q->x ? (p->x > q->x) - (p->x < q->x) : (p->y > q->y) - (p->y < q->y);
}

/* Andrew's monotone chain, for a polygon whose edges cross. */
static void take_hull(Import *import, Outline *outline)
{
    Vec2 *hull = import_alloc(import, 2 * outline->count, sizeof *hull);
    if (hull == NULL) {
        return;
    }
    qsort(outline->points, outline->count, sizeof *hull, by_x_then_y);
    size_t count = 0;
    for (size_t i = 0, last = outline->count - 1, fixed = 1; i <= 2 * last; i++) {
        Vec2 point = outline->points[i <= last ? i : 2 * last - i];
        while (count > fixed && vec_cross(vec_sub(hull[count - 1], hull[count - 2]),
                                          vec_sub(point, hull[count - 2])) <= 0) {
            count--;
        }
        hull[count++] = point;
        fixed = i == last ? count : fixed;
    }
    outline->points = hull;
    outline->count = count - 1;
}

/* A polygon stays as it is written, about the origin; the others are about their centre. */
static void put_outline(ObstacleImport *obstacles, cJSON *object, Outline *outline)
{
    Import *import = obstacles->import;
    if (outline->kind == SHAPE_CIRCLE) {
        import_put_number(import, object, "radius", greater(outline->radius, thinnest));
    } else if (outline->kind == SHAPE_BOX) {
        import_put_number(import, object, "length", greater(outline->length, thinnest));
        import_put_number(import, object, "width", greater(outline->width, thinnest));
    } else if (outline->count > MAX_POLYGON_POINTS) {
        import_fault(import, obstacles->element, "has a polygon past the limit of %d points",
                     MAX_POLYGON_POINTS);
    } else {
        if (!polygon_is_simple(outline->points, outline->count)) {
            take_hull(import, outline);
        }
        import_put_points(import, object, "polygon", outline->points, outline->count);
        outline->center = (Vec2){0, 0};
    }
}

/* `t` counts steps. What a state leaves out of its heading is that of the one before. */
static Waypoint read_state(Import *import, const XmlNode *state, double heading)
{
    Vec2 position = import_middle(import, import_child(import, state, "position"));
    double t = interval_middle(import_interval(import, xml_child(state, "time")));
    double facing = interval_middle(import_angles(import, xml_child(state, "orientation")));
    double speed = interval_middle(import_interval(import, xml_child(state, "velocity")));
    double speed_y = interval_middle(import_interval(import, xml_child(state, "velocityY")));
    if (isnan(facing) && vec_length((Vec2){speed, speed_y}) > 0) {
        facing = vec_angle((Vec2){speed, speed_y}); /* a point mass */
        speed = vec_length((Vec2){speed, speed_y});
    }
    return (Waypoint){given_or(t, 0), position.x, position.y, given_or(facing, heading), speed};
}

static Vec2 placed(const ObstacleImport *obstacles, const Waypoint *state, Vec2 offset)
{
    bool turns = obstacles->second == NULL;
    return vec_add((Vec2){state->x, state->y},
                   turns ? vec_from_frame(offset, vec_from_angle(state->heading)) : offset);
}

static bool has_turned_offset(const Waypoint *states, size_t count, Vec2 offset)
{
    for (size_t i = 0; i < count && vec_length(offset) > 1e-6; i++) {
        if (states[i].heading != 0) {
            return true;
        }
    }
    return false;
}

static void put_recording(ObstacleImport *obstacles, cJSON *object, Vec2 offset,
                          const Waypoint *states, size_t count)
{
    Import *import = obstacles->import;
    obstacles->samples += count;
    if (obstacles->samples > MAX_SAMPLES) {
        import_fault(import, obstacles->element, "is past the limit of %d states in all",
                     MAX_SAMPLES);
    }
    RowList rows = import_put_rows(import, object, "recording", count, 5);
    for (const Waypoint *state = states; state < states + count && !import->failed; state++) {
        Vec2 at = placed(obstacles, state, offset);
        const double row[] = {state->t * import->time_step, at.x, at.y, state->heading,
                              state->speed};
        import_add_row(&rows, row);
    }
}

/* With `count` 0 it stands at the first state for ever. Unless `is_whole`, only parts with a turned
 * centre are added. */
static void add_body(ObstacleImport *obstacles, const Waypoint *states, size_t count, bool is_whole)
{
    Import *import = obstacles->import;
    const XmlNode *shape = import_child(import, obstacles->element, "shape");
    if (shape != NULL && shape->child == NULL) {
        import_child(import, shape, "rectangle");
    }
    Outline outline;
    for (const XmlNode *part = shape != NULL ? shape->child : NULL;
         part != NULL && import_outline(import, part, &outline); part = part->next) {
        Vec2 center = outline_take_center(&outline);
        if (!is_whole && !has_turned_offset(states, count > 0 ? count : 1, center)) {
            continue;
        }
        cJSON *object = add_obstacle(obstacles);
        outline_enclose_uncertainty(import, obstacles->element, &outline, &center);
        if (count > 0 && outline.heading != 0) {
            outline.kind = SHAPE_POLYGON;
        }
        put_outline(obstacles, object, &outline);
        if (count > 0) {
            put_recording(obstacles, object, center, states, count);
            continue;
        }
        Vec2 at = placed(obstacles, states, center);
        import_put_number(import, object, "x", at.x);
        import_put_number(import, object, "y", at.y);
        import_put_number(import, object, "heading", states->heading + outline.heading);
    }
}

/* An outline in world coordinates that is there from half a step before its time to half a step
 * after. It drifts as the whole set has moved since the last, which is the speed planners see. */
static void add_occupied(ObstacleImport *obstacles, Outline *outline, Interval steps, Vec2 drift)
{
    Vec2 center = outline->center;
    Vec2 facing = vec_unit(drift, (Vec2){1, 0});
    for (size_t i = 0; i < outline->count; i++) {
        outline->points[i] = vec_to_frame(vec_sub(outline->points[i], center), facing);
    }
    outline->kind = outline->kind == SHAPE_BOX ? SHAPE_POLYGON : outline->kind;
    cJSON *object = add_obstacle(obstacles);
    put_outline(obstacles, object, outline);
    double speed = vec_length(drift) / obstacles->import->time_step;
    Vec2 from = vec_step(center, drift, -0.5);
    Vec2 to = vec_step(center, drift, 0.5);
    const Waypoint ends[] = {{steps.low - 0.5, from.x, from.y, vec_angle(facing), speed},
                             {steps.high + 0.5, to.x, to.y, vec_angle(facing), speed}};
    put_recording(obstacles, object, (Vec2){0, 0}, ends, COUNT_OF(ends));
}

static void add_occupancies(ObstacleImport *obstacles, const Waypoint *start)
{
    const double fastest = 100; /* m/s; a set that jumps further has not moved but changed */
    Import *import = obstacles->import;
    Vec2 before = {start->x, start->y};
    double step_before = start->t;
    XML_EACH (occupancy, xml_child(obstacles->element, "occupancySet"), "occupancy") {
        const XmlNode *shape = import_child(import, occupancy, "shape");
        Interval steps = import_interval(import, import_child(import, occupancy, "time"));
        Vec2 middle = import_middle(import, shape);
        Vec2 drift = vec_scale(vec_sub(middle, before), 1 / greater(steps.low - step_before, 1));
        if (steps.high > steps.low || vec_length(drift) > fastest * import->time_step) {
            drift = (Vec2){0, 0};
        }
        Outline outline;
        for (const XmlNode *part = shape != NULL ? shape->child : NULL;
             part != NULL && import_outline(import, part, &outline); part = part->next) {
            add_occupied(obstacles, &outline, steps, drift);
        }
        before = middle;
        step_before = steps.high;
    }
}

/* Adds a state to those of the second reading. Returns their new number. */
static size_t add_at_first_step(Import *import, const XmlNode *node, Waypoint state,
                                Waypoint *states, size_t count)
{
    state.t = given_or(import_interval(import, xml_child(node, "time")).low, 0);
    while (count > 0 && states[count - 1].t >= state.t) {
        count--;
    }
    states[count] = state;
    return count + 1;
}

static bool are_same_poses(const Waypoint *a, const Waypoint *b, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (a[i].t != b[i].t || a[i].x != b[i].x || a[i].y != b[i].y ||
            a[i].heading != b[i].heading) {
            return false;
        }
    }
    return true;
}

static void add_moving(ObstacleImport *obstacles, const Waypoint *start)
{
    Import *import = obstacles->import;
    const XmlNode *trajectory = xml_child(obstacles->element, "trajectory");
    size_t room = 1;
    XML_EACH (state, trajectory, "state") {
        room++;
    }
    Waypoint *states = import_alloc(import, 2 * room, sizeof *states);
    if (states == NULL) {
        return;
    }
    size_t count = 1;
    states[0] = *start;
    Waypoint *second = states + room;
    size_t second_count =
        add_at_first_step(import, xml_child(obstacles->element, "initialState"), *start, second, 0);
    XML_EACH (state, trajectory, "state") {
        import_child(import, state, "time");
        states[count] = read_state(import, state, states[count - 1].heading);
        if (states[count].t < states[count - 1].t) {
            import_fault(import, state, "goes back to step %g; list states in order of time",
                         states[count].t);
        }
        second_count = add_at_first_step(import, state, states[count], second, second_count);
        count += states[count].t > states[count - 1].t; /* some files repeat the initial state */
    }
    add_body(obstacles, states, count, true);
    add_body(obstacles->second, second, second_count,
             second_count != count || !are_same_poses(states, second, count));
    add_occupancies(obstacles, start);
    if (!import->failed) {
        twins_find(import, obstacles->starts, states, count, obstacles->first_part);
    }
}

static ObstacleImport start_list(Import *import, cJSON *list)
{
    return (ObstacleImport){.import = import,
                            .list = list,
                            .ids = import_alloc(import, MAX_OBSTACLES, sizeof(char *)),
                            .hashes = import_alloc(import, MAX_OBSTACLES, sizeof(uint64_t))};
}

void import_obstacles(Import *import, const XmlNode *root, cJSON *list, cJSON *second_list,
                      cJSON *problems)
{
    ObstacleImport obstacles = start_list(import, list);
    ObstacleImport second = start_list(import, second_list);
    obstacles.second = &second;
    obstacles.starts = problem_starts(import, problems);
    for (const XmlNode *node = root->child; node != NULL && !import->failed; node = node->next) {
        bool stands = xml_is(node, "staticObstacle");
        if (xml_is(node, "obstacle")) {
            const XmlNode *role = import_child(import, node, "role");
            stands = role != NULL && text_same(role->text, "static");
        } else if (!stands && !xml_is(node, "dynamicObstacle")) {
            continue;
        }
        obstacles.element = second.element = node;
        obstacles.parts = second.parts = 0;
        obstacles.first_part = NULL;
        Waypoint start = read_state(import, import_child(import, node, "initialState"), 0);
        if (stands) {
            add_body(&obstacles, &start, 0, true);
            add_body(&second, &start, 0, false);
        } else {
            add_moving(&obstacles, &start);
        }
    }
}
