#include "support/check.h"
#include "support/drive.h"

static Comfort comfort_of(double step, int count, double (*lat_accel)(double), double accel)
{
    Arena arena = {0};
    Comfort comfort;
    cr_assert(comfort_start(&comfort, step, &arena));
    for (int i = 0; i < count; i++) {
        comfort_add(&comfort, &(VehicleState){.accel = accel, .lat_accel = lat_accel(i * step)});
    }
    comfort_finish(&comfort);
    arena_free(&arena);
    return comfort;
}

static double steady(double time)
{
    return 3 + 0 * time;
}

static double ramp(double time)
{
    return 0.4 * time;
}

static double swing(double time)
{
    return 4.8 * sin(2.5 * time);
}

Test(comfort, jerk_does_not_spike_at_the_ends_of_a_trace)
{
    Comfort comfort = comfort_of(0.05, 200, steady, 2);
    assert_near(sqrt(comfort.max_jerk2), 0, 1e-9);
    cr_assert(comfort.within_bounds);
}

Test(comfort, a_ramp_gives_its_slope_at_any_step_and_in_a_trace_shorter_than_the_window)
{
    assert_near(sqrt(comfort_of(0.05, 200, ramp, 0).max_jerk2), 0.4, 1e-9);
    assert_near(sqrt(comfort_of(0.001, 9000, ramp, 0).max_jerk2), 0.4, 1e-9);
    assert_near(sqrt(comfort_of(0.5, 20, ramp, 0).max_jerk2), 0.4, 1e-9);
    assert_near(sqrt(comfort_of(0.05, 3, ramp, 0).max_jerk2), 0.4, 1e-9);
}

Test(comfort, each_bound_counts)
{
    cr_assert(comfort_of(0.05, 99, steady, -4).within_bounds);
    cr_assert_not(comfort_of(0.05, 99, steady, -4.1).within_bounds);
    cr_assert_not(comfort_of(0.05, 99, steady, 2.5).within_bounds);
    cr_assert_not(comfort_of(0.05, 300, ramp, 0).within_bounds, "6 m/s2 sideways");
    cr_assert_not(comfort_of(0.05, 99, swing, 0).within_bounds, "a jerk of 12 m/s3");
}

Test(metrics, a_right_hand_arc_gives_its_closed_forms_as_magnitudes)
{
    /* 10 m/s on a radius of 200 m for 20 s, beside a plan along the x axis. */
    Arena arena = {0};
    const Mission mission = {.frame = frame_straight((Vec2){0, 0}, (Vec2){1, 0}), .step = 0.05};
    MetricsAccumulator sums;
    cr_assert(metrics_start(&sums, &mission, &arena));
    for (int step = 0; step <= 400; step++) {
        double angle = step / 400.0;
        Vec2 at = {200 * sin(angle), 200 * cos(angle) - 200};
        Snapshot now = {
            .time = step * 0.05,
            .ego = {.pose.position = at, .velocity = {8, -6}, .yaw_rate = -0.05, .lat_accel = -0.5},
            .place = {at.x, at.y},
            .traffic = &(Traffic){0},
            .clearance = INFINITY,
            .has_plan = true,
            .fix = {{.position = {at.x, 0}, .tangent = {1, 0}}, at.y},
        };
        state_set_heading(&now.ego, -angle);
        metrics_add(&sums, &now);
    }
    double metrics[METRIC_COUNT];
    metrics_finish(&sums, metrics);
    arena_free(&arena);
    assert_near(metrics[METRIC_PATH_LENGTH], 200, 1e-3);
    assert_near(metrics[METRIC_PLANNED_LENGTH], 200 * sin(1), 1e-9);
    assert_near(metrics[METRIC_MAX_LAT_ACCEL], 0.5, 1e-12);
    assert_near(metrics[METRIC_MEAN_LAT_ACCEL], 0.5, 1e-12);
    assert_near(metrics[METRIC_MEAN_YAW_RATE], 0.05, 1e-12);
    assert_near(metrics[METRIC_MAX_CURVATURE], 1.0 / 200, 1e-12);
    assert_near(metrics[METRIC_MAX_HEADING], 1, 1e-12);
    assert_near(metrics[METRIC_MAX_HEADING_ERROR], 1, 1e-12);
    assert_near(metrics[METRIC_MAX_SLIP_ANGLE], atan(0.75), 1e-12);
    assert_near(metrics[METRIC_MAX_LATERAL_OFFSET], 200 * (1 - cos(1)), 1e-9);
    assert_near(metrics[METRIC_MEAN_LATERAL_ERROR], 200 * (1 - sin(1)), 0.05);
    assert_near(metrics[METRIC_MEAN_SPEED], 10, 1e-9);
    cr_assert(isnan(metrics[METRIC_MIN_CLEARANCE]));
}

Test(metrics, time_to_contact_is_the_gap_over_the_closing_speed)
{
    const char *scene = "{'duration': 5, 'ego': {'speed': 20}, 'obstacles': [{'x': 104.5, 'y': 1, "
                        "'speed': 10}]}";
    RunResult result = drive(scene, NULL, "planner=cruise tracker=ideal").result;
    assert_near(result.metrics[METRIC_MIN_CLEARANCE], 50, 1e-6);
    assert_near(result.metrics[METRIC_MIN_TTC], 5, 1e-6);
}

Test(metrics, on_open_ground_heading_and_offset_count_from_the_line_to_the_goal)
{
    const char *scene = "{'duration': 5, 'ego': {'speed': 2, 'heading': '170 deg'}, "
                        "'goal': {'x': -100, 'y': -100}}";
    RunResult result = drive(scene, NULL, "planner=cruise tracker=ideal").result;
    assert_near(result.metrics[METRIC_MAX_HEADING], 55 * DEGREE, 1e-9);
    assert_near(result.metrics[METRIC_MAX_LATERAL_OFFSET], 10 * sin(55 * DEGREE), 1e-6);
}
