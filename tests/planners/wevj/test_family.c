#include "base/random.h"
#include "planners/wevj/fixture.h"

static const CurveFamily *assessed(Fixture *fixture, double max_l1)
{
    CurveFamily *family = &fixture->changer.family;
    family_generate(family, &fixture->change, 4, max_l1);
    family_assess(family, &fixture->change, &fixture->changer.field, 4);
    return family;
}

static double span_of(const WevjCandidate *candidate)
{
    return 2 * (candidate->l1 + candidate->l2);
}

Test(wevj_family, lengths_run_from_the_lateral_limit_to_the_safe_distance)
{
    Fixture fixture;
    fixture_init(&fixture, 16);
    street_add_car(&fixture.street, 50, 2, 0);
    fixture_start(&fixture);
    const CurveFamily *family = assessed(&fixture, fixture.change.safe_l1);
    assert_near(span_of(family->candidates), 16 * sqrt(10 / sqrt(3)), 1e-3);
    assert_near(span_of(&family->candidates[family->count - 1]), (45.45 - 16 - 5.6) / 0.3, 1e-6);
    for (size_t i = 0; i < family->count; i++) {
        cr_assert_neq(family->candidates[i].status, WEVJ_TOO_CLOSE);
    }
    street_free(&fixture.street);
}

Test(wevj_family, the_collision_points_can_be_switched_off)
{
    for (int on = 0; on <= 1; on++) {
        Fixture fixture;
        fixture_init(&fixture, 16);
        fixture.settings.family.collision_points = on;
        street_add_car(&fixture.street, 35, 2, 0);
        fixture_start(&fixture);
        const CurveFamily *family = assessed(&fixture, INFINITY);
        const WevjCandidate *longest = &family->candidates[family->count - 1];
        assert_near(span_of(longest), on ? 2 * (32.75 - 1.9) : 6 * 16, 0.5);
        cr_assert(on || longest->status == WEVJ_COLLIDES);
        street_free(&fixture.street);
    }
}

Test(wevj_family, an_even_curve_has_the_measures_of_the_minimum_jerk_quintic)
{
    Fixture fixture;
    fixture_init(&fixture, 20);
    fixture.settings.family.curve_shapes = 1;
    fixture_start(&fixture);
    const CurveFamily *family = assessed(&fixture, INFINITY);
    const WevjCandidate *longest = &family->candidates[family->count - 1];
    double heading = atan(15 / 8.0 * 4 / 120);
    assert_near(longest->length, hypot(120, 4), 1e-6);
    assert_near(longest->duration, 6, 1e-6);
    assert_near(longest->peak_heading, heading, 1e-9);
    assert_near(longest->curvature / (2 * heading / 120), 1, 0.03);
    assert_near(longest->peak_lat_accel / (10 / sqrt(3) * 4 / 36), 1, 0.03);
    street_free(&fixture.street);
}

static double least_gap(const Street *street, const Bezier *curve)
{
    double least = INFINITY;
    for (int step = 0; step <= 100; step++) {
        BezierPoint point = bezier_at(curve, step / 100.0);
        Pose pose = {point.position, vec_unit(point.first, (Vec2){1, 0})};
        Box ego = vehicle_footprint(&street->mission.vehicle, pose);
        double time = point.position.x / street->mission.target_speed;
        for (const StreetCar *car = street->cars; car < street->cars + street->car_count; car++) {
            Pose there = {{car->place.s + car->rate.s * time, car->place.d}, {1, 0}};
            least = lesser(least, shape_gap(&car->shape, there, &ego));
        }
    }
    return least;
}

Test(wevj_family, every_curve_that_passes_the_screen_keeps_clear_of_true_footprints)
{
    Random random = random_stream(1, "screen");
    int passed = 0;
    for (int scene = 0; scene < 40; scene++) {
        Fixture fixture;
        double speed = random_uniform(&random, 8, 25);
        fixture_init(&fixture, speed);
        fixture.settings.family.collision_points = false;
        street_add_car(&fixture.street, speed * random_uniform(&random, 1.5, 4), 2, 0);
        street_add_car(&fixture.street, random_uniform(&random, -30, 60), 6,
                       random_uniform(&random, 0, 25));
        fixture_start(&fixture);
        const CurveFamily *family = assessed(&fixture, INFINITY);
        for (size_t i = 0; i < family->count; i++) {
            if (family->candidates[i].status <= WEVJ_TOO_CLOSE) {
                Bezier curve = family_curve(family, &family->candidates[i]);
                assert_that(least_gap(&fixture.street, &curve) > 0.4, "scene %d", scene);
                passed++;
            }
        }
        street_free(&fixture.street);
    }
    cr_assert_gt(passed, 200);
}
