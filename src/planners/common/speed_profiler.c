#include "planners/common/speed_profiler.h"

static const double min_closing_speed = 0.1; /* m/s; keeps the time to catch up finite */

enum {
    MAX_ROUNDS = 8 /* of giving way, each to the obstacle that the round before ran into */
};

const Param profiler_params[] = {
    PARAM_BOOL(SpeedProfilerSettings, slows_down, true, CHOSEN | ADVANCED,
               "the speed profile slows for obstacles and bends; otherwise it holds its speed"),
    PARAM_GROUP(SpeedProfilerSettings, speed, speed_params),
    PARAM_REAL(
        SpeedProfilerSettings, standstill_gap, UNIT_M, 8, 0.5, 50, CHOSEN | SCALED,
        "gap at which to stop behind an obstacle; the default leaves room to steer round it"),
    PARAM_REAL(SpeedProfilerSettings, time_headway, UNIT_S, 1, 0, 5, CHOSEN | SCALED,
               "time gap kept behind a leader, on top of the standstill gap"),
    PARAM_REAL(SpeedProfilerSettings, min_clearance, UNIT_M, 0.2, 0, 3, CHOSEN | SCALED,
               "gap between footprints below which a path does not count as clear"),
    PARAM_GROUP(SpeedProfilerSettings, start, path_start_params),
    PARAM_REAL(SpeedProfilerSettings, min_profile_time, UNIT_S, 8, 1, 30,
               CHOSEN | ADVANCED | SCALED,
               "least time that a plan covers; it is longer if a comfortable stop needs that"),
    PARAM_REAL(SpeedProfilerSettings, keep_time_free, UNIT_S, 2, 0, 4, CHOSEN | ADVANCED | SCALED,
               "how long a plan is kept while no obstacle holds the vehicle up"),
    PARAM_REAL(SpeedProfilerSettings, keep_time_yielding, UNIT_S, 0.5, 0, 3,
               CHOSEN | ADVANCED | SCALED,
               "how long a plan is kept while the vehicle follows or stops"),
    PARAM_REAL(
        SpeedProfilerSettings, brake_reserve_time, UNIT_S, 0.1, 0, 3, CHOSEN | ADVANCED | SCALED,
        "time at the present speed by which braking must end short, for the tracker's delay"),
    PARAM_REAL(SpeedProfilerSettings, recovery_reserve_time, UNIT_S, 1, 0, 5,
               CHOSEN | ADVANCED | SCALED,
               "brake_reserve_time for the first plan after an emergency stop"),
    PARAM_REAL(SpeedProfilerSettings, max_reserve_share, UNIT_NONE, 0.75, 0, 1, CHOSEN | ADVANCED,
               "most of standstill_gap that those two reserves may take"),
    PARAM_REAL(SpeedProfilerSettings, follow_gap_share, UNIT_NONE, 0.5, 0, 1, CHOSEN | ADVANCED,
               "share of standstill_gap behind a leader that is worth braking harder for"),
    PARAM_REAL(SpeedProfilerSettings, stop_gap_share, UNIT_NONE, 0.8, 0, 1, CHOSEN | ADVANCED,
               "share of standstill_gap before a stop that is worth braking harder for"),
    PARAM_REAL(SpeedProfilerSettings, first_brake_factor, UNIT_NONE, 1.1, 1, 3, CHOSEN | ADVANCED,
               "limit on braking in the first profile tried, over comfort_decel"),
    PARAM_INT(SpeedProfilerSettings, brake_steps, 4, 1, 16, CHOSEN | ADVANCED,
              "steps from that limit to the hardest braking"),
    PARAM_GROUP(SpeedProfilerSettings, conflict, conflict_params),
    PARAM_REAL(SpeedProfilerSettings, resample_tolerance, UNIT_MPS2, 0.05, 0.001, 10,
               CHOSEN | ADVANCED | SCALED,
               "error in lateral acceleration between two points of a plan above which more points "
               "are added"),
    PARAM_GROUP(SpeedProfilerSettings, prediction, prediction_params),
    PARAM_END,
};

/* An obstacle to stay behind. */
struct YieldTarget {
    const ObservedObstacle *obstacle;
    double s;               /* of the vehicle's centre, were it to touch the obstacle now */
    const Forecast *leader; /* how that station moves; NULL for a stop line */
};

