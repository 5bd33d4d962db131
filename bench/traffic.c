/* The headline: every planner's whole stack among IDM and MOBIL drivers, against SUMO with as many
 * cars; the same with ten times the cars on ten times the road; and in slow, dense traffic. Every
 * round times SUMO and then each planner, and a ratio is taken per round. */
#include <stdlib.h>

#include "base/text.h"
#include "bench.h"
#include "traffic_scene.h"

enum {
    ROUNDS = 5,
    MAX_PLANNERS = 32,
    LEAST_NEAR = 5, /* cars that are always in the sensor's range, both ahead and behind */
};

static const double duration = 60; /* s */

enum {
    SMALL,
    LARGE,
    DENSE,
    SCENES
};

static const struct {
    const char *name;
    size_t cars;  /* besides the ego */
    double scale; /* of the gaps and the speeds */
    int sumo_seconds;
} scenes[SCENES] = {
    [SMALL] = {"40 cars", 40, 1, 240},
    [LARGE] = {"400 cars", 400, 1, 60},
    [DENSE] = {"40 slow cars", 40, 0.4, 240},
};

/* The planners of the geometric mean: the road papers', Zhai's, and the three classic baselines. */
static const char *const the_nine[] = {"pfbm",      "hpfsm",       "astar-wide",
                                       "astar-apf", "bezier-risk", "apf-droplet",
                                       "dwa",       "bezier",      "frenet"};

typedef struct {
    const char *planner;
    Setup setups[SCENES];
    double seconds[SCENES][ROUNDS];
} Entrant;

typedef struct {
    Sumo sumo[SCENES];
    double sumo_rates[SCENES][ROUNDS];
    Entrant entrants[MAX_PLANNERS];
    size_t count;
} Race;

/* At a scale of 1, 45 m apart in each lane and wanting 21 to 29 m/s. The one in the middle is the
 * ego. */
static Car *line_up(size_t count, double scale, Arena *arena)
{
    Car *cars = bench_must(ARENA_NEW(arena, Car, count));
    for (size_t i = 0; i < count; i++) {
        cars[i] = (Car){(int)((i + count - 1) % 3), scale * 15 * (double)i, scale * 24,
                        scale * (double)(21 + i * 7 % 9)};
    }
    cars[count / 2].target_speed = scale * 25;
    return cars;
}

typedef struct {
    Watcher watcher;
    double range;
    size_t least_near;
} Company;

static void count_company(Watcher *self, const Snapshot *now)
{
    Company *company = (Company *)self;
    size_t near[2] = {0, 0};
    for (size_t i = 0; i < now->traffic->count; i++) {
        double ahead = now->traffic->states[i].pose.position.x - now->ego.pose.position.x;
        near[ahead > 0] += fabs(ahead) < company->range;
    }
    size_t fewer = near[0] < near[1] ? near[0] : near[1];
    company->least_near = fewer < company->least_near ? fewer : company->least_near;
}

/* A run that ends early, or whose ego leaves the traffic, would flatter its planner. */
static Setup checked_setup(const char *path, double scale, const char *planner, Arena *arena)
{
    /* cruise ignores its leader, so it is given less than the slowest driver's speed. */
    const char *slower =
        text_same(planner, "cruise")
            ? arena_printf(arena, "ego.speed=%g ego.target_speed=%g", scale * 20, scale * 20)
            : "";
    Setup setup =
        bench_setup(path, NULL, arena_printf(arena, "planner=%s %s", planner, slower), arena);
    Company company = {{.moment = count_company}, setup.config.sim.sensor_range, SIZE_MAX};
    RunResult result;
    bench_must(simulate(&setup, &company.watcher, NULL, &result) ? &result : NULL);
    if (result.outcome != OUTCOME_SUCCESS || company.least_near < LEAST_NEAR) {
        fprintf(stderr, "bench: in traffic, %s ends in %s and has as few as %zu cars to one side\n",
                planner, outcome_names[result.outcome], company.least_near);
        exit(1);
    }
    return setup;
}

static void prepare(Race *race, size_t scene, Arena *arena)
{
    const size_t count = scenes[scene].cars + 1;
    const Car *cars = line_up(count, scenes[scene].scale, arena);
    const char *path = traffic_scene(cars, count, count / 2, duration, true, arena);
    race->sumo[scene] = sumo_with(scenes[scene].name, cars, scenes[scene].cars, arena);
    race->count = 0;
    for (const PartInfo *const *part = planner_registry; *part != NULL; part++) {
        Entrant *entrant = &race->entrants[race->count++];
        entrant->planner = (*part)->name;
        entrant->setups[scene] = checked_setup(path, scenes[scene].scale, entrant->planner, arena);
    }
}

