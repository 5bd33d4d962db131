#include "base/random.h"
#include "planners/wevj/fixture.h"

static double risk_at(const RiskField *field, Frenet place, double time)
{
    RiskParts parts = risk_parts_at(field, place, time);
    return parts.road + parts.obstacles;
}

/* Eqs. 14 to 17 as printed, with x across the road, for 20 m/s behind a leader at 5 m/s. */
static double printed_potential(double x, double y, double mass)
{
    double force = 2500;
    double safe = 0.5 * mass * (400 - 25) / (4 * force) + 0.35 * 15;
    double q2 = -64 * square(force) * log(0.01) /
                square(mass * (400 - 25) + 4 * force * 4.5 + 8 * force * 0.35 * 15);
    double q1 = -4 * (log(0.01) + q2 * y * y) /
                (square(4) * square(sin((y + safe) / safe * PI - PI / 2) + 2));
    return (exp(-q1 * x * x - q2 * y * y) - 0.01) / 0.99;
}

Test(wevj_risk, the_safe_distance_is_braking_plus_reaction)
{
    RiskSettings settings = {.reaction_time = 0.35};
    RiskField field = {.settings = &settings, .decel = 8};
    assert_near(risk_safe_distance(&field, 20, 10), 300 / 16.0 + 3.5, 1e-12);
    assert_near(risk_safe_distance(&field, 20, -10), 500 / 16.0 + 10.5, 1e-12);
    assert_near(risk_safe_distance(&field, 10, 20), 0, 0);
}

Test(wevj_risk, an_obstacle_has_the_printed_potential_wherever_that_is_positive)
{
    Fixture fixture;
    fixture_init(&fixture, 20);
    fixture.street.mission.vehicle.mass = 1370;
    fixture.settings.risk.wheel_brake_force = 2500;
    fixture.settings.risk.road_risk = false;
    street_add_car(&fixture.street, 50, 2, 5);
    fixture_start(&fixture);
    Random random = random_stream(1, "potential");
    for (int i = 0; i < 500; i++) {
        double x = random_uniform(&random, -7, 7);
        double y = random_uniform(&random, -30, 30);
        assert_near(risk_at(&fixture.changer.field, (Frenet){60 + y, 2 + x}, 2),
                    greater(printed_potential(x, y, 1370), 0), 1e-12);
    }
    assert_near(risk_at(&fixture.changer.field, (Frenet){0, 2}, 0), 0, 0);
    street_free(&fixture.street);
}

Test(wevj_risk, the_lane_line_is_a_ridge_that_fades_before_an_obstacle)
{
    Fixture fixture;
    fixture_init(&fixture, 20);
    fixture.settings.risk.obstacle_risk = false;
    street_add_car(&fixture.street, 100, 2, 0);
    fixture_start(&fixture);
    const RiskField *field = &fixture.changer.field;
    assert_near(risk_at(field, (Frenet){0, 0}, 0), 1, 1e-6);
    assert_near(risk_at(field, (Frenet){0, 8}, 0), 1, 1e-6);
    assert_near(risk_at(field, (Frenet){0, 6}, 0), 1.5 * exp(-4), 1e-12);

    /* The safe distance is 400 / 16 + 7 = 32 m. */
    assert_near(risk_at(field, (Frenet){48, 4}, 0), 0.5, 1e-6);
    assert_near(risk_at(field, (Frenet){58, 4}, 0), 0.25, 1e-6);
    assert_near(risk_at(field, (Frenet){68, 4}, 0), 0, 1e-6);
    street_free(&fixture.street);
}

Test(wevj_risk, a_faster_car_behind_is_a_risk_within_its_own_safe_distance)
{
    Fixture fixture;
    fixture_init(&fixture, 10);
    fixture.settings.risk.road_risk = false;
    street_add_car(&fixture.street, -40, 6, 20);
    fixture_start(&fixture);

    /* It needs (400 - 100) / 16 + 0.35 * 10 = 22.25 m before its nose, which is at -37.75. */
    cr_assert_gt(risk_at(&fixture.changer.field, (Frenet){-15.6, 6}, 0), 0);
    assert_near(risk_at(&fixture.changer.field, (Frenet){-15.4, 6}, 0), 0, 0);
    street_free(&fixture.street);
}
