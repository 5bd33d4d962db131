/* The improved potential field with speed planning of Zhai et al. Each trial (trial.c) is one
 * rollout of the method; here tactics and speeds are tried in turn, until one clears every
 * obstacle. */
#include "planners/zhai/field_grid.h"
#include "planners/zhai/trial.h"

static const Param params[] = {
    PARAM_GROUP(DropletSettings, gains, apf_gain_params),
    PARAM_BOOL(DropletSettings, droplet, true, PAPER,
               "the field reaches further ahead than to the sides (eq. 21); otherwise it is round"),
    PARAM_REAL(DropletSettings, droplet_offset, UNIT_NONE, 0.6, 0.05, 5, PAPER,
               "the factor on a gap straight ahead, m_d; to the sides it is 1 more"),
    PARAM_BOOL(DropletSettings, relative_fields, true, PAPER,
               "add the fields of relative velocity and acceleration (eqs. 25b and 25c)"),
    PARAM_REAL(DropletSettings, velocity_gain, UNIT_NONE, 1, 0, 1000, CHOSEN | SCALED_BY(0, 2),
               "strength of the field of relative velocity, k_v"),
    PARAM_REAL(DropletSettings, accel_gain, UNIT_NONE, 1, 0, 1000, CHOSEN | SCALED_BY(0, 4),
               "strength of the field of relative acceleration, k_a"),
    PARAM_BOOL(DropletSettings, split_repulsion, true, PAPER,
               "use only the repulsion's part along the attraction, or across it (eqs. 18 and 19)"),
    PARAM_BOOL(DropletSettings, collision_check, true, PAPER,
               "test each plan for contact (eq. 31); otherwise it counts as clear"),
    PARAM_BOOL(DropletSettings, mute_cleared_meetings, true, CHOSEN,
               "a crossing obstacle does not repel while the planned speed clears it"),
    PARAM_BOOL(DropletSettings, mute_beside_goal, true, CHOSEN,
               "near the goal, a standing obstacle that is out of the way does not repel"),
    PARAM_BOOL(DropletSettings, stay_behind, true, CHOSEN,
               "follow, or stop short of, an obstacle that no plan gets past"),
    PARAM_GROUP(DropletSettings, virtual_goal, virtual_goal_params),
    PARAM_GROUP(DropletSettings, detour, detour_params),
    PARAM_GROUP(DropletSettings, screen, screen_params),
    PARAM_GROUP(DropletSettings, behavior, zhai_behavior_params),
    PARAM_GROUP(DropletSettings, rollout, apf_rollout_params),
    PARAM_GROUP(DropletSettings, smoother, zhai_smoothing_params),
    PARAM_REAL(DropletSettings, detour_medium_share, UNIT_NONE, 0.6, 0.05, 1, CHOSEN | ADVANCED,
               "share of the target speed for the second try at a detour"),
    PARAM_REAL(DropletSettings, detour_slow_share, UNIT_NONE, 0.3, 0.05, 1, CHOSEN | ADVANCED,
               "share of the target speed for the third try at a detour"),
    PARAM_REAL(DropletSettings, stay_behind_slow_share, UNIT_NONE, 0.5, 0, 1, CHOSEN | ADVANCED,
               "share of the target speed for the second try at staying behind; the third stops"),
    PARAM_INT(DropletSettings, stay_behind_steps, 4, 1, ZHAI_MAX_STEPS, CHOSEN | ADVANCED,
              "steps after which a vehicle that stays behind looks for a way past again"),
    PARAM_INT(DropletSettings, min_clear_steps, 5, 1, 20, CHOSEN | ADVANCED,
              "planning fails if every trial has a contact within this many steps"),
    PARAM_REAL(
        DropletSettings, deflection_cosine, UNIT_NONE, 0.64, -1, 1, CHOSEN | ADVANCED,
        "a detour is tried if the field turns the vehicle from its aim by an angle of this cosine"),
    PARAM_REAL(DropletSettings, start_gap_share, UNIT_NONE, 0.9, 0, 1, CHOSEN | ADVANCED,
               "share of its gap to an obstacle that a plan must keep if it starts too near"),
    PARAM_END,
};

typedef struct {
    DropletTactic tactic;
    double speed_share; /* share of the target speed */
} Attempt;

/* From worst to best, for trials that stay clear equally long. */
typedef enum {
    RANK_POOR,
    RANK_FOLLOWS,
    RANK_HARSH_DETOUR,
    RANK_SMOOTH,
} TrialRank;

