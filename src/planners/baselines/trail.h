/* What both baselines make their plans of: a sampled path in the world frame, a speed profile along
 * it, and the state in which they begin. */
#pragma once

#include "planners/common/speed.h"

enum {
    TRAIL_POINTS = 64
};

/* A column for each quantity, so that loops over the samples vectorise. */
typedef struct {
    size_t count;
    double x[TRAIL_POINTS], y[TRAIL_POINTS];
    double along_x[TRAIL_POINTS], along_y[TRAIL_POINTS]; /* the unit tangent */
    double curvature[TRAIL_POINTS];
    double distance[TRAIL_POINTS]; /* from the first sample; never falls */
} Trail;

static inline Vec2 trail_position(const Trail *trail, size_t i)
{
    return (Vec2){trail->x[i], trail->y[i]};
}

static inline Vec2 trail_tangent(const Trail *trail, size_t i)
{
    return (Vec2){trail->along_x[i], trail->along_y[i]};
}

static inline void trail_add(Trail *trail, Pose pose, double curvature, double distance)
{
    size_t i = trail->count++;
    trail->x[i] = pose.position.x;
    trail->y[i] = pose.position.y;
    trail->along_x[i] = pose.facing.x;
    trail->along_y[i] = pose.facing.y;
    trail->curvature[i] = curvature;
    trail->distance[i] = distance;
}

/* A point every SPEED_STEP from now; s counts along a trail. */
typedef struct {
    size_t count;
    Progress points[SPEED_POINTS];
} TrailTiming;

static inline Progress timing_end(const TrailTiming *timing)
{
    return timing->points[timing->count - 1];
}

/* Where a timing puts the vehicle at its first `count` points, by straight interpolation. It stays
 * at the timing's end, and runs on straight past the trail's. */
void trail_at_steps(const Trail *trail, const TrailTiming *timing, size_t count, Trail *steps);

/* `scratch` is overwritten. */
void trail_write(const Trail *trail, const TrailTiming *timing, double time, Trajectory *scratch,
                 Trajectory *trajectory);

/* The tightest bend to plan at a speed, in 1/m: a share of what the vehicle can hold, and no
 * tighter than its own length, as a trajectory cannot describe a turn on the spot. */
double bend_limit(const Mission *mission, double speed);

/* The fastest change of curvature to plan at a speed, in 1/(m s). */
double bend_rate_limit(const Mission *mission, double speed);

/* path_start in the world frame, for a vehicle that may face any way. */
TrajectoryPoint trail_start(const PathStartSettings *settings, const Mission *mission,
                            const Observation *seen, const Plan *plan);

/* Whether a goal disc lies inside a turn of this radius, so that steering for it would circle it.
 */
bool goal_is_inside_turn(const Mission *mission, const TrajectoryPoint *start, double radius);
