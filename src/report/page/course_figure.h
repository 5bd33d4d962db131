/* The course of a search: columns of one of its files against the number of the run, in panels one
 * above the other. */
#pragma once

#include "report/page/page.h"

/* `columns` ends with NULL, and every key of the file follows them. One without a number is left
 * out. Rows that have a stage are told apart by it, and by whether they fail. */
void course_figure(Page *page, const char *path, const char *const *columns, const char *caption,
                   Error *error);
