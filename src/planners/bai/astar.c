/* The planners of Bai et al. (2022): A* with a wide neighbourhood, a potential field and B-spline
 * smoothing, and the plain 3x3 A* that is its baseline. */
#include "planners/bai/details.h"
#include "planners/bai/map_search.h"

/* The maps that are tried in turn, until one gives a free path. */
typedef enum {
    MAP_DESIGN,         /* for the design speed, if the vehicle is slower */
    MAP_NORMAL,         /* for its own speed */
    MAP_NARROW,         /* with narrower margins */
    MAP_SHORT_CELLS,    /* and with shorter cells, so that the path can be steeper */
    MAP_LONG_OBSTACLES, /* and with longer obstacles, so that the path turns before it has to */
    MAP_KINDS,
} MapKind;

enum {
    MAX_TRIED = 8
};

typedef struct {
    BaiCurve curve;
    SpeedResult result;
    bool exists, is_gentle;
} TimedCurve;

typedef struct {
    const BaiSettings *settings;
    SpeedProfiler profiler;
    Schedule schedule;
    BsplineBasis basis;
    BaiMap map;
    GridSearch *search;
    GridPath path;
    TimedCurve best;
    BaiCurve tried[MAX_TRIED];
    size_t tried_count;
    double searched_to; /* s */
    size_t calls;

    /* Behind this leader, when the next search is due, and the next on the further maps. */
    size_t leader;
    double next_search, next_retry;
} BaiPlanner;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    BaiPlanner *planner = ARENA_NEW(arena, BaiPlanner, 1);
    if (planner == NULL) {
        return NULL;
    }
    planner->settings = settings;
    const BaiSharedSettings *shared = &planner->settings->shared;
    if (!bai_map_init(&planner->map, mission, shared->cell_width, arena) ||
        !profiler_init(&planner->profiler, &shared->profiler, mission, arena) ||
        !bspline_basis_init(&planner->basis)) {
        return NULL;
    }
    planner->search = grid_search_create(planner->map.capacity, arena);
    return planner->search != NULL ? planner : NULL;
}

static double planning_speed(const BaiPlanner *planner)
{
    return greater(planner->profiler.start.speed, planner->profiler.mission->target_speed);
}

/* The furthest station that a plan at `speed` can reach. */
static double plan_end(const BaiPlanner *planner, double speed)
{
    const SpeedProfiler *profiler = &planner->profiler;
    return profiler->start.s + speed * SPEED_STEP * (double)(profiler_points(profiler, speed) - 1);
}

/* The map begins one cell ahead, where the vehicle's present course leads. */
static BaiMapLayout layout_of(const BaiPlanner *planner, MapKind kind)
{
    const BaiSharedSettings *shared = &planner->settings->shared;
    const PathStart *start = &planner->profiler.start;
    double top_speed = kind == MAP_DESIGN ? shared->design_speed : planning_speed(planner);
    double speed = kind >= MAP_SHORT_CELLS ? shared->short_cell_share * start->speed : top_speed;
    double length = greater(shared->cell_time * speed, shared->min_cell_length);
    double sensor_end =
        start->s + lesser(planner->profiler.mission->sensor_range, shared->min_map_length);
    double extra_length = kind == MAP_LONG_OBSTACLES ? length : 0;
    double side = shared->profiler.min_clearance + shared->min_grid_slack;
    return (BaiMapLayout){
        .s = {start->s + length,
              greater(plan_end(planner, top_speed) + shared->map_extra_time * top_speed,
                      sensor_end)},
        .cell = {length, shared->cell_width},
        .margin = kind <= MAP_NORMAL
                      ? (Frenet){shared->margin_cells * length, greater(shared->grid_margin, side)}
                      : (Frenet){extra_length + length,
                                 greater(shared->narrow_margin_share * shared->grid_margin, side)},
        .edge_margin = shared->grid_edge_margin,
        .headway = shared->grid_headway,
        .d = start->lateral.d + length * start->lateral.slope,
        .line_cost = shared->line_cost,
        .design_speed = kind == MAP_DESIGN ? top_speed : 0,
    };
}

