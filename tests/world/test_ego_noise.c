#include "support/check.h"
#include "support/drive.h"
#include "world/ego_noise.h"

static const VehicleState truth = {.pose = {{5, 2}, {1, 0}}, .velocity = {20, 0}};

Test(ego_noise, each_error_has_the_deviation_that_is_set)
{
    const EgoNoise noise = {0.1, 0.01, 0.5};
    const int count = 4000;
    double y = 0, heading = 0, speed = 0;
    for (int i = 0; i < count; i++) {
        VehicleState seen = ego_with_noise(&noise, 3, 0.05 * i, truth);
        y += square(seen.pose.position.y - 2) / count;
        heading += square(vec_angle(seen.pose.facing)) / count;
        speed += square(state_speed(&seen) - 20) / count;
    }
    assert_near(sqrt(y), 0.1, 0.005);
    assert_near(sqrt(heading), 0.01, 0.0005);
    assert_near(sqrt(speed), 0.5, 0.025);
}

Test(ego_noise, one_kind_of_error_does_not_change_another)
{
    VehicleState alone = ego_with_noise(&(EgoNoise){0, 0, 0.5}, 3, 1, truth);
    VehicleState together = ego_with_noise(&(EgoNoise){0.1, 0.01, 0.5}, 3, 1, truth);
    cr_assert_eq(alone.velocity.x, together.velocity.x);
    cr_assert_eq(alone.pose.position.y, 2);
}

Test(ego_noise, the_tracker_reacts_to_it_and_the_judge_sees_the_truth)
{
    const char *scene = "{'duration': 10, 'road': {'lanes': 1}, 'ego': {'speed': 15}}";
    Drive run = drive(scene, NULL, "planner=cruise sim.ego_position_noise=0.2");
    cr_assert_gt(run.result.metrics[METRIC_MAX_STEER], 1e-4);
    for (size_t i = 1; i < run.count; i++) {
        double sideways =
            run.moments[i].ego.pose.position.y - run.moments[i - 1].ego.pose.position.y;
        assert_near(sideways, 0, 0.03);
    }
}
