#include "formats/openscenario/actions.h"

#include "base/text.h"
#include "formats/opendrive/lanelets.h"
#include "formats/openscenario/ego.h"
#include "formats/openscenario/positions.h"
#include "formats/openscenario/routes.h"
#include "formats/openscenario/starts.h"
#include "formats/openscenario/trajectories.h"
#include "formats/openscenario/triggers.h"

static const double usual_friction = 0.85;

static const char *const shapes[] = {"step",  "step",       "linear",     "linear", "cubic",
                                     "cubic", "sinusoidal", "sinusoidal", NULL};

/* A rate counts by its size, since files give braking either sign. */
static void put_dynamics(Translation *translation, const XmlNode *node, cJSON *part)
{
    static const char *const dimensions[] = {"time", "duration", "distance", "distance",
                                             "rate", "rate",     NULL};
    static const char *const modes[] = {"position", "", "follow", "", NULL};
    const char *shape = osc_word(translation, node, "dynamicsShape", shapes, NULL);
    const char *key = osc_word(translation, node, "dynamicsDimension", dimensions, NULL);
    osc_word(translation, node, "followingMode", modes, "");
    const bool is_step = osc_is_step(translation, node);
    osc_put_text(translation, part, "shape", is_step ? "step" : shape);
    if (!is_step) {
        osc_put_number(translation, part, key,
                       text_same(key, "rate") ? fabs(osc_number(translation, node, "value"))
                                              : osc_size(translation, node, "value"));
    }
}

static void put_other(Translation *translation, const XmlNode *node, const char *attribute,
                      cJSON *part)
{
    osc_put_text(translation, part, "other", osc_entity(translation, node, attribute)->name);
}

static void put_speed(Translation *translation, const XmlNode *action, cJSON *part)
{
    const OscTargetSpeed target = osc_target_speed(translation, action);
    osc_put_text(translation, part, "action", "speed");
    osc_put_number(translation, part, "speed", target.speed);
    if (target.other != NULL) {
        osc_put_text(translation, part, "other", target.other->name);
        osc_put_number(translation, part, "factor", target.factor);
        osc_put_flag(translation, part, "continuous", target.continuous);
    }
    put_dynamics(translation, osc_child(translation, action, "SpeedActionDynamics"), part);
}

static void put_kept_distance(Translation *translation, const XmlNode *action, cJSON *part)
{
    static const char *const sides[] = {"trailingReferencedEntity",
                                        "behind",
                                        "leadingReferencedEntity",
                                        "ahead",
                                        "any",
                                        "either",
                                        NULL};
    static const char *const limits[] = {"maxSpeed",  "max_speed",       "maxAcceleration",
                                         "max_accel", "maxDeceleration", "max_decel"};
    const XmlNode *constraints = xml_child(action, "DynamicConstraints");
    const bool by_time = xml_attribute(action, "timeGap") != NULL;
    if (by_time && xml_attribute(action, "distance") != NULL) {
        OSC_REFUSE(translation, action, "has both distance and timeGap; keep one");
    }
    osc_put_text(translation, part, "action", "keep_distance");
    put_other(translation, action, "entityRef", part);
    osc_put_number(translation, part, by_time ? "time_gap" : "distance",
                   osc_size(translation, action, by_time ? "timeGap" : "distance"));
    osc_put_text(translation, part, "side",
                 osc_word(translation, action, "displacement", sides, "behind"));
    osc_put_text(translation, part, "axes", osc_axes(translation, action, "entity"));
    osc_put_flag(translation, part, "freespace", osc_flag(translation, action, "freespace"));
    osc_put_flag(translation, part, "continuous", osc_flag(translation, action, "continuous"));
    for (size_t i = 0; i < COUNT_OF(limits); i += 2) {
        if (xml_attribute(constraints, limits[i]) != NULL) {
            osc_put_number(translation, part, limits[i + 1],
                           osc_size(translation, constraints, limits[i]));
        }
    }
}

static void put_size_if_given(Translation *translation, const XmlNode *node, const char *attribute,
                              cJSON *part, const char *key)
{
    if (xml_attribute(node, attribute) != NULL) {
        osc_put_number(translation, part, key, osc_size(translation, node, attribute));
    }
}

