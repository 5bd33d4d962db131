#include "planners/baselines/sampled_path.h"

double sampled_path_entry(const SampledPath *path, Vec2 center, double radius)
{
    for (size_t i = 0; i + 1 < path->count; i++) {
        Vec2 from = sampled_path_position(path, i);
        Vec2 piece = vec_sub(sampled_path_position(path, i + 1), from);
        Vec2 way = vec_sub(center, from);
        double outside = vec_dot(way, way) - square(radius);
        if (outside <= 0) {
            return path->distance[i];
        }
        double along = vec_dot(way, piece);
        double discriminant = square(along) - vec_dot(piece, piece) * outside;
        if (along > 0 && discriminant >= 0) {
            double share = outside / (along + sqrt(discriminant));
            if (share <= 1) {
                return lerp(path->distance[i], path->distance[i + 1], share);
            }
        }
    }
    return INFINITY;
}

void sampled_path_at_steps(const SampledPath *path, const PathTiming *timing, size_t first,
                           size_t count, SampledPath *restrict steps)
{
    steps->count = first;
    size_t i = 0;
    for (size_t step = first; step < count; step++) {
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
