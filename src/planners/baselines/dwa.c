/* The dynamic window approach (Fox, Burgard and Thrun 1997): of the velocities within reach, and
 * from which the vehicle can still stop, take the best by heading, clearance and speed. */
#include "planners/baselines/dwa_settings.h"
#include "planners/common/aim.h"

typedef enum {
    ADMISSIBLE,
    TOO_SHARP,
    OFF_ROAD,
    HITS_STANDING,
    HITS_MOVING,
    STATUS_COUNT,
} DwaStatus;

/* The searches of one call, each made only if the one before admits nothing. */
typedef enum {
    SEARCH_IN_COMFORT,
    SEARCH_HARD_BRAKING, /* the slowest speed alone: to brake later would leave no reserve */
    SEARCH_ANY_WAY_OUT,  /* without crossing_gap */
    SEARCH_COUNT,
} DwaSearch;

/* An arc, with how far it is free. */
typedef struct {
    size_t index;
    SampledPath path;
    double to_edge, to_obstacle;
    double clearance;
    double stop_margin;
} DwaArc;

/* The timings of one speed: holding it, braking from it, and doing so reserve_time later. Each is
 * computed when it is first needed. */
typedef struct {
    PathTiming held, braked, late;
} SpeedTimings;

typedef struct {
    size_t arc, speed;
    double score;
    double brake_time; /* s from now at which the plan starts to brake; INFINITY if it does not */
} DwaChoice;

typedef struct {
    const DwaSettings *settings;
    const Mission *mission;
    Destination destination;
    DynamicWindow window;
    CollisionChecker checker;
    Progress planned;       /* the start of the plan */
    Progress foremost;      /* the same, or the vehicle where that is ahead or faster */
    double reach;           /* m for which arcs are followed */
    double stop_margin;     /* the setting, or less before a goal */
    double reserve_time;    /* the setting, or 0 in a fallback search */
    double clearance_range; /* m of them that count as clearance: no further than a goal disc */

    double headings[WINDOW_MAX_ARCS], velocities[WINDOW_MAX_SPEEDS]; /* the weighted terms */
    SpeedTimings *timings;                                           /* one for each speed */
    int counts[STATUS_COUNT];
    DwaChoice best;
    const struct CheckedObstacle *last_met; /* in this search; or NULL */
    bool gives_way; /* at the last call, a moving obstacle was in the way of the best heading */
    Trajectory scratch;
    PullOut pull_out;
} Dwa;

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
    bool ready = dwa->timings != NULL &&
                 collision_checker_init(&dwa->checker, &dwa->settings->checker, mission, arena);
    return ready ? dwa : NULL;
}

/* A choice is driven for this long, in s, before braking can begin. */
static double reaction_time(const Dwa *dwa)
{
    return greater(dwa->mission->plan_period, SPEED_STEP);
}

/* The brakes act an actuation delay after they are asked to, and on a vehicle that may have overrun
 * its plan. */
static const PathTiming *braked_after(Dwa *dwa, size_t speed, double wait, PathTiming *timing)
{
    if (timing->count == 0) {
        double until_braking = reaction_time(dwa) + dwa->mission->actuation_delay + wait;
        window_time(&dwa->window, dwa->foremost, dwa->window.speeds[speed], until_braking, 2,
                    timing);
    }
    return timing;
}

static const PathTiming *braked(Dwa *dwa, size_t speed)
{
    return braked_after(dwa, speed, 0, &dwa->timings[speed].braked);
}

static const PathTiming *braked_late(Dwa *dwa, size_t speed)
{
    return braked_after(dwa, speed, dwa->reserve_time, &dwa->timings[speed].late);
}

