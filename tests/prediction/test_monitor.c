#include "fixture.h"
#include "prediction/monitor.h"

/* Whether the forecast for a car 50 m ahead at 10 m/s holds when it is next seen like this. */
static bool holds(MotionModel model, double yaw_rate, SensedMotion later)
{
    PredictionFixture scene;
    fixture_init(&scene);
    scene.settings.motion_model = model;
    fixture_start(&scene);
    ForecastMonitor monitor;
    cr_assert(forecast_monitor_init(&monitor, &scene.settings, &scene.mission, &scene.arena));
    fixture_see(&scene, (SensedMotion){.position = {50, 0}, .speed = 10, .yaw_rate = yaw_rate});
    cr_assert_not(forecast_monitor_holds(&monitor, &scene.seen), "it has just come into view");
    forecast_monitor_keep(&monitor, &scene.seen);
    fixture_see(&scene, later);
    bool result = forecast_monitor_holds(&monitor, &scene.seen);
    arena_free(&scene.arena);
    return result;
}

/* At 60 m the tolerances are 1.5 m along and 0.28 m across, 2 s ahead. */
Test(monitor, a_forecast_holds_until_the_obstacle_is_bound_to_leave_it)
{
    const MotionModel lanes = MOTION_MODEL_LANES;
    cr_assert(holds(lanes, 0, (SensedMotion){1, {60, 0.27}, .speed = 10.7}));
    cr_assert_not(holds(lanes, 0, (SensedMotion){1, {60, 0}, .speed = 10.8}));
    cr_assert_not(holds(lanes, 0, (SensedMotion){1, {60, 0.29}, .speed = 10}));
    cr_assert_not(holds(lanes, 0, (SensedMotion){1, {60, 0}, .speed = 10, .accel = -0.8}));
}

Test(monitor, a_steady_turn_is_expected_only_by_constant_turn)
{
    SensedMotion later = {1, vec_add((Vec2){50, 0}, on_circle(50, 10)), 0.2, 10, .yaw_rate = 0.2};
    cr_assert(holds(MOTION_MODEL_CONSTANT_TURN, 0.2, later));
    cr_assert_not(holds(MOTION_MODEL_LANES, 0.2, later));
}
