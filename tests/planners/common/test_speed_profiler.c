#include "planners/common/speed_profiler.h"

#include <string.h>

#include "support/check.h"
#include "support/street.h"

/* The least planner that a SpeedProfiler makes: it keeps to its lane. */
static Lateral in_lane(const void *shape, double s)
{
    (void)s;
    return (Lateral){.d = ((const Mission *)shape)->home_d};
}

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    SpeedProfiler *profiler = ARENA_NEW(arena, SpeedProfiler, 1);
    return profiler_init(profiler, settings, mission, arena) ? profiler : NULL;
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    SpeedProfiler *profiler = self;
    if (profiler_can_keep(profiler, seen, out)) {
        return PLAN_KEPT;
    }
    profiler_begin(profiler, seen, out);
    SpeedResult result = profiler_time_path(profiler, seen, (RoadPath){in_lane, profiler->mission},
                                            profiler->mission->target_speed);
    return profiler_finish(profiler, &result, out);
}

static const PlannerType lane_keeper = {.create = create, .plan = plan};
static Street street;

static void begin(void)
{
    street_init(&street, NULL, 20);
    street.type = &lane_keeper;
    param_defaults(profiler_params, street.settings);
}

static void end(void)
{
    street_free(&street);
}

TestSuite(profiler, .init = begin, .fini = end);

typedef struct {
    Interval speed, accel;
    double jerk, lat_accel, clearance;
    int plans;
} DriveSummary;

static DriveSummary drive_for(double duration)
{
    street_start(&street);
    const VehicleState *ego = &street.seen.ego;
    DriveSummary summary = {.speed = {ego->velocity.x, ego->velocity.x}, .clearance = INFINITY};
    while (street.seen.time < duration) {
        PlanStatus status = street_plan(&street);
        assert_that(status != PLAN_FAILED, "%s", street.plan.reason);
        summary.plans += status == PLAN_NEW;
        double accel = ego->accel;
        street_advance(&street);
        summary.speed = interval_with(summary.speed, ego->velocity.x);
        summary.accel = interval_with(summary.accel, ego->accel);
        summary.jerk = greater(summary.jerk, fabs(ego->accel - accel) / street.mission.plan_period);
        summary.lat_accel = greater(summary.lat_accel, fabs(ego->lat_accel));
        summary.clearance = lesser(summary.clearance, street_clearance(&street));
    }
    return summary;
}

Test(profiler, reaches_the_target_speed_from_rest_within_the_missions_limits)
{
    street.mission.start.velocity.x = 0;
    street.mission.limits = (DriveLimits){
        .accel = 1.1, .decel = 1.1, .jerk = 0.5, .steer = INFINITY, .steer_rate = INFINITY};
    DriveSummary result = drive_for(35);
    assert_near(street.seen.ego.velocity.x, 20, 0.02);
    cr_assert_leq(result.speed.high, 20.02);
    assert_near(result.accel.high, 1.1, 1e-9);
    cr_assert_leq(result.jerk, 0.5 + 1e-9);
    cr_assert_leq(result.plans, 18);
}

Test(profiler, does_not_slow_for_obstacles_that_the_path_clears)
{
    street_add_car(&street, 60, 1.75 + 1.8 + 0.3, 0);
    street_add_car(&street, 150, 5.25, -20);
    street_add_car(&street, 30, 5.25, 15);
    street_add_car(&street, 100, 3, 0)->rate.d = 1.5;
    assert_near(drive_for(12).speed.low, 20, 1e-9);
}

Test(profiler, stops_comfortably_at_the_standstill_gap)
{
    street_add_car(&street, 180, 1.75, 0);
    DriveSummary result = drive_for(30);
    cr_assert_eq(street.seen.ego.velocity.x, 0);
    assert_near(result.clearance, 8.3, 0.4);
    cr_assert_geq(result.accel.low, -2.2 - 1e-9);
    cr_assert_leq(result.jerk, 2 + 1e-9);
}

