#include "support/check.h"
#include "support/drive.h"

enum {
    LOOKS = 101
};

/* What the planner is shown of the first obstacle, by tenths of a second. */
typedef struct {
    Watcher watcher;
    bool shown[LOOKS];
    ObservedObstacle looks[LOOKS];
} FirstObstacle;

static void note(Watcher *self, const void *planner, const Observation *seen,
                 const Trajectory *fresh)
{
    (void)planner;
    (void)fresh;
    FirstObstacle *log = (FirstObstacle *)self;
    long look = lround(10 * seen->time);
    log->shown[look] = seen->obstacle_count > 0 && seen->obstacles[0].index == 0;
    log->looks[look] = log->shown[look] ? seen->obstacles[0] : (ObservedObstacle){0};
}

/* The ego stands at the origin. */
static FirstObstacle watch(const char *obstacles, const char *sets)
{
    Arena arena = {0};
    Error error = {0};
    Setup setup;
    assert_that(prepare(text("{'duration': 10, 'ego': {'speed': 0, 'target_speed': 0}, "
                             "'obstacles': [%s]}",
                             obstacles),
                        NULL, text("tracker=ideal planner=cruise %s", sets), &arena, &setup,
                        &error),
                "%s", error.message);
    FirstObstacle log = {.watcher.planned = note};
    RunResult result;
    cr_assert(simulate(&setup, &log.watcher, NULL, &result));
    arena_free(&arena);
    return log;
}

/* The wall's shadow is 2 m to either side at x = 20, so the walker is wholly in it for 3.6 s. */
static const char *const walker_behind_wall =
    "{'x': 20, 'y': -5.05, 'heading': '90 deg', 'speed': 1, 'radius': 0.2}, "
    "{'x': 10.5, 'y': 0, 'length': 1, 'width': 2}";

Test(occlusion, a_walker_is_unseen_while_wholly_in_the_shadow_of_a_wall)
{
    FirstObstacle plain = watch(walker_behind_wall, "");
    FirstObstacle hidden = watch(walker_behind_wall, "sim.occlusion=true sim.position_noise=0.5");
    FirstObstacle late = watch(walker_behind_wall, "sim.occlusion=true sim.sensor_delay=0.5");
    FirstObstacle foreseen =
        watch(walker_behind_wall, "sim.occlusion=true sim.sensor_delay=0.5 sim.foresight=true");
    for (int i = 0; i < 100; i++) {
        cr_assert(plain.shown[i] && foreseen.shown[i]);
        cr_assert_eq(hidden.shown[i], i < 33 || i > 68, "look %d", i);
        cr_assert_eq(late.shown[i], i < 38 || i > 73, "look %d", i);
        assert_near(foreseen.looks[i].pose.position.y, -5.05 + 0.1 * i, 1e-9);
    }
}

/* The lorry hides the disc at (30, 0) from about 1 s to 7 s. */
static FirstObstacle behind_lorry(const char *motion)
{
    return watch(text("{'x': 30, 'y': 0, 'radius': 0.3 %s}, {'x': 10, 'y': -8, 'length': 12, "
                      "'width': 2, 'heading': '90 deg', 'speed': 2}",
                      motion),
                 "sim.occlusion=true sim.position_noise=0.1");
}

Test(occlusion, memory_shows_the_same_whether_or_not_a_hidden_obstacle_stays)
{
    FirstObstacle stays = behind_lorry("");
    FirstObstacle leaves = behind_lorry(", 'waypoints': [[3, 30, 0], [4, 30, 5], [10, 30, 40]]");
    for (int i = 0; i < 69; i++) {
        cr_assert(stays.shown[i] && leaves.shown[i], "look %d", i);
        assert_near(leaves.looks[i].pose.position.y, stays.looks[i].pose.position.y, 0);
        assert_near(leaves.looks[i].age, i <= 10 ? 0 : 0.1 * (i - 10), 1e-9);
    }
    cr_assert(stays.shown[72] && !leaves.shown[72], "its place is seen to be empty");
}

static const char *const braking_car = "{'x': 20, 'y': 9, 'speed': 8, 'accel': -2}";

static double braking_car_x(double time)
{
    time = clamp(time, 0, 4);
    return 20 + 8 * time - square(time);
}

Test(sensor_delay, a_sighting_is_as_old_as_the_delay_or_the_run)
{
    static const double delays[] = {0.05, 0.1, 0.25, 0.3, 2};
    for (size_t k = 0; k < COUNT_OF(delays); k++) {
        FirstObstacle log = watch(braking_car, text("sim.sensor_delay=%g", delays[k]));
        for (int i = 0; i < 100; i++) {
            assert_near(log.looks[i].pose.position.x, braking_car_x(0.1 * i - delays[k]), 1e-9);
            assert_near(log.looks[i].age, lesser(0.1 * i, delays[k]), 1e-9);
        }
    }
}

Test(sensor_delay, prediction_brings_a_steadily_braking_car_to_the_present)
{
    FirstObstacle log = watch(braking_car, "sim.sensor_delay=0.75 planner=dwa");
    for (int i = 0; i < 100; i++) {
        assert_near(log.looks[i].pose.position.x, braking_car_x(0.1 * i), 1e-9);
    }
}
