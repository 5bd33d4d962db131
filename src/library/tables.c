#include "library/tables.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 512
};

static bool make_room(GrowingTable *table)
{
    if (table->view.rows < table->capacity) {
        return true;
    }
    size_t capacity = table->capacity > 0 ? 2 * table->capacity : FIRST_CAPACITY;
    double *values = realloc(table->values, capacity * table->view.columns * sizeof *values);
    if (values == NULL) {
        return false;
    }
    table->view.values = table->values = values;
    const char **labels = realloc(table->labels, capacity * sizeof *labels);
    if (labels == NULL) {
        return false;
    }
    table->view.labels = table->labels = labels;
    table->capacity = capacity;
    return true;
}

static const char *lasting_label(const GrowingTable *table, const char *label)
{
    if (table->label_arena == NULL) {
        return label;
    }
    const char *last = table->view.rows > 0 ? table->labels[table->view.rows - 1] : "";
    return strcmp(last, label) == 0 ? last : arena_text(table->label_arena, label);
}

static void add_row(RowSink *sink, const Cell *cells, size_t count)
{
    GrowingTable *table = (GrowingTable *)sink;
    if (table->lacks_memory || !make_room(table)) {
        table->lacks_memory = true;
        return;
    }
    double *next = table->values + table->view.rows * table->view.columns;
    const char *label = "";
    for (size_t i = 0; i < count; i++) {
        if (cells[i].text != NULL) {
            label = lasting_label(table, cells[i].text);
        } else {
            *next++ = cells[i].number;
        }
    }
    table->lacks_memory = label == NULL;
    table->labels[table->view.rows] = label;
    table->view.rows += label != NULL;
}

static void start_table(GrowingTable *table, const char *const *header, const char *label)
{
    table->sink.add = add_row;
    table->view.names = table->names;
    for (; *header != NULL; header++) {
        if (strcmp(*header, label) != 0) {
            table->names[table->view.columns++] = *header;
        }
    }
}

static void on_moment(Watcher *watcher, const Snapshot *now)
{
    Tables *tables = (Tables *)watcher;
    const Traffic *traffic = now->traffic;
    trajectory_row(tables->setup, now, &tables->trajectory.sink);
    for (size_t i = 0; tables->has_obstacles && i < traffic->count; i++) {
        if (!traffic->states[i].absent) {
            obstacle_row(&traffic->obstacles[i], &traffic->states[i], now->time,
                         &tables->obstacles.sink);
        }
    }
}

void tables_start(Tables *tables, const Setup *setup, bool has_obstacles, Arena *arena)
{
    tables->watcher.moment = on_moment;
    tables->setup = setup;
    tables->has_obstacles = has_obstacles;
    tables->trajectory.label_arena = arena;
    const TrajectoryHeader header = trajectory_header(&setup->config);
    start_table(&tables->trajectory, header.names, "mode");
    start_table(&tables->obstacles, obstacle_columns, "id");
}

bool tables_are_whole(const Tables *tables)
{
    return !tables->trajectory.lacks_memory && !tables->obstacles.lacks_memory;
}

void tables_free(Tables *tables)
{
    free(tables->trajectory.values);
    free(tables->trajectory.labels);
    free(tables->obstacles.values);
    free(tables->obstacles.labels);
}
