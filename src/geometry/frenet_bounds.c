#include "geometry/frenet_bounds.h"

static const FrenetBounds empty_bounds = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};

static void include_point(FrenetBounds *bounds, const Frame *frame, Vec2 point, double near_s)
{
    Frenet place = frame_locate(frame, point, near_s);
    bounds->s = interval_with(bounds->s, place.s);
    bounds->d = interval_with(bounds->d, place.d);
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
    for (size_t i = 0; i < 4; i++) {
        include_point(&bounds, frame, corners[i], near_s);
    }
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
        bounds = frenet_bounds_of_box(frame, &box, near_s);
        if (!frame_is_straight(frame)) {
            Vec2 side = vec_left(box.axis);
            include_point(&bounds, frame, vec_step(box.center, side, box.half_width), near_s);
            include_point(&bounds, frame, vec_step(box.center, side, -box.half_width), near_s);
        }
    }
    for (size_t i = 0; i < shape->vertex_count; i++) {
        Box edge = polygon_edge(shape, pose, i);
        include_point(&bounds, frame, edge.center, near_s);
        include_point(&bounds, frame, vec_step(edge.center, edge.axis, edge.half_length), near_s);
    }
    return bounds;
}
