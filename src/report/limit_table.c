#include "report/limit_table.h"

#include <inttypes.h>
#include <string.h>

#include "report/search_table.h"

static void add_value(Table *table, TableFormat format, const Axis *axis, double value)
{
    AxisCellText buffer;
    const char *typed = axis_value_text(axis, value, &buffer.value);
    if (!format_is_for_people(format) || typed == NULL) {
        table_add(table, axis_value_cell(axis, value, &buffer));
    } else if (axis->listed != NULL) {
        table_add(table, cell_text(typed));
    } else {
        char spaced[sizeof buffer.value.text + 1] = "";
        text_append(spaced, sizeof spaced, "%.*s%s%s", (int)(strlen(typed) - strlen(axis->unit)),
                    typed, axis->unit[0] != '\0' ? " " : "", axis->unit);
        table_add(table, cell_digits(spaced));
    }
}

static const char *where_it_holds(const Limit *limit)
{
    if (limit_is_crossing(limit)) {
        return limit->passes.value < limit->fails.value ? "below" : "above";
    }
    return limit->passes.was_run ? "throughout" : limit->fails.was_run ? "nowhere" : "not run";
}

void limit_table(Table *table, TableFormat format, const Sweep *sweep, const LimitList *limits)
{
    static const char *const first[] = {"scenario", "stack", "key", "passes_at", "fails_at"};
    static const char *const last[] = {"holds",    "failure",     "tried_from",
                                       "tried_to", "passing_run", "failing_run"};
    const size_t varied = sweep->axis_count - 1;
    const size_t last_count = format_is_for_people(format) ? 2 : COUNT_OF(last);
    const Axis *axis = limit_axis(sweep);
    for (size_t i = 0; i < COUNT_OF(first) + varied + last_count; i++) {
        const size_t key = i - COUNT_OF(first);
        table_add(table, cell_text(i < COUNT_OF(first) ? first[i]
                                   : key < varied      ? sweep->keys[key]
                                                       : last[key - varied]));
    }
    table_end_row(table);
    for (const Limit *limit = limits->items; limit < limits->items + limits->count; limit++) {
        table_add(table, cell_text(sweep->scenes.items[limit->point.scene].name));
        table_add(table, cell_text(sweep->stacks[limit->point.stack].name));
        table_add(table, cell_text(axis->key));
        add_value(table, format, axis, limit->passes.value);
        add_value(table, format, axis, limit->fails.value);
        for (size_t i = 0; i < varied; i++) {
            add_value(table, format, &sweep->axes[i], limit->point.values[i]);
        }
        table_add(table, cell_text(where_it_holds(limit)));
        table_add(table, cell_text(limit->fails.finding.text));
        if (!format_is_for_people(format)) {
            add_value(table, format, axis, limit->tried.low);
            add_value(table, format, axis, limit->tried.high);
            table_add(table, run_cell(limit->passing_run));
            table_add(table, run_cell(limit->failing_run));
        }
        table_end_row(table);
    }
}

/* Else its row would read as if it did not mind any value. */
static bool note_stacks_without_key(cJSON *lines, const Sweep *sweep)
{
    const char *key = limit_axis(sweep)->key;
    bool whole = true;
    for (const Stack *stack = sweep->stacks; stack < sweep->stacks + sweep->stack_count; stack++) {
        whole =
            whole &&
            (!stack_ignores_key(sweep, stack, key) ||
             add_sentence(lines, "the stack %s has no %s, so all its runs along it are the same",
                          stack->name, key));
    }
    return whole;
}

bool limit_sentences(cJSON *lines, const Search *search, size_t scan, const LimitList *limits)
{
    const Axis *axis = limit_axis(search->sweep);
    size_t crossings = 0;
    for (size_t i = 0; i < limits->count; i++) {
        crossings += limit_is_crossing(&limits->items[i]);
    }
    char caveat[160] = "";
    if (axis->count != scan) {
        text_append(caveat, sizeof caveat,
                    "; a stretch narrower than the scan's step of %.3g%s%s may be missed",
                    fabs(axis->high - axis->low) / ((double)scan - 1),
                    axis->unit[0] != '\0' ? " " : "", axis->unit);
    }
    return note_stacks_without_key(lines, search->sweep) &&
           (limits->refusals == 0 ||
            add_sentence(lines, "%" PRIu64 " value%s could not be set up; the first: %s",
                         limits->refusals, plural(limits->refusals), limits->first_refusal.text)) &&
           add_sentence(lines, "found %zu crossing%s%s", crossings, plural(crossings), caveat);
}
