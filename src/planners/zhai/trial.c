#include "planners/zhai/trial.h"

#include "geometry/contact.h"
#include "planners/zhai/effective_gap.h"

bool trial_context_init(TrialContext *context, const DropletSettings *settings,
                        const Mission *mission, Arena *arena)
{
    context->settings = settings;
    bool goes_round = droplet_searches(settings) && mission->road == NULL;
    context->screen = screen_of(&settings->screen, mission,
                                goes_round ? settings->detour.max_crossing_time : INFINITY);
    context->screened = ARENA_NEW(arena, ScreenedObstacle, mission->max_obstacles + 1);
    context->clearances = ARENA_NEW(arena, WantedClearance, mission->max_obstacles + 1);
    return context->screened != NULL && context->clearances != NULL &&
           rollout_init(&context->rollout, &settings->rollout, mission, arena) &&
           virtual_goal_init(&context->finder, &settings->virtual_goal, mission, arena) &&
           detour_init(&context->detour, &settings->detour, &context->screen,
                       &context->rollout.envelope, arena);
}

static void screen_and_classify(TrialContext *context, ZhaiSituation *now)
{
    const FlatObstacles *obstacles = &context->rollout.predicted;
    now->screened = context->screened;
    now->screened_count = 0;
    for (size_t i = 0; i < obstacles->count; i++) {
        const FlatObstacle *obstacle = &obstacles->items[i];
        /* At road speeds, stopping takes more than screen_range, so staying behind skips screening.
         */
        bool kept = now->stays_behind ||
                    screen_keeps(&context->screen, &now->aim_line, now->ego->speed, obstacle);
        if (kept && !screen_is_follower(&context->screen, obstacle, now->ego)) {
            context->screened[now->screened_count++] =
                (ScreenedObstacle){obstacle, screen_condition(&context->screen, &now->aim_line,
                                                              now->cruise_speed, obstacle)};
        }
    }
}

/* Eqs. 28 and 29. The vehicle's own turning is left out of the acceleration: the field causes
 * it, so it would feed back. The paper adds gradients by position to gradients by velocity and by
 * acceleration, which takes a unit of time: 1 s for the standard vehicle. */
static Vec2 relative_repulsion(const DropletSettings *settings, double unit_time,
                               const ZhaiState *ego, const FlatObstacle *obstacle)
{
    Vec2 apart = vec_sub(obstacle->pose.position, ego->pose.position);
    Vec2 velocity = zhai_relative_velocity(ego, obstacle);
    if (vec_dot(velocity, apart) <= 0) {
        return (Vec2){0, 0};
    }
    Vec2 accel =
        vec_sub(vec_scale(ego->pose.facing, ego->accel),
                vec_from_frame((Vec2){obstacle->accel, obstacle->speed * obstacle->yaw_rate},
                               obstacle->direction));
    return vec_add(
        vec_add(apf_relative_lateral_force(settings->velocity_gain, velocity, apart),
                apf_relative_braking_force(settings->velocity_gain / unit_time, velocity, apart)),
        vec_add(
            apf_relative_lateral_force(settings->accel_gain, accel, apart),
            apf_relative_braking_force(settings->accel_gain / square(unit_time), accel, apart)));
}

