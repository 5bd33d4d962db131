#include <string.h>

#include "geometry/visibility.h"
#include "support/check.h"
#include "support/outlines.h"

enum {
    BODIES = 24
};

typedef struct {
    Shape shapes[BODIES];
    Pose poses[BODIES];
    Vec2 vertices[BODIES][OUTLINE_VERTICES];
    Vec2 eye;
    double range;
} Clutter;

static double ray_distance(const Shape *shape, Pose pose, Vec2 eye, Vec2 ray)
{
    if (shape->kind == SHAPE_CIRCLE) {
        Vec2 center = vec_to_frame(vec_sub(pose.position, eye), ray);
        return center.x > 0 && fabs(center.y) < shape->radius
                   ? center.x - sqrt(square(shape->radius) - square(center.y))
                   : INFINITY;
    }
    double nearest = INFINITY;
    for (size_t i = 0; i < (shape->kind == SHAPE_BOX ? 4 : shape->vertex_count); i++) {
        Vec2 a = vec_to_frame(vec_sub(outline_vertex(shape, pose, i), eye), ray);
        Vec2 b = vec_to_frame(vec_sub(outline_vertex(shape, pose, i + 1), eye), ray);
        double x = a.y * b.y < 0 ? lerp(a.x, b.x, a.y / (a.y - b.y)) : -1;
        nearest = x > 0 ? lesser(nearest, x) : nearest;
    }
    return nearest;
}

static void cast_rays(const Clutter *scene, int rays, bool hit[BODIES])
{
    for (int k = 0; k < rays; k++) {
        Vec2 ray = vec_from_angle(2 * PI * (k + 0.5) / rays);
        double nearest = scene->range;
        int first = -1;
        for (int i = 0; i < BODIES; i++) {
            Vec2 center = vec_to_frame(vec_sub(scene->poses[i].position, scene->eye), ray);
            double distance =
                fabs(center.y) > scene->shapes[i].radius
                    ? INFINITY
                    : ray_distance(&scene->shapes[i], scene->poses[i], scene->eye, ray);
            first = distance < nearest ? i : first;
            nearest = lesser(nearest, distance);
        }
        if (first >= 0) {
            hit[first] = true;
        }
    }
}

static void scatter(Clutter *scene, Random *random)
{
    double reach = random_uniform(random, 8, 25);
    scene->eye = random_point(random, 5);
    scene->range = random_uniform(random, 0.7, 2) * reach;
    for (int i = 0; i < BODIES; i++) {
        scene->shapes[i] = random_shape(random, scene->vertices[i]);
        do {
            scene->poses[i] = random_pose(random, reach);
        } while (brute_point_gap(&scene->shapes[i], scene->poses[i], scene->eye) < 0.01);
    }
}

static void solve(Visibility *visibility, const Clutter *scene, size_t count, bool in_sight[BODIES])
{
    memset(in_sight, 0, BODIES * sizeof *in_sight);
    visibility_begin(visibility, scene->eye, scene->range);
    for (size_t i = 0; i < count; i++) {
        visibility_add(visibility, &scene->shapes[i], scene->poses[i], i);
    }
    visibility_solve(visibility, in_sight);
}

Test(visibility, overlapping_boxes_discs_and_polygons_are_in_sight_just_when_a_ray_hits_them_first)
{
    Arena arena = {0};
    Visibility visibility;
    cr_assert(visibility_init(&visibility, (size_t)BODIES * OUTLINE_VERTICES, &arena));
    Random random = random_stream(1, "visibility");
    int seen = 0;
    for (int round = 0; round < 200; round++) {
        Clutter scene;
        scatter(&scene, &random);
        bool in_sight[BODIES];
        bool hit[BODIES] = {false};
        solve(&visibility, &scene, BODIES, in_sight);
        /* A sliver needs finer rays. */
        for (int rays = 1000; rays <= 1000000; rays *= 10) {
            if (rays == 1000 || memcmp(hit, in_sight, sizeof hit) != 0) {
                cast_rays(&scene, rays, hit);
            }
        }
        for (int i = 0; i < BODIES; i++) {
            assert_that(in_sight[i] == hit[i], "scene %d, body %d", round, i);
            seen += hit[i];
        }
        const int last = BODIES - 1;
        solve(&visibility, &scene, last, in_sight);
        assert_that(visibility_would_show(&visibility, &scene.shapes[last], scene.poses[last]) ==
                        hit[last],
                    "scene %d", round);
    }
    cr_assert(seen > 1000 && seen < 200 * BODIES - 1000, "%d seen: both cases must be common",
              seen);
    arena_free(&arena);
}

Test(visibility, of_a_queue_on_an_axis_only_the_first_is_in_sight)
{
    Arena arena = {0};
    Visibility visibility;
    cr_assert(visibility_init(&visibility, 6, &arena));
    const Vec2 axes[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    for (size_t k = 0; k < 2 * COUNT_OF(axes); k++) {
        Clutter scene = {.range = 100};
        for (int i = 0; i < 3; i++) {
            scene.shapes[i] = k % 2 == 0 ? shape_box(4, 2) : shape_circle(1);
            scene.poses[i] = (Pose){vec_scale(axes[k / 2], 30 - 10 * i), axes[k / 2]};
        }
        bool in_sight[BODIES];
        solve(&visibility, &scene, 3, in_sight);
        cr_assert(!in_sight[0] && !in_sight[1] && in_sight[2], "case %zu", k);
    }
    arena_free(&arena);
}
