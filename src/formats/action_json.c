/* Reads a storyboard's actions. */
#include "formats/map_json.h"
#include "formats/story_reader.h"

static const char *const kind_names[] = {
    "none",        "variable",    "speed",      "keep_distance", "synchronize",
    "lane_change", "lane_offset", "trajectory", "route",         "teleport",
    "add",         "delete",      NULL};
static const char *const shape_names[] = {"step", "linear", "cubic", "sinusoidal", NULL};
static const char *const side_names[] = {"behind", "ahead", "either", NULL};
static const char *const clock_names[] = {"none", "action", "run", NULL};

static const Param action_params[] = {
    PARAM_BOOL(Action, continuous, false, CHOSEN, ""),
    PARAM_REAL(Action, value, UNIT_NONE, 0, -1e300, 1e300, CHOSEN, ""),
    PARAM_REAL(Action, speed, UNIT_MPS, NAN, -150, 150, CHOSEN, ""),
    PARAM_REAL(Action, factor, UNIT_NONE, NAN, -1e9, 1e9, CHOSEN, ""),
    PARAM_CHOICE(Action, shape, shape_names, TRANSITION_LINEAR, CHOSEN, ""),
    PARAM_REAL(Action, duration, UNIT_S, NAN, 0, 1e6, CHOSEN, ""),
    PARAM_REAL(Action, distance, UNIT_M, NAN, 0, 1e7, CHOSEN, ""),
    PARAM_REAL(Action, rate, UNIT_NONE, NAN, 0, 1e9, CHOSEN, ""),
    PARAM_REAL(Action, lateral_accel, UNIT_MPS2, NAN, 0, 1e9, CHOSEN, ""),
    PARAM_REAL(Action, lane, UNIT_NONE, NAN, -1000, 1000, CHOSEN, ""),
    PARAM_REAL(Action, lanes, UNIT_NONE, NAN, -32, 32, CHOSEN, ""),
    PARAM_REAL(Action, offset, UNIT_M, 0, -1e3, 1e3, CHOSEN, ""),
    PARAM_REAL(Action, time_gap, UNIT_S, NAN, 0, 1e3, CHOSEN, ""),
    PARAM_REAL(Action, max_speed, UNIT_MPS, NAN, 0, 1e9, CHOSEN, ""),
    PARAM_REAL(Action, max_accel, UNIT_MPS2, NAN, 0, 1e9, CHOSEN, ""),
    PARAM_REAL(Action, max_decel, UNIT_MPS2, NAN, 0, 1e9, CHOSEN, ""),
    PARAM_CHOICE(Action, side, side_names, KEEP_BEHIND, CHOSEN, ""),
    PARAM_CHOICE(Action, axes, story_axes_names, AXES_ENTITY, CHOSEN, ""),
    PARAM_BOOL(Action, freespace, true, CHOSEN, ""),
    PARAM_REAL(Action, steady_distance, UNIT_M, NAN, 0, 1e7, CHOSEN, ""),
    PARAM_REAL(Action, steady_time, UNIT_S, NAN, 0, 1e6, CHOSEN, ""),
    PARAM_REAL(Action, tolerance, UNIT_M, 0, 0, 1e7, CHOSEN, ""),
    PARAM_REAL(Action, other_tolerance, UNIT_M, 0, 0, 1e7, CHOSEN, ""),
    PARAM_CHOICE(Action, clock, clock_names, CLOCK_NONE, CHOSEN, ""),
    PARAM_REAL(Action, start_distance, UNIT_M, 0, 0, 1e7, CHOSEN, ""),
    PARAM_END,
};

#define ANY_KEYS STORY_PART_KEYS " action"
#define ACTOR_KEYS ANY_KEYS " actors "

