#include "geometry/frenet_bounds.h"
#include "support/check.h"
#include "support/outlines.h"
#include "support/sample_plans.h"

/* Three quarters of a circle that sets out to the west. */
static Frame circle(double curvature, Arena *arena)
{
    Vec2 points[55];
    for (int i = 0; i < 55; i++) {
        points[i] = arc_position(PI, curvature, i * 5 * DEGREE / fabs(curvature));
    }
    Frame frame;
    cr_assert(frame_through(&frame, points, COUNT_OF(points), arena));
    return frame;
}

/* Out along y = 0, round a bend of radius 6 at x = 60, and back along y = 12. */
static Frame hairpin(Arena *arena)
{
    Vec2 points[71];
    for (int i = 0; i <= 30; i++) {
        points[i] = (Vec2){2 * i, 0};
        points[70 - i] = (Vec2){2 * i, 12};
    }
    for (int i = 1; i < 10; i++) {
        points[30 + i] = vec_add(points[30], arc_position(0, 1 / 6.0, 0.6 * PI * i));
    }
    Frame frame;
    cr_assert(frame_through(&frame, points, COUNT_OF(points), arena));
    return frame;
}

Test(frame, left_of_a_line_that_faces_west_is_south)
{
    Frame frame;
    cr_assert(frame_through(&frame, (Vec2[]){{10, 5}, {0, 5}}, 2, &(Arena){0}));
    Frenet place = frame_locate(&frame, (Vec2){-20, 3}, NAN);
    cr_assert(frame_is_straight(&frame) && place.s == 30 && place.d == 2);
}

Test(frame, points_on_a_circle_give_its_length_and_curvature)
{
    const double bends[] = {0.002, -0.02, 0.2};
    for (size_t i = 0; i < COUNT_OF(bends); i++) {
        Arena arena = {0};
        Frame frame = circle(bends[i], &arena);
        for (int degrees = 40; degrees < 230; degrees++) {
            double s = degrees * DEGREE / fabs(bends[i]);
            FramePoint at = frame_at(&frame, s);
            assert_near(vec_distance(at.position, arc_position(PI, bends[i], s)), 0, 0.01);
            assert_near(vec_turn(at.tangent, vec_from_angle(PI + bends[i] * s)), 0, 1e-3);
            assert_near(at.curvature / bends[i], 1, 2e-3);
        }
        arena_free(&arena);
    }
}

Test(frame, locate_undoes_to_world_round_a_hairpin_and_past_the_ends)
{
    Arena arena = {0};
    Frame frame = hairpin(&arena);
    Random random = random_stream(1, "frame");
    for (int trial = 0; trial < 4000; trial++) {
        Frenet place = {.s = random_uniform(&random, -20, 160)};
        place.d = random_uniform(&random, -10, 4.5);
        double near_s = trial % 2 ? NAN : place.s + random_uniform(&random, -3, 3);
        Frenet found = frame_locate(&frame, frame_to_world(&frame, place), near_s);
        assert_near(found.s, place.s, 1e-4);
        assert_near(found.d, place.d, 1e-6);
    }
    arena_free(&arena);
}

Test(frame, points_located_together_are_where_each_is_alone)
{
    Arena arena = {0};
    Frame frame = hairpin(&arena);
    Random random = random_stream(2, "frame");
    for (int trial = 0; trial < 500; trial++) {
        double s = random_uniform(&random, -20, 160);
        double near_s = trial % 10 == 0 ? NAN : s;
        size_t count = 1 + (size_t)trial % FRAME_MOST_LOCATED;
        Vec2 points[FRAME_MOST_LOCATED];
        Frenet places[FRAME_MOST_LOCATED];
        for (size_t i = 0; i < count; i++) {
            Frenet place = {.s = s + (double)i * random_uniform(&random, -1, 1)};
            place.d = random_uniform(&random, -10, 10);
            points[i] = frame_to_world(&frame, place);
        }
        frame_locate_each(&frame, points, count, near_s, places);
        for (size_t i = 0; i < count; i++) {
            Frenet alone = frame_locate(&frame, points[i], near_s);
            cr_assert(places[i].s == alone.s && places[i].d == alone.d);
        }
    }
    arena_free(&arena);
}

