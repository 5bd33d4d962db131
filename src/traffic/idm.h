/* The intelligent driver model (Treiber, Hennecke and Helbing, 2000), and the settings of its lane
 * changes by MOBIL (Kesting, Treiber and Helbing, 2007). */
#pragma once

#include "base/param.h"
#include "base/scalar.h"

typedef struct {
    double time_gap, min_gap;
    double max_accel, comfort_decel, max_decel;
    bool lane_changes;
    double side_margin, look_range;
} Idm;

typedef struct {
    double politeness, threshold, safe_decel;
    double change_time, length_ratio;
    double decision_period, settle_time;
} Mobil;

typedef struct {
    Idm idm;
    Mobil mobil;
} Driver;

extern const Param idm_params[];
extern const Param mobil_params[];
extern const Param driver_params[]; /* both of them */

/* The acceleration on a free road. Above the desired speed, which may be 0, it brakes no harder
 * than is comfortable. */
static inline double idm_free_accel(const Idm *idm, double speed, double desired_speed)
{
    if (desired_speed == 0) {
        return speed > 0 ? -idm->comfort_decel : 0;
    }
    return greater(idm->max_accel * (1 - square(square(speed / desired_speed))),
                   -idm->comfort_decel);
}

/* The gap in m that a driver wants to a leader at `leader_speed`. */
static inline double idm_desired_gap(const Idm *idm, double speed, double leader_speed)
{
    double approach = (speed - leader_speed) / (2 * sqrt(idm->max_accel * idm->comfort_decel));
    return idm->min_gap + greater(speed * (idm->time_gap + approach), 0);
}

/* What a leader takes off that acceleration; `gap` is between bumpers, and may be INFINITY. */
static inline double idm_braking(const Idm *idm, double desired_gap, double gap)
{
    return idm->max_accel * square(desired_gap / greater(gap, 1e-3));
}
