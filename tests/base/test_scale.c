#include <criterion/criterion.h>

#include "base/param.h"

typedef struct {
    double gap, braking, gain, fixed, narrow;
} Scaled;

static const Param scaled_params[] = {
    PARAM_REAL(Scaled, gap, UNIT_M, 3, 0, 100, CHOSEN | SCALED, ""),
    PARAM_REAL(Scaled, braking, UNIT_MPS2, 2, 0, 100, PAPER | ADVANCED | SCALED, ""),
    PARAM_REAL(Scaled, gain, UNIT_NONE, 5, 0, 100, CHOSEN | SCALED_BY(-1, 2), ""),
    PARAM_REAL(Scaled, fixed, UNIT_M, 7, 0, 100, CHOSEN, ""),
    PARAM_REAL(Scaled, narrow, UNIT_S, 1, 0.8, 2, CHOSEN | SCALED, ""),
    PARAM_END,
};

Test(scale, a_default_follows_its_unit_or_its_own_powers_and_stays_in_range)
{
    Scaled settings;
    param_scaled_defaults(scaled_params, (Scale){0.1, 0.5}, &settings);
    cr_assert_eq(settings.gap, 0.3);
    cr_assert_eq(settings.braking, 0.8);
    cr_assert_eq(settings.gain, 12.5);
    cr_assert_eq(settings.fixed, 7);
    cr_assert_eq(settings.narrow, 0.8);
}

Test(scale, powers_are_written_as_a_product)
{
    cr_assert_str_eq(dimension_text(unit_dimension(UNIT_MPS2)).text, "size/time^2");
    cr_assert_str_eq(dimension_text(unit_dimension(UNIT_RADPS)).text, "1/time");
    cr_assert_str_eq(dimension_text((Dimension){2, 1}).text, "size^2 time");
    cr_assert_str_eq(dimension_text(unit_dimension(UNIT_RAD)).text, "");
}
