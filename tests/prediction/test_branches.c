#include "fixture.h"

enum {
    PAIRS = 41
};

/* A straight of 30 m that forks into a quarter circle to the left, of radius 20 m, and another
 * straight of 30 m; after that one comes a quarter circle to the right. */
static PredictionFixture scene;
static Lanelet lanelets[4];
static Vec2 bounds[4][2][PAIRS];
static const Lanelet *fork_ends[] = {&lanelets[1], &lanelets[2]};
static const Lanelet *straight_end[] = {&lanelets[3]};
static LaneletMap map;

static void lay(size_t k, double x, double radius)
{
    for (size_t i = 0; i < PAIRS; i++) {
        double share = (double)i / (PAIRS - 1);
        double s = share * (radius == 0 ? 30 : fabs(radius) * PI / 2);
        Vec2 center = vec_add((Vec2){x, 0}, radius == 0 ? (Vec2){s, 0} : on_circle(radius, s));
        Vec2 left = vec_left(vec_from_angle(radius == 0 ? 0 : s / radius));
        bounds[k][0][i] = vec_step(center, left, 1.75);
        bounds[k][1][i] = vec_step(center, left, -1.75);
    }
    lanelets[k] = (Lanelet){.left = bounds[k][0], .right = bounds[k][1], .count = PAIRS};
}

static void setup(void)
{
    fixture_init(&scene);
    lay(0, 0, 0);
    lay(1, 30, 20);
    lay(2, 30, 0);
    lay(3, 60, -20);
    lanelets[0].successors = fork_ends;
    lanelets[0].successor_count = 2;
    lanelets[2].successors = straight_end;
    lanelets[2].successor_count = 1;
    cr_assert(lanelet_map_build(&map, lanelets, COUNT_OF(lanelets), &scene.arena));
    scene.road.map = &map;
    fixture_start(&scene);
}

static void teardown(void)
{
    arena_free(&scene.arena);
}

TestSuite(branches, .init = setup, .fini = teardown);

Test(branches, a_fork_gives_a_future_for_each_branch_with_the_straight_one_first)
{
    const Forecast *first =
        fixture_forecast(&scene, (SensedMotion){.position = {20, 0}, .speed = 6});
    const Forecast *second = first->alternative;
    cr_assert(second != NULL && second->alternative == NULL);
    assert_near(vec_distance(position_at(first, 5), (Vec2){50, 0}), 0, 1e-9);

    /* 20 m into the turn is one radian. */
    assert_near(vec_distance(position_at(second, 5), (Vec2){30 + 20 * sin(1), 20 - 20 * cos(1)}), 0,
                0.02);
    assert_near(forecast_shift(second, 5).d, 20 - 20 * cos(1), 0.02);
    assert_near(forecast_speed(second, 5), 6 * cos(1), 0.15);
}

Test(branches, a_car_that_has_begun_the_turn_is_expected_to_finish_it)
{
    SensedMotion car = {
        .position = vec_add((Vec2){30, 0}, on_circle(20, 6)), .heading = 0.3, .speed = 5};
    const Forecast *forecast = fixture_forecast(&scene, car);
    cr_assert_null(forecast->alternative);
    assert_near(vec_distance(position_at(forecast, 4), vec_add((Vec2){30, 0}, on_circle(20, 26))),
                0, 0.05);
}

Test(branches, past_fork_time_the_straightest_lanelets_are_followed_and_then_a_straight_line)
{
    const Forecast *forecast =
        fixture_forecast(&scene, (SensedMotion){.position = {5, 0}, .speed = 4});
    cr_assert_null(forecast->alternative);
    double to_end = 55 + 10 * PI;
    assert_near(vec_distance(position_at(forecast, to_end / 4), (Vec2){80, -20}), 0, 0.02);
    assert_near(forecast_shift(forecast, (to_end + 10) / 4).d, -30, 0.05);
}

Test(branches, what_crosses_a_lanelet_or_reverses_along_it_goes_straight_on)
{
    SensedMotion walker = {.position = {20, 0}, .heading = PI / 2, .speed = 1};
    assert_near(position_at(fixture_forecast(&scene, walker), 10).y, 10, 1e-9);
    SensedMotion reversing = {.position = {20, 0}, .speed = -1};
    assert_near(position_at(fixture_forecast(&scene, reversing), 10).x, 10, 1e-9);
}

Test(branches, the_cover_of_a_turning_car_holds_its_footprint_throughout)
{
    SensedMotion car = {
        .position = vec_add((Vec2){30, 0}, on_circle(20, 6)), .heading = 0.3, .speed = 5};
    const ObservedObstacle *obstacle = fixture_see(&scene, car);
    FrenetBounds cover = forecast_bounds(obstacle);
    for (int i = 0; i < 40; i++) {
        Frenet shift = forecast_shift(obstacle->forecast, 0.2 * i);
        Vec2 corners[4];
        Box box = shape_bounds(&scene.shape, forecast_in_world(obstacle->forecast, 0.2 * i).pose);
        box_corners(&box, corners);
        for (size_t k = 0; k < 4; k++) {
            Vec2 back = {corners[k].x - shift.s, corners[k].y - shift.d};
            assert_that(interval_inset(interval_around(back.x, 0), cover.s) > -0.01 &&
                            interval_inset(interval_around(back.y, 0), cover.d) > -0.01,
                        "corner %zu at step %d", k, i);
        }
    }
}
