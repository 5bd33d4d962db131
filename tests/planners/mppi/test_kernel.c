#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "planners/mppi/guide.h"
#include "planners/mppi/sampler.h"
#include "support/check.h"

/* A tracked vehicle at its target speed, on a straight guide along x. */
typedef struct {
    MppiSettings settings;
    Mission mission;
    MppiContext context;
    MppiProblem problem;
    MppiSampler sampler;
    MppiBody bodies[8];
    Arena arena;
} StraightGuide;

static const double cruise = 5;

static void start(StraightGuide *scene, uint64_t seed)
{
    memset(scene, 0, sizeof *scene);
    param_defaults(mppi_params, &scene->settings);
    scene->mission = (Mission){.frame = frame_straight((Vec2){0, 0}, (Vec2){1, 0}),
                               .friction = 0.85,
                               .target_speed = cruise,
                               .limits = {2, 4, INFINITY, INFINITY, INFINITY},
                               .plan_period = 0.1,
                               .sensor_range = 200,
                               .seed = seed};
    param_defaults(tracked_params, &scene->mission.vehicle);
    scene->context = (MppiContext){&scene->settings, &scene->mission,
                                   mppi_scales(&scene->settings, &scene->mission)};
    scene->problem.context = &scene->context;
    scene->problem.start = (MppiState){.tangent_x = 1, .speed = (float)cruise};
    scene->problem.standing.items = scene->bodies;
    mppi_guide_lay(&scene->problem.guide, &scene->context,
                   (MppiStretch){&scene->mission.frame, {0, 0}, INFINITY}, (Pose){{0, 0}, {1, 0}},
                   cruise);
    cr_assert(mppi_sampler_init(&scene->sampler, &scene->problem, &scene->arena));
}

/* Rolls out constant controls, and returns their cost. */
static double roll_out(StraightGuide *scene, float offset, float share, float direct)
{
    MppiBatch batch = {.count = MPPI_LANES};
    for (size_t knot = 0; knot < MPPI_KNOTS; knot++) {
        batch.knots[MPPI_OFFSET][knot][0] = offset;
        batch.knots[MPPI_SPEED][knot][0] = share;
        batch.knots[MPPI_DIRECT][knot][0] = direct;
    }
    mppi_kernel()(&scene->problem, &batch, &scene->sampler.trace);
    return batch.cost[0];
}

static void scatter_discs(StraightGuide *scene, Random *random)
{
    for (size_t i = 0; i < COUNT_OF(scene->bodies); i++) {
        scene->bodies[i] = (MppiBody){.x = (float)random_uniform(random, 12, 40),
                                      .y = (float)random_uniform(random, -10, 10),
                                      .axis_x = 1,
                                      .radius = 0.5F};
    }
    scene->problem.standing.count = COUNT_OF(scene->bodies);
}

Test(mppi_kernel, following_the_guide_is_free_and_standing_still_costs_one)
{
    static StraightGuide scene;
    start(&scene, 0);
    cr_expect_lt(fabs(roll_out(&scene, 0, 1, 0)), 1e-4);
    const MppiState *end = &scene.sampler.trace.states[scene.settings.rollout_steps];
    cr_expect_lt(fabs(end->x - cruise * scene.context.scales.horizon), 1e-3);
    scene.problem.start.speed = 0;
    cr_expect_lt(fabs(roll_out(&scene, 0, 0, 0) - 1), 1e-4);
    arena_free(&scene.arena);
}

Test(mppi_kernel, a_steady_direct_turn_drives_a_circle)
{
    static StraightGuide scene;
    start(&scene, 0);
    const double share = 0.25; /* of the tightest turn, which takes two widths */
    const double yaw_rate = share * scene.context.scales.max_turn;
    scene.problem.start.turn = (float)yaw_rate;
    roll_out(&scene, (float)(share * 2 * scene.mission.vehicle.width), 1, 1);
    for (int step = 0; step <= scene.settings.rollout_steps; step++) {
        const MppiState *state = &scene.sampler.trace.states[step];
        double angle = yaw_rate * step * scene.context.scales.step;
        Vec2 exact = vec_scale((Vec2){sin(angle), 1 - cos(angle)}, cruise / yaw_rate);
        cr_expect_lt(vec_distance((Vec2){state->x, state->y}, exact), 0.01, "step %d", step);
    }
    arena_free(&scene.arena);
}

