#include <string.h>

#include "io/folder.h"
#include "report/claim_lines.h"
#include "report/cross_table.h"
#include "report/page/counterpart_section.h"
#include "report/page/sections.h"
#include "report/page/share_figure.h"
#include "studies/claims/verdict.h"

enum {
    MAX_SHOWN_PLANNERS = 64
};

/* claims.csv, or the part of it that is about one paper. */
typedef struct {
    DataTable data;
    size_t first, end;
} Claims;

static const char *text_at(const DataTable *data, const char *column, size_t row)
{
    const char *const *texts = data_table_texts(data, column);
    return texts != NULL && texts[row] != NULL ? texts[row] : "";
}

static double number_at(const DataTable *data, const char *column, size_t row)
{
    const double *numbers = data_table_numbers(data, column);
    return numbers != NULL ? numbers[row] : NAN;
}

static ClaimLine line_at(const DataTable *data, size_t row)
{
    int kind = text_index(claim_kind_names, text_at(data, "kind", row));
    return (ClaimLine){
        .paper = text_at(data, "paper", row),
        .id = text_at(data, "id", row),
        .variant_of = text_at(data, "variant_of", row),
        .quantity = text_at(data, "quantity", row),
        .unit = text_at(data, "unit", row),
        .verdict = text_at(data, "verdict", row),
        .evidence = text_at(data, "evidence", row),
        .rests_on = text_at(data, "rests_on", row),
        .note = text_at(data, "note", row),
        .cause = text_at(data, "cause", row),
        .weakness = text_at(data, "weakness", row),
        .kind = kind >= 0 ? (ClaimKind)kind : CLAIM_VALUE,
        .published = number_at(data, "paper_value", row),
        .measured = number_at(data, "measured", row),
        .holds_share = number_at(data, "holds_share", row),
        .holds = {number_at(data, "holds_low", row), number_at(data, "holds_high", row)},
        .range = {number_at(data, "range_low", row), number_at(data, "range_high", row)},
    };
}

/* Empty when out of memory. */
static ClaimLines lines_at(const DataTable *data, size_t first, size_t end, Arena *arena,
                           Error *error)
{
    ClaimLine *items = ARENA_NEW(arena, ClaimLine, end - first);
    if (items == NULL) {
        fail_memory(error);
        return (ClaimLines){0};
    }
    for (size_t row = first; row < end; row++) {
        items[row - first] = line_at(data, row);
    }
    return (ClaimLines){items, end - first};
}

static void claims_tables(Page *page, const Claims *claims, Arena *arena, Error *error)
{
    const ClaimLines lines = lines_at(&claims->data, claims->first, claims->end, arena, error);
    Table results = {.arena = arena};
    Table trials = {.arena = arena};
    Table remarks = {.arena = arena};
    claims_in_two(lines, &results, &trials);
    claim_remarks(lines, &remarks);
    page_table(page, &results);
    page_table(page, &trials);
    if (remarks.count > remarks.width) {
        page_table(page, &remarks);
    }
}

/* Sums up the rows of ablation.csv from `first` that are about one stage, and returns their end. */
static size_t add_stage_row(Table *table, const DataTable *data, size_t first)
{
    const char *stage = text_at(data, "stage", first);
    size_t changed = 0;
    double shift = NAN;
    char outcomes[2048] = "";
    size_t row = first;
    for (; row < data->rows && strcmp(text_at(data, "stage", row), stage) == 0 &&
           strcmp(text_at(data, "paper", row), text_at(data, "paper", first)) == 0;
         row++) {
        changed += number_at(data, "changes", row) == 1;
        shift = fmax(shift, number_at(data, "max_shift", row));
        if (strcmp(text_at(data, "outcome", row), text_at(data, "outcome_with", row)) != 0) {
            text_append(outcomes, sizeof outcomes, "%s%s: %s", outcomes[0] != '\0' ? ", " : "",
                        text_at(data, "run", row), text_at(data, "outcome", row));
        }
    }
    table_add(table, cell_text(stage));
    table_add(table, cell_text(text_at(data, "source", first)));
    if (changed > 0) {
        table_printf(table, "%zu of %zu", changed, row - first);
    } else {
        table_add(table, cell_text("does nothing"));
    }
    table_row(table, (Cell[]){cell_number(shift), cell_text(outcomes)}, 2);
    return row;
}

