/* The choice among a family's curves: the risk threshold, then comfort against efficiency. */
#include "planners/wevj/family.h"

void family_drop_risky(CurveFamily *family, double resolution)
{
    const CurveFamilySettings *settings = family->settings;
    WevjCandidate *end = family->candidates + family->count;
    family->risk_limit = NAN;
    if (!settings->risk_filter) {
        return;
    }
    Interval risks = {INFINITY, 0};
    for (const WevjCandidate *candidate = family->candidates; candidate < end; candidate++) {
        if (candidate->status == WEVJ_OK) {
            risks = interval_with(risks, candidate->risk);
        }
    }
    double spread = greater(risks.high - risks.low, 0);
    family->risk_limit = lesser(settings->risk_threshold,
                                risks.low + greater(settings->risk_share * spread, resolution));
    for (WevjCandidate *candidate = family->candidates; candidate < end; candidate++) {
        if (candidate->status == WEVJ_OK && candidate->risk > family->risk_limit) {
            candidate->status = WEVJ_TOO_RISKY;
        }
    }
}

void family_set_costs(CurveFamily *family, double comfort_weight)
{
    WevjCandidate *end = family->candidates + family->count;
    double longest = 0;
    double sharpest = 1e-12;
    for (const WevjCandidate *candidate = family->candidates; candidate < end; candidate++) {
        if (candidate->status == WEVJ_OK) {
            longest = greater(longest, candidate->length);
            sharpest = greater(sharpest, candidate->curvature);
        }
    }
    for (WevjCandidate *candidate = family->candidates; candidate < end; candidate++) {
        bool passed = candidate->status == WEVJ_OK;
        candidate->comfort_cost = passed ? candidate->curvature / sharpest : NAN;
        candidate->efficiency_cost = passed ? candidate->length / longest : NAN;
        candidate->cost = lerp(candidate->efficiency_cost, candidate->comfort_cost, comfort_weight);
        if (passed && !family->settings->style_costs) {
            candidate->cost = candidate->risk;
        }
    }
}

WevjCandidate *family_best(CurveFamily *family)
{
    WevjCandidate *cheapest = NULL;
    WevjCandidate *safest = NULL;
    for (size_t i = 0; i < family->count; i++) {
        WevjCandidate *candidate = &family->candidates[i];
        if (candidate->status == WEVJ_OK &&
            (cheapest == NULL || candidate->cost < cheapest->cost)) {
            cheapest = candidate;
        }
        if (candidate->status <= WEVJ_TOO_CLOSE &&
            (safest == NULL || candidate->risk < safest->risk)) {
            safest = candidate;
        }
    }
    return cheapest != NULL ? cheapest : safest;
}
