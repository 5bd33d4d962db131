#include "planners/frenet/prediction.h"

#include "planners/common/forecast.h"
#include "planners/frenet/ways.h"

static const double smoothing_time = 0.25; /* s */
static const double standing_speed = 0.2;  /* m/s */

/* How long a present acceleration is taken to last, in s. Only a leader or a follower is expected
 * to go on braking; crossing traffic that slows may still not give way. */
static const double braking_time = 4;
static const double accel_time = 2;

static const double drift_time = 2; /* s for which a sideways drift goes on */
static const double way_drift_time =
    1; /* the same on a map, where a heading against the lane is often a cut corner */
static const double least_drift = 0.15;    /* m/s; less is wander within the lane */
static const double lane_alignment = 0.94; /* the cosine within which it follows a plain road */
static const double line_alignment = 0.7;  /* the same, within which it is ahead or behind */
static const double other_way_weight = 0.3;

enum {
    MAX_EDGES = 32 /* a polygon with more counts as its bounding box */
};

typedef struct Smoothed {
    double next_time; /* by which it must be seen again for these to go on */
    double speed;     /* along the way it faces */
    double accel, drift;
} Smoothed;

/* How an obstacle moves along its own path. */
typedef struct {
    const Sighting *seen;
    Vec2 direction;
    double drift;
    double distance[FRENET_POINTS], speed[FRENET_POINTS];
} Mover;

bool frenet_prediction_init(FrenetPrediction *prediction, const FrenetSettings *settings,
                            const Mission *mission, Arena *arena)
{
    size_t room = (size_t)lesser((double)mission->max_obstacles * MAX_EDGES, FRENET_MAX_OBSTACLES);
    *prediction = (FrenetPrediction){
        .settings = settings,
        .mission = mission,
        .smoothed = ARENA_NEW(arena, Smoothed, mission->max_obstacles + 1),
        .obstacles = ARENA_NEW(arena, FrenetObstacle, room + 1),
        .room = room,
    };
    return prediction->smoothed != NULL && prediction->obstacles != NULL;
}

void frenet_prediction_observe(FrenetPrediction *prediction, const Observation *seen)
{
    double period = prediction->mission->plan_period;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const Sighting *obstacle = &seen->obstacles[i];
        Smoothed *was = &prediction->smoothed[obstacle->index];
        double share = seen->time < was->next_time ? period / (period + smoothing_time) : 1;
        double speed = vec_dot(obstacle->velocity, obstacle->pose.facing);
        *was = (Smoothed){
            .next_time = seen->time + 1.5 * period,
            .speed = lerp(was->speed, speed, share),
            .accel = lerp(was->accel, obstacle->accel, share),
            .drift = lerp(was->drift, obstacle->rate.d, share),
        };
    }
}

static Mover mover_of(const FrenetPrediction *prediction, const Sighting *obstacle, Frenet ego)
{
    const Smoothed *smoothed = &prediction->smoothed[obstacle->index];
    Mover mover = {
        obstacle, vec_unit(obstacle->velocity, obstacle->pose.facing), smoothed->drift, {0}, {0}};
    bool slides = fabs(vec_cross(obstacle->velocity, obstacle->pose.facing)) > standing_speed;
    if (!slides && fabs(smoothed->speed) < standing_speed && smoothed->accel < standing_speed) {
        return mover;
    }
    double accel = smoothed->accel;
    bool is_queued =
        obstacle->rate.s > 0.9 * obstacle->speed &&
        (obstacle->place.s > ego.s || is_follower(obstacle, ego, &prediction->mission->vehicle));
    double lasts = is_queued && accel < 0 ? braking_time : accel_time;
    if (accel < 0) {
        lasts = lesser(lasts, obstacle->speed / -accel);
    }
    for (int k = 0; k < FRENET_POINTS; k++) {
        double time = frenet_point_time(prediction->settings, k);
        double changing = lesser(time, lasts);
        mover.speed[k] = obstacle->speed + accel * changing;
        mover.distance[k] = mover.speed[k] * time - 0.5 * accel * square(changing);
    }
    return mover;
}

/* The sideways move after `time` of one that drifts at `rate` and moves `room` at most. */
static double drifted(double rate, double time, double room)
{
    double steady = greater(fabs(rate) - least_drift, 0);
    return copysign(lesser(steady * lesser(time, drift_time), room), rate);
}

/* The way across to the next lane centre in the direction of a drift. */
static double room_to_drift(const Road *road, double d, double rate)
{
    double lanes = (d - road_lane_center(road, 0)) / road->lane_width;
    double next = rate > 0 ? floor(lanes + 1.1) : ceil(lanes - 1.1);
    return fabs(next - lanes) * road->lane_width;
}