static void put_synchronization(Translation *translation, const XmlNode *action, cJSON *part)
{
    const XmlNode *final = xml_child(action, "FinalSpeed");
    osc_put_text(translation, part, "action", "synchronize");
    put_other(translation, action, "masterEntityRef", part);
    osc_put(
        translation, part, "position",
        osc_position_json(translation, osc_child(translation, action, "TargetPosition"), false));
    osc_put(translation, part, "other_position",
            osc_position_json(translation, osc_child(translation, action, "TargetPositionMaster"),
                              false));
    put_size_if_given(translation, action, "targetTolerance", part, "tolerance");
    put_size_if_given(translation, action, "targetToleranceMaster", part, "other_tolerance");
    if (final != NULL) {
        const XmlNode *node = final->child;
        const OscTargetSpeed target =
            osc_speed_value(translation, node, xml_is(node, "RelativeSpeedToMaster"));
        osc_put_number(translation, part, "speed", target.speed);
        osc_put_number(translation, part, "factor", target.factor);
        put_size_if_given(translation, xml_child(node, "TargetDistanceSteadyState"), "distance",
                          part, "steady_distance");
        put_size_if_given(translation, xml_child(node, "TargetTimeSteadyState"), "time", part,
                          "steady_time");
    }
}

static bool has_lanelet_numbered(const OdrNetwork *network, int id)
{
    for (const OdrRoad *road = network->roads; road < network->roads + network->road_count;
         road++) {
        for (size_t i = 0; i < road->section_count; i++) {
            const OdrLane *lane = odr_lane(&road->sections[i], id);
            if (lane != NULL && odr_lanelet(network, lane, road->sections[i].start) != NULL) {
                return true;
            }
        }
    }
    return false;
}

static void put_lane_change(Translation *translation, const XmlNode *action, cJSON *part)
{
    const XmlNode *holder = osc_child(translation, action, "LaneChangeTarget");
    const XmlNode *target = holder != NULL ? holder->child : NULL;
    const int lane = osc_integer(translation, target, "value");
    const double offset = osc_number_or(translation, action, "targetLaneOffset", 0);
    const bool is_absolute = xml_is(target, "AbsoluteTargetLane");
    if (translation->network == NULL) {
        OSC_REFUSE(translation, action, "needs a road; name one in <LogicFile>");
    } else if (is_absolute && !has_lanelet_numbered(translation->network, lane)) {
        OSC_REFUSE(translation, target, "no road has a lane %d in its roadway", lane);
    }
    osc_put_text(translation, part, "action", "lane_change");
    osc_put_number(translation, part, is_absolute ? "lane" : "lanes", lane);
    if (!is_absolute) {
        put_other(translation, target, "entityRef", part);
    }
    osc_put_number(translation, part, "offset", offset);
    put_dynamics(translation, osc_child(translation, action, "LaneChangeActionDynamics"), part);
    translation->needs_lanes |= is_absolute || offset != 0;
}

/* With no limit to the acceleration, it is a step. */
static void put_lane_offset(Translation *translation, const XmlNode *action, cJSON *part)
{
    const XmlNode *dynamics = osc_child(translation, action, "LaneOffsetActionDynamics");
    const XmlNode *holder = osc_child(translation, action, "LaneOffsetTarget");
    const XmlNode *target = holder != NULL ? holder->child : NULL;
    const char *shape = osc_word(translation, dynamics, "dynamicsShape", shapes, NULL);
    const bool is_continuous = osc_flag(translation, action, "continuous");
    osc_put_text(translation, part, "action", "lane_offset");
    osc_put_number(translation, part, "offset", osc_number(translation, target, "value"));
    osc_put_flag(translation, part, "continuous", is_continuous);
    osc_put_text(translation, part, "shape",
                 xml_attribute(dynamics, "maxLateralAcc") != NULL ? shape : "step");
    put_size_if_given(translation, dynamics, "maxLateralAcc", part, "lateral_accel");
    if (xml_is(target, "RelativeTargetLaneOffset")) {
        put_other(translation, target, "entityRef", part);
        if (is_continuous) {
            OSC_REFUSE(translation, action,
                       "continuous=\"true\" is not supported with a relative target");
        }
    }
    translation->needs_lanes = true;
}

