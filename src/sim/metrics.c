#include "sim/metrics.h"

#include "base/text.h"
#include "geometry/contact.h"
#include "sim/impact.h"

/* Below this speed, in m/s, yaw rate over speed says nothing about the path. */
static const double curvature_min_speed = 0.5;

// clang-format off
const MetricInfo metric_info[METRIC_COUNT] = {
    {"success", UNIT_NONE, BETTER_HIGHER, false, "1 if the outcome is success, else 0"},
    {"duration", UNIT_S, BETTER_LOWER, true, "time at which the run ended"},
    {"path_length", UNIT_M, BETTER_LOWER, true, "distance driven"},
    {"min_clearance", UNIT_M, BETTER_HIGHER, false, "least gap between footprints"},
    {"min_ttc", UNIT_S, BETTER_HIGHER, false, "least time to contact at constant velocities"},
    {"max_lat_accel", UNIT_MPS2, BETTER_LOWER, true, "peak lateral acceleration in the body frame"},
    {"mean_lat_accel", UNIT_MPS2, BETTER_LOWER, true, "mean lateral acceleration"},
    {"max_yaw_rate", UNIT_RADPS, BETTER_LOWER, true, "peak yaw rate"},
    {"mean_yaw_rate", UNIT_RADPS, BETTER_LOWER, true, "mean yaw rate"},
    {"max_jerk", UNIT_MPS3, BETTER_LOWER, true, "peak smoothed jerk, both axes together"},
    {"max_heading", UNIT_RAD, BETTER_LOWER, true, "peak angle to the lane, or to the line to the goal"},
    {"max_lateral_offset", UNIT_M, BETTER_LOWER, true, "peak distance from the starting lane's centre, or from that line"},
    {"max_lateral_error", UNIT_M, BETTER_LOWER, true, "peak distance from the plan being tracked"},
    {"mean_lateral_error", UNIT_M, BETTER_LOWER, true, "mean distance from that plan"},
    {"max_heading_error", UNIT_RAD, BETTER_LOWER, true, "peak angle between the body and that plan"},
    {"max_slip_angle", UNIT_RAD, BETTER_LOWER, true, "peak angle between the body and its velocity"},
    {"comfortable", UNIT_NONE, BETTER_HIGHER, true, "1 if the smoothed motion keeps nuPlan's bounds"},
    {"plan_failures", UNIT_NONE, BETTER_LOWER, false, "calls of the planner that gave no plan"},
    {"tracker_failures", UNIT_NONE, BETTER_LOWER, false, "calls of the tracker that gave no command"},
    {"min_speed", UNIT_MPS, BETTER_NEITHER, true, "lowest speed"},
    {"mean_speed", UNIT_MPS, BETTER_NEITHER, true, "mean speed"},
    {"max_speed", UNIT_MPS, BETTER_NEITHER, true, "highest speed"},
    {"max_accel", UNIT_MPS2, BETTER_LOWER, true, "peak longitudinal acceleration or braking"},
    {"max_steer", UNIT_RAD, BETTER_LOWER, true, "peak front-wheel angle"},
    {"max_curvature", UNIT_PER_M, BETTER_LOWER, true, "peak yaw rate over speed, above 0.5 m/s"},
    {"planned_length", UNIT_M, BETTER_LOWER, true, "length of the line through ref_x, ref_y"},
    {"max_planned_lat_accel", UNIT_MPS2, BETTER_LOWER, true, "peak of the plan's curvature times its speed squared"},
    {"reanchorings", UNIT_NONE, BETTER_LOWER, false, "times that the plan moved to the vehicle, which hides tracking error"},
    {"nuplan_comfortable", UNIT_NONE, BETTER_HIGHER, true, "1 if the motion keeps nuPlan's bounds under nuPlan's own filters"},
    {"commonroad_valid", UNIT_NONE, BETTER_HIGHER, false, "1 if the run is a valid solution of its CommonRoad file"},
    {"commonroad_fault", UNIT_NONE, BETTER_NEITHER, false, "if it is not, the rule that it breaks, as a word"},
    {"foresight", UNIT_NONE, BETTER_NEITHER, false, "1 if the planner was given true futures by sim.foresight, else 0"},
    {"score", UNIT_NONE, BETTER_HIGHER, false, "from 0 to 100: outcome, progress, time to collision, speeding and comfort"},
    {"at_fault", UNIT_NONE, BETTER_LOWER, false, "1 if the run ends in a collision that is the ego's fault, else 0"},
    {"impact_speed", UNIT_MPS, BETTER_LOWER, false, "relative speed of the two bodies in a collision; 0 with none"},
    {"untriggered", UNIT_NONE, BETTER_LOWER, false, "with a storyboard: 1 for a success in which one of its motions was never set off, else 0"},
};
// clang-format on

