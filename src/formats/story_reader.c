#include "formats/story_reader.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "formats/obstacle_json.h"

const char *const story_axes_names[] = {"world", "entity", "shifted", "road", "lane", NULL};

static const Param position_params[] = {
    PARAM_REAL(Position, x, UNIT_M, NAN, -1e7, 1e7, CHOSEN, ""),
    PARAM_REAL(Position, y, UNIT_M, NAN, -1e7, 1e7, CHOSEN, ""),
    PARAM_REAL(Position, heading, UNIT_RAD, NAN, -1e3, 1e3, CHOSEN, ""),
    PARAM_REAL(Position, t, UNIT_S, NAN, -1e6, 1e6, CHOSEN, ""),
    PARAM_CHOICE(Position, axes, story_axes_names, AXES_WORLD, CHOSEN, ""),
    PARAM_REAL(Position, lanes, UNIT_NONE, NAN, -32, 32, CHOSEN, ""),
    PARAM_BOOL(Position, world_heading, false, CHOSEN, ""),
    PARAM_END,
};

static size_t entity_named(StoryReader *story, const cJSON *name, const KeyPath *path)
{
    const Scenario *scenario = story->scenario;
    const char *id = json_text(name);
    for (size_t i = 0; i < story->board->entity_count; i++) {
        if (strcmp(story->board->entities[i].id, id) == 0) {
            const Obstacle *obstacle =
                i < scenario->obstacle_count ? &scenario->obstacles[i] : NULL;
            story->board->reacts |= i == scenario->obstacle_count ||
                                    (obstacle != NULL && obstacle_depends_on_others(obstacle) &&
                                     obstacle->behavior != BEHAVIOR_STORYBOARD);
            return i;
        }
    }
    Suggestion suggestion = {.typed = id};
    for (size_t i = 0; i < story->board->entity_count; i++) {
        suggestion_offer(&suggestion, story->board->entities[i].id);
    }
    read_fault(story->reader, path, "nobody has the id \"%.60s\"; %s", id,
               suggestion_advice(&suggestion));
    return NO_INDEX;
}

size_t story_read_entity(StoryReader *story, const cJSON *object, const KeyPath *path,
                         const char *key)
{
    const cJSON *name = json_member(object, key);
    return name != NULL ? entity_named(story, name, AT_KEY(path, key)) : NO_INDEX;
}

const size_t *story_read_entities(StoryReader *story, const cJSON *object, const KeyPath *path,
                                  const char *key, size_t *count)
{
    const cJSON *node = json_member(object, key);
    const size_t given = cJSON_IsArray(node)
                             ? read_list(story->reader, node, AT_KEY(path, key), MAX_OBSTACLES)
                             : node != NULL;
    size_t *entities = reader_alloc(story->reader, given, sizeof *entities);
    const cJSON *item = given > 0 && cJSON_IsArray(node) ? node->child : node;
    if (given == 0) {
        read_fault(story->reader, path, "'%s' is missing; give an id, or a list of them", key);
    }
    *count = 0;
    for (size_t i = 0; entities != NULL && i < given; i++, item = item->next) {
        entities[*count] = entity_named(story, item, AT_KEY(path, key));
        *count += entities[*count] != NO_INDEX;
    }
    return entities;
}

size_t story_read_variable(const StoryReader *story, const cJSON *object, const KeyPath *path)
{
    const char *name = read_text(story->reader, object, path, "variable", "");
    const cJSON *item = story->board->variable_count > 0 ? story->variables->child : NULL;
    for (size_t i = 0; item != NULL; item = item->next, i++) {
        if (strcmp(item->string, name) == 0) {
            return i;
        }
    }
    read_fault(story->reader, AT_KEY(path, "variable"),
               "there is no variable '%.60s'; add it to storyboard.variables", name);
    return 0;
}

