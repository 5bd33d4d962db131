#include "sim/metrics.h"

#include "base/text.h"
#include "geometry/contact.h"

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

bool meter_start(Meter *meter, const Mission *mission, Arena *arena)
{
    *meter = (Meter){.mission = mission, .broad_phase = broad_phase()};
    meter->heading = meter->heading_error = meter->slip = (PeakAngle){{1, 0}};
    meter->values[METRIC_MIN_CLEARANCE] = INFINITY;
    meter->values[METRIC_MIN_TTC] = INFINITY;
    meter->values[METRIC_MIN_SPEED] = INFINITY;
    return comfort_start(&meter->comfort, mission->step, arena);
}

static void keep_peak(Meter *meter, Metric metric, double value)
{
    meter->values[metric] = greater(meter->values[metric], fabs(value));
}

static void keep_least(Meter *meter, Metric metric, double value)
{
    meter->values[metric] = lesser(meter->values[metric], value);
}

static void keep_peak_angle(PeakAngle *peak, Vec2 turn)
{
    turn.y = fabs(turn.y);
    if (vec_cross(peak->turn, turn) > 0 || (turn.y == 0 && turn.x < 0)) {
        peak->turn = turn;
    }
}

static void measure_ttc(Meter *meter, const Moment *now)
{
    const Traffic *traffic = now->traffic;
    const Box box = vehicle_footprint(&meter->mission->vehicle, now->ego.pose);
    const Vec2 velocity = state_world_velocity(&now->ego);
    for (size_t first = 0; first < traffic->count; first += OBSTACLE_BLOCK_SIZE) {
        double margin[OBSTACLE_BLOCK_SIZE];
        meter->broad_phase->find_non_colliding(&traffic->blocks[first / OBSTACLE_BLOCK_SIZE], &box,
                                               velocity, meter->values[METRIC_MIN_TTC], margin);
        for (size_t i = first; i < first + OBSTACLE_BLOCK_SIZE && i < traffic->count; i++) {
            const ObstacleState *other = &traffic->states[i];
            if (margin[i - first] <= 0 && !other->absent) {
                keep_least(meter, METRIC_MIN_TTC,
                           time_to_contact(&box, &traffic->obstacles[i].shape, other->pose,
                                           vec_sub(other->velocity, velocity)));
            }
        }
    }
}

static void measure_motion(Meter *meter, const Moment *now)
{
    const VehicleState *ego = &now->ego;
    double speed = state_speed(ego);
    if (meter->samples++ > 0) {
        meter->values[METRIC_PATH_LENGTH] += vec_distance(ego->pose.position, meter->position);
    }
    meter->position = ego->pose.position;
    meter->values[METRIC_DURATION] = now->time;
    meter->values[METRIC_MEAN_LAT_ACCEL] += fabs(ego->lat_accel);
    meter->values[METRIC_MEAN_YAW_RATE] += fabs(ego->yaw_rate);
    meter->values[METRIC_MEAN_SPEED] += speed;
    keep_least(meter, METRIC_MIN_SPEED, speed);
    keep_peak(meter, METRIC_MAX_SPEED, speed);
    keep_peak(meter, METRIC_MAX_ACCEL, ego->accel);
    keep_peak(meter, METRIC_MAX_LAT_ACCEL, ego->lat_accel);
    keep_peak(meter, METRIC_MAX_YAW_RATE, ego->yaw_rate);
    keep_peak(meter, METRIC_MAX_STEER, ego->steer);
    if (speed > curvature_min_speed) {
        keep_peak(meter, METRIC_MAX_CURVATURE, ego->yaw_rate / speed);
    }
    if (state_is_rolling(ego)) {
        keep_peak_angle(&meter->slip, ego->velocity);
    }
}

static void measure_tracking(Meter *meter, const Moment *now)
{
    const TrajectoryPoint *foot = &now->fix.foot;
    if (meter->planned_samples++ > 0) {
        meter->values[METRIC_PLANNED_LENGTH] +=
            vec_distance(foot->position, meter->planned_position);
    }
    meter->planned_position = foot->position;
    meter->values[METRIC_MEAN_LATERAL_ERROR] += fabs(now->fix.offset);
    keep_peak(meter, METRIC_MAX_LATERAL_ERROR, now->fix.offset);
    keep_peak(meter, METRIC_MAX_PLANNED_LAT_ACCEL, foot->curvature * square(foot->speed));
    keep_peak_angle(&meter->heading_error, vec_to_frame(now->ego.pose.facing, foot->tangent));
}

void meter_add(Meter *meter, const Moment *now)
{
    const Mission *mission = meter->mission;
    Vec2 along = frame_at(&mission->frame, now->place.s).tangent;
    keep_peak_angle(&meter->heading, vec_to_frame(now->ego.pose.facing, along));
    keep_peak(meter, METRIC_MAX_LATERAL_OFFSET, now->place.d - mission->home_d);
    keep_least(meter, METRIC_MIN_CLEARANCE, now->clearance);
    measure_ttc(meter, now);
    measure_motion(meter, now);
    comfort_add(&meter->comfort, &now->ego);
    if (now->has_plan) {
        measure_tracking(meter, now);
    }
}

void meter_finish(Meter *meter, double values[METRIC_COUNT])
{
    static const Metric of_the_plan[] = {METRIC_MAX_LATERAL_ERROR, METRIC_MEAN_LATERAL_ERROR,
                                         METRIC_MAX_HEADING_ERROR, METRIC_PLANNED_LENGTH,
                                         METRIC_MAX_PLANNED_LAT_ACCEL};
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        values[metric] = isfinite(meter->values[metric]) ? meter->values[metric] : NAN;
    }
    comfort_finish(&meter->comfort);
    values[METRIC_MAX_JERK] = sqrt(meter->comfort.max_jerk2);
    values[METRIC_COMFORTABLE] = meter->comfort.within_bounds;
    values[METRIC_MEAN_LAT_ACCEL] /= (double)meter->samples;
    values[METRIC_MEAN_YAW_RATE] /= (double)meter->samples;
    values[METRIC_MEAN_SPEED] /= (double)meter->samples;
    values[METRIC_MEAN_LATERAL_ERROR] /= (double)meter->planned_samples;
    values[METRIC_MAX_HEADING] = vec_angle(meter->heading.turn);
    values[METRIC_MAX_HEADING_ERROR] = vec_angle(meter->heading_error.turn);
    values[METRIC_MAX_SLIP_ANGLE] = vec_angle(meter->slip.turn);
    if (values[METRIC_MIN_CLEARANCE] == 0) {
        values[METRIC_MIN_TTC] = 0;
    }
    if (meter->mission->vehicle.kind != VEHICLE_CAR) {
        values[METRIC_MAX_STEER] = NAN;
    }
    for (size_t i = 0; meter->planned_samples == 0 && i < COUNT_OF(of_the_plan); i++) {
        values[of_the_plan[i]] = NAN;
    }
}
