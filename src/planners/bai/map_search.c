#include "planners/bai/map_search.h"

#include <stdlib.h>

/* Of the cells that a failed search reached, the furthest, and of those the nearest to the lane. */
static GridCell furthest_cell(const GridPath *path, const GridQuery *query)
{
    GridCell best = query->start;
    for (size_t i = 0; i < path->expanded; i++) {
        GridCell cell = path->expanded_cells[i];
        bool nearer = abs(cell.y - query->goal.y) < abs(best.y - query->goal.y);
        if (cell.x > best.x || (cell.x == best.x && nearer)) {
            best = cell;
        }
    }
    return best;
}

/* The same without a search. False if two cells are as good, as the search's order then decides. */
static bool find_furthest_cell(const BaiMap *map, GridReach reach, GridCell *furthest)
{
    for (int aside = 0; aside < map->grid.height; aside++) {
        GridCell right = {reach.last_column, map->goal.y - aside};
        GridCell left = {reach.last_column, map->goal.y + aside};
        bool has_right = right.y >= 0 && reach.reached[bai_map_index(map, right)];
        bool has_left = left.y < map->grid.height && reach.reached[bai_map_index(map, left)];
        if (has_right || has_left) {
            *furthest = has_right ? right : left;
            return aside == 0 || has_right != has_left;
        }
    }
    return false;
}

bool bai_search_map(BaiMap *map, GridSearch *search, const BaiSettings *settings,
                    const Observation *seen, bool whole_field, GridPath *path)
{
    GridQuery query = {.start = map->start,
                       .goal = map->goal,
                       .neighborhood = settings->neighborhood > 0 ? settings->neighborhood : 3,
                       .heuristic = settings->shared.heuristic,
                       .forward_only = true,
                       .max_slope = BAI_MAP_MAX_SLOPE};
    GridReach reach = grid_reach(search, &map->grid, &query);
    const bool reaches_goal = reach.reached[bai_map_index(map, map->goal)];
    GridCell end;
    if (find_furthest_cell(map, reach, &end)) {
        query.goal = end;
    }
    if (settings->potential_field) {
        int columns = whole_field ? map->grid.width : reach.last_column + 1;
        bai_map_add_field(map, &settings->potential, seen, columns);
    }
    *path = grid_search(search, &map->grid, &query);
    if (path->count == 0) {
        query.goal = furthest_cell(path, &query);
        *path = grid_search(search, &map->grid, &query);
    }
    return reaches_goal;
}
