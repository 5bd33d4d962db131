/* How both baselines get going from rest close behind a standing obstacle. One arc, or one curve
 * that is long enough to drive at speed, cannot get round it, so standing still would score best
 * for ever. The vehicle then crawls along an S-bend to a free offset, and the planner takes over
 * there. */
#pragma once

#include "planners/baselines/collision_checker.h"
#include "planners/baselines/turning.h"
#include "planners/common/aim.h"

typedef struct {
    bool pull_out;
    double pull_out_speed, pull_out_lengths, pull_out_widths, pull_out_aim_lengths;
    double pull_out_rest_speed, pull_out_period;
    int pull_out_offsets;
} PullOutSettings;

/* For PARAM_GROUP. */
extern const Param pull_out_params[];

/* The planner fills in the first part, with things of its own that outlive it. */
typedef struct {
    const PullOutSettings *settings;
    const TurningSettings *turning;
    const Destination *destination;
    const SpeedLaw *law;
    CollisionChecker *checker; /* is updated for the S-bend */
    Trajectory *scratch;
    bool predicts;
    double too_close; /* m; from rest this near, the S-bend replaces even a plan that moves */

    bool active;
    Frame guide;
    double offset; /* from the guide, at which the S-bend ends */
    double next_search;
} PullOut;

/* If a vehicle is at rest before a standing obstacle, too close or with a plan in `out` that stays
 * there, an S-bend that gets past replaces the plan. While traffic is in its way, waiting does. */
void pull_out_if_stalled(PullOut *pull_out, const Observation *seen, const TrajectoryPoint *start,
                         Plan *out);

/* Writes the rest of an S-bend that was begun. False if there is none, or it is no longer free. */
bool pull_out_continue(PullOut *pull_out, const Observation *seen, const TrajectoryPoint *start,
                       Plan *out);
