/* The dynamic window approach (Fox, Burgard and Thrun 1997): of the velocities within reach, and
 * from which the vehicle can still stop, take the best by heading, clearance and speed. */
#include "planners/baselines/dwa_search.h"

static const double longest_horizon = 12; /* s; its steps fit in a SampledPath */

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    Dwa *dwa = ARENA_NEW(arena, Dwa, 1);
    if (dwa == NULL) {
        return NULL;
    }
    dwa->settings = settings;
    dwa->mission = mission;
    dwa->destination = destination_of(mission);
    window_init(&dwa->window, &dwa->settings->window, mission);
    dwa->pull_out = (PullOut){.settings = &dwa->settings->recovery,
                              .turning = &dwa->settings->window.turning,
                              .destination = &dwa->destination,
                              .law = &dwa->window.law,
                              .checker = &dwa->checker,
                              .scratch = &dwa->scratch,
                              .predicts = true,
                              .too_close = dwa->settings->stop_margin + mission->vehicle.length};
    dwa->timings = ARENA_NEW(arena, SpeedTimings, dwa->window.speed_count);
    bool ready =
        dwa->timings != NULL &&
        collision_checker_init(&dwa->checker, &dwa->settings->checker, mission, arena) &&
        forecast_monitor_init(&dwa->monitor, &dwa->settings->checker.prediction, mission, arena);
    return ready ? dwa : NULL;
}

/* The speed from which a goal disc can still be stopped at and, on open ground, turned to. */
static double arrival_speed(const Dwa *dwa, const TrajectoryPoint *start, Aim aim)
{
    const WindowSettings *settings = &dwa->settings->window;
    double share = dwa->settings->goal_approach_share;
    double decel = share * settings->drive_share * dwa->window.law.hardest.decel;
    double squared = 2 * decel * greater(aim.to_go - start->speed * settings->window_time, 0);
    if (dwa->mission->road == NULL) {
        Vec2 way = vec_to_frame(aim.direction, start->tangent);
        double curvature =
            2 * (way.x > 0 ? fabs(way.y) : 1) / greater(aim.to_go, dwa->window.least_distance);
        squared = lesser(squared, share * settings->max_lat_accel / (curvature + 1e-9));
    }
    return sqrt(squared);
}

/* Turned aside by a moving obstacle, the vehicle would run beside it for as long as both keep their
 * speeds. So it slows with the angle off its course, and the other draws ahead. */
static double give_way_factor(const Dwa *dwa, const TrajectoryPoint *start, Aim aim)
{
    double cosine = vec_dot(start->tangent, aim.direction);
    return dwa->gives_way ? greater(cosine, dwa->settings->give_way_share) : 1;
}

/* A vehicle that is slow for its length has to see, before it enters another's way, whether it will
 * get across. */
static double least_horizon(const Dwa *dwa)
{
    const Vehicle *vehicle = &dwa->mission->vehicle;
    double crossing = dwa->settings->min_horizon_lengths * vehicle->length / vehicle->max_speed;
    return greater(dwa->settings->horizon, lesser(crossing, longest_horizon));
}

/* In the fallback searches, the window takes all that the drive can give, does not slow for the
 * goal, and asks for no more than the least clearance. */