static const PathTiming *held(Dwa *dwa, size_t speed)
{
    PathTiming *timing = &dwa->timings[speed].held;
    if (timing->count == 0) {
        window_time(&dwa->window, dwa->planned, dwa->window.speeds[speed], INFINITY,
                    dwa->checker.steps, timing);
    }
    return timing;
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

    const PathTiming *longest_stop = braked(dwa, 0);
    double horizon = greater(settings->horizon, (double)(longest_stop->count - 1) * SPEED_STEP);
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

static void trace_arc(const Dwa *dwa, size_t index, DwaArc *arc)
{
    arc->index = index;
    window_trace(&dwa->window, index, dwa->reach, &arc->path);
    arc->to_edge = collision_with_edges(&dwa->checker, &arc->path);
    arc->to_obstacle = collision_with_standing(&dwa->checker, &arc->path);
    double room = room_past_goal(&dwa->checker, &arc->path, arc->to_obstacle);
    double free = room > 0 ? arc->to_edge : lesser(arc->to_edge, arc->to_obstacle);
    arc->clearance = lesser(free / dwa->clearance_range, 1);
    arc->stop_margin = gap_within_room(dwa->stop_margin, room);
}

static double score(const Dwa *dwa, size_t arc, size_t speed, double clearance)
{
    return dwa->headings[arc] + dwa->velocities[speed] +
           dwa->settings->clearance_weight * clearance;
}

static bool may_win(const Dwa *dwa, double highest_score)
{
    return dwa->settings->check_all || highest_score > dwa->best.score;
}

static double checked_time(const Dwa *dwa)
{
    return (double)(dwa->checker.steps - 1) * SPEED_STEP;
}

static bool meets_traffic(const Dwa *dwa, const DwaArc *arc, const PathTiming *timing)
{
    return isfinite(collision_with_moving(&dwa->checker, &arc->path, timing, false).time);
}

/* As with stop_margin, only the slowest speed may use up the reserve. */
static bool can_brake_for_traffic(Dwa *dwa, const DwaArc *arc, size_t speed)
{
    bool keeps_reserve = dwa->reserve_time > 0 && speed + 1 < dwa->window.speed_count;
    return !meets_traffic(dwa, arc, braked(dwa, speed)) &&
           !(keeps_reserve && meets_traffic(dwa, arc, braked_late(dwa, speed)));
}

/* Neighbouring candidates mostly meet the same obstacle, and one look at it then rules them out. */
static bool is_held_up_too_soon(Dwa *dwa, const DwaArc *arc, size_t speed)
{
    double weight = dwa->settings->clearance_weight;
    if (dwa->last_met == NULL || weight == 0) {
        return false;
    }
    double needed = (dwa->best.score - score(dwa, arc->index, speed, 0)) / weight;
    double time = collision_time_bound(&dwa->checker, &arc->path, held(dwa, speed), dwa->last_met,
                                       needed * checked_time(dwa));
    return !may_win(dwa, score(dwa, arc->index, speed, lesser(time / checked_time(dwa), 1)));
}

/* Whether a candidate is admissible; if it is, and the best so far, it is taken. */
static DwaStatus consider(Dwa *dwa, const DwaArc *arc, size_t speed)
{
    const DynamicWindow *window = &dwa->window;
    if (fabs(window->curvatures[arc->index]) > window->max_curvature[speed]) {
        return TOO_SHARP;
    }
    double stop = path_timing_end(braked(dwa, speed)).s;
    if (stop > arc->to_edge) {
        return OFF_ROAD;
    }
    /* Only the slowest speed may use up the margin, so that a stop once begun stays admissible. */
    double margin = speed + 1 < dwa->window.speed_count ? arc->stop_margin : 0;
    if (stop + margin > arc->to_obstacle) {
        return HITS_STANDING;
    }
    double free = lesser(arc->to_edge, arc->to_obstacle - margin);
    if (is_held_up_too_soon(dwa, arc, speed)) {
        return ADMISSIBLE;
    }
    MovingContact contact = NO_CONTACT;
    if (dwa->checker.moving_count > 0) {
        contact = collision_with_moving(&dwa->checker, &arc->path, held(dwa, speed), true);
        dwa->last_met = contact.obstacle != NULL ? contact.obstacle : dwa->last_met;
    }
    double clearance = lesser(arc->clearance, contact.time / checked_time(dwa));
    double spare = greater(lesser(free, contact.distance) - stop, 0);
    DwaChoice choice = {arc->index, speed, score(dwa, arc->index, speed, clearance),
                        reaction_time(dwa) +
                            spare / greater(window->speeds[0], window->least_speed)};
    if (isfinite(contact.time) && may_win(dwa, choice.score) &&
        !can_brake_for_traffic(dwa, arc, speed)) {
        return HITS_MOVING;
    }
    if (choice.score > dwa->best.score) {
        dwa->best = choice;
    }
    return ADMISSIBLE;
}

static void order_by_heading(const Dwa *dwa, size_t order[WINDOW_MAX_ARCS])
{
    for (size_t arc = 0; arc < dwa->window.arc_count; arc++) {
        size_t at = arc;
        for (; at > 0 && dwa->headings[order[at - 1]] < dwa->headings[arc]; at--) {
            order[at] = order[at - 1];
        }
        order[at] = arc;
    }
}

/* Heading and speed bound a score from above, so candidates are checked in their order until no
 * bound beats the best. That finds what checking them all would. */
static void search(Dwa *dwa, DwaSearch kind)
{
    size_t fastest = kind == SEARCH_HARD_BRAKING ? dwa->window.speed_count - 1 : 0;
    size_t order[WINDOW_MAX_ARCS] = {0};
    order_by_heading(dwa, order);
    dwa->last_met = NULL;
    dwa->best = (DwaChoice){.score = -INFINITY};
    for (size_t i = 0; i < STATUS_COUNT; i++) {
        dwa->counts[i] = 0;
    }
    for (size_t i = 0; i < dwa->window.arc_count && may_win(dwa, score(dwa, order[i], fastest, 1));
         i++) {
        DwaArc arc;
        trace_arc(dwa, order[i], &arc);
        if (i == 0 && kind == SEARCH_IN_COMFORT) {
            dwa->gives_way = dwa->mission->road == NULL && meets_traffic(dwa, &arc, held(dwa, 0));
        }
        for (size_t speed = fastest; speed < dwa->window.speed_count &&
                                     may_win(dwa, score(dwa, arc.index, speed, arc.clearance));
             speed++) {
            dwa->counts[consider(dwa, &arc, speed)]++;
        }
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

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    Dwa *dwa = self;
    const DwaSettings *settings = dwa->settings;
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
        if (kind == SEARCH_HARD_BRAKING && dwa->counts[HITS_MOVING] == 0) {
            continue; /* what stands needs no reserve, and may still be steered round */
        }
        update_window(dwa, seen, &start, aim, kind);
        score_headings(dwa, seen->place.s, aim, preview, lookahead);
        search(dwa, kind);
        if (isfinite(dwa->best.score)) {
            write_plan(dwa, out);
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
                     counts[TOO_SHARP], counts[OFF_ROAD], counts[HITS_STANDING],
                     counts[HITS_MOVING]);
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
    Cell cells[4 + STATUS_COUNT] = {cell_number(seen->time), cell_number(speed),
                                    cell_number(speed * dwa->window.curvatures[dwa->best.arc]),
                                    cell_number(found ? dwa->best.score : NAN)};
    for (size_t i = 0; i < STATUS_COUNT; i++) {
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