Test(mppi_kernel, the_first_contact_is_where_the_exact_geometry_has_it)
{
    static StraightGuide scene;
    start(&scene, 0);
    Random random = random_stream(1, "contact");
    int contacts = 0;
    for (int trial = 0; trial < 300; trial++) {
        const double size = random_uniform(&random, 0.1, 3);
        const bool is_disc = trial % 2 == 0;
        const Shape shape = is_disc ? shape_circle(size) : shape_box(2 * size, size);
        const Pose pose = {{random_uniform(&random, 8, 30), random_uniform(&random, -6, 6)},
                           vec_from_angle(random_uniform(&random, -PI, PI))};
        scene.bodies[0] = (MppiBody){.x = (float)pose.position.x,
                                     .y = (float)pose.position.y,
                                     .axis_x = (float)pose.facing.x,
                                     .axis_y = (float)pose.facing.y,
                                     .half_length = is_disc ? 0 : (float)size,
                                     .half_width = is_disc ? 0 : (float)size / 2,
                                     .radius = is_disc ? (float)size : 0};
        scene.problem.standing.count = 1;
        roll_out(&scene, (float)random_uniform(&random, -5, 5), 1, 0);
        int clear = 0;
        for (; clear < scene.settings.rollout_steps; clear++) {
            const MppiState *at = &scene.sampler.trace.states[clear + 1];
            Box own = vehicle_footprint(&scene.mission.vehicle,
                                        (Pose){{at->x, at->y}, {at->tangent_x, at->tangent_y}});
            if (shape_gap(&shape, pose, &own) <= 0) {
                contacts++;
                break;
            }
        }
        cr_expect_eq(scene.sampler.trace.clear_steps, clear, "trial %d", trial);
    }
    cr_expect(contacts > 50 && contacts < 250);
    arena_free(&scene.arena);
}

Test(mppi_kernel, a_cost_depends_neither_on_the_build_nor_on_the_rest_of_the_batch)
{
    static StraightGuide scene;
    static MppiBatch alone;
    Random random = random_stream(2, "discs");
    start(&scene, 3);
    scatter_discs(&scene, &random);
    mppi_sampler_update(&scene.sampler, &scene.problem);
    MppiBatch *batch = &scene.sampler.batches[0];
    scene.sampler.kernel(&scene.problem, batch, &scene.sampler.trace);

    setenv("VEER_SIMD", "off", 1);
    alone.count = MPPI_LANES;
    for (size_t i = 0; i < batch->count; i++) {
        for (size_t lane = 0; lane < MPPI_LANES; lane++) {
            alone.keep[lane] = batch->keep[i];
            for (size_t n = 0; n < (size_t)MPPI_CONTROLS * MPPI_KNOTS; n++) {
                alone.knots[n / MPPI_KNOTS][n % MPPI_KNOTS][lane] =
                    batch->knots[n / MPPI_KNOTS][n % MPPI_KNOTS][i];
            }
        }
        mppi_kernel()(&scene.problem, &alone, &scene.sampler.trace);
        cr_expect(alone.cost[0] == batch->cost[i], "roll-out %zu", i);
    }
    arena_free(&scene.arena);
}

Test(mppi_kernel, updates_find_a_clear_way_and_never_cost_more_than_their_best_sample)
{
    static StraightGuide scene;
    Random random = random_stream(4, "discs");
    for (uint64_t seed = 0; seed < 8; seed++) {
        start(&scene, seed);
        scatter_discs(&scene, &random);
        for (int update = 0; update < 5; update++) {
            mppi_sampler_update(&scene.sampler, &scene.problem);
            cr_expect_leq(scene.sampler.cost, scene.sampler.least_sampled_cost);
        }
        cr_expect_eq(scene.sampler.trace.clear_steps, scene.settings.rollout_steps);
        cr_expect_lt(scene.sampler.cost, 1, "it should beat standing still");
        arena_free(&scene.arena);
    }
}
