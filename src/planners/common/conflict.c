#include "planners/common/conflict.h"

#include "prediction/forecast.h"

/* A smaller heading_lag moves no corner of a car by more than 2 cm. */
static const double min_heading_lag = 0.01;

static const double rounding = 1e-6; /* m that a bound leaves for rounding errors */

enum {
    MAX_SUBSTEPS = 64
};

const Param conflict_params[] = {
    PARAM_REAL(
        ConflictSettings, near_gap_share, UNIT_NONE, 0.8, 0, 0.99, CHOSEN | ADVANCED,
        "share of its present gap that must be kept to an obstacle already within min_clearance"),
    PARAM_REAL(ConflictSettings, conflict_stride, UNIT_NONE, 0.25, 0.05, 1, CHOSEN | ADVANCED,
               "distance between two checks of the footprint, over the vehicle's shorter side"),
    PARAM_END,
};

typedef struct {
    const Mission *mission;
    const TimedPath *timed;
    const ObservedObstacle *obstacle;
    double front_margin;
} ConflictCheck;

static double gap_at_pose(const ConflictCheck *check, Pose obstacle, Vec2 center, Vec2 facing)
{
    const Vehicle *vehicle = &check->mission->vehicle;
    Pose pose = {vec_step(center, facing, 0.5 * check->front_margin), facing};
    Box ego = box_at(pose, vehicle->length + check->front_margin, vehicle->width);
    return shape_gap(check->obstacle->shape, obstacle, &ego);
}

static double gap_at(const ConflictCheck *check, size_t step, double share)
{
    const Mission *mission = check->mission;
    const PathPoint *a = &check->timed->world[step];
    Vec2 center = vec_lerp(a->position, a[1].position, share);
    Vec2 tangent = vec_unit(vec_lerp(a->tangent, a[1].tangent, share), a->tangent);
    double time = ((double)step + share) * SPEED_STEP;
    Pose obstacle = forecast_in_world(check->obstacle->forecast, time).pose;
    double gap = gap_at_pose(check, obstacle, center, tangent);

    double lag = heading_lag(&mission->vehicle, lerp(a->curvature, a[1].curvature, share));
    if (fabs(lag) > min_heading_lag) {
        Vec2 facing = vec_from_frame((Vec2){sqrt(1 - square(lag)), -lag}, tangent);
        gap = lesser(gap, gap_at_pose(check, obstacle, center, facing));
    }
    return gap;
}

/* The vehicle's centre at one point, less the obstacle's shift by then. */
static Frenet relative_place(const TimedPath *timed, const Forecast *forecast, size_t index)
{
    Frenet shift = forecast_shift(forecast, (double)index * SPEED_STEP);
    return (Frenet){timed->progress[index].s - shift.s, timed->lateral[index].d - shift.d};
}

static Interval spanning(double a, double b)
{
    return (Interval){lesser(a, b), greater(a, b)};
}

/* How far the footprint can reach across the road from its centre. */
static double reach_at(const Vehicle *vehicle, double slope, double curvature)
{
    return 0.5 *
           (vehicle->width + vehicle->length * lesser(slope + vehicle->length * curvature, 1));
}

/* The same during one step. */
static double reach_across(const Vehicle *vehicle, const TimedPath *timed, size_t step)
{
    double slope = greater(fabs(timed->lateral[step].slope), fabs(timed->lateral[step + 1].slope));
    return reach_at(vehicle, slope, fabs(timed->world[step].curvature));
}

/* The offsets that `d` can cover as it moves with a forecast, up to `end_time`. */
static Interval forecast_offsets(const Forecast *forecast, Interval d, double end_time)
{
    if (!forecast->is_linear) {
        return (Interval){-INFINITY, INFINITY};
    }
    Interval course =
        spanning(0, forecast->per_metre.d * forecast_ramp_distance(&forecast->ramp, end_time));
    Interval drift = spanning(0, forecast->drift * lesser(end_time, forecast->drift_time));
    return (Interval){d.low + course.low + drift.low, d.high + course.high + drift.high};
}

