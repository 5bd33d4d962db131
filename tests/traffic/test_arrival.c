#include "base/random.h"
#include "support/check.h"
#include "traffic/arrival.h"

Test(arrival, planning_anew_at_each_step_arrives_on_time_at_the_final_speed_and_never_reverses)
{
    Random random = random_stream(7, "arrival");
    for (int draw = 0; draw < 500; draw++) {
        Arrival left = {random_uniform(&random, 1, 200), random_uniform(&random, 1, 20),
                        random_uniform(&random, 0, 20), random_uniform(&random, 0.5, 20)};
        const int steps = 50;
        const double step = left.time / steps;
        for (int i = 0; i < steps; i++) {
            const RampState next = arrival_progress(left, step);
            assert_that(next.speed >= 0 && next.distance >= 0, "draw %d reverses", draw);
            left = (Arrival){left.distance - next.distance, left.time - step, next.speed,
                             left.final_speed};
        }
        assert_near(left.distance, 0, 1e-6);
        assert_near(left.speed, left.final_speed, 1e-4);
    }
}

Test(arrival, without_a_final_speed_the_acceleration_is_constant)
{
    const RampState state = arrival_progress((Arrival){30, 4, 5, NAN}, 2);
    assert_near(state.accel, 1.25, 1e-12);
    assert_near(state.distance, 12.5, 1e-12);
}
