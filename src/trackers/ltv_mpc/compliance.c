#include "trackers/ltv_mpc/compliance.h"

#include "base/scalar.h"

/* Stands for tyres that do not slip; the model divides by the ratio. */
static const double rigid_ratio = 0.01;

const Param compliance_params[] = {
    PARAM_REAL(ComplianceSettings, tyre_fit_time, UNIT_S, 0.1, 0.02, 5, CHOSEN | ADVANCED | SCALED,
               "time over which the fit of the tyres' stiffness forgets"),
    PARAM_REAL(ComplianceSettings, tyre_fit_accel, UNIT_MPS2, 0.3, 0.01, 5,
               CHOSEN | ADVANCED | SCALED,
               "lateral acceleration below which that fit changes more slowly"),
    PARAM_REAL(ComplianceSettings, max_compliance, UNIT_NONE, 4, 1, 10, CHOSEN | ADVANCED,
               "largest ratio of the rated stiffness to the fitted one"),
    PARAM_END,
};

TyreCompliance compliance_initial(void)
{
    return (TyreCompliance){.ratio = rigid_ratio, .weight = 1e-12};
}

void compliance_update(TyreCompliance *compliance, const ComplianceSettings *settings, double rated,
                       double measured, double step)
{
    double max_weight =
        (square(measured) + square(settings->tyre_fit_accel)) * settings->tyre_fit_time / step;
    double past = lesser(compliance->weight, max_weight);
    compliance->weight = past + square(measured);
    double ratio = (compliance->ratio * past + rated * measured) / compliance->weight;
    compliance->ratio = clamp(ratio, rigid_ratio, settings->max_compliance);
}
