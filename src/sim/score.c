#include "sim/score.h"

#include "base/text.h"
#include "geometry/course.h"
#include "geometry/parabola.h"
#include "sim/commonroad_check.h"

/* A trace that ends this near an obstacle, in m, has ended on it; the rest is rounding. */
static const double touching = 1e-3;
static const double least_speed = 1e-2; /* m/s, to have a direction */

/* Differences reach at least this far either way, in s. Between rows 0.01 s apart, positions that
 * are rounded to a millimetre would look like 20 m/s^2. */
static const double least_reach = 0.0999;

/* Rows whose spacing varies by more than this share are resampled, at this step in s. */
static const double even_tolerance = 0.01;
static const double resampling_step = 0.01;

typedef Vec2 (*Signal)(const TraceRow *row);

static Vec2 position_of(const TraceRow *row)
{
    return (Vec2){row->x, row->y};
}

static Vec2 heading_of(const TraceRow *row)
{
    return (Vec2){row->heading, 0};
}

/* How many rows come before `time`. */
static size_t rows_before(const Trace *trace, double time)
{
    size_t low = 0;
    for (size_t high = trace->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (trace->rows[middle].t < time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static Derivatives differentiate(const Trace *trace, size_t index, Signal signal)
{
    const TraceRow *rows = trace->rows;
    const size_t last = trace->count - 1;
    size_t picks[3] = {0, trace->count > 2 ? last / 2 : last, last};

    /* The rows from `first` up to `end` have the full reach on both sides. */
    size_t first = rows_before(trace, rows[0].t + least_reach);
    size_t end = rows_before(trace, rows[last].t - least_reach);
    if (first < end) {
        picks[1] = index < first ? first : index < end ? index : end - 1;
        picks[0] =
            (size_t)greater((double)rows_before(trace, rows[picks[1]].t - least_reach) - 1, 0);
        picks[2] = (size_t)lesser((double)rows_before(trace, rows[picks[1]].t + least_reach),
                                  (double)last);
    }
    TimedPoint points[3];
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        points[i] = (TimedPoint){rows[picks[i]].t, signal(&rows[picks[i]])};
    }
    return parabola_derivatives(points, trace->count, rows[index].t);
}

static Move move_at(const Trace *trace, size_t i)
{
    const TraceRow *row = &trace->rows[i];
    const TraceRow *from = i > 0 ? row - 1 : row;
    const TraceRow *to = i + 1 < trace->count ? row + 1 : row;
    Vec2 velocity = differentiate(trace, i, position_of).first;
    Vec2 chord = vec_sub(position_of(to), position_of(from));
    /* At a start or a stop, the parabola can point backwards. */
    bool moves = vec_length(velocity) > least_speed && vec_dot(velocity, chord) > 0;
    return (Move){.position = position_of(row),
                  .length = vec_length(chord) / greater((double)(to - from), 1),
                  .direction = moves ? vec_angle(velocity) : (double)NAN,
                  .may_reverse = i > 0,
                  .heading = row->heading};
}

bool trace_complete(Trace *trace, const Scenario *scenario, size_t *wobbles)
{
    Arena arena = {0};
    Move *moves = ARENA_NEW(&arena, Move, trace->count);
    if (moves == NULL) {
        return false;
    }
    for (size_t i = 0; i < trace->count; i++) {
        moves[i] = move_at(trace, i);
    }
    double heading = scenario->ego.heading;
    course_headings(moves, trace->count, position_of(trace->rows), heading,
                    scenario->vehicle.length);
    *wobbles = 0;
    for (size_t i = 0; i < trace->count; i++) {
        TraceRow *row = &trace->rows[i];
        Derivatives motion = differentiate(trace, i, position_of);
        bool travels = !isnan(moves[i].direction) && !moves[i].is_wobble;
        *wobbles += moves[i].is_wobble;
        row->heading = heading += wrap_angle(moves[i].heading - heading);

        Vec2 facing = vec_from_angle(heading);
        Vec2 felt = vec_to_frame(motion.second, facing);
        row->speed = given_or(fabs(row->speed), vec_length(motion.first));
        row->slip_angle = given_or(row->slip_angle, travels ? vec_turn(facing, motion.first) : 0);
        row->accel = given_or(row->accel, felt.x);
        row->lat_accel = given_or(row->lat_accel, felt.y);
    }
    for (size_t i = 0; i < trace->count; i++) {
        TraceRow *row = &trace->rows[i];
        row->yaw_rate = given_or(row->yaw_rate, differentiate(trace, i, heading_of).first.x);
    }
    arena_free(&arena);
    return true;
}

static void take_row(const TraceRow *row, Snapshot *now)
{
    now->time = row->t;
    now->ego = (VehicleState){
        .pose.position = position_of(row),
        .velocity = vec_scale(vec_from_angle(row->slip_angle), row->speed),
        .yaw_rate = row->yaw_rate,
        .accel = row->accel,
        .lat_accel = row->lat_accel,
        .steer = given_or(row->steer, 0),
    };
    state_set_heading(&now->ego, row->heading);
    Vec2 foot = {row->ref_x, row->ref_y};
    now->has_plan = !isnan(foot.x + foot.y);
    now->fix = (TrajectoryFix){{.position = foot, .tangent = now->ego.pose.facing},
                               given_or(row->lateral_error, vec_distance(foot, position_of(row)))};
}

/* Goes on past a wait, since what comes after it may be the goal or a crash, unless it has lasted
 * to the row `*stuck_row`. Leaves there the row since which the vehicle is stuck, or SIZE_MAX. */
static Outcome follow(const Trace *trace, Judge *judge, MetricsAccumulator *sums,
                      SolutionCheck *solution, size_t *stuck_row)
{
    Snapshot now = {.traffic = judge->traffic, .ego = judge->mission->start};
    const size_t last_row = *stuck_row;
    *stuck_row = SIZE_MAX;
    Outcome outcome = OUTCOME_OPEN;
    for (size_t i = 0; outcome == OUTCOME_OPEN && i < trace->count; i++) {
        take_row(&trace->rows[i], &now);
        if (now.time > 0) {
            traffic_advance(judge->traffic, ego_motion(&now.ego), now.time);
        }
        for (size_t k = 0; i == 0 && k < judge->traffic->count; k++) {
            judge->traffic->before[k] = judge->traffic->states[k].pose; /* no motion to sweep yet */
        }
        outcome = judge_step(judge, &now);
        if (outcome == OUTCOME_STUCK) {
            *stuck_row = i < *stuck_row ? i : *stuck_row;
            bool ends = i == last_row || traffic_has_stopped(judge->traffic) ||
                        now.time >= judge->mission->duration - 1e-9;
            outcome = ends ? OUTCOME_STUCK : OUTCOME_OPEN;
        } else if (outcome != OUTCOME_TIMEOUT) {
            *stuck_row = SIZE_MAX;
        }
        if (outcome == OUTCOME_OPEN && i + 1 == trace->count && now.clearance < touching) {
            outcome = OUTCOME_COLLISION;
            *stuck_row = SIZE_MAX;
            now.clearance = 0;
        }
        metrics_add(sums, &now);
        Snapshot steered = now;
        steered.ego.steer = given_or(trace->rows[i].steer,
                                     solution_steer_for(now.ego.velocity.x, now.ego.yaw_rate));
        solution_check_add(solution, &steered);
    }
    return outcome;
}

/* The last row may be an instant of contact, so it may come early. */
static bool is_evenly_spaced(const Trace *trace, double step)
{
    for (size_t i = 1; i + 1 < trace->count; i++) {
        if (fabs(trace->rows[i].t - trace->rows[i - 1].t - step) > even_tolerance * step) {
            return false;
        }
    }
    return true;
}

/* Means and comfort count every sample alike, so uneven rows are interpolated for them. */
static bool measure_evenly(const Trace *trace, Arena *arena, double metrics[METRIC_COUNT])
{
    const TraceRow *row = trace->rows;
    const double span = metrics[METRIC_DURATION] - row->t;
    const size_t steps = (size_t)clamp(round(span / resampling_step), 1, 1e6);
    const double step = span / (double)steps;
    Comfort comfort;
    if (!comfort_start(&comfort, step, arena)) {
        return false;
    }
    metrics[METRIC_MEAN_LAT_ACCEL] = metrics[METRIC_MEAN_YAW_RATE] = metrics[METRIC_MEAN_SPEED] = 0;
    for (size_t i = 0; i <= steps; i++) {
        double time = trace->rows[0].t + step * (double)i;
        while (row + 2 < trace->rows + trace->count && row[1].t < time) {
            row++;
        }
        double share = (time - row->t) / (row[1].t - row->t);
        const VehicleState state = {.accel = lerp(row->accel, row[1].accel, share),
                                    .lat_accel = lerp(row->lat_accel, row[1].lat_accel, share),
                                    .yaw_rate = lerp(row->yaw_rate, row[1].yaw_rate, share)};
        double weight = 1 / (double)(steps + 1);
        comfort_add(&comfort, &state);
        metrics[METRIC_MEAN_LAT_ACCEL] += weight * fabs(state.lat_accel);
        metrics[METRIC_MEAN_YAW_RATE] += weight * fabs(state.yaw_rate);
        metrics[METRIC_MEAN_SPEED] += weight * lerp(row->speed, row[1].speed, share);
    }
    comfort_finish(&comfort);
    metrics[METRIC_MAX_JERK] = sqrt(comfort.max_jerk2);
    metrics[METRIC_COMFORTABLE] = comfort.within_bounds;
    return true;
}

static void conclude(const Trace *trace, const Judge *judge, Outcome outcome, RunResult *result)
{
    result->outcome = outcome == OUTCOME_OPEN ? OUTCOME_TIMEOUT : outcome;
    result->metrics[METRIC_SUCCESS] = outcome == OUTCOME_SUCCESS;
    result->metrics[METRIC_PLAN_FAILURES] = result->metrics[METRIC_TRACKER_FAILURES] = NAN;
    result->metrics[METRIC_MAX_HEADING_ERROR] = result->metrics[METRIC_MAX_PLANNED_LAT_ACCEL] = NAN;
    result->metrics[METRIC_FORESIGHT] = NAN;
    if (isnan(trace->rows[0].steer)) {
        result->metrics[METRIC_MAX_STEER] = NAN;
    }
    if (outcome == OUTCOME_OPEN) {
        text_append(result->reason, sizeof result->reason,
                    "the trajectory ends at %g s, short of the goal or the duration",
                    trace->rows[trace->count - 1].t);
    } else if (outcome != OUTCOME_COLLISION && judge_goes_by_story(judge)) {
        judge_explain_story(judge, outcome, result->reason, sizeof result->reason);
    } else if (outcome == OUTCOME_TIMEOUT) {
        judge_explain_timeout(judge, result->reason, sizeof result->reason);
    } else if (outcome == OUTCOME_COLLISION) {
        text_append(result->reason, sizeof result->reason, "hit obstacle %s",
                    judge->traffic->obstacles[judge->nearest].id);
    }
}

static bool score_until(const Setup *setup, const Trace *trace, size_t *stuck_row,
                        RunResult *result)
{
    Arena arena = {0};
    Mission mission;
    Traffic traffic;
    MetricsAccumulator sums;
    bool ready = scenario_mission(&setup->scenario, &arena, &mission);
    /* The last row may be an instant of contact, so it says nothing about the step. */
    size_t steps = trace->count - (trace->count > 2 ? 2 : 1);
    mission.step = steps > 0 ? (trace->rows[steps].t - trace->rows[0].t) / (double)steps : 1;
    ready = ready && scenario_traffic(&setup->scenario, &mission, &arena, &traffic) &&
            metrics_start(&sums, &mission, &arena);
    if (ready) {
        Judge judge;
        judge_start(&judge, &mission, &setup->config.sim, &traffic);
        SolutionCheck solution;
        solution_check_start(&solution, setup);
        Outcome outcome = follow(trace, &judge, &sums, &solution, stuck_row);
        *result = (RunResult){0};
        metrics_finish(&sums, result->metrics);
        solution_check_finish(&solution, outcome, result->metrics);
        conclude(trace, &judge, outcome, result);
        ready = is_evenly_spaced(trace, mission.step) || sums.samples == 1 ||
                measure_evenly(trace, &arena, result->metrics);
        metrics_conclude(&sums, &judge, result->outcome, result->metrics);
    }
    arena_free(&arena);
    return ready;
}

bool score_trace(const Setup *setup, const Trace *trace, RunResult *result)
{
    size_t stuck_row = SIZE_MAX;
    return score_until(setup, trace, &stuck_row, result) &&
           (stuck_row == SIZE_MAX || score_until(setup, trace, &stuck_row, result));
}
