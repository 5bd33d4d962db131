#include "report/table.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "base/number.h"
#include "base/utf8.h"
#include "io/csv_writer.h"
#include "report/colour.h"
#include "report/escape.h"

const char *const table_format_names[] = {"text", "csv", "json", "markdown", "latex", NULL};

void table_add(Table *table, Cell cell)
{
    if (!table->broken) {
        table->cells =
            arena_grow(table->arena, table->cells, table->count, &table->room, sizeof cell);
        table->broken = table->cells == NULL;
    }
    if (cell.text != NULL && !table->broken) {
        cell.text = arena_text(table->arena, cell.text);
        table->broken = cell.text == NULL;
    }
    if (!table->broken) {
        table->cells[table->count++] = cell;
    }
}

void table_printf(Table *table, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    table_add(table, cell_text(text));
}

void table_end_row(Table *table)
{
    table->width = table->width > 0 ? table->width : table->count;
    while (!table->broken && table->width > 0 && table->count % table->width != 0) {
        table_add(table, cell_number(NAN));
    }
}

void table_row(Table *table, const Cell *cells, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        table_add(table, cells[i]);
    }
    table_end_row(table);
}

void table_header(Table *table, const char *const *names)
{
    for (; *names != NULL; names++) {
        table_add(table, cell_text(*names));
    }
    table_end_row(table);
}

static void add_row(RowSink *sink, const Cell *cells, size_t count)
{
    table_row(((TableSink *)sink)->table, cells, count);
}

TableSink table_sink(Table *table)
{
    return (TableSink){{add_row}, table};
}

const char *cell_readable(Cell cell, NumberText *buffer)
{
    if (cell.text != NULL || !isfinite(cell.number)) {
        return cell.text != NULL ? cell.text : "";
    }
    double size = fabs(cell.number);
    int decimals = size == floor(size) ? 0 : size >= 1000 ? 1 : size >= 10 ? 2 : size >= 1 ? 3 : 4;
    snprintf(buffer->text, sizeof buffer->text, size < 1e15 ? "%.*f" : "%.*e", decimals,
             size < 5e-5 ? 0 : cell.number);
    return buffer->text;
}

bool table_is_numeric(const Table *table, size_t column)
{
    for (size_t i = table->width + column; i < table->count; i += table->width) {
        const Cell *cell = &table->cells[i];
        if (cell->is_digits || (cell->text == NULL && !isnan(cell->number))) {
            return true;
        }
    }
    return false;
}

static size_t longest_word(const char *text)
{
    size_t longest = 0;
    for (size_t length = 0; *text != '\0'; text += length + (text[length] != '\0')) {
        length = strcspn(text, " -");
        longest = length > longest ? length : longest;
    }
    return longest;
}

static size_t column_letters(const Table *table, size_t column, bool headings_wrap)
{
    size_t letters = 0;
    for (size_t i = column; i < table->count; i += table->width) {
        NumberText buffer;
        const char *text = cell_readable(table->cells[i], &buffer);
        /* A heading is bold, and may have a swatch. */
        size_t own = i == column && headings_wrap ? longest_word(text) + 2 : character_count(text);
        letters = own > letters ? own : letters;
    }
    return letters;
}

static bool is_blank(const Cell *cells, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (cell_readable(cells[i], &(NumberText){""})[0] != '\0') {
            return false;
        }
    }
    return true;
}

Table table_block(const Table *table, bool headings_wrap, size_t *next)
{
    enum {
        PAGE_LETTERS = 136,
        COLUMN_GAP = 4
    };
    const size_t labels = table->label_columns;
    const size_t first = *next > labels ? *next : labels;
    if (labels == 0 || labels >= table->width || table->broken) {
        *next = table->width;
        return *table;
    }
    size_t letters = 0;
    for (size_t column = 0; column < labels; column++) {
        letters += column_letters(table, column, headings_wrap) + COLUMN_GAP;
    }
    for (*next = first; *next < table->width; ++*next) {
        letters += column_letters(table, *next, headings_wrap) + COLUMN_GAP;
        if (letters > PAGE_LETTERS && *next > first) {
            break;
        }
    }
    Table block = {.arena = table->arena};
    for (size_t row = 0; row < table->count; row += table->width) {
        if (row > 0 && first > labels && is_blank(&table->cells[row + first], *next - first)) {
            continue;
        }
        for (size_t column = 0; column < labels; column++) {
            table_add(&block, table->cells[row + column]);
        }
        table_row(&block, &table->cells[row + first], *next - first);
    }
    return block;
}

static bool announces_result(Cell cell)
{
    return cell.text != NULL &&
           (strcmp(cell.text, "outcome") == 0 || strcmp(cell.text, "verdict") == 0);
}

