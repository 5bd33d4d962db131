#include "planners/wevj/lanes.h"

const Param wevj_lane_params[] = {
    PARAM_REAL(WevjLaneSettings, ranking_time, UNIT_S, 10, 1, 30, CHOSEN | ADVANCED,
               "lanes are ranked by where their leaders will be after this time"),
    PARAM_REAL(WevjLaneSettings, min_passing_gain, UNIT_MPS, 0.5, 0, 10, CHOSEN | ADVANCED,
               "a leader is passed if it is slower than the target speed by more than this"),
    PARAM_REAL(WevjLaneSettings, slow_leader_share, UNIT_NONE, 0.5, 0, 1, CHOSEN | ADVANCED,
               "a leader below this share of the target speed is passed in any case"),
    PARAM_REAL(WevjLaneSettings, min_progress_lengths, UNIT_NONE, 2, 0, 20, CHOSEN | ADVANCED,
               "vehicle lengths of extra progress that make another lane better"),
    PARAM_REAL(WevjLaneSettings, min_follower_gain, UNIT_MPS, 0.1, 0, 10, CHOSEN | ADVANCED,
               "a follower is let by if it is faster than the target speed by more than this"),
    PARAM_REAL(WevjLaneSettings, blocking_margin, UNIT_M, 0.1, 0, 1, CHOSEN | ADVANCED,
               "gap beyond min_clearance within which an obstacle blocks a lane"),
    PARAM_REAL(WevjLaneSettings, lane_side_inset, UNIT_M, 0.2, 0, 1, CHOSEN | ADVANCED,
               "gap to the lane line when keeping to one side of a lane"),
    PARAM_END,
};

bool wevj_blocks_offset(const WevjScene *scene, const ObservedObstacle *obstacle, double d)
{
    const Forecast *forecast = obstacle->forecast;
    if (forecast->crosses) {
        return false;
    }
    double drift = forecast_shift(forecast, scene->settings->ranking_time).d;
    Interval ego = interval_around(d, 0.5 * scene->mission->vehicle.width);

    /* Further than the next lane, it is turning off. */
    double lane_width = scene->mission->road->lane_width;
    drift = clamp(drift, -lane_width, lane_width);
    Interval covered = {obstacle->d.low + lesser(drift, 0), obstacle->d.high + greater(drift, 0)};
    return interval_gap(ego, covered) <
           scene->profiler->min_clearance + scene->settings->blocking_margin;
}

double wevj_progress(const WevjScene *scene, const ObservedObstacle *obstacle)
{
    const Forecast *forecast = obstacle->forecast;
    return obstacle->s.low + forecast_shift(forecast, scene->settings->ranking_time).s;
}

double wevj_progress_to_beat(const WevjScene *scene, const WevjLaneOption *option)
{
    return option->progress +
           scene->settings->min_progress_lengths * scene->mission->vehicle.length;
}

static double later_speed(const WevjScene *scene, const ObservedObstacle *obstacle)
{
    const Forecast *forecast = obstacle->forecast;
    return forecast_speed(forecast, scene->settings->ranking_time);
}

WevjLaneOption wevj_lane_option(const WevjScene *scene, double d)
{
    const Observation *seen = scene->seen;
    double target = scene->mission->target_speed;
    double slow = greater(target - scene->settings->min_passing_gain,
                          scene->settings->slow_leader_share * target);
    WevjLaneOption option = {d, NULL, INFINITY};
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &seen->obstacles[i];
        if (obstacle->s.high > seen->place.s && wevj_blocks_offset(scene, obstacle, d) &&
            later_speed(scene, obstacle) < slow &&
            wevj_progress(scene, obstacle) < option.progress) {
            option = (WevjLaneOption){d, obstacle, wevj_progress(scene, obstacle)};
        }
    }
    return option;
}