/* False if the road is blocked; the path then goes as far as it can. */
static bool search_map(BaiPlanner *planner, const Observation *seen, MapKind kind)
{
    BaiMap *map = &planner->map;
    BaiMapLayout layout = layout_of(planner, kind);
    bai_map_build(map, &layout, seen, &planner->schedule);
    planner->searched_to = bai_map_place(map, (GridCell){map->obstacle_columns - 1, 0}).s;
    const bool is_written = planner->calls == 1;
    return bai_search_map(map, planner->search, planner->settings, seen, is_written,
                          &planner->path);
}

/* Whether the path that was last timed keeps within the steering, the grip and the road. A vehicle
 * that is over an edge already may come back. */
static bool is_drivable(const BaiPlanner *planner)
{
    const BaiSharedSettings *shared = &planner->settings->shared;
    const SpeedProfiler *profiler = &planner->profiler;
    const Mission *mission = profiler->mission;
    const Vehicle *vehicle = &mission->vehicle;
    double tightest = vehicle_max_curvature(vehicle);
    double least_inset = 0;
    for (size_t i = 0; i < profiler->timed.count; i++) {
        Lateral at = profiler->timed.lateral[i];
        double reach = 0.5 * (vehicle->width + vehicle->length * fabs(at.slope));
        double inset = interval_inset(interval_around(at.d, reach), road_edges(mission->road));
        double curvature = fabs(profiler->timed.world[i].curvature);
        double lat_accel = curvature * square(profiler->timed.progress[i].speed);
        if (i == 0) {
            least_inset = inset < 0 ? inset - shared->edge_overrun : 0;
        } else if (inset < least_inset || curvature > tightest ||
                   lat_accel > shared->curve_grip_share * mission->friction * GRAVITY) {
            return false;
        }
    }
    return true;
}

/* A path that is held up by an obstacle which begins here or before does not beat the best. */
static double station_to_beat(const BaiPlanner *planner)
{
    const TimedCurve *best = &planner->best;
    if (!best->exists || best->result.verdict > SPEED_YIELDS) {
        return -INFINITY;
    }
    return best->result.verdict == SPEED_FREE
               ? INFINITY
               : best->result.obstacle->s.high + planner->settings->shared.min_held_gain;
}

/* Whether `a` is better than the best so far: by verdict, and of two paths that are held up, the
 * one that gets past the other's obstacle. */
static bool beats_best(const BaiPlanner *planner, SpeedResult a)
{
    SpeedResult b = planner->best.result;
    if (a.verdict != b.verdict) {
        return a.verdict < b.verdict;
    }
    return a.verdict == SPEED_YIELDS && a.obstacle->s.low > station_to_beat(planner);
}

static SpeedResult time_curve(BaiPlanner *planner, const Observation *seen, const BaiCurve *curve)
{
    return profiler_time_path(&planner->profiler, seen, bai_curve_path(curve),
                              planner->profiler.mission->target_speed);
}

/* Whether it has been checked since the search began; if not, it is noted. A curve that has lost
 * once cannot win later, as the best only gets better. */
static bool was_tried(BaiPlanner *planner, const BaiCurve *curve)
{
    for (size_t i = 0; i < planner->tried_count; i++) {
        if (bai_curves_are_same(&planner->tried[i], curve)) {
            return true;
        }
    }
    if (planner->tried_count < MAX_TRIED) {
        planner->tried[planner->tried_count++] = *curve;
    }
    return false;
}

/* Checks a curve against the true footprints and takes it if it is the best so far, or is free.
 * True if it is free. */
static bool try_curve(BaiPlanner *planner, const Observation *seen, const BaiCurve *curve)
{
    if (was_tried(planner, curve)) {
        return false;
    }
    SpeedResult result =
        profiler_time_path_past(&planner->profiler, seen, bai_curve_path(curve),
                                planner->profiler.mission->target_speed, station_to_beat(planner));
    if (!is_drivable(planner)) {
        return false;
    }
    bool is_free = result.verdict == SPEED_FREE;
    if (is_free || !planner->best.exists || beats_best(planner, result)) {
        planner->best = (TimedCurve){*curve, result, true, planner->profiler.is_gentle};
    }
    return is_free;
}

