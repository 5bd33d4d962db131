/* Lane changes by risk assessment (World Electr. Veh. J. 2022, 13(12), 234). Of a family of quintic
 * Bézier curves between the potential collision points, a potential field drops the risky ones, and
 * the driving style picks among the rest. */
#include "planners/wevj/changer.h"
#include "planners/wevj/tables.h"

/* For the `mode` column: the vehicle counts as slowed this far below its target speed, in m/s. */
static const double mode_speed_tolerance = 0.2;

typedef enum {
    STYLE_NORMAL,
    STYLE_AGGRESSIVE,
} DrivingStyle;

static const char *const style_names[] = {"normal", "aggressive", NULL};

static const WevjStyle style_weights[] = {
    [STYLE_NORMAL] = {0.2, 0.5}, [STYLE_AGGRESSIVE] = {0.8, 0.3}};

typedef struct {
    DrivingStyle style;
    bool return_to_lane, give_way, swerve;
    double gap_search_period, swerve_grip_share;
    double clear_time_factor, urgent_time_factor;
    LaneChangerSettings changer;
} BezierRiskSettings;

static const Param params[] = {
    PARAM_CHOICE(BezierRiskSettings, style, style_names, STYLE_NORMAL, PAPER, "the driver's style"),
    PARAM_BOOL(BezierRiskSettings, return_to_lane, false, PAPER,
               "go back to the starting lane once it is clear"),
    PARAM_BOOL(BezierRiskSettings, give_way, true, CHOSEN,
               "move to a clear lane for a faster vehicle that closes up from behind"),
    PARAM_BOOL(BezierRiskSettings, swerve, true, CHOSEN,
               "exceed max_lat_accel when braking is too late"),
    PARAM_REAL(BezierRiskSettings, gap_search_period, UNIT_S, 0.3, 0, 5, CHOSEN | ADVANCED,
               "time between searches for a gap"),
    PARAM_REAL(BezierRiskSettings, swerve_grip_share, UNIT_NONE, 0.75, 0.1, 1, CHOSEN | ADVANCED,
               "share of the grip that a swerve may use when braking is too late"),
    PARAM_REAL(BezierRiskSettings, clear_time_factor, UNIT_NONE, 2, 1, 5, CHOSEN | ADVANCED,
               "a lane to return or give way to must stay clear for this times max_change_time"),
    PARAM_REAL(BezierRiskSettings, urgent_time_factor, UNIT_NONE, 0.5, 0, 1, CHOSEN | ADVANCED,
               "a follower this times max_change_time away is let by even into slower traffic"),
    PARAM_GROUP(BezierRiskSettings, changer, changer_params),
    PARAM_END,
};

typedef struct {
    const BezierRiskSettings *settings;
    const Mission *mission;
    double goal_d; /* the centre of the lane that holds a goal disc; else NAN */
    LaneChanger changer;
    double next_search;

    /* For the tables. */
    bool decided, failed; /* in this call */
    size_t decisions;
} BezierRisk;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    BezierRisk *planner = ARENA_NEW(arena, BezierRisk, 1);
    if (planner == NULL) {
        return NULL;
    }
    const BezierRiskSettings *own = settings;
    planner->settings = own;
    planner->mission = mission;
    planner->goal_d = NAN;
    if (mission->goal.kind == GOAL_DISC) {
        double d = frame_locate(&mission->frame, mission->goal.position, NAN).d;
        planner->goal_d = road_lane_center(mission->road, road_lane_at(mission->road, d));
    }
    bool ready =
        changer_init(&planner->changer, &own->changer, style_weights[own->style], mission, arena);
    return ready ? planner : NULL;
}

static double look_ahead(const BezierRisk *planner)
{
    return planner->settings->changer.family.max_change_time;
}

/* How long a lane must stay clear to be worth a change that no leader forces, in s. */
static double clear_time(const BezierRisk *planner)
{
    return planner->settings->clear_time_factor * look_ahead(planner);
}

static WevjLaneOption own_lane(const BezierRisk *planner, const WevjScene *scene)
{
    return wevj_lane_option(scene, wevj_curve_end(&planner->changer.current.curve).y);
}

/* The offset to move to while the present one is clear: towards the goal's lane or the starting
 * lane, or else the centre of this lane. It is the present offset while that other is blocked. */
