#include "planners/qian/modes.h"

const char *const qian_mode_names[] = {"LK", "LCC", "LC", "ACF"};
const char *const qian_motive_names[] = {"pass", "route", "give way"};

/* The ego's lane and why it might leave it. */
typedef struct {
    QianLaneTraffic traffic;
    bool impeded, threatened;
    double risk;
} QianOwnLane;

bool qian_modes_init(QianModes *modes, const QianSettings *settings, const Mission *mission,
                     Arena *arena)
{
    int lane = road_lane_at(mission->road, mission->home_d);
    *modes = (QianModes){.since = -INFINITY, .lane = lane, .home = lane, .route_lane = lane};
    if (mission->goal.kind == GOAL_DISC) {
        Frenet goal = frame_locate(&mission->frame, mission->goal.position, mission->goal.s);
        modes->home = road_lane_at(mission->road, goal.d);
    }
    return qian_router_init(&modes->router, &settings->route, mission, arena);
}

static bool has_lane(const QianSituation *now, int lane)
{
    return lane >= 0 && lane < now->mission->road->lanes;
}

/* So many lane-change times, in s. */
static double change_times(const QianSituation *now, double factor)
{
    return factor * now->settings->safety.lane_change_time;
}

/* The ego cannot speed up in another lane until it is out from behind its leader. */
static QianLaneTraffic other_lane(const QianSituation *now, int lane)
{
    return qian_lane_traffic(now, lane,
                             change_times(now, now->settings->modes.leave_leader_factor));
}

static double off_center(const QianModes *modes, const QianSituation *now)
{
    return now->seen->place.d - road_lane_center(now->mission->road, modes->lane);
}

static bool is_out_of_lane(const QianModes *modes, const QianSituation *now)
{
    return modes->may_leave_lane &&
           fabs(off_center(modes, now)) > now->settings->modes.out_of_lane_offset;
}

/* Whether the lane's leader is within `share` of its approach distance, or will be in `time`. */
static bool impedes(const QianSituation *now, const QianLaneTraffic *traffic, double share,
                    double time)
{
    if (traffic->leader == NULL) {
        return false;
    }
    double speed = traffic->leader->rate.s;
    double gained = (now->mission->target_speed - speed) * time;
    return qian_gap_ahead(now, traffic->leader) - gained <
           share * qian_approach_distance(now, speed);
}

static QianOwnLane assess_own_lane(QianModes *modes, const QianSituation *now)
{
    QianOwnLane own = {.traffic = qian_lane_traffic(now, modes->lane, 0)};
    const ObservedObstacle *leader = own.traffic.leader;
    own.impeded =
        impedes(now, &own.traffic,
                modes->mode == QIAN_MODE_LK ? 1 : now->settings->modes.mode_hysteresis, 0);
    own.threatened =
        own.traffic.threat_time < change_times(now, now->settings->modes.give_way_factor);
    modes->leader_gap = modes->radius = NAN;
    if (leader != NULL) {
        modes->leader_gap = qian_gap_ahead(now, leader);
        modes->radius = qian_field_radius(now->settings, now->speed, leader->rate.s);
        own.risk = qian_risk_warning(&now->settings->decision, modes->leader_gap, now->speed,
                                     leader->rate.s);
    }
    return own;
}

/* The route leads to the home lane, unless slow traffic would soon drive the vehicle out of it. */
static void update_route(QianModes *modes, const QianSituation *now)
{
    if (!now->settings->astar_route || now->seen->time < modes->route_until) {
        return;
    }
    int goal = modes->home;
    if (goal != modes->lane) {
        QianLaneTraffic next = other_lane(now, modes->lane + (goal > modes->lane ? 1 : -1));
        if (impedes(now, &next, 1, change_times(now, now->settings->modes.return_stay_factor)) &&
            !next.leader->forecast->stands) {
            goal = modes->lane;
        }
    }
    modes->route_lane = qian_router_next_lane(&modes->router, now, modes->lane, goal);
    modes->route_until = now->seen->time + now->settings->route.route_period - 1e-6;
}

/* A lane's speed, plus a share of what the lane beyond it offers more. */
static double credited_speed(const QianSituation *now, double speed, double beyond)
{
    double weight = now->settings->modes.far_lane_weight;
    return greater(speed, (1 - weight) * speed + weight * beyond);
}

static double speed_of(const QianSituation *now, int lane)
{
    return has_lane(now, lane) ? other_lane(now, lane).speed : 0;
}

