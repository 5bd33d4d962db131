#include "base/random.h"
#include "planners/spacetime/bicycle.h"
#include "support/check.h"

static const Vehicle car = {.car = {.front_axle = 1.2, .rear_axle = 1.4}};

Test(spacetime_bicycle, held_steering_drives_the_circle_of_ackermann)
{
    double radius = 2.6 / tan(0.2);
    BicyclePoint point = {{[BICYCLE_SPEED] = 5, [BICYCLE_STEER] = 0.2}};
    for (int i = 0; i < 20; i++) {
        point = bicycle_advance(&car, &point, 0.2);
    }
    assert_near(point.at[BICYCLE_HEADING], 20 / radius, 1e-12);
    assert_near(hypot(point.at[BICYCLE_X], point.at[BICYCLE_Y] - radius), radius, 0.01);

    TrajectoryPoint center = bicycle_trajectory_point(&car, &point, 0);
    assert_near(center.curvature, 1 / hypot(radius, 1.4), 1e-12);
    assert_near(center.speed, 5 * hypot(radius, 1.4) / radius, 1e-12);
    BicyclePoint back = bicycle_along(&car, &center, 1);
    for (int i = 0; i < BICYCLE_STATE_COUNT; i++) {
        assert_near(back.at[i], point.at[i], 1e-9);
    }
}

Test(spacetime_bicycle, its_jacobian_agrees_with_central_differences)
{
    static const double sizes[BICYCLE_SIZE] = {50, 50, 3, 20, 5, 0.8, 10, 0.4};
    Random random = random_stream(1, "bicycle");
    for (int trial = 0; trial < 100; trial++) {
        BicyclePoint point;
        for (int j = 0; j < BICYCLE_SIZE; j++) {
            point.at[j] = random_uniform(&random, -sizes[j], sizes[j]);
        }
        BicyclePoint rows[BICYCLE_STATE_COUNT];
        bicycle_jacobian(&car, &point, 0.2, rows);
        for (int j = 0; j < BICYCLE_SIZE; j++) {
            BicyclePoint ends[2] = {point, point};
            ends[0].at[j] -= 1e-5;
            ends[1].at[j] += 1e-5;
            ends[0] = bicycle_advance(&car, &ends[0], 0.2);
            ends[1] = bicycle_advance(&car, &ends[1], 0.2);
            for (int i = 0; i < BICYCLE_STATE_COUNT; i++) {
                assert_near(rows[i].at[j], (ends[1].at[i] - ends[0].at[i]) / 2e-5, 1e-6);
            }
        }
    }
}
