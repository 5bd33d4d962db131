/* Footprints, and exact distances between them. A Shape borrows its vertices. */
#pragma once

#include "geometry/vec2.h"

typedef struct {
    Vec2 position;
    Vec2 facing; /* unit vector */
} Pose;

typedef struct {
    Vec2 center;
    Vec2 axis; /* unit vector along the length */
    double half_length, half_width;
} Box;

typedef enum {
    SHAPE_BOX,
    SHAPE_CIRCLE,
    SHAPE_POLYGON,
} ShapeKind;

/* An outline in its own frame, centred on its bounding box. */
typedef struct {
    ShapeKind kind;
    double length, width; /* of the bounding box */
    double radius;        /* of the bounding circle */
    const Vec2 *vertices; /* of a polygon, which may be concave and wind either way */
    size_t vertex_count;
} Shape;

Shape shape_box(double length, double width);
Shape shape_circle(double radius);

/* Shifts `vertices` so that their bounding box is centred, and reports where its centre was. */
Shape shape_polygon(Vec2 *vertices, size_t count, Vec2 *center);

/* Whether an outline encloses an area without crossing itself. */
bool polygon_is_simple(const Vec2 *vertices, size_t count);
bool polygon_contains(const Vec2 *vertices, size_t count, Vec2 point);

/* The edge that starts at a polygon's vertex, as a box with no width. */
Box polygon_edge(const Shape *shape, Pose pose, size_t index);

static inline Box box_at(Pose pose, double length, double width)
{
    return (Box){pose.position, pose.facing, 0.5 * length, 0.5 * width};
}

static inline Box shape_bounds(const Shape *shape, Pose pose)
{
    return box_at(pose, shape->length, shape->width);
}

/* Half the length of the box's projection onto a unit direction. */
static inline double box_half_extent(const Box *box, Vec2 direction)
{
    return box->half_length * fabs(vec_dot(box->axis, direction)) +
           box->half_width * fabs(vec_cross(box->axis, direction));
}

/* Counter-clockwise from the front left. */
void box_corners(const Box *box, Vec2 corners[4]);

/* The widest gap along a separating axis: at most the distance, and not above 0 on overlap. */
double box_separation(const Box *a, const Box *b);

static inline double box_point_gap_squared(const Box *box, Vec2 point)
{
    Vec2 local = vec_to_frame(vec_sub(point, box->center), box->axis);
    return square(greater(fabs(local.x) - box->half_length, 0)) +
           square(greater(fabs(local.y) - box->half_width, 0));
}

/* Distances in m; 0 on overlap. */
static inline double box_point_gap(const Box *box, Vec2 point)
{
    return sqrt(box_point_gap_squared(box, point));
}

double box_gap(const Box *a, const Box *b);
double shape_gap(const Shape *shape, Pose pose, const Box *box);

/* The point of the shape nearest to `point`; `point` itself if it is inside. */
Vec2 shape_nearest(const Shape *shape, Pose pose, Vec2 point);
