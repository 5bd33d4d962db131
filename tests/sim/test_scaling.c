/* Defaults that follow the vehicle, from the documents to the outcome of a run. */
#include "base/random.h"
#include "base/text.h"
#include "support/check.h"
#include "support/drive.h"

static const char *const small =
    "{'ego':{'speed':1,'vehicle':{'kind':'tracked','length':0.8,'width':0.44,'max_speed':3}},"
    "'goal':{'x':10,'y':0}}";

static Setup prepared(const char *scenario, const char *sets, Arena *arena)
{
    Setup setup;
    Error error = {0};
    cr_assert(prepare(scenario, NULL, sets, arena, &setup, &error));
    return setup;
}

Test(scaling, defaults_follow_the_vehicle_and_given_values_do_not)
{
    Arena arena = {0};
    Setup setup = prepared(small, "sim.stuck_speed=0.07 ego.vehicle.max_decel=4", &arena);
    cr_assert_eq(setup.config.sim.stuck_radius, 0.4);
    cr_assert_eq(setup.config.sim.stuck_time, 10);
    cr_assert_eq(setup.config.sim.stuck_speed, 0.07);
    cr_assert_eq(setup.scenario.vehicle.mass, 20);
    cr_assert_eq(setup.scenario.vehicle.max_decel, 4);
    assert_near(setup.scenario.goal.radius, 0.4, 1e-12);

    setup = prepared(small, "ego.vehicle.length=16 ego.vehicle.width=8.8 ego.vehicle.max_speed=15",
                     &arena);
    cr_assert_eq(setup.config.sim.stuck_radius, 8);
    cr_assert_eq(setup.config.sim.stuck_time, 20);

    setup = prepared(small, "ego.vehicle.scale_defaults=false", &arena);
    cr_assert_eq(setup.config.sim.stuck_radius, 2);
    cr_assert_eq(setup.scenario.vehicle.mass, 2500);
    arena_free(&arena);
}

Test(scaling, a_top_speed_alone_and_the_size_of_a_car_on_a_road_move_no_default)
{
    Arena arena = {0};
    const Setup setups[] = {
        prepared("tracked-static", "ego.vehicle.max_speed=5", &arena),
        prepared("parked-cars", "ego.vehicle.length=12 ego.vehicle.width=2.5", &arena),
    };
    for (size_t i = 0; i < COUNT_OF(setups); i++) {
        cr_assert_eq(setups[i].config.sim.stuck_radius, 2);
        cr_assert_eq(setups[i].config.sim.stuck_time, 10);
    }
    arena_free(&arena);
}

Test(scaling, a_vehicle_that_is_slow_for_its_length_may_wait_longer)
{
    Arena arena = {0};
    const char *const slow = "ego.vehicle.max_speed=0.2 ego.speed=0.1";
    assert_near(prepared(small, slow, &arena).config.sim.stuck_time, 12 * 0.8 / 0.2, 1e-9);
    cr_assert_eq(prepared(small, text("%s sim.stuck_time=5", slow), &arena).config.sim.stuck_time,
                 5);
    Setup listed = prepared(small, text("%s ego.vehicle.scale_defaults=false", slow), &arena);
    cr_assert_eq(listed.config.sim.stuck_time, 10);
    arena_free(&arena);
}

Test(scaling, dwa_does_not_stop_a_long_slow_vehicle_in_the_way_of_another)
{
    for (int y = -18; y <= -10; y++) {
        const char *scene =
            text("{'duration':90,'ego':{'speed':1.4,'vehicle':{'kind':'tracked','length':7,"
                 "'width':3.5,'max_speed':2}},'goal':{'x':70,'y':0},"
                 "'obstacles':[{'x':35,'y':%d,'radius':2.1,'heading':1.57,'speed':0.5}]}",
                 y);
        cr_expect_eq(drive(scene, NULL, "planner=dwa").result.outcome, OUTCOME_SUCCESS, "%d", y);
    }
}

Test(scaling, a_mass_or_a_motor_that_is_given_gets_defaults_that_suit_it)
{
    const char *const vehicles[] = {
        "'kind':'car','length':0.5,'width':0.3,'mass':1200",
        "'kind':'car','length':12,'width':2.5,'mass':1500",
        "'kind':'tracked','length':10,'width':4,'motor_power':20000,'motor_torque':400",
    };
    for (size_t i = 0; i < COUNT_OF(vehicles); i++) {
        const char *scene = text("{'duration':40,'ego':{'speed':3,'vehicle':{%s}},"
                                 "'goal':{'x':60,'y':10,'radius':3},"
                                 "'obstacles':[{'x':35,'y':4,'radius':3}]}",
                                 vehicles[i]);
        cr_expect_eq(drive(scene, NULL, "planner=dwa").result.outcome, OUTCOME_SUCCESS, "%zu", i);
    }
}

