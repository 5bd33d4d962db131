#include "studies/claims/counterparts.h"

#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "numeric/formula.h"

static const char *const chart_names[] = {"lines",  "table",  "scene",     "snapshots", "field",
                                          "search", "curves", "decisions", NULL};
static const char *const style_names[] = {"line", "thin", "points", "rings", "cells", NULL};

/* What each chart reads unless it is told otherwise. */
static const char *const chart_files[] = {
    [CHART_LINES] = "trajectory.csv", [CHART_TABLE] = "metrics.csv",
    [CHART_SCENE] = "trajectory.csv", [CHART_SNAPSHOTS] = "trajectory.csv",
    [CHART_FIELD] = "field.csv",      [CHART_SEARCH] = "search.csv",
    [CHART_CURVES] = "curves.csv",    [CHART_DECISIONS] = "decisions.csv",
};

static const Param counterpart_params[] = {
    PARAM_CHOICE(Counterpart, chart, chart_names, CHART_LINES, CHOSEN, ""),
    PARAM_END,
};

static const Param panel_params[] = {
    PARAM_BOOL(PanelSpec, to_scale, false, CHOSEN, ""),
    PARAM_END,
};

static const Param style_param = PARAM_CHOICE(SeriesSpec, style, style_names, 0, CHOSEN, "");

/* A panel takes these from its counterpart, and a series from its panel, unless it has its own. */
#define SERIES_KEYS "file", "x", "value", "where", "words", "by", "style"
#define AXIS_KEYS "x_label", "x_unit"

/* A stored list must not lead the report out of its folder. */
static bool is_plain_name(const char *name)
{
    return name[0] != '\0' && name[0] != '.' && strchr(name, '/') == NULL;
}

static int accept_any_name(FormulaNames *names, const char *name)
{
    (void)names;
    (void)name;
    return 0;
}

/* Its columns are looked up when it is drawn. */
static const char *read_formula_text(const Reader *reader, const cJSON *object, const KeyPath *path,
                                     const char *key, const char *fallback)
{
    FormulaNames names = {accept_any_name, ""};
    const char *text = read_text(reader, object, path, key, NULL);
    if (text != NULL && !formula_compile(text, &names, reader->arena, &(Formula){0})) {
        read_fault(reader, AT_KEY(path, key), "%s", names.fault);
    }
    return text != NULL ? text : fallback;
}

static void read_series_over(const Reader *reader, const cJSON *object, const KeyPath *path,
                             SeriesSpec *series)
{
    const char *file = read_text(reader, object, path, "file", NULL);
    if (file != NULL && !is_plain_name(file)) {
        read_fault(reader, AT_KEY(path, "file"), "expected a file of a run, as \"field.csv\"");
    }
    series->file = file != NULL ? file : series->file;
    series->x = read_formula_text(reader, object, path, "x", series->x);
    series->value = read_formula_text(reader, object, path, "value", series->value);
    series->where = read_formula_text(reader, object, path, "where", series->where);
    series->words = read_text(reader, object, path, "words", series->words);
    series->by = read_text(reader, object, path, "by", series->by);
    if (json_member(object, "style") != NULL) {
        read_value(reader, json_member(object, "style"), AT_KEY(path, "style"), &style_param,
                   series);
    }
}

static void read_unit(const Reader *reader, const cJSON *object, const KeyPath *path,
                      const char *key, AxisSpec *axis)
{
    const char *unit = read_text(reader, object, path, key, NULL);
    if (unit != NULL && !unit_find(unit, &(Unit){UNIT_NONE}, &axis->unit_in_si)) {
        read_fault(reader, AT_KEY(path, key), "expected a unit such as m, km/h or deg/s, got '%s'",
                   unit);
    }
    axis->unit = unit != NULL ? unit : axis->unit;
}

/* A new x drops the label and the unit of the one before. */
static void read_panel_over(const Reader *reader, const cJSON *object, const KeyPath *path,
                            PanelSpec *panel)
{
    read_series_over(reader, object, path, panel->series);
    if (json_member(object, "x") != NULL) {
        panel->x = (AxisSpec){panel->series->x, "", 1};
    }
    panel->x.label = read_text(reader, object, path, "x_label", panel->x.label);
    read_unit(reader, object, path, "x_unit", &panel->x);
}

