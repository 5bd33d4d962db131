/* The dynamic window approach (Fox, Burgard and Thrun 1997): of the velocities within reach, and
 * from which the vehicle can still stop, take the best by heading, clearance and speed. */
#include "planners/baselines/lookout.h"
#include "planners/baselines/window.h"
#include "planners/common/aim.h"

static const double preview_time = 1.5;  /* s ahead at which the heading is judged */
static const double lookahead_time = 2;  /* s from there to the point aimed at, along a route */
static const double least_reach = 5;     /* vehicle lengths for which an arc is looked along */
static const double arrival_share = 0.5; /* of the limits, used in approaching a goal disc */

typedef struct {
    WindowSettings window;
    LookoutSettings lookout;
    double horizon, stop_margin;
    double heading_weight, clearance_weight, velocity_weight;
    bool check_all;
} Settings;

static const Param params[] = {
    PARAM_GROUP(Settings, window, window_params),
    PARAM_GROUP(Settings, lookout, lookout_params),
    PARAM_REAL(Settings, horizon, UNIT_S, 4, 2, 12, CHOSEN,
               "time for which a candidate is followed ahead"),
    PARAM_REAL(Settings, stop_margin, UNIT_M, 6, 0, 50, CHOSEN,
               "way that must be left before a standing obstacle after braking"),
    PARAM_REAL(Settings, heading_weight, UNIT_NONE, 1, 0, 100, CHOSEN, "weight of facing the goal"),
    PARAM_REAL(Settings, clearance_weight, UNIT_NONE, 1, 0, 100, CHOSEN,
               "weight of the free way along an arc"),
    PARAM_REAL(Settings, velocity_weight, UNIT_NONE, 1, 0, 100, CHOSEN, "weight of the speed"),
    PARAM_BOOL(Settings, check_all, false, CHOSEN,
               "also check the candidates that cannot win, to count them; the run is the same"),
    PARAM_END,
};

typedef enum {
    ADMISSIBLE,
    TOO_SHARP,
    OFF_ROAD,
    HITS_STANDING,
    HITS_MOVING,
    VERDICTS,
} Verdict;

/* An arc, with how far it is free. */
typedef struct {
    size_t index;
    Trail trail;
    double to_edge, to_obstacle;
    double clearance;
} Arc;

/* A speed, held and braked from. Each is worked out when it is first needed. */
typedef struct {
    TrailTiming held, braked;
} Run;

typedef struct {
    size_t arc, speed;
    double score;
    double brake_time; /* s from now at which the plan starts to brake; INFINITY if it does not */
} Choice;

typedef struct {
    const Settings *settings;
    const Mission *mission;
    Destination destination;
    Window window;
    Lookout lookout;
    double reach;    /* m for which arcs are followed */
    double relevant; /* m of them that count as clearance: no further than a goal disc */

    double headings[WINDOW_ARCS], velocities[WINDOW_SPEEDS]; /* the weighted terms */
    Run runs[WINDOW_SPEEDS];
    int tally[VERDICTS];
    Choice best;
    Trajectory scratch;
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
    return lookout_init(&dwa->lookout, &dwa->settings->lookout, mission, arena) ? dwa : NULL;
}

/* A choice binds for this long, in s, before braking can begin. */
static double reaction_time(const Dwa *dwa)
{
    return greater(dwa->mission->plan_period, SPEED_STEP);
}

static const TrailTiming *braked(Dwa *dwa, size_t speed)
{
    TrailTiming *timing = &dwa->runs[speed].braked;
    if (timing->count == 0) {
        window_time(&dwa->window, dwa->window.speeds[speed], reaction_time(dwa), 2, timing);
    }
    return timing;
}

static const TrailTiming *held(Dwa *dwa, size_t speed)
{
    TrailTiming *timing = &dwa->runs[speed].held;
    if (timing->count == 0) {
        window_time(&dwa->window, dwa->window.speeds[speed], INFINITY, dwa->lookout.steps, timing);
    }
    return timing;
}

/* The speed from which a goal disc can still be stopped at and, on open ground, turned to. */
static double arrival_speed(const Dwa *dwa, const TrajectoryPoint *start, Aim aim)
{
    const WindowSettings *settings = &dwa->settings->window;
    double decel = arrival_share * settings->drive_share * dwa->window.law.hardest.decel;
    double squared = 2 * decel * greater(aim.to_go - start->speed * settings->window_time, 0);
    if (dwa->mission->road == NULL) {
        Vec2 way = vec_to_frame(aim.direction, start->tangent);
        double curvature = 2 * (way.x > 0 ? fabs(way.y) : 1) / greater(aim.to_go, 0.1);
        squared = lesser(squared, arrival_share * settings->max_lat_accel / (curvature + 1e-9));
    }
    return sqrt(squared);
}

