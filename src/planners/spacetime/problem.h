/* What one cycle plans against: the times of its knots, the ground, the goal, the wanted speed, and
 * what the obstacles cover at each knot. The search and the optimiser both read it. */
#pragma once

#include "base/simd.h"
#include "planners/spacetime/corridor.h"
#include "planners/spacetime/wanted_speed.h"
#include "world/observation.h"

#define KNOT_STEP 0.2       /* s */
#define WRONG_WAY_SPEED 1.0 /* m/s against the road, past which a car neither leads nor follows */

enum {
    MAX_KNOTS = 64,
    MOST_OCCUPANTS = 1024 /* of a knot */
};

/* A box that an obstacle, or a piece of one, is expected to cover at one knot. */
typedef struct {
    Box box;
    Vec2 velocity;
    Frenet place, rate;

    Frenet extent; /* half of what it covers along the frame and across it, in m */
    double trust;  /* the share of its cost that counts */
    double wanted_clearance;
    double reach; /* m from its centre, past which it is no hazard within half a step */
    bool follows; /* it is behind the ego and in line with it, now */
} Occupant;

typedef struct {
    double time; /* of the run */
    Occupant *occupants;
    size_t count;
    bool is_in_window; /* of the goal */
} Knot;

/* What a plan may ask of the vehicle. */
typedef struct {
    double grip, accel, decel, jerk, steer, steer_rate;
} PlanLimits;

typedef struct {
    const SpacetimeSettings *settings;
    const Mission *mission;
    bool is_wide; /* see simd_is_wide */
    PlanLimits limits;
    double shortfall_scale; /* see speed_error_scale */
    Corridor corridor;
    GoalRegion goal;
    size_t capacity; /* of each knot's occupants */

    double start_speed;     /* of the plan */
    double lead, lead_rate; /* by which the vehicle is ahead of the plan's start: m, m/s */
    WantedSpeed wanted;
    Knot knots[MAX_KNOTS]; /* the first is now; the rest keep their times from cycle to cycle */
    size_t count;
    double standstill_gap; /* m behind what stands; less than the setting if the goal needs that */
} SpacetimeProblem;

/* False when out of memory. */
bool spacetime_problem_init(SpacetimeProblem *problem, const SpacetimeSettings *settings,
                            const Mission *mission, Arena *arena);

void spacetime_problem_update(SpacetimeProblem *problem, const Observation *seen);

/* Whether a plan that ends at `last_s` has had its chance at the goal: the window has closed by
 * then, or the place has been passed. */
static inline bool goal_is_due(const SpacetimeProblem *problem, double last_s)
{
    const GoalRegion *goal = &problem->goal;
    return goal->time.high < problem->knots[problem->count - 1].time + 0.5 * KNOT_STEP ||
           last_s > goal->s.high;
}

/* The body at a knot as obstacles meet it. Brakes act late, so a vehicle may run ahead of its plan
 * by more than the clearance; the nose is longer by the lead that is measured, and by what the
 * actuation delay adds in slowing to `speed`. */
SIMD_BODY Box spacetime_footprint(const SpacetimeProblem *problem, const Knot *knot, Pose pose,
                                  double speed)
{
    const SpacetimeSettings *settings = problem->settings;
    double time = lesser(knot->time - problem->knots[0].time, settings->lead_time);
    double measured = problem->lead + problem->lead_rate * time - settings->lead_tolerance;
    double delayed = problem->mission->actuation_delay * (problem->start_speed - speed);
    double lead = greater(measured, 0) + greater(delayed, 0);
    Box body = vehicle_footprint(&problem->mission->vehicle, pose);
    body.center = vec_step(body.center, body.axis, 0.5 * lead);
    body.half_length += 0.5 * lead;
    return body;
}

/* The axis along which two boxes are furthest apart while one moves by `half_move` either way. */
typedef struct {
    Vec2 normal; /* from the occupant to the ego */
    double gap;
    bool is_own; /* it is one of the ego's */
} SeparatingAxis;

SIMD_BODY SeparatingAxis widest_axis(const Box *ego, const Box *other, Vec2 half_move)
{
    const Vec2 axes[] = {ego->axis, vec_left(ego->axis), other->axis, vec_left(other->axis)};
    Vec2 apart = vec_sub(ego->center, other->center);
    SeparatingAxis widest = {.gap = -INFINITY};
#pragma GCC unroll 4
    for (size_t i = 0; i < COUNT_OF(axes); i++) {
        double along = vec_dot(apart, axes[i]);
        double gap = fabs(along) - box_half_extent(ego, axes[i]) - box_half_extent(other, axes[i]) -
                     fabs(vec_dot(half_move, axes[i]));
        if (gap > widest.gap + 1e-9) {
            widest = (SeparatingAxis){vec_scale(axes[i], along < 0 ? -1 : 1), gap, i < 2};
        }
    }
    return widest;
}

/* What an error of speed is multiplied by. Standing has to cost enough to be worth a way round,
 * also where little speed is wanted. */
static inline double speed_error_scale(const SpacetimeProblem *problem, double error)
{
    double scale = problem->shortfall_scale;
    return error < 0 ? scale : 1;
}

/* The gap that is wanted between the ego and an occupant in line with it, in m. */
static inline double wanted_gap(const SpacetimeProblem *problem, const Occupant *occupant,
                                bool is_ahead, double speed)
{
    const SpacetimeSettings *settings = problem->settings;
    double least = occupant->rate.s == 0 ? problem->standstill_gap : settings->standstill_gap;
    double ahead = least + settings->time_gap * speed;
    double behind = settings->rear_time_gap * occupant->rate.s;
    return is_ahead ? ahead : behind;
}
