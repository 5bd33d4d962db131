#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "base/scalar.h"
#include "planners/grid/search.h"
#include "support/check.h"

enum {
    WIDTH = 13,
    HEIGHT = 11,
    CELLS = WIDTH * HEIGHT
};

static Arena arena;
static GridSearch *search;
static uint8_t blocked[CELLS];
static float layer[CELLS];
static Grid grid = {WIDTH, HEIGHT, blocked, NULL};

static void start(void)
{
    search = grid_search_create(CELLS, &arena);
}

static void finish(void)
{
    arena_free(&arena);
}

TestSuite(grid_search, .init = start, .fini = finish);

static GridCell cell_at(int index)
{
    return (GridCell){index % WIDTH, index / WIDTH};
}

/* Clips the segment to a cell's square (Liang and Barsky). Negative if they do not meet. */
static double length_inside(GridCell a, GridCell b, GridCell cell)
{
    double from[] = {a.x - cell.x, a.y - cell.y};
    double move[] = {b.x - a.x, b.y - a.y};
    double enter = 0;
    double leave = 1;
    for (int axis = 0; axis < 2; axis++) {
        double one = (-0.5 - 1e-9 - from[axis]) / move[axis];
        double other = (0.5 + 1e-9 - from[axis]) / move[axis];
        enter = greater(enter, lesser(one, other));
        leave = lesser(leave, greater(one, other));
    }
    return (leave - enter) * sqrt(square(move[0]) + square(move[1]));
}

static double segment_cost(GridCell a, GridCell b)
{
    double cost = hypot(b.x - a.x, b.y - a.y);
    for (int y = (int)lesser(a.y, b.y); y <= greater(a.y, b.y); y++) {
        for (int x = (int)lesser(a.x, b.x); x <= greater(a.x, b.x); x++) {
            double inside = length_inside(a, b, (GridCell){x, y});
            if (inside >= 0) {
                cost += blocked[y * WIDTH + x] ? HUGE_VAL : inside * (double)layer[y * WIDTH + x];
            }
        }
    }
    return cost;
}

/* Dijkstra's algorithm without a heap, over every cell of the neighbourhood. */
static double least_cost(const GridQuery *query)
{
    double costs[CELLS];
    bool done[CELLS] = {0};
    for (int i = 0; i < CELLS; i++) {
        costs[i] = i == query->start.y * WIDTH + query->start.x ? 0 : HUGE_VAL;
    }
    for (int round = 0; round < CELLS; round++) {
        int best = -1;
        for (int i = 0; i < CELLS; i++) {
            best = !done[i] && (best < 0 || costs[i] < costs[best]) ? i : best;
        }
        done[best] = true;
        GridCell a = cell_at(best);
        for (int i = 0; i < CELLS; i++) {
            GridCell b = cell_at(i);
            if (!done[i] && 2 * greater(abs(a.x - b.x), abs(a.y - b.y)) < query->neighborhood) {
                costs[i] = lesser(costs[i], costs[best] + segment_cost(a, b));
            }
        }
    }
    return costs[query->goal.y * WIDTH + query->goal.x];
}

static GridQuery scatter(Random *random, int round, bool with_costs)
{
    for (int i = 0; i < CELLS; i++) {
        blocked[i] = random_int(random, 0, 99) < round % 35;
        layer[i] = with_costs ? (float)random_uniform(random, 0, 3) : 0;
    }
    grid.cost = with_costs ? layer : NULL;
    int from = random_int(random, 0, CELLS - 1);
    int to = random_int(random, 0, CELLS - 1);
    blocked[from] = blocked[to] = 0;
    return (GridQuery){
        .start = cell_at(from), .goal = cell_at(to), .neighborhood = 3 + round % 4 * 2};
}

Test(grid_search, neighbourhoods_have_8_16_32_and_48_directions)
{
    cr_assert_eq(grid_direction_count(3), 8);
    cr_assert_eq(grid_direction_count(5), 16);
    cr_assert_eq(grid_direction_count(7), 32);
    cr_assert_eq(grid_direction_count(9), 48);
}

Test(grid_search, every_cell_of_the_neighbourhood_is_one_step_away)
{
    for (int i = 0; i < 81; i++) {
        GridQuery query = {.start = {4, 4},
                           .goal = {i % 9, i / 9},
                           .neighborhood = 9,
                           .heuristic = HEURISTIC_EUCLIDEAN};
        GridPath path = grid_search(search, &grid, &query);
        cr_assert_eq(path.count, i == 40 ? 1 : 2, "to %d, %d", query.goal.x, query.goal.y);
    }
}

Test(grid_search, steps_of_different_lengths_in_one_direction_make_no_turn)
{
    GridPath path = grid_search(search, &grid, &(GridQuery){.goal = {10, 0}, .neighborhood = 9});
    cr_assert_eq(path.expanded, 4);
    cr_assert_eq(path.turns, 0);
}

