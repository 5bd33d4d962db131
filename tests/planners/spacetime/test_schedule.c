/* When spacetime keeps its plan, and what makes it plan again. */
#include "support/check.h"
#include "support/drive.h"
#include "support/street.h"

static Street street;

static void release(void)
{
    street_free(&street);
}

TestSuite(spacetime_schedule, .fini = release);

static void start_behind_leader(double replan_period)
{
    street_free(&street);
    street_init(&street, "spacetime", 15);
    street_set(&street, "replan_period", replan_period);
    street_add_car(&street, 40, 1.75, 15);
    street_start(&street);
}

static int count_plans(int calls)
{
    int count = 0;
    for (int i = 0; i < calls; i++) {
        count += street_plan(&street) == PLAN_NEW;
        street_advance(&street);
    }
    return count;
}

Test(spacetime_schedule, a_plan_is_kept_for_its_period_while_all_moves_as_expected)
{
    start_behind_leader(0.5);
    cr_expect_eq(count_plans(30), 6);
    start_behind_leader(0);
    cr_expect_eq(count_plans(30), 30);
}

Test(spacetime_schedule, a_leader_that_leaves_its_forecast_is_answered_in_the_same_call)
{
    start_behind_leader(0.5);
    cr_assert_eq(count_plans(6), 2);
    cr_assert_eq(street_plan(&street), PLAN_KEPT);
    street.cars[0].rate.s = 12;
    street_advance(&street);
    cr_expect_eq(street_plan(&street), PLAN_NEW);
}

Test(spacetime_schedule, a_car_that_has_long_waited_follows_its_blocker_off_at_once)
{
    const char *scene =
        "{'format':1,'name':'test','duration':45,'ego':{'x':0,'y':0,'speed':5},"
        "'road':{'lanes':1,'lane_width':3.5,'right_edge':-1.75},'obstacles':["
        "{'x':20,'y':0,'speed':0,'events':[{'t':40,'accel':2,'target_speed':10}]}]}";
    Drive run = drive(scene, "commonroad", "sim.stuck_time=100");
    double before = NAN;
    double after = NAN;
    for (size_t i = 0; i < run.count; i++) {
        double speed = state_speed(&run.moments[i].ego);
        before = run.moments[i].time <= 40 ? speed : before;
        after = run.moments[i].time <= 42 ? speed : after;
    }
    cr_expect_lt(before, 0.1);
    cr_expect_gt(after, 1);
}
