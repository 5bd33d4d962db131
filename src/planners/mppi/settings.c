#include "planners/mppi/settings.h"

#include "world/tracks.h"

#define SHARE(field, preset, min, max, source, help) \
    PARAM_REAL(MppiSettings, field, UNIT_NONE, preset, min, max, source, help)
#define COST(field, preset, help) SHARE(field, preset, 0, 1e4, CHOSEN | ADVANCED, "cost of " help)

const Param mppi_params[] = {
    PARAM_INT(MppiSettings, rollouts, 192, 96, 16384, CHOSEN, "control sequences tried in a call"),
    PARAM_INT(MppiSettings, rollout_steps, 40, 20, MPPI_MAX_STEPS, CHOSEN,
              "steps into which the horizon is divided"),
    SHARE(temperature, 0.02, 1e-4, 100, CHOSEN,
          "extra cost at which a roll-out's weight falls to 1/e; standing still costs 1"),
    SHARE(offset_noise_widths, 1.5, 0, 10, CHOSEN,
          "largest deviation of the sampled offsets, in vehicle widths"),
    SHARE(speed_noise_share, 0.5, 0, 2, CHOSEN,
          "largest deviation of the sampled speeds, as a share of the guide's"),
    SHARE(direct_noise, 0.8, 0, 2, CHOSEN | ADVANCED,
          "largest deviation of the share of steering that ignores the guide"),
    SHARE(horizon_stops, 1.2, 0.8, 5, CHOSEN,
          "the horizon is this many times as long as an easy stop, plus horizon_lengths"),
    SHARE(horizon_lengths, 5, 1, 30, CHOSEN,
          "vehicle lengths whose time at the target speed is added to the horizon"),
    SHARE(margin_widths, 0.1, 0.01, 1, CHOSEN,
          "gap that is given up only to avoid contact, in vehicle widths"),
    SHARE(berth_widths, 0.5, 0.05, 5, CHOSEN,
          "gap below which a standing obstacle on open ground costs, in vehicle widths"),
    SHARE(moving_berth_widths, 1.2, 0.05, 5, CHOSEN, "the same for a moving obstacle"),
    SHARE(road_berth_widths, 0.85, 0.05, 5, CHOSEN, "the same for any obstacle on a road"),
    SHARE(forecast_error_share, 0.3, 0, 1, CHOSEN,
          "a moving obstacle grows by this share of its way in up to a response time"),
    PARAM_BOOL(MppiSettings, grid_guidance, true, CHOSEN,
               "on open ground, follow a grid path rather than the straight line to the goal"),
    SHARE(response_widths, 4, 1, 20, CHOSEN | ADVANCED,
          "the response time is the root of this many widths over the easy lateral acceleration"),
    SHARE(standstill_lengths, 2, 0.1, 10, CHOSEN | ADVANCED,
          "gap wanted ahead at rest on a road, in vehicle lengths"),
    SHARE(headway_responses, 0.7, 0, 5, CHOSEN | ADVANCED,
          "time gap wanted ahead on a road, in response times"),
    SHARE(lateral_grip_share, 0.7, 0.1, 1, CHOSEN | ADVANCED,
          "share of the grip that a roll-out may turn with"),
    SHARE(drive_share, 0.85, 0.1, 1, CHOSEN | ADVANCED,
          "share of the drive's, brakes' and steering's limits that a roll-out may use"),
    SHARE(comfort_share, 0.6, 0.1, 1, CHOSEN | ADVANCED,
          "share of a roll-out's braking and yaw rate that counts as easy"),
    SHARE(lateral_comfort_share, 0.43, 0.1, 1, CHOSEN | ADVANCED,
          "the same of its lateral acceleration"),
    COST(offset_cost, 0.02, "each vehicle width between the vehicle and the guide"),
    COST(heading_cost, 1, "facing against the guide"),
    COST(lane_cost, 0.15, "driving on the line between two lanes"),
    COST(away_cost, 0.08, "each lane between the vehicle and its own"),
    COST(closeness_cost, 1.5, "having no berth left, at the target speed"),
    COST(pass_cost, 10,
         "the time after passing a moving obstacle with no gap, at the target speed"),
    COST(headway_cost, 3, "having no gap left ahead on a road"),
    COST(rear_gap_cost, 2, "having no gap left to a vehicle behind"),
    COST(margin_cost, 30, "having no margin left, to an obstacle or the road's edge"),
    COST(contact_cost, 200, "the time from a contact, or from leaving the road, on"),
    COST(accel_cost, 0.3, "braking at the limit"),
    COST(lat_accel_cost, 0.6, "turning at the limit"),
    COST(jerk_cost, 0.5, "a jerk that reaches the braking limit in a third of the response time"),
    PARAM_INT(MppiSettings, grid_side, 384, 32, 2048, CHOSEN | ADVANCED,
              "the grid has at most the square of this many cells"),
    SHARE(cell_widths, 0.16, 0.02, 0.5, CHOSEN | ADVANCED,
          "side of a cell, in vehicle widths; up to twice that where the scene needs it"),
    SHARE(grid_berth_widths, 1, 0.1, 5, CHOSEN | ADVANCED,
          "room beyond the vehicle's corners that the grid path seeks, in vehicle widths"),
    COST(grid_berth_cost, 2, "grid path that has none of that room, per unit of its length"),
    COST(grid_narrow_cost, 15, "grid path through a gap that the vehicle only just fits"),
    COST(grid_turn_cost, 2, "grid path that sets out backwards"),
    PARAM_INT(MppiSettings, smoothing_passes, 80, 10, 1000, CHOSEN | ADVANCED,
              "passes of the elastic band over the grid path"),
    SHARE(passage_widths, 1.5, 1, 3, CHOSEN | ADVANCED,
          "the path runs straight through the middle of a passage of fewer vehicle widths"),
    SHARE(line_up_lengths, 1.75, 0.5, 5, CHOSEN | ADVANCED,
          "vehicle lengths before and after such a passage over which it does"),
    SHARE(detour_ratio, 2, 1, 1000, CHOSEN | ADVANCED,
          "if the path is this many times the straight way, doors that the cells miss are sought"),
    PARAM_GROUP(MppiSettings, prediction, prediction_params),
    PARAM_END,
};

