#include "planners/common/pace.h"

static const double min_closing_speed = 0.1; /* m/s; keeps the time to catch up finite */

enum {
    MAX_ROUNDS = 8 /* of giving way, each to the obstacle that the round before ran into */
};

const Param pace_params[] = {
    PARAM_GROUP(PaceSettings, speed, speed_params),
    PARAM_REAL(
        PaceSettings, standstill_gap, UNIT_M, 8, 0.5, 50, CHOSEN,
        "gap at which to stop behind an obstacle; the default leaves room to steer round it"),
    PARAM_REAL(PaceSettings, time_headway, UNIT_S, 1, 0, 5, CHOSEN,
               "time gap kept behind a leader, on top of the standstill gap"),
    PARAM_REAL(PaceSettings, min_clearance, UNIT_M, 0.2, 0, 3, CHOSEN,
               "gap between footprints below which a path does not count as clear"),
    PARAM_GROUP(PaceSettings, start, path_start_params),
    PARAM_REAL(PaceSettings, min_profile_time, UNIT_S, 8, 5, 30, CHOSEN | ADVANCED,
               "least time that a plan covers; it is longer if a comfortable stop needs that"),
    PARAM_REAL(PaceSettings, keep_time_free, UNIT_S, 2, 0, 3, CHOSEN | ADVANCED,
               "how long a plan is kept while no obstacle holds the vehicle up"),
    PARAM_REAL(PaceSettings, keep_time_yielding, UNIT_S, 0.5, 0, 3, CHOSEN | ADVANCED,
               "how long a plan is kept while the vehicle follows or stops"),
    PARAM_REAL(
        PaceSettings, brake_reserve_time, UNIT_S, 0.1, 0, 3, CHOSEN | ADVANCED,
        "time at the present speed by which braking must end short, for the tracker's delay"),
    PARAM_REAL(PaceSettings, recovery_reserve_time, UNIT_S, 1, 0, 5, CHOSEN | ADVANCED,
               "brake_reserve_time for the first plan after an emergency stop"),
    PARAM_REAL(PaceSettings, max_reserve_share, UNIT_NONE, 0.75, 0, 1, CHOSEN | ADVANCED,
               "most of standstill_gap that those two reserves may take"),
    PARAM_REAL(PaceSettings, follow_gap_share, UNIT_NONE, 0.5, 0, 1, CHOSEN | ADVANCED,
               "share of standstill_gap behind a leader that is worth braking harder for"),
    PARAM_REAL(PaceSettings, stop_gap_share, UNIT_NONE, 0.8, 0, 1, CHOSEN | ADVANCED,
               "share of standstill_gap before a stop that is worth braking harder for"),
    PARAM_REAL(PaceSettings, first_brake_factor, UNIT_NONE, 1.1, 1, 3, CHOSEN | ADVANCED,
               "limit on braking in the first profile tried, over comfort_decel"),
    PARAM_INT(PaceSettings, brake_steps, 4, 1, 16, CHOSEN | ADVANCED,
              "steps from that limit to the hardest braking"),
    PARAM_GROUP(PaceSettings, conflict, conflict_params),
    PARAM_REAL(PaceSettings, resample_tolerance, UNIT_MPS2, 0.05, 0.001, 10, CHOSEN | ADVANCED,
               "error in lateral acceleration between two points of a plan above which more points "
               "are added"),
    PARAM_END,
};

/* An obstacle to stay behind. */
struct YieldTarget {
    const Sighting *obstacle;
    double s;          /* of the vehicle's centre, were it to touch the obstacle now */
    Forecast forecast; /* how that station moves */
};

bool pace_init(Pace *pace, const PaceSettings *settings, const Mission *mission, Arena *arena)
{
    *pace = (Pace){.settings = settings, .mission = mission};
    speed_law_init(&pace->law, &settings->speed, mission);
    pace->yields = ARENA_NEW(arena, struct YieldTarget, mission->max_obstacles + 1);
    return pace->yields != NULL && watch_init(&pace->watch, mission, arena);
}

bool pace_can_keep(const Pace *pace, const Observation *seen, const Plan *plan)
{
    return seen->time < pace->keep_until && plan_is_followed(&pace->settings->start, seen, plan) &&
           !watch_is_surprised(&pace->watch, seen);
}

void pace_begin(Pace *pace, const Observation *seen, const Plan *plan)
{
    const Mission *mission = pace->mission;
    pace->start = path_start(&pace->settings->start, mission, &mission->frame, seen, plan);
    pace->recovering = plan->braking;
    pace->surprised = watch_is_surprised(&pace->watch, seen);
    watch_remember(&pace->watch, seen);
    speed_law_survey(&pace->law, &mission->frame, &pace->start,
                     greater(mission->target_speed, pace->start.speed));
}

void pace_schedule(const Pace *pace, double target_speed, Schedule *schedule)
{
    schedule_make(schedule, &pace->law, &pace->mission->frame, &pace->start, target_speed);
}

