/* The fused A* and potential field method of Qian et al. (2023). A* and a fuzzy decision choose the
 * lane, the field makes the path to it, and the speed profile follows whatever is still ahead. */
#include "planners/qian/local_path.h"
#include "planners/qian/modes.h"

typedef struct {
    const QianSettings *settings;
    QianModes modes;
    QianLocalPath local;
    SpeedProfiler profiler;
    Schedule schedule;
    QianSpline spline;
    int tried; /* paths, for this plan */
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
    QianCorridor corridor = {lane, qian_modes_bounds(&planner->modes, now, lane)};
    planner->tried++;
    profiler_schedule(&planner->profiler, speed, &planner->schedule);
    qian_spline_place_nodes(spline, now, &planner->schedule, speedup);
    qian_local_path_find(&planner->local, now, corridor, spline);
    qian_spline_follow(spline, &now->settings->spline, planner->profiler.start.lateral,
                       road->lane_width);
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

/* The path to a lane: at full speed, or else slower, or else with a swerve. */
static SpeedResult path_to(AstarApf *planner, const QianSituation *now, int lane)
{
    double speed = planner->modes.speed;
    SpeedResult first = try_path(planner, now, lane, speed, 1);
    if (!steers_too_slowly(planner, now, first)) {
        return first;
    }
    const QianRetrySettings *retry = &now->settings->retry;
    const double slower_speeds[] = {retry->slow_speed_1, retry->slow_speed_2, retry->slow_speed_3,
                                    retry->slow_speed_4, retry->slow_speed_5};
    const double swerve_factors[] = {retry->swerve_factor_1, retry->swerve_factor_2};
    bool is_slow = fabs(first.obstacle->rate.s) < retry->slow_obstacle_speed;
    int tried = planner->tried;
    for (size_t i = 0; i < COUNT_OF(slower_speeds) && is_slow; i++) {
        if (slower_speeds[i] < speed &&
            slower_speeds[i] >
                first.obstacle->rate.s + now->settings->profiler.prediction.standing_speed) {
            SpeedResult result = try_path(planner, now, lane, slower_speeds[i], 1);
            if (result.verdict <= SPEED_YIELDS && result.obstacle != first.obstacle) {
                return result;
            }
        }
    }
    for (size_t i = 0; i < COUNT_OF(swerve_factors) && first.verdict >= SPEED_EXPOSED; i++) {
        SpeedResult result = try_path(planner, now, lane, speed, swerve_factors[i]);
        if (result.verdict <= SPEED_YIELDS) {
            return result;
        }
    }
    return planner->tried == tried ? first : try_path(planner, now, lane, speed, 1);
}

/* A lane change that has become unsafe is given up, if the way back is safer. */
static SpeedResult choose_path(AstarApf *planner, const QianSituation *now)
{
    QianModes *modes = &planner->modes;
    planner->tried = 0;
    SpeedResult onward = path_to(planner, now, modes->lane);
    if (modes->mode != QIAN_MODE_LC || onward.verdict < SPEED_EXPOSED) {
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

    bool changed = qian_modes_update(&planner->modes, &now);
    out->mode = qian_modes_name(&planner->modes, &now);
    if (!changed && profiler_can_keep(profiler, seen, out)) {
        return PLAN_KEPT;
    }
    profiler_begin(profiler, seen, out);
    SpeedResult result = choose_path(planner, &now);
    out->mode = qian_modes_name(&planner->modes, &now);
    if (result.verdict == SPEED_TOO_LATE) {
        return plan_fail(out,
                         "too late to brake for an obstacle %.1f m ahead, and none of %d paths "
                         "clears it",
                         greater(qian_gap_ahead(&now, result.obstacle), 0), planner->tried);
    }
    return profiler_finish(profiler, &result, out);
}

static const char *const decision_columns[] = {
    "t",
    "mode",
    "lane",
    "leader_gap",
    "field_radius",
    "checked_lane",
    "motive",
    "speed_ratio",
    "risk",
    "distance_ratio",
    "index",
    "front_gap",
    "front_needed",
    "rear_gap",
    "rear_needed",
    "threat_time",
    "open",
    NULL,
};

/* `value`, or an empty cell if there is no vehicle at `gap`. */
static Cell cell_if_near(double gap, double value)
{
    return cell_number(isfinite(gap) ? value : (double)NAN);
}

/* A row for each lane that was checked, or one row if none was. */
static void write_decisions(const void *self, const Observation *seen, RowSink *rows)
{
    const QianModes *modes = &((const AstarApf *)self)->modes;
    for (size_t i = 0; i == 0 || i < modes->check_count; i++) {
        const QianLaneCheck *check = &modes->checks[i];
        Cell cells[] = {
            cell_number(seen->time),
            cell_text(qian_mode_names[modes->mode]),
            cell_number(modes->lane),
            cell_number(modes->leader_gap),
            cell_number(modes->radius),
            cell_number(check->lane),
            cell_text(qian_motive_names[check->motive]),
            cell_number(check->inputs.speed),
            cell_number(check->inputs.risk),
            cell_if_near(check->rear.gap, check->inputs.distance),
            cell_number(check->index),
            cell_if_near(check->front.gap, check->front.gap),
            cell_if_near(check->front.gap, check->front.needed),
            cell_if_near(check->rear.gap, check->rear.gap),
            cell_if_near(check->rear.gap, check->rear.needed),
            cell_if_near(check->threat_time, check->threat_time),
            cell_number(check->open),
        };
        const size_t first_of_check = 5;
        for (size_t j = first_of_check; modes->check_count == 0 && j < COUNT_OF(cells); j++) {
            cells[j] = cell_number(NAN);
        }
        rows->add(rows, cells, COUNT_OF(cells));
    }
}

static const PlannerDetail details[] = {{"decisions.csv", decision_columns, write_decisions}, {0}};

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
