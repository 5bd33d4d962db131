#include "planners/lu/field.h"

#include "prediction/forecast.h"

/* A Gaussian is left out beyond this many X_s, where it has fallen to 2e-11 of its height. */
static const double gaussian_reach = 7;

static const double min_spread = 0.1; /* m; keeps the Gaussian on a thin post finite */
static const double tie_tolerance =
    1e-9; /* relative difference within which two potentials are equal */

enum {
    MAX_SCAN = 256,
    MAX_REFINEMENTS = 40,
    GRID_ALONG = 100,
    GRID_ACROSS = 28,
};

static const char *const safe_distance_names[] = {"fixed", "speeds", NULL};

const Param lu_field_params[] = {
    PARAM_BOOL(LuFieldSettings, obstacle_field, true, PAPER, "put a hill on each obstacle"),
    PARAM_BOOL(LuFieldSettings, edge_field, true, PAPER, "let the road's edges push"),
    PARAM_REAL(LuFieldSettings, lane_gain, UNIT_NONE, 0.5, 0.001, 1000, PAPER,
               "a: strength of the pull toward the target lane"),
    PARAM_REAL(LuFieldSettings, edge_gain, UNIT_NONE, 100, 0, 1e5, PAPER,
               "b: strength of the push from the road's edges"),
    PARAM_REAL(LuFieldSettings, obstacle_gain, UNIT_NONE, 1e4, 0, 1e7, PAPER,
               "a_sta: volume of the hill on each obstacle"),
    PARAM_REAL(LuFieldSettings, edge_inset, UNIT_M, 1, 0, 10, PAPER,
               "how far inside each edge its push begins"),
    PARAM_CHOICE(LuFieldSettings, safe_distances, safe_distance_names, LU_DISTANCES_FIXED, PAPER,
                 "size of a hill: safe_length and safe_width, or from the speeds by eq. 3"),
    PARAM_REAL(LuFieldSettings, safe_length, UNIT_M, 20, 1, 200, PAPER,
               "X_s: a hill's standard deviation along the road"),
    PARAM_REAL(LuFieldSettings, safe_width, UNIT_M, 1.5, 0.1, 20, PAPER,
               "Y_s: a hill's standard deviation across the road"),
    PARAM_REAL(LuFieldSettings, planning_range, UNIT_M, 200, 10, 2000, PAPER,
               "distance within which obstacles shape the path"),
    PARAM_REAL(LuFieldSettings, edge_margin, UNIT_M, 0.2, 0, 3, CHOSEN,
               "least room between the vehicle's side and the road's edge"),
    PARAM_END,
};

struct LuGaussian {
    Frenet place, spread;
    const Forecast *forecast;
    double height;
};

/* A Gaussian across the road, at one station. */
struct LuGaussianCut {
    double d, height;
    double sharpness; /* 1 / Y_s^2 */
};

/* `outer` less `inset` at each end, or its middle if that leaves nothing. */
static Interval shrunk(Interval outer, double inset)
{
    double middle = interval_middle(outer);
    return (Interval){lesser(outer.low + inset, middle), greater(outer.high - inset, middle)};
}

bool lu_field_init(LuField *field, const LuFieldSettings *settings, const Mission *mission,
                   Arena *arena)
{
    Interval edges = road_edges(mission->road);
    Interval drivable = shrunk(edges, 0.5 * mission->vehicle.width + settings->edge_margin);
    *field = (LuField){
        .settings = settings,
        .mission = mission,
        .force_free = shrunk(edges, settings->edge_inset),
        .drivable = interval_with(drivable, mission->home_d),
        .gaussians = ARENA_NEW(arena, struct LuGaussian, mission->max_obstacles + 1),
        .cuts = ARENA_NEW(arena, struct LuGaussianCut, mission->max_obstacles + 1),
    };
    return field->gaussians != NULL && field->cuts != NULL;
}

bool lu_field_includes(const LuField *field, const Observation *seen,
                       const ObservedObstacle *obstacle)
{
    return interval_gap(obstacle->s, interval_around(seen->place.s, 0)) <=
           field->settings->planning_range;
}

Frenet lu_field_safe_distances(const LuField *field, const Observation *seen,
                               const ObservedObstacle *obstacle)
{
    if (field->settings->safe_distances == LU_DISTANCES_FIXED) {
        return (Frenet){field->settings->safe_length, field->settings->safe_width};
    }
    /* Eq. 3, for an ego that runs along its lane: a field that grew with the ego's own swerve would
     * feed it. */
    const Mission *mission = field->mission;
    double grip = mission->friction * GRAVITY;
    double closing = state_speed(&seen->ego) - obstacle->rate.s;
    double length = 0.5 * (obstacle->s.high - obstacle->s.low) +
                    square(closing) / (2 * lesser(mission->vehicle.max_decel, grip));
    double width =
        0.5 * (obstacle->d.high - obstacle->d.low) + square(obstacle->rate.d) / (2 * grip);
    return (Frenet){greater(length, min_spread), greater(width, min_spread)};
}

void lu_field_observe(LuField *field, const Observation *seen)
{
    field->gaussian_count = 0;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &seen->obstacles[i];
        if (field->settings->obstacle_field && lu_field_includes(field, seen, obstacle)) {
            Frenet spread = lu_field_safe_distances(field, seen, obstacle);
            field->gaussians[field->gaussian_count++] = (struct LuGaussian){
                .place = obstacle->place,
                .spread = spread,
                .forecast = obstacle->forecast,
                .height = field->settings->obstacle_gain / (2 * PI * spread.s * spread.d),
            };
        }
    }
}

