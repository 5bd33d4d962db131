/* The stages of apf-droplet, each on its own. */
#include "base/random.h"
#include "planners/zhai/smoothing.h"
#include "planners/zhai/trial.h"
#include "support/check.h"
#include "support/drive.h"

static const AimLine north = {{0, 0}, {0, 1}, 100};
static const Shape hull = {SHAPE_BOX, 4, 2, 2.2360679774997898, NULL, 0};
static const Vehicle vehicle = {.length = 4, .width = 2};

static FlatObstacle obstacle_at(double x, double y, double degrees, double speed)
{
    Vec2 direction = vec_from_angle(degrees * DEGREE);
    return (FlatObstacle){.shape = &hull,
                          .pose = {{x, y}, direction},
                          .direction = direction,
                          .speed = speed,
                          .stands = speed == 0};
}

static bool is_kept(FlatObstacle obstacle)
{
    ScreenSettings settings;
    param_defaults(screen_params, &settings);
    ObstacleScreen screen = screen_of(&settings, &(Mission){0}, INFINITY);
    return screen_keeps(&screen, &north, 5, &obstacle);
}

static ZhaiCondition condition_of(FlatObstacle obstacle)
{
    ScreenSettings settings;
    param_defaults(screen_params, &settings);
    ObstacleScreen screen = screen_of(&settings, &(Mission){0}, INFINITY);
    return screen_condition(&screen, &north, 5, &obstacle);
}

Test(zhai_stages, screening_keeps_what_stands_within_60_m_and_5_m_of_the_way)
{
    cr_assert(is_kept(obstacle_at(7, 50, 0, 0)));
    cr_assert_not(is_kept(obstacle_at(7.5, 50, 0, 0)));
    cr_assert_not(is_kept(obstacle_at(0, 63, 0, 0)));
    cr_assert_not(is_kept(obstacle_at(0, -8, 0, 0)));
}

Test(zhai_stages, screening_widens_for_a_crossing_vehicle_and_lengthens_for_an_oncoming_one)
{
    cr_assert(is_kept(obstacle_at(27, 30, 180, 4)));
    cr_assert_not(is_kept(obstacle_at(28, 30, 180, 4)));
    cr_assert_not(is_kept(obstacle_at(8, 30, 90, 4)));
    cr_assert(is_kept(obstacle_at(0, 100, -90, 5)));
}

Test(zhai_stages, conditions_follow_the_angle_between_the_courses)
{
    cr_assert_eq(condition_of(obstacle_at(1, 20, 92, 2)), ZHAI_CONDITION_OVERTAKING);
    cr_assert_eq(condition_of(obstacle_at(3.5, 20, 90, 2)), ZHAI_CONDITION_NORMAL);
    cr_assert_eq(condition_of(obstacle_at(1, 20, 90, 6)), ZHAI_CONDITION_NORMAL);
    cr_assert_eq(condition_of(obstacle_at(1, 20, -85, 2)), ZHAI_CONDITION_NORMAL);
    cr_assert_eq(condition_of(obstacle_at(1, 20, 0, 0)), ZHAI_CONDITION_NORMAL);
    cr_assert_eq(condition_of(obstacle_at(1, 20, 101, 2)), ZHAI_CONDITION_MEETING);
    cr_assert_eq(condition_of(obstacle_at(1, 20, -79, 2)), ZHAI_CONDITION_MEETING);
}

Test(zhai_stages, a_square_crossing_has_the_worked_times_and_distances)
{
    FlatObstacle obstacle = obstacle_at(-23, 30, 0, 4);
    ZhaiMeeting meeting;
    cr_assert(meeting_find(&north, &vehicle, 0, &obstacle, &meeting));
    assert_near(meeting.distance.low, 27, 1e-9);
    assert_near(meeting.distance.high, 33, 1e-9);
    assert_near(meeting.time.low, 5, 1e-9);
    assert_near(meeting.time.high, 6.5, 1e-9);
    obstacle = obstacle_at(4, 30, 0, 4);
    cr_assert_not(meeting_find(&north, &vehicle, 0, &obstacle, &meeting));
}

Test(zhai_stages, the_target_speed_covers_its_distance_when_driven)
{
    Random random = random_stream(1, "ramp");
    for (int i = 0; i < 100; i++) {
        SpeedRamp ramp = {random_uniform(&random, 4, 8), 1, 2};
        double distance = 6 * ramp.speed + random_uniform(&random, -15, 15);
        double target = ramp_speed(&ramp, distance, 6);
        double speed = ramp.speed;
        double covered = 0;
        for (int step = 0; step < 6000; step++) {
            speed += clamp(target - speed, -0.002, 0.001);
            covered += 0.001 * speed;
        }
        assert_near(covered, distance, 0.01);
    }
    cr_assert(isnan(ramp_speed(&(SpeedRamp){10, 1, 2}, 24, 6)), "it needs 25 m to stop");
}

