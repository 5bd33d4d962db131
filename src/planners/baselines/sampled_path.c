#include "planners/baselines/sampled_path.h"

void sampled_path_at_steps(const SampledPath *path, const PathTiming *timing, size_t count,
                           SampledPath *steps)
{
    steps->count = 0;
    size_t i = 0;
    for (size_t step = 0; step < count; step++) {
        double s = (step < timing->count ? timing->points[step] : path_timing_end(timing)).s;
        while (i + 2 < path->count && path->distance[i + 1] < s) {
            i++;
        }
        double share =
            (s - path->distance[i]) / greater(path->distance[i + 1] - path->distance[i], 1e-9);
        Pose pose = {
            vec_lerp(sampled_path_position(path, i), sampled_path_position(path, i + 1), share),
            vec_lerp(sampled_path_tangent(path, i), sampled_path_tangent(path, i + 1),
                     lesser(share, 1))};
        sampled_path_add(steps, pose, path->curvature[i], s);
    }
}

void sampled_path_write(const SampledPath *path, const PathTiming *timing, double time,
                        Trajectory *scratch, Trajectory *trajectory)
{
    scratch->count = path->count;
    for (size_t i = 0; i < path->count; i++) {
        scratch->points[i] = (TrajectoryPoint){.position = sampled_path_position(path, i),
                                               .tangent = sampled_path_tangent(path, i),
                                               .curvature = path->curvature[i],
                                               .distance = path->distance[i]};
    }
    double distances[SPEED_POINTS] = {0};
    for (size_t i = 0; i < timing->count; i++) {
        distances[i] = timing->points[i].s;
    }
    trajectory_at_distances(scratch, distances, timing->count, trajectory->points);
    trajectory->count = timing->count;
    for (size_t i = 0; i < timing->count; i++) {
        TrajectoryPoint *point = &trajectory->points[i];
        point->time = time + (double)i * SPEED_STEP;
        point->speed = timing->points[i].speed;
        point->accel = timing->points[i].accel;
    }
}
