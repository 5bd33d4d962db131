#include "planners/common/aim.h"

Destination destination_of(const Mission *mission)
{
    return (Destination){mission, mission_goal_place(mission)};
}

static Aim aim_at_disc(const Mission *mission, Vec2 position, Vec2 fallback)
{
    Vec2 way = vec_sub(mission->goal.position, position);
    return (Aim){mission->goal.position, vec_unit(way, fallback), vec_length(way), true};
}

Aim aim_for(const Destination *destination, Vec2 position, double s, double lookahead)
{
    const Mission *mission = destination->mission;
    const Frame *frame = &mission->frame;
    bool is_disc = mission->goal.kind == GOAL_DISC;
    if (mission->road == NULL && is_disc) {
        return aim_at_disc(mission, position, frame->direction);
    }
    Frenet place = frame_locate(frame, position, s);
    double to_go = destination->goal.s - place.s;
    if (is_disc && to_go <= lookahead) {
        Vec2 along = frame_at(frame, destination->goal.s).tangent;
        Aim aim = aim_at_disc(mission, position, along);
        aim.direction = along;
        return aim;
    }
    bool any_offset = mission->road == NULL && mission->goal.kind != GOAL_NONE;
    FramePoint ahead = frame_at(frame, place.s + lookahead);
    Vec2 point =
        vec_step(ahead.position, vec_left(ahead.tangent), any_offset ? place.d : mission->home_d);
    return (Aim){point, ahead.tangent, greater(to_go, 0), false};
}
