/* Simulated seconds per CPU second: SUMO moving eight cars, against veer's bare loop and the five
 * papers' stacks. Every round times SUMO and then each of them, and a ratio is taken per round. */
#include "bench.h"
#include "traffic_scene.h"

enum {
    ROUNDS = 7,
    CARS = 8,
    SUMO_SECONDS = 2000,
};

/* A paper's main scene is the one on which it makes the most claims. */
static const struct {
    const char *config, *scene;
} stacks[] = {
    {"lu", "parked-cars"},          {"qian", "three-lane-overtake"}, {"bai", "road-obstacles"},
    {"wevj", "lane-change-static"}, {"zhai", "tracked-crowd"},
};

typedef struct {
    const char *name;
    Setup setup;
    double target; /* times SUMO */
    double duration;
    double rates[ROUNDS], ratios[ROUNDS];
} Entrant;

static Entrant enter(const char *name, Setup setup, double target)
{
    RunResult result;
    bench_must(simulate(&setup, NULL, NULL, &result) ? &result : NULL);
    if (result.outcome != OUTCOME_SUCCESS) {
        fprintf(stderr, "bench: %s ends in %s\n", name, outcome_names[result.outcome]);
    }
    return (Entrant){name, setup, target, .duration = result.metrics[METRIC_DURATION]};
}

static double race(Entrant *entrant, size_t round, double sumo)
{
    entrant->rates[round] = entrant->duration / bench_once(bench_simulate, &entrant->setup);
    entrant->ratios[round] = entrant->rates[round] / sumo;
    return entrant->ratios[round];
}

static void add_entrant(Table *report, Entrant *entrant, bool has_sumo)
{
    bench_line(report, entrant->name, spread_of(entrant->rates, ROUNDS), "s per CPU s");
    if (has_sumo) {
        bench_target(report, entrant->name, spread_of(entrant->ratios, ROUNDS), "times SUMO",
                     AT_LEAST, entrant->target);
    }
}

void bench_sumo(Table *report)
{
    Arena *arena = report->arena;
    Car cars[CARS];
    for (int i = 0; i < CARS; i++) {
        cars[i] = (Car){i % 3, 20 * i, 18, 20 + i * 7 % 11};
    }
    const Sumo sumo = sumo_with("8 cars", cars, CARS, arena);
    const bool has_sumo = sumo.works;

    Entrant bare = enter("bare loop, 7 IDM cars",
                         bench_setup(traffic_scene(cars, CARS, 0, 30, false, arena), NULL,
                                     "planner=cruise tracker=pure-pursuit model=kinematic", arena),
                         5);
    Entrant papers[COUNT_OF(stacks)];
    for (size_t i = 0; i < COUNT_OF(stacks); i++) {
        papers[i] = enter(arena_printf(arena, "%s on %s", stacks[i].config, stacks[i].scene),
                          bench_setup(stacks[i].scene, stacks[i].config, "", arena), 0.3);
    }
    double rates[ROUNDS];
    double means[ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++) {
        rates[round] = sumo_rate(&sumo, SUMO_SECONDS);
        race(&bare, round, rates[round]);
        double product = 1;
        size_t count = 0;
        for (; count < COUNT_OF(papers); count++) {
            product *= race(&papers[count], round, rates[round]);
        }
        means[round] = pow(product, 1 / (double)count);
    }

    add_entrant(report, &bare, has_sumo);
    for (size_t i = 0; i < COUNT_OF(papers); i++) {
        add_entrant(report, &papers[i], has_sumo);
    }
    if (has_sumo) {
        bench_line(report, "SUMO, 8 cars", spread_of(rates, ROUNDS), "s per CPU s");
        bench_target(report, "the five stacks, geometric mean", spread_of(means, ROUNDS),
                     "times SUMO", AT_LEAST, 1);
    }
}
