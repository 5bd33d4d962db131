#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "support/check.h"
#include "support/drive.h"

/* Traffic round an ego that holds its speed and heading. */
typedef struct {
    Arena arena;
    Setup setup;
    Mission mission;
    Traffic traffic;
} World;

static const char *const two_lanes = "'lanes': 2, 'right_edge': -1.75";
static const char *const far_away = "'x': -5000, 'y': 0";

static ObstacleState *open_world(World *world, const char *road, const char *ego, const char *cars)
{
    Error error = {0};
    *world = (World){0};
    const char *scene = arena_printf(
        &world->arena, "{'road': {%s}, 'ego': {%s}, 'obstacles': [%s]}", road, ego, cars);
    assert_that(prepare(scene, NULL, NULL, &world->arena, &world->setup, &error), "%s",
                error.message);
    const Scenario *scenario = &world->setup.scenario;
    cr_assert(scenario_mission(scenario, &world->arena, &world->mission));
    cr_assert(scenario_traffic(scenario, &world->mission, &world->arena, &world->traffic));
    return world->traffic.states;
}

static void run_to(World *world, double end, double step)
{
    while (world->traffic.time < end) {
        double time = lesser(world->traffic.time + step, end);
        VehicleState ego = world->mission.start;
        ego.pose.position = vec_step(ego.pose.position, state_world_velocity(&ego), time);
        traffic_advance(&world->traffic, ego_motion(&ego), time);
    }
}

/* Bends left round (0, 400), for 2.4 km. */
static const char *ring_road(void)
{
    static char road[8192];
    strcpy(road, "'lanes': 3, 'reference': [");
    for (int i = -2; i <= 118; i++) {
        text_append(road, sizeof road, "%s[%.6f,%.6f]", i > -2 ? "," : "", 400 * sin(i * 0.05),
                    400 - 400 * cos(i * 0.05));
    }
    text_append(road, sizeof road, "]");
    return road;
}

/* Treiber et al. (2000), with the default minimum and time gaps. */
static double equilibrium_gap(double speed, double desired)
{
    return (2 + 1.5 * speed) / sqrt(1 - pow(speed / desired, 4));
}

Test(interaction, idm_settles_at_its_closed_form_gap_either_way_and_at_any_step)
{
    static const double steps[] = {0.01, 0.05, 0.37, 200};
    for (size_t i = 0; i < 2 * COUNT_OF(steps); i++) {
        World world;
        double way = i % 2 == 0 ? 1 : -1;
        const char *pose = way > 0 ? "'y': 3.5" : "'y': 3.5, 'heading': '180 deg'";
        ObstacleState *cars = open_world(
            &world, two_lanes, far_away,
            text("{'x': 0, %s, 'speed': 25, 'behavior': 'idm'}, {'x': %g, %s, 'speed': 15}", pose,
                 120 * way, pose));
        run_to(&world, 200, steps[i / 2]);
        assert_near(way * (cars[1].pose.position.x - cars[0].pose.position.x) - 4.5,
                    equilibrium_gap(15, 25), 1e-6);
        assert_near(cars[0].velocity.x, 15 * way, 1e-6);
        arena_free(&world.arena);
    }
}

Test(interaction, on_a_bend_the_gap_is_measured_along_the_lane)
{
    World world;
    ObstacleState *cars = open_world(&world, ring_road(), far_away,
                                     "{'x': -30, 'y': 4.6366, 'speed': 20, 'behavior': 'idm'},"
                                     "{'x': 30, 'y': 4.6366, 'speed': 10, 'behavior': 'lane'}");
    run_to(&world, 120, 0.05);
    Vec2 center = {0, 400};
    double angle =
        vec_turn(vec_sub(cars[0].pose.position, center), vec_sub(cars[1].pose.position, center));
    assert_near(396.5 * angle - 4.5, equilibrium_gap(10, 20), 0.01);
    arena_free(&world.arena);
}

