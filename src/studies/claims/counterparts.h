/* A paper's figures and tables, each with what the report draws in its place, or why it draws
 * nothing. docs/counterparts.md describes the list. Texts point into the JSON that was read. */
#pragma once

#include "formats/reader.h"

enum {
    MAX_COUNTERPARTS = 128,
    MAX_COUNTERPART_RUNS = 8,
    MAX_COUNTERPART_PANELS = 12,
    MAX_PANEL_SERIES = 8,
    MAX_SNAPSHOTS = 8
};

typedef enum {
    CHART_LINES,
    CHART_TABLE,
    CHART_SCENE,
    CHART_SNAPSHOTS,
    CHART_FIELD,
    CHART_SEARCH,
    CHART_CURVES,
    CHART_DECISIONS
} ChartKind;

typedef enum {
    SERIES_LINE,
    SERIES_THIN,
    SERIES_POINTS,
    SERIES_RINGS,
    SERIES_CELLS
} SeriesStyle;

/* What is taken from a file of each run. `x`, `value` and `where` are formulas over its columns. */
typedef struct {
    const char *label;
    const char *file, *x, *value, *where;
    const char *words; /* a column of text that is drawn in place of `value`, or NULL */
    const char *by;    /* a column of text, for each of whose words there is a series; or NULL */
    SeriesStyle style;
} SeriesSpec;

typedef struct {
    const char *label, *unit;
    double unit_in_si;
} AxisSpec;

/* Of a chart; in a table, a row. */
typedef struct {
    AxisSpec x, y;
    bool to_scale;
    double published[MAX_COUNTERPART_RUNS]; /* in y's unit, for each run; NAN for none */
    SeriesSpec series[MAX_PANEL_SERIES];
    size_t series_count;
} PanelSpec;

typedef struct {
    const char *number, *caption;
    const char *finding; /* what the file's own runs show; may be empty */
    const char *missing; /* why nothing is drawn; NULL if the rest applies */
    ChartKind chart;
    const char *runs[MAX_COUNTERPART_RUNS], *labels[MAX_COUNTERPART_RUNS];
    size_t run_count;
    double times[MAX_SNAPSHOTS]; /* s */
    size_t time_count;
    PanelSpec *panels; /* at least one */
    size_t panel_count;
} Counterpart;

/* `list` may be NULL. The counterparts live in the reader's arena. `known_runs` is the object whose
 * keys name the paper's runs, or NULL to take any name. */
Counterpart *counterparts_read(const Reader *reader, const cJSON *list, const cJSON *known_runs,
                               size_t *count);

/* Adds a paper's list, which may be NULL, to the record of a reproduction, with the folder of its
 * runs. False when out of memory. */
bool counterparts_record(cJSON *record, const char *paper, const cJSON *list, const char *folder);

/* The list that was recorded, and in `folder` its runs' folder. NULL if there is none. */
const cJSON *counterparts_recorded(const cJSON *record, const char *paper, const char **folder);
