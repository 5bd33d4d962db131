#include <stdlib.h>
#include <string.h>

#include "studies/generate/clutter.h"
#include "support/check.h"
#include "support/drive.h"
#include "world/tracks.h"

enum {
    CASES = 60 /* each layout, vehicle and grade once */
};

/* Those of the suite that bear on driving. */
static const char conditions[] = "planner=cruise sim.actuation_delay=0.05 model.mass_scale=1.15";

typedef struct {
    Arena arena;
    ClutterCase wanted;
    PivotRoute witness;
    Setup setup;
    Mission mission;
} ClutterScene;

static void with_scene(ClutterCase wanted, void (*check)(ClutterScene *scene))
{
    ClutterScene scene = {.wanted = wanted};
    Error error = {0};
    Random random = clutter_stream(&wanted);
    const char *json = clutter_scene(&wanted, &random, "c", &scene.arena, &scene.witness, &error);
    assert_that(json != NULL &&
                    prepare(json, NULL, conditions, &scene.arena, &scene.setup, &error) &&
                    scenario_mission(&scene.setup.scenario, &scene.arena, &scene.mission),
                "%s", error.message);
    check(&scene);
    arena_free(&scene.arena);
}

static void for_cases(size_t step, void (*check)(ClutterScene *scene))
{
    for (size_t i = 0; i < CASES; i += step) {
        ClutterCase wanted = clutter_case_at(i);
        wanted.seed = 7;
        with_scene(wanted, check);
    }
}

static void judge_witness(ClutterScene *scene)
{
    const Scenario *scenario = &scene->setup.scenario;
    const double width = scene->mission.vehicle.width;
    const double promised = lesser(0.5 * (scene->wanted.passage_widths - 1), 0.5) * width - 1e-3;
    Traffic traffic;
    Judge judge;
    assert_that(scenario_traffic(scenario, &scene->mission, &scene->arena, &traffic), "no memory");
    judge_start(&judge, &scene->mission, &scene->setup.config.sim, &traffic);
    Snapshot now = {.ego = scene->mission.start, .traffic = &traffic};
    const Pose first = pivot_route_pose(&scene->witness, 0);
    assert_near(vec_distance(first.position, now.ego.pose.position), 0, 1e-9);
    assert_near(vec_turn(first.facing, now.ego.pose.facing), 0, 1e-9);

    Outcome outcome = OUTCOME_OPEN;
    for (int step = 0; outcome == OUTCOME_OPEN; step++) {
        now.time = 0.05 * step;
        now.ego.pose = pivot_route_pose(&scene->witness, now.time);
        traffic_advance(&traffic, ego_motion(&now.ego), now.time);
        outcome = judge_step(&judge, &now);
        assert_that(now.clearance >= promised, "%s: %g m at %g s", scenario->description,
                    now.clearance, now.time);
    }
    assert_that(outcome == OUTCOME_SUCCESS, "%s: %s", scenario->description,
                outcome_names[outcome]);
}

Test(clutter, the_judge_lets_every_witness_pass_with_the_promised_clearance)
{
    for_cases(1, judge_witness);
}

Test(clutter, every_layout_has_a_witness_at_both_ends_of_the_range_of_passages)
{
    for (size_t i = 0; i < (size_t)2 * CLUTTER_LAYOUTS * CLUTTER_SIZES; i++) {
        ClutterCase wanted = clutter_case_at(i / 2);
        wanted.passage_widths = i % 2 == 0 ? 1.02 : 5;
        with_scene(wanted, judge_witness);
    }
}

