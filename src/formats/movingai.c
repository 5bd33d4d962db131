#include "formats/movingai.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

enum {
    MAX_LINE = 1024, /* but for a map's rows */
    MAX_WORDS = MAX_LINE / 2,
};

typedef struct {
    const char *path;
    const char *rest;
    const char *text; /* of the present line, without its ending and trailing blanks */
    size_t length;
    int number;
} LineReader;

typedef struct {
    char letters[MAX_LINE];
    const char *items[MAX_WORDS];
    size_t count;
} LineWords;

static LineReader lines_of(const char *text, const char *path)
{
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    size_t skipped = text_starts_with(text, byte_order_mark) ? strlen(byte_order_mark) : 0;
    return (LineReader){.path = path, .rest = text + skipped};
}

/* Past the end it returns false and gives an empty line. */
static bool next_line(LineReader *lines)
{
    lines->text = lines->rest;
    lines->length = strcspn(lines->text, "\r\n");
    lines->rest += lines->length + (lines->text[lines->length] == '\r');
    lines->rest += *lines->rest == '\n';
    lines->number++;
    while (lines->length > 0 && strchr(" \t", lines->text[lines->length - 1]) != NULL) {
        lines->length--;
    }
    return lines->rest != lines->text;
}

static bool next_filled_line(LineReader *lines)
{
    while (next_line(lines)) {
        if (lines->length > 0) {
            return true;
        }
    }
    return false;
}

/* A line that is too long has no words. */
static void split(const LineReader *lines, LineWords *words)
{
    words->count = 0;
    if (lines->length >= MAX_LINE) {
        return;
    }
    memcpy(words->letters, lines->text, lines->length);
    words->letters[lines->length] = '\0';
    char *rest = NULL;
    for (char *word = strtok_r(words->letters, " \t", &rest); word != NULL;
         word = strtok_r(NULL, " \t", &rest)) {
        words->items[words->count++] = word;
    }
}

static bool parse_whole(const char *text, double *value)
{
    return number_parse(text, value) && *value >= 0 && *value == floor(*value);
}

static bool read_header(LineReader *lines, Grid *grid, Error *error)
{
    LineWords words;
    next_filled_line(lines);
    split(lines, &words);
    if (words.count != 2 || !text_same(words.items[0], "type") ||
        !text_same(words.items[1], "octile")) {
        return fail(error, "%s:1: expected 'type octile', which starts a Moving AI map",
                    lines->path);
    }
    static const char *const keys[] = {"height", "width", NULL};
    double sides[2] = {0};
    for (int i = 0; i < 2; i++) {
        next_filled_line(lines);
        split(lines, &words);
        int key = words.count == 2 ? text_index(keys, words.items[0]) : -1;
        int wanted = i == 0 ? key == 1 : sides[0] > 0;
        if (key < 0 || sides[key] > 0 || !parse_whole(words.items[1], &sides[key]) ||
            sides[key] < 1) {
            return fail(error, "%s:%d: expected '%s N', with a whole number from 1", lines->path,
                        lines->number, keys[wanted]);
        }
    }
    if (sides[0] * sides[1] > MOVINGAI_MAX_CELLS) {
        return fail(error, "%s:%d: %.9g by %.9g is over the limit of %d cells; use a smaller map",
                    lines->path, lines->number, sides[1], sides[0], MOVINGAI_MAX_CELLS);
    }
    *grid = (Grid){.width = (int)sides[1], .height = (int)sides[0]};
    next_filled_line(lines);
    split(lines, &words);
    return (words.count == 1 && text_same(words.items[0], "map")) ||
           fail(error, "%s:%d: expected 'map' before the rows", lines->path, lines->number);
}

/* Swamp (S) can be entered from the ground; water (W) cannot. */
static bool read_row(const LineReader *lines, int width, uint8_t *blocked, Error *error)
{
    for (size_t x = 0; x < lines->length && x < (size_t)width; x++) {
        char letter = lines->text[x];
        blocked[x] = letter == '@' || letter == 'O' || letter == 'T' || letter == 'W';
        if (!blocked[x] && letter != '.' && letter != 'G' && letter != 'S') {
            return fail(
                error, "%s:%d:%zu: unknown terrain '%c'; use . G S (free) or @ O T W (blocked)",
                lines->path, lines->number, x + 1, letter >= ' ' && letter <= '~' ? letter : '?');
        }
    }
    return lines->length == (size_t)width ||
           fail(error, "%s:%d: the row has %zu cells, but the width is %d", lines->path,
                lines->number, lines->length, width);
}

bool movingai_parse_map(const char *text, const char *path, Arena *arena, Grid *grid, Error *error)
{
    LineReader lines = lines_of(text, path);
    if (!read_header(&lines, grid, error)) {
        return false;
    }
    uint8_t *blocked = ARENA_NEW(arena, uint8_t, (size_t)grid->width * (size_t)grid->height);
    if (blocked == NULL) {
        return fail_memory(error);
    }
    grid->blocked = blocked;
    for (int y = 0; y < grid->height; y++) {
        if (!next_line(&lines)) {
            return fail(error, "%s:%d: the file ends after %d rows, but the height is %d", path,
                        lines.number, y, grid->height);
        }
        if (!read_row(&lines, grid->width, blocked + (size_t)y * (size_t)grid->width, error)) {
            return false;
        }
    }
    return !next_filled_line(&lines) ||
           fail(error, "%s:%d: more rows than the height of %d", path, lines.number, grid->height);
}

