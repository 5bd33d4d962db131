/* report.html: one file that opens offline. Every function takes anyone's text and keeps it text.
 */
#pragma once

#include "report/page/figure.h"
#include "report/page/run_data.h"
#include "report/table.h"

#define REPORT_FILE "report.html"

typedef struct Page Page;

typedef struct {
    const char *folder;
    const char *title;
    const char *version;        /* of the veer that made the results; NULL if unknown */
    const char *const *command; /* that made them, after "veer"; ends with NULL; or NULL */
    unsigned extra_formats;
    bool with_times;
} PageSetup;

/* NULL on failure. Later faults go to `error`, and keep the page from being written. */
Page *page_open(const PageSetup *setup, Arena *arena, Error *error);
bool page_close(Page *page);

FigureSet *page_figure_set(Page *page);

/* The colour of a planner or configuration, the same each time it is asked for. */
size_t page_colour(Page *page, const char *label);

/* Level 1 also enters the page's contents. */
void page_heading(Page *page, int level, const char *text);
void page_paragraph(Page *page, const char *format, ...) PRINTF_LIKE(2);

/* Cells that are an outcome or a verdict are marked as such; a column headed "command" is code. */
void page_table(Page *page, const Table *table);

/* Finishes the plot, which may be NULL after a fault, and shows it. */
void page_figure(Page *page, Plot *plot, const char *caption);

/* Figures and tables go by `name` in place of a serial number, and their captions open with `lead`,
 * until this is called with NULL. The caller keeps both texts until then. */
void page_name_figures(Page *page, const char *name, const char *lead);

void page_replay(Page *page, RunGroup group);

/* `words`, which end with NULL, as one line that a POSIX shell reads back as just those. NULL when
 * out of memory. */
char *shell_line(const char *const *words, Arena *arena);
