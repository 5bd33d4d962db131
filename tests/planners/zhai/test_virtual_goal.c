#include "planners/zhai/virtual_goal.h"
#include "support/check.h"

/* For a vehicle 2 m wide at the origin, which then keeps 4 m from an outline. */
static VirtualGoal behind_wall(double length, Pose wall, Vec2 goal, bool extension, int side)
{
    VirtualGoalSettings settings;
    param_defaults(virtual_goal_params, &settings);
    settings.virtual_goal_extension = extension;
    const Shape shape = shape_box(length, 2);
    FlatObstacle obstacle = {.shape = &shape, .pose = wall, .stands = true};
    FlatObstacle large;
    size_t group = 0;
    VirtualGoalFinder finder = {
        .settings = &settings, .vehicle_width = 2, .large = {&large, 0}, .groups = &group};
    virtual_goal_observe(&finder, &(FlatObstacles){&obstacle, 1});
    return virtual_goal_find(&finder, (Vec2){0, 0}, goal, side);
}

/* 20 m long, its face is x = 20 from y = -8 to 12. */
static const Pose wall = {{21, 2}, {0, 1}};

Test(zhai_virtual_goal, as_printed_it_is_the_foot_of_the_goal_on_the_nearest_face)
{
    VirtualGoal goal = behind_wall(20, wall, (Vec2){50, 7}, false, 0);
    assert_near(vec_distance(goal.nearest, (Vec2){20, 0}), 0, 1e-9);
    assert_near(vec_distance(goal.point, (Vec2){16, 7}), 0, 1e-9);
}

Test(zhai_virtual_goal, the_extension_moves_it_past_the_nearer_end_and_keeps_a_side_once_taken)
{
    VirtualGoal goal = behind_wall(20, wall, (Vec2){50, 0}, true, 0);
    cr_assert_eq(goal.side, -1);
    assert_near(vec_distance(goal.point, (Vec2){16, -12}), 0, 1e-9);
    goal = behind_wall(20, wall, (Vec2){50, 0}, true, 1);
    assert_near(vec_distance(goal.point, (Vec2){16, 16}), 0, 1e-9);
}

Test(zhai_virtual_goal, a_foot_that_is_past_the_end_stays_where_it_is)
{
    VirtualGoal goal = behind_wall(20, wall, (Vec2){80, 40}, true, 0);
    assert_near(vec_distance(goal.point, (Vec2){16, 40}), 0, 1e-9);
}

Test(zhai_virtual_goal, there_is_none_for_a_small_obstacle_or_a_goal_in_sight)
{
    cr_assert_eq(behind_wall(8, wall, (Vec2){50, 0}, true, 0).side, 0);
    cr_assert_eq(behind_wall(20, wall, (Vec2){19, 0}, true, 1).side, 0);
    cr_assert_eq(behind_wall(20, wall, (Vec2){30, -40}, true, 1).side, 0);
}