bool wevj_lane_is_blocked(const WevjScene *scene, const WevjLaneOption *option, double time)
{
    if (option->leader == NULL) {
        return false;
    }
    const Mission *mission = scene->mission;
    const Observation *seen = scene->seen;
    const Forecast *forecast = option->leader->forecast;
    double speed = greater(mission->target_speed, seen->ego.velocity.x);
    double front = seen->place.s + 0.5 * mission->vehicle.length + speed * time;
    double gap = option->leader->s.low + forecast_shift(forecast, time).s - front;
    return gap < scene->profiler->standstill_gap +
                     scene->profiler->time_headway * greater(forecast_speed(forecast, time), 0);
}

bool wevj_has_faster_follower(const WevjScene *scene, double d, double time)
{
    const Observation *seen = scene->seen;
    double target = scene->mission->target_speed;
    double rear = seen->place.s - 0.5 * scene->mission->vehicle.length + target * time;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &seen->obstacles[i];
        if (obstacle->place.s < seen->place.s &&
            obstacle->rate.s > target + scene->settings->min_follower_gain &&
            obstacle->s.high + forecast_shift(obstacle->forecast, time).s >
                rear - scene->profiler->standstill_gap &&
            later_speed(scene, obstacle) > target && wevj_blocks_offset(scene, obstacle, d)) {
            return true;
        }
    }
    return false;
}

/* Keeps the options from `first` on in order of falling progress. */
static void add_option(WevjLaneOptions *options, size_t first, WevjLaneOption option)
{
    if (options->count == WEVJ_MAX_LANE_OPTIONS) {
        return;
    }
    size_t at = options->count++;
    for (; at > first && options->items[at - 1].progress < option.progress; at--) {
        options->items[at] = options->items[at - 1];
    }
    options->items[at] = option;
}

static void add_far_lanes(WevjLaneOptions *options, const WevjScene *scene,
                          const WevjLaneOption *own, int side)
{
    const Road *road = scene->mission->road;
    int own_lane = road_lane_at(road, own->d);
    double needed = wevj_progress_to_beat(scene, own);
    for (int lane = own_lane + side; lane >= 0 && lane < road->lanes; lane += side) {
        WevjLaneOption option = wevj_lane_option(scene, road_lane_center(road, lane));
        if (lane != own_lane + side && option.progress > needed) {
            add_option(options, options->count, option);
        }
        needed = greater(needed, wevj_progress_to_beat(scene, &option));
    }
}

static void add_lane_sides(WevjLaneOptions *options, const WevjScene *scene,
                           const WevjLaneOption *own, int lane)
{
    const Road *road = scene->mission->road;
    double room =
        0.5 * (road->lane_width - scene->mission->vehicle.width) - scene->settings->lane_side_inset;
    if (lane < 0 || lane >= road->lanes || room <= 0) {
        return;
    }
    WevjLaneOption center = wevj_lane_option(scene, road_lane_center(road, lane));
    double needed =
        greater(wevj_progress_to_beat(scene, own), wevj_progress_to_beat(scene, &center));
    for (int side = 1; side >= -1; side -= 2) {
        WevjLaneOption option = wevj_lane_option(scene, center.d + side * room);
        if (option.progress > needed) {
            add_option(options, options->count, option);
        }
    }
}

WevjLaneOptions wevj_lane_options(const WevjScene *scene, const WevjLaneOption *own)
{
    const Road *road = scene->mission->road;
    int own_lane = road_lane_at(road, own->d);
    WevjLaneOptions options = {.count = 0};
    for (int lane = own_lane + 1; lane >= own_lane - 1; lane--) {
        double d = road_lane_center(road, lane);
        if (lane >= 0 && lane < road->lanes && d != own->d) {
            add_option(&options, 0, wevj_lane_option(scene, d));
        }
    }
    add_far_lanes(&options, scene, own, 1);
    add_far_lanes(&options, scene, own, -1);
    add_lane_sides(&options, scene, own, own_lane);
    add_lane_sides(&options, scene, own, own_lane + 1);
    add_lane_sides(&options, scene, own, own_lane - 1);
    return options;
}
