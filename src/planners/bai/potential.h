/* The potential field of Bai et al. (2022), eqs. 3 to 12, with x along the road and y across. */
#pragma once

#include "base/param.h"
#include "geometry/vec2.h"

typedef struct {
    double goal_pull, obstacle_push, edge_push;
    double goal_power;
    double ellipse_length, ellipse_time, ellipse_width;
    double edge_range;
} BaiFieldSettings;

extern const Param bai_field_params[];

typedef struct {
    double potential;
    Vec2 force;
} BaiFieldValue;

static inline BaiFieldValue bai_field_sum(BaiFieldValue a, BaiFieldValue b)
{
    return (BaiFieldValue){a.potential + b.potential, vec_add(a.force, b.force)};
}

/* The half axes A and B in m, eqs. 6 and 7. */
static inline Vec2 bai_field_ellipse(const BaiFieldSettings *settings, double speed,
                                     double lane_width)
{
    return (Vec2){settings->ellipse_length + settings->ellipse_time * speed,
                  0.5 * settings->ellipse_width * lane_width};
}

/* Eqs. 10 and 11, `gap` metres from an edge; the road lies toward the sign of `inward`. */
BaiFieldValue bai_edge_field(const BaiFieldSettings *settings, double gap, double inward);

enum {
    BAI_FIELD_COLUMNS = 160
};

/* The field along one row of a map, a column for each quantity so that loops over it vectorise. */
typedef struct {
    double d, goal_y; /* the row's offset, and its part of the way to the goal */
    double potential[BAI_FIELD_COLUMNS], force_x[BAI_FIELD_COLUMNS], force_y[BAI_FIELD_COLUMNS];
    double fade[BAI_FIELD_COLUMNS]; /* the factor by which obstacles fade toward the goal */
} BaiFieldRow;

/* An obstacle as the vehicle will meet it in each column. */
typedef struct {
    int first, end;                                           /* the columns that it reaches */
    double along[BAI_FIELD_COLUMNS];                          /* from the obstacle to the column */
    double right[BAI_FIELD_COLUMNS], left[BAI_FIELD_COLUMNS]; /* its sides */
    double half_length[BAI_FIELD_COLUMNS], half_width;        /* of its ellipse */
} BaiFieldObstacle;

/* The field, a row at a time. `goal_x` is each column's part of the way to the goal, which is
 * measured in lengths of the map. */
typedef struct {
    /* Sets the first `count` cells to the goal's field (eqs. 3 and 4) plus `road`. */
    void (*start)(const BaiFieldSettings *settings, const double *goal_x, BaiFieldValue road,
                  int count, BaiFieldRow *row);

    /* Eqs. 8 and 9. */
    void (*add_obstacle)(const BaiFieldSettings *settings, const double *goal_x,
                         const BaiFieldObstacle *obstacle, BaiFieldRow *row);

    /* Adds the size of the force to each cost. */
    void (*add_cost)(const BaiFieldRow *row, int count, float *cost);
} BaiFieldKernels;

/* With vector instructions where the machine has them. */
const BaiFieldKernels *bai_field_kernels(void);
