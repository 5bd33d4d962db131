/* The potential field of Lu et al. (2020), eqs. 1 to 7, in the road's frame: an attraction to the
 * target lane, a repulsion from each edge, and a Gaussian on each obstacle. */
#pragma once

#include "planners/lu/gaussians.h"
#include "planners/planner.h"

typedef enum {
    LU_DISTANCES_FIXED,  /* Table 1 */
    LU_DISTANCES_SPEEDS, /* eq. 3 */
} LuSafeDistances;

typedef struct {
    bool obstacle_field, edge_field;
    double lane_gain, edge_gain, obstacle_gain; /* a, b, a_sta */
    double edge_inset;
    LuSafeDistances safe_distances;
    double safe_length, safe_width; /* X_s, Y_s */
    double planning_range;
    double edge_margin;
} LuFieldSettings;

extern const Param lu_field_params[];

typedef struct {
    const LuFieldSettings *settings;
    const Mission *mission;
    double edge_gain;    /* 0 without the edges' field */
    Interval force_free; /* Y_Br to Y_Bl: where the edges exert no force */
    Interval drivable;   /* where the vehicle's centre may be */
    struct LuGaussian *gaussians;
    size_t gaussian_count;
    double *fades;         /* scratch, per Gaussian */
    LuGaussianBlock *cuts; /* scratch for the latest section */
    const LuGaussianKernels *kernels;
} LuField;

/* The field across the road at one station and time. It is valid until the next lu_field_section.
 */
typedef struct {
    const LuField *field;
    size_t cut_count;
    double min_spread; /* the least Y_s among the obstacles that matter here */
} LuSection;

/* False when out of memory. The mission has a road. */
bool lu_field_init(LuField *field, const LuFieldSettings *settings, const Mission *mission,
                   Arena *arena);

/* Whether an obstacle is within the planning range. */
bool lu_field_includes(const LuField *field, const Observation *seen,
                       const ObservedObstacle *obstacle);

/* Puts a Gaussian on each obstacle that it includes. */
void lu_field_observe(LuField *field, const Observation *seen);

/* X_s and Y_s of an obstacle, in m. */
Frenet lu_field_safe_distances(const LuField *field, const Observation *seen,
                               const ObservedObstacle *obstacle);

/* At station s, with the obstacles where they are forecast to be `time` seconds from now. */
LuSection lu_field_section(const LuField *field, double s, double time);

double lu_section_potential(const LuSection *section, double d);

/* The d within `range` at which the potential is least (eq. 7). Of two equal ones it is that on the
 * side of the target lane that has more road. */
double lu_section_lowest(const LuSection *section, Interval range);

/* The columns t, x, y and potential, and the rows of a grid over the planning range. */
extern const char *const lu_field_columns[];
void lu_field_write(const LuField *field, const Observation *seen, RowSink *rows);
