#include "formats/openscenario/triggers.h"

#include <string.h>

#include "base/text.h"
#include "formats/openscenario/positions.h"

static const char *const rules[] = {"greaterThan", ">",  "greaterOrEqual", ">=", "lessThan",   "<",
                                    "lessOrEqual", "<=", "equalTo",        "==", "notEqualTo", "!=",
                                    NULL};

static const char *put_rule(Translation *translation, const XmlNode *node, cJSON *object)
{
    const char *rule = osc_word(translation, node, "rule", rules, NULL);
    osc_put_text(translation, object, "rule", rule);
    return rule;
}

static double text_number(Translation *translation, const char *text)
{
    double index = 0;
    const cJSON *known = NULL;
    cJSON_ArrayForEach (known, translation->texts) {
        if (strcmp(known->valuestring, text) == 0) {
            return index;
        }
        index++;
    }
    osc_put_text(translation, translation->texts, NULL, text);
    return index;
}

static const XmlNode *declaration_of(Translation *translation, const XmlNode *node)
{
    const char *name = osc_text(translation, node, "variableRef");
    XML_EACH (item, xml_child(translation->root, "VariableDeclarations"), "VariableDeclaration") {
        if (strcmp(osc_text(translation, item, "name"), name) == 0) {
            return item;
        }
    }
    OSC_REFUSE(translation, node, "no variable is called '%.60s'; declare it", name);
    return NULL;
}

/* "flag", "text" or "number". */
static const char *kind_of(Translation *translation, const XmlNode *declared, const char *attribute)
{
    static const char *const types[] = {
        "double",      "number", "int",           "number", "integer", "number",
        "unsignedInt", "number", "unsignedShort", "number", "boolean", "flag",
        "string",      "text",   "dateTime",      "text",   NULL};
    return osc_word(translation, declared, attribute, types, NULL);
}

static double value_of(Translation *translation, const XmlNode *node, const char *attribute,
                       const char *kind)
{
    return text_same(kind, "flag") ? osc_flag(translation, node, attribute)
           : text_same(kind, "text")
               ? text_number(translation, osc_text(translation, node, attribute))
               : osc_number(translation, node, attribute);
}

double osc_put_variable(Translation *translation, const XmlNode *node, const XmlNode *holder,
                        cJSON *object)
{
    const bool is_parameter = text_starts_with(node->name, "Parameter");
    const XmlNode *declared = is_parameter ? node : declaration_of(translation, node);
    const char *kind =
        kind_of(translation, declared, is_parameter ? "parameterType" : "variableType");
    const double first =
        value_of(translation, declared, is_parameter ? "parameterValue" : "value", kind);
    /* Parameters of one name may be declared in several places. */
    const char *name = is_parameter ? arena_printf(translation->arena, "$%s=%s",
                                                   osc_text(translation, node, "parameterRef"),
                                                   osc_text(translation, node, "parameterValue"))
                                    : osc_text(translation, declared, "name");
    if (name == NULL) {
        return fail_memory(translation->error);
    }
    if (cJSON_GetObjectItemCaseSensitive(translation->variables, name) == NULL &&
        cJSON_AddNumberToObject(translation->variables, name, first) == NULL) {
        fail_memory(translation->error);
    }
    osc_put_text(translation, object, "variable", name);
    const char *rule = xml_attribute(node, "rule");
    const bool needs_number =
        rule != NULL ? !text_ends_with(rule, "qualTo") : !xml_is(holder, "SetAction");
    if (needs_number && !text_same(kind, "number")) {
        OSC_REFUSE(translation, node, "needs a number, and '%.60s' is none", name);
    }
    return value_of(translation, holder, "value", kind);
}

