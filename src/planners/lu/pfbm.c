/* The potential field-based method, the baseline of Lu et al. (2020): the path runs through the
 * field's lowest point at each station (eq. 7). */
#include <string.h>

#include "planners/common/pace.h"
#include "planners/lu/field.h"

/* The time, in s, over which the path passes from the old plan to a new one, or between valleys. */
static const double join_time = 3;
static const double least_leap = 0.3; /* m */
static const double leap_slope = 0.4;

enum {
    MAX_STATIONS = 1024,
    BEHIND = 2, /* stations before the start and past the end, which give the ends their slopes */
    BEYOND = 3,
};

typedef struct {
    FieldSettings field;
    double station_spacing;
    PaceSettings pace;
} Settings;

static const Param params[] = {
    PARAM_GROUP(Settings, field, field_params),
    PARAM_REAL(Settings, station_spacing, UNIT_M, 2.5, 1, 20, CHOSEN,
               "distance between the stations at which the lowest point is found"),
    PARAM_GROUP(Settings, pace, pace_params),
    PARAM_END,
};

/* The lowest points, at whole multiples of the spacing so that every replan finds the same ones. */
typedef struct {
    double first, spacing;
    size_t count;
    double lowest[MAX_STATIONS];
    bool leaps[MAX_STATIONS]; /* from the station before into another valley */
    double d[MAX_STATIONS];   /* the path: `lowest`, as far as its changes have faded in */
    double settled;           /* the s from which they all have */

    /* For a start off the path: the vehicle's own course as it levels off, and its share. */
    Blend lead_in, lead_share;
} Valley;

typedef struct {
    const Settings *settings;
    Field field;
    Pace pace;
    Schedule schedule;
    Valley valleys[2];
    Valley *valley;      /* one of those; the other is that of the plan before */
    bool follows_valley; /* the current plan does */
    Blend lane;          /* back to the target lane, to stop in */
    size_t calls;
} Pfbm;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    Pfbm *planner = ARENA_NEW(arena, Pfbm, 1);
    if (planner == NULL) {
        return NULL;
    }
    planner->settings = settings;
    planner->valley = planner->valleys;
    bool ready = field_init(&planner->field, &planner->settings->field, mission, arena) &&
                 pace_init(&planner->pace, &planner->settings->pace, mission, arena);
    return ready ? planner : NULL;
}

/* By central differences. The slope needs five points: with three, the curvature ripples. */
static Lateral station(const Valley *valley, size_t index)
{
    const double *d = &valley->d[index];
    return (Lateral){d[0], (8 * (d[1] - d[-1]) - (d[2] - d[-2])) / (12 * valley->spacing),
                     (d[1] - 2 * d[0] + d[-1]) / square(valley->spacing)};
}

/* Quintics through the stations, so that the curvature is continuous. */
static Lateral through_stations(const Valley *valley, double s)
{
    size_t index = (size_t)clamp((s - valley->first) / valley->spacing, BEHIND,
                                 (double)(valley->count - BEYOND - 1));
    double from = valley->first + (double)index * valley->spacing;
    Blend piece = blend_between((Interval){from, from + valley->spacing}, station(valley, index),
                                station(valley, index + 1));
    return blend_at(&piece, s);
}

static Lateral valley_at(const void *shape, double s)
{
    const Valley *valley = shape;
    Lateral own = through_stations(valley, s);
    Lateral share = blend_at(&valley->lead_share, s);
    if (share.d <= 0) {
        return own;
    }
    Lateral gap = lateral_sub(blend_at(&valley->lead_in, s), own);
    return lateral_add(
        own, (Lateral){share.d * gap.d, share.slope * gap.d + share.d * gap.slope,
                       share.bend * gap.d + 2 * share.slope * gap.slope + share.d * gap.bend});
}

/* Whether the lowest point has leapt rather than moved: over a ridge, or out of a valley that has
 * just vanished, which shows only as a step. */
static bool is_leap(const Section *section, double from, double to, double spacing)
{
    double step = fabs(to - from);
    return step > leap_slope * spacing ||
           (step > least_leap &&
            section_potential(section, 0.5 * (from + to)) >
                greater(section_potential(section, from), section_potential(section, to)));
}

