#include "planners/zhai/flat_frame.h"

#include <string.h>

static Goal flat_goal(const Mission *mission)
{
    Frenet place = destination_of(mission).goal;
    Goal goal = {.kind = mission->goal.kind,
                 .position = {place.s, place.d},
                 .radius = mission->goal.radius,
                 .s = place.s};
    if (goal.kind == GOAL_LINE) {
        goal.kind = GOAL_STATION;
    }
    return goal;
}

void flat_frame_init(FlatFrame *flat_frame, const Mission *mission, double edge_clearance)
{
    flat_frame->mission = mission;
    flat_frame->flat_mission = *mission;
    flat_frame->flat_mission.frame = frame_straight((Vec2){0, 0}, (Vec2){1, 0});
    flat_frame->flat_mission.goal = flat_goal(mission);
    flat_frame->drivable = (Interval){-INFINITY, INFINITY};
    if (mission->road != NULL) {
        flat_frame->straight_road = *mission->road;
        flat_frame->straight_road.frame = flat_frame->flat_mission.frame;
        flat_frame->flat_mission.road = &flat_frame->straight_road;
        Interval edges = road_edges(mission->road);
        double spare = 0.5 * (edges.high - edges.low - mission->vehicle.width) - edge_clearance;
        flat_frame->drivable = interval_around(interval_middle(edges), greater(spare, 0));
    }
    flat_frame->destination = destination_of(&flat_frame->flat_mission);
}

Pose flat_frame_pose(const FlatFrame *flat_frame, Pose world, double near_s)
{
    const Frame *frame = &flat_frame->mission->frame;
    Frenet place = frame_locate(frame, world.position, near_s);
    return (Pose){{place.s, place.d}, vec_to_frame(world.facing, frame_at(frame, place.s).tangent)};
}

bool flat_obstacles_init(FlatObstacles *obstacles, const Mission *mission, Arena *arena)
{
    *obstacles = (FlatObstacles){ARENA_NEW(arena, FlatObstacle, mission->max_obstacles + 1), 0};
    return obstacles->items != NULL;
}

void flat_obstacles_observe(FlatObstacles *obstacles, const FlatFrame *flat_frame,
                            const Observation *seen)
{
    obstacles->count = seen->obstacle_count;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const Sighting *observed = &seen->obstacles[i];
        FramePoint at = frame_at(&flat_frame->mission->frame, observed->place.s);
        Vec2 facing = vec_to_frame(observed->pose.facing, at.tangent);
        Vec2 velocity = {observed->rate.s, observed->rate.d};
        double speed = vec_length(velocity);
        obstacles->items[i] = (FlatObstacle){
            .index = observed->index,
            .shape = observed->shape,
            .pose = {{observed->place.s, observed->place.d}, facing},
            .direction = speed > 1e-9 ? vec_scale(velocity, 1 / speed) : facing,
            .speed = speed,
            .accel = observed->accel,
            .yaw_rate = observed->yaw_rate - at.curvature * velocity.x,
        };
    }
}

void flat_obstacles_copy(FlatObstacles *to, const FlatObstacles *from)
{
    to->count = from->count;
    memcpy(to->items, from->items, from->count * sizeof(FlatObstacle));
}

static void advance(FlatObstacle *obstacle, double time)
{
    double speed = obstacle->speed + obstacle->accel * time;
    bool halts = speed < 0;
    if (halts) {
        time = -obstacle->speed / obstacle->accel;
        speed = 0;
    }
    Vec2 midway = obstacle->direction;
    if (obstacle->yaw_rate != 0) {
        Vec2 half_turn = vec_from_angle(0.5 * obstacle->yaw_rate * time);
        midway = vec_from_frame(half_turn, midway);
        obstacle->direction = vec_from_frame(half_turn, midway);
        obstacle->pose.facing =
            vec_from_frame(half_turn, vec_from_frame(half_turn, obstacle->pose.facing));
    }
    obstacle->pose.position =
        vec_step(obstacle->pose.position, midway, 0.5 * (obstacle->speed + speed) * time);
    obstacle->speed = speed;
    if (halts) {
        obstacle->accel = obstacle->yaw_rate = 0;
    }
}

void flat_obstacles_advance(FlatObstacles *obstacles, double time)
{
    for (size_t i = 0; i < obstacles->count; i++) {
        advance(&obstacles->items[i], time);
    }
}

static bool is_close(Vec2 a, Vec2 b, double tolerance)
{
    Vec2 apart = vec_sub(a, b);
    return vec_dot(apart, apart) <= square(tolerance);
}

/* Both lists rise by index. An obstacle that has left the sensor's range is no mismatch. */
bool flat_obstacles_match(const FlatObstacles *expected, const FlatObstacles *seen,
                          double position_tolerance, double velocity_tolerance)
{
    const FlatObstacle *was = expected->items;
    const FlatObstacle *end = was + expected->count;
    for (size_t i = 0; i < seen->count; i++) {
        const FlatObstacle *now = &seen->items[i];
        while (was < end && was->index != now->index) {
            was++;
        }
        if (was == end || !is_close(was->pose.position, now->pose.position, position_tolerance) ||
            !is_close(flat_obstacle_velocity(was), flat_obstacle_velocity(now),
                      velocity_tolerance)) {
            return false;
        }
    }
    return true;
}

double flat_obstacle_half_extent(const FlatObstacle *obstacle, Vec2 direction)
{
    Box bounds = shape_bounds(obstacle->shape, obstacle->pose);
    return lesser(box_reach(&bounds, direction), obstacle->shape->radius);
}

bool flat_obstacle_is_within(const FlatObstacle *obstacle, const Box *box, double gap)
{
    Vec2 local = vec_to_frame(vec_sub(obstacle->pose.position, box->center), box->axis);
    double reach = obstacle->shape->radius + gap;
    return fabs(local.x) <= box->half_length + reach && fabs(local.y) <= box->half_width + reach &&
           shape_gap(obstacle->shape, obstacle->pose, box) <= gap;
}
