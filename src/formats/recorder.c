#include "formats/recorder.h"

#include <stdlib.h>

#include "formats/commonroad/solution.h"

/* plans.csv is for drawing, so it holds a plan this often at most, in s, and few points of it. */
static const double plan_interval = 0.5;
enum {
    PLAN_POINTS = 12
};

/* The buffers. */
enum {
    TRAJECTORY,
    OBSTACLES,
    PLANS,
    DETAILS
};

TrajectoryHeader trajectory_header(const Config *config)
{
    TrajectoryHeader header = {{"t", "x", "y", "heading", "speed", "accel", "lat_accel", "yaw_rate",
                                "steer", "slip_angle", "ref_x", "ref_y", "lateral_error",
                                "clearance", "mode"}};
    const char *const *channels = config_model(config)->channels;
    for (size_t i = 0; channels != NULL && channels[i] != NULL; i++) {
        header.names[TRAJECTORY_COLUMNS + i] = channels[i];
    }
    return header;
}

void trajectory_row(const Setup *setup, const Snapshot *now, RowSink *rows)
{
    const VehicleState *ego = &now->ego;
    const Config *config = &setup->config;
    Cell cells[TRAJECTORY_COLUMNS + STATE_MAX_CHANNELS] = {
        cell_number(now->time),
        cell_number(ego->pose.position.x),
        cell_number(ego->pose.position.y),
        cell_number(ego->heading),
        cell_number(state_speed(ego)),
        cell_number(ego->accel),
        cell_number(ego->lat_accel),
        cell_number(ego->yaw_rate),
        cell_number(setup->scenario.vehicle.kind == VEHICLE_CAR ? ego->steer : NAN),
        cell_number(state_slip_angle(ego)),
        cell_number(now->has_plan ? now->fix.foot.position.x : NAN),
        cell_number(now->has_plan ? now->fix.foot.position.y : NAN),
        cell_number(now->has_plan ? now->fix.offset : NAN),
        cell_number(now->clearance),
        cell_text(now->mode != NULL ? now->mode : ""),
    };
    size_t count = TRAJECTORY_COLUMNS;
    const char *const *channels = config_model(config)->channels;
    bool model_runs = config_tracker(config)->place == NULL;
    for (size_t i = 0; channels != NULL && channels[i] != NULL; i++) {
        cells[count++] = cell_number(model_runs ? ego->channels[i] : NAN);
    }
    rows->add(rows, cells, count);
}

static void put_plan(RowSink *rows, const Trajectory *plan, double time)
{
    size_t shown = plan->count < PLAN_POINTS ? plan->count : PLAN_POINTS;
    for (size_t i = 0; i < shown; i++) {
        Vec2 position = plan->points[i > 0 ? i * (plan->count - 1) / (shown - 1) : 0].position;
        const Cell cells[] = {cell_number(time), cell_number(position.x), cell_number(position.y)};
        rows->add(rows, cells, COUNT_OF(cells));
    }
}

static void add_to_solution(Watcher *watcher, const Snapshot *now)
{
    Recorder *recorder = (Recorder *)watcher;
    if (recorder->problem != NULL) {
        solution_add(recorder->solution, recorder->problem, now->time, &now->ego);
    }
}

static void change_problem(Recorder *recorder, const Setup *next)
{
    if (recorder->problem != NULL) {
        solution_end_trajectory(recorder->solution, recorder->problem);
    }
    bool is_written = next != NULL && recorder->solution != NULL && has_solution(&next->scenario);
    recorder->problem = is_written ? next : NULL;
    if (is_written) {
        solution_begin_trajectory(recorder->solution, next);
    }
}

static void on_program_said(Watcher *watcher, const char *text)
{
    FILE *file = ((Recorder *)watcher)->errors;
    if (file != NULL) {
        fputs(text, file);
    }
}

/* The CSV files hold the first problem alone. */
static void on_next_problem(Watcher *watcher, const Setup *setup)
{
    *watcher = (Watcher){add_to_solution, NULL, on_next_problem, on_program_said};
    change_problem((Recorder *)watcher, setup);
}

static void on_moment(Watcher *watcher, const Snapshot *now)
{
    Recorder *recorder = (Recorder *)watcher;
    CsvBuffer *buffers = recorder->buffers;
    trajectory_row(recorder->setup, now, &buffers[TRAJECTORY].sink);
    obstacle_rows_put(&recorder->obstacle_rows, now->traffic, now->time, &buffers[OBSTACLES]);
    add_to_solution(watcher, now);
    if (recorder->unwritten_plan != NULL && now->time >= recorder->next_plan_time - 1e-9) {
        put_plan(&buffers[PLANS].sink, recorder->unwritten_plan, now->time);
        recorder->unwritten_plan = NULL;
        recorder->next_plan_time = now->time + plan_interval;
    }
}

static void on_planned(Watcher *watcher, const void *planner, const Observation *seen,
                       const Trajectory *fresh)
{
    Recorder *recorder = (Recorder *)watcher;
    if (fresh != NULL) {
        recorder->unwritten_plan = fresh;
    }
    for (size_t i = 0; i < MAX_DETAILS && recorder->details[i] != NULL; i++) {
        RowSink *rows = &recorder->buffers[DETAILS + i].sink;
        config_planner(&recorder->setup->config)->details[i].write(planner, seen, rows);
    }
}

static bool start_buffers(Recorder *recorder, Arena *arena)
{
    FILE *files[DETAILS + MAX_DETAILS] = {recorder->trajectory, recorder->obstacles,
                                          recorder->plans};
    size_t count = DETAILS;
    for (; count < COUNT_OF(files) && recorder->details[count - DETAILS] != NULL; count++) {
        files[count] = recorder->details[count - DETAILS];
    }
    /* Not cleared, so that memory which a short file never reaches is never touched. */
    recorder->buffers = arena_adopt(arena, malloc(count * sizeof(CsvBuffer)), free);
    recorder->buffer_count = recorder->buffers != NULL ? count : 0;
    for (size_t i = 0; i < recorder->buffer_count; i++) {
        csv_buffer_start(&recorder->buffers[i], files[i]);
    }
    return recorder->buffers != NULL;
}

bool recorder_start(Recorder *recorder, Arena *arena)
{
    const Config *config = &recorder->setup->config;
    recorder->watcher = (Watcher){on_moment, on_planned, on_next_problem, on_program_said};

    const TrajectoryHeader header = trajectory_header(config);
    csv_put_header(recorder->trajectory, header.names);
    csv_put_header(recorder->obstacles, obstacle_columns);
    fputs("t,x,y\n", recorder->plans);
    if (recorder->solution != NULL) {
        solution_begin(recorder->solution, recorder->setup,
                       1 + recorder->setup->other_problem_count);
        change_problem(recorder, recorder->setup);
    }
    for (size_t i = 0; i < MAX_DETAILS && recorder->details[i] != NULL; i++) {
        csv_put_header(recorder->details[i], config_planner(config)->details[i].columns);
    }
    return start_buffers(recorder, arena) &&
           obstacle_rows_start(&recorder->obstacle_rows, &recorder->setup->scenario, arena);
}

void recorder_finish(Recorder *recorder)
{
    change_problem(recorder, NULL);
    for (size_t i = 0; i < recorder->buffer_count; i++) {
        csv_buffer_flush(&recorder->buffers[i]);
    }
}