Test(zhai_stages, of_two_meetings_the_speed_clears_both)
{
    const ZhaiMeeting meetings[] = {{{20, 26}, {3.5, 5}}, {{32, 38}, {7.5, 10}}};
    const MeetingConstraints constraints = {{5, 1e6, 1e6}, 5, 7, 0, 0};
    assert_near(meeting_speed(meetings, 1, &constraints, MEETING_MOVE_YIELD), 4, 1e-3);
    assert_near(meeting_speed(meetings, 2, &constraints, MEETING_MOVE_YIELD), 3.2, 1e-3);
    cr_assert(isnan(meeting_speed(meetings, 2, &constraints, MEETING_MOVE_PASS)),
              "it would take 7.4 m/s");
    cr_assert(isnan(meeting_speed(meetings, 2, &constraints, MEETING_MOVE_HOLD)));
}

Test(zhai_stages, the_overtaking_formulas_give_their_worked_values)
{
    assert_near(zhai_lane_change_gap(5, 2, 10, 4), 2 * 0.6 * 6, 1e-12);
    assert_near(zhai_reserved_gap(4, 5, 0.4, 5), 4 + 2 + 2.5, 1e-12);
    assert_near(zhai_overtaking_speed(5, 4, 25, 10), 8, 1e-12);
}

static double bending(const ZhaiPath *path)
{
    double sum = 0;
    for (size_t i = 0; i < path->count; i++) {
        sum += square(path->points[i].yaw_rate);
    }
    return sum;
}

Test(zhai_stages, smoothing_removes_a_weave_and_leaves_an_arc)
{
    enum {
        POINTS = 41
    };
    ZhaiSmoothingSettings settings;
    param_defaults(zhai_smoothing_params, &settings);
    ZhaiPath weave = {.count = POINTS};
    ZhaiPath arc = {.count = POINTS};
    for (int i = 0; i < POINTS; i++) {
        double phase = 0.5 * PI * i;
        double height = 0.01 * square(sin(PI * i / settings.smoothing_steps));
        weave.points[i] =
            (ZhaiState){{{i, height * cos(phase)}, vec_from_angle(-0.5 * PI * height * sin(phase))},
                        5,
                        0,
                        -5 * square(0.5 * PI) * height * cos(phase)};
        Vec2 facing = vec_from_angle(i / 20.0);
        arc.points[i] = (ZhaiState){{{20 * facing.y, 20 - 20 * facing.x}, facing}, 5, 0, 0.25};
    }
    double before = bending(&weave);
    zhai_smooth_path(&settings, &weave);
    zhai_smooth_path(&settings, &arc);
    cr_assert_lt(bending(&weave), 0.01 * before);
    for (int i = 0; i < POINTS; i++) {
        assert_near(vec_distance(arc.points[i].pose.position, (Vec2){0, 20}), 20, 1e-3);
    }
}

Test(zhai_stages, steps_keep_to_the_limits_whatever_is_demanded)
{
    Arena arena = {0};
    Setup setup;
    Mission mission;
    cr_assert(prepare("tracked-static", NULL, NULL, &arena, &setup, &(Error){0}));
    cr_assert(scenario_mission(&setup.scenario, &arena, &mission));
    ZhaiMotionSettings settings;
    param_defaults(zhai_motion_params, &settings);
    mission.friction = 0.3;
    FlatFrame flat_frame;
    ZhaiEnvelope envelope;
    flat_frame_init(&flat_frame, &mission, 0);
    envelope_init(&envelope, &settings, &flat_frame);

    Random random = random_stream(1, "demands");
    ZhaiState now = {.pose.facing = {1, 0}};
    ZhaiDemand demand = {0};
    for (int i = 0; i < 2000; i++) {
        if (i % 25 == 0) {
            demand.direction = vec_from_angle(random_uniform(&random, -PI, PI));
            demand.speed = random_uniform(&random, 1, 15);
        }
        ZhaiState next = zhai_motion_step(&envelope, &now, demand);
        assert_that(next.accel <= 1.5 && next.accel >= -2, "acceleration %g", next.accel);
        assert_near(next.accel, now.accel, 2 * 0.2 + 1e-12);
        assert_near(next.yaw_rate, 0, 0.6);
        assert_near(next.yaw_rate * next.speed, 0, 0.3 * GRAVITY / 1.44 + 1e-12);
        now = next;
    }
    arena_free(&arena);
}
