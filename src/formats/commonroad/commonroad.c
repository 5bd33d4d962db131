#include "formats/commonroad/commonroad.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "formats/commonroad/import.h"
#include "formats/commonroad/twins.h"

static const double tyre_friction = 1.0489; /* of CommonRoad's vehicle models */
static const double standstill = 0.1;       /* m/s; recordings of a car at rest dip below 0 */

static void put_interval(Import *import, cJSON *object, const char *key, Interval interval)
{
    if (!isnan(interval.low)) {
        import_put_list(import, object, key, (const double[]){interval.low, interval.high}, 2);
    }
}

static bool has_lanelet(const XmlNode *root, const char *id)
{
    XML_EACH (lanelet, root, "lanelet") {
        const char *known = xml_attribute(lanelet, "id");
        if (known != NULL && strcmp(known, id) == 0) {
            return true;
        }
    }
    return false;
}

static void put_area(Import *import, const XmlNode *root, const XmlNode *node, cJSON *list)
{
    cJSON *area = import_put(import, list, NULL, cJSON_CreateObject());
    Outline outline;
    if (xml_is(node, "lanelet")) {
        const char *id = import_attribute(import, node, "ref");
        if (!has_lanelet(root, id)) {
            import_fault(import, node, "names %.40s as the goal, and the map has no such lanelet",
                         id);
        }
        import_put_text(import, area, "lanelet", id);
    } else if (import_outline(import, node, &outline) && outline.kind != SHAPE_CIRCLE) {
        import_put_points(import, area, "polygon", outline.points, outline.count);
    } else {
        import_put_number(import, area, "x", outline.center.x);
        import_put_number(import, area, "y", outline.center.y);
        import_put_number(import, area, "radius", outline.radius);
    }
}

/* Returns when the last time window closes. */
static double put_goal(Import *import, const XmlNode *root, const XmlNode *problem,
                       double first_step, cJSON *goal)
{
    import_put_number(import, goal, "time_step", import->time_step);
    cJSON *states = import_put(import, goal, "states", cJSON_CreateArray());
    double end = import->time_step;
    import_child(import, problem, "goalState");
    XML_EACH (node, problem, "goalState") {
        cJSON *state = import_put(import, states, NULL, cJSON_CreateObject());
        Interval steps = import_interval(import, import_child(import, node, "time"));
        Interval time = {greater(steps.low - first_step, 0) * import->time_step,
                         (steps.high - first_step) * import->time_step};
        if (time.high < 0) {
            import_fault(import, node, "ends before the start, at step %g; move its time",
                         first_step);
        }
        end = greater(end, time.high);
        put_interval(import, state, "time", time);
        put_interval(import, state, "speed", import_interval(import, xml_child(node, "velocity")));
        put_interval(import, state, "heading",
                     import_angles(import, xml_child(node, "orientation")));
        const XmlNode *position = xml_child(node, "position");
        cJSON *areas = import_put(import, state, "areas", cJSON_CreateArray());
        for (const XmlNode *area = position != NULL ? position->child : NULL;
             area != NULL && !import->failed; area = area->next) {
            put_area(import, root, area, areas);
        }
    }
    return end;
}

static void put_problem(Import *import, const XmlNode *root, const XmlNode *node, cJSON *problem)
{
    const XmlNode *start = import_child(import, node, "initialState");
    Vec2 position = import_middle(import, import_child(import, start, "position"));
    Interval heading = import_angles(import, import_child(import, start, "orientation"));
    const XmlNode *velocity = import_child(import, start, "velocity");
    double speed = interval_middle(import_interval(import, velocity));
    double first_step = given_or(import_interval(import, xml_child(start, "time")).low, 0);
    if (speed < -standstill) {
        import_fault(import, velocity, "is %g m/s, and veer's vehicles do not reverse", speed);
    }
    import_put_text(import, problem, "id", import_attribute(import, node, "id"));
    import_put_number(import, problem, "first_step", first_step);
    cJSON *ego = import_put(import, problem, "ego", cJSON_CreateObject());
    import_put_number(import, ego, "x", position.x);
    import_put_number(import, ego, "y", position.y);
    import_put_number(import, ego, "heading", interval_middle(heading));
    import_put_number(import, ego, "speed", greater(speed, 0));
    double yaw_rate = interval_middle(import_interval(import, xml_child(start, "yawRate")));
    import_put_number(import, problem, "yaw_rate", yaw_rate);
    import_put_number(import, problem, "slip_angle",
                      interval_middle(import_interval(import, xml_child(start, "slipAngle"))));
    if (given_or(yaw_rate, 0) != 0) {
        import_put_number(import, ego, "yaw_rate", yaw_rate);
    }
    import_put_text(import, ego, "vehicle", "commonroad-2");
    cJSON *goal = import_put(import, problem, "goal", cJSON_CreateObject());
    import_put_number(import, problem, "duration", put_goal(import, root, node, first_step, goal));
}