/* Each station sees the obstacles where they will be when the vehicle gets there. */
static void trace_lowest_points(Pfbm *planner, Interval stretch)
{
    Valley *valley = planner->valley;
    valley->spacing = planner->settings->station_spacing;
    valley->first = (floor(stretch.low / valley->spacing) - BEHIND) * valley->spacing;
    valley->count =
        (size_t)lesser((stretch.high - valley->first) / valley->spacing + 2 + BEYOND, MAX_STATIONS);
    for (size_t i = 0; i < valley->count; i++) {
        double s = valley->first + (double)i * valley->spacing;
        double time = schedule_arrival(&planner->schedule, s).time;
        Section section = field_section(&planner->field, s, time);
        double *d = &valley->lowest[i];
        *d = section_lowest(&section, planner->field.drivable);
        valley->leaps[i] = i > 0 && is_leap(&section, d[-1], *d, valley->spacing);
    }
}

/* In m: what the steering needs for a quintic across one lane, within 1 to 2 join times. */
static double bridge_length(const Pfbm *planner, double speed)
{
    const double peak_jerk = 60; /* of a unit quintic step */
    const Mission *mission = planner->pace.mission;
    double sweep = peak_jerk * mission->road->lane_width * vehicle_wheelbase(&mission->vehicle);
    double steered = cbrt(sweep * speed / mission->limits.steer_rate);
    return clamp(steered, join_time * speed, 2 * join_time * speed);
}

/* Over `half` stations to either side, weighted so that a step becomes a quintic. */
static double local_mean(const double *d, size_t count, size_t at, size_t half)
{
    double sum = 0;
    double weights = 0;
    for (size_t i = at > half ? at - half : 0; i < at + half && i < count; i++) {
        double weight = square(1 - square(((double)i - (double)at) / (double)half));
        sum += weight * d[i];
        weights += weight;
    }
    return sum / weights;
}

/* No vehicle can follow a leap, or the corners at its ends, so near one the lowest points give way
 * to their mean over `length`. The rest stays as it is. */
static void bridge_leaps(Valley *valley, double length)
{
    size_t half = 1 + (size_t)lesser(0.5 * length / valley->spacing, MAX_STATIONS);
    double found[MAX_STATIONS];
    double to_leap[MAX_STATIONS];
    double since = INFINITY;
    for (size_t i = 0; i < valley->count; i++) {
        found[i] = valley->lowest[i];
        since = valley->leaps[i] ? 0.5 : since + 1;
        to_leap[i] = since;
    }
    Interval fade = {0.5 * (double)half, 1.5 * (double)half};
    Blend share = blend_between(fade, (Lateral){.d = 1}, (Lateral){0});
    double until = INFINITY;
    for (size_t i = valley->count; i-- > 0;) {
        double distance = lesser(to_leap[i], until);
        if (distance < fade.high) {
            valley->lowest[i] = lerp(found[i], local_mean(found, valley->count, i, half),
                                     blend_at(&share, distance).d);
        }
        until = valley->leaps[i] ? 0.5 : until + 1;
    }
}

static double join_length(const Pace *pace)
{
    return join_time * greater(pace->start.speed, pace->mission->vehicle.length);
}

/* Whatever has changed since the plan before fades in ahead of the vehicle. Each point of the path
 * is then a weighted mean of the lowest points that recent plans found there, so it stays on the
 * road however they jump, and sensor noise averages out. */
static void fade_in_changes(Valley *valley, const Valley *before, const Pace *pace)
{
    double spacing = valley->spacing;
    double fixed = (floor(pace->start.s / spacing) + BEYOND) * spacing;
    valley->settled = greater(fixed + join_length(pace), before->settled);
    valley->lead_in = before->lead_in;
    valley->lead_share = before->lead_share;
    Blend share =
        blend_between((Interval){fixed, valley->settled}, (Lateral){0}, (Lateral){.d = 1});
    double moved = round((valley->first - before->first) / spacing);
    for (size_t i = 0; i < valley->count; i++) {
        double s = valley->first + (double)i * spacing;
        size_t old = (size_t)clamp((double)i + moved, 0, (double)before->count - 1);
        double change = valley->lowest[i] - before->lowest[old];
        valley->d[i] = s < valley->settled ? before->d[old] + blend_at(&share, s).d * change
                                           : valley->lowest[i];
    }
}

