#include "traffic/storyboard_run.h"

/* Values this close are equal, so that rounding does not put a time off by a step. */
static const double rounding = 1e-9;

enum {
    /* Changes of one condition within its delay. Beyond it, the latest two cancel each other. */
    MAX_DELAYED_CHANGES = 128
};

typedef struct PartRun {
    PartState state;
    int runs;
    uint64_t last[PART_DORMANT]; /* the number of its latest transition of each kind */
} PartRun;

typedef struct ConditionRun {
    bool has_value, value; /* at the last update */
    uint64_t seen;         /* transitions */
    bool is_met;           /* since `met_time`, though perhaps not for long enough */
    double met_time;

    /* A ring of the times at which changes of `input` are due at `output`. */
    bool input, output;
    double *due;
    size_t first, count;
} ConditionRun;

bool condition_accepts(const Condition *condition, double measured)
{
    const double excess = measured - condition->value;
    switch (condition->rule) {
    case RULE_AT_LEAST:
        return excess >= -rounding;
    case RULE_ABOVE:
        return excess > rounding;
    case RULE_AT_MOST:
        return excess <= rounding;
    case RULE_BELOW:
        return excess < -rounding;
    case RULE_EQUAL:
        return fabs(excess) <= rounding;
    case RULE_UNEQUAL:
        return fabs(excess) > rounding;
    }
    return false;
}

static void expect(StoryboardRun *run, double time)
{
    if (time > run->time + rounding) {
        run->next_time = lesser(run->next_time, time);
    }
}

static bool holds(StoryboardRun *run, const Condition *condition, const ConditionRun *memory)
{
    if (condition->kind == CONDITION_TIME) {
        expect(run, condition->value);
        return condition_accepts(condition, run->time);
    }
    if (condition->kind == CONDITION_VARIABLE) {
        return condition_accepts(condition, run->variables[condition->watched]);
    }
    if (condition->kind == CONDITION_STATE) {
        const PartRun *part = &run->parts[condition->watched];
        return condition->state <= PART_COMPLETE ? part->state == condition->state
                                                 : part->last[condition->state] > memory->seen;
    }
    return run->handlers->holds(run->scene, condition);
}

/* What `value` was a delay ago. If it was true for less than a step, that still shows once. */
static bool delayed(StoryboardRun *run, ConditionRun *memory, bool value, double delay)
{
    if (value != memory->input) {
        memory->input = value;
        if (memory->count == MAX_DELAYED_CHANGES) {
            memory->count--;
        } else {
            memory->due[(memory->first + memory->count++) % MAX_DELAYED_CHANGES] =
                run->time + delay;
        }
    }
    bool has_risen = false;
    while (memory->count > 0 && memory->due[memory->first] <= run->time + rounding) {
        memory->output = !memory->output;
        has_risen |= memory->output;
        memory->first = (memory->first + 1) % MAX_DELAYED_CHANGES;
        memory->count--;
    }
    if (memory->count > 0) {
        expect(run, memory->due[memory->first]);
    }
    return memory->output || has_risen;
}

static bool check_condition(StoryboardRun *run, size_t index)
{
    const Condition *condition = &run->board->conditions[index];
    ConditionRun *memory = &run->conditions[index];
    const bool is_met = holds(run, condition, memory);
    memory->met_time = memory->is_met ? memory->met_time : run->time;
    memory->is_met = is_met;
    const bool value = is_met && run->time >= memory->met_time + condition->lasting - rounding;
    /* An edge needs an earlier value. A transition is an instant, so before it there was none. */
    const bool is_instant = condition->kind == CONDITION_STATE && condition->state > PART_COMPLETE;
    const bool has_changed = (memory->has_value || is_instant) && value != memory->value;
    memory->has_value = true;
    memory->value = value;
    memory->seen = run->transitions;
    const bool result = condition->edge == EDGE_NONE
                            ? value
                            : has_changed && (condition->edge == EDGE_EITHER ||
                                              value == (condition->edge == EDGE_RISING));
    return condition->delay > 0 ? delayed(run, memory, result, condition->delay) : result;
}

