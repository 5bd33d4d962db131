#include "world/mission.h"

#include "road/passes.h"

static const double search_step = 5; /* m between the places at which a finish line is looked for */

enum {
    SEARCH_STEPS = 4000
};

static bool has_passes(const Mission *mission)
{
    return mission->road != NULL && mission->road->revisits && !frame_is_straight(&mission->frame);
}

Frenet mission_locate_start(const Mission *mission, Vec2 position)
{
    return has_passes(mission)
               ? road_locate_from(mission->road, (RoadBody){.position = position}, mission->start_s)
               : frame_locate(&mission->frame, position, NAN);
}

/* Where the home lane first crosses the line x = goal.position.x. */
static double finish_station(const Mission *mission)
{
    const Frame *frame = &mission->frame;
    Frenet place = {mission_locate_start(mission, mission->start.pose.position).s, mission->home_d};
    double finish = mission->goal.position.x;
    double left = finish - frame_to_world(frame, place).x;
    if (frame_is_straight(frame)) {
        return left * frame->direction.x > 0 ? place.s + left / frame->direction.x : INFINITY;
    }
    for (int i = 0; i < SEARCH_STEPS; i++) {
        double next = finish - frame_to_world(frame, (Frenet){place.s + search_step, place.d}).x;
        if (left * next <= 0 && left != next) {
            return place.s + search_step * left / (left - next);
        }
        place.s += search_step;
        left = next;
    }
    return INFINITY;
}

Frenet mission_goal_place(const Mission *mission)
{
    const Goal *goal = &mission->goal;
    if (goal->kind == GOAL_DISC) {
        const RoadBody disc = {.position = goal->position, .radius = goal->radius};
        return has_passes(mission) ? road_locate_ahead(mission->road, disc, mission->start_s)
                                   : frame_locate(&mission->frame, goal->position, NAN);
    }
    double s = goal->kind == GOAL_STATION ? goal->s
               : goal->kind == GOAL_LINE  ? finish_station(mission)
                                          : INFINITY;
    return (Frenet){s, mission->home_d};
}
