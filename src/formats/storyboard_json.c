#include "formats/storyboard_json.h"

#include <string.h>

#include "formats/map_json.h"
#include "formats/obstacle_json.h"
#include "formats/story_reader.h"

static const char *const priority_names[] = {"parallel", "override", "skip", NULL};
static const char *const integration_names[] = {"exact", "final_speed", NULL};

static const Param board_params[] = {
    PARAM_CHOICE(Storyboard, integration, integration_names, INTEGRATE_EXACTLY, CHOSEN, ""),
    PARAM_END,
};

static const Param part_params[] = {
    PARAM_INT(StoryPart, count, 1, 1, 1e9, CHOSEN, ""),
    PARAM_CHOICE(StoryPart, priority, priority_names, PRIORITY_PARALLEL, CHOSEN, ""),
    PARAM_END,
};

static const Param entity_params[] = {
    PARAM_REAL(Entity, origin_x, UNIT_M, 0, -1e5, 1e5, CHOSEN, ""),
    PARAM_REAL(Entity, origin_y, UNIT_M, 0, -1e5, 1e5, CHOSEN, ""),
    PARAM_REAL(Entity, max_speed, UNIT_MPS, 150, 0, 150, CHOSEN, ""),
    PARAM_REAL(Entity, max_accel, UNIT_MPS2, 1e3, 0, 1e3, CHOSEN, ""),
    PARAM_REAL(Entity, max_decel, UNIT_MPS2, 1e3, 0, 1e3, CHOSEN, ""),
    PARAM_BOOL(Entity, absent, false, CHOSEN, ""),
    PARAM_END,
};

static const Param label_params[] = {
    PARAM_REAL(LaneLabel, number, UNIT_NONE, NAN, -1000, 1000, CHOSEN, ""),
    PARAM_REAL(LaneLabel, offset, UNIT_M, 0, -1e7, 1e7, CHOSEN, ""),
    PARAM_BOOL(LaneLabel, against, false, CHOSEN, ""),
    PARAM_END,
};

static const Param variable_param = {
    .name = "value", .type = TYPE_REAL, .unit = UNIT_NONE, .min = -1e300, .max = 1e300};

/* An entity that is listed and is no obstacle has been left out of the scenario, and is absent. */
static void read_entity(StoryReader *story, const cJSON *object, const KeyPath *path,
                        Entity *entities)
{
    static const char *const others[] = {"id", NULL};
    const Scenario *scenario = story->scenario;
    const char *id = read_text(story->reader, object, path, "id", NULL);
    if (id == NULL) {
        read_fault(story->reader, path, "needs an id");
        return;
    }
    size_t index = 0;
    while (index < story->board->entity_count && strcmp(entities[index].id, id) != 0) {
        index++;
    }
    if (index == story->board->entity_count) {
        entities[story->board->entity_count++].id = id;
        read_warning(story->reader, path, "no obstacle has the id '%.60s', so it is left out", id);
    }
    read_params(story->reader, object, path, entity_params, &entities[index], others);
    if (entities[index].absent && index <= scenario->obstacle_count &&
        (index == scenario->obstacle_count ||
         scenario->obstacles[index].behavior != BEHAVIOR_STORYBOARD)) {
        read_fault(story->reader, AT_KEY(path, "absent"),
                   "is for an obstacle whose behavior is storyboard");
    }
}

static bool read_entities(StoryReader *story, const cJSON *object, const KeyPath *path)
{
    const Reader *reader = story->reader;
    const Scenario *scenario = story->scenario;
    const size_t ego = scenario->obstacle_count;
    const cJSON *list = json_member(object, "entities");
    const KeyPath *here = AT_KEY(path, "entities");
    const size_t listed = read_list(reader, list, here, MAX_OBSTACLES + 1);
    Entity *entities = reader_alloc(reader, ego + 1 + listed, sizeof *entities);
    if (entities == NULL) {
        return false;
    }
    const char *ego_id = read_text(reader, object, path, "ego", "ego");
    for (size_t i = 0; i <= ego; i++) {
        param_defaults(entity_params, &entities[i]);
        entities[i].id = i < ego ? scenario->obstacles[i].id : ego_id;
        if (i < ego && strcmp(entities[i].id, ego_id) == 0) {
            read_fault(reader, AT_KEY(path, "ego"),
                       "an obstacle has the id '%.60s' too; give the ego another", ego_id);
        }
    }
    story->board->entities = entities;
    story->board->entity_count = ego + 1;
    const cJSON *item = listed > 0 ? list->child : NULL;
    for (size_t i = 0; item != NULL && !reader_has_too_many_faults(reader); item = item->next) {
        read_entity(story, item, AT_INDEX(here, i++), entities);
    }
    return true;
}

static void read_variables(StoryReader *story, const cJSON *object, const KeyPath *path)
{
    const size_t count = read_members(story->reader, object, path, MAX_STORY_VARIABLES);
    double *values = reader_alloc(story->reader, count, sizeof *values);
    const cJSON *item = count > 0 && values != NULL ? object->child : NULL;
    story->variables = object;
    story->board->variables = values;
    for (; item != NULL; item = item->next) {
        read_value(story->reader, item, AT_KEY(path, item->string), &variable_param,
                   &values[story->board->variable_count++]);
    }
}

