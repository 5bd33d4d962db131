#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "planners/planner.h"
#include "support/check.h"
#include "support/drive.h"
#include "support/street.h"

static const char *const planners[] = {"dwa", "bezier"};
static const char *const kinds[] = {"car", "tracked"};

static Drive expect(Outcome outcome, const char *scene, const char *planner, const char *sets)
{
    Drive run = drive(scene, NULL, text("planner=%s %s", planner, sets));
    assert_that(run.result.outcome == outcome, "%s %s: outcome %d in %s", planner, sets,
                (int)run.result.outcome, scene);
    return run;
}

static VehicleState last_state(Drive run)
{
    return run.moments[run.count - 1].ego;
}

/* A seeded field between the origin and a goal 100 m on, turned by `turn` and mirrored by a `side`
 * of -1. Valid until the next call. */
static const char *field(uint64_t seed, const char *kind, double turn, double side)
{
    static char scene[4096];
    Random random = random_stream(seed, "field");
    Vec2 axis = vec_from_angle(turn);
    scene[0] = '\0';
    text_append(scene, sizeof scene,
                "{'format':1,'name':'field','duration':60,'goal':{'x':%.17g,'y':%.17g,'radius':2},"
                "'ego':{'x':0,'y':0,'heading':%.17g,'speed':0,'target_speed':7,"
                "'vehicle':{'kind':'%s'}},'obstacles':[",
                100 * axis.x, 100 * axis.y, turn + 0.2 * side, kind);
    for (int i = 0; i < 6; i++) {
        Vec2 place = {random_uniform(&random, 30, 80), side * random_uniform(&random, -12, 12)};
        double heading = side * random_uniform(&random, -PI, PI);
        double speed = i < 2 ? random_uniform(&random, 1, 4) : 0;
        place = vec_step(place, vec_from_angle(heading), -speed * (2 + place.x / 7));
        place = vec_from_frame(place, axis);
        text_append(scene, sizeof scene,
                    "%s{'id':'o%d','x':%.17g,'y':%.17g,'heading':%.17g,'speed':%.17g,%s}",
                    i > 0 ? "," : "", i, place.x, place.y, turn + heading, speed,
                    i % 2 == 0 ? "'length':4,'width':2" : "'radius':1.5");
    }
    text_append(scene, sizeof scene, "]}");
    return scene;
}

static const char *road(int lanes, const char *obstacles)
{
    return text("{'format':1,'name':'road','duration':25,'road':{'lanes':%d,'right_edge':-1.75},"
                "'ego':{'x':0,'y':0,'speed':25},'obstacles':[%s]}",
                lanes, obstacles);
}

Test(baselines, both_finish_the_built_in_scenes_with_no_failed_plan)
{
    const char *const scenes[] = {"parked-cars",   "overtake-platoon", "tracked-static",
                                  "tracked-mixed", "meeting-yield",    "tracked-crowd"};
    for (size_t i = 0; i < 2 * COUNT_OF(scenes); i++) {
        Drive run = expect(OUTCOME_SUCCESS, scenes[i / 2], planners[i % 2], "");
        assert_near(run.result.metrics[METRIC_PLAN_FAILURES], 0, 0);
        cr_assert_gt(run.result.metrics[METRIC_MIN_CLEARANCE], 0.3);
    }
}

Test(baselines, both_vehicles_cross_seeded_fields_from_rest)
{
    for (size_t i = 0; i < 32; i++) {
        expect(OUTCOME_SUCCESS, field(i / 4, kinds[i / 2 % 2], 0, 1), planners[i % 2], "");
    }
}

Test(baselines, turning_and_mirroring_a_scene_turns_and_mirrors_the_trajectory)
{
    for (size_t i = 0; i < 4; i++) {
        Drive run = expect(OUTCOME_SUCCESS, field(3, kinds[i / 2], 0, 1), planners[i % 2], "");
        size_t middle = run.count / 2;
        Vec2 plain = run.moments[middle].ego.pose.position;
        run = expect(OUTCOME_SUCCESS, field(3, kinds[i / 2], 2.5, -1), planners[i % 2], "");
        Vec2 turned = vec_to_frame(run.moments[middle].ego.pose.position, vec_from_angle(2.5));
        assert_near(turned.x, plain.x, 1e-3);
        assert_near(turned.y, -plain.y, 1e-3);
    }
}

Test(baselines, a_blocked_road_and_a_trap_end_in_a_stop_without_contact)
{
    for (size_t i = 0; i < 2; i++) {
        const char *wall = road(2, "{'id':'wall','x':150,'y':1.75,'length':0.1,'width':7}");
        Drive run = expect(OUTCOME_SUCCESS, wall, planners[i], "");
        assert_near(last_state(run).velocity.x, 0, 0.01);
        assert_near(last_state(run).pose.position.x, 141, 5);
        expect(OUTCOME_STUCK, "tracked-trap", planners[i], "");
    }
}

Test(baselines, a_leader_that_cannot_be_passed_is_followed_a_headway_behind)
{
    for (size_t i = 0; i < 2; i++) {
        const char *lane = road(1, "{'id':'a','x':70,'y':0,'speed':12,'length':4.5,'width':1.8}");
        Drive run = expect(OUTCOME_SUCCESS, lane, planners[i], "");
        assert_near(last_state(run).velocity.x, 12, 0.3);
        cr_assert_gt(run.result.metrics[METRIC_MIN_CLEARANCE], 12);
    }
}