static double preferred_offset(const BezierRisk *planner, const WevjScene *scene,
                               const WevjLaneOption *own)
{
    const Road *road = planner->mission->road;
    double home = given_or(planner->goal_d,
                           planner->settings->return_to_lane ? planner->mission->home_d : own->d);
    int lane = road_lane_at(road, own->d);
    int home_lane = road_lane_at(road, home);
    double d = road_lane_center(road, lane + (home_lane > lane) - (home_lane < lane));
    if (d == own->d) {
        return d;
    }
    WevjLaneOption option = wevj_lane_option(scene, d);
    return wevj_lane_is_blocked(scene, &option, clear_time(planner)) ? own->d : d;
}

typedef enum {
    INTENT_STAY,
    INTENT_LEAVE,
    INTENT_GIVE_WAY,
    INTENT_RETURN,
} LaneIntent;

/* A lane change under way is not given up before its middle, unless the vehicle has had to stop. */
static LaneIntent choose_intent(const BezierRisk *planner, const WevjScene *scene,
                                const WevjLaneOption *own)
{
    const LaneChanger *changer = &planner->changer;
    const Observation *seen = scene->seen;
    bool changing = changer_is_changing(changer, seen->place.s);
    bool committed = changing && seen->place.s < wevj_curve_middle(&changer->current.curve) &&
                     (changer->result.verdict == SPEED_FREE || state_is_rolling(&seen->ego));
    if (!committed && wevj_lane_is_blocked(scene, own, look_ahead(planner))) {
        return INTENT_LEAVE;
    }
    if (changing) {
        return INTENT_STAY;
    }
    if (planner->settings->give_way &&
        wevj_has_faster_follower(scene, own->d, look_ahead(planner))) {
        return INTENT_GIVE_WAY;
    }
    return preferred_offset(planner, scene, own) != own->d ? INTENT_RETURN : INTENT_STAY;
}

static bool change_to_any(LaneChanger *changer, const WevjScene *scene, const WevjLaneOption *own,
                          const WevjLaneOptions *options, double lat_accel)
{
    for (size_t i = 0; i < options->count; i++) {
        if (changer_change_to(changer, scene, own->leader != NULL ? own : NULL, options->items[i].d,
                              lat_accel)) {
            return true;
        }
    }
    return false;
}

/* Swerving at the limit of `grip` is the last resort. */
static void leave_lane(LaneChanger *changer, const WevjScene *scene, const WevjLaneOption *own,
                       double lat_accel, double grip)
{
    WevjLaneOptions options = wevj_lane_options(scene, own);
    if (change_to_any(changer, scene, own, &options, lat_accel) ||
        changer->result.verdict < SPEED_EXPOSED) {
        return;
    }
    for (size_t i = 0; i < options.count; i++) {
        if (changer_complete_pass(changer, scene, &options.items[i], lat_accel)) {
            return;
        }
    }
    if (grip > lat_accel) {
        change_to_any(changer, scene, own, &options, grip);
    }
}

/* Waits for a clear lane, until the follower is so near that one with slower traffic will do. */
static void give_way(BezierRisk *planner, const WevjScene *scene, const WevjLaneOption *own,
                     double lat_accel)
{
    double time = look_ahead(planner);
    bool urgent =
        wevj_has_faster_follower(scene, own->d, planner->settings->urgent_time_factor * time);
    WevjLaneOptions options = wevj_lane_options(scene, own);
    for (const WevjLaneOption *option = options.items; option < options.items + options.count;
         option++) {
        bool usable = !wevj_lane_is_blocked(scene, option, time) ||
                      (urgent && option->leader->forecast->advances);
        if (usable && !wevj_has_faster_follower(scene, option->d, clear_time(planner)) &&
            changer_change_to(&planner->changer, scene, NULL, option->d, lat_accel)) {
            return;
        }
    }
}

