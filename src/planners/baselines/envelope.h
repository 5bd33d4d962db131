/* The room that a motion takes up, seen from a frame that drives straight on at the vehicle's
 * present velocity. Traffic hardly moves in that frame, so one comparison of two boxes rules out
 * most of it. */
#pragma once

#include "base/simd.h"
#include "planners/baselines/sampled_path.h"

typedef struct {
    Pose start;
    double stride; /* m that it moves from one step to the next */
} MovingFrame;

typedef struct {
    Interval along, across;
} Envelope;

/* The least and the greatest of one or more values. Four are carried side by side, as a compiler
 * may not reorder a single chain of comparisons. */
SIMD_BODY Interval span_of(const double *values, size_t count)
{
    double low[4] = {values[0], values[0], values[0], values[0]};
    double high[4] = {values[0], values[0], values[0], values[0]};
    size_t i = 0;
    for (; i + 4 <= count; i += 4) {
#pragma GCC unroll 1
        for (size_t lane = 0; lane < 4; lane++) {
            low[lane] = lesser(low[lane], values[i + lane]);
            high[lane] = greater(high[lane], values[i + lane]);
        }
    }
    Interval span = {lesser(lesser(low[0], low[1]), lesser(low[2], low[3])),
                     greater(greater(high[0], high[1]), greater(high[2], high[3]))};
    for (; i < count; i++) {
        span = interval_with(span, values[i]);
    }
    return span;
}

/* Of a motion through 1 to SAMPLED_PATH_POINTS positions, with straight lines between them. */
SIMD_BODY Envelope envelope_of(const MovingFrame *frame, const double *x, const double *y,
                               size_t count)
{
    double along[SAMPLED_PATH_POINTS];
    double across[SAMPLED_PATH_POINTS];
    along[0] = across[0] = 0;
    for (int i = 0; i < (int)count; i++) {
        Vec2 at =
            vec_to_frame(vec_sub((Vec2){x[i], y[i]}, frame->start.position), frame->start.facing);
        along[i] = at.x - i * frame->stride;
        across[i] = at.y;
    }
    return (Envelope){span_of(along, count), span_of(across, count)};
}

/* Grown to hold a box round each position, at an angle to the frame with at most this sine. */
static inline Envelope envelope_with_box(Envelope envelope, double half_length, double half_width,
                                         double sine)
{
    double along = half_length + half_width * sine;
    double across = half_width + half_length * sine;
    return (Envelope){{envelope.along.low - along, envelope.along.high + along},
                      {envelope.across.low - across, envelope.across.high + across}};
}

static inline bool envelopes_are_apart(Envelope a, Envelope b)
{
    return greater(interval_gap(a.along, b.along), interval_gap(a.across, b.across)) > 0;
}
