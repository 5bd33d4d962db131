/* The fused A* and potential field method of Qian et al. (2023). A* and a fuzzy decision choose the
 * lane, the route's attraction and the obstacles' repulsion make the path to it, and the speed
 * profile follows whatever is still ahead. */
#include "planners/qian/details.h"
#include "planners/qian/local_path.h"

/* Of the room at the road's edge, rounding may use one half, and tracking the other. */
static const double kept_room_share = 0.5;

typedef struct {
    const QianSettings *settings;
    QianModes modes;
    QianLocalPath local;
    SpeedProfiler profiler;
    Schedule schedule;
    QianSpline spline;
    int field_lane; /* the one that `spline` of the last plan leads to */
    double entry;   /* where the field's path of the last plan is, at the start of this one */
    int tried;      /* paths, for this plan; 0 if the last was kept */
    size_t calls;
} AstarApf;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    AstarApf *planner = ARENA_NEW(arena, AstarApf, 1);
    if (planner == NULL) {
        return NULL;
    }
    planner->settings = settings;
    bool ready = qian_modes_init(&planner->modes, settings, mission, arena) &&
                 qian_local_path_init(&planner->local, mission, arena) &&
                 profiler_init(&planner->profiler, &planner->settings->profiler, mission, arena);
    return ready ? planner : NULL;
}

static SpeedResult try_path(AstarApf *planner, const QianSituation *now, int lane, double speed,
                            double speedup)
{
    const Road *road = now->mission->road;
    QianSpline *spline = &planner->spline;
    Lateral start = planner->profiler.start.lateral;
    QianCorridor corridor = {lane, qian_modes_bounds(&planner->modes, now, lane),
                             lane == planner->field_lane ? planner->entry : start.d};
    planner->tried++;
    profiler_schedule(&planner->profiler, speed, &planner->schedule);
    qian_spline_place_nodes(spline, now, &planner->schedule, speedup);
    qian_local_path_find(&planner->local, now, corridor, spline);
    qian_spline_follow(spline, &now->settings->spline, start, road->lane_width);
    return profiler_time_path(&planner->profiler, now->seen, qian_spline_path(spline), speed);
}

/* Whether the field leads past the obstacle that holds the vehicle up, but the steering lags. */
static bool steers_too_slowly(const AstarApf *planner, const QianSituation *now, SpeedResult result)
{
    if (result.obstacle == NULL || result.obstacle->forecast->crosses) {
        return false;
    }
    double target = qian_spline_target_at(&planner->spline, result.obstacle->s.low);
    return interval_gap(interval_around(target, 0.5 * now->mission->vehicle.width),
                        result.obstacle->d) > now->settings->profiler.min_clearance;
}

/* Whether the rounded path leaves less than `share` of the room that the field's path leaves at the
 * road's edge. A steep one does if the vehicle speeds up before it has straightened out. */
static bool overshoots(const QianSpline *spline, const QianSituation *now, double share)
{
    const Vehicle *vehicle = &now->mission->vehicle;
    Interval edges = road_edges(now->mission->road);
    double least = now->settings->modes.lane_line_margin;
    for (size_t i = 0; i < QIAN_TARGET_NODES; i++) {
        double kept = i == 0 ? spline->lateral[0].d : spline->target[i];
        least = lesser(least, interval_inset(interval_around(kept, 0.5 * vehicle->width), edges));
    }
    for (size_t i = 1; i < QIAN_TARGET_NODES; i++) {
        Lateral at = spline->lateral[i];
        double turned = fabs(at.slope - heading_lag(vehicle, at.bend));
        Interval covered = interval_around(at.d, 0.5 * (vehicle->width + vehicle->length * turned));
        if (interval_inset(covered, edges) < lesser(least, share * least)) {
            return true;
        }
    }
    return false;
}

/* The path to a lane: at full speed, or else slower, or else with a swerve. If pulling out leads
 * off the road at every speed, the vehicle waits. */
