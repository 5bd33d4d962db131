#include "planners/qian/details.h"

const char *const qian_decision_columns[] = {
    "t",
    "mode",
    "lane",
    "leader_gap",
    "field_radius",
    "checked_lane",
    "motive",
    "speed_ratio",
    "risk",
    "distance_ratio",
    "index",
    "front_gap",
    "front_needed",
    "rear_gap",
    "rear_needed",
    "threat_time",
    "open",
    NULL,
};

/* `value`, or an empty cell if there is no vehicle at `gap`. */
static Cell cell_if_near(double gap, double value)
{
    return cell_number(isfinite(gap) ? value : (double)NAN);
}

void qian_write_decisions(const QianModes *modes, const Observation *seen, RowSink *rows)
{
    for (size_t i = 0; i == 0 || i < modes->check_count; i++) {
        const QianLaneCheck *check = &modes->checks[i];
        Cell cells[] = {
            cell_number(seen->time),
            cell_text(qian_mode_names[modes->mode]),
            cell_number(modes->lane),
            cell_number(modes->leader_gap),
            cell_number(modes->radius),
            cell_number(check->lane),
            cell_text(qian_motive_names[check->motive]),
            cell_number(check->inputs.speed),
            cell_number(check->inputs.risk),
            cell_if_near(check->rear.gap, check->inputs.distance),
            cell_number(check->index),
            cell_if_near(check->front.gap, check->front.gap),
            cell_if_near(check->front.gap, check->front.needed),
            cell_if_near(check->rear.gap, check->rear.gap),
            cell_if_near(check->rear.gap, check->rear.needed),
            cell_if_near(check->threat_time, check->threat_time),
            cell_number(check->open),
        };
        const size_t first_of_check = 5;
        for (size_t j = first_of_check; modes->check_count == 0 && j < COUNT_OF(cells); j++) {
            cells[j] = cell_number(NAN);
        }
        rows->add(rows, cells, COUNT_OF(cells));
    }
}

const char *const qian_membership_columns[] = {"variable", "set", "value", "membership", NULL};

static void write_sets(const char *name, const char *const *sets, const FuzzyVariable *variable,
                       Interval range, RowSink *rows)
{
    size_t last = variable->count - 1;
    for (size_t i = 0; i <= last; i++) {
        const Vec2 corners[] = {
            i == 0 ? (Vec2){range.low, 1} : (Vec2){variable->peaks[i - 1], 0},
            {variable->peaks[i], 1},
            i == last ? (Vec2){range.high, 1} : (Vec2){variable->peaks[i + 1], 0},
        };
        for (size_t j = 0; j < COUNT_OF(corners); j++) {
            Cell cells[] = {cell_text(name), cell_text(sets[i]), cell_number(corners[j].x),
                            cell_number(corners[j].y)};
            rows->add(rows, cells, COUNT_OF(cells));
        }
    }
}

void qian_write_memberships(const QianDecisionSettings *settings, RowSink *rows)
{
    static const char *const names[] = {"speed_ratio", "risk", "distance_ratio"};
    static const char *const sets[][FUZZY_MAX_SETS] = {
        {"slow", "medium", "fast"},
        {"small", "medium", "large"},
        {"extremely dangerous", "dangerous", "medium", "safe", "extremely safe"},
    };
    static const char *const index_sets[FUZZY_MAX_SETS] = {"NL", "NM", "Z", "PM", "PL"};
    const FuzzySystem system = qian_decision_system(settings);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        /* An input's end sets have no end. They are shown for one more step, but not below 0. */
        const FuzzyVariable *input = &system.inputs[i];
        double step = input->peaks[1] - input->peaks[0];
        Interval range = {greater(input->peaks[0] - step, 0),
                          input->peaks[input->count - 1] + step};
        write_sets(names[i], sets[i], input, range, rows);
    }
    write_sets("index", index_sets, &system.output, (Interval){system.low, system.high}, rows);
}

const char *const qian_path_columns[] = {"t", "x", "y", NULL};

static void write_point(const Mission *mission, double time, Frenet place, RowSink *rows)
{
    Vec2 point = frame_to_world(&mission->frame, place);
    Cell cells[] = {cell_number(time), cell_number(point.x), cell_number(point.y)};
    rows->add(rows, cells, COUNT_OF(cells));
}

void qian_write_route(const QianRouter *router, const Mission *mission, RowSink *rows)
{
    const GridPath *route = &router->route;
    size_t cell = 0;
    for (int column = 0; column < router->columns && route->count > 0; column++) {
        while (cell + 1 < route->count && route->cells[cell + 1].x <= column) {
            cell++;
        }
        Frenet place = {router->s + column * router->cell_length,
                        road_lane_center(mission->road, route->cells[cell].y)};
        write_point(mission, router->time, place, rows);
    }
}

void qian_write_field_path(const QianSpline *spline, const Mission *mission, double time,
                           RowSink *rows)
{
    for (size_t i = 0; i < QIAN_TARGET_NODES; i++) {
        write_point(mission, time, (Frenet){spline->s[i], spline->target[i]}, rows);
    }
}
