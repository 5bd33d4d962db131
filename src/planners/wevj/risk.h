/* The potential field that rates the risk of a path (section 3), in the road's frame. */
#pragma once

#include "prediction/forecast.h"
#include "world/mission.h"

typedef struct {
    double reaction_time;
    double wheel_brake_force;
    double potential_threshold;
    double marking_fade;
    bool road_risk, obstacle_risk;
} RiskSettings;

extern const Param risk_params[];

/* One obstacle's part of the field. */
typedef struct {
    Frenet place;
    const Forecast *forecast;
    double safe_distance; /* d_ac */
    double reach;         /* along the road, from its centre to where its potential ends */
} ObstacleRisk;

typedef struct {
    const RiskSettings *settings;
    const Road *road;
    double decel;         /* 4 F_b / m */
    double edge_exponent; /* -ln U_t */
    ObstacleRisk *sources;
    size_t count;
} RiskField;

/* False when out of memory. `settings` and `mission` must outlive the field. */
bool risk_init(RiskField *field, const RiskSettings *settings, const Mission *mission,
               Arena *arena);

/* The distance d_ac in m to keep from a leader (eq. 14); 0 unless the gap closes. An oncoming
 * leader has a negative speed. */
double risk_safe_distance(const RiskField *field, double speed, double leader_speed);

/* Sizes each obstacle's potential for a vehicle at `speed`. */
void risk_observe(RiskField *field, const Observation *seen, double speed);

/* The two terms of the potential. */
typedef struct {
    double road, obstacles;
} RiskParts;

/* Eq. 10 within reach of the obstacles, where they will be `time` seconds from now. */
RiskParts risk_parts_at(const RiskField *field, Frenet place, double time);
