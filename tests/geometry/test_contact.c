#include "geometry/contact.h"
#include "support/check.h"
#include "support/outlines.h"

Test(contact, a_fast_car_does_not_pass_through_a_thin_wall_between_steps)
{
    Shape car = shape_box(4, 2);
    Shape wall = shape_box(0.02, 10);
    SweptShape moving = {&car, {{0, 0}, {1, 0}}, {{50, 0}, {1, 0}}};
    SweptShape standing = {&wall, {{22.01, 0}, {1, 0}}, {{22.01, 0}, {1, 0}}};
    assert_near(swept_shapes_contact(&moving, &standing), 20.0 / 50, 1e-4);
}

Test(contact, oncoming_cars_a_centimetre_apart_do_not_touch)
{
    Shape car = shape_box(4, 2);
    SweptShape east = {&car, {{0, 0}, {1, 0}}, {{20, 0}, {1, 0}}};
    SweptShape west = {&car, {{20, 2.01}, {-1, 0}}, {{0, 2.01}, {-1, 0}}};
    cr_assert(isinf(swept_shapes_contact(&east, &west)));
}

Test(contact, a_turn_through_west_takes_the_short_way)
{
    Shape car = shape_box(4, 2);
    SweptShape turning = {&car, {{0, 0}, vec_from_angle(3)}, {{0, 0}, vec_from_angle(-3)}};
    assert_near(swept_shape_pose(&turning, 0.5).facing.x, -1, 1e-12);
}

static double gap_at(const SweptShape *box, const SweptShape *other, double share)
{
    return brute_gap(other->shape, swept_shape_pose(other, share), box->shape,
                     swept_shape_pose(box, share));
}

/* They touch at `share`, if it is within the step, and at no sampled share before it. */
static void check_first_touch(const SweptShape *box, const SweptShape *other, double share,
                              double tolerance)
{
    if (share <= 1) {
        assert_near(gap_at(box, other, share), 0, 1e-9);
    }
    for (int i = 0; i <= 50 && i / 50.0 < share - tolerance; i++) {
        assert_that(gap_at(box, other, i / 50.0) > 0, "touch at %g, before %g", i / 50.0, share);
    }
}

Test(contact, the_first_touch_of_turning_bodies_agrees_with_a_scan)
{
    Random random = random_stream(1, "contact");
    Shape car = shape_box(4.5, 1.8);
    int touches = 0;
    for (int trial = 0; trial < 600; trial++) {
        Vec2 vertices[OUTLINE_VERTICES];
        Shape shape = random_shape(&random, vertices);
        Pose poses[4];
        for (size_t i = 0; i < COUNT_OF(poses); i++) {
            poses[i] = random_pose(&random, 10);
        }
        SweptShape box = {&car, poses[0], poses[1]};
        SweptShape other = {&shape, poses[2], poses[3]};
        double share = swept_shapes_contact(&box, &other);
        check_first_touch(&box, &other, share, 1e-3);
        double change = fabs(gap_at(&box, &other, 0.5) - gap_at(&box, &other, 0));
        assert_that(change <= 0.5 * swept_shapes_closing(&box, &other), "trial %d", trial);
        touches += isfinite(share) && share > 0;
    }
    cr_assert_gt(touches, 100);
}

Test(contact, time_to_contact_agrees_with_a_scan)
{
    Random random = random_stream(2, "contact");
    Shape car = shape_box(4.5, 1.8);
    int touches = 0;
    for (int trial = 0; trial < 800; trial++) {
        Vec2 vertices[OUTLINE_VERTICES];
        Shape shape = random_shape(&random, vertices);
        Pose here = random_pose(&random, 1);
        Pose from = random_pose(&random, 8);
        Box box = shape_bounds(&car, here);
        Vec2 velocity = vec_scale(trial % 2 ? from.facing : random_pose(&random, 1).facing, 20);
        SweptShape other = {&shape, from, {vec_add(from.position, velocity), from.facing}};
        double time = time_to_contact(&box, &shape, from, velocity);
        check_first_touch(&(SweptShape){&car, here, here}, &other, time, 1e-9);
        touches += isfinite(time) && time > 0;
    }
    cr_assert_gt(touches, 60);
}
