/* The state of a batch of mppi's roll-outs, as an array for each quantity. For kernel.c alone. */
#pragma once

#include "base/simd.h"
#include "planners/mppi/kernel.h"

#define FAR 1e6F   /* m: no obstacle, no edge */
#define TINY 1e-6F /* keeps a division defined */

typedef float MppiLanes[MPPI_BATCH];

typedef struct {
    MppiLanes x, y, tangent_x, tangent_y, speed, accel, turn, jerk_squared;
    MppiLanes slip, facing_x, facing_y, half_length; /* of the footprint */

    /* The nearest point of the guide, and where the vehicle is against it. */
    int point[MPPI_BATCH];
    MppiLanes guide_x, guide_y, guide_tangent_x, guide_tangent_y;
    MppiLanes guide_curvature, guide_speed, guide_accel, right, left;
    MppiLanes progress, gain;        /* in points: in all, and in the last step */
    MppiLanes offset, along, across; /* the last two: its direction in the guide's frame */

    MppiLanes standing_gap, moving_gap, gap_ahead, gap_behind;
    MppiLanes touched;      /* 1 or more from the first contact on; less for a graze */
    MppiLanes strayed;      /* 1 or more from first leaving the road on */
    MppiLanes closest_pass; /* of a moving obstacle so far: 1 with no gap, at the target speed */
} MppiRollouts;

/* MppiScales and the vehicle, in single precision. */
typedef struct {
    size_t count;
    bool is_car, on_road;
    float step, cruise, response, rate;
    float half_length, half_width, rear_axle;
    float accel, decel, accel_change, lat_accel, lat_change, max_turn, turn_change;
    float turning_accel, yaw_lever;
    float margin, berth, moving_berth, standstill_gap, headway, lane_width;
} MppiConstants;

SIMD_BODY float least(float a, float b)
{
    return a < b ? a : b;
}

SIMD_BODY float most(float a, float b)
{
    return a > b ? a : b;
}

SIMD_BODY float within(float x, float low, float high)
{
    return least(most(x, low), high);
}

SIMD_BODY MppiConstants constants_of(const MppiProblem *problem, size_t count)
{
    const MppiScales *scales = &problem->context->scales;
    const Mission *mission = problem->context->mission;
    const bool is_car = mission->vehicle.kind == VEHICLE_CAR;
    return (MppiConstants){
        .count = count / MPPI_LANES * MPPI_LANES,
        .is_car = is_car,
        .on_road = mission->road != NULL,
        .step = (float)scales->step,
        .cruise = (float)scales->cruise_speed,
        .response = (float)scales->response_time,
        .rate = (float)(3 / scales->response_time), /* damps an offset by 0.87 of critical */
        .half_length = (float)(0.5 * mission->vehicle.length),
        .half_width = (float)(0.5 * mission->vehicle.width),
        .rear_axle = is_car ? (float)mission->vehicle.car.rear_axle : 0,
        .accel = (float)scales->accel,
        .decel = (float)scales->decel,
        .accel_change = (float)(scales->jerk * scales->step),
        .lat_accel = (float)scales->lat_accel,
        .lat_change = (float)(scales->lat_jerk * scales->step),
        .max_turn = (float)scales->max_turn,
        .turn_change = (float)(scales->max_turn_rate * scales->step),
        .turning_accel = (float)scales->turning_accel,
        .yaw_lever = (float)scales->yaw_lever,
        .margin = (float)scales->margin,
        .berth = (float)scales->berth,
        .moving_berth = (float)scales->moving_berth,
        .standstill_gap = problem->standstill_gap,
        .headway = (float)scales->headway,
        .lane_width = mission->road != NULL ? (float)mission->road->lane_width : 1,
    };
}
