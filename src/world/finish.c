#include "world/finish.h"

#include "world/sensor.h"

static const double barrier_depth = 1; /* m */

/* The barrier comes into view at the distance of a gentle stop, and this much before, in m. */
static const double gentle_decel = 1; /* m/s2 */
static const double view_margin = 40;
static const double reaction_time = 0.5; /* s */

/* A stop is aimed this far past the goal, in m, since the last of a stop is a crawl. */
static const double goal_overrun = 2;
static const double standing_speed = 0.5; /* m/s */

static void place_barrier(Finish *finish)
{
    const Road *road = finish->mission->road;
    const double end = road_extent(road).high;
    Interval across = road_edges_at(road, end).paved;
    across = interval_with(interval_with(across, road_edges(road).low), road_edges(road).high);
    Frenet center = {end + 0.5 * barrier_depth, interval_middle(across)};
    finish->barrier_shape = shape_box(barrier_depth, across.high - across.low);
    finish->barrier = (ObservedObstacle){
        .index = finish->mission->max_obstacles - 1,
        .shape = &finish->barrier_shape,
        .pose = {frame_to_world(&road->frame, center), frame_at(&road->frame, center.s).tangent},
    };
    observed_obstacle_locate(&finish->barrier, &road->frame, center.s);
}

bool finish_start(Finish *finish, const Mission *mission, Arena *arena)
{
    const Goal *goal = &mission->goal;
    *finish = (Finish){.mission = mission, .goal_s = mission_goal_place(mission).s};
    if (goal->kind == GOAL_STATES && goal_has_position(goal)) {
        finish->goal_s = lesser(goal->aim_s.low + goal_overrun, interval_middle(goal->aim_s));
    }
    if (!road_has_end(mission->road)) {
        return true;
    }
    place_barrier(finish);
    finish->obstacles = ARENA_NEW(arena, ObservedObstacle, mission->max_obstacles);
    return finish->obstacles != NULL;
}

/* Whether the vehicle would come to the end of the road before its run is over. A map that merely
 * stops past the goal, as most do, is no reason to brake. */
static bool would_reach_end(const Finish *finish, const Observation *seen, double last_s)
{
    const Mission *mission = finish->mission;
    const Goal *goal = &mission->goal;
    bool has_states = goal->kind == GOAL_STATES;
    double missed_s = has_states                ? goal->aim_s.high
                      : goal->kind == GOAL_DISC ? finish->goal_s + goal->radius
                                                : finish->goal_s;
    double first_s = finish->goal_s - (goal->kind == GOAL_DISC ? goal->radius : 0);
    bool is_on_the_way = !(has_states && !goal_has_position(goal)) && first_s <= last_s;
    double until = mission->duration;
    if (has_states && !goal_has_position(goal) && seen->time <= goal->aim->time.low) {
        until = lesser(until, goal->aim->time.low);
    } else if (is_on_the_way && seen->place.s <= missed_s) {
        until = has_states ? goal->aim->time.low : 0;
    }
    double speed = greater(state_speed(&seen->ego), has_states ? 0 : mission->target_speed);
    return seen->place.s + speed * (until - seen->time) > last_s;
}

/* A planner times its own arrival in goal states, among recorded traffic that does not expect it
 * to brake. So there the barrier waits for the last firm stop. */
static double view_distance(const Mission *mission, double speed)
{
    double firm_decel = 0.5 * mission->limits.decel;
    return mission->goal.kind == GOAL_STATES
               ? square(speed) / (2 * firm_decel) + speed * reaction_time + mission->vehicle.length
               : square(speed) / (2 * lesser(gentle_decel, firm_decel)) + view_margin;
}

static void show_road_end(Finish *finish, Observation *seen)
{
    const Mission *mission = finish->mission;
    const double last_s = road_extent(mission->road).high - 0.5 * mission->vehicle.length;
    bool is_near = last_s - seen->place.s < view_distance(mission, state_speed(&seen->ego));
    finish->end_matters |= is_near && would_reach_end(finish, seen, last_s);
    if (!finish->end_matters) {
        return;
    }
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        finish->obstacles[i] = seen->obstacles[i];
    }
    finish->obstacles[seen->obstacle_count++] = finish->barrier;
    seen->obstacles = finish->obstacles;
    seen->road_ends = true;
}

/* The gap that is left past the goal, if the next obstacle in line stands there; else 0. */
static double gap_past_goal(const Finish *finish, const Observation *seen)
{
    const Vehicle *vehicle = &finish->mission->vehicle;
    const Interval strip = interval_around(seen->place.d, 0.5 * vehicle->width + 0.5);
    const ObservedObstacle *next = NULL;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &seen->obstacles[i];
        if (obstacle->s.low > seen->place.s && interval_gap(obstacle->d, strip) < 0 &&
            (next == NULL || obstacle->s.low < next->s.low)) {
            next = obstacle;
        }
    }
    if (next == NULL || next->speed > standing_speed) {
        return 0;
    }
    double room = next->s.low - 0.5 * vehicle->length - finish->goal_s;
    return greater(greater(room - goal_overrun, 0.5 * room), 0);
}

void finish_observe(Finish *finish, Observation *seen)
{
    if (finish->obstacles != NULL) {
        show_road_end(finish, seen);
    }
    if (isfinite(finish->goal_s)) {
        seen->gap_past_goal = gap_past_goal(finish, seen);
    }
}
