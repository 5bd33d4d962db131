#include "planners/wevj/window.h"

const Param wevj_window_params[] = {
    PARAM_REAL(WevjWindowSettings, max_speed_ratio, UNIT_NONE, 2, 0, 10, CHOSEN | ADVANCED,
               "limit on the ratio of speeds in eq. 1, which grows without bound near rest"),
    PARAM_REAL(WevjWindowSettings, merge_headway, UNIT_S, 1, 0, 5, CHOSEN | ADVANCED,
               "a faster vehicle in the new lane goes first, unless it stays this far behind"),
    PARAM_REAL(WevjWindowSettings, merge_horizon, UNIT_S, 6, 0, 20, CHOSEN | ADVANCED,
               "time for which it must stay that far behind"),
    PARAM_END,
};

WevjEllipse wevj_ellipse(const WevjWindowSettings *settings, const Vehicle *vehicle,
                         double lane_width, double style_factor, double front_speed,
                         double rear_speed)
{
    double ratio =
        rear_speed > 0 ? clamp(front_speed / rear_speed, 0, settings->max_speed_ratio) : 0;
    double stretch = (1 - style_factor) * vehicle->length / vehicle->width * ratio;
    return (WevjEllipse){0.5 * vehicle->length + stretch, 0.5 * lane_width};
}

Interval wevj_ellipse_chord(WevjEllipse ellipse, double heading, double offset)
{
    Vec2 axis = vec_from_angle(heading);
    Vec2 step = {axis.x / ellipse.along, -axis.y / ellipse.across};
    Vec2 base = {offset * axis.y / ellipse.along, offset * axis.x / ellipse.across};

    /* Where base + x step meets the unit circle. */
    double a = vec_dot(step, step);
    double b = vec_dot(step, base);
    double discriminant = b * b - a * (vec_dot(base, base) - 1);
    return discriminant > 0 ? interval_around(-b / a, sqrt(discriminant) / a) : (Interval){0, 0};
}

/* The vehicle's place ahead of one obstacle, or behind it. */
typedef struct {
    const Schedule *schedule;
    const Forecast *forecast;
    double touch; /* the station of the centre at which the ellipse now touches the corner */
    double sign;  /* 1 for ahead, -1 for behind */
} MergeOrder;

static MergeOrder order_with(const WevjChange *change, const ObservedObstacle *obstacle, bool ahead,
                             double heading)
{
    const Mission *mission = change->scene.mission;
    double own = change->start->speed;
    double other = obstacle->rate.s;
    double rear = ahead ? other : own;
    rear = rear > change->scene.profiler->prediction.standing_speed ? rear : 0;
    WevjEllipse ellipse =
        wevj_ellipse(change->settings, &mission->vehicle, mission->road->lane_width,
                     change->style_factor, ahead ? own : other, rear);
    double middle = 0.5 * (change->start->lateral.d + change->to);
    double corner = clamp(middle, obstacle->d.low, obstacle->d.high);
    Interval chord = wevj_ellipse_chord(ellipse, heading, corner - middle);

    /* Whoever ends up following needs room to react. */
    bool merges = obstacle != change->leader && obstacle->forecast->advances;
    double room = merges ? change->reaction_time * (ahead ? other : own) : 0;
    double touch =
        ahead ? obstacle->s.high - chord.low + room : obstacle->s.low - chord.high - room;
    return (MergeOrder){change->schedule, obstacle->forecast, touch, ahead ? 1 : -1};
}

/* Eqs. 2 and 3: the room in m that is left to the collision point at one step of the schedule. */
static double room_at(const MergeOrder *order, size_t step)
{
    double shift = forecast_shift(order->forecast, (double)step * SPEED_STEP).s;
    return order->sign * (order->schedule->points[step].s - order->touch - shift);
}

/* The distance from the start at which a quantity that changes sign before `step` is zero. */
static double crossing(const Progress *points, size_t step, double before, double after)
{
    return lerp(points[step - 1].s, points[step].s, before / (before - after)) - points[0].s;
}

/* How far the vehicle drives until the order first holds, or first fails. */
static double distance_until(const MergeOrder *order, bool holds)
{
    const Progress *points = order->schedule->points;
    double before = room_at(order, 0);
    if ((before >= 0) == holds) {
        return 0;
    }
    for (size_t step = 1; step < SPEED_POINTS; step++) {
        double room = room_at(order, step);
        if ((room >= 0) == holds) {
            return crossing(points, step, before, room);
        }
        before = room;
    }
    return INFINITY;
}

/* Whether the vehicle is to enter the new lane in front of this obstacle. */
static bool enters_ahead(const WevjChange *change, const ObservedObstacle *obstacle)
{
    double speed = obstacle->rate.s;
    if (obstacle->place.s > change->start->s) {
        return wevj_progress(&change->scene, obstacle) < change->pass_below;
    }
    if (!obstacle->forecast->advances || speed <= change->start->speed) {
        return true;
    }
    double half_length = 0.5 * change->scene.mission->vehicle.length;
    for (size_t step = 0; (double)step * SPEED_STEP <= change->settings->merge_horizon; step++) {
        double front = obstacle->s.high +
                       speed * ((double)step * SPEED_STEP + change->settings->merge_headway);
        if (front > change->schedule->points[step].s - half_length) {
            return false;
        }
    }
    return true;
}

Interval wevj_collision_window(const WevjChange *change, double heading)
{
    const Observation *seen = change->scene.seen;
    Interval window = {0, INFINITY};
    if (change->leader != NULL) {
        MergeOrder order = order_with(change, change->leader, false, heading);
        window.high = distance_until(&order, false);
    }
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &seen->obstacles[i];
        if (wevj_blocks_offset(&change->scene, obstacle, change->to)) {
            MergeOrder order =
                order_with(change, obstacle, enters_ahead(change, obstacle), heading);
            window.low = greater(window.low, distance_until(&order, true));
        }
    }
    return window;
}

double wevj_safe_straight(const WevjChange *change, const RiskField *field)
{
    if (change->leader == NULL) {
        return INFINITY;
    }
    const Progress *points = change->schedule->points;
    const Forecast *forecast = change->leader->forecast;
    double touch = change->leader->s.low - 0.5 * change->scene.mission->vehicle.length;
    double before = 0;
    for (size_t step = 0; step < SPEED_POINTS; step++) {
        double time = (double)step * SPEED_STEP;
        double spare =
            touch + forecast_shift(forecast, time).s - points[step].s -
            risk_safe_distance(field, points[step].speed, forecast_speed(forecast, time));
        if (spare < 0) {
            return step == 0 ? 0 : crossing(points, step, before, spare);
        }
        before = spare;
    }
    return INFINITY;
}