/* A free slot, or the farthest if this one is nearer; NULL otherwise. */
static FrenetObstacle *claim_slot(FrenetPrediction *prediction, double distance)
{
    if (prediction->count < prediction->room) {
        return &prediction->obstacles[prediction->count++];
    }
    FrenetObstacle *farthest = prediction->obstacles;
    for (size_t i = 1; i < prediction->count; i++) {
        farthest = prediction->obstacles[i].distance > farthest->distance
                       ? &prediction->obstacles[i]
                       : farthest;
    }
    return farthest->distance > distance ? farthest : NULL;
}

static void place_on_road(const Frame *frame, const FrenetObstacle *predicted,
                          FrenetObstacleState *at, double near_s)
{
    at->place = frame_locate(frame, at->pose.position, near_s);
    FramePoint road = frame_at(frame, at->place.s);
    Vec2 axis = vec_to_frame(at->pose.facing, road.tangent);
    Vec2 velocity = vec_to_frame(at->velocity, road.tangent);
    at->reach = (Frenet){predicted->half_length * fabs(axis.x) +
                             predicted->half_width * fabs(axis.y) + predicted->radius,
                         predicted->half_length * fabs(axis.y) +
                             predicted->half_width * fabs(axis.x) + predicted->radius};
    at->speed = velocity.x;
    at->in_line = square(velocity.x) >= square(line_alignment) * vec_dot(velocity, velocity) ||
                  fabs(velocity.y) < FORECAST_CRAWL;
}

/* One future of an obstacle: its centre's poses and velocities. */
typedef struct {
    const Sighting *obstacle;
    Pose poses[FRENET_POINTS];
    Vec2 velocities[FRENET_POINTS];
    bool is_standing, is_likely;
} Future;

/* `part` is a box in the obstacle's own frame. */
static void add_part(FrenetPrediction *prediction, const Observation *seen, const Future *future,
                     Box part, double weight)
{
    const Sighting *obstacle = future->obstacle;
    Vec2 center =
        vec_add(obstacle->pose.position, vec_from_frame(part.center, obstacle->pose.facing));
    double distance = vec_distance(center, seen->ego.pose.position) - part.half_length;
    FrenetObstacle *predicted = claim_slot(prediction, distance);
    if (predicted == NULL) {
        return;
    }
    bool round = obstacle->shape->kind == SHAPE_CIRCLE;
    predicted->half_length = round ? 0 : part.half_length;
    predicted->half_width = round ? 0 : part.half_width;
    predicted->radius = round ? obstacle->shape->radius : 0;
    predicted->weight = weight * (future->is_likely ? 1 : other_way_weight);
    predicted->is_likely = future->is_likely;
    predicted->is_standing = future->is_standing;
    predicted->is_follower =
        obstacle->rate.s > 0 && is_follower(obstacle, seen->place, &prediction->mission->vehicle);
    predicted->distance = distance;
    predicted->d = (Interval){INFINITY, -INFINITY};
    for (int k = 0; k < FRENET_POINTS; k++) {
        FrenetObstacleState *at = &predicted->at[k];
        if (k > 0 && future->is_standing) {
            *at = at[-1];
            continue;
        }
        Pose pose = future->poses[k];
        at->pose = (Pose){vec_add(pose.position, vec_from_frame(part.center, pose.facing)),
                          vec_from_frame(part.axis, pose.facing)};
        at->velocity = future->velocities[k];
        place_on_road(&prediction->mission->frame, predicted, at,
                      k > 0 ? at[-1].place.s : obstacle->place.s);
        predicted->d = (Interval){lesser(predicted->d.low, at->place.d - at->reach.d),
                                  greater(predicted->d.high, at->place.d + at->reach.d)};
    }
}

static void add_future(FrenetPrediction *prediction, const Observation *seen, const Future *future)
{
    const Shape *shape = future->obstacle->shape;
    const Pose own = {{0, 0}, {1, 0}};
    if (shape->kind != SHAPE_POLYGON || shape->vertex_count > MAX_EDGES) {
        add_part(prediction, seen, future, shape_bounds(shape, own), 1);
        return;
    }
    for (size_t i = 0; i < shape->vertex_count; i++) {
        add_part(prediction, seen, future, polygon_edge(shape, own, i),
                 2.0 / (double)shape->vertex_count);
    }
}

static void go_straight(const Mover *mover, Future *future)
{
    Pose pose = mover->seen->pose;
    for (int k = 0; k < FRENET_POINTS; k++) {
        future->poses[k] =
            (Pose){vec_step(pose.position, mover->direction, mover->distance[k]), pose.facing};
        future->velocities[k] = vec_scale(mover->direction, mover->speed[k]);
    }
}