/* Eq. 30. */
static Vec2 repulsion_of(const TrialContext *context, const ZhaiSituation *now,
                         const ScreenedObstacle *screened)
{
    const ZhaiState *ego = now->ego;
    const FlatObstacle *obstacle = screened->obstacle;
    const DropletSettings *settings = context->settings;
    const ApfGains *gains = &settings->gains;
    double range =
        gains->influence_range / (settings->droplet ? lesser(settings->droplet_offset, 1) : 1);
    ApfGap effective;
    ApfGapQuery query = {&context->rollout.flat_frame, gains, ego, now->aim_line.direction};
    bool catches_up = screen_is_catching_up(&context->screen, &now->aim_line, ego->speed, obstacle);
    if (settings->relative_fields && catches_up) {
        /* Eq. 23, without the vehicle's own sidestep: that would turn the field along with it. */
        query.ahead = vec_scale(obstacle->direction, -1);
    } else if (settings->relative_fields && screened->condition == ZHAI_CONDITION_MEETING) {
        /* Eq. 23: the frame of the relative velocity. */
        query.ahead = vec_unit(zhai_relative_velocity(ego, obstacle), query.ahead);
    }
    if (!apf_effective_gap(&query, obstacle, range, &effective)) {
        return (Vec2){0, 0};
    }
    Vec2 axis = catches_up ? query.ahead : ego->pose.facing;
    double factor = settings->droplet
                        ? apf_droplet_factor(axis, effective.towards, settings->droplet_offset)
                        : 1;
    Vec2 force = vec_scale(effective.push, apf_repulsion(gains, effective.gap, factor));
    if (settings->relative_fields && !obstacle->stands &&
        lesser(factor, 1) * effective.gap <= gains->influence_range) {
        force = vec_add(force, relative_repulsion(settings, context->rollout.flat_frame.scale.time,
                                                  ego, obstacle));
    }
    return force;
}

/* The attraction fades near the goal, so an obstacle beside it would keep the vehicle from
 * arriving. One that is out of the way there does not repel. */
static bool is_beside_goal(const TrialContext *context, const AimLine *aim_line, const Aim *aim,
                           const FlatObstacle *obstacle)
{
    if (!context->settings->mute_beside_goal || !aim->stops ||
        aim_line->length > context->settings->gains.attraction_range || !obstacle->stands) {
        return false;
    }
    Box lane = {vec_lerp(aim_line->from, aim->point, 0.5), aim_line->direction,
                0.5 * aim_line->length, 0.5 * context->rollout.flat_frame.mission->vehicle.width};
    return !flat_obstacle_is_within(obstacle, &lane, 0.5 * context->settings->detour.detour_gap);
}

static Vec2 resultant(const TrialContext *context, DropletTactic tactic, const ZhaiSituation *now,
                      const Aim *aim, const ZhaiDecision *decision)
{
    Vec2 attraction =
        apf_attraction(&context->settings->gains, vec_sub(aim->point, now->aim_line.from));
    Vec2 repulsion = {0, 0};
    bool mutes_meetings = context->settings->mute_cleared_meetings && decision->meetings_cleared;
    for (size_t i = 0; context->settings->gains.repulsion && i < now->screened_count; i++) {
        const ScreenedObstacle *screened = &now->screened[i];
        bool repels = screened->condition == ZHAI_CONDITION_MEETING ? !mutes_meetings
                                                                    : tactic == DROPLET_FIELD;
        if (repels && !is_beside_goal(context, &now->aim_line, aim, screened->obstacle)) {
            repulsion = vec_add(repulsion, repulsion_of(context, now, screened));
        }
    }
    return context->settings->split_repulsion ? apf_split_resultant(attraction, repulsion)
                                              : vec_add(attraction, repulsion);
}

static bool uses_virtual_goal(const TrialContext *context, DropletTactic tactic)
{
    const DropletSettings *settings = context->settings;
    return tactic == DROPLET_FIELD && settings->virtual_goal.virtual_goals &&
           !settings->detour.detour_search && context->rollout.flat_frame.flat_mission.road == NULL;
}

/* Puts Fig. 6's point in place of `aim`, if there is one. The journey does not end there, so it
 * pulls as hard as a far goal does. */
static VirtualGoal aim_at_virtual_goal(TrialContext *context, const ZhaiState *ego, int side,
                                       Aim *aim)
{
    const DropletSettings *settings = context->settings;
    Vec2 position = ego->pose.position;
    Aim far = flat_frame_aim(&context->rollout.flat_frame, position, settings->screen.screen_range);
    VirtualGoal goal = virtual_goal_find(&context->finder, position, far.point, side);
    if (goal.side != 0) {
        Vec2 way = vec_sub(goal.point, position);
        Vec2 direction = vec_unit(way, ego->pose.facing);
        *aim = (Aim){vec_step(position, direction, settings->gains.attraction_range), direction,
                     greater(vec_length(way), aim->to_go), false};
    }
    return goal;
}

