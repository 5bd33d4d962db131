/* What the reports of limit, falsify and tune are made of. `record` is the folder's search.json. */
#pragma once

#include "io/csv_reader.h"
#include "report/page/sections.h"

enum {
    MOST_SEARCH_ROWS = 500 /* of a table on the page */
};

void limit_sections(Page *page, const char *folder, const cJSON *record, Arena *arena,
                    Error *error);
void falsify_sections(Page *page, const char *folder, const cJSON *record, Arena *arena,
                      Error *error);
void tune_sections(Page *page, const char *folder, const cJSON *record, Arena *arena, Error *error);

/* What the command said. The conclusion, which was the last, comes first. */
void search_sentences(Page *page, const cJSON *record);

/* A CSV file of the folder, which must have that column. NULL on failure. */
CsvFile *open_search_table(const char *folder, const char *name, const char *column, Arena *arena,
                           Error *error);

/* The columns before `end`, or all if there is none of that name. The first `texts` are no numbers.
 */
void show_search_table(Page *page, CsvFile *file, int texts, const char *end, Arena *arena,
                       Error *error);

typedef struct {
    uint64_t run;
    const char *label;
} KeptRun;

/* The run whose number is in a column of the present row. Returns 1, or 0 if the cell is empty. */
size_t take_kept_run(const CsvFile *file, const char *column, const char *label, KeptRun *kept);

/* A heading, and scene_section for kept runs of one scene. */
void kept_runs_section(Page *page, const char *folder, const char *title, const KeptRun *kept,
                       size_t count, Error *error);