/* Eq. 21. A lane with no traffic has no v_b, and there the speeds that the lanes allow compare. */
static double speed_ratio(const QianSituation *now, const QianLaneTraffic *own,
                          const QianLaneTraffic *other, double offered)
{
    if (other->neighbor != NULL && other->neighbor->rate.s > 0) {
        return now->speed / other->neighbor->rate.s;
    }
    double floor = now->settings->modes.min_speed_gain;
    return (own->speed + floor) / (offered + floor);
}

/* Whether the route turns into a lane, and no moving leader makes that a pass. */
static bool route_leads_into(const QianModes *modes, const QianSituation *now,
                             const QianOwnLane *own, int lane, const QianLaneTraffic *traffic)
{
    return lane == modes->route_lane &&
           !impedes(now, traffic, now->settings->modes.mode_hysteresis, 0) &&
           (!own->impeded || own->traffic.leader->forecast->stands || lane == modes->home);
}

/* What stands in for the fuzzy decision when that is off. The way to a fast lane on the other side
 * is not given up for a middling one. */
static bool is_faster(const QianSituation *now, const QianOwnLane *own, double offered,
                      int opposite_lane, double margin)
{
    return offered > own->traffic.speed + margin * now->settings->modes.min_speed_gain &&
           offered > credited_speed(now, own->traffic.speed, speed_of(now, opposite_lane));
}

static QianLaneCheck check_lane(const QianModes *modes, const QianSituation *now,
                                const QianOwnLane *own, int side)
{
    const QianModeSettings *settings = &now->settings->modes;
    int lane = modes->lane + side;
    double margin = modes->mode == QIAN_MODE_LCC ? 1 : settings->mode_hysteresis;
    QianLaneTraffic traffic = other_lane(now, lane);
    double offered = credited_speed(now, traffic.speed, speed_of(now, lane + side));
    QianLaneCheck check = {
        .lane = lane,
        .inputs = {speed_ratio(now, &own->traffic, &traffic, offered), own->risk,
                   qian_spacing_ratio(traffic.rear)},
        .front = traffic.front,
        .rear = traffic.rear,
        .threat_time = traffic.threat_time,
        .score = offered + (lane == modes->route_lane ? settings->route_lane_bonus : 0),
    };
    check.index = qian_decision_index(&now->settings->decision, check.inputs);

    bool wanted = false;
    double stay = own->impeded && (lane != modes->home || lane != modes->route_lane)
                      ? qian_passing_time(now, modes->lane, own->traffic.leader)
                      : change_times(now, settings->threat_free_factor);
    if (own->threatened) {
        check.motive = QIAN_MOTIVE_GIVE_WAY;
        wanted = true;
        stay = change_times(now, settings->give_way_factor);
    } else if (route_leads_into(modes, now, own, lane, &traffic)) {
        check.motive = QIAN_MOTIVE_ROUTE;
        wanted = true;
    } else if (own->impeded) {
        wanted = now->settings->fuzzy
                     ? check.index > margin * now->settings->decision.fuzzy_threshold
                     : is_faster(now, own, offered, modes->lane - side, margin);
    }
    bool spaced = qian_spacing_ratio(traffic.front) > margin && check.inputs.distance > margin;
    check.open =
        wanted && (spaced || !now->settings->safety_check) && traffic.threat_time > margin * stay;
    return check;
}

/* The better of the neighbouring lanes that are open; the left one on a tie. NULL with none. */
static const QianLaneCheck *check_neighbors(QianModes *modes, const QianSituation *now,
                                            const QianOwnLane *own)
{
    const QianLaneCheck *best = NULL;
    for (int side = 1; side >= -1; side -= 2) {
        int lane = modes->lane + side;
        if (has_lane(now, lane) && (own->impeded || own->threatened || lane == modes->route_lane)) {
            QianLaneCheck *check = &modes->checks[modes->check_count++];
            *check = check_lane(modes, now, own, side);
            if (check->open && (best == NULL || check->score > best->score)) {
                best = check;
            }
        }
    }
    return now->seen->time < modes->barred_until ? NULL : best;
}

static void enter(QianModes *modes, const QianSituation *now, QianMode mode)
{
    if (mode != modes->mode) {
        modes->mode = mode;
        modes->since = now->seen->time;
    }
}

static void begin_change(QianModes *modes, const QianSituation *now, int lane)
{
    modes->origin = modes->lane;
    modes->lane = modes->route_lane = lane;
    modes->route_until = 0;
    modes->may_leave_lane = false;
    enter(modes, now, QIAN_MODE_LC);
}