static void ablation_table(Page *page, const DataTable *data, const char *paper, Arena *arena)
{
    Table table = {.arena = arena};
    table_header(&table, (const char *const[]){"stage", "source", "runs changed",
                                               "greatest shift (m)", "outcomes that change", NULL});
    for (size_t row = 0; row < data->rows;) {
        row = strcmp(text_at(data, "paper", row), paper) == 0 ? add_stage_row(&table, data, row)
                                                              : row + 1;
    }
    if (table.count > table.width) {
        page_paragraph(
            page,
            "Each stage switched off; \"" ALL_STAGES "\" is the paper's together. The "
            "shift is the vehicle's distance, at equal times, from the run with the stage on.");
        page_table(page, &table);
    }
}

static void robustness_figure(Page *page, const Claims *claims, Error *error)
{
    NamedShare shares[MAX_PAPER_CLAIMS];
    size_t count = 0;
    for (size_t row = claims->first; row < claims->end && count < COUNT_OF(shares); row++) {
        const ClaimLine line = line_at(&claims->data, row);
        shares[count] = (NamedShare){line.id, NO_COLOUR, line.holds_share, line.holds};
        count += isnan(line.holds_share) ? 0 : 1;
    }
    if (count > 0) {
        share_figure(page, shares, count, "perturbed scenes on which it holds",
                     "How robust each claim is. A reduction "
                     "holds where the method beats its baseline.",
                     error);
    }
}

/* The folders that the claims name, each once. Only those inside runs/ count. */
static size_t load_runs(const char *folder, const Claims *claims, Arena *arena, RunData *runs,
                        Error *error)
{
    size_t count = 0;
    for (size_t row = claims->first; row < claims->end; row++) {
        const char *list = text_at(&claims->data, "runs", row);
        for (size_t length = 0; *list != '\0' && count < MAX_PAPER_RUNS;
             list += length + (list[length] == ' ')) {
            length = strcspn(list, " ");
            const char *path = arena_printf(arena, "%s/%.*s", folder, (int)length, list);
            bool is_new = path != NULL && text_starts_with(list, "runs/") &&
                          memchr(list, '.', length) == NULL && folder_has(path, "run.json");
            for (size_t i = 0; is_new && i < count; i++) {
                is_new = strcmp(runs[i].folder, path) != 0;
            }
            count += is_new && run_data_load(path, arena, &runs[count], error);
        }
    }
    return count;
}

/* A run goes by its planner, or where several share one, by its name in the file of claims. */
static void label_runs(Page *page, RunData *runs, size_t count, Arena *arena)
{
    for (size_t i = 0; i < count; i++) {
        size_t earlier = 0;
        size_t alike = 0;
        for (size_t k = 0; k < count; k++) {
            bool same = strcmp(runs[k].parts[ROLE_PLANNER], runs[i].parts[ROLE_PLANNER]) == 0;
            alike += same;
            earlier += same && k < i;
        }
        const char *planner = runs[i].parts[ROLE_PLANNER];
        const char *longer =
            arena_printf(arena, "%s, %s", planner, strrchr(runs[i].folder, '/') + 1);
        const char *variant = arena_printf(arena, "%s variant %zu", planner, earlier);
        runs[i].label = alike > 1 && longer != NULL ? longer : planner;
        runs[i].colour = page_colour(page, earlier > 0 && variant != NULL ? variant : planner);
    }
}

static void scenes(Page *page, const char *folder, const Claims *claims, bool with_figures,
                   Arena *arena, Error *error)
{
    RunData *runs = ARENA_NEW(arena, RunData, MAX_PAPER_RUNS);
    RunData *grouped = ARENA_NEW(arena, RunData, MAX_PAPER_RUNS);
    if (runs == NULL || grouped == NULL) {
        fail_memory(error);
        return;
    }
    size_t count = load_runs(folder, claims, arena, runs, error);
    bool drawn[MAX_PAPER_RUNS] = {false};
    for (size_t i = 0; i < count && error->count == 0; i++) {
        size_t members = 0;
        for (size_t k = i; k < count; k++) {
            if (!drawn[k] && strcmp(runs[k].scenario.name, runs[i].scenario.name) == 0) {
                grouped[members++] = runs[k];
                drawn[k] = true;
            }
        }
        if (members > 0) {
            label_runs(page, grouped, members, arena);
            page_heading(page, 2, runs[i].scenario.name);
            const RunGroup group = {grouped, members};
            if (with_figures) {
                scene_section(page, group, FIGURES_MAIN, arena, error);
            } else {
                scene_table(page, group, members, arena, error);
                page_replay(page, group);
            }
            grouped += members;
        }
    }
}

