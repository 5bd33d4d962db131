/* One lane change to the left, for tests of its stages: 4 m lanes and a car of 4.6 by 1.8 m that
 * brakes at 8 m/s2, at a steady speed in the right lane. */
#pragma once

#include "planners/wevj/changer.h"
#include "support/check.h"
#include "support/street.h"

typedef struct {
    Street street;
    LaneChangerSettings settings;
    LaneChanger changer;
    WevjChange change;
} Fixture;

/* Cars and settings may be changed between this and fixture_start. */
static inline void fixture_init(Fixture *fixture, double speed)
{
    Street *street = &fixture->street;
    street_init(street, NULL, speed);
    street->road.lane_width = 4;
    street->mission.home_d = 2;
    street->mission.vehicle.length = 4.6;
    street->mission.vehicle.width = 1.8;
    street->mission.vehicle.max_decel = 8;
    param_defaults(changer_params, &fixture->settings);
}

static inline void fixture_start(Fixture *fixture)
{
    Street *street = &fixture->street;
    LaneChanger *changer = &fixture->changer;
    street_start(street);
    cr_assert(changer_init(changer, &fixture->settings, (WevjStyle){0.2, 0.5}, &street->mission,
                           &street->arena));
    changer_begin(changer, &street->seen, &street->plan);
    profiler_schedule(&changer->profiler, street->mission.target_speed, &changer->schedule);
    risk_observe(&changer->field, &street->seen, changer->profiler.start.speed);
    WevjScene scene = {&street->mission, &fixture->settings.lanes, &fixture->settings.profiler,
                       &street->seen};
    fixture->change = (WevjChange){
        .settings = &fixture->settings.window,
        .scene = scene,
        .start = &changer->profiler.start,
        .schedule = &changer->schedule,
        .leader = wevj_lane_option(&scene, street->mission.home_d).leader,
        .to = street->mission.home_d + 4,
        .pass_below = -INFINITY,
        .style_factor = 0.2,
        .reaction_time = 0.35,
    };
    fixture->change.safe_l1 = wevj_safe_straight(&fixture->change, &changer->field);
}