static void read_labels(StoryReader *story, const cJSON *object, const KeyPath *path)
{
    const Road *road = story->scenario->road;
    if (read_members(story->reader, object, path, MAX_LANELETS) == 0) {
        return;
    }
    const size_t count = road != NULL && road->map != NULL ? road->map->count : 0;
    LaneLabel *labels = reader_alloc(story->reader, count, sizeof *labels);
    for (size_t i = 0; labels != NULL && i < count; i++) {
        labels[i].number = NAN;
    }
    story->board->labels = labels;
    for (const cJSON *item = object->child;
         labels != NULL && item != NULL && !reader_has_too_many_faults(story->reader);
         item = item->next) {
        const Lanelet *lanelet = story_find_lanelet(story, item->string, path);
        if (count > 0 && lanelet != NULL) {
            read_tuple(story->reader, item, AT_KEY(path, item->string), label_params, 1,
                       &labels[lanelet - road->map->lanelets]);
        }
    }
}

/* NO_INDEX on a fault. */
static size_t add_part(StoryReader *story, const KeyPath *path)
{
    const size_t index = story->board->part_count;
    if (index == MAX_STORY_PARTS) {
        read_fault(story->reader, path, "is one too many; a storyboard has at most %d parts",
                   MAX_STORY_PARTS);
        return NO_INDEX;
    }
    StoryPart *parts =
        arena_grow(story->reader->arena, story->parts, index, &story->part_room, sizeof *parts);
    if (parts == NULL) {
        fail_memory(story->reader->error);
        return NO_INDEX;
    }
    story->board->parts = story->parts = parts;
    parts[index] = (StoryPart){.end = index + 1};
    return story->board->part_count++;
}

static void read_part(StoryReader *story, const cJSON *object, const KeyPath *path, int depth);

static void read_parts_in(StoryReader *story, size_t parent, const cJSON *list, const KeyPath *path,
                          int depth)
{
    if (depth > MAX_STORY_DEPTH) {
        read_fault(story->reader, path, "lie more than %d deep; flatten them", MAX_STORY_DEPTH);
        return;
    }
    const cJSON *item =
        read_list(story->reader, list, path, MAX_STORY_PARTS) > 0 ? list->child : NULL;
    for (size_t i = 0; item != NULL && !reader_has_too_many_faults(story->reader);
         item = item->next) {
        read_part(story, item, AT_INDEX(path, i++), depth);
    }
    story->parts[parent].end = story->board->part_count;
}

static void read_part(StoryReader *story, const cJSON *object, const KeyPath *path, int depth)
{
    const bool is_action = json_member(object, "action") != NULL;
    const size_t index = add_part(story, path);
    if (index == NO_INDEX ||
        !story_read_params(story, object, path, part_params, &story->parts[index],
                           is_action ? NULL : STORY_PART_KEYS " action parts")) {
        return;
    }
    StoryPart *part = &story->parts[index];
    part->name = read_text(story->reader, object, path, "name", NULL);
    part->start = story_read_trigger(story, json_member(object, "start"), AT_KEY(path, "start"));
    part->stop = story_read_trigger(story, json_member(object, "stop"), AT_KEY(path, "stop"));
    if (is_action) {
        part->action = story_read_action(story, object, path);
    } else {
        read_parts_in(story, index, json_member(object, "parts"), AT_KEY(path, "parts"), depth + 1);
    }
}

/* A condition may watch a part that comes after it. */
static void find_watched_parts(const StoryReader *story, const KeyPath *path)
{
    const Storyboard *board = story->board;
    for (size_t i = 0; i < board->condition_count && !reader_has_too_many_faults(story->reader);
         i++) {
        const char *name = story->awaited[i];
        size_t found = 0;
        for (size_t k = 1; name != NULL && k < board->part_count; k++) {
            if (board->parts[k].name != NULL && strcmp(board->parts[k].name, name) == 0) {
                story->conditions[i].watched = k;
                found++;
            }
        }
        if (name != NULL && found != 1) {
            read_fault(
                story->reader, path,
                "a condition watches the part '%.60s', and %zu have that name; give it to one",
                name, found);
        }
    }
}

static void refuse_actors(const Reader *reader, const Scenario *scenario)
{
    for (size_t i = 0; i < scenario->obstacle_count; i++) {
        if (scenario->obstacles[i].behavior == BEHAVIOR_STORYBOARD) {
            read_fault(reader, AT_KEY(AT_KEY(NULL, "obstacles"), scenario->obstacles[i].id),
                       "its behavior is storyboard, and the scenario has none; add one");
            return;
        }
    }
}

void storyboard_read(const Reader *reader, const cJSON *object, Scenario *scenario)
{
    static const char *const keys[] = {"ego",   "entities", "variables", "lanes",
                                       "parts", "stop",     NULL};
    const KeyPath *path = AT_KEY(NULL, "storyboard");
    if (object == NULL) {
        refuse_actors(reader, scenario);
        return;
    }
    Storyboard *board = reader_alloc(reader, 1, sizeof *board);
    StoryReader story = {.reader = reader, .scenario = scenario, .board = board};
    if (board == NULL || !read_params(reader, object, path, board_params, board, keys) ||
        !read_entities(&story, object, path) || add_part(&story, path) == NO_INDEX) {
        return;
    }
    read_variables(&story, json_member(object, "variables"), AT_KEY(path, "variables"));
    read_labels(&story, json_member(object, "lanes"), AT_KEY(path, "lanes"));
    read_parts_in(&story, 0, json_member(object, "parts"), AT_KEY(path, "parts"), 1);
    /* When the run ends changes nothing before that. */
    const bool reacts = board->reacts;
    story.parts[0].stop =
        story_read_trigger(&story, json_member(object, "stop"), AT_KEY(path, "stop"));
    board->reacts = reacts;
    find_watched_parts(&story, path);
    board->source = json_own(cJSON_Duplicate(object, true), reader->arena);
    if (board->source == NULL) {
        fail_memory(reader->error);
    }
    scenario->storyboard = board;
}

bool storyboard_write(cJSON *document, const Storyboard *board)
{
    return board == NULL || json_put(document, "storyboard", json_exact_copy(board->source));
}
