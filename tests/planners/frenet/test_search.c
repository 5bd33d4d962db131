#include <stdlib.h>

#include "base/random.h"
#include "planners/frenet/contact_cost.h"
#include "planners/frenet/in_line_cost.h"
#include "planners/frenet/obstacle_rows.h"
#include "planners/frenet/search.h"
#include "support/check.h"
#include "support/street.h"

static Street street;
static FrenetCycle cycle;
static FrenetSearch search;

static void release(void)
{
    street_free(&street);
}

TestSuite(frenet_search, .fini = release);

/* A cycle among random cars, on a straight road or a bend. */
static void draw_cycle(uint64_t seed)
{
    Random random = random_stream(seed, "frenet");
    double speed = random_uniform(&random, 0, 25);
    street_free(&street);
    street_init(&street, "frenet", speed);
    if (seed % 2 == 1) {
        street_bend(&street, 20, random_uniform(&random, 60, 300));
    }
    for (int i = 0; i < 4; i++) {
        double s = random_uniform(&random, 15, 90);
        street_add_car(&street, s, 1.75 + 3.5 * (i % 2), random_uniform(&random, 0, 15) * (i > 0));
    }
    street_start(&street);
    assert_that(frenet_cycle_init(&cycle, (FrenetSettings *)street.settings, &street.mission,
                                  &street.arena),
                "no memory");
    GoalBox goal = goal_box_of(&cycle.settings->goal, &street.mission);
    frenet_cycle_begin(&cycle, &street.seen, &goal, 0, (RoadState){{0, speed, 0}, {.d = 1.75}});
    frenet_sample_profiles(&cycle, &search.profiles);
    frenet_sample_shifts(&cycle, &search.shifts);
    search.kernels = frenet_kernels();
    search.is_exhaustive = false;
}

Test(frenet_search, checking_lazily_finds_what_checking_everything_finds)
{
    for (uint64_t seed = 0; seed < 40; seed++) {
        draw_cycle(seed);
        FrenetChoice lazy = frenet_search_cheapest(&search, &cycle);
        search.is_exhaustive = true;
        FrenetChoice full = frenet_search_cheapest(&search, &cycle);
        assert_near(lazy.cost, full.cost, 1e-4 * full.cost);
        assert_that(full.status_counts[FRENET_UNCHECKED] == 0, "seed %d", (int)seed);
    }
}

Test(frenet_search, the_hardest_swerve_takes_its_share_of_the_grip)
{
    draw_cycle(0);
    frenet_sample_swerves(&cycle, &search.shifts);
    double peak = 0;
    for (size_t j = 0; j < search.shifts.arrays[0].count; j++) {
        const FrenetShift *shift = &search.shifts.items[0][j];
        for (int i = 0; i <= 200; i++) {
            peak = greater(peak, fabs(blend_at(&shift->blend, shift->span * i / 200).bend));
        }
    }
    assert_near(peak, 0.95 * 0.85 * street.mission.friction * GRAVITY, 0.01);
}

Test(frenet_search, every_candidate_is_counted_once)
{
    for (uint64_t seed = 0; seed < 20; seed++) {
        draw_cycle(seed);
        FrenetChoice choice = frenet_search_cheapest(&search, &cycle);
        size_t sum = 0;
        for (int status = 0; status < FRENET_STATUS_COUNT; status++) {
            sum += choice.status_counts[status];
        }
        cr_assert_eq(sum, search.profiles.arrays.count * search.shifts.arrays[0].count);
    }
}

Test(frenet_search, the_portable_kernels_give_the_same_cost_to_the_bit)
{
    for (uint64_t seed = 0; seed < 40; seed++) {
        unsetenv("VEER_SIMD");
        draw_cycle(seed);
        FrenetChoice wide = frenet_search_cheapest(&search, &cycle);
        setenv("VEER_SIMD", "off", 1);
        draw_cycle(seed);
        assert_near(frenet_search_cheapest(&search, &cycle).cost, wide.cost, 0);
    }
}

