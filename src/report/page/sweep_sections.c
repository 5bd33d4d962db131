#include <stdlib.h>
#include <string.h>

#include "io/csv_reader.h"
#include "io/folder.h"
#include "io/output.h"
#include "numeric/statistics.h"
#include "report/page/sections.h"
#include "report/page/share_figure.h"
#include "report/page/sweep_figures.h"
#include "report/page/sweep_subset.h"
#include "report/solution_table.h"
#include "report/summary_table.h"
#include "report/wording.h"
#include "sim/own_parts.h"
#include "sweep/engine.h"
#include "sweep/out_folder.h"
#include "sweep/parameter_cases.h"

enum {
    MAX_HEAT_KEYS = 3,
    WORST_DRAWN = 3,
    WORST_PER_STACK = 3 /* at least */
};

typedef struct {
    size_t stack;
    OutcomeCounts counts;
    double medians[SHOWN_METRICS];
} StackRank;

static double success_rate(const StackRank *rank)
{
    return (double)rank->counts.outcomes[OUTCOME_SUCCESS] / (double)rank->counts.runs;
}

static int by_rank(const void *one, const void *other)
{
    const StackRank *a = one;
    const StackRank *b = other;
    double lead = success_rate(b) - success_rate(a);
    lead = lead != 0 ? lead
                     : (double)b->counts.comfortable / (double)b->counts.runs -
                           (double)a->counts.comfortable / (double)a->counts.runs;
    return lead != 0 ? (lead > 0 ? 1 : -1) : a->stack < b->stack ? -1 : 1;
}

static void add_stack_label(Table *table, const char *label, const OutcomeCounts *counts)
{
    table_printf(table, "%s%s", label,
                 foresight_mark((double)counts->foresight / (double)counts->runs));
}

static void solutions(Page *page, const SweepData *data, const StackRank *ranks, Arena *arena)
{
    Table table = {.arena = arena};
    table_add(&table, cell_text("stack"));
    add_solution_headers(&table);
    table_end_row(&table);
    for (const StackRank *rank = ranks; rank < ranks + data->stack_count; rank++) {
        if (solutions_judged(rank->counts.solution_faults) > 0) {
            add_stack_label(&table, data->stacks[rank->stack].label, &rank->counts);
            add_solution_cells(&table, rank->counts.solution_faults, rank->counts.valid);
            table_end_row(&table);
        }
    }
    if (table.count > table.width) {
        page_paragraph(page, "By CommonRoad's own rules, which ask for more than success does:");
        page_table(page, &table);
    }
}

static void untriggered_runs(Page *page, const SweepData *data, const StackRank *ranks,
                             Arena *arena)
{
    Table table = {.arena = arena};
    table_add(&table, cell_text("stack"));
    add_untriggered_headers(&table);
    table_end_row(&table);
    for (const StackRank *rank = ranks; rank < ranks + data->stack_count; rank++) {
        if (rank->counts.untriggered > 0) {
            add_stack_label(&table, data->stacks[rank->stack].label, &rank->counts);
            add_untriggered_cells(&table, rank->counts.outcomes, (double)rank->counts.untriggered);
            table_end_row(&table);
        }
    }
    if (table.count > table.width) {
        page_paragraph(page, UNTRIGGERED_NOTE " The figures of varied keys leave them out.");
        page_table(page, &table);
    }
}

static void add_rank(Table *table, const char *label, const StackRank *rank)
{
    const OutcomeCounts *counts = &rank->counts;
    add_stack_label(table, label, counts);
    add_outcome_cells(table, FORMAT_TEXT, counts->outcomes, counts->success,
                      (double)counts->comfortable / (double)counts->outcomes[OUTCOME_SUCCESS]);
    for (size_t i = 0; i < SHOWN_METRICS; i++) {
        table_add(table, cell_number(rank->medians[i]));
    }
    table_end_row(table);
}

