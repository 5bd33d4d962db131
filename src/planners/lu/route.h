/* The hybrid path of Lu et al. (2020), eqs. 9 to 13: a chain of sigmoids from the vehicle to the
 * key point of each passing in turn, and back to the target lane. */
#pragma once

#include "planners/lu/passing.h"
#include "planners/lu/sigmoid.h"

typedef struct {
    bool sigmoids, curvature_limit;
    bool smaller_shifts;                /* not in the paper */
    double max_lat_accel, max_yaw_rate; /* a_s, omega_s */
    double tail_share;
    double key_tolerance;
    double max_shift_time;
    double short_shift_share, shortest_shift_share;
    double shift_speed_floor;
    double max_overlap_time, max_end_room_share;
    double return_gap_factor;
    double shift_grip_share, corner_edge_share;
    double steep_path_speed, steep_clear_share;
    int max_level_seconds;
    double forced_level_time;
} LuRouteSettings;

extern const Param lu_route_params[];

typedef enum {
    LU_ROUTE_COMPLETE,
    LU_ROUTE_NO_GAP,    /* it ends before a passing that has no room, or gives way there */
    LU_ROUTE_TOO_SHARP, /* it ends before a passing that no sigmoid reaches within the limits */
} LuRouteEnd;

/* Between and after its curves the path runs level. */
typedef struct {
    Sigmoid curves[2 * LU_MAX_PASSINGS + 3];
    size_t count;
    double last_d;
    size_t passed; /* how many of the passings it makes */
    LuRouteEnd end;
    bool breaks_limits; /* nothing within them levels out from the start */
} LuRoute;

typedef struct {
    const LuRouteSettings *settings;
    const LuField *field;
    const Observation *seen;
    const PathStart *start;
    const Schedule *schedule;
    const LuPassings *passings;
} LuRouteTask;

/* `under_way` is a curve to finish first, or NULL. The route gives way after `max_passed` passings.
 * False if it is too sharp for the schedule. */
bool lu_route_build(LuRoute *route, const LuRouteTask *task, const Sigmoid *under_way,
                    size_t max_passed);

/* The curve whose domain holds s; NULL where the path is level. */
const Sigmoid *lu_route_curve_at(const LuRoute *route, double s);

RoadPath lu_route_path(const LuRoute *route);
