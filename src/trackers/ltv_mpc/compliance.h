/* The tyres' compliance: their rated cornering stiffness over the one that they show. It is 1 in
 * the linear range, more near the grip limit, and near 0 for wheels that roll without slip. It is
 * fitted by recursive least squares, so that one controller suits every vehicle model. */
#pragma once

#include "base/param.h"

typedef struct {
    double tyre_fit_time, tyre_fit_accel;
    double max_compliance;
} ComplianceSettings;

/* For PARAM_GROUP. */
extern const Param compliance_params[];

typedef struct {
    double ratio;
    double weight; /* the sum of the squared accelerations that it was fitted to */
} TyreCompliance;

/* Before any measurement the tyres count as rigid, which errs toward steering too little. */
TyreCompliance compliance_initial(void);

/* `rated` is the lateral acceleration that the slip angles give at the rated stiffness, and
 * `measured` the one that the tyres do give. */
void compliance_update(TyreCompliance *compliance, const ComplianceSettings *settings, double rated,
                       double measured, double step);
