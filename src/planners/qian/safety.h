/* The safety distances of Qian et al. (2023), section 2.3.2. All are gaps between bumpers, in m. */
#pragma once

#include "base/param.h"

typedef struct {
    double safety_decel;
    double reaction_time, brake_delay;
    double lane_change_time;
} QianSafetySettings;

extern const Param qian_safety_params[];

/* R_lcc, to the vehicle behind in the next lane (eq. 12). `length` is the ego's. */
double qian_rear_safety_distance(const QianSafetySettings *settings, double follower_speed,
                                 double length);

/* R_S2, to the vehicle ahead in the next lane (eq. 13), with x_e as the ground gained on it,
 * which is negative if it draws away. Never less than the way covered in the reaction time. */
double qian_front_safety_distance(const QianSafetySettings *settings, double speed,
                                  double leader_speed);

/* R_b, needed to stop behind a braking leader (eq. 15); 0 behind a faster one. */
double qian_braking_distance(const QianSafetySettings *settings, double speed, double leader_speed);
