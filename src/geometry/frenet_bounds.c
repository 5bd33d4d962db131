#include "geometry/frenet_bounds.h"

static const FrenetBounds empty_bounds = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};

static void include_points(FrenetBounds *bounds, const Frame *frame, const Vec2 *points,
                           size_t count, double near_s)
{
    Frenet places[FRAME_MOST_LOCATED];
    frame_locate_each(frame, points, count, near_s, places);
    for (size_t i = 0; i < count; i++) {
        bounds->s = interval_with(bounds->s, places[i].s);
        bounds->d = interval_with(bounds->d, places[i].d);
    }
}

FrenetBounds frenet_bounds_of_box(const Frame *frame, const Box *box, double near_s)
{
    if (frame_is_straight(frame)) {
        Frenet place = frame_locate(frame, box->center, near_s);
        return (FrenetBounds){
            interval_around(place.s, box_half_extent(box, frame->direction)),
            interval_around(place.d, box_half_extent(box, vec_left(frame->direction)))};
    }
    FrenetBounds bounds = empty_bounds;
    Vec2 corners[4];
    box_corners(box, corners);
    include_points(&bounds, frame, corners, COUNT_OF(corners), near_s);
    return bounds;
}

FrenetBounds frenet_bounds_of_shape(const Frame *frame, const Shape *shape, Pose pose,
                                    double near_s)
{
    if (shape->kind == SHAPE_CIRCLE) {
        Frenet place = frame_locate(frame, pose.position, near_s);
        FramePoint at = frame_at(frame, place.s);
        return (FrenetBounds){interval_around(place.s, shape->radius / frame_scale(&at, place.d)),
                              interval_around(place.d, shape->radius)};
    }
    FrenetBounds bounds = empty_bounds;
    if (shape->kind == SHAPE_BOX) {
        Box box = shape_bounds(shape, pose);
        if (frame_is_straight(frame)) {
            return frenet_bounds_of_box(frame, &box, near_s);
        }
        Vec2 points[6];
        box_corners(&box, points);
        points[4] = vec_step(box.center, vec_left(box.axis), box.half_width);
        points[5] = vec_step(box.center, vec_left(box.axis), -box.half_width);
        include_points(&bounds, frame, points, COUNT_OF(points), near_s);
    }
    for (size_t i = 0; i < shape->vertex_count; i++) {
        Box edge = polygon_edge(shape, pose, i);
        const Vec2 points[] = {edge.center, vec_step(edge.center, edge.axis, edge.half_length)};
        include_points(&bounds, frame, points, COUNT_OF(points), near_s);
    }
    return bounds;
}
