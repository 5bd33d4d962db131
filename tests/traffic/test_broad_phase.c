#include "base/random.h"
#include "geometry/contact.h"
#include "support/check.h"
#include "traffic/broad_phase.h"

static Vec2 any_vector(Random *random, double size)
{
    double x = random_uniform(random, -size, size);
    return (Vec2){x, random_uniform(random, -size, size)};
}

static Pose any_pose(Random *random)
{
    Vec2 position = any_vector(random, 15);
    return (Pose){position, vec_from_angle(random_uniform(random, -PI, PI))};
}

Test(broad_phase, it_rules_out_most_obstacles_and_none_that_the_exact_tests_would_find)
{
    const BroadPhase *phase = broad_phase();
    const Shape shapes[] = {shape_box(4.5, 1.8), shape_circle(1.5), shape_box(12, 0.1)};
    Random random = random_stream(1, "broad phase");
    ObstacleBlock block = {0};
    int distant = 0;
    int missing = 0;
    for (size_t trial = 0; trial < 20000; trial++) {
        const size_t lane = trial % OBSTACLE_BLOCK_SIZE;
        const Shape *shape = &shapes[trial % COUNT_OF(shapes)];
        const Box box = box_at(any_pose(&random), 4, 2);
        const Vec2 velocity = any_vector(&random, 10);
        ObstacleState state = {.pose = any_pose(&random)};
        state.velocity = trial % 7 == 0 ? velocity : any_vector(&random, 10);
        const Pose before = {vec_step(state.pose.position, state.velocity, -0.3),
                             state.pose.facing};
        obstacle_block_set(&block, lane, shape, before, &state);

        double margin[OBSTACLE_BLOCK_SIZE];
        double clearance = random_uniform(&random, 0, 5);
        phase->find_distant(&block, &box, 1, clearance, margin);
        double needed = greater(clearance, 1 + 0.3 * vec_length(state.velocity));
        cr_assert(margin[lane] <= 0 || shape_gap(shape, state.pose, &box) > needed);
        distant += margin[lane] > 0;

        double horizon = trial % 5 == 0 ? INFINITY : random_uniform(&random, 0, 3);
        phase->find_non_colliding(&block, &box, velocity, horizon, margin);
        double time = time_to_contact(&box, shape, state.pose, vec_sub(state.velocity, velocity));
        cr_assert(margin[lane] <= 0 || time >= horizon);
        missing += margin[lane] > 0;
    }
    cr_assert(distant > 10000 && missing > 10000);
}
