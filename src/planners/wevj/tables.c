#include "planners/wevj/tables.h"

enum {
    DRAWN_CURVES = 12,
    GRID_ALONG = 101,
    GRID_ACROSS = 33,
};

static const Interval grid_lengths = {100, 250}; /* m */

const char *const wevj_candidate_columns[] = {
    "t",
    "candidate",
    "start_s",
    "from_d",
    "to_d",
    "window_low",
    "window_high",
    "l1",
    "l2",
    "length",
    "end_time",
    "peak_heading",
    "peak_lat_accel",
    "mean_curvature",
    "risk",
    "risk_limit",
    "comfort_cost",
    "efficiency_cost",
    "total_cost",
    "status",
    "chosen",
    "obstacle_risk",
    NULL,
};
const char *const wevj_curve_columns[] = {"t", "candidate", "x", "y", "chosen", NULL};
const char *const wevj_risk_columns[] = {"t", "x", "y", "potential", "road", NULL};

void wevj_write_candidate_rows(const CurveFamily *family, const WevjCandidate *chosen,
                               RowSink *rows)
{
    const PathStart *start = &family->start;
    for (size_t i = 0; i < family->count; i++) {
        const WevjCandidate *candidate = &family->candidates[i];
        Cell cells[] = {
            cell_number(start->time),
            cell_number((double)i),
            cell_number(start->s),
            cell_number(start->lateral.d),
            cell_number(family->to),
            cell_number(family->window.low),
            cell_number(isinf(family->window.high) ? NAN : family->window.high),
            cell_number(candidate->l1),
            cell_number(candidate->l2),
            cell_number(candidate->length),
            cell_number(start->time + candidate->duration),
            cell_number(candidate->peak_heading),
            cell_number(candidate->peak_lat_accel),
            cell_number(candidate->curvature),
            cell_number(candidate->risk),
            cell_number(family->risk_limit),
            cell_number(candidate->comfort_cost),
            cell_number(candidate->efficiency_cost),
            cell_number(candidate->cost),
            cell_text(wevj_candidate_status_names[candidate->status]),
            cell_number(candidate == chosen),
            cell_number(candidate->obstacle_risk),
        };
        rows->add(rows, cells, COUNT_OF(cells));
    }
}

void wevj_write_curve_rows(const CurveFamily *family, const WevjCandidate *chosen,
                           const Frame *frame, RowSink *rows)
{
    size_t stride = (family->count + DRAWN_CURVES - 1) / DRAWN_CURVES;
    for (size_t i = 0; i < family->count; i++) {
        const WevjCandidate *candidate = &family->candidates[i];
        if (i % stride != 0 && candidate != chosen) {
            continue;
        }
        Bezier curve = family_curve(family, candidate);
        for (int j = 0; j < WEVJ_CURVE_SAMPLES; j++) {
            Vec2 place = bezier_at(&curve, j / (WEVJ_CURVE_SAMPLES - 1.0)).position;
            Vec2 world = frame_to_world(frame, (Frenet){place.x, place.y});
            Cell cells[] = {cell_number(family->start.time), cell_number((double)i),
                            cell_number(world.x), cell_number(world.y),
                            cell_number(candidate == chosen)};
            rows->add(rows, cells, COUNT_OF(cells));
        }
    }
}

void wevj_write_risk_rows(const RiskField *field, const Observation *seen, const Frame *frame,
                          RowSink *rows)
{
    Interval edges = road_edges(field->road);
    double length = grid_lengths.low;
    for (const ObstacleRisk *source = field->sources; source < field->sources + field->count;
         source++) {
        length = clamp(source->place.s + source->reach - seen->place.s, length, grid_lengths.high);
    }
    for (int i = 0; i < GRID_ALONG; i++) {
        for (int j = 0; j < GRID_ACROSS; j++) {
            Frenet place = {seen->place.s + length * i / (GRID_ALONG - 1),
                            lerp(edges.low, edges.high, j / (GRID_ACROSS - 1.0))};
            Vec2 world = frame_to_world(frame, place);
            RiskParts risk = risk_parts_at(field, place, 0);
            Cell cells[] = {cell_number(seen->time), cell_number(world.x), cell_number(world.y),
                            cell_number(risk.obstacles + risk.road), cell_number(risk.road)};
            rows->add(rows, cells, COUNT_OF(cells));
        }
    }
}
