#include "planners/zhai/rollout.h"

const Param apf_rollout_params[] = {
    PARAM_GROUP(ApfRolloutSettings, motion, zhai_motion_params),
    PARAM_INT(ApfRolloutSettings, rollout_steps, 40, 20, ZHAI_MAX_STEPS, CHOSEN | ADVANCED,
              "steps of rollout_step_time in a plan"),
    PARAM_INT(ApfRolloutSettings, keep_steps, 16, 1, ZHAI_MAX_STEPS, CHOSEN | ADVANCED,
              "steps after which a plan is remade in any case"),
    PARAM_REAL(ApfRolloutSettings, replan_side_error, UNIT_M, 0.5, 0.01, 10,
               CHOSEN | ADVANCED | SCALED,
               "a vehicle this far beside its plan gets a new one, from where it is"),
    PARAM_REAL(ApfRolloutSettings, replan_along_error, UNIT_M, 1, 0.01, 20,
               CHOSEN | ADVANCED | SCALED,
               "a vehicle this far ahead of or behind its plan gets a new one, from where it is"),
    PARAM_REAL(ApfRolloutSettings, road_edge_gap, UNIT_M, 0.25, 0, 2, CHOSEN | ADVANCED | SCALED,
               "gap that the steering keeps between the footprint and the road's edge"),
    PARAM_REAL(ApfRolloutSettings, arrival_radius_share, UNIT_NONE, 0.5, 0.05, 1, CHOSEN | ADVANCED,
               "a plan counts as arrived within this share of a goal disc's radius"),
    PARAM_REAL(ApfRolloutSettings, finish_overrun, UNIT_M, 1, 0, 20, CHOSEN | ADVANCED | SCALED,
               "a plan counts as arrived this far past a finish line"),
    PARAM_GROUP(ApfRolloutSettings, prediction, constant_turn_prediction_params),
    PARAM_END,
};

/* Below this forward speed in m/s, scaled, the direction of the velocity is mostly noise. */
static const double least_course_speed = 0.1;

bool rollout_init(ApfRollout *rollout, const ApfRolloutSettings *settings, const Mission *mission,
                  Arena *arena)
{
    rollout->settings = settings;
    rollout->point_count = (size_t)settings->rollout_steps + 1;
    rollout->keep_steps = (size_t)lesser(settings->keep_steps, settings->rollout_steps);
    rollout->step_time = settings->motion.rollout_step_time;
    flat_frame_init(&rollout->flat_frame, mission, settings->road_edge_gap);
    envelope_init(&rollout->envelope, &settings->motion, &rollout->flat_frame);
    rollout->rows =
        ARENA_NEW(arena, FlatObstacle, rollout->point_count * mission->max_obstacles + 1);
    return rollout->rows != NULL && flat_obstacles_init(&rollout->present, mission, arena) &&
           forecast_monitor_init(&rollout->monitor, &settings->prediction, mission, arena);
}

static bool is_followed(const ApfRollout *rollout, const Observation *seen, const Plan *plan,
                        TrajectoryPoint *due)
{
    if (plan->current == NULL || plan->braking) {
        return false;
    }
    *due = trajectory_at_time(plan->current, seen->time);
    Vec2 error = vec_to_frame(vec_sub(seen->ego.pose.position, due->position), due->tangent);
    return fabs(error.x) < rollout->settings->replan_along_error &&
           fabs(error.y) < rollout->settings->replan_side_error;
}

bool rollout_can_keep(ApfRollout *rollout, const Observation *seen, const Plan *plan)
{
    TrajectoryPoint due;
    rollout->calls++;
    return rollout_step_at(rollout, seen->time) < rollout->keep_steps &&
           is_followed(rollout, seen, plan, &due) &&
           forecast_monitor_holds(&rollout->monitor, seen);
}

/* The rate at which the road turns under a vehicle. */
static double road_rate(const FramePoint *road, const ZhaiState *ego)
{
    return road->curvature * ego->speed * ego->pose.facing.x /
           frame_scale(road, ego->pose.position.y);
}

/* A plan that has run its time goes on from its last point, and not from between two. The path
 * then does not depend on how the planner's calls fall among the points. */
static double time_since_last_point(const ApfRollout *rollout, double time)
{
    size_t step = rollout_step_at(rollout, time);
    double since = time - rollout->plan_time - (double)step * rollout->step_time;
    bool is_between = since > 1e-6 * rollout->step_time && since < rollout->step_time;
    return step >= rollout->keep_steps && is_between ? since : 0;
}

