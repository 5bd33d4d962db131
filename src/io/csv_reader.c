#include "io/csv_reader.h"

#include <csv.h>
#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "io/csv_writer.h"
#include "io/encoding.h"
#include "io/input.h"

enum {
    MAX_TITLE_LINES = 100
};

typedef struct {
    const char *name;
    const char *unit; /* from the header; "" if it names none */
} CsvColumn;

struct CsvFile {
    const char *path;
    Arena *arena;
    FILE *stream;
    struct csv_parser parser;
    char delimiter;
    char decimal_mark; /* the first that a number had; 0 until then */
    CsvColumn columns[CSV_MAX_COLUMNS];
    int width;

    char *record; /* one row as it is in the file */
    size_t length, record_size, line, next_line;
    long offset;
    bool terminated;
    int last_byte;
    char *store; /* its cells, each ended by a NUL */
    size_t stored, store_size;
    bool has_rows;
    char *cells[CSV_MAX_COLUMNS];
    int count;
};

bool csv_fault(const CsvFile *file, Error *error, const char *format, ...)
{
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    return fail(error, "%s: line %zu: %s", file->path, file->line, message);
}

static bool add_to_record(CsvFile *file, char c)
{
    if (file->length == file->record_size) {
        file->record = arena_grow(file->arena, file->record, file->length, &file->record_size, 1);
    }
    if (file->record != NULL) {
        file->record[file->length++] = c;
    }
    return file->record != NULL;
}

/* Up to a line end outside quotes. A quote opens a cell only at its start, as libcsv has it. */
static bool read_record(CsvFile *file, Error *error)
{
    bool quoted = false;
    char before = ',';
    int c = 0;
    file->length = 0;
    file->line = file->next_line;
    while (file->length < CSV_MAX_ROW_BYTES && (c = getc_unlocked(file->stream)) != EOF) {
        file->offset++;
        file->next_line += c == '\r' || (c == '\n' && file->last_byte != '\r');
        file->last_byte = c;
        if (!quoted && (c == '\n' || c == '\r')) {
            break;
        }
        bool after_mark =
            file->offset == 4 && file->length == 3 && file->record[0] == '\xef'; /* of byte order */
        if (c == '"' && (quoted || strchr(",;\t\"", before) != NULL || after_mark)) {
            quoted = !quoted;
        }
        before = c == ' ' ? before : (char)c;
        if (!add_to_record(file, (char)c)) {
            return fail_memory(error);
        }
    }
    if (!add_to_record(file, '\0')) {
        return fail_memory(error);
    }
    file->length--;
    file->terminated = c != EOF;
    if (ferror(file->stream)) {
        return fail_errno(error, file->path, "read");
    }
    if (quoted || file->length == CSV_MAX_ROW_BYTES) {
        return csv_fault(file, error, "%s",
                         quoted ? "a quote is opened and never closed"
                                : "the row is past the limit of 1 MB");
    }
    return file->terminated || file->length > 0;
}

static void keep_cell(void *text, size_t length, void *context)
{
    CsvFile *file = context;
    /* Between spaces, neither padding nor the # before a header is a cell. */
    bool is_padding = length == 0 || (length == 1 && file->count == 0 && *(char *)text == '#');
    if (file->count < CSV_MAX_COLUMNS && !(is_padding && file->delimiter == ' ')) {
        char *cell = file->cells[file->count++] = file->store + file->stored;
        memcpy(cell, length > 0 ? text : "", length);
        cell[length] = '\0';
        file->stored += length + 1;
    }
}

static int is_space(unsigned char c)
{
    return c == ' ';
}

static bool make_room(CsvFile *file, size_t size)
{
    if (size > file->store_size) {
        file->store = arena_alloc(file->arena, size, 2);
        file->store_size = file->store != NULL ? 2 * size : 0;
    }
    return file->store != NULL;
}

/* The present cells stay where they are, for as long as the file does. */
static void keep_store(CsvFile *file)
{
    file->store_size = 0;
}

static bool split_record(CsvFile *file, Error *error)
{
    Arena scratch = {0};
    bool is_text = encoding_wide(file->record, file->length) == NULL;
    const char *text = is_text ? text_decode(file->record, file->length, &scratch) : NULL;
    bool split = text == NULL ? csv_fault(file, error, UNDECODABLE)
                              : make_room(file, strlen(text) + 1) || fail_memory(error);
    file->count = 0;
    file->stored = 0;
    csv_set_delim(&file->parser, (unsigned char)file->delimiter);
    csv_set_space_func(&file->parser, file->delimiter == '\t' ? is_space : NULL);
    if (text != NULL && split) {
        split =
            csv_parse(&file->parser, text, strlen(text), keep_cell, NULL, file) == strlen(text) ||
            fail_memory(error);
        csv_fini(&file->parser, keep_cell, NULL, file);
    }
    arena_free(&scratch);
    return split;
}

