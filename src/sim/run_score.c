#include "sim/run_score.h"

/* nuPlan's weights, and its bound on the time to collision in s. */
static const struct {
    double progress, ttc, speed, comfort;
} weights = {5, 5, 4, 2};
static const double ttc_bound = 0.95;

/* The mean excess over the limit that forfeits that term: nuPlan's 2.23 m/s, at 40 km/h. */
static const double most_speeding = 0.2;
static const double least_limit = 0.5; /* m/s, for a target speed of zero */

static const double least_way = 0.1; /* m; a scenario that asks for less asks for none */

/* The most that is kept by a run which ends short of its goal, and by one that is hit. */
static const double unfinished_share = 0.25;
static const double hit_share = 0.125;

ScoreSums run_score_start(const Mission *mission)
{
    return (ScoreSums){.last.ego = mission->start, .least_ttc = ttc_bound};
}

/* On a map the target speed is veer's own choice, so there only a sign sets a limit. */
static double speed_limit(const Mission *mission, const Snapshot *now)
{
    double limit = greater(mission->target_speed, least_limit);
    if (mission->road != NULL && mission->road->map != NULL) {
        const RoadSection *section = road_section_at(mission->road, now->place.s);
        limit = section != NULL ? greater(limit, given_or(section->speed_limit, INFINITY)) : limit;
    }
    return greater(limit, state_speed(&mission->start) - REFERENCE_ACCEL * now->time);
}

void run_score_add(ScoreSums *sums, const Mission *mission, const Snapshot *now)
{
    double speed = state_speed(&now->ego);
    if (speed > mission->target_speed) {
        double excess = greater(speed / speed_limit(mission, now) - 1, 0);
        sums->speeding += excess * greater(now->time - sums->last.time, 0);
    }
    sums->last = *now;
}

static double start_station(const Mission *mission)
{
    return mission_locate_start(mission, mission->start.pose.position).s;
}

/* How far an unhindered vehicle gets in some time, in m. */
static double reference_distance(const Mission *mission, double time)
{
    const Ramp ramp = {lesser(state_speed(&mission->start), mission->target_speed),
                       lesser(REFERENCE_ACCEL, mission->vehicle.max_accel), mission->target_speed};
    double distance =
        ramp.speed < ramp.target_speed ? ramp_progress(ramp, time).distance : ramp.speed * time;
    if (mission->road == NULL) {
        return distance;
    }
    double end = road_extent(mission->road).high - mission->vehicle.length;
    return lesser(distance, end - start_station(mission));
}

/* In m, along the road, or on open ground straight towards the goal. */
typedef struct {
    double gained;
    double whole; /* INFINITY if the goal is at no place */
} WayToGoal;

static WayToGoal way_to_goal(const Mission *mission, const Snapshot *last)
{
    const Goal *goal = &mission->goal;
    const Vec2 start = mission->start.pose.position;
    const Vec2 end = last->ego.pose.position;
    if (mission->road == NULL && goal->kind == GOAL_DISC) {
        double apart = vec_distance(start, goal->position);
        return (WayToGoal){apart - vec_distance(end, goal->position), apart - goal->radius};
    }
    if (mission->road == NULL && goal->kind == GOAL_LINE) {
        double apart = goal->position.x - start.x;
        return (WayToGoal){apart < 0 ? start.x - end.x : end.x - start.x, fabs(apart)};
    }
    double from = start_station(mission);
    double to = goal->kind == GOAL_STATES ? goal->aim_s.low : mission_goal_place(mission).s;
    return (WayToGoal){last->place.s - from, isfinite(to) ? to - from : INFINITY};
}

/* When the last of the goal's windows opened that had opened by `time`; 0 if it has none. */
static double window_opening(const Goal *goal, double time)
{
    double opening = 0;
    for (size_t i = 0; goal->kind == GOAL_STATES && i < goal->state_count; i++) {
        if (goal->states[i].time.low <= time + 1e-6) {
            opening = greater(opening, goal->states[i].time.low);
        }
    }
    return opening;
}

/* Of a success. Nobody can arrive before the goal's window opens. */
static double progress_of(const Mission *mission, const Snapshot *last)
{
    double reference = reference_distance(mission, last->time);
    if (reference < least_way) {
        return 1;
    }
    double progress = way_to_goal(mission, last).gained / reference;
    if (goal_has_position(&mission->goal)) {
        progress = greater(progress, window_opening(&mission->goal, last->time) / last->time);
    }
    return clamp(progress, 0, 1);
}

static double share_of_way(const Mission *mission, const Snapshot *last)
{
    WayToGoal way = way_to_goal(mission, last);
    if (!(isfinite(way.whole) && way.whole > least_way)) {
        way.whole = greater(reference_distance(mission, mission->duration), least_way);
    }
    return clamp(way.gained / way.whole, 0, 1);
}

static double weighted_mean(const ScoreSums *sums, const Mission *mission, double progress,
                            bool comfortable)
{
    double speeding = sums->speeding > 0 ? sums->speeding / sums->last.time : 0;
    /* The bounds of comfort are those of a car's passengers. */
    double comfort_weight = mission->vehicle.kind == VEHICLE_CAR ? weights.comfort : 0;
    return (weights.progress * progress + weights.ttc * sums->least_ttc / ttc_bound +
            weights.speed * greater(1 - speeding / most_speeding, 0) +
            comfort_weight * comfortable) /
           (weights.progress + weights.ttc + weights.speed + comfort_weight);
}

double run_score(const ScoreSums *sums, const Mission *mission, ScoredFacts facts)
{
    if (facts.at_fault || facts.outcome == OUTCOME_OFF_ROAD || facts.outcome == OUTCOME_ERROR) {
        return 0;
    }
    if (facts.outcome != OUTCOME_SUCCESS) {
        double most = facts.outcome == OUTCOME_COLLISION ? hit_share : unfinished_share;
        double share = share_of_way(mission, &sums->last);
        if (facts.outcome != OUTCOME_COLLISION) {
            share = given_or(facts.progress, share);
        }
        return 100 * most * share * weighted_mean(sums, mission, 0, facts.comfortable);
    }
    double progress = given_or(facts.progress, progress_of(mission, &sums->last));
    /* Arriving, however late, is never worse than giving up. */
    double least = goal_has_position(&mission->goal) ? unfinished_share : 0;
    return 100 * clamp(progress / FULL_PROGRESS, least, 1) *
           weighted_mean(sums, mission, progress, facts.comfortable);
}