static SpeedResult path_to(AstarApf *planner, const QianSituation *now, int lane)
{
    double speed = planner->modes.speed;
    SpeedResult first = try_path(planner, now, lane, speed, 1);
    bool lags = steers_too_slowly(planner, now, first);
    bool too_fast = overshoots(&planner->spline, now, kept_room_share);
    if (!now->settings->retries || !(lags || too_fast)) {
        return first;
    }
    bool pulls_out = planner->modes.mode == QIAN_MODE_LC || planner->modes.may_leave_lane;
    bool must_wait = pulls_out && now->speed < now->settings->retry.slow_speed_3 &&
                     overshoots(&planner->spline, now, 0);
    const QianRetrySettings *retry = &now->settings->retry;
    const double slower_speeds[] = {retry->slow_speed_1, retry->slow_speed_2, retry->slow_speed_3,
                                    retry->slow_speed_4, retry->slow_speed_5};
    const double swerve_factors[] = {retry->swerve_factor_1, retry->swerve_factor_2};
    bool is_slow = lags && fabs(first.obstacle->rate.s) < retry->slow_obstacle_speed;
    double least =
        is_slow ? first.obstacle->rate.s + now->settings->profiler.prediction.standing_speed : 0;
    int tried = planner->tried;
    for (size_t i = 0; i < COUNT_OF(slower_speeds) && (is_slow || too_fast); i++) {
        if (slower_speeds[i] < speed && slower_speeds[i] > least) {
            SpeedResult result = try_path(planner, now, lane, slower_speeds[i], 1);
            if (result.verdict <= SPEED_YIELDS && !(is_slow && result.obstacle == first.obstacle) &&
                !overshoots(&planner->spline, now, kept_room_share)) {
                return result;
            }
        }
    }
    for (size_t i = 0; i < COUNT_OF(swerve_factors) && lags && first.verdict >= SPEED_EXPOSED;
         i++) {
        SpeedResult result = try_path(planner, now, lane, speed, swerve_factors[i]);
        if (result.verdict <= SPEED_YIELDS) {
            return result;
        }
    }
    if (must_wait) {
        return try_path(planner, now, lane, 0, 1);
    }
    return planner->tried == tried ? first : try_path(planner, now, lane, speed, 1);
}

/* A lane change that has become unsafe is given up, if the way back is safer. */
static SpeedResult choose_path(AstarApf *planner, const QianSituation *now)
{
    QianModes *modes = &planner->modes;
    SpeedResult onward = path_to(planner, now, modes->lane);
    if (!now->settings->turn_back || modes->mode != QIAN_MODE_LC ||
        onward.verdict < SPEED_EXPOSED) {
        return onward;
    }
    SpeedResult back = path_to(planner, now, modes->origin);
    if (back.verdict < onward.verdict) {
        qian_modes_turn_back(modes, now);
        return back;
    }
    return path_to(planner, now, modes->lane);
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    AstarApf *planner = self;
    SpeedProfiler *profiler = &planner->profiler;
    QianSituation now = {planner->settings, profiler->mission, seen, state_speed(&seen->ego)};

    planner->calls++;
    planner->tried = 0;
    bool changed = qian_modes_update(&planner->modes, &now);
    out->mode = qian_modes_name(&planner->modes, &now);
    if (!changed && profiler_can_keep(profiler, seen, out)) {
        return PLAN_KEPT;
    }
    profiler_begin(profiler, seen, out);
    const PathStart *start = &profiler->start;
    planner->entry =
        start->on_plan ? qian_spline_target_at(&planner->spline, start->s) : start->lateral.d;
    SpeedResult result = choose_path(planner, &now);
    planner->field_lane = planner->modes.lane;
    out->mode = qian_modes_name(&planner->modes, &now);
    if (result.verdict == SPEED_TOO_LATE) {
        return plan_fail(out,
                         "too late to brake for an obstacle %.1f m ahead, and none of %d paths "
                         "clears it",
                         greater(qian_gap_ahead(&now, result.obstacle), 0), planner->tried);
    }
    return profiler_finish(profiler, &result, out);
}

static void write_decisions(const void *self, const Observation *seen, RowSink *rows)
{
    qian_write_decisions(&((const AstarApf *)self)->modes, seen, rows);
}

static void write_memberships(const void *self, const Observation *seen, RowSink *rows)
{
    const AstarApf *planner = self;
    (void)seen;
    if (planner->calls == 1) {
        qian_write_memberships(&planner->settings->decision, rows);
    }
}

static void write_route(const void *self, const Observation *seen, RowSink *rows)
{
    const AstarApf *planner = self;
    if (planner->modes.router.time == seen->time) {
        qian_write_route(&planner->modes.router, planner->profiler.mission, rows);
    }
}

static void write_field_path(const void *self, const Observation *seen, RowSink *rows)
{
    const AstarApf *planner = self;
    if (planner->tried > 0) {
        qian_write_field_path(&planner->spline, planner->profiler.mission, seen->time, rows);
    }
}

static const PlannerDetail details[] = {
    {"decisions.csv", qian_decision_columns, write_decisions},
    {"memberships.csv", qian_membership_columns, write_memberships},
    {"astar_route.csv", qian_path_columns, write_route},
    {"field_path.csv", qian_path_columns, write_field_path},
    {0},
};

const PlannerType astar_apf_planner = {
    .info = {.name = "astar-apf",
             .summary = "A*, a potential field and a fuzzy lane-change decision (Qian et al. 2023)",
             .traits = FITS_CAR | NEEDS_ROAD,
             .params = qian_params,
             .settings_size = sizeof(QianSettings)},
    .create = create,
    .plan = plan,
    .details = details,
};
