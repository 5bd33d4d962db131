/* mppi's roll-outs: many vehicles side by side, each steered along the guide by its own controls,
 * and what each costs. Everything is in single precision and in the frame of the plan's start. */
#pragma once

#include "geometry/shape.h"
#include "planners/mppi/settings.h"

enum {
    MPPI_LANES = 8,   /* roll-outs in a vector */
    MPPI_BATCH = 256, /* roll-outs in a call */
    MPPI_KNOTS = 6,   /* of the noise, evenly over the horizon */
    MPPI_GUIDE_POINTS = 128,
};

/* What is sampled. */
typedef enum {
    MPPI_OFFSET, /* m beside the guide at which to drive */
    MPPI_SPEED,  /* share of the guide's speed */

    /* From 0 to 1: how far the guide's direction is ignored, and the offset is the turn itself, the
     * tightest at two vehicle widths. This is for getting out of corners. */
    MPPI_DIRECT,
    MPPI_CONTROLS
} MppiControl;

/* A line to follow, at even spacing from the place beside the start. */
typedef struct {
    float spacing;
    float x[MPPI_GUIDE_POINTS], y[MPPI_GUIDE_POINTS];
    float tangent_x[MPPI_GUIDE_POINTS], tangent_y[MPPI_GUIDE_POINTS];
    float curvature[MPPI_GUIDE_POINTS]; /* a step further on, which is what to steer for */
    float speed[MPPI_GUIDE_POINTS], accel[MPPI_GUIDE_POINTS];
    float right[MPPI_GUIDE_POINTS], left[MPPI_GUIDE_POINTS]; /* offsets of a road's edges */
} MppiGuide;

/* A disc if it has a radius, and else a box. */
typedef struct {
    float x, y, axis_x, axis_y, half_length, half_width, radius;
    bool follows; /* on a road: it is to keep its own distance, so touching it is not planned for */
} MppiBody;

typedef struct {
    MppiBody *items;
    size_t count;
} MppiBodies;

typedef struct {
    float x, y, tangent_x, tangent_y, speed, accel;
    float turn; /* a car's curvature, or the yaw rate of tracks */
} MppiState;

/* One call of the planner, as the roll-outs see it. */
typedef struct {
    const MppiContext *context;
    MppiState start;
    float start_slip; /* the sine of the angle from the body to its direction of travel */
    float standstill_gap;
    MppiGuide guide;
    MppiBodies standing;
    MppiBodies moving[MPPI_MAX_STEPS]; /* at the end of each step */
    float mean[MPPI_CONTROLS][MPPI_MAX_STEPS];
} MppiProblem;

/* A roll-out's control is `keep` times the mean, plus the line through its knots. */
typedef struct {
    size_t count; /* a multiple of MPPI_LANES */
    float keep[MPPI_BATCH];
    float knots[MPPI_CONTROLS][MPPI_KNOTS][MPPI_BATCH];
    float cost[MPPI_BATCH];
} MppiBatch;

/* The first roll-out of a batch. */
typedef struct {
    MppiState states[MPPI_MAX_STEPS + 1];
    int clear_steps; /* before its first contact; all of them if there is none */
} MppiTrace;

/* Sets the batch's costs and the trace. */
typedef void MppiKernel(const MppiProblem *problem, MppiBatch *batch, MppiTrace *trace);

/* The build for this processor. */
MppiKernel *mppi_kernel(void);

/* The knot before a step, and the step's share of the way to the next. */
static inline int mppi_knot_before(int step, int steps, float *share)
{
    float place = (float)(step * (MPPI_KNOTS - 1)) / (float)steps;
    *share = place - (float)(int)place;
    return (int)place;
}

/* A number for the kernel. Sampling magnifies the last bits of a double, which depend on where the
 * scene lies in the world, so they are rounded away. */
static inline float mppi_rounded(double value)
{
    const double shift = 0x1.8p36; /* leaves multiples of 2^-16 */
    return (float)(value + shift - shift);
}

static inline Vec2 mppi_local(Pose origin, Vec2 point)
{
    return vec_to_frame(vec_sub(point, origin.position), origin.facing);
}
