/* frenet's kernels against their scalar build, and a whole cycle of the size that PythonRobotics'
 * example has: 210 candidates of 25 points, among five obstacles. */
#include "bench.h"
#include "planners/frenet/search.h"
#include "prediction/predictor.h"
#include "world/sensor.h"

/* From mk/bench.mk. */
const FrenetKernels *frenet_scalar_kernels(void);

enum {
    OFFSETS = 7,
    DURATIONS = 2,
    SPEEDS = 15
};

typedef struct {
    Mission mission;
    Observation seen;
    GoalBox goal;
    FrenetCycle cycle;
    FrenetSearch search;
    StationSample stations[FRENET_POINTS];
    NearbyObstacle nearby[FRENET_STEPS];
    FrenetChoice choice;
} FrenetFixture;

static void run_cycle(void *context)
{
    FrenetFixture *fixture = context;
    FrenetSearch *search = &fixture->search;
    RoadState start = {{0, fixture->mission.target_speed, 0}, {.d = fixture->seen.place.d}};
    frenet_cycle_begin(&fixture->cycle, &fixture->seen, &fixture->goal, fixture->seen.place.s,
                       start);
    search->profiles.arrays.count = search->shifts.arrays[0].count =
        search->shifts.arrays[1].count = 0;
    for (int i = 0; i < SPEEDS; i++) {
        profile_set_add(&search->profiles,
                        profile_to_speed(start.longitudinal, start.longitudinal.speed + 2 - 0.5 * i,
                                         5, FRENET_CRUISE));
    }
    for (int i = 0; i < OFFSETS; i++) {
        for (int n = 0; n < DURATIONS; n++) {
            shift_set_add(&search->shifts, &fixture->cycle,
                          (ShiftSpec){.offset = 1.1 * (i - 3), .duration = 4 + n}, 0);
        }
    }
    fixture->choice = frenet_search_cheapest(search, &fixture->cycle);
}

/* The same candidates through the kernels alone, each point against one obstacle. */
static void run_kernels(void *context)
{
    FrenetFixture *fixture = context;
    FrenetSearch *search = &fixture->search;
    search->kernels->sample(&search->profiles.arrays, &fixture->cycle.params);
    for (int i = 0; i < SPEEDS; i++) {
        search->kernels->evaluate(&search->batch, &search->shifts.arrays[0], fixture->stations,
                                  &fixture->cycle.params);
        search->kernels->check_contact(&search->batch, fixture->nearby, FRENET_STEPS,
                                       &fixture->cycle.params);
    }
}

static FrenetFixture *fixture_of(const Setup *setup, const FrenetKernels *kernels, Arena *arena)
{
    FrenetFixture *fixture = bench_must(ARENA_NEW(arena, FrenetFixture, 1));
    Traffic *traffic = bench_must(ARENA_NEW(arena, Traffic, 1));
    Mission *mission = &fixture->mission;
    Sensor sensor;
    Predictor predictor;
    bool ready = scenario_mission(&setup->scenario, arena, mission);
    mission->step = mission->plan_period = setup->config.sim.plan_period;
    mission->sensor_range = setup->config.sim.sensor_range;
    ready = ready && scenario_traffic(&setup->scenario, mission, arena, traffic) &&
            sensor_start(&sensor, mission, setup->config.sim.noise, arena) &&
            frenet_cycle_init(&fixture->cycle, setup->config.parts[ROLE_PLANNER].settings, mission,
                              arena);
    ready = ready && predictor_init(&predictor, &fixture->cycle.settings->prediction, mission,
                                    setup->config.sim.noise, arena);
    bench_must(ready ? fixture : NULL);
    fixture->seen =
        (Observation){.ego = mission->start,
                      .place = frame_locate(&mission->frame, mission->start.pose.position, NAN)};
    sensor_observe(&sensor, traffic, &fixture->seen);
    fixture->seen.obstacle_count =
        fixture->seen.obstacle_count < 5 ? fixture->seen.obstacle_count : 5;
    predictor_update(&predictor, &fixture->seen);
    fixture->goal = goal_box_of(&fixture->cycle.settings->goal, mission);
    fixture->search.kernels = kernels;
    fixture->search.is_exhaustive = true;
    const FloatInterval edges = {-5.25F, 5.25F};
    for (int k = 0; k < FRENET_POINTS; k++) {
        fixture->stations[k] = (StationSample){
            0.2F * (float)k, 0.05F, 0, 20, 0, 0.002F, 0, 0.7F, 0.5F, edges, edges, edges, edges};
    }
    for (int k = 0; k < FRENET_STEPS; k++) {
        fixture->nearby[k] = (NearbyObstacle){k + 1, 3,    3.5F, 1, 0, 2.25F, 0.9F, 0, 0.5F,
                                              0,     0.2F, 1,    1, 1, 1,     0,    0, 1};
    }
    run_cycle(fixture);
    return fixture;
}

void bench_frenet(Table *report)
{
    Setup setup = bench_setup("three-lane-overtake", NULL, "planner=frenet", report->arena);
    FrenetFixture *vector = fixture_of(&setup, frenet_kernels(), report->arena);
    FrenetFixture *scalar = fixture_of(&setup, frenet_scalar_kernels(), report->arena);
    bench_call(report, "kernels, 210 candidates of 25 points", run_kernels, vector);
    bench_call(report, "the same in their scalar build", run_kernels, scalar);
    bench_target(report, "frenet's kernels against their scalar build",
                 bench_ratio(run_kernels, scalar, vector), "times", AT_LEAST, 2.5);

    bench_call(report, "cycle, every candidate checked", run_cycle, vector);
    vector->search.is_exhaustive = false;
    bench_call(report, "cycle, checked lazily", run_cycle, vector);
}
