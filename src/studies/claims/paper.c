#include "studies/claims/paper.h"

#include <stdio.h>
#include <string.h>

#include "studies/claims/counterparts.h"
#include "studies/claims/paper_runs.h"
#include "studies/claims/stages.h"

const char *const grid_value_names[] = {"length",  "expanded",   "turns",
                                        "seconds", "directions", NULL};
const char *const claim_kind_names[] = {"value", "reduction", "at_most", "at_least", "holds", NULL};
const char *const verdict_names[] = {"reproduced", "same-direction", "differs", NULL};
static const char *const take_names[] = {"first", "last", "min", "max", "mean", "max_change", NULL};

static const Param perturbation_params[] = {
    PARAM_REAL(Perturbation, along, UNIT_M, 1, 0, 100, CHOSEN, ""),
    PARAM_REAL(Perturbation, across, UNIT_M, 0.2, 0, 100, CHOSEN, ""),
    PARAM_REAL(Perturbation, speed, UNIT_NONE, 0.05, 0, 0.9, CHOSEN, ""),
    PARAM_REAL(Perturbation, friction, UNIT_NONE, 0.1, 0, 0.9, CHOSEN, ""),
    PARAM_END,
};

static const Param figure_params[] = {
    PARAM_CHOICE(Figure, take, take_names, TAKE_MAX, CHOSEN, ""),
    PARAM_END,
};

static const Param claim_params[] = {
    PARAM_CHOICE(Claim, kind, claim_kind_names, CLAIM_VALUE, CHOSEN, ""),
    PARAM_REAL(Claim, paper_value, UNIT_NONE, NAN, -1e12, 1e12, CHOSEN, ""),
    PARAM_BOOL(Claim, exact, false, CHOSEN, ""),
    PARAM_CHOICE(Claim, expect, verdict_names, VERDICT_DIFFERS, CHOSEN, ""),
    PARAM_END,
};

typedef struct {
    FormulaNames names;
    Paper *paper;
} RunNames;

/* NULL where a run has no such value. */
static const char *value_name(const Paper *paper, const PaperRun *run, size_t value)
{
    if (run->is_grid || value >= VALUE_GRID) {
        return run->is_grid && value >= VALUE_GRID ? grid_value_names[value - VALUE_GRID] : NULL;
    }
    return value >= VALUE_FIGURES    ? paper->figures[value - VALUE_FIGURES].name
           : value >= VALUE_OUTCOMES ? outcome_names[value - VALUE_OUTCOMES]
                                     : metric_info[value].name;
}

static int find_value(FormulaNames *names, const char *name)
{
    Paper *paper = ((RunNames *)names)->paper;
    char run_name[128];
    snprintf(run_name, sizeof run_name, "%.*s", (int)strcspn(name, "."), name);
    Suggestion suggestion = {.typed = run_name};
    size_t index = 0;
    for (; index < paper->run_count && !text_same(paper->runs[index].name, run_name); index++) {
        suggestion_offer(&suggestion, paper->runs[index].name);
    }
    if (index < paper->run_count && strchr(name, '.') != NULL) {
        PaperRun *run = &paper->runs[index];
        suggestion = (Suggestion){.typed = strchr(name, '.') + 1};
        for (size_t value = 0; value < RUN_VALUES; value++) {
            const char *known = value_name(paper, run, value);
            if (known == NULL) {
                continue;
            }
            if (text_same(known, suggestion.typed)) {
                if (value >= VALUE_FIGURES && value < VALUE_GRID) {
                    run->wants[value - VALUE_FIGURES] = true;
                }
                return (int)(index * RUN_VALUES + value);
            }
            suggestion_offer(&suggestion, known);
        }
    }
    snprintf(names->fault, sizeof names->fault, "'%.100s' is no RUN.VALUE; %s", name,
             suggestion_advice(&suggestion));
    return -1;
}

bool formula_uses_run(const Formula *formula, size_t run)
{
    for (size_t i = 0; i < formula->count; i++) {
        if (formula->steps[i].slot >= 0 && (size_t)formula->steps[i].slot / RUN_VALUES == run) {
            return true;
        }
    }
    return false;
}