typedef struct {
    TrialContext context;
    DropletTrial best, other;
    DropletTactic tactic; /* of `best`; DROPLET_FIELD again once a detour has no goals left */
    bool searched;        /* `best` is a detour, with or without goals */
    size_t step;          /* of `best` that is due now */
    bool failed;          /* in this call */
} Droplet;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    Droplet *planner = ARENA_NEW(arena, Droplet, 1);
    if (planner == NULL) {
        return NULL;
    }
    planner->best.decisions[0].behavior = ZHAI_CRUISE;
    return trial_context_init(&planner->context, settings, mission, arena) ? planner : NULL;
}

static bool is_allowed(const DropletSettings *settings, Attempt attempt)
{
    bool holds_speed = attempt.speed_share == 1 && attempt.tactic != DROPLET_FOLLOW;
    return (holds_speed || settings->behavior.speed_planning) &&
           (attempt.tactic != DROPLET_DETOUR || droplet_searches(settings)) &&
           (attempt.tactic != DROPLET_FOLLOW || settings->stay_behind);
}

static bool is_clear(const DropletTrial *trial)
{
    return trial->clear_steps == trial->path.count;
}

static TrialRank rank_of(DropletTactic tactic, const DropletTrial *trial)
{
    if (tactic == DROPLET_FOLLOW) {
        return RANK_FOLLOWS;
    }
    if (!trial->is_harsh) {
        return RANK_SMOOTH;
    }
    bool stalls = trial->decisions[trial->path.count - 1].behavior == ZHAI_BRAKE;
    return tactic == DROPLET_DETOUR && !stalls ? RANK_HARSH_DETOUR : RANK_POOR;
}

/* Tries the attempts in order of preference, from number `first` on. Leaves the best trial in
 * planner->best, and returns how many were made. */
static int try_attempts(Droplet *planner, size_t first)
{
    TrialContext *context = &planner->context;
    const DropletSettings *settings = context->settings;
    const Attempt attempts[] = {
        {DROPLET_FIELD, 1},
        {DROPLET_DETOUR, 1},
        {DROPLET_DETOUR, settings->detour_medium_share},
        {DROPLET_DETOUR, settings->detour_slow_share},
        {DROPLET_FOLLOW, 1},
        {DROPLET_FOLLOW, settings->stay_behind_slow_share},
        {DROPLET_FOLLOW, 0},
    };
    DropletTrial *trial = &planner->other;
    double speed = context->rollout.flat_frame.mission->target_speed;
    TrialRank best_rank = RANK_POOR;
    bool is_blocked = false;
    int tried = 0;
    for (size_t i = first; i < COUNT_OF(attempts); i++) {
        DropletTactic tactic = attempts[i].tactic;
        if (!is_allowed(settings, attempts[i]) || (tactic == DROPLET_DETOUR && is_blocked)) {
            continue;
        }
        is_blocked = !trial_run(context, tactic, attempts[i].speed_share * speed, trial);
        if (is_blocked) {
            continue;
        }
        TrialRank rank = rank_of(tactic, trial);
        if (tried++ == 0 || trial->clear_steps > planner->best.clear_steps ||
            (trial->clear_steps == planner->best.clear_steps && rank > best_rank)) {
            planner->best = *trial;
            bool is_direct = tactic == DROPLET_DETOUR && context->detour.goal_count == 0;
            planner->tactic = is_direct ? DROPLET_FIELD : tactic;
            planner->searched = tactic == DROPLET_DETOUR;
            best_rank = rank;
        }
        if (is_clear(&planner->best) && (best_rank == RANK_SMOOTH || tactic == DROPLET_FOLLOW)) {
            break;
        }
    }
    return tried;
}

/* Whether the plan stays behind an obstacle, or has a contact soon after its kept part. */
static bool needs_early_replan(const Droplet *planner, size_t step)
{
    const DropletSettings *settings = planner->context.settings;
    size_t needed = planner->context.rollout.keep_steps + (size_t)settings->min_clear_steps;
    return (planner->tactic == DROPLET_FOLLOW && step >= (size_t)settings->stay_behind_steps) ||
           (settings->behavior.speed_planning && !is_clear(&planner->best) &&
            planner->best.clear_steps < needed);
}

static bool skips_field(const Droplet *planner)
{
    const TrialContext *context = &planner->context;
    const ApfRollout *rollout = &context->rollout;
    return droplet_searches(context->settings) &&
           (planner->tactic == DROPLET_DETOUR ||
            detour_is_needed(&context->detour, &rollout->present, rollout->start.pose.position,
                             context->settings->virtual_goal.large_obstacle));
}

