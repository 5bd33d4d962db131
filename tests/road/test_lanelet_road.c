#include "base/random.h"
#include "support/check.h"
#include "traffic/replay.h"
#include "world/goal_placement.h"
#include "world/target_speed.h"

enum {
    POINTS = 21,
    MOST_LANELETS = 6
};

static const double width = 4;
static const Interval any = {-INFINITY, INFINITY};

typedef struct {
    Arena arena;
    Lanelet lanelets[MOST_LANELETS];
    Vec2 bounds[MOST_LANELETS][2][POINTS];
    const Lanelet *successors[MOST_LANELETS][2];
    size_t count;
    LaneletMap map;
    Road road;
} TestMap;

/* An arc from a pose, or a straight for a turn of 0. */
static Lanelet *add_lanelet(TestMap *scene, Vec2 from, double heading, double length, double turn)
{
    size_t k = scene->count++;
    for (size_t i = 0; i < POINTS; i++) {
        double share = (double)i / (POINTS - 1);
        double angle = share * turn;
        Vec2 way = turn == 0 ? (Vec2){share * length, 0}
                             : vec_scale((Vec2){sin(angle), 1 - cos(angle)}, length / turn);
        Vec2 center = vec_add(from, vec_from_frame(way, vec_from_angle(heading)));
        Vec2 left = vec_left(vec_from_angle(heading + angle));
        scene->bounds[k][0][i] = vec_step(center, left, width / 2);
        scene->bounds[k][1][i] = vec_step(center, left, -width / 2);
    }
    scene->lanelets[k] = (Lanelet){.left = scene->bounds[k][0],
                                   .right = scene->bounds[k][1],
                                   .count = POINTS,
                                   .successors = scene->successors[k],
                                   .speed_limit = NAN};
    return &scene->lanelets[k];
}

static void join(TestMap *scene, Lanelet *from, const Lanelet *to)
{
    scene->successors[from - scene->lanelets][from->successor_count++] = to;
}

static Goal build_road(TestMap *scene, Pose start, const GoalState *state)
{
    cr_assert(lanelet_map_build(&scene->map, scene->lanelets, scene->count, &scene->arena));
    scene->road.map = &scene->map;
    Goal goal = {.kind = GOAL_STATES, .states = state, .state_count = 1};
    param_defaults(map_params, &scene->road.map_settings);
    RouteGoal route_goal;
    cr_assert(map_road_build(&(RouteRequest){start, 10, state->time.high, state, 1, 0, NULL, 0},
                             &scene->arena, &scene->road, &route_goal));
    goal_place(&goal, &scene->road, route_goal);
    return goal;
}

/* East to x = 50, then on to x = 150 or left round a radius of 10 m and north. Returns the last. */
static const Lanelet *add_junction(TestMap *scene)
{
    Lanelet *approach = add_lanelet(scene, (Vec2){0, 0}, 0, 50, 0);
    Lanelet *bend = add_lanelet(scene, (Vec2){50, 0}, 0, 5 * PI, PI / 2);
    Lanelet *north = add_lanelet(scene, (Vec2){60, 10}, PI / 2, 100, 0);
    join(scene, approach, bend);
    join(scene, approach, add_lanelet(scene, (Vec2){50, 0}, 0, 100, 0));
    join(scene, bend, north);
    return north;
}

Test(lanelet_road, the_gap_to_a_straight_lanelet_is_that_to_its_rectangle)
{
    TestMap scene = {0};
    add_lanelet(&scene, (Vec2){-7, 3}, 0.7, 60, 0);
    cr_assert(lanelet_map_build(&scene.map, scene.lanelets, scene.count, &scene.arena));
    Vec2 axis = vec_from_angle(0.7);
    const Box box = {vec_step((Vec2){-7, 3}, axis, 30), axis, 30, width / 2};
    Random random = random_stream(1, "gap");
    for (int i = 0; i < 5000; i++) {
        Vec2 point = {random_uniform(&random, -20, 50), 0};
        point.y = random_uniform(&random, -10, 55);
        assert_near(lanelet_map_gap(&scene.map, point, 6), lesser(box_point_gap(&box, point), 6),
                    1e-9);
    }
    arena_free(&scene.arena);
}

Test(lanelet_road, with_no_position_it_goes_straight_on_and_ends_with_the_map)
{
    TestMap scene = {0};
    add_junction(&scene);
    build_road(&scene, (Pose){{10, 0}, {1, 0}}, &(GoalState){{5, 5}, any, any, NULL, 0});
    assert_near(frame_at(&scene.road.frame, 140).position.y, 0, 1e-6);
    assert_near(road_extent(&scene.road).high, 150, 1e-6);
    assert_near(road_edges_at(&scene.road, 149).own.high, width / 2, 1e-6);
    assert_near(road_edges_at(&scene.road, 151).own.high, 0, 0);
    arena_free(&scene.arena);
}

Test(lanelet_road, a_turn_to_the_goal_is_smooth_and_stays_in_its_lane)
{
    TestMap scene = {0};
    const GoalArea area = {.lanelet = add_junction(&scene)};
    Goal goal =
        build_road(&scene, (Pose){{10, 0}, {1, 0}}, &(GoalState){{9, 9}, any, any, &area, 1});
    assert_near(goal.aim_s.low, 50 + 5 * PI, 0.5);
    assert_near(goal.aim_s.high, 150 + 5 * PI, 0.5);
    assert_near(goal.aim_d.high, width / 2, 0.05);
    for (int s = 1; s < 160; s++) {
        FramePoint at = frame_at(&scene.road.frame, s);
        assert_that(fabs(at.curvature) < 0.13 && fabs(at.curvature_rate) < 0.02, "rough at %d", s);
        assert_that(interval_inset((Interval){0, 0}, road_edges_at(&scene.road, s).own) > 1.5,
                    "off the middle at %d", s);
    }
    arena_free(&scene.arena);
}

