#include "studies/grid/trial.h"
#include "support/check.h"

Test(grid_trial, every_map_is_solvable_and_cluttered_and_depends_on_its_seed_alone)
{
    Arena arena = {0};
    GridSearch *search = grid_search_create(TRIAL_CELLS, &arena);
    uint8_t map[TRIAL_CELLS];
    uint8_t again[TRIAL_CELLS] = {0};
    for (uint64_t seed = 0; seed < 40; seed++) {
        Grid grid = grid_trial_map(search, seed, map);
        cr_assert_arr_neq(map, again, sizeof map);
        grid_trial_map(search, seed, again);
        cr_assert_arr_eq(map, again, sizeof map);
        int blocked = 0;
        for (int i = 0; i < TRIAL_CELLS; i++) {
            blocked += map[i];
        }
        cr_assert(blocked > TRIAL_CELLS / 10 && blocked < TRIAL_CELLS / 3);
        cr_assert_geq(grid_task(search, &grid, (GridCell){0, 0}, (GridCell){29, 29}).optimal, 41);
    }
    arena_free(&arena);
}

Test(grid_trial, end_points_are_connected_half_a_map_apart_and_lie_in_every_direction)
{
    Arena arena = {0};
    GridSearch *search = grid_search_create(TRIAL_CELLS, &arena);
    uint8_t map[TRIAL_CELLS];
    unsigned quadrants = 0;
    for (uint64_t seed = 0; seed < 30; seed++) {
        Grid grid = grid_trial_map(search, seed, map);
        GridTask task = grid_trial_task(search, &grid, seed);
        double apart = hypot(task.goal.x - task.start.x, task.goal.y - task.start.y);
        cr_assert(apart >= 15 && task.optimal >= apart - 1e-9);
        quadrants |= 1U << (2 * (task.goal.x > task.start.x) + (task.goal.y > task.start.y));
    }
    cr_assert_eq(quadrants, 15);
    arena_free(&arena);
}

Test(grid_trial, more_directions_give_shorter_paths)
{
    double longer = HUGE_VAL;
    for (int side = 3; side <= 9; side += 2) {
        GridScore mean;
        GridQuery settings = {.neighborhood = side, .heuristic = HEURISTIC_EUCLIDEAN};
        cr_assert(grid_trial(&settings, 7, 10, &mean));
        cr_assert(mean.length < longer && mean.length > 15);
        longer = mean.length;
    }
}

Test(grid_tasks, a_sample_takes_the_middle_of_equal_parts)
{
    GridTask items[9];
    for (int i = 0; i < 9; i++) {
        items[i].optimal = i;
    }
    GridTasks tasks = {items, 9};
    grid_sample_tasks(&tasks, 3);
    grid_sample_tasks(&tasks, 5);
    cr_assert(tasks.count == 3 && items[0].optimal == 1 && items[1].optimal == 4 &&
              items[2].optimal == 7);
}

Test(grid_tasks, random_queries_join_different_cells_of_the_largest_part)
{
    Arena arena = {0};
    Error error = {0};
    const Grid grid = {7, 1, (const uint8_t[]){0, 0, 1, 0, 0, 0, 1}, NULL};
    GridTask items[50];
    cr_assert(grid_random_tasks(grid_search_create(7, &arena), &grid, "m", 3,
                                &(GridTasks){items, 50}, &error));
    for (int i = 0; i < 50; i++) {
        cr_assert(items[i].start.x >= 3 && items[i].start.x != items[i].goal.x);
        assert_near(items[i].optimal, fabs((double)items[i].start.x - items[i].goal.x), 0);
    }
    arena_free(&arena);
}