Test(interaction, idm_follows_the_ego_and_ignores_the_next_lane)
{
    World world;
    ObstacleState *cars = open_world(&world, two_lanes, "'x': 80, 'speed': 10",
                                     "{'x': 0, 'y': 0, 'speed': 20, 'behavior': 'idm'},"
                                     "{'x': 0, 'y': 3.5, 'speed': 20, 'behavior': 'idm'}");
    run_to(&world, 150, 1.3);
    assert_near(1580 - cars[0].pose.position.x - 4.5, equilibrium_gap(10, 20), 1e-6);
    assert_near(cars[1].pose.position.x, 3000, 1e-6);
    arena_free(&world.arena);
}

Test(interaction, idm_stops_behind_a_parked_car_unless_it_may_change_lanes)
{
    for (int may = 0; may < 2; may++) {
        World world;
        ObstacleState *cars = open_world(&world, two_lanes, far_away,
                                         text("{'x': 0, 'y': 0, 'target_speed': 20, 'behavior': "
                                              "'idm', 'idm': {'lane_changes': %s}},"
                                              "{'x': 20, 'y': 0}",
                                              may ? "true" : "false"));
        run_to(&world, 120, 0.05);
        assert_near(cars[0].pose.position.y, may ? 3.5 : 0, 1e-9);
        assert_near(cars[0].speed, may ? 20 : 0, 1e-3);
        cr_assert(may || fabs(cars[0].pose.position.x - (20 - 4.5 - 2)) < 0.2);
        arena_free(&world.arena);
    }
}

Test(interaction, mobil_lets_a_fast_ego_by_and_keeps_out_of_an_oncoming_lane)
{
    const char *cars = "{'x': 0, 'y': 0, 'speed': 15, 'target_speed': 25, 'behavior': 'idm',"
                       " 'idm': {'lane_changes': true}}, {'x': 35, 'y': 0, 'speed': 15}";
    World world;
    ObstacleState *car = open_world(&world, two_lanes, "'x': -50, 'y': 3.5, 'speed': 30", cars);
    run_to(&world, 3.3, 0.05);
    cr_assert_eq(car->pose.position.y, 0);
    run_to(&world, 15, 0.05);
    cr_assert_eq(car->pose.position.y, 3.5);
    arena_free(&world.arena);

    car =
        open_world(&world, two_lanes, "'x': -50, 'y': 3.5, 'speed': 9, 'heading': '180 deg'", cars);
    run_to(&world, 15, 0.05);
    cr_assert_eq(car->pose.position.y, 0);
    arena_free(&world.arena);
}

static void assert_apart(const Traffic *traffic)
{
    for (size_t a = 0; a < traffic->count; a++) {
        Box box = shape_bounds(&traffic->obstacles[a].shape, traffic->states[a].pose);
        for (size_t b = 0; b < a; b++) {
            Box other = shape_bounds(&traffic->obstacles[b].shape, traffic->states[b].pose);
            assert_that(box_separation(&box, &other) > 0, "%zu hits %zu at %g s", a, b,
                        traffic->time);
        }
    }
}

Test(interaction, dense_traffic_changes_lanes_past_a_blockage_without_a_contact)
{
    Random random = random_stream(3, "dense");
    for (int trial = 0; trial < 8; trial++) {
        char cars[4096] = "{'x': 600, 'y': 0}";
        for (int i = 0; i < 18; i++) {
            double desired = random_uniform(&random, 12, 33);
            text_append(cars, sizeof cars,
                        ",{'x': %g, 'y': %g, 'speed': 15, 'target_speed': %g, 'behavior': 'idm',"
                        " 'idm': {'lane_changes': true}}",
                        13.0 * i, 3.5 * (i % 3 - 1), desired);
        }
        World world;
        ObstacleState *states = open_world(&world, "'lanes': 3", far_away, cars);
        for (int step = 1; step <= 600; step++) {
            run_to(&world, 0.2 * step, 0.1);
            assert_apart(&world.traffic);
        }
        for (size_t i = 1; i < world.traffic.count; i++) {
            assert_that(states[i].pose.position.x > 600, "%zu is left behind", i);
        }
        arena_free(&world.arena);
    }
}

