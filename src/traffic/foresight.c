#include "traffic/foresight.h"

#include "traffic/entities.h"
#include "traffic/replay.h"

static const double rounding = 1e-6; /* s */

/* Motion along the road has no closed form, so it is recorded beforehand: at this step in s, or at
 * a longer one if all the recordings together would pass MAX_FORESEEN_SAMPLES. */
static const double recording_step = 0.1;
enum {
    MAX_FORESEEN_SAMPLES = 1000000
};

static bool reacts(const Obstacle *obstacle)
{
    for (size_t i = 0; i < obstacle->event_count; i++) {
        if (!isnan(obstacle->events[i].gap) || !isnan(obstacle->events[i].lead)) {
            return true;
        }
    }
    return obstacle->behavior == BEHAVIOR_IDM || obstacle->behavior == BEHAVIOR_STORYBOARD;
}

static bool needs_recording(const Obstacle *obstacle)
{
    return obstacle_keeps_to_road(obstacle) && !obstacle_is_standing(obstacle) && !reacts(obstacle);
}

/* Drives the obstacle alone on the road. NULL when out of memory. */
static const Obstacle *record(const Obstacle *obstacle, const Road *road, double span, size_t steps,
                              Arena *arena)
{
    Obstacle *script = ARENA_NEW(arena, Obstacle, 1);
    Waypoint *samples = ARENA_NEW(arena, Waypoint, steps + 1);
    const TrafficStart start = {.obstacles = obstacle,
                                .obstacle_count = 1,
                                .road = road,
                                .ego_shape = obstacle->shape,
                                .ego.pose = obstacle->start,
                                .ego_s = NAN};
    Traffic alone;
    if (script == NULL || samples == NULL || !traffic_start(&alone, &start, arena)) {
        return NULL;
    }
    for (size_t i = 0; i <= steps; i++) {
        double time = span * (double)i / (double)steps;
        traffic_advance(&alone, start.ego, time);
        const ObstacleState *state = alone.states;
        samples[i] = (Waypoint){time, state->pose.position.x, state->pose.position.y,
                                state->heading, state->speed};
    }
    *script = (Obstacle){
        .recording = samples, .recording_count = steps + 1, .rate_window = recording_step};
    return script;
}

/* Adds a sample to an actor's recording. False if it has come back, which no recording can say. */
static bool add_sample(Obstacle *script, Waypoint *samples, const ObstacleState *state, double time,
                       double step)
{
    const size_t count = script->recording_count;
    if (state->absent) {
        return true;
    }
    samples[script->recording_count++] = (Waypoint){
        time, state->pose.position.x, state->pose.position.y, state->heading, state->speed};
    return count == 0 || time - samples[count - 1].t < 1.5 * step;
}

/* Plays a storyboard that does not react, with the ego at its start. False when out of memory. */
static bool record_actors(const Traffic *traffic, const Obstacle **scripts, double span,
                          Arena *arena)
{
    const size_t count = traffic->count;
    const size_t steps = (size_t)lesser(round(span / recording_step),
                                        MAX_FORESEEN_SAMPLES / greater((double)count, 1));
    const TrafficStart start = {.obstacles = traffic->obstacles,
                                .obstacle_count = count,
                                .road = traffic->road,
                                .ego_shape = traffic->entities->ego_shape,
                                .ego = traffic->ego,
                                .ego_s = traffic->entities->ego_way.s,
                                .storyboard = traffic->entities->board};
    Obstacle *recorded = ARENA_NEW(arena, Obstacle, count);
    Waypoint *samples = ARENA_NEW(arena, Waypoint, count * (steps + 1));
    bool *has_gap = ARENA_NEW(arena, bool, count);
    Traffic played;
    if (recorded == NULL || samples == NULL || has_gap == NULL ||
        !traffic_start(&played, &start, arena)) {
        return false;
    }
    const double step = span / (double)steps;
    for (size_t k = 0; k <= steps; k++) {
        if (k > 0) {
            traffic_advance(&played, start.ego, step * (double)k);
        }
        for (size_t i = 0; i < count; i++) {
            has_gap[i] |= !add_sample(&recorded[i], &samples[i * (steps + 1)], &played.states[i],
                                      played.time, step);
        }
    }
    for (size_t i = 0; i < count; i++) {
        recorded[i].recording = &samples[i * (steps + 1)];
        recorded[i].rate_window = recording_step;
        recorded[i].shape = traffic->obstacles[i].shape;
        if (entity_is_actor(traffic->entities, i) && !has_gap[i] &&
            recorded[i].recording_count > 0) {
            scripts[i] = &recorded[i];
        }
    }
    return true;
}

bool foresight_start(Foresight *foresight, const Traffic *traffic, double duration, double horizon,
                     Arena *arena)
{
    const Obstacle **scripts = ARENA_NEW(arena, const Obstacle *, traffic->count);
    *foresight = (Foresight){traffic, scripts, horizon};
    double recorded = 0;
    for (size_t i = 0; i < traffic->count; i++) {
        recorded += needs_recording(&traffic->obstacles[i]);
    }
    double span = ceil(duration + horizon);
    size_t steps =
        (size_t)lesser(round(span / recording_step), MAX_FORESEEN_SAMPLES / greater(recorded, 1));
    for (size_t i = 0; scripts != NULL && i < traffic->count; i++) {
        const Obstacle *obstacle = &traffic->obstacles[i];
        if (!needs_recording(obstacle)) {
            scripts[i] = reacts(obstacle) ? NULL : obstacle;
        } else if ((scripts[i] = record(obstacle, traffic->road, span, steps, arena)) == NULL) {
            return false;
        }
    }
    const bool is_fixed = traffic->entities != NULL && !traffic->entities->board->reacts;
    return scripts != NULL && (!is_fixed || record_actors(traffic, scripts, span, arena));
}

Interval script_presence(const Obstacle *script)
{
    size_t count = script->recording_count;
    return count > 0 ? (Interval){script->recording[0].t - rounding,
                                  script->recording[count - 1].t + rounding}
                     : (Interval){-INFINITY, INFINITY};
}

ObstacleState script_state(const Obstacle *script, double time, double heading)
{
    ObstacleState state = {.pose = script->start, .heading = heading};
    if (script->recording_count == 0) {
        obstacle_follow_script(script, greater(time, 0), &state);
        return state;
    }
    Interval presence = script_presence(script);
    replay_at(script, clamp(time, presence.low + rounding, presence.high - rounding), &state);
    state.absent = time < presence.low || time > presence.high;
    return state;
}

bool foresight_expects(const Foresight *foresight, size_t index, Vec2 point, double range)
{
    const Obstacle *script = foresight->scripts[index];
    if (script == NULL || script->recording_count == 0) {
        return false;
    }
    double wait = script_presence(script).low - foresight->traffic->time;
    return wait > 0 && wait <= foresight->horizon &&
           vec_distance((Vec2){script->recording->x, script->recording->y}, point) <=
               range + script->shape.radius;
}