static void check_limits(ClutterScene *scene)
{
    const Vehicle *vehicle = &scene->mission.vehicle;
    const Tracks tracks = tracks_of(vehicle, scene->mission.friction);
    const double h = 0.05;
    double speed = 0;
    double yaw_rate = 0;
    for (int step = 0; step * h < pivot_route_arrival(&scene->witness); step++) {
        const Pose from = pivot_route_pose(&scene->witness, step * h);
        const Pose to = pivot_route_pose(&scene->witness, (step + 1) * h);
        const Vec2 move = vec_to_frame(vec_sub(to.position, from.position), from.facing);
        const double turn = vec_turn(from.facing, to.facing);
        assert_near(move.y, 0, 1e-5);
        assert_that(move.x >= -1e-9 && move.x / h <= scene->mission.target_speed + 1e-6, "speed");
        assert_near((move.x / h - speed) / h, 0, 0.8 * scene->mission.limits.accel);
        assert_near(turn / h, 0, 0.8 * tracks.max_yaw_rate);
        assert_near((turn / h - yaw_rate) / h, 0, 0.8 * tracks.max_yaw_accel);
        speed = move.x / h;
        yaw_rate = turn / h;
    }
}

Test(clutter, every_witness_keeps_within_four_fifths_of_its_vehicles_limits)
{
    for_cases(3, check_limits);
}

static const PivotRoute *followed;

static void *create_follower(const void *settings, const Mission *mission, Arena *arena)
{
    (void)settings;
    (void)mission;
    return arena;
}

static double witness_speed(double time)
{
    return vec_distance(pivot_route_pose(followed, time - 0.01).position,
                        pivot_route_pose(followed, time + 0.01).position) /
           0.02;
}

/* The witness's motion one actuation delay ahead, and feedback on the errors. */
static PlanStatus follow_witness(void *self, const Observation *seen, Plan *plan)
{
    (void)self;
    const double now = seen->time + 0.01;
    const Pose ego = seen->ego.pose;
    const Pose due = pivot_route_pose(followed, seen->time);
    const Vec2 error = vec_to_frame(vec_sub(due.position, ego.position), ego.facing);
    const double turn = vec_turn(pivot_route_pose(followed, now + 0.07).facing,
                                 pivot_route_pose(followed, now + 0.17).facing);
    const double pace = witness_speed(now) / followed->limits.speed;
    plan->command =
        (Command){.accel = (witness_speed(now + 0.14) - witness_speed(now + 0.04)) / 0.1 +
                           4 * error.x + 3 * (witness_speed(now) - state_speed(&seen->ego)),
                  .yaw_rate = turn / 0.1 + 3 * vec_turn(ego.facing, due.facing) +
                              4 * pace * error.y / followed->limits.speed};
    return PLAN_COMMAND;
}

static void drive_witness(ClutterScene *scene)
{
    PlannerType follower = {.info = *scene->setup.config.parts[ROLE_PLANNER].info,
                            .create = create_follower,
                            .plan = follow_witness};
    followed = &scene->witness;
    scene->setup.config.parts[ROLE_PLANNER].info = &follower.info;
    RunResult result;
    assert_that(simulate(&scene->setup, NULL, NULL, &result), "no memory");
    assert_that(result.outcome == OUTCOME_SUCCESS, "%s: %s at %g s",
                scene->setup.scenario.description, outcome_names[result.outcome],
                result.metrics[METRIC_DURATION]);
}

Test(clutter, the_suites_plant_can_drive_every_witness)
{
    for_cases(1, drive_witness);
}

/* A lattice in the ego's frame, with the distance from each point to the standing obstacles. */
typedef struct {
    Pose frame;
    Vec2 low;
    double spacing;
    int columns, rows;
    float *distance;
} Lattice;

static int lattice_index(const Lattice *lattice, Vec2 world)
{
    Vec2 local = vec_to_frame(vec_sub(world, lattice->frame.position), lattice->frame.facing);
    local = vec_scale(vec_sub(local, lattice->low), 1 / lattice->spacing);
    return (int)lround(local.y) * lattice->columns + (int)lround(local.x);
}