static void read_figures(const Reader *reader, const cJSON *object, Paper *paper)
{
    static const char *const others[] = {"description", "modes", "file", "value", "where", NULL};
    const KeyPath *list = AT_KEY(NULL, "figures");
    const cJSON *node = read_members(reader, object, list, MAX_FIGURES) > 0 ? object->child : NULL;
    for (; node != NULL; node = node->next) {
        const KeyPath *path = AT_KEY(list, node->string);
        Figure *figure = &paper->figures[paper->figure_count++];
        *figure = (Figure){
            .name = node->string,
            .modes = read_text(reader, node, path, "modes", NULL),
            .file = read_text(reader, node, path, "file", "trajectory.csv"),
            .value = read_text(reader, node, path, "value", NULL),
            .where = read_text(reader, node, path, "where", NULL),
        };
        read_params(reader, node, path, figure_params, figure, others);
        if ((figure->modes == NULL) == (figure->value == NULL)) {
            read_fault(reader, path, "give either a value or modes");
        }
        if (metric_find(figure->name) < METRIC_COUNT) {
            read_fault(reader, path, "a metric has this name; choose another");
        }
    }
}

static void read_formula(const Reader *reader, const cJSON *object, const KeyPath *path,
                         const char *key, Paper *paper, Formula *formula)
{
    RunNames names = {{find_value, ""}, paper};
    const char *text = read_text(reader, object, path, key, NULL);
    if (text == NULL) {
        read_fault(reader, path, "'%s' is missing; add a formula, as \"myrun.max_lat_accel\"", key);
    } else if (!formula_compile(text, &names.names, reader->arena, formula)) {
        read_fault(reader, AT_KEY(path, key), "%s", names.names.fault);
    }
}

static void read_claim(const Reader *reader, const cJSON *object, const KeyPath *path, Paper *paper,
                       Claim *claim)
{
    static const char *const others[] = {"id",    "quantity", "unit",     "where",    "note",
                                         "cause", "figure",   "baseline", "requires", NULL};
    if (!read_params(reader, object, path, claim_params, claim, others)) {
        return;
    }
    bool is_reduction = claim->kind == CLAIM_REDUCTION;
    claim->quantity = read_text(reader, object, path, "quantity", "");
    claim->unit = read_text(reader, object, path, "unit", is_reduction ? "%" : "");
    claim->where = read_text(reader, object, path, "where", "");
    claim->note = read_text(reader, object, path, "note", "");
    claim->cause = read_text(reader, object, path, "cause", "");
    read_formula(reader, object, path, "figure", paper, &claim->figure);
    if (is_reduction) {
        read_formula(reader, object, path, "baseline", paper, &claim->baseline);
    } else if (json_member(object, "baseline") != NULL) {
        read_fault(reader, AT_KEY(path, "baseline"), "is for a claim of the kind reduction");
    }
    if (json_member(object, "requires") != NULL) {
        read_formula(reader, object, path, "requires", paper, &claim->condition);
    }
    Unit unit = UNIT_NONE;
    if (!unit_find(claim->unit, &unit, &claim->unit_in_si) || (is_reduction && unit != UNIT_NONE)) {
        read_fault(reader, AT_KEY(path, "unit"), "expected %s, got '%s'",
                   is_reduction ? "%" : "a unit such as m, km/h or deg/s", claim->unit);
    }
    if (claim->kind != CLAIM_HOLDS && isnan(claim->paper_value)) {
        read_fault(reader, path, "'paper_value' is missing; add the published figure");
    }
}

static void read_claims(const Reader *reader, const cJSON *list, Paper *paper)
{
    const KeyPath *path = AT_KEY(NULL, "claims");
    size_t count = read_list(reader, list, path, MAX_PAPER_CLAIMS);
    paper->claims = reader_alloc(reader, count, sizeof *paper->claims);
    const cJSON *item = count > 0 && paper->claims != NULL ? list->child : NULL;
    for (size_t i = 0; item != NULL; item = item->next, i++) {
        Claim *claim = &paper->claims[paper->claim_count++];
        claim->id = read_text(reader, item, AT_INDEX(path, i), "id", "");
        bool unique = claim->id[0] != '\0';
        for (const Claim *other = paper->claims; other < claim; other++) {
            unique = unique && strcmp(other->id, claim->id) != 0;
        }
        if (!unique) {
            read_fault(reader, AT_INDEX(path, i), "needs an id of its own");
        }
        read_claim(reader, item, unique ? AT_KEY(path, claim->id) : AT_INDEX(path, i), paper,
                   claim);
    }
    if (count == 0) {
        read_fault(reader, path, "expected a list of one or more claims");
    }
}

static bool extends_id(const char *id, const char *start)
{
    return text_starts_with(id, start) && id[strlen(start)] == '.';
}