static void put_header(Import *import, const XmlNode *root, cJSON *header)
{
    if (!xml_is(root, "commonRoad")) {
        import_fault(import, root, "is not a CommonRoad scenario; expected <commonRoad>");
    }
    const char *version = import_attribute(import, root, "commonRoadVersion");
    if (!text_starts_with(version, "2018") && !text_starts_with(version, "2020")) {
        import_fault(import, root, "is in format '%.20s'; save it as 2020a or 2018b", version);
    }
    const char *step = import_attribute(import, root, "timeStepSize");
    if (!number_parse(step, &import->time_step) || import->time_step < 0.001 ||
        import->time_step > 10) {
        import_fault(import, root, "has the timeStepSize '%.20s'; expected 0.001 to 10 s", step);
    }
    const char *benchmark = xml_attribute(root, "benchmarkID");
    import_put_text(import, header, "benchmark", benchmark != NULL ? benchmark : "");
    import_put_text(import, header, "version", version);
    import_put_number(import, header, "first_step", 0);
}

static cJSON *convert(Import *import, const XmlNode *root, cJSON *document)
{
    cJSON *header = import_put(import, document, "commonroad", cJSON_CreateObject());
    put_header(import, root, header);
    cJSON *road = import_put(import, document, "road", cJSON_CreateObject());
    import_put_number(import, road, "friction", tyre_friction);
    import_lanelets(import, root, import_put(import, road, "lanelets", cJSON_CreateArray()));

    const XmlNode *first = import_child(import, root, "planningProblem");
    cJSON *problems = import_put(import, header, "problems", cJSON_CreateArray());
    for (const XmlNode *node = first; node != NULL && !import->failed; node = xml_next(node)) {
        put_problem(import, root, node, import_put(import, problems, NULL, cJSON_CreateObject()));
    }
    import_put_number(import, header, "problem_count", cJSON_GetArraySize(problems));
    cJSON *second = import_put(import, header, SECOND_READING_KEY, cJSON_CreateObject());
    import_obstacles(import, root, import_put(import, document, "obstacles", cJSON_CreateArray()),
                     import_put(import, second, "obstacles", cJSON_CreateArray()), problems);
    return !import->failed && commonroad_choose(document, xml_attribute(first, "id"),
                                                import->source, import->error)
               ? document
               : NULL;
}

cJSON *scenario_parse(const char *text, const char *source, Arena *arena, Error *error)
{
    if (!is_xml(text)) {
        return json_parse(text, source, arena, error);
    }
    Arena scratch = {0};
    Import import = {.source = source, .arena = &scratch, .lasting = arena, .error = error};
    const XmlNode *root = xml_parse(text, source, &scratch, error);
    cJSON *document =
        root != NULL ? convert(&import, root, json_own(cJSON_CreateObject(), arena)) : NULL;
    arena_free(&scratch);
    return document;
}

static double number_in(const cJSON *object, const char *key)
{
    return given_or(cJSON_GetNumberValue(json_member(object, key)), 0);
}

static void shift_recordings(const cJSON *document, double shift)
{
    const cJSON *obstacle = NULL;
    const cJSON *obstacles = json_member(document, "obstacles");
    cJSON_ArrayForEach (obstacle, obstacles) {
        const cJSON *sample = NULL;
        const cJSON *recording = json_member(obstacle, "recording");
        cJSON_ArrayForEach (sample, recording) {
            if (cJSON_IsNumber(sample->child)) {
                cJSON_SetNumberHelper(sample->child, sample->child->valuedouble + shift);
            }
        }
    }
}

