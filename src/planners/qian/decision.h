/* The fuzzy decision of Qian et al. (2023), section 3: how much speaks for a lane change. */
#pragma once

#include "base/param.h"
#include "numeric/fuzzy.h"

/* The default of fuzzy_threshold, and its value in a stored run that has none. Above it, PM or PL
 * is the strongest output set. */
#define QIAN_DEFAULT_THRESHOLD 0.2

typedef struct {
    double fuzzy_threshold;
    double fuzzy_speed_step, fuzzy_distance_step;
    double fuzzy_small_risk, fuzzy_risk_step;
    double risk_ttc_weight;
} QianDecisionSettings;

extern const Param qian_decision_params[];

typedef struct {
    double speed;    /* P_v: the speed in this lane over that in the other (eq. 21) */
    double risk;     /* P_rw (eq. 23) */
    double distance; /* P_d: the gap behind in the other lane over R_lcc (eq. 24) */
} QianDecisionInputs;

/* Eq. 23. The term in the time to collision is 0 while the gap opens. */
double qian_risk_warning(const QianDecisionSettings *settings, double gap, double speed,
                         double leader_speed);

/* The sets and rules. The inputs are in the order of QianDecisionInputs. */
FuzzySystem qian_decision_system(const QianDecisionSettings *settings);

/* The comprehensive decision index, between -1 and 1. It never rises with `speed`, and never falls
 * with `risk` or `distance`. */
double qian_decision_index(const QianDecisionSettings *settings, QianDecisionInputs inputs);