Test(interaction, a_timed_event_runs_the_same_at_any_step)
{
    static const double steps[] = {0.05, 0.3, 7};
    for (size_t i = 0; i < 2 * COUNT_OF(steps); i++) {
        World world;
        ObstacleState *car =
            open_world(&world, two_lanes, far_away,
                       text("{'x': 0, 'y': 3.5, 'speed': 20, 'behavior': '%s', 'events': ["
                            "{'t': 1.03, 'lane': 0, 'duration': 2}, {'t': 4.01, 'accel': -8}]}",
                            i % 2 == 0 ? "scripted" : "idm"));
        run_to(&world, 2.03, steps[i / 2]);
        assert_near(car->pose.position.y, 1.75, 1e-9);
        assert_near(car->velocity.y, -1.875 * 3.5 / 2, 1e-9);
        run_to(&world, 20, steps[i / 2]);
        assert_near(car->pose.position.x, 20 * 4.01 + 20 * 20 / (2 * 8.0), 1e-6);
        assert_near(car->pose.position.y, 0, 1e-9);
        cr_assert_eq(car->speed, 0);
        arena_free(&world.arena);
    }
}

Test(interaction, events_fire_at_their_gap_to_the_ego)
{
    World world;
    ObstacleState *cars =
        open_world(&world, two_lanes, "'speed': 20",
                   "{'x': 64.5, 'y': 0, 'speed': 10, 'events': [{'gap': 20, 'accel': -1}]},"
                   "{'x': -25.5, 'y': 3.5, 'speed': 30, 'events': [{'lead': 20, 'accel': -1}]}");
    run_to(&world, 6, 0.01);
    assert_near(cars[0].speed, 10 - (6 - 4), 0.011);
    assert_near(cars[1].speed, 30 - (6 - 5), 0.011);
    arena_free(&world.arena);
}

/* One swerve interrupts another while the car brakes to a stop, on a bend, in both directions. */
Test(interaction, velocity_heading_and_rates_are_the_derivatives_of_the_motion)
{
    const double h = 1e-3;
    for (int turned = 0; turned < 2; turned++) {
        World world;
        ObstacleState *car = open_world(
            &world, ring_road(), far_away,
            text("{'x': 400, 'y': 400, 'heading': '%d deg', 'speed': 12, 'events': [{'t': 0, "
                 "'lane': 2, 'accel': -2}, {'t': 2, 'lane': 0, 'duration': 4}]}",
                 turned ? -90 : 90));
        for (int step = 1; step <= 7000; step++) {
            ObstacleState old = *car;
            run_to(&world, step * h, 1);
            Vec2 velocity = vec_scale(vec_sub(car->pose.position, old.pose.position), 1 / h);
            assert_near(vec_distance(velocity, car->velocity), 0, 0.01);
            assert_near(vec_distance(vec_scale(vec_from_angle(car->heading), car->speed), velocity),
                        0, 0.01);
            double turn = (car->heading - old.heading) / h;
            double gain = (car->speed - old.speed) / h;
            assert_near(turn, (car->yaw_rate + old.yaw_rate) / 2,
                        0.005 + fabs(car->yaw_rate - old.yaw_rate));
            assert_near(gain, (car->accel + old.accel) / 2, 0.01 + fabs(car->accel - old.accel));
        }
        arena_free(&world.arena);
    }
}

/* Each number of a table at one end of its range, or at its default. */
static void add_extremes(char *json, size_t size, const Param *table, Random *random)
{
    for (const Param *param = table; param->type != TYPE_END; param++) {
        const double values[] = {param->min, param->max, param->preset};
        if (param->type == TYPE_REAL) {
            text_append(json, size, "'%s': %g, ", param->name, values[random_int(random, 0, 2)]);
        }
    }
}

