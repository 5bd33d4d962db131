#include "geometry/blend.h"
#include "support/check.h"

Test(blend, it_reproduces_a_quintic_from_the_states_at_its_ends)
{
    /* s^5 from 1 to 3. */
    Blend blend = blend_between((Interval){1, 3}, (Lateral){1, 5, 20}, (Lateral){243, 405, 540});
    Lateral middle = blend_at(&blend, 2);
    assert_near(middle.d, 32, 1e-12);
    assert_near(middle.slope, 80, 1e-12);
    assert_near(middle.bend, 160, 1e-12);
    assert_near(blend_at(&blend, 4).d, 243, 1e-12);
}

Test(blend, the_unit_step_is_steepest_halfway_at_fifteen_eighths)
{
    Lateral middle = blend_at(&blend_unit_step, 0.5);
    cr_assert(middle.d == 0.5 && middle.slope == 15.0 / 8 && middle.bend == 0);
}