void story_read_position(StoryReader *story, const cJSON *node, const KeyPath *path,
                         Position *position)
{
    static const char *const others[] = {"entity", NULL};
    const Reader *reader = story->reader;
    position->entity = NO_INDEX;
    if (cJSON_IsArray(node)) {
        read_tuple(reader, node, path, position_params, 2, position);
    } else if (read_params(reader, node, path, position_params, position, others)) {
        position->entity = story_read_entity(story, node, path, "entity");
        if (isnan(position->x + position->y)) {
            read_fault(reader, path, "has no position; give both x and y");
        }
    }
    if (position->axes == AXES_WORLD && position->entity != NO_INDEX) {
        read_fault(reader, path, "counts from an entity; give axes: entity, shifted, road or lane");
    }
    if (!isnan(position->lanes) && position->axes != AXES_ROAD && position->axes != AXES_LANE) {
        read_fault(reader, AT_KEY(path, "lanes"), "needs the axes road or lane");
    }
}

const Position *story_member_position(StoryReader *story, const cJSON *object, const KeyPath *path,
                                      const char *key)
{
    const cJSON *node = json_member(object, key);
    Position *position = node != NULL ? reader_alloc(story->reader, 1, sizeof *position) : NULL;
    if (position != NULL) {
        story_read_position(story, node, AT_KEY(path, key), position);
    }
    return position;
}

int story_read_kind(const StoryReader *story, const cJSON *object, const KeyPath *path,
                    const char *key, const char *const *names)
{
    const char *name = cJSON_GetStringValue(json_member(object, key));
    const int kind = name != NULL ? text_index(names, name) : -1;
    if (kind < 0) {
        Suggestion suggestion = {.typed = name != NULL ? name : ""};
        for (; *names != NULL; names++) {
            suggestion_offer(&suggestion, *names);
        }
        read_fault(story->reader, AT_KEY(path, key), "%s; %s",
                   name != NULL ? "is not known" : "is missing", suggestion_advice(&suggestion));
    }
    return kind;
}

void story_need_one(const StoryReader *story, const cJSON *object, const KeyPath *path,
                    const char *const *keys)
{
    size_t given = 0;
    for (const char *const *key = keys; *key != NULL; key++) {
        given += json_member(object, *key) != NULL;
    }
    if (given == 1) {
        return;
    }
    char listed[200] = "";
    for (const char *const *key = keys; *key != NULL; key++) {
        text_append(listed, sizeof listed, "%s%s", key == keys ? "" : ", ", *key);
    }
    read_fault(story->reader, path,
               keys[1] == NULL ? "'%s' is missing; add it" : "needs just one of: %s", listed);
}

static bool has_word(const char *words, const char *word)
{
    const size_t length = strlen(word);
    for (const char *at = words; *at != '\0'; at += strspn(at, " ")) {
        const size_t own = strcspn(at, " ");
        if (own == length && strncasecmp(at, word, length) == 0) {
            return true;
        }
        at += own;
    }
    return false;
}

static void read_param_named(const Reader *reader, const cJSON *member, const KeyPath *path,
                             const Param *table, void *settings)
{
    ParamList list;
    param_list(table, &list);
    const Param *param = param_find(&list, member->string);
    if (param != NULL && !cJSON_IsNull(member)) {
        read_value(reader, member, AT_KEY(path, param->name), param, settings);
    }
}

bool story_read_params(const StoryReader *story, const cJSON *object, const KeyPath *path,
                       const Param *table, void *settings, const char *allowed)
{
    const Reader *reader = story->reader;
    const int faults = reader->error->count;
    param_defaults(table, settings);
    if (!cJSON_IsObject(object)) {
        return read_fault(reader, path, "expected an object in { }");
    }
    for (const cJSON *member = object->child; member != NULL; member = member->next) {
        if (allowed == NULL || has_word(allowed, member->string)) {
            read_param_named(reader, member, path, table, settings);
        } else {
            read_fault(reader, AT_KEY(path, member->string),
                       "unknown key here; expected one of: %s", allowed);
        }
    }
    return reader->error->count == faults;
}

const Lanelet *story_find_lanelet(const StoryReader *story, const char *id, const KeyPath *path)
{
    const Road *road = story->scenario->road;
    const LaneletMap *map = road != NULL ? road->map : NULL;
    const Lanelet *found = map != NULL ? lanelet_map_named(map, id) : NULL;
    if (found == NULL) {
        read_fault(story->reader, path, "no lanelet has the id '%.60s'", id);
    }
    return found;
}
