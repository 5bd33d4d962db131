/* What a step of mppi's roll-outs costs, and the gaps to obstacles that go into it. For kernel.c
 * alone. */
#pragma once

#include "planners/mppi/rollouts.h"

#define REAR_GAP_SHARE 0.5F /* the gap wanted behind, as a share of that ahead */

/* Using up the margin counts as this share of a contact, however briefly it lasts. */
#define GRAZE_SHARE 0.05F

#define ROUNDER 0x1.8p23F /* adding it and taking it away leaves the nearest whole number */

typedef struct {
    float low_x, high_x, low_y, high_y;
} MppiBounds;

/* 0 where there is all the room that is wanted, and 1 where there is none. */
SIMD_BODY float shortfall(float room, float inverse_wanted)
{
    return within(1 - room * inverse_wanted, 0, 2);
}

SIMD_BODY void find_range(const float *values, size_t count, float *low, float *high)
{
    float lows[MPPI_LANES];
    float highs[MPPI_LANES];
    for (size_t lane = 0; lane < MPPI_LANES; lane++) {
        lows[lane] = highs[lane] = values[lane];
    }
    for (size_t first = MPPI_LANES; first < count; first += MPPI_LANES) {
#pragma GCC unroll 1
        for (size_t lane = 0; lane < MPPI_LANES; lane++) {
            lows[lane] = least(lows[lane], values[first + lane]);
            highs[lane] = most(highs[lane], values[first + lane]);
        }
    }
    *low = *high = values[0];
    for (size_t lane = 0; lane < MPPI_LANES; lane++) {
        *low = least(*low, lows[lane]);
        *high = most(*high, highs[lane]);
    }
}

/* A body that lies outside these bounds costs no roll-out anything. */
SIMD_BODY MppiBounds bounds_of(const MppiRollouts *rollouts, MppiConstants c)
{
    MppiBounds bounds;
    float slowest;
    float fastest;
    find_range(rollouts->x, c.count, &bounds.low_x, &bounds.high_x);
    find_range(rollouts->y, c.count, &bounds.low_y, &bounds.high_y);
    find_range(rollouts->speed, c.count, &slowest, &fastest);
    float length = most(c.half_length, 0.5F * (fastest + c.decel * c.step) * c.step);
    float room = most(most(c.berth, c.moving_berth), c.margin);
    float reach = length + c.half_width + 1.5F * room + c.standstill_gap + c.headway * fastest;
    return (MppiBounds){bounds.low_x - reach, bounds.high_x + reach, bounds.low_y - reach,
                        bounds.high_y + reach};
}

SIMD_BODY void measure_disc(const MppiRollouts *rollouts, MppiConstants c, MppiBody disc,
                            float *restrict gaps)
{
    for (size_t i = 0; i < c.count; i++) {
        float dx = disc.x - rollouts->x[i];
        float dy = disc.y - rollouts->y[i];
        float ahead = fabsf(dx * rollouts->facing_x[i] + dy * rollouts->facing_y[i]);
        float aside = fabsf(dy * rollouts->facing_x[i] - dx * rollouts->facing_y[i]);
        ahead = most(ahead - rollouts->half_length[i], 0);
        aside = most(aside - c.half_width, 0);
        gaps[i] = least(gaps[i], sqrtf(ahead * ahead + aside * aside) - disc.radius);
    }
}

/* The widest gap along a separating axis, as box_separation. */
SIMD_BODY void measure_box(const MppiRollouts *rollouts, MppiConstants c, MppiBody box,
                           float *restrict gaps)
{
    for (size_t i = 0; i < c.count; i++) {
        float dx = box.x - rollouts->x[i];
        float dy = box.y - rollouts->y[i];
        float fx = rollouts->facing_x[i];
        float fy = rollouts->facing_y[i];
        float length = rollouts->half_length[i];
        float cosine = fabsf(fx * box.axis_x + fy * box.axis_y);
        float sine = fabsf(fx * box.axis_y - fy * box.axis_x);
        float ahead =
            fabsf(dx * fx + dy * fy) - length - (box.half_length * cosine + box.half_width * sine);
        float aside = fabsf(dy * fx - dx * fy) - c.half_width -
                      (box.half_length * sine + box.half_width * cosine);
        float along = fabsf(dx * box.axis_x + dy * box.axis_y) - box.half_length -
                      (length * cosine + c.half_width * sine);
        float across = fabsf(dy * box.axis_x - dx * box.axis_y) - box.half_width -
                       (length * sine + c.half_width * cosine);
        gaps[i] = least(gaps[i], most(most(ahead, aside), most(along, across)));
    }
}

