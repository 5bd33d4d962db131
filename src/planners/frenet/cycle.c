#include "planners/frenet/cycle.h"

#include "planners/frenet/gaps.h"
#include "planners/frenet/obstacle_rows.h"

static const double speed_tolerance = 0.1; /* m/s above the top speed that is no violation */
static const double unlimited_jerk = 1e6;  /* m/s3; stands for no limit */
static const double waiting_share = 0.25;  /* of the wanted speed, above which it is not held up */
static const double longest_wait = 3;      /* times patience_time; caution falls no further */

enum {
    ESTIMATE_PIECES = 32 /* over which the time to the goal is integrated */
};

static double bend_accel_of(const FrenetSettings *settings, const Mission *mission)
{
    return lesser(settings->bend_accel,
                  settings->bends.bend_grip_share * mission->friction * GRAVITY);
}

static KernelParams kernel_params_of(const FrenetSettings *settings, const Mission *mission)
{
    const DriveLimits *limits = &mission->limits;
    Vehicle steered = mission->vehicle;
    steered.car.max_steer = lesser(steered.car.max_steer, limits->steer);
    return (KernelParams){
        .step = (float)frenet_point_time(settings, 1),
        .half_length = (float)(0.5 * steered.length),
        .half_width = (float)(0.5 * steered.width),
        .wheelbase = (float)vehicle_wheelbase(&steered),
        .max_accel = (float)limits->accel,
        .max_decel = (float)limits->decel,
        .max_jerk = (float)lesser(limits->jerk, unlimited_jerk),
        .max_speed =
            (float)(greater(steered.max_speed, state_speed(&mission->start)) + speed_tolerance),
        .max_curvature = (float)vehicle_max_curvature(&steered),
        .max_steer_rate = (float)(settings->checks.usable_steer_rate_share * limits->steer_rate),
        .grip = (float)(settings->grip_share * mission->friction * GRAVITY),
        .min_clearance = (float)settings->min_clearance,
        .comfort_clearance = (float)settings->comfort_clearance,
        .edge_slack = mission->road->map != NULL ? (float)settings->edges.map_edge_slack : 0,
        .jerk_weight = (float)settings->jerk_weight,
        .accel_weight = (float)settings->accel_weight,
        .progress_weight = (float)settings->progress_weight,
        .discomfort_accel = (float)settings->motion.discomfort_accel,
        .discomfort_decel = (float)settings->motion.discomfort_decel,
        .discomfort_lat_accel = (float)settings->motion.discomfort_lat_accel,
        .discomfort_jerk = (float)settings->motion.discomfort_jerk,
        .discomfort_lat_jerk = (float)settings->motion.discomfort_lat_jerk,
        .discomfort_weight = (float)settings->motion.discomfort_weight,
        .speeding_weight = (float)settings->motion.speeding_weight,
        .end_offset_weight = (float)settings->motion.end_offset_weight,
        .steer_rate_cost = (float)settings->motion.steer_rate_cost,
        .oncoming_lane_weight = (float)settings->motion.oncoming_lane_weight,
        .near_edge_weight = (float)settings->motion.near_edge_weight,
        .near_edge_margin = (float)settings->motion.near_edge_margin,
        .near_edge_margin_growth = (float)settings->motion.near_edge_margin_growth,
        .steering_excess_floor = (float)settings->checks.steering_excess_floor,
        .steering_excess_speed = (float)settings->checks.steering_excess_speed,
        .contact_sharpness = (float)settings->traffic.contact_sharpness,
    };
}

bool frenet_cycle_init(FrenetCycle *cycle, const FrenetSettings *settings, const Mission *mission,
                       Arena *arena)
{
    *cycle = (FrenetCycle){.settings = settings,
                           .mission = mission,
                           .traffic_kernels = frenet_traffic_kernels(),
                           .params = kernel_params_of(settings, mission),
                           .own_side = {-INFINITY, INFINITY}};
    return bend_speed_limit_init(&cycle->speed_limit, &settings->bends, mission,
                                 bend_accel_of(settings, mission), arena) &&
           drivable_area_init(&cycle->area, &settings->edges, mission->road, arena) &&
           frenet_obstacles_init(&cycle->obstacles, settings, mission, arena);
}

