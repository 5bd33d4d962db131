#include "report/claims_table.h"

#include <string.h>

#include "numeric/statistics.h"
#include "report/prose.h"

const char *const claim_columns[] = {
    "id",          "quantity", "kind",      "paper_value", "unit",      "measured",   "verdict",
    "holds_share", "note",     "holds_low", "holds_high",  "samples",   "method",     "baseline",
    "paper",       "where",    "cause",     "runs",        "range_low", "range_high", NULL,
};

const char *const cross_columns[] = {
    "scenario", "planner", "runs",        "success",      "collision",   "off_road",     "stuck",
    "timeout",  "error",   "comfortable", "success_rate", "success_low", "success_high", NULL,
};

const char *const claim_line_columns[] = {
    "claim", "published", "measured", "verdict", "holds if perturbed", "quantity", NULL};
const char *const verdict_columns[] = {"paper",          "claims",  "reproduced",
                                       "same-direction", "differs", NULL};

const char cross_title[] = "Every planner on every scene";
const char cross_explanation[] =
    "Each planner has its defaults, and the vehicle's default tracker and model. "
    "A generated family's cell counts successes. An empty cell is a pairing that cannot run.";

typedef struct {
    char text[2048];
} Sentences;

static void add_sentence(Sentences *to, const char *sentence)
{
    if (sentence[0] != '\0') {
        text_append(to->text, sizeof to->text, "%s%s", to->text[0] != '\0' ? " " : "", sentence);
    }
}

static Sentences note_of(const Claim *claim, const Finding *finding)
{
    Sentences note = {""};
    add_sentence(&note, claim->note);
    add_sentence(&note, finding->method_failed ? "The method's run did not succeed." : "");
    add_sentence(&note, finding->baseline_failed
                            ? "The baseline's run ended early, and counts up to there."
                            : "");
    return note;
}

static const char *cause_of(const Claim *claim, const Finding *finding)
{
    return finding->verdict != VERDICT_REPRODUCED ? claim->cause : "";
}

static Sentences runs_of(const Paper *paper, const Claim *claim, const char *folder)
{
    Sentences runs = {""};
    for (size_t i = 0; folder != NULL && i < paper->run_count; i++) {
        if (formula_uses_run(&claim->figure, i) || formula_uses_run(&claim->baseline, i)) {
            add_sentence(&runs, folder);
            text_append(runs.text, sizeof runs.text, "/%s", paper->runs[i].name);
        }
    }
    return runs;
}

void claim_rows(const Audit *audit, const char *runs, RowSink *rows)
{
    const Paper *paper = audit->paper;
    for (size_t i = 0; i < paper->claim_count; i++) {
        const Claim *claim = &paper->claims[i];
        const ClaimResult *result = &audit->results[i];
        const Finding *finding = &result->finding;
        const Interval share = wilson_interval(result->held, result->samples);
        const Sentences note = note_of(claim, finding);
        const Sentences folders = runs_of(paper, claim, runs);
        const Cell cells[] = {
            cell_text(claim->id),
            cell_text(claim->quantity),
            cell_text(claim_kind_names[claim->kind]),
            cell_number(claim->paper_value),
            cell_text(claim->unit),
            cell_number(finding->measured),
            cell_text(verdict_names[finding->verdict]),
            cell_number((double)result->held / (double)result->samples),
            cell_text(note.text),
            cell_number(share.low),
            cell_number(share.high),
            cell_number((double)result->samples),
            cell_number(finding->method),
            cell_number(finding->baseline),
            cell_text(paper->name),
            cell_text(claim->where),
            cell_text(cause_of(claim, finding)),
            cell_text(folders.text),
            cell_number(audit->changes != NULL ? result->range.low : NAN),
            cell_number(audit->changes != NULL ? result->range.high : NAN),
        };
        rows->add(rows, cells, COUNT_OF(cells));
    }
}

