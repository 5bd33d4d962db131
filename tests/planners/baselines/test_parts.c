#include "base/random.h"
#include "base/simd.h"
#include "planners/baselines/curve.h"
#include "planners/baselines/window.h"
#include "support/check.h"
#include "support/street.h"

typedef struct {
    Street street;
    WindowSettings window_settings;
    CollisionCheckerSettings checker_settings;
    DynamicWindow window;
    CollisionChecker checker;
    SampledPath path;
} BaselineFixture;

/* The default car on a straight road, with nothing in sight. */
static void fixture_init(BaselineFixture *fixture, double speed, double curvature)
{
    Street *street = &fixture->street;
    street_init(street, NULL, speed);
    street_start(street);
    street->mission.max_obstacles = 1;
    param_defaults(window_params, &fixture->window_settings);
    param_defaults(collision_checker_params, &fixture->checker_settings);
    window_init(&fixture->window, &fixture->window_settings, &street->mission);
    TrajectoryPoint start = {
        .position = {0, 1.75}, .tangent = {1, 0}, .curvature = curvature, .speed = speed};
    window_update(&fixture->window, &start, 50, 1);
    cr_assert(collision_checker_init(&fixture->checker, &fixture->checker_settings,
                                     &street->mission, &street->arena));
}

static void fixture_observe(BaselineFixture *fixture, const ObservedObstacle *obstacle)
{
    ObservedObstacle located = *obstacle;
    observed_obstacle_locate(&located, &fixture->street.mission.frame, NAN);
    Observation seen = {.obstacles = &located, .obstacle_count = 1};
    fixture->street.mission.road = NULL;
    predictor_update(&fixture->street.predictor, &seen);
    collision_checker_update(&fixture->checker, &seen, &fixture->window.start, 100, 4);
}

Test(baseline_window, it_spans_what_the_drive_and_the_brakes_reach_in_its_time)
{
    static BaselineFixture fixture;
    fixture_init(&fixture, 10, 0);
    assert_near(fixture.window.speeds[0], 10 + 3 * 0.5, 1e-9);
    assert_near(fixture.window.speeds[fixture.window.speed_count - 1], 10 - 8 * 0.5, 1e-9);
    assert_near(fixture.window.curvatures[0],
                -fixture.window.curvatures[fixture.window.arc_count - 1], 1e-15);
    street_free(&fixture.street);
}

Test(baseline_window, any_number_of_samples_spans_the_same_window)
{
    static BaselineFixture fixture;
    fixture_init(&fixture, 10, 0);
    DynamicWindow usual = fixture.window;
    fixture.window_settings.window_speeds = 3;
    fixture.window_settings.window_arcs = WINDOW_MAX_ARCS;
    fixture.window_settings.window_speed_bias = 0;
    window_init(&fixture.window, &fixture.window_settings, usual.mission);
    window_update(&fixture.window, &usual.start, 50, 1);
    assert_near(fixture.window.speeds[0], 11.5, 1e-9);
    assert_near(fixture.window.speeds[1], (11.5 + 6) / 2, 1e-9);
    assert_near(fixture.window.speeds[2], 6, 1e-9);
    assert_near(fixture.window.curvatures[WINDOW_MAX_ARCS - 1], -usual.curvatures[0], 1e-15);
    street_free(&fixture.street);
}

Test(baseline_window, the_middle_arc_is_the_circle_of_the_present_curvature)
{
    static BaselineFixture fixture;
    fixture_init(&fixture, 5, 0.05);
    window_trace(&fixture.window, fixture.window.arc_count / 2, 30, &fixture.path);
    Vec2 end = sampled_path_position(&fixture.path, fixture.path.count - 1);
    assert_near(end.x, 20 * sin(1.5), 1e-6);
    assert_near(end.y, 1.75 + 20 * (1 - cos(1.5)), 1e-6);
    ArcPoses poses;
    window_poses_at(&fixture.window, 30, &poses);
    assert_near(poses.x[fixture.window.arc_count / 2], 20 * sin(1.5), 1e-5);
    street_free(&fixture.street);
}

