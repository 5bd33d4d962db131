#include "report/claims_table.h"

#include <string.h>

#include "numeric/statistics.h"
#include "report/claim_lines.h"
#include "report/cross_table.h"
#include "report/prose.h"

const char *const claim_columns[] = {
    "id",          "quantity", "kind",       "paper_value", "unit",      "measured",   "verdict",
    "holds_share", "note",     "holds_low",  "holds_high",  "samples",   "method",     "baseline",
    "paper",       "where",    "cause",      "runs",        "range_low", "range_high", "evidence",
    "rests_on",    "weakness", "kept_share", "variant_of",  NULL,
};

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
    if (finding->had_error) {
        add_sentence(&note, "A run ended in error, so nothing was measured.");
        return note;
    }
    add_sentence(&note, finding->condition_failed ? "What the claim requires is not met."
                        : finding->method_failed  ? "The method's run did not succeed."
                                                  : "");
    add_sentence(&note, finding->baseline_failed ? baseline_ended_early : "");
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
        if ((claim->runs & run_bit(i)) != 0) {
            add_sentence(&runs, folder);
            text_append(runs.text, sizeof runs.text, "/%s", paper->runs[i].name);
        }
    }
    return runs;
}

static Sentences names_of(const Paper *paper, StageMask stages, const char *separator)
{
    Sentences names = {""};
    append_stage_names(names.text, sizeof names.text, paper, stages, separator);
    return names;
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
        const Sentences rests_on = names_of(paper, result->rests_on, " ");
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
            cell_number(result->range.low),
            cell_number(result->range.high),
            cell_text(evidence_names[result->evidence]),
            cell_text(rests_on.text),
            cell_text(result->weakness),
            cell_number(finding_holds(finding) ? (double)result->kept / (double)result->samples
                                               : NAN),
            cell_text(claim->variant_of),
        };
        rows->add(rows, cells, COUNT_OF(cells));
    }
}

static bool line_of(const Audit *audit, size_t index, Arena *arena, ClaimLine *line)
{
    const Claim *claim = &audit->paper->claims[index];
    const ClaimResult *result = &audit->results[index];
    const Sentences note = note_of(claim, &result->finding);
    const Sentences rests_on = names_of(audit->paper, result->rests_on, " ");
    *line = (ClaimLine){
        .paper = audit->paper->name,
        .id = claim->id,
        .variant_of = claim->variant_of,
        .quantity = claim->quantity,
        .unit = claim->unit,
        .verdict = verdict_names[result->finding.verdict],
        .evidence = evidence_names[result->evidence],
        .rests_on = arena_text(arena, rests_on.text),
        .note = arena_text(arena, note.text),
        .cause = cause_of(claim, &result->finding),
        .weakness = result->weakness,
        .kind = claim->kind,
        .published = claim->paper_value,
        .measured = result->finding.measured,
        .holds_share = (double)result->held / (double)result->samples,
        .holds = wilson_interval(result->held, result->samples),
        .range = result->range,
    };
    return line->rests_on != NULL && line->note != NULL;
}

/* Its items are NULL when out of memory. */
static ClaimLines lines_of(const Audit *audits, size_t count, Arena *arena)
{
    ClaimLine *items = ARENA_NEW(arena, ClaimLine, count * MAX_PAPER_CLAIMS);
    size_t taken = 0;
    for (const Audit *audit = audits; audit < audits + count; audit++) {
        for (size_t i = 0; items != NULL && i < audit->paper->claim_count; i++) {
            items = line_of(audit, i, arena, &items[taken++]) ? items : NULL;
        }
    }
    return (ClaimLines){items, taken};
}

static void print_idle_stages(const Audit *audit, TableFormat format, FILE *out)
{
    const Paper *paper = audit->paper;
    const Sentences own = names_of(paper, stages_from(paper, PAPER) & ~audit->active_stages, ", ");
    const Sentences added =
        names_of(paper, stages_from(paper, CHOSEN) & ~audit->active_stages, ", ");
    if (own.text[0] == '\0' && added.text[0] == '\0') {
        return;
    }
    Sentences line = {""};
    text_append(line.text, sizeof line.text, "Stages that do nothing in the runs of %s.",
                paper->name);
    if (own.text[0] != '\0') {
        text_append(line.text, sizeof line.text, " The paper's: %s.", own.text);
    }
    if (added.text[0] != '\0') {
        text_append(line.text, sizeof line.text, " Added: %s.", added.text);
    }
    print_prose(PROSE_ITEM, line.text, format, out);
}

/* The claims that need the same stages of the paper's share a line. Their weakness names the rest.
 */
static void print_own_stages(const Audit *audit, FILE *out)
{
    const Paper *paper = audit->paper;
    StageMask needs[MAX_PAPER_CLAIMS];
    for (size_t i = 0; i < paper->claim_count; i++) {
        needs[i] = audit->results[i].rests_on & stages_from(paper, PAPER);
    }
    for (size_t i = 0; i < paper->claim_count; i++) {
        const StageMask stages = needs[i];
        if (stages == 0) {
            continue;
        }
        Sentences line = {""};
        for (size_t k = i; k < paper->claim_count; k++) {
            if (needs[k] == stages) {
                text_append(line.text, sizeof line.text, "%s%s", k > i ? ", " : "",
                            paper->claims[k].id);
                needs[k] = 0;
            }
        }
        const Sentences names = names_of(paper, stages, ", ");
        text_append(line.text, sizeof line.text, ": Rests on the paper's %s.", names.text);
        print_prose(PROSE_ITEM, line.text, FORMAT_TEXT, out);
    }
}

