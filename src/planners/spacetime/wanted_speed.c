#include "planners/spacetime/wanted_speed.h"

static const double crawl_speed = 0.05; /* m/s; keeps a travel time finite */

enum {
    BISECTIONS = 10
};

/* How hard the road is driven. */
typedef struct {
    double top_speed, lat_accel, accel;
} DrivingEffort;

/* From -1, standing, through 0, at ease, to 1, at the vehicle's limits. */
static DrivingEffort effort_at(const SpacetimeSettings *settings, const Mission *mission,
                               double haste)
{
    double grip = settings->grip_share * mission->friction * GRAVITY;
    double most = grip * sqrt(0.5); /* along and across at once */
    double share = greater(haste, 0);
    return (DrivingEffort){
        haste < 0 ? (1 + haste) * mission->target_speed
                  : lerp(mission->target_speed, mission->vehicle.max_speed, haste),
        lerp(lesser(settings->bend_accel, most), most, square(share)),
        lerp(lesser(settings->bend_decel, most), most, square(share)),
    };
}

static void fill_speeds(WantedSpeed *wanted, DrivingEffort effort)
{
    double squared = INFINITY;
    for (int i = wanted->count - 1; i >= 0; i--) {
        double in_bend = effort.lat_accel / greater(fabs(wanted->curvature[i]), 1e-9);
        squared = lesser(lesser(square(effort.top_speed), in_bend),
                         squared + 2 * effort.accel * WANTED_SPEED_SPACING);
        wanted->speed[i] = sqrt(squared);
    }
}

static double travel_time(const WantedSpeed *wanted, const Mission *mission, DrivingEffort effort,
                          WantedSpeedRequest from, double to_s)
{
    double time = 0;
    double speed = from.speed;
    double s = from.s;
    for (int i = 1; i < wanted->count && s < to_s; i++) {
        double length = lesser(wanted->first_s + i * WANTED_SPEED_SPACING, to_s) - s;
        double drive = vehicle_accel_limit(&mission->vehicle, mission->friction, speed);
        double next =
            clamp(wanted->speed[i], sqrt(greater(square(speed) - 2 * effort.accel * length, 0)),
                  sqrt(square(speed) + 2 * lesser(effort.accel, drive) * length));
        time += 2 * length / greater(speed + next, crawl_speed);
        speed = next;
        s += length;
    }
    return time + (to_s - s) / greater(speed, crawl_speed);
}

/* Fills in the speeds that reach `to_s` in `time`, with a haste within `range`. */
static void fit_to_time(WantedSpeed *wanted, const SpacetimeSettings *settings,
                        const Mission *mission, WantedSpeedRequest from, double to_s, double time,
                        Interval range)
{
    for (int i = 0; i < BISECTIONS; i++) {
        double haste = interval_middle(range);
        DrivingEffort effort = effort_at(settings, mission, haste);
        fill_speeds(wanted, effort);
        bool is_late = travel_time(wanted, mission, effort, from, to_s) > time;
        *(is_late ? &range.low : &range.high) = haste;
    }
}

void wanted_speed_update(WantedSpeed *wanted, const SpacetimeSettings *settings,
                         const Mission *mission, const GoalRegion *goal, WantedSpeedRequest from)
{
    Interval window = {goal->time.low - from.time, goal->time.high - from.time};
    bool is_timed = isfinite(window.high + goal->s.low);
    double reach = greater(from.reach, is_timed ? goal->s.low - from.s : 0);
    wanted->first_s = WANTED_SPEED_SPACING * floor(from.s / WANTED_SPEED_SPACING);
    wanted->count = (int)clamp(reach / WANTED_SPEED_SPACING + 3, 2, WANTED_SPEED_CAPACITY);
    wanted->is_uniform = frame_is_straight(&mission->frame);
    for (int i = 0; i < wanted->count; i++) {
        wanted->curvature[i] =
            frame_at(&mission->frame, wanted->first_s + i * WANTED_SPEED_SPACING).curvature;
    }
    DrivingEffort at_ease = effort_at(settings, mission, 0);
    fill_speeds(wanted, at_ease);
    if (!is_timed) {
        return;
    }
    /* Within the horizon the goal's own cost acts, so time is kept in hand only beyond it. */
    double in_hand = settings->goal_spare_share * greater(window.high - settings->horizon, 0);
    double far_s = lerp(goal->s.high, goal->s.low, settings->goal_spare_share);
    if (from.s < goal->s.low &&
        travel_time(wanted, mission, at_ease, from, goal->s.low) > window.high - in_hand) {
        Interval haste = {0, window.high > settings->horizon ? 1 : 0.25};
        fit_to_time(wanted, settings, mission, from, goal->s.low, window.high - in_hand, haste);
    } else if (window.low > settings->horizon && window.high > settings->max_horizon + 1e-6 &&
               travel_time(wanted, mission, at_ease, from, far_s) < window.low) {
        fit_to_time(wanted, settings, mission, from, far_s, window.low, (Interval){-1, 0});
    }
}