size_t pace_points(const Pace *pace, double target_speed)
{
    double speed = greater(target_speed, pace->start.speed);
    double time = speed / greater(pace->law.comfort.decel, 1e-3) + 2 * pace->law.lag;
    return (size_t)lesser(greater(time, pace->settings->min_profile_time) / SPEED_STEP + 1,
                          SPEED_POINTS);
}

static double following_gap(const Pace *pace, double leader_speed)
{
    return pace->settings->standstill_gap + pace->settings->time_headway * leader_speed;
}

/* Fills the passage. False if it uses up too much of a gap that it should have kept. */
static bool integrate_profile(Pace *pace, double target_speed, const DriveLimits *limits)
{
    Passage *passage = &pace->passage;
    Progress now = {pace->start.s, pace->start.speed, pace->start.accel};
    double standstill = pace->settings->standstill_gap;

    /* A gap to a leader opens again, but the room to steer round a standing obstacle is lost for
     * good, so the two have their own shares. */
    double follow_share = pace->settings->follow_gap_share;
    double stop_share = pace->settings->stop_gap_share;
    bool keeps_gaps = true;
    for (size_t i = 0; i < passage->count; i++) {
        passage->progress[i] = now;
        passage->lateral[i] = path_at(passage->path, now.s);
        passage->world[i] = frame_path_point(&pace->mission->frame, now.s, passage->lateral[i]);

        double time = (double)i * SPEED_STEP;
        double wanted = speed_law_cruise(&pace->law, now, target_speed);
        for (const struct YieldTarget *yield = pace->yields;
             yield < pace->yields + pace->yield_count; yield++) {
            const Forecast *forecast = &yield->forecast;
            double gap = yield->s + forecast_shift(forecast, time).s - now.s;
            double speed = forecast_speed(forecast, time);
            double accel = time < forecast->stop_time ? forecast->accel : 0;
            double room = gap - following_gap(pace, speed);
            wanted = lesser(wanted, speed_law_approach(&pace->law, now.speed, room, speed, accel));

            double present = yield->s - pace->start.s;
            double least = follow_share * lesser(standstill, present);
            if (forecast->rate.s == 0 && present > stop_share * standstill) {
                least = stop_share * standstill;
            }
            keeps_gaps &= present <= 0 || gap >= least;
        }
        now = speed_law_step(&pace->law, limits, now, wanted, passage->world[i].stretch);
    }
    return keeps_gaps;
}

static bool yields_to(const Pace *pace, const Sighting *obstacle)
{
    for (size_t i = 0; i < pace->yield_count; i++) {
        if (pace->yields[i].obstacle == obstacle) {
            return true;
        }
    }
    return false;
}

/* A leader is followed. Anything else puts a stop line where the conflict would have been. */
static void yield_to(Pace *pace, const Sighting *obstacle, double conflict_s)
{
    struct YieldTarget yield = {.obstacle = obstacle, .s = conflict_s};
    if (obstacle->rate.s > FORECAST_CRAWL) {
        yield.s = obstacle->s.low - 0.5 * pace->mission->vehicle.length;
        yield.forecast = forecast_of(obstacle);
    }
    pace->yields[pace->yield_count++] = yield;
}

/* Whether the passage ends too close behind a leader that the path does not go on to clear. Without
 * this, a leader that is caught up slowly would be noticed only at its bumper. */
static bool ends_tailgating(const Pace *pace, const Sighting *obstacle)
{
    const Vehicle *vehicle = &pace->mission->vehicle;
    size_t last = pace->passage.count - 1;
    const Progress *end = &pace->passage.progress[last];
    double time = (double)last * SPEED_STEP;
    Forecast forecast = forecast_of(obstacle);
    Frenet shift = forecast_shift(&forecast, time);
    double speed = forecast_speed(&forecast, time);
    double gap = obstacle->s.low + shift.s - end->s - 0.5 * vehicle->length;
    if (obstacle->rate.s <= FORECAST_CRAWL || gap < 0 || gap > following_gap(pace, speed)) {
        return false;
    }
    double catch_up = gap / greater(end->speed - speed, min_closing_speed);
    double d = path_at(pace->passage.path, end->s + end->speed * catch_up).d - shift.d;
    return interval_gap(interval_around(d, 0.5 * vehicle->width), obstacle->d) < 0;
}

/* Whether the passage ends in front of an oncoming obstacle, so that braking only puts off the
 * crash. */
static bool ends_before_oncoming(const Pace *pace, const Sighting *obstacle)
{
    size_t last = pace->passage.count - 1;
    Forecast forecast = forecast_of(obstacle);
    Frenet shift = forecast_shift(&forecast, (double)last * SPEED_STEP);
    Interval ego = interval_around(pace->passage.lateral[last].d - shift.d,
                                   0.5 * pace->mission->vehicle.width);
    return forecast_speed(&forecast, (double)last * SPEED_STEP) < -FORECAST_CRAWL &&
           obstacle->place.s + shift.s > pace->passage.progress[last].s &&
           interval_gap(ego, obstacle->d) < 0;
}

/* A path has to clear an obstacle all round. Braking only has to stop short of it, by a reserve for
 * the tracker's delay; a larger one after an emergency stop, so that this does not end with nothing
 * to spare.
 */
