#include "studies/search/guide.h"

static const Outcome outcome_of[GUIDE_METRIC] = {
    [GUIDE_MEAN_CLEARANCE] = OUTCOME_COLLISION,
    [GUIDE_CLEARANCE] = OUTCOME_COLLISION,
    [GUIDE_EDGE] = OUTCOME_OFF_ROAD,
    [GUIDE_TIME_LEFT] = OUTCOME_TIMEOUT,
};

static bool may_be_broken_by(const Requirement *requirement, Outcome outcome)
{
    switch (requirement->metric) {
    case METRIC_COUNT:
        return !requirement_admits(requirement, outcome) ||
               (outcome == OUTCOME_TIMEOUT && !requirement_admits(requirement, OUTCOME_STUCK));
    case METRIC_AT_FAULT:
    case METRIC_IMPACT_SPEED:
    case METRIC_MIN_CLEARANCE:
    case METRIC_MIN_TTC:
        return outcome == OUTCOME_COLLISION;
    default:
        return requirement_is_verdict(requirement) || requirement->metric == METRIC_SCORE;
    }
}

size_t guides_for(const Requirement *requirements, size_t count, Guide guides[MAX_GUIDES])
{
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        if (!requirement_is_verdict(&requirements[i])) {
            guides[found++] = (Guide){GUIDE_METRIC, &requirements[i]};
        }
    }
    for (GuideMeasure kind = 0; kind < GUIDE_METRIC; kind++) {
        bool matters = false;
        for (size_t i = 0; i < count; i++) {
            matters = matters || may_be_broken_by(&requirements[i], outcome_of[kind]);
        }
        if (matters) {
            guides[found++] = (Guide){kind, NULL};
        }
    }
    return found;
}

double guide_value(const Guide *guide, const Trial *trial)
{
    switch (guide->kind) {
    case GUIDE_MEAN_CLEARANCE:
        return trial->gaps.mean_clearance;
    case GUIDE_CLEARANCE:
        return trial->result.metrics[METRIC_MIN_CLEARANCE];
    case GUIDE_EDGE:
        return trial->gaps.edge;
    case GUIDE_TIME_LEFT:
        return trial->gaps.time_left;
    case GUIDE_METRIC:
        return trial_margin(trial, guide->requirement);
    }
    return NAN;
}

bool guide_is_reached(const Guide *guide, const Trial *trial)
{
    const Outcome outcome = trial->result.outcome;
    return guide->kind == GUIDE_METRIC
               ? !requirement_holds(guide->requirement, &trial->result)
               : outcome_of[guide->kind] == (outcome == OUTCOME_STUCK ? OUTCOME_TIMEOUT : outcome);
}