static void update_window(Dwa *dwa, const Observation *seen, const TrajectoryPoint *start, Aim aim,
                          DwaSearch search)
{
    bool is_fallback = search != SEARCH_IN_COMFORT;
    const DwaSettings *settings = dwa->settings;
    const Mission *mission = dwa->mission;
    DynamicWindow *window = &dwa->window;
    double top_speed = lesser(mission->target_speed, mission->vehicle.max_speed);
    double arrival =
        mission->goal.kind == GOAL_DISC && !is_fallback ? arrival_speed(dwa, start, aim) : INFINITY;
    if (!is_fallback) {
        arrival = lesser(arrival, give_way_factor(dwa, start, aim) * top_speed);
    }
    window_update(window, start, lesser(top_speed, arrival),
                  is_fallback ? 1 : settings->window.drive_share);
    for (size_t i = 0; i < dwa->window.speed_count; i++) {
        dwa->velocities[i] =
            settings->velocity_weight * window->speeds[i] / greater(top_speed, window->least_speed);
        dwa->timings[i].held.count = dwa->timings[i].braked.count = dwa->timings[i].late.count = 0;
    }

    const PathTiming *longest_stop = dwa_longest_stop(dwa);
    double horizon = greater(least_horizon(dwa), (double)(longest_stop->count - 1) * SPEED_STEP);
    dwa->reach = greater(greater(horizon * greater(window->speeds[0], start->speed),
                                 path_timing_end(longest_stop).s + settings->stop_margin),
                         settings->min_arc_lengths * mission->vehicle.length);
    dwa->clearance_range = mission->goal.kind == GOAL_DISC
                               ? clamp(aim.to_go, window->least_distance, dwa->reach)
                               : dwa->reach;
    dwa->reserve_time = is_fallback ? 0 : settings->reserve_time;
    dwa->stop_margin = standstill_gap_for(seen, settings->stop_margin);
    dwa->checker.crossing_gap =
        mission->road != NULL && search != SEARCH_ANY_WAY_OUT ? settings->crossing_gap : 0;
    collision_checker_update(&dwa->checker, seen, start, dwa->reach, horizon);
    if (is_fallback) {
        dwa->checker.far_margin = settings->checker.min_clearance;
    }
}

/* heading = 1 - |angle between the vehicle and the way to the goal| / pi, some way along the arc.
 */
static void score_headings(Dwa *dwa, double s, Aim aim, double preview, double lookahead)
{
    const TrajectoryPoint *start = &dwa->window.start;
    const TurningSettings *turning = &dwa->settings->window.turning;
    bool drives_away = goal_is_inside_turn(turning, dwa->mission, start,
                                           1 / turning_max_curvature(turning, dwa->mission, 0));
    double max_preview = dwa->settings->heading_preview_goal_share * aim.to_go;
    ArcPoses poses;
    window_poses_at(&dwa->window, aim.stops ? lesser(preview, max_preview) : preview, &poses);
    for (size_t i = 0; i < dwa->window.arc_count; i++) {
        Vec2 position = {poses.x[i], poses.y[i]};
        Vec2 way = drives_away ? start->tangent : vec_sub(aim.point, position);
        if (!aim.stops) {
            /* Along the route's tangent: a point on the route itself would cut every bend. */
            Aim beside = aim_for(&dwa->destination, position, s + preview, 0);
            way = vec_step(vec_sub(beside.point, position), beside.direction, lookahead);
        }
        double angle = vec_turn((Vec2){poses.along_x[i], poses.along_y[i]}, way);
        dwa->headings[i] = dwa->settings->heading_weight * (1 - fabs(angle) / PI);
    }
}

static void write_plan(Dwa *dwa, Plan *out)
{
    const DwaChoice *best = &dwa->best;
    const DynamicWindow *window = &dwa->window;
    double horizon = dwa->settings->horizon;
    SampledPath path;
    PathTiming timing;
    window_trace(window, best->arc, dwa->reach, &path);
    window_time(window, dwa->planned, window->speeds[best->speed],
                best->brake_time < horizon ? best->brake_time : INFINITY,
                (size_t)(horizon / SPEED_STEP) + 1, &timing);
    sampled_path_write(&path, &timing, window->start.time, &dwa->scratch, out->trajectory);
    out->mode = best->speed == 0 ? "drive" : window->speeds[best->speed] > 0 ? "slow" : "stop";
}

/* Every choice allows for being driven for SPEED_STEP before braking begins, so it may be kept that
 * long. Steering round what stands takes a choice at every call, or the vehicle gets stuck more
 * often. */
static void keep_choice(Dwa *dwa, const Observation *seen)
{
    if (dwa->mission->road != NULL && dwa->checker.standing_count == 0) {
        dwa->keep_until = seen->time + dwa->settings->plan_keep_time;
        forecast_monitor_keep(&dwa->monitor, seen);
    }
}