static ConflictMargins margins_for(const Pace *pace, bool yielding)
{
    const PaceSettings *settings = pace->settings;
    double time = pace->recovering ? settings->recovery_reserve_time : settings->brake_reserve_time;
    double reserve = pace->start.speed * time;
    return yielding ? (ConflictMargins){.ahead = lesser(reserve, settings->max_reserve_share *
                                                                     settings->standstill_gap)}
                    : (ConflictMargins){.around = settings->min_clearance};
}

static void keep_worse(PaceResult *result, PaceVerdict verdict, const Sighting *obstacle)
{
    if (verdict > result->verdict) {
        *result = (PaceResult){verdict, obstacle};
    }
}

/* Judges the passage, and yields to the first obstacle ahead that it newly runs into. Only
 * the first: once the vehicle slows for that, it may never meet the others. */
static PaceResult check_profile(Pace *pace, const Observation *seen)
{
    const Mission *mission = pace->mission;
    Frenet start = {pace->start.s, pace->start.lateral.d};
    PaceResult result = {PACE_FREE, NULL};
    const Sighting *next = NULL;
    Conflict first = {.time = INFINITY};
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const Sighting *obstacle = &seen->obstacles[i];
        if (is_follower(obstacle, start, &mission->vehicle)) {
            continue;
        }
        bool yielding = yields_to(pace, obstacle);
        Conflict conflict = first_conflict(&pace->settings->conflict, mission, &pace->passage,
                                           obstacle, margins_for(pace, yielding));
        bool from_behind = obstacle->rate.s > FORECAST_CRAWL && obstacle->place.s < start.s;
        if (isinf(conflict.time)) {
            if (!yielding && !from_behind && next == NULL && ends_tailgating(pace, obstacle)) {
                next = obstacle;
            }
            if (yielding && ends_before_oncoming(pace, obstacle)) {
                keep_worse(&result, PACE_EXPOSED, obstacle);
            }
        } else if (yielding || from_behind) {
            keep_worse(&result, yielding && conflict.speed > 0 ? PACE_TOO_LATE : PACE_EXPOSED,
                       obstacle);
        } else if (conflict.time < first.time) {
            first = conflict;
            next = obstacle;
        }
    }
    if (next != NULL) {
        yield_to(pace, next, first.s);
    }
    keep_worse(&result, pace->yield_count > 0 ? PACE_HELD : PACE_FREE, pace->yields[0].obstacle);
    return result;
}

static DriveLimits limits_at(const Pace *pace, int brake_step)
{
    const SpeedLaw *law = &pace->law;
    double share = (double)brake_step / pace->settings->brake_steps;
    double decel =
        lesser(pace->settings->first_brake_factor * law->comfort.decel, law->hardest.decel);
    return (DriveLimits){.accel = law->comfort.accel,
                         .decel = lerp(decel, law->hardest.decel, share),
                         .jerk = lerp(law->comfort.jerk, law->hardest.jerk, square(share))};
}

PaceResult pace_path(Pace *pace, const Observation *seen, RoadPath path, double target_speed)
{
    pace->passage.count = pace_points(pace, target_speed);
    pace->passage.path = path;
    pace->yield_count = 0;
    int brake_step = 0;
    PaceResult result = {PACE_FREE, NULL};
    for (int round = 0; round < MAX_ROUNDS + pace->settings->brake_steps; round++) {
        DriveLimits limits = limits_at(pace, brake_step);
        bool keeps_gaps = integrate_profile(pace, target_speed, &limits);
        size_t known = pace->yield_count;
        result = check_profile(pace, seen);
        if (pace->yield_count > known) {
            continue;
        }
        if ((keeps_gaps && result.verdict != PACE_TOO_LATE) ||
            brake_step == pace->settings->brake_steps) {
            return result;
        }
        brake_step++;
    }
    return (PaceResult){PACE_TOO_LATE, result.obstacle};
}

PlanStatus pace_finish(Pace *pace, const PaceResult *result, Plan *plan)
{
    const PathStart *start = &pace->start;
    if (result->verdict == PACE_TOO_LATE) {
        double gap = result->obstacle->s.low - start->s - 0.5 * pace->mission->vehicle.length;
        return plan_fail(plan,
                         "the path does not clear 1 obstacle %.1f m ahead, and braking from %.1f "
                         "m/s at %.1f m/s2 is too late",
                         greater(gap, 0), start->speed, pace->law.hardest.decel);
    }
    passage_write(&pace->passage, &pace->mission->frame, start->time,
                  pace->settings->resample_tolerance, plan->trajectory);
    double keep_time = result->verdict == PACE_FREE ? pace->settings->keep_time_free
                                                    : pace->settings->keep_time_yielding;
    pace->keep_until = start->time + keep_time - 1e-6;
    return PLAN_NEW;
}

const char *pace_mode(const Pace *pace, const char *otherwise)
{
    if (pace->yield_count == 0) {
        return otherwise;
    }
    return pace->yields[0].forecast.rate.s > 0 ? "follow" : "stop";
}