static size_t end_of_group(const DataTable *data, const char *column, size_t first)
{
    size_t end = first + 1;
    while (end < data->rows &&
           strcmp(text_at(data, column, end), text_at(data, column, first)) == 0) {
        end++;
    }
    return end;
}

static void verdicts(Page *page, const DataTable *data, Arena *arena, Error *error)
{
    Table table = {.arena = arena};
    verdict_counts(lines_at(data, 0, data->rows, arena, error), &table);
    page_heading(page, 1, "Verdicts");
    page_paragraph(page,
                   "Reproduced: a value or reduction within %.0f%% of the published one, or a "
                   "bound or statement "
                   "that holds. Same direction: the method beats its baseline by another margin. "
                   "Differs: anything else.",
                   100 * VERDICT_TOLERANCE);
    page_paragraph(page, "%s", evidence_explanation);
    page_table(page, &table);
}

static Cell cross_cell(const DataTable *data, size_t first, size_t end, const char *planner,
                       Arena *arena)
{
    for (size_t row = first; row < end; row++) {
        if (strcmp(text_at(data, "planner", row), planner) != 0) {
            continue;
        }
        for (const char *const *outcome = outcome_names;
             number_at(data, "runs", row) == 1 && *outcome != NULL; outcome++) {
            if (number_at(data, *outcome, row) == 1) {
                return cell_text(*outcome);
            }
        }
        return cell_text(arena_printf(arena, "%.0f/%.0f", number_at(data, "success", row),
                                      number_at(data, "runs", row)));
    }
    return cell_text("");
}

static void cross_section(Page *page, const DataTable *data, Arena *arena)
{
    const char *planners[MAX_SHOWN_PLANNERS + 1] = {"scene"};
    size_t count = 1;
    for (size_t row = 0; row < data->rows && count < MAX_SHOWN_PLANNERS; row++) {
        if (text_index(planners, text_at(data, "planner", row)) < 0) {
            planners[count++] = text_at(data, "planner", row);
        }
    }
    Table table = {.arena = arena};
    table_header(&table, planners);
    for (size_t first = 0, end = 0; first < data->rows; first = end) {
        end = end_of_group(data, "scenario", first);
        table_printf(&table, "%s%s", text_at(data, "scenario", first),
                     number_at(data, "runs", first) > 1 ? " family" : "");
        for (size_t i = 1; i < count; i++) {
            table_add(&table, cross_cell(data, first, end, planners[i], arena));
        }
        table_end_row(&table);
    }
    page_heading(page, 1, cross_title);
    page_paragraph(page, "%s", cross_explanation);
    page_table(page, &table);
}

void reproduce_sections(Page *page, const char *folder, const cJSON *record, Arena *arena,
                        Error *error)
{
    Claims claims = {.first = 0};
    DataTable cross = {0};
    DataTable ablation = {0};
    if (!data_table_load(folder, "claims.csv", arena, &claims.data, error) ||
        (cJSON_IsTrue(json_member(record, "has_ablation")) &&
         !data_table_load(folder, "ablation.csv", arena, &ablation, error)) ||
        (cJSON_IsTrue(json_member(record, "has_cross_table")) &&
         !data_table_load(folder, "cross.csv", arena, &cross, error))) {
        return;
    }
    verdicts(page, &claims.data, arena, error);
    if (cross.rows > 0) {
        cross_section(page, &cross, arena);
    }
    Table missing = {.arena = arena};
    for (; claims.first < claims.data.rows && error->count == 0; claims.first = claims.end) {
        const char *paper = text_at(&claims.data, "paper", claims.first);
        const char *description =
            cJSON_GetStringValue(json_member(json_member(record, "papers"), paper));
        claims.end = end_of_group(&claims.data, "paper", claims.first);
        page_heading(page, 1, paper);
        page_paragraph(page, "%s", description != NULL ? description : "");
        claims_tables(page, &claims, arena, error);
        ablation_table(page, &ablation, paper, arena);
        robustness_figure(page, &claims, error);
        bool has_counterparts = counterparts_section(page, folder, record, paper, &missing, error);
        scenes(page, folder, &claims, !has_counterparts, arena, error);
    }
    missing_counterparts_section(page, &missing);
}
