#include "planners/lu/details.h"

enum {
    PIECES = 24 /* in which a sigmoid is written */
};

const char *const lu_curvature_columns[] = {"t",        "x",         "y", "curvature",
                                            "yaw_rate", "lat_accel", NULL};

const char *const lu_sigmoid_columns[] = {"t",        "curve",     "candidate", "chosen",
                                          "feasible", "steepness", "center",    "length",
                                          "x",        "y",         NULL};

void lu_write_curvature(RoadPath path, const Mission *mission, const Observation *seen,
                        RowSink *rows)
{
    Lateral at = path_at(path, seen->place.s);
    Vec2 point = frame_to_world(&mission->frame, (Frenet){seen->place.s, at.d});
    double curvature = lu_curvature(at);
    Cell cells[] = {cell_number(seen->time),
                    cell_number(point.x),
                    cell_number(point.y),
                    cell_number(curvature),
                    cell_number(curvature * mission->target_speed),
                    cell_number(curvature * square(mission->target_speed))};
    rows->add(rows, cells, COUNT_OF(cells));
}

static void write_candidates(const Sigmoid *best, size_t curve, const Mission *mission, double time,
                             RowSink *rows)
{
    /* The barrier method lists no candidates, so these are its result with P_a multiplied by x and
     * P_c moved by y of the domain. */
    static const Vec2 changes[] = {{1, 0},      {0.6, 0}, {1.5, 0},     {1.5, -0.15},
                                   {1.5, 0.15}, {2.5, 0}, {2.5, -0.15}, {2.5, 0.15}};
    Interval domain = best->domain;
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        SigmoidCandidate candidate =
            sigmoid_candidate(&best->task, changes[i].x * best->steepness,
                              best->center + changes[i].y * (domain.high - domain.low));
        for (int j = 0; j <= PIECES; j++) {
            double s = lerp(domain.low, domain.high, (double)j / PIECES);
            Vec2 point =
                frame_to_world(&mission->frame, (Frenet){s, sigmoid_at(&candidate.curve, s).d});
            Cell cells[] = {cell_number(time),
                            cell_number((double)curve),
                            cell_number((double)i),
                            cell_number(i == 0),
                            cell_number(candidate.feasible),
                            cell_number(candidate.curve.steepness),
                            cell_number(candidate.curve.center),
                            cell_number(candidate.length),
                            cell_number(point.x),
                            cell_number(point.y)};
            rows->add(rows, cells, COUNT_OF(cells));
        }
    }
}

void lu_write_sigmoids(const LuRoute *route, double from, const Mission *mission, double time,
                       RowSink *rows)
{
    for (size_t i = 0; i < route->count; i++) {
        const Sigmoid *curve = &route->curves[i];
        if (curve->steepness > 0 && curve->domain.low >= from) {
            write_candidates(curve, i, mission, time, rows);
        }
    }
}