/* The next call must come in time too. */
static bool can_keep(const Dwa *dwa, const Observation *seen, const Plan *plan)
{
    return !dwa->pull_out.active &&
           seen->time + dwa->mission->plan_period < dwa->keep_until + 1e-9 &&
           plan_is_followed(&dwa->settings->window.start, seen, plan) &&
           forecast_monitor_holds(&dwa->monitor, seen);
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    Dwa *dwa = self;
    const DwaSettings *settings = dwa->settings;
    if (can_keep(dwa, seen, out)) {
        return PLAN_KEPT;
    }
    dwa->keep_until = 0;
    TrajectoryPoint start =
        turning_start(&settings->window.start, &settings->window.turning, dwa->mission, seen, out);
    if (pull_out_continue(&dwa->pull_out, seen, &start, out)) {
        return PLAN_NEW;
    }
    double lead = vec_dot(vec_sub(seen->ego.pose.position, start.position), start.tangent);
    dwa->planned = (Progress){0, start.speed, start.accel};
    dwa->foremost =
        (Progress){greater(lead, 0), greater(start.speed, state_speed(&seen->ego)), start.accel};
    double length = dwa->mission->vehicle.length;
    double preview = greater(settings->heading_preview_time * start.speed,
                             settings->heading_preview_lengths * length);
    double lookahead =
        greater(settings->route_aim_time * start.speed, settings->route_aim_lengths * length);
    Aim aim = aim_for(&dwa->destination, start.position, seen->place.s, preview + lookahead);

    for (DwaSearch kind = 0; kind < SEARCH_COUNT; kind++) {
        if (kind == SEARCH_HARD_BRAKING && dwa->counts[DWA_HITS_MOVING] == 0) {
            continue; /* what stands needs no reserve, and may still be steered round */
        }
        update_window(dwa, seen, &start, aim, kind);
        score_headings(dwa, seen->place.s, aim, preview, lookahead);
        dwa_search(dwa, kind);
        if (isfinite(dwa->best.score)) {
            write_plan(dwa, out);
            if (kind == SEARCH_IN_COMFORT) {
                keep_choice(dwa, seen);
            }
            pull_out_if_stalled(&dwa->pull_out, seen, &start, out);
            return PLAN_NEW;
        }
    }
    const int *counts = dwa->counts;
    out->mode = "stop";
    return plan_fail(out,
                     "none of %d velocities is admissible: %d too sharp, %d leaving the road, "
                     "%d hitting a standing obstacle, %d hitting a moving one",
                     dwa->settings->window.window_arcs * dwa->settings->window.window_speeds,
                     counts[DWA_TOO_SHARP], counts[DWA_OFF_ROAD], counts[DWA_HITS_STANDING],
                     counts[DWA_HITS_MOVING]);
}

static const char *const window_columns[] = {
    "t",         "speed",    "yaw_rate",      "score",       "passed",
    "too_sharp", "off_road", "hits_standing", "hits_moving", NULL};

static void write_window(const void *self, const Observation *seen, RowSink *rows)
{
    const Dwa *dwa = self;
    if (dwa->pull_out.active) {
        return;
    }
    bool found = isfinite(dwa->best.score);
    double speed = found ? dwa->window.speeds[dwa->best.speed] : NAN;
    Cell cells[4 + DWA_STATUS_COUNT] = {cell_number(seen->time), cell_number(speed),
                                        cell_number(speed * dwa->window.curvatures[dwa->best.arc]),
                                        cell_number(found ? dwa->best.score : NAN)};
    for (size_t i = 0; i < DWA_STATUS_COUNT; i++) {
        cells[4 + i] = cell_number(dwa->counts[i]);
    }
    rows->add(rows, cells, COUNT_OF(cells));
}

static const PlannerDetail details[] = {{"window.csv", window_columns, write_window}, {0}};

const PlannerType dwa_planner = {
    .info = {.name = "dwa",
             .summary = "takes the best velocity that it can reach and stop from (Fox et al. 1997)",
             .traits = FITS_CAR | FITS_TRACKED,
             .params = dwa_params,
             .settings_size = sizeof(DwaSettings)},
    .create = create,
    .plan = plan,
    .details = details,
};
