#include "library/features.h"

#include <string.h>

static void put_features(const double *values, size_t count, float *features)
{
    for (size_t i = 0; i < count; i++) {
        double value = isnan(values[i]) ? 0 : values[i];
        features[i] = (float)clamp(value, -VEER_FEATURE_LIMIT, VEER_FEATURE_LIMIT);
    }
}

/* Where the target speed would take the vehicle stands in for a goal that has no place. */
static Frenet way_to_goal(const Bridge *bridge, Frenet place)
{
    const Mission *mission = bridge->own;
    double s = isfinite(bridge->mission.goal_s)
                   ? bridge->mission.goal_s
                   : mission->start_s + mission->target_speed * mission->duration;
    double d = mission->goal.kind == GOAL_DISC ? mission_goal_place(mission).d : place.d;
    return (Frenet){s - place.s, d - place.d};
}

static void write_ego(const Bridge *bridge, const Observation *seen, float *features)
{
    const Mission *mission = bridge->own;
    const VehicleState *ego = &seen->ego;
    const Frenet place = seen->place;
    const FramePoint here = frame_at(&mission->frame, place.s);
    const Interval edges =
        mission->road != NULL ? road_edges_at(mission->road, place.s).own : (Interval){NAN, NAN};
    const Frenet to_goal = way_to_goal(bridge, place);
    const double opens_in = bridge->mission.goal_from - seen->time;
    const double values[] = {
        state_speed(ego),
        mission->target_speed,
        ego->accel,
        ego->yaw_rate,
        mission->vehicle.kind == VEHICLE_CAR ? ego->steer : 0,
        place.d - mission->home_d,
        vec_turn(here.tangent, ego->pose.facing),
        edges.high - place.d,
        place.d - edges.low,
        here.curvature,
        frame_at(&mission->frame, place.s + mission->target_speed).curvature,
        frame_at(&mission->frame, place.s + 2 * mission->target_speed).curvature,
        to_goal.s,
        to_goal.d,
        opens_in > 0 ? opens_in : 0,
        mission->duration - seen->time,
    };
    _Static_assert(COUNT_OF(values) == VEER_EGO_FEATURES, "the header states the count");
    put_features(values, COUNT_OF(values), features);
}

static void write_obstacle(const VehicleState *ego, const ObservedObstacle *other, float *features)
{
    const Vec2 facing = ego->pose.facing;
    const Vec2 position = vec_to_frame(vec_sub(other->pose.position, ego->pose.position), facing);
    const Vec2 velocity = vec_sub(vec_to_frame(other->velocity, facing), ego->velocity);
    const Vec2 turn = vec_to_frame(other->pose.facing, facing);
    const double values[] = {1,          position.x,           position.y,
                             velocity.x, velocity.y,           turn.x,
                             turn.y,     other->shape->length, other->shape->width};
    _Static_assert(COUNT_OF(values) == VEER_OBSTACLE_FEATURES, "the header states the count");
    put_features(values, COUNT_OF(values), features);
}

/* To the box that bounds it, since the centre of a wall may be far when its side is near. */
static double squared_distance(Vec2 point, const ObservedObstacle *other)
{
    Vec2 local = vec_to_frame(vec_sub(point, other->pose.position), other->pose.facing);
    return square(greater(fabs(local.x) - 0.5 * other->shape->length, 0)) +
           square(greater(fabs(local.y) - 0.5 * other->shape->width, 0));
}

typedef struct {
    double distance; /* squared */
    size_t index;
} ObstacleRank;

/* The nearest of those that rank after `last`. There must be one. */
static ObstacleRank next_nearest(const Observation *seen, ObstacleRank last)
{
    ObstacleRank best = {INFINITY, 0};
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        double distance = squared_distance(seen->ego.pose.position, &seen->obstacles[i]);
        bool is_later = distance > last.distance || (distance == last.distance && i > last.index);
        if (is_later && distance < best.distance) {
            best = (ObstacleRank){distance, i};
        }
    }
    return best;
}

void features_write(const Bridge *bridge, const Observation *seen, size_t obstacles,
                    float *features)
{
    write_ego(bridge, seen, features);
    float *rows = features + VEER_EGO_FEATURES;
    memset(rows, 0, obstacles * VEER_OBSTACLE_FEATURES * sizeof *rows);
    ObstacleRank rank = {-1, 0};
    for (size_t i = 0; i < obstacles && i < seen->obstacle_count; i++) {
        rank = next_nearest(seen, rank);
        write_obstacle(&seen->ego, &seen->obstacles[rank.index], rows + i * VEER_OBSTACLE_FEATURES);
    }
}

static double clamp_share(double share)
{
    return fabs(share) > 1 ? copysign(1, share) : share;
}

VeerCommand action_command(const Mission *mission, double pedal, double turn)
{
    const Vehicle *vehicle = &mission->vehicle;
    VeerCommand command = {.accel = clamp_share(pedal) *
                                    (pedal > 0 ? vehicle->max_accel : vehicle->max_decel)};
    if (vehicle->kind == VEHICLE_CAR) {
        command.steer = clamp_share(turn) * vehicle->car.max_steer;
    } else {
        command.yaw_rate =
            clamp_share(turn) * vehicle_yaw_rate_limit(vehicle, mission->friction, 0);
    }
    return command;
}
