/* The family of candidate curves for one lane change (section 2.2), their risk (section 3) and
 * their costs (section 4). The stages are called in the order in which they are declared. */
#pragma once

#include "planners/wevj/curve.h"
#include "planners/wevj/risk.h"
#include "planners/wevj/window.h"

enum {
    WEVJ_MAX_LENGTHS = 64,
    WEVJ_MAX_SHAPES = 8,
    WEVJ_CURVE_SAMPLES = 17, /* odd, so that the point O is one of them */
};

typedef struct {
    int curve_lengths, curve_shapes;
    double min_straight_share;
    double max_change_time, change_length;
    double max_lat_accel;
    double passing_clearance;
    bool collision_points, keep_safe_distance, risk_filter, style_costs;
    double risk_threshold, risk_share;
    double steering_use, bend_accel_share;
    double min_length_ratio, clearance_gap_share;
} CurveFamilySettings;

extern const Param family_params[];

typedef enum {
    WEVJ_OK,
    WEVJ_TOO_RISKY, /* this and the next are driven only when none is OK */
    WEVJ_TOO_CLOSE, /* breaks eq. 7 */
    WEVJ_TOO_SHARP,
    WEVJ_OFF_ROAD,
    WEVJ_COLLIDES,
    WEVJ_UNSAFE_AFTER, /* no safe speed for the new lane */
    WEVJ_STATUSES,
} WevjCandidateStatus;

extern const char *const wevj_candidate_status_names[WEVJ_STATUSES];

typedef struct {
    double l1, l2;
    WevjCandidateStatus status;
    double length;    /* the chord of eq. 20 */
    double curvature; /* the mean of eq. 21's magnitude */
    double duration, peak_heading, peak_lat_accel;
    double risk, obstacle_risk; /* the mean potential, and the obstacles' part of it */
    double comfort_cost, efficiency_cost, cost; /* NAN unless it was OK when they were set */
} WevjCandidate;

typedef struct {
    const CurveFamilySettings *settings;
    WevjCandidate *candidates;
    size_t count;
    struct Neighbour *neighbours;
    size_t neighbour_count;

    PathStart start;
    double to;
    Interval window;   /* X_a to X_f */
    bool trimmed;      /* max_l1 has kept curves out */
    double risk_limit; /* the threshold that was applied */
} CurveFamily;

/* False when out of memory. `settings` must outlive the family. */
bool family_init(CurveFamily *family, const CurveFamilySettings *settings, const Mission *mission,
                 Arena *arena);

/* The least time in s in which an even curve crosses `width` metres. */
double wevj_min_change_time(double width, double lat_accel);

/* Spreads candidates over the lengths that `lat_accel`, the collision points and `max_l1` allow;
 * there may be none. */
void family_generate(CurveFamily *family, const WevjChange *change, double lat_accel,
                     double max_l1);

/* Measures each candidate, and rejects those that cannot be driven. */
void family_assess(CurveFamily *family, const WevjChange *change, const RiskField *field,
                   double lat_accel);

/* Risks that differ by less than `resolution` count as equal. */
void family_drop_risky(CurveFamily *family, double resolution);

/* Eqs. 19 and 22. */
void family_set_costs(CurveFamily *family, double comfort_weight);

/* The cheapest that is OK, else the least risky that can be driven, else NULL. */
WevjCandidate *family_best(CurveFamily *family);

Bezier family_curve(const CurveFamily *family, const WevjCandidate *candidate);