/* A vehicle that is to go slower than this many lengths a second is measured against that. */
static const double least_pace = 0.1;

static void set_turn_limits(MppiScales *scales, const MppiSettings *settings,
                            const Mission *mission)
{
    const Vehicle *vehicle = &mission->vehicle;
    const double share = settings->drive_share;
    scales->turning_accel = scales->accel;
    scales->lat_accel = settings->lateral_grip_share * mission->friction * GRAVITY;
    if (vehicle->kind == VEHICLE_CAR) {
        Vehicle steered = *vehicle;
        steered.car.max_steer = lesser(vehicle->car.max_steer, mission->limits.steer);
        scales->max_turn = share * vehicle_max_curvature(&steered);
        scales->max_turn_rate = share * mission->limits.steer_rate / vehicle_wheelbase(vehicle);
        return;
    }
    Tracks tracks = tracks_of(vehicle, mission->friction);
    scales->lat_accel = lesser(scales->lat_accel, share * tracks.max_lat_accel);
    scales->max_turn = share * tracks.max_yaw_rate;

    /* The motors have to overcome the turning resistance first. Half of what is left is for turning
     * faster, and half for speeding up. */
    double spare = 0.5 * (tracks_traction(&tracks, 0) - tracks.turning);
    scales->turning_accel = greater(spare, scales->accel);
    scales->yaw_lever = tracks.skew_per_yaw_accel;
    scales->max_turn_rate =
        share * clamp(spare / scales->yaw_lever, 0.2 * tracks.max_yaw_accel, tracks.max_yaw_accel);
}

MppiScales mppi_scales(const MppiSettings *settings, const Mission *mission)
{
    const Vehicle *vehicle = &mission->vehicle;
    const bool on_road = mission->road != NULL;
    const double grip = mission->friction * GRAVITY;
    const double cruise =
        greater(lesser(mission->target_speed, vehicle->max_speed), least_pace * vehicle->length);
    const double fastest = greater(cruise, state_speed(&mission->start));
    MppiScales scales = {
        .cruise_speed = cruise,
        .margin = settings->margin_widths * vehicle->width,
        .berth = (on_road ? settings->road_berth_widths : settings->berth_widths) * vehicle->width,
        .moving_berth = (on_road ? settings->road_berth_widths : settings->moving_berth_widths) *
                        vehicle->width,
        .accel = settings->drive_share * lesser(mission->limits.accel, grip),
        .decel = settings->drive_share * lesser(mission->limits.decel, grip),
    };
    set_turn_limits(&scales, settings, mission);
    scales.easy_decel = settings->comfort_share * scales.decel;
    scales.easy_lat_accel = settings->lateral_comfort_share * scales.lat_accel;

    scales.horizon = greater(settings->horizon_stops * fastest / scales.easy_decel +
                                 settings->horizon_lengths * vehicle->length / fastest,
                             3 * mission->plan_period);
    scales.step = scales.horizon / settings->rollout_steps;
    scales.reach = fastest * scales.horizon;

    /* The laws close errors at three times per response time, and ring beyond half a step's. */
    scales.response_time = greater(
        sqrt(settings->response_widths * vehicle->width / scales.easy_lat_accel), 6 * scales.step);
    scales.jerk = lesser(mission->limits.jerk, 4 * scales.decel / scales.response_time);
    scales.lat_jerk =
        vehicle->kind == VEHICLE_CAR ? 3 * scales.lat_accel / scales.response_time : INFINITY;
    if (on_road) {
        scales.standstill_gap = settings->standstill_lengths * vehicle->length;
        scales.headway = settings->headway_responses * scales.response_time;
    }
    return scales;
}
