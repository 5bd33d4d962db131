#include "studies/search/search.h"

#include "base/clock.h"
#include "formats/run_folder.h"

/* The most work that killing the process can lose, in s, beside the runs under way. */
static const double flush_interval = 0.05;

typedef struct {
    ChosenRuns runs;
    const Search *search;
    Trial *trials;
} TrialBatch;

typedef struct {
    RowConsumer consumer;
    Search *search;
    Trial *trials;
    double flushed_at;
} TrialConsumer;

static void choose_point(const ChosenRuns *self, uint64_t run, SweepPoint *point)
{
    const TrialBatch *batch = (const TrialBatch *)self;
    sweep_point_of(batch->search->sweep, &batch->trials[run].point, point);
}

static void simulate_trial(const ChosenRuns *self, const Setup *setup, SweepRow *row, Error *error)
{
    const Search *search = ((const TrialBatch *)self)->search;
    Trial *trial = &((const TrialBatch *)self)->trials[row->run];
    char path[PATH_MAX];
    if (trial->point.is_kept && search->log != NULL) {
        if (kept_run_path(path, search->log->folder, trial->run, error)) {
            run_and_save(setup, path, &row->timing, &row->result, error);
        }
    } else if (trial->point.is_kept ? !simulate(setup, NULL, NULL, &row->result)
                                    : !simulate_with_gaps(setup, search->measures_each_obstacle,
                                                          &row->result, &trial->gaps)) {
        fail_memory(error);
    }
}

static bool count_trial(Search *search, const Trial *trial, const char *scenario, Error *error)
{
    SweepScene *scene = &search->sweep->scenes.items[trial->point.scene];
    if (scene->name == NULL && (scene->name = arena_text(search->arena, scenario)) == NULL) {
        return fail_memory(error);
    }
    search->runs++;
    search->untriggered_runs += trial->result.metrics[METRIC_UNTRIGGERED] == 1;
    return search->progress == NULL || search->progress(search);
}

static bool take_row(RowConsumer *self, const SweepRow *row, Error *error)
{
    TrialConsumer *consumer = (TrialConsumer *)self;
    Search *search = consumer->search;
    Trial *trial = &consumer->trials[row->run];
    trial->result = row->result;
    trial_conclude(trial, search->requirements, search->requirement_count);
    if (search->log != NULL) {
        double now = clock_seconds();
        bool is_due = now >= consumer->flushed_at + flush_interval;
        consumer->flushed_at = is_due ? now : consumer->flushed_at;
        if (!trial_log_add(search->log, trial, &row->labels, error) ||
            (is_due && !trial_log_flush(search->log, error))) {
            return false;
        }
    }
    return count_trial(search, trial, row->labels.scenario, error);
}

bool search_run(Search *search, Trial *trials, size_t count, Error *error)
{
    for (size_t i = 0; i < count; i++) {
        trials[i].run = search->runs + i;
        trials[i].gaps = NO_GAPS;
    }
    const int faults = error->count;
    const char *scenario = NULL;
    size_t first = 0;
    for (; search->log != NULL && first < count &&
           trial_log_read(search->log, &trials[first], &scenario, error);
         first++) {
        trial_conclude(&trials[first], search->requirements, search->requirement_count);
        search->runs_read_back++;
        if (!count_trial(search, &trials[first], scenario, error)) {
            return false;
        }
    }
    if (error->count > faults || first == count) {
        return error->count == faults;
    }
    if (search->caches == NULL &&
        (search->caches = scene_caches_create(search->jobs, search->arena)) == NULL) {
        return fail_memory(error);
    }
    const TrialBatch batch = {{count, choose_point, simulate_trial}, search, trials};
    const SweepEngine engine = {.sweep = search->sweep,
                                .first_row = first,
                                .jobs = search->jobs,
                                .chosen = &batch.runs,
                                .caches = search->caches};
    TrialConsumer consumer = {{take_row}, search, trials, 0};
    return engine_run(&engine, &consumer.consumer, error);
}

bool search_keep(Search *search, const SearchPoint *point, Trial *kept, Error *error)
{
    kept->point = *point;
    kept->point.stage = "keep";
    kept->point.is_kept = true;
    return search_run(search, kept, 1, error);
}