static void put_state(Translation *translation, const XmlNode *node, cJSON *object)
{
    static const char *const states[] = {
        "startTransition", "starts",         "endTransition", "ends",          "stopTransition",
        "stops",           "skipTransition", "skips",         "completeState", "complete",
        "runningState",    "running",        "standbyState",  "standby",       NULL};
    OscElementList *watchers = &translation->watchers;
    osc_put_text(translation, object, "condition", "state");
    osc_put_text(translation, object, "state", osc_word(translation, node, "state", states, NULL));
    watchers->items = osc_grow(translation, watchers->items, watchers->count, &watchers->room,
                               sizeof(OscElement));
    watchers->count = watchers->items != NULL ? watchers->count + 1 : 0;
    if (watchers->items != NULL) {
        watchers->items[watchers->count - 1] = (OscElement){node, translation->scope, object};
    }
}

static bool answers_to(const OscElement *element, const char *type, const char *name)
{
    const size_t length = strlen(element->path);
    const size_t own = strlen(name);
    return xml_is(element->node, type) && text_ends_with(element->path, name) &&
           (length == own || (length > own + 1 && element->path[length - own - 1] == ':'));
}

/* How many enclosing elements two paths have in common. */
static size_t common_depth(const char *a, const char *b)
{
    size_t depth = 0;
    for (; *a != '\0' && *a == *b; a++, b++) {
        depth += *a == ':';
    }
    return depth;
}

/* Of several with the name, the one nearest to the condition is meant. */
static void link_watcher(Translation *translation, const OscElement *watcher)
{
    static const char *const types[] = {
        "story",         "Story",    "act",      "Act",   "maneuverGroup",
        "ManeuverGroup", "maneuver", "Maneuver", "event", "Event",
        "action",        "Action",   NULL};
    const char *type = osc_word(translation, watcher->node, "storyboardElementType", types, NULL);
    const char *name = osc_text(translation, watcher->node, "storyboardElementRef");
    const OscElement *best = NULL;
    size_t best_depth = 0;
    bool is_tied = false;
    for (size_t i = 0; i < translation->elements.count; i++) {
        const OscElement *element = &translation->elements.items[i];
        const size_t depth = common_depth(element->path, watcher->path);
        if (answers_to(element, type, name) && (best == NULL || depth >= best_depth)) {
            is_tied = best != NULL && depth == best_depth;
            best = element;
            best_depth = depth;
        }
    }
    if (best == NULL) {
        OSC_REFUSE(translation, watcher->node, "no <%s> is called '%.60s'", type, name);
    } else if (is_tied) {
        OSC_REFUSE(translation, watcher->node,
                   "more than one <%s> is called '%.60s'; name it as %.200s", type, name,
                   best->path);
    } else {
        osc_put_text(translation, watcher->json, "part", best->path);
    }
}

void osc_link_watchers(Translation *translation)
{
    for (size_t i = 0; i < translation->watchers.count && !error_limit_reached(translation->error);
         i++) {
        link_watcher(translation, &translation->watchers.items[i]);
    }
}

static void put_by_value(Translation *translation, const XmlNode *node, cJSON *object)
{
    if (xml_is(node, "StoryboardElementStateCondition")) {
        put_state(translation, node, object);
        return;
    }
    const bool is_time = xml_is(node, "SimulationTimeCondition");
    osc_put_text(translation, object, "condition", is_time ? "time" : "variable");
    put_rule(translation, node, object);
    const double value = is_time ? osc_number(translation, node, "value")
                                 : osc_put_variable(translation, node, node, object);
    osc_put_number(translation, object, "value", value);
    translation->latest_time = greater(translation->latest_time, is_time ? value : 0);
}

const char *osc_axes(Translation *translation, const XmlNode *node, const char *fallback)
{
    static const char *const systems[] = {"entity", "entity", "lane", "lane", "road", "road", NULL};
    const char *axes = osc_word(translation, node, "coordinateSystem", systems, fallback);
    translation->needs_lanes |= text_same(axes, "road");
    return axes;
}

