/* How mppi's roll-outs move: the laws that steer them along the guide, and the vehicle's limits.
 * For kernel.c alone. */
#pragma once

#include "planners/mppi/rollouts.h"

/* The cosines of the heading errors between which the speed falls from full to its least. */
#define ALIGNED 0.95F
#define ASKEW 0.7F
#define CAR_TURNING_SHARE 0.3F /* of the guide's speed: a car has to roll to turn */

/* Below this share of the cruise speed the law would creep on for ever, so it stops. */
#define CREEP_SHARE 0.02F
#define STOPPING_SHARE 0.15F /* of the brakes */

SIMD_BODY void start_rollouts(MppiRollouts *restrict rollouts, MppiConstants c, MppiState start,
                              float slip, float *restrict cost)
{
    for (size_t i = 0; i < c.count; i++) {
        rollouts->x[i] = start.x;
        rollouts->y[i] = start.y;
        rollouts->tangent_x[i] = start.tangent_x;
        rollouts->tangent_y[i] = start.tangent_y;
        rollouts->speed[i] = start.speed;
        rollouts->accel[i] = start.accel;
        rollouts->turn[i] = start.turn;
        rollouts->slip[i] = slip;
        rollouts->point[i] = 0;
        rollouts->progress[i] = cost[i] = 0;
        rollouts->touched[i] = rollouts->strayed[i] = rollouts->closest_pass[i] = 0;
    }
}

/* Each roll-out keeps to its own stretch of the guide, so none gains by a jump across a wall. */
SIMD_BODY void locate(MppiRollouts *restrict rollouts, MppiConstants c,
                      const MppiGuide *restrict guide)
{
    for (size_t i = 0; i < c.count; i++) {
        int point = rollouts->point[i];
        rollouts->guide_x[i] = guide->x[point];
        rollouts->guide_y[i] = guide->y[point];
        rollouts->guide_tangent_x[i] = guide->tangent_x[point];
        rollouts->guide_tangent_y[i] = guide->tangent_y[point];
        rollouts->guide_curvature[i] = guide->curvature[point];
        rollouts->guide_speed[i] = guide->speed[point];
        rollouts->guide_accel[i] = guide->accel[point];
    }
    if (c.on_road) {
        for (size_t i = 0; i < c.count; i++) {
            rollouts->right[i] = guide->right[rollouts->point[i]];
            rollouts->left[i] = guide->left[rollouts->point[i]];
        }
    }
    const float per_metre = 1 / guide->spacing;
    for (size_t i = 0; i < c.count; i++) {
        float dx = rollouts->x[i] - rollouts->guide_x[i];
        float dy = rollouts->y[i] - rollouts->guide_y[i];
        float tx = rollouts->guide_tangent_x[i];
        float ty = rollouts->guide_tangent_y[i];
        float ahead = dx * tx + dy * ty;
        float bend = within(ahead * rollouts->guide_curvature[i], -0.2F, 0.2F);
        float along = rollouts->tangent_x[i] * tx + rollouts->tangent_y[i] * ty;
        float across = rollouts->tangent_y[i] * tx - rollouts->tangent_x[i] * ty;
        float progress = (float)rollouts->point[i] + ahead * per_metre;
        rollouts->offset[i] = dy * tx - dx * ty - 0.5F * bend * ahead;
        rollouts->along[i] = along + bend * across;
        rollouts->across[i] = across - bend * along;
        rollouts->guide_speed[i] = sqrtf(most(rollouts->guide_speed[i] * rollouts->guide_speed[i] +
                                                  2 * rollouts->guide_accel[i] * ahead,
                                              0));
        rollouts->gain[i] = progress - rollouts->progress[i];
        rollouts->progress[i] = progress;
    }
}

/* The acceleration that closes on a share of the guide's speed. */
SIMD_BODY float accel_for(const MppiRollouts *rollouts, size_t i, MppiConstants c, float share)
{
    float speed = rollouts->speed[i];
    float wanted = share * rollouts->guide_speed[i];
    float slowing = speed > 0.9F * wanted ? share * share * rollouts->guide_accel[i] : 0;
    float accel = c.rate * (wanted - speed) + slowing;
    accel = wanted < CREEP_SHARE * c.cruise ? least(accel, -STOPPING_SHARE * c.decel) : accel;
    accel = within(accel, rollouts->accel[i] - c.accel_change, rollouts->accel[i] + c.accel_change);
    float soon = speed + c.accel * c.step;
    float limit = c.turning_accel * soon / (soon + c.yaw_lever * fabsf(rollouts->turn[i]));
    return most(within(accel, -c.decel, least(limit, c.accel)), -speed / c.step);
}

/* The turn at the end of the step: towards `wanted`, as far as steering and grip allow. */
SIMD_BODY float turn_for(float turn, float wanted, float speed, MppiConstants c, bool is_car)
{
    float per_lat_accel = 1 / ((is_car ? speed * speed : speed) + TINY);
    float limit = least(c.max_turn, c.lat_accel * per_lat_accel);
    float change = least(c.turn_change, c.lat_change * per_lat_accel);
    return within(within(wanted, -limit, limit), turn - change, turn + change);
}

