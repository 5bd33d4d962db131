#include "report/page/column_formula.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "numeric/formula.h"

typedef struct {
    FormulaNames names;
    const DataTable *table;
    struct {
        int column;
        char suffix[128];
    } slots[FORMULA_MAX_STEPS + 1]; /* a name is looked up before the formula is found too long */
    int count;
} TableNames;

bool draw_fault(DrawFault *fault, const char *format, ...)
{
    if (fault->text[0] == '\0') {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(fault->text, sizeof fault->text, format, arguments);
        va_end(arguments);
        text_drop_partial_character(fault->text);
    }
    return false;
}

static int find_in_table(FormulaNames *self, const char *name)
{
    TableNames *names = (TableNames *)self;
    const DataTable *table = names->table;
    char column_name[128];
    size_t length = strcspn(name, ".");
    snprintf(column_name, sizeof column_name, "%.*s", (int)length, name);
    const char *suffix = name + length + (name[length] == '.');
    int column = table->width > 0 ? text_index(table->names, column_name) : -1;
    if (column >= 0 &&
        (suffix[0] == '\0' || table->texts[column] != NULL || text_same(suffix, "change"))) {
        names->slots[names->count].column = column;
        snprintf(names->slots[names->count].suffix, sizeof names->slots->suffix, "%s", suffix);
        return names->count++;
    }
    Suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < table->width; i++) {
        suggestion_offer(&suggestion, table->names[i]);
    }
    snprintf(self->fault, sizeof self->fault, "no column is called '%.100s'; %s", name,
             suggestion_advice(&suggestion));
    return -1;
}

static double slot_value(const TableNames *names, int slot, size_t row)
{
    const DataTable *table = names->table;
    const char *suffix = names->slots[slot].suffix;
    const double *numbers = table->numbers[names->slots[slot].column];
    const char *const *texts = table->texts[names->slots[slot].column];
    if (suffix[0] == '\0') {
        return numbers[row];
    }
    if (texts != NULL) {
        return text_same(texts[row], suffix);
    }
    size_t before = row - (row > 0), after = row + (row + 1 < table->rows);
    return after > before ? (numbers[after] - numbers[before]) / (double)(after - before) : NAN;
}

double *column_formula(const DataTable *table, const char *formula, Arena *arena, DrawFault *fault)
{
    TableNames names = {.names = {find_in_table, "out of memory"}, .table = table};
    Formula compiled;
    double *results = ARENA_NEW(arena, double, table->rows);
    if (results == NULL || !formula_compile(formula, &names.names, arena, &compiled)) {
        draw_fault(fault, "%s", names.names.fault);
        return NULL;
    }
    double values[COUNT_OF(names.slots)] = {0};
    for (size_t row = 0; row < table->rows; row++) {
        for (int slot = 0; slot < names.count; slot++) {
            values[slot] = slot_value(&names, slot, row);
        }
        results[row] = formula_value(&compiled, values);
    }
    return results;
}

bool data_table_where(const DataTable *table, const char *where, Arena *arena, DataTable *kept,
                      DrawFault *fault)
{
    const double *holds = column_formula(table, where, arena, fault);
    *kept = (DataTable){0, table->width, table->names, ARENA_NEW(arena, double *, table->width),
                        ARENA_NEW(arena, const char **, table->width)};
    bool whole = holds != NULL && kept->numbers != NULL && kept->texts != NULL;
    for (size_t i = 0; whole && i < table->width; i++) {
        double *numbers = ARENA_NEW(arena, double, table->rows);
        const char **texts =
            table->texts[i] != NULL ? ARENA_NEW(arena, const char *, table->rows) : NULL;
        whole = numbers != NULL && (texts != NULL || table->texts[i] == NULL);
        kept->rows = 0;
        for (size_t row = 0; whole && row < table->rows; row++) {
            if (texts != NULL) {
                texts[kept->rows] = table->texts[i][row];
            }
            numbers[kept->rows] = table->numbers[i][row];
            kept->rows += fabs(holds[row]) > 0;
        }
        kept->numbers[i] = numbers;
        kept->texts[i] = texts;
    }
    return whole || draw_fault(fault, "out of memory");
}
