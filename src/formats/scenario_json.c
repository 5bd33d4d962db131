#include "formats/scenario_json.h"

#include "formats/commonroad/commonroad.h"
#include "formats/commonroad/twins.h"
#include "formats/document.h"
#include "formats/ego_way_json.h"
#include "formats/map_json.h"
#include "formats/obstacle_json.h"
#include "formats/opendrive/opendrive.h"
#include "formats/opendrive/road_json.h"
#include "formats/place_json.h"
#include "formats/storyboard_json.h"
#include "world/goal_placement.h"

static const double default_friction = 0.85;
static const double default_goal_radius = 2;

/* What a road with lanelets works out for itself. */
static const char *const derived_keys[] = {
    "lanes", "lane_width", "right_edge", "reference", "reference_shape", "reference_noise", NULL};

static const Param origin_params[] = {
    PARAM_INT(CommonRoadOrigin, first_step, 0, 0, 1e9, CHOSEN, ""),
    PARAM_INT(CommonRoadOrigin, problem_count, 1, 1, 1e9, CHOSEN, ""),
    PARAM_BOOL(CommonRoadOrigin, starts_in_contact, false, CHOSEN, ""),
    PARAM_REAL(CommonRoadOrigin, yaw_rate, UNIT_RADPS, NAN, -1e9, 1e9, CHOSEN, ""),
    PARAM_REAL(CommonRoadOrigin, slip_angle, UNIT_RAD, NAN, -1e9, 1e9, CHOSEN, ""),
    PARAM_END,
};

/* `table` holds keys that would have no effect without a map. */
static void refuse_map_keys(const Reader *reader, const cJSON *object, const KeyPath *path,
                            const Param *table)
{
    ParamList list;
    param_list(table, &list);
    for (const cJSON *member = cJSON_IsObject(object) ? object->child : NULL; member != NULL;
         member = member->next) {
        if (!cJSON_IsNull(member) && param_find(&list, member->string) != NULL) {
            read_fault(reader, AT_KEY(path, member->string),
                       "is for a road with lanelets; leave it out");
        }
    }
}

static void read_reference(const Reader *reader, const cJSON *list, const KeyPath *path, Road *road)
{
    size_t count = 0;
    const Vec2 *points = read_points(reader, list, path, MAX_REFERENCE_POINTS, &count);
    if (points == NULL) {
        return;
    }
    if (count < 2) {
        read_fault(reader, path, "expected two or more different points, as [[0, 0], [100, 20]]");
        return;
    }
    const ReferenceLine *line = &road->line;
    if (!reference_line_of(points, count, &road->reference_settings, reader->arena, &road->line) ||
        (line->reversal == NULL && !road_lay_frame(road, reader->arena))) {
        fail_memory(reader->error);
        return;
    }
    if (line->reversal != NULL) {
        read_fault(reader, path, "the line doubles back at (%g, %g); list the points in order",
                   line->reversal->x, line->reversal->y);
        return;
    }
    road->reference = points;
    road->reference_count = count;
    if (road->reference_settings.reference_shape == LINE_SHAPE_CLOSED && !line->closed) {
        read_fault(reader, path, "a closed line needs three or more different points");
    }
}

static bool has_map(const cJSON *road)
{
    return json_member(road, "lanelets") != NULL || json_member(road, OPENDRIVE_KEY) != NULL;
}

static Road *read_road(const Reader *reader, const cJSON *object)
{
    static const char *const others[] = {"reference", "lanelets", OPENDRIVE_KEY, NULL};
    const KeyPath *path = AT_KEY(NULL, "road");
    Road *road = object != NULL ? reader_alloc(reader, 1, sizeof *road) : NULL;
    if (road == NULL) {
        return NULL;
    }
    read_params(reader, object, path, road_params, road, others);
    road->right_edge = given_or(road->right_edge, -0.5 * road->lanes * road->lane_width);
    road->frame = frame_straight((Vec2){0, 0}, (Vec2){1, 0});
    if (json_member(object, OPENDRIVE_KEY) != NULL) {
        opendrive_road_read(reader, object, path, road);
    } else if (has_map(object)) {
        road->map = map_read(reader, json_member(object, "lanelets"), AT_KEY(path, "lanelets"));
    }
    if (has_map(object)) {
        for (const char *const *key = derived_keys; *key != NULL; key++) {
            if (json_member(object, *key) != NULL) {
                read_fault(reader, AT_KEY(path, *key), "follows from the lanelets; leave it out");
            }
        }
        return road;
    }
    refuse_map_keys(reader, object, path, map_params);
    if (json_member(object, "reference") != NULL) {
        read_reference(reader, json_member(object, "reference"), AT_KEY(path, "reference"), road);
    }
    return road;
}