Test(grid_search, an_admissible_heuristic_finds_the_cost_that_dijkstra_finds)
{
    Random random = random_stream(1, "dijkstra");
    for (int round = 0; round < 300; round++) {
        GridQuery query = scatter(&random, round, round % 3 == 0);
        query.heuristic = query.neighborhood == 3 ? HEURISTIC_OCTILE : HEURISTIC_EUCLIDEAN;
        GridPath path = grid_search(search, &grid, &query);
        double least = least_cost(&query);
        assert_that((path.count == 0) == (least == HUGE_VAL), "round %d", round);
        assert_near(path.cost, path.count > 0 ? least : 0, 1e-4);
    }
}

Test(grid_search, no_path_touches_a_blocked_cell_whatever_the_settings)
{
    Random random = random_stream(2, "clear");
    for (int round = 0; round < 3000; round++) {
        GridQuery query = scatter(&random, round, false);
        size_t plain = grid_search(search, &grid, &query).count;
        query.heuristic = (Heuristic)(round % 3);
        query.steering_cost = round % 5;
        GridPath path = grid_search(search, &grid, &query);
        assert_that((path.count > 0) == (plain > 0), "round %d", round);
        double length = 0;
        for (size_t i = 1; i < path.count; i++) {
            length += segment_cost(path.cells[i - 1], path.cells[i]);
        }
        assert_near(path.length, length, 1e-9);
    }
}

Test(grid_search, ties_go_towards_the_goal_so_open_ground_expands_only_the_path)
{
    GridPath path = grid_search(search, &grid, &(GridQuery){.goal = {12, 5}, .neighborhood = 3});
    assert_near(path.length, 7 + 5 * sqrt(2), 1e-12);
    cr_assert_eq(path.turns, 1);
    cr_assert_eq(path.expanded, 13);
    cr_assert_arr_eq(path.expanded_cells, path.cells, 13 * sizeof(GridCell));
}

Test(grid_search, steering_cost_follows_equation_2)
{
    GridQuery query = {.goal = {10, 0}, .steering_cost = 2};
    assert_near(grid_steering_cost(&query, (GridCell){5, 5}, 7, 8), PI / 2 * (7 + 1.0 / 8), 1e-12);
    assert_near(grid_steering_cost(&query, (GridCell){4, 0}, 4, 6), 0, 0);
    assert_near(grid_steering_cost(&query, (GridCell){0, 10}, 10, 20), PI / 2 / 20, 1e-12);
    assert_near(grid_steering_cost(&query, query.goal, 10, 0), 0, 0);
}

Test(grid_search, road_options_allow_only_forward_steps_within_the_slope)
{
    blocked[8] = blocked[WIDTH + 8] = 1;
    GridQuery query = {.goal = {12, 2}, .neighborhood = 9, .forward_only = true, .max_slope = 0.3};
    GridPath path = grid_search(search, &grid, &query);
    assert_near(path.length, 2 * sqrt(17) + 4, 1e-12);
    query.start.x = 4;
    cr_assert_eq(grid_search(search, &grid, &query).count, 0);
    query.goal = (GridCell){0, 0};
    cr_assert_eq(grid_search(search, &grid, &query).count, 0);
}

Test(grid_search, bad_ends_and_a_failed_search_give_no_way_and_leave_no_trace)
{
    blocked[1] = 1;
    const GridQuery queries[] = {{.goal = {1, 0}},
                                 {.start = {1, 0}},
                                 {.goal = {WIDTH, 0}},
                                 {.start = {0, -1}},
                                 {.start = {2, 2}, .goal = {0, 0}, .forward_only = true}};
    for (size_t i = 0; i < COUNT_OF(queries); i++) {
        cr_assert_eq(grid_search(search, &grid, &queries[i]).count, 0);
    }
    cr_assert_eq(grid_search(search, &grid, &(GridQuery){0}).count, 1);
    assert_near(grid_search(search, &grid, &(GridQuery){.goal = {2, 0}}).length, 4, 0);
}

Test(grid_search, the_reach_holds_just_the_cells_that_a_forward_search_finds)
{
    Random random = random_stream(1, "reach");
    for (int round = 0; round < 70; round++) {
        GridQuery query = scatter(&random, round, false);
        query.forward_only = true;
        query.max_slope = round % 3;
        GridReach reach = grid_reach(search, &grid, &query);
        uint8_t reached[CELLS];
        memcpy(reached, reach.reached, sizeof reached);
        int last_column = 0;
        for (int i = 0; i < CELLS; i++) {
            query.goal = cell_at(i);
            bool is_found = grid_search(search, &grid, &query).count > 0;
            assert_that(is_found == reached[i], "round %d, cell %d", round, i);
            last_column = is_found && query.goal.x > last_column ? query.goal.x : last_column;
        }
        cr_assert_eq(reach.last_column, last_column);
    }
}