static bool read_cell(const LineReader *lines, const char *role, const double xy[2],
                      const Grid *grid, GridCell *cell, Error *error)
{
    if (xy[0] >= grid->width || xy[1] >= grid->height) {
        return fail(error, "%s:%d: the %s %.9g,%.9g is off the map; cells count from 0",
                    lines->path, lines->number, role, xy[0], xy[1]);
    }
    *cell = (GridCell){(int)xy[0], (int)xy[1]};
    return grid_is_free(grid, *cell) ||
           fail(error, "%s:%d: the %s %d,%d is blocked; give the map that this file is for",
                lines->path, lines->number, role, cell->x, cell->y);
}

/* The fields are counted from the end, since the map's name may hold spaces. */
static bool parse_task(const LineReader *lines, double numbers[static 6], double *optimal)
{
    LineWords words;
    split(lines, &words);
    bool sound =
        words.count >= 9 && number_parse(words.items[words.count - 1], optimal) && *optimal >= 0;
    for (size_t i = 0; sound && i < 6; i++) {
        sound = parse_whole(words.items[words.count - 7 + i], &numbers[i]);
    }
    return sound;
}

bool movingai_scale_map(const char *text, const char *path, Arena *arena, Grid *grid, Error *error)
{
    LineReader lines = lines_of(text, path);
    double size[6] = {0};
    next_filled_line(&lines);
    next_filled_line(&lines);
    if (!parse_task(&lines, size, &(double){0}) || size[0] * size[1] == 0 ||
        (size[0] == grid->width && size[1] == grid->height)) {
        return true; /* a fault is for movingai_parse_tasks to name */
    }
    if (size[0] * size[1] > MOVINGAI_MAX_CELLS) {
        return fail(error, "%s:%d: %.9g by %.9g is over the limit of %d cells; use a smaller map",
                    path, lines.number, size[0], size[1], MOVINGAI_MAX_CELLS);
    }
    const size_t width = (size_t)size[0], height = (size_t)size[1];
    uint8_t *blocked = ARENA_NEW(arena, uint8_t, width * height);
    if (blocked == NULL) {
        return fail_memory(error);
    }
    for (size_t y = 0; y < height; y++) {
        const uint8_t *row =
            grid->blocked + y * (size_t)grid->height / height * (size_t)grid->width;
        for (size_t x = 0; x < width; x++) {
            blocked[y * width + x] = row[x * (size_t)grid->width / width];
        }
    }
    *grid = (Grid){.width = (int)width, .height = (int)height, .blocked = blocked};
    return true;
}

static bool read_task(const LineReader *lines, const Grid *grid, GridTask *task, Error *error)
{
    double numbers[6] = {0};
    if (!parse_task(lines, numbers, &task->optimal)) {
        return fail(error,
                    "%s:%d: expected bucket, map, width, height, start x and y, goal x and y "
                    "(whole numbers from 0), and the optimal length",
                    lines->path, lines->number);
    }
    if (numbers[0] != grid->width || numbers[1] != grid->height) {
        return fail(
            error,
            "%s:%d: this is for a map of %.9g by %.9g, not %d by %d; keep one size to a file",
            lines->path, lines->number, numbers[0], numbers[1], grid->width, grid->height);
    }
    return read_cell(lines, "start", numbers + 2, grid, &task->start, error) &&
           read_cell(lines, "goal", numbers + 4, grid, &task->goal, error);
}

bool movingai_parse_tasks(const char *text, const char *path, const Grid *grid, Arena *arena,
                          GridTasks *tasks, Error *error)
{
    LineReader lines = lines_of(text, path);
    LineWords words;
    double version = 0;
    next_filled_line(&lines);
    split(&lines, &words);
    if (words.count != 2 || !text_same(words.items[0], "version") ||
        !number_parse(words.items[1], &version) || version != 1) {
        return fail(error, "%s:1: expected 'version 1', which starts a Moving AI scenario", path);
    }
    size_t count = 0;
    for (LineReader ahead = lines; next_filled_line(&ahead);) {
        if (++count > MOVINGAI_MAX_QUERIES) {
            return fail(error, "%s:%d: over the limit of %d queries; split the file", path,
                        ahead.number, MOVINGAI_MAX_QUERIES);
        }
    }
    if (count == 0) {
        return fail(error, "%s:2: no queries; add some, or leave the file out for random ones",
                    path);
    }
    *tasks = (GridTasks){ARENA_NEW(arena, GridTask, count), count};
    if (tasks->items == NULL) {
        return fail_memory(error);
    }
    for (GridTask *task = tasks->items; next_filled_line(&lines); task++) {
        if (!read_task(&lines, grid, task, error)) {
            return false;
        }
    }
    return true;
}