static const cJSON *find_preset(const Reader *reader, const cJSON *name, const KeyPath *path)
{
    Builtin builtin;
    const char *typed = json_text(name);
    if (builtin_find(BUILTIN_VEHICLES, typed, &builtin)) {
        return json_parse(builtin.text, typed, reader->arena, reader->error);
    }
    Suggestion suggestion = {.typed = typed};
    builtin_suggest(BUILTIN_VEHICLES, &suggestion, reader->arena);
    read_fault(reader, path, "no vehicle preset is called '%s'; %s", typed,
               suggestion_advice(&suggestion));
    return NULL;
}

static VehicleKind kind_of(const cJSON *object, VehicleKind fallback)
{
    const char *name = cJSON_GetStringValue(json_member(object, "kind"));
    int kind = name != NULL ? text_index(vehicle_kind_names, name) : -1;
    return kind >= 0 ? (VehicleKind)kind : fallback;
}

/* A preset's name or an object; NULL gives the default car. */
static void vehicle_read(const Reader *reader, const cJSON *node, const KeyPath *path, bool on_road,
                         Vehicle *vehicle)
{
    static const char *const others[] = {"format", "preset", "description", NULL};
    const cJSON *name = cJSON_IsString(node) ? node : json_member(node, "preset");
    const cJSON *preset = name != NULL ? find_preset(reader, name, path) : NULL;
    const Param *table = vehicle_params(kind_of(node, kind_of(preset, VEHICLE_CAR)));
    const cJSON *own = cJSON_IsString(node) ? NULL : node;
    bool is_sound = read_params(reader, preset, path, table, vehicle, others);
    if (!read_params_over(reader, own, path, table, vehicle, others) || !is_sound) {
        return;
    }

    /* What was given is laid over the defaults for its size. That settles the mass, on which other
     * defaults depend, so it is done twice. */
    Reader quiet = *reader;
    quiet.warnings = NULL;
    for (int pass = 0; pass < 2; pass++) {
        *vehicle = vehicle_defaults_for(vehicle, on_road);
        read_params_over(&quiet, preset, path, table, vehicle, others);
        read_params_over(&quiet, own, path, table, vehicle, others);
    }
}

static void read_ego(const Reader *reader, const cJSON *object, bool has_lanelets,
                     Scenario *scenario)
{
    static const char *const others[] = {"vehicle", "route", "path", NULL};
    const KeyPath *path = AT_KEY(NULL, "ego");
    EgoStart *ego = &scenario->ego;
    if (object == NULL) {
        read_fault(reader, NULL, "a scenario needs an ego vehicle; add \"ego\": {\"speed\": 20}");
    }
    read_params(reader, object, path, ego_params, ego, others);
    vehicle_read(reader, json_member(object, "vehicle"), AT_KEY(path, "vehicle"),
                 scenario->road != NULL, &scenario->vehicle);
    ego_way_read(reader, object, scenario->road, ego);
    place_resolve(reader, object, path, scenario->road,
                  (StartFields){&ego->place, &ego->x, &ego->y, &ego->heading, true});
    if (scenario->road == NULL || scenario->road->map == NULL) {
        ego->target_speed = given_or(ego->target_speed, ego->speed);
        if (!has_lanelets) {
            refuse_map_keys(reader, object, path, target_speed_params);
        }
    } else if (isnan(ego->heading)) {
        read_fault(reader, path, "needs a heading on a road with lanelets; add one");
    }
    if (isnan(ego->heading)) {
        const Road *road = scenario->road;
        ego->heading = road != NULL ? road_heading_near(road, (Vec2){ego->x, ego->y}) : 0;
    }
    if (ego->speed > scenario->vehicle.max_speed) {
        read_fault(reader, AT_KEY(path, "speed"),
                   "%g m/s is above the vehicle's max_speed of %g m/s; raise that, or name the "
                   "unit, as \"60 km/h\"",
                   ego->speed, scenario->vehicle.max_speed);
    }
}