void cross_rows(const CrossTable *cross, RowSink *rows)
{
    for (const CrossRow *row = cross->rows; row < cross->rows + cross->row_count; row++) {
        for (size_t i = 0; i < cross->planner_count; i++) {
            const CrossCell *cell = &row->cells[i];
            const Interval rate = wilson_interval(cell->outcomes[OUTCOME_SUCCESS], cell->runs);
            Cell cells[COUNT_OF(cross_columns)] = {cell_text(row->name),
                                                   cell_text(cross->planners[i]->name),
                                                   cell_number((double)cell->runs)};
            size_t count = 3;
            for (Outcome outcome = 0; outcome < OUTCOME_OPEN; outcome++) {
                cells[count++] = cell_number((double)cell->outcomes[outcome]);
            }
            cells[count++] = cell_number((double)cell->comfortable);
            cells[count++] =
                cell_number((double)cell->outcomes[OUTCOME_SUCCESS] / (double)cell->runs);
            cells[count++] = cell_number(rate.low);
            cells[count++] = cell_number(rate.high);
            if (cell->runs > 0) {
                rows->add(rows, cells, count);
            }
        }
    }
}

static void add_amount(Table *table, const char *lead, int figures, double value,
                       const ClaimLine *line)
{
    if (line->kind == CLAIM_HOLDS || isnan(value)) {
        table_add(table, cell_text(line->kind != CLAIM_HOLDS ? "none"
                                   : value == 0              ? "does not hold"
                                                             : "holds"));
        return;
    }
    bool is_reduction = line->kind == CLAIM_REDUCTION;
    table_printf(table, "%s%.*g%s%s%s", lead, fabs(value) < 999.5 ? figures : 6,
                 is_reduction ? fabs(value) : value,
                 line->unit[0] != '\0' && line->unit[0] != '%' ? " " : "", line->unit,
                 !is_reduction ? ""
                 : value < 0   ? " more"
                               : " less");
}

void add_claim_line(Table *table, const ClaimLine *line)
{
    const char *lead = line->kind == CLAIM_AT_MOST    ? "at most "
                       : line->kind == CLAIM_AT_LEAST ? "at least "
                                                      : "";
    table_add(table, cell_text(line->id));
    add_amount(table, lead, 6, line->published, line);
    add_amount(table, "", 3, line->measured, line);
    table_add(table, cell_text(line->verdict));
    if (isnan(line->holds_share)) {
        table_add(table, cell_text(""));
    } else {
        table_printf(table, "%.0f%% (%.0f to %.0f)", 100 * line->holds_share, 100 * line->holds.low,
                     100 * line->holds.high);
    }
    table_row(table, (Cell[]){cell_text(line->quantity)}, 1);
}

static ClaimLine line_of(const Claim *claim, const ClaimResult *result)
{
    return (ClaimLine){
        .id = claim->id,
        .quantity = claim->quantity,
        .unit = claim->unit,
        .verdict = verdict_names[result->finding.verdict],
        .kind = claim->kind,
        .published = claim->paper_value,
        .measured = result->finding.measured,
        .holds_share = (double)result->held / (double)result->samples,
        .holds = wilson_interval(result->held, result->samples),
    };
}

static void add_end_of_range(Sentences *to, const char *lead, double value, const Variation *at)
{
    text_append(to->text, sizeof to->text, "%s%.3g", lead, value);
    if (at->param != NULL) {
        text_append(to->text, sizeof to->text, " (%s.%s %s)", roles[at->role].key, at->param,
                    at->factor < 1 ? "halved" : "doubled");
    }
}

static Sentences remarks_on(const Audit *audit, size_t index)
{
    const Claim *claim = &audit->paper->claims[index];
    const ClaimResult *result = &audit->results[index];
    Sentences remarks = note_of(claim, &result->finding);
    add_sentence(&remarks, cause_of(claim, &result->finding));
    if (audit->changes == NULL || result->finding.verdict == VERDICT_REPRODUCED ||
        result->range.low > result->range.high) {
        return remarks;
    }
    if (result->range.low == result->range.high) {
        add_sentence(&remarks, "No chosen parameter changes it.");
        return remarks;
    }
    add_sentence(&remarks, "The chosen parameters move it");
    add_end_of_range(&remarks, " from ", result->range.low, &result->at_low);
    add_end_of_range(&remarks, " to ", result->range.high, &result->at_high);
    text_append(remarks.text, sizeof remarks.text, ".");
    return remarks;
}

