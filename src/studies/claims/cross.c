#include "studies/claims/cross.h"

#include "formats/results.h"
#include "plugins/crash.h"
#include "sim/own_parts.h"
#include "studies/generate/generate.h"
#include "sweep/pool.h"

typedef struct {
    CrossTable *cross;
    Error *error;
} CrossContext;

/* One scene, with every planner. */
typedef struct {
    Arena arena;
    bool done;
    bool fits[MAX_CROSS_PLANNERS];
    RunLabels labels[MAX_CROSS_PLANNERS];
    RunResult results[MAX_CROSS_PLANNERS];
} CrossSlot;

static bool add_row(CrossTable *cross, const char *name, const char *text, size_t *room,
                    Arena *arena)
{
    CrossRow row = {arena_text(arena, name), text,
                    ARENA_NEW(arena, CrossCell, cross->planner_count)};
    cross->rows = arena_grow(arena, cross->rows, cross->row_count, room, sizeof row);
    if (cross->rows == NULL || row.name == NULL || row.cells == NULL) {
        return false;
    }
    cross->rows[cross->row_count++] = row;
    return true;
}

static void add_planner(CrossTable *cross, const char *name, const char *shown)
{
    if (cross->planner_count < MAX_CROSS_PLANNERS) {
        cross->planners[cross->planner_count++] = (CrossPlanner){name, shown};
    }
}

bool cross_init(CrossTable *cross, const char *own, Arena *arena)
{
    for (const PartInfo *const *part = planner_registry; *part != NULL; part++) {
        if (((*part)->traits & ONLY_BRAKES) == 0) {
            add_planner(cross, (*part)->name, (*part)->name);
        }
    }
    if (own != NULL && name_refers_to_code(own)) {
        const char *shown = name_shown(own, arena);
        if (shown == NULL) {
            return false;
        }
        add_planner(cross, own, shown);
    }
    size_t room = 0;
    bool whole = true;
    for (Builtin scene; whole && builtin_at(BUILTIN_SCENARIOS, cross->builtin_count, &scene);
         cross->builtin_count++) {
        whole = add_row(cross, scene.name, scene.text, &room, arena);
    }
    for (const char *const *family = family_names; whole && *family != NULL; family++) {
        whole = add_row(cross, *family, NULL, &room, arena);
    }
    return whole;
}

uint64_t cross_task_count(const CrossTable *cross)
{
    return cross->builtin_count + (cross->row_count - cross->builtin_count) * cross->family_scenes;
}

static const CrossRow *row_of(const CrossTable *cross, uint64_t task)
{
    size_t builtins = cross->builtin_count;
    return &cross->rows[task < builtins ? task
                                        : builtins + (task - builtins) / cross->family_scenes];
}

static void work(void *context, size_t worker, uint64_t task, void *memory)
{
    (void)worker;
    const CrossTable *cross = ((const CrossContext *)context)->cross;
    const CrossRow *row = row_of(cross, task);
    CrossSlot *slot = memory;
    Error error = {0};
    Document scene = {.source = row->name, .stem = row->name, .text = row->text};
    if (row->text == NULL) {
        size_t index = (task - cross->builtin_count) % cross->family_scenes;
        scene.text = generate_scene(row->name, 0, index, &slot->arena, NULL, &error);
    }
    Job job = {.override_count = 1};
    crash_note_run(row->name, CRASH_NO_ROW);
    slot->done = scene.text != NULL && job_take(&job, &scene, &slot->arena, &error);
    for (size_t i = 0; slot->done && i < cross->planner_count; i++) {
        const Override planner = {"planner.name", cross->planners[i].name, "--planner"};
        Setup setup;
        job.overrides = &planner;
        slot->fits[i] = job_prepare(&job, &slot->arena, &setup, &error);
        slot->done = slot->fits[i] ? simulate(&setup, NULL, NULL, &slot->results[i])
                                   : error.status != STATUS_SYSTEM;
        if (slot->fits[i]) {
            slot->labels[i] = run_labels(&setup);
        }
    }
}

static bool deliver(void *context, uint64_t task, void *memory)
{
    const CrossContext *shared = context;
    const CrossTable *cross = shared->cross;
    const CrossSlot *slot = memory;
    if (!slot->done) {
        return fail_memory(shared->error);
    }
    for (size_t i = 0; i < cross->planner_count; i++) {
        if (!slot->fits[i]) {
            continue;
        }
        const RunResult *result = &slot->results[i];
        CrossCell *cell = &row_of(cross, task)->cells[i];
        cell->runs++;
        cell->outcomes[result->outcome]++;
        cell->comfortable +=
            result->outcome == OUTCOME_SUCCESS && result->metrics[METRIC_COMFORTABLE] == 1;
        if (cross->run_rows != NULL) {
            ResultRow row = result_row(&slot->labels[i], NULL, 0, result);
            cross->run_rows->add(cross->run_rows, row.cells, row.count);
        }
    }
    return cross->progress->advance(cross->progress);
}

static void release(void *slot)
{
    arena_free(&((CrossSlot *)slot)->arena);
}

bool cross_run(CrossTable *cross, Error *error)
{
    CrossContext shared = {cross, error};
    const Pool pool = {
        0,      cross_task_count(cross), cross->jobs, sizeof(CrossSlot), &shared, work, deliver,
        release};
    return pool_run(&pool, error);
}