static void link_claims(Paper *paper)
{
    const Claim *end = paper->claims + paper->claim_count;
    for (Claim *claim = paper->claims; claim < end; claim++) {
        const char *shortest = claim->id;
        for (const Claim *other = paper->claims; other < end; other++) {
            shortest = extends_id(shortest, other->id) ? other->id : shortest;
        }
        claim->variant_of = shortest != claim->id ? shortest : "";
        for (size_t run = 0; run < paper->run_count; run++) {
            bool is_used = formula_uses_run(&claim->figure, run) ||
                           formula_uses_run(&claim->baseline, run) ||
                           formula_uses_run(&claim->condition, run);
            claim->runs |= is_used ? run_bit(run) : 0;
        }
    }
}

/* Unless the file says, a baseline is a run that reductions are taken against, and never of. */
static void find_baselines(const cJSON *runs, Paper *paper)
{
    for (size_t i = 0; i < paper->run_count; i++) {
        bool against = false;
        bool of = false;
        for (const Claim *claim = paper->claims; claim < paper->claims + paper->claim_count;
             claim++) {
            against = against || formula_uses_run(&claim->baseline, i);
            of = of || (claim->kind == CLAIM_REDUCTION && formula_uses_run(&claim->figure, i));
        }
        if (json_member(json_member(runs, paper->runs[i].name), "baseline") == NULL) {
            paper->runs[i].is_baseline = against && !of;
        }
    }
}

static void read_given(const Reader *reader, const cJSON *list, Paper *paper)
{
    const KeyPath *path = AT_KEY(NULL, "given");
    size_t count = read_list(reader, list, path, JSON_MAX_KEYS);
    paper->given = reader_alloc(reader, count + 1, sizeof *paper->given);
    const cJSON *item = count > 0 && paper->given != NULL ? list->child : NULL;
    for (size_t i = 0; item != NULL; item = item->next, i++) {
        paper->given[i] = cJSON_GetStringValue(item);
        if (paper->given[i] == NULL || !(text_same(paper->given[i], DURATION_KEY) ||
                                         paper_has_param(paper, paper->given[i]))) {
            read_fault(reader, AT_INDEX(path, i),
                       "expected a parameter of one of the runs, as \"tracker.max_steer\"");
        }
    }
}

bool paper_read(const Document *document, Arena *arena, Paper *paper, Error *error)
{
    static const char *const keys[] = {"format",  "name",    "description",  "perturb",
                                       "figures", "runs",    "claims",       "stages",
                                       "given",   "$schema", "counterparts", NULL};
    const Reader reader = {.source = document->source, .arena = arena, .error = error};
    const cJSON *root = document->root;
    int faults = error->count;
    if (!read_format(&reader, root, NULL) || !read_params(&reader, root, NULL, NULL, paper, keys)) {
        return false;
    }
    *paper = (Paper){
        .name = read_text(&reader, root, NULL, "name", document->stem),
        .description = read_text(&reader, root, NULL, "description", ""),
    };
    read_params(&reader, json_member(root, "perturb"), AT_KEY(NULL, "perturb"), perturbation_params,
                &paper->perturbation, NULL);
    read_figures(&reader, json_member(root, "figures"), paper);
    paper_runs_read(&reader, json_member(root, "runs"), paper);
    read_claims(&reader, json_member(root, "claims"), paper);
    paper->counterparts = json_member(root, "counterparts");
    counterparts_read(&reader, paper->counterparts, json_member(root, "runs"), &(size_t){0});
    if (error->count > faults || !paper_runs_prepare(&reader, paper)) {
        return false;
    }
    link_claims(paper);
    find_baselines(json_member(root, "runs"), paper);
    read_given(&reader, json_member(root, "given"), paper);
    stages_read(&reader, json_member(root, "stages"), paper);
    return error->count == faults;
}

bool paper_load(const char *name, Arena *arena, Paper *paper, Error *error)
{
    Document document;
    return document_load(name, BUILTIN_CLAIMS, "paper", arena, &document, error) &&
           paper_read(&document, arena, paper, error);
}

bool paper_drop_findings(Paper *paper, Arena *arena)
{
    for (size_t i = 0; i < paper->claim_count; i++) {
        paper->claims[i].cause = "";
    }
    if (paper->counterparts == NULL) {
        return true;
    }
    cJSON *list = json_own(cJSON_Duplicate(paper->counterparts, true), arena);
    for (cJSON *item = list != NULL ? list->child : NULL; item != NULL; item = item->next) {
        cJSON_DeleteItemFromObjectCaseSensitive(item, "finding");
    }
    paper->counterparts = list;
    return list != NULL;
}
