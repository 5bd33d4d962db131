/* The forces against numerical slopes of their potentials, and against worked values. */
#include "base/random.h"
#include "planners/zhai/field.h"
#include "support/check.h"

static const ApfGains gains = {.repulsion = true,
                               .attraction_gain = 2,
                               .attraction_range = 20,
                               .repulsion_gain = 1000,
                               .influence_range = 6};
static const double h = 1e-6;
static const Vec2 axes[] = {{1, 0}, {0, 1}};

static Vec2 any_vector(Random *random, double shortest, double longest)
{
    double length = random_uniform(random, shortest, longest);
    return vec_scale(vec_from_angle(random_uniform(random, -PI, PI)), length);
}

Test(zhai_field, the_attraction_is_the_slope_of_its_potential_near_and_far)
{
    Random random = random_stream(1, "attraction");
    assert_near(apf_attraction_potential(&gains, (Vec2){3, 4}), 25, 1e-12);
    for (int i = 0; i < 400; i++) {
        Vec2 offset = any_vector(&random, 0.1, 50);
        Vec2 axis = axes[i % 2];
        double fall = apf_attraction_potential(&gains, vec_step(offset, axis, h)) -
                      apf_attraction_potential(&gains, vec_step(offset, axis, -h));
        assert_near(vec_dot(apf_attraction(&gains, offset), axis), fall / (2 * h), 1e-5);
    }
}

Test(zhai_field, the_repulsion_is_the_slope_of_its_potential_at_any_bearing)
{
    Random random = random_stream(2, "repulsion");
    assert_near(apf_repulsion_potential(&gains, 2, 1), 500.0 / 9, 1e-9);
    for (int i = 0; i < 400; i++) {
        double gap = random_uniform(&random, 0.5, 12);
        double factor = i % 4 == 0 ? 1 : random_uniform(&random, 0.6, 1.6);
        double fall = apf_repulsion_potential(&gains, gap - h, factor) -
                      apf_repulsion_potential(&gains, gap + h, factor);
        assert_near(apf_repulsion(&gains, gap, factor), fall / (2 * h), 1e-4);
    }
}

Test(zhai_field, the_droplet_ends_smoothly_at_10_m_ahead_and_at_3_75_m_beside_and_behind)
{
    static const struct {
        Vec2 bearing;
        double reach;
    } cases[] = {{{1, 0}, 10}, {{0, 1}, 3.75}, {{0, -1}, 3.75}, {{-1, 0}, 3.75}, {{0.8, -0.6}, 5}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double factor = apf_droplet_factor(axes[0], cases[i].bearing, 0.6);
        double inside = apf_repulsion(&gains, cases[i].reach - 1e-4, factor);
        cr_assert(inside > 0 && inside < 1e-3);
        cr_assert_eq(apf_repulsion(&gains, cases[i].reach + 1e-4, factor), 0);
    }
}

/* Eqs. 25b and 25c, written as the paper has them. */
static double relative_potential(double gain, Vec2 rate, Vec2 to_obstacle)
{
    return gain * square(vec_length(rate)) * fmax(cos(vec_turn(rate, to_obstacle)), 0);
}

Test(zhai_field, the_relative_forces_are_the_slopes_by_position_and_by_rate)
{
    Random random = random_stream(3, "approach");
    assert_near(relative_potential(2, (Vec2){5, 0}, (Vec2){6, 8}), 2 * 25 * 0.6, 1e-12);
    for (int i = 0; i < 400; i++) {
        Vec2 rate = any_vector(&random, 0.5, 10);
        Vec2 offset = any_vector(&random, 1, 20);
        Vec2 axis = axes[i % 2];
        double by_place = relative_potential(2, rate, vec_step(offset, axis, h)) -
                          relative_potential(2, rate, vec_step(offset, axis, -h));
        assert_near(vec_dot(apf_relative_lateral_force(2, rate, offset), axis), by_place / (2 * h),
                    1e-5);

        Vec2 along = vec_unit(rate, axis);
        double by_rate = relative_potential(2, vec_step(rate, along, -h), offset) -
                         relative_potential(2, vec_step(rate, along, h), offset);
        assert_near(vec_dot(apf_relative_braking_force(2, rate, offset), along), by_rate / (2 * h),
                    1e-5);
    }
}

Test(zhai_field, a_weak_repulsion_only_holds_back_and_a_strong_one_only_turns)
{
    Vec2 weak = apf_split_resultant((Vec2){0, 10}, (Vec2){7, -4});
    Vec2 strong = apf_split_resultant((Vec2){0, 10}, (Vec2){7, -12});
    assert_near(vec_distance(weak, (Vec2){0, 6}), 0, 1e-12);
    assert_near(vec_distance(strong, (Vec2){7, 10}), 0, 1e-12);
}
