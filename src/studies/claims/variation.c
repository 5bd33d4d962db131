#include "studies/claims/variation.h"

#include <string.h>

#include "base/random.h"

static double near_one(Random *random, double spread)
{
    return random_uniform(random, 1 - spread, 1 + spread);
}

static bool move_obstacle(Obstacle *obstacle, Vec2 shift, double factor, Arena *arena)
{
    obstacle->x += shift.x;
    obstacle->y += shift.y;
    obstacle->start.position = vec_add(obstacle->start.position, shift);
    obstacle->speed *= factor;
    obstacle->target_speed *= factor;
    Waypoint *points = ARENA_NEW(arena, Waypoint, obstacle->waypoint_count);
    for (size_t i = 0; points != NULL && i < obstacle->waypoint_count; i++) {
        points[i] = obstacle->waypoints[i];
        points[i].x += shift.x;
        points[i].y += shift.y;
    }
    obstacle->waypoints = points;
    return points != NULL;
}

static bool perturb(const Perturbation *by, uint64_t sample, Scenario *scenario, Arena *arena)
{
    Random random = random_stream(sample, scenario->name);
    double factor = near_one(&random, by->speed);
    scenario->ego.speed = lesser(scenario->ego.speed * factor, scenario->vehicle.max_speed);
    scenario->ego.target_speed *= factor;
    /* A slower vehicle is not to fail for lack of time alone. */
    scenario->duration /= goal_kind(&scenario->goal) != GOAL_NONE ? 1 - by->speed : 1;

    double grip = near_one(&random, by->friction);
    Road *road = ARENA_NEW(arena, Road, 1);
    Obstacle *obstacles = ARENA_NEW(arena, Obstacle, scenario->obstacle_count);
    if (road == NULL || obstacles == NULL) {
        return false;
    }
    scenario->friction *= grip;
    if (scenario->road != NULL) {
        *road = *scenario->road;
        road->friction *= grip;
        scenario->road = road;
    }
    for (size_t i = 0; i < scenario->obstacle_count; i++) {
        obstacles[i] = scenario->obstacles[i];
        double heading = scenario->road != NULL
                             ? road_heading_near(road, obstacles[i].start.position)
                             : scenario->ego.heading;
        Vec2 shift = {random_uniform(&random, -by->along, by->along), 0};
        shift.y = random_uniform(&random, -by->across, by->across);
        if (!move_obstacle(&obstacles[i], vec_from_frame(shift, vec_from_angle(heading)),
                           near_one(&random, by->speed), arena)) {
            return false;
        }
    }
    scenario->obstacles = obstacles;
    return true;
}

static bool is_left_open(const Param *param, const Job *job, const Config *config, Role role)
{
    bool is_set = json_member(json_member(job->config.root, roles[role].key), param->name) != NULL;
    for (size_t i = 0; i < job->override_count; i++) {
        const char *name = role_key(job->overrides[i].key, role);
        is_set = is_set || (name != NULL && text_same(name, param->name));
    }
    return param->source == CHOSEN && (param->type == TYPE_REAL || param->type == TYPE_INT) &&
           !is_set && fabs(param_load(param, config->parts[role].settings)) > 0;
}

/* Within the parameter's range, and not at all if the part would refuse the result. */
static void scale_param(const Part *part, const Param *param, double factor)
{
    double before = param_load(param, part->settings);
    param_store(param, part->settings, clamp(before * factor, param->min, param->max));
    if (part->info->conflict != NULL && part->info->conflict(part->settings) != NULL) {
        param_store(param, part->settings, before);
    }
}

bool variation_apply(const Variation *variation, const Paper *paper, Setup *setup, Arena *arena)
{
    if (variation->param != NULL) {
        const Part *part = &setup->config.parts[variation->role];
        ParamList list;
        param_list(part->info->params, &list);
        scale_param(part, param_find(&list, variation->param), variation->factor);
    }
    setup->seed += variation->sample;
    return variation->sample == 0 ||
           perturb(&paper->perturbation, variation->sample, &setup->scenario, arena);
}

static bool scaling_changes(const Part *part, const Param *param, double factor)
{
    double before = param_load(param, part->settings);
    scale_param(part, param, factor);
    bool changes = param_load(param, part->settings) != before;
    param_store(param, part->settings, before);
    return changes;
}

/* Adds the variation to the list, or its runs to the same one there. */
static void add_variation(Variation added, Variation *list, size_t *count)
{
    for (Variation *known = list; known < list + *count; known++) {
        if (known->role == added.role && known->factor == added.factor &&
            strcmp(known->param, added.param) == 0) {
            known->changed_runs |= added.changed_runs;
            return;
        }
    }
    list[(*count)++] = added;
}

static const double factors[] = {0.5, 2};

static void add_variations_of_run(const Job *job, const Config *config, size_t run, Variation *list,
                                  size_t *count)
{
    for (Role role = 0; role < ROLE_COUNT; role++) {
        const Part *part = &config->parts[role];
        ParamList params;
        param_list(part->info->params, &params);
        for (const Param *param = params.items; param < params.items + params.count; param++) {
            for (size_t i = 0; i < COUNT_OF(factors) && is_left_open(param, job, config, role);
                 i++) {
                if (scaling_changes(part, param, factors[i])) {
                    add_variation((Variation){0, param->name, role, factors[i], UINT64_C(1) << run},
                                  list, count);
                }
            }
        }
    }
}

Variation *chosen_variations(const Paper *paper, Arena *arena, size_t *count)
{
    Variation *list =
        ARENA_NEW(arena, Variation, paper->run_count * ROLE_COUNT * PARAM_MAX * COUNT_OF(factors));
    *count = 0;
    for (size_t i = 0; list != NULL && i < paper->run_count; i++) {
        const PaperRun *run = &paper->runs[i];
        Setup setup;
        if (!run->is_grid && job_prepare(&run->job, arena, &setup, &(Error){0})) {
            add_variations_of_run(&run->job, &setup.config, i, list, count);
        }
    }
    return list;
}