bool profiler_init(SpeedProfiler *profiler, const SpeedProfilerSettings *settings,
                   const Mission *mission, Arena *arena)
{
    *profiler = (SpeedProfiler){
        .settings = settings, .mission = mission, .standstill_gap = settings->standstill_gap};
    speed_law_init(&profiler->law, &settings->speed, mission);
    profiler->yields = ARENA_NEW(arena, struct YieldTarget, mission->max_obstacles + 1);
    return profiler->yields != NULL &&
           forecast_monitor_init(&profiler->monitor, &settings->prediction, mission, arena);
}

bool profiler_can_keep(const SpeedProfiler *profiler, const Observation *seen, const Plan *plan)
{
    return seen->time < profiler->keep_until &&
           plan_is_followed(&profiler->settings->start, seen, plan) &&
           forecast_monitor_holds(&profiler->monitor, seen);
}

void profiler_begin(SpeedProfiler *profiler, const Observation *seen, const Plan *plan)
{
    const Mission *mission = profiler->mission;
    profiler->start = path_start(&profiler->settings->start, mission, &mission->frame, seen, plan);
    profiler->standstill_gap = standstill_gap_for(seen, profiler->settings->standstill_gap);
    profiler->recovering = plan->braking;
    profiler->surprised = !forecast_monitor_holds(&profiler->monitor, seen);
    forecast_monitor_keep(&profiler->monitor, seen);
    if (profiler->settings->slows_down) {
        speed_law_survey(&profiler->law, &mission->frame, &profiler->start,
                         greater(mission->target_speed, profiler->start.speed));
    }
}

void profiler_schedule(const SpeedProfiler *profiler, double target_speed, Schedule *schedule)
{
    schedule_make(schedule, &profiler->law, &profiler->mission->frame, &profiler->start,
                  target_speed);
}

size_t profiler_points(const SpeedProfiler *profiler, double target_speed)
{
    double speed = greater(target_speed, profiler->start.speed);
    double time = speed / greater(profiler->law.comfort.decel, 1e-3) + 2 * profiler->law.lag;
    return (size_t)lesser(greater(time, profiler->settings->min_profile_time) / SPEED_STEP + 1,
                          SPEED_POINTS);
}

static double following_gap(const SpeedProfiler *profiler, double leader_speed)
{
    return profiler->standstill_gap + profiler->settings->time_headway * leader_speed;
}

/* Fills the timed path. False if it uses up too much of a gap that it should have kept. */
static bool integrate_profile(SpeedProfiler *profiler, double target_speed,
                              const DriveLimits *limits)
{
    TimedPath *timed = &profiler->timed;
    Progress now = {profiler->start.s, profiler->start.speed, profiler->start.accel};
    double standstill = profiler->standstill_gap;

    /* A gap to a leader opens again, but the room to steer round a standing obstacle is lost for
     * good, so the two have their own shares. */
    double follow_share = profiler->settings->follow_gap_share;
    double stop_share = profiler->settings->stop_gap_share;
    bool keeps_gaps = true;
    for (size_t i = 0; i < timed->count; i++) {
        timed->progress[i] = now;
        timed->lateral[i] = path_at(timed->path, now.s);
        timed->world[i] = frame_path_point(&profiler->mission->frame, now.s, timed->lateral[i]);

        double time = (double)i * SPEED_STEP;
        double wanted = speed_law_cruise(&profiler->law, now, target_speed);
        for (const struct YieldTarget *yield = profiler->yields;
             yield < profiler->yields + profiler->yield_count; yield++) {
            const Forecast *leader = yield->leader;
            double gap = yield->s + (leader != NULL ? forecast_shift(leader, time).s : 0) - now.s;
            double speed = leader != NULL ? forecast_speed(leader, time) : 0;
            double accel = leader != NULL ? forecast_accel(leader, time) : 0;
            double room = gap - following_gap(profiler, speed);
            wanted =
                lesser(wanted, speed_law_approach(&profiler->law, now.speed, room, speed, accel));

            double present = yield->s - profiler->start.s;
            double least = follow_share * lesser(standstill, present);
            if (leader == NULL && present > stop_share * standstill) {
                least = stop_share * standstill;
            }
            keeps_gaps &= present <= 0 || gap >= least;
        }
        now = speed_law_step(&profiler->law, limits, now, wanted, timed->world[i].stretch);
    }
    return keeps_gaps;
}

