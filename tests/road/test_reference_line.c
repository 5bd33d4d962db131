#include <string.h>

#include "base/random.h"
#include "road/road.h"
#include "support/check.h"

enum {
    MOST_POINTS = 8000
};

static Vec2 points[MOST_POINTS];

static Vec2 on_circle(double radius, double s)
{
    return (Vec2){radius * sin(s / radius), radius * (1 - cos(s / radius))};
}

static Road road_through(size_t count, Arena *arena)
{
    Road road = {.lanes = 1, .lane_width = 3.5, .right_edge = -1.75};
    const ReferenceSettings settings = {LINE_SHAPE_AUTO, NAN};
    assert_that(reference_line_of(points, count, &settings, arena, &road.line), "no memory");
    assert_that(road.line.reversal == NULL, "the line doubles back");
    assert_that(road_lay_frame(&road, arena), "no memory");
    return road;
}

Test(reference_line, noisy_points_of_an_arc_give_its_place_and_its_curvature)
{
    for (uint64_t seed = 0; seed < 60; seed++) {
        Random random = random_stream(seed, "arc");
        double radius = random_uniform(&random, 60, 400);
        double spacing = exp(random_uniform(&random, log(0.05), log(2)));
        double noise = exp(random_uniform(&random, log(0.005), log(0.2)));
        size_t standing = seed % 2 * 80;
        size_t count = 0;
        for (size_t i = 0; (double)i * spacing < 200; i++) {
            for (size_t k = 0; k <= (i == 40 ? standing : 0); k++) {
                Vec2 off = {random_gaussian(&random, noise), random_gaussian(&random, noise)};
                points[count++] = vec_add(on_circle(radius, (double)i * spacing), off);
            }
        }
        Arena arena = {0};
        Road road = road_through(count, &arena);
        for (int s = 20; s < 180; s++) {
            FramePoint at = frame_at(&road.frame, s);
            assert_near(vec_distance(at.position, (Vec2){0, radius}), radius, 3 * noise);
            assert_near(at.curvature, 1 / radius, 0.003);
        }
        arena_free(&arena);
    }
}

Test(reference_line, clean_points_are_kept_exactly_however_they_are_spaced)
{
    for (uint64_t seed = 0; seed < 200; seed++) {
        Random random = random_stream(seed, "slalom");
        double wave = random_uniform(&random, 40, 200);
        double swing = random_uniform(&random, 0, 4);
        double spacing = wave / exp(random_uniform(&random, log(8), log(400)));
        size_t count = (size_t)random_int(&random, 2, 300);
        for (size_t i = 0; i < count; i++) {
            double x = spacing * ((double)i + (seed % 2 ? random_uniform(&random, -0.3, 0.3) : 0));
            points[i] = (Vec2){x, swing * sin(2 * PI * x / wave)};
        }
        Arena arena = {0};
        ReferenceLine line = road_through(count, &arena).line;
        assert_that(line.count == count && line.furthest_move == 0 && !line.closed, "seed %d",
                    (int)seed);
        arena_free(&arena);
    }
}

Test(reference_line, a_circle_closes_whether_its_end_repeats_stops_short_or_runs_over)
{
    for (uint64_t seed = 0; seed < 60; seed++) {
        Random random = random_stream(seed, "circle");
        double radius = exp(random_uniform(&random, log(2), log(300)));
        int lap = random_int(&random, 40, 300);
        size_t count = (size_t)lap + seed % 4;
        for (size_t i = 0; i < count; i++) {
            points[i] = on_circle(radius, 2 * PI * radius * (double)i / lap);
        }
        Arena arena = {0};
        Road road = road_through(count, &arena);
        assert_near(road.frame.period, 2 * PI * radius, 1e-4 * radius);
        double s = random_uniform(&random, -20, 20) * radius;
        assert_near(vec_distance(frame_at(&road.frame, s).position, on_circle(radius, s)), 0,
                    1e-3 * radius);
        arena_free(&arena);
    }
}

Test(reference_line, a_u_turn_and_most_of_a_circle_stay_open)
{
    Arena arena = {0};
    memcpy(points, (Vec2[]){{0, 0}, {100, 0}, {100, 50}, {0, 50}}, 4 * sizeof(Vec2));
    cr_assert_not(road_through(4, &arena).revisits);
    for (size_t i = 0; i < 60; i++) {
        points[i] = on_circle(50, 5 * (double)i);
    }
    cr_assert_not(road_through(60, &arena).revisits);
    arena_free(&arena);
}
