#include "planners/bai/settings.h"

static const Param shared_params[] = {
    PARAM_CHOICE(BaiSharedSettings, heuristic, heuristic_names, HEURISTIC_MANHATTAN, PAPER,
                 "the search's estimate of the distance to go"),
    PARAM_REAL(BaiSharedSettings, cell_time, UNIT_S, 0.2, 0.1, 1, CHOSEN,
               "a cell's length, as the time that it takes to drive"),
    PARAM_REAL(BaiSharedSettings, cell_width, UNIT_M, 0.35, 0.1, 1, CHOSEN,
               "a cell's size across the road"),
    PARAM_REAL(BaiSharedSettings, grid_margin, UNIT_M, 0.6, 0, 3, CHOSEN,
               "gap beside an obstacle within which cells are occupied, where there is room"),
    PARAM_REAL(BaiSharedSettings, line_cost, UNIT_NONE, 0.1, 0, 10, CHOSEN,
               "extra cost of driving astride a lane line, as a share of the length"),
    PARAM_REAL(BaiSharedSettings, design_speed, UNIT_MPS, 0, 0, 70, CHOSEN,
               "a slower vehicle takes the path made for this speed, where that fits; 0 for none"),
    PARAM_REAL(BaiSharedSettings, pull_out_steer, UNIT_RAD, 28 * DEGREE, DEGREE, 60 * DEGREE,
               CHOSEN, "largest front-wheel angle with which to pull out after a stop"),
    PARAM_BOOL(BaiSharedSettings, retries, true, CHOSEN,
               "with no free curve, search maps with other margins and cells, and pull out"),
    PARAM_REAL(BaiSharedSettings, min_cell_length, UNIT_M, 1, 0.5, 5, CHOSEN | ADVANCED,
               "a cell's least length"),
    PARAM_REAL(BaiSharedSettings, min_map_length, UNIT_M, 120, 20, 500, CHOSEN | ADVANCED,
               "a map's least length, where the sensor reaches that far"),
    PARAM_REAL(BaiSharedSettings, map_extra_time, UNIT_S, 5, 0, 20, CHOSEN | ADVANCED,
               "driving time by which a map reaches past the end of a plan"),
    PARAM_REAL(BaiSharedSettings, margin_cells, UNIT_NONE, 2, 0, 10, CHOSEN | ADVANCED,
               "cells that are occupied before and behind an obstacle, where there is room"),
    PARAM_REAL(BaiSharedSettings, grid_headway, UNIT_S, 0.5, 0, 3, CHOSEN | ADVANCED,
               "a moving obstacle counts as longer at both ends by this time at its speed"),
    PARAM_REAL(BaiSharedSettings, grid_edge_margin, UNIT_M, 0.25, 0, 1, CHOSEN | ADVANCED,
               "gap between the road's edges and a vehicle in the outermost cells"),
    PARAM_REAL(BaiSharedSettings, min_grid_slack, UNIT_M, 0.1, 0, 1, CHOSEN | ADVANCED,
               "least by which the margin beside an obstacle exceeds min_clearance"),
    PARAM_REAL(BaiSharedSettings, narrow_margin_share, UNIT_NONE, 0.5, 0, 1, CHOSEN | ADVANCED,
               "share of grid_margin that the later searches and a preferred curve keep"),
    PARAM_REAL(BaiSharedSettings, short_cell_share, UNIT_NONE, 0.7, 0.2, 1, CHOSEN | ADVANCED,
               "length of the last searches' cells, as a share of that for the present speed"),
    PARAM_INT(BaiSharedSettings, max_rounding_cells, 5, BAI_MIN_CONTROL_CELLS, 12,
              CHOSEN | ADVANCED,
              "most cells between the control points that round corners, without smoothing"),
    PARAM_REAL(BaiSharedSettings, curve_grip_share, UNIT_NONE, 0.8, 0.1, 1, CHOSEN | ADVANCED,
               "share of the grip that a curve may ask for"),
    PARAM_REAL(BaiSharedSettings, edge_overrun, UNIT_M, 0.2, 0, 1, CHOSEN | ADVANCED,
               "how much further out a vehicle that is over a road edge may go on its way back"),
    PARAM_REAL(BaiSharedSettings, min_held_gain, UNIT_M, 10, 0, 100, CHOSEN | ADVANCED,
               "how much further a blocked path must lead to replace another blocked one"),
    PARAM_REAL(BaiSharedSettings, lane_span_time, UNIT_S, 1.2, 0.3, 5, CHOSEN | ADVANCED,
               "driving time between the control points of a return to the lane"),
    PARAM_REAL(BaiSharedSettings, pull_out_speed, UNIT_MPS, 1, 0, 5, CHOSEN | ADVANCED,
               "speed below which a blocked vehicle also tries a plain lane change"),
    PARAM_REAL(BaiSharedSettings, pull_out_long, UNIT_NONE, 1.5, 1, 4, CHOSEN | ADVANCED,
               "length of the first such lane change, over the shortest that can be steered"),
    PARAM_REAL(BaiSharedSettings, pull_out_medium, UNIT_NONE, 1.2, 1, 4, CHOSEN | ADVANCED,
               "length of the second, likewise; the third is the shortest"),
    PARAM_REAL(
        BaiSharedSettings, follow_search_time, UNIT_S, 0.5, 0, 10, CHOSEN | ADVANCED,
        "least time between two searches while the vehicle follows one leader with gentle braking"),
    PARAM_REAL(BaiSharedSettings, follow_retry_time, UNIT_S, 2, 0, 30, CHOSEN | ADVANCED,
               "the same, for the searches with other margins and cells"),
    PARAM_GROUP(BaiSharedSettings, profiler, profiler_params),
    PARAM_END,
};

const Param bai_plain_params[] = {PARAM_GROUP(BaiSettings, shared, shared_params), PARAM_END};

const Param bai_wide_params[] = {
    PARAM_INT(BaiSettings, neighborhood, 9, 3, GRID_MAX_NEIGHBORHOOD, PAPER,
              "side of the square of cells that one step can reach: 3, 5, 7 or 9"),
    PARAM_BOOL(BaiSettings, potential_field, true, PAPER, "add the field's force to the cost"),
    PARAM_BOOL(BaiSettings, smoothing, true, PAPER,
               "smooth the path with a B-spline; otherwise only its corners are rounded"),
    PARAM_INT(BaiSettings, control_cells, 5, BAI_MIN_CONTROL_CELLS, 12, CHOSEN,
              "cells between the B-spline's control points, where obstacles allow"),
    PARAM_GROUP(BaiSettings, potential, bai_field_params),
    PARAM_GROUP(BaiSettings, shared, shared_params),
    PARAM_END,
};

const char *bai_wide_conflict(const void *settings)
{
    const BaiSettings *wide = settings;
    return wide->neighborhood % 2 == 0 ? "neighborhood must be odd: use 3, 5, 7 or 9" : NULL;
}