/* One step along an arc, by the midpoint rule. */
SIMD_BODY void move(MppiRollouts *rollouts, size_t i, float distance, float angle)
{
    float half = 0.5F * angle;
    float cosine = 1 - 0.5F * half * half;
    float sine = half - half * half * half * (1.0F / 6);
    float mid_x = rollouts->tangent_x[i] * cosine - rollouts->tangent_y[i] * sine;
    float mid_y = rollouts->tangent_y[i] * cosine + rollouts->tangent_x[i] * sine;
    float end_x = mid_x * cosine - mid_y * sine;
    float end_y = mid_y * cosine + mid_x * sine;
    float to_unit = 1.5F - 0.5F * (end_x * end_x + end_y * end_y);
    rollouts->x[i] += distance * mid_x;
    rollouts->y[i] += distance * mid_y;
    rollouts->tangent_x[i] = end_x * to_unit;
    rollouts->tangent_y[i] = end_y * to_unit;
}

/* The controls of one step. */
typedef struct {
    float mean, blend;
    const float *before, *after;
} MppiKnots;

SIMD_BODY MppiKnots knots_of(const MppiProblem *problem, const MppiBatch *batch,
                             MppiControl control, int step)
{
    float blend;
    const int knot = mppi_knot_before(step, problem->context->settings->rollout_steps, &blend);
    return (MppiKnots){problem->mean[control][step], blend, batch->knots[control][knot],
                       batch->knots[control][knot + 1]};
}

SIMD_BODY float control_at(MppiKnots knots, float keep, size_t i)
{
    return keep * knots.mean + knots.before[i] + knots.blend * (knots.after[i] - knots.before[i]);
}

/* Heads for the point that is a look-ahead further on, at the control's offset. Tracks slow down to
 * nothing while they face away from it, and so turn on the spot. */
SIMD_BODY void drive(MppiRollouts *restrict rollouts, MppiConstants c, const MppiProblem *problem,
                     const MppiBatch *restrict batch, int step, bool is_car)
{
    const MppiKnots offsets = knots_of(problem, batch, MPPI_OFFSET, step);
    const MppiKnots shares = knots_of(problem, batch, MPPI_SPEED, step);
    const MppiKnots directs = knots_of(problem, batch, MPPI_DIRECT, step);
    const float per_metre = 1 / problem->guide.spacing;
    for (size_t i = 0; i < c.count; i++) {
        float offset = control_at(offsets, batch->keep[i], i);
        float share = within(control_at(shares, batch->keep[i], i), 0, 1);
        float direct = within(control_at(directs, batch->keep[i], i), 0, 1);

        float speed = rollouts->speed[i];
        float per_look = 1 / most(2 * c.half_length, speed * c.response);
        float slope = (offset - rollouts->offset[i]) * per_look;
        float to_unit = 1 / sqrtf(1 + slope * slope);
        float cosine = (rollouts->along[i] + rollouts->across[i] * slope) * to_unit;
        float sine = (rollouts->along[i] * slope - rollouts->across[i]) * to_unit;
        float error = cosine > 0 ? sine : copysignf(1, sine);
        float aligned =
            within((cosine - ASKEW) * (1 / (ALIGNED - ASKEW)), is_car ? CAR_TURNING_SHARE : 0, 1);

        float accel = accel_for(rollouts, i, c, share * most(aligned, direct));
        float end_speed = speed + accel * c.step;
        end_speed = end_speed > TINY ? end_speed : 0;
        float bend = rollouts->guide_curvature[i] * most(rollouts->along[i], 0);
        float wanted = is_car ? bend + 3 * per_look * error : end_speed * bend + c.rate * error;
        wanted += direct * (offset * (0.25F * c.max_turn / c.half_width) - wanted);
        float turn = turn_for(rollouts->turn[i], wanted, end_speed, c, is_car);
        float distance = 0.5F * (speed + end_speed) * c.step;
        move(rollouts, i, distance,
             0.5F * (rollouts->turn[i] + turn) * (is_car ? distance : c.step));
        float jerk = (accel - rollouts->accel[i]) * (1 / c.step);
        float lat_jerk =
            (turn - rollouts->turn[i]) * (is_car ? speed * speed : speed) * (1 / c.step);
        rollouts->jerk_squared[i] = jerk * jerk + lat_jerk * lat_jerk;
        rollouts->speed[i] = end_speed;
        rollouts->accel[i] = accel;
        rollouts->turn[i] = turn;

        /* A car's body points outwards of its centre's path, as its rear axle trails. The
         * footprints of successive steps must meet, or a thin obstacle could lie between them. */
        float trailing = least(distance / (c.rear_axle + 0.5F * distance + TINY), 1);
        float slip = rollouts->slip[i] + trailing * (c.rear_axle * turn - rollouts->slip[i]);
        slip = rollouts->slip[i] = within(slip, -1, 1);
        float upright = is_car ? sqrtf(1 - slip * slip) : 1;
        rollouts->facing_x[i] = rollouts->tangent_x[i] * upright + rollouts->tangent_y[i] * slip;
        rollouts->facing_y[i] = rollouts->tangent_y[i] * upright - rollouts->tangent_x[i] * slip;
        rollouts->half_length[i] = most(c.half_length, 0.5F * distance);
        float point = rollouts->progress[i] + distance * rollouts->along[i] * per_metre + 0.5F;
        rollouts->point[i] = (int)within(point, 0, MPPI_GUIDE_POINTS - 1);
        rollouts->standing_gap[i] = rollouts->moving_gap[i] = FAR;
        rollouts->gap_ahead[i] = rollouts->gap_behind[i] = FAR;
    }
}