Test(baselines, goals_behind_and_inside_the_turning_circle_are_reached)
{
    for (size_t i = 0; i < 8; i++) {
        const char *scene =
            text("{'format':1,'name':'turn','duration':60,'goal':{'x':%d,'y':4,'radius':1},'ego':"
                 "{'x':0,'y':0,'speed':0,'target_speed':6,'vehicle':{'kind':'%s'}}}",
                 i < 4 ? -40 : 1, kinds[i / 2 % 2]);
        expect(OUTCOME_SUCCESS, scene, planners[i % 2], "");
    }
}

Test(baselines, a_new_plan_joins_the_old_one_and_passes_in_a_bend)
{
    for (size_t i = 0; i < 2; i++) {
        static Street street;
        street_init(&street, planners[i], 18);
        street_bend(&street, 40, 200);
        street_add_car(&street, 110, 1.75, 0);
        street_start(&street);
        for (int call = 0; call < 120; call++) {
            PlanStatus status = street_plan(&street);
            assert_that(status != PLAN_FAILED, "%s: %s", planners[i], street.plan.reason);
            if (call > 0 && status == PLAN_NEW) {
                TrajectoryPoint old = trajectory_at_time(&street.current, street.seen.time);
                TrajectoryPoint new = street.next.points[0];
                assert_near(vec_distance(old.position, new.position), 0, 1e-6);
                assert_near(vec_distance(old.tangent, new.tangent), 0, 1e-6);
                assert_near(old.curvature, new.curvature, 1e-9);
                assert_near(old.speed, new.speed, 1e-9);
                assert_near(old.accel, new.accel, 1e-9);
            }
            street_advance(&street);
            assert_that(street_clearance(&street) > 0.3, "%s touches", planners[i]);
        }
        cr_assert_gt(street.seen.place.s, 150);
        street_free(&street);
    }
}

Test(baselines, a_failure_counts_the_reasons)
{
    const char *const reasons[] = {"hitting a standing obstacle", "in spite of braking"};
    for (size_t i = 0; i < 2; i++) {
        static Street street;
        street_init(&street, planners[i], 30);
        street_add_car(&street, 15, 1.75, 0);
        street_add_car(&street, 15, 5.25, 0);
        street_start(&street);
        cr_assert_eq(street_plan(&street), PLAN_FAILED);
        const char *count = strstr(street.plan.reason, "road, ");
        cr_assert(count != NULL && strtol(count + 6, NULL, 10) > 0, "%s", street.plan.reason);
        cr_assert_not_null(strstr(count, reasons[i]));
        street_free(&street);
    }
}

Test(baselines, dwa_drives_the_same_whether_or_not_it_checks_every_candidate)
{
    const char *const scenes[] = {"tracked-crowd", "three-lane-overtake"};
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        Vec2 lazy = last_state(expect(OUTCOME_SUCCESS, scenes[i], "dwa", "")).pose.position;
        Drive all = expect(OUTCOME_SUCCESS, scenes[i], "dwa", "planner.check_all=true");
        assert_near(vec_distance(lazy, last_state(all).pose.position), 0, 0);
    }
}

Test(baselines, bezier_needs_prediction_to_avoid_a_crossing_vehicle)
{
    expect(OUTCOME_COLLISION, "meeting-pass", "bezier", "planner.predict=false");
    expect(OUTCOME_SUCCESS, "meeting-pass", "bezier", "");
}

Test(baselines, they_stop_behind_a_braking_leader_despite_noise_and_delay)
{
    const char *scene = "{'duration': 12, 'road': {'lanes': 1}, 'ego': {'speed': 20}, 'obstacles': "
                        "[{'x': 38, 'y': 0, 'speed': 20, 'events': [{'t': 3, 'accel': -6}]}]}";
    for (int seed = 0; seed < 6; seed++) {
        expect(OUTCOME_SUCCESS, scene, planners[seed % 2],
               text("sim.position_noise=0.2 sim.speed_noise=0.3 sim.heading_noise=0.02 "
                    "sim.actuation_delay=0.2 seed=%d",
                    seed));
    }
}

Test(baselines, no_parameter_at_an_end_of_its_range_gives_an_unsound_plan)
{
    for (size_t i = 0; i < 2; i++) {
        static Street street;
        static ParamList list;
        street_init(&street, planners[i], 0);
        param_list(street.type->info.params, &list);
        street_free(&street);
        for (size_t j = 0; j < 4 * list.count; j++) {
            const Param *param = &list.items[j / 4];
            street_init(&street, planners[i], j % 4 < 2 ? 0 : 30);
            street_add_car(&street, 90, 1.75, 5);
            street_set(&street, param->name, j % 2 == 0 ? param->min : param->max);
            street_start(&street);
            assert_that(street_plan(&street) == PLAN_FAILED || trajectory_is_sound(&street.next),
                        "%s %s", planners[i], param->name);
            street_free(&street);
        }
    }
}