/* Claims with the same remarks share a line. */
static void print_remarks(const Audit *audit, TableFormat format, FILE *out)
{
    const Paper *paper = audit->paper;
    bool said[MAX_PAPER_CLAIMS] = {false};
    bool any = false;
    for (size_t i = 0; i < paper->claim_count; i++) {
        const Sentences remarks = remarks_on(audit, i);
        Sentences line = {""};
        for (size_t k = i; !said[i] && remarks.text[0] != '\0' && k < paper->claim_count; k++) {
            if (strcmp(remarks_on(audit, k).text, remarks.text) == 0) {
                text_append(line.text, sizeof line.text, "%s%s", k > i ? ", " : "",
                            paper->claims[k].id);
                said[k] = k > i;
            }
        }
        if (line.text[0] != '\0') {
            text_append(line.text, sizeof line.text, ": %s", remarks.text);
            fputs(any ? "" : "\n", out);
            print_prose(PROSE_ITEM, line.text, format, out);
            any = true;
        }
    }
}

static bool print_paper(const Audit *audit, TableFormat format, Arena *arena, FILE *out,
                        Error *error)
{
    const Paper *paper = audit->paper;
    Table table = {.arena = arena};
    table_header(&table, claim_line_columns);
    for (size_t i = 0; i < paper->claim_count; i++) {
        const ClaimLine line = line_of(&paper->claims[i], &audit->results[i]);
        add_claim_line(&table, &line);
    }
    print_prose(PROSE_HEADING, paper->name, format, out);
    print_prose(PROSE_PARAGRAPH, paper->description, format, out);
    bool printed = table_print(&table, format, out, error);
    print_remarks(audit, format, out);
    fputc('\n', out);
    return printed;
}

static void cross_table(const CrossTable *cross, Table *table)
{
    table_add(table, cell_text("scene"));
    for (size_t i = 0; i < cross->planner_count; i++) {
        table_add(table, cell_text(cross->planners[i]->name));
    }
    table_end_row(table);
    for (const CrossRow *row = cross->rows; row < cross->rows + cross->row_count; row++) {
        table_printf(table, "%s%s", row->name, row->text == NULL ? " family" : "");
        for (const CrossCell *cell = row->cells; cell < row->cells + cross->planner_count; cell++) {
            Outcome outcome = OUTCOME_SUCCESS;
            while (outcome < OUTCOME_OPEN && cell->outcomes[outcome] == 0) {
                outcome++;
            }
            if (cell->runs > 0 && row->text == NULL) {
                table_printf(table, "%.0f/%.0f", (double)cell->outcomes[OUTCOME_SUCCESS],
                             (double)cell->runs);
            } else {
                table_add(table, cell_text(cell->runs > 0 ? outcome_names[outcome] : ""));
            }
        }
        table_end_row(table);
    }
}

static void verdict_table(const Audit *audits, size_t count, Table *table)
{
    table_header(table, verdict_columns);
    for (size_t row = 0; row < count + (count > 1); row++) {
        Cell cells[2 + VERDICT_DIFFERS + 1] = {
            cell_text(row < count ? audits[row].paper->name : "all")};
        for (const Audit *audit = audits; audit < audits + count; audit++) {
            for (size_t i = 0;
                 (row == count || audit == &audits[row]) && i < audit->paper->claim_count; i++) {
                cells[1].number++;
                cells[2 + audit->results[i].finding.verdict].number++;
            }
        }
        table_row(table, cells, COUNT_OF(cells));
    }
}

bool print_reproduction(const Audit *audits, size_t count, const CrossTable *cross,
                        TableFormat format, Arena *arena, FILE *out, Error *error)
{
    bool printed = true;
    for (size_t i = 0; printed && i < count; i++) {
        printed = print_paper(&audits[i], format, arena, out, error);
    }
    if (printed && cross != NULL) {
        Table table = {.arena = arena};
        cross_table(cross, &table);
        print_prose(PROSE_HEADING, cross_title, format, out);
        print_prose(PROSE_PARAGRAPH, cross_explanation, format, out);
        printed = table_print(&table, format, out, error);
        fputc('\n', out);
    }
    Table verdicts = {.arena = arena};
    verdict_table(audits, count, &verdicts);
    print_prose(PROSE_HEADING, "Verdicts", format, out);
    return printed && table_print(&verdicts, format, out, error);
}
