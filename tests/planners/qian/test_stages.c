/* Each stage of astar-apf alone. */
#include "planners/qian/local_path.h"
#include "planners/qian/modes.h"
#include "support/check.h"
#include "support/street.h"

static const QianSafetySettings safety = {5, 1, 0.2, 4};

static const QianDecisionSettings *decision_defaults(void)
{
    static QianDecisionSettings settings;
    param_defaults(qian_decision_params, &settings);
    return &settings;
}

Test(qian_safety, the_distances_match_worked_values)
{
    assert_near(qian_rear_safety_distance(&safety, 20, 4.5), 40 + 20 - 4.5, 1e-12);
    assert_near(qian_front_safety_distance(&safety, 20, 0), 80 + 40 + 20, 1e-12);
    assert_near(qian_front_safety_distance(&safety, 20, 25), -20 + 40 + 20, 1e-12);
    assert_near(qian_front_safety_distance(&safety, 20, 40), 20, 1e-12);
    assert_near(qian_braking_distance(&safety, 20, 10), 40 + 2 - 10, 1e-12);
    assert_near(qian_braking_distance(&safety, 10, 20), 0, 0);
}

Test(qian_decision, the_risk_has_no_collision_term_while_the_gap_opens)
{
    const QianDecisionSettings *settings = decision_defaults();
    assert_near(qian_risk_warning(settings, 40, 20, 10), 1 / 2.0 + 5 / 4.0, 1e-12);
    assert_near(qian_risk_warning(settings, 40, 20, 30), 1 / 2.0, 1e-12);
}

Test(qian_decision, the_index_is_monotone_in_each_input)
{
    const QianDecisionSettings *settings = decision_defaults();
    Random random = random_stream(2, "monotone");
    for (int trial = 0; trial < 20000; trial++) {
        QianDecisionInputs at = {random_uniform(&random, 0.7, 1.3), random_uniform(&random, 0, 2.5),
                                 random_uniform(&random, 0.3, 1.7)};
        QianDecisionInputs keener[] = {at, at, at};
        double step = random_uniform(&random, 0, 0.05);
        keener[0].speed -= step;
        keener[1].risk += step;
        keener[2].distance += step;
        for (size_t i = 0; i < COUNT_OF(keener); i++) {
            assert_that(qian_decision_index(settings, keener[i]) >=
                            qian_decision_index(settings, at) - 1e-12,
                        "input %zu", i);
        }
    }
}

Test(qian_decision, only_a_faster_lane_with_room_behind_is_taken)
{
    const QianDecisionSettings *settings = decision_defaults();
    cr_assert_gt(qian_decision_index(settings, (QianDecisionInputs){0.5, 0.6, INFINITY}),
                 settings->fuzzy_threshold);
    cr_assert_lt(qian_decision_index(settings, (QianDecisionInputs){0.5, 3, 0.7}),
                 settings->fuzzy_threshold);
    cr_assert_lt(qian_decision_index(settings, (QianDecisionInputs){1.5, 3, INFINITY}),
                 settings->fuzzy_threshold);
}

/* An obstacle that leaves room only on the left, while its force points right. */
static const QianSection trap = {0, 10, {-0.6, 4.1}, {{0, 1.3, 3.15, 2.45, 1}}, 1};

Test(qian_field, the_force_is_the_downhill_slope_of_the_potential)
{
    QianSection section = trap;
    section.repellers[0].along = 0.3;
    section.repellers[0].across = 0.5;
    for (int i = -30; i < 60; i++) {
        double d = 0.1 * i;
        double slope = (qian_section_potential(&section, d + 1e-6) -
                        qian_section_potential(&section, d - 1e-6)) /
                       2e-6;
        assert_near(qian_section_force(&section, d), -slope, 1e-4);
    }
}

Test(qian_field, a_step_runs_along_the_resultant_at_its_end)
{
    Random random = random_stream(4, "steps");
    for (int trial = 0; trial < 200; trial++) {
        QianSection section = {
            3.5, 10, {-10, 10}, {{random_uniform(&random, 0, 1), 0, 2.8, 2.2, 0.5}}, 1};
        double from = random_uniform(&random, 0, 3.5);
        double to = qian_section_advance(&section, from, 8, 0.25);
        /* Within a centimetre of `to`, the force passes through 8 times the step. */
        cr_assert_gt(qian_section_force(&section, to - 0.01), 8 * (to - 0.01 - from));
        cr_assert_lt(qian_section_force(&section, to + 0.01), 8 * (to + 0.01 - from));
    }
}

