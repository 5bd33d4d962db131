/* The obstacles of a CommonRoad file. Each outline becomes an obstacle of its own. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/commonroad/import.h"
#include "formats/commonroad/placement.h"
#include "formats/commonroad/twins.h"
#include "formats/obstacle_json.h"

static const double thinnest = 1e-3; /* m */

typedef struct {
    Import *import;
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

static Vec2 placed(const Waypoint *state, Vec2 offset)
{
    return vec_add((Vec2){state->x, state->y}, offset);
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
    cJSON *list = import_put(import, object, "recording", cJSON_CreateArray());
    for (const Waypoint *state = states; state < states + count && !import->failed; state++) {
        Vec2 at = placed(state, offset);
        const double row[] = {state->t * import->time_step, at.x, at.y, state->heading,
                              state->speed};
        import_put_list(import, list, NULL, row, COUNT_OF(row));
    }
}

/* With `count` 0 it stands at the first state for ever. */
static void add_body(ObstacleImport *obstacles, const Waypoint *states, size_t count)
{
    Import *import = obstacles->import;
    const XmlNode *shape = import_child(import, obstacles->element, "shape");
    if (shape != NULL && shape->child == NULL) {
        import_child(import, shape, "rectangle");
    }
    Outline outline;
    for (const XmlNode *part = shape != NULL ? shape->child : NULL;
         part != NULL && import_outline(import, part, &outline); part = part->next) {
        cJSON *object = add_obstacle(obstacles);
        Vec2 center = outline_take_center(&outline);
        outline_enclose_uncertainty(import, obstacles->element, &outline);
        if (count > 0 && outline.heading != 0) {
            outline.kind = SHAPE_POLYGON;
        }
        put_outline(obstacles, object, &outline);
        if (count > 0) {
            put_recording(obstacles, object, center, states, count);
            continue;
        }
        Vec2 at = placed(states, center);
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

static void add_moving(ObstacleImport *obstacles, const Waypoint *start)
{
    Import *import = obstacles->import;
    const XmlNode *trajectory = xml_child(obstacles->element, "trajectory");
    size_t room = 1;
    XML_EACH (state, trajectory, "state") {
        room++;
    }
    Waypoint *states = import_alloc(import, room, sizeof *states);
    if (states == NULL) {
        return;
    }
    size_t count = 1;
    states[0] = *start;
    XML_EACH (state, trajectory, "state") {
        import_child(import, state, "time");
        states[count] = read_state(import, state, states[count - 1].heading);
        if (states[count].t < states[count - 1].t) {
            import_fault(import, state, "goes back to step %g; list states in order of time",
                         states[count].t);
        }
        count += states[count].t > states[count - 1].t; /* some files repeat the initial state */
    }
    add_body(obstacles, states, count);
    add_occupancies(obstacles, start);
    if (!import->failed) {
        twins_find(import, obstacles->starts, states, count, obstacles->first_part);
    }
}

void import_obstacles(Import *import, const XmlNode *root, cJSON *list, cJSON *problems)
{
    ObstacleImport obstacles = {.import = import,
                                .list = list,
                                .starts = problem_starts(import, problems),
                                .ids = import_alloc(import, MAX_OBSTACLES, sizeof(char *)),
                                .hashes = import_alloc(import, MAX_OBSTACLES, sizeof(uint64_t))};
    for (const XmlNode *node = root->child; node != NULL && !import->failed; node = node->next) {
        bool stands = xml_is(node, "staticObstacle");
        if (xml_is(node, "obstacle")) {
            const XmlNode *role = import_child(import, node, "role");
            stands = role != NULL && text_same(role->text, "static");
        } else if (!stands && !xml_is(node, "dynamicObstacle")) {
            continue;
        }
        obstacles.element = node;
        obstacles.parts = 0;
        obstacles.first_part = NULL;
        Waypoint start = read_state(import, import_child(import, node, "initialState"), 0);
        if (stands) {
            add_body(&obstacles, &start, 0);
        } else {
            add_moving(&obstacles, &start);
        }
    }
}
