/* What mppi knows of obstacles: the standing ones that it has seen so far, also those now out of
 * range, and the forecasts of the others. It hands both to the roll-outs as discs and boxes. */
#pragma once

#include "planners/mppi/kernel.h"
#include "world/observation.h"

typedef struct {
    const Shape *shape; /* NULL unless it is known to stand */
    Pose pose;
    Vec2 reported;  /* where it was when it was last new */
    double seen_at; /* s */
    bool is_new;    /* in this call it has appeared, or is clearly elsewhere */
} MppiStanding;

typedef struct {
    const MppiContext *context;
    MppiStanding *standing; /* by the obstacle's index */
    size_t count;           /* Mission.max_obstacles */
} MppiObstacles;

/* Also makes room for the problem's bodies. False when out of memory. */
bool mppi_obstacles_init(MppiObstacles *obstacles, MppiProblem *problem, Arena *arena);

void mppi_obstacles_observe(MppiObstacles *obstacles, const Observation *seen);

/* Lists the bodies that a roll-out from `origin` can come near. The problem's start is set. */
void mppi_obstacles_place(const MppiObstacles *obstacles, const Observation *seen, Pose origin,
                          MppiProblem *problem);

/* A box, widened all round by `radius`. An outline is one of these, or a polygon's edges. */
typedef struct {
    Box box;
    double radius;
} MppiPiece;

static inline size_t mppi_piece_count(const Shape *shape)
{
    return shape->kind == SHAPE_POLYGON ? shape->vertex_count : 1;
}

MppiPiece mppi_piece(const Shape *shape, Pose pose, size_t index);
