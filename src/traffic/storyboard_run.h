/* One run of a storyboard: it watches the triggers, with their edges and delays, and takes each
 * part through its states. Time, states and variables are its own; all that concerns vehicles it
 * leaves to its handlers. Its memory lives in the arena. */
#pragma once

#include "traffic/storyboard.h"

/* Each takes the index of the part whose action it is. */
typedef struct {
    bool (*holds)(void *scene, const Condition *condition);
    void (*start)(void *scene, size_t part);
    /* PART_RUNNING, PART_ENDS, or PART_STOPS if another action has taken its place. These two may
     * be NULL if every action ends at once. */
    PartState (*progress)(void *scene, size_t part);
    void (*stop)(void *scene, size_t part);
} StoryHandlers;

typedef struct {
    const Storyboard *board;
    const StoryHandlers *handlers;
    void *scene;

    struct PartRun *parts;
    struct ConditionRun *conditions;
    double *variables;
    uint64_t transitions;     /* so far; it numbers them */
    uint64_t old_transitions; /* before this update */

    double time;
    double next_time; /* at which a condition is known to change; INFINITY if none is */
    bool has_stopped; /* the stop trigger has fired */
} StoryboardRun;

/* False when out of memory. */
bool storyboard_start(StoryboardRun *run, const Storyboard *board, const StoryHandlers *handlers,
                      void *scene, Arena *arena);

/* Ends the actions that are done, and then starts and stops what the triggers say, in the order of
 * the parts. A part starts at most once in an update. */
void storyboard_update(StoryboardRun *run, double time);

/* The first part that would move someone and still waits for its first start; NULL if there is
 * none. One that the scenario has switched off, by a variable that never changes, does not count.
 */
const StoryPart *storyboard_untriggered(const StoryboardRun *run);

/* False if `measured` is NAN. */
bool condition_accepts(const Condition *condition, double measured);