static void read_goal(const Reader *reader, const cJSON *object, Scenario *scenario)
{
    const KeyPath *path = AT_KEY(NULL, "goal");
    GoalSpec *goal = &scenario->goal;
    if (!read_params(reader, object, path, goal_params, goal, NULL)) {
        return;
    }
    GoalKind kind = goal_kind(goal);
    if (kind == GOAL_DISC) {
        goal->radius = given_or(goal->radius, default_goal_radius * scenario_scale(scenario).size);
    } else if (!isnan(goal->y) || !isnan(goal->radius) ||
               (kind == GOAL_STATION && !isnan(goal->x))) {
        read_fault(reader, path, "expected a finish line (x, or s) or a disc (x, y and radius)");
    } else if (kind == GOAL_STATION && scenario->road == NULL) {
        read_fault(reader, AT_KEY(path, "s"), "counts along a road, and there is none; use x");
    }
}

/* NULL unless the goal is one of states, and sound. */
static Goal *read_any_goal(const Reader *reader, const cJSON *document, Scenario *scenario)
{
    const KeyPath *path = AT_KEY(NULL, "goal");
    const cJSON *object = json_member(document, "goal");
    bool has_states = json_member(object, "states") != NULL;
    read_goal(reader, has_states ? NULL : object, scenario);
    if (has_states && !has_map(json_member(document, "road"))) {
        read_fault(reader, AT_KEY(path, "states"),
                   "need a road with lanelets; use x, y and radius");
    }
    const LaneletMap *map = scenario->road != NULL ? scenario->road->map : NULL;
    return has_states && map != NULL ? goal_states_read(reader, object, path, map) : NULL;
}

static void build_map_road(const Reader *reader, Road *road, Goal *goal, Scenario *scenario)
{
    EgoStart *ego = &scenario->ego;
    const GoalArea disc = ego_way_destination(scenario);
    const Interval any = {-INFINITY, INFINITY};
    const GoalState in_disc = {{0, scenario->duration}, any, any, &disc, 1};
    const RouteRequest request = {
        .start = {{ego->x, ego->y}, vec_from_angle(ego->heading)},
        .speed = ego->speed,
        .duration = scenario->duration,
        .states = goal != NULL ? goal->states : &in_disc,
        .state_count = goal != NULL ? goal->state_count : (size_t)!isnan(disc.radius),
        .path = ego->path,
        .path_count = ego->path_count,
        .planned = goal == NULL ? given_or(ego->target_speed, 0) * scenario->duration : 0,
    };
    RouteGoal route_goal;
    if (!map_road_build(&request, reader->arena, road, &route_goal)) {
        fail_memory(reader->error);
        return;
    }
    ego_way_check(reader, road, ego);
    if (goal != NULL) {
        goal_place(goal, road, route_goal);
    }
    scenario->goal.full = goal;
    ego->target_speed =
        given_or(ego->target_speed, target_speed_choose(&ego->speed_choice, road, goal,
                                                        request.start.position, ego->speed));
}

static void read_origin(const Reader *reader, const cJSON *object, CommonRoadOrigin *origin)
{
    static const char *const others[] = {
        "benchmark",  "version",  "problem",          "problems",         TWIN_KEY,
        LEFT_OUT_KEY, "checksum", OTHER_PROBLEMS_KEY, SECOND_READING_KEY, NULL};
    const KeyPath *path = AT_KEY(NULL, "commonroad");
    if (object != NULL && read_params(reader, object, path, origin_params, origin, others)) {
        origin->benchmark = read_text(reader, object, path, "benchmark", "");
        origin->version = read_text(reader, object, path, "version", "2020a");
        origin->problem = read_text(reader, object, path, "problem", "1");
        origin->twin = read_text(reader, object, path, TWIN_KEY, NULL);
        origin->checksum = read_text(reader, object, path, "checksum", NULL);
        Scenario second = {0};
        obstacles_read(reader, json_member(json_member(object, SECOND_READING_KEY), "obstacles"),
                       &second);
        origin->second_reading = second.obstacles;
        origin->second_reading_count = second.obstacle_count;
    }
}

