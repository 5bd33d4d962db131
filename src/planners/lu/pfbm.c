/* The potential field-based method, the baseline of Lu et al. (2020): the path runs through the
 * field's lowest point at each station (eq. 7). */
#include <string.h>

#include "planners/common/speed_profiler.h"
#include "planners/lu/details.h"

enum {
    MAX_STATIONS = 1024,
    BEHIND = 2, /* stations before the start and past the end, which give the ends their slopes */
    BEYOND = 3,
};

typedef struct {
    LuFieldSettings field;
    double station_spacing;
    SpeedProfilerSettings profiler;
    bool bridge_jumps;
    double path_join_time;
    double min_jump, jump_slope;
    double max_bridge_factor, bridge_fade_share;
} PfbmSettings;

static const Param params[] = {
    PARAM_GROUP(PfbmSettings, field, lu_field_params),
    PARAM_REAL(PfbmSettings, station_spacing, UNIT_M, 2.5, 1, 20, CHOSEN,
               "distance between the stations at which the lowest point is found"),
    PARAM_GROUP(PfbmSettings, profiler, profiler_params),
    PARAM_BOOL(PfbmSettings, bridge_jumps, true, CHOSEN,
               "smooth the path where the lowest point jumps to another minimum"),
    PARAM_REAL(PfbmSettings, path_join_time, UNIT_S, 3, 0.5, 10, CHOSEN | ADVANCED,
               "time over which the path passes from the old plan to a new one, or across a jump"),
    PARAM_REAL(PfbmSettings, min_jump, UNIT_M, 0.3, 0.01, 5, CHOSEN | ADVANCED,
               "least move of the lowest point over a ridge of the field that counts as a jump"),
    PARAM_REAL(PfbmSettings, jump_slope, UNIT_NONE, 0.4, 0.01, 5, CHOSEN | ADVANCED,
               "slope between two lowest points that counts as a jump, ridge or not"),
    PARAM_REAL(PfbmSettings, max_bridge_factor, UNIT_NONE, 2, 1, 5, CHOSEN | ADVANCED,
               "most by which slow steering lengthens path_join_time at a jump"),
    PARAM_REAL(PfbmSettings, bridge_fade_share, UNIT_NONE, 0.5, 0.1, 1, CHOSEN | ADVANCED,
               "length over which the smoothing at a jump fades out, over that of the smoothing"),
    PARAM_END,
};

/* The lowest points, at whole multiples of the spacing so that every replan finds the same ones. */
typedef struct {
    double first, spacing;
    size_t count;
    double lowest[MAX_STATIONS];
    bool jumps[MAX_STATIONS]; /* from the station before into another local minimum */
    double d[MAX_STATIONS];   /* the path: `lowest`, as far as its changes have faded in */
    double settled;           /* the s from which they all have */

    /* For a start off the path: the vehicle's own path as it levels off, and its share. */
    Blend lead_in, lead_share;
} MinimaPath;

typedef struct {
    const PfbmSettings *settings;
    LuField field;
    SpeedProfiler profiler;
    Schedule schedule;
    MinimaPath buffers[2];
    MinimaPath *minima;  /* one of those; the other is that of the plan before */
    bool follows_minima; /* the current plan does */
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
    planner->minima = planner->buffers;
    bool ready = lu_field_init(&planner->field, &planner->settings->field, mission, arena) &&
                 profiler_init(&planner->profiler, &planner->settings->profiler, mission, arena);
    return ready ? planner : NULL;
}

/* By central differences. The slope needs five points: with three, the curvature ripples. */
static Lateral lateral_at_station(const MinimaPath *minima, size_t index)
{
    const double *d = &minima->d[index];
    return (Lateral){d[0], (8 * (d[1] - d[-1]) - (d[2] - d[-2])) / (12 * minima->spacing),
                     (d[1] - 2 * d[0] + d[-1]) / square(minima->spacing)};
}

/* Quintics through the stations, so that the curvature is continuous. */
static Lateral through_stations(const MinimaPath *minima, double s)
{
    size_t index = (size_t)clamp((s - minima->first) / minima->spacing, BEHIND,
                                 (double)(minima->count - BEYOND - 1));
    double from = minima->first + (double)index * minima->spacing;
    Blend piece =
        blend_between((Interval){from, from + minima->spacing}, lateral_at_station(minima, index),
                      lateral_at_station(minima, index + 1));
    return blend_at(&piece, s);
}

static Lateral minima_at(const void *shape, double s)
{
    const MinimaPath *minima = shape;
    Lateral own = through_stations(minima, s);
    Lateral share = blend_at(&minima->lead_share, s);
    if (share.d <= 0) {
        return own;
    }
    Lateral gap = lateral_sub(blend_at(&minima->lead_in, s), own);
    return lateral_add(
        own, (Lateral){share.d * gap.d, share.slope * gap.d + share.d * gap.slope,
                       share.bend * gap.d + 2 * share.slope * gap.slope + share.d * gap.bend});
}