/* Cuts `text` to the name, and returns the unit that stood in brackets after it. */
static const char *cut_unit(char *text)
{
    const char *unit = "";
    size_t end = strlen(text);
    char *open = strpbrk(text, "([");
    if (open != NULL && open > text && strchr(")]", text[end - 1]) != NULL) {
        text[end - 1] = '\0';
        unit = open + 1;
        end = (size_t)(open - text);
    }
    while (end > 0 && text[end - 1] == ' ') {
        end--;
    }
    text[end] = '\0';
    return unit;
}

static void take_header(CsvFile *file)
{
    for (file->width = 0; file->width < file->count; file->width++) {
        char *cell = file->cells[file->width];
        const char *unit = cut_unit(cell);
        file->columns[file->width] = (CsvColumn){csv_unguarded(cell + strspn(cell, "# ")), unit};
    }
}

/* The number of the required columns that the header has, and the first that it lacks. */
static int match_header(const CsvFile *file, const char *const *required, const char **lacking)
{
    int found = 0;
    *lacking = NULL;
    for (; *required != NULL; required++) {
        bool present = csv_column_among(file, *required) != NO_COLUMN;
        found += present;
        *lacking = *lacking == NULL && !present ? *required : *lacking;
    }
    return found;
}

static bool find_header(CsvFile *file, const char *const *required, Error *error)
{
    const char *missing = required[0];
    int best = 0;
    int faults = error->count;
    while (file->next_line <= MAX_TITLE_LINES && read_record(file, error)) {
        for (const char *delimiter = ",;\t| "; *delimiter != '\0'; delimiter++) {
            const char *lacking = NULL;
            file->delimiter = *delimiter;
            if (!split_record(file, error)) {
                return false;
            }
            take_header(file);
            int found = match_header(file, required, &lacking);
            if (lacking == NULL) {
                return true;
            }
            missing = found > best ? lacking : missing;
            best = found > best ? found : best;
        }
    }
    char names[256] = "";
    for (const char *const *name = required; *name != NULL; name++) {
        text_append(names, sizeof names, "%s%.*s", name > required ? ", " : "",
                    (int)strcspn(*name, "|"), *name);
    }
    return error->count == faults &&
           fail(error,
                "%s: no header has the column '%.*s'; expected a CSV table with at least: %s",
                file->path, missing != NULL ? (int)strcspn(missing, "|") : 0,
                missing != NULL ? missing : "", names);
}

static bool check_header(const CsvFile *file, Error *error)
{
    for (int i = 0; i < file->width; i++) {
        const char *name = file->columns[i].name;
        if (name[0] != '\0' && csv_column(file, name) != i) {
            return csv_fault(file, error, "two columns are called '%s'; keep one", name);
        }
    }
    return file->width < CSV_MAX_COLUMNS ||
           csv_fault(file, error, "past the limit of %d columns", CSV_MAX_COLUMNS - 1);
}

static void close_file(void *object)
{
    CsvFile *file = object;
    csv_free(&file->parser);
    if (file->stream != NULL) {
        fclose(file->stream);
    }
}

CsvFile *csv_open(const char *path, const char *const *required, Arena *arena, Error *error)
{
    CsvFile *file = arena_adopt(arena, ARENA_NEW(arena, CsvFile, 1), close_file);
    if (file == NULL || (file->path = arena_text(arena, path)) == NULL) {
        fail_memory(error);
        return NULL;
    }
    csv_init(&file->parser, 0);
    file->arena = arena;
    file->next_line = 1;
    file->stream = input_stream(path, arena, error);
    if (file->stream == NULL || !find_header(file, required, error) || !check_header(file, error)) {
        return NULL;
    }
    keep_store(file);
    return file;
}

int csv_width(const CsvFile *file)
{
    return file->width;
}

const char *csv_name(const CsvFile *file, int column)
{
    return file->columns[column].name;
}

static int folded(char c)
{
    return c == ' ' || c == '-' ? '_' : tolower((unsigned char)c);
}

int csv_column(const CsvFile *file, const char *name)
{
    for (int i = 0; i < file->width; i++) {
        const char *own = file->columns[i].name;
        size_t k = 0;
        while (own[k] != '\0' && folded(own[k]) == folded(name[k])) {
            k++;
        }
        if (own[k] == '\0' && name[k] == '\0') {
            return i;
        }
    }
    return NO_COLUMN;
}

int csv_column_among(const CsvFile *file, const char *names)
{
    int column = NO_COLUMN;
    while (column == NO_COLUMN && *names != '\0') {
        char name[128] = "";
        size_t length = strcspn(names, "|");
        text_append(name, sizeof name, "%.*s", (int)length, names);
        column = csv_column(file, name);
        names += length + (names[length] == '|');
    }
    return column;
}

static bool is_bracketed(const char *text)
{
    size_t length = strlen(text);
    return length >= 2 && strchr("([", text[0]) != NULL && strchr(")]", text[length - 1]) != NULL;
}

