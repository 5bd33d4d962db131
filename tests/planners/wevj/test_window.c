#include "base/random.h"
#include "planners/wevj/fixture.h"

Test(wevj_window, the_ellipse_follows_equation_1)
{
    const WevjWindowSettings settings = {.max_speed_ratio = 2};
    Vehicle car = {.length = 4.5, .width = 1.8};
    assert_near(wevj_ellipse(&settings, &car, 4, 0.2, 10, 20).along, 2.25 + 0.8 * 2.5 * 0.5, 1e-12);
    assert_near(wevj_ellipse(&settings, &car, 4, 0.8, 10, 20).along, 2.25 + 0.2 * 2.5 * 0.5, 1e-12);
    assert_near(wevj_ellipse(&settings, &car, 4, 0.2, 10, 0).along, 2.25, 1e-12);
    assert_near(wevj_ellipse(&settings, &car, 4, 0.2, 10, 20).across, 2, 1e-12);
}

Test(wevj_window, a_chord_ends_where_the_distances_to_the_foci_add_up_to_the_long_axis)
{
    Random random = random_stream(1, "foci");
    for (int i = 0; i < 200; i++) {
        WevjEllipse ellipse = {random_uniform(&random, 2, 6), 2};
        double heading = random_uniform(&random, -0.8, 0.8);
        double offset = random_uniform(&random, -1.9, 1.9);
        Vec2 focus = vec_scale(vec_from_angle(heading), sqrt(square(ellipse.along) - 4));
        Interval chord = wevj_ellipse_chord(ellipse, heading, offset);
        const Vec2 ends[] = {{chord.low, offset}, {chord.high, offset}};
        for (size_t j = 0; j < COUNT_OF(ends); j++) {
            assert_near(vec_distance(ends[j], focus) + vec_length(vec_add(ends[j], focus)),
                        2 * ellipse.along, 1e-9);
        }
    }
}

Test(wevj_window, the_far_collision_point_moves_on_with_the_leader)
{
    for (int leader_speed = 0; leader_speed <= 10; leader_speed += 5) {
        Fixture fixture;
        fixture_init(&fixture, 20);
        street_add_car(&fixture.street, 50, 2, leader_speed);
        fixture_start(&fixture);

        /* The leader's corner is 1.1 m to the side of the lane line, and its rear 47.75 m ahead. */
        double along = 2.3 + 0.8 * 4.6 / 1.8 * leader_speed / 20;
        double gap = 47.75 - along * sqrt(1 - square(1.1 / 2));
        Interval window = wevj_collision_window(&fixture.change, 0);
        assert_near(window.low, 0, 0);
        assert_near(window.high, gap * 20 / (20 - leader_speed), 1e-6);
        street_free(&fixture.street);
    }
}

Test(wevj_window, a_slower_car_alongside_sets_the_near_collision_point)
{
    Fixture fixture;
    fixture_init(&fixture, 20);
    street_add_car(&fixture.street, -1, 6, 10);
    fixture_start(&fixture);
    double tail = (2.3 + 0.8 * 4.6 / 1.8 * 2) * sqrt(1 - square(1.1 / 2));
    assert_near(wevj_collision_window(&fixture.change, 0).low, 2 * (1.25 + tail + 0.35 * 10), 1e-6);
    street_free(&fixture.street);
}

Test(wevj_window, the_straight_ends_at_the_safe_distance_of_equation_7)
{
    Fixture fixture;
    fixture_init(&fixture, 20);
    street_add_car(&fixture.street, 50, 2, 10);
    fixture_start(&fixture);
    assert_near(fixture.change.safe_l1, (47.75 - 2.3 - (300 / 16.0 + 3.5)) / (1 - 10 / 20.0), 1e-6);
    street_free(&fixture.street);
}