/* In need, the window takes all that the drive can give, does not slow for the goal, and asks for
 * no more than the least clearance. */
static void open_window(Dwa *dwa, const Observation *seen, const TrajectoryPoint *start, Aim aim,
                        bool in_need)
{
    const Settings *settings = dwa->settings;
    const Mission *mission = dwa->mission;
    Window *window = &dwa->window;
    double top_speed = lesser(mission->target_speed, mission->vehicle.max_speed);
    double arrival =
        mission->goal.kind == GOAL_DISC && !in_need ? arrival_speed(dwa, start, aim) : INFINITY;
    window_open(window, start, lesser(top_speed, arrival),
                in_need ? 1 : settings->window.drive_share);
    for (size_t i = 0; i < WINDOW_SPEEDS; i++) {
        dwa->velocities[i] =
            settings->velocity_weight * window->speeds[i] / greater(top_speed, 0.1);
        dwa->runs[i].held.count = dwa->runs[i].braked.count = 0;
    }

    const TrailTiming *longest_stop = braked(dwa, 0);
    double horizon = greater(settings->horizon, (double)(longest_stop->count - 1) * SPEED_STEP);
    dwa->reach = greater(greater(horizon * greater(window->speeds[0], start->speed),
                                 timing_end(longest_stop).s + settings->stop_margin),
                         least_reach * mission->vehicle.length);
    dwa->relevant =
        mission->goal.kind == GOAL_DISC ? clamp(aim.to_go, 0.1, dwa->reach) : dwa->reach;
    lookout_survey(&dwa->lookout, seen, start, dwa->reach, horizon);
    if (in_need) {
        dwa->lookout.far_margin = settings->lookout.min_clearance;
    }
}

/* heading = 1 - |angle between the vehicle and the way to the goal| / pi, some way along the arc.
 */
static void score_headings(Dwa *dwa, double s, Aim aim, double preview, double lookahead)
{
    const TrajectoryPoint *start = &dwa->window.start;
    bool runs_out = goal_is_inside_turn(dwa->mission, start, 1 / bend_limit(dwa->mission, 0));
    Fan fan;
    window_fan(&dwa->window, aim.stops ? lesser(preview, 0.5 * aim.to_go) : preview, &fan);
    for (size_t i = 0; i < WINDOW_ARCS; i++) {
        Vec2 position = {fan.x[i], fan.y[i]};
        Vec2 way = runs_out ? start->tangent : vec_sub(aim.point, position);
        if (!aim.stops) {
            /* Along the route's tangent: a point on the route itself would cut every bend. */
            Aim beside = aim_for(&dwa->destination, position, s + preview, 0);
            way = vec_step(vec_sub(beside.point, position), beside.direction, lookahead);
        }
        double angle = vec_turn((Vec2){fan.along_x[i], fan.along_y[i]}, way);
        dwa->headings[i] = dwa->settings->heading_weight * (1 - fabs(angle) / PI);
    }
}