Test(profiler, holds_its_speed_into_a_standing_car_when_slowing_is_switched_off)
{
    ((SpeedProfilerSettings *)street.settings)->slows_down = false;
    street_add_car(&street, 60, 1.75, 0);
    DriveSummary result = drive_for(4);
    assert_near(result.speed.low, 20, 1e-9);
    cr_assert_leq(result.clearance, 0);
}

Test(profiler, brakes_harder_when_comfort_would_be_too_late)
{
    street_add_car(&street, 50, 1.75, 0);
    DriveSummary result = drive_for(15);
    cr_assert_eq(street.seen.ego.velocity.x, 0);
    cr_assert_gt(result.clearance, 4);
    cr_assert_geq(result.accel.low, -8);
}

Test(profiler, fails_with_a_reason_when_the_hardest_braking_is_too_late)
{
    street_add_car(&street, 4.5 + 24, 1.75, 0); /* 20 m/s needs 25 m at 8 m/s2 */
    street_start(&street);
    cr_assert_eq(street_plan(&street), PLAN_FAILED);
    cr_assert_not_null(strstr(street.plan.reason, "24.0 m ahead"), "%s", street.plan.reason);
}

Test(profiler, a_thin_obstacle_between_two_points_is_not_missed)
{
    street.mission.start.velocity.x = street.mission.target_speed = 45;
    street_add_car(&street, 184.5, 1.75, 0)->shape = shape_box(0.02, 1);
    cr_assert_gt(drive_for(20).clearance, 3);
    cr_assert_lt(street.seen.place.s, 184.5);
}

Test(profiler, settles_behind_a_leader_at_the_time_headway)
{
    for (int speed = 10; speed < 20; speed += 9) {
        end();
        begin();
        street_add_car(&street, 60, 1.75, speed);
        DriveSummary result = drive_for(60);
        assert_near(street.seen.ego.velocity.x, speed, 0.02);
        assert_near(street_clearance(&street), 8 + speed, 0.2);
        cr_assert_gt(result.clearance, 7.5 + speed);
    }
}

Test(profiler, gives_way_to_a_crossing_obstacle_and_drives_on)
{
    street_add_car(&street, 120, -7.25, 0)->rate.d = 1.5;
    DriveSummary result = drive_for(20);
    cr_assert_gt(result.clearance, 0.15);
    cr_assert_lt(result.speed.low, 19);
    assert_near(street.seen.ego.velocity.x, 20, 0.1);
}

Test(profiler, slows_before_a_bend)
{
    street_bend(&street, 150, -40);
    DriveSummary result = drive_for(22);
    assert_near(street.seen.ego.velocity.x, sqrt(2.5 * 41.75), 0.1);
    assert_near(result.lat_accel, 2.5, 0.1);
}

Test(profiler, a_plan_on_a_free_road_is_kept_for_keep_time_free)
{
    ((SpeedProfilerSettings *)street.settings)->keep_time_free = 0.5;
    cr_assert_eq(drive_for(9.9).plans, 20);
}

Test(profiler, a_bend_takes_no_more_than_its_share_of_the_grip)
{
    ((SpeedProfilerSettings *)street.settings)->speed.response.bend_grip_share = 0.2;
    street_bend(&street, 150, -40);
    assert_near(drive_for(22).lat_accel, 0.2 * street.mission.friction * GRAVITY, 0.1);
}

Test(profiler, a_vehicle_beyond_restart_offset_is_planned_for_from_where_it_is)
{
    street_start(&street);
    cr_assert_eq(street_plan(&street), PLAN_NEW);
    street_advance(&street);
    street.seen.ego.pose.position.y += 1;
    const Plan current = {.current = &street.current};
    PathStartSettings settings = ((SpeedProfilerSettings *)street.settings)->start;
    const Mission *mission = &street.mission;
    assert_near(path_start(&settings, mission, &mission->frame, &street.seen, &current).lateral.d,
                1.75, 1e-9);
    settings.restart_offset = 0.9;
    assert_near(path_start(&settings, mission, &mission->frame, &street.seen, &current).lateral.d,
                2.75, 1e-9);
}
