/* The hybrid potential field sigmoid curve method of Lu et al. (2020). The field says at which
 * offset to pass each obstacle, and the shortest sigmoids within the comfort limits join those. */
#include <limits.h>

#include "planners/common/speed_profiler.h"
#include "planners/lu/details.h"

typedef struct {
    LuFieldSettings field;
    LuRouteSettings route;
    SpeedProfilerSettings profiler;
    LuPassingSettings passing;
    bool retries;
    double slow_share_1, slow_share_2, slow_share_3, slow_share_4, slow_share_5;
} HpfsmSettings;

static const Param params[] = {
    PARAM_GROUP(HpfsmSettings, field, lu_field_params),
    PARAM_GROUP(HpfsmSettings, route, lu_route_params),
    PARAM_GROUP(HpfsmSettings, profiler, profiler_params),
    PARAM_GROUP(HpfsmSettings, passing, lu_passing_params),
    PARAM_BOOL(HpfsmSettings, retries, true, CHOSEN,
               "try lower speeds when a curve is too sharp for the limits"),
    PARAM_REAL(HpfsmSettings, slow_share_1, UNIT_NONE, 0.75, 0.01, 1, CHOSEN | ADVANCED,
               "share of the target speed tried first when a standing obstacle is too near to "
               "steer round"),
    PARAM_REAL(HpfsmSettings, slow_share_2, UNIT_NONE, 0.5, 0.01, 1, CHOSEN | ADVANCED,
               "the share tried second"),
    PARAM_REAL(HpfsmSettings, slow_share_3, UNIT_NONE, 0.3, 0.01, 1, CHOSEN | ADVANCED,
               "the share tried third"),
    PARAM_REAL(HpfsmSettings, slow_share_4, UNIT_NONE, 0.15, 0.01, 1, CHOSEN | ADVANCED,
               "the share tried fourth"),
    PARAM_REAL(HpfsmSettings, slow_share_5, UNIT_NONE, 0.08, 0.01, 1, CHOSEN | ADVANCED,
               "the share tried last"),
    PARAM_END,
};

typedef struct {
    LuRoute route;
    double speed;
    SpeedResult result;
    int rank;
} HpfsmCandidate;

/* What became of the routes tried for one plan. */
typedef struct {
    int tried, no_gap, too_sharp, too_late;
} HpfsmRejections;

typedef struct {
    const HpfsmSettings *settings;
    LuField field;
    SpeedProfiler profiler;
    Schedule schedule;
    LuPassings passings;
    LuRoute driven; /* that of the current plan */
    HpfsmCandidate best, trial;
    bool best_is_timed; /* the profiler holds its profile */
    bool slowing_helps; /* a curve was too sharp, and not because a leader is too near */
    HpfsmRejections rejections;
    size_t calls;
    size_t searched_call; /* the last in which a route was chosen */
} Hpfsm;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    Hpfsm *planner = ARENA_NEW(arena, Hpfsm, 1);
    if (planner == NULL) {
        return NULL;
    }
    planner->settings = settings;
    planner->passings.encounters = ARENA_NEW(arena, LuEncounter, mission->max_obstacles + 1);
    bool ready = planner->passings.encounters != NULL &&
                 lu_field_init(&planner->field, &planner->settings->field, mission, arena) &&
                 profiler_init(&planner->profiler, &planner->settings->profiler, mission, arena);
    return ready ? planner : NULL;
}

/* Lower is better, and 0 is a route that passes everything at its speed. The powers of two give a
 * strict order: contact, then lying in traffic's way, then breaking the limits, then delay. */
static int rank_of(const HpfsmCandidate *candidate, bool pulls_out)
{
    const LuRoute *route = &candidate->route;
    SpeedVerdict verdict = candidate->result.verdict;
    bool in_vain = pulls_out && route->end != LU_ROUTE_COMPLETE && route->passed == 0;
    int delay = route->end != LU_ROUTE_COMPLETE ? 2 + in_vain : verdict == SPEED_YIELDS;
    return 16 * (verdict == SPEED_TOO_LATE) + 8 * (verdict == SPEED_EXPOSED) +
           4 * route->breaks_limits + delay;
}

static bool pulls_out(const Sigmoid *curve, double lane_d)
{
    return curve != NULL && fabs(sigmoid_target(curve) - lane_d) > fabs(curve->base - lane_d);
}

static void try_route(Hpfsm *planner, const LuRouteTask *task, double speed,
                      const Sigmoid *under_way, size_t max_passed)
{
    HpfsmCandidate *trial = &planner->trial;
    HpfsmRejections *rejections = &planner->rejections;
    rejections->tried++;
    if (!lu_route_build(&trial->route, task, under_way, max_passed)) {
        rejections->too_sharp++;
        planner->slowing_helps = true;
        return;
    }
    trial->speed = speed;
    trial->result =
        profiler_time_path(&planner->profiler, task->seen, lu_route_path(&trial->route), speed);
    trial->rank = rank_of(trial, pulls_out(under_way, planner->profiler.mission->home_d));
    planner->slowing_helps |=
        trial->route.end == LU_ROUTE_TOO_SHARP &&
        !task->passings->items[trial->route.passed].encounters->obstacle->forecast->advances;
    rejections->no_gap += trial->route.end == LU_ROUTE_NO_GAP;
    rejections->too_sharp += trial->route.end == LU_ROUTE_TOO_SHARP;
    rejections->too_late +=
        trial->route.end == LU_ROUTE_COMPLETE && trial->result.verdict == SPEED_TOO_LATE;

    planner->best_is_timed = trial->rank < planner->best.rank;
    if (planner->best_is_timed) {
        planner->best = *trial;
    }
}

