#include "planners/qian/route.h"

#include "planners/qian/lanes.h"

enum {
    MIN_COLUMNS = 8,
    MAX_COLUMNS = 48,
};

bool qian_router_init(QianRouter *router, const QianRouteSettings *settings, const Mission *mission,
                      Arena *arena)
{
    router->cell_length =
        greater(settings->route_cell_time * mission->target_speed, mission->vehicle.length);
    router->columns =
        (int)clamp(mission->sensor_range / router->cell_length, MIN_COLUMNS, MAX_COLUMNS) +
        mission->road->lanes;
    size_t cells = (size_t)router->columns * (size_t)mission->road->lanes;
    router->search = grid_search_create(cells, arena);
    router->blocked = ARENA_NEW(arena, uint8_t, cells);
    router->cost = ARENA_NEW(arena, float, cells);
    return router->search != NULL && router->blocked != NULL && router->cost != NULL;
}

static void add_cost(const QianRouter *router, float *row, Interval ahead, float cost)
{
    int first = (int)clamp(ahead.low / router->cell_length + 0.5, 0, router->columns);
    int last = (int)clamp(floor(ahead.high / router->cell_length + 0.5), -1, router->columns - 1);
    for (int x = first; x <= last; x++) {
        row[x] += cost;
    }
}

static void map_lane(QianRouter *router, const QianSituation *now, int lane, int goal_lane)
{
    const QianRouteSettings *settings = &now->settings->route;
    float detour_cost = (float)settings->route_detour_cost;
    float *row = router->cost + (ptrdiff_t)lane * router->columns;
    for (int x = 0; x < router->columns; x++) {
        row[x] = detour_cost * fabsf((float)(lane - goal_lane));
    }
    double approach = qian_approach_distance(now, 0);
    for (size_t i = 0; i < now->seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &now->seen->obstacles[i];
        Interval beside = {qian_gap_ahead(now, obstacle), -qian_gap_behind(now, obstacle)};
        if (beside.high > 0 && obstacle->forecast->stands && qian_is_in_lane(now, obstacle, lane)) {
            add_cost(router, row, beside, (float)settings->route_obstacle_cost);
            add_cost(router, row, (Interval){beside.low - approach, beside.low},
                     (float)settings->route_approach_cost);
        }
    }
}

GridPath qian_router_search(QianRouter *router, const QianSituation *now, int lane, int goal_lane)
{
    Grid grid = {router->columns, now->mission->road->lanes, router->blocked, router->cost};
    for (int row = 0; row < grid.height; row++) {
        map_lane(router, now, row, goal_lane);
    }
    GridQuery query = {
        .start = {0, lane},
        .goal = {grid.width - 1, goal_lane},
        .neighborhood = 3,
        .heuristic = HEURISTIC_MANHATTAN,
        .steering_cost = now->settings->steering_cost ? 1 / now->settings->max_steer : 0,
        .forward_only = true,
    };
    return grid_search(router->search, &grid, &query);
}

int qian_router_next_lane(QianRouter *router, const QianSituation *now, int lane, int goal_lane)
{
    bool straight = lane == goal_lane;
    for (size_t i = 0; i < now->seen->obstacle_count && straight; i++) {
        straight = !now->seen->obstacles[i].forecast->stands;
    }
    router->time = now->seen->time;
    router->s = now->seen->place.s;
    if (straight) {
        router->ends[0] = (GridCell){0, lane};
        router->ends[1] = (GridCell){router->columns - 1, lane};
        router->route = (GridPath){.cells = router->ends, .count = 2};
    } else {
        router->route = qian_router_search(router, now, lane, goal_lane);
    }
    return router->route.count > 1 ? router->route.cells[1].y : lane;
}
