/* How the cost of finding what is in sight grows with the number of obstacles. */
#include "base/random.h"
#include "bench.h"
#include "geometry/visibility.h"

typedef struct {
    Visibility visibility;
    Shape shapes[2];
    Pose *poses;
    bool *in_sight;
    size_t count;
} Crowd;

/* Scattered, most are hidden. On a ring all are in sight, which is the most work. */
static Crowd crowd_of(size_t count, bool on_ring, Arena *arena)
{
    Crowd crowd = {.shapes = {shape_box(4.5, 1.8), shape_circle(0.5)},
                   .poses = bench_must(ARENA_NEW(arena, Pose, count)),
                   .in_sight = bench_must(ARENA_NEW(arena, bool, count)),
                   .count = count};
    bench_must(visibility_init(&crowd.visibility, 2 * count, arena) ? &crowd : NULL);
    Random random = random_stream(1, "crowd");
    for (size_t i = 0; i < count; i++) {
        double distance =
            on_ring ? (double)count : 5 + 10 * sqrt(random_uniform(&random, 0, (double)count));
        Vec2 bearing = vec_from_angle(2 * PI * (double)(i * 7919 % count) / (double)count);
        crowd.poses[i] =
            (Pose){vec_scale(bearing, distance), vec_from_angle(random_uniform(&random, -PI, PI))};
    }
    return crowd;
}

static void look(void *context)
{
    Crowd *crowd = context;
    visibility_begin(&crowd->visibility, (Vec2){0, 0}, 2e4);
    for (size_t i = 0; i < crowd->count; i++) {
        visibility_add(&crowd->visibility, &crowd->shapes[i % 2], crowd->poses[i], i);
    }
    visibility_solve(&crowd->visibility, crowd->in_sight);
}

void bench_occlusion(Table *report)
{
    for (int on_ring = 0; on_ring < 2; on_ring++) {
        for (size_t count = 100; count <= 10000; count *= 10) {
            Crowd crowd = crowd_of(count, on_ring, report->arena);
            const char *what = arena_printf(report->arena, "%zu obstacles, %s", count,
                                            on_ring ? "all in sight" : "scattered");
            bench_line(report, what, spread_scaled(bench_time(look, &crowd), 1e6 / (double)count),
                       "us/obstacle");
        }
    }
}