Test(lanelet_road, of_overlapping_lanelets_it_starts_on_the_one_that_leads_to_the_goal)
{
    TestMap scene = {0};
    const GoalArea area = {.lanelet = add_junction(&scene)};
    build_road(&scene, (Pose){{52, 0}, {1, 0}}, &(GoalState){{9, 9}, any, any, &area, 1});
    assert_near(frame_locate(&scene.road.frame, (Vec2){60, 80}, NAN).d, 0, 0.05);
    arena_free(&scene.arena);
}

Test(lanelet_road, edges_tell_lanes_of_the_same_direction_from_oncoming_ones)
{
    TestMap scene = {0};
    Lanelet *own = add_lanelet(&scene, (Vec2){0, 0}, 0, 200, 0);
    own->beside[LANELET_RIGHT].lanelet = add_lanelet(&scene, (Vec2){0, -width}, 0, 100, 0);
    own->beside[LANELET_LEFT] =
        (LaneletNeighbor){add_lanelet(&scene, (Vec2){200, width}, PI, 200, 0), true};
    build_road(&scene, (Pose){{10, 0}, {1, 0}}, &(GoalState){{5, 5}, any, any, NULL, 0});
    RoadEdges edges = road_edges_at(&scene.road, 50);
    assert_near(edges.own.low, -6, 1e-6);
    assert_near(edges.own.high, 2, 1e-6);
    assert_near(edges.paved.high, 6, 1e-6);
    assert_near(road_edges_at(&scene.road, 120).own.low, -2, 1e-6);
    double centers[ROAD_MAX_LANES];
    cr_assert_eq(road_lane_centers_at(&scene.road, 50, centers), 2);
    assert_near(centers[0], -width, 1e-6);
    assert_near(centers[1], 0, 0);
    assert_near(road_lane_center(&scene.road, scene.road.lanes - 1), 0, 1e-6);
    arena_free(&scene.arena);
}

Test(lanelet_road, a_goal_just_behind_is_reached_round_the_ring)
{
    TestMap scene = {0};
    Lanelet *east = add_lanelet(&scene, (Vec2){0, -50}, 0, 50 * PI, PI);
    Lanelet *west = add_lanelet(&scene, (Vec2){0, 50}, PI, 50 * PI, PI);
    join(&scene, east, west);
    join(&scene, west, east);
    const GoalArea area = {.center = vec_scale(vec_from_angle(-0.2), 50), .radius = 2};
    Goal goal =
        build_road(&scene, (Pose){{50, 0}, {0, 1}}, &(GoalState){{0, 60}, any, any, &area, 1});
    double start_s = frame_locate(&scene.road.frame, (Vec2){50, 0}, scene.road.route_start).s;
    /* The lanes are chords, and the smooth line runs at their mean radius. */
    double radius = 50 * (1 - square(PI / (POINTS - 1)) / 12);
    assert_near(interval_middle(goal.aim_s) - start_s, radius * (2 * PI - 0.2), 0.1);
    arena_free(&scene.arena);
}

Test(replay, a_heading_turns_the_short_way_and_rates_come_from_the_past)
{
    const Waypoint samples[] = {{0, 0, 0, 3.1, 10}, {1, -10, 0, -3.1, 12}, {2, -20, 0, 0, 0}};
    const Obstacle obstacle = {
        .recording = samples, .recording_count = COUNT_OF(samples), .rate_window = 0.3};
    ObstacleState state = {.heading = 3.1};
    replay_at(&obstacle, 0.5, &state);
    assert_near(state.heading, PI, 1e-12);
    assert_near(state.accel, 0, 0);
    replay_at(&obstacle, 1, &state);
    assert_near(state.pose.position.x, -10, 0);
    assert_near(state.accel, 2, 1e-12);
    assert_near(state.yaw_rate, 2 * PI - 6.2, 1e-12);
    replay_at(&obstacle, 2.01, &state);
    cr_assert(state.absent);
}

Test(lanelet_road, a_low_speed_limit_that_ends_soon_does_not_set_the_pace)
{
    for (int length = 20; length <= 100; length += 80) {
        TestMap scene = {0};
        Lanelet *slow = add_lanelet(&scene, (Vec2){0, 0}, 0, length, 0);
        Lanelet *fast = add_lanelet(&scene, (Vec2){length, 0}, 0, 200, 0);
        slow->speed_limit = 3;
        fast->speed_limit = 9;
        join(&scene, slow, fast);
        GoalState state = {.time = {5, 5}, .speed = any, .heading = any};
        build_road(&scene, (Pose){{5, 0}, {1, 0}}, &state);
        TargetSpeedSettings settings;
        param_defaults(target_speed_params, &settings);
        assert_near(target_speed_choose(&settings, &scene.road, NULL, (Vec2){5, 0}, 10),
                    length == 20 ? 9 : 3, 0);
        arena_free(&scene.arena);
    }
}