const FrenetObstacle *frenet_leader_at(const FrenetCycle *cycle, double d)
{
    const FrenetObstacles *obstacles = &cycle->obstacles;
    const FrenetObstacle *leader = NULL;
    for (const FrenetObstacle *predicted = obstacles->items;
         predicted < obstacles->items + obstacles->count; predicted++) {
        const FrenetObstacleState *now = &predicted->at[0];
        const FrenetObstacleState *last = &predicted->at[FRENET_STEPS];
        bool leads = predicted->is_likely && now->place.s > cycle->origin && last->in_line &&
                     last->speed >= 0 &&
                     fabs(last->place.d - d) <
                         last->reach.d + cycle->params.half_width + cycle->params.min_clearance;
        if (leads && (leader == NULL || now->place.s - now->reach.s <
                                            leader->at[0].place.s - leader->at[0].reach.s)) {
            leader = predicted;
        }
    }
    return leader;
}

/* The time to the goal at the wanted speed, with the bends on the way. */
static double time_to_goal(const FrenetCycle *cycle, double speed)
{
    double accel = cycle->settings->goal.goal_estimate_accel;
    double piece = cycle->goal.s.low / ESTIMATE_PIECES;
    double now = cycle->start.longitudinal.speed;
    double time = 0;
    for (int i = 0; i < ESTIMATE_PIECES; i++) {
        double next = lesser(lesser(speed, frenet_speed_limit(cycle, (i + 1) * piece)),
                             sqrt(square(now) + 2 * accel * piece));
        time += 2 * piece / greater(now + next, 0.1);
        now = next;
    }
    return time;
}

/* Raises the speed on straights and in bends until the goal is reached before the deadline. */
static double speed_up_if_late(FrenetCycle *cycle, double speed)
{
    const FrenetGoalSettings *settings = &cycle->settings->goal;
    const GoalBox *goal = &cycle->goal;
    double deadline = settings->goal_deadline_share * goal->time.high;
    bool is_ahead = goal->is_set && goal->has_position && goal->s.low > 0 &&
                    deadline > settings->goal_min_time_left;
    double most = sqrt(settings->late_grip_share * cycle->params.grip /
                       bend_accel_of(cycle->settings, cycle->mission));
    cycle->bend_speed_factor = 1;
    for (int i = 0;
         is_ahead && i < settings->late_speed_steps && time_to_goal(cycle, speed) > deadline; i++) {
        speed = lesser(speed * settings->late_speed_factor,
                       greater(speed, goal->s.high / goal->time.low));
        cycle->bend_speed_factor =
            lesser(cycle->bend_speed_factor * settings->late_speed_factor, greater(most, 1));
    }
    return speed;
}

/* Whether full throttle could still reach the goal in time. If not, the goal is given up. */
static bool is_within_reach(const FrenetCycle *cycle)
{

    double time = cycle->goal.time.high;
    double mean_speed =
        lesser(cycle->start.longitudinal.speed + 0.5 * cycle->params.max_accel * time,
               cycle->params.max_speed);
    return cycle->goal.s.low <= mean_speed * time + cycle->settings->goal.goal_reach_margin;
}

/* At low speed, yaw rate over speed is ill-conditioned, so the steering angle is used. */
static double body_curvature(const Vehicle *vehicle, const VehicleState *ego,
                             double yaw_rate_min_speed)
{
    double speed = state_speed(ego);
    if (speed > yaw_rate_min_speed) {
        return ego->yaw_rate / speed;
    }
    double at_rear_axle = tan(ego->steer) / vehicle_wheelbase(vehicle);
    return at_rear_axle / sqrt(1 + square(vehicle->car.rear_axle * at_rear_axle));
}