Test(frenet_search, a_valid_choice_touches_nothing_between_its_points)
{
    int valid = 0;
    for (uint64_t seed = 0; seed < 60; seed++) {
        draw_cycle(seed);
        FrenetChoice choice = frenet_search_cheapest(&search, &cycle);
        valid += choice.status == FRENET_VALID;
        for (int i = 0; choice.status == FRENET_VALID && i <= 250; i++) {
            double time = 0.02 * i;
            TrajectoryPoint at =
                road_state_point(&street.road.frame, 0, frenet_candidate_at(&choice.best, time));
            Box ego = vehicle_footprint(&street.mission.vehicle, (Pose){at.position, at.tangent});
            for (const StreetCar *car = street.cars; car < street.cars + street.car_count; car++) {
                PathPoint it =
                    frame_path_point(&street.road.frame, car->place.s + car->rate.s * time,
                                     (Lateral){.d = car->place.d});
                assert_that(shape_gap(&car->shape, (Pose){it.position, it.tangent}, &ego) > 0,
                            "seed %d at %g s", (int)seed, time);
            }
        }
    }
    cr_assert_geq(valid, 40);
}

static bool mark_all(int is_near[FRENET_PADDED_POINTS], const FrenetObstacleRows *obstacle,
                     const BatchRows *batch, const KernelParams *params)
{
    (void)obstacle, (void)batch, (void)params;
    for (int k = 0; k < FRENET_PADDED_POINTS; k++) {
        is_near[k] = 1;
    }
    return true;
}

/* At each point: the road's direction, eight bodies, and obstacles of any heading around them. */
static void scatter(Random *random, EvaluatedBatch *evaluated)
{
    CandidateBatch *batch = evaluated->batch;
    *batch = (CandidateBatch){.count = FRENET_VECTOR_WIDTH};
    evaluated->offsets = (FloatInterval){1, (float)random_uniform(random, 1, 4)};
    evaluated->turn = (float)random_uniform(random, 0, 0.8);
    for (int k = 1; k < FRENET_POINTS; k++) {
        ProfilePoint *point = &evaluated->points[k];
        *point = (ProfilePoint){0,
                                random_uniform(random, 0, 20),
                                {5.0 * k, 0},
                                vec_from_angle(random_uniform(random, -PI, PI))};
        for (size_t j = 0; j < batch->count; j++) {
            batch->d[k][j] = j % 2 == 0 ? evaluated->offsets.low : evaluated->offsets.high;
            batch->axis_y[k][j] = evaluated->turn * (float)random_int(random, -1, 1);
            batch->axis_x[k][j] = sqrtf(1 - batch->axis_y[k][j] * batch->axis_y[k][j]);
        }
        for (size_t i = 0; i < cycle.obstacles.count; i++) {
            FrenetObstacleState *at = &cycle.obstacles.items[i].at[k];
            Vec2 side = vec_from_angle(random_uniform(random, -PI, PI));
            at->pose.position = vec_step(point->position, side, random_uniform(random, 3, 16));
            at->pose.facing = vec_from_angle(random_uniform(random, -PI, PI));
            at->velocity = vec_scale(at->pose.facing, random_uniform(random, 0, 15));
            at->in_line = random_int(random, 0, 1) == 0;
        }
    }
    frenet_fill_obstacle_rows(&cycle);
}

Test(frenet_search, the_points_that_are_not_marked_as_near_have_no_cost)
{
    static CandidateBatch culled;
    static CandidateBatch whole;
    draw_cycle(0);
    FrenetTrafficKernels without_culling = *frenet_traffic_kernels();
    without_culling.mark_near = mark_all;
    Random random = random_stream(1, "near");
    for (int draw = 0; draw < 200; draw++) {
        EvaluatedBatch evaluated = {.batch = &culled};
        scatter(&random, &evaluated);
        whole = culled;
        cycle.traffic_kernels = frenet_traffic_kernels();
        frenet_add_contact_cost(&cycle, search.kernels, &evaluated);
        cycle.traffic_kernels = &without_culling;
        evaluated.batch = &whole;
        frenet_add_contact_cost(&cycle, search.kernels, &evaluated);
        for (size_t j = 0; j < whole.count; j++) {
            cr_assert_gt(whole.cost[j], 0);
            assert_near(culled.cost[j], whole.cost[j], 0);
        }
    }
}

