#include "planners/qian/lanes.h"

enum {
    MAX_PLATOON = 8 /* bounds the search for the head of a queue */
};

/* One that crosses the road belongs to no lane. The speed profile gives way to it. */
bool qian_is_in_lane(const QianSituation *now, const ObservedObstacle *obstacle, int lane)
{
    double drift = forecast_shift(obstacle->forecast, now->settings->lanes.lane_entry_time).d;
    Interval swept = obstacle->d;
    swept.low += lesser(drift, 0);
    swept.high += greater(drift, 0);
    Interval ego = interval_around(road_lane_center(now->mission->road, lane),
                                   0.5 * now->mission->vehicle.width);
    return interval_gap(swept, ego) < now->settings->profiler.min_clearance &&
           !obstacle->forecast->crosses;
}

static void keep_tightest(QianLaneTraffic *traffic, const QianSituation *now, QianSpacing *tightest,
                          const ObservedObstacle *obstacle, double gap, double needed)
{
    QianSpacing spacing = {gap, greater(needed, now->settings->lanes.min_safety_distance)};
    if (qian_spacing_ratio(spacing) < qian_spacing_ratio(*tightest)) {
        *tightest = spacing;
    }
    traffic->moving_clear &= obstacle->forecast->stands || spacing.gap > spacing.needed;
}

static void keep_soonest_threat(QianLaneTraffic *traffic, const QianSituation *now,
                                const ObservedObstacle *obstacle, double time)
{
    if (now->settings->threat_check && time < traffic->threat_time) {
        traffic->threat = obstacle;
        traffic->threat_time = time;
    }
}

static void add_obstacle_ahead(QianLaneTraffic *traffic, const QianSituation *now,
                               const ObservedObstacle *obstacle)
{
    const QianSettings *settings = now->settings;
    double target = now->mission->target_speed;
    double gap = qian_gap_ahead(now, obstacle);
    double speed = obstacle->rate.s;
    keep_tightest(traffic, now, &traffic->front, obstacle, gap,
                  qian_front_safety_distance(&settings->safety, now->speed, speed));
    if (obstacle->forecast->advances &&
        (traffic->neighbor == NULL || obstacle->s.low < traffic->neighbor->s.low)) {
        traffic->neighbor = obstacle;
    }
    if (obstacle->forecast->is_oncoming) {
        keep_soonest_threat(traffic, now, obstacle, gap / (target - speed));
    } else if (speed < target - settings->lanes.slow_leader_margin) {
        double room =
            gap - settings->profiler.standstill_gap - settings->profiler.time_headway * speed;
        traffic->speed =
            lesser(traffic->speed,
                   greater(speed, 0) + greater(room, 0) / settings->lanes.lane_speed_horizon);
        if (traffic->leader == NULL || obstacle->s.low < traffic->leader->s.low) {
            traffic->leader = obstacle;
        }
    }
}

/* The ground lost, in m, to a vehicle at `speed` while the ego gets up to that speed. */
static double ground_lost(const QianSituation *now, double speed, double delay)
{
    double deficit = greater(speed - now->speed, 0);
    return deficit * (delay + 0.5 * deficit / now->settings->profiler.speed.comfort_accel);
}

/* Eq. 12 counts on the vehicle behind to brake. The threat is what happens if it does not. */
static void add_obstacle_behind(QianLaneTraffic *traffic, const QianSituation *now,
                                const ObservedObstacle *obstacle, double delay)
{
    double gap = qian_gap_behind(now, obstacle);
    double speed = greater(obstacle->rate.s, 0);
    keep_tightest(
        traffic, now, &traffic->rear, obstacle, gap,
        qian_rear_safety_distance(&now->settings->safety, speed, now->mission->vehicle.length));
    if (!obstacle->forecast->advances) {
        return;
    }
    const ObservedObstacle *nearest = traffic->neighbor;
    if (nearest == NULL || nearest->place.s >= now->seen->place.s ||
        obstacle->s.high > nearest->s.high) {
        traffic->neighbor = obstacle;
    }
    double room = gap - now->settings->lanes.min_safety_distance -
                  ground_lost(now, lesser(speed, traffic->speed), delay);
    if (speed > traffic->speed) {
        keep_soonest_threat(traffic, now, obstacle, room / (speed - traffic->speed));
    } else if (room < 0 && speed > now->speed) {
        keep_soonest_threat(traffic, now, obstacle, gap / (speed - now->speed));
    }
}

QianLaneTraffic qian_lane_traffic(const QianSituation *now, int lane, double delay)
{
    const Observation *seen = now->seen;
    const ObservedObstacle *end = seen->obstacles + seen->obstacle_count;
    QianLaneTraffic traffic = {
        .speed = now->mission->target_speed,
        .front = {INFINITY, now->settings->lanes.min_safety_distance},
        .rear = {INFINITY, now->settings->lanes.min_safety_distance},
        .moving_clear = true,
        .threat_time = INFINITY,
    };
    /* Those ahead first: they set the speed at which those behind catch up. */
    for (const ObservedObstacle *obstacle = seen->obstacles; obstacle < end; obstacle++) {
        if (obstacle->place.s >= seen->place.s && qian_is_in_lane(now, obstacle, lane)) {
            add_obstacle_ahead(&traffic, now, obstacle);
        }
    }
    for (const ObservedObstacle *obstacle = seen->obstacles; obstacle < end; obstacle++) {
        if (obstacle->place.s < seen->place.s && qian_is_in_lane(now, obstacle, lane)) {
            add_obstacle_behind(&traffic, now, obstacle, delay);
        }
    }
    return traffic;
}

double qian_passing_time(const QianSituation *now, int lane, const ObservedObstacle *leader)
{
    const QianSafetySettings *safety = &now->settings->safety;
    const Observation *seen = now->seen;
    double target = now->mission->target_speed;
    double length = now->mission->vehicle.length;
    double speed = greater(leader->rate.s, 0);
    double clear = greater(qian_rear_safety_distance(safety, speed, length),
                           now->settings->lanes.min_safety_distance) +
                   length;
    double slot = clear + qian_front_safety_distance(safety, target, speed);

    double head = leader->s.high;
    double known = -INFINITY;
    for (int round = 0; round < MAX_PLATOON && head > known; round++) {
        known = head;
        for (size_t i = 0; i < seen->obstacle_count; i++) {
            const ObservedObstacle *next = &seen->obstacles[i];
            if (next->s.low < known + slot && next->rate.s < target &&
                qian_is_in_lane(now, next, lane)) {
                head = greater(head, next->s.high);
            }
        }
    }
    double ground = head + clear - seen->place.s +
                    ground_lost(now, target, now->settings->lanes.pass_start_delay);
    return lesser(ground / greater(target - speed, now->settings->lanes.slow_leader_margin) +
                      safety->lane_change_time,
                  now->settings->lanes.max_pass_time);
}
