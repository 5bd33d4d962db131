#include "base/random.h"
#include "geometry/bezier.h"
#include "support/check.h"

Test(bezier, a_quadratic_is_the_parabola_through_its_ends)
{
    Bezier parabola = {2, {{0, 0}, {0.5, 0}, {1, 1}}};
    BezierPoint point = bezier_at(&parabola, 0.5);
    assert_near(point.position.y, 0.25, 1e-12);
    assert_near(bezier_curvature(&point), 2 / pow(2, 1.5), 1e-12);
}

Test(bezier, a_point_is_found_by_its_x_at_every_degree)
{
    for (int degree = 1; degree <= BEZIER_MAX_DEGREE; degree++) {
        Bezier power = {.degree = degree}; /* x = u^degree, y = u */
        for (int i = 0; i <= degree; i++) {
            power.points[i] = (Vec2){i == degree, (double)i / degree};
        }
        assert_near(bezier_at_x(&power, 0.01).position.y, pow(0.01, 1.0 / degree), 1e-7);
    }
}

Test(bezier, derivatives_match_finite_differences)
{
    Random random = random_stream(1, "derivatives");
    for (int i = 0; i < 200; i++) {
        Bezier curve = {.degree = random_int(&random, 0, BEZIER_MAX_DEGREE)};
        for (int j = 0; j <= curve.degree; j++) {
            curve.points[j] = (Vec2){random_gaussian(&random, 5), random_gaussian(&random, 5)};
        }
        double u = random_uniform(&random, 0.01, 0.99);
        BezierPoint point = bezier_at(&curve, u);
        BezierPoint before = bezier_at(&curve, u - 1e-5);
        BezierPoint after = bezier_at(&curve, u + 1e-5);
        Vec2 first = vec_scale(vec_sub(after.position, before.position), 0.5e5);
        Vec2 second = vec_scale(vec_sub(after.first, before.first), 0.5e5);
        assert_near(vec_distance(point.first, first), 0, 1e-5);
        assert_near(vec_distance(point.second, second), 0, 1e-5);
    }
}

Test(bezier, an_x_beyond_the_curve_gives_the_nearer_end)
{
    Bezier line = {1, {{1, 5}, {3, 9}}};
    assert_near(bezier_at_x(&line, -4).position.y, 5, 0);
    assert_near(bezier_at_x(&line, 40).position.y, 9, 0);
}

Test(bezier, a_join_has_the_poses_and_curvatures_of_its_ends)
{
    const Pose ends[] = {{{1, 2}, vec_from_angle(0.3)}, {{20, 9}, vec_from_angle(-0.4)}};
    const double curvatures[] = {0.05, -0.02};
    Bezier join = bezier_join(ends[0], curvatures[0], ends[1], curvatures[1], 21);
    for (int u = 0; u <= 1; u++) {
        BezierPoint point = bezier_at(&join, u);
        assert_near(vec_distance(point.position, ends[u].position), 0, 1e-12);
        assert_near(vec_distance(point.first, vec_scale(ends[u].facing, 21)), 0, 1e-12);
        assert_near(bezier_curvature(&point), curvatures[u], 1e-12);
    }
}