Test(interaction, extreme_drivers_and_events_stay_finite_and_never_reverse)
{
    static const double speeds[] = {0, 1e-9, 20, 150};
    Random random = random_stream(5, "extremes");
    for (int trial = 0; trial < 40; trial++) {
        char cars[4096] = "{'x': 30, 'y': 1, 'radius': 3}";
        for (int i = 0; i < 4; i++) {
            text_append(cars, sizeof cars, ",{'x': %d, 'y': 0, 'heading': %d, 'speed': %g, ", 3 * i,
                        3 * (i % 2), speeds[random_int(&random, 0, 3)]);
            text_append(cars, sizeof cars, "'target_speed': %g, 'behavior': 'idm', 'idm': {",
                        speeds[random_int(&random, 0, 3)]);
            add_extremes(cars, sizeof cars, idm_params, &random);
            add_extremes(cars, sizeof cars, mobil_params, &random);
            text_append(cars, sizeof cars,
                        "'lane_changes': true}, 'events': [{'t': 1, 'offset': %d, 'duration': 0.1},"
                        "{'t': 1.05, 'lane': 1, 'accel': %d, 'target_speed': %d}]}",
                        i % 2 * 1000, 50 - i / 2 * 100, 150 - i / 2 * 150);
        }
        World world;
        const ObstacleState *states =
            open_world(&world, trial % 2 == 0 ? two_lanes : ring_road(), "'speed': 10", cars);
        for (int step = 1; step <= 200; step++) {
            run_to(&world, 0.07 * step, 1);
            for (const ObstacleState *car = states; car < states + world.traffic.count; car++) {
                assert_that(car->speed >= 0 &&
                                isfinite(car->pose.position.x + car->pose.position.y +
                                         car->heading + car->speed + car->accel + car->yaw_rate),
                            "%s", cars);
            }
        }
        arena_free(&world.arena);
    }
}

Test(interaction, senseless_drivers_and_events_are_refused_with_a_remedy)
{
    static const char *const cases[][2] = {
        {"'idm': {}", "add \"behavior\": \"idm\""},
        {"'behavior': 'idm', 'idm': {'timegap': 1}", "did you mean 'time_gap'"},
        {"'behavior': 'idm', 'speed': -3", "turn its heading"},
        {"'behavior': 'idm', 'accel': 1", "use target_speed"},
        {"'events': [{'lane': 1}]", "events[0]: has no trigger"},
        {"'events': [{'t': 1}]", "does nothing"},
        {"'events': [{'t': 1, 'lane': 2}]", "to 1, got 2"},
        {"'events': [{'t': 1, 'accel': 6}]", "make accel negative"},
        {"'events': [{'t': 1, 'target_speed': 6}]", "give accel"},
        {"'heading': 1.5, 'events': [{'t': 1, 'lane': 1}]", "use waypoints"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *said = faults_of(
            text("{'road': {}, 'ego': {}, 'obstacles': [{'x': 50, 'y': 0, %s}]}", cases[i][0]),
            NULL, NULL);
        assert_that(strstr(said, cases[i][1]) != NULL, "%s: %s", cases[i][0], said);
    }
}

Test(interaction, a_move_across_at_a_crawl_is_length_ratio_times_as_long_as_it_is_wide)
{
    for (int ratio = 2; ratio <= 8; ratio += 3) {
        World world;
        const ObstacleState *car = open_world(
            &world, two_lanes, far_away,
            text("{'x': 0, 'y': 0, 'speed': 1, 'events': [{'t': 0, 'offset': 2, 'duration': 1, "
                 "'length_ratio': %d}]}",
                 ratio));
        run_to(&world, ratio, 0.05);
        assert_near(car->pose.position.y, 1, 1e-6);
        arena_free(&world.arena);
    }
}

Test(interaction, a_driver_stops_for_what_is_within_its_side_margin_and_passes_the_rest)
{
    /* The two 1.8 m cars would pass 0.7 m apart. */
    for (int tenths = 6; tenths <= 8; tenths += 2) {
        World world;
        const ObstacleState *car = open_world(
            &world, two_lanes, far_away,
            text("{'x': 0, 'y': 0, 'speed': 10, 'behavior': 'idm', 'idm': {'side_margin': 0.%d}},"
                 "{'x': 100, 'y': 2.5}",
                 tenths));
        run_to(&world, 30, 0.1);
        cr_assert_eq(car->pose.position.x > 100, tenths < 7);
        arena_free(&world.arena);
    }
}
