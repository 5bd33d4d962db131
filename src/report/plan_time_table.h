/* The planning times of a sweep's stacks, as --timing shows them. */
#pragma once

#include "report/table.h"
#include "sweep/plan_times.h"

#define PLAN_TIME_NOTE                                                                            \
    "Planning time by the clock. The median is that of the runs' medians, which leave out calls " \
    "that keep the last plan."

/* For people: a row for each stack. */
void plan_time_table(Table *table, const PlanTimes *times);

/* For programs: two rows for each stack, with the columns of summary.csv. */
void plan_time_summary_rows(Table *table, const PlanTimes *times);
