#include "base/random.h"
#include "fixture.h"

static PredictionFixture scene;

static void setup(void)
{
    fixture_init(&scene);
}

static void teardown(void)
{
    arena_free(&scene.arena);
}

TestSuite(motion_model, .init = setup, .fini = teardown);

static const Forecast *forecast(SensedMotion motion)
{
    return fixture_forecast(&scene, motion);
}

Test(motion_model, a_braking_leader_stops_after_its_braking_distance_and_stays)
{
    fixture_start(&scene);
    const Forecast *leader =
        forecast((SensedMotion){.position = {30, 0}, .speed = 20, .accel = -4});
    assert_near(forecast_shift(leader, 2).s, 32, 1e-12);
    assert_near(forecast_speed(leader, 2), 12, 1e-12);
    assert_near(forecast_accel(leader, 2), -4, 1e-12);
    assert_near(position_at(leader, 20).x, 30 + 400.0 / 8, 1e-12);
    cr_assert(forecast_speed(leader, 5.1) == 0 && forecast_accel(leader, 5.1) == 0);
}

Test(motion_model, speeding_up_and_the_braking_of_crossing_traffic_last_for_accel_time)
{
    fixture_start(&scene);
    const Forecast *faster = forecast((SensedMotion){.position = {30, 0}, .speed = 10, .accel = 1});
    assert_near(forecast_shift(faster, 5).s, 22 + 3 * 12, 1e-12);

    const Forecast *crosser = forecast(
        (SensedMotion){.position = {30, -20}, .heading = PI / 2, .speed = 10, .accel = -2});
    cr_assert(crosser->crosses && !crosser->advances && !crosser->is_oncoming);
    assert_near(forecast_shift(crosser, 5).d, 16 + 3 * 6, 1e-12);
}

Test(motion_model, a_drift_ends_at_the_next_lane_centre_or_after_drift_time)
{
    fixture_start(&scene);
    const Forecast *quick =
        forecast((SensedMotion){.position = {30, 2}, .heading = asin(-0.1), .speed = 20});
    assert_near(position_at(quick, 0.5).y, 2 - 0.5 * (2 - 0.15), 1e-12);
    assert_near(position_at(quick, 8).y, 0, 1e-12);
    assert_near(forecast_in_world(quick, 8).pose.facing.y, 0, 1e-12);

    const Forecast *slow =
        forecast((SensedMotion){.position = {30, 0}, .heading = asin(0.025), .speed = 20});
    assert_near(position_at(slow, 8).y, scene.settings.road_drift_time * (0.5 - 0.15), 1e-12);
}

Test(motion_model, on_open_ground_a_slight_angle_is_kept)
{
    scene.mission.road = NULL;
    fixture_start(&scene);
    const Forecast *other = forecast((SensedMotion){.heading = asin(0.1), .speed = 10});
    assert_near(forecast_shift(other, 20).d, 20, 1e-12);
}

Test(motion_model, what_is_slower_than_standing_speed_stands_unless_it_is_moving_off)
{
    fixture_start(&scene);
    const ObservedObstacle *slow =
        fixture_see(&scene, (SensedMotion){.position = {30, 0}, .speed = 0.29});
    cr_assert(slow->forecast->stands && slow->speed == 0 && slow->rate.s == 0);
    cr_assert(position_at(slow->forecast, 30).x == 30);
    cr_assert(forecast((SensedMotion){.speed = 0.31})->advances);
    cr_assert(forecast((SensedMotion){.speed = -0.31})->is_oncoming);
    assert_near(forecast_shift(forecast((SensedMotion){.accel = 1}), 2).s, 2, 1e-12);
}

