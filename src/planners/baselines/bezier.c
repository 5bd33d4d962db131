/* A Bezier-curve local planner: curves to places beside the way to the goal, of which the cheapest
 * that can be driven is taken, with a speed profile that slows for bends and stops for obstacles.
 */
#include "planners/baselines/bezier_search.h"

/* The parallel is at least this long, in m for the standard vehicle, so that its samples are
 * distinct. */
static const double min_parallel = 1;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    BezierPlanner *planner = ARENA_NEW(arena, BezierPlanner, 1);
    if (planner == NULL) {
        return NULL;
    }
    planner->settings = settings;
    planner->mission = mission;
    planner->destination = destination_of(mission);
    planner->top_speed = lesser(mission->target_speed, mission->vehicle.max_speed);
    planner->min_parallel = min_parallel * mission_scale(mission).size;
    speed_law_init(&planner->law, &planner->settings->speed, mission);
    planner->pull_out = (PullOut){.settings = &planner->settings->recovery,
                                  .turning = &planner->settings->turning,
                                  .destination = &planner->destination,
                                  .law = &planner->law,
                                  .checker = &planner->checker,
                                  .scratch = &planner->scratch,
                                  .predicts = planner->settings->predict};
    bool ready =
        collision_checker_init(&planner->checker, &planner->settings->checker, mission, arena) &&
        forecast_monitor_init(&planner->monitor, &planner->settings->checker.prediction, mission,
                              arena);
    return ready ? planner : NULL;
}

/* The road, or on open ground the line to the aim. An aim far to one side is turned to in stages.
 */
static void choose_guide(BezierPlanner *planner, const Observation *seen)
{
    const BezierSettings *settings = planner->settings;
    double reach = planner->reach;
    const Mission *mission = planner->mission;
    const TrajectoryPoint *start = &planner->start;
    Aim aim = aim_for(&planner->destination, start->position, seen->place.s, reach);
    planner->guide = mission->frame;
    planner->wanted_d = aim.stops ? planner->destination.goal.d : mission->home_d;
    planner->ends_at_goal = aim.stops && aim.to_go < reach;
    if (mission->road == NULL) {
        Vec2 way = vec_unit(vec_sub(aim.point, start->position), start->tangent);
        double turn = vec_turn(start->tangent, way);
        double radius =
            settings->goal_turn_radii / turning_max_curvature(&settings->turning, mission, 0);
        if (goal_is_inside_turn(&settings->turning, mission, start, radius)) {
            way = start->tangent;
            planner->ends_at_goal = false;
        } else if (fabs(turn) > settings->guide_max_turn) {
            way = vec_from_frame(vec_from_angle(copysign(settings->guide_max_turn, turn)),
                                 start->tangent);
            planner->ends_at_goal = false;
        }
        planner->guide = frame_straight(start->position, way);
        planner->wanted_d = 0;
    }
    double from = frame_locate(&planner->guide, start->position, seen->place.s).s;
    planner->span = (Interval){from, from + (planner->ends_at_goal ? aim.to_go : reach)};
}

/* Paths reach as far as the horizon, and at least to a comfortable stop. */
static void look_ahead(BezierPlanner *planner, const Observation *seen)
{
    const BezierSettings *settings = planner->settings;
    const SpeedLaw *law = &planner->law;
    double speed = planner->start.speed;
    double soon = lesser(planner->top_speed, speed + 0.5 * law->comfort.accel * settings->horizon);
    double fastest = greater(speed, soon);
    double stop_time = fastest / law->comfort.decel + settings->stop_reach_lags * law->lag;
    planner->reference_speed =
        greater(speed, settings->reference_speed_lengths * planner->mission->vehicle.length);
    planner->points =
        (size_t)lesser(greater(settings->horizon, stop_time) / SPEED_STEP + 1, SPEED_POINTS);
    double reach = greater(settings->horizon * greater(fastest, planner->reference_speed),
                           0.5 * fastest * stop_time + settings->standstill_gap);
    planner->reach = reach;
    choose_guide(planner, seen);
    collision_checker_update(&planner->checker, seen, &planner->start, reach + settings->max_offset,
                             settings->predict ? settings->horizon : 0);
}

static bool can_keep(const BezierPlanner *planner, const Observation *seen, const Plan *plan)
{
    return !planner->pull_out.active && seen->time < planner->keep_until - 1e-9 &&
           plan_is_followed(&planner->settings->start, seen, plan) &&
           forecast_monitor_holds(&planner->monitor, seen);
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    BezierPlanner *planner = self;
    if (can_keep(planner, seen, out)) {
        return PLAN_KEPT;
    }
    planner->start = turning_start(&planner->settings->start, &planner->settings->turning,
                                   planner->mission, seen, out);
    if (pull_out_continue(&planner->pull_out, seen, &planner->start, out)) {
        planner->has_end = false;
        return PLAN_NEW;
    }
    planner->standstill_gap = standstill_gap_for(seen, planner->settings->standstill_gap);
    look_ahead(planner, seen);
    bezier_search(planner, planner->settings->max_lat_accel);
    bezier_try_turn_in(planner);
    if (planner->best == NULL) {
        /* Safety comes before comfort and before stopping at the goal. The vehicle's own limits
         * still hold. */
        planner->ends_at_goal = false;
        planner->span.high = planner->span.low + planner->reach;
        planner->checker.far_margin = planner->settings->checker.min_clearance;
        bezier_search(planner, INFINITY);
    }

    const BezierCandidate *best = planner->best;
    planner->has_end = best != NULL;
    if (best == NULL) {
        const int *counts = planner->counts;
        out->mode = "stop";
        return plan_fail(out,
                         "no curve can be driven: %d too sharp, %d leaving the road, %d touching "
                         "an obstacle in spite of braking",
                         counts[CURVE_TOO_SHARP], counts[CURVE_OFF_ROAD], counts[CURVE_TOO_LATE]);
    }
    planner->last_end = frame_to_world(&planner->guide, best->end);
    planner->keep_until = seen->time + planner->settings->plan_keep_time;
    forecast_monitor_keep(&planner->monitor, seen);
    sampled_path_write(&best->path, &best->timing, seen->time, &planner->scratch, out->trajectory);
    out->mode = best->mode;
    pull_out_if_stalled(&planner->pull_out, seen, &planner->start, out);
    return PLAN_NEW;
}

const PlannerType bezier_planner = {
    .info = {.name = "bezier",
             .summary =
                 "takes the cheapest clear Bezier curve to a place beside the way to the goal",
             .traits = FITS_CAR | FITS_TRACKED,
             .params = bezier_planner_params,
             .settings_size = sizeof(BezierSettings)},
    .create = create,
    .plan = plan,
};
