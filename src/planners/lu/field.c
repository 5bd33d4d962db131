#include "planners/lu/field.h"

#include "prediction/forecast.h"

static const double min_spread = 0.1; /* m; keeps the Gaussian on a thin post finite */
static const double same_line = 1e-7; /* m; offsets this close differ only by rounding */
static const double tie_tolerance =
    1e-9; /* relative difference within which two potentials are equal */

enum {
    MAX_SCAN = 256,
    MAX_LINE_SEARCH = 32,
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
    size_t line; /* the first Gaussian that is the same across the road; it may be this one */

    /* At the station of the latest section. */
    double d, line_height;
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
        .edge_gain = settings->edge_field ? settings->edge_gain : 0,
        .drivable = interval_with(drivable, mission->home_d),
        .gaussians = ARENA_NEW(arena, struct LuGaussian, mission->max_obstacles + 1),
        .cuts = ARENA_NEW(arena, LuGaussianBlock, mission->max_obstacles / LU_BLOCK_SIZE + 1),
        .fades = ARENA_NEW(arena, double, mission->max_obstacles + LU_BLOCK_SIZE),
        .kernels = lu_gaussian_kernels(),
    };
    return field->gaussians != NULL && field->cuts != NULL && field->fades != NULL;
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

static bool keeps_offset(const Forecast *forecast)
{
    return forecast->is_linear && forecast->per_metre.d == 0 && forecast->drift == 0;
}

/* Vehicles that keep to the middle of one lane add up to a single Gaussian across the road. */
static size_t find_line(const LuField *field, size_t index)
{
    const struct LuGaussian *own = &field->gaussians[index];
    size_t line = index > MAX_LINE_SEARCH ? index - MAX_LINE_SEARCH : 0;
    for (const struct LuGaussian *other = &field->gaussians[line]; other < own; other++) {
        if (fabs(other->place.d - own->place.d) < same_line && other->spread.d == own->spread.d &&
            keeps_offset(other->forecast) && keeps_offset(own->forecast)) {
            return other->line;
        }
    }
    return index;
}

void lu_field_observe(LuField *field, const Observation *seen)
{
    field->gaussian_count = 0;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &seen->obstacles[i];
        if (field->settings->obstacle_field && lu_field_includes(field, seen, obstacle)) {
            Frenet spread = lu_field_safe_distances(field, seen, obstacle);
            size_t index = field->gaussian_count++;
            field->gaussians[index] = (struct LuGaussian){
                .place = obstacle->place,
                .spread = spread,
                .forecast = obstacle->forecast,
                .height = field->settings->obstacle_gain / (2 * PI * spread.s * spread.d),
            };
            field->gaussians[index].line = find_line(field, index);
        }
    }
}

static size_t blocks_for(size_t count)
{
    return (count + LU_BLOCK_SIZE - 1) / LU_BLOCK_SIZE;
}

static void put_cut(LuGaussianBlock *blocks, size_t index, double d, double height, double spread)
{
    LuGaussianBlock *block = &blocks[index / LU_BLOCK_SIZE];
    size_t slot = index % LU_BLOCK_SIZE;
    block->d[slot] = d;
    block->height[slot] = height;
    block->sharpness[slot] = 1 / square(spread);
}

/* Sets each Gaussian's d, and the height of its line. */
static void cut_gaussians(const LuField *field, double s, double time)
{
    struct LuGaussian *gaussians = field->gaussians;
    for (size_t i = 0; i < field->gaussian_count; i++) {
        Frenet shift = forecast_shift(gaussians[i].forecast, time);
        field->fades[i] = (s - gaussians[i].place.s - shift.s) / gaussians[i].spread.s;
        gaussians[i].d = gaussians[i].place.d + shift.d;
        gaussians[i].line_height = 0;
    }
    field->kernels->fade(field->fades, blocks_for(field->gaussian_count));
    for (size_t i = 0; i < field->gaussian_count; i++) {
        gaussians[gaussians[i].line].line_height += gaussians[i].height * field->fades[i];
    }
}

LuSection lu_field_section(const LuField *field, double s, double time)
{
    LuSection section = {.field = field, .min_spread = INFINITY};
    size_t count = 0;
    cut_gaussians(field, s, time);
    for (const struct LuGaussian *gaussian = field->gaussians;
         gaussian < field->gaussians + field->gaussian_count; gaussian++) {
        if (gaussian->line_height > 0) {
            put_cut(field->cuts, count++, gaussian->d, gaussian->line_height, gaussian->spread.d);
            section.min_spread = lesser(section.min_spread, gaussian->spread.d);
        }
    }
    section.cut_count = count;
    for (; count % LU_BLOCK_SIZE != 0; count++) {
        put_cut(field->cuts, count, 0, 0, 1);
    }
    return section;
}

/* The lane's and the edges' part. */
static inline LuPotential road_potential(const LuField *field, double d)
{
    double off_lane = d - field->mission->home_d;
    double over = d - clamp(d, field->force_free.low, field->force_free.high);
    double a = field->settings->lane_gain;
    double b = field->edge_gain;
    return (LuPotential){a * square(off_lane) + b * square(over), 2 * (a * off_lane + b * over),
                         2 * (over != 0 ? a + b : a)};
}

static LuPotential potential_at(const LuSection *section, double d)
{
    const LuField *field = section->field;
    LuPotential road = road_potential(field, d);
    LuPotential obstacles = field->kernels->sum(field->cuts, blocks_for(section->cut_count), d);
    return (LuPotential){road.value + obstacles.value, road.slope + obstacles.slope,
                         road.bend + obstacles.bend};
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
static void keep_if_lower(LuMinimum *lowest, const LuSection *section, double d)
{
    const LuField *field = section->field;
    double value = lu_section_potential(section, d);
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
    double width = range.high - range.low;
    size_t steps = 1 + (size_t)lesser(2 * width / section->min_spread, MAX_SCAN);
    double d[MAX_SCAN + 2 * LU_BLOCK_SIZE];
    double slopes[MAX_SCAN + 2 * LU_BLOCK_SIZE];
    const size_t blocks = blocks_for(steps + 1);
    for (int i = 0; i < (int)blocks * LU_BLOCK_SIZE; i++) {
        d[i] = range.low + width * i / (double)steps;
        slopes[i] = road_potential(field, d[i]).slope;
    }
    field->kernels->add_slopes(field->cuts, section->cut_count, d, blocks, slopes);

    /* A local minimum lies wherever the slope turns from falling to rising, and at an end that it
     * faces. */
    LuMinimum lowest = {range.low, INFINITY};
    if (slopes[0] >= 0) {
        keep_if_lower(&lowest, section, range.low);
    }
    for (size_t i = 0; i < steps; i++) {
        if (slopes[i] < 0 && slopes[i + 1] >= 0) {
            double guess = lerp(d[i], d[i + 1], slopes[i] / (slopes[i] - slopes[i + 1]));
            keep_if_lower(&lowest, section,
                          refine_minimum(section, (Interval){d[i], d[i + 1]}, guess));
        }
    }
    if (slopes[steps] < 0) {
        keep_if_lower(&lowest, section, range.high);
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
