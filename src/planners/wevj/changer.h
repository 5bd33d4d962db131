/* The curve being driven, and the search for a lane change that replaces it. A call that returns
 * true has set a new curve and given it a speed profile; one that returns false leaves the curve as
 * it was. */
#pragma once

#include "planners/wevj/family.h"

typedef struct {
    double style_factor, comfort_weight; /* NAN leaves them to the style */
    bool slower_changes;
    double retry_speed_1, retry_speed_2, retry_speed_3, retry_speed_4, retry_speed_5, retry_speed_6;
    double min_change_speed;
    double recenter_time, recenter_lengths, recenter_preview;
    int max_checked_curves;
    CurveFamilySettings family;
    WevjLaneSettings lanes;
    WevjWindowSettings window;
    RiskSettings risk;
    SpeedProfilerSettings profiler;
} LaneChangerSettings;

extern const Param changer_params[];

/* What a driving style sets: T_d of eq. 1 and w_c of eq. 19. */
typedef struct {
    double factor, comfort_weight;
} WevjStyle;

typedef struct {
    Bezier curve;
    double speed; /* held to the curve's end */
    bool changes_lane;
} WevjManoeuvre;

/* What became of the curves tried for one plan. */
typedef struct {
    int no_room; /* families that had no curve at all */
    int curves[WEVJ_STATUSES];
} WevjCurveCounts;

typedef struct {
    const LaneChangerSettings *settings;
    const Mission *mission;
    WevjStyle style;
    SpeedProfiler profiler;
    RiskField field;
    CurveFamily family;
    Schedule schedule;
    ObservedObstacle *other_obstacles; /* scratch for changer_complete_pass */

    WevjManoeuvre current;
    SpeedResult result;    /* of the current curve */
    bool current_is_timed; /* `profiler` holds that curve, not one that was rejected */
    WevjCurveCounts counts;
    const WevjCandidate *chosen; /* since changer_begin; may be NULL */
} LaneChanger;

/* False when out of memory. `settings` and `mission` must outlive the changer. */
bool changer_init(LaneChanger *changer, const LaneChangerSettings *settings, WevjStyle style,
                  const Mission *mission, Arena *arena);

/* Begins a plan that continues the current curve. If there is none, a curve in place of eq. 11
 * leads to the centre of the lane that it is heading into. */
void changer_begin(LaneChanger *changer, const Observation *seen, const Plan *plan);

/* Changes to the offset `to`, more slowly if need be. `own` is the lane being left if that is
 * blocked, else NULL. */
bool changer_change_to(LaneChanger *changer, const WevjScene *scene, const WevjLaneOption *own,
                       double to, double lat_accel);

/* Braking does not avoid an oncoming vehicle. This holds the speed instead, if that gets the
 * vehicle past the leader of `return_lane` and into that lane before the two meet. */
bool changer_complete_pass(LaneChanger *changer, const WevjScene *scene,
                           const WevjLaneOption *return_lane, double lat_accel);

/* Writes the current curve as the plan. */
PlanStatus changer_finish(LaneChanger *changer, const Observation *seen, Plan *plan);

bool changer_is_changing(const LaneChanger *changer, double s);

/* Whether a plan stops for a standing obstacle that a vehicle at offset `d` would clear. */
bool wevj_stops_needlessly(const WevjScene *scene, const SpeedResult *result, double d);
