/* Decides how a run ends, from true footprints alone. It knows nothing of planners. */
#pragma once

#include "sim/config.h"
#include "sim/free_progress.h"
#include "sim/goal_miss.h"
#include "sim/snapshot.h"

typedef enum {
    OUTCOME_SUCCESS,
    OUTCOME_COLLISION,
    OUTCOME_OFF_ROAD,
    OUTCOME_STUCK,
    OUTCOME_TIMEOUT,
    OUTCOME_ERROR,
    OUTCOME_OPEN, /* the run goes on */
} Outcome;

/* Ends with NULL in the place of OUTCOME_OPEN. */
extern const char *const outcome_names[];

typedef struct {
    const Mission *mission;
    const SimSettings *rules;
    Traffic *traffic;
    Shape footprint;
    const BroadPhase *broad_phase;

    bool started;
    double time_before;
    VehicleState ego_before;
    size_t nearest; /* the obstacle nearest to the ego, or the one it hit */

    /* For `stuck`: where and when the vehicle last left the stuck radius, its closest approach to
     * the goal, and its heading at that approach. */
    Vec2 rest_position;
    double rest_time;
    double least_remaining;
    double progress_heading;
    double rest_radius;
    double gain_time, gain_duration; /* when it made that approach, and how long after the last */

    double leeway[4]; /* on a map: how far off it each corner of the ego may be */

    bool has_met_goal; /* of states */
    NearestMiss miss;
    double to_go; /* m to any other goal */

    FreeProgress progress; /* if judge_goes_by_story */
} Judge;

void judge_start(Judge *judge, const Mission *mission, const SimSettings *rules, Traffic *traffic);

/* Judges the way from the last moment to `now`, whose time and ego are set and to which the traffic
 * has advanced, and fills in its place and clearance. On a contact between the two, `now` and the
 * traffic are moved back to that instant. */
Outcome judge_step(Judge *judge, Snapshot *now);

/* Whether a storyboard's stop trigger takes the place of a goal. */
static inline bool judge_goes_by_story(const Judge *judge)
{
    return judge->traffic->entities != NULL && judge->mission->goal.kind == GOAL_NONE;
}

/* The name of a storyboard's part that a successful run never set off, which may be empty; NULL if
 * there is none. */
const char *judge_untriggered_part(const Judge *judge, Outcome outcome);

/* For a run that goes by a storyboard: appends why it is no success, or which trigger never fired.
 */
void judge_explain_story(const Judge *judge, Outcome outcome, char *text, size_t size);

/* Appends to `text` which part of the goal a run that has timed out missed, and by how much. */
void judge_explain_timeout(const Judge *judge, char *text, size_t size);
