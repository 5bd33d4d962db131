#include "planners/wevj/changer.h"

const Param changer_params[] = {
    PARAM_REAL(LaneChangerSettings, style_factor, UNIT_NONE, NAN, 0, 1, PAPER,
               "T_d, which shortens the vehicle's ellipse; if not set, 0.2 normal, 0.8 aggressive"),
    PARAM_REAL(LaneChangerSettings, comfort_weight, UNIT_NONE, NAN, 0, 1, PAPER,
               "weight of comfort, the rest going to efficiency; if not set, 0.5 normal, 0.3 "
               "aggressive"),
    PARAM_BOOL(LaneChangerSettings, slower_changes, true, CHOSEN,
               "if no curve can be driven at the target speed, try lower speeds"),
    PARAM_REAL(LaneChangerSettings, retry_speed_1, UNIT_NONE, 0.75, 0.01, 1, CHOSEN | ADVANCED,
               "share of the target speed at which a lane change is tried the second time"),
    PARAM_REAL(LaneChangerSettings, retry_speed_2, UNIT_NONE, 0.5, 0.01, 1, CHOSEN | ADVANCED,
               "share of the target speed at which a lane change is tried the third time"),
    PARAM_REAL(LaneChangerSettings, retry_speed_3, UNIT_NONE, 0.3, 0.01, 1, CHOSEN | ADVANCED,
               "share of the target speed at which a lane change is tried the fourth time"),
    PARAM_REAL(LaneChangerSettings, retry_speed_4, UNIT_NONE, 0.15, 0.01, 1, CHOSEN | ADVANCED,
               "share of the target speed at which a lane change is tried the fifth time"),
    PARAM_REAL(LaneChangerSettings, retry_speed_5, UNIT_NONE, 0.08, 0.01, 1, CHOSEN | ADVANCED,
               "share of the target speed at which a lane change is tried the sixth time"),
    PARAM_REAL(LaneChangerSettings, retry_speed_6, UNIT_NONE, 0.04, 0.01, 1, CHOSEN | ADVANCED,
               "share of the target speed at which a lane change is tried the last time"),
    PARAM_REAL(LaneChangerSettings, min_change_speed, UNIT_MPS, 1, 0.2, 10, CHOSEN | ADVANCED,
               "lowest speed at which a lane change is tried"),
    PARAM_REAL(LaneChangerSettings, recenter_time, UNIT_S, 3, 0.5, 10, CHOSEN | ADVANCED,
               "time in which a vehicle that is off its plan regains the centre of a lane"),
    PARAM_REAL(LaneChangerSettings, recenter_lengths, UNIT_NONE, 3, 1, 10, CHOSEN | ADVANCED,
               "least length of that curve, in vehicle lengths"),
    PARAM_REAL(LaneChangerSettings, recenter_preview, UNIT_NONE, 0.2, 0, 1, CHOSEN | ADVANCED,
               "its lane is the one that the vehicle heads into within this share of its length"),
    PARAM_INT(LaneChangerSettings, max_checked_curves, 4, 1, 32, CHOSEN | ADVANCED,
              "most curves of one family that are checked with true shapes"),
    PARAM_GROUP(LaneChangerSettings, family, family_params),
    PARAM_GROUP(LaneChangerSettings, lanes, wevj_lane_params),
    PARAM_GROUP(LaneChangerSettings, window, wevj_window_params),
    PARAM_GROUP(LaneChangerSettings, risk, risk_params),
    PARAM_GROUP(LaneChangerSettings, profiler, profiler_params),
    PARAM_END,
};

bool changer_init(LaneChanger *changer, const LaneChangerSettings *settings, WevjStyle style,
                  const Mission *mission, Arena *arena)
{
    *changer = (LaneChanger){
        .settings = settings,
        .mission = mission,
        .style = {given_or(settings->style_factor, style.factor),
                  given_or(settings->comfort_weight, style.comfort_weight)},
        .other_obstacles = ARENA_NEW(arena, ObservedObstacle, mission->max_obstacles + 1),
    };
    return changer->other_obstacles != NULL &&
           profiler_init(&changer->profiler, &settings->profiler, mission, arena) &&
           risk_init(&changer->field, &settings->risk, mission, arena) &&
           family_init(&changer->family, &settings->family, mission, arena);
}

