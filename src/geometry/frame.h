/* A smooth reference line and its frame: s along it, d to its left. An open line runs on straight
 * past both ends, and on a closed one s counts on from lap to lap, so every s is valid. Its samples
 * live in the arena that built it. */
#pragma once

#include "base/arena.h"
#include "geometry/vec2.h"

typedef struct {
    double s, d;
} Frenet;

typedef struct {
    Vec2 position;
    Vec2 tangent;          /* unit vector */
    double curvature;      /* 1/m, positive to the left */
    double curvature_rate; /* 1/m2 */
} FramePoint;

typedef struct {
    const FramePoint *samples; /* evenly spaced; NULL for a straight line */
    size_t count;
    double spacing;
    Vec2 origin, direction; /* at s = 0 */
    double period;          /* the length of a closed line; 0 for an open one */
} Frame;

/* A path's offset from the line at some s, with its first two derivatives by s. */
typedef struct {
    double d, slope, bend; /* d, dd/ds and d2d/ds2 */
} Lateral;

/* Such a path, seen in the world. */
typedef struct {
    Vec2 position;
    Vec2 tangent;
    double curvature;
    double stretch; /* metres of path per metre of s */
} PathPoint;

Frame frame_straight(Vec2 origin, Vec2 direction);

/* A cubic spline through two or more points, neighbours distinct. False when out of memory. */
bool frame_through(Frame *frame, const Vec2 *points, size_t count, Arena *arena);

/* The same through three or more points and back to the first, which is not repeated. */
bool frame_round(Frame *frame, const Vec2 *points, size_t count, Arena *arena);

/* The s of the same place on the first lap. */
static inline double frame_wrap(const Frame *frame, double s)
{
    return frame->period > 0 ? s - frame->period * floor(s / frame->period) : s;
}

/* How far `to` lies ahead of `from`; on a closed line, the shorter way round. */
static inline double frame_separation(const Frame *frame, double from, double to)
{
    return frame->period > 0 ? remainder(to - from, frame->period) : to - from;
}

static inline bool frame_is_straight(const Frame *frame)
{
    return frame->samples == NULL;
}

FramePoint frame_at(const Frame *frame, double s);
void frame_at_each(const Frame *frame, const double *s, size_t count, FramePoint *points);
Vec2 frame_to_world(const Frame *frame, Frenet place);

/* The foot of `point` on the line. With `near_s` NAN the whole line is searched. Otherwise the
 * search starts there, which is faster and stays on the right branch of a hairpin or a loop. */
Frenet frame_locate(const Frame *frame, Vec2 point, double near_s);

enum {
    FRAME_MOST_LOCATED = 8
};

/* The same to the last bit, but faster, for up to FRAME_MOST_LOCATED points. */
void frame_locate_each(const Frame *frame, const Vec2 *points, size_t count, double near_s,
                       Frenet *places);

/* Finds, one after another, the feet of `point` on each stretch of a curved line that passes within
 * about `reach` of it. `next` starts at 0. False when there are no more. */
bool frame_next_pass(const Frame *frame, Vec2 point, double reach, size_t *next, Frenet *foot);

/* Metres travelled at offset d per metre of s. Kept above 0, so that nothing folds over at the
 * centre of a tight bend. */
static inline double frame_scale(const FramePoint *at, double d)
{
    return greater(1 - at->curvature * d, 0.05);
}

PathPoint frame_path_point(const Frame *frame, double s, Lateral lateral);

/* The inverse: the offset and its derivatives of a path through `place`. The speed plays no part,
 * so it holds at a standstill; the slope is bounded for a path across the line. */
Lateral frame_lateral(const Frame *frame, Frenet place, Vec2 tangent, double curvature);
