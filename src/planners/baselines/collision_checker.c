#include "planners/baselines/collision_checker.h"

#include "base/simd.h"
#include "geometry/contact.h"
#include "planners/baselines/checked_obstacle.h"

/* A start that is over an edge, or across the road, may get worse by this much (m for the standard
 * vehicle, and cosine). */
static const double start_tolerance = 0.01;

static const double short_turn = 0.002; /* rad */

const Param collision_checker_params[] = {
    PARAM_REAL(CollisionCheckerSettings, min_clearance, UNIT_M, 0.3, 0, 3, CHOSEN | SCALED,
               "gap between footprints below which a path does not count as clear"),
    PARAM_REAL(CollisionCheckerSettings, side_clearance, UNIT_M, 0.7, 0, 5, CHOSEN | SCALED,
               "gap asked of a path further ahead, as room for errors of tracking"),
    PARAM_REAL(CollisionCheckerSettings, time_headway, UNIT_S, 1, 0, 5, CHOSEN | SCALED,
               "time gap kept behind a leader"),
    PARAM_REAL(CollisionCheckerSettings, margin_widening_lengths, UNIT_NONE, 2, 0.1, 20,
               CHOSEN | ADVANCED,
               "vehicle lengths over which the margin widens from min_clearance to side_clearance"),
    PARAM_REAL(CollisionCheckerSettings, margin_widening_time, UNIT_S, 1.5, 0.1, 10,
               CHOSEN | ADVANCED | SCALED, "the same for a moving obstacle, as a time"),
    PARAM_REAL(CollisionCheckerSettings, corner_edge_gap, UNIT_M, 0.3, 0, 2,
               CHOSEN | ADVANCED | SCALED, "gap kept between a corner and the road's edge"),
    PARAM_REAL(CollisionCheckerSettings, corner_edge_gap_share, UNIT_NONE, 0.25, 0, 0.5,
               CHOSEN | ADVANCED, "largest share of a lane's spare width that this gap takes"),
    PARAM_REAL(CollisionCheckerSettings, min_road_alignment, UNIT_NONE, 0.5, 0, 0.99,
               CHOSEN | ADVANCED,
               "cosine of the angle to the road's direction at which a path counts as leaving it"),
    PARAM_GROUP(CollisionCheckerSettings, prediction, prediction_params),
    PARAM_END,
};

bool collision_checker_init(CollisionChecker *checker, const CollisionCheckerSettings *settings,
                            const Mission *mission, Arena *arena)
{
    *checker = (CollisionChecker){.settings = settings,
                                  .mission = mission,
                                  .size = mission_scale(mission).size,
                                  .wide = simd_is_wide()};
    checker->standing = ARENA_NEW(arena, struct CheckedObstacle, 2 * mission->max_obstacles + 1);
    return checker->standing != NULL;
}

static void store_pose(struct CheckedObstacle *checked, size_t step, Pose pose)
{
    checked->x[step] = pose.position.x;
    checked->y[step] = pose.position.y;
    checked->facing_x[step] = pose.facing.x;
    checked->facing_y[step] = pose.facing.y;
}

/* The poses after the first, from `time` on, and what bounds them all. */
static void store_forecast(const CollisionChecker *checker, struct CheckedObstacle *checked,
                           const Forecast *forecast, double time)
{
    Pose poses[SAMPLED_PATH_POINTS];
    forecast_poses(forecast, time, SPEED_STEP, checker->steps, poses);
    for (size_t step = 1; step < checker->steps; step++) {
        store_pose(checked, step, poses[step]);
    }
    double sine = 0;
    double squared_stride = 0;
    for (size_t step = 0; step + 1 < checker->steps; step++) {
        Pose pose = pose_at_step(checked, step);
        Vec2 move = vec_sub(pose_at_step(checked, step + 1).position, pose.position);
        sine = greater(sine, fabs(vec_cross(checker->frame.start.facing, pose.facing)));
        squared_stride = greater(squared_stride, vec_dot(move, move));
    }
    checked->stride = sqrt(squared_stride);
    checked->envelope =
        envelope_with_box(envelope_of(&checker->frame, checked->x, checked->y, checker->steps),
                          0.5 * checked->shape->length, 0.5 * checked->shape->width, sine);
}

/* A crossing obstacle is also checked where it will be crossing_gap later. */
static void add_crossing_gap(CollisionChecker *checker, const Forecast *forecast)
{
    struct CheckedObstacle *ahead = --checker->moving;
    checker->moving_count++;
    *ahead = ahead[1];
    store_pose(ahead, 0, forecast_in_world(forecast, checker->crossing_gap).pose);
    store_forecast(checker, ahead, forecast, checker->crossing_gap);
}

