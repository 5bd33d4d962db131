#include "studies/claims/shift.h"

static void record(Watcher *watcher, const Snapshot *now)
{
    PathRecorder *recorder = (PathRecorder *)watcher;
    DrivenPath *path = recorder->path;
    DrivenPoint *points =
        arena_grow(recorder->arena, path->points, path->count, &path->room, sizeof *points);
    if (points == NULL) {
        recorder->broken = true;
        return;
    }
    points[path->count++] = (DrivenPoint){now->time, now->ego.pose.position};
    path->points = points;
}

static void measure(Watcher *watcher, const Snapshot *now)
{
    ShiftMeter *meter = (ShiftMeter *)watcher;
    const DrivenPath *path = meter->path;
    while (meter->next < path->count && path->points[meter->next].time < now->time) {
        meter->next++;
    }
    if (meter->next == path->count) {
        return;
    }
    const DrivenPoint *after = &path->points[meter->next];
    Vec2 then = after->position;
    if (after->time > now->time && meter->next > 0) {
        const DrivenPoint *before = after - 1;
        then = vec_lerp(before->position, after->position,
                        (now->time - before->time) / (after->time - before->time));
    }
    meter->max_shift = greater(meter->max_shift, vec_distance(then, now->ego.pose.position));
}

PathRecorder path_recorder(DrivenPath *path, Arena *arena)
{
    return (PathRecorder){.watcher = {.moment = record}, .path = path, .arena = arena};
}

ShiftMeter shift_meter(const DrivenPath *path)
{
    return (ShiftMeter){.watcher = {.moment = measure}, .path = path};
}
