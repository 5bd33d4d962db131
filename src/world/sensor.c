#include "world/sensor.h"

#include "base/random.h"
#include "geometry/frenet_bounds.h"
#include "traffic/foresight.h"

const Param noise_params[] = {
    PARAM_REAL(SensorNoise, position_noise, UNIT_M, 0, 0, 10, CHOSEN,
               "standard deviation of an obstacle's x and y as planners see them"),
    PARAM_REAL(SensorNoise, speed_noise, UNIT_MPS, 0, 0, 10, CHOSEN, "the same, of its speed"),
    PARAM_REAL(SensorNoise, heading_noise, UNIT_RAD, 0, 0, 1, CHOSEN, "the same, of its heading"),
    PARAM_END,
};

bool sensor_start(Sensor *sensor, const Mission *mission, SensorNoise noise, Arena *arena)
{
    *sensor = (Sensor){mission, noise, ARENA_NEW(arena, ObservedObstacle, mission->max_obstacles),
                       ARENA_NEW(arena, ObservedObstacle, mission->max_obstacles), NULL};
    return sensor->latest != NULL && sensor->visible != NULL;
}

static bool in_range(const Shape *shape, Pose pose, Vec2 sensor_position, double range)
{
    Vec2 apart = vec_sub(pose.position, sensor_position);
    double distance2 = vec_dot(apart, apart);
    if (distance2 > square(range + shape->radius)) {
        return false;
    }
    return distance2 <= square(greater(range - shape->radius, 0)) ||
           vec_distance(shape_nearest(shape, pose, sensor_position), sensor_position) <= range;
}

/* The usual case, which needs no search along the frame. */
static void locate_box_on_straight(ObservedObstacle *sighting, const Frame *frame)
{
    const Box box = shape_bounds(sighting->shape, sighting->pose);
    Vec2 place = vec_to_frame(vec_sub(box.center, frame->origin), frame->direction);
    Vec2 rate = vec_to_frame(sighting->velocity, frame->direction);
    sighting->place = (Frenet){place.x, place.y};
    sighting->rate = (Frenet){rate.x, rate.y};
    sighting->s = interval_around(place.x, box_half_extent(&box, frame->direction));
    sighting->d = interval_around(place.y, box_half_extent(&box, vec_left(frame->direction)));
}

void observed_obstacle_locate(ObservedObstacle *sighting, const Frame *frame, double near_s)
{
    if (frame_is_straight(frame) && sighting->shape->kind == SHAPE_BOX) {
        locate_box_on_straight(sighting, frame);
        return;
    }
    Frenet place = frame_locate(frame, sighting->pose.position, near_s);
    FramePoint at = frame_at(frame, place.s);
    Vec2 local = vec_to_frame(sighting->velocity, at.tangent);
    FrenetBounds cover = frenet_bounds_of_shape(frame, sighting->shape, sighting->pose, place.s);
    sighting->place = place;
    sighting->rate = (Frenet){local.x / frame_scale(&at, place.d), local.y};
    sighting->s = cover.s;
    sighting->d = cover.d;
}

void observed_obstacle_set(ObservedObstacle *sighting, const Frame *frame,
                           const ObstacleState *state, double near_s)
{
    sighting->pose = state->pose;
    sighting->velocity = state->velocity;
    sighting->speed = fabs(state->speed);
    sighting->accel = state->speed < 0 ? -state->accel : state->accel;
    sighting->yaw_rate = state->yaw_rate;
    sighting->age = 0;
    sighting->forecast = NULL;
    observed_obstacle_locate(sighting, frame, near_s);
}

static void observe_obstacle(ObservedObstacle *sighting, const Frame *frame, const Shape *shape,
                             const ObstacleState *state)
{
    double near_s = sighting->shape != NULL ? sighting->place.s : NAN;
    sighting->shape = shape;
    observed_obstacle_set(sighting, frame, state, near_s);
}

/* Each obstacle has a stream of its own for each microsecond, so the error depends neither on what
 * else is in range nor on how often a planner looks. The factors are odd, with well mixed bits. */
static ObstacleState with_noise(const Sensor *sensor, ObstacleState state, size_t index,
                                double time)
{
    const SensorNoise *noise = &sensor->noise;
    uint64_t key = random_key_at(sensor->mission->seed + index * 0x9e3779b97f4a7c15U, time);
    Random random = random_stream(key, "sensor");
    state.pose.position.x += random_gaussian(&random, noise->position_noise);
    state.pose.position.y += random_gaussian(&random, noise->position_noise);
    double faster = random_gaussian(&random, noise->speed_noise);
    Vec2 turn = vec_from_angle(random_gaussian(&random, noise->heading_noise));
    state.speed += faster;
    state.velocity = vec_from_frame(vec_step(state.velocity, state.pose.facing, faster), turn);
    state.pose.facing = vec_from_frame(state.pose.facing, turn);
    return state;
}

bool sensor_foresees(const Observation *seen, size_t index)
{
    return seen->foresight != NULL && foresight_script(seen->foresight, index) != NULL;
}

bool sensor_sight(Sensor *sensor, const Traffic *traffic, size_t index, const Observation *seen,
                  ObservedObstacle *out)
{
    const Obstacle *obstacle = &traffic->obstacles[index];
    const ObstacleState *state = &traffic->states[index];
    ObservedObstacle *latest = &sensor->latest[index];
    if (state->absent || !in_range(&obstacle->shape, state->pose, seen->ego.pose.position,
                                   sensor->mission->sensor_range)) {
        latest->shape = NULL;
        return false;
    }
    if (sensor_is_noisy(&sensor->noise)) {
        ObstacleState sensed = with_noise(sensor, *state, index, traffic->time);
        observe_obstacle(latest, &sensor->mission->frame, &obstacle->shape, &sensed);
    } else if (latest->shape == NULL || !obstacle_is_standing(obstacle)) {
        observe_obstacle(latest, &sensor->mission->frame, &obstacle->shape, state);
    }
    latest->index = index;
    *out = *latest;
    return true;
}

static bool sight_or_recall(Sensor *sensor, const Traffic *traffic, size_t index,
                            const Observation *seen, ObservedObstacle *out)
{
    if (sensor->occlusion->in_sight[index] && sensor_sight(sensor, traffic, index, seen, out)) {
        occlusion_remember(sensor->occlusion, traffic, out);
        return true;
    }
    sensor->latest[index].shape = NULL;
    const Remembered *old = &sensor->occlusion->memory[index];
    if (old->sighting.shape == NULL ||
        !in_range(old->sighting.shape, old->true_pose, seen->ego.pose.position,
                  sensor->mission->sensor_range)) {
        return false;
    }
    *out = old->sighting;
    out->age = traffic->time - old->time;
    return true;
}

void sensor_observe(Sensor *sensor, const Traffic *traffic, Observation *seen)
{
    if (sensor->occlusion != NULL) {
        occlusion_look(sensor->occlusion, traffic, seen->ego.pose.position);
    }
    size_t count = 0;
    for (size_t i = 0; i < traffic->count; i++) {
        ObservedObstacle *out = &sensor->visible[count];
        count += sensor->occlusion == NULL || sensor_foresees(seen, i)
                     ? sensor_sight(sensor, traffic, i, seen, out)
                     : sight_or_recall(sensor, traffic, i, seen, out);
    }
    seen->obstacles = sensor->visible;
    seen->obstacle_count = count;
}