/* The gap to a body in line with the vehicle along the road. One behind matters if it moves, so
 * that it is not cut off. One that stands is out of line once the vehicle heads past it, on a side
 * where the road has room. */
SIMD_BODY void measure_in_line(MppiRollouts *restrict rollouts, MppiConstants c, MppiBody body,
                               bool moves)
{
    const float leads_from = body.follows ? FAR : 0;
    const float ignored = moves ? 0 : FAR;
    const float drifts = moves ? 0 : 1;
    for (size_t i = 0; i < c.count; i++) {
        float dx = body.x - rollouts->x[i];
        float dy = body.y - rollouts->y[i];
        float tx = rollouts->guide_tangent_x[i];
        float ty = rollouts->guide_tangent_y[i];
        float cosine = fabsf(tx * body.axis_x + ty * body.axis_y);
        float sine = fabsf(tx * body.axis_y - ty * body.axis_x);
        float ahead = dx * tx + dy * ty;
        float drift = within(drifts * rollouts->across[i] * ahead,
                             least(rollouts->right[i] + c.half_width - rollouts->offset[i], 0),
                             most(rollouts->left[i] - c.half_width - rollouts->offset[i], 0));
        float aside =
            fabsf(dy * tx - dx * ty - 0.5F * rollouts->guide_curvature[i] * ahead * ahead - drift);
        float length = body.half_length * cosine + body.half_width * sine + body.radius;
        float width = body.half_length * sine + body.half_width * cosine + body.radius;
        float bumpers = aside < width + c.half_width + c.margin ? length + c.half_length : -FAR;

        /* FAR is added rather than chosen, since a choice would become a slow masked store. */
        float side = copysignf(FAR, leads_from - ahead);
        rollouts->gap_ahead[i] = least(rollouts->gap_ahead[i], ahead - bumpers + (FAR + side));
        rollouts->gap_behind[i] =
            least(rollouts->gap_behind[i], ignored - ahead - bumpers + (FAR - side));
    }
}

SIMD_BODY void measure(MppiRollouts *rollouts, MppiConstants c, MppiBodies bodies,
                       MppiBounds bounds, bool moves)
{
    float *gaps = moves ? rollouts->moving_gap : rollouts->standing_gap;
    for (size_t n = 0; n < bodies.count; n++) {
        const MppiBody body = bodies.items[n];
        float size = body.half_length + body.half_width + body.radius;
        if (most(most(bounds.low_x - body.x, body.x - bounds.high_x),
                 most(bounds.low_y - body.y, body.y - bounds.high_y)) > size) {
            continue;
        }
        if (!body.follows) {
            if (body.radius > 0) {
                measure_disc(rollouts, c, body, gaps);
            } else {
                measure_box(rollouts, c, body, gaps);
            }
        }
        if (c.on_road) {
            measure_in_line(rollouts, c, body, moves);
        }
    }
}

/* Progress counts for more the sooner it comes, or waiting now would be as good as waiting later.
 * `share` is the step's share of the horizon. */