static void take_in(CollisionChecker *checker, const ObservedObstacle *obstacle, const Box *body,
                    bool moves)
{
    const Forecast *forecast = obstacle->forecast;
    struct CheckedObstacle *checked =
        moves ? --checker->moving : &checker->standing[checker->standing_count++];
    store_pose(checked, 0, obstacle->pose);
    checked->shape = obstacle->shape;
    checked->near_margin = lesser(checker->settings->min_clearance,
                                  0.5 * shape_gap(obstacle->shape, obstacle->pose, body));
    if (!moves) {
        return;
    }
    checker->moving_count++;
    store_forecast(checker, checked, forecast, 0);
    if (forecast->crosses && checker->crossing_gap > 0) {
        add_crossing_gap(checker, forecast);
    }
}

/* One array holds the standing obstacles from its front and the moving ones from its back. An
 * obstacle takes at most two places. */
void collision_checker_update(CollisionChecker *checker, const Observation *seen,
                              const TrajectoryPoint *start, double reach, double horizon)
{
    const Mission *mission = checker->mission;
    const CollisionCheckerSettings *settings = checker->settings;
    Box body = vehicle_footprint(&mission->vehicle, (Pose){start->position, start->tangent});
    checker->frame = (MovingFrame){{start->position, start->tangent}, start->speed * SPEED_STEP};
    checker->s = seen->place.s;
    checker->far_margin = greater(settings->side_clearance, settings->min_clearance);
    checker->steps = (size_t)clamp(ceil(horizon / SPEED_STEP) + 1, 2, SAMPLED_PATH_POINTS);
    checker->standing_count = checker->moving_count = 0;
    checker->moving = checker->standing + 2 * mission->max_obstacles;
    reach += body.half_length + body.half_width + checker->far_margin;

    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &seen->obstacles[i];
        double speed = greater(obstacle->speed,
                               vec_length(forecast_in_world(obstacle->forecast, horizon).velocity));
        double apart =
            vec_distance(obstacle->pose.position, start->position) - obstacle->shape->radius;
        bool comes_later = obstacle->forecast->presence.low > 0;
        if ((comes_later ? obstacle->forecast->presence.low > horizon
                         : apart > reach + speed * horizon) ||
            (mission->road != NULL && is_follower(obstacle, seen->place, &mission->vehicle))) {
            continue;
        }
        take_in(checker, obstacle, &body, !obstacle->forecast->stands && horizon > 0);
    }
}

/* No point of a swept body is further than this from its centre. */
static double body_radius(const CollisionChecker *checker)
{
    const Vehicle *vehicle = &checker->mission->vehicle;
    return 0.6 * (vehicle->length + vehicle->width) + 1.5 * checker->far_margin;
}

static double hit_standing(const CollisionChecker *checker, const struct CheckedObstacle *checked,
                           const SampledPath *path, double before)
{
    const Vehicle *vehicle = &checker->mission->vehicle;
    Pose pose = pose_at_step(checked, 0);
    double radius = body_radius(checker) + checked->shape->radius;
    double spare[SAMPLED_PATH_POINTS];
    size_t pieces = path->count - 1;
    for (size_t i = 0; i < pieces; i++) {
        spare[i] = square(path->x[i] - pose.position.x) + square(path->y[i] - pose.position.y) -
                   square(radius + path->distance[i + 1] - path->distance[i]);
    }
    for (size_t i = 0; i < pieces && path->distance[i] < before; i++) {
        if (spare[i] > 0) {
            continue;
        }
        double widened =
            path->distance[i] / (checker->settings->margin_widening_lengths * vehicle->length);
        Box body = swept_body(vehicle, path, i, margin_at(checker, checked, widened));
        Vec2 slide = vec_sub(body.center, sampled_path_position(path, i + 1));
        double share = time_to_contact(&body, checked->shape, pose, slide);
        if (share <= 1) {
            return lesser(before, lerp(path->distance[i], path->distance[i + 1], share));
        }
    }
    return before;
}

double collision_with_standing(const CollisionChecker *checker, const SampledPath *path)
{
    double first = INFINITY;
    for (size_t i = 0; i < checker->standing_count; i++) {
        first = hit_standing(checker, &checker->standing[i], path, first);
    }
    return first;
}

double room_past_goal(const CollisionChecker *checker, const SampledPath *path, double blocked)
{
    const Goal *goal = &checker->mission->goal;
    if (goal->kind != GOAL_DISC || isinf(blocked)) {
        return 0;
    }
    return blocked - sampled_path_entry(path, goal->position, goal->radius);
}

