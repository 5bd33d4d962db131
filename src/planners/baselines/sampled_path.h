/* What both baselines make their plans of: a sampled path in the world frame, and a speed
 * profile along it. */
#pragma once

#include "planners/common/speed.h"

enum {
    SAMPLED_PATH_POINTS = 64
};

/* A column for each quantity, so that loops over the samples vectorise. */
typedef struct {
    size_t count;
    double x[SAMPLED_PATH_POINTS], y[SAMPLED_PATH_POINTS];
    double along_x[SAMPLED_PATH_POINTS], along_y[SAMPLED_PATH_POINTS]; /* the unit tangent */
    double curvature[SAMPLED_PATH_POINTS];
    double distance[SAMPLED_PATH_POINTS]; /* from the first sample; never falls */
} SampledPath;

static inline Vec2 sampled_path_position(const SampledPath *path, size_t i)
{
    return (Vec2){path->x[i], path->y[i]};
}

static inline Vec2 sampled_path_tangent(const SampledPath *path, size_t i)
{
    return (Vec2){path->along_x[i], path->along_y[i]};
}

static inline void sampled_path_add(SampledPath *path, Pose pose, double curvature, double distance)
{
    size_t i = path->count++;
    path->x[i] = pose.position.x;
    path->y[i] = pose.position.y;
    path->along_x[i] = pose.facing.x;
    path->along_y[i] = pose.facing.y;
    path->curvature[i] = curvature;
    path->distance[i] = distance;
}

/* The distance at which the path first comes within `radius` of a point; INFINITY if it does not.
 */
double sampled_path_entry(const SampledPath *path, Vec2 center, double radius);

/* A point every SPEED_STEP from now; s counts along a path. */
typedef struct {
    size_t count;
    Progress points[SPEED_POINTS];
} PathTiming;

static inline Progress path_timing_end(const PathTiming *timing)
{
    return timing->points[timing->count - 1];
}

/* Where a timing puts the vehicle at its first `count` points, by straight interpolation. It stays
 * at the timing's end, and runs on straight past the path's. Those before `first` are left unset.
 */
void sampled_path_at_steps(const SampledPath *path, const PathTiming *timing, size_t first,
                           size_t count, SampledPath *steps);

/* Combines a path and its timing into a trajectory from `time`. `scratch` is overwritten. */
void sampled_path_write(const SampledPath *path, const PathTiming *timing, double time,
                        Trajectory *scratch, Trajectory *trajectory);
