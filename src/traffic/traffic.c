#include "traffic/traffic.h"

#include "geometry/contact.h"
#include "traffic/actions.h"
#include "traffic/interaction.h"
#include "traffic/replay.h"

/* The longest integration step of the drivers, in s, unless an advance would then take more than
 * MAX_SUBSTEPS. */
static const double longest_step = 0.1;
enum {
    MAX_SUBSTEPS = 100000
};

static void move_one(Traffic *traffic, size_t i, double step)
{
    const Obstacle *obstacle = &traffic->obstacles[i];
    if (obstacle_keeps_to_road(obstacle)) {
        road_vehicle_advance(&traffic->road_vehicles[i], &traffic->road->frame, step, traffic->time,
                             &traffic->states[i]);
    } else if (obstacle->recording_count > 0) {
        replay_at(obstacle, traffic->time, &traffic->states[i]);
    } else if (obstacle->behavior != BEHAVIOR_STORYBOARD) {
        obstacle_follow_script(obstacle, traffic->time, &traffic->states[i]);
    }
}

static void update_block(Traffic *traffic, size_t i)
{
    obstacle_block_set(&traffic->blocks[i / OBSTACLE_BLOCK_SIZE], i % OBSTACLE_BLOCK_SIZE,
                       &traffic->obstacles[i].shape, traffic->before[i], &traffic->states[i]);
}

static void move_all(Traffic *traffic, double time)
{
    double step = time - traffic->time;
    traffic->time = time;
    for (size_t i = 0; i < traffic->count; i++) {
        if (!obstacle_is_standing(&traffic->obstacles[i])) {
            move_one(traffic, i, step);
            update_block(traffic, i);
        }
    }
}

static bool start_storyboard(Traffic *traffic, const TrafficStart *start, Arena *arena)
{
    traffic->entities = actions_start(traffic, start, arena);
    for (size_t i = 0; i < traffic->count; i++) {
        traffic->before[i] = traffic->states[i].pose;
        update_block(traffic, i);
    }
    return traffic->entities != NULL;
}

bool traffic_start(Traffic *traffic, const TrafficStart *start, Arena *arena)
{
    size_t count = start->obstacle_count;
    *traffic = (Traffic){
        .obstacles = start->obstacles,
        .count = count,
        .states = ARENA_NEW(arena, ObstacleState, count),
        .before = ARENA_NEW(arena, Pose, count),
        .blocks = ARENA_NEW(arena, ObstacleBlock, count / OBSTACLE_BLOCK_SIZE + 1),
        .road = start->road,
        .road_vehicles = ARENA_NEW(arena, RoadVehicle, count),
    };
    if (traffic->states == NULL || traffic->before == NULL || traffic->blocks == NULL ||
        traffic->road_vehicles == NULL) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const Obstacle *obstacle = &start->obstacles[i];
        traffic->states[i] = (ObstacleState){.pose = obstacle->start, .heading = obstacle->heading};
        if (obstacle_keeps_to_road(obstacle)) {
            traffic->road_vehicles[i] = road_vehicle_start(obstacle, traffic->road);
        }
        move_one(traffic, i, 0);
        traffic->before[i] = traffic->states[i].pose;
        update_block(traffic, i);
    }
    traffic->ego = start->ego;
    if (start->storyboard != NULL && !start_storyboard(traffic, start, arena)) {
        return false;
    }
    if (!interaction_is_needed(traffic)) {
        return true;
    }
    traffic->interaction = interaction_start(traffic, start, arena);
    return traffic->interaction != NULL;
}

static void move_and_react(Traffic *traffic, EgoMotion ego, double time)
{
    const double step = time - traffic->time;
    move_all(traffic, time);
    traffic->ego = ego;
    if (traffic->entities != NULL) {
        actions_advance(traffic->entities, ego, step);
        for (size_t i = 0; i < traffic->count; i++) {
            update_block(traffic, i);
        }
    }
    if (traffic->interaction != NULL) {
        interaction_decide(traffic->interaction, traffic);
    }
}

static double next_trigger_time(const Traffic *traffic)
{
    return lesser(traffic->interaction != NULL ? traffic->interaction->events.next_time : INFINITY,
                  traffic->entities != NULL ? traffic->entities->run.next_time : INFINITY);
}

/* Stops at each time that a trigger names, so that a script runs the same whatever the step. */
static void advance_in_substeps(Traffic *traffic, EgoMotion to, double time)
{
    const EgoMotion from = traffic->ego;
    double start = traffic->time;
    double part = greater(longest_step, (time - start) / MAX_SUBSTEPS);
    double next = lesser(start + part, next_trigger_time(traffic));
    for (size_t i = 0; i < 2 * (size_t)MAX_SUBSTEPS && next < time - 1e-9 && next > traffic->time;
         i++) {
        double share = (next - start) / (time - start);
        move_and_react(traffic,
                       (EgoMotion){swept_shape_pose(&(SweptShape){NULL, from.pose, to.pose}, share),
                                   vec_lerp(from.velocity, to.velocity, share)},
                       next);
        next = lesser(next + part, next_trigger_time(traffic));
    }
}

void traffic_advance(Traffic *traffic, EgoMotion ego, double time)
{
    for (size_t i = 0; i < traffic->count; i++) {
        traffic->before[i] = traffic->states[i].pose;
    }
    if (traffic->interaction == NULL && traffic->entities == NULL) {
        move_all(traffic, time);
        return;
    }
    for (size_t i = 0; traffic->entities != NULL && i < traffic->count; i++) {
        traffic->states[i].appeared &= !entity_is_actor(traffic->entities, i);
    }
    advance_in_substeps(traffic, ego, time);
    move_and_react(traffic, ego, time);
}

bool traffic_has_stopped(const Traffic *traffic)
{
    return traffic->entities != NULL && traffic->entities->run.has_stopped;
}

void traffic_rewind(Traffic *traffic, double share)
{
    for (size_t i = 0; i < traffic->count; i++) {
        ObstacleState *state = &traffic->states[i];
        Pose pose = swept_shape_pose(&(SweptShape){NULL, traffic->before[i], state->pose}, share);
        state->heading += vec_turn(state->pose.facing, pose.facing);
        state->pose = pose;
        state->absent = state->absent || (state->appeared && share < 1);
        update_block(traffic, i);
    }
}
