#include "studies/claims/audit.h"

#include <string.h>

#include "formats/run_folder.h"
#include "io/csv_writer.h"
#include "io/output.h"
#include "studies/claims/figures.h"
#include "studies/grid/trial.h"
#include "sweep/pool.h"

typedef struct {
    Audit *audit;
    Error *error;
    double *published; /* the values of every run, written by task 0 */
} AuditContext;

typedef struct {
    bool done;
    Finding findings[MAX_PAPER_CLAIMS];
} AuditSlot;

static Variation variation_of(const Audit *audit, uint64_t task)
{
    return task <= audit->samples ? (Variation){.sample = task}
                                  : audit->changes[task - audit->samples - 1];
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

static void work(void *context, size_t worker, uint64_t task, void *memory)
{
    (void)worker;
    const AuditContext *shared = context;
    const Audit *audit = shared->audit;
    const Paper *paper = audit->paper;
    const Variation variation = variation_of(audit, task);
    AuditSlot *slot = memory;
    double values[MAX_PAPER_RUNS * RUN_VALUES] = {0};
    if (variation.param != NULL) {
        memcpy(values, shared->published, sizeof values);
    }
    slot->done = true;
    for (size_t i = 0; slot->done && i < paper->run_count; i++) {
        if (!variation_needs_run(&variation, i)) {
            continue;
        }
        const PaperRun *run = &paper->runs[i];
        Arena arena = {0};
        Setup setup;
        slot->done = run->is_grid
                         ? search_grids(&run->grid, variation.sample, &values[i * RUN_VALUES])
                         : job_prepare(&run->job, &arena, &setup, &(Error){0}) &&
                               variation_apply(&variation, paper, &setup, &arena) &&
                               figures_measure(paper, run, &setup, &values[i * RUN_VALUES]);
        arena_free(&arena);
    }
    if (task == 0) {
        memcpy(shared->published, values, sizeof values);
    }
    for (size_t i = 0; slot->done && i < paper->claim_count; i++) {
        slot->findings[i] = claim_judge(paper, &paper->claims[i], values);
    }
}

/* The parts' parameters play no part in a grid run. */
static bool uses_simulated_run(const Paper *paper, const Claim *claim)
{
    bool drives = false;
    for (size_t run = 0; run < paper->run_count; run++) {
        drives = drives || (!paper->runs[run].is_grid && formula_uses_run(&claim->figure, run));
    }
    return drives;
}

static void widen_range(ClaimResult *result, const Variation *variation, const Finding *finding)
{
    if (finding->method_failed || isnan(finding->measured)) {
        return;
    }
    result->at_low = finding->measured < result->range.low ? *variation : result->at_low;
    result->at_high = finding->measured > result->range.high ? *variation : result->at_high;
    result->range = interval_with(result->range, finding->measured);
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
    for (size_t i = 0; i < audit->paper->claim_count; i++) {
        const Finding *finding = &slot->findings[i];
        ClaimResult *result = &audit->results[i];
        if (task == 0) {
            *result = (ClaimResult){.finding = *finding, .range = {INFINITY, -INFINITY}};
        }
        if (variation.sample == 0) {
            if (uses_simulated_run(audit->paper, &audit->paper->claims[i])) {
                widen_range(result, &variation, finding);
            }
            continue;
        }
        result->samples++;
        result->held += finding_holds(finding);
        const Cell cells[] = {cell_text(audit->paper->claims[i].id), cell_number((double)task),
                              cell_number(finding->measured), cell_number(finding_holds(finding))};
        if (audit->sample_rows != NULL) {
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
    for (size_t i = 0; i < audit->change_count; i++) {
        for (size_t run = 0; run < audit->paper->run_count; run++) {
            count += variation_needs_run(&audit->changes[i], run);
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
    double published[MAX_PAPER_RUNS * RUN_VALUES];
    AuditContext shared = {audit, error, published};
    const Pool samples = {
        0, 1 + audit->samples, audit->jobs, sizeof(AuditSlot), &shared, work, deliver, NULL};
    /* The changes of parameters reuse the published runs, so they wait for those. */
    Pool changes = samples;
    changes.first = samples.end;
    changes.end = audit_task_count(audit);
    return pool_run(&samples, error) && pool_run(&changes, error);
}
