#include <inttypes.h>
#include <stdarg.h>

#include "report/search_table.h"
#include "studies/search/counterexample.h"

bool add_sentence(cJSON *lines, const char *format, ...)
{
    char text[1200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    text_drop_partial_character(text);
    return json_push(lines, cJSON_CreateString(text));
}

Cell run_cell(uint64_t run)
{
    return cell_number(run != NO_RUN ? (double)run : NAN);
}

/* `failure` is NULL for a run that only came close. */
typedef struct {
    const Findings *findings;
    const Failure *failure;
    const char *name;
    const Trial *trial;
    const Requirement *requirement;
    uint64_t kept_run;
} FindingRow;

static void add_header(Table *table, TableFormat format, const Sweep *sweep)
{
    static const char *const first[] = {"name",    "scenario",    "stack",
                                        "outcome", "requirement", "margin"};
    for (size_t i = 0; i < COUNT_OF(first); i++) {
        table_add(table, cell_text(first[i]));
    }
    for (size_t i = 0; i < sweep->axis_count; i++) {
        table_add(table, cell_text(sweep->keys[i]));
    }
    table->label_columns = 1;
    table_header(table,
                 format_is_for_people(format)
                     ? (const char *const[]){"min_clearance", "moved", "removed", "reason", NULL}
                     : (const char *const[]){"min_clearance", "moved", "removed", "reason", "fails",
                                             "found_at", "kept_run", "baseline_run", NULL});
}

static void add_moved_keys(Table *table, const Sweep *sweep, const FindingRow *row)
{
    char keys[600] = "";
    for (size_t i = 0; row->failure != NULL && i < sweep->axis_count; i++) {
        if (row->trial->point.values[i] != row->findings->given.values[i]) {
            text_append(keys, sizeof keys, "%s%s", keys[0] != '\0' ? " " : "", sweep->keys[i]);
        }
    }
    table_add(table, cell_text(keys));
}

static void add_row(Table *table, TableFormat format, const Sweep *sweep, const FindingRow *row)
{
    const Trial *trial = row->trial;
    const Failure *failure = row->failure;
    table_add(table, cell_text(row->name));
    table_add(table, cell_text(sweep->scenes.items[row->findings->scene].name));
    table_add(table, cell_text(sweep->stacks[row->findings->stack].name));
    table_add(table, cell_text(outcome_names[trial->result.outcome]));
    table_add(table, cell_text(row->requirement->text));
    table_add(table, cell_number(trial_margin(trial, row->requirement)));
    for (size_t i = 0; i < sweep->axis_count; i++) {
        AxisCellText buffer;
        const Axis *axis = &sweep->axes[i];
        const double value = trial->point.values[i];
        table_add(table, format_is_for_people(format) && axis->unit[0] != '\0'
                             ? cell_text(axis_value_text(axis, value, &buffer.value))
                             : axis_value_cell(axis, value, &buffer));
    }
    table_add(table, cell_number(trial->result.metrics[METRIC_MIN_CLEARANCE]));
    add_moved_keys(table, sweep, row);
    const Cell rest[] = {cell_number(failure != NULL ? (double)trial->point.set_count : NAN),
                         cell_text(trial->result.reason),
                         cell_number(failure != NULL),
                         run_cell(failure != NULL ? failure->found.run : trial->run),
                         run_cell(row->kept_run),
                         run_cell(failure != NULL ? failure->baseline_run : NO_RUN)};
    table_row(table, rest, format_is_for_people(format) ? 2 : COUNT_OF(rest));
}

void findings_table(Table *table, TableFormat format, const Search *search,
                    const Findings *findings, size_t count)
{
    add_header(table, format, search->sweep);
    size_t number = 0;
    for (const Findings *own = findings; own < findings + count; own++) {
        for (size_t i = 0; i < own->failure_count; i++) {
            const Failure *failure = &own->failures[i];
            const FailureName name = failure_name(search, failure, ++number);
            const Requirement *broken = &search->requirements[__builtin_ctz(failure->kind.broken)];
            add_row(table, format, search->sweep,
                    &(FindingRow){own, failure, name.text, &failure->simple, broken,
                                  failure->kept_run});
        }
        for (size_t i = 0; own->kept_run != NO_RUN && i < search->requirement_count; i++) {
            add_row(table, format, search->sweep,
                    &(FindingRow){own, NULL, "(closest)", &own->closest[i],
                                  &search->requirements[i], i == 0 ? own->kept_run : NO_RUN});
        }
    }
}

static bool note_left_out(cJSON *lines, uint64_t points, const char *why, const char *detail)
{
    return points == 0 || add_sentence(lines, "%" PRIu64 " point%s left out for %s%s", points,
                                       points == 1 ? " is" : "s are", why, detail);
}

static bool note_uncounted(cJSON *lines, const Sweep *sweep, const Findings *findings, size_t count)
{
    uint64_t sums[TRIAL_VERDICTS] = {0};
    const char *refusal = "", *baseline_error = "";
    for (const Findings *own = findings; own < findings + count; own++) {
        for (TrialVerdict verdict = 0; verdict < TRIAL_VERDICTS; verdict++) {
            sums[verdict] += own->verdicts[verdict];
        }
        refusal = refusal[0] == '\0' ? own->refusal : refusal;
        baseline_error = baseline_error[0] == '\0' ? own->baseline_error : baseline_error;
    }
    return note_left_out(lines, sums[TRIAL_REFUSED],
                         "values that are refused; the first: ", refusal) &&
           note_left_out(lines, sums[TRIAL_STARTS_FAILED], "starting in contact or off the road",
                         "") &&
           note_left_out(lines, sums[TRIAL_SHARED], "failing also with the baseline ",
                         sweep->baseline < sweep->stack_count ? sweep->stacks[sweep->baseline].name
                                                              : "") &&
           note_left_out(lines, sums[TRIAL_UNJUDGED],
                         "an error of the baseline; the first: ", baseline_error);
}

static bool note_failure(cJSON *lines, const Failure *failure, const char *name)
{
    return (failure->repeats ||
            add_sentence(lines,
                         "%s did not fail when it was repeated, so it has no counterexample; does "
                         "the planner use a clock, or random numbers without the seed?",
                         name)) &&
           (failure->is_simplified ||
            add_sentence(lines, "%s may have a simpler form; simplifying it was cut short", name));
}

static bool conclude_without_failure(cJSON *lines, const Search *search, const Findings *findings,
                                     size_t count)
{
    const Requirement *requirement = &search->requirements[0];
    double least = NAN;
    for (size_t i = 0; i < count; i++) {
        least = fmin(least, findings[i].kept_run != NO_RUN
                                ? trial_margin(&findings[i].closest[0], requirement)
                                : NAN);
    }
    char margin[200] = "";
    if (!isnan(least)) {
        const Unit unit =
            requirement_is_verdict(requirement) ? UNIT_M : metric_info[requirement->metric].unit;
        text_append(margin, sizeof margin, "; the least margin of %s was %.4g%s%s",
                    requirement->text, least, unit != UNIT_NONE ? " " : "", unit_symbol(unit));
    }
    return add_sentence(
        lines, "no failure found in %" PRIu64 " runs, which does not show that there is none%s",
        search->runs, margin);
}

bool findings_sentences(cJSON *lines, const Search *search, const Findings *findings, size_t count)
{
    bool whole = note_uncounted(lines, search->sweep, findings, count);
    size_t number = 0;
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < findings[i].failure_count; k++) {
            const Failure *failure = &findings[i].failures[k];
            const FailureName name = failure_name(search, failure, ++number);
            whole = whole && note_failure(lines, failure, name.text);
        }
    }
    return whole &&
           (number == 0 ? conclude_without_failure(lines, search, findings, count)
                        : add_sentence(lines, "found %zu distinct failure%s in %" PRIu64 " runs",
                                       number, plural(number), search->runs));
}
