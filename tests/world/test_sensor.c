#include "support/check.h"
#include "support/drive.h"

enum {
    MOST_LOOKS = 2001
};

/* What the planner is shown of the second obstacle, by tenths of a second. */
typedef struct {
    Watcher watcher;
    ObservedObstacle looks[MOST_LOOKS];
    RunResult result;
} Log;

static void note(Watcher *self, const void *planner, const Observation *seen,
                 const Trajectory *fresh)
{
    (void)planner;
    (void)fresh;
    ((Log *)self)->looks[lround(10 * seen->time)] = seen->obstacles[seen->obstacle_count - 1];
}

static void watch(Log *log, const char *sets)
{
    const char *scene = "{'duration': 200, 'ego': {'speed': 5}, 'obstacles': ["
                        "{'x': 500, 'y': 30}, {'x': 0, 'y': 10, 'speed': 5}]}";
    Arena arena = {0};
    Error error = {0};
    Setup setup;
    sets = text("planner=cruise tracker=ideal sim.position_noise=0.3 sim.speed_noise=0.5 "
                "sim.heading_noise=0.02 %s",
                sets);
    assert_that(prepare(scene, NULL, sets, &arena, &setup, &error), "%s", error.message);
    log->watcher.planned = note;
    cr_assert(simulate(&setup, &log->watcher, NULL, &log->result));
    arena_free(&arena);
}

Test(sensor, noise_has_the_deviations_asked_for_and_the_judge_sees_none)
{
    static Log log;
    watch(&log, "seed=1");
    double x = 0;
    double y = 0;
    double speed = 0;
    double heading = 0;
    double lagged = 0;
    for (int i = 1; i < 2000; i++) {
        const ObservedObstacle *look = &log.looks[i];
        x += square(look->pose.position.x - 0.5 * i);
        y += square(look->pose.position.y - 10);
        lagged += (look->pose.position.y - 10) * (look[-1].pose.position.y - 10);
        speed += square(look->speed - 5);
        heading += square(vec_angle(look->pose.facing));
        assert_near(vec_dot(look->velocity, look->pose.facing), look->speed, 1e-9);
    }
    assert_near(sqrt(x / 1999), 0.3, 0.02);
    assert_near(sqrt(y / 1999), 0.3, 0.02);
    assert_near(sqrt(speed / 1999), 0.5, 0.03);
    assert_near(sqrt(heading / 1999), 0.02, 0.0015);
    assert_near(lagged / y, 0, 0.08);
    assert_near(log.result.metrics[METRIC_MIN_CLEARANCE], 10 - 1.8, 1e-6);
}

Test(sensor, noise_depends_on_the_seed_but_not_on_range_or_rate)
{
    static Log plain;
    static Log sparse;
    static Log reseeded;
    watch(&plain, "seed=1");
    watch(&sparse, "seed=1 sim.sensor_range=15 sim.plan_period=0.5 sim.step=0.02");
    watch(&reseeded, "seed=2");
    for (int i = 0; i < 2000; i += 5) {
        assert_near(sparse.looks[i].pose.position.y, plain.looks[i].pose.position.y, 0);
        assert_that(reseeded.looks[i].speed != plain.looks[i].speed, "the same at look %d", i);
    }
}