static void trace_arc(const Dwa *dwa, size_t index, Arc *arc)
{
    arc->index = index;
    window_trace(&dwa->window, index, dwa->reach, &arc->trail);
    arc->to_edge = lookout_edges(&dwa->lookout, &arc->trail);
    arc->to_obstacle = lookout_standing(&dwa->lookout, &arc->trail);
    arc->clearance = lesser(lesser(arc->to_edge, arc->to_obstacle) / dwa->relevant, 1);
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

/* Whether a candidate is admissible; if it is, and the best so far, it is taken. */
static Verdict consider(Dwa *dwa, const Arc *arc, size_t speed)
{
    const Window *window = &dwa->window;
    if (fabs(window->curvatures[arc->index]) > window->tightest[speed]) {
        return TOO_SHARP;
    }
    double stop = timing_end(braked(dwa, speed)).s;
    if (stop > arc->to_edge) {
        return OFF_ROAD;
    }
    /* Only the slowest speed may use up the margin, so that a stop once begun stays admissible. */
    double margin = speed + 1 < WINDOW_SPEEDS ? dwa->settings->stop_margin : 0;
    if (stop + margin > arc->to_obstacle) {
        return HITS_STANDING;
    }
    double free = lesser(arc->to_edge, arc->to_obstacle - margin);
    double clearance = arc->clearance;
    if (dwa->lookout.moving_count > 0) {
        Encounter met = lookout_moving(&dwa->lookout, &arc->trail, held(dwa, speed), true);
        double horizon = (double)(dwa->lookout.steps - 1) * SPEED_STEP;
        clearance = lesser(clearance, met.time / horizon);
        free = lesser(free, met.distance);
        if (isfinite(met.time) && may_win(dwa, score(dwa, arc->index, speed, clearance)) &&
            isfinite(lookout_moving(&dwa->lookout, &arc->trail, braked(dwa, speed), false).time)) {
            return HITS_MOVING;
        }
    }
    double total = score(dwa, arc->index, speed, clearance);
    if (total > dwa->best.score) {
        double spare = greater(free - stop, 0) / greater(window->speeds[0], 0.1);
        dwa->best = (Choice){arc->index, speed, total, reaction_time(dwa) + spare};
    }
    return ADMISSIBLE;
}

static void order_by_heading(const Dwa *dwa, size_t order[WINDOW_ARCS])
{
    for (size_t arc = 0; arc < WINDOW_ARCS; arc++) {
        size_t at = arc;
        for (; at > 0 && dwa->headings[order[at - 1]] < dwa->headings[arc]; at--) {
            order[at] = order[at - 1];
        }
        order[at] = arc;
    }
}

/* Heading and speed bound a score from above, so candidates are checked in their order until no
 * bound beats the best. That finds what checking them all would. */
static void search(Dwa *dwa)
{
    size_t order[WINDOW_ARCS];
    order_by_heading(dwa, order);
    dwa->best = (Choice){.score = -INFINITY};
    for (size_t i = 0; i < VERDICTS; i++) {
        dwa->tally[i] = 0;
    }
    for (size_t i = 0; i < WINDOW_ARCS && may_win(dwa, score(dwa, order[i], 0, 1)); i++) {
        Arc arc;
        trace_arc(dwa, order[i], &arc);
        for (size_t speed = 0;
             speed < WINDOW_SPEEDS && may_win(dwa, score(dwa, arc.index, speed, arc.clearance));
             speed++) {
            dwa->tally[consider(dwa, &arc, speed)]++;
        }
    }
}

static void write_plan(Dwa *dwa, Plan *out)
{
    const Choice *best = &dwa->best;
    const Window *window = &dwa->window;
    double horizon = dwa->settings->horizon;
    Trail trail;
    TrailTiming timing;
    window_trace(window, best->arc, dwa->reach, &trail);
    window_time(window, window->speeds[best->speed],
                best->brake_time < horizon ? best->brake_time : INFINITY,
                (size_t)(horizon / SPEED_STEP) + 1, &timing);
    trail_write(&trail, &timing, window->start.time, &dwa->scratch, out->trajectory);
    out->mode = best->speed == 0 ? "drive" : window->speeds[best->speed] > 0 ? "slow" : "stop";
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    Dwa *dwa = self;
    TrajectoryPoint start = trail_start(&dwa->settings->window.start, dwa->mission, seen, out);
    double length = dwa->mission->vehicle.length;
    double preview = greater(preview_time * start.speed, length);
    double lookahead = greater(lookahead_time * start.speed, 2 * length);
    Aim aim = aim_for(&dwa->destination, start.position, seen->place.s, preview + lookahead);

    for (int attempt = 0; attempt < 2; attempt++) {
        open_window(dwa, seen, &start, aim, attempt > 0);
        score_headings(dwa, seen->place.s, aim, preview, lookahead);
        search(dwa);
        if (isfinite(dwa->best.score)) {
            write_plan(dwa, out);
            return PLAN_NEW;
        }
    }
    const int *tally = dwa->tally;
    out->mode = "stop";
    return plan_fail(out,
                     "none of %d velocities is admissible: %d too sharp, %d leaving the road, "
                     "%d hitting a standing obstacle, %d hitting a moving one",
                     WINDOW_ARCS * WINDOW_SPEEDS, tally[TOO_SHARP], tally[OFF_ROAD],
                     tally[HITS_STANDING], tally[HITS_MOVING]);
}

static const char *const window_columns[] = {
    "t",         "speed",    "yaw_rate",      "score",       "passed",
    "too_sharp", "off_road", "hits_standing", "hits_moving", NULL};

static void write_window(const void *self, const Observation *seen, RowSink *rows)
{
    const Dwa *dwa = self;
    bool found = isfinite(dwa->best.score);
    double speed = found ? dwa->window.speeds[dwa->best.speed] : NAN;
    Cell cells[4 + VERDICTS] = {cell_number(seen->time), cell_number(speed),
                                cell_number(speed * dwa->window.curvatures[dwa->best.arc]),
                                cell_number(found ? dwa->best.score : NAN)};
    for (size_t i = 0; i < VERDICTS; i++) {
        cells[4 + i] = cell_number(dwa->tally[i]);
    }
    rows->add(rows, cells, COUNT_OF(cells));
}

static const PlannerDetail details[] = {{"window.csv", window_columns, write_window}, {0}};

const PlannerType dwa_planner = {
    .info = {.name = "dwa",
             .summary = "takes the best velocity that it can reach and stop from (Fox et al. 1997)",
             .traits = FITS_CAR | FITS_TRACKED,
             .params = params,
             .settings_size = sizeof(Settings)},
    .create = create,
    .plan = plan,
    .details = details,
};
