/* The grid map, and the curve that is laid along a path on it. */
#include "base/random.h"
#include "planners/bai/curve.h"
#include "support/check.h"
#include "support/street.h"

/* Columns lie at s = 0, 2, 4 and so on, and rows at d = 1.25, 1.75 up to 5.75. */
static const BaiMapLayout layout = {.s = {0, 200},
                                    .cell = {2, 0.5},
                                    .margin = {1, 0.4},
                                    .headway = 0.5,
                                    .edge_margin = 0.25,
                                    .d = 1.75,
                                    .line_cost = 0.25};

static Street street;
static BaiMap map;

static void open_street(void)
{
    street_init(&street, NULL, 10);
}

static void close_street(void)
{
    street_free(&street);
}

TestSuite(bai_map, .init = open_street, .fini = close_street);

/* The map of a vehicle that holds 10 m/s. */
static void build(void)
{
    Schedule schedule;
    for (size_t i = 0; i < SPEED_POINTS; i++) {
        schedule.points[i].s = 10 * SPEED_STEP * (double)i;
        schedule.points[i].speed = 10;
    }
    street_start(&street);
    cr_assert(bai_map_init(&map, &street.mission, layout.cell.d, &street.arena));
    bai_map_build(&map, &layout, &street.seen, &schedule);
}

static size_t index_at(double s, double d)
{
    return bai_map_index(&map, (GridCell){(int)lround(s / 2), (int)lround((d - 1.25) / 0.5)});
}

static void assert_blocked_just_within(Interval s, Interval d)
{
    for (GridCell cell = {0, 0}; cell.x < map.grid.width; cell.x++) {
        for (cell.y = 0; cell.y < map.grid.height; cell.y++) {
            Frenet at = bai_map_place(&map, cell);
            bool within = at.s >= s.low && at.s <= s.high && at.d >= d.low && at.d <= d.high;
            assert_that(grid_is_free(&map.grid, cell) != within, "at s = %g, d = %g", at.s, at.d);
        }
    }
}

Test(bai_map, the_rows_keep_the_vehicle_on_the_road_and_the_goal_is_in_its_lane)
{
    build();
    cr_assert_eq(map.grid.height, 10);
    assert_near(map.origin.d, 1.25, 1e-12);
    assert_near(bai_map_place(&map, map.start).d, 1.75, 1e-12);
    assert_near(bai_map_place(&map, map.goal).d, 1.75, 1e-12);
    cr_assert_eq(map.obstacle_columns, 100);
    cr_assert_geq(map.goal.x - map.obstacle_columns, 8,
                  "too few columns to return from the far row");
}

Test(bai_map, a_parked_car_blocks_its_outline_grown_by_the_vehicle_and_the_margins)
{
    street_add_car(&street, 50, 1.75, 0);
    build();
    assert_blocked_just_within(interval_around(50, 4.5 + 1), interval_around(1.75, 1.8 + 0.4));
}

Test(bai_map, a_slower_car_blocks_the_place_where_it_is_caught_up)
{
    /* At half the speed it is met at twice its distance, and for twice its length and headway. */
    street_add_car(&street, 40.2, 5.25, 5);
    build();
    assert_blocked_just_within(interval_around(80.4, 2 * (4.5 + 1 + 2.5)),
                               interval_around(5.25, 1.8 + 0.4));
}

Test(bai_map, a_car_that_follows_blocks_nothing)
{
    street_add_car(&street, -20, 1.75, 15);
    build();
    assert_blocked_just_within((Interval){-2, -1}, (Interval){0, 7});
}

Test(bai_map, only_rows_astride_the_lane_line_cost_extra)
{
    build();
    for (int row = 0; row < 10; row++) {
        double d = 1.25 + 0.5 * row;
        assert_near(map.cost[index_at(20, d)], fabs(d - 3.5) < 0.9 ? 0.25 : 0, 0);
    }
}

