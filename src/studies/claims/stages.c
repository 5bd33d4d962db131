#include "studies/claims/stages.h"

#include <string.h>

#include "formats/override.h"
#include "studies/claims/paper_runs.h"

static const char *const source_names[] = {[CHOSEN] = "chosen", [PAPER] = "paper", NULL};

static const Param stage_params[] = {
    PARAM_CHOICE(Stage, source, source_names, CHOSEN, CHOSEN, ""),
    PARAM_END,
};

const char *stage_source_name(const Stage *stage)
{
    return source_names[stage->source];
}

bool stage_switch_off(const Stage *stage, PaperRun *run, Arena *arena)
{
    for (const Override *off = stage->off; off < stage->off + stage->off_count; off++) {
        if (paper_run_accepts(run, off) && !paper_run_override(run, off, arena)) {
            return false;
        }
    }
    return true;
}

static bool same_values(const Param *table, const void *a, const void *b)
{
    ParamList params;
    param_list(table, &params);
    for (const Param *param = params.items; param < params.items + params.count; param++) {
        double one = param_load(param, a);
        double other = param_load(param, b);
        if (one != other && !(isnan(one) && isnan(other))) {
            return false;
        }
    }
    return true;
}

static bool same_config(const Config *a, const Config *b)
{
    bool same = same_values(sim_params, &a->sim, &b->sim);
    for (Role role = 0; same && role < ROLE_COUNT; role++) {
        const Part *part = &a->parts[role];
        same = part->info == b->parts[role].info &&
               same_values(part->info->params, part->settings, b->parts[role].settings);
    }
    return same;
}

/* False too if the run cannot be set up without the stage, which `error` then explains. */
static bool changes_run(const Stage *stage, const PaperRun *run, Error *error)
{
    Arena scratch = {0};
    PaperRun without = *run;
    Setup on;
    Setup off;
    bool changes = stage_switch_off(stage, &without, &scratch) || fail_memory(error);
    if (run->is_grid) {
        changes = changes && !same_values(grid_run_params, &run->grid, &without.grid);
    } else {
        bool changes_scene = false;
        for (size_t i = run->job.override_count; i < without.job.override_count; i++) {
            changes_scene = changes_scene || !override_is_config(&without.job.overrides[i]);
        }
        changes = changes && job_prepare(&run->job, &scratch, &on, error) &&
                  job_prepare(&without.job, &scratch, &off, error) &&
                  (changes_scene || !same_config(&on.config, &off.config));
    }
    arena_free(&scratch);
    return changes;
}

static bool stays_on(const Stage *stage, const PaperRun *run)
{
    return stage->source == PAPER && run->is_baseline;
}

RunMask stage_runs(const Stage *stage, const Paper *paper)
{
    RunMask runs = 0;
    for (size_t i = 0; i < paper->run_count; i++) {
        if (!stays_on(stage, &paper->runs[i]) && changes_run(stage, &paper->runs[i], &(Error){0})) {
            runs |= run_bit(i);
        }
    }
    return runs;
}

static void check_stage(const Reader *reader, const KeyPath *path, const Stage *stage,
                        const Paper *paper)
{
    int faults = reader->error->count;
    const PaperRun *end = paper->runs + paper->run_count;
    for (const Override *off = stage->off; off < stage->off + stage->off_count; off++) {
        const PaperRun *run = paper->runs;
        while (run < end && !paper_run_accepts(run, off)) {
            run++;
        }
        if (run == end) {
            read_fault(reader, AT_KEY(path, "off"),
                       "no run takes %s=%s; 'veer list NAME --all' gives a part's parameters",
                       off->key, off->value);
        }
    }
    for (const PaperRun *run = paper->runs; run < end && reader->error->count == faults; run++) {
        if (!stays_on(stage, run)) {
            changes_run(stage, run, reader->error);
        }
    }
}

static void read_stage(const Reader *reader, const cJSON *node, const KeyPath *path, Stage *stage)
{
    *stage = (Stage){.name = node->string};
    if (!read_params(reader, node, path, stage_params, stage,
                     (const char *const[]){"off", "description", NULL})) {
        return;
    }
    stage->off =
        paper_sets_read(reader, json_member(node, "off"), AT_KEY(path, "off"), &stage->off_count);
    if (!text_is_identifier(stage->name) || text_same(stage->name, ALL_STAGES)) {
        read_fault(reader, path,
                   "choose another name: one of letters, digits and _, and not " ALL_STAGES);
    }
    if (json_member(node, "source") == NULL) {
        read_fault(reader, path,
                   "'source' is missing; say paper, or chosen for what was added to the method");
    }
    if (stage->off_count == 0) {
        read_fault(reader, path,
                   "'off' is missing; add what switches it off, as {\"planner.fuzzy\": false}");
    }
}

static void add_joint_stage(const Reader *reader, Paper *paper)
{
    const Stage *end = paper->stages + paper->stage_count;
    size_t room = 0;
    size_t members = 0;
    for (const Stage *stage = paper->stages; stage < end; stage++) {
        room += stage->source == PAPER ? stage->off_count : 0;
        members += stage->source == PAPER;
    }
    Override *off = members > 1 ? reader_alloc(reader, room, sizeof *off) : NULL;
    if (off == NULL) {
        return;
    }
    Stage joint = {.name = ALL_STAGES, .source = PAPER, .off = off, .is_joint = true};
    for (const Stage *stage = paper->stages; stage < end; stage++) {
        if (stage->source == PAPER) {
            memcpy(off + joint.off_count, stage->off, stage->off_count * sizeof *off);
            joint.off_count += stage->off_count;
        }
    }
    paper->stages[paper->stage_count++] = joint;
}

void stages_read(const Reader *reader, const cJSON *object, Paper *paper)
{
    const KeyPath *list = AT_KEY(NULL, "stages");
    int faults = reader->error->count;
    size_t count = read_members(reader, object, list, MAX_STAGES - 1);
    for (const cJSON *node = count > 0 ? object->child : NULL; node != NULL; node = node->next) {
        Stage *stage = &paper->stages[paper->stage_count++];
        read_stage(reader, node, AT_KEY(list, node->string), stage);
        if (reader->error->count == faults) {
            check_stage(reader, AT_KEY(list, node->string), stage, paper);
        }
    }
    if (reader->error->count == faults) {
        add_joint_stage(reader, paper);
    }
}
