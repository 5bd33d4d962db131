/* Reads a storyboard's triggers and their conditions. */
#include "formats/story_reader.h"

static const char *const kind_names[] = {
    "time",     "state",   "variable", "speed",     "accel",    "standstill", "traveled", "heading",
    "distance", "headway", "ttc",      "collision", "off_road", "road_end",   NULL};
static const char *const rule_names[] = {">=", ">", "<=", "<", "==", "!=", NULL};
static const char *const edge_names[] = {"none", "rising", "falling", "either", NULL};
static const char *const measure_names[] = {"straight", "along", "across", NULL};
static const char *const state_names[] = {"standby", "running", "complete", "starts",
                                          "ends",    "stops",   "skips",    NULL};

static const Param distance_params[] = {
    PARAM_CHOICE(DistanceRule, measure, measure_names, MEASURE_STRAIGHT, CHOSEN, ""),
    PARAM_CHOICE(DistanceRule, axes, story_axes_names, AXES_ENTITY, CHOSEN, ""),
    PARAM_BOOL(DistanceRule, freespace, true, CHOSEN, ""),
    PARAM_END,
};

static const Param condition_params[] = {
    PARAM_CHOICE(Condition, rule, rule_names, RULE_AT_LEAST, CHOSEN, ""),
    PARAM_REAL(Condition, value, UNIT_NONE, NAN, -1e300, 1e300, CHOSEN, ""),
    PARAM_REAL(Condition, tolerance, UNIT_RAD, NAN, 0, 1e3, CHOSEN, ""),
    PARAM_CHOICE(Condition, edge, edge_names, EDGE_NONE, CHOSEN, ""),
    PARAM_REAL(Condition, lasting, UNIT_S, 0, 0, 1e6, CHOSEN, ""),
    PARAM_REAL(Condition, delay, UNIT_S, 0, 0, 1e6, CHOSEN, ""),
    PARAM_BOOL(Condition, all, false, CHOSEN, ""),
    PARAM_CHOICE(Condition, state, state_names, PART_COMPLETE, CHOSEN, ""),
    PARAM_GROUP(Condition, distance, distance_params),
    PARAM_END,
};

#define ANY_KEYS "condition lasting edge delay "
#define ENTITY_KEYS ANY_KEYS "of all rule value"
#define DISTANCE_KEYS ENTITY_KEYS " other position measure axes freespace"

static const char *const keys_of[] = {
    [CONDITION_TIME] = ANY_KEYS "rule value",
    [CONDITION_STATE] = ANY_KEYS "part state",
    [CONDITION_VARIABLE] = ANY_KEYS "variable rule value",
    [CONDITION_SPEED] = ENTITY_KEYS " other measure",
    [CONDITION_ACCEL] = ENTITY_KEYS,
    [CONDITION_STANDSTILL] = ENTITY_KEYS,
    [CONDITION_TRAVELED] = ENTITY_KEYS,
    [CONDITION_HEADING] = ANY_KEYS "of all value tolerance other",
    [CONDITION_DISTANCE] = DISTANCE_KEYS,
    [CONDITION_HEADWAY] = DISTANCE_KEYS,
    [CONDITION_TTC] = DISTANCE_KEYS,
    [CONDITION_COLLISION] = ANY_KEYS "of all other",
    [CONDITION_OFF_ROAD] = ANY_KEYS "of all",
    [CONDITION_ROAD_END] = ANY_KEYS "of all",
};

static void read_subjects(StoryReader *story, const cJSON *object, const KeyPath *path,
                          Condition *condition)
{
    condition->subjects = story_read_entities(story, object, path, "of", &condition->subject_count);
    condition->other = story_read_entity(story, object, path, "other");
    condition->position = story_member_position(story, object, path, "position");
    if (condition->kind == CONDITION_HEADING) {
        STORY_NEED(story, object, path, "tolerance");
    } else if (condition->kind == CONDITION_COLLISION) {
        story->board->reacts |= condition->other == NO_INDEX;
    } else if (condition->kind >= CONDITION_DISTANCE && condition->kind <= CONDITION_TTC) {
        STORY_NEED(story, object, path, "other", "position");
    }
    if (condition->distance.axes == AXES_WORLD || condition->distance.axes == AXES_SHIFTED) {
        read_fault(story->reader, AT_KEY(path, "axes"), "expected entity, road or lane");
    }
}

/* Returns the name of the part that it watches, if any. */
static const char *read_condition(StoryReader *story, const cJSON *object, const KeyPath *path,
                                  Condition *condition)
{
    const int kind = story_read_kind(story, object, path, "condition", kind_names);
    if (kind < 0 ||
        !story_read_params(story, object, path, condition_params, condition, keys_of[kind])) {
        return NULL;
    }
    condition->kind = (ConditionKind)kind;
    if (kind == CONDITION_STATE) {
        return read_text(story->reader, object, path, "part", "");
    }
    if (kind < CONDITION_COLLISION) {
        STORY_NEED(story, object, path, "value");
    }
    if (kind == CONDITION_VARIABLE) {
        condition->watched = story_read_variable(story, object, path);
    } else if (kind != CONDITION_TIME) {
        read_subjects(story, object, path, condition);
    }
    return NULL;
}

static void add_condition(StoryReader *story, const cJSON *object, const KeyPath *path,
                          bool ends_group)
{
    const Reader *reader = story->reader;
    const size_t index = story->board->condition_count;
    if (index == MAX_STORY_CONDITIONS) {
        read_fault(reader, path, "is one too many; a storyboard has at most %d conditions",
                   MAX_STORY_CONDITIONS);
        return;
    }
    Condition *conditions = arena_grow(reader->arena, story->conditions, index,
                                       &story->condition_room, sizeof *conditions);
    const char **awaited = arena_grow(reader->arena, (void *)story->awaited, index,
                                      &story->awaited_room, sizeof *awaited);
    if (conditions == NULL || awaited == NULL) {
        fail_memory(reader->error);
        return;
    }
    story->board->conditions = story->conditions = conditions;
    story->awaited = awaited;
    story->board->condition_count++;
    conditions[index] = (Condition){.ends_group = ends_group};
    awaited[index] = read_condition(story, object, path, &conditions[index]);
}

static void read_group(StoryReader *story, const cJSON *group, const KeyPath *path)
{
    if (!cJSON_IsArray(group) || group->child == NULL) {
        read_fault(story->reader, path,
                   "expected a list of conditions that must all hold, as [{\"condition\": ...}]");
        return;
    }
    size_t index = 0;
    for (const cJSON *item = group->child;
         item != NULL && !reader_has_too_many_faults(story->reader); item = item->next) {
        add_condition(story, item, AT_INDEX(path, index++), item->next == NULL);
    }
}

Trigger story_read_trigger(StoryReader *story, const cJSON *node, const KeyPath *path)
{
    const size_t first = story->board->condition_count;
    if (cJSON_IsArray(node) && cJSON_IsArray(node->child)) {
        size_t index = 0;
        for (const cJSON *group = node->child;
             group != NULL && !reader_has_too_many_faults(story->reader); group = group->next) {
            read_group(story, group, AT_INDEX(path, index++));
        }
    } else if (cJSON_IsObject(node)) {
        add_condition(story, node, path, true);
    } else if (node != NULL) {
        read_group(story, node, path);
    }
    return (Trigger){first, story->board->condition_count - first};
}
