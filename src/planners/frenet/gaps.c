#include "planners/frenet/gaps.h"

/* An obstacle narrows the gaps of another if the vehicle is beside both at once. */
static void measure_beside(const FrenetObstacles *set, const DrivableArea *area,
                           FrenetObstacle *obstacle)
{
    const Vehicle *vehicle = &set->mission->vehicle;
    const FrenetObstacleState *at = &obstacle->at[0];
    Interval paved = drivable_area_edges_at(area, at->place.s).paved;
    Interval right = {paved.low, lesser(obstacle->d.low, paved.high)};
    Interval left = {greater(obstacle->d.high, paved.low), paved.high};
    for (const FrenetObstacle *other = set->items; other < set->items + set->count; other++) {
        if (!other->is_standing || fabs(other->at[0].place.s - at->place.s) >
                                       other->at[0].reach.s + at->reach.s + vehicle->length) {
            continue;
        }
        if (other->at[0].place.d < obstacle->d.low) {
            right.low = greater(right.low, other->d.high);
        }
        if (other->at[0].place.d > obstacle->d.high) {
            left.high = lesser(left.high, other->d.low);
        }
    }
    double half_width = 0.5 * vehicle->width;
    obstacle->gaps[FRENET_RIGHT] = (Interval){right.low + half_width, right.high - half_width};
    obstacle->gaps[FRENET_LEFT] = (Interval){left.low + half_width, left.high - half_width};
}

void frenet_measure_gaps(FrenetObstacles *set, const DrivableArea *area)
{
    const FrenetSettings *settings = set->settings;
    for (FrenetObstacle *obstacle = set->items; obstacle < set->items + set->count; obstacle++) {
        if (!obstacle->is_standing) {
            continue;
        }
        measure_beside(set, area, obstacle);
        for (int side = 0; side < FRENET_SIDES; side++) {
            Interval gap = obstacle->gaps[side];
            if (frenet_gap_is_open(settings, gap)) {
                /* No sampled offset need be nearer to the middle than their resolution. */
                double most = 0.5 * (gap.high - gap.low) - settings->shifts.offset_resolution;
                obstacle->comfort[side] =
                    lesser(obstacle->comfort[side], greater(most, settings->min_clearance));
            }
        }
    }
}