/* The routes at one speed: finishing the curve under way, or else starting afresh from here. */
static void try_speed(Hpfsm *planner, const Observation *seen, double speed)
{
    const HpfsmSettings *settings = planner->settings;
    const PathStart *start = &planner->profiler.start;
    profiler_schedule(&planner->profiler, speed, &planner->schedule);
    lu_passings_find(&planner->passings, &settings->passing, &planner->field, seen,
                     &planner->schedule, settings->profiler.min_clearance);

    LuRouteTask task = {&settings->route,   &planner->field,   seen, start,
                        &planner->schedule, &planner->passings};
    const Sigmoid *under_way =
        start->on_plan ? lu_route_curve_at(&planner->driven, start->s) : NULL;
    if (under_way != NULL) {
        try_route(planner, &task, speed, under_way, LU_MAX_PASSINGS);
    }
    if (planner->best.rank > 0) {
        try_route(planner, &task, speed, NULL, LU_MAX_PASSINGS);
    }
    /* A passing that leaves the vehicle in the way of traffic is better not begun. */
    size_t passed = planner->trial.route.passed;
    while (planner->best.result.verdict >= SPEED_EXPOSED && passed-- > 0) {
        try_route(planner, &task, speed, NULL, passed);
    }
}

static void choose_route(Hpfsm *planner, const Observation *seen)
{
    const HpfsmSettings *settings = planner->settings;
    const double slower_shares[] = {settings->slow_share_1, settings->slow_share_2,
                                    settings->slow_share_3, settings->slow_share_4,
                                    settings->slow_share_5};
    double speed = planner->profiler.mission->target_speed;
    HpfsmCandidate *best = &planner->best;
    planner->rejections = (HpfsmRejections){0};
    planner->slowing_helps = false;
    best->rank = INT_MAX;
    lu_field_observe(&planner->field, seen);
    try_speed(planner, seen, speed);
    size_t retries = settings->retries ? COUNT_OF(slower_shares) : 0;
    for (size_t i = 0; i < retries && planner->slowing_helps && best->rank > 1; i++) {
        try_speed(planner, seen, slower_shares[i] * speed);
    }
    if (!planner->best_is_timed) {
        best->result =
            profiler_time_path(&planner->profiler, seen, lu_route_path(&best->route), best->speed);
    }
    planner->driven = best->route;
    planner->searched_call = planner->calls;
}

/* Whether a route that had rank 0 at full speed still has it, so that it only needs more points.
 * Once its curves are behind, the search costs little and may find obstacles that were too far. */
static bool route_is_still_clear(Hpfsm *planner, const Observation *seen)
{
    SpeedProfiler *profiler = &planner->profiler;
    HpfsmCandidate *best = &planner->best;
    if (!profiler->start.on_plan || profiler->surprised || best->rank > 0 ||
        best->speed < profiler->mission->target_speed ||
        lu_route_curve_at(&planner->driven, profiler->start.s) == NULL) {
        return false;
    }
    best->result = profiler_time_path(profiler, seen, lu_route_path(&planner->driven), best->speed);
    return best->result.verdict == SPEED_FREE;
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    Hpfsm *planner = self;
    SpeedProfiler *profiler = &planner->profiler;
    planner->calls++;
    if (profiler_can_keep(profiler, seen, out)) {
        return PLAN_KEPT;
    }
    profiler_begin(profiler, seen, out);
    if (!route_is_still_clear(planner, seen)) {
        choose_route(planner, seen);
    }
    if (planner->best.result.verdict == SPEED_TOO_LATE) {
        const HpfsmRejections *rejections = &planner->rejections;
        return plan_fail(
            out,
            "too late to brake, and none of %d routes is clear: %d with no gap, %d too "
            "sharp for the limits, %d touching an obstacle",
            rejections->tried, rejections->no_gap, rejections->too_sharp, rejections->too_late);
    }
    out->mode = profiler_mode(profiler, "drive");
    return profiler_finish(profiler, &planner->best.result, out);
}

static void write_field(const void *self, const Observation *seen, RowSink *rows)
{
    const Hpfsm *planner = self;
    if (planner->calls == 1) {
        lu_field_write(&planner->field, seen, rows);
    }
}

static void write_curvature(const void *self, const Observation *seen, RowSink *rows)
{
    const Hpfsm *planner = self;
    lu_write_curvature(lu_route_path(&planner->driven), planner->profiler.mission, seen, rows);
}

static void write_sigmoids(const void *self, const Observation *seen, RowSink *rows)
{
    const Hpfsm *planner = self;
    if (planner->searched_call == planner->calls) {
        lu_write_sigmoids(&planner->driven, planner->profiler.start.s, planner->profiler.mission,
                          seen->time, rows);
    }
}

static const PlannerDetail details[] = {
    {"field.csv", lu_field_columns, write_field},
    {"curvature.csv", lu_curvature_columns, write_curvature},
    {"sigmoids.csv", lu_sigmoid_columns, write_sigmoids},
    {0},
};

const PlannerType hpfsm_planner = {
    .info = {.name = "hpfsm",
             .summary =
                 "joins a potential field's key points by the shortest sigmoids (Lu et al. 2020)",
             .traits = FITS_CAR | FITS_TRACKED | NEEDS_ROAD,
             .params = params,
             .settings_size = sizeof(HpfsmSettings)},
    .create = create,
    .plan = plan,
    .details = details,
};