/* Loggers put a row of units under the header. */
static bool take_units(CsvFile *file)
{
    for (int i = 0; i < file->count; i++) {
        const char *cell = file->cells[i];
        if (!is_bracketed(cell) && strcmp(cell, "-") != 0 &&
            !unit_find(cell, &(Unit){UNIT_NONE}, &(double){0})) {
            return false;
        }
    }
    for (int i = 0; i < file->count && i < file->width; i++) {
        char *unit = file->cells[i];
        if (is_bracketed(unit)) {
            unit[strlen(unit) - 1] = '\0';
            unit++;
        }
        if (unit[0] != '\0' && strcmp(unit, "-") != 0) {
            file->columns[i].unit = unit;
        }
    }
    keep_store(file);
    return true;
}

static bool check_width(const CsvFile *file, int filled, Error *error)
{
    int named = file->width;
    while (named > 0 && file->columns[named - 1].name[0] == '\0') {
        named--;
    }
    return (filled <= file->width && file->count >= named) ||
           csv_fault(file, error, "has %d cell%s where the header has %d; %s", file->count,
                     plural((uint64_t)file->count), named,
                     filled > file->width ? "with decimal commas, separate the cells by semicolons"
                                          : "complete the row or remove it");
}

bool csv_next(CsvFile *file, Error *error)
{
    while (read_record(file, error) && split_record(file, error)) {
        int filled = file->count;
        while (filled > 0 && file->cells[filled - 1][0] == '\0') {
            filled--;
        }
        if (filled > 0 && (file->has_rows || !take_units(file))) {
            file->has_rows = true;
            return check_width(file, filled, error);
        }
    }
    return false;
}

size_t csv_lines_left(CsvFile *file, size_t enough)
{
    char block[1 << 14];
    size_t lines = 0;
    char last = (char)file->last_byte;
    for (size_t size = 1; size > 0 && lines <= enough;) {
        size = fread(block, 1, sizeof block, file->stream);
        for (size_t i = 0; i < size; last = block[i++]) {
            lines += block[i] == '\r' || (block[i] == '\n' && last != '\r');
        }
    }
    fseek(file->stream, file->offset, SEEK_SET);
    return lines + (last != '\r' && last != '\n');
}

const char *csv_text(const CsvFile *file, int column)
{
    return column != NO_COLUMN && column < file->count ? csv_unguarded(file->cells[column]) : "";
}

/* Rewrites a number with a decimal point and no grouping, and reports the mark that it had. */
static char normalize_number(const char *text, char *out, size_t size)
{
    const char *point = strrchr(text, '.');
    const char *comma = strrchr(text, ',');
    char mark = comma != NULL && (point == NULL || comma > point) ? ','
                : point != NULL                                   ? '.'
                                                                  : '\0';
    size_t used = 0;
    if (text_starts_with(text, "\u2212")) {
        out[used++] = '-';
        text += strlen("\u2212");
    }
    for (; *text != '\0' && used + 1 < size; text++) {
        bool is_grouping =
            (*text == '.' || *text == ',') && *text != mark && strspn(text + 1, "0123456789") == 3;
        if (!is_grouping) {
            out[used++] = *text == mark ? '.' : *text;
        }
    }
    out[used] = '\0';
    return mark;
}

bool csv_number(CsvFile *file, int column, Unit unit, double *value, Error *error)
{
    static const char *const blanks[] = {"", "na", "n/a", "nan", "-nan", "null", NULL};
    static const char *const flags[] = {"false", "true", NULL};
    const char *text = csv_text(file, column);
    text += strspn(text, " ");
    if (!isdigit((unsigned char)text[0]) &&
        (text_index(blanks, text) >= 0 || text_index(flags, text) >= 0)) {
        *value = text_index(flags, text) >= 0 ? (double)text_index(flags, text) : NAN;
        return true;
    }
    const CsvColumn *header = &file->columns[column];
    char number[128];
    char mark = normalize_number(text, number, sizeof number);
    if (header->unit[0] != '\0' && strcmp(header->unit, "-") != 0) {
        text_append(number, sizeof number, " %s", header->unit);
    }
    if (strlen(text) >= sizeof number / 2 || !quantity_parse(number, unit, value)) {
        return csv_fault(file, error, "%s: expected a number%s%s, got '%.40s'", header->name,
                         unit != UNIT_NONE ? " in " : "", unit_spellings(unit).text, number);
    }
    bool may_be_grouping = mark == ',' && file->delimiter == ',' && file->decimal_mark != ',' &&
                           strspn(strrchr(text, ',') + 1, "0123456789") == 3 &&
                           strchr("-0", text[0]) == NULL;
    if (may_be_grouping ||
        (mark != '\0' && file->decimal_mark != '\0' && mark != file->decimal_mark)) {
        return csv_fault(file, error,
                         "%s: the '%c' in '%s' may be a decimal mark or group thousands; "
                         "save all numbers with one decimal mark and no grouping",
                         header->name, mark, text);
    }
    file->decimal_mark = mark != '\0' ? mark : file->decimal_mark;
    return true;
}

long csv_row_end(const CsvFile *file)
{
    return file->terminated ? file->offset : -1;
}