Metric metric_find(const char *name)
{
    Metric metric = 0;
    while (metric < METRIC_COUNT && !text_same(metric_info[metric].name, name)) {
        metric++;
    }
    return metric;
}

bool metrics_start(MetricsAccumulator *sums, const Mission *mission, Arena *arena)
{
    *sums = (MetricsAccumulator){.mission = mission, .broad_phase = broad_phase()};
    sums->heading = sums->heading_error = sums->slip = (PeakAngle){{1, 0}};
    sums->values[METRIC_MIN_CLEARANCE] = INFINITY;
    sums->values[METRIC_MIN_TTC] = INFINITY;
    sums->values[METRIC_MIN_SPEED] = INFINITY;
    sums->score = run_score_start(mission);
    nuplan_comfort_start(&sums->nuplan);
    return comfort_start(&sums->comfort, mission->step, arena);
}

static void keep_peak(MetricsAccumulator *sums, Metric metric, double value)
{
    sums->values[metric] = greater(sums->values[metric], fabs(value));
}

static void keep_least(MetricsAccumulator *sums, Metric metric, double value)
{
    sums->values[metric] = lesser(sums->values[metric], value);
}

static void keep_peak_angle(PeakAngle *peak, Vec2 turn)
{
    turn.y = fabs(turn.y);
    if (vec_cross(peak->turn, turn) > 0 || (turn.y == 0 && turn.x < 0)) {
        peak->turn = turn;
    }
}

static void measure_ttc(MetricsAccumulator *sums, const Snapshot *now)
{
    const Traffic *traffic = now->traffic;
    const Vehicle *vehicle = &sums->mission->vehicle;
    const Box box = vehicle_footprint(vehicle, now->ego.pose);
    const Vec2 velocity = state_world_velocity(&now->ego);
    for (size_t first = 0; first < traffic->count; first += OBSTACLE_BLOCK_SIZE) {
        double margin[OBSTACLE_BLOCK_SIZE];
        double horizon = greater(sums->values[METRIC_MIN_TTC], sums->score.least_ttc);
        sums->broad_phase->find_non_colliding(&traffic->blocks[first / OBSTACLE_BLOCK_SIZE], &box,
                                              velocity, horizon, margin);
        for (size_t i = first; i < first + OBSTACLE_BLOCK_SIZE && i < traffic->count; i++) {
            const ObstacleState *other = &traffic->states[i];
            if (!(margin[i - first] <= 0) || other->absent) {
                continue;
            }
            double ttc = time_to_contact(&box, &traffic->obstacles[i].shape, other->pose,
                                         vec_sub(other->velocity, velocity));
            keep_least(sums, METRIC_MIN_TTC, ttc);
            if (ttc < sums->score.least_ttc && !ego_stands(vehicle, &now->ego) &&
                !ego_has_behind(vehicle, &now->ego, other->pose.position)) {
                sums->score.least_ttc = ttc;
            }
        }
    }
}

static void measure_motion(MetricsAccumulator *sums, const Snapshot *now)
{
    const VehicleState *ego = &now->ego;
    double speed = state_speed(ego);
    if (sums->samples++ > 0) {
        sums->values[METRIC_PATH_LENGTH] += vec_distance(ego->pose.position, sums->position);
    }
    sums->position = ego->pose.position;
    sums->values[METRIC_DURATION] = now->time;
    sums->values[METRIC_MEAN_LAT_ACCEL] += fabs(ego->lat_accel);
    sums->values[METRIC_MEAN_YAW_RATE] += fabs(ego->yaw_rate);
    sums->values[METRIC_MEAN_SPEED] += speed;
    keep_least(sums, METRIC_MIN_SPEED, speed);
    keep_peak(sums, METRIC_MAX_SPEED, speed);
    keep_peak(sums, METRIC_MAX_ACCEL, ego->accel);
    keep_peak(sums, METRIC_MAX_LAT_ACCEL, ego->lat_accel);
    keep_peak(sums, METRIC_MAX_YAW_RATE, ego->yaw_rate);
    keep_peak(sums, METRIC_MAX_STEER, ego->steer);
    if (speed > curvature_min_speed) {
        keep_peak(sums, METRIC_MAX_CURVATURE, ego->yaw_rate / speed);
    }
    if (state_is_rolling(ego)) {
        keep_peak_angle(&sums->slip, ego->velocity);
    }
}

