#include "studies/claims/variation.h"

#include <string.h>

#include "base/random.h"
#include "studies/claims/stages.h"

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

/* A table of parameters with its values in one run: a part's, or the simulation's. */
typedef struct {
    const char *key;
    const Param *params;
    void *settings;
    const PartInfo *part; /* NULL for the simulation */
} ConfigSection;

enum {
    SECTION_COUNT = ROLE_COUNT + 1
};

static ConfigSection section_at(Config *config, size_t index)
{
    if (index == ROLE_COUNT) {
        return (ConfigSection){"sim", sim_params, &config->sim, NULL};
    }
    const Part *part = &config->parts[index];
    return (ConfigSection){roles[index].key, part->info->params, part->settings, part->info};
}

static bool is_listed(const char *const *keys, const char *key)
{
    return keys != NULL && text_index(keys, key) >= 0;
}

static bool is_left_open(const Paper *paper, const PaperRun *run, const ConfigSection *section,
                         const Param *param)
{
    char key[128] = "";
    text_append(key, sizeof key, "%s.%s", section->key, param->name);
    const Job *job = &run->job;
    bool is_set = json_member(json_member(job->config.root, section->key), param->name) != NULL;
    for (size_t i = 0; i < job->override_count; i++) {
        is_set = is_set || text_same(job->overrides[i].key, key);
    }
    /* The simulation's defaults are the judge's rules, and no part of a method. */
    bool is_chosen = section->part != NULL && param->source == CHOSEN;
    return (param->type == TYPE_REAL || param->type == TYPE_INT) && (is_set || is_chosen) &&
           !is_listed(paper->given, key) && !isnan(param_load(param, section->settings));
}

/* A variant that has a stage off keeps it off. */
static bool holds_stage_off(const Paper *paper, const ConfigSection *section, const Param *param)
{
    char key[128] = "";
    text_append(key, sizeof key, "%s.%s", section->key, param->name);
    for (const Stage *stage = paper->stages; stage < paper->stages + paper->stage_count; stage++) {
        for (const Override *off = stage->off; off < stage->off + stage->off_count; off++) {
            double value = NAN;
            if (text_same(off->key, key) && param_parse(param, off->value, &value) &&
                value == param_load(param, section->settings)) {
                return true;
            }
        }
    }
    return false;
}

/* Within the parameter's range, and not at all if the part would refuse the result. A model's scale
 * says how far the vehicle is from its data, so it is that distance which is scaled. */
static void scale_param(const ConfigSection *section, const Param *param, double factor)
{
    bool is_scale = section->key == roles[ROLE_MODEL].key && text_ends_with(param->name, "_scale");
    double origin = is_scale ? 1 : 0;
    double before = param_load(param, section->settings);
    param_store(param, section->settings,
                clamp(origin + (before - origin) * factor, param->min, param->max));
    const PartInfo *part = section->part;
    if (part != NULL && part->conflict != NULL && part->conflict(section->settings) != NULL) {
        param_store(param, section->settings, before);
    }
}

static void change_parameter(const Variation *variation, Config *config)
{
    for (size_t i = 0; i < SECTION_COUNT; i++) {
        const ConfigSection section = section_at(config, i);
        if (strcmp(section.key, variation->section) == 0) {
            ParamList list;
            param_list(section.params, &list);
            scale_param(&section, param_find(&list, variation->param), variation->factor);
        }
    }
}

bool variation_prepare(const Variation *variation, const Paper *paper, const PaperRun *run,
                       Arena *arena, Setup *setup)
{
    PaperRun varied = *run;
    if ((variation->kind == VARY_STAGE &&
         !stage_switch_off(&paper->stages[variation->stage], &varied, arena)) ||
        !job_prepare(&varied.job, arena, setup, &(Error){0})) {
        return false;
    }
    switch (variation->kind) {
    case VARY_SCENE:
        setup->seed += variation->sample;
        return perturb(&paper->perturbation, variation->sample, &setup->scenario, arena);
    case VARY_CONTROL:
        return control_planner(variation->control, arena, &setup->config.parts[ROLE_PLANNER]);
    case VARY_PARAMETER:
        if (variation->section == NULL) {
            setup->scenario.duration *= variation->factor;
        } else {
            change_parameter(variation, &setup->config);
        }
        return true;
    default:
        return true;
    }
}

