#include "formats/obstacle_rows.h"

#include <string.h>

#include "base/number.h"

/* Cells with their commas. It is copied whole, as a fixed size takes a few moves and no call. */
typedef struct {
    char text[2 * NUMBER_TEXT_MAX];
    size_t length;
} CellText;

typedef struct {
    double first, second;
    CellText cells;
} CachedPair;

struct CachedRow {
    CellText id; /* empty if it is long or needs quotes */
    CachedPair position, motion, size;
};

static void cell_text_add(CellText *cells, double number, char end)
{
    cells->length += number_fixed(number, cells->text + cells->length);
    cells->text[cells->length++] = end;
}

static char *put_cell_text(const CellText *cells, char *out)
{
    memcpy(out, cells->text, sizeof cells->text);
    return out + cells->length;
}

static char *put_pair(CachedPair *pair, double first, double second, char *out)
{
    if (first == pair->first && second == pair->second && pair->cells.length > 0) {
        return put_cell_text(&pair->cells, out);
    }
    pair->first = first;
    pair->second = second;
    pair->cells.length = 0;
    cell_text_add(&pair->cells, first, ',');
    cell_text_add(&pair->cells, second, ',');
    return put_cell_text(&pair->cells, out);
}

bool obstacle_rows_start(ObstacleRows *rows, const Scenario *scenario, Arena *arena)
{
    rows->cached = ARENA_NEW(arena, struct CachedRow, scenario->obstacle_count);
    for (size_t i = 0; rows->cached != NULL && i < scenario->obstacle_count; i++) {
        const char *text = scenario->obstacles[i].id;
        CellText *id = &rows->cached[i].id;
        if (strlen(text) + 1 < sizeof id->text && csv_is_plain(text)) {
            id->length = (size_t)snprintf(id->text, sizeof id->text, "%s,", text);
        }
    }
    return rows->cached != NULL;
}

const char *const obstacle_columns[] = {"t",     "id",     "x",     "y", "heading",
                                        "speed", "length", "width", NULL};

void obstacle_row(const Obstacle *obstacle, const ObstacleState *state, double time, RowSink *sink)
{
    const Cell cells[] = {
        cell_number(time),
        cell_text(obstacle->id),
        cell_number(state->pose.position.x),
        cell_number(state->pose.position.y),
        cell_number(state->heading),
        cell_number(state->speed),
        cell_number(obstacle->shape.length),
        cell_number(obstacle->shape.width),
    };
    sink->add(sink, cells, COUNT_OF(cells));
}

void obstacle_rows_put(ObstacleRows *rows, const Traffic *traffic, double time, CsvBuffer *out)
{
    CellText time_cell = {0};
    cell_text_add(&time_cell, time, ',');
    for (size_t i = 0; i < traffic->count; i++) {
        const Obstacle *obstacle = &traffic->obstacles[i];
        const ObstacleState *state = &traffic->states[i];
        struct CachedRow *cached = &rows->cached[i];
        if (state->absent) {
            continue;
        }
        if (cached->id.length == 0) {
            obstacle_row(obstacle, state, time, &out->sink);
            continue;
        }
        char *end = put_cell_text(&cached->id, put_cell_text(&time_cell, csv_buffer_room(out)));
        end = put_pair(&cached->position, state->pose.position.x, state->pose.position.y, end);
        end = put_pair(&cached->motion, state->heading, state->speed, end);
        end = put_pair(&cached->size, obstacle->shape.length, obstacle->shape.width, end);
        end[-1] = '\n';
        out->used = (size_t)(end - out->text);
    }
}
