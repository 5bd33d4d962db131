/* The room that a motion takes up, seen from a frame that drives straight on at the vehicle's
 * present velocity. Traffic hardly moves in that frame, so one comparison of two boxes rules out
 * most of it. */
#pragma once

#include "geometry/shape.h"

typedef struct {
    Pose start;
    double stride; /* m that it moves from one step to the next */
} MovingFrame;

typedef struct {
    Interval along, across;
} Envelope;

/* Of a motion through `count` positions, with straight lines between them. */
static inline Envelope envelope_of(const MovingFrame *frame, const double *x, const double *y,
                                   size_t count)
{
    Envelope envelope = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    double moved = 0;
    for (size_t i = 0; i < count; i++) {
        Vec2 at =
            vec_to_frame(vec_sub((Vec2){x[i], y[i]}, frame->start.position), frame->start.facing);
        envelope.along = interval_with(envelope.along, at.x - moved);
        envelope.across = interval_with(envelope.across, at.y);
        moved += frame->stride;
    }
    return envelope;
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
