#include "traffic/events.h"

enum {
    CONDITIONS_PER_EVENT = 3
};

static Trigger add_trigger(const Event *event, const size_t *obstacle, Condition *conditions,
                           size_t *count)
{
    const ConditionKind kinds[CONDITIONS_PER_EVENT] = {CONDITION_TIME, CONDITION_GAP,
                                                       CONDITION_LEAD};
    const double values[CONDITIONS_PER_EVENT] = {event->t, event->gap, event->lead};
    Trigger trigger = {*count, 0};
    for (size_t i = 0; i < CONDITIONS_PER_EVENT; i++) {
        if (!isnan(values[i])) {
            conditions[trigger.first + trigger.count++] = (Condition){
                .kind = kinds[i], .value = values[i], .subjects = obstacle, .subject_count = 1};
        }
    }
    *count += trigger.count;
    if (trigger.count > 0) {
        conditions[*count - 1].ends_group = true;
    }
    return trigger;
}

const Storyboard *events_storyboard(const Obstacle *obstacles, size_t count, Arena *arena)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += obstacles[i].event_count;
    }
    Storyboard *board = ARENA_NEW(arena, Storyboard, 1);
    StoryPart *parts = ARENA_NEW(arena, StoryPart, total + 1);
    Action *actions = ARENA_NEW(arena, Action, total);
    size_t *owners = ARENA_NEW(arena, size_t, total);
    Condition *conditions = ARENA_NEW(arena, Condition, total * CONDITIONS_PER_EVENT);
    if (board == NULL || parts == NULL || actions == NULL || owners == NULL || conditions == NULL) {
        return NULL;
    }
    *board = (Storyboard){.parts = parts, .part_count = total + 1, .conditions = conditions};
    parts[0].end = total + 1;
    for (size_t i = 0, n = 0; i < count; i++) {
        for (size_t k = 0; k < obstacles[i].event_count; k++, n++) {
            const Event *event = &obstacles[i].events[k];
            owners[n] = i;
            actions[n] = (Action){
                .kind = ACTION_EVENT, .actors = &owners[n], .actor_count = 1, .event = event};
            parts[n + 1] = (StoryPart){
                .end = n + 2,
                .start = add_trigger(event, &owners[n], conditions, &board->condition_count),
                .count = 1,
                .action = &actions[n],
            };
        }
    }
    return board;
}
