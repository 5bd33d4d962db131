#include "traffic/driver.h"

/* One driver and its surroundings. Gaps are in m, and speeds are positive in its direction. */
typedef struct {
    const Idm *idm;
    const Mobil *mobil;
    const RoadVehicle *vehicle;
    const RoadOccupancy *occupancy;
    size_t self;
    double range; /* how far it looks; this grows with the gap wanted to a standing vehicle */
} DriverContext;

typedef struct {
    double gap, speed;
    bool parked;
} NearVehicle;

/* `ahead_or_behind` is +1 or -1. */
static inline NearVehicle nearest(const DriverContext *context, double ahead_or_behind,
                                  Interval strip)
{
    const RoadVehicle *vehicle = context->vehicle;
    Interval wider = {strip.low - context->idm->side_margin,
                      strip.high + context->idm->side_margin};
    Neighbor found = neighbors_nearest(&context->occupancy->neighbors, context->self,
                                       ahead_or_behind * vehicle->direction, wider, context->range);
    if (found.extent == NULL) {
        return (NearVehicle){.gap = INFINITY};
    }
    return (NearVehicle){found.gap * vehicle->scale, vehicle->direction * found.extent->speed,
                         found.extent->parked};
}

static double braking(const Idm *idm, double speed, NearVehicle leader)
{
    return idm_braking(idm, idm_desired_gap(idm, speed, leader.speed), leader.gap);
}

/* The gap in m from which a driver can still steer round a standing vehicle. */
static double room_to_pull_out(const DriverContext *context)
{
    return context->mobil->length_ratio * context->occupancy->road->lane_width;
}

/* A driver who may change lanes stops far enough behind a parked vehicle to get past it later. */
static inline double own_braking(const DriverContext *context, NearVehicle leader)
{
    const Idm *idm = context->idm;
    if (idm->lane_changes && leader.parked && !road_vehicle_is_shifting(context->vehicle)) {
        leader.gap =
            greater(leader.gap - room_to_pull_out(context), lesser(leader.gap, idm->min_gap));
    }
    return braking(idm, context->vehicle->speed, leader);
}

/* The terms of MOBIL for one lane. A follower is taken to drive as this driver does; its free
 * acceleration is the same before and after a change, so only its braking counts. */
typedef struct {
    NearVehicle leader;
    double own;           /* the driver's braking in that lane */
    double follower;      /* the follower's, with the driver in that lane */
    double follower_gain; /* how much less that is without the driver */
} MobilTerms;

static MobilTerms mobil_terms(const DriverContext *context, Interval strip)
{
    const RoadVehicle *vehicle = context->vehicle;
    NearVehicle leader = nearest(context, 1, strip);
    NearVehicle behind = nearest(context, -1, strip);
    double length =
        2 * context->occupancy->neighbors.extents[context->self].half_length * vehicle->scale;
    double speed = greater(behind.speed, 0);
    double with = braking(context->idm, speed, (NearVehicle){behind.gap, vehicle->speed, false});
    double without = braking(context->idm, speed,
                             (NearVehicle){behind.gap + length + leader.gap, leader.speed, false});
    return (MobilTerms){leader, own_braking(context, leader), with, with - without};
}

static bool is_open(const DriverContext *context, int lane)
{
    const RoadOccupancy *occupancy = context->occupancy;
    uint32_t oncoming =
        context->vehicle->direction > 0 ? occupancy->lanes_against : occupancy->lanes_with;
    return lane >= 0 && lane < occupancy->road->lanes && !(oncoming >> lane & 1);
}

static bool is_safe(const Mobil *mobil, const MobilTerms *terms)
{
    return terms->leader.speed >= 0 && greater(terms->own, terms->follower) <= mobil->safe_decel;
}

/* The d of the lane to change to, or NAN to stay. Between equals it takes the one on its left. */
static double better_lane(const DriverContext *context)
{
    const Mobil *mobil = context->mobil;
    const Road *road = context->occupancy->road;
    const RoadVehicle *vehicle = context->vehicle;
    Interval strip = context->occupancy->neighbors.extents[context->self].d;
    MobilTerms here = mobil_terms(context, strip);
    if (here.leader.gap + greater(here.leader.speed, 0) * mobil->change_time <
        room_to_pull_out(context)) {
        return NAN;
    }
    double best_d = NAN;
    double best_gain = mobil->threshold;
    for (int side = 1; side >= -1; side -= 2) {
        int lane = road_lane_at(road, vehicle->place.d) + side * (int)vehicle->direction;
        if (!is_open(context, lane)) {
            continue;
        }
        double d = road_lane_center(road, lane);
        MobilTerms there = mobil_terms(context, interval_around(d, 0.5 * (strip.high - strip.low)));
        double gain =
            here.own - there.own + mobil->politeness * (here.follower_gain - there.follower_gain);
        if (gain > best_gain && is_safe(mobil, &there)) {
            best_gain = gain;
            best_d = d;
        }
    }
    return best_d;
}

/* The new lane counts as occupied at once, so that two drivers never choose the same gap. */
static void choose_lane(const DriverContext *context, RoadVehicle *vehicle, RoadExtent *extent,
                        double time)
{
    const Mobil *mobil = context->mobil;
    vehicle->next_decision = time + mobil->decision_period;
    double d = better_lane(context);
    if (!isnan(d)) {
        Interval room = interval_around(d, 0.5 * (extent->d.high - extent->d.low));
        extent->d = interval_with(interval_with(extent->d, room.low), room.high);
        road_vehicle_shift(vehicle, d, mobil->change_time, mobil->length_ratio);
    }
}

/* Between two lanes, it brakes for the leader in each. */
static double braking_now(const DriverContext *context)
{
    const RoadVehicle *vehicle = context->vehicle;
    Interval occupied = context->occupancy->neighbors.extents[context->self].d;
    double needed = own_braking(context, nearest(context, 1, occupied));
    if (road_vehicle_is_shifting(vehicle)) {
        double middle = interval_middle(occupied);
        needed = greater(
            needed, own_braking(context, nearest(context, 1, (Interval){occupied.low, middle})));
        needed = greater(
            needed, own_braking(context, nearest(context, 1, (Interval){middle, occupied.high})));
    }
    return needed;
}

void driver_decide(const Driver *driver, RoadVehicle *vehicle, RoadOccupancy *occupancy,
                   size_t self, double time)
{
    const Idm *idm = &driver->idm;
    const DriverContext context = {
        idm,       &driver->mobil, vehicle,
        occupancy, self,           idm->look_range + 2 * idm_desired_gap(idm, vehicle->speed, 0)};
    if (road_vehicle_is_shifting(vehicle)) {
        vehicle->next_decision = time + driver->mobil.settle_time;
    } else if (idm->lane_changes && time >= vehicle->next_decision - 1e-9 && !vehicle->ramping &&
               vehicle->desired_speed > 0) {
        choose_lane(&context, vehicle, &occupancy->neighbors.extents[self], time);
    }

    double needed = braking_now(&context);
    double accel = idm_free_accel(idm, vehicle->speed, vehicle->desired_speed) - needed;
    accel = greater(accel, -lesser(idm->max_decel, occupancy->road->friction * GRAVITY));
    if (vehicle->ramping) {
        /* An event's acceleration applies, unless the leader calls for harder braking. */
        accel = needed > idm->max_accel ? lesser(vehicle->ramp.accel, accel) : vehicle->ramp.accel;
    }
    vehicle->accel = vehicle->speed > 0 ? accel : greater(accel, 0);
}
