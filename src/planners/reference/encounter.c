#include "planners/reference/encounter.h"

/* Whether something that crosses the strip `path` is on it at about the time that the ego passes.
 * One that is on it now is in the way until it has left. */
static bool crosses_in_the_way(const RoadDrivingSettings *settings, const Encounter *encounter,
                               double widths)
{
    const double approach = encounter->approach;
    const double closing = encounter->speed - encounter->other_speed;
    if (approach <= settings->crossing_speed || closing <= 0 ||
        approach <= settings->crossing_slope * fabs(encounter->other_speed)) {
        return false;
    }
    const Interval crossing = {encounter->side_gap / approach,
                               (encounter->side_gap + widths) / approach};
    const Interval passing = {encounter->gap / closing,
                              (encounter->gap + encounter->lengths) / closing};
    return encounter->gap > 0 && interval_gap(crossing, passing) <= settings->crossing_margin;
}

bool encounter_with(const SafetySettings *settings, const Mission *mission, LaneEgo ego,
                    const ObservedObstacle *other, Encounter *encounter)
{
    if (other->place.s < ego.place.s) {
        return false;
    }
    const Vehicle *vehicle = &mission->vehicle;
    const FramePoint midway = frame_at(&mission->frame, 0.5 * (ego.place.s + other->s.low));
    const double scale = frame_scale(&midway, ego.place.d);
    /* The ego is on its way to the centre of its lane. */
    const Interval path = {lesser(ego.place.d, mission->home_d) - 0.5 * vehicle->width,
                           greater(ego.place.d, mission->home_d) + 0.5 * vehicle->width};
    *encounter = (Encounter){
        .speed = ego.speed,
        .accel = ego.accel,
        .other_speed = other->rate.s * scale,
        .other_accel = other->rate.s > 0 ? other->accel : 0,
        .gap = (other->s.low - ego.place.s) * scale - 0.5 * vehicle->length,
        .lengths = (other->s.high - other->s.low) * scale + vehicle->length,
        .side_gap = greater(other->d.low - path.high, path.low - other->d.high),
        .approach = other->place.d > interval_middle(path) ? -other->rate.d : other->rate.d,
    };
    const double widths = path.high - path.low + other->d.high - other->d.low;
    if (encounter->side_gap > 0 && crosses_in_the_way(&settings->driving, encounter, widths)) {
        encounter->side_gap = 0;
    }
    if (fabs(encounter->approach) >
            settings->driving.crossing_slope * fabs(encounter->other_speed) &&
        encounter->side_gap <= 0) {
        encounter->approach = 0; /* it blocks the lane, and is no cut-in */
    }
    return true;
}