Test(qian_field, annealing_finds_the_gap_that_descent_misses)
{
    double stuck = qian_section_descend(&trap, 0, 0.25);
    assert_near(stuck, -0.6, 1e-12);
    cr_assert_eq(qian_section_contact(&trap, stuck), 0);
    int found = 0;
    for (uint64_t seed = 0; seed < 100; seed++) {
        Random random = random_stream(seed, "annealing");
        found += qian_section_anneal(&trap, stuck, &(QianAnnealing){100, 0.98, 6, 25 * DEGREE, 120},
                                     &random) > 3.75;
    }
    cr_assert_geq(found, 90);
}

Test(qian_field, annealing_cannot_turn_further_than_the_steering_limit)
{
    /* 120 moves of 6 m at 0.005 rad add up to 3.6 m at most, and the gap is 4.35 m away. */
    Random random = random_stream(1, "annealing");
    cr_assert(
        isnan(qian_section_anneal(&trap, -0.6, &(QianAnnealing){1e6, 1, 6, 0.005, 120}, &random)));
}

static QianSituation situation_of(Street *street)
{
    street_start(street);
    return (QianSituation){(const QianSettings *)street->settings, &street->mission, &street->seen,
                           street->mission.target_speed};
}

Test(qian_route, the_steering_cost_gives_fewer_turns_among_parked_cars)
{
    static Street street;
    size_t turns[2] = {0, 0};
    Random random = random_stream(3, "parked");
    for (int trial = 0; trial < 100; trial++) {
        street_init(&street, "astar-apf", 10);
        street_add_car(&street, random_uniform(&random, 10, 50), 1.75, 0);
        street_add_car(&street, random_uniform(&random, 120, 190), 1.75, 0);
        QianSituation now = situation_of(&street);
        QianRouter router;
        cr_assert(qian_router_init(&router, &now.settings->route, &street.mission, &street.arena));
        for (int steered = 0; steered < 2; steered++) {
            street_set(&street, "steering_cost", steered);
            turns[steered] += qian_router_search(&router, &now, 1, 0).turns;
        }
        street_free(&street);
    }
    cr_assert_lt(turns[1], turns[0]);
}

Test(qian_lanes, a_faster_car_behind_is_a_threat_even_beyond_its_safety_distance)
{
    static Street street;
    street_init(&street, "astar-apf", 20);
    street_add_car(&street, -106.5, 5.25, 25);
    QianSituation now = situation_of(&street);
    QianLaneTraffic traffic = qian_lane_traffic(&now, 1, 0);
    cr_assert(traffic.moving_clear);
    assert_near(traffic.threat_time, 100 / 5.0, 0.1);
    cr_assert(isinf(qian_lane_traffic(&now, 0, 0).threat_time));
    street_free(&street);
}

Test(qian_spline, a_lane_change_keeps_within_the_steering_limits_at_any_speed)
{
    static Street street;
    static QianSpline spline;
    static Schedule schedule;
    for (int speed = 1; speed < 40; speed += 3) {
        street_init(&street, "astar-apf", speed);
        QianSituation now = situation_of(&street);
        for (size_t i = 0; i < SPEED_POINTS; i++) {
            schedule.points[i] = (Progress){(double)i * SPEED_STEP * speed, speed, 0};
        }
        qian_spline_place_nodes(&spline, &now, &schedule, 1);
        for (size_t i = 0; i < QIAN_TARGET_NODES; i++) {
            spline.target[i] = 3.5;
        }
        qian_spline_follow(&spline, &now.settings->spline, (Lateral){0, 0, 0}, 3.5);
        double wheelbase = vehicle_wheelbase(&street.mission.vehicle);
        for (size_t i = 0; i < QIAN_NODES; i++) {
            Lateral at = path_at(qian_spline_path(&spline), spline.s[i]);
            assert_that(at.d < 3.55 && fabs(at.bend) * speed * speed < 1.4, "%d m/s", speed);
            assert_that(atan(fabs(at.bend) * wheelbase) <= 25.01 * DEGREE, "%d m/s", speed);
            assert_that(fabs(spline.bend_rate[i]) * wheelbase * speed <= 9.41 * DEGREE, "%d m/s",
                        speed);
        }
        assert_near(path_at(qian_spline_path(&spline), 1e4).d, 3.5, 1e-3);
        street_free(&street);
    }
}