static void put_target(Translation *translation, const XmlNode *node, cJSON *object)
{
    const XmlNode *position = xml_child(node, "Position");
    if (position == NULL) {
        osc_put_text(
            translation, object, "other",
            osc_entity(translation, node->child != NULL ? node->child : node, "entityRef")->name);
        return;
    }
    const cJSON *point =
        osc_put(translation, object, "position", osc_position_json(translation, position, false));
    if (!osc_position_moves(translation, position)) {
        const Vec2 place = {cJSON_GetNumberValue(json_member(point, "x")),
                            cJSON_GetNumberValue(json_member(point, "y"))};
        translation->farthest =
            greater(vec_distance(place, translation->ego->start.position), translation->farthest);
    }
}

/* Version 1.0 has alongRoute in place of the coordinate system and the type. */
static void put_distance(Translation *translation, const XmlNode *node, cJSON *object)
{
    static const char *const types[] = {"longitudinal",
                                        "along",
                                        "lateral",
                                        "across",
                                        "euclidianDistance",
                                        "straight",
                                        "cartesianDistance",
                                        "straight",
                                        "euclideanDistance",
                                        "straight",
                                        NULL};
    static const char *const routings[] = {"undefined", "",  "assignedRoute", "", "shortest",
                                           "",          NULL};
    const bool along_route = osc_flag_or(translation, node, "alongRoute", false) &&
                             xml_attribute(node, "coordinateSystem") == NULL &&
                             xml_attribute(node, "relativeDistanceType") == NULL;
    osc_word(translation, node, "routingAlgorithm", routings, "");
    osc_put_text(translation, object, "condition",
                 xml_is(node, "TimeHeadwayCondition")       ? "headway"
                 : xml_is(node, "TimeToCollisionCondition") ? "ttc"
                                                            : "distance");
    osc_put_text(translation, object, "measure",
                 osc_word(translation, node, "relativeDistanceType", types,
                          along_route ? "along" : "straight"));
    osc_put_text(translation, object, "axes",
                 osc_axes(translation, node, along_route ? "road" : "entity"));
    osc_put_flag(translation, object, "freespace", osc_flag(translation, node, "freespace"));
    put_target(translation, xml_is(node, "TimeToCollisionCondition") ? node->child : node, object);
    put_rule(translation, node, object);
    osc_put_number(translation, object, "value", osc_number(translation, node, "value"));
}

static void put_motion(Translation *translation, const XmlNode *node, cJSON *object)
{
    static const char *const any[] = {"longitudinal", "along", "lateral", "across", NULL};
    static const char *const ahead[] = {"longitudinal", "straight", NULL};
    const bool is_relative = xml_is(node, "RelativeSpeedCondition");
    const bool is_accel = xml_is(node, "AccelerationCondition");
    const char *measure =
        osc_word(translation, node, "direction", is_accel ? ahead : any, "straight");
    osc_put_text(translation, object, "condition", is_accel ? "accel" : "speed");
    if (!is_accel) {
        osc_put_text(translation, object, "measure", measure);
    }
    if (is_relative) {
        put_target(translation, node, object);
    }
    put_rule(translation, node, object);
    osc_put_number(translation, object, "value", osc_number(translation, node, "value"));
}

static void put_angle(Translation *translation, const XmlNode *node, cJSON *object)
{
    static const char *const types[] = {"heading", "", NULL};
    const bool is_relative = xml_is(node, "RelativeAngleCondition");
    const char *const systems[] = {is_relative ? "entity" : "world", "", NULL};
    osc_word(translation, node, "angleType", types, NULL);
    osc_word(translation, node, "coordinateSystem", systems, "");
    osc_put_text(translation, object, "condition", "heading");
    osc_put_number(translation, object, "value", osc_number(translation, node, "angle"));
    osc_put_number(translation, object, "tolerance",
                   lesser(osc_size(translation, node, "angleTolerance"), PI));
    if (is_relative) {
        put_target(translation, node, object);
    }
}

