#include "numeric/exponential.h"

#include "base/random.h"
#include "support/check.h"

Test(exponential, it_agrees_with_the_c_library_to_fifteen_figures)
{
    Random random = random_stream(1, "exponential");
    for (int i = 0; i < 20000; i++) {
        double x = random_uniform(&random, 0, i % 2 == 0 ? 2 : 300);
        assert_near(exp_negative(x) / exp(-x), 1, 1e-15);
    }
    cr_assert_eq(exp_negative(0), 1);
}

Test(exponential, it_levels_off_before_it_could_become_subnormal)
{
    assert_near(exp_negative(1e6) / exp(-300), 1, 1e-15);
    assert_near(exp_negative(INFINITY) / exp(-300), 1, 1e-15);
}
