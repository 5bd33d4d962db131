#include "report/claim_lines.h"

#include <ctype.h>
#include <string.h>

#include "studies/claims/evidence.h"

const char evidence_explanation[] =
    "The range is over each chosen parameter halved and doubled. A verdict that agrees is strong "
    "if it is kept over that range and on 90% of perturbed scenes, is lost without the paper's "
    "stages, and needs no added one and no baseline that ends early. Otherwise it is fragile, "
    "not-the-method, or cannot-fail if no planner tried could break it. A variant restates a "
    "claim, and is counted apart.";

/* The lines from `first` on that are about the same paper. */
static ClaimLines lines_of_paper(ClaimLines lines, size_t first)
{
    ClaimLines own = {lines.items + first, 1};
    while (first + own.count < lines.count &&
           strcmp(own.items[own.count].paper, own.items[0].paper) == 0) {
        own.count++;
    }
    return own;
}

static bool agrees(const ClaimLine *line)
{
    return strcmp(line->verdict, verdict_names[VERDICT_DIFFERS]) != 0;
}

static int figures_for(double value, int figures)
{
    return fabs(value) < 999.5 ? figures : 6;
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
    table_printf(table, "%s%.*g%s%s%s", lead, figures_for(value, figures),
                 is_reduction ? fabs(value) : value,
                 line->unit[0] != '\0' && line->unit[0] != '%' ? " " : "", line->unit,
                 !is_reduction ? ""
                 : value < 0   ? " more"
                               : " less");
}

static void add_figures(Table *table, const ClaimLine *line)
{
    const char *lead = line->kind == CLAIM_AT_MOST    ? "at most "
                       : line->kind == CLAIM_AT_LEAST ? "at least "
                                                      : "";
    table_add(table, cell_text(line->id));
    add_amount(table, lead, 6, line->published, line);
    add_amount(table, "", 3, line->measured, line);
}

static void add_range(Table *table, const ClaimLine *line)
{
    const Interval range = line->range;
    if (isnan(range.low) || range.low == range.high) {
        table_add(table, cell_text(isnan(range.low) ? "" : "no change"));
    } else if (line->kind == CLAIM_HOLDS) {
        table_add(table, cell_text("either way"));
    } else {
        table_printf(table, "%.*g to %.*g", figures_for(range.low, 3), range.low,
                     figures_for(range.high, 3), range.high);
    }
}

static void add_holds(Table *table, const ClaimLine *line, bool with_interval)
{
    if (isnan(line->holds_share)) {
        table_add(table, cell_text(""));
    } else if (with_interval) {
        table_printf(table, "%.0f%% (%.0f to %.0f)", 100 * line->holds_share, 100 * line->holds.low,
                     100 * line->holds.high);
    } else {
        table_printf(table, "%.0f%%", 100 * line->holds_share);
    }
}

static void add_evidence(Table *table, const ClaimLine *line)
{
    table_add(table,
              cell_text(line->evidence[0] == '\0' && agrees(line) ? "untested" : line->evidence));
}

void claims_in_full(ClaimLines lines, Table *table)
{
    table_header(table, (const char *const[]){"claim", "published", "measured", "verdict",
                                              "holds if perturbed", "quantity", "range", "evidence",
                                              "rests on", NULL});
    for (const ClaimLine *line = lines.items; line < lines.items + lines.count; line++) {
        add_figures(table, line);
        table_add(table, cell_text(line->verdict));
        add_holds(table, line, true);
        table_add(table, cell_text(line->quantity));
        add_range(table, line);
        add_evidence(table, line);
        table_row(table, (Cell[]){cell_text(line->rests_on)}, 1);
    }
}

void claims_in_two(ClaimLines lines, Table *results, Table *trials)
{
    table_header(results, (const char *const[]){"claim", "published", "measured", "verdict",
                                                "evidence", "quantity", NULL});
    table_header(trials,
                 (const char *const[]){"claim", "range", "holds if perturbed", "rests on", NULL});
    for (const ClaimLine *line = lines.items; line < lines.items + lines.count; line++) {
        add_figures(results, line);
        table_add(results, cell_text(line->verdict));
        add_evidence(results, line);
        table_row(results, (Cell[]){cell_text(line->quantity)}, 1);

        table_add(trials, cell_text(line->id));
        add_range(trials, line);
        add_holds(trials, line, true);
        table_row(trials, (Cell[]){cell_text(line->rests_on)}, 1);
    }
}

void claims_in_brief(ClaimLines lines, bool is_summary, Table *table)
{
    table_header(table, (const char *const[]){"claim", "published", "measured", "range", "verdict",
                                              "evidence", is_summary ? NULL : "holds", NULL});
    for (const ClaimLine *line = lines.items; line < lines.items + lines.count; line++) {
        if (is_summary && line->variant_of[0] != '\0') {
            continue;
        }
        add_figures(table, line);
        add_range(table, line);
        table_add(table, cell_text(line->verdict));
        add_evidence(table, line);
        if (!is_summary) {
            add_holds(table, line, false);
        }
        table_end_row(table);
    }
}