static void draw_obstacle(Lattice *lattice, const Obstacle *obstacle, double reach)
{
    const Vec2 center = vec_to_frame((Vec2){obstacle->x, obstacle->y}, lattice->frame.facing);
    const Vec2 axis = vec_to_frame(vec_from_angle(obstacle->heading), lattice->frame.facing);
    const Pose pose = {vec_sub(center, lattice->low), axis};
    const Box bounds = shape_bounds(&obstacle->shape, pose);
    const double h = lattice->spacing;
    const Interval xs =
        interval_around(pose.position.x, box_half_extent(&bounds, (Vec2){1, 0}) + reach);
    const Interval ys =
        interval_around(pose.position.y, box_half_extent(&bounds, (Vec2){0, 1}) + reach);
    for (int row = (int)greater(ys.low / h, 0); row < lesser(ys.high / h, lattice->rows); row++) {
        for (int i = (int)greater(xs.low / h, 0); i < lesser(xs.high / h, lattice->columns); i++) {
            const Vec2 point = {i * h, row * h};
            float *least = &lattice->distance[row * lattice->columns + i];
            *least = (float)lesser(
                *least, vec_distance(point, shape_nearest(&obstacle->shape, pose, point)));
        }
    }
}

static bool flood_reaches(const Lattice *lattice, int from, int to, double radius, Arena *arena)
{
    const int count = lattice->columns * lattice->rows;
    int *queue = ARENA_NEW(arena, int, (size_t)count);
    bool *is_wet = ARENA_NEW(arena, bool, (size_t)count);
    int end = 0;
    queue[end++] = from;
    is_wet[from] = true;
    for (int next = 0; next < end; next++) {
        const int column = queue[next] % lattice->columns;
        const int steps[] = {-(column > 0), column + 1 < lattice->columns, -lattice->columns,
                             lattice->columns};
        for (size_t k = 0; k < COUNT_OF(steps); k++) {
            const int i = queue[next] + steps[k];
            if (i >= 0 && i < count && !is_wet[i] && lattice->distance[i] >= radius) {
                is_wet[i] = true;
                queue[end++] = i;
            }
        }
    }
    return is_wet[to];
}

/* The lattice reaches beyond the walls, so a way round them would be found. */
static void check_passage(ClutterScene *scene)
{
    const Scenario *scenario = &scene->setup.scenario;
    const double width = scene->mission.vehicle.width;
    const double stated = strtod(strstr(scenario->description, "passage is ") + 11, NULL);
    assert_near(stated / width / scene->wanted.passage_widths, 1.02, 0.022);

    const Obstacle *left_wall = &scenario->obstacles[1];
    Lattice lattice = {.frame = scene->mission.start.pose, .spacing = 0.025 * stated};
    const Vec2 middle = vec_to_frame((Vec2){left_wall->x, left_wall->y}, lattice.frame.facing);
    const Vec2 half = {0.5 * left_wall->shape.length + stated, middle.y + stated};
    lattice.low = (Vec2){middle.x - half.x, -half.y};
    lattice.columns = (int)(2 * half.x / lattice.spacing);
    lattice.rows = (int)(2 * half.y / lattice.spacing);
    const size_t count = (size_t)lattice.columns * (size_t)lattice.rows;
    lattice.distance = ARENA_NEW(&scene->arena, float, count);
    for (size_t i = 0; i < count; i++) {
        lattice.distance[i] = INFINITY;
    }
    for (size_t i = 0; i < scenario->obstacle_count; i++) {
        if (scenario->obstacles[i].waypoint_count == 0) {
            draw_obstacle(&lattice, &scenario->obstacles[i], 0.6 * stated);
        }
    }
    const int from = lattice_index(&lattice, lattice.frame.position);
    const int to = lattice_index(&lattice, scene->witness.corners[scene->witness.count - 1]);
    const double doubt = 0.75 * lattice.spacing;
    assert_that(flood_reaches(&lattice, from, to, 0.5 * stated - doubt, &scene->arena) &&
                    !flood_reaches(&lattice, from, to, 0.5 * stated + doubt, &scene->arena),
                "%s", scenario->description);
}

Test(clutter, a_flood_fill_finds_the_stated_passage_within_four_percent)
{
    for_cases(3, check_passage);
}