/* The way to a position is sought from the actor's start, since the run knows no OpenDRIVE. */
static OscRoute route_of(Translation *translation, const XmlNode *action, OscEntity *actor)
{
    if (xml_is(action, "AssignRouteAction")) {
        return osc_route(translation, action->child);
    }
    OscRoute route = {0};
    OscPlace from = osc_start_place(translation, actor, action);
    OscPlace to = osc_place(translation, action->child);
    const bool is_found = osc_find_lane(translation, action, &from) &&
                          osc_find_lane(translation, action, &to) &&
                          osc_route_extend(translation, action, &from, &to, &route);
    return is_found ? route : (OscRoute){0};
}

/* A route is of roads, so it takes in the lanes beside each leg. */
static void put_route(Translation *translation, const OscRoute *route, cJSON *list)
{
    for (size_t i = 0; i < route->count; i++) {
        const OdrLane *own = route->legs[i].lane;
        const OdrSection *section = own->section;
        for (const OdrLane *lane = section->lanes; lane < section->lanes + section->lane_count;
             lane++) {
            for (size_t k = 0; lane->is_forward == own->is_forward && k < section->piece_count;
                 k++) {
                const Lanelet *lanelet = odr_lanelet(
                    translation->network, lane, 0.5 * (section->cuts[k] + section->cuts[k + 1]));
                if (lanelet != NULL) {
                    osc_put_text(translation, list, NULL, lanelet->id);
                }
            }
        }
    }
}

static void put_motion(Translation *translation, const XmlNode *action, OscActors actors,
                       cJSON *part)
{
    OscEntity *first = actors.entities[0];
    if (xml_is(action, "SpeedAction")) {
        put_speed(translation, action, part);
    } else if (xml_is(action, "LongitudinalDistanceAction")) {
        put_kept_distance(translation, action, part);
    } else if (xml_is(action, "SynchronizeAction")) {
        put_synchronization(translation, action, part);
    } else if (xml_is(action, "LaneChangeAction")) {
        put_lane_change(translation, action, part);
    } else if (xml_is(action, "LaneOffsetAction")) {
        put_lane_offset(translation, action, part);
    } else if (xml_is(action, "FollowTrajectoryAction")) {
        osc_put_trajectory(translation, action,
                           action == first->first_action ? &first->first_trajectory : NULL,
                           !xml_is(first->body, "Vehicle"), part);
    } else if (xml_is(action, "TeleportAction") || xml_is(action, "AddEntityAction")) {
        osc_put_text(translation, part, "action",
                     xml_is(action, "TeleportAction") ? "teleport" : "add");
        osc_put(translation, part, "position", osc_position_json(translation, action->child, true));
        first->is_added |= xml_is(action, "AddEntityAction");
    } else if (xml_is(action, "DeleteEntityAction")) {
        osc_put_text(translation, part, "action", "delete");
    } else {
        if (actors.count > 1 && xml_is(action, "AcquirePositionAction")) {
            OSC_REFUSE(translation, action,
                       "has several actors; give each its own <ManeuverGroup>");
        }
        const OscRoute route = route_of(translation, action, first);
        osc_put_text(translation, part, "action", "route");
        put_route(translation, &route, osc_put(translation, part, "lanelets", cJSON_CreateArray()));
    }
}

/* The ego's controller is veer's stack, from the start. Nobody else has one to switch on. */
static void check_controller(Translation *translation, const XmlNode *action, OscActors actors)
{
    const XmlNode *overrides = xml_child(action, "OverrideControllerValueAction");
    for (const XmlNode *item = overrides != NULL ? overrides->child : NULL; item != NULL;
         item = item->next) {
        if (osc_flag_or(translation, item, "active", false)) {
            OSC_REFUSE(translation, item, "overriding a controller is not supported; remove it");
        }
    }
    const XmlNode *assignment = xml_child(action, "AssignControllerAction");
    for (size_t i = 0; assignment != NULL && i < actors.count; i++) {
        if (actors.entities[i] != translation->ego) {
            OSC_REFUSE(translation, assignment,
                       "only the ego can have a controller; remove that of '%.60s'",
                       actors.entities[i]->name);
        }
    }
}