static void ranking(Page *page, const SweepData *data, Arena *arena, Error *error)
{
    StackRank ranks[MAX_SHOWN_STACKS];
    for (size_t stack = 0; stack < data->stack_count; stack++) {
        const Subset all = {.stack = stack};
        ranks[stack] = (StackRank){stack, subset_counts(data, &all), {0}};
        for (size_t i = 0; i < SHOWN_METRICS; i++) {
            ranks[stack].medians[i] = scratch_quantile(data, subset_values(data, &all, i), 0.5);
        }
    }
    qsort(ranks, data->stack_count, sizeof *ranks, by_rank);

    Table table = {.arena = arena};
    table_add(&table, cell_text("stack"));
    add_outcome_headers(&table);
    for (size_t i = 0; i < SHOWN_METRICS; i++) {
        table_printf(&table, "%s", metric_words_with_unit(shown_metrics[i]).text);
    }
    table_end_row(&table);
    NamedShare shares[MAX_SHOWN_STACKS];
    for (size_t i = 0; i < data->stack_count; i++) {
        const char *label = data->stacks[ranks[i].stack].label;
        add_rank(&table, label, &ranks[i]);
        shares[i] = (NamedShare){label, page_colour(page, label), success_rate(&ranks[i]),
                                 ranks[i].counts.success};
    }
    page_heading(page, 1, "Ranking");
    page_paragraph(
        page,
        "%zu runs on %zu scenario%s, ranked by success and then by comfort. Metrics are medians. "
        "Clearance is over all "
        "runs. The other metrics are over successful runs only, because a vehicle that crashes "
        "early looks smooth.",
        data->count - data->repeats, data->scenario_count, plural(data->scenario_count));
    if (data->repeats > 0) {
        page_paragraph(page, REPEATS_NOTE);
    }
    if (data->left_out > 0) {
        page_paragraph(page, "%zu further runs are left out: a report shows %d stacks.",
                       data->left_out, MAX_SHOWN_STACKS);
    }
    page_table(page, &table);
    untriggered_runs(page, data, ranks, arena);
    solutions(page, data, ranks, arena);
    share_figure(page, shares, data->stack_count, "success", "Success rates with Wilson intervals.",
                 error);
}

static bool is_shown(const char *metric)
{
    bool shown = metric_find(metric) == METRIC_SUCCESS;
    for (size_t i = 0; i < SHOWN_METRICS; i++) {
        shown = shown || metric_find(metric) == shown_metrics[i];
    }
    return shown;
}

static void add_texts(Table *table, CsvFile *file, const char *const *columns)
{
    for (; *columns != NULL; columns++) {
        table_add(table, cell_text(csv_text(file, csv_column(file, *columns))));
    }
}

/* Ends a row with a count, an estimate and its interval, the last two times `scale`. */
static void add_estimate(Table *table, CsvFile *file, const char *const columns[4], double scale,
                         Error *error)
{
    Cell cells[4];
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        double value = NAN;
        csv_number(file, csv_column(file, columns[i]), UNIT_NONE, &value, error);
        cells[i] = cell_number(i > 0 ? scale * value : value);
    }
    table_row(table, cells, COUNT_OF(cells));
}

static void add_difference(Table *table, CsvFile *file, Metric metric, Error *error)
{
    bool is_rate = metric == METRIC_SUCCESS;
    add_texts(table, file, (const char *const[]){"stack", "baseline", NULL});
    table_add(table, cell_text(is_rate ? "success rate" : metric_info[metric].name));
    table_add(table, cell_text(is_rate ? "% points" : unit_symbol(metric_info[metric].unit)));
    add_estimate(table, file,
                 (const char *const[]){"pairs", "difference", "difference_low", "difference_high"},
                 is_rate ? 100 : 1, error);
}

/* What only summary.csv has: each scenario by itself, and the paired differences. */
static void summaries(Page *page, const char *folder, size_t scenarios, Arena *arena, Error *error)
{
    char path[PATH_MAX];
    CsvFile *file = folder_has(folder, SUMMARY_FILE) && path_join(path, folder, SUMMARY_FILE, error)
                        ? csv_open(path, summary_columns, arena, error)
                        : NULL;
    Table rates = {.arena = arena};
    Table pairs = {.arena = arena};
    table_header(&rates, (const char *const[]){"scenario", "stack", "runs", "success %", "95% from",
                                               "to", NULL});
    table_header(&pairs, (const char *const[]){"stack", "baseline", "metric", "unit", "pairs",
                                               "mean difference", "95% from", "to", NULL});
    while (file != NULL && error->count == 0 && csv_next(file, error)) {
        const char *metric = csv_text(file, csv_column(file, "metric"));
        bool is_whole =
            scenarios == 1 || strcmp(csv_text(file, csv_column(file, "scenario")), "(all)") == 0;
        if (is_whole && is_shown(metric) &&
            csv_text(file, csv_column(file, "baseline"))[0] != '\0') {
            add_difference(&pairs, file, metric_find(metric), error);
        } else if (!is_whole && scenarios <= SCENES_SHOWN &&
                   metric_find(metric) == METRIC_SUCCESS) {
            add_texts(&rates, file, (const char *const[]){"scenario", "stack", NULL});
            add_estimate(&rates, file, (const char *const[]){"runs", "mean", "low", "high"}, 100,
                         error);
        }
    }
    if (pairs.count > pairs.width) {
        page_heading(page, 2, "Against the baseline");
        page_paragraph(page, "Mean differences over the pairs of runs in which both have a value, "
                             "with bootstrap intervals.");
        page_table(page, &pairs);
    }
    if (rates.count > rates.width) {
        page_heading(page, 2, "By scenario");
        page_table(page, &rates);
    }
}