static void read_published(const Reader *reader, const cJSON *list, const KeyPath *path,
                           size_t runs, double *published)
{
    size_t count = read_list(reader, list, path, runs);
    for (size_t i = 0; i < MAX_COUNTERPART_RUNS; i++) {
        const cJSON *item = i < count ? cJSON_GetArrayItem(list, (int)i) : NULL;
        published[i] = cJSON_GetNumberValue(item);
        if (item != NULL && !cJSON_IsNumber(item) && !cJSON_IsNull(item)) {
            read_fault(reader, AT_INDEX(path, i), "expected a number, or null for none");
        }
    }
}

static void read_panel(const Reader *reader, const cJSON *object, const KeyPath *path, size_t runs,
                       PanelSpec *panel)
{
    static const char *const keys[] = {"label",   "unit",      "published", "series",
                                       AXIS_KEYS, SERIES_KEYS, NULL};
    static const char *const series_keys[] = {"label", SERIES_KEYS, NULL};
    if (!read_params(reader, object, path, panel_params, panel, keys)) {
        return;
    }
    read_panel_over(reader, object, path, panel);
    const SeriesSpec shared = panel->series[0];
    const char *drawn = shared.words != NULL ? shared.words : shared.value;
    panel->y.label = read_text(reader, object, path, "label", drawn != NULL ? drawn : "");
    read_unit(reader, object, path, "unit", &panel->y);
    read_published(reader, json_member(object, "published"), AT_KEY(path, "published"), runs,
                   panel->published);

    const cJSON *list = json_member(object, "series");
    const KeyPath *list_path = AT_KEY(path, "series");
    size_t count = read_list(reader, list, list_path, MAX_PANEL_SERIES);
    panel->series_count = count > 0 ? count : 1;
    for (size_t i = 0; i < panel->series_count; i++) {
        const cJSON *item = count > 0 ? cJSON_GetArrayItem(list, (int)i) : NULL;
        const KeyPath *at = count > 0 ? AT_INDEX(list_path, i) : path;
        SeriesSpec *series = &panel->series[i];
        *series = shared;
        if (item != NULL && read_params(reader, item, at, NULL, series, series_keys)) {
            series->label = read_text(reader, item, at, "label", "");
            read_series_over(reader, item, at, series);
        }
        if (series->value == NULL && series->words == NULL) {
            read_fault(reader, at, "'value' is missing; add a formula, as \"lat_accel\"");
        }
    }
}

static void read_runs(const Reader *reader, const cJSON *object, const KeyPath *path,
                      const cJSON *known_runs, Counterpart *counterpart)
{
    size_t count = read_members(reader, object, path, MAX_COUNTERPART_RUNS);
    for (const cJSON *run = count > 0 ? object->child : NULL; run != NULL; run = run->next) {
        const cJSON *known = known_runs != NULL ? known_runs->child : NULL;
        Suggestion suggestion = {.typed = run->string};
        for (; known != NULL && strcmp(known->string, run->string) != 0; known = known->next) {
            suggestion_offer(&suggestion, known->string);
        }
        if (!is_plain_name(run->string) || (known_runs != NULL && known == NULL)) {
            read_fault(reader, path, "no run is called '%s'; %s", run->string,
                       suggestion_advice(&suggestion));
        }
        counterpart->runs[counterpart->run_count] = run->string;
        counterpart->labels[counterpart->run_count++] =
            read_text(reader, object, path, run->string, run->string);
    }
    if (count == 0) {
        read_fault(reader, path,
                   "name each run with its label, as {\"myrun\": \"my method\"}, or say in "
                   "'missing' why nothing is drawn");
    }
}