/* A word is a result only under or after such a label: "success" is also a metric's name. */
static Colour cell_colour(const Table *table, size_t index)
{
    size_t column = index % table->width;
    if (index < table->width || table->cells[index].text == NULL) {
        return COLOUR_NONE;
    }
    bool is_result = announces_result(table->cells[column]);
    for (size_t i = index - column; i < index; i++) {
        is_result = is_result || announces_result(table->cells[i]);
    }
    return is_result ? colour_of_result(table->cells[index].text) : COLOUR_NONE;
}

static bool print_text(const Table *table, FILE *out)
{
    size_t *widths = ARENA_NEW(table->arena, size_t, table->width);
    bool *numeric = ARENA_NEW(table->arena, bool, table->width);
    if (widths == NULL || numeric == NULL) {
        return false;
    }
    NumberText buffer;
    for (size_t i = 0; i < table->count; i++) {
        size_t column = i % table->width;
        size_t width = character_count(cell_readable(table->cells[i], &buffer));
        widths[column] = width > widths[column] ? width : widths[column];
        numeric[column] = i == column ? table_is_numeric(table, column) : numeric[column];
    }
    bool coloured = colour_wanted(out);
    size_t owed = 0; /* spaces, written only if text follows */
    for (size_t i = 0; i < table->count; i++) {
        size_t column = i % table->width;
        const char *text = cell_readable(table->cells[i], &buffer);
        size_t padding = widths[column] - character_count(text);
        owed += numeric[column] ? padding : 0;
        if (text[0] != '\0') {
            fprintf(out, "%*s", (int)owed, "");
            put_coloured(out, text, coloured ? cell_colour(table, i) : COLOUR_NONE);
            owed = 0;
        }
        owed += 2 + (numeric[column] ? 0 : padding);
        if (column + 1 == table->width) {
            fputc('\n', out);
            owed = 0;
        }
    }
    return true;
}

static void print_json(const Table *table, FILE *out)
{
    fputc('[', out);
    for (size_t i = table->width; i < table->count; i++) {
        size_t column = i % table->width;
        fputs(column > 0 ? ", " : i > table->width ? ",\n  {" : "\n  {", out);
        put_json(out, table->cells[column].text);
        fputs(": ", out);
        char digits[NUMBER_TEXT_MAX];
        if (table->cells[i].is_digits) {
            fputs(table->cells[i].text, out);
        } else if (table->cells[i].text != NULL) {
            put_json(out, table->cells[i].text);
        } else if (isfinite(table->cells[i].number)) {
            fwrite(digits, 1, number_fixed(table->cells[i].number, digits), out);
        } else {
            fputs("null", out);
        }
        fputs(column + 1 == table->width ? "}" : "", out);
    }
    fputs("\n]\n", out);
}

typedef struct {
    const char *open, *between, *close;
    void (*put)(FILE *out, const char *text);
} RowStyle;

static void print_rows(const Table *table, size_t from, size_t to, const RowStyle *style, FILE *out)
{
    for (size_t i = from; i < to; i++) {
        NumberText buffer;
        fputs(i % table->width == 0 ? style->open : style->between, out);
        style->put(out, cell_readable(table->cells[i], &buffer));
        fputs((i + 1) % table->width == 0 ? style->close : "", out);
    }
}

static void print_markdown(const Table *table, FILE *out)
{
    static const RowStyle style = {"| ", " | ", " |\n", put_markdown};
    print_rows(table, 0, table->width, &style, out);
    for (size_t column = 0; column < table->width; column++) {
        fputs(table_is_numeric(table, column) ? "| ---: " : "| --- ", out);
    }
    fputs("|\n", out);
    print_rows(table, table->width, table->count, &style, out);
}

static void print_latex(const Table *table, FILE *out)
{
    static const RowStyle style = {"", " & ", " \\\\\n", put_latex};
    fputs("\\begin{tabular}{", out);
    for (size_t column = 0; column < table->width; column++) {
        fputc(table_is_numeric(table, column) ? 'r' : 'l', out);
    }
    fputs("}\n\\hline\n", out);
    print_rows(table, 0, table->width, &style, out);
    fputs("\\hline\n", out);
    print_rows(table, table->width, table->count, &style, out);
    fputs("\\hline\n\\end{tabular}\n", out);
}

bool table_print(const Table *table, TableFormat format, FILE *out, Error *error)
{
    if (table->broken) {
        return fail_memory(error);
    }
    if (table->width == 0) {
        return true;
    }
    switch (format) {
    case FORMAT_TEXT:
        return print_text(table, out) || fail_memory(error);
    case FORMAT_CSV:
        for (size_t i = 0; i < table->count; i += table->width) {
            csv_put_row(out, &table->cells[i], table->width);
        }
        break;
    case FORMAT_JSON:
        print_json(table, out);
        break;
    case FORMAT_MARKDOWN:
        print_markdown(table, out);
        break;
    case FORMAT_LATEX:
        for (size_t next = 0; next < table->width;) {
            fputs(next > 0 ? "\n" : "", out);
            const Table block = table_block(table, false, &next);
            if (block.broken || block.width == 0) {
                return fail_memory(error);
            }
            print_latex(&block, out);
        }
        break;
    }
    return true;
}