static void measure_tracking(MetricsAccumulator *sums, const Snapshot *now)
{
    const TrajectoryPoint *foot = &now->fix.foot;
    if (sums->planned_samples++ > 0) {
        sums->values[METRIC_PLANNED_LENGTH] += vec_distance(foot->position, sums->planned_position);
    }
    sums->planned_position = foot->position;
    sums->values[METRIC_MEAN_LATERAL_ERROR] += fabs(now->fix.offset);
    keep_peak(sums, METRIC_MAX_LATERAL_ERROR, now->fix.offset);
    keep_peak(sums, METRIC_MAX_PLANNED_LAT_ACCEL, foot->curvature * square(foot->speed));
    keep_peak_angle(&sums->heading_error, vec_to_frame(now->ego.pose.facing, foot->tangent));
}

void metrics_add(MetricsAccumulator *sums, const Snapshot *now)
{
    const Mission *mission = sums->mission;
    Vec2 along = frame_at(&mission->frame, now->place.s).tangent;
    keep_peak_angle(&sums->heading, vec_to_frame(now->ego.pose.facing, along));
    keep_peak(sums, METRIC_MAX_LATERAL_OFFSET, now->place.d - mission->home_d);
    keep_least(sums, METRIC_MIN_CLEARANCE, now->clearance);
    measure_ttc(sums, now);
    measure_motion(sums, now);
    run_score_add(&sums->score, mission, now);
    comfort_add(&sums->comfort, &now->ego);
    nuplan_comfort_add(&sums->nuplan, now->time, &now->ego);
    if (now->has_plan) {
        measure_tracking(sums, now);
    }
}

void metrics_finish(MetricsAccumulator *sums, double values[METRIC_COUNT])
{
    static const Metric of_the_plan[] = {METRIC_MAX_LATERAL_ERROR, METRIC_MEAN_LATERAL_ERROR,
                                         METRIC_MAX_HEADING_ERROR, METRIC_PLANNED_LENGTH,
                                         METRIC_MAX_PLANNED_LAT_ACCEL};
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        values[metric] = isfinite(sums->values[metric]) ? sums->values[metric] : NAN;
    }
    comfort_finish(&sums->comfort);
    values[METRIC_MAX_JERK] = sqrt(sums->comfort.max_jerk2);
    values[METRIC_COMFORTABLE] = sums->comfort.within_bounds;
    values[METRIC_NUPLAN_COMFORTABLE] = nuplan_comfort_finish(&sums->nuplan);
    values[METRIC_FORESIGHT] = sums->mission->foresight;
    values[METRIC_MEAN_LAT_ACCEL] /= (double)sums->samples;
    values[METRIC_MEAN_YAW_RATE] /= (double)sums->samples;
    values[METRIC_MEAN_SPEED] /= (double)sums->samples;
    values[METRIC_MEAN_LATERAL_ERROR] /= (double)sums->planned_samples;
    values[METRIC_MAX_HEADING] = vec_angle(sums->heading.turn);
    values[METRIC_MAX_HEADING_ERROR] = vec_angle(sums->heading_error.turn);
    values[METRIC_MAX_SLIP_ANGLE] = vec_angle(sums->slip.turn);
    values[METRIC_REANCHORINGS] = NAN; /* only the loop sees one plan replace another */
    if (values[METRIC_MIN_CLEARANCE] == 0) {
        values[METRIC_MIN_TTC] = 0;
    }
    if (sums->mission->vehicle.kind != VEHICLE_CAR) {
        values[METRIC_MAX_STEER] = NAN;
    }
    for (size_t i = 0; sums->planned_samples == 0 && i < COUNT_OF(of_the_plan); i++) {
        values[of_the_plan[i]] = NAN;
    }
}

void metrics_conclude(const MetricsAccumulator *sums, const Judge *judge, Outcome outcome,
                      double values[METRIC_COUNT])
{
    const Impact impact = outcome == OUTCOME_COLLISION
                              ? impact_with(sums->mission, &sums->score.last, judge->nearest)
                              : (Impact){false, 0};
    const ScoredFacts facts = {outcome, impact.at_fault, values[METRIC_COMFORTABLE] == 1,
                               judge_goes_by_story(judge) ? free_progress_share(&judge->progress)
                                                          : NAN};
    values[METRIC_SCORE] = run_score(&sums->score, sums->mission, facts);
    values[METRIC_AT_FAULT] = outcome == OUTCOME_ERROR ? NAN : (double)impact.at_fault;
    values[METRIC_IMPACT_SPEED] = outcome == OUTCOME_ERROR ? NAN : impact.speed;
    values[METRIC_UNTRIGGERED] = outcome == OUTCOME_ERROR || judge->traffic->entities == NULL
                                     ? NAN
                                     : (double)(judge_untriggered_part(judge, outcome) != NULL);
}