Test(motion_model, in_a_bend_a_car_keeps_its_lane_and_a_crosser_goes_straight)
{
    fixture_bend(&scene, 100);
    fixture_start(&scene);
    SensedMotion car = {.position = on_circle(100, 50), .heading = 0.5, .speed = 15};
    assert_near(vec_distance(position_at(forecast(car), 10), on_circle(100, 200)), 0, 0.01);

    /* From 10 m inside the bend, on a chord: its offset follows from its distance to the centre. */
    SensedMotion crosser = {.position = {90, 100}, .heading = PI / 4, .speed = 3};
    Vec2 then = {90 + 15 * sqrt(0.5), 100 + 15 * sqrt(0.5)};
    Frenet shift = forecast_shift(forecast(crosser), 5);
    assert_near(shift.d, 90 - hypot(then.x, then.y - 100), 0.01);
    assert_near(shift.s, 100 * atan2(then.y - 100, then.x), 0.01);
}

Test(motion_model, constant_turn_agrees_with_small_steps_of_equation_8)
{
    scene.mission.road = NULL;
    param_defaults(constant_turn_prediction_params, &scene.settings);
    fixture_start(&scene);
    Random random = random_stream(1, "turns");
    for (int round = 0; round < 100; round++) {
        SensedMotion now = {.heading = random_uniform(&random, -PI, PI),
                            .speed = random_uniform(&random, 0.5, 10),
                            .accel = random_uniform(&random, -2, 2),
                            .yaw_rate = round % 4 ? random_uniform(&random, -0.5, 0.5) : 0};
        ForecastInFrame then = forecast_in_frame(forecast(now), 6);
        const double step = 1e-3;
        for (int i = 0; i < 6000 && now.speed > 0; i++) {
            Vec2 direction = vec_from_angle(now.heading + 0.5 * step * now.yaw_rate);
            now.position =
                vec_step(now.position, direction, step * (now.speed + 0.5 * step * now.accel));
            now.heading += step * now.yaw_rate;
            now.speed += step * now.accel;
        }
        assert_near(vec_distance(then.pose.position, now.position), 0, 1e-3);
        assert_near(vec_distance(then.pose.facing, vec_from_angle(now.heading)), 0, 1e-3);
        assert_near(then.speed, greater(now.speed, 0), 1e-6);
    }
}

static void check_views(const ObservedObstacle *obstacle, double time)
{
    const Forecast *future = obstacle->forecast;
    Frenet shift = forecast_shift(future, time);
    Frenet place = {obstacle->place.s + shift.s, obstacle->place.d + shift.d};
    Vec2 position = position_at(future, time);
    assert_near(vec_distance(frame_to_world(&scene.mission.frame, place), position), 0, 0.05);
    assert_near(
        vec_distance(forecast_in_frame(future, time).pose.position, (Vec2){place.s, place.d}), 0,
        1e-9);
    double moved = forecast_shift(future, time + 0.01).s - forecast_shift(future, time - 0.01).s;
    assert_near(forecast_speed(future, time), moved / 0.02, 0.5);
    assert_near(vec_distance(position_at(future, 0), obstacle->pose.position), 0, 1e-3);
}

Test(motion_model, the_views_in_the_frame_and_in_the_world_agree)
{
    Random random = random_stream(2, "views");
    for (int kind = 0; kind < 4; kind++) {
        teardown();
        setup();
        scene.settings.motion_model = kind % 2 ? MOTION_MODEL_CONSTANT_TURN : MOTION_MODEL_LANES;
        if (kind >= 2) {
            fixture_bend(&scene, 200);
        }
        fixture_start(&scene);
        for (int round = 0; round < 300; round++) {
            Frenet place = {random_uniform(&random, 150, 350), random_uniform(&random, -3, 9)};
            SensedMotion now = {.position = frame_to_world(&scene.mission.frame, place),
                                .heading = random_uniform(&random, -PI, PI),
                                .speed = random_uniform(&random, -2, 10),
                                .accel = random_uniform(&random, -3, 1),
                                .yaw_rate = random_uniform(&random, -0.3, 0.3)};
            check_views(fixture_see(&scene, now), random_uniform(&random, 0, 6));
        }
    }
}