/* The sum of squares of success that a key's value explains, but for a term that all keys share. */
static double effect_of(const SweepData *data, size_t key)
{
    double runs[MAX_LEVELS + 1] = {0};
    double successes[MAX_LEVELS + 1] = {0};
    for (const DataRow *row = data->rows; row < data->rows + data->count; row++) {
        runs[row->levels[key]] += !row->untriggered;
        successes[row->levels[key]] += row->outcome == OUTCOME_SUCCESS && !row->untriggered;
    }
    double sum = 0;
    for (size_t level = 0; level <= MAX_LEVELS; level++) {
        sum += runs[level] > 0 ? square(successes[level]) / runs[level] : 0;
    }
    return sum;
}

/* Leaves the keys that do most to success, in their order, and returns how many those are. */
static size_t keep_strongest(const SweepData *data, size_t *keys, size_t count)
{
    for (; count > MAX_HEAT_KEYS; count--) {
        size_t weakest = count - 1;
        for (size_t i = weakest; i-- > 0;) {
            weakest =
                effect_of(data, keys[i]) < effect_of(data, keys[weakest]) - 1e-6 ? i : weakest;
        }
        memmove(keys + weakest, keys + weakest + 1, (count - 1 - weakest) * sizeof *keys);
    }
    return count;
}

static void varied_keys(Page *page, const SweepData *data, Error *error)
{
    size_t keys[MAX_SHOWN_KEYS];
    size_t count = 0;
    for (size_t key = 0; key < data->key_count; key++) {
        keys[count] = key;
        count += data->keys[key].count > 1;
    }
    if (count > 0) {
        page_heading(page, 1, "Varied keys");
    }
    for (size_t i = 0; i < count; i++) {
        page_heading(page, 2, data->keys[keys[i]].name);
        trend_figure(page, data, keys[i], error);
    }
    if (count > 1) {
        page_heading(page, 2, "Two keys at once");
    }
    if (count > MAX_HEAT_KEYS) {
        page_paragraph(page, "Of the three keys on which success depends most.");
        count = keep_strongest(data, keys, count);
    }
    for (size_t up = 1; up < count; up++) {
        for (size_t across = 0; across < up; across++) {
            heat_figure(page, data, keys[across], keys[up], error);
        }
    }
}

const char *repeat_command(const char *folder, const Sweep *sweep, double run, Arena *arena)
{
    const char *row = arena_printf(arena, "%.0f", run);
    const char *out = arena_printf(arena, "run-%.0f", run);
    const char *place = arena_printf(arena, "%s%s", folder[0] == '-' ? "./" : "", folder);
    const char *words[13] = {"veer", "run", place, "--row", row, "--out", out, "--report"};
    size_t count = 8;
    const Stack *stack = &sweep->stacks[(size_t)fmod(run, (double)sweep->stack_count)];
    for (Role role = 0; role < ROLE_MODEL; role++) {
        const char *name = stack_part_name(sweep, stack, role);
        if (name != NULL && name_refers_to_code(name)) {
            words[count++] = role == ROLE_PLANNER ? "--planner" : "--tracker";
            words[count++] = name;
        }
    }
    const char *line =
        row != NULL && out != NULL && place != NULL ? shell_line(words, arena) : NULL;
    return line != NULL ? line : "";
}

