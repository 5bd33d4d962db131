/* When each of the four reference models finds a state unsafe, and how hard it then brakes. The
 * formulas are those of Mattas et al. (2022); docs/r157.md has them. */
#pragma once

#include "planners/reference/settings.h"

/* The ego and one obstacle ahead of it, along and across the road, in SI units. */
typedef struct {
    double speed, accel; /* the ego's */
    double other_speed;  /* negative if it comes the other way */
    double other_accel;
    double gap;      /* between bumpers; negative while alongside */
    double lengths;  /* of the two together */
    double side_gap; /* negative where they overlap sideways */
    double approach; /* the other's lateral speed towards the ego's line */
    double stop_gap; /* to be left at a standstill */
} Encounter;

/* Each returns the deceleration that the model asks for, in m/s2, and 0 if the state is safe. */
double careful_driver_braking(const SafetySettings *settings, const Encounter *encounter);
double r157_rule_braking(const SafetySettings *settings, const Encounter *encounter);
double rss_braking(const SafetySettings *settings, const Encounter *encounter);
double fsm_braking(const SafetySettings *settings, const Encounter *encounter);

/* The least safe gaps of RSS (Shalev-Shwartz, Shammah and Shashua, 2017), in m. */
double rss_gap(const SafetySettings *settings, double speed, double other_speed);
double rss_side_gap(const SafetySettings *settings, double approach);

/* The proactive and the critical fuzzy safety metric (Mattas et al., 2020): 0 safe, 1 unsafe. */
double fuzzy_proactive(const SafetySettings *settings, const Encounter *encounter);
double fuzzy_critical(const SafetySettings *settings, const Encounter *encounter);
