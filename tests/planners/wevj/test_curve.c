#include "base/random.h"
#include "planners/wevj/curve.h"
#include "support/check.h"

Test(wevj_curve, an_even_curve_is_the_minimum_jerk_quintic)
{
    Bezier curve = wevj_curve(0, (Lateral){0, 0, 0}, 4, 16, 4);
    assert_near(path_at(wevj_curve_path(&curve), 10).d, 4 * (10 / 64.0 - 15 / 256.0 + 6 / 1024.0),
                1e-9);
}

Test(wevj_curve, a_curve_is_symmetric_about_its_steepest_point)
{
    Random random = random_stream(1, "symmetry");
    for (int i = 0; i < 200; i++) {
        double l1 = random_uniform(&random, 2, 40);
        double l2 = random_uniform(&random, 1, 20);
        double x = random_uniform(&random, 0, l1 + l2);
        Bezier curve = wevj_curve(-l1 - l2, (Lateral){-2, 0, 0}, 2, l1, l2);
        RoadPath path = wevj_curve_path(&curve);
        assert_near(path_at(path, x).d, -path_at(path, -x).d, 1e-7);
        assert_near(path_at(path, 0).slope, 6 * 4 / (5 * l1 + 12 * l2), 1e-9);
        assert_that(path_at(path, x).slope <= path_at(path, 0).slope, "steeper at %g", x);
    }
}

Test(wevj_curve, a_curve_takes_over_any_start_and_ends_along_the_lane)
{
    Random random = random_stream(1, "ends");
    for (int i = 0; i < 200; i++) {
        Lateral from = {random_uniform(&random, -4, 4), random_uniform(&random, -0.3, 0.3),
                        random_uniform(&random, -0.02, 0.02)};
        Bezier curve = wevj_curve(7, from, 3, random_uniform(&random, 5, 30), 6);
        Lateral start = path_at(wevj_curve_path(&curve), 7);
        Lateral end = path_at(wevj_curve_path(&curve), wevj_curve_end(&curve).x - 1e-6);
        assert_near(start.d, from.d, 1e-12);
        assert_near(start.slope, from.slope, 1e-12);
        assert_near(start.bend, from.bend, 1e-12);
        assert_near(fabs(end.d - 3) + fabs(end.slope) + fabs(end.bend), 0, 1e-6);
    }
}
