#include "planners/common/speed.h"
#include "support/check.h"

Test(speed, the_backward_pass_lowers_only_the_speeds_before_a_slow_place)
{
    double speeds[] = {8, 30, 30, 3, 30};
    speeds_allow_braking(speeds, COUNT_OF(speeds), 4, 2);
    const double expected[] = {sqrt(57), sqrt(41), 5, 3, 30};
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        assert_near(speeds[i], expected[i], 1e-12);
    }
}
