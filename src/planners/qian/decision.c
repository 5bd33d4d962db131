#include "planners/qian/decision.h"

#include "base/scalar.h"

static const double min_gap = 0.1; /* m; keeps the risk finite at contact */

/* A risk of 0.5 is a steady headway of 2 s; 2 is a headway of 1 s with 5 s to collision. */
const Param qian_decision_params[] = {
    PARAM_REAL(QianDecisionSettings, fuzzy_threshold, UNIT_NONE, QIAN_DEFAULT_THRESHOLD, 0, 1,
               CHOSEN | ADVANCED, "fuzzy index above which the car may pass"),
    PARAM_REAL(
        QianDecisionSettings, fuzzy_speed_step, UNIT_NONE, 0.15, 0.01, 0.9, CHOSEN | ADVANCED,
        "distance between the peaks of the speed ratio's fuzzy sets; the middle one is at 1"),
    PARAM_REAL(
        QianDecisionSettings, fuzzy_distance_step, UNIT_NONE, 0.25, 0.01, 0.5, CHOSEN | ADVANCED,
        "distance between the peaks of the distance ratio's fuzzy sets; the middle one is at 1"),
    PARAM_REAL(QianDecisionSettings, fuzzy_small_risk, UNIT_NONE, 0.5, 0, 10, CHOSEN | ADVANCED,
               "peak of the fuzzy set of small risks"),
    PARAM_REAL(QianDecisionSettings, fuzzy_risk_step, UNIT_NONE, 0.75, 0.01, 10, CHOSEN | ADVANCED,
               "distance between the peaks of the risk's fuzzy sets"),
    PARAM_REAL(
        QianDecisionSettings, risk_ttc_weight, UNIT_NONE, 5, 0, 50, PAPER | ADVANCED,
        "weight of the inverse time to collision in eq. 23; that of the inverse headway is 1"),
    PARAM_END,
};

/* The output sets: negative large and medium, zero, positive medium and large. */
enum {
    NL,
    NM,
    Z,
    PM,
    PL,
};

// clang-format off
/* Columns: extremely dangerous, dangerous, medium, safe, extremely safe. */
static const uint8_t rules[3 * 3 * 5] = {
    NL, NM, Z,  PM, PL, /* slow,   small risk */
    NL, NM, PM, PL, PL, /* slow,   medium risk */
    NL, Z,  PM, PL, PL, /* slow,   large risk */
    NL, NL, NM, Z,  Z,  /* medium, small risk */
    NL, NM, Z,  Z,  Z,  /* medium, medium risk */
    NL, NM, Z,  PM, PM, /* medium, large risk */
    NL, NL, NL, NL, NM, /* fast,   small risk */
    NL, NL, NL, NM, NM, /* fast,   medium risk */
    NL, NL, NM, NM, Z,  /* fast,   large risk */
};
// clang-format on

double qian_risk_warning(const QianDecisionSettings *settings, double gap, double speed,
                         double leader_speed)
{
    return (speed + settings->risk_ttc_weight * greater(speed - leader_speed, 0)) /
           greater(gap, min_gap);
}

FuzzySystem qian_decision_system(const QianDecisionSettings *settings)
{
    double speed = settings->fuzzy_speed_step;
    double small = settings->fuzzy_small_risk;
    double risk = settings->fuzzy_risk_step;
    double gap = settings->fuzzy_distance_step;

    /* The output sets divide the index's range evenly, and so only fix its scale. */
    return (FuzzySystem){
        .input_count = 3,
        .inputs = {{3, {1 - speed, 1, 1 + speed}},
                   {3, {small, small + risk, small + 2 * risk}},
                   {5, {1 - 2 * gap, 1 - gap, 1, 1 + gap, 1 + 2 * gap}}},
        .output = {5, {-0.8, -0.4, 0, 0.4, 0.8}},
        .low = -1,
        .high = 1,
        .rules = rules,
    };
}

double qian_decision_index(const QianDecisionSettings *settings, QianDecisionInputs inputs)
{
    const FuzzySystem system = qian_decision_system(settings);
    return fuzzy_infer(&system, (double[]){inputs.speed, inputs.risk, inputs.distance});
}