SIMD_BODY void add_step_cost(MppiRollouts *restrict rollouts, MppiConstants c,
                             const MppiProblem *problem, int step, float *restrict cost)
{
    const MppiSettings *settings = problem->context->settings;
    const float share = 1 / (float)settings->rollout_steps;
    const float urgency = 1.5F - ((float)step + 0.5F) * share;
    const float per_point = problem->guide.spacing / (c.cruise * c.step);
    const float offset_cost = (float)settings->offset_cost / (2 * c.half_width);
    const float heading_cost = 0.5F * (float)settings->heading_cost;
    const float closeness_cost = (float)settings->closeness_cost;
    const float pass_cost = (float)settings->pass_cost;
    const float margin_cost = (float)settings->margin_cost;
    const float contact_cost = (float)settings->contact_cost;
    const float accel_cost = (float)settings->accel_cost / (c.decel * c.decel);
    const float lat_accel_cost = (float)settings->lat_accel_cost / (c.lat_accel * c.lat_accel);
    const float jerk_cost = (float)settings->jerk_cost / (c.rate * c.decel * c.rate * c.decel);
    const float steered = c.is_car ? 1 : 0;
    for (size_t i = 0; i < c.count; i++) {
        float speed = rollouts->speed[i];
        float pace = speed * (1 / c.cruise);
        float gap = least(rollouts->standing_gap[i], rollouts->moving_gap[i]);
        float intrusion = shortfall(gap, 1 / c.margin);
        float near = shortfall(rollouts->standing_gap[i], 1 / c.berth);
        float near_moving = shortfall(rollouts->moving_gap[i], 1 / c.moving_berth);
        float lat_accel = rollouts->turn[i] * speed * (steered * speed + (1 - steered));

        /* A contact costs more the faster it is. */
        float touched = most(rollouts->touched[i], gap > 0 ? GRAZE_SHARE * intrusion : 1 + pace);
        rollouts->touched[i] = touched;

        /* Charged by time alone, a close pass would be the cheaper the faster it is. */
        float crowding = least(near_moving * near_moving, 1);
        float pass = most(rollouts->closest_pass[i], crowding * crowding * pace);
        rollouts->closest_pass[i] = pass;
        float ease = offset_cost * fabsf(rollouts->offset[i]);
        ease += closeness_cost * near * near * (0.1F + 0.9F * pace * pace);
        ease += accel_cost * rollouts->accel[i] * rollouts->accel[i];
        ease += lat_accel_cost * lat_accel * lat_accel + jerk_cost * rollouts->jerk_squared[i];
        float sum = urgency * (1 - least(rollouts->gain[i] * per_point, 1)) + ease;
        sum += heading_cost * (1 - rollouts->along[i]) +
               2 * closeness_cost * near_moving * near_moving;
        sum += margin_cost * intrusion + contact_cost * touched + pass_cost * pass;
        cost[i] += share * sum;
    }
}

SIMD_BODY void add_road_cost(MppiRollouts *restrict rollouts, MppiConstants c,
                             const MppiProblem *problem, float *restrict cost)
{
    const MppiSettings *settings = problem->context->settings;
    const float share = 1 / (float)settings->rollout_steps;
    const float lane_cost = 4 * (float)settings->lane_cost;
    const float away_cost = (float)settings->away_cost;
    const float rear_gap_cost = (float)settings->rear_gap_cost;
    const float headway_cost = (float)settings->headway_cost;
    const float margin_cost = (float)settings->margin_cost;
    const float contact_cost = (float)settings->contact_cost;
    for (size_t i = 0; i < c.count; i++) {
        float offset = rollouts->offset[i];
        float lanes = fabsf(offset) * (1 / c.lane_width);
        float off_center = lanes - (lanes + ROUNDER - ROUNDER);
        float sine = fabsf(rollouts->facing_y[i] * rollouts->guide_tangent_x[i] -
                           rollouts->facing_x[i] * rollouts->guide_tangent_y[i]);
        float bulge = 0.5F * c.half_length * fabsf(rollouts->guide_curvature[i]);
        float width = c.half_width + c.half_length * (sine + bulge);
        float inset = least(offset - rollouts->right[i], rollouts->left[i] - offset) - width;
        float per_gap = 1 / (c.standstill_gap + c.headway * rollouts->speed[i]);
        float ahead = shortfall(rollouts->gap_ahead[i], per_gap);
        float behind = least(shortfall(rollouts->gap_behind[i], per_gap / REAR_GAP_SHARE), 1);
        float lane = lane_cost * off_center * off_center + away_cost * (lanes - off_center);
        float intrusion = most(1 - inset * (1 / c.margin), 0);

        /* Leaving the road ends a run as a contact does, however soon the vehicle is back. */
        float pace = rollouts->speed[i] * (1 / c.cruise);
        float strayed = most(rollouts->strayed[i], inset > 0 ? 0 : 1 + pace);
        rollouts->strayed[i] = strayed;
        cost[i] += share * (lane + headway_cost * ahead * ahead + rear_gap_cost * behind * behind +
                            margin_cost * intrusion + contact_cost * strayed);
    }
}