static void put_entity_condition(Translation *translation, const XmlNode *node, cJSON *object)
{
    if (xml_is(node, "StandStillCondition")) {
        osc_put_text(translation, object, "condition", "standstill");
        osc_put_number(translation, object, "value", osc_size(translation, node, "duration"));
    } else if (xml_is(node, "EndOfRoadCondition") || xml_is(node, "OffroadCondition")) {
        osc_put_text(translation, object, "condition",
                     xml_is(node, "OffroadCondition") ? "off_road" : "road_end");
        osc_put_number(translation, object, "lasting", osc_size(translation, node, "duration"));
    } else if (xml_is(node, "TraveledDistanceCondition")) {
        const double way = osc_number(translation, node, "value");
        osc_put_text(translation, object, "condition", "traveled");
        osc_put_number(translation, object, "value", way);
        translation->farthest = greater(translation->farthest, way);
    } else if (xml_is(node, "ReachPositionCondition")) {
        osc_put_text(translation, object, "condition", "distance");
        osc_put_text(translation, object, "rule", "<=");
        osc_put_number(translation, object, "value", osc_size(translation, node, "tolerance"));
        osc_put_flag(translation, object, "freespace", false);
        put_target(translation, node, object);
    } else if (xml_is(node, "CollisionCondition")) {
        osc_put_text(translation, object, "condition", "collision");
        put_target(translation, node, object);
    } else if (text_ends_with(node->name, "AngleCondition")) {
        put_angle(translation, node, object);
    } else if (text_ends_with(node->name, "SpeedCondition") ||
               xml_is(node, "AccelerationCondition")) {
        put_motion(translation, node, object);
    } else {
        put_distance(translation, node, object);
    }
}

static void put_by_entity(Translation *translation, const XmlNode *node, cJSON *object)
{
    static const char *const shares[] = {"any", "any", "all", "all", NULL};
    const XmlNode *subjects = osc_child(translation, node, "TriggeringEntities");
    const XmlNode *holder = osc_child(translation, node, "EntityCondition");
    if (holder != NULL) {
        put_entity_condition(translation, holder->child, object);
    }
    cJSON *list = osc_put(translation, object, "of", cJSON_CreateArray());
    for (const XmlNode *item = osc_child(translation, subjects, "EntityRef"); item != NULL;
         item = item->next) {
        osc_put_text(translation, list, NULL, osc_entity(translation, item, "entityRef")->name);
    }
    if (text_same(osc_word(translation, subjects, "triggeringEntitiesRule", shares, NULL), "all")) {
        osc_put_flag(translation, object, "all", true);
    }
}

static void put_condition(Translation *translation, const XmlNode *node, cJSON *object)
{
    static const char *const edges[] = {"none",    "none",    "rising",          "rising",
                                        "falling", "falling", "risingOrFalling", "either",
                                        NULL};
    if (xml_is(node->child, "ByValueCondition")) {
        put_by_value(translation, node->child->child, object);
    } else {
        put_by_entity(translation, node->child, object);
    }
    const char *edge = osc_word(translation, node, "conditionEdge", edges, NULL);
    const double delay =
        xml_attribute(node, "delay") != NULL ? osc_size(translation, node, "delay") : 0;
    if (!text_same(edge, "none")) {
        osc_put_text(translation, object, "edge", edge);
    }
    osc_put_number(translation, object, "delay", delay > 0 ? delay : NAN);
    translation->delays += delay;
}

void osc_put_trigger(Translation *translation, const XmlNode *trigger, cJSON *part, const char *key)
{
    cJSON *groups = NULL;
    XML_EACH (group, trigger, "ConditionGroup") {
        cJSON *list = NULL;
        XML_EACH (node, group, "Condition") {
            groups = groups != NULL ? groups : osc_put(translation, part, key, cJSON_CreateArray());
            list = list != NULL ? list : osc_put(translation, groups, NULL, cJSON_CreateArray());
            put_condition(translation, node,
                          osc_put(translation, list, NULL, cJSON_CreateObject()));
        }
    }
    if (groups == NULL && xml_is(trigger, "StartTrigger")) {
        osc_warn(translation, trigger,
                 "has no condition, so it never fires; leave it out to start at once");
        cJSON *never = osc_put(translation, part, key, cJSON_CreateObject());
        osc_put_text(translation, never, "condition", "time");
        osc_put_text(translation, never, "rule", "<");
        osc_put_number(translation, never, "value", 0);
    }
}
