/* The parameters of `astar` and `astar-wide`; settings.c describes each. */
#pragma once

#include "planners/bai/potential.h"
#include "planners/common/speed_profiler.h"
#include "planners/grid/search.h"

/* Control points this many cells apart only round a path's corners. */
enum {
    BAI_MIN_CONTROL_CELLS = 2
};

typedef struct {
    Heuristic heuristic;
    double cell_time, cell_width, grid_margin;
    double line_cost, design_speed, pull_out_steer;
    bool retries;

    double min_cell_length, min_map_length, map_extra_time;
    double margin_cells, grid_headway, grid_edge_margin, min_grid_slack;
    double narrow_margin_share, short_cell_share;
    int max_rounding_cells;
    double curve_grip_share, edge_overrun, min_held_gain;
    double lane_span_time;
    double pull_out_speed, pull_out_long, pull_out_medium;
    double follow_search_time, follow_retry_time;
    SpeedProfilerSettings profiler;
} BaiSharedSettings;

/* The baseline's table leaves all but `shared` at zero, which switches each stage off. */
typedef struct {
    BaiSharedSettings shared;
    int neighborhood;
    bool potential_field, smoothing;
    int control_cells;
    BaiFieldSettings potential;
} BaiSettings;

extern const Param bai_plain_params[];
extern const Param bai_wide_params[];

/* For PartInfo.conflict. */
const char *bai_wide_conflict(const void *settings);
