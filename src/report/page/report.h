/* The report of a folder of results, whichever command wrote it. */
#pragma once

#include "report/page/page.h"

typedef struct {
    const char *folder;
    unsigned extra_formats; /* ImageFormats */
    /* Optional: the words after "veer" that made a single run, which its folder does not record. */
    const char *const *command;
    bool with_times; /* a sweep's page shows its planning times */
} ReportRequest;

/* Writes report.html and figures/ into the folder, and says whether gnuplot drew the figures. */
bool report_write(const ReportRequest *request, bool *has_figures, Error *error);

/* Refuses a folder in which a report would cost a file that is not veer's own. */
bool report_check_folder(const char *folder, unsigned extra_formats, Error *error);
