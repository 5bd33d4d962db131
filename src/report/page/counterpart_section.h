/* The counterparts to a paper's figures and tables, under the paper's own numbers. */
#pragma once

#include "report/page/page.h"

/* Draws those that `record`, the folder's reproduce.json, has for a paper, and adds those that
 * cannot be drawn to `missing`, which starts empty. False if the record has none. */
bool counterparts_section(Page *page, const char *folder, const cJSON *record, const char *paper,
                          Table *missing, Error *error);

/* Shows that table, unless it is empty. */
void missing_counterparts_section(Page *page, const Table *missing);
