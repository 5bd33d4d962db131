#include "planners/zhai/field.h"

const Param apf_gain_params[] = {
    PARAM_REAL(ApfGains, attraction_gain, UNIT_NONE, 1, 0.001, 1000, CHOSEN,
               "strength of the goal's pull, k_att"),
    PARAM_REAL(ApfGains, attraction_range, UNIT_M, 20, 0.1, 1000, CHOSEN | SCALED,
               "distance beyond which the goal's pull grows no more"),
    PARAM_BOOL(ApfGains, repulsion, true, PAPER, "obstacles repel; otherwise none has any field"),
    PARAM_REAL(ApfGains, repulsion_gain, UNIT_NONE, 1000, 0, 1e7, CHOSEN | SCALED_BY(4, 0),
               "strength of an obstacle's push, k_rep"),
    PARAM_REAL(ApfGains, influence_range, UNIT_M, 6, 0.1, 100, CHOSEN | SCALED,
               "gap beyond which an obstacle does not push, d_0"),
    PARAM_REAL(ApfGains, preview_time, UNIT_S, 2, 0, 5, CHOSEN | SCALED,
               "the field ahead is stretched by this much of the approach"),
    PARAM_BOOL(ApfGains, braking_preview, true, CHOSEN,
               "the field ahead is also stretched by the braking distance"),
    PARAM_REAL(ApfGains, balance_share, UNIT_NONE, 0.5, 0.05, 1, CHOSEN | ADVANCED,
               "share of influence_range that the preview and the braking distance are added to"),
    PARAM_REAL(ApfGains, drift_time, UNIT_S, 0.7, 0, 5, CHOSEN | ADVANCED | SCALED,
               "gaps are measured from where this much sideways drift takes the vehicle"),
    PARAM_REAL(ApfGains, sideways_push_share, UNIT_NONE, 0.5, 0, 1, CHOSEN | ADVANCED,
               "least share of the push of an obstacle ahead that acts sideways (a sine)"),
    PARAM_REAL(ApfGains, sideways_push_width, UNIT_NONE, 5, 0, 100, CHOSEN | ADVANCED,
               "an obstacle wider than this many vehicle widths gets no such sideways push"),
    PARAM_REAL(ApfGains, aim_time, UNIT_S, 3, 0, 20, CHOSEN | ADVANCED | SCALED,
               "how far along the route to aim; never nearer than attraction_range"),
    PARAM_END,
};

double apf_attraction_potential(const ApfGains *gains, Vec2 to_goal)
{
    double distance = vec_length(to_goal);
    double quadratic_part = lesser(distance, gains->attraction_range);
    return gains->attraction_gain * quadratic_part * (distance - 0.5 * quadratic_part);
}

Vec2 apf_attraction(const ApfGains *gains, Vec2 to_goal)
{
    double range = gains->attraction_range;
    return vec_scale(to_goal, gains->attraction_gain * range / greater(vec_length(to_goal), range));
}

double apf_droplet_factor(Vec2 heading, Vec2 to_obstacle, double offset)
{
    return offset + (vec_dot(heading, to_obstacle) > 0 ? fabs(vec_cross(heading, to_obstacle)) : 1);
}

static double nearness(const ApfGains *gains, double gap, double factor)
{
    return gains->repulsion ? greater(1 / (factor * gap) - 1 / gains->influence_range, 0) : 0;
}

double apf_repulsion_potential(const ApfGains *gains, double gap, double factor)
{
    return 0.5 * gains->repulsion_gain * square(nearness(gains, gap, factor));
}

double apf_repulsion(const ApfGains *gains, double gap, double factor)
{
    return gains->repulsion_gain * nearness(gains, gap, factor) / (factor * square(gap));
}

Vec2 apf_relative_lateral_force(double gain, Vec2 rate, Vec2 to_obstacle)
{
    if (vec_dot(rate, to_obstacle) <= 0) {
        return (Vec2){0, 0};
    }
    double distance = vec_length(to_obstacle);
    Vec2 sight = vec_scale(to_obstacle, 1 / distance);
    return vec_scale(vec_left(sight), gain * vec_length(rate) * vec_cross(sight, rate) / distance);
}

Vec2 apf_relative_braking_force(double gain, Vec2 rate, Vec2 to_obstacle)
{
    double closing = greater(vec_dot(rate, vec_unit(to_obstacle, (Vec2){0, 0})), 0);
    return vec_scale(vec_unit(rate, (Vec2){0, 0}), -2 * gain * closing);
}

Vec2 apf_split_resultant(Vec2 attraction, Vec2 repulsion)
{
    Vec2 axis = vec_unit(attraction, (Vec2){1, 0});
    Vec2 parts = vec_to_frame(repulsion, axis);
    return fabs(parts.x) < vec_length(attraction) ? vec_step(attraction, axis, parts.x)
                                                  : vec_step(attraction, vec_left(axis), parts.y);
}