static void decide(BezierRisk *planner, const WevjScene *scene)
{
    LaneChanger *changer = &planner->changer;
    const PathStart *start = &changer->profiler.start;
    double grip = planner->settings->swerve_grip_share * planner->mission->friction * GRAVITY;
    double lat_accel = lesser(changer->settings->family.max_lat_accel, grip);
    WevjLaneOption own = own_lane(planner, scene);
    LaneIntent intent = choose_intent(planner, scene, &own);
    bool in_danger = changer->result.verdict >= SPEED_EXPOSED;
    bool off_center = fabs(start->lateral.d - own.d) > scene->profiler->min_clearance;
    bool recenter =
        off_center && (in_danger || wevj_stops_needlessly(scene, &changer->result, own.d));
    if (intent == INTENT_STAY && !in_danger && !recenter) {
        return;
    }
    planner->next_search = scene->seen->time + planner->settings->gap_search_period - 1e-6;
    risk_observe(&changer->field, scene->seen, start->speed);
    if (recenter && changer_change_to(changer, scene, NULL, own.d, lat_accel)) {
        return;
    }
    if (intent == INTENT_LEAVE || in_danger) {
        leave_lane(changer, scene, &own, lat_accel, planner->settings->swerve ? grip : lat_accel);
    } else if (intent == INTENT_GIVE_WAY) {
        give_way(planner, scene, &own, lat_accel);
    } else if (intent == INTENT_RETURN) {
        changer_change_to(changer, scene, NULL, preferred_offset(planner, scene, &own), lat_accel);
    }
}

static bool needs_new_plan(const BezierRisk *planner, const WevjScene *scene, const Plan *out)
{
    const LaneChanger *changer = &planner->changer;
    const Observation *seen = scene->seen;
    bool slowed = changer->current.speed < planner->mission->target_speed;
    if (!profiler_can_keep(&changer->profiler, seen, out) ||
        (slowed && !changer_is_changing(changer, seen->place.s))) {
        return true;
    }
    if (seen->time < planner->next_search) {
        return false;
    }
    WevjLaneOption own = own_lane(planner, scene);
    return choose_intent(planner, scene, &own) != INTENT_STAY;
}

/* An obstacle far enough ahead to cost no speed yet is not being followed. */
static const char *mode_of(const LaneChanger *changer, const Observation *seen)
{
    if (changer_is_changing(changer, seen->place.s)) {
        return "change";
    }
    bool slowed = seen->ego.velocity.x < changer->mission->target_speed - mode_speed_tolerance;
    return slowed ? profiler_mode(&changer->profiler, "keep") : "keep";
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    BezierRisk *planner = self;
    LaneChanger *changer = &planner->changer;
    WevjScene scene = {planner->mission, &changer->settings->lanes, &changer->settings->profiler,
                       seen};
    PlanStatus status = PLAN_KEPT;
    if (needs_new_plan(planner, &scene, out)) {
        changer_begin(changer, seen, out);
        decide(planner, &scene);
        status = changer_finish(changer, seen, out);
    }
    planner->failed = status == PLAN_FAILED;
    planner->decided = status == PLAN_NEW && changer->chosen != NULL;
    planner->decisions += planner->decided;
    if (!planner->failed) {
        out->mode = mode_of(changer, seen);
    }
    return status;
}

static bool is_first_decision(const BezierRisk *planner)
{
    return planner->decided && planner->decisions == 1;
}

static void write_candidates(const void *self, const Observation *seen, RowSink *rows)
{
    const BezierRisk *planner = self;
    (void)seen;
    if (planner->decided || planner->failed) {
        wevj_write_candidate_rows(&planner->changer.family, planner->changer.chosen, rows);
    }
}

static void write_curves(const void *self, const Observation *seen, RowSink *rows)
{
    const BezierRisk *planner = self;
    (void)seen;
    if (is_first_decision(planner)) {
        wevj_write_curve_rows(&planner->changer.family, planner->changer.chosen,
                              &planner->mission->frame, rows);
    }
}

static void write_field(const void *self, const Observation *seen, RowSink *rows)
{
    const BezierRisk *planner = self;
    if (is_first_decision(planner)) {
        wevj_write_risk_rows(&planner->changer.field, seen, &planner->mission->frame, rows);
    }
}

static const PlannerDetail details[] = {
    {"candidates.csv", wevj_candidate_columns, write_candidates},
    {"curves.csv", wevj_curve_columns, write_curves},
    {"field.csv", wevj_risk_columns, write_field},
    {0},
};

const PlannerType bezier_risk_planner = {
    .info = {.name = "bezier-risk",
             .summary = "changes lane on the Bezier curve that risk and style pick (WEVJ 2022)",
             .traits = FITS_CAR | NEEDS_ROAD,
             .params = params,
             .settings_size = sizeof(BezierRiskSettings)},
    .create = create,
    .plan = plan,
    .details = details,
};
