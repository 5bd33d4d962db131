#include "traffic/driver.h"

static const double side_room = 0.25;    /* m; a driver does not pass anything closer than this */
static const double least_range = 200;   /* m that a driver looks along the road */
static const double choice_period = 0.5; /* s between thoughts of changing lanes */
static const double settle_time = 2;     /* s in a new lane before the next such thought */

/* A driver where it is now. Gaps are in m, and speeds count the way that it drives. */
typedef struct {
    const Idm *idm;
    const Rider *rider;
    const Street *street;
    size_t self;
} Seat;

typedef struct {
    double gap, speed;
    bool parked;
} Other;

/* `look` is +1 ahead and -1 behind. The range grows with the gap wanted to a standing vehicle. */
static Other nearest(const Seat *seat, double look, Interval strip)
{
    const Rider *rider = seat->rider;
    double range = least_range + 2 * idm_desired_gap(seat->idm, rider->speed, 0);
    Interval wider = {strip.low - side_room, strip.high + side_room};
    Neighbor found =
        lineup_neighbor(&seat->street->lineup, seat->self, look * rider->way, wider, range);
    if (found.body == NULL) {
        return (Other){.gap = INFINITY};
    }
    return (Other){found.gap * rider->scale, rider->way * found.body->speed, found.body->parked};
}

static double braking(const Idm *idm, double speed, Other leader)
{
    return idm_braking(idm, idm_desired_gap(idm, speed, leader.speed), leader.gap);
}

/* The gap in m from which a driver can still steer round a standing vehicle. */
static double room_to_pull_out(const Seat *seat)
{
    return SWERVE_ASPECT * seat->street->road->lane_width;
}

/* One who changes lanes stops far enough behind a parked vehicle to get past it later. */
static double own_braking(const Seat *seat, Other leader)
{
    const Idm *idm = seat->idm;
    if (idm->lane_changes && leader.parked && !rider_is_swerving(seat->rider)) {
        leader.gap = greater(leader.gap - room_to_pull_out(seat), lesser(leader.gap, idm->min_gap));
    }
    return braking(idm, seat->rider->speed, leader);
}

/* The terms of MOBIL for one lane. A follower is taken to drive as this driver does; its free
 * acceleration is the same before and after a change, so only its braking counts. */
typedef struct {
    Other leader;
    double own;      /* the driver's braking in that lane */
    double follower; /* the follower's, with the driver in that lane */
    double relief;   /* how much less that is without the driver */
} LaneView;

static LaneView view_lane(const Seat *seat, Interval strip)
{
    const Rider *rider = seat->rider;
    Other leader = nearest(seat, 1, strip);
    Other behind = nearest(seat, -1, strip);
    double length = 2 * seat->street->lineup.bodies[seat->self].reach * rider->scale;
    double speed = greater(behind.speed, 0);
    double with = braking(seat->idm, speed, (Other){behind.gap, rider->speed, false});
    double without =
        braking(seat->idm, speed, (Other){behind.gap + length + leader.gap, leader.speed, false});
    return (LaneView){leader, own_braking(seat, leader), with, with - without};
}

static bool is_open(const Seat *seat, int lane)
{
    const Street *street = seat->street;
    uint32_t oncoming = seat->rider->way > 0 ? street->lanes_against : street->lanes_with;
    return lane >= 0 && lane < street->road->lanes && !(oncoming >> lane & 1);
}

static bool is_safe(const Mobil *mobil, const LaneView *view)
{
    return view->leader.speed >= 0 && greater(view->own, view->follower) <= mobil->safe_decel;
}

/* The d of the lane to change to, or NAN to stay. Between equals it takes the one on its left. */
static double better_lane(const Seat *seat, const Mobil *mobil)
{
    const Road *road = seat->street->road;
    const Rider *rider = seat->rider;
    Interval strip = seat->street->lineup.bodies[seat->self].d;
    LaneView here = view_lane(seat, strip);
    if (here.leader.gap + greater(here.leader.speed, 0) * mobil->change_time <
        room_to_pull_out(seat)) {
        return NAN;
    }
    double best_d = NAN;
    double best_gain = mobil->threshold;
    for (int side = 1; side >= -1; side -= 2) {
        int lane = road_lane_at(road, rider->place.d) + side * (int)rider->way;
        if (!is_open(seat, lane)) {
            continue;
        }
        double d = road_lane_center(road, lane);
        LaneView there = view_lane(seat, interval_around(d, 0.5 * (strip.high - strip.low)));
        double gain = here.own - there.own + mobil->politeness * (here.relief - there.relief);
        if (gain > best_gain && is_safe(mobil, &there)) {
            best_gain = gain;
            best_d = d;
        }
    }
    return best_d;
}

/* The new lane is claimed at once, so that two drivers never choose the same gap. */
static void choose_lane(const Seat *seat, const Mobil *mobil, Rider *rider, LaneBody *body,
                        double time)
{
    rider->next_choice = time + choice_period;
    double d = better_lane(seat, mobil);
    if (!isnan(d)) {
        Interval room = interval_around(d, 0.5 * (body->d.high - body->d.low));
        body->d = interval_with(interval_with(body->d, room.low), room.high);
        rider_swerve(rider, d, mobil->change_time);
    }
}

/* Between two lanes, it minds the leader in each. */
static double braking_now(const Seat *seat)
{
    const Rider *rider = seat->rider;
    Interval claim = seat->street->lineup.bodies[seat->self].d;
    double needed = own_braking(seat, nearest(seat, 1, claim));
    if (rider_is_swerving(rider)) {
        double middle = interval_middle(claim);
        needed =
            greater(needed, own_braking(seat, nearest(seat, 1, (Interval){claim.low, middle})));
        needed =
            greater(needed, own_braking(seat, nearest(seat, 1, (Interval){middle, claim.high})));
    }
    return needed;
}

void driver_decide(const Driver *driver, Rider *rider, Street *street, size_t self, double time)
{
    const Idm *idm = &driver->idm;
    const Seat seat = {idm, rider, street, self};
    if (rider_is_swerving(rider)) {
        rider->next_choice = time + settle_time;
    } else if (idm->lane_changes && time >= rider->next_choice - 1e-9 && !rider->ramping &&
               rider->desired_speed > 0) {
        choose_lane(&seat, &driver->mobil, rider, &street->lineup.bodies[self], time);
    }

    double needed = braking_now(&seat);
    double accel = idm_free_accel(idm, rider->speed, rider->desired_speed) - needed;
    accel = greater(accel, -lesser(idm->max_decel, street->road->friction * GRAVITY));
    if (rider->ramping) {
        /* The script has its way, unless the leader calls for harder braking. */
        accel = needed > idm->max_accel ? lesser(rider->ramp.accel, accel) : rider->ramp.accel;
    }
    rider->accel = rider->speed > 0 ? accel : greater(accel, 0);
}
