#include "base/random.h"
#include "planners/baselines/checked_obstacle.h"
#include "planners/baselines/turning.h"
#include "support/check.h"
#include "support/street.h"

/* Traffic that drifts across the road, on a straight for even seeds and in a bend for odd ones. */
static void start_traffic(Street *street, uint64_t seed, Random *random)
{
    street_init(street, "dwa", random_uniform(random, 0, 25));
    if (seed % 2 == 1) {
        street_bend(street, 10, 120);
    }
    for (int i = 0; i < STREET_MAX_CARS; i++) {
        StreetCar *car =
            street_add_car(street, random_uniform(random, 6, 70), random_uniform(random, -8, 15),
                           random_uniform(random, -10, 25));
        car->rate.d = i % 2 == 0 ? random_uniform(random, -2, 2) : 0;
    }
    street_start(street);
}

Test(baseline_collision, a_row_of_forecast_poses_is_that_of_single_forecasts)
{
    for (uint64_t seed = 0; seed < 10; seed++) {
        static Street street;
        Random random = random_stream(seed, "poses");
        start_traffic(&street, seed, &random);
        for (size_t i = 0; i < street.seen.obstacle_count; i++) {
            const Forecast *forecast = street.seen.obstacles[i].forecast;
            Pose poses[50];
            forecast_poses(forecast, 0.5, 0.25, COUNT_OF(poses), poses);
            for (size_t j = 0; j < COUNT_OF(poses); j++) {
                Pose single = forecast_in_world(forecast, 0.5 + 0.25 * (double)j).pose;
                assert_near(vec_distance(poses[j].position, single.position), 0, 0);
                assert_near(vec_distance(poses[j].facing, single.facing), 0, 0);
            }
        }
        street_free(&street);
    }
}

/* Every obstacle in every step, with no broad phase. */
static double first_contact(const CollisionChecker *checker, const SampledPath *path,
                            const PathTiming *timing)
{
    double first = INFINITY;
    for (size_t i = 0; i < checker->moving_count; i++) {
        for (size_t step = 0; step + 1 < checker->steps; step++) {
            first = lesser(first, collision_in_step(checker, path, timing, &checker->moving[i],
                                                    ((double)step + 0.5) * SPEED_STEP)
                                      .time);
        }
    }
    return first;
}

Test(baseline_collision, the_broad_phases_lose_no_contact)
{
    int contacts = 0;
    for (uint64_t seed = 0; seed < 60; seed++) {
        static Street street;
        Random random = random_stream(seed, "contacts");
        start_traffic(&street, seed, &random);
        CollisionCheckerSettings settings;
        param_defaults(collision_checker_params, &settings);
        CollisionChecker checker;
        cr_assert(collision_checker_init(&checker, &settings, &street.mission, &street.arena));
        Pose ego = street.seen.ego.pose;
        double speed = state_speed(&street.seen.ego);
        TrajectoryPoint start = {.position = ego.position, .tangent = ego.facing, .speed = speed};
        collision_checker_update(&checker, &street.seen, &start, 150, 4);
        for (int trial = 0; trial < 20; trial++) {
            double curvature = 0.1 * pow(random_uniform(&random, -1, 1), 5);
            double held = speed + random_uniform(&random, 0, 5);
            SampledPath path = {0};
            PathTiming timing = {.count = checker.steps};
            TrajectoryPoint at = start;
            for (size_t i = 0; i < checker.steps; i++) {
                sampled_path_add(&path, (Pose){at.position, at.tangent}, at.curvature, at.distance);
                steer_along(&at, curvature, INFINITY, held * SPEED_STEP);
                timing.points[i] = (Progress){0.9 * path.distance[i], 0.9 * held, 0};
            }
            double time = collision_with_moving(&checker, &path, &timing, true).time;
            assert_that(time == first_contact(&checker, &path, &timing), "seed %d", (int)seed);
            contacts += isfinite(time) ? 1 : 0;
        }
        street_free(&street);
    }
    cr_assert(contacts > 200 && contacts < 1000, "%d", contacts);
}

Test(baseline_collision, a_tangent_leaves_a_bend_where_its_outer_corner_nears_the_edge)
{
    const double radius = 120;
    for (int i = 0; i < 4; i++) {
        static Street street;
        street_init(&street, "dwa", 10);
        street_bend(&street, 10, radius);
        street_start(&street);
        CollisionCheckerSettings settings;
        param_defaults(collision_checker_params, &settings);
        CollisionChecker checker;
        cr_assert(collision_checker_init(&checker, &settings, &street.mission, &street.arena));
        checker.s = 200;
        double d = 2 + i;
        PathPoint from = frame_path_point(&street.mission.frame, checker.s, (Lateral){.d = d});
        SampledPath path = {0};
        for (int k = 0; k < SAMPLED_PATH_POINTS; k++) {
            Pose pose = {vec_step(from.position, from.tangent, 0.75 * k), from.tangent};
            sampled_path_add(&path, pose, 0, 0.75 * k);
        }
        const Vehicle *car = &street.mission.vehicle;
        double run = collision_with_edges(&checker, &path);
        double corner = hypot(radius - d + 0.5 * car->width, run + 0.5 * car->length);
        assert_near(radius - corner, settings.corner_edge_gap, 0.01);
        street_free(&street);
    }
}

Test(baseline_collision, dwa_keeps_a_choice_for_one_call_unless_something_stands_in_reach)
{
    for (int stands = 0; stands < 2; stands++) {
        static Street street;
        street_init(&street, "dwa", 20);
        street_add_car(&street, 50, 5.25, stands ? 0 : 20);
        street_start(&street);
        for (int call = 0; call < 6; call++) {
            cr_assert_eq(street_plan(&street), stands || call % 2 == 0 ? PLAN_NEW : PLAN_KEPT);
            street_advance(&street);
        }
        street_free(&street);
    }
}
