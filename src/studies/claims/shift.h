/* How far one run's vehicle gets from another's, at equal times and while both runs last. */
#pragma once

#include "sim/loop.h"

typedef struct {
    double time;
    Vec2 position;
} DrivenPoint;

typedef struct {
    DrivenPoint *points;
    size_t count, room;
} DrivenPath;

/* Keeps the first run's path. */
typedef struct {
    Watcher watcher;
    DrivenPath *path;
    Arena *arena;
    bool broken; /* memory ran out */
} PathRecorder;

/* Holds the second run against it. */
typedef struct {
    Watcher watcher;
    const DrivenPath *path;
    size_t next;
    double max_shift; /* m */
} ShiftMeter;

PathRecorder path_recorder(DrivenPath *path, Arena *arena);
ShiftMeter shift_meter(const DrivenPath *path);