static void add_counts(Table *table, const char *name, ClaimLines lines)
{
    enum {
        CLAIMS = 1,
        VERDICTS,
        STRONG = VERDICTS + VERDICT_DIFFERS + 1,
        VARIANTS,
        COLUMNS
    };
    Cell cells[COLUMNS] = {cell_text(name)};
    for (const ClaimLine *line = lines.items; line < lines.items + lines.count; line++) {
        if (line->variant_of[0] != '\0') {
            cells[VARIANTS].number++;
            continue;
        }
        int verdict = text_index(verdict_names, line->verdict);
        cells[CLAIMS].number++;
        cells[VERDICTS + (verdict >= 0 ? verdict : VERDICT_DIFFERS)].number++;
        cells[STRONG].number += strcmp(line->evidence, evidence_names[EVIDENCE_STRONG]) == 0;
    }
    table_row(table, cells, COLUMNS);
}

void verdict_counts(ClaimLines lines, Table *table)
{
    table_header(table, (const char *const[]){"paper", "claims", "reproduced", "same-direction",
                                              "differs", "strong", "variants", NULL});
    size_t papers = 0;
    for (size_t first = 0; first < lines.count; papers++) {
        const ClaimLines own = lines_of_paper(lines, first);
        add_counts(table, own.items[0].paper, own);
        first += own.count;
    }
    if (papers > 1) {
        add_counts(table, "all", lines);
    }
}

/* One sentence, wherever it stands, and the claims that have it. */
typedef struct {
    const char *text;
    size_t length;
    bool about[MAX_PAPER_CLAIMS];
} Remark;

typedef struct {
    Remark *items;
    size_t count, room;
} Remarks;

/* A stop ends a sentence only before a capital, so "Fig. 13" stays whole. */
static size_t sentence_length(const char *text)
{
    const char *stop = strstr(text, ". ");
    while (stop != NULL && !isupper((unsigned char)stop[2])) {
        stop = strstr(stop + 1, ". ");
    }
    return stop != NULL ? (size_t)(stop - text) + 1 : strlen(text);
}

static bool add_sentences(Remarks *remarks, const char *text, size_t claim, Arena *arena)
{
    for (size_t length = 0; *text != '\0'; text += length + (text[length] == ' ')) {
        length = sentence_length(text);
        size_t at = 0;
        while (at < remarks->count && (remarks->items[at].length != length ||
                                       strncmp(remarks->items[at].text, text, length) != 0)) {
            at++;
        }
        if (at == remarks->count) {
            Remark *items = arena_grow(arena, remarks->items, at, &remarks->room, sizeof *items);
            if (items == NULL) {
                return false;
            }
            items[remarks->count++] = (Remark){.text = text, .length = length};
            remarks->items = items;
        }
        remarks->items[at].about[claim] = true;
    }
    return true;
}

static void add_subjects(Table *table, ClaimLines lines, const bool *about)
{
    char ids[4096] = "";
    size_t count = 0;
    for (size_t i = 0; i < lines.count; i++) {
        if (about[i]) {
            text_append(ids, sizeof ids, "%s%s", count++ > 0 ? ", " : "", lines.items[i].id);
        }
    }
    table_add(table, cell_text(count == lines.count && count > 1 ? "Every claim" : ids));
}

void claim_remarks(ClaimLines lines, Table *table)
{
    table_header(table, (const char *const[]){"claims", "remark", NULL});
    lines.count = lines.count < MAX_PAPER_CLAIMS ? lines.count : MAX_PAPER_CLAIMS;
    Remarks remarks = {0};
    for (size_t i = 0; i < lines.count; i++) {
        const ClaimLine *line = &lines.items[i];
        table->broken = table->broken || !add_sentences(&remarks, line->note, i, table->arena) ||
                        !add_sentences(&remarks, line->cause, i, table->arena) ||
                        !add_sentences(&remarks, line->weakness, i, table->arena);
    }
    /* Sentences about the same claims share a row; one that is in a row has no length left. */
    for (size_t i = 0; i < remarks.count; i++) {
        const bool *about = remarks.items[i].about;
        const char *text = "";
        for (size_t k = i; text != NULL && k < remarks.count; k++) {
            Remark *remark = &remarks.items[k];
            if (remark->length > 0 && memcmp(remark->about, about, sizeof remark->about) == 0) {
                text = arena_printf(table->arena, "%s%s%.*s", text, text[0] != '\0' ? " " : "",
                                    (int)remark->length, remark->text);
                remark->length = 0;
            }
        }
        table->broken = table->broken || text == NULL;
        if (text != NULL && text[0] != '\0') {
            add_subjects(table, lines, about);
            table_row(table, (Cell[]){cell_text(text)}, 1);
        }
    }
}