/* Nearness and steering cost as much at a crawl, so progress has to count for more. */
static double crawl_factor(const FrenetCycle *cycle)
{
    double speed = greater(cycle->mission->target_speed, speed_tolerance);
    return cycle->mission->goal.kind == GOAL_STATES
               ? 1
               : greater(cycle->settings->motion.crawl_speed / speed, 1);
}

/* Within one horizon, squeezing past something can cost more than standing still, and then the car
 * would stand for ever. So while it is held up, nearness counts less and less. The checks stay. A
 * timed goal needs none of this, as missing it has a cost. */
static void lose_patience(FrenetCycle *cycle, double time)
{
    const FrenetMotionSettings *motion = &cycle->settings->motion;
    bool waits = cycle->mission->goal.kind != GOAL_STATES &&
                 cycle->start.longitudinal.speed <
                     lesser(motion->waiting_speed, waiting_share * cycle->params.wanted_speed);
    cycle->waited = clamp(cycle->waited + (waits ? 1 : -1) * (time - cycle->time), 0,
                          longest_wait * motion->patience_time);
    cycle->time = time;
    cycle->caution = 1 / (1 + square(cycle->waited / motion->patience_time));
    cycle->params.near_edge_weight = (float)(motion->near_edge_weight * cycle->caution);
}

/* Only a map says which way a lane runs. Elsewhere the traffic shows it. */
static void note_oncoming_lanes(FrenetCycle *cycle)
{
    const Mission *mission = cycle->mission;
    const FrenetObstacles *set = &cycle->obstacles;
    double width = mission->road->lane_width;
    for (const FrenetObstacle *other = set->items; other < set->items + set->count; other++) {
        const FrenetObstacleState *at = &other->at[0];
        if (other->is_vulnerable || !at->in_line ||
            at->speed > -cycle->settings->traffic.head_on_min_speed) {
            continue;
        }
        double lanes = round((at->place.d - mission->home_d) / width);
        if (lanes > 0) {
            cycle->own_side.high =
                lesser(cycle->own_side.high, mission->home_d + (lanes - 0.5) * width);
        } else if (lanes < 0) {
            cycle->own_side.low =
                greater(cycle->own_side.low, mission->home_d + (lanes + 0.5) * width);
        }
    }
}

void frenet_cycle_begin(FrenetCycle *cycle, const Observation *seen, const GoalBox *goal,
                        double origin, RoadState start)
{
    const FrenetSettings *settings = cycle->settings;
    const Mission *mission = cycle->mission;
    cycle->origin = origin;
    cycle->start = start;
    cycle->previous = NULL;
    cycle->gap_scale = mission->road->map != NULL ? settings->traffic.map_gap_scale : 1;
    cycle->standstill_gap =
        lesser(settings->standstill_gap, standstill_gap_for(seen, INFINITY) / cycle->gap_scale);
    cycle->params.body_curvature =
        (float)body_curvature(&mission->vehicle, &seen->ego, settings->replan.yaw_rate_min_speed);
    cycle->goal = goal_box_from(&settings->goal, goal, seen->time, origin);
    cycle->goal.is_set = cycle->goal.is_set && is_within_reach(cycle);

    /* The target speed is the vehicle's own, and the profiles' is that of s. */
    FramePoint road = frame_at(&mission->frame, origin);
    cycle->origin_position = road.position;
    double cruise = mission->target_speed / greater(frame_scale(&road, start.lateral.d), 0.5);
    double wanted = speed_up_if_late(cycle, goal_box_speed(&settings->goal, &cycle->goal, cruise));
    cycle->params.wanted_speed = (float)lesser(wanted, mission->vehicle.max_speed);
    cycle->params.progress_weight =
        (float)(settings->progress_weight * frenet_lateness_factor(cycle) * crawl_factor(cycle));
    lose_patience(cycle, seen->time);
    frenet_obstacles_update(&cycle->obstacles, seen);
    frenet_measure_gaps(&cycle->obstacles, &cycle->area);
    frenet_fill_obstacle_rows(cycle);
    note_oncoming_lanes(cycle);
    cycle->leader = frenet_leader_at(cycle, start.lateral.d);
}
