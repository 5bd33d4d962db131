#include "formats/openscenario/translate.h"

#include "base/text.h"
#include "formats/opendrive/lanelets.h"
#include "formats/openscenario/ego.h"
#include "formats/openscenario/entities.h"
#include "formats/openscenario/grammar.h"
#include "formats/openscenario/starts.h"
#include "formats/openscenario/stories.h"
#include "formats/openscenario/triggers.h"

/* In s, beyond all that a file names, for a run whose stop trigger may never fire. */
static const double spare_time = 30;
static const double longest_duration = 3600;

/* When a group of the stop trigger fires, if it is a matter of time alone; else INFINITY. */
static double time_of_group(const cJSON *group)
{
    double latest = 0;
    const cJSON *condition = NULL;
    cJSON_ArrayForEach (condition, group) {
        const char *rule = cJSON_GetStringValue(json_member(condition, "rule"));
        const char *edge = cJSON_GetStringValue(json_member(condition, "edge"));
        if (!text_same(cJSON_GetStringValue(json_member(condition, "condition")), "time") ||
            (rule[0] != '>' && rule[0] != '=') || (edge != NULL && text_same(edge, "falling"))) {
            return INFINITY;
        }
        latest =
            greater(latest, cJSON_GetNumberValue(json_member(condition, "value")) +
                                given_or(cJSON_GetNumberValue(json_member(condition, "delay")), 0));
    }
    return latest;
}

/* A run needs an end that is sure to come. */
static void put_duration(Translation *translation, const cJSON *stop)
{
    double sure = INFINITY;
    const cJSON *group = NULL;
    cJSON_ArrayForEach (group, stop) {
        sure = lesser(sure, time_of_group(group));
    }
    const double driving =
        translation->set_speed > 0 ? translation->farthest / translation->set_speed : 0;
    const double ample =
        ceil(translation->latest_time + translation->delays + 2 * driving + spare_time);
    osc_put_number(translation, translation->document, "duration",
                   isfinite(sure) ? floor(sure) + 1 : lesser(ample, longest_duration));
    /* Laying out the route is much of a run's cost, and an ample duration has its own margin. */
    if (isinf(sure) && translation->network != NULL) {
        osc_put_number(translation, osc_road_json(translation), "route_length_factor", 1);
    }
}

static void put_lanes_of(Translation *translation, const OdrSection *section, cJSON *object)
{
    for (const OdrLane *lane = section->lanes; lane < section->lanes + section->lane_count;
         lane++) {
        for (size_t i = 0; i < section->piece_count; i++) {
            const double s = 0.5 * (section->cuts[i] + section->cuts[i + 1]);
            const Lanelet *lanelet = odr_lanelet(translation->network, lane, s);
            if (lanelet == NULL) {
                continue;
            }
            cJSON *label = cJSON_AddArrayToObject(object, lanelet->id);
            osc_put_number(translation, label, NULL, lane->id);
            osc_put_number(translation, label, NULL, interval_middle(odr_lane_span(lane, s)));
            osc_put_flag(translation, label, NULL, !lane->is_forward);
        }
    }
}

static void put_lanes(Translation *translation, cJSON *storyboard)
{
    const OdrNetwork *network = translation->network;
    cJSON *object = osc_put(translation, storyboard, "lanes", cJSON_CreateObject());
    for (const OdrRoad *road = network->roads; road < network->roads + network->road_count;
         road++) {
        for (size_t i = 0; i < road->section_count; i++) {
            put_lanes_of(translation, &road->sections[i], object);
        }
    }
}

static void note_passed_over(Translation *translation)
{
    const XmlNode *roads = xml_child(translation->root, "RoadNetwork");
    const XmlNode *signals = xml_child(roads, "TrafficSignals");
    const char *scenery = xml_attribute(xml_child(roads, "SceneGraphFile"), "filepath");
    if (scenery != NULL && scenery[0] != '\0') {
        osc_pass_over(translation, "scenery");
    }
    if (signals != NULL && signals->child != NULL) {
        osc_pass_over(translation, "traffic signals");
    }
    if (translation->passed_over[0] != '\0' && translation->warnings != NULL) {
        fail(translation->warnings, "%s: note: passed over: %s", osc_source(translation->root),
             translation->passed_over);
    }
}

static void put_storyboard(Translation *translation, const XmlNode *node, cJSON *storyboard)
{
    osc_put_text(translation, storyboard, "ego", translation->ego->name);
    osc_put_text(translation, storyboard, "integration", "final_speed");
    translation->variables = osc_put(translation, storyboard, "variables", cJSON_CreateObject());
    cJSON *parts = osc_put(translation, storyboard, "parts", cJSON_CreateArray());
    osc_put_init(translation, node, parts);
    translation->is_at_start = false;
    osc_put_stories(translation, node, parts);
    osc_put_trigger(translation, xml_child(node, "StopTrigger"), storyboard, "stop");
    osc_link_watchers(translation);
    osc_put_entities(translation, storyboard);
    if (translation->needs_lanes && translation->network != NULL) {
        put_lanes(translation, storyboard);
    }
}

cJSON *openscenario_translate(const XmlNode *root, const OdrNetwork *network, OscChoices choices,
                              Arena *arena, Error *error, Error *warnings)
{
    const int faults = error->count;
    Translation translation = {
        .root = root,
        .network = network,
        .route_sides = choices.route_sides,
        .arena = arena,
        .error = error,
        .warnings = warnings,
        .is_at_start = true,
        .document = json_own(cJSON_CreateObject(), arena),
        .texts = json_own(cJSON_CreateArray(), arena),
        .scope = "",
    };
    const char *sides = choices.route_sides;
    if (sides != NULL && !text_same(sides, "road") && !text_same(sides, "route")) {
        fail(error, ROUTE_SIDES_KEY ": expected road or route, got \"%.60s\"", sides);
        return NULL;
    }
    translation.minor_version =
        osc_integer(&translation, xml_child(root, "FileHeader"), "revMinor");
    const XmlNode *node = osc_child(&translation, root, "Storyboard");
    if (node == NULL || !osc_check_grammar(&translation) ||
        !osc_read_entities(&translation, choices.ego)) {
        return NULL;
    }
    for (size_t i = 0; i < translation.entity_count; i++) {
        osc_start_place(&translation, &translation.entities[i], NULL);
        osc_start_speed(&translation, &translation.entities[i], NULL);
    }
    if (error->count > faults) {
        return NULL;
    }
    cJSON *document = translation.document;
    translation.ego_json = osc_put(&translation, document, "ego", cJSON_CreateObject());
    osc_put_ego(&translation);
    cJSON *storyboard = osc_put(&translation, document, "storyboard", cJSON_CreateObject());
    put_storyboard(&translation, node, storyboard);
    if (error->count > faults) {
        return NULL;
    }
    osc_put_number(&translation, translation.ego_json, "target_speed", translation.set_speed);
    put_duration(&translation, json_member(storyboard, "stop"));
    note_passed_over(&translation);
    return error->count == faults ? document : NULL;
}
