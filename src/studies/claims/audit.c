#include "studies/claims/audit.h"

#include <string.h>

#include "formats/run_folder.h"
#include "io/csv_writer.h"
#include "io/output.h"
#include "studies/claims/figures.h"
#include "studies/claims/shift.h"
#include "studies/claims/stages.h"
#include "studies/grid/trial.h"
#include "sweep/pool.h"

/* The runs as published: written by task 0, and only read after it. */
typedef struct {
    Audit *audit;
    Error *error;
    Arena arena;
    double values[MAX_PAPER_RUNS * RUN_VALUES];
    DrivenPath paths[MAX_PAPER_RUNS];
    const char *scenarios[MAX_PAPER_RUNS];
} AuditContext;

/* What switching a stage off does to one run. */
typedef struct {
    const char *scenario, *outcome, *outcome_with;
    double max_shift; /* m */
    bool changes;
} StageEffect;

typedef struct {
    bool done;
    Finding findings[MAX_PAPER_CLAIMS];
    StageEffect effects[MAX_PAPER_RUNS];
} AuditSlot;

static Variation variation_of(const Audit *audit, uint64_t task)
{
    if (task > audit->samples) {
        return audit->variations[task - audit->samples - 1];
    }
    return (Variation){
        .kind = task > 0 ? VARY_SCENE : VARY_NOTHING, .runs = ~(RunMask)0, .sample = task};
}

static GridQuery grid_query(const GridRun *grid)
{
    return (GridQuery){.neighborhood = grid->neighborhood,
                       .heuristic = grid->heuristic,
                       .steering_cost = grid->steering_cost};
}

/* As published, the mean over the run's maps; a sample is one further map. */
static bool search_grids(const GridRun *grid, uint64_t sample, double *values)
{
    const GridQuery query = grid_query(grid);
    GridScore score;
    if (!grid_trial(&query, sample > 0 ? (uint64_t)grid->maps + sample : 0,
                    sample > 0 ? 1 : (size_t)grid->maps, &score)) {
        return false;
    }
    const double found[] = {score.length, score.expanded, score.turns, score.seconds,
                            (double)grid_direction_count(grid->neighborhood)};
    for (size_t i = 0; i < COUNT_OF(found); i++) {
        values[VALUE_GRID + i] = found[i];
    }
    return true;
}

static Outcome outcome_in(const double *values)
{
    Outcome outcome = 0;
    while (outcome < OUTCOME_OPEN && values[VALUE_OUTCOMES + outcome] != 1) {
        outcome++;
    }
    return outcome;
}

static bool repeat_search(const AuditContext *shared, const Variation *variation, size_t index,
                          double *values, StageEffect *effect)
{
    const Paper *paper = shared->audit->paper;
    PaperRun run = paper->runs[index];
    if ((variation->kind == VARY_STAGE &&
         !stage_switch_off(&paper->stages[variation->stage], &run, NULL)) ||
        !search_grids(&run.grid, variation->sample, values)) {
        return false;
    }
    *effect =
        (StageEffect){.scenario = "grid maps", .outcome = "", .outcome_with = "", .max_shift = NAN};
    for (size_t i = 0; grid_value_names[i] != NULL; i++) {
        effect->changes =
            effect->changes ||
            (strcmp(grid_value_names[i], "seconds") != 0 &&
             values[VALUE_GRID + i] != shared->values[index * RUN_VALUES + VALUE_GRID + i]);
    }
    return true;
}

static bool repeat_drive(AuditContext *shared, const Variation *variation, size_t index,
                         double *values, StageEffect *effect)
{
    const Paper *paper = shared->audit->paper;
    const PaperRun *run = &paper->runs[index];
    PathRecorder recorder = path_recorder(&shared->paths[index], &shared->arena);
    ShiftMeter meter = shift_meter(&shared->paths[index]);
    Watcher *watcher = variation->kind == VARY_NOTHING ? &recorder.watcher
                       : variation->kind == VARY_STAGE ? &meter.watcher
                                                       : NULL;
    Arena arena = {0};
    Setup setup;
    bool done = variation_prepare(variation, paper, run, &arena, &setup) &&
                figures_measure(paper, run, &setup, watcher, values) && !recorder.broken;
    if (done && variation->kind == VARY_NOTHING) {
        shared->scenarios[index] = arena_text(&shared->arena, setup.scenario.name);
        done = shared->scenarios[index] != NULL;
    }
    if (done && variation->kind == VARY_STAGE) {
        Outcome with = outcome_in(&shared->values[index * RUN_VALUES]);
        Outcome without = outcome_in(values);
        *effect =
            (StageEffect){shared->scenarios[index], outcome_names[without], outcome_names[with],
                          meter.max_shift, with != without || meter.max_shift >= LEAST_SHIFT};
    }
    arena_free(&arena);
    return done;
}

static void work(void *context, size_t worker, uint64_t task, void *memory)
{
    (void)worker;
    AuditContext *shared = context;
    const Paper *paper = shared->audit->paper;
    const Variation variation = variation_of(shared->audit, task);
    AuditSlot *slot = memory;
    double values[MAX_PAPER_RUNS * RUN_VALUES];
    memcpy(values, shared->values, sizeof values);
    slot->done = true;
    for (size_t i = 0; slot->done && i < paper->run_count; i++) {
        if ((variation.runs & run_bit(i)) != 0) {
            double *own = &values[i * RUN_VALUES];
            slot->done = paper->runs[i].is_grid
                             ? repeat_search(shared, &variation, i, own, &slot->effects[i])
                             : repeat_drive(shared, &variation, i, own, &slot->effects[i]);
        }
    }
    if (task == 0) {
        memcpy(shared->values, values, sizeof values);
    }
    for (size_t i = 0; slot->done && i < paper->claim_count; i++) {
        slot->findings[i] = claim_judge(paper, &paper->claims[i], values);
    }
}

