#include "planners/frenet/motion.h"

FrenetProfile profile_to_state(Longitudinal from, Longitudinal to, double duration,
                               FrenetManeuver maneuver)
{
    return (FrenetProfile){
        .blend = blend_between((Interval){0, duration}, (Lateral){from.s, from.speed, from.accel},
                               (Lateral){to.s, to.speed, to.accel}),
        .duration = duration,
        .end = to,
        .maneuver = maneuver,
        .has_end_station = true,
    };
}

/* The end station at which the quintic's highest term vanishes. */
static FrenetProfile quartic(Longitudinal from, Longitudinal to, double duration,
                             FrenetManeuver maneuver)
{
    to.s = from.s + 0.5 * (from.speed + to.speed) * duration +
           (from.accel - to.accel) * square(duration) / 12;
    FrenetProfile profile = profile_to_state(from, to, duration, maneuver);
    profile.has_end_station = false;
    return profile;
}

FrenetProfile profile_to_speed(Longitudinal from, double speed, double duration,
                               FrenetManeuver maneuver)
{
    return quartic(from, (Longitudinal){.speed = speed}, duration, maneuver);
}

FrenetProfile profile_to_accel(Longitudinal from, double accel, double duration, double final_speed)
{
    FrenetManeuver maneuver = accel < 0 ? FRENET_BRAKE : FRENET_CRUISE;
    double speed = from.speed + 0.5 * (from.accel + accel) * duration;
    if (speed <= 0) {
        /* It stands before the acceleration is reached, so it brakes evenly. */
        double time = clamp(2 * from.speed / greater(-from.accel - accel, 0.1), 0.01, duration);
        from.accel = -from.speed / time;
        return quartic(from, (Longitudinal){.accel = from.accel}, time, maneuver);
    }
    FrenetProfile profile =
        quartic(from, (Longitudinal){.speed = speed, .accel = accel}, duration, maneuver);
    profile.tail = greater((final_speed - speed) / accel, 0);
    return profile;
}

Longitudinal profile_at(const FrenetProfile *profile, double time)
{
    if (time < profile->duration) {
        Lateral at = blend_at(&profile->blend, time);
        return (Longitudinal){at.d, greater(at.slope, 0), at.bend};
    }
    const Longitudinal *end = &profile->end;
    double after = time - profile->duration;
    double tail = lesser(after, profile->tail);
    double speed = greater(end->speed + end->accel * tail, 0);
    return (Longitudinal){end->s + 0.5 * (end->speed + speed) * tail + speed * (after - tail),
                          speed, after < profile->tail ? end->accel : 0};
}

RoadState frenet_candidate_at(const FrenetCandidate *candidate, double time)
{
    const FrenetShift *shift = &candidate->shift;
    Longitudinal longitudinal = profile_at(&candidate->profile, time);
    Lateral u = frenet_shift_variable(candidate->by_distance, time, longitudinal);
    Lateral by_u = blend_at(&shift->blend, u.d);
    if (shift->step != 0 && u.d > shift->step_start) {
        Blend step =
            blend_between((Interval){shift->step_start, shift->step_start + shift->step_span},
                          (Lateral){0}, (Lateral){.d = shift->step});
        by_u = lateral_add(by_u, blend_at(&step, u.d));
    }
    return (RoadState){
        longitudinal,
        {by_u.d, by_u.slope * u.slope, by_u.bend * square(u.slope) + by_u.slope * u.bend}};
}

/* The derivative by s of a path's metres per metre of s. */
static double stretch_rate(const Frame *frame, double s, Lateral lateral, double stretch)
{
    if (frame_is_straight(frame)) {
        return lateral.slope * lateral.bend / stretch;
    }
    FramePoint at = frame_at(frame, s);
    double scale_rate = -(at.curvature_rate * lateral.d + at.curvature * lateral.slope);
    return (frame_scale(&at, lateral.d) * scale_rate + lateral.slope * lateral.bend) / stretch;
}

TrajectoryPoint road_state_point(const Frame *frame, double origin, RoadState state)
{
    double s = origin + state.longitudinal.s;
    PathPoint point = frame_path_point(frame, s, state.lateral);
    return (TrajectoryPoint){
        .position = point.position,
        .tangent = point.tangent,
        .curvature = point.curvature,
        .speed = state.longitudinal.speed * point.stretch,
        .accel =
            state.longitudinal.accel * point.stretch +
            square(state.longitudinal.speed) * stretch_rate(frame, s, state.lateral, point.stretch),
    };
}

RoadState road_state_of(const Frame *frame, const PathStart *start)
{
    double stretch = frame_path_point(frame, start->s, start->lateral).stretch;
    double speed = start->speed / stretch;
    double turning = square(speed) * stretch_rate(frame, start->s, start->lateral, stretch);
    return (RoadState){{0, speed, (start->accel - turning) / stretch}, start->lateral};
}
