#include "planners/wevj/family.h"
#include "support/check.h"

static const WevjCandidate three[] = {{.length = 40, .curvature = 4, .risk = 0.4},
                                      {.length = 50, .curvature = 3, .risk = 0.5},
                                      {.length = 60, .curvature = 1, .risk = 0.7}};

static WevjCandidate best_of_three(CurveFamilySettings settings, double comfort_weight)
{
    WevjCandidate curves[] = {three[0], three[1], three[2]};
    settings.style_costs = true;
    CurveFamily family = {.settings = &settings, .candidates = curves, .count = COUNT_OF(curves)};
    family_drop_risky(&family, 0.01);
    family_set_costs(&family, comfort_weight);
    return *family_best(&family);
}

Test(wevj_choice, the_cheapest_curve_below_the_threshold_wins)
{
    CurveFamilySettings settings = {.risk_filter = true, .risk_threshold = 0.6, .risk_share = 1};
    assert_near(best_of_three(settings, 0.5).cost, 0.5 * 3 / 4 + 0.5 * 50 / 50, 1e-12);
    assert_near(best_of_three(settings, 0.3).cost, 0.3 * 4 / 4 + 0.7 * 40 / 50, 1e-12);
}

Test(wevj_choice, the_share_sets_a_threshold_within_the_range_of_risks)
{
    CurveFamilySettings settings = {.risk_filter = true, .risk_threshold = 10, .risk_share = 0.3};
    assert_near(best_of_three(settings, 1).length, 40, 0);
    settings.risk_share = 0.4;
    assert_near(best_of_three(settings, 1).length, 50, 0);
}

Test(wevj_choice, the_least_risky_curve_is_taken_when_none_passes)
{
    CurveFamilySettings settings = {.risk_filter = true, .risk_threshold = 0.1, .risk_share = 1};
    WevjCandidate best = best_of_three(settings, 1);
    cr_assert(best.length == 40 && best.status == WEVJ_TOO_RISKY && isnan(best.cost));
}

Test(wevj_choice, without_the_filter_risk_does_not_count)
{
    assert_near(best_of_three((CurveFamilySettings){.risk_threshold = 0.1}, 0.5).length, 60, 0);
}