void changer_begin(LaneChanger *changer, const Observation *seen, const Plan *plan)
{
    const LaneChangerSettings *settings = changer->settings;
    const Mission *mission = changer->mission;
    const PathStart *start = &changer->profiler.start;
    WevjManoeuvre *current = &changer->current;
    changer->counts = (WevjCurveCounts){0};
    changer->family.count = 0;
    changer->chosen = NULL;
    profiler_begin(&changer->profiler, seen, plan);
    if (!start->on_plan) {
        double length = greater(settings->recenter_time * start->speed,
                                settings->recenter_lengths * mission->vehicle.length);
        int lane =
            road_lane_at(mission->road, start->lateral.d + settings->recenter_preview * length *
                                                               start->lateral.slope);
        /* These L1 and L2 make it the minimum-jerk quintic. */
        current->curve = wevj_curve(start->s, start->lateral, road_lane_center(mission->road, lane),
                                    0.4 * length, 0.1 * length);
        current->changes_lane = false;
    }
    if (!changer_is_changing(changer, start->s)) {
        current->speed = mission->target_speed;
    }
    changer->result = profiler_time_path(&changer->profiler, seen, wevj_curve_path(&current->curve),
                                         current->speed);
    changer->current_is_timed = true;
}

bool changer_is_changing(const LaneChanger *changer, double s)
{
    return changer->current.changes_lane && s < wevj_curve_end(&changer->current.curve).x;
}

bool wevj_stops_needlessly(const WevjScene *scene, const SpeedResult *result, double d)
{
    return result->verdict == SPEED_YIELDS && result->obstacle->forecast->stands &&
           !wevj_blocks_offset(scene, result->obstacle, d);
}

/* Takes the best curve of the family that also leaves a safe way on in the new lane. */
static bool adopt_best(LaneChanger *changer, const WevjChange *change, double speed)
{
    for (int i = 0; i < changer->settings->max_checked_curves; i++) {
        WevjCandidate *best = family_best(&changer->family);
        if (best == NULL) {
            break;
        }
        WevjManoeuvre before = changer->current;
        changer->current = (WevjManoeuvre){family_curve(&changer->family, best), speed, true};
        SpeedResult result = profiler_time_path(&changer->profiler, change->scene.seen,
                                                wevj_curve_path(&changer->current.curve), speed);
        changer->current_is_timed = result.verdict <= SPEED_YIELDS &&
                                    !wevj_stops_needlessly(&change->scene, &result, change->to);
        if (changer->current_is_timed) {
            changer->result = result;
            changer->chosen = best;
            return true;
        }
        changer->current = before;
        best->status = WEVJ_UNSAFE_AFTER;
    }
    return false;
}

/* The paper's flow chart. */
static bool choose_curve(LaneChanger *changer, const WevjChange *change, double speed,
                         double lat_accel, double max_l1)
{
    CurveFamily *family = &changer->family;
    family_generate(family, change, lat_accel, max_l1);
    family_assess(family, change, &changer->field, lat_accel);
    family_drop_risky(family, changer->settings->risk.potential_threshold);
    family_set_costs(family, changer->style.comfort_weight);
    return adopt_best(changer, change, speed);
}

/* The safe distance of eq. 7 is given up only when no curve that keeps it can be driven. */
static bool change_at_speed(LaneChanger *changer, WevjChange *change, double speed,
                            double lat_accel)
{
    const CurveFamily *family = &changer->family;
    profiler_schedule(&changer->profiler, speed, &changer->schedule);
    change->safe_l1 = family->settings->keep_safe_distance
                          ? wevj_safe_straight(change, &changer->field)
                          : INFINITY;
    bool adopted = choose_curve(changer, change, speed, lat_accel, change->safe_l1) ||
                   (family->trimmed && choose_curve(changer, change, speed, lat_accel, INFINITY));

    changer->counts.no_room += family->count == 0;
    for (size_t i = 0; i < family->count; i++) {
        changer->counts.curves[family->candidates[i].status]++;
    }
    return adopted;
}

/* Whether a lower speed may succeed where this family did not. It does not open a gap, and while
 * there is room to go on, a curve that begins later will clear what this one touches. */
static bool slowing_may_help(const LaneChanger *changer, double speed)
{
    const CurveFamily *family = &changer->family;
    double travel = greater(speed, family->start.speed) * changer->settings->family.max_change_time;
    return family->window.low < family->window.high && 2 * family->window.high < travel;
}