/* The paper's Fig. 7, outside a lane change. */
static void decide(QianModes *modes, const QianSituation *now, const QianOwnLane *own)
{
    update_route(modes, now);
    const QianLaneCheck *open = check_neighbors(modes, now, own);
    bool urgent = open != NULL && (own->risk > now->settings->modes.urgent_risk || own->threatened);
    if (!urgent && now->seen->time < modes->since + now->settings->check_time - 1e-6) {
        return;
    }
    if (modes->mode == QIAN_MODE_LCC && open != NULL) {
        begin_change(modes, now, open->lane);
    } else if (open != NULL || (modes->mode == QIAN_MODE_LK && own->impeded)) {
        enter(modes, now, QIAN_MODE_LCC);
    } else {
        enter(modes, now, own->impeded ? QIAN_MODE_ACF : QIAN_MODE_LK);
        modes->may_leave_lane =
            now->settings->leave_lane && own->impeded && own->traffic.leader->forecast->stands;
    }
}

/* An obstacle at the side may keep the vehicle off the centre for good. */
static bool change_is_done(const QianModes *modes, const QianSituation *now)
{
    double off = fabs(off_center(modes, now));
    double room = 0.5 * (now->mission->road->lane_width - now->mission->vehicle.width);
    return off < now->settings->modes.change_end_offset ||
           (off < room &&
            now->seen->time >
                modes->since + change_times(now, now->settings->modes.change_timeout_factor));
}

/* With a faster vehicle about to run into it, the ego takes that one's speed. */
static double wanted_speed(const QianSituation *now, const QianOwnLane *own)
{
    double target = now->mission->target_speed;
    if (own->traffic.threat_time > change_times(now, now->settings->modes.escape_factor)) {
        return target;
    }
    double top =
        lesser(now->settings->modes.escape_speed_factor * target, now->mission->vehicle.max_speed);
    return greater(target, lesser(own->traffic.threat->rate.s, top));
}

bool qian_modes_update(QianModes *modes, const QianSituation *now)
{
    int lane = modes->lane;
    double speed = modes->speed;
    bool may_leave_lane = modes->may_leave_lane;
    QianOwnLane own = assess_own_lane(modes, now);
    modes->check_count = 0;
    modes->speed = wanted_speed(now, &own);
    if (modes->mode == QIAN_MODE_LC) {
        if (change_is_done(modes, now)) {
            enter(modes, now, QIAN_MODE_LK);
        }
    } else if (!is_out_of_lane(modes, now)) {
        decide(modes, now, &own);
    }
    return lane != modes->lane || may_leave_lane != modes->may_leave_lane ||
           fabs(speed - modes->speed) > now->settings->modes.replan_speed_change;
}

void qian_modes_turn_back(QianModes *modes, const QianSituation *now)
{
    bool begun = now->seen->time > modes->since;
    begin_change(modes, now, modes->origin);
    modes->barred_until =
        now->seen->time + change_times(now, now->settings->modes.retry_wait_factor);
    if (!begun) {
        enter(modes, now, QIAN_MODE_LCC);
    }
}

/* The last lane to one side that the vehicle may use. */
static int outermost_lane(const QianModes *modes, const QianSituation *now, int lane, int side)
{
    const Road *road = now->mission->road;
    double reach = now->seen->place.d + side * 0.5 * now->mission->vehicle.width;
    while (modes->may_leave_lane && has_lane(now, lane + side)) {
        QianLaneTraffic next = other_lane(now, lane + side);
        bool entered = (road_lane_at(road, reach) - lane) * side > 0;
        if (!entered &&
            !(next.moving_clear &&
              next.threat_time > change_times(now, now->settings->modes.threat_free_factor))) {
            break;
        }
        lane += side;
    }
    return lane;
}

Interval qian_modes_bounds(const QianModes *modes, const QianSituation *now, int lane)
{
    const Road *road = now->mission->road;
    double leeway = greater(0.5 * (road->lane_width - now->mission->vehicle.width) -
                                now->settings->modes.lane_line_margin,
                            0);
    return (Interval){road_lane_center(road, outermost_lane(modes, now, lane, -1)) - leeway,
                      road_lane_center(road, outermost_lane(modes, now, lane, 1)) + leeway};
}

const char *qian_modes_name(const QianModes *modes, const QianSituation *now)
{
    return qian_mode_names[is_out_of_lane(modes, now) ? QIAN_MODE_LC : modes->mode];
}