static bool yields_to(const SpeedProfiler *profiler, const ObservedObstacle *obstacle)
{
    for (size_t i = 0; i < profiler->yield_count; i++) {
        if (profiler->yields[i].obstacle == obstacle) {
            return true;
        }
    }
    return false;
}

/* A leader is followed. Anything else puts a stop line where the conflict would have been. */
static void yield_to(SpeedProfiler *profiler, const ObservedObstacle *obstacle, double conflict_s)
{
    struct YieldTarget yield = {.obstacle = obstacle, .s = conflict_s};
    if (obstacle->forecast->advances) {
        yield.s = obstacle->s.low - 0.5 * profiler->mission->vehicle.length;
        yield.leader = obstacle->forecast;
    }
    profiler->yields[profiler->yield_count++] = yield;
}

/* Whether the timed path ends too close behind a leader that the path does not go on to clear.
 * Without this, a leader that is caught up slowly would be noticed only at its bumper. */
static bool ends_tailgating(const SpeedProfiler *profiler, const ObservedObstacle *obstacle)
{
    const Vehicle *vehicle = &profiler->mission->vehicle;
    size_t last = profiler->timed.count - 1;
    const Progress *end = &profiler->timed.progress[last];
    double time = (double)last * SPEED_STEP;
    const Forecast *forecast = obstacle->forecast;
    Frenet shift = forecast_shift(forecast, time);
    double speed = forecast_speed(forecast, time);
    double gap = obstacle->s.low + shift.s - end->s - 0.5 * vehicle->length;
    if (!obstacle->forecast->advances || gap < 0 || gap > following_gap(profiler, speed)) {
        return false;
    }
    double catch_up = gap / greater(end->speed - speed, min_closing_speed);
    double d = path_at(profiler->timed.path, end->s + end->speed * catch_up).d - shift.d;
    return interval_gap(interval_around(d, 0.5 * vehicle->width), obstacle->d) < 0;
}

/* Whether the timed path ends in front of an oncoming obstacle, so that braking only puts off the
 * crash. */
static bool ends_before_oncoming(const SpeedProfiler *profiler, const ObservedObstacle *obstacle)
{
    size_t last = profiler->timed.count - 1;
    const Forecast *forecast = obstacle->forecast;
    Frenet shift = forecast_shift(forecast, (double)last * SPEED_STEP);
    Interval ego = interval_around(profiler->timed.lateral[last].d - shift.d,
                                   0.5 * profiler->mission->vehicle.width);
    return forecast_speed(forecast, (double)last * SPEED_STEP) <
               -profiler->settings->prediction.standing_speed &&
           obstacle->place.s + shift.s > profiler->timed.progress[last].s &&
           interval_gap(ego, obstacle->d) < 0;
}

/* A path has to clear an obstacle all round. Braking only has to stop short of it, by a reserve for
 * the tracker's delay; a larger one after an emergency stop, so that this does not end with nothing
 * to spare.
 */
static ConflictMargins margins_for(const SpeedProfiler *profiler, bool yielding)
{
    const SpeedProfilerSettings *settings = profiler->settings;
    double time =
        profiler->recovering ? settings->recovery_reserve_time : settings->brake_reserve_time;
    double reserve = profiler->start.speed * time;
    return yielding ? (ConflictMargins){.ahead = lesser(reserve, settings->max_reserve_share *
                                                                     profiler->standstill_gap)}
                    : (ConflictMargins){.around = settings->min_clearance};
}

static void keep_worse(SpeedResult *result, SpeedVerdict verdict, const ObservedObstacle *obstacle)
{
    if (verdict > result->verdict) {
        *result = (SpeedResult){verdict, obstacle};
    }
}

/* Judges the timed path, and yields to the first obstacle ahead that it newly runs into. Only
 * the first: once the vehicle slows for that, it may never meet the others. */
