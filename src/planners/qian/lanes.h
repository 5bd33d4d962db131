/* The traffic in one lane, summed up for the lane-change decision. */
#pragma once

#include "planners/qian/situation.h"

/* A gap and the safety distance that applies to it. With no vehicle, the gap is INFINITY. */
typedef struct {
    double gap, needed;
} QianSpacing;

typedef struct {
    const ObservedObstacle
        *leader; /* the nearest ahead that is slower than the target speed, or NULL */

    /* The vehicle b of eq. 21: of those that drive the ego's way, the nearest behind, or else the
     * nearest ahead. NULL with none. */
    const ObservedObstacle *neighbor;

    double speed; /* the mean that the lane allows for a while, up to the target */

    QianSpacing front,
        rear;          /* eqs. 14 and 12, each for the vehicle that comes closest to failing */
    bool moving_clear; /* both hold for every vehicle that moves */

    /* A vehicle that braking does not help against: oncoming, or faster and behind. */
    const ObservedObstacle *threat;
    double threat_time; /* s until it arrives; INFINITY with none */
} QianLaneTraffic;

static inline double qian_spacing_ratio(QianSpacing spacing)
{
    return spacing.gap / spacing.needed;
}

/* Whether it is, or is drifting, in the way of a vehicle that drives along the lane's centre. */
bool qian_is_in_lane(const QianSituation *now, const ObservedObstacle *obstacle, int lane);

/* `delay` is the time, in s, before the ego could begin to speed up in that lane. */
QianLaneTraffic qian_lane_traffic(const QianSituation *now, int lane, double delay);

/* How long it takes, in s, to pass `leader` and those too close before it to return between, and to
 * be back in `lane`. */
double qian_passing_time(const QianSituation *now, int lane, const ObservedObstacle *leader);