bool changer_change_to(LaneChanger *changer, const WevjScene *scene, const WevjLaneOption *own,
                       double to, double lat_accel)
{
    const LaneChangerSettings *settings = changer->settings;
    WevjChange change = {
        .settings = &settings->window,
        .scene = *scene,
        .start = &changer->profiler.start,
        .schedule = &changer->schedule,
        .leader = own != NULL ? own->leader : NULL,
        .to = to,
        .pass_below = own != NULL ? wevj_progress_to_beat(scene, own) : -INFINITY,
        .style_factor = changer->style.factor,
        .reaction_time = settings->risk.reaction_time,
    };
    const double speed_shares[] = {1,
                                   settings->retry_speed_1,
                                   settings->retry_speed_2,
                                   settings->retry_speed_3,
                                   settings->retry_speed_4,
                                   settings->retry_speed_5,
                                   settings->retry_speed_6};
    double target = changer->mission->target_speed;
    bool blocked_at_rest =
        changer->result.verdict > SPEED_FREE && change.start->speed < settings->min_change_speed;
    for (size_t i = 0; i < COUNT_OF(speed_shares); i++) {
        double speed =
            greater(speed_shares[i] * target, lesser(settings->min_change_speed, target));
        if (change_at_speed(changer, &change, speed, lat_accel)) {
            return true;
        }
        bool has_gap = changer->family.window.low < changer->family.window.high;
        if (!settings->slower_changes || speed <= settings->min_change_speed ||
            !(slowing_may_help(changer, speed) || (blocked_at_rest && has_gap))) {
            break;
        }
    }
    return false;
}

/* Seconds until the schedule has the vehicle's centre beyond the obstacle's end at station `s`. */
static double time_to_reach(const Schedule *schedule, const ObservedObstacle *obstacle, double s)
{
    const Forecast *forecast = obstacle->forecast;
    for (size_t step = 0; step < SPEED_POINTS; step++) {
        double time = (double)step * SPEED_STEP;
        if (schedule->points[step].s > s + forecast_shift(forecast, time).s) {
            return time;
        }
    }
    return INFINITY;
}

static bool can_complete_pass(LaneChanger *changer, const ObservedObstacle *oncoming,
                              const WevjLaneOption *return_lane, double lat_accel)
{
    const ObservedObstacle *leader = return_lane->leader;
    double half_length = 0.5 * changer->mission->vehicle.length;
    profiler_schedule(&changer->profiler, changer->mission->target_speed, &changer->schedule);
    double passing = leader != NULL ? time_to_reach(&changer->schedule, leader, leader->s.high) : 0;
    double changing =
        wevj_min_change_time(return_lane->d - wevj_curve_end(&changer->current.curve).y, lat_accel);
    return passing + changing <
           time_to_reach(&changer->schedule, oncoming, oncoming->s.low - half_length);
}

bool changer_complete_pass(LaneChanger *changer, const WevjScene *scene,
                           const WevjLaneOption *return_lane, double lat_accel)
{
    const ObservedObstacle *oncoming = changer->result.obstacle;
    if (oncoming == NULL || !oncoming->forecast->is_oncoming ||
        !can_complete_pass(changer, oncoming, return_lane, lat_accel)) {
        return false;
    }
    Observation rest = *scene->seen;
    rest.obstacles = changer->other_obstacles;
    rest.obstacle_count = 0;
    for (size_t i = 0; i < scene->seen->obstacle_count; i++) {
        if (&scene->seen->obstacles[i] != oncoming) {
            changer->other_obstacles[rest.obstacle_count++] = scene->seen->obstacles[i];
        }
    }
    SpeedResult result =
        profiler_time_path(&changer->profiler, &rest, wevj_curve_path(&changer->current.curve),
                           changer->current.speed);
    changer->current_is_timed = result.verdict <= SPEED_YIELDS;
    if (changer->current_is_timed) {
        changer->result = result;
    }
    return changer->current_is_timed;
}

PlanStatus changer_finish(LaneChanger *changer, const Observation *seen, Plan *plan)
{
    const int *curves = changer->counts.curves;
    if (changer->result.verdict == SPEED_TOO_LATE) {
        return plan_fail(
            plan,
            "too late to brake, and no lane change is safe: %d tries with no room; "
            "curves: %d too sharp, %d off the road, %d colliding, %d unsafe afterwards",
            changer->counts.no_room, curves[WEVJ_TOO_SHARP], curves[WEVJ_OFF_ROAD],
            curves[WEVJ_COLLIDES], curves[WEVJ_UNSAFE_AFTER]);
    }
    if (!changer->current_is_timed) {
        profiler_time_path(&changer->profiler, seen, wevj_curve_path(&changer->current.curve),
                           changer->current.speed);
    }
    return profiler_finish(&changer->profiler, &changer->result, plan);
}