Test(frame, a_hint_keeps_a_point_on_its_own_leg_of_a_hairpin)
{
    Arena arena = {0};
    Frame frame = hairpin(&arena);
    assert_near(frame_locate(&frame, (Vec2){20, 8}, 18).d, 8, 1e-6);
    assert_near(frame_locate(&frame, (Vec2){20, 8}, NAN).d, 4, 1e-6);
    arena_free(&arena);
}

Test(frame, nothing_folds_at_or_beyond_the_centre_of_a_bend)
{
    Arena arena = {0};
    Frame frame = circle(0.2, &arena);
    for (int d = 4; d <= 7; d++) {
        PathPoint point = frame_path_point(&frame, 10, (Lateral){d, 0, 0});
        Frenet place = frame_locate(&frame, point.position, 10);
        Lateral across =
            frame_lateral(&frame, place, vec_left(frame_at(&frame, place.s).tangent), 0);
        cr_assert(point.stretch > 0 && vec_dot(point.tangent, frame_at(&frame, 10).tangent) > 0);
        cr_assert(isfinite(point.curvature + place.s + place.d + across.slope + across.bend));
    }
    arena_free(&arena);
}

static Lateral weave(double s)
{
    return (Lateral){3 * sin(s / 8), 3 * cos(s / 8) / 8, -3 * sin(s / 8) / 64};
}

Test(frame, a_weaving_path_has_the_curvature_of_its_positions_and_converts_back)
{
    Arena arena = {0};
    Frame frame = circle(-0.04, &arena);
    for (int s = 20; s < 100; s++) {
        PathPoint point = frame_path_point(&frame, s, weave(s));
        Vec2 before = frame_to_world(&frame, (Frenet){s - 0.5, weave(s - 0.5).d});
        Vec2 after = frame_to_world(&frame, (Frenet){s + 0.5, weave(s + 0.5).d});
        Vec2 first = vec_sub(after, before);
        Vec2 second = vec_scale(vec_step(vec_add(after, before), point.position, -2), 4);
        assert_near(point.stretch, vec_length(first), 1e-3);
        assert_near(vec_turn(point.tangent, first), 0, 1e-3);
        assert_near(point.curvature, vec_cross(first, second) / pow(vec_length(first), 3), 5e-4);

        Lateral back =
            frame_lateral(&frame, (Frenet){s, weave(s).d}, point.tangent, point.curvature);
        assert_near(back.slope, weave(s).slope, 1e-9);
        assert_near(back.bend, weave(s).bend, 1e-9);
    }
    arena_free(&arena);
}

/* From points all round the outline. */
static FrenetBounds scan_cover(const Frame *frame, const Shape *shape, Pose pose, double near_s)
{
    FrenetBounds cover = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    for (size_t i = 0; i < 20 * OUTLINE_VERTICES; i++) {
        Vec2 rim = vec_from_angle((double)i * 2 * PI / (20 * OUTLINE_VERTICES));
        Vec2 point = shape->kind == SHAPE_CIRCLE
                         ? vec_step(pose.position, rim, shape->radius)
                         : vec_lerp(outline_vertex(shape, pose, i / 20),
                                    outline_vertex(shape, pose, i / 20 + 1), (double)(i % 20) / 20);
        Frenet place = frame_locate(frame, point, near_s);
        cover = (FrenetBounds){interval_with(cover.s, place.s), interval_with(cover.d, place.d)};
    }
    return cover;
}

Test(frame, a_footprints_cover_is_that_of_its_outline_to_a_few_centimetres)
{
    Arena arena = {0};
    const Frame frames[] = {frame_straight((Vec2){3, 4}, vec_from_angle(2)), circle(0.025, &arena)};
    Random random = random_stream(2, "frame");
    for (int trial = 0; trial < 600; trial++) {
        const Frame *frame = &frames[trial % 2];
        Vec2 vertices[OUTLINE_VERTICES];
        Shape shape = random_shape(&random, vertices);
        Pose pose = random_pose(&random, 4);
        pose.position = vec_add(pose.position, frame_at(frame, 80).position);
        FrenetBounds cover = frenet_bounds_of_shape(frame, &shape, pose, 80);
        FrenetBounds scan = scan_cover(frame, &shape, pose, 80);
        double tolerance = trial % 2 ? 0.06 : 2e-3;
        assert_near(cover.s.low, scan.s.low, tolerance);
        assert_near(cover.s.high, scan.s.high, tolerance);
        assert_near(cover.d.low, scan.d.low, tolerance);
        assert_near(cover.d.high, scan.d.high, tolerance);
    }
    arena_free(&arena);
}
