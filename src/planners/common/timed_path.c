#include "planners/common/timed_path.h"

enum {
    DIVISIONS = 4
};

static bool is_uneven(const TimedPath *timed, size_t step, double tolerance)
{
    const PathPoint *a = &timed->world[step];
    double speed = timed->progress[step].speed;
    double length = 0.5 * (speed + timed->progress[step + 1].speed) * SPEED_STEP;
    double even_turn = 0.5 * (a->curvature + a[1].curvature) * length;
    return fabs(vec_cross(a->tangent, a[1].tangent) - even_turn) * speed > tolerance * SPEED_STEP;
}

static void add_point(Trajectory *trajectory, double time, const PathPoint *at, Progress progress)
{
    trajectory_append(trajectory, (TrajectoryPoint){.time = time,
                                                    .position = at->position,
                                                    .tangent = at->tangent,
                                                    .curvature = at->curvature,
                                                    .speed = progress.speed,
                                                    .accel = progress.accel});
}

/* At the share u of a step's time. Its two ends are not both at a standstill. */
static Progress progress_between(const Progress *a, double u)
{
    double speed = lerp(a->speed, a[1].speed, u);
    double covered = u * (a->speed + speed) / (a->speed + a[1].speed);
    return (Progress){lerp(a->s, a[1].s, covered), speed, lerp(a->accel, a[1].accel, u)};
}

void timed_path_write(const TimedPath *timed, const Frame *frame, double time, double tolerance,
                      Trajectory *trajectory)
{
    size_t spare = TRAJECTORY_CAPACITY - timed->count;
    for (size_t i = 0; i < timed->count; i++) {
        add_point(trajectory, time + (double)i * SPEED_STEP, &timed->world[i], timed->progress[i]);
        if (i + 1 == timed->count || spare < DIVISIONS || !is_uneven(timed, i, tolerance)) {
            continue;
        }
        for (int part = 1; part < DIVISIONS; part++, spare--) {
            double u = (double)part / DIVISIONS;
            Progress progress = progress_between(&timed->progress[i], u);
            PathPoint at = frame_path_point(frame, progress.s, path_at(timed->path, progress.s));
            add_point(trajectory, time + ((double)i + u) * SPEED_STEP, &at, progress);
        }
    }
}