/* Returns whether it did. */
static bool draw_if_kept(Page *page, const char *folder, const SweepData *data,
                         const WorstRun *worst, Arena *arena, Error *error)
{
    char path[PATH_MAX];
    RunData *run = ARENA_NEW(arena, RunData, 1);
    if (run != NULL && worst->run >= 0 &&
        kept_run_path(path, folder, (uint64_t)worst->run, error) && folder_has(path, "run.json") &&
        run_data_load(arena_text(arena, path), arena, run, error)) {
        char title[256] = "";
        text_append(title, sizeof title, "Run %.0f: %s", worst->run, worst->scenario);
        run->label = data->stacks[worst->stack].label;
        run->colour = page_colour(page, run->label);
        page_heading(page, 2, title);
        scene_section(page, (RunGroup){run, 1}, FIGURES_MAIN, arena, error);
        return true;
    }
    return false;
}

static void add_worst(Table *table, const SweepData *data, const WorstRun *worst,
                      const char *command)
{
    table_add(table, cell_text(worst->scenario));
    table_add(table, cell_text(data->stacks[worst->stack].label));
    if (data->key_count > 0) {
        table_add(table, cell_text(worst->changes));
    }
    const Cell cells[] = {cell_text(outcome_names[worst->result.outcome]),
                          cell_number(worst->result.metrics[METRIC_MIN_CLEARANCE]),
                          cell_text(worst->result.reason), cell_text(command)};
    table_row(table, cells, COUNT_OF(cells));
}

/* Stack by stack, or a baseline that always crashes would hide the failures that matter. */
static void worst_runs(Page *page, const char *folder, const Sweep *sweep, const SweepData *data,
                       Arena *arena, Error *error)
{
    const DataStack *end = data->stacks + data->stack_count;
    const size_t each = (size_t)greater(WORST_RUNS / (double)data->stack_count, WORST_PER_STACK);
    Table table = {.arena = arena};
    table_add(&table, cell_text("scenario"));
    table_add(&table, cell_text("stack"));
    if (data->key_count > 0) {
        table_add(&table, cell_text("values"));
    }
    table_header(&table,
                 (const char *const[]){"outcome", "clearance (m)", "reason", "command", NULL});
    for (const DataStack *stack = data->stacks; stack < end; stack++) {
        for (size_t i = 0; i < each && i < stack->worst_count; i++) {
            const WorstRun *worst = &stack->worst[i];
            add_worst(&table, data, worst,
                      sweep != NULL && worst->run >= 0 && worst->run < MAX_RUNS
                          ? repeat_command(folder, sweep, worst->run, arena)
                          : "");
        }
    }
    page_heading(page, 1, "Worst runs");
    page_paragraph(
        page, "Each stack's, by outcome and then by clearance. A command repeats its run in full.");
    page_table(page, &table);
    for (size_t i = 0, drawn = 0; i < WORST_DRAWN; i++) {
        for (const DataStack *stack = data->stacks; stack < end && drawn < WORST_DRAWN; stack++) {
            drawn += i < stack->worst_count &&
                     draw_if_kept(page, folder, data, &stack->worst[i], arena, error);
        }
    }
}

void sweep_sections(Page *page, const char *folder, const Sweep *sweep, Arena *arena, Error *error)
{
    SweepData *data = ARENA_NEW(arena, SweepData, 1);
    if (sweep != NULL && !folder_has(folder, RESULTS_FILE)) {
        fail(error, "%s: holds an unfinished sweep; repeat its command with --resume first",
             folder);
        return;
    }
    if (!(data != NULL ? sweep_data_load(folder, sweep, arena, data, error) : fail_memory(error))) {
        return;
    }
    if (data->count == 0) {
        page_paragraph(page, "There are no runs in these results.");
        return;
    }
    /* Rows name their stacks in the sweep's order, and summary.csv goes by the sweep's names. */
    bool as_defined =
        sweep != NULL && sweep->stack_count > 1 && sweep->stack_count == data->stack_count;
    for (size_t i = 0; i < data->stack_count; i++) {
        data->stacks[i].label = as_defined ? sweep->stacks[i].name : data->stacks[i].label;
        page_colour(page, data->stacks[i].label);
    }
    ranking(page, data, arena, error);
    const ExclusionText excluded =
        sweep != NULL ? sweep_exclusion_text(sweep) : (ExclusionText){""};
    if (excluded.text[0] != '\0') {
        page_paragraph(page, "%s.", excluded.text);
    }
    summaries(page, folder, sweep != NULL ? sweep->scenes.count : data->scenario_count, arena,
              error);
    page_heading(page, 1, "Distributions");
    distribution_figure(page, data, error);
    varied_keys(page, data, error);
    worst_runs(page, folder, sweep, data, arena, error);
}
