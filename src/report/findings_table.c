#include <inttypes.h>
#include <string.h>

#include "report/search_table.h"
#include "studies/search/counterexample.h"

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
    table->label_columns = 1;
    if (format_is_for_people(format)) {
        table_header(table,
                     (const char *const[]){"removed", "key", "value", "given", "reason", NULL});
        return;
    }
    for (size_t i = 0; i < sweep->axis_count; i++) {
        table_add(table, cell_text(sweep->keys[i]));
    }
    table_header(table,
                 (const char *const[]){"min_clearance", "moved", "removed", "reason", "fails",
                                       "found_at", "kept_run", "baseline_run", "found_run", NULL});
}

static bool is_moved(const FindingRow *row, size_t key)
{
    return row->trial->point.values[key] != row->findings->given.values[key];
}

static Cell removed_cell(const FindingRow *row)
{
    return cell_number(row->failure != NULL ? (double)row->trial->point.set_count : NAN);
}

static void add_first_cells(Table *table, const Sweep *sweep, const FindingRow *row)
{
    table_add(table, cell_text(row->name));
    table_add(table, cell_text(sweep->scenes.items[row->findings->scene].name));
    table_add(table, cell_text(sweep->stacks[row->findings->stack].name));
    table_add(table, cell_text(outcome_names[row->trial->result.outcome]));
    table_add(table, cell_text(row->requirement->text));
    table_add(table, cell_number(trial_margin(row->trial, row->requirement)));
}

static void add_typed_value(Table *table, const Axis *axis, double value)
{
    AxisValue buffer;
    table_add(table,
              isnan(value) ? cell_text("") : cell_digits(axis_value_text(axis, value, &buffer)));
}

/* A line for each key that is moved, since a column for each would not fit a terminal. */
static void add_lines(Table *table, const Sweep *sweep, const FindingRow *row)
{
    const size_t key_column = table->width - 4;
    char reason[sizeof row->trial->result.reason] = "";
    text_append(reason, sizeof reason, "%s", row->trial->result.reason);
    char *details = strstr(reason, ": "); /* the planner's own account is in findings.csv */
    if (details != NULL && row->trial->result.outcome != OUTCOME_ERROR) {
        *details = '\0';
    }
    add_first_cells(table, sweep, row);
    table_add(table, removed_cell(row));
    size_t lines = 0;
    for (size_t key = 0; key < sweep->axis_count; key++) {
        if (!is_moved(row, key)) {
            continue;
        }
        for (size_t i = 0; lines > 0 && i < key_column; i++) {
            table_add(table, cell_text(""));
        }
        table_add(table, cell_text(sweep->keys[key]));
        add_typed_value(table, &sweep->axes[key], row->trial->point.values[key]);
        add_typed_value(table, &sweep->axes[key], row->findings->given.values[key]);
        table_add(table, cell_text(lines++ == 0 ? reason : ""));
        table_end_row(table);
    }
    if (lines == 0) {
        const Cell rest[] = {cell_text("(as given)"), cell_text(""), cell_text(""),
                             cell_text(reason)};
        table_row(table, rest, COUNT_OF(rest));
    }
}

static void add_row(Table *table, TableFormat format, const Sweep *sweep, const FindingRow *row)
{
    const Trial *trial = row->trial;
    const Failure *failure = row->failure;
    if (format_is_for_people(format)) {
        add_lines(table, sweep, row);
        return;
    }
    add_first_cells(table, sweep, row);
    char moved[600] = "";
    for (size_t i = 0; i < sweep->axis_count; i++) {
        AxisCellText buffer;
        table_add(table, axis_value_cell(&sweep->axes[i], trial->point.values[i], &buffer));
        if (failure != NULL && is_moved(row, i)) {
            text_append(moved, sizeof moved, "%s%s", moved[0] != '\0' ? " " : "", sweep->keys[i]);
        }
    }
    const Cell rest[] = {cell_number(trial->result.metrics[METRIC_MIN_CLEARANCE]),
                         cell_text(moved),
                         removed_cell(row),
                         cell_text(trial->result.reason),
                         cell_number(failure != NULL),
                         run_cell(failure != NULL ? failure->found.run : trial->run),
                         run_cell(row->kept_run),
                         run_cell(failure != NULL ? failure->baseline_run : NO_RUN),
                         run_cell(failure != NULL ? failure->found_run : NO_RUN)};
    table_row(table, rest, COUNT_OF(rest));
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
    double least = NAN, clearance = NAN;
    for (size_t i = 0; i < count; i++) {
        clearance = fmin(clearance, findings[i].least_clearance);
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
    if (requirement_is_verdict(requirement) && !isnan(least)) {
        text_append(margin, sizeof margin, ", to %s",
                    least >= clearance ? "an obstacle" : "the road's edge");
        if (least < clearance) {
            text_append(margin, sizeof margin, ", and the least clearance %.4g m", clearance);
        }
    }
    return add_sentence(
        lines, "no failure found in %" PRIu64 " runs, which does not show that there is none%s",
        search->runs, margin);
}

/* It tells how common failing is, which the descents do not. */
static bool note_samples(cJSON *lines, const Findings *findings, size_t count)
{
    uint64_t samples = 0, failing = 0;
    for (size_t i = 0; i < count; i++) {
        samples += findings[i].samples;
        failing += findings[i].failing_samples;
    }
    return add_sentence(lines, "of the evenly spread samples, %" PRIu64 " of %" PRIu64 " failed",
                        failing, samples);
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
    return whole && (number == 0 || note_samples(lines, findings, count)) &&
           (number == 0 ? conclude_without_failure(lines, search, findings, count)
                        : add_sentence(lines, "found %zu distinct failure%s in %" PRIu64 " runs",
                                       number, plural(number), search->runs));
}
