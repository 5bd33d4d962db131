/* frenet's kernels against their scalar build, and a whole cycle of the size that PythonRobotics'
 * example has: 210 candidates of 25 points, among five obstacles. */
#include "bench.h"
#include "planners/frenet/search.h"
#include "world/sensor.h"

/* From mk/bench.mk. */
const Kernels *frenet_scalar_kernels(void);

enum {
    OFFSETS = 7,
    DURATIONS = 2,
    SPEEDS = 15
};

static const double python_cycle = 89e-3; /* s; see docs/performance.md */

typedef struct {
    Mission mission;
    Observation seen;
    Arrival goal;
    Cycle cycle;
    Search search;
    Station stations[POINTS];
    Encounter encounters[STEPS];
    Choice choice;
} Rig;

static void run_cycle(void *context)
{
    Rig *rig = context;
    Search *search = &rig->search;
    RoadState start = {{0, rig->mission.target_speed, 0}, {.d = rig->seen.place.d}};
    prediction_observe(&rig->cycle.prediction, &rig->seen);
    cycle_begin(&rig->cycle, &rig->seen, &rig->goal, rig->seen.place.s, start);
    search->profiles.arrays.count = search->shifts.arrays[0].count =
        search->shifts.arrays[1].count = 0;
    for (int i = 0; i < SPEEDS; i++) {
        profile_set_add(
            &search->profiles,
            profile_to_speed(start.travel, start.travel.speed + 2 - 0.5 * i, 5, INTENT_CRUISE));
    }
    for (int i = 0; i < OFFSETS; i++) {
        for (int n = 0; n < DURATIONS; n++) {
            shift_set_add(&search->shifts, &rig->cycle,
                          (ShiftSpec){.offset = 1.1 * (i - 3), .duration = 4 + n}, 0);
        }
    }
    rig->choice = search_cheapest(search, &rig->cycle);
}

/* The same candidates through the kernels alone, each point against one obstacle. */
static void run_kernels(void *context)
{
    Rig *rig = context;
    Search *search = &rig->search;
    search->kernels->sample(&search->profiles.arrays, &rig->cycle.rules);
    for (int i = 0; i < SPEEDS; i++) {
        search->kernels->trace(&search->bundle, &search->shifts.arrays[0], rig->stations,
                               &rig->cycle.rules);
        search->kernels->meet(&search->bundle, rig->encounters, STEPS, &rig->cycle.rules);
    }
}

static Rig *rig_of(const Setup *setup, const Kernels *kernels, Arena *arena)
{
    Rig *rig = bench_must(ARENA_NEW(arena, Rig, 1));
    Traffic *traffic = bench_must(ARENA_NEW(arena, Traffic, 1));
    Mission *mission = &rig->mission;
    Sensor sensor;
    bool ready = scenario_mission(&setup->scenario, arena, mission);
    mission->step = mission->plan_period = setup->config.sim.plan_period;
    mission->sensor_range = setup->config.sim.sensor_range;
    ready = ready && scenario_traffic(&setup->scenario, mission, arena, traffic) &&
            sensor_start(&sensor, mission, setup->config.sim.noise, arena) &&
            cycle_init(&rig->cycle, setup->config.parts[ROLE_PLANNER].settings, mission, arena);
    bench_must(ready ? rig : NULL);
    rig->seen =
        (Observation){.ego = mission->start,
                      .place = frame_locate(&mission->frame, mission->start.pose.position, NAN)};
    sensor_observe(&sensor, traffic, &rig->seen);
    rig->seen.obstacle_count = rig->seen.obstacle_count < 5 ? rig->seen.obstacle_count : 5;
    rig->goal = arrival_of(mission);
    rig->search.kernels = kernels;
    rig->search.is_exhaustive = true;
    const Span edges = {-5.25F, 5.25F};
    for (int k = 0; k < POINTS; k++) {
        rig->stations[k] = (Station){0.2F * (float)k, 0.05F, 0,     20,   0, 0.002F, 0, 0.7F, 0.5F,
                                     edges,           edges, edges, edges};
    }
    for (int k = 0; k < STEPS; k++) {
        rig->encounters[k] =
            (Encounter){k + 1, 3, 3.5F, 1, 0, 2.25F, 0.9F, 0, 0.5F, 0, 0.2F, 1, 1, 0, 0, 1};
    }
    run_cycle(rig);
    return rig;
}

void bench_frenet(Table *report)
{
    Setup setup = bench_setup("three-lane-overtake", NULL, "planner=frenet", report->arena);
    Rig *vector = rig_of(&setup, frenet_kernels(), report->arena);
    Rig *scalar = rig_of(&setup, frenet_scalar_kernels(), report->arena);
    bench_call(report, "kernels, 210 candidates of 25 points", run_kernels, vector);
    bench_call(report, "the same in their scalar build", run_kernels, scalar);
    bench_target(report, "frenet's kernels against their scalar build",
                 bench_ratio(run_kernels, scalar, vector), "times", AT_LEAST, 2.5);

    Spread cycle = bench_time(run_cycle, vector);
    bench_line(report, "cycle, every candidate checked", spread_scaled(cycle, 1e6), "us");
    bench_target(report, "a frenet cycle against PythonRobotics' 89 ms",
                 spread_inverted(cycle, python_cycle), "times", AT_LEAST, 1000);
    vector->search.is_exhaustive = false;
    bench_call(report, "cycle, checked lazily", run_cycle, vector);
}