/* Whether the lowest point has jumped rather than moved: over a ridge, or out of a minimum that has
 * just vanished, which shows only as a step. */
static bool is_jump(const PfbmSettings *settings, const LuSection *section, double from, double to)
{
    double step = fabs(to - from);
    return step > settings->jump_slope * settings->station_spacing ||
           (step > settings->min_jump &&
            lu_section_potential(section, 0.5 * (from + to)) >
                greater(lu_section_potential(section, from), lu_section_potential(section, to)));
}

/* Each station sees the obstacles where they will be when the vehicle gets there. */
static void trace_lowest_points(Pfbm *planner, Interval stretch)
{
    MinimaPath *minima = planner->minima;
    minima->spacing = planner->settings->station_spacing;
    minima->first = (floor(stretch.low / minima->spacing) - BEHIND) * minima->spacing;
    minima->count =
        (size_t)lesser((stretch.high - minima->first) / minima->spacing + 2 + BEYOND, MAX_STATIONS);
    for (size_t i = 0; i < minima->count; i++) {
        double s = minima->first + (double)i * minima->spacing;
        double time = schedule_arrival(&planner->schedule, s).time;
        LuSection section = lu_field_section(&planner->field, s, time);
        double *d = &minima->lowest[i];
        *d = lu_section_lowest(&section, planner->field.drivable);
        minima->jumps[i] = i > 0 && is_jump(planner->settings, &section, d[-1], *d);
    }
}

