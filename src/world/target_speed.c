#include "world/target_speed.h"

const Param target_speed_params[] = {
    PARAM_REAL(TargetSpeedSettings, min_target_speed, UNIT_MPS, 0.5, 0, 70, CHOSEN | ADVANCED,
               "lanelets, with target_speed unset: the lowest that is chosen"),
    PARAM_REAL(TargetSpeedSettings, target_accel, UNIT_MPS2, 1.2, 0.1, 10, CHOSEN | ADVANCED,
               "the mean acceleration or braking which that choice assumes"),
    PARAM_REAL(TargetSpeedSettings, speed_limit_range, UNIT_M, 40, 0, 1000, CHOSEN | ADVANCED,
               "it keeps to the highest speed limit within this distance ahead"),
    PARAM_REAL(TargetSpeedSettings, goal_speed_margin, UNIT_MPS, 1, 0, 20, CHOSEN | ADVANCED,
               "it keeps this far inside the goal's speeds"),
    PARAM_REAL(TargetSpeedSettings, goal_time_margin, UNIT_S, 1, 0, 60, CHOSEN | ADVANCED,
               "it plans to arrive this far inside the goal's time window"),
    PARAM_END,
};

static const double max_target_speed = 100; /* m/s: the top of the range of ego.target_speed */

enum {
    BISECTIONS = 24
};

/* The distance covered in a time, when the speed changes to `target` at `accel`. */
static double distance_by(double accel, double time, double speed, double target)
{
    double ramp = lesser(fabs(target - speed) / accel, time);
    double reached = speed + copysign(accel * ramp, target - speed);
    return 0.5 * (speed + reached) * ramp + reached * (time - ramp);
}

/* The target speed that covers a distance in a time, or comes nearest to that. */
static double speed_for(double accel, double distance, double time, double speed)
{
    Interval range = {greater(speed - accel * time, 0), speed + accel * time};
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = interval_middle(range);
        *(distance_by(accel, time, speed, middle) < distance ? &range.low : &range.high) = middle;
    }
    return range.low;
}

/* An interval less a margin at each end, or less a third if it is short. */
static Interval shrunk(Interval interval, double margin)
{
    margin = lesser(margin, (interval.high - interval.low) / 3);
    return (Interval){interval.low + margin, interval.high - margin};
}

/* The highest speed limit on the next stretch. A turn through a junction often has a low one of its
 * own, which says nothing of the road beyond. */
static double limit_ahead(const Road *road, double start_s, double range)
{
    double limit = 0;
    for (int ahead = 0; ahead <= range; ahead++) {
        const RoadSection *section = road_section_at(road, start_s + ahead);
        limit = greater(limit, section != NULL ? given_or(section->speed_limit, 0) : 0);
    }
    return limit > 0 ? limit : INFINITY;
}

double target_speed_choose(const TargetSpeedSettings *settings, const Road *road, const Goal *goal,
                           Vec2 start, double speed)
{
    const double accel = settings->target_accel;
    const double end_margin = road->map_settings.end_margin;
    double start_s = frame_locate(&road->frame, start, road->revisits ? road->route_start : NAN).s;
    double limit = limit_ahead(road, start_s, settings->speed_limit_range);
    double target = lesser(greater(speed, road->map_settings.route.nominal_speed), limit);
    if (goal == NULL) {
        return target;
    }
    Interval speeds = shrunk(goal->aim->speed, settings->goal_speed_margin);
    target = clamp(target, speeds.low, speeds.high);

    Interval time = shrunk(goal->aim->time, settings->goal_time_margin);
    Interval s = shrunk(goal->aim_s, end_margin);
    s.high = lesser(s.high, road->mapped.high - end_margin);
    if (s.low > start_s && distance_by(accel, time.high, speed, target) < s.low - start_s) {
        target = greater(target, speed_for(accel, s.low - start_s, time.high, speed));
    }
    if (goal->aim->time.low > 0 && distance_by(accel, time.low, speed, target) > s.high - start_s) {
        target = lesser(target, speed_for(accel, s.high - start_s, time.low, speed));
    }
    return clamp(target, settings->min_target_speed, max_target_speed);
}
