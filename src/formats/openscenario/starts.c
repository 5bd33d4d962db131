#include "formats/openscenario/starts.h"

#include <string.h>

#include "base/text.h"
#include "formats/openscenario/positions.h"
#include "formats/openscenario/trajectories.h"

static const double top_speed = 150; /* m/s */

enum {
    MAX_WAITING = 200 /* entities whose starts each count from one that comes later */
};

const XmlNode *osc_action_in(const XmlNode *holder)
{
    const XmlNode *action = holder->child;
    const bool is_group = xml_is(action, "LongitudinalAction") || xml_is(action, "LateralAction") ||
                          xml_is(action, "RoutingAction");
    return is_group ? action->child : action;
}

static bool is_about(const XmlNode *node, const OscEntity *entity)
{
    const char *name = xml_attribute(node, "entityRef");
    return name != NULL && strcmp(name, entity->name) == 0;
}

/* The last action of that name for the entity in <Init>, and with `only_instant` the last that
 * takes no time; NULL if there is none. */
static const XmlNode *init_action(Translation *translation, const OscEntity *entity,
                                  const char *name, bool only_instant)
{
    const XmlNode *actions =
        xml_child(xml_child(xml_child(translation->root, "Storyboard"), "Init"), "Actions");
    const XmlNode *found = NULL;
    for (const XmlNode *item = actions != NULL ? actions->child : NULL; item != NULL;
         item = item->next) {
        if (xml_is(item, "GlobalAction") && is_about(item->child, entity) &&
            xml_is(item->child->child, name)) {
            found = item->child->child;
        }
        XML_EACH (holder, is_about(item, entity) ? item : NULL, "PrivateAction") {
            const XmlNode *action = osc_action_in(holder);
            if (xml_is(action, name) &&
                (!only_instant ||
                 osc_is_step(translation, xml_child(action, "SpeedActionDynamics")))) {
                found = action;
            }
        }
    }
    return found;
}

/* Whether the caller is to work it out now. */
static bool begins(Translation *translation, OscProgress *progress, const OscEntity *entity,
                   const XmlNode *asker)
{
    if (*progress == OSC_PENDING ||
        (*progress == OSC_UNKNOWN && translation->depth == MAX_WAITING)) {
        return OSC_REFUSE(
            translation, asker != NULL ? asker : entity->object,
            "counts from '%.60s', whose start depends on this in turn, or on more than "
            "%d later ones; make one of them absolute",
            entity->name, MAX_WAITING);
    }
    if (*progress == OSC_KNOWN) {
        return false;
    }
    *progress = OSC_PENDING;
    return true;
}

static void start_on_trajectory(Translation *translation, OscEntity *entity, const XmlNode *action)
{
    const OscPolyline line = osc_polyline(translation, osc_trajectory_of(translation, action));
    entity->first_action = action;
    entity->first_trajectory = line;
    if (!line.from_actor) {
        const double offset = osc_number_or(translation, action, "initialDistanceOffset", 0);
        entity->start = osc_polyline_at(translation, action, &line, offset);
        if (line.count > 0 && offset == 0) {
            entity->start.heading = given_or(line.vertices[0].heading, entity->start.heading);
        }
        entity->start.has_heading = entity->is_placed = true;
    }
}

OscPlace osc_start_place(Translation *translation, OscEntity *entity, const XmlNode *asker)
{
    if (begins(translation, &entity->place_progress, entity, asker)) {
        const XmlNode *teleport = init_action(translation, entity, "TeleportAction", false);
        const XmlNode *trajectory =
            init_action(translation, entity, "FollowTrajectoryAction", false);
        teleport = teleport != NULL ? teleport
                                    : init_action(translation, entity, "AddEntityAction", false);
        translation->depth++;
        if (teleport != NULL) {
            entity->start = osc_place(translation, teleport->child);
            entity->start.has_heading = entity->is_placed = true;
            entity->place_progress = OSC_KNOWN; /* its trajectory may count from here */
        }
        if (trajectory != NULL) {
            start_on_trajectory(translation, entity, trajectory);
        }
        translation->depth--;
        entity->place_progress = OSC_KNOWN;
    }
    if (asker != NULL && entity->place_progress == OSC_KNOWN && !entity->is_placed) {
        OSC_REFUSE(translation, asker,
                   "counts from '%.60s', which <Init> puts nowhere; add a <TeleportAction>",
                   entity->name);
    }
    return entity->start;
}

bool osc_is_step(Translation *translation, const XmlNode *dynamics)
{
    const char *shape = xml_attribute(dynamics, "dynamicsShape");
    const char *dimension = xml_attribute(dynamics, "dynamicsDimension");
    /* Editors also write a shape with no time for a step. */
    return shape != NULL &&
           (text_same(shape, "step") || (dimension != NULL && !text_same(dimension, "rate") &&
                                         osc_number_or(translation, dynamics, "value", 1) == 0));
}

static double checked_speed(Translation *translation, const XmlNode *node, double speed)
{
    if (speed < -1e-9) {
        OSC_REFUSE(translation, node, "asks for %g m/s, and reversing is not supported", speed);
    } else if (speed > top_speed) {
        OSC_REFUSE(translation, node, "asks for %g m/s; expected at most %g", speed, top_speed);
    }
    return clamp(speed, 0, top_speed);
}

OscTargetSpeed osc_speed_value(Translation *translation, const XmlNode *node, bool is_relative)
{
    static const char *const types[] = {"delta", "delta", "factor", "factor", NULL};
    const double value = osc_number(translation, node, "value");
    if (!is_relative) {
        return (OscTargetSpeed){.speed = checked_speed(translation, node, value), .factor = NAN};
    }
    if (text_same(osc_word(translation, node, "speedTargetValueType", types, NULL), "delta")) {
        return (OscTargetSpeed){
            .speed = copysign(checked_speed(translation, node, fabs(value)), value), .factor = 1};
    }
    if (value < 0) {
        OSC_REFUSE(translation, node, "the factor is negative, and reversing is not supported");
    }
    return (OscTargetSpeed){.factor = value};
}

OscTargetSpeed osc_target_speed(Translation *translation, const XmlNode *action)
{
    const XmlNode *holder = osc_child(translation, action, "SpeedActionTarget");
    const XmlNode *node = holder != NULL ? holder->child : NULL;
    const bool is_relative = xml_is(node, "RelativeTargetSpeed");
    OscTargetSpeed target = osc_speed_value(translation, node, is_relative);
    if (is_relative) {
        target.other = osc_entity(translation, node, "entityRef");
        target.continuous = osc_flag(translation, node, "continuous");
    }
    return target;
}

double osc_first_target_speed(Translation *translation, const XmlNode *action)
{
    const OscTargetSpeed target = osc_target_speed(translation, action);
    if (target.other == NULL) {
        return target.speed;
    }
    return checked_speed(translation, action,
                         target.speed +
                             target.factor * osc_start_speed(translation, target.other, action));
}

double osc_start_speed(Translation *translation, OscEntity *entity, const XmlNode *asker)
{
    if (begins(translation, &entity->speed_progress, entity, asker)) {
        const XmlNode *action = init_action(translation, entity, "SpeedAction", true);
        translation->depth++;
        entity->speed = action != NULL ? osc_first_target_speed(translation, action) : 0;
        translation->depth--;
        entity->speed_progress = OSC_KNOWN;
    }
    return entity->speed;
}
