#include "base/random.h"
#include "planners/bai/potential.h"
#include "support/check.h"

static const BaiFieldSettings settings = {.goal_pull = 2,
                                          .obstacle_push = 8,
                                          .edge_push = 3,
                                          .goal_power = 2,
                                          .ellipse_length = 10,
                                          .ellipse_time = 1.5,
                                          .ellipse_width = 1,
                                          .edge_range = 1};

/* The field in a row of one cell, which lies at `away` from a point obstacle. */
static BaiFieldValue cell_value(const BaiFieldSettings *gains, Vec2 ellipse, Vec2 away,
                                Vec2 to_goal)
{
    const double goal_x[BAI_FIELD_COLUMNS] = {to_goal.x};
    BaiFieldRow row = {.d = away.y, .goal_y = to_goal.y};
    BaiFieldObstacle obstacle = {
        .end = 1, .along = {away.x}, .half_length = {ellipse.x}, .half_width = ellipse.y};
    bai_field_kernels()->start(gains, goal_x, (BaiFieldValue){0}, 1, &row);
    bai_field_kernels()->add_obstacle(gains, goal_x, &obstacle, &row);
    return (BaiFieldValue){row.potential[0], {row.force_x[0], row.force_y[0]}};
}

static BaiFieldValue obstacle_alone(Vec2 ellipse, Vec2 away, Vec2 to_goal)
{
    BaiFieldSettings gains = settings;
    gains.goal_pull = 0;
    return cell_value(&gains, ellipse, away, to_goal);
}

Test(bai_potential, an_obstacle_repels_inside_its_ellipse_only_and_not_at_the_goal)
{
    Vec2 ellipse = bai_field_ellipse(&settings, 20, 4);
    assert_near(ellipse.x, 40, 1e-12);
    assert_near(ellipse.y, 2, 1e-12);
    BaiFieldValue beside = obstacle_alone(ellipse, (Vec2){0, 1}, (Vec2){0.5, 0});
    assert_near(beside.potential, 0.25, 1e-12);
    assert_near(beside.force.x, 1, 1e-12);
    assert_near(beside.force.y, 1, 1e-12);
    assert_near(obstacle_alone(ellipse, (Vec2){-20, 0}, (Vec2){0.5, 0}).potential, 0.25, 1e-12);
    assert_near(obstacle_alone(ellipse, (Vec2){30, 1.5}, (Vec2){1, 0}).potential, 0, 0);
    assert_near(obstacle_alone(ellipse, (Vec2){0, 1}, (Vec2){0, 0}).potential, 0, 1e-9);
}

Test(bai_potential, the_goal_pulls_and_a_near_edge_pushes_inward)
{
    assert_near(cell_value(&settings, (Vec2){2, 2}, (Vec2){9, 0}, (Vec2){0.5, 0}).force.x, 1,
                1e-12);
    assert_near(bai_edge_field(&settings, 0.5, -1).force.y, -12, 1e-12);
    assert_near(bai_edge_field(&settings, 1.5, -1).force.y, 0, 0);
}

/* The potential of all three fields at `at`, for a round obstacle field at the origin. */
static BaiFieldValue resultant(Vec2 at)
{
    Vec2 to_goal = vec_sub((Vec2){5, 1}, at);
    BaiFieldValue sum = cell_value(&settings, (Vec2){2, 2}, at, to_goal);
    return bai_field_sum(sum, bai_edge_field(&settings, 2.5 - at.y, -1));
}

Test(bai_potential, in_a_round_field_the_resultant_is_the_negative_gradient)
{
    Random random = random_stream(1, "gradient");
    const double h = 1e-6;
    for (int i = 0; i < 1000; i++) {
        double distance = random_uniform(&random, 0.5, 2.3);
        Vec2 at = vec_scale(vec_from_angle(random_uniform(&random, -3.2, 3.2)), distance);
        Vec2 force = resultant(at).force;
        double dx = resultant((Vec2){at.x + h, at.y}).potential -
                    resultant((Vec2){at.x - h, at.y}).potential;
        double dy = resultant((Vec2){at.x, at.y + h}).potential -
                    resultant((Vec2){at.x, at.y - h}).potential;
        assert_near(force.x, -dx / (2 * h), 1e-3);
        assert_near(force.y, -dy / (2 * h), 1e-3);
    }
}

Test(bai_potential, the_field_is_finite_at_contact_and_beyond_an_edge)
{
    BaiFieldValue touching = obstacle_alone((Vec2){40, 2}, (Vec2){0, 0}, (Vec2){1, 0});
    cr_assert(isfinite(touching.potential) && isfinite(touching.force.y));
    cr_assert_lt(touching.force.x, 0);
    BaiFieldValue beyond = bai_edge_field(&settings, -1, 1);
    cr_assert(isfinite(beyond.force.y) && beyond.force.y > 0);
}