static SpeedResult check_profile(SpeedProfiler *profiler, const Observation *seen)
{
    const Mission *mission = profiler->mission;
    Frenet start = {profiler->start.s, profiler->start.lateral.d};
    SpeedResult result = {SPEED_FREE, NULL};
    const ObservedObstacle *next = NULL;
    Conflict first = {.time = INFINITY};
    const PathExtent extent = path_extent(&mission->vehicle, &profiler->timed);
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &seen->obstacles[i];
        if (is_follower(obstacle, start, &mission->vehicle)) {
            continue;
        }
        bool yielding = yields_to(profiler, obstacle);
        Conflict conflict = first_conflict(&profiler->settings->conflict, mission, &profiler->timed,
                                           &extent, obstacle, margins_for(profiler, yielding));
        bool from_behind = obstacle->forecast->advances && obstacle->place.s < start.s;
        if (isinf(conflict.time)) {
            if (!yielding && !from_behind && next == NULL && ends_tailgating(profiler, obstacle)) {
                next = obstacle;
            }
            if (yielding && ends_before_oncoming(profiler, obstacle)) {
                keep_worse(&result, SPEED_EXPOSED, obstacle);
            }
        } else if (yielding || from_behind) {
            keep_worse(&result, yielding && conflict.speed > 0 ? SPEED_TOO_LATE : SPEED_EXPOSED,
                       obstacle);
        } else if (conflict.time < first.time) {
            first = conflict;
            next = obstacle;
        }
    }
    if (next != NULL) {
        yield_to(profiler, next, first.s);
    }
    keep_worse(&result, profiler->yield_count > 0 ? SPEED_YIELDS : SPEED_FREE,
               profiler->yields[0].obstacle);
    return result;
}

static DriveLimits limits_at(const SpeedProfiler *profiler, int brake_step)
{
    const SpeedLaw *law = &profiler->law;
    double share = (double)brake_step / profiler->settings->brake_steps;
    double decel =
        lesser(profiler->settings->first_brake_factor * law->comfort.decel, law->hardest.decel);
    return (DriveLimits){.accel = law->comfort.accel,
                         .decel = lerp(decel, law->hardest.decel, share),
                         .jerk = lerp(law->comfort.jerk, law->hardest.jerk, square(share))};
}

SpeedResult profiler_time_path(SpeedProfiler *profiler, const Observation *seen, RoadPath path,
                               double target_speed)
{
    return profiler_time_path_past(profiler, seen, path, target_speed, -INFINITY);
}

SpeedResult profiler_time_path_past(SpeedProfiler *profiler, const Observation *seen, RoadPath path,
                                    double target_speed, double least_s)
{
    profiler->timed.count = profiler_points(profiler, target_speed);
    profiler->timed.path = path;
    profiler->yield_count = 0;
    int brake_step = 0;
    SpeedResult result = {SPEED_FREE, NULL};
    for (int round = 0; round < MAX_ROUNDS + profiler->settings->brake_steps; round++) {
        DriveLimits limits = limits_at(profiler, brake_step);
        profiler->is_gentle = brake_step == 0;
        bool keeps_gaps = integrate_profile(profiler, target_speed, &limits);
        size_t known = profiler->yield_count;
        result = check_profile(profiler, seen);
        if (!profiler->settings->slows_down) {
            profiler->yield_count = 0; /* the verdict still tells a clear path from a blocked one */
            return result;
        }
        if (profiler->yield_count > 0 && profiler->yields[0].obstacle->s.low <= least_s) {
            break;
        }
        if (profiler->yield_count > known) {
            continue;
        }
        if ((keeps_gaps && result.verdict != SPEED_TOO_LATE) ||
            brake_step == profiler->settings->brake_steps) {
            return result;
        }
        brake_step++;
    }
    return (SpeedResult){SPEED_TOO_LATE, result.obstacle};
}

PlanStatus profiler_finish(SpeedProfiler *profiler, const SpeedResult *result, Plan *plan)
{
    const PathStart *start = &profiler->start;
    if (result->verdict == SPEED_TOO_LATE) {
        double gap = result->obstacle->s.low - start->s - 0.5 * profiler->mission->vehicle.length;
        return plan_fail(plan,
                         "the path does not clear 1 obstacle %.1f m ahead, and braking from %.1f "
                         "m/s at %.1f m/s2 is too late",
                         greater(gap, 0), start->speed, profiler->law.hardest.decel);
    }
    timed_path_write(&profiler->timed, &profiler->mission->frame, start->time,
                     profiler->settings->resample_tolerance, plan->trajectory);
    double keep_time = result->verdict == SPEED_FREE ? profiler->settings->keep_time_free
                                                     : profiler->settings->keep_time_yielding;
    profiler->keep_until = start->time + keep_time - 1e-6;
    return PLAN_NEW;
}

const char *profiler_mode(const SpeedProfiler *profiler, const char *otherwise)
{
    if (profiler->yield_count == 0) {
        return otherwise;
    }
    return profiler->yields[0].leader != NULL ? "follow" : "stop";
}