static void take_environment(Translation *translation, const XmlNode *action)
{
    const XmlNode *condition = xml_child(xml_child(action, "Environment"), "RoadCondition");
    const double factor = osc_number_or(translation, condition, "frictionScaleFactor", 1);
    osc_pass_over(translation, "weather and time of day");
    if (factor != 1 && !translation->is_at_start) {
        OSC_REFUSE(translation, condition, "friction cannot change during a run; set it in <Init>");
    } else if (factor != 1) {
        cJSON *ground =
            translation->network != NULL ? osc_road_json(translation) : translation->document;
        osc_put_number(translation, ground, "friction", usual_friction * factor);
    }
}

/* Whether it moves nobody. */
static bool passes_over(Translation *translation, const XmlNode *action, OscActors actors)
{
    if (xml_is(action, "EnvironmentAction")) {
        take_environment(translation, action);
    } else if (text_ends_with(action->name, "ControllerAction")) {
        check_controller(translation, action, actors);
    } else if (xml_is(action, "VisibilityAction")) {
        osc_pass_over(translation, "visibility");
        if (!osc_flag(translation, action, "sensors")) {
            OSC_REFUSE(translation, action,
                       "sensors=\"false\" is not supported; delete the entity instead");
        }
    } else if (xml_is(action, "AppearanceAction")) {
        osc_pass_over(translation, "lights and animations");
    } else if (xml_is(action, "InfrastructureAction")) {
        osc_pass_over(translation, "traffic signals");
    } else if (xml_is(action, "SetMonitorAction")) {
        osc_pass_over(translation, "monitors");
    } else {
        return false;
    }
    return true;
}

static void put_variable_action(Translation *translation, const XmlNode *action, cJSON *part)
{
    const XmlNode *change =
        xml_is(action->child, "SetAction") ? action->child : action->child->child->child;
    osc_put_text(translation, part, "action", "variable");
    const double value = osc_put_variable(translation, action, change, part);
    osc_put_number(translation, part, xml_is(change, "MultiplyByValue") ? "factor" : "value",
                   value);
    if (xml_is(change, "AddValue")) {
        osc_put_number(translation, part, "factor", 1);
    }
}

static bool is_start(Translation *translation, const XmlNode *action)
{
    return translation->is_at_start &&
           (xml_is(action, "TeleportAction") || xml_is(action, "AddEntityAction") ||
            (xml_is(action, "SpeedAction") &&
             osc_is_step(translation, xml_child(action, "SpeedActionDynamics")) &&
             !osc_target_speed(translation, action).continuous));
}

bool osc_put_action(Translation *translation, const XmlNode *holder, OscActors actors, cJSON *part)
{
    const XmlNode *action = osc_action_in(holder);
    OscEntity *named = NULL;
    if (xml_is(action, "VariableAction") || xml_is(action, "ParameterAction")) {
        put_variable_action(translation, action, part);
        return true;
    }
    if (passes_over(translation, action, actors)) {
        return false;
    }
    if (xml_is(action, "EntityAction")) {
        named = osc_entity(translation, action, "entityRef");
        actors = (OscActors){&named, 1};
        action = action->child;
    }
    if (actors.count == 0) {
        return OSC_REFUSE(translation, action, "has no actor; name one in <Actors>");
    }
    cJSON *list = NULL;
    for (size_t i = 0; i < actors.count; i++) {
        if (actors.entities[i] == translation->ego) {
            osc_take_ego_action(translation, action);
        } else if (!is_start(translation, action)) {
            list = list != NULL ? list : osc_put(translation, part, "actors", cJSON_CreateArray());
            osc_put_text(translation, list, NULL, actors.entities[i]->name);
            actors.entities[i]->is_actor = true;
        }
    }
    if (list != NULL) {
        put_motion(translation, action, actors, part);
    }
    return list != NULL;
}
