#include "world/occlusion.h"

/* An obstacle stands if it is not speeding up, and no point of it moves faster than this in m/s. */
static const double standing_speed = 0.1;

Occlusion *occlusion_create(const Traffic *traffic, double range, Arena *arena)
{
    size_t edges = 0;
    for (size_t i = 0; i < traffic->count; i++) {
        edges += visibility_edges_of(&traffic->obstacles[i].shape);
    }
    Occlusion *occlusion = ARENA_NEW(arena, Occlusion, 1);
    if (occlusion == NULL || !visibility_init(&occlusion->visibility, edges, arena)) {
        return NULL;
    }
    occlusion->range = range;
    occlusion->in_sight = ARENA_NEW(arena, bool, traffic->count);
    occlusion->memory = ARENA_NEW(arena, Remembered, traffic->count);
    return occlusion->in_sight != NULL && occlusion->memory != NULL ? occlusion : NULL;
}

static bool has_left(const ObstacleState *state, Pose pose)
{
    return state->absent || vec_distance(state->pose.position, pose.position) > 0 ||
           vec_distance(state->pose.facing, pose.facing) > 0;
}

void occlusion_look(Occlusion *occlusion, const Traffic *traffic, Vec2 eye)
{
    Visibility *visibility = &occlusion->visibility;
    visibility_begin(visibility, eye, occlusion->range);
    for (size_t i = 0; i < traffic->count; i++) {
        const Shape *shape = &traffic->obstacles[i].shape;
        const ObstacleState *state = &traffic->states[i];
        Vec2 apart = vec_sub(state->pose.position, eye);
        occlusion->in_sight[i] =
            !state->absent && vec_dot(apart, apart) <= square(occlusion->range + shape->radius) &&
            !visibility_add(visibility, shape, state->pose, i);
    }
    visibility_solve(visibility, occlusion->in_sight);

    /* has_left only saves work: the place of a hidden obstacle that is still there is hidden too.
     */
    for (size_t i = 0; i < traffic->count; i++) {
        Remembered *old = &occlusion->memory[i];
        if (old->sighting.shape != NULL && !occlusion->in_sight[i] &&
            has_left(&traffic->states[i], old->true_pose) &&
            visibility_would_show(visibility, old->sighting.shape, old->true_pose)) {
            old->sighting.shape = NULL;
        }
    }
}

void occlusion_remember(Occlusion *occlusion, const Traffic *traffic,
                        const ObservedObstacle *sighting)
{
    const ObstacleState *state = &traffic->states[sighting->index];
    Remembered *memory = &occlusion->memory[sighting->index];
    double fastest = vec_length(state->velocity) + fabs(state->yaw_rate) * sighting->shape->radius;
    if (fastest > standing_speed || sighting->accel > 0) {
        memory->sighting.shape = NULL;
        return;
    }
    *memory = (Remembered){
        .sighting = {.index = sighting->index,
                     .shape = sighting->shape,
                     .pose = sighting->pose,
                     .place = sighting->place,
                     .s = sighting->s,
                     .d = sighting->d},
        .true_pose = state->pose,
        .time = traffic->time,
    };
}