Test(baseline_collision, a_thin_wall_between_two_samples_is_found)
{
    static BaselineFixture fixture;
    fixture_init(&fixture, 30, 0);
    Shape wall = shape_box(0.02, 3);
    fixture_observe(&fixture, &(ObservedObstacle){.shape = &wall, .pose = {{61.01, 1.75}, {1, 0}}});
    window_trace(&fixture.window, fixture.window.arc_count / 2, 300, &fixture.path);
    assert_near(collision_with_standing(&fixture.checker, &fixture.path), 61 - 2.25 - 0.7, 1e-6);
    street_free(&fixture.street);
}

Test(baseline_collision, what_is_called_clear_keeps_the_least_clearance_when_sampled_finely)
{
    static BaselineFixture fixture;
    static Trajectory scratch;
    static Trajectory plan;
    Random random = random_stream(1, "collision");
    int blocked = 0;
    for (int round = 0; round < 400; round++) {
        double speed = random_uniform(&random, 2, 12);
        fixture_init(&fixture, speed, 0);
        Shape shape = round % 2 == 0 ? shape_box(4, 1) : shape_circle(1);
        Vec2 facing = vec_from_angle(random_uniform(&random, -PI, PI));
        Vec2 velocity = vec_scale(facing, round % 3 == 0 ? 0 : random_uniform(&random, 1, 20));
        Vec2 meeting = {8 + 2 * speed, random_uniform(&random, -6, 9)};
        ObservedObstacle other = {.shape = &shape,
                                  .pose = {vec_step(meeting, velocity, -2), facing},
                                  .velocity = velocity,
                                  .speed = vec_length(velocity)};
        fixture_observe(&fixture, &other);
        PathTiming timing;
        window_time(&fixture.window,
                    (Progress){0, fixture.window.start.speed, fixture.window.start.accel}, speed,
                    INFINITY, 21, &timing);
        window_trace(&fixture.window, (size_t)random_int(&random, 8, 18), 4 * speed, &fixture.path);
        sampled_path_write(&fixture.path, &timing, 0, &scratch, &plan);
        double standing = collision_with_standing(&fixture.checker, &fixture.path);
        double until =
            lesser(collision_with_moving(&fixture.checker, &fixture.path, &timing, false).time,
                   lesser(standing / speed, 4));
        blocked += until < 4;
        for (int i = 150; 0.01 * i < until; i++) {
            TrajectoryPoint at = trajectory_at_time(&plan, 0.01 * i);
            Box body = box_at((Pose){at.position, at.tangent}, 4.5, 1.8);
            Pose pose = {vec_step(other.pose.position, velocity, at.time), facing};
            assert_that(shape_gap(&shape, pose, &body) > 0.3, "round %d at %g s", round, at.time);
        }
        street_free(&fixture.street);
    }
    cr_assert(blocked > 40 && blocked < 360, "%d blocked", blocked);
}

Test(baseline_curve, a_lane_change_peaks_at_the_curvature_of_the_quintic)
{
    Frame guide = frame_straight((Vec2){0, 0}, (Vec2){1, 0});
    SampledPath path;
    cr_assert(curve_trace(&(TrajectoryPoint){.tangent = {1, 0}}, &guide, (Frenet){100, 3}, 120,
                          false, &path));
    assert_near(curve_peak_curvature(&path), 10 / sqrt(3) * 3 / square(100), 4e-5);
    assert_near(path.y[path.count - 1], 3, 1e-12);
}

Test(baseline_curve, between_two_points_of_a_bend_it_keeps_the_curvature_of_the_bend)
{
    static Street street;
    street_init(&street, NULL, 10);
    street_bend(&street, 50, 100);
    TrajectoryPoint start = {.position = {50 + 100 * sin(0.5), 100 - 100 * cos(0.5)},
                             .tangent = vec_from_angle(0.5),
                             .curvature = 0.01};
    SampledPath path;
    cr_assert(
        curve_trace(&start, &street.road.frame, (Frenet){130, 0}, 150, simd_is_wide(), &path));
    for (size_t i = 0; i < path.count; i++) {
        assert_near(path.curvature[i], 0.01, 3e-4);
    }
    street_free(&street);
}