static void read_panels(const Reader *reader, const cJSON *object, const KeyPath *path,
                        Counterpart *counterpart)
{
    PanelSpec shared = {
        .x = {"time", "s", 1},
        .y = {"", "", 1},
        .series = {{.label = "", .file = chart_files[counterpart->chart], .x = "t", .where = "1"}},
        .series_count = 1,
    };
    read_panel_over(reader, object, path, &shared);
    const cJSON *list = json_member(object, "panels");
    const KeyPath *list_path = AT_KEY(path, "panels");
    size_t count = read_list(reader, list, list_path, MAX_COUNTERPART_PANELS);
    if ((count > 0) != (counterpart->chart == CHART_LINES || counterpart->chart == CHART_TABLE)) {
        read_fault(reader, list_path, "%s",
                   count > 0 ? "is for the charts lines and table"
                             : "expected a list of one or more, as [{\"value\": \"speed\"}]");
    }
    counterpart->panel_count = count > 0 ? count : 1;
    counterpart->panels = reader_alloc(reader, counterpart->panel_count, sizeof shared);
    for (size_t i = 0; counterpart->panels != NULL && i < counterpart->panel_count; i++) {
        counterpart->panels[i] = shared;
        if (count > 0) {
            read_panel(reader, cJSON_GetArrayItem(list, (int)i), AT_INDEX(list_path, i),
                       counterpart->run_count, &counterpart->panels[i]);
        }
    }
}

static void read_times(const Reader *reader, const cJSON *list, const KeyPath *path,
                       Counterpart *counterpart)
{
    typedef struct {
        double time;
    } SnapshotTime;
    static const Param param = PARAM_REAL(SnapshotTime, time, UNIT_S, 0, 0, 1e6, CHOSEN, "");
    counterpart->time_count = read_list(reader, list, path, MAX_SNAPSHOTS);
    for (size_t i = 0; i < counterpart->time_count; i++) {
        SnapshotTime instant = {0};
        read_value(reader, cJSON_GetArrayItem(list, (int)i), AT_INDEX(path, i), &param, &instant);
        counterpart->times[i] = instant.time;
    }
    if (counterpart->time_count > 0 && counterpart->chart != CHART_SNAPSHOTS) {
        read_fault(reader, path, "is for the chart snapshots");
    }
}

Counterpart *counterparts_read(const Reader *reader, const cJSON *list, const cJSON *known_runs,
                               size_t *count)
{
    static const char *const keys[] = {"number", "caption", "finding", "missing",   "runs",
                                       "panels", "times",   AXIS_KEYS, SERIES_KEYS, NULL};
    const KeyPath *list_path = AT_KEY(NULL, "counterparts");
    *count = read_list(reader, list, list_path, MAX_COUNTERPARTS);
    Counterpart *all = reader_alloc(reader, *count, sizeof *all);
    *count = all != NULL ? *count : 0;
    for (size_t i = 0; i < *count; i++) {
        const cJSON *item = cJSON_GetArrayItem(list, (int)i);
        const KeyPath *path = AT_INDEX(list_path, i);
        Counterpart *one = &all[i];
        if (!read_params(reader, item, path, counterpart_params, one, keys)) {
            continue;
        }
        one->number = read_text(reader, item, path, "number", "");
        one->caption = read_text(reader, item, path, "caption", "");
        one->finding = read_text(reader, item, path, "finding", "");
        one->missing = read_text(reader, item, path, "missing", NULL);
        if (one->number[0] == '\0') {
            read_fault(reader, path, "'number' is missing; add the paper's, as \"Fig. 4\"");
        }
        if (one->missing == NULL) {
            read_runs(reader, json_member(item, "runs"), AT_KEY(path, "runs"),
                      cJSON_IsObject(known_runs) ? known_runs : NULL, one);
            read_panels(reader, item, path, one);
            read_times(reader, json_member(item, "times"), AT_KEY(path, "times"), one);
        }
    }
    return all;
}

bool counterparts_record(cJSON *record, const char *paper, const cJSON *list, const char *folder)
{
    if (list == NULL) {
        return true;
    }
    cJSON *papers = json_member(record, "counterparts");
    papers = papers != NULL ? papers : cJSON_AddObjectToObject(record, "counterparts");
    cJSON *entry = cJSON_AddObjectToObject(papers, paper);
    return entry != NULL && write_text(entry, "folder", folder) &&
           json_put(entry, "list", json_exact_copy(list));
}

const cJSON *counterparts_recorded(const cJSON *record, const char *paper, const char **folder)
{
    const cJSON *entry = json_member(json_member(record, "counterparts"), paper);
    *folder = cJSON_GetStringValue(json_member(entry, "folder"));
    bool is_inside = *folder != NULL && text_starts_with(*folder, "runs/") &&
                     is_plain_name(*folder + strlen("runs/"));
    return is_inside ? json_member(entry, "list") : NULL;
}