PathExtent path_extent(const Vehicle *vehicle, const TimedPath *timed)
{
    Interval d = {timed->lateral[0].d, timed->lateral[0].d};
    Interval advance = {INFINITY, -INFINITY};
    double slope = fabs(timed->lateral[0].slope);
    double curvature = 0;
    for (size_t i = 1; i < timed->count; i++) {
        d = interval_with(d, timed->lateral[i].d);
        advance = interval_with(advance, timed->progress[i].s - timed->progress[i - 1].s);
        slope = greater(slope, fabs(timed->lateral[i].slope));
        curvature = greater(curvature, fabs(timed->world[i - 1].curvature));
    }
    double reach = reach_at(vehicle, slope, curvature);
    return (PathExtent){{d.low - reach, d.high + reach}, advance};
}

/* The least and the most by which the vehicle gains on a linear forecast in one step, in m of s. */
static Interval gain_on(const Forecast *forecast, const PathExtent *extent, double end_time)
{
    Interval rate = spanning(forecast_speed(forecast, 0), forecast_speed(forecast, end_time));
    return (Interval){extent->advance.low - rate.high * SPEED_STEP,
                      extent->advance.high - rate.low * SPEED_STEP};
}

/* How many steps are sure to leave the relative station `s` outside `near`. */
static size_t steps_outside(Interval near, double s, Interval gain)
{
    double room = interval_gap(near, (Interval){s, s}) - rounding;
    double closing = s < near.low ? gain.high : -gain.low;
    return room > 0 ? (size_t)lesser(room / greater(closing, rounding), SPEED_POINTS) : 0;
}

Conflict first_conflict(const ConflictSettings *settings, const Mission *mission,
                        const TimedPath *timed, const PathExtent *extent,
                        const ObservedObstacle *obstacle, ConflictMargins margins)
{
    const Vehicle *vehicle = &mission->vehicle;
    const Forecast *forecast = obstacle->forecast;
    ConflictCheck check = {mission, timed, obstacle, margins.ahead};
    FrenetBounds cover = forecast_bounds(obstacle);
    double clearance = margins.around;
    double reach_along = vehicle->length + vehicle->width + clearance + margins.ahead;
    double stride = settings->conflict_stride * lesser(vehicle->length, vehicle->width);

    double end_time = (double)(timed->count - 1) * SPEED_STEP;
    if (interval_gap(forecast_offsets(forecast, cover.d, end_time), extent->d) >
        clearance + rounding) {
        return (Conflict){.time = INFINITY};
    }
    const Interval near = {cover.s.low - reach_along, cover.s.high + reach_along};
    const Interval gain = forecast->is_linear ? gain_on(forecast, extent, end_time) : (Interval){0};

    Frenet to = relative_place(timed, forecast, 0);
    for (size_t step = 0; step + 1 < timed->count; step++) {
        size_t skipped = forecast->is_linear ? steps_outside(near, to.s, gain) : 0;
        if (skipped > 0) {
            step += skipped - 1;
            to = step + 1 < timed->count ? relative_place(timed, forecast, step + 1) : to;
            continue;
        }
        Frenet from = to;
        to = relative_place(timed, forecast, step + 1);
        if (interval_gap(spanning(from.s, to.s), cover.s) > reach_along ||
            interval_gap(spanning(from.d, to.d), cover.d) >
                reach_across(vehicle, timed, step) + clearance) {
            continue;
        }
        if (step == 0) {
            clearance = lesser(clearance, settings->near_gap_share * gap_at(&check, 0, 0));
        }
        double travel = fabs(to.s - from.s) + fabs(to.d - from.d);
        int substeps = 1 + (int)lesser(travel / stride, MAX_SUBSTEPS);
        for (int i = 1; i <= substeps; i++) {
            double share = (double)i / substeps;
            if (gap_at(&check, step, share) <= clearance) {
                const Progress *a = &timed->progress[step];
                return (Conflict){((double)step + share) * SPEED_STEP, lerp(a->s, a[1].s, share),
                                  lerp(a->speed, a[1].speed, share)};
            }
        }
    }
    return (Conflict){.time = INFINITY};
}
