/* The papers' own kinds of figure, each from a file that a planner leaves in its run's folder. */
#pragma once

#include "report/page/page.h"

/* One run's drawing: where it goes, and what it is made from. */
typedef struct {
    Page *page;
    const RunData *run;
    const DataTable *table; /* has rows */
    Arena *arena;
    Error *error;
} DetailSource;

/* Each returns whether the table held something to draw. */
bool field_figure(const DetailSource *detail);     /* field.csv */
bool search_figure(const DetailSource *detail);    /* search.csv */
bool curves_figure(const DetailSource *detail);    /* curves.csv */
bool costs_figure(const DetailSource *detail);     /* candidates.csv */
bool decisions_figure(const DetailSource *detail); /* decisions.csv */

/* Shows the plot under the run's label and a caption, and returns true. */
bool detail_show(const DetailSource *detail, Plot *plot, const char *format, ...) PRINTF_LIKE(3);
