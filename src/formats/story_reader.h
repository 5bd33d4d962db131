/* What the readers of a storyboard's parts, conditions and actions share. */
#pragma once

#include "formats/storyboard_json.h"

typedef struct {
    const Reader *reader;
    const Scenario *scenario;
    Storyboard *board;
    const cJSON *variables;

    /* What the storyboard will point to, while it grows. */
    StoryPart *parts;
    Condition *conditions;
    size_t part_room, condition_room;
    const char **awaited; /* for each condition: the name of the part that it watches, or NULL */
    size_t awaited_room;
} StoryReader;

/* The entity that a member names; NO_INDEX if there is no such member, or on a fault. */
size_t story_read_entity(StoryReader *story, const cJSON *object, const KeyPath *path,
                         const char *key);

/* The same for a member that must be there, and is a name or a list of them. */
const size_t *story_read_entities(StoryReader *story, const cJSON *object, const KeyPath *path,
                                  const char *key, size_t *count);

size_t story_read_variable(const StoryReader *story, const cJSON *object, const KeyPath *path);
void story_read_position(StoryReader *story, const cJSON *node, const KeyPath *path,
                         Position *position);

/* NULL if there is no such member. */
const Position *story_member_position(StoryReader *story, const cJSON *object, const KeyPath *path,
                                      const char *key);

/* The index among `names` of a member's text; -1 on a fault. */
int story_read_kind(const StoryReader *story, const cJSON *object, const KeyPath *path,
                    const char *key, const char *const *names);

/* Reports a fault unless just one of the members is there. `keys` ends with NULL. */
void story_need_one(const StoryReader *story, const cJSON *object, const KeyPath *path,
                    const char *const *keys);
#define STORY_NEED(story, object, path, ...) \
    story_need_one((story), (object), (path), (const char *const[]){__VA_ARGS__, NULL})

/* Like read_params, but of the table's parameters and of the other keys only those are allowed that
 * are among the words of `allowed`. */
bool story_read_params(const StoryReader *story, const cJSON *object, const KeyPath *path,
                       const Param *table, void *settings, const char *allowed);

const Lanelet *story_find_lanelet(const StoryReader *story, const char *id, const KeyPath *path);

extern const char *const story_axes_names[];

Trigger story_read_trigger(StoryReader *story, const cJSON *node, const KeyPath *path);

/* The keys that any part may have, as for story_read_params. */
#define STORY_PART_KEYS "name start stop count priority"

const Action *story_read_action(StoryReader *story, const cJSON *object, const KeyPath *path);