void rollout_begin(ApfRollout *rollout, const Observation *seen, const Plan *plan)
{
    const VehicleState *ego = &seen->ego;
    ZhaiState start = {{ego->pose.position, vec_unit(state_world_velocity(ego), ego->pose.facing)},
                       state_speed(ego),
                       ego->accel,
                       ego->yaw_rate};
    const Scale scale = rollout->flat_frame.scale;
    if (ego->velocity.x < least_course_speed * scale.size / scale.time) {
        start.pose.facing = ego->pose.facing;
    }
    TrajectoryPoint due;
    rollout->head_start = 0;
    if (is_followed(rollout, seen, plan, &due)) {
        rollout->head_start = time_since_last_point(rollout, seen->time);
        due = trajectory_at_time(plan->current, seen->time - rollout->head_start);
        start = (ZhaiState){{due.position, due.tangent},
                            due.speed,
                            due.accel,
                            due.speed > 0 ? due.speed * due.curvature : ego->yaw_rate};
    }
    start.pose = flat_frame_pose(&rollout->flat_frame, start.pose, seen->place.s);
    FramePoint road = frame_at(&rollout->flat_frame.mission->frame, start.pose.position.x);
    start.yaw_rate -= road_rate(&road, &start);

    rollout->start = start;
    rollout->plan_time = seen->time - rollout->head_start;
    envelope_set_bend_speeds(&rollout->envelope, &start);
    flat_obstacles_observe(&rollout->present, seen, rollout->settings->prediction.standing_speed);
    flat_obstacles_move_back(&rollout->present, rollout->head_start);
    rollout->row_count = 0;
    rollout->all_stand = flat_obstacles_stand(&rollout->present);
    forecast_monitor_keep(&rollout->monitor, seen);
}

static FlatObstacles obstacles_at(const ApfRollout *rollout, size_t step)
{
    size_t count = rollout->present.count;
    return step == 0 || rollout->all_stand
               ? rollout->present
               : (FlatObstacles){rollout->rows + (step - 1) * count, count};
}

void rollout_predict(ApfRollout *rollout, size_t step)
{
    while (!rollout->all_stand && rollout->row_count < step) {
        FlatObstacles before = obstacles_at(rollout, rollout->row_count);
        FlatObstacles row = obstacles_at(rollout, ++rollout->row_count);
        flat_obstacles_copy(&row, &before);
        flat_obstacles_move_to(
            &row, (double)rollout->row_count * rollout->step_time - rollout->head_start,
            rollout->settings->prediction.standing_speed);
    }
    rollout->predicted = obstacles_at(rollout, step);
}

size_t rollout_step_at(const ApfRollout *rollout, double time)
{
    return (size_t)lesser((time - rollout->plan_time) / rollout->step_time + 1e-6,
                          rollout->settings->rollout_steps);
}

Aim rollout_aim(const ApfRollout *rollout, const ApfGains *gains, const ZhaiState *ego)
{
    double lookahead = greater(gains->attraction_range, gains->aim_time * ego->speed);
    return flat_frame_aim(&rollout->flat_frame, ego->pose.position, lookahead);
}

bool rollout_has_arrived(const ApfRollout *rollout, const ZhaiState *ego)
{
    const Goal *goal = &rollout->flat_frame.flat_mission.goal;
    if (goal->kind == GOAL_DISC) {
        return vec_distance(ego->pose.position, goal->position) <
               rollout->settings->arrival_radius_share * goal->radius;
    }
    return ego->pose.position.x > goal->s + rollout->settings->finish_overrun;
}

/* A car cannot turn onto a point inside its turning circle: it has to drive away first. */
static bool is_inside_turn(const ApfRollout *rollout, const ZhaiState *ego, Vec2 point)
{
    Vec2 offset = vec_to_frame(vec_sub(point, ego->pose.position), ego->pose.facing);
    double radius = rollout->envelope.min_radius;
    double miss = radius - vec_length((Vec2){offset.x, fabs(offset.y) - radius});
    return miss >
           rollout->settings->arrival_radius_share * rollout->flat_frame.flat_mission.goal.radius;
}

ZhaiState rollout_step(const ApfRollout *rollout, const ZhaiState *ego, const Aim *aim,
                       ZhaiDemand demand)
{
    const ZhaiEnvelope *envelope = &rollout->envelope;
    demand.speed = lesser(demand.speed, envelope_speed(envelope, ego, aim));
    if (aim->stops &&
        (rollout_has_arrived(rollout, ego) || is_inside_turn(rollout, ego, aim->point))) {
        demand.direction = ego->pose.facing;
    }
    return zhai_motion_step(envelope, ego, demand);
}

void rollout_to_trajectory(const ApfRollout *rollout, const ZhaiPath *path, Trajectory *trajectory)
{
    for (size_t i = 0; i < path->count; i++) {
        const ZhaiState *at = &path->points[i];
        FramePoint road = frame_at(&rollout->flat_frame.mission->frame, at->pose.position.x);
        double yaw_rate = at->yaw_rate + road_rate(&road, at);
        TrajectoryPoint point = {
            .time = rollout->plan_time + (double)i * rollout->step_time,
            .position = vec_step(road.position, vec_left(road.tangent), at->pose.position.y),
            .tangent = vec_from_frame(at->pose.facing, road.tangent),
            .curvature = at->speed > 1e-3 ? yaw_rate / at->speed : 0,
            .speed = at->speed,
            .accel = at->accel,
        };
        trajectory_append(trajectory, point);
    }
}
