#include "planners/wevj/risk.h"

const Param risk_params[] = {
    PARAM_REAL(RiskSettings, reaction_time, UNIT_S, 0.35, 0, 3, PAPER,
               "time before the driver begins to brake"),
    PARAM_REAL(RiskSettings, wheel_brake_force, UNIT_N, NAN, 100, 1e5, CHOSEN,
               "greatest braking force of one wheel; if not set, what brakes and road allow"),
    PARAM_REAL(RiskSettings, potential_threshold, UNIT_NONE, 0.01, 1e-6, 0.5, PAPER,
               "level of an obstacle's Gaussian at which its potential ends"),
    PARAM_REAL(RiskSettings, marking_fade, UNIT_M, 20, 0.1, 200, CHOSEN,
               "distance over which the risk of crossing a lane line fades before an obstacle"),
    PARAM_BOOL(RiskSettings, road_risk, true, PAPER, "count the road's edges and lines as risk"),
    PARAM_BOOL(RiskSettings, obstacle_risk, true, PAPER, "count nearness to obstacles as risk"),
    PARAM_END,
};

bool risk_init(RiskField *field, const RiskSettings *settings, const Mission *mission, Arena *arena)
{
    double available = lesser(mission->vehicle.max_decel, mission->friction * GRAVITY);
    *field = (RiskField){
        .settings = settings,
        .road = mission->road,
        .decel = given_or(4 * settings->wheel_brake_force / mission->vehicle.mass, available),
        .edge_exponent = -log(settings->potential_threshold),
        .sources = ARENA_NEW(arena, ObstacleRisk, mission->max_obstacles + 1),
    };
    return field->sources != NULL;
}

double risk_safe_distance(const RiskField *field, double speed, double leader_speed)
{
    double braking = (square(speed) - leader_speed * fabs(leader_speed)) / (2 * field->decel);
    return greater(braking + field->settings->reaction_time * (speed - leader_speed), 0);
}

void risk_observe(RiskField *field, const Observation *seen, double speed)
{
    field->count = seen->obstacle_count;
    for (size_t i = 0; i < field->count; i++) {
        const ObservedObstacle *obstacle = &seen->obstacles[i];
        double other = obstacle->rate.s;
        bool catches_up = obstacle->place.s < seen->place.s && other > speed;
        double distance = catches_up ? risk_safe_distance(field, other, speed)
                                     : risk_safe_distance(field, speed, other);
        double half_length = greater(0.5 * (obstacle->s.high - obstacle->s.low), 0.01);
        field->sources[i] =
            (ObstacleRisk){{interval_middle(obstacle->s), interval_middle(obstacle->d)},
                           obstacle->forecast,
                           distance,
                           distance + half_length};
    }
}

/* Eqs. 15 to 17. Eq. 16 is q2 = -ln(U_t) / reach^2, and eq. 17 makes the potential end at
 * `half_width` to either side. */
static double obstacle_potential(const RiskField *field, const ObstacleRisk *source, Frenet offset)
{
    double lane_width = field->road->lane_width;
    double along = square(offset.s / source->reach);
    if (along >= 1 || fabs(offset.d) >= 1.5 * lane_width) {
        return 0;
    }
    double phase = lesser(fabs(offset.s) / greater(source->safe_distance, 0.5 * source->reach), 1);
    double half_width = 0.5 * lane_width * (cos(PI * phase) + 2);
    double exponent = field->edge_exponent * (along + (1 - along) * square(offset.d / half_width));
    double threshold = field->settings->potential_threshold;
    return greater(exp(-exponent) - threshold, 0) / (1 - threshold);
}

/* Eqs. 12 and 13: a ridge on each edge, and one of half the height on each lane line. */
static double road_potential(const Road *road, double d, double marking_weight)
{
    Interval edges = road_edges(road);
    double potential = exp(-square(greater(lesser(d - edges.low, edges.high - d), 0)));
    if (road->lanes > 1 && marking_weight > 0) {
        int line = (int)clamp((d - edges.low) / road->lane_width + 0.5, 1, road->lanes - 1);
        potential += marking_weight * 0.5 * exp(-square(d - edges.low - line * road->lane_width));
    }
    return potential;
}

RiskParts risk_parts_at(const RiskField *field, Frenet place, double time)
{
    const RiskSettings *settings = field->settings;
    RiskParts parts = {0, 0};
    double beyond = settings->marking_fade; /* the nearest safe distance */
    for (const ObstacleRisk *source = field->sources; source < field->sources + field->count;
         source++) {
        Frenet shift = forecast_shift(source->forecast, time);
        Frenet offset = {place.s - source->place.s - shift.s, place.d - source->place.d - shift.d};
        beyond = lesser(beyond, fabs(offset.s) - source->safe_distance);
        if (settings->obstacle_risk) {
            parts.obstacles += obstacle_potential(field, source, offset);
        }
    }
    if (settings->road_risk) {
        parts.road = road_potential(field->road, place.d, beyond / settings->marking_fade);
    }
    return parts;
}
