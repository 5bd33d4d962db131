#include "planners/mppi/obstacles.h"

#include "prediction/forecast.h"

enum {
    MAX_EDGES = 4096 /* of polygons within reach; any more polygons count as their bounding boxes */
};

bool mppi_obstacles_init(MppiObstacles *obstacles, MppiProblem *problem, Arena *arena)
{
    const MppiContext *context = problem->context;
    const size_t count = context->mission->max_obstacles;
    const size_t steps = (size_t)context->settings->rollout_steps;
    *obstacles = (MppiObstacles){context, ARENA_NEW(arena, MppiStanding, count), count};
    problem->standing.items = ARENA_NEW(arena, MppiBody, count + MAX_EDGES);
    MppiBody *moving = ARENA_NEW(arena, MppiBody, count * steps);
    for (size_t step = 0; moving != NULL && step < steps; step++) {
        problem->moving[step].items = moving + step * count;
    }
    return obstacles->standing != NULL && problem->standing.items != NULL && moving != NULL;
}

static bool stays(const ObservedObstacle *obstacle, const MppiScales *scales)
{
    const Forecast *forecast = obstacle->forecast;
    if (!forecast->stands || !forecast->is_known) {
        return forecast->stands;
    }
    Vec2 later = forecast_in_world(forecast, scales->horizon).pose.position;
    return forecast_is_present(forecast, 0) &&
           vec_distance(later, obstacle->pose.position) < scales->margin;
}

void mppi_obstacles_observe(MppiObstacles *obstacles, const Observation *seen)
{
    const MppiContext *context = obstacles->context;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &seen->obstacles[i];
        MppiStanding *known = &obstacles->standing[obstacle->index];
        Vec2 position = obstacle->pose.position;
        known->is_new =
            known->shape == NULL || vec_distance(position, known->reported) > context->scales.berth;
        known->reported = known->is_new ? position : known->reported;
        known->shape = stays(obstacle, &context->scales) ? obstacle->shape : NULL;
        known->pose = obstacle->pose;
        known->seen_at = seen->time;
    }
    /* The sensor goes on reporting what is hidden, so one that it misses well within range has
     * left. */
    const double sure_range = 0.8 * context->mission->sensor_range;
    for (size_t i = 0; i < obstacles->count; i++) {
        MppiStanding *known = &obstacles->standing[i];
        if (known->shape != NULL && known->seen_at != seen->time) {
            bool has_left =
                vec_distance(known->pose.position, seen->ego.pose.position) < sure_range;
            known->shape = has_left ? NULL : known->shape;
            known->is_new = false;
        }
    }
}

static MppiPiece whole(const Shape *shape, Pose pose)
{
    return shape->kind == SHAPE_CIRCLE ? (MppiPiece){box_at(pose, 0, 0), shape->radius}
                                       : (MppiPiece){shape_bounds(shape, pose), 0};
}

MppiPiece mppi_piece(const Shape *shape, Pose pose, size_t index)
{
    return shape->kind == SHAPE_POLYGON ? (MppiPiece){polygon_edge(shape, pose, index), 0}
                                        : whole(shape, pose);
}

static void add_if_near(MppiBodies *bodies, MppiPiece piece, Pose origin, double reach,
                        bool follows)
{
    if (box_point_gap_squared(&piece.box, origin.position) > square(reach + piece.radius)) {
        return;
    }
    Vec2 center = mppi_local(origin, piece.box.center);
    Vec2 axis = vec_to_frame(piece.box.axis, origin.facing);
    bodies->items[bodies->count++] =
        (MppiBody){mppi_rounded(center.x),       mppi_rounded(center.y),
                   mppi_rounded(axis.x),         mppi_rounded(axis.y),
                   (float)piece.box.half_length, (float)piece.box.half_width,
                   (float)piece.radius,          follows};
}

static void place_standing(const MppiObstacles *obstacles, Pose origin, double reach,
                           MppiBodies *bodies)
{
    bodies->count = 0;
    for (size_t i = 0; i < obstacles->count; i++) {
        const MppiStanding *known = &obstacles->standing[i];
        if (known->shape == NULL) {
            continue;
        }
        size_t pieces = mppi_piece_count(known->shape);
        if (bodies->count + pieces > MAX_EDGES + i + 1) {
            add_if_near(bodies, whole(known->shape, known->pose), origin, reach, false);
            continue;
        }
        for (size_t n = 0; n < pieces; n++) {
            add_if_near(bodies, mppi_piece(known->shape, known->pose, n), origin, reach, false);
        }
    }
}

/* How far a guessed place may be off, either way: a share of what the obstacle moves in that time,
 * or in the time that the vehicle needs to respond. On a road only its way across counts, since
 * the gaps ahead and behind allow for the rest. */
static Vec2 doubt_at(const MppiContext *context, const Forecast *forecast, Vec2 velocity,
                     double time)
{
    if (forecast->is_known) {
        return (Vec2){0, 0};
    }
    if (context->mission->road != NULL) {
        Vec2 across = vec_left(forecast->tangent);
        velocity = vec_scale(across, vec_dot(velocity, across));
    }
    return vec_scale(velocity, context->settings->forecast_error_share *
                                   lesser(time, context->scales.response_time));
}

/* The footprints of successive steps must meet, or a fast obstacle could pass between them. */
static MppiPiece piece_at(const MppiContext *context, const ObservedObstacle *obstacle,
                          Vec2 velocity, double time)
{
    const double step = context->scales.step;
    ForecastInWorld future = forecast_in_world(obstacle->forecast, time);
    MppiPiece piece = whole(obstacle->shape, future.pose);
    Vec2 half_way = vec_scale(vec_to_frame(future.velocity, piece.box.axis), 0.5 * step);
    Vec2 doubt =
        vec_to_frame(doubt_at(context, obstacle->forecast, velocity, time), piece.box.axis);
    if (piece.radius > 0) {
        piece.radius = greater(piece.radius + vec_length(doubt), vec_length(half_way));
    } else {
        piece.box.half_length = greater(piece.box.half_length + fabs(doubt.x), fabs(half_way.x));
        piece.box.half_width = greater(piece.box.half_width + fabs(doubt.y), fabs(half_way.y));
    }
    return piece;
}

void mppi_obstacles_place(const MppiObstacles *obstacles, const Observation *seen, Pose origin,
                          MppiProblem *problem)
{
    const Mission *mission = obstacles->context->mission;
    const MppiScales *scales = &obstacles->context->scales;
    const int steps = obstacles->context->settings->rollout_steps;
    const double speed = greater(scales->cruise_speed, problem->start.speed);
    const double around = 0.5 * (mission->vehicle.length + mission->vehicle.width) +
                          greater(scales->berth, scales->moving_berth) + scales->standstill_gap +
                          scales->headway * speed;
    place_standing(obstacles, origin, around + speed * scales->horizon, &problem->standing);

    for (int step = 0; step < steps; step++) {
        problem->moving[step].count = 0;
    }
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &seen->obstacles[i];
        if (obstacles->standing[obstacle->index].shape != NULL) {
            continue;
        }
        bool follows = mission->road != NULL && !obstacle->forecast->is_known &&
                       is_follower(obstacle, seen->place, &mission->vehicle);
        const Vec2 velocity = forecast_in_world(obstacle->forecast, 0).velocity;
        for (int step = 0; step < steps; step++) {
            double time = (step + 1) * scales->step;
            add_if_near(&problem->moving[step],
                        piece_at(obstacles->context, obstacle, velocity, time), origin,
                        around + speed * time, follows);
        }
    }
}