LuSection lu_field_section(const LuField *field, double s, double time)
{
    LuSection section = {.field = field, .min_spread = INFINITY};
    for (const struct LuGaussian *gaussian = field->gaussians;
         gaussian < field->gaussians + field->gaussian_count; gaussian++) {
        Frenet shift = forecast_shift(gaussian->forecast, time);
        double along = (s - gaussian->place.s - shift.s) / gaussian->spread.s;
        if (fabs(along) < gaussian_reach) {
            field->cuts[section.cut_count++] = (struct LuGaussianCut){
                gaussian->place.d + shift.d, gaussian->height * exp(-0.5 * square(along)),
                1 / square(gaussian->spread.d)};
            section.min_spread = lesser(section.min_spread, gaussian->spread.d);
        }
    }
    return section;
}

/* The potential with its first two derivatives by d. */
typedef struct {
    double value, slope, bend;
} LuPotential;

static LuPotential potential_at(const LuSection *section, double d)
{
    const LuField *field = section->field;
    double off_lane = d - field->mission->home_d;
    double over = d - clamp(d, field->force_free.low, field->force_free.high);
    double a = field->settings->lane_gain;
    double b = over != 0 && field->settings->edge_field ? field->settings->edge_gain : 0;
    LuPotential sum = {a * square(off_lane) + b * square(over), 2 * (a * off_lane + b * over),
                       2 * (a + b)};
    for (const struct LuGaussianCut *cut = field->cuts; cut < field->cuts + section->cut_count;
         cut++) {
        double pull = (d - cut->d) * cut->sharpness;
        double value = cut->height * exp(-0.5 * pull * (d - cut->d));
        sum.value += value;
        sum.slope -= value * pull;
        sum.bend += value * (square(pull) - cut->sharpness);
    }
    return sum;
}

double lu_section_potential(const LuSection *section, double d)
{
    return potential_at(section, d).value;
}

/* A local minimum, by Newton's method, with bisection when that leaves the bracket. */
static double refine_minimum(const LuSection *section, Interval bracket, double d)
{
    for (int i = 0; i < MAX_REFINEMENTS; i++) {
        LuPotential here = potential_at(section, d);
        *(here.slope < 0 ? &bracket.low : &bracket.high) = d;
        double next = d - here.slope / here.bend;
        if (!(here.bend > 0 && next >= bracket.low && next <= bracket.high)) {
            next = interval_middle(bracket);
        }
        if (fabs(next - d) < 1e-5) {
            return next;
        }
        d = next;
    }
    return d;
}

typedef struct {
    double d, value;
} LuMinimum;

/* Candidates must come from right to left, for the rule on ties. */
static void keep_if_lower(LuMinimum *lowest, const LuField *field, double d, double value)
{
    bool more_road_left = field->mission->home_d <= interval_middle(field->force_free) + 1e-6;
    if (value < lowest->value * (more_road_left ? 1 + tie_tolerance : 1 - tie_tolerance)) {
        *lowest = (LuMinimum){d, value};
    }
}

double lu_section_lowest(const LuSection *section, Interval range)
{
    const LuField *field = section->field;
    double lane_d = field->mission->home_d;
    if (section->cut_count == 0 && lane_d >= field->force_free.low &&
        lane_d <= field->force_free.high) {
        return clamp(lane_d, range.low, range.high);
    }
    /* A local minimum lies wherever the slope turns from falling to rising, and at an end that it
     * faces.
     */
    double width = range.high - range.low;
    int steps = 1 + (int)lesser(2 * width / section->min_spread, MAX_SCAN);
    LuMinimum lowest = {range.low, INFINITY};
    LuPotential before = potential_at(section, range.low);
    if (before.slope >= 0) {
        keep_if_lower(&lowest, field, range.low, before.value);
    }
    for (int i = 0; i < steps; i++) {
        Interval step = {range.low + width * i / steps, range.low + width * (i + 1) / steps};
        LuPotential after = potential_at(section, step.high);
        if (before.slope < 0 && after.slope >= 0) {
            double guess = lerp(step.low, step.high, before.slope / (before.slope - after.slope));
            double d = refine_minimum(section, step, guess);
            keep_if_lower(&lowest, field, d, lu_section_potential(section, d));
        }
        before = after;
    }
    if (before.slope < 0) {
        keep_if_lower(&lowest, field, range.high, before.value);
    }
    return lowest.d;
}

const char *const lu_field_columns[] = {"t", "x", "y", "potential", NULL};

void lu_field_write(const LuField *field, const Observation *seen, RowSink *rows)
{
    Interval edges = road_edges(field->mission->road);
    for (int i = 0; i <= GRID_ALONG; i++) {
        double s = seen->place.s + field->settings->planning_range * i / GRID_ALONG;
        LuSection section = lu_field_section(field, s, 0);
        for (int j = 0; j <= GRID_ACROSS; j++) {
            double d = lerp(edges.low, edges.high, (double)j / GRID_ACROSS);
            Vec2 point = frame_to_world(&field->mission->frame, (Frenet){s, d});
            Cell cells[] = {cell_number(seen->time), cell_number(point.x), cell_number(point.y),
                            cell_number(lu_section_potential(&section, d))};
            rows->add(rows, cells, COUNT_OF(cells));
        }
    }
}
