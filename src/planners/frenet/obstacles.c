#include "planners/frenet/obstacles.h"

enum {
    MAX_EDGES = 32 /* a polygon with more counts as its bounding box */
};

bool frenet_obstacles_init(FrenetObstacles *set, const FrenetSettings *settings,
                           const Mission *mission, Arena *arena)
{
    size_t room = (size_t)lesser((double)mission->max_obstacles * MAX_EDGES, FRENET_MAX_OBSTACLES);
    *set = (FrenetObstacles){
        .settings = settings,
        .mission = mission,
        .items = ARENA_NEW(arena, FrenetObstacle, room + 1),
        .room = room,
    };
    return set->items != NULL;
}

/* A free slot, or the farthest if this one is nearer; NULL otherwise. */
static FrenetObstacle *claim_slot(FrenetObstacles *set, double distance)
{
    if (set->count < set->room) {
        return &set->items[set->count++];
    }
    FrenetObstacle *farthest = set->items;
    for (size_t i = 1; i < set->count; i++) {
        farthest = set->items[i].distance > farthest->distance ? &set->items[i] : farthest;
    }
    return farthest->distance > distance ? farthest : NULL;
}

static void place_on_road(const FrenetObstacles *set, const FrenetObstacle *predicted,
                          FrenetObstacleState *at, double near_s)
{
    const FrenetSettings *settings = set->settings;
    const Frame *frame = &set->mission->frame;
    Vec2 tangent = frame->direction;
    if (frame_is_straight(frame)) {
        /* Written out, as the calls below would take longer than all the rest. */
        Vec2 local = vec_to_frame(vec_sub(at->pose.position, frame->origin), tangent);
        at->place = (Frenet){local.x, local.y};
    } else {
        at->place = frame_locate(frame, at->pose.position, near_s);
        tangent = frame_at(frame, at->place.s).tangent;
    }
    Vec2 axis = vec_to_frame(at->pose.facing, tangent);
    Vec2 velocity = vec_to_frame(at->velocity, tangent);
    at->reach = (Frenet){predicted->half_length * fabs(axis.x) +
                             predicted->half_width * fabs(axis.y) + predicted->radius,
                         predicted->half_length * fabs(axis.y) +
                             predicted->half_width * fabs(axis.x) + predicted->radius};
    at->speed = velocity.x;
    at->in_line = square(velocity.x) >=
                      square(settings->traffic.in_line_alignment) * vec_dot(velocity, velocity) ||
                  fabs(velocity.y) < settings->prediction.standing_speed;
}

/* One future of an obstacle: its centre's poses and velocities. */
typedef struct {
    const ObservedObstacle *obstacle;
    const Forecast *forecast;
    ForecastInWorld at[FRENET_POINTS]; /* only the first if it stands */
    bool is_standing, is_likely, is_vulnerable;
} Future;

/* Where to begin the search for point k's station. Along the road, the forecast knows it. */
static double station_guess(const FrenetObstacles *set, const Future *future,
                            const FrenetObstacle *predicted, int k)
{
    if (k == 0) {
        return future->obstacle->place.s;
    }
    if (future->forecast->path != FORECAST_ROAD || frame_is_straight(&set->mission->frame)) {
        return predicted->at[k - 1].place.s;
    }
    return future->obstacle->place.s +
           forecast_shift(future->forecast, frenet_point_time(set->settings, k)).s;
}

/* `part` is a box in the obstacle's own frame. */
static void add_part(FrenetObstacles *set, const Observation *seen, const Future *future, Box part,
                     double weight)
{
    const ObservedObstacle *obstacle = future->obstacle;
    Vec2 center =
        vec_add(obstacle->pose.position, vec_from_frame(part.center, obstacle->pose.facing));
    double distance = vec_distance(center, seen->ego.pose.position) - part.half_length;
    FrenetObstacle *predicted = claim_slot(set, distance);
    if (predicted == NULL) {
        return;
    }
    bool round = obstacle->shape->kind == SHAPE_CIRCLE;
    predicted->half_length = round ? 0 : part.half_length;
    predicted->half_width = round ? 0 : part.half_width;
    predicted->radius = round ? obstacle->shape->radius : 0;
    predicted->weight =
        weight * (future->is_likely ? 1 : set->settings->traffic.other_branch_weight);
    predicted->is_likely = future->is_likely;
    predicted->is_standing = future->is_standing;
    predicted->is_follower =
        obstacle->rate.s > 0 && is_follower(obstacle, seen->place, &set->mission->vehicle);
    predicted->distance = distance;
    predicted->is_vulnerable = future->is_vulnerable;
    predicted->comfort[FRENET_RIGHT] = predicted->comfort[FRENET_LEFT] =
        greater(set->settings->comfort_clearance,
                future->is_vulnerable ? set->settings->traffic.vulnerable_clearance : 0);
    predicted->d = (Interval){INFINITY, -INFINITY};
    for (int k = 0; k < FRENET_POINTS; k++) {
        FrenetObstacleState *at = &predicted->at[k];
        if (k > 0 && future->is_standing) {
            *at = at[-1];
            continue;
        }
        Pose pose = future->at[k].pose;
        at->pose = (Pose){vec_add(pose.position, vec_from_frame(part.center, pose.facing)),
                          vec_from_frame(part.axis, pose.facing)};
        at->velocity = future->at[k].velocity;
        place_on_road(set, predicted, at, station_guess(set, future, predicted, k));
        predicted->d = (Interval){lesser(predicted->d.low, at->place.d - at->reach.d),
                                  greater(predicted->d.high, at->place.d + at->reach.d)};
    }
}

