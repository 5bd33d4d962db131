#include "traffic/traffic.h"

#include "geometry/contact.h"
#include "traffic/flow.h"
#include "traffic/replay.h"

/* Drivers decide at least this often, in s, unless one advance would take more than MAX_PARTS. */
static const double longest_step = 0.1;
enum {
    MAX_PARTS = 100000
};

static void move_one(Traffic *traffic, size_t i, double step)
{
    const Obstacle *obstacle = &traffic->obstacles[i];
    if (obstacle_keeps_to_road(obstacle)) {
        rider_move(&traffic->riders[i], &traffic->road->frame, step, traffic->time,
                   &traffic->states[i]);
    } else if (obstacle->recording_count > 0) {
        replay_at(obstacle, traffic->time, &traffic->states[i]);
    } else {
        obstacle_follow_script(obstacle, traffic->time, &traffic->states[i]);
    }
}

static void enter_block(Traffic *traffic, size_t i)
{
    block_set(&traffic->blocks[i / BLOCK_SIZE], i % BLOCK_SIZE, &traffic->obstacles[i].shape,
              traffic->before[i], &traffic->states[i]);
}

static void move_all(Traffic *traffic, double time)
{
    double step = time - traffic->time;
    traffic->time = time;
    for (size_t i = 0; i < traffic->count; i++) {
        if (!obstacle_is_standing(&traffic->obstacles[i])) {
            move_one(traffic, i, step);
            enter_block(traffic, i);
        }
    }
}

bool traffic_start(Traffic *traffic, const TrafficStart *start, Arena *arena)
{
    size_t count = start->obstacle_count;
    *traffic = (Traffic){
        .obstacles = start->obstacles,
        .count = count,
        .states = ARENA_NEW(arena, ObstacleState, count),
        .before = ARENA_NEW(arena, Pose, count),
        .blocks = ARENA_NEW(arena, Block, count / BLOCK_SIZE + 1),
        .road = start->road,
        .riders = ARENA_NEW(arena, Rider, count),
    };
    if (traffic->states == NULL || traffic->before == NULL || traffic->blocks == NULL ||
        traffic->riders == NULL) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const Obstacle *obstacle = &start->obstacles[i];
        traffic->states[i] = (ObstacleState){.pose = obstacle->start, .heading = obstacle->heading};
        if (obstacle_keeps_to_road(obstacle)) {
            traffic->riders[i] = rider_start(obstacle, traffic->road);
        }
        move_one(traffic, i, 0);
        traffic->before[i] = traffic->states[i].pose;
        enter_block(traffic, i);
    }
    if (!flow_is_needed(traffic)) {
        return true;
    }
    traffic->flow = flow_start(traffic, start->ego_shape, start->ego, arena);
    return traffic->flow != NULL;
}

/* Stops at the time of each event, so that a script runs the same whatever the step. */
static void approach(Traffic *traffic, EgoMotion to, double time)
{
    Flow *flow = traffic->flow;
    const EgoMotion from = flow->ego;
    double start = traffic->time;
    double part = greater(longest_step, (time - start) / MAX_PARTS);
    double next = lesser(start + part, flow->next_cue);
    while (next < time - 1e-9 && next > traffic->time) {
        double share = (next - start) / (time - start);
        move_all(traffic, next);
        flow_decide(flow, traffic,
                    (EgoMotion){sweep_pose(&(SweptShape){NULL, from.pose, to.pose}, share),
                                vec_lerp(from.velocity, to.velocity, share)});
        next = lesser(next + part, flow->next_cue);
    }
}

void traffic_advance(Traffic *traffic, EgoMotion ego, double time)
{
    for (size_t i = 0; i < traffic->count; i++) {
        traffic->before[i] = traffic->states[i].pose;
    }
    if (traffic->flow == NULL) {
        move_all(traffic, time);
        return;
    }
    approach(traffic, ego, time);
    move_all(traffic, time);
    flow_decide(traffic->flow, traffic, ego);
}

void traffic_rewind(Traffic *traffic, double share)
{
    for (size_t i = 0; i < traffic->count; i++) {
        ObstacleState *state = &traffic->states[i];
        Pose pose = sweep_pose(&(SweptShape){NULL, traffic->before[i], state->pose}, share);
        state->heading += vec_turn(state->pose.facing, pose.facing);
        state->pose = pose;
        state->absent = state->absent || (state->appeared && share < 1);
        enter_block(traffic, i);
    }
}