/* Smoothing cuts corners, so control points move closer until the curve is free. Without it they
 * start closest, and move apart only if the vehicle cannot take the corners. A `strict` curve must
 * also keep the narrow margin along the whole map, which reaches further than a plan. */
static bool smooth_path(BaiPlanner *planner, const Observation *seen, bool strict)
{
    const BaiSettings *settings = planner->settings;
    int widest =
        settings->smoothing ? settings->control_cells : settings->shared.max_rounding_cells;
    for (int i = 0; i <= widest - BAI_MIN_CONTROL_CELLS && planner->path.count > 1; i++) {
        int cells = settings->smoothing ? widest - i : BAI_MIN_CONTROL_CELLS + i;
        BaiCurve curve =
            bai_curve_along(&planner->basis, &planner->profiler.start, cells * planner->map.cell.s,
                            &planner->map, &planner->path);
        if (strict &&
            !bai_map_clears(&planner->map, seen, bai_curve_path(&curve),
                            settings->shared.narrow_margin_share * settings->shared.grid_margin)) {
            continue;
        }
        if (try_curve(planner, seen, &curve)) {
            return true;
        }
    }
    return false;
}

/* Whether the last curve needs no search. If it does, it still competes with the new ones. */
static bool keep_curve(BaiPlanner *planner, const Observation *seen)
{
    TimedCurve *best = &planner->best;
    best->exists = best->exists && planner->profiler.start.on_plan;
    if (!best->exists) {
        return false;
    }
    best->result = time_curve(planner, seen, &best->curve);
    best->is_gentle = planner->profiler.is_gentle;
    return best->result.verdict == SPEED_FREE && !planner->profiler.surprised &&
           plan_end(planner, planning_speed(planner)) < planner->searched_to;
}

/* With no free path, the vehicle waits in its lane unless another curve does better. */
static void try_own_lane(BaiPlanner *planner, const Observation *seen)
{
    const SpeedProfiler *profiler = &planner->profiler;
    double span = planner->settings->shared.lane_span_time *
                  greater(profiler->start.speed, profiler->mission->vehicle.length);
    BaiCurve lane =
        bai_curve_toward(&planner->basis, &profiler->start, span, profiler->mission->home_d);
    SpeedResult result = time_curve(planner, seen, &lane);
    if (!planner->best.exists || (is_drivable(planner) && beats_best(planner, result))) {
        planner->best = (TimedCurve){lane, result, true, profiler->is_gentle};
    }
}

/* Close behind an obstacle the grid is too coarse, so a plain change of lane is tried, the gentlest
 * first. A curve toward an offset d away bends by at most d / span^2. */
static void pull_out(BaiPlanner *planner, const Observation *seen)
{
    const BaiSharedSettings *shared = &planner->settings->shared;
    const double length_factors[] = {shared->pull_out_long, shared->pull_out_medium, 1};
    const PathStart *start = &planner->profiler.start;
    const Mission *mission = planner->profiler.mission;
    double steer = lesser(shared->pull_out_steer, mission->vehicle.car.max_steer);
    double radius = vehicle_wheelbase(&mission->vehicle) / tan(steer);
    for (size_t i = 0; i < 2 * COUNT_OF(length_factors); i++) {
        int lane = road_lane_at(mission->road, start->lateral.d) + (i % 2 == 0 ? 1 : -1);
        if (lane >= 0 && lane < mission->road->lanes) {
            double d = road_lane_center(mission->road, lane);
            double span = length_factors[i / 2] * sqrt(fabs(d - start->lateral.d) * radius);
            BaiCurve curve = bai_curve_toward(&planner->basis, start, span, d);
            if (time_curve(planner, seen, &curve).verdict == SPEED_FREE &&
                try_curve(planner, seen, &curve)) {
                return;
            }
        }
    }
}

/* How many kinds of map to search now. A vehicle that follows the same leader at ease loses little
 * by looking for a way past it less often, and in dense traffic nearly every search is in vain. */