static const char *const keys_of[] = {
    [ACTION_NONE] = ANY_KEYS,
    [ACTION_VARIABLE] = ANY_KEYS " variable value factor",
    [ACTION_SPEED] = ACTOR_KEYS "speed other factor continuous shape duration distance rate",
    [ACTION_KEEP_DISTANCE] = ACTOR_KEYS "other distance time_gap side axes freespace continuous "
                                        "max_speed max_accel max_decel",
    [ACTION_SYNCHRONIZE] = ACTOR_KEYS "other position other_position tolerance other_tolerance "
                                      "speed factor steady_distance steady_time",
    [ACTION_LANE_CHANGE] = ACTOR_KEYS "lane lanes other offset shape duration distance rate",
    [ACTION_LANE_OFFSET] = ACTOR_KEYS "offset other continuous shape lateral_accel",
    [ACTION_TRAJECTORY] = ACTOR_KEYS "points clock start_distance",
    [ACTION_ROUTE] = ACTOR_KEYS "lanelets",
    [ACTION_TELEPORT] = ACTOR_KEYS "position",
    [ACTION_ADD] = ACTOR_KEYS "position",
    [ACTION_DELETE] = ACTOR_KEYS,
};

static void read_actors(StoryReader *story, const cJSON *object, const KeyPath *path,
                        Action *action)
{
    const Scenario *scenario = story->scenario;
    action->actors = story_read_entities(story, object, path, "actors", &action->actor_count);
    for (size_t i = 0; i < action->actor_count; i++) {
        const size_t actor = action->actors[i];
        if (actor == scenario->obstacle_count) {
            read_fault(story->reader, AT_KEY(path, "actors"),
                       "the planner drives the ego; name an obstacle");
        } else if (actor < scenario->obstacle_count &&
                   scenario->obstacles[actor].behavior != BEHAVIOR_STORYBOARD) {
            read_fault(story->reader, AT_KEY(path, "actors"),
                       "'%.60s' moves in another way; give it \"behavior\": \"storyboard\"",
                       scenario->obstacles[actor].id);
        }
    }
}

static void read_trajectory(StoryReader *story, const cJSON *list, const KeyPath *path,
                            Action *action)
{
    const Reader *reader = story->reader;
    const size_t count = read_list(reader, list, path, MAX_TRAJECTORY_POINTS);
    Position *points = reader_alloc(reader, count, sizeof *points);
    if (count < 2 || points == NULL) {
        read_fault(reader, path, "expected two or more points, as [[0, 0], [10, 0]]");
        return;
    }
    const int faults = reader->error->count;
    const cJSON *item = list->child;
    for (size_t i = 0; i < count && reader->error->count == faults; i++, item = item->next) {
        story_read_position(story, item, AT_INDEX(path, i), &points[i]);
        if (action->clock != CLOCK_NONE && !(points[i].t > (i > 0 ? points[i - 1].t : -INFINITY))) {
            read_fault(reader, AT_INDEX(path, i), "needs a t, later than that of the point before");
        } else if (action->clock == CLOCK_NONE && !isnan(points[i].t)) {
            read_fault(reader, AT_INDEX(path, i), "has a t; add \"clock\": \"action\" or \"run\"");
        }
    }
    action->points = points;
    action->point_count = count;
}

static LaneletChoice read_route(const StoryReader *story, const cJSON *list, const KeyPath *path)
{
    const size_t count = read_list(story->reader, list, path, MAX_LANELETS);
    const Lanelet **lanelets = reader_alloc(story->reader, count, sizeof(Lanelet *));
    const cJSON *item = count > 0 && lanelets != NULL ? list->child : NULL;
    for (size_t i = 0; item != NULL && !reader_has_too_many_faults(story->reader);
         item = item->next, i++) {
        lanelets[i] = story_find_lanelet(story, json_text(item), AT_INDEX(path, i));
    }
    return (LaneletChoice){lanelets, count};
}

static void check_speed(const StoryReader *story, const cJSON *object, const KeyPath *path,
                        Action *action)
{
    const bool is_relative = json_member(object, "other") != NULL;
    if (!is_relative && (!(action->speed >= 0) || !isnan(action->factor) || action->continuous)) {
        read_fault(story->reader, path,
                   "needs a speed of 0 or more; factor and continuous need an other");
    }
    action->speed = given_or(action->speed, 0);
    action->factor = given_or(action->factor, is_relative);
}

