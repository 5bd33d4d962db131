/* How far a path is clear of obstacles and of the road's edges.
 *
 * The vehicle's footprint is swept from sample to sample against each obstacle's true outline, so
 * no contact between two samples is missed. It is grown by a margin that widens with the distance
 * ahead: a path that was clear at one call is then still clear at the next. */
#pragma once

#include "planners/baselines/envelope.h"
#include "planners/baselines/sampled_path.h"
#include "prediction/forecast.h"

typedef struct {
    double min_clearance, side_clearance;
    double time_headway;
    double margin_widening_lengths, margin_widening_time, corner_edge_gap, corner_edge_gap_share;
    double min_road_alignment;
    PredictionSettings prediction;
} CollisionCheckerSettings;

/* For PARAM_GROUP. */
extern const Param collision_checker_params[];

typedef struct {
    const CollisionCheckerSettings *settings;
    const Mission *mission;
    double size;  /* of mission_scale */
    double s;     /* of the start, in Mission.frame */
    size_t steps; /* points, SPEED_STEP apart, at which moving obstacles are placed */

    MovingFrame frame;

    double far_margin; /* m; a fallback search may lower it after collision_checker_update */

    /* s by which to pass ahead of an obstacle that crosses the road; 0 unless it is set before
     * collision_checker_update */
    double crossing_gap;

    struct CheckedObstacle *standing, *moving;
    size_t standing_count, moving_count;
    bool wide; /* whether the broad phase runs in AVX2 */
} CollisionChecker;

/* False when out of memory. `settings` and `mission` must outlive the CollisionChecker. */
bool collision_checker_init(CollisionChecker *checker, const CollisionCheckerSettings *settings,
                            const Mission *mission, Arena *arena);

/* Takes in the obstacles that could come within `reach` metres of the start. They follow their
 * forecasts for `horizon` seconds; with a horizon of 0 they all stand. On a
 * road, those that follow the vehicle are left to keep their own distance. */
void collision_checker_update(CollisionChecker *checker, const Observation *seen,
                              const TrajectoryPoint *start, double reach, double horizon);

/* The distance along the path at which a standing obstacle is touched; INFINITY if none is. */
double collision_with_standing(const CollisionChecker *checker, const SampledPath *path);

/* How far a path runs on from where it enters the goal disc to `blocked`, where it is touched. It
 * is positive only if the goal comes first. */
double room_past_goal(const CollisionChecker *checker, const SampledPath *path, double blocked);

/* The gap at which to stop before an obstacle: `wanted`, or less if that would be short of the goal
 * for a path with this room_past_goal. */
static inline double gap_within_room(double wanted, double room)
{
    return room > 0 ? lesser(wanted, 0.5 * room) : wanted;
}

/* The distance at which the path leaves the road or turns across it; INFINITY if it does not. */
double collision_with_edges(const CollisionChecker *checker, const SampledPath *path);

typedef struct {
    double time;                            /* from now; INFINITY if nothing is touched */
    double distance;                        /* along the path */
    double speed;                           /* of the obstacle, along the path there */
    double gap;                             /* m of headway that are left; 0 for a true contact */
    const struct CheckedObstacle *obstacle; /* valid until the next update */
} MovingContact;

#define NO_CONTACT ((MovingContact){.time = INFINITY, .distance = INFINITY})

/* The first contact with a moving obstacle. With `keep_headway`, coming too close behind a leader
 * counts as one; the gap asked for grows over the horizon to the time headway. */
MovingContact collision_with_moving(const CollisionChecker *checker, const SampledPath *path,
                                    const PathTiming *timing, bool keep_headway);

/* A contact with headway that is no earlier than the first, or NO_CONTACT. It is quick, as it
 * checks only the obstacle of another contact, and only in the step that holds `time`. */
MovingContact collision_in_step(const CollisionChecker *checker, const SampledPath *path,
                                const PathTiming *timing, const struct CheckedObstacle *obstacle,
                                double time);