/* The search hides the behaviour, so that its drives are never taken for the field's. */
static const char *mode_of(const Droplet *planner)
{
    ZhaiBehavior behavior = planner->best.decisions[planner->step].behavior;
    if (planner->best.goals[planner->step].side == 0) {
        return zhai_behavior_names[behavior];
    }
    if (planner->searched) {
        return "detour";
    }
    return behavior == ZHAI_CRUISE ? "virtual-goal" : zhai_behavior_names[behavior];
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    Droplet *planner = self;
    TrialContext *context = &planner->context;
    ApfRollout *rollout = &context->rollout;

    size_t step = rollout_step_at(rollout, seen->time);
    context->gap_past_goal = seen->gap_past_goal;
    context->start_decision = planner->best.decisions[step];
    context->start_side = planner->best.goals[step].side;
    planner->step = step;
    planner->failed = false;
    if (rollout_can_keep(rollout, seen, out) && !needs_early_replan(planner, step)) {
        out->mode = mode_of(planner);
        return PLAN_KEPT;
    }
    rollout_begin(rollout, seen, out);
    planner->step = 0;
    int tried = try_attempts(planner, skips_field(planner) ? 1 : 0);
    if (tried == 0) {
        tried = try_attempts(planner, 0);
    }
    size_t needed = (size_t)context->settings->min_clear_steps;
    if (context->settings->behavior.speed_planning && planner->best.clear_steps < needed) {
        planner->failed = true;
        out->mode = zhai_behavior_names[ZHAI_BRAKE];
        return plan_fail(out, "all %d ways tried meet an obstacle or an edge within %g s", tried,
                         (double)needed * rollout->step_time);
    }
    rollout_to_trajectory(rollout, &planner->best.path, out->trajectory);
    out->mode = mode_of(planner);
    return PLAN_NEW;
}

static void write_field(const void *self, const Observation *seen, RowSink *rows)
{
    (void)seen;
    const TrialContext *context = &((const Droplet *)self)->context;
    const DropletSettings *settings = context->settings;
    apf_write_grid(&context->rollout, &settings->gains,
                   settings->droplet ? settings->droplet_offset : NAN, rows);
}

static void write_shape(const void *self, const Observation *seen, RowSink *rows)
{
    (void)seen;
    const TrialContext *context = &((const Droplet *)self)->context;
    const DropletSettings *settings = context->settings;
    if (context->rollout.calls == 1) {
        apf_write_shape(&settings->gains, settings->droplet ? settings->droplet_offset : NAN, rows);
    }
}

static const char *const decision_columns[] = {"t",          "behavior",  "wanted_speed",
                                               "steered_by", "outline_x", "outline_y",
                                               "virtual_x",  "virtual_y", NULL};

static const char *steered_by(const Droplet *planner)
{
    if (planner->searched) {
        return "search";
    }
    if (planner->tactic == DROPLET_FOLLOW) {
        return "stay-behind";
    }
    return planner->best.goals[planner->step].side != 0 ? "virtual-goal" : "field";
}

static void write_decision(const void *self, const Observation *seen, RowSink *rows)
{
    const Droplet *planner = self;
    const Frame *frame = &planner->context.rollout.flat_frame.mission->frame;
    const ZhaiDecision *decision = &planner->best.decisions[planner->step];
    const VirtualGoal *goal = &planner->best.goals[planner->step];
    Vec2 outline = {NAN, NAN};
    Vec2 point = outline;
    if (goal->side != 0 && !planner->failed) {
        point = frame_to_world(frame, (Frenet){goal->point.x, goal->point.y});
        if (!planner->searched) {
            outline = frame_to_world(frame, (Frenet){goal->nearest.x, goal->nearest.y});
        }
    }
    const Cell cells[] = {
        cell_number(seen->time),
        cell_text(zhai_behavior_names[planner->failed ? ZHAI_BRAKE : decision->behavior]),
        cell_number(planner->failed ? 0 : decision->speed),
        cell_text(planner->failed ? "none" : steered_by(planner)),
        cell_number(outline.x),
        cell_number(outline.y),
        cell_number(point.x),
        cell_number(point.y),
    };
    rows->add(rows, cells, COUNT_OF(cells));
}

static const PlannerDetail details[] = {
    {"field.csv", apf_grid_columns, write_field},
    {"repulsion.csv", apf_shape_columns, write_shape},
    {"behaviors.csv", decision_columns, write_decision},
    {0},
};

const PlannerType apf_droplet_planner = {
    .info = {.name = "apf-droplet",
             .summary = "droplet-shaped potential field with speed planning (Zhai et al.)",
             .traits = FITS_CAR | FITS_TRACKED,
             .params = params,
             .settings_size = sizeof(DropletSettings)},
    .create = create,
    .plan = plan,
    .details = details,
};
