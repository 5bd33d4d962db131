/* The rows of the files in which a saved run shows the stages of astar-apf at work. */
#pragma once

#include "planners/qian/modes.h"
#include "planners/qian/spline.h"

extern const char *const qian_decision_columns[];
extern const char *const qian_membership_columns[];
extern const char *const qian_path_columns[];

/* A row for each lane that was checked, or one row if none was. */
void qian_write_decisions(const QianModes *modes, const Observation *seen, RowSink *rows);

/* The corners of every fuzzy set, from left to right (Fig. 6). */
void qian_write_memberships(const QianDecisionSettings *settings, RowSink *rows);

/* The cells of the last A* route. */
void qian_write_route(const QianRouter *router, const Mission *mission, RowSink *rows);

/* The field's path, before it is rounded. */
void qian_write_field_path(const QianSpline *spline, const Mission *mission, double time,
                           RowSink *rows);
