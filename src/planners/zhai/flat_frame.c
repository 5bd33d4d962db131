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
    flat_frame->scale = mission_scale(mission);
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

static void move_to(FlatObstacle *obstacle, double time, double standing_speed)
{
    ForecastInFrame then = forecast_in_frame(obstacle->forecast, time);
    obstacle->pose = then.pose;
    obstacle->direction = then.direction;
    obstacle->speed = then.speed;
    obstacle->accel = then.accel;
    obstacle->yaw_rate = then.yaw_rate;
    obstacle->stands = then.speed < standing_speed;
}

void flat_obstacles_observe(FlatObstacles *obstacles, const Observation *seen,
                            double standing_speed)
{
    obstacles->count = seen->obstacle_count;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *observed = &seen->obstacles[i];
        obstacles->items[i] = (FlatObstacle){
            .index = observed->index, .shape = observed->shape, .forecast = observed->forecast};
        move_to(&obstacles->items[i], 0, standing_speed);
    }
}

void flat_obstacles_copy(FlatObstacles *to, const FlatObstacles *from)
{
    to->count = from->count;
    memcpy(to->items, from->items, from->count * sizeof(FlatObstacle));
}

static bool stays_as_it_is(const FlatObstacle *obstacle)
{
    return obstacle->forecast->stands && obstacle->yaw_rate == 0;
}

bool flat_obstacles_stand(const FlatObstacles *obstacles)
{
    for (size_t i = 0; i < obstacles->count; i++) {
        if (!stays_as_it_is(&obstacles->items[i])) {
            return false;
        }
    }
    return true;
}

void flat_obstacles_move_to(FlatObstacles *obstacles, double time, double standing_speed)
{
    for (FlatObstacle *obstacle = obstacles->items; obstacle < obstacles->items + obstacles->count;
         obstacle++) {
        if (!stays_as_it_is(obstacle)) {
            move_to(obstacle, time, standing_speed);
        }
    }
}

void flat_obstacles_move_back(FlatObstacles *obstacles, double time)
{
    for (size_t i = 0; time > 0 && i < obstacles->count; i++) {
        FlatObstacle *obstacle = &obstacles->items[i];
        obstacle->pose.position =
            vec_step(obstacle->pose.position, flat_obstacle_velocity(obstacle), -time);
    }
}

bool flat_obstacle_is_within(const FlatObstacle *obstacle, const Box *box, double gap)
{
    Vec2 local = vec_to_frame(vec_sub(obstacle->pose.position, box->center), box->axis);
    return fabs(local.x) <= box->half_length + (obstacle->shape->radius + gap) &&
           !flat_obstacle_is_aside(obstacle, box, gap) &&
           shape_gap(obstacle->shape, obstacle->pose, box) <= gap;
}