static void run_round(Race *race, size_t round)
{
    for (size_t scene = 0; scene < SCENES; scene++) {
        race->sumo_rates[scene][round] = sumo_rate(&race->sumo[scene], scenes[scene].sumo_seconds);
        for (Entrant *entrant = race->entrants; entrant < race->entrants + race->count; entrant++) {
            entrant->seconds[scene][round] = bench_once(bench_simulate, &entrant->setups[scene]);
        }
    }
}

static double times_sumo(const Race *race, const Entrant *entrant, size_t scene, size_t round)
{
    return duration / entrant->seconds[scene][round] / race->sumo_rates[scene][round];
}

static Spread mean_of_nine(const Race *race, size_t scene)
{
    const size_t count = COUNT_OF(the_nine);
    double means[ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++) {
        double product = 1;
        for (size_t i = 0; i < race->count * count; i++) {
            const Entrant *entrant = &race->entrants[i / count];
            if (text_same(entrant->planner, the_nine[i % count])) {
                product *= times_sumo(race, entrant, scene, round);
            }
        }
        means[round] = pow(product, 1 / (double)count);
    }
    return spread_of(means, ROUNDS);
}

static void add_ratios(Table *report, const Race *race, size_t scene)
{
    Arena *arena = report->arena;
    const char *cars = scenes[scene].name;
    Spread slowest = {.median = INFINITY};
    const char *slowest_planner = "none";
    for (const Entrant *entrant = race->entrants; entrant < race->entrants + race->count;
         entrant++) {
        double ratios[ROUNDS];
        for (size_t round = 0; round < ROUNDS; round++) {
            ratios[round] = times_sumo(race, entrant, scene, round);
        }
        Spread ratio = spread_of(ratios, ROUNDS);
        bench_line(report, arena_printf(arena, "%s, %s", entrant->planner, cars), ratio,
                   "times SUMO");
        if (ratio.median < slowest.median && !text_same(entrant->planner, "mppi")) {
            slowest = ratio;
            slowest_planner = entrant->planner;
        }
    }
    bench_target(report, arena_printf(arena, "nine planners among %s, geometric mean", cars),
                 mean_of_nine(race, scene), "times SUMO", AT_LEAST, 2.5);
    bench_target(report,
                 arena_printf(arena, "every planner but mppi among %s (%s)", cars, slowest_planner),
                 slowest, "times SUMO", AT_LEAST, 1.2);
}

static void add_growth(Table *report, const Race *race)
{
    Arena *arena = report->arena;
    Spread worst = {0};
    const char *worst_planner = "none";
    for (const Entrant *entrant = race->entrants; entrant < race->entrants + race->count;
         entrant++) {
        double rates[ROUNDS];
        double ratios[ROUNDS];
        for (size_t round = 0; round < ROUNDS; round++) {
            rates[round] = duration / entrant->seconds[SMALL][round];
            ratios[round] = entrant->seconds[LARGE][round] / entrant->seconds[SMALL][round];
        }
        bench_line(report, arena_printf(arena, "%s, rate", entrant->planner),
                   spread_of(rates, ROUNDS), "s per CPU s");
        Spread ratio = spread_of(ratios, ROUNDS);
        bench_line(report, arena_printf(arena, "%s, growth", entrant->planner), ratio, "times");
        if (ratio.median > worst.median) {
            worst = ratio;
            worst_planner = entrant->planner;
        }
    }
    bench_target(
        report, arena_printf(arena, "ten times the cars on ten times the road (%s)", worst_planner),
        worst, "times", AT_MOST, 12);
}

void bench_traffic(Table *report)
{
    Race *race = bench_must(ARENA_NEW(report->arena, Race, 1));
    for (size_t scene = 0; scene < SCENES; scene++) {
        prepare(race, scene, report->arena);
    }
    for (size_t round = 0; round < ROUNDS; round++) {
        run_round(race, round);
    }
    for (size_t scene = 0; scene < SCENES && race->sumo[scene].works; scene++) {
        add_ratios(report, race, scene);
        bench_line(report, arena_printf(report->arena, "SUMO, %s", scenes[scene].name),
                   spread_of(race->sumo_rates[scene], ROUNDS), "s per CPU s");
    }
    add_growth(report, race);
}
