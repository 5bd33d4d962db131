#include "base/random.h"
#include "fixture.h"

static PredictionFixture scene;

static void setup(void)
{
    fixture_init(&scene);
    scene.noise = (SensorNoise){.position_noise = 0.2, .speed_noise = 0.3, .heading_noise = 0.02};
}

static void teardown(void)
{
    arena_free(&scene.arena);
}

TestSuite(filter, .init = setup, .fini = teardown);

/* A first-order filter of gain g leaves g / (2 - g) of white noise's variance; here g is 1/6. */
Test(filter, the_noise_on_a_speed_falls_as_theory_says)
{
    fixture_start(&scene);
    Random random = random_stream(3, "noise");
    double sum = 0;
    const int count = 20000;
    for (int i = 0; i < count; i++) {
        SensedMotion now = {
            .time = 0.1 * i, .position = {2.0 * i, 0}, .speed = 20 + random_gaussian(&random, 0.3)};
        sum += square(fixture_see(&scene, now)->rate.s - 20);
    }
    assert_near(sqrt(sum / count), 0.3 * sqrt(1.0 / 11), 0.005);
}

Test(filter, steady_braking_is_followed_without_lag)
{
    fixture_start(&scene);
    for (int i = 0; i < 30; i++) {
        double t = 0.1 * i;
        SensedMotion now = {t, {20 * t - 3 * t * t, 0}, .speed = 20 - 6 * t, .accel = -6};
        const ObservedObstacle *estimate = fixture_see(&scene, now);
        assert_near(estimate->place.s, now.position.x, 1e-9);
        assert_near(estimate->speed, now.speed, 1e-9);
        assert_near(estimate->accel, -6, 1e-9);
    }
}

Test(filter, a_jump_beyond_the_noise_is_believed_at_once)
{
    fixture_start(&scene);
    for (int i = 0; i < 20; i++) {
        fixture_see(&scene, (SensedMotion){.time = 0.1 * i});
    }
    assert_near(fixture_see(&scene, (SensedMotion){.time = 2, .speed = 2})->speed, 2, 1e-12);
}

Test(filter, an_obstacle_that_was_out_of_view_starts_afresh)
{
    fixture_start(&scene);
    fixture_see(&scene, (SensedMotion){.speed = 5});
    cr_assert(fixture_see(&scene, (SensedMotion){.time = 0.2, .speed = 5.5})->speed == 5.5);
}

Test(filter, exact_sightings_are_passed_on_unchanged)
{
    scene.noise = (SensorNoise){0};
    fixture_start(&scene);
    fixture_see(&scene, (SensedMotion){.speed = 5});
    const ObservedObstacle *second =
        fixture_see(&scene, (SensedMotion){.time = 0.1, .position = {0.4, 0}, .speed = 5.1});
    cr_assert(second->speed == 5.1 && second->place.s == 0.4);
}
