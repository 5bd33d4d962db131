#include "formats/openscenario/entities.h"

#include <string.h>

#include "base/text.h"
#include "formats/xml_fault.h"

static const double least_size = 1e-3; /* m */

enum {
    MAX_ENTITIES = 1000
};

static void read_body(Translation *translation, OscEntity *entity)
{
    size_t bodies = 0;
    for (const XmlNode *child = entity->object->child; child != NULL; child = child->next) {
        if (!xml_is(child, "ObjectController")) {
            entity->body = child;
            bodies++;
        }
    }
    if (bodies != 1) {
        OSC_REFUSE(translation, entity->object,
                   "must hold just one of: Vehicle Pedestrian MiscObject");
    }
    /* A catalog's vehicle may have a place for a trailer that is left empty. */
    const XmlNode *trailer = xml_child(entity->body, "Trailer");
    const char *towed = xml_attribute(xml_child(trailer, "TrailerRef"), "entityRef");
    if (towed != NULL && towed[0] != '\0') {
        OSC_REFUSE(translation, trailer, "is not supported; give '%.60s' the length of both",
                   entity->name);
    }
    const XmlNode *box = osc_child(translation, entity->body, "BoundingBox");
    const XmlNode *center = osc_child(translation, box, "Center");
    const XmlNode *size = osc_child(translation, box, "Dimensions");
    entity->center =
        (Vec2){osc_number(translation, center, "x"), osc_number(translation, center, "y")};
    entity->length = osc_number(translation, size, "length");
    entity->width = osc_number(translation, size, "width");
    if (entity->length < least_size || entity->width < least_size) {
        OSC_REFUSE(translation, size, "'%.60s' is %g by %g m; give it a length and a width",
                   entity->name, entity->length, entity->width);
    }
}

/* A name in other letter case will do, if none is exact. */
static bool find_ego(Translation *translation, const XmlNode *list, const char *name)
{
    Suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < translation->entity_count; i++) {
        OscEntity *entity = &translation->entities[i];
        if (strcmp(entity->name, name) == 0 ||
            (translation->ego == NULL && text_same(entity->name, name))) {
            translation->ego = entity;
        }
        suggestion_offer(&suggestion, entity->name);
    }
    return translation->ego != NULL ||
           OSC_REFUSE(translation, list, "none is called '%.60s'; name the ego with --ego; %s",
                      name, suggestion_advice(&suggestion));
}

/* Editors name the standard's own behaviour as a controller. */
static void refuse_controllers(Translation *translation, const OscEntity *entity)
{
    XML_EACH (node, entity->object, "ObjectController") {
        const char *name = xml_attribute(node->child, "name");
        if (node->child != NULL && (name == NULL || !text_same(name, "DefaultController"))) {
            OSC_REFUSE(translation, node,
                       "only the ego can have a controller; remove that of '%.60s'", entity->name);
        }
    }
}

bool osc_read_entities(Translation *translation, const char *ego_name)
{
    const int faults = translation->error->count;
    const XmlNode *list = osc_child(translation, translation->root, "Entities");
    const size_t count = xml_count(list, "ScenarioObject");
    if (list == NULL || count == 0 || count > MAX_ENTITIES) {
        return list != NULL &&
               OSC_REFUSE(translation, list, "has %zu; expected 1 to %d", count, MAX_ENTITIES);
    }
    translation->entities = ARENA_NEW(translation->arena, OscEntity, count);
    if (translation->entities == NULL) {
        return fail_memory(translation->error);
    }
    XML_EACH (object, list, "ScenarioObject") {
        OscEntity *entity = &translation->entities[translation->entity_count++];
        *entity = (OscEntity){.name = osc_text(translation, object, "name"), .object = object};
        read_body(translation, entity);
        for (const OscEntity *other = translation->entities; other < entity; other++) {
            if (strcmp(other->name, entity->name) == 0) {
                return OSC_REFUSE(translation, object,
                                  "two are called '%.60s'; give each its own name", entity->name);
            }
        }
    }
    if (!find_ego(translation, list, ego_name != NULL ? ego_name : "Ego")) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        if (&translation->entities[i] != translation->ego) {
            refuse_controllers(translation, &translation->entities[i]);
        }
    }
    return translation->error->count == faults;
}

static void put_obstacle(Translation *translation, const OscEntity *entity, cJSON *object)
{
    if (!entity->is_placed && !entity->is_added) {
        OSC_REFUSE(translation, entity->object,
                   "'%.60s' is never put anywhere; add a <TeleportAction> to <Init>, or an "
                   "<AddEntityAction>",
                   entity->name);
    }
    /* One that is added later waits, unseen, at the ego's start. */
    const OscPlace start = entity->is_placed ? entity->start : translation->ego->start;
    const Vec2 center =
        vec_add(start.position, vec_from_frame(entity->center, vec_from_angle(start.heading)));
    osc_put_text(translation, object, "id", entity->name);
    osc_put_number(translation, object, "x", center.x);
    osc_put_number(translation, object, "y", center.y);
    osc_put_number(translation, object, "heading", start.heading);
    osc_put_number(translation, object, "speed", entity->speed);
    osc_put_number(translation, object, "length", entity->length);
    osc_put_number(translation, object, "width", entity->width);
    if (entity->is_actor || entity->speed > 0) {
        osc_put_text(translation, object, "behavior", "storyboard");
    }
    translation->farthest = greater(translation->farthest,
                                    vec_distance(start.position, translation->ego->start.position));
}

static void put_limits(Translation *translation, const XmlNode *performance, cJSON *object)
{
    static const struct {
        const char *attribute, *key;
        double most;
    } limits[] = {{"maxSpeed", "max_speed", 150},
                  {"maxAcceleration", "max_accel", 1e3},
                  {"maxDeceleration", "max_decel", 1e3}};
    for (size_t i = 0; performance != NULL && i < COUNT_OF(limits); i++) {
        osc_put_number(
            translation, object, limits[i].key,
            lesser(osc_size(translation, performance, limits[i].attribute), limits[i].most));
    }
    if (xml_attribute(performance, "maxAccelerationRate") != NULL ||
        xml_attribute(performance, "maxDecelerationRate") != NULL) {
        osc_pass_over(translation, "limits of jerk");
    }
}

void osc_put_entities(Translation *translation, cJSON *storyboard)
{
    cJSON *obstacles =
        osc_put(translation, translation->document, "obstacles", cJSON_CreateArray());
    cJSON *list = osc_put(translation, storyboard, "entities", cJSON_CreateArray());
    for (size_t i = 0; i < translation->entity_count; i++) {
        const OscEntity *entity = &translation->entities[i];
        cJSON *object = osc_put(translation, list, NULL, cJSON_CreateObject());
        osc_put_text(translation, object, "id", entity->name);
        osc_put_number(translation, object, "origin_x", 0 - entity->center.x);
        osc_put_number(translation, object, "origin_y", 0 - entity->center.y);
        put_limits(translation, xml_child(entity->body, "Performance"), object);
        if (entity != translation->ego) {
            put_obstacle(translation, entity,
                         osc_put(translation, obstacles, NULL, cJSON_CreateObject()));
        }
        if (!entity->is_placed) {
            osc_put_flag(translation, object, "absent", true);
        }
    }
}
