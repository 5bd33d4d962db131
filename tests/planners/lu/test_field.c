#include "planners/lu/field.h"

#include "base/random.h"
#include "support/check.h"
#include "support/street.h"

static Street street;
static LuFieldSettings settings;
static LuField field;

static void begin(void)
{
    street_init(&street, NULL, 20);
    param_defaults(lu_field_params, &settings);
}

static void observe(void)
{
    street_start(&street);
    cr_assert(lu_field_init(&field, &settings, &street.mission, &street.arena));
    lu_field_observe(&field, &street.seen);
}

static void end(void)
{
    street_free(&street);
}

TestSuite(field, .init = begin, .fini = end);

Test(field, the_potential_is_the_sum_of_lane_edge_and_obstacle)
{
    street_add_car(&street, 50, 1.5, 0);
    observe();
    LuSection section = lu_field_section(&field, 30, 0);
    double gaussian = 1e4 / (2 * PI * 20 * 1.5) * exp(-0.5 * (1 + square(1 / 1.5)));
    assert_near(lu_section_potential(&section, 0.5), 0.5 * square(1.25) + 100 * 0.25 + gaussian,
                1e-9);
}

Test(field, a_gaussian_moves_with_its_obstacle)
{
    street_add_car(&street, 50, 1.5, 10);
    observe();
    LuSection section = lu_field_section(&field, 80, 3);
    assert_near(lu_section_lowest(&section, field.drivable), 5.311, 1e-3);
}

Test(field, safe_distances_can_come_from_the_speeds)
{
    settings.safe_distances = LU_DISTANCES_SPEEDS;
    street.mission.vehicle.max_decel = 8;
    street_add_car(&street, 50, 1.5, 8)->rate.d = 2;
    observe();
    Frenet safe = lu_field_safe_distances(&field, &street.seen, &street.sightings[0]);
    assert_near(safe.s, 2.25 + 144.0 / 16, 1e-9);
    assert_near(safe.d, 0.9 + 4 / (2 * 0.85 * 9.81), 1e-9);
}

Test(field, the_lowest_point_is_that_of_a_dense_scan)
{
    Random random = random_stream(3, "field");
    street.road.lanes = 4;
    for (int i = 0; i < STREET_MAX_CARS; i++) {
        street_add_car(&street, random_uniform(&random, 0, 200), random_uniform(&random, 0, 14), 0);
    }
    observe();
    for (int s = -50; s < 250; s += 2) {
        LuSection section = lu_field_section(&field, s, 0);
        double found =
            lu_section_potential(&section, lu_section_lowest(&section, (Interval){0, 14}));
        for (int i = 0; i <= 700; i++) {
            double d = 0.02 * i;
            assert_that(found <= lu_section_potential(&section, d) + 1e-6, "lower at %d, %g", s, d);
        }
    }
}

Test(field, cars_in_one_lane_add_up_as_any_others_do)
{
    static const double stations[] = {10, 45, 60, 80, 95, 120, 130};
    static const double offsets[] = {1.75, 5.25, 1.75, 1.75, 5.25, 3, 1.75};
    settings.edge_field = false;
    double expected = 0.5 * square(4 - 1.75);
    for (size_t i = 0; i < COUNT_OF(stations); i++) {
        street_add_car(&street, stations[i], offsets[i], (double)i);
        double along = (70 - stations[i] - 2 * (double)i) / 20;
        expected +=
            1e4 / (2 * PI * 30) * exp(-0.5 * (square(along) + square((4 - offsets[i]) / 1.5)));
    }
    observe();
    LuSection section = lu_field_section(&field, 70, 2);
    assert_near(lu_section_potential(&section, 4), expected, 1e-9);
}