Test(scaling, apf_of_any_size_stops_for_a_wall_that_it_meets_at_a_slant)
{
    Random random = random_stream(1, "wall");
    for (int i = 0; i < 12; i++) {
        double m = random_uniform(&random, 0.1, 2);
        const char *scene =
            text("{'duration':20,'ego':{'speed':%g,'vehicle':{'kind':'tracked','length':%g,"
                 "'width':%g,'max_speed':%g}},'goal':{'x':%g,'y':0},"
                 "'obstacles':[{'x':%g,'y':0,'heading':%g,'length':%g,'width':%g}]}",
                 random_uniform(&random, 6, 10) * m, 4 * m, 2.2 * m, 15 * m, 150 * m, 50 * m,
                 random_uniform(&random, -1, 1), m, 200 * m);
        cr_expect_neq(drive(scene, NULL, "planner=apf").result.outcome, OUTCOME_COLLISION, "%d", i);
    }
}

/* The largest distance from the plan on a swerve round a disc, in units of the size. */
static double car_tracking_error(Scale scale)
{
    double m = scale.size;
    double mps = scale.size / scale.time;
    Drive run = drive(
        text("{'duration':%g,'ego':{'speed':%g,'vehicle':{'length':%g,'width':%g,"
             "'max_speed':%g}},'goal':{'x':%g,'y':0},"
             "'obstacles':[{'x':%g,'y':%g,'radius':%g}]}",
             30 * scale.time, 6 * mps, 4.5 * m, 1.8 * m, 55 * mps, 70 * m, 25 * m, 0.5 * m, 2 * m),
        NULL,
        text("planner=apf sim.step=%g sim.plan_period=%g", 0.05 * scale.time, 0.1 * scale.time));
    return run.result.metrics[METRIC_MAX_LATERAL_ERROR] / m;
}

Test(scaling, a_small_quick_car_follows_its_plan_as_closely_as_the_standard_one)
{
    double standard = car_tracking_error(UNSCALED);
    assert_near(car_tracking_error((Scale){0.25, 0.5}), standard, 0.2 * standard);
}

/* A standing obstacle on the way and one that crosses it, at a scale. */
static const char *scene_at(uint64_t seed, Scale scale)
{
    Random random = random_stream(seed, "scaling");
    double m = scale.size;
    double mps = scale.size / scale.time;
    double x = random_uniform(&random, 22, 30);
    double y = random_uniform(&random, -1.5, 1.5);
    double crossing = random_uniform(&random, -45, -25);
    return text("{'duration':%.17g,'ego':{'speed':%.17g,'vehicle':{'kind':'tracked','length':%.17g,"
                "'width':%.17g,'max_speed':%.17g}},'goal':{'x':%.17g,'y':0},'obstacles':["
                "{'x':%.17g,'y':%.17g,'radius':%.17g},{'x':%.17g,'y':%.17g,'heading':1.5,"
                "'speed':%.17g,'length':%.17g,'width':%.17g}]}",
                60 * scale.time, 5 * mps, 4 * m, 2.2 * m, 15 * mps, 70 * m, x * m, y * m, m, 48 * m,
                crossing * m, 3.5 * mps, 4 * m, 2 * m);
}

Test(scaling, a_scaled_scene_keeps_its_outcome_and_with_a_field_also_its_time)
{
    const char *const planners[] = {"planner=apf", "planner=apf-droplet", "planner=dwa",
                                    "planner=bezier", "planner=mppi"};
    const Scale scales[] = {{0.2, 1}, {0.2, sqrt(0.2)}, {3, sqrt(3)}};
    for (size_t i = 0; i < 3 * COUNT_OF(planners); i++) {
        const char *planner = planners[i % COUNT_OF(planners)];
        Drive run = drive(scene_at(i, UNSCALED), NULL, planner);
        Outcome outcome = run.result.outcome;
        double time = run.moments[run.count - 1].time;
        for (size_t k = 0; k < COUNT_OF(scales); k++) {
            run = drive(scene_at(i, scales[k]), NULL, planner);
            cr_assert_eq(run.result.outcome, outcome, "%s, scene %zu, scale %zu", planner, i, k);
            /* The others keep a fixed step in their plans, or draw at random. */
            if (text_starts_with(planner, "planner=apf")) {
                assert_near(run.moments[run.count - 1].time / scales[k].time, time, 0.05 * time);
            }
        }
    }
}

static void assert_in_range_unclamped(const Param *table)
{
    const Scale scales[] = {{0.2, 1}, {0.2, sqrt(0.2)}, {3, 1}, {3, sqrt(3)}};
    ParamList list;
    param_list(table, &list);
    for (const Param *param = list.items; param < list.items + list.count; param++) {
        for (size_t k = 0; param->scaling != 0 && k < COUNT_OF(scales); k++) {
            double value = scale_quantity(scales[k], param_dimension(param), param->preset);
            cr_expect(param_allows(param, value), "%s: %g", param->name, value);
        }
    }
}

Test(scaling, no_range_cuts_a_default_between_a_fifth_and_three_times_the_size)
{
    assert_in_range_unclamped(sim_params);
    assert_in_range_unclamped(car_params);
    assert_in_range_unclamped(tracked_params);
    for (Role role = 0; role < ROLE_COUNT; role++) {
        for (const PartInfo *const *part = roles[role].registry; *part != NULL; part++) {
            assert_in_range_unclamped((*part)->params);
        }
    }
}