static MapKind maps_due(BaiPlanner *planner, double time)
{
    const BaiSharedSettings *shared = &planner->settings->shared;
    const SpeedResult *held = &planner->best.result;
    const bool follows = held->verdict == SPEED_YIELDS && held->obstacle->forecast->advances &&
                         planner->best.is_gentle && shared->profiler.slows_down;
    if (!follows || held->obstacle->index != planner->leader) {
        planner->next_search = planner->next_retry = time;
    }
    planner->leader = follows ? held->obstacle->index : SIZE_MAX;
    if (time < planner->next_search - 1e-6) {
        return 0;
    }
    planner->next_search = time + shared->follow_search_time;
    if (time < planner->next_retry - 1e-6 || !shared->retries) {
        return MAP_NORMAL + 1;
    }
    planner->next_retry = time + shared->follow_retry_time;
    return MAP_KINDS;
}

static void find_curve(BaiPlanner *planner, const Observation *seen)
{
    const bool retries = planner->settings->shared.retries;
    planner->tried_count = 0;
    try_own_lane(planner, seen);
    const MapKind due = maps_due(planner, seen->time);
    bool found = MAP_DESIGN < due &&
                 planner->settings->shared.design_speed > planning_speed(planner) &&
                 search_map(planner, seen, MAP_DESIGN) && smooth_path(planner, seen, true);
    for (MapKind kind = MAP_NORMAL; kind < due && !found; kind++) {
        bool reaches_goal = search_map(planner, seen, kind);
        found = (reaches_goal && kind == MAP_NORMAL && smooth_path(planner, seen, true)) ||
                smooth_path(planner, seen, false);
        if (planner->best.result.verdict == SPEED_FREE) {
            break;
        }
    }
    if (!found) {
        planner->searched_to = planner->profiler.start.s;
    }
    if (retries && planner->best.result.verdict != SPEED_FREE &&
        planner->profiler.start.speed < planner->settings->shared.pull_out_speed) {
        pull_out(planner, seen);
    }
    planner->best.result = time_curve(planner, seen, &planner->best.curve);
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    BaiPlanner *planner = self;
    SpeedProfiler *profiler = &planner->profiler;
    planner->calls++;
    if (profiler_can_keep(profiler, seen, out)) {
        return PLAN_KEPT;
    }
    profiler_begin(profiler, seen, out);
    profiler_schedule(profiler, profiler->mission->target_speed, &planner->schedule);
    if (!keep_curve(planner, seen)) {
        find_curve(planner, seen);
    }
    out->mode = profiler_mode(profiler, "drive");
    return profiler_finish(profiler, &planner->best.result, out);
}

static void write_search(const void *self, const Observation *seen, RowSink *rows)
{
    const BaiPlanner *planner = self;
    if (planner->calls == 1) {
        bai_write_search(&planner->map, &planner->path, &planner->best.curve, seen->time, rows);
    }
}

static void write_field(const void *self, const Observation *seen, RowSink *rows)
{
    const BaiPlanner *planner = self;
    if (planner->calls == 1) {
        bai_write_field(&planner->map, seen->time, rows);
    }
}

static const PlannerDetail plain_details[] = {{"search.csv", bai_search_columns, write_search},
                                              {0}};

static const PlannerDetail wide_details[] = {{"search.csv", bai_search_columns, write_search},
                                             {"field.csv", bai_field_columns, write_field},
                                             {0}};

const PlannerType astar_planner = {
    .info = {.name = "astar",
             .summary = "3x3 A* on a grid of the road (Bai et al. 2022, baseline)",
             .traits = FITS_CAR | NEEDS_ROAD,
             .params = bai_plain_params,
             .settings_size = sizeof(BaiSettings)},
    .create = create,
    .plan = plan,
    .details = plain_details,
};

const PlannerType astar_wide_planner = {
    .info = {.name = "astar-wide",
             .summary = "9x9 A* in a potential field, smoothed by a B-spline (Bai et al. 2022)",
             .traits = FITS_CAR | NEEDS_ROAD,
             .params = bai_wide_params,
             .settings_size = sizeof(BaiSettings),
             .conflict = bai_wide_conflict},
    .create = create,
    .plan = plan,
    .details = wide_details,
};