static bool take_problem(cJSON *document, cJSON *header, const cJSON *problem)
{
    static const char *const keys[] = {"ego", "goal", "duration"};
    double first_step = number_in(problem, "first_step");
    if (!twins_put_back(document, header)) {
        return false;
    }
    double shift = (number_in(header, "first_step") - first_step) *
                   number_in(json_member(problem, "goal"), "time_step");
    shift_recordings(document, shift);
    shift_recordings(json_member(header, SECOND_READING_KEY), shift);
    bool whole = json_put(header, "problem", cJSON_Duplicate(json_member(problem, "id"), true)) &&
                 json_put(header, "first_step", cJSON_CreateNumber(first_step));
    for (size_t i = 0; whole && i < COUNT_OF(keys); i++) {
        const cJSON *member = json_member(problem, keys[i]);
        whole = member == NULL || json_put(document, keys[i], cJSON_Duplicate(member, true));
    }
    static const char *const facts[] = {"yaw_rate", "slip_angle"};
    for (size_t i = 0; whole && i < COUNT_OF(facts); i++) {
        const cJSON *member = json_member(problem, facts[i]);
        cJSON_DeleteItemFromObject(header, facts[i]);
        whole = member == NULL || json_put(header, facts[i], cJSON_Duplicate(member, true));
    }
    return whole && twins_leave_out(document, header, problem);
}

bool commonroad_choose(cJSON *document, const char *problem, const char *source, Error *error)
{
    cJSON *header = json_member(document, "commonroad");
    const char *chosen = cJSON_GetStringValue(json_member(header, "problem"));
    if (chosen != NULL && (strcmp(chosen, problem) == 0 || strcmp(problem, ALL_PROBLEMS) == 0)) {
        return true;
    }
    char known[400] = "";
    const cJSON *item = NULL;
    const cJSON *problems = json_member(header, "problems");
    cJSON_ArrayForEach (item, problems) {
        const char *id = cJSON_GetStringValue(json_member(item, "id"));
        if (id != NULL && strcmp(id, problem) == 0) {
            return take_problem(document, header, item) || fail_memory(error);
        }
        text_append(known, sizeof known, "%s%s", known[0] ? ", " : "", id != NULL ? id : "");
    }
    if (known[0] == '\0' && chosen == NULL) {
        return fail(error, "%s: is no CommonRoad scenario; leave out --problem", source);
    }
    return fail(error, "%s: has no planning problem '%.40s'; give --problem one of: %s", source,
                problem, known[0] != '\0' ? known : chosen);
}

static const struct {
    const char *tag, *words;
} ignorable[] = {
    {"trafficLight", "traffic lights"},
    {"stopLine", "stop lines"},
    {"trafficSignID", "signs other than speed limits"},
    {"intersection", "right of way"},
    {"signalSeries", "vehicles' signals"},
    {"environmentObstacle", "buildings"},
    {"phantomObstacle", "phantom obstacles"},
};

/* Capitals are rare in a file, so a name that has one is found fastest by that. */
static bool has_ignored(const char *text, const char *name)
{
    const size_t length = strlen(name);
    const size_t head = strcspn(name, "LOS") % length;
    for (const char *at = text; (at = head > 0 ? strchr(at, name[head]) : strstr(at, name)) != NULL;
         at++) {
        if ((size_t)(at - text) <= head || *(at - head - 1) != '<' ||
            !text_starts_with(at - head, name)) {
            continue;
        }
        const char *after = at - head + length;
        bool is_limit = *after == '>' && is_speed_sign(after + 1);
        if (strchr("> \t\r\n", *after) != NULL && !is_limit) {
            return true;
        }
    }
    return false;
}

/* A scan for tags, since a batch asks this of every file before it parses any. */
unsigned commonroad_ignored(const char *text)
{
    unsigned ignored = 0;
    for (size_t i = 0; i < COUNT_OF(ignorable) && is_xml(text); i++) {
        ignored |= has_ignored(text, ignorable[i].tag) ? 1U << i : 0;
    }
    return ignored;
}

IgnoredText commonroad_ignored_text(unsigned ignored)
{
    IgnoredText out = {""};
    for (size_t i = 0; i < COUNT_OF(ignorable); i++) {
        if (ignored >> i & 1) {
            text_append(out.text, sizeof out.text, "%s%s", out.text[0] ? ", " : "",
                        ignorable[i].words);
        }
    }
    return out;
}