Test(bai_map, the_field_costs_what_eq_9_gives_beside_a_car_and_nothing_outside_its_ellipse)
{
    const BaiFieldSettings settings = {.obstacle_push = 8,
                                       .ellipse_length = 10,
                                       .ellipse_time = 1,
                                       .ellipse_width = 2,
                                       .edge_range = 0.1};
    street_add_car(&street, 50, 1.85, 0);
    build();
    bai_map_add_field(&map, &settings, &street.seen, map.grid.width);

    /* A = 20 m and B = 3.5 m; the row at 4.75 is 2 m from the car's side. */
    assert_near(map.cost[index_at(50, 4.75)], 8 * (1 / 2.0 - 1 / 3.5) / 4, 1e-6);
    cr_assert_gt(map.cost[index_at(26, 1.75)], 0);
    assert_near(map.cost[index_at(24, 1.75)], 0, 0);
}

Test(bai_map, a_path_clears_an_obstacle_by_the_gap_between_their_sides)
{
    street_add_car(&street, 150, 1.75, 0);
    build();
    BsplineBasis basis;
    cr_assert(bspline_basis_init(&basis));
    BaiCurve curve =
        bai_curve_toward(&basis, &(PathStart){.lateral.d = 1.75}, 10, 1.75 + 1.8 + 0.5);
    cr_assert(bai_map_clears(&map, &street.seen, bai_curve_path(&curve), 0.49));
    cr_assert_not(bai_map_clears(&map, &street.seen, bai_curve_path(&curve), 0.51));
}

Test(bai_map, a_curve_leaves_from_the_start_and_is_level_after_three_spans)
{
    BsplineBasis basis;
    cr_assert(bspline_basis_init(&basis));
    BaiCurve curve =
        bai_curve_toward(&basis, &(PathStart){.s = 7, .lateral = {1, 0.1, -0.02}}, 12, 4);
    Lateral first = path_at(bai_curve_path(&curve), 7);
    assert_near(first.d, 1, 1e-12);
    assert_near(first.slope, 0.1, 1e-12);
    assert_near(first.bend, -0.02, 1e-12);
    for (int s = 7 + 3 * 12; s < 200; s += 10) {
        Lateral later = path_at(bai_curve_path(&curve), s);
        assert_near(later.d, 4, 1e-12);
        assert_near(fabs(later.slope) + fabs(later.bend), 0, 1e-12);
    }
}

Test(bai_map, a_curve_follows_a_long_step_exactly_and_cuts_a_corner_by_a_sixth_of_its_rise)
{
    build();
    BsplineBasis basis;
    cr_assert(bspline_basis_init(&basis));
    const GridCell cells[] = {{0, 1}, {20, 1}, {60, 9}, {90, 9}};
    BaiCurve curve = bai_curve_along(&basis, &(PathStart){.lateral.d = 1.75}, 10, &map,
                                     &(GridPath){.cells = cells, .count = COUNT_OF(cells)});
    assert_near(path_at(bai_curve_path(&curve), 40).d, 1.75 + 0.5 / 6, 1e-12);
    assert_near(path_at(bai_curve_path(&curve), 40).bend, 0.05 / 10, 1e-12);
    assert_near(path_at(bai_curve_path(&curve), 85).d, 4, 1e-12);
    assert_near(path_at(bai_curve_path(&curve), 85).slope, 0.05, 1e-12);
    assert_near(path_at(bai_curve_path(&curve), 1000).d, 5.75, 1e-12);
}

Test(bai_map, a_curve_stays_within_the_rows_of_any_path_and_ends_level_on_its_last)
{
    build();
    BsplineBasis basis;
    cr_assert(bspline_basis_init(&basis));
    Random random = random_stream(1, "curve");
    for (int trial = 0; trial < 200; trial++) {
        GridCell cells[20] = {{0, 1}};
        for (size_t i = 1; i < COUNT_OF(cells); i++) {
            cells[i].x = cells[i - 1].x + random_int(&random, 1, 4);
            cells[i].y = random_int(&random, 1, 6);
        }
        BaiCurve curve =
            bai_curve_along(&basis, &(PathStart){.lateral.d = 1.75}, 4 + 2 * (trial % 4), &map,
                            &(GridPath){.cells = cells, .count = COUNT_OF(cells)});
        for (int s = 0; s < 200; s++) {
            assert_near(path_at(bai_curve_path(&curve), s).d, 3, 1.25 + 1e-9);
        }
        Lateral end = path_at(bai_curve_path(&curve), 200);
        assert_near(end.d, 1.25 + 0.5 * cells[19].y, 1e-12);
        assert_near(fabs(end.slope) + fabs(end.bend), 0, 1e-12);
    }
}