/* Lets a virtual goal of either kind replace `aim`. Returns the highest speed that it allows. */
static double lead(TrialContext *context, DropletTactic tactic, size_t step, DropletTrial *trial,
                   Aim *aim)
{
    const ZhaiState *ego = &trial->path.points[step];
    trial->goals[step] = (VirtualGoal){0};
    if (uses_virtual_goal(context, tactic)) {
        int side = step > 0 ? trial->goals[step - 1].side : context->start_side;
        trial->goals[step] = aim_at_virtual_goal(context, ego, side, aim);
    }
    if (tactic != DROPLET_DETOUR) {
        return INFINITY;
    }
    Detour *detour = &context->detour;
    double corner_speed = detour_update_aim(detour, ego, aim);
    if (detour->next <= detour->goal_count) {
        trial->goals[step] = (VirtualGoal){1, {NAN, NAN}, detour->route[detour->next]};
    }
    return corner_speed;
}

static void drive_step(TrialContext *context, DropletTactic tactic, double cruise_speed,
                       size_t step, DropletTrial *trial)
{
    const ApfRollout *rollout = &context->rollout;
    const ZhaiState *ego = &trial->path.points[step];
    Aim aim = rollout_aim(rollout, &context->settings->gains, ego);
    double corner_speed = lead(context, tactic, step, trial, &aim);
    ZhaiSituation now = {
        .settings = &context->settings->behavior,
        .envelope = &rollout->envelope,
        .ego = ego,
        .aim_line = {ego->pose.position,
                     vec_unit(vec_sub(aim.point, ego->pose.position), ego->pose.facing), aim.to_go},
        .cruise_speed = lesser(cruise_speed, corner_speed),
        .stays_behind = tactic == DROPLET_FOLLOW,
        .gap_past_goal = context->gap_past_goal,
    };
    screen_and_classify(context, &now);
    ZhaiDecision decision =
        zhai_decide(&now, step > 0 ? &trial->decisions[step - 1] : &context->start_decision);
    ZhaiDemand demand = {resultant(context, tactic, &now, &aim, &decision), decision.speed,
                         decision.urgent};
    trial->path.points[step + 1] = rollout_step(rollout, ego, &aim, demand);
    trial->decisions[step] = decision;

    double least_cosine = context->settings->deflection_cosine;
    bool deflected = tactic == DROPLET_FIELD &&
                     vec_dot(ego->pose.facing, now.aim_line.direction) < least_cosine &&
                     vec_dot(vec_unit(demand.direction, now.aim_line.direction),
                             now.aim_line.direction) < least_cosine;
    trial->is_harsh |= deflected || decision.behavior == ZHAI_BRAKE;
}

/* Whether the vehicle is within `clearance` of an obstacle, or meets it during the step that
 * follows. */
static bool touches(Box box, const ZhaiState *ego, const FlatObstacle *obstacle, double clearance,
                    double step_time)
{
    Vec2 place = vec_to_frame(vec_sub(obstacle->pose.position, box.center), box.axis);
    double reach = obstacle->shape->radius + clearance + step_time * (ego->speed + obstacle->speed);
    if (fabs(place.x) > box.half_length + reach || fabs(place.y) > box.half_width + reach) {
        return false;
    }
    Vec2 velocity = vec_scale(zhai_relative_velocity(ego, obstacle), -1);
    if (flat_obstacle_is_aside(obstacle, &box,
                               clearance + step_time * fabs(vec_cross(box.axis, velocity)))) {
        return false;
    }
    return flat_obstacle_is_within(obstacle, &box, clearance) ||
           time_to_contact(&box, obstacle->shape, obstacle->pose, velocity) <= step_time;
}

/* How far the footprint is over an edge, in m; negative while it is on the road. */
static double overhang(const FlatFrame *flat_frame, Pose pose)
{
    if (flat_frame->flat_mission.road == NULL) {
        return -INFINITY;
    }
    Box box = vehicle_footprint(&flat_frame->mission->vehicle, pose);
    Interval across = interval_around(pose.position.y, box_half_extent(&box, (Vec2){0, 1}));
    return -interval_inset(across, road_edges(flat_frame->flat_mission.road));
}

