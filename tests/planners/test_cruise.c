#include "support/check.h"
#include "support/drive.h"
#include "support/street.h"

static Street street;

static void end(void)
{
    street_free(&street);
}

TestSuite(cruise, .fini = end);

/* Returns how many plans it took. */
static int cruise_for(double duration)
{
    int plans = 0;
    while (street.seen.time < duration) {
        plans += street_plan(&street) == PLAN_NEW;
        street_advance(&street);
    }
    return plans;
}

Test(cruise, holds_its_lane_round_a_bend_and_ignores_obstacles)
{
    street_init(&street, "cruise", 10);
    street.mission.target_speed = 20;
    street_bend(&street, 50, 200);
    street_add_car(&street, 100, 1.75, 0);
    street_start(&street);
    cr_assert_eq(cruise_for(25), 3);
    assert_near(street.seen.place.d, 1.75, 1e-3);
    assert_near(street.seen.ego.velocity.x, 20, 1e-3);
}

Test(cruise, eases_into_its_lane_from_beside_it)
{
    street_init(&street, "cruise", 10);
    street_start(&street);
    street.seen.ego.pose.position.y = 2.5;
    cruise_for(0.05);
    assert_near(street.seen.place.d, 2.5, 1e-3);
    cruise_for(5);
    assert_near(street.seen.place.d, 1.75, 1e-9);
}

Test(cruise, turns_into_a_curved_lane_from_across_it_on_a_path_that_a_car_can_follow)
{
    const char *scene = "{'duration':30,'road':{'lanes':8,'right_edge':-14,"
                        "'reference':[[0,0],[50,3],[100,15],[150,40],[200,80]]},"
                        "'ego':{'x':10,'y':2,'target_speed':8}}";
    for (int i = 0; i < 8; i++) {
        static const int headings[] = {90, -80, 60, -40};
        int which = i / 2;
        double heading = headings[which] * DEGREE;
        Drive run = drive(scene, NULL,
                          text("planner=cruise ego.heading=%g ego.speed=%d", heading, 3 * (i % 2)));
        cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS, "case %d", i);
        assert_near(run.result.metrics[METRIC_MAX_LATERAL_ERROR], 0, 0.4);
        assert_near(run.moments[run.count - 1].place.d, 1.75, 0.02);
    }
}

Test(cruise, holds_its_heading_on_open_ground)
{
    street_init(&street, "cruise", 5);
    street_start(&street);
    Mission *mission = &street.mission;
    mission->road = NULL;
    mission->home_d = 0;
    state_set_heading(&mission->start, 2.5);
    street.seen.ego = mission->start;
    street.planner = street.type->create(street.settings, mission, &street.arena);
    cruise_for(25);
    Vec2 expected = vec_step((Vec2){0, 1.75}, vec_from_angle(2.5), 5 * street.seen.time);
    assert_near(vec_distance(street.seen.ego.pose.position, expected), 0, 1e-6);
}

Test(cruise, gathers_speed_at_its_own_acceleration)
{
    street_init(&street, "cruise", 10);
    street.mission.target_speed = 30;
    street_set(&street, "cruise_accel", 0.5);
    street_start(&street);
    cruise_for(4);
    assert_near(street.seen.ego.accel, 0.5, 1e-9);
}
