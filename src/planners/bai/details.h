/* The rows of search.csv and field.csv, in world coordinates. */
#pragma once

#include "planners/bai/curve.h"

extern const char *const bai_search_columns[];
extern const char *const bai_field_columns[];

void bai_write_search(const BaiMap *map, const GridPath *path, const BaiCurve *curve, double time,
                      RowSink *rows);

/* Nothing, if the map has no field. */
void bai_write_field(const BaiMap *map, double time, RowSink *rows);