static bool scaling_changes(const ConfigSection *section, const Param *param, double factor)
{
    double before = param_load(param, section->settings);
    scale_param(section, param, factor);
    bool changes = param_load(param, section->settings) != before;
    param_store(param, section->settings, before);
    return changes;
}

typedef struct {
    Variation *items; /* NULL once memory has run out */
    size_t count, room;
    Arena *arena;
} VariationList;

static void add_variation(VariationList *list, Variation added)
{
    if (list->items != NULL) {
        list->items = arena_grow(list->arena, list->items, list->count, &list->room, sizeof added);
    }
    if (list->items != NULL) {
        list->items[list->count++] = added;
    }
}

/* Adds the change to the list, or its runs to the same one there. */
static void add_change(VariationList *list, Variation added)
{
    for (size_t i = 0; list->items != NULL && i < list->count; i++) {
        Variation *known = &list->items[i];
        if (known->kind == VARY_PARAMETER && known->factor == added.factor &&
            strcmp(known->section, added.section) == 0 && strcmp(known->param, added.param) == 0) {
            known->runs |= added.runs;
            return;
        }
    }
    add_variation(list, added);
}

static void add_changes_of_run(VariationList *list, const Paper *paper, size_t run, Setup *setup)
{
    static const double factors[] = {0.5, 2};
    /* The time steps of a CommonRoad goal must fall on the simulation's. */
    const void *fixed = setup->scenario.goal.full != NULL ? &setup->config.sim.step : NULL;
    for (size_t index = 0; index < SECTION_COUNT; index++) {
        const ConfigSection section = section_at(&setup->config, index);
        ParamList params;
        param_list(section.params, &params);
        for (const Param *param = params.items; param < params.items + params.count; param++) {
            bool varies = is_left_open(paper, &paper->runs[run], &section, param) &&
                          !holds_stage_off(paper, &section, param) &&
                          (const char *)section.settings + param->offset != fixed;
            for (size_t i = 0; varies && i < COUNT_OF(factors); i++) {
                if (scaling_changes(&section, param, factors[i])) {
                    add_change(list, (Variation){.kind = VARY_PARAMETER,
                                                 .runs = run_bit(run),
                                                 .section = section.key,
                                                 .param = param->name,
                                                 .factor = factors[i]});
                }
            }
        }
    }
}

Variation *variations_list(const Paper *paper, bool with_parameters, Arena *arena, size_t *count)
{
    VariationList list = {ARENA_NEW(arena, Variation, 1), 0, 1, arena};
    for (size_t i = 0; i < paper->stage_count; i++) {
        add_variation(&list, (Variation){.kind = VARY_STAGE,
                                         .runs = stage_runs(&paper->stages[i], paper),
                                         .stage = i});
    }
    RunMask simulated = 0;
    for (size_t i = 0; i < paper->run_count; i++) {
        simulated |= paper->runs[i].is_grid ? 0 : run_bit(i);
    }
    for (Control control = 0; control < CONTROL_COUNT; control++) {
        add_variation(&list,
                      (Variation){.kind = VARY_CONTROL, .runs = simulated, .control = control});
    }
    Variation longer = {.kind = VARY_PARAMETER, .param = DURATION_KEY, .factor = 2};
    for (size_t i = 0; with_parameters && i < paper->run_count; i++) {
        Setup setup;
        if ((simulated & run_bit(i)) != 0 &&
            job_prepare(&paper->runs[i].job, arena, &setup, &(Error){0})) {
            add_changes_of_run(&list, paper, i, &setup);
            longer.runs |= goal_kind(&setup.scenario.goal) == GOAL_NONE ? run_bit(i) : 0;
        }
    }
    /* Without a goal, where a run ends is as much a choice as any parameter. */
    if (longer.runs != 0 && !is_listed(paper->given, DURATION_KEY)) {
        add_variation(&list, longer);
    }
    *count = list.count;
    return list.items;
}