/* Passes from the vehicle's course to the lowest points. The first path is the field's alone, as
 * in the paper, even if the vehicle starts beside it. */
static void lead_in(Valley *valley, const Pace *pace, bool is_first)
{
    const PathStart *start = &pace->start;
    memcpy(valley->d, valley->lowest, valley->count * sizeof *valley->d);
    valley->settled = start->s;
    bool near = fabs(through_stations(valley, start->s).d - start->lateral.d) <
                pace->settings->start.restart_offset;
    Interval join = {start->s, start->s + join_length(pace)};
    Lateral level = {.d = through_stations(valley, interval_middle(join)).d};
    valley->lead_in = blend_between(join, start->lateral, level);
    valley->lead_share =
        blend_between(join, (Lateral){.d = is_first && near ? 0 : 1}, (Lateral){0});
}

static Lateral lane_at(const void *shape, double s)
{
    return blend_at(shape, s);
}

/* If the field's path ends before a standing obstacle and the lane leads as far, the vehicle stops
 * in its lane: the lowest points before a barrier lie at the road's edge, and lead nowhere. */
static PaceResult pace_valley_or_lane(Pfbm *planner, const Observation *seen, double speed)
{
    Pace *pace = &planner->pace;
    RoadPath valley = {valley_at, planner->valley};
    PaceResult result = pace_path(pace, seen, valley, speed);
    planner->follows_valley = true;
    if (result.verdict == PACE_FREE || fabs(result.obstacle->rate.s) > FORECAST_CRAWL) {
        return result;
    }
    planner->lane = blend_between((Interval){pace->start.s, pace->start.s + join_length(pace)},
                                  pace->start.lateral, (Lateral){.d = pace->mission->home_d});
    PaceResult in_lane = pace_path(pace, seen, (RoadPath){lane_at, &planner->lane}, speed);
    bool as_far = in_lane.verdict == PACE_FREE ||
                  in_lane.obstacle->s.high > result.obstacle->s.low - pace->mission->vehicle.length;
    planner->follows_valley = !as_far || in_lane.verdict > result.verdict;
    return planner->follows_valley ? pace_path(pace, seen, valley, speed) : in_lane;
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    Pfbm *planner = self;
    Pace *pace = &planner->pace;
    double speed = pace->mission->target_speed;
    planner->calls++;
    if (pace_can_keep(pace, seen, out)) {
        return PLAN_KEPT;
    }
    pace_begin(pace, seen, out);
    pace_schedule(pace, speed, &planner->schedule);
    field_observe(&planner->field, seen);
    double bridge = bridge_length(planner, speed);
    double end = planner->schedule.points[pace_points(pace, speed) - 1].s;
    const Valley *before = planner->valley;
    planner->valley = &planner->valleys[before == planner->valleys ? 1 : 0];
    trace_lowest_points(planner, (Interval){pace->start.s - 0.75 * bridge, end});
    bridge_leaps(planner->valley, bridge);
    if (pace->start.on_plan && planner->follows_valley) {
        fade_in_changes(planner->valley, before, pace);
    } else {
        lead_in(planner->valley, pace, out->current == NULL);
    }

    PaceResult result = pace_valley_or_lane(planner, seen, speed);
    out->mode = pace_mode(pace, "drive");
    return pace_finish(pace, &result, out);
}

static void write_field(const void *self, const Observation *seen, RowSink *rows)
{
    const Pfbm *planner = self;
    if (planner->calls == 1) {
        field_write(&planner->field, seen, rows);
    }
}

static const PlannerDetail details[] = {{"field.csv", field_columns, write_field}, {0}};

const PlannerType pfbm_planner = {
    .info = {.name = "pfbm",
             .summary = "follows the lowest points of a potential field (Lu et al. 2020, baseline)",
             .traits = FITS_CAR | FITS_TRACKED | NEEDS_ROAD,
             .params = params,
             .settings_size = sizeof(Settings)},
    .create = create,
    .plan = plan,
    .details = details,
};
