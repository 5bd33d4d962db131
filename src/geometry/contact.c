#include "geometry/contact.h"

/* The search for a contact stops splitting at this relative movement, in m. */
static const double resolution = 1e-3;
enum {
    MAX_SPLITS = 20
};

Pose swept_shape_pose(const SweptShape *sweep, double share)
{
    Vec2 turn = vec_from_angle(share * vec_turn(sweep->from.facing, sweep->to.facing));
    return (Pose){vec_lerp(sweep->from.position, sweep->to.position, share),
                  vec_from_frame(turn, sweep->from.facing)};
}

/* How far turning moves a point of the body: an arc is at most pi/2 times its chord. */
static double rotation_travel(const SweptShape *sweep)
{
    return 0.5 * PI * sweep->shape->radius * vec_distance(sweep->from.facing, sweep->to.facing);
}

double swept_shapes_closing(const SweptShape *a, const SweptShape *b)
{
    Vec2 before = vec_sub(b->from.position, a->from.position);
    Vec2 after = vec_sub(b->to.position, a->to.position);
    return vec_distance(before, after) + rotation_travel(a) + rotation_travel(b);
}

typedef struct {
    const SweptShape *box, *other;
    double closing;
} ContactSearch;

typedef struct {
    double share, gap;
} GapSample;

static GapSample gap_at(const ContactSearch *search, double share)
{
    Box box = shape_bounds(search->box->shape, swept_shape_pose(search->box, share));
    return (GapSample){
        share, shape_gap(search->other->shape, swept_shape_pose(search->other, share), &box)};
}

/* Two gaps that add up to more than the movement between them rule a contact out. */
static double first_contact(const ContactSearch *search, GapSample early, GapSample late,
                            int splits)
{
    double movement = search->closing * (late.share - early.share);
    if (late.gap > 0 && early.gap + late.gap > movement) {
        return INFINITY;
    }
    if (movement < resolution || splits == MAX_SPLITS) {
        return late.gap > 0 ? INFINITY : late.share;
    }
    GapSample middle = gap_at(search, 0.5 * (early.share + late.share));
    double share = first_contact(search, early, middle, splits + 1);
    return isfinite(share) ? share : first_contact(search, middle, late, splits + 1);
}

double swept_shapes_contact(const SweptShape *box, const SweptShape *other)
{
    ContactSearch search = {box, other, swept_shapes_closing(box, other)};
    GapSample start = gap_at(&search, 0);
    return start.gap > 0 ? first_contact(&search, start, gap_at(&search, 1), 0) : 0;
}

/* Two boxes overlap while their projections do on each of their four axes. */
static double box_time_to_contact(const Box *a, const Box *b, Vec2 velocity)
{
    const Vec2 axes[] = {vec_left(a->axis), a->axis, vec_left(b->axis), b->axis};
    Vec2 between = vec_sub(b->center, a->center);
    Interval overlap = {0, INFINITY};
    for (size_t i = 0; i < COUNT_OF(axes) && overlap.low <= overlap.high; i++) {
        double reach = box_half_extent(a, axes[i]) + box_half_extent(b, axes[i]);
        double apart = vec_dot(between, axes[i]);
        double rate = vec_dot(velocity, axes[i]);
        if (fabs(rate) > 1e-9) {
            double one = (-reach - apart) / rate;
            double other = (reach - apart) / rate;
            overlap.low = greater(overlap.low, lesser(one, other));
            overlap.high = lesser(overlap.high, greater(one, other));
        } else if (fabs(apart) > reach) {
            return INFINITY;
        }
    }
    return overlap.low <= overlap.high ? overlap.low : INFINITY;
}

/* A circle meets a box side first, as a cross of two diameters would, or at a corner. */
static double circle_time_to_contact(const Box *box, Vec2 center, double radius, Vec2 velocity)
{
    double first = lesser(box_time_to_contact(box, &(Box){center, box->axis, radius, 0}, velocity),
                          box_time_to_contact(box, &(Box){center, box->axis, 0, radius}, velocity));
    Vec2 corners[4];
    box_corners(box, corners);
    for (size_t i = 0; i < 4; i++) {
        Vec2 to_corner = vec_sub(corners[i], center);
        double outside = vec_dot(to_corner, to_corner) - square(radius);
        double approach = vec_dot(to_corner, velocity);
        double discriminant = square(approach) - vec_dot(velocity, velocity) * outside;
        if (outside <= 0) {
            return 0;
        }
        if (approach > 1e-9 && discriminant >= 0) {
            first = lesser(first, outside / (approach + sqrt(discriminant)));
        }
    }
    return first;
}

double time_to_contact(const Box *box, const Shape *shape, Pose pose, Vec2 velocity)
{
    Box bounds = shape_bounds(shape, pose);
    double first = box_time_to_contact(box, &bounds, velocity);
    if (shape->kind == SHAPE_BOX || !isfinite(first)) {
        return first;
    }
    if (shape->kind == SHAPE_CIRCLE) {
        return circle_time_to_contact(box, pose.position, shape->radius, velocity);
    }
    first = INFINITY;
    for (size_t i = 0; i < shape->vertex_count; i++) {
        Box edge = polygon_edge(shape, pose, i);
        first = lesser(first, box_time_to_contact(box, &edge, velocity));
    }
    return first;
}