bool scenario_read(const Reader *reader, const cJSON *document, const char *name,
                   Scenario *scenario)
{
    static const char *const others[] = {"format",     "name",       "description", "road",
                                         "ego",        "goal",       "obstacles",   "$schema",
                                         "commonroad", "storyboard", NULL};
    int faults = reader->error->count;
    if (!read_format(reader, document, NULL)) {
        return false;
    }
    *scenario = (Scenario){
        .name = read_text(reader, document, NULL, "name", name),
        .description = read_text(reader, document, NULL, "description", NULL),
    };
    read_params(reader, document, NULL, scenario_params, scenario, others);
    read_origin(reader, json_member(document, "commonroad"), &scenario->commonroad);
    Road *road = read_road(reader, json_member(document, "road"));
    scenario->road = road;
    if (scenario->road == NULL) {
        scenario->friction = given_or(scenario->friction, default_friction);
    } else if (!isnan(scenario->friction)) {
        read_fault(reader, AT_KEY(NULL, "friction"), "is for open ground; use road.friction");
    }
    bool has_lanelets = has_map(json_member(document, "road"));
    read_ego(reader, json_member(document, "ego"), has_lanelets, scenario);
    Goal *goal = read_any_goal(reader, document, scenario);
    if (road != NULL && road->map != NULL && reader->error->count == faults) {
        build_map_road(reader, road, goal, scenario);
    }
    obstacles_read(reader, json_member(document, "obstacles"), scenario);
    if (reader->error->count == faults) {
        storyboard_read(reader, json_member(document, "storyboard"), scenario);
    }
    return reader->error->count == faults;
}

static void drop_keys(cJSON *object, const Param *table)
{
    ParamList list;
    param_list(table, &list);
    for (size_t i = 0; i < list.count; i++) {
        cJSON_DeleteItemFromObject(object, list.items[i].name);
    }
}

static bool write_road(cJSON *document, const Road *road)
{
    cJSON *object = write_section(document, "road", road_params, road);
    if (object != NULL && road->map != NULL) {
        for (const char *const *key = derived_keys; *key != NULL; key++) {
            cJSON_DeleteItemFromObject(object, *key);
        }
        return map_write(object, road->map);
    }
    drop_keys(object, map_params);
    if (road->reference_settings.reference_shape == LINE_SHAPE_AUTO) {
        cJSON_DeleteItemFromObject(object, "reference_shape");
    }
    return object != NULL &&
           write_points(object, "reference", road->reference, road->reference_count);
}

static bool write_ego(cJSON *document, const Scenario *scenario)
{
    cJSON *object = write_section(document, "ego", ego_params, &scenario->ego);
    place_trim(object, &scenario->ego.place);
    if (scenario->road == NULL || scenario->road->map == NULL) {
        drop_keys(object, target_speed_params);
    }
    const Vehicle *vehicle = &scenario->vehicle;
    return write_section(object, "vehicle", vehicle_params(vehicle->kind), vehicle) != NULL &&
           write_points(object, "route", scenario->ego.route, scenario->ego.route_count) &&
           write_points(object, "path", scenario->ego.path, scenario->ego.path_count);
}

static bool write_goal(cJSON *document, const GoalSpec *goal)
{
    if (goal->full != NULL) {
        return goal_states_write(document, goal->full);
    }
    return goal_kind(goal) == GOAL_NONE ||
           write_section(document, "goal", goal_params, goal) != NULL;
}

static bool write_origin(cJSON *document, const CommonRoadOrigin *origin)
{
    if (origin->benchmark == NULL) {
        return true;
    }
    cJSON *object = write_section(document, "commonroad", origin_params, origin);
    const Scenario second = {.obstacles = origin->second_reading,
                             .obstacle_count = origin->second_reading_count};
    return write_text(object, "benchmark", origin->benchmark) &&
           write_text(object, "version", origin->version) &&
           write_text(object, "problem", origin->problem) &&
           write_text(object, TWIN_KEY, origin->twin) &&
           write_text(object, "checksum", origin->checksum) &&
           (second.obstacle_count == 0 ||
            obstacles_write(cJSON_AddObjectToObject(object, SECOND_READING_KEY), &second));
}

cJSON *scenario_write(const Scenario *scenario)
{
    cJSON *document = cJSON_CreateObject();
    if (json_put(document, "format", json_number(FORMAT_VERSION)) &&
        write_text(document, "name", scenario->name) &&
        write_text(document, "description", scenario->description) &&
        write_params(document, scenario_params, scenario) &&
        (scenario->road == NULL || write_road(document, scenario->road)) &&
        write_ego(document, scenario) && write_goal(document, &scenario->goal) &&
        write_origin(document, &scenario->commonroad) && obstacles_write(document, scenario) &&
        storyboard_write(document, scenario->storyboard)) {
        return document;
    }
    cJSON_Delete(document);
    return NULL;
}
