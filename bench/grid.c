/* The grid search: on a road as the planners use it, and on the random 30 by 30 maps. */
#include "bench.h"
#include "studies/grid/trial.h"

enum {
    ROAD_LENGTH = 120,
    ROAD_WIDTH = 21,
    MAPS = 200,
    REPEATS = 5,
};

typedef struct {
    GridSearch *search;
    Grid grid;
    GridQuery query;
} RoadSearch;

static void search_road(void *context)
{
    RoadSearch *road = context;
    grid_search(road->search, &road->grid, &road->query);
}

/* Two parked cars, and a cost that rises away from the middle of the road. */
static void bench_road(Table *report)
{
    uint8_t blocked[ROAD_LENGTH * ROAD_WIDTH];
    float cost[ROAD_LENGTH * ROAD_WIDTH];
    for (int i = 0; i < ROAD_LENGTH * ROAD_WIDTH; i++) {
        int x = i % ROAD_LENGTH;
        int y = i / ROAD_LENGTH;
        blocked[i] = (x / 10 == 3 && y < 13) || (x / 10 == 8 && y > 7);
        cost[i] = (float)(0.002 * square(y - 10));
    }
    RoadSearch road = {
        .search = grid_search_create(COUNT_OF(blocked), report->arena),
        .grid = {ROAD_LENGTH, ROAD_WIDTH, blocked, cost},
        .query = {.start = {0, 10},
                  .goal = {ROAD_LENGTH - 1, 10},
                  .heuristic = HEURISTIC_EUCLIDEAN},
    };
    for (int i = 0; road.search != NULL && i < 4; i++) {
        int side = i < 2 ? 3 : 9;
        road.query.neighborhood = side;
        road.query.max_slope = i % 2;
        bench_call(report,
                   arena_printf(report->arena, "road with costs, %dx%d%s", side, side,
                                i % 2 ? ", slopes to 1" : ""),
                   search_road, &road);
    }
}

static void bench_trial(Table *report, GridQuery settings)
{
    GridScore mean = {0};
    double seconds[REPEATS];
    for (size_t i = 0; i < REPEATS; i++) {
        grid_trial(&settings, 0, MAPS, &mean);
        seconds[i] = mean.seconds;
    }
    bench_line(report,
               arena_printf(report->arena,
                            "%dx%d %s, steering %g: length %.2f, %.1f expanded, %.2f turns",
                            settings.neighborhood, settings.neighborhood,
                            heuristic_names[settings.heuristic], settings.steering_cost,
                            mean.length, mean.expanded, mean.turns),
               spread_scaled(spread_of(seconds, REPEATS), 1e6), "us");
}

void bench_grid(Table *report)
{
    bench_road(report);
    for (int side = 3; side <= GRID_MAX_NEIGHBORHOOD; side += 2) {
        bench_trial(report, (GridQuery){.neighborhood = side, .heuristic = HEURISTIC_MANHATTAN});
    }
    for (int i = 0; i < 6; i++) {
        bench_trial(report, (GridQuery){.neighborhood = 3,
                                        .heuristic = (Heuristic)(i / 2),
                                        .steering_cost = i % 2 * 1.64}); /* 1 / 35 deg */
    }
}
