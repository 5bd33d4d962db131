#include <string.h>

#include "base/text.h"
#include "studies/generate/generate.h"
#include "support/check.h"
#include "support/drive.h"

enum {
    SCENES = 25
};

typedef struct {
    Arena arena;
    const char *json;
    Witness witness;
    Setup setup;
} Scene;

static void for_each_scene(const char *only, void (*check)(Scene *scene))
{
    for (const char *const *family = family_names; *family != NULL; family++) {
        for (size_t i = 0; i < SCENES && (only == NULL || text_same(only, *family)); i++) {
            Scene scene = {0};
            Error error = {0};
            scene.json = generate_scene(*family, 7, i, &scene.arena, &scene.witness, &error);
            assert_that(scene.json != NULL && prepare(scene.json, NULL, "planner=cruise",
                                                      &scene.arena, &scene.setup, &error),
                        "%s", error.message);
            check(&scene);
            arena_free(&scene.arena);
        }
    }
}

static void judge_witness(Scene *scene)
{
    const Scenario *scenario = &scene->setup.scenario;
    Mission mission;
    Traffic traffic;
    Judge judge;
    assert_that(scenario_mission(scenario, &scene->arena, &mission) &&
                    scenario_traffic(scenario, &mission, &scene->arena, &traffic),
                "no memory");
    judge_start(&judge, &mission, &scene->setup.config.sim, &traffic);
    Snapshot now = {.ego = mission.start, .traffic = &traffic};
    Pose first = witness_pose(&scene->witness, 0);
    assert_near(vec_distance(first.position, now.ego.pose.position), 0, 1e-9);
    assert_near(vec_turn(first.facing, now.ego.pose.facing), 0, 1e-9);

    Outcome outcome = OUTCOME_OPEN;
    for (int step = 0; outcome == OUTCOME_OPEN; step++) {
        now.time = 0.05 * step;
        now.ego.pose = witness_pose(&scene->witness, now.time);
        traffic_advance(&traffic, ego_motion(&now.ego), now.time);
        outcome = judge_step(&judge, &now);
        assert_that(now.clearance >= (step == 0 ? 5 : 0.5), "%s: %g m at %g s", scenario->name,
                    now.clearance, now.time);
    }
    assert_that(outcome == OUTCOME_SUCCESS, "%s: %s", scenario->name, outcome_names[outcome]);
}

Test(generate, the_judge_lets_every_witness_pass_with_half_a_metre_to_spare)
{
    for_each_scene(NULL, judge_witness);
}

/* The bounds are nuPlan's, on differences of positions alone. */
static void check_comfort(Scene *scene)
{
    const double h = 0.05;
    for (int step = 0; step * h < scene->witness.arrival; step++) {
        Vec2 p[4];
        for (int k = 0; k < 4; k++) {
            p[k] = witness_pose(&scene->witness, (step + k) * h).position;
        }
        Vec2 velocity = vec_scale(vec_sub(p[2], p[0]), 0.5 / h);
        Vec2 accel = vec_scale(vec_step(vec_add(p[0], p[2]), p[1], -2), 1 / (h * h));
        Vec2 jerk = vec_step(vec_sub(p[3], p[0]), vec_sub(p[1], p[2]), 3);
        if (step == 0) {
            assert_near(vec_length(velocity), scene->setup.scenario.ego.speed, 1e-6);
        }
        assert_near(vec_length(accel), 0, 2);
        assert_near(vec_length(jerk) / (h * h * h), 0, 8.37);
        assert_near(vec_cross(velocity, accel) / vec_dot(velocity, velocity), 0, 0.95);
    }
}

Test(generate, every_witness_is_comfortable)
{
    for_each_scene(NULL, check_comfort);
}

static Pose pose_at(const Obstacle *obstacle, double time)
{
    Vec2 facing = {cos(obstacle->heading), sin(obstacle->heading)};
    return (Pose){vec_step((Vec2){obstacle->x, obstacle->y}, facing, obstacle->speed * time),
                  facing};
}

static void check_apart(Scene *scene)
{
    const Scenario *scenario = &scene->setup.scenario;
    const Obstacle *end = scenario->obstacles + scenario->obstacle_count;
    for (const Obstacle *a = scenario->obstacles; a < end; a++) {
        for (const Obstacle *b = a + 1; b < end; b++) {
            for (int step = 0; 0.2 * step <= scenario->duration; step++) {
                Pose pose = pose_at(a, 0.2 * step);
                Pose other = pose_at(b, 0.2 * step);
                Box box = shape_bounds(&b->shape, other);
                double gap = b->shape.kind == SHAPE_BOX
                                 ? shape_gap(&a->shape, pose, &box)
                                 : vec_distance(shape_nearest(&a->shape, pose, other.position),
                                                other.position) -
                                       b->radius;
                assert_that(gap >= 0.5, "%s: %s and %s", scenario->name, a->id, b->id);
            }
        }
    }
}

Test(generate, obstacles_never_meet)
{
    for_each_scene(NULL, check_apart);
}

static void check_cruise_collides(Scene *scene)
{
    Outcome outcome = drive(scene->json, NULL, "planner=cruise tracker=ideal").result.outcome;
    assert_that(outcome == OUTCOME_COLLISION, "%s", scene->json);
}

Test(generate, cruising_on_always_collides)
{
    for_each_scene(NULL, check_cruise_collides);
}

static void check_parked(Scene *scene)
{
    const Scenario *scenario = &scene->setup.scenario;
    assert_near(scenario->ego.speed, 16, 6);
    assert_near((double)scenario->obstacle_count, 3, 1);
    for (size_t i = 1; i < scenario->obstacle_count; i++) {
        const Obstacle *car = &scenario->obstacles[i];
        double gap = car->x - car[-1].x - (car->length + car[-1].length) / 2;
        assert_that(gap >= 4.5 * scenario->ego.speed, "%s", scene->json);
    }
}

static void check_three_lane(Scene *scene)
{
    const Scenario *scenario = &scene->setup.scenario;
    assert_near(scenario->ego.speed, 20.5, 4.5);
    assert_that(pose_at(scenario->obstacles, scenario->duration).position.x < scenario->goal.x,
                "following the leader gets there: %s", scene->json);
}

static void check_meeting(Scene *scene)
{
    const Scenario *scenario = &scene->setup.scenario;
    double angle = fabs(wrap_angle(scenario->obstacles->heading - scenario->ego.heading));
    assert_near(angle / DEGREE, 90, 50.01);
    assert_near(scenario->obstacles->speed, 4.25, 1.75);
}

Test(generate, families_keep_to_their_descriptions)
{
    for_each_scene("parked", check_parked);
    for_each_scene("three-lane", check_three_lane);
    for_each_scene("meeting", check_meeting);
}

static const char *obstacles_of(uint64_t seed, size_t index, Arena *arena)
{
    return strstr(generate_scene("crowd", seed, index, arena, NULL, &(Error){0}), "\"obstacles\"");
}

Test(generate, a_scene_depends_on_its_seed_and_its_index_alone)
{
    Arena arena = {0};
    const char *first = obstacles_of(1, 2, &arena);
    cr_assert_str_neq(first, obstacles_of(2, 2, &arena));
    cr_assert_str_neq(first, obstacles_of(1, 3, &arena));
    cr_assert_str_eq(first, obstacles_of(1, 2, &arena));
    arena_free(&arena);
}