/* Every condition is checked, since each keeps a history. */
static bool fires(StoryboardRun *run, Trigger trigger)
{
    bool any = false;
    bool all = true;
    for (size_t i = trigger.first; i < trigger.first + trigger.count; i++) {
        all &= check_condition(run, i);
        if (run->board->conditions[i].ends_group) {
            any |= all;
            all = true;
        }
    }
    return any;
}

static void forget(StoryboardRun *run, Trigger trigger, uint64_t seen)
{
    for (size_t i = trigger.first; i < trigger.first + trigger.count; i++) {
        run->conditions[i] = (ConditionRun){.seen = seen, .due = run->conditions[i].due};
    }
}

static void change_state(StoryboardRun *run, size_t index, PartState transition, PartState state)
{
    run->parts[index].last[transition] = ++run->transitions;
    run->parts[index].state = state;
}

static void stop_part(StoryboardRun *run, size_t index)
{
    for (size_t i = index; i < run->board->parts[index].end; i++) {
        const PartState state = run->parts[i].state;
        if (state == PART_RUNNING && run->board->parts[i].action != NULL) {
            run->handlers->stop(run->scene, i);
        }
        if (state != PART_COMPLETE) {
            change_state(run, i, PART_STOPS, PART_COMPLETE);
        }
    }
}

static void start_part(StoryboardRun *run, size_t index)
{
    const StoryPart *parts = run->board->parts;
    const Action *action = parts[index].action;
    run->parts[index].runs++;
    change_state(run, index, PART_STARTS, PART_RUNNING);
    for (size_t i = index + 1; i < parts[index].end; i++) {
        run->parts[i].state = PART_DORMANT;
        run->parts[i].runs = 0;
    }
    for (size_t i = index + 1; i < parts[index].end; i = parts[i].end) {
        run->parts[i].state = PART_STANDBY;
        forget(run, parts[i].start, run->old_transitions);
        forget(run, parts[i].stop, run->old_transitions);
    }
    if (action != NULL && action->kind == ACTION_VARIABLE) {
        double *variable = &run->variables[action->variable];
        *variable = action->value + (action->factor != 0 ? action->factor * *variable : 0);
    } else if (action != NULL) {
        run->handlers->start(run->scene, index);
    }
}

static PartState progress_of(const StoryboardRun *run, size_t index)
{
    const StoryPart *parts = run->board->parts;
    if (parts[index].action != NULL && run->handlers->progress != NULL) {
        return run->handlers->progress(run->scene, index);
    }
    for (size_t i = index + 1; i < parts[index].end; i = parts[i].end) {
        if (run->parts[i].state != PART_COMPLETE) {
            return PART_RUNNING;
        }
    }
    return PART_ENDS;
}

static void end_if_done(StoryboardRun *run, size_t index)
{
    const StoryPart *part = &run->board->parts[index];
    const PartState progress =
        run->parts[index].state == PART_RUNNING ? progress_of(run, index) : PART_RUNNING;
    if (progress != PART_RUNNING) {
        bool repeats = progress == PART_ENDS && run->parts[index].runs < part->count;
        forget(run, part->start, run->transitions);
        change_state(run, index, progress, repeats ? PART_STANDBY : PART_COMPLETE);
    }
}

/* Whether a part whose trigger has fired may start, given the others in `parent`. */
static bool takes_turn(StoryboardRun *run, size_t parent, size_t index)
{
    const StoryPart *parts = run->board->parts;
    const PartPriority priority = parts[index].priority;
    for (size_t i = parent + 1; priority != PRIORITY_PARALLEL && i < parts[parent].end;
         i = parts[i].end) {
        if (run->parts[i].state == PART_RUNNING && priority == PRIORITY_SKIP) {
            change_state(run, index, PART_SKIPS, PART_STANDBY);
            return false;
        }
        if (run->parts[i].state == PART_RUNNING) {
            stop_part(run, i);
        }
    }
    return true;
}

