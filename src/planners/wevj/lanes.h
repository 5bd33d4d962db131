/* When to leave a lane, and for which. The paper has one obstacle and one free lane; this picks the
 * lane change that its method then plans. A lane option is an offset to drive along: a lane's
 * centre, or one side of a lane if only that gets past. */
#pragma once

#include "planners/common/speed_profiler.h"

enum {
    WEVJ_MAX_LANE_OPTIONS = 8
};

typedef struct {
    double ranking_time;
    double min_passing_gain, slow_leader_share, min_progress_lengths;
    double min_follower_gain;
    double blocking_margin, lane_side_inset;
} WevjLaneSettings;

extern const Param wevj_lane_params[];

typedef struct {
    double d;
    const ObservedObstacle *leader; /* what limits progress along it; NULL if nothing does */
    double progress; /* the station that the leader will have reached; INFINITY if none */
} WevjLaneOption;

typedef struct {
    WevjLaneOption items[WEVJ_MAX_LANE_OPTIONS];
    size_t count;
} WevjLaneOptions;

/* The road as seen in one call of the planner. */
typedef struct {
    const Mission *mission;
    const WevjLaneSettings *settings;
    const SpeedProfilerSettings *profiler;
    const Observation *seen;
} WevjScene;

/* Whether the obstacle is in the way of a vehicle at offset d, once it has ended any drift. One
 * that crosses the road is in no lane: it is waited for. */
bool wevj_blocks_offset(const WevjScene *scene, const ObservedObstacle *obstacle, double d);

/* Where its rear will be after ranking_time, which ranks leaders by distance and speed. */
double wevj_progress(const WevjScene *scene, const ObservedObstacle *obstacle);

/* The progress that another option must offer to be better than this one. */
double wevj_progress_to_beat(const WevjScene *scene, const WevjLaneOption *option);

WevjLaneOption wevj_lane_option(const WevjScene *scene, double d);

/* Whether the vehicle would have closed up to the option's leader within `time` s. */
bool wevj_lane_is_blocked(const WevjScene *scene, const WevjLaneOption *option, double time);

/* Whether a vehicle that is faster than the target speed would have closed up from behind, at
 * offset d, within `time` s. */
bool wevj_has_faster_follower(const WevjScene *scene, double d, double time);

/* The options worth trying in place of `own`, best first: the next lanes, by progress and with the
 * left one winning a tie; then lanes further off, and sides of lanes, where they offer more. */
WevjLaneOptions wevj_lane_options(const WevjScene *scene, const WevjLaneOption *own);
