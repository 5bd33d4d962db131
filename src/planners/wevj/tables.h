/* The tables that show a lane-change decision: its candidates, their curves and the risk field. */
#pragma once

#include "planners/wevj/family.h"

extern const char *const wevj_candidate_columns[];
extern const char *const wevj_curve_columns[];
extern const char *const wevj_risk_columns[];

/* `chosen` is one of the family's candidates, or NULL. */
void wevj_write_candidate_rows(const CurveFamily *family, const WevjCandidate *chosen,
                               RowSink *rows);
void wevj_write_curve_rows(const CurveFamily *family, const WevjCandidate *chosen,
                           const Frame *frame, RowSink *rows);

/* A grid from edge to edge, from the vehicle to beyond the obstacles near it. */
void wevj_write_risk_rows(const RiskField *field, const Observation *seen, const Frame *frame,
                          RowSink *rows);