/* Adds "NAME (STAGES)" to a list, or the name alone. */
static void add_item(Sentences *list, const char *name, const Paper *paper, StageMask stages)
{
    text_append(list->text, sizeof list->text, "%s%s", list->text[0] != '\0' ? ", " : "", name);
    if (stages != 0) {
        const Sentences names = names_of(paper, stages, ", ");
        text_append(list->text, sizeof list->text, " (%s)", names.text);
    }
}

static void print_list(const char *lead, const Sentences *list, FILE *out)
{
    if (list->text[0] != '\0') {
        Sentences line = {""};
        text_append(line.text, sizeof line.text, "%s: %s.", lead, list->text);
        print_prose(PROSE_ITEM, line.text, FORMAT_TEXT, out);
    }
}

static bool has_differing_variant(const Audit *audit, const Claim *claim)
{
    for (size_t i = 0; i < audit->paper->claim_count; i++) {
        if (strcmp(audit->paper->claims[i].variant_of, claim->id) == 0 &&
            !finding_holds(&audit->results[i].finding)) {
            return true;
        }
    }
    return false;
}

/* What qualifies the verdicts is said however short the output. */
static void print_caveats(const Audit *audits, size_t count, FILE *out)
{
    Sentences added = {""}, disputed = {""}, idle = {""};
    for (const Audit *audit = audits; audit < audits + count; audit++) {
        const Paper *paper = audit->paper;
        for (size_t i = 0; i < paper->claim_count; i++) {
            const Claim *claim = &paper->claims[i];
            StageMask needs = audit->results[i].rests_on & stages_from(paper, CHOSEN);
            if (needs != 0 && claim->variant_of[0] == '\0') {
                add_item(&added, claim->id, paper, needs);
            }
            if (finding_holds(&audit->results[i].finding) && has_differing_variant(audit, claim)) {
                add_item(&disputed, claim->id, paper, 0);
            }
        }
        StageMask unused = stages_from(paper, PAPER) & ~audit->active_stages;
        if (unused != 0) {
            add_item(&idle, paper->name, paper, unused);
        }
    }
    print_list("Lost without an added stage", &added, out);
    print_list("A variant differs", &disputed, out);
    print_list("Stages of a paper's own that do nothing", &idle, out);
    print_prose(PROSE_ITEM, "For variants and causes, name one paper, or add --out DIR --report.",
                FORMAT_TEXT, out);
}

static bool print_summary(const Audit *audits, size_t count, ClaimLines lines, Arena *arena,
                          FILE *out, Error *error)
{
    Table table = {.arena = arena};
    claims_in_brief(lines, true, &table);
    bool printed = table_print(&table, FORMAT_TEXT, out, error);
    fputc('\n', out);
    print_caveats(audits, count, out);
    fputc('\n', out);
    return printed;
}

static bool print_paper(const Audit *audit, ClaimLines lines, TableFormat format, Arena *arena,
                        FILE *out, Error *error)
{
    Table table = {.arena = arena};
    Table remarks = {.arena = arena};
    if (format == FORMAT_TEXT) {
        claims_in_brief(lines, false, &table);
    } else {
        claims_in_full(lines, &table);
    }
    claim_remarks(lines, &remarks);
    print_prose(PROSE_HEADING, audit->paper->name, format, out);
    print_prose(PROSE_PARAGRAPH, audit->paper->description, format, out);
    if (!table_print(&table, format, out, error) || (remarks.broken && !fail_memory(error))) {
        return false;
    }
    fputc('\n', out);
    for (size_t i = remarks.width; i < remarks.count; i += remarks.width) {
        const char *item =
            arena_printf(arena, "%s: %s", remarks.cells[i].text, remarks.cells[i + 1].text);
        if (item == NULL) {
            return fail_memory(error);
        }
        print_prose(PROSE_ITEM, item, format, out);
    }
    if (format == FORMAT_TEXT) {
        print_own_stages(audit, out);
    }
    print_idle_stages(audit, format, out);
    fputc('\n', out);
    return true;
}

bool print_reproduction(const Audit *audits, size_t count, const CrossTable *cross,
                        TableFormat format, Arena *arena, FILE *out, Error *error)
{
    const ClaimLines lines = lines_of(audits, count, arena);
    if (lines.items == NULL) {
        return fail_memory(error);
    }
    bool is_summary = format == FORMAT_TEXT && count > 1;
    bool printed = !is_summary || print_summary(audits, count, lines, arena, out, error);
    for (size_t i = 0, first = 0; printed && !is_summary && i < count; i++) {
        const ClaimLines own = {lines.items + first, audits[i].paper->claim_count};
        printed = print_paper(&audits[i], own, format, arena, out, error);
        first += own.count;
    }
    if (printed) {
        print_prose(PROSE_PARAGRAPH, evidence_explanation, format, out);
    }
    if (printed && cross != NULL) {
        printed = print_cross_table(cross, format, arena, out, error);
        fputc('\n', out);
    }
    Table verdicts = {.arena = arena};
    verdict_counts(lines, &verdicts);
    print_prose(PROSE_HEADING, "Verdicts", format, out);
    return printed && table_print(&verdicts, format, out, error);
}