/* In m: what the steering needs for a quintic across one lane, within the settings' bounds. */
static double bridge_length(const Pfbm *planner, double speed)
{
    const double peak_jerk = 60; /* of a unit quintic step */
    const Mission *mission = planner->profiler.mission;
    double sweep = peak_jerk * mission->road->lane_width * vehicle_wheelbase(&mission->vehicle);
    double steered = cbrt(sweep * speed / mission->limits.steer_rate);
    double time = planner->settings->path_join_time;
    return clamp(steered, time * speed, planner->settings->max_bridge_factor * time * speed);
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

/* No vehicle can follow a jump, or the corners at its ends, so near one the lowest points give way
 * to their mean over `length`. The rest stays as it is. */
static void bridge_jumps(MinimaPath *minima, double length, double fade_share)
{
    size_t half = 1 + (size_t)lesser(0.5 * length / minima->spacing, MAX_STATIONS);
    double found[MAX_STATIONS];
    double to_jump[MAX_STATIONS];
    double since = INFINITY;
    for (size_t i = 0; i < minima->count; i++) {
        found[i] = minima->lowest[i];
        since = minima->jumps[i] ? 0.5 : since + 1;
        to_jump[i] = since;
    }
    Interval fade = {(1 - fade_share) * (double)half, (1 + fade_share) * (double)half};
    Blend share = blend_between(fade, (Lateral){.d = 1}, (Lateral){0});
    double until = INFINITY;
    for (size_t i = minima->count; i-- > 0;) {
        double distance = lesser(to_jump[i], until);
        if (distance < fade.high) {
            minima->lowest[i] = lerp(found[i], local_mean(found, minima->count, i, half),
                                     blend_at(&share, distance).d);
        }
        until = minima->jumps[i] ? 0.5 : until + 1;
    }
}

static double join_length(const Pfbm *planner)
{
    const SpeedProfiler *profiler = &planner->profiler;
    return planner->settings->path_join_time *
           greater(profiler->start.speed, profiler->mission->vehicle.length);
}

/* Whatever has changed since the plan before fades in ahead of the vehicle. Each point of the path
 * is then a weighted mean of the lowest points that recent plans found there, so it stays on the
 * road however they jump, and sensor noise averages out. */
static void fade_in_changes(Pfbm *planner, const MinimaPath *before)
{
    MinimaPath *minima = planner->minima;
    const SpeedProfiler *profiler = &planner->profiler;
    double spacing = minima->spacing;
    double fixed = (floor(profiler->start.s / spacing) + BEYOND) * spacing;
    minima->settled = greater(fixed + join_length(planner), before->settled);
    minima->lead_in = before->lead_in;
    minima->lead_share = before->lead_share;
    Blend share =
        blend_between((Interval){fixed, minima->settled}, (Lateral){0}, (Lateral){.d = 1});
    double moved = round((minima->first - before->first) / spacing);
    for (size_t i = 0; i < minima->count; i++) {
        double s = minima->first + (double)i * spacing;
        size_t old = (size_t)clamp((double)i + moved, 0, (double)before->count - 1);
        double change = minima->lowest[i] - before->lowest[old];
        minima->d[i] = s < minima->settled ? before->d[old] + blend_at(&share, s).d * change
                                           : minima->lowest[i];
    }
}

/* Passes from the vehicle's state to the lowest points. The first path is the field's alone, as
 * in the paper, even if the vehicle starts beside it. */
static void lead_in(Pfbm *planner, bool is_first)
{
    MinimaPath *minima = planner->minima;
    const SpeedProfiler *profiler = &planner->profiler;
    const PathStart *start = &profiler->start;
    memcpy(minima->d, minima->lowest, minima->count * sizeof *minima->d);
    minima->settled = start->s;
    bool near = fabs(through_stations(minima, start->s).d - start->lateral.d) <
                profiler->settings->start.restart_offset;
    Interval join = {start->s, start->s + join_length(planner)};
    Lateral level = {.d = through_stations(minima, interval_middle(join)).d};
    minima->lead_in = blend_between(join, start->lateral, level);
    minima->lead_share =
        blend_between(join, (Lateral){.d = is_first && near ? 0 : 1}, (Lateral){0});
}

static Lateral lane_at(const void *shape, double s)
{
    return blend_at(shape, s);
}

/* If the field's path ends before a standing obstacle and the lane leads as far, the vehicle stops
 * in its lane: the lowest points before a barrier lie at the road's edge, and lead nowhere. */
static SpeedResult time_minima_or_lane(Pfbm *planner, const Observation *seen, double speed)
{
    SpeedProfiler *profiler = &planner->profiler;
    RoadPath minima = {minima_at, planner->minima};
    SpeedResult result = profiler_time_path(profiler, seen, minima, speed);
    planner->follows_minima = true;
    if (result.verdict == SPEED_FREE || result.obstacle->forecast->advances ||
        result.obstacle->forecast->is_oncoming) {
        return result;
    }
    planner->lane =
        blend_between((Interval){profiler->start.s, profiler->start.s + join_length(planner)},
                      profiler->start.lateral, (Lateral){.d = profiler->mission->home_d});
    SpeedResult in_lane =
        profiler_time_path(profiler, seen, (RoadPath){lane_at, &planner->lane}, speed);
    bool as_far =
        in_lane.verdict == SPEED_FREE ||
        in_lane.obstacle->s.high > result.obstacle->s.low - profiler->mission->vehicle.length;
    planner->follows_minima = !as_far || in_lane.verdict > result.verdict;
    return planner->follows_minima ? profiler_time_path(profiler, seen, minima, speed) : in_lane;
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    Pfbm *planner = self;
    SpeedProfiler *profiler = &planner->profiler;
    double speed = profiler->mission->target_speed;
    planner->calls++;
    if (profiler_can_keep(profiler, seen, out)) {
        return PLAN_KEPT;
    }
    profiler_begin(profiler, seen, out);
    profiler_schedule(profiler, speed, &planner->schedule);
    lu_field_observe(&planner->field, seen);
    double bridge = bridge_length(planner, speed);
    double fade_share = planner->settings->bridge_fade_share;
    double bridge_reach = 0.5 * (1 + fade_share) * bridge;
    double end = planner->schedule.points[profiler_points(profiler, speed) - 1].s;
    const MinimaPath *before = planner->minima;
    planner->minima = &planner->buffers[before == planner->buffers ? 1 : 0];
    trace_lowest_points(planner, (Interval){profiler->start.s - bridge_reach, end});
    if (planner->settings->bridge_jumps) {
        bridge_jumps(planner->minima, bridge, fade_share);
    }
    if (profiler->start.on_plan && planner->follows_minima) {
        fade_in_changes(planner, before);
    } else {
        lead_in(planner, out->current == NULL);
    }

    SpeedResult result = time_minima_or_lane(planner, seen, speed);
    out->mode = profiler_mode(profiler, "drive");
    return profiler_finish(profiler, &result, out);
}

static void write_field(const void *self, const Observation *seen, RowSink *rows)
{
    const Pfbm *planner = self;
    if (planner->calls == 1) {
        lu_field_write(&planner->field, seen, rows);
    }
}

static void write_curvature(const void *self, const Observation *seen, RowSink *rows)
{
    const Pfbm *planner = self;
    RoadPath path = planner->follows_minima ? (RoadPath){minima_at, planner->minima}
                                            : (RoadPath){lane_at, &planner->lane};
    lu_write_curvature(path, planner->profiler.mission, seen, rows);
}

static const PlannerDetail details[] = {
    {"field.csv", lu_field_columns, write_field},
    {"curvature.csv", lu_curvature_columns, write_curvature},
    {0},
};

const PlannerType pfbm_planner = {
    .info = {.name = "pfbm",
             .summary = "follows the lowest points of a potential field (Lu et al. 2020, baseline)",
             .traits = FITS_CAR | FITS_TRACKED | NEEDS_ROAD,
             .params = params,
             .settings_size = sizeof(PfbmSettings)},
    .create = create,
    .plan = plan,
    .details = details,
};