Test(frenet_search, half_of_the_wanted_gap_has_a_cost_in_the_leaders_lane_only)
{
    /* At 20 m/s the wanted gap is 8 + 20 m. The leader is as fast as the ego wants to be. */
    street_init(&street, "frenet", 20);
    street_add_car(&street, 14 + 4.5, 1.75, 20);
    street_start(&street);
    FrenetSettings *settings = (FrenetSettings *)street.settings;
    settings->overtake_weight = 0;
    cr_assert(frenet_cycle_init(&cycle, settings, &street.mission, &street.arena));
    GoalBox goal = goal_box_of(&settings->goal, &street.mission);
    frenet_cycle_begin(&cycle, &street.seen, &goal, 0, (RoadState){{0, 20, 0}, {.d = 1.75}});

    ProfileRows profile = {0};
    OffsetTable offsets = {.count = 2, .range = {1.75F, 5.25F}};
    double expected = 0;
    for (int k = 1; k < FRENET_POINTS; k++) {
        profile.s[k] = 4 * (float)k;
        profile.speed[k] = 20;
        offsets.d[k][0] = 1.75F;
        offsets.d[k][1] = 5.25F;
        expected += 0.2 * 30 * 0.5 * (0.5 + 0.25) / (1 + square(0.2 * k / 3));
    }
    float costs[FRENET_MAX_SHIFTS] = {0};
    frenet_add_in_line_cost(&cycle, &profile, &offsets, INFINITY, costs);
    assert_near(costs[0], expected, 1e-3);
    assert_near(costs[1], 0, 0);
}

/* The violation of a 4.5 m by 1.6 m body that trails by 0.35 rad round a radius of 4 m. */
static float edge_violation_in_tight_turn(double outer_edge)
{
    static ShiftArrays centered = {.count = 1};
    static CandidateBatch batch;
    const KernelParams params = {.step = 0.2F,
                                 .half_length = 2.25F,
                                 .half_width = 0.8F,
                                 .wheelbase = 2.6F,
                                 .max_curvature = 1,
                                 .max_steer_rate = 1,
                                 .grip = 9,
                                 .steering_excess_speed = 4};
    StationSample stations[FRENET_POINTS];
    for (int k = 0; k < FRENET_POINTS; k++) {
        FloatInterval edges = {k == 0 ? -9 : (float)outer_edge, 3};
        stations[k] = (StationSample){.curvature = 0.25F,
                                      .curvature_gain = 1,
                                      .lag = 1.4F,
                                      .front = edges,
                                      .middle = edges,
                                      .rear = edges};
    }
    frenet_kernels()->evaluate(&batch, &centered, stations, &params);
    return batch.violation[VIOLATION_EDGE][0];
}

Test(frenet_search, the_outer_corner_in_a_tight_turn_is_where_geometry_puts_it)
{
    Vec2 corner = vec_from_frame((Vec2){2.25, -0.8}, vec_from_angle(-0.35));
    double d = 4 - vec_distance(corner, (Vec2){0, 4});
    cr_assert_eq(edge_violation_in_tight_turn(d - 0.05), 0);
    cr_assert_gt(edge_violation_in_tight_turn(d + 0.05), 0);
}

Test(frenet_search, before_a_bend_a_profile_gathers_speed_and_sheds_it_again)
{
    street_init(&street, "frenet", 12);
    street_bend(&street, 35, 10);
    street_start(&street);
    cr_assert(frenet_cycle_init(&cycle, (FrenetSettings *)street.settings, &street.mission,
                                &street.arena));
    GoalBox goal = goal_box_of(&cycle.settings->goal, &street.mission);
    frenet_cycle_begin(&cycle, &street.seen, &goal, street.seen.place.s,
                       (RoadState){{0, 5, 0}, {.d = 0}});
    frenet_sample_profiles(&cycle, &search.profiles);
    bool found = false;
    for (size_t i = 0; i < search.profiles.arrays.count; i++) {
        const FrenetProfile *profile = &search.profiles.items[i];
        /* 2.5 m/s2 round a radius of 10 m is 5 m/s. */
        found |= profile_at(profile, 2.5).speed > 7.5 && profile_at(profile, 5).speed < 6.5;
    }
    cr_assert(found);
}