static void update_parts_in(StoryboardRun *run, size_t parent)
{
    const StoryPart *parts = run->board->parts;
    for (size_t i = parent + 1; i < parts[parent].end; i = parts[i].end) {
        const PartRun *own = &run->parts[i];
        if (own->state == PART_COMPLETE) {
            continue;
        }
        if (fires(run, parts[i].stop)) {
            stop_part(run, i);
        }
        if (own->state == PART_STANDBY &&
            (parts[i].start.count == 0 || fires(run, parts[i].start)) &&
            takes_turn(run, parent, i)) {
            start_part(run, i);
        }
        if (own->state == PART_RUNNING) {
            update_parts_in(run, i);
            end_if_done(run, i);
        }
    }
}

void storyboard_update(StoryboardRun *run, double time)
{
    run->time = time;
    run->next_time = INFINITY;
    run->old_transitions = run->transitions;
    /* Backwards, so that a part ends together with the last one in it. */
    for (size_t i = run->board->part_count; run->handlers->progress != NULL && i-- > 1;) {
        end_if_done(run, i);
    }
    update_parts_in(run, 0);
    run->has_stopped |= fires(run, run->board->parts[0].stop);
}

static bool is_constant(const Storyboard *board, size_t variable)
{
    for (size_t i = 0; i < board->part_count; i++) {
        const Action *action = board->parts[i].action;
        if (action != NULL && action->kind == ACTION_VARIABLE && action->variable == variable) {
            return false;
        }
    }
    return true;
}

static bool can_fire(const StoryboardRun *run, Trigger trigger)
{
    bool group_can = true;
    for (size_t i = trigger.first; i < trigger.first + trigger.count; i++) {
        const Condition *condition = &run->board->conditions[i];
        group_can =
            group_can && (condition->kind != CONDITION_VARIABLE ||
                          condition_accepts(condition, run->variables[condition->watched]) ||
                          !is_constant(run->board, condition->watched));
        if (condition->ends_group && group_can) {
            return true;
        }
        group_can |= condition->ends_group;
    }
    return false;
}

/* To take an entity away only tidies up. */
static bool moves_someone(const StoryPart *parts, size_t index)
{
    for (size_t i = index; i < parts[index].end; i++) {
        const Action *action = parts[i].action;
        if (action != NULL && action->actor_count > 0 && action->kind != ACTION_DELETE) {
            return true;
        }
    }
    return false;
}

const StoryPart *storyboard_untriggered(const StoryboardRun *run)
{
    const StoryPart *parts = run->board->parts;
    for (size_t i = 1; i < run->board->part_count; i++) {
        if (run->parts[i].state == PART_STANDBY && run->parts[i].runs == 0 &&
            moves_someone(parts, i) && can_fire(run, parts[i].start)) {
            return &parts[i];
        }
    }
    return NULL;
}

bool storyboard_start(StoryboardRun *run, const Storyboard *board, const StoryHandlers *handlers,
                      void *scene, Arena *arena)
{
    *run = (StoryboardRun){
        .board = board,
        .handlers = handlers,
        .scene = scene,
        .parts = ARENA_NEW(arena, PartRun, board->part_count),
        .conditions = ARENA_NEW(arena, ConditionRun, board->condition_count),
        .variables = ARENA_NEW(arena, double, board->variable_count),
    };
    if (run->parts == NULL || run->conditions == NULL || run->variables == NULL) {
        return false;
    }
    for (size_t i = 0; i < board->condition_count; i++) {
        if (board->conditions[i].delay > 0 &&
            (run->conditions[i].due = ARENA_NEW(arena, double, MAX_DELAYED_CHANGES)) == NULL) {
            return false;
        }
    }
    for (size_t i = 0; i < board->variable_count; i++) {
        run->variables[i] = board->variables[i];
    }
    start_part(run, 0);
    return true;
}
