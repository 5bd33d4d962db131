#include "studies/claims/figures.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

#include "api/requirement.h"
#include "formats/recorder.h"

enum {
    MAX_COLUMNS = 64
};

static const char trajectory_file[] = "trajectory.csv";

typedef struct {
    FormulaNames names;
    const char *const *columns;
} ColumnNames;

static int find_column(FormulaNames *names, const char *name)
{
    const char *const *columns = ((ColumnNames *)names)->columns;
    int index = text_index(columns, name);
    if (index >= 0 && index < MAX_COLUMNS) {
        return index;
    }
    Suggestion suggestion = {.typed = name};
    for (; *columns != NULL; columns++) {
        suggestion_offer(&suggestion, *columns);
    }
    snprintf(names->fault, sizeof names->fault, "no column is called '%.100s'; %s", name,
             suggestion_advice(&suggestion));
    return -1;
}

void figures_bind(const Reader *reader, const Paper *paper, const Config *config, PaperRun *run)
{
    const TrajectoryHeader header = trajectory_header(config);
    for (size_t i = 0; i < paper->figure_count; i++) {
        const Figure *figure = &paper->figures[i];
        if (!run->wants[i] || figure->modes != NULL) {
            continue;
        }
        ColumnNames names = {{find_column, ""},
                             strcmp(figure->file, trajectory_file) == 0 ? header.names : NULL};
        const PlannerDetail *detail = config_planner(config)->details;
        for (; detail != NULL && detail->file != NULL; detail++) {
            names.columns =
                strcmp(detail->file, figure->file) == 0 ? detail->columns : names.columns;
        }
        const KeyPath *path = AT_KEY(AT_KEY(NULL, "figures"), figure->name);
        if (names.columns == NULL) {
            read_fault(reader, path,
                       "the run %s has no %s; name trajectory.csv or one of its planner's files",
                       run->name, figure->file);
        } else if (!formula_compile(figure->value, &names.names, reader->arena, &run->values[i]) ||
                   !formula_compile(figure->where != NULL ? figure->where : "1", &names.names,
                                    reader->arena, &run->conditions[i])) {
            read_fault(reader, path, "%s", names.names.fault);
        }
    }
}

typedef struct {
    double value, last, count;
} RunningValue;

typedef struct {
    Watcher watcher;
    const Paper *paper;
    const PaperRun *run;
    const Setup *setup;
    Watcher *also;
    RunningValue running[MAX_FIGURES];
    char modes[2048]; /* each as it came, between spaces */
    const char *mode;
} FigureRecorder;

typedef struct {
    RowSink sink;
    FigureRecorder *recorder;
    const char *file;
} FileSink;

static void add_value(RunningValue *running, Take take, double value)
{
    const double first = take == TAKE_MAX_CHANGE ? 0 : value;
    const double next[] = {
        [TAKE_FIRST] = running->value,
        [TAKE_LAST] = value,
        [TAKE_MIN] = lesser(running->value, value),
        [TAKE_MAX] = greater(running->value, value),
        [TAKE_MEAN] = lerp(running->value, value, 1 / (running->count + 1)),
        [TAKE_MAX_CHANGE] = greater(running->value, fabs(value - running->last)),
    };
    *running = (RunningValue){running->count == 0 ? first : next[take], value, running->count + 1};
}

static bool reads(const FigureRecorder *recorder, size_t figure, const char *file)
{
    return recorder->run->values[figure].count > 0 &&
           strcmp(recorder->paper->figures[figure].file, file) == 0;
}

static bool reads_any(const FigureRecorder *recorder, const char *file)
{
    bool any = false;
    for (size_t i = 0; i < recorder->paper->figure_count; i++) {
        any = any || reads(recorder, i, file);
    }
    return any;
}

static void add_row(RowSink *sink, const Cell *cells, size_t count)
{
    const FileSink *from = (const FileSink *)sink;
    FigureRecorder *recorder = from->recorder;
    double row[MAX_COLUMNS];
    for (size_t i = 0; i < MAX_COLUMNS; i++) {
        row[i] = i < count && cells[i].text == NULL ? cells[i].number : NAN;
    }
    for (size_t i = 0; i < recorder->paper->figure_count; i++) {
        if (reads(recorder, i, from->file) &&
            fabs(formula_value(&recorder->run->conditions[i], row)) > 0) {
            double value = formula_value(&recorder->run->values[i], row);
            if (isfinite(value)) {
                add_value(&recorder->running[i], recorder->paper->figures[i].take, value);
            }
        }
    }
}

static void on_moment(Watcher *watcher, const Snapshot *now)
{
    FigureRecorder *recorder = (FigureRecorder *)watcher;
    if (recorder->also != NULL) {
        recorder->also->moment(recorder->also, now);
    }
    if (now->mode != NULL && (recorder->mode == NULL || strcmp(now->mode, recorder->mode) != 0)) {
        text_append(recorder->modes, sizeof recorder->modes, "%s%s",
                    recorder->mode != NULL ? " " : "", now->mode);
        recorder->mode = now->mode;
    }
    if (reads_any(recorder, trajectory_file)) {
        trajectory_row(recorder->setup, now,
                       &(&(FileSink){{add_row}, recorder, trajectory_file})->sink);
    }
}

static void on_planned(Watcher *watcher, const void *planner, const Observation *seen,
                       const Trajectory *fresh)
{
    (void)fresh;
    FigureRecorder *recorder = (FigureRecorder *)watcher;
    const PlannerDetail *detail = config_planner(&recorder->setup->config)->details;
    for (; detail != NULL && detail->file != NULL; detail++) {
        FileSink rows = {{add_row}, recorder, detail->file};
        if (reads_any(recorder, detail->file)) {
            detail->write(planner, seen, &rows.sink);
        }
    }
}

bool figures_measure(const Paper *paper, const PaperRun *run, const Setup *setup, Watcher *also,
                     double *values)
{
    FigureRecorder recorder = {.watcher = {.moment = on_moment, .planned = on_planned},
                               .paper = paper,
                               .run = run,
                               .setup = setup,
                               .also = also};
    RunResult result;
    if (!simulate(setup, &recorder.watcher, NULL, &result)) {
        return false;
    }
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        /* An error that a reanchoring cut short is no evidence. */
        values[metric] =
            metric_is_understated(result.metrics, metric) ? NAN : result_metric(&result, metric);
    }
    for (Outcome outcome = 0; outcome < OUTCOME_OPEN; outcome++) {
        values[VALUE_OUTCOMES + outcome] = result.outcome == outcome;
    }
    for (size_t i = 0; i < paper->figure_count; i++) {
        const char *pattern = paper->figures[i].modes;
        values[VALUE_FIGURES + i] = pattern != NULL ? fnmatch(pattern, recorder.modes, 0) == 0
                                    : recorder.running[i].count > 0 ? recorder.running[i].value
                                                                    : NAN;
    }
    return true;
}