/* An obstacle that starts nearer than `clearance` only has to come no nearer. The edges count for
 * a vehicle that starts inside them. */
static size_t count_clear_steps(TrialContext *context, const ZhaiPath *path, double clearance)
{
    ApfRollout *rollout = &context->rollout;
    const Vehicle *vehicle = &rollout->flat_frame.mission->vehicle;
    Box start = vehicle_footprint(vehicle, rollout->start.pose);
    bool starts_inside = overhang(&rollout->flat_frame, rollout->start.pose) <= 0;
    size_t count = 0;
    for (size_t i = 0; i < rollout->present.count; i++) {
        const FlatObstacle *obstacle = &rollout->present.items[i];
        if (!screen_is_follower(&context->screen, obstacle, &rollout->start)) {
            context->clearances[count++] =
                (WantedClearance){i, flat_obstacle_is_within(obstacle, &start, clearance)
                                         ? context->settings->start_gap_share *
                                               shape_gap(obstacle->shape, obstacle->pose, &start)
                                         : clearance};
        }
    }
    for (size_t step = 0; step < path->count && !rollout_has_arrived(rollout, &path->points[step]);
         step++) {
        if (starts_inside && overhang(&rollout->flat_frame, path->points[step].pose) > 0) {
            return step;
        }
        rollout_predict(rollout, step);
        Box body = vehicle_footprint(vehicle, path->points[step].pose);
        for (size_t i = 0; i < count; i++) {
            WantedClearance wanted = context->clearances[i];
            if (touches(body, &path->points[step], &rollout->predicted.items[wanted.item],
                        wanted.gap, rollout->step_time)) {
                return step;
            }
        }
    }
    return path->count;
}

/* The field has no notion of a safe gap, so it is held to the one that a detour would keep. */
static void check_clearance(TrialContext *context, DropletTactic tactic, DropletTrial *trial)
{
    double least = context->settings->behavior.min_clearance;
    double wanted = tactic == DROPLET_FIELD
                        ? greater(0.5 * context->settings->detour.detour_gap, least)
                        : least;
    trial->clear_steps = count_clear_steps(context, &trial->path, wanted);
    if (trial->clear_steps < trial->path.count && wanted > least) {
        trial->is_harsh = true;
        trial->clear_steps = count_clear_steps(context, &trial->path, least);
    }
}

/* The speeds at which the vehicle may pass a moving obstacle. */
static Interval passing_speeds(const TrialContext *context, double cruise_speed)
{
    const ZhaiBehaviorSettings *behavior = &context->settings->behavior;
    double reserve = behavior->speed_planning ? behavior->speed_reserve : 0;
    return interval_with((Interval){cruise_speed, cruise_speed + reserve},
                         0.5 * (context->rollout.start.speed + cruise_speed));
}

bool trial_run(TrialContext *context, DropletTactic tactic, double cruise_speed,
               DropletTrial *trial)
{
    ApfRollout *rollout = &context->rollout;
    if (tactic == DROPLET_DETOUR &&
        !detour_find(&context->detour, &rollout->present, &rollout->start,
                     passing_speeds(context, cruise_speed))) {
        return false;
    }
    if (uses_virtual_goal(context, tactic)) {
        virtual_goal_observe(&context->finder, &rollout->present);
    }
    size_t count = rollout->point_count;
    trial->path.count = count;
    trial->path.points[0] = rollout->start;
    trial->is_harsh = false;
    for (size_t step = 0; step + 1 < count; step++) {
        rollout_predict(rollout, step);
        drive_step(context, tactic, cruise_speed, step, trial);
    }
    trial->decisions[count - 1] = trial->decisions[count - 2];
    trial->goals[count - 1] = trial->goals[count - 2];
    if (context->settings->smoother.smoothing) {
        zhai_smooth_path(&context->settings->smoother, &trial->path);
    }
    trial->clear_steps = count;
    if (context->settings->collision_check) {
        check_clearance(context, tactic, trial);
    }
    return true;
}