static void check_synchronization(const StoryReader *story, const cJSON *object,
                                  const KeyPath *path, Action *action)
{
    STORY_NEED(story, object, path, "other");
    STORY_NEED(story, object, path, "position");
    STORY_NEED(story, object, path, "other_position");
    action->speed = isnan(action->factor) ? action->speed : given_or(action->speed, 0);
    action->factor = given_or(action->factor, 0);
    if (isnan(action->speed) && !(isnan(action->steady_distance) && isnan(action->steady_time))) {
        read_fault(story->reader, path, "a steady stretch needs a final speed; give one");
    }
}

static void check_lane(const StoryReader *story, const cJSON *object, const KeyPath *path,
                       const Action *action)
{
    const Road *road = story->scenario->road;
    const double number = given_or(action->lane, action->lanes);
    STORY_NEED(story, object, path, "lane", "lanes");
    if (road == NULL) {
        read_fault(story->reader, path, "needs a road; on open ground use lane_offset");
    } else if (!isnan(number) && number != floor(number)) {
        read_fault(story->reader, path, "expected a whole lane, got %g; add an offset", number);
    } else if (!isnan(action->lane) && road->map != NULL && story->board->labels == NULL) {
        read_fault(story->reader, AT_KEY(path, "lane"),
                   "needs storyboard.lanes to number the lanelets; or use lanes");
    } else if (road->map == NULL && (action->lane < 0 || action->lane >= road->lanes)) {
        read_fault(story->reader, AT_KEY(path, "lane"), "expected 0 (at the right edge) to %d",
                   road->lanes - 1);
    }
}

static void check_action(StoryReader *story, const cJSON *object, const KeyPath *path,
                         Action *action)
{
    const ActionKind kind = action->kind;
    const bool is_gradual = action->shape != TRANSITION_STEP;
    if ((kind == ACTION_SPEED || kind == ACTION_LANE_CHANGE) && is_gradual) {
        STORY_NEED(story, object, path, "duration", "distance", "rate");
    } else if (kind == ACTION_LANE_OFFSET && is_gradual) {
        STORY_NEED(story, object, path, "lateral_accel");
    }
    if (kind == ACTION_SPEED) {
        check_speed(story, object, path, action);
    } else if (kind == ACTION_KEEP_DISTANCE) {
        STORY_NEED(story, object, path, "other");
        STORY_NEED(story, object, path, "distance", "time_gap");
    } else if (kind == ACTION_SYNCHRONIZE) {
        check_synchronization(story, object, path, action);
    } else if (kind == ACTION_LANE_CHANGE) {
        check_lane(story, object, path, action);
    } else if (kind == ACTION_LANE_OFFSET && action->continuous && action->other != NO_INDEX) {
        read_fault(story->reader, path, "cannot follow another's offset; drop continuous or other");
    } else if (kind == ACTION_TRAJECTORY) {
        read_trajectory(story, json_member(object, "points"), AT_KEY(path, "points"), action);
    } else if (kind == ACTION_ROUTE) {
        action->route =
            read_route(story, json_member(object, "lanelets"), AT_KEY(path, "lanelets"));
    } else if (kind == ACTION_TELEPORT || kind == ACTION_ADD) {
        STORY_NEED(story, object, path, "position");
    }
}

const Action *story_read_action(StoryReader *story, const cJSON *object, const KeyPath *path)
{
    Action *action = reader_alloc(story->reader, 1, sizeof *action);
    const int kind = story_read_kind(story, object, path, "action", kind_names);
    if (action == NULL || kind < 0 ||
        !story_read_params(story, object, path, action_params, action, keys_of[kind])) {
        return NULL;
    }
    action->kind = (ActionKind)kind;
    action->other = story_read_entity(story, object, path, "other");
    action->position = story_member_position(story, object, path, "position");
    action->other_position = story_member_position(story, object, path, "other_position");
    if (kind == ACTION_VARIABLE) {
        action->variable = story_read_variable(story, object, path);
        action->factor = given_or(action->factor, 0);
    } else if (kind != ACTION_NONE) {
        read_actors(story, object, path, action);
        check_action(story, object, path, action);
    }
    return action;
}
