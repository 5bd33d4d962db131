#include "formats/openscenario/stories.h"

#include "base/text.h"
#include "formats/openscenario/actions.h"
#include "formats/openscenario/triggers.h"
#include "formats/storyboard_json.h"
#include "formats/xml_fault.h"

/* Each holds the next. */
static const char *const levels[] = {"Story",    "Act",   "ManeuverGroup",
                                     "Maneuver", "Event", "Action"};

static void put_first_action(Translation *translation, const XmlNode *holder, OscActors actors,
                             cJSON *parts)
{
    cJSON *part = osc_put(translation, parts, NULL, cJSON_CreateObject());
    if (!osc_put_action(translation, holder, actors, part)) {
        cJSON_Delete(cJSON_DetachItemViaPointer(parts, part));
    }
}

void osc_put_init(Translation *translation, const XmlNode *storyboard, cJSON *parts)
{
    const XmlNode *actions = xml_child(xml_child(storyboard, "Init"), "Actions");
    XML_EACH (item, actions, "Private") {
        OscEntity *entity = osc_entity(translation, item, "entityRef");
        XML_EACH (holder, item, "PrivateAction") {
            put_first_action(translation, holder, (OscActors){&entity, 1}, parts);
        }
    }
    XML_EACH (holder, actions, "GlobalAction") {
        put_first_action(translation, holder, (OscActors){0}, parts);
    }
}

static bool is_among(OscActors actors, const OscEntity *entity)
{
    for (size_t i = 0; i < actors.count; i++) {
        if (actors.entities[i] == entity) {
            return true;
        }
    }
    return false;
}

/* Who fires an act is known only in the run, so it is refused where it could add an actor. */
static void check_triggering(Translation *translation, const XmlNode *node, const XmlNode *act,
                             OscActors actors)
{
    XML_EACH (group, xml_child(act, "StartTrigger"), "ConditionGroup") {
        XML_EACH (condition, group, "Condition") {
            XML_EACH (item, xml_child(condition->child, "TriggeringEntities"), "EntityRef") {
                if (!is_among(actors, osc_entity(translation, item, "entityRef"))) {
                    OSC_REFUSE(
                        translation, node,
                        "selectTriggeringEntities=\"true\" is not supported; name the actors");
                    return;
                }
            }
        }
    }
}

static OscActors actors_of(Translation *translation, const XmlNode *group, const XmlNode *act)
{
    const XmlNode *node = xml_child(group, "Actors");
    OscActors actors = {ARENA_NEW(translation->arena, OscEntity *, xml_count(node, "EntityRef")),
                        0};
    if (actors.entities == NULL) {
        fail_memory(translation->error);
        return actors;
    }
    XML_EACH (item, node, "EntityRef") {
        OscEntity *entity = osc_entity(translation, item, "entityRef");
        if (!is_among(actors, entity)) {
            actors.entities[actors.count++] = entity;
        }
    }
    if (osc_flag_or(translation, node, "selectTriggeringEntities", false)) {
        check_triggering(translation, node, act, actors);
    }
    return actors;
}

static void put_rules(Translation *translation, const XmlNode *node, cJSON *part)
{
    static const char *const priorities[] = {"override", "override", "overwrite",
                                             "override", "skip",     "skip",
                                             "parallel", "parallel", NULL};
    if (xml_is(node, "Event")) {
        osc_put_text(translation, part, "priority",
                     osc_word(translation, node, "priority", priorities, NULL));
    }
    const int count = xml_attribute(node, "maximumExecutionCount") != NULL
                          ? osc_integer(translation, node, "maximumExecutionCount")
                          : 1;
    if (count < 1) {
        OSC_REFUSE(translation, node, "maximumExecutionCount is %d; expected 1 or more", count);
    }
    osc_put_number(translation, part, "count", count > 1 ? (double)count : NAN);
    osc_put_trigger(translation, xml_child(node, "StartTrigger"), part, "start");
    osc_put_trigger(translation, xml_child(node, "StopTrigger"), part, "stop");
}

/* Returns its path; NULL on a fault. */
static const char *add_element(Translation *translation, const XmlNode *node, const char *outer)
{
    OscElementList *elements = &translation->elements;
    if (elements->count == MAX_STORY_PARTS) {
        OSC_REFUSE(translation, node, "is one too many; a storyboard has at most %d elements",
                   MAX_STORY_PARTS);
        return NULL;
    }
    const char *path =
        arena_printf(translation->arena, "%s%s%s", outer, outer[0] != '\0' ? "::" : "",
                     osc_text(translation, node, "name"));
    OscElement *items =
        osc_grow(translation, elements->items, elements->count, &elements->room, sizeof *items);
    if (path == NULL || items == NULL) {
        fail_memory(translation->error);
        return NULL;
    }
    elements->items = items;
    items[elements->count++] = (OscElement){node, path, NULL};
    return path;
}

static void put_level(Translation *translation, const XmlNode *parent, size_t level,
                      const char *outer, OscActors actors, cJSON *parts)
{
    XML_EACH (node, parent, levels[level]) {
        const char *path =
            error_limit_reached(translation->error) ? NULL : add_element(translation, node, outer);
        if (path == NULL) {
            return;
        }
        cJSON *part = osc_put(translation, parts, NULL, cJSON_CreateObject());
        translation->scope = path;
        osc_put_text(translation, part, "name", path);
        put_rules(translation, node, part);
        if (level + 1 < COUNT_OF(levels)) {
            put_level(translation, node, level + 1, path,
                      xml_is(node, "ManeuverGroup") ? actors_of(translation, node, parent) : actors,
                      osc_put(translation, part, "parts", cJSON_CreateArray()));
        } else if (!osc_put_action(translation, node->child, actors, part)) {
            osc_put_text(translation, part, "action", "none");
        }
    }
}

void osc_put_stories(Translation *translation, const XmlNode *storyboard, cJSON *parts)
{
    put_level(translation, storyboard, 0, "", (OscActors){0}, parts);
    translation->scope = "";
}