const char *const ablation_columns[] = {"paper", "scenario", "stage",        "outcome", "max_shift",
                                        "run",   "source",   "outcome_with", "changes", NULL};

static void take_effects(Audit *audit, const Variation *variation, const StageEffect *effects)
{
    const Paper *paper = audit->paper;
    const Stage *stage = &paper->stages[variation->stage];
    for (size_t i = 0; i < paper->run_count; i++) {
        if ((variation->runs & run_bit(i)) == 0) {
            continue;
        }
        const StageEffect *effect = &effects[i];
        audit->active_stages |= effect->changes ? stage_bit(variation->stage) : 0;
        const Cell cells[] = {
            cell_text(paper->name),
            cell_text(effect->scenario),
            cell_text(stage->name),
            cell_text(effect->outcome),
            cell_number(effect->max_shift),
            cell_text(paper->runs[i].name),
            cell_text(stage_source_name(stage)),
            cell_text(effect->outcome_with),
            cell_number(effect->changes),
        };
        if (audit->ablation_rows != NULL) {
            audit->ablation_rows->add(audit->ablation_rows, cells, COUNT_OF(cells));
        }
    }
}

static bool deliver(void *context, uint64_t task, void *memory)
{
    const AuditContext *shared = context;
    Audit *audit = shared->audit;
    const AuditSlot *slot = memory;
    const Variation variation = variation_of(audit, task);
    if (!slot->done) {
        return fail_memory(shared->error);
    }
    if (variation.kind == VARY_STAGE) {
        take_effects(audit, &variation, slot->effects);
    }
    for (size_t i = 0; i < audit->paper->claim_count; i++) {
        const Claim *claim = &audit->paper->claims[i];
        const Finding *finding = &slot->findings[i];
        claim_result_add(&audit->results[i], audit->paper, claim, &variation, finding);
        if (variation.kind == VARY_SCENE && audit->sample_rows != NULL) {
            const Cell cells[] = {cell_text(claim->id), cell_number((double)task),
                                  cell_number(finding->measured),
                                  cell_number(finding_holds(finding))};
            audit->sample_rows->add(audit->sample_rows, cells, COUNT_OF(cells));
        }
    }
    return audit->progress->advance(audit->progress);
}

static bool save_grids(const GridRun *grid, const char *folder, Error *error)
{
    Output output;
    if (!folder_make(folder, error) || !output_open(&output, folder, "maps.csv", error)) {
        return false;
    }
    const GridQuery query = grid_query(grid);
    fputs("map,length,expanded,turns\n", output.file);
    GridScore score;
    for (int map = 0;
         map < grid->maps && (grid_trial(&query, (uint64_t)map, 1, &score) || fail_memory(error));
         map++) {
        const Cell cells[] = {cell_number(map), cell_number(score.length),
                              cell_number(score.expanded), cell_number(score.turns)};
        csv_put_row(output.file, cells, COUNT_OF(cells));
    }
    return outputs_close(&output, 1, error);
}

/* One of the searches, for a figure. */
static bool save_grid_search(const GridRun *grid, const char *folder, Error *error)
{
    Output output;
    if (!output_open(&output, folder, "search.csv", error)) {
        return false;
    }
    const GridQuery query = grid_query(grid);
    CsvWriter writer = csv_writer(output.file);
    fputs("x,y,kind\n", output.file);
    if (!grid_trial_write(&query, 0, &writer.sink)) {
        fail_memory(error);
    }
    return outputs_close(&output, 1, error);
}

static bool save_run(const PaperRun *run, const char *folder, Error *error)
{
    char path[PATH_MAX];
    Arena arena = {0};
    Setup setup;
    RunResult result;
    bool saved = path_join(path, folder, run->name, error) &&
                 (run->is_grid ? save_grids(&run->grid, path, error) &&
                                     save_grid_search(&run->grid, path, error)
                               : job_prepare(&run->job, &arena, &setup, error) &&
                                     run_and_save(&setup, path, &(Timing){0}, &result, error));
    arena_free(&arena);
    return saved;
}

uint64_t audit_run_count(const Audit *audit)
{
    uint64_t count = (1 + audit->samples) * audit->paper->run_count;
    for (size_t i = 0; i < audit->variation_count; i++) {
        for (size_t run = 0; run < audit->paper->run_count; run++) {
            count += (audit->variations[i].runs & run_bit(run)) != 0;
        }
    }
    return count;
}

bool audit_run(Audit *audit, Error *error)
{
    for (size_t i = 0; audit->folder != NULL && i < audit->paper->run_count; i++) {
        if (!save_run(&audit->paper->runs[i], audit->folder, error)) {
            return false;
        }
    }
    AuditContext shared = {.audit = audit, .error = error};
    const Pool published = {0, 1, 1, sizeof(AuditSlot), &shared, work, deliver, NULL};
    /* The variations are measured against the published runs, so they wait for those. */
    Pool varied = published;
    varied.first = published.end;
    varied.end = audit_task_count(audit);
    varied.jobs = audit->jobs;
    bool done = pool_run(&published, error) && pool_run(&varied, error);
    arena_free(&shared.arena);
    for (size_t i = 0; done && i < audit->paper->claim_count; i++) {
        claim_result_weigh(&audit->results[i], audit->paper, audit->varies_parameters);
    }
    return done;
}