/* How the footprint at a sample lies on the road. */
typedef struct {
    double room;      /* to the nearer edge */
    double alignment; /* the cosine of its angle to the road */
} RoadFit;

SIMD_BODY RoadFit fit_at(const Vehicle *vehicle, Interval edges, const FramePoint *road,
                         const SampledPath *path, size_t i)
{
    double d = vec_cross(road->tangent, vec_sub(sampled_path_position(path, i), road->position));
    double heading_sine = vec_cross(road->tangent, sampled_path_tangent(path, i));
    heading_sine =
        greater(fabs(heading_sine), fabs(heading_sine - heading_lag(vehicle, path->curvature[i])));
    double alignment = vec_dot(road->tangent, sampled_path_tangent(path, i));
    double reach = 0.5 * (vehicle->width * fabs(alignment) + vehicle->length * heading_sine) +
                   0.125 * fabs(road->curvature) * square(vehicle->length);
    return (RoadFit){interval_inset(interval_around(d, reach), edges), alignment};
}

/* `s` moves on to the sample. It is mostly so near already that the road up to the sample's foot is
 * a short arc, which saves a search. */
static RoadFit fit_on_bend(const Mission *mission, const SampledPath *path, size_t i, double *s)
{
    Vec2 position = sampled_path_position(path, i);
    FramePoint road = frame_at(&mission->frame, *s);
    Vec2 local = vec_to_frame(vec_sub(position, road.position), road.tangent);
    double step = local.x / frame_scale(&road, local.y);
    double turn = step * road.curvature;
    if (fabs(step) < mission->frame.spacing && fabs(turn) < short_turn) {
        *s += step;
        road.position =
            vec_step(road.position, vec_from_frame((Vec2){1, 0.5 * turn}, road.tangent), step);
        road.tangent = vec_from_frame((Vec2){1 - 0.5 * square(turn), turn}, road.tangent);
        road.curvature += step * road.curvature_rate;
    } else {
        *s = frame_locate(&mission->frame, position, *s).s;
        road = frame_at(&mission->frame, *s);
    }
    return fit_at(&mission->vehicle, road_edges(mission->road), &road, path, i);
}

SIMD_BODY void fit_on_straight(const Mission *mission, const SampledPath *path,
                               RoadFit *restrict fits)
{
    const FramePoint road = {.position = mission->frame.origin,
                             .tangent = mission->frame.direction};
    const Vehicle vehicle = mission->vehicle;
    Interval edges = road_edges(mission->road);
    for (size_t i = 0; i < path->count; i++) {
        fits[i] = fit_at(&vehicle, edges, &road, path, i);
    }
}

SIMD_WIDE static void fit_on_straight_wide(const Mission *mission, const SampledPath *path,
                                           RoadFit *fits)
{
    fit_on_straight(mission, path, fits);
}

double collision_with_edges(const CollisionChecker *checker, const SampledPath *path)
{
    const Mission *mission = checker->mission;
    if (mission->road == NULL) {
        return INFINITY;
    }
    double s = checker->s;
    bool is_straight = frame_is_straight(&mission->frame);
    RoadFit fits[SAMPLED_PATH_POINTS];
    if (!is_straight) {
        fits[0] = fit_on_bend(mission, path, 0, &s);
    } else if (checker->wide) {
        fit_on_straight_wide(mission, path, fits);
    } else {
        fit_on_straight(mission, path, fits);
    }
    double room = fits[0].room;
    double min_alignment =
        lesser(checker->settings->min_road_alignment, fits[0].alignment - start_tolerance);
    double full = clamp(checker->settings->corner_edge_gap_share *
                            (mission->road->lane_width - mission->vehicle.width),
                        0, checker->settings->corner_edge_gap);
    double near = lesser(0, room - start_tolerance * checker->size);
    double widening = 1 / (checker->settings->margin_widening_lengths * mission->vehicle.length);
    double spare = room - near;
    for (size_t i = 1; i < path->count; i++) {
        if (!is_straight) {
            s += fits[i - 1].alignment * (path->distance[i] - path->distance[i - 1]);
            fits[i] = fit_on_bend(mission, path, i, &s);
        }
        double next = fits[i].room - lerp(near, full, lesser(path->distance[i] * widening, 1));
        if (next < 0) {
            return lerp(path->distance[i - 1], path->distance[i], spare / (spare - next));
        }
        if (fits[i].alignment < min_alignment) {
            return path->distance[i - 1];
        }
        spare = next;
    }
    return INFINITY;
}