static void add_future(FrenetObstacles *set, const Observation *seen, const Future *future)
{
    const Shape *shape = future->obstacle->shape;
    const Pose own = {{0, 0}, {1, 0}};
    if (shape->kind != SHAPE_POLYGON || shape->vertex_count > MAX_EDGES) {
        add_part(set, seen, future, shape_bounds(shape, own), 1);
        return;
    }
    for (size_t i = 0; i < shape->vertex_count; i++) {
        add_part(set, seen, future, polygon_edge(shape, own, i), 2.0 / (double)shape->vertex_count);
    }
}

/* The centre of the lane that a vehicle ahead has begun to move into; else NAN. Any lane counts,
 * as the ego may be about to pass in it. It turns before it drifts, so its lateral acceleration
 * gives the first sign. */
static double lane_entered(const FrenetObstacles *set, const Observation *seen,
                           const ObservedObstacle *obstacle)
{
    const FrenetTrafficSettings *traffic = &set->settings->traffic;
    const Road *road = set->mission->road;
    if (obstacle->forecast->path != FORECAST_ROAD || !obstacle->forecast->advances ||
        obstacle->place.s < seen->place.s) {
        return NAN;
    }
    double road_turn =
        frame_at(&set->mission->frame, obstacle->place.s).curvature * obstacle->rate.s;
    double lat_accel = obstacle->speed * (obstacle->yaw_rate - road_turn);
    double drift = obstacle->rate.d + traffic->cut_in_preview_time * lat_accel;
    /* Towards the end of a move, the acceleration points back. */
    bool is_settling =
        drift * obstacle->rate.d < 0 && fabs(obstacle->rate.d) > 0.5 * traffic->cut_in_drift;
    if (fabs(drift) < traffic->cut_in_drift || is_settling) {
        return NAN;
    }
    double first = road_lane_center(road, 0);
    double lanes = (obstacle->place.d - first) / road->lane_width;
    double tolerance = set->settings->prediction.lane_center_tolerance;
    return first + road->lane_width *
                       (drift > 0 ? floor(lanes + 1 + tolerance) : ceil(lanes - 1 - tolerance));
}

/* A forecast goes on at the present drift, but a lane change gathers pace. So a second future
 * completes it, and the ego does not count on a gap that is closing. */
static void add_cut_in(FrenetObstacles *set, const Observation *seen, Future *future)
{
    const ObservedObstacle *obstacle = future->obstacle;
    double apart = lane_entered(set, seen, obstacle) - obstacle->place.d;
    if (isnan(apart)) {
        return;
    }
    double rate = greater(set->settings->traffic.cut_in_rate, fabs(obstacle->rate.d));
    for (int k = 1; k < FRENET_POINTS; k++) {
        double time = frenet_point_time(set->settings, k);
        Frenet shift = forecast_shift(obstacle->forecast, time);
        FramePoint road = frame_at(&set->mission->frame, obstacle->place.s + shift.s);
        Vec2 *position = &future->at[k].pose.position;
        *position = vec_step(*position, vec_left(road.tangent),
                             clamp(apart, -rate * time, rate * time) - shift.d);
    }
    future->is_likely = false;
    add_future(set, seen, future);
}

static void add_forecasts(FrenetObstacles *set, const Observation *seen,
                          const ObservedObstacle *obstacle)
{
    Future future;
    future.obstacle = obstacle;
    future.forecast = obstacle->forecast;
    future.is_vulnerable = !obstacle->forecast->stands &&
                           2 * shape_bounds(obstacle->shape, obstacle->pose).half_width <
                               set->settings->traffic.vulnerable_width;
    for (const Forecast *forecast = obstacle->forecast; forecast != NULL;
         forecast = forecast->alternative) {
        future.forecast = forecast;
        future.is_likely = forecast == obstacle->forecast;
        future.is_standing = forecast->stands;
        for (int k = 0; k < (forecast->stands ? 1 : FRENET_POINTS); k++) {
            future.at[k] = forecast_in_world(forecast, frenet_point_time(set->settings, k));
        }
        add_future(set, seen, &future);
    }
    add_cut_in(set, seen, &future);
}

/* Whether it stays well behind the ego or well beside the road for twice the horizon. */
static bool is_out_of_play(const FrenetObstacles *set, const Observation *seen,
                           const ObservedObstacle *obstacle)
{
    const Mission *mission = set->mission;
    double horizon = set->settings->horizon;
    if (!forecast_is_present(obstacle->forecast, 0)) {
        return obstacle->forecast->presence.low > horizon;
    }
    double margin = 2 * mission->vehicle.length + obstacle->shape->radius;
    Interval paved = road_edges_at(mission->road, obstacle->place.s).paved;
    bool is_straight = frame_is_straight(&mission->frame);
    double toward = is_straight ? greater(obstacle->rate.s, 0) : obstacle->speed;
    double distance = vec_distance(obstacle->pose.position, seen->ego.pose.position);
    return (obstacle->s.high < seen->place.s && distance > margin + 2 * horizon * toward) ||
           interval_gap(obstacle->d, paved) > margin + horizon * obstacle->speed;
}

void frenet_obstacles_update(FrenetObstacles *set, const Observation *seen)
{
    set->count = 0;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        if (!is_out_of_play(set, seen, &seen->obstacles[i])) {
            add_forecasts(set, seen, &seen->obstacles[i]);
        }
    }
}