static void go_along_road(const FrenetPrediction *prediction, const Mover *mover, Future *future)
{
    const Frame *frame = &prediction->mission->frame;
    const Sighting *obstacle = mover->seen;
    FramePoint road = frame_at(frame, obstacle->place.s);
    Vec2 facing = vec_to_frame(obstacle->pose.facing, road.tangent);
    double sense = copysign(1, obstacle->rate.s);
    double room = room_to_drift(prediction->mission->road, obstacle->place.d, mover->drift);
    bool is_box = obstacle->shape->kind == SHAPE_BOX && fabs(facing.x) > lane_alignment;
    Frenet place = obstacle->place;
    for (int k = 0; k < FRENET_POINTS; k++) {
        double time = frenet_point_time(prediction->settings, k);
        if (k > 0) {
            place.s +=
                sense * (mover->distance[k] - mover->distance[k - 1]) / frame_scale(&road, place.d);
            place.d = obstacle->place.d + drifted(mover->drift, time, room);
            road = frame_at(frame, place.s);
        }
        Vec2 axis = is_box && time > drift_time ? (Vec2){1, 0} : facing;
        future->poses[k] = (Pose){vec_step(road.position, vec_left(road.tangent), place.d),
                                  vec_from_frame(axis, road.tangent)};
        future->velocities[k] = vec_scale(road.tangent, sense * mover->speed[k]);
    }
}

static void go_along_way(const FrenetPrediction *prediction, const Mover *mover,
                         const FrenetWay *way, Future *future)
{
    const double lane_room = 2.5; /* m */
    for (int k = 0; k < FRENET_POINTS; k++) {
        double time = frenet_point_time(prediction->settings, k);
        Pose lane = way_pose_at(way, mover->distance[k]);
        double d =
            way->d + drifted(way->drift * mover->speed[0], lesser(time, way_drift_time), lane_room);
        double settled = lesser(mover->distance[k] / mover->seen->shape->length, 1);
        future->poses[k] =
            (Pose){vec_step(lane.position, vec_left(lane.facing), d),
                   vec_unit(vec_lerp(mover->seen->pose.facing, lane.facing, settled), lane.facing)};
        future->velocities[k] = vec_scale(future->poses[k].facing, mover->speed[k]);
    }
}

static void predict(FrenetPrediction *prediction, const Observation *seen, const Mover *mover)
{
    const Sighting *obstacle = mover->seen;
    const LaneletMap *map = prediction->mission->road->map;
    Future future;
    future.obstacle = obstacle;
    future.is_likely = true;
    future.is_standing = mover->distance[FRENET_STEPS] == 0;

    FrenetWay ways[MAX_WAYS];
    size_t way_count = 0;
    if (map != NULL && !future.is_standing &&
        vec_dot(mover->direction, obstacle->pose.facing) > 0) {
        way_count = ways_find(map, obstacle->pose, mover->distance[FRENET_STEPS], ways);
    }
    for (size_t i = 0; i < way_count; i++) {
        future.is_likely = i == 0;
        go_along_way(prediction, mover, &ways[i], &future);
        add_future(prediction, seen, &future);
    }
    if (way_count > 0) {
        return;
    }
    if (map == NULL && !future.is_standing &&
        square(obstacle->rate.s) >
            square(lane_alignment) * (square(obstacle->rate.s) + square(mover->drift))) {
        go_along_road(prediction, mover, &future);
    } else {
        go_straight(mover, &future);
    }
    add_future(prediction, seen, &future);
}

/* Whether it stays well behind the ego or well beside the road for twice the horizon. */
static bool is_out_of_play(const FrenetPrediction *prediction, const Observation *seen,
                           const Sighting *obstacle)
{
    const Mission *mission = prediction->mission;
    double horizon = prediction->settings->horizon;
    double margin = 2 * mission->vehicle.length + obstacle->shape->radius;
    Interval paved = road_edges_at(mission->road, obstacle->place.s).paved;
    bool is_straight = frame_is_straight(&mission->frame);
    double toward = is_straight ? greater(obstacle->rate.s, 0) : obstacle->speed;
    double distance = vec_distance(obstacle->pose.position, seen->ego.pose.position);
    return (obstacle->s.high < seen->place.s && distance > margin + 2 * horizon * toward) ||
           interval_gap(obstacle->d, paved) > margin + horizon * obstacle->speed;
}

void frenet_prediction_update(FrenetPrediction *prediction, const Observation *seen)
{
    prediction->count = 0;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        if (!is_out_of_play(prediction, seen, &seen->obstacles[i])) {
            Mover mover = mover_of(prediction, &seen->obstacles[i], seen->place);
            predict(prediction, seen, &mover);
        }
    }
}
