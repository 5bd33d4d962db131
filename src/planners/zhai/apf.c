/* The classic artificial potential field, the baseline of Zhai et al. (eqs. 10 to 15): the vehicle
 * turns towards the sum of the forces, and slows where they oppose it. */
#include "planners/zhai/effective_gap.h"
#include "planners/zhai/field_grid.h"
#include "planners/zhai/rollout.h"

typedef struct {
    ApfGains gains;
    ApfRolloutSettings rollout;
    double urgent_force_ratio, stop_force_ratio;
} ApfSettings;

static const Param params[] = {
    PARAM_GROUP(ApfSettings, gains, apf_gain_params),
    PARAM_GROUP(ApfSettings, rollout, apf_rollout_params),
    PARAM_REAL(
        ApfSettings, urgent_force_ratio, UNIT_NONE, 4, 1, 1000, CHOSEN | ADVANCED,
        "it brakes hard once the repulsion along the heading is this many times the attraction"),
    PARAM_REAL(ApfSettings, stop_force_ratio, UNIT_NONE, 10, 1.1, 1000, CHOSEN | ADVANCED,
               "it stops once the repulsion along the heading is this many times the attraction"),
    PARAM_END,
};

typedef struct {
    const ApfSettings *settings;
    ApfRollout rollout;
    ZhaiPath path;
} Apf;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    Apf *planner = ARENA_NEW(arena, Apf, 1);
    if (planner == NULL) {
        return NULL;
    }
    planner->settings = settings;
    return rollout_init(&planner->rollout, &planner->settings->rollout, mission, arena) ? planner
                                                                                        : NULL;
}

static Vec2 repulsion_at(const Apf *planner, const ZhaiState *ego, Vec2 ahead)
{
    const ApfGains *gains = &planner->settings->gains;
    const ApfRollout *rollout = &planner->rollout;
    const ApfGapQuery query = {&rollout->flat_frame, gains, ego, ahead};
    Vec2 repulsion = {0, 0};
    for (size_t i = 0; i < rollout->predicted.count; i++) {
        ApfGap effective;
        if (apf_effective_gap(&query, &rollout->predicted.items[i], gains->influence_range,
                              &effective)) {
            repulsion = vec_step(repulsion, effective.push, apf_repulsion(gains, effective.gap, 1));
        }
    }
    return repulsion;
}

/* The repulsion against the heading. A wall ahead counts as if it were met head-on. */
static double opposing_force(const Apf *planner, const ZhaiState *ego)
{
    const ApfGains *gains = &planner->settings->gains;
    const ApfRollout *rollout = &planner->rollout;
    const ApfGapQuery query = {&rollout->flat_frame, gains, ego, ego->pose.facing};
    double to_wall = INFINITY;
    for (size_t i = 0; i < rollout->predicted.count; i++) {
        to_wall = lesser(to_wall, apf_gap_to_wall(&query, &rollout->predicted.items[i]));
    }
    return greater(-vec_dot(repulsion_at(planner, ego, query.ahead), query.ahead),
                   apf_repulsion(gains, to_wall, 1));
}

/* All of the speed until the repulsion along the heading equals the attraction; then it falls in
 * inverse proportion, to none. `force_ratio` is their ratio. */
static double speed_share(double force_ratio, double stop_ratio)
{
    return greater(stop_ratio / greater(force_ratio, 1) - 1, 0) / (stop_ratio - 1);
}

static ZhaiDemand demand_of_field(const Apf *planner, const ZhaiState *ego, const Aim *aim)
{
    Vec2 heading = ego->pose.facing;
    Vec2 attraction =
        apf_attraction(&planner->settings->gains, vec_sub(aim->point, ego->pose.position));
    Vec2 repulsion = repulsion_at(planner, ego, vec_unit(attraction, heading));
    double force_ratio = opposing_force(planner, ego) / greater(vec_length(attraction), 1e-9);
    return (ZhaiDemand){
        .direction = vec_add(attraction, repulsion),
        .speed = planner->rollout.flat_frame.mission->target_speed *
                 speed_share(force_ratio, planner->settings->stop_force_ratio),
        .urgent = force_ratio > planner->settings->urgent_force_ratio,
    };
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    Apf *planner = self;
    ApfRollout *rollout = &planner->rollout;
    if (rollout_can_keep(rollout, seen, out)) {
        return PLAN_KEPT;
    }
    rollout_begin(rollout, seen, out);
    ZhaiState *points = planner->path.points;
    planner->path.count = rollout->point_count;
    points[0] = rollout->start;
    for (size_t i = 0; i + 1 < rollout->point_count; i++) {
        rollout_predict(rollout, i);
        Aim aim = rollout_aim(rollout, &planner->settings->gains, &points[i]);
        points[i + 1] =
            rollout_step(rollout, &points[i], &aim, demand_of_field(planner, &points[i], &aim));
    }
    rollout_to_trajectory(rollout, &planner->path, out->trajectory);
    out->mode = "drive";
    return PLAN_NEW;
}

static void write_field(const void *self, const Observation *seen, RowSink *rows)
{
    (void)seen;
    const Apf *planner = self;
    apf_write_grid(&planner->rollout, &planner->settings->gains, NAN, rows);
}

static const PlannerDetail details[] = {{"field.csv", apf_grid_columns, write_field}, {0}};

const PlannerType apf_planner = {
    .info = {.name = "apf",
             .summary = "follows the classic artificial potential field (Zhai et al., baseline)",
             .traits = FITS_CAR | FITS_TRACKED,
             .params = params,
             .settings_size = sizeof(ApfSettings)},
    .create = create,
    .plan = plan,
    .details = details,
};
