#include "planners/common/speed.h"

static const double min_bend_spacing = 2; /* m between the places where curvature is read */

/* In m/s. It keeps the time of arrival finite past the end of a schedule that stops. */
static const double min_arrival_speed = 0.25;

const Param brake_params[] = {
    PARAM_REAL(BrakeSettings, brake_jerk, UNIT_MPS3, 15, 0.1, 100, CHOSEN | ADVANCED | SCALED,
               "how fast the hardest braking builds up, where the tracker sets no lower limit"),
    PARAM_END,
};

/* The least lag is two steps of a profile; with less, the speed would oscillate. */
const Param speed_response_params[] = {
    PARAM_GROUP(SpeedResponseSettings, brake, brake_params),
    PARAM_REAL(SpeedResponseSettings, min_speed_lag, UNIT_S, 1.2, 2 * SPEED_STEP, 5,
               CHOSEN | ADVANCED | SCALED,
               "least time constant with which the planned speed nears its target"),
    PARAM_REAL(SpeedResponseSettings, comfort_brake_share, UNIT_NONE, 0.9, 0.1, 1,
               CHOSEN | ADVANCED,
               "most of the hardest braking that counts as comfortable; the rest makes up for a "
               "late start"),
    PARAM_REAL(SpeedResponseSettings, bend_grip_share, UNIT_NONE, 0.5, 0.05, 1, CHOSEN | ADVANCED,
               "most of the tyres' grip that a bend may take"),
    PARAM_END,
};

const Param speed_params[] = {
    PARAM_REAL(SpeedSettings, comfort_accel, UNIT_MPS2, 1.5, 0.01, 10, CHOSEN | SCALED,
               "acceleration toward the target speed"),
    PARAM_REAL(SpeedSettings, comfort_decel, UNIT_MPS2, 2, 0.01, 10, CHOSEN | SCALED,
               "deceleration when there is room; braking for safety may be harder"),
    PARAM_REAL(SpeedSettings, comfort_jerk, UNIT_MPS3, 2, 0.01, 50, CHOSEN | SCALED,
               "rate of change of the acceleration when there is room"),
    PARAM_REAL(SpeedSettings, bend_accel, UNIT_MPS2, 2.5, 0.01, 20, CHOSEN | SCALED,
               "lateral acceleration at which the road's bends are taken"),
    PARAM_GROUP(SpeedSettings, response, speed_response_params),
    PARAM_REAL(SpeedSettings, bend_decel_share, UNIT_NONE, 0.75, 0.1, 1, CHOSEN | ADVANCED,
               "share of comfort_decel with which the vehicle slows for a bend"),
    PARAM_REAL(SpeedSettings, bend_preview_lags, UNIT_NONE, 2, 0, 10, CHOSEN | ADVANCED,
               "how far ahead a bend's speed applies, in time constants of the speed"),
    PARAM_REAL(SpeedSettings, gap_opening_speed, UNIT_MPS, 2, 0.01, 10, CHOSEN | ADVANCED | SCALED,
               "speed at which too short a gap to a leader is opened again"),
    PARAM_REAL(SpeedSettings, approach_end_speed, UNIT_MPS, 0.25, 0.001, 2,
               CHOSEN | ADVANCED | SCALED,
               "speed below which an approach ends in a stop, in about a second"),
    PARAM_END,
};

DriveLimits speed_hardest_limits(const BrakeSettings *settings, const Mission *mission)
{
    const DriveLimits *limits = &mission->limits;
    double grip = mission->friction * GRAVITY;
    return (DriveLimits){.accel = lesser(limits->accel, grip),
                         .decel = lesser(limits->decel, grip),
                         .jerk = lesser(limits->jerk, settings->brake_jerk)};
}

void speed_law_init(SpeedLaw *law, const SpeedSettings *settings, const Mission *mission)
{
    const SpeedResponseSettings *response = &settings->response;
    double grip = mission->friction * GRAVITY;
    law->hardest = speed_hardest_limits(&response->brake, mission);
    double max_decel = response->comfort_brake_share * law->hardest.decel;
    law->comfort = (DriveLimits){.accel = lesser(settings->comfort_accel, law->hardest.accel),
                                 .decel = lesser(settings->comfort_decel, max_decel),
                                 .jerk = lesser(settings->comfort_jerk, law->hardest.jerk)};
    law->lag = greater(response->min_speed_lag, greater(law->comfort.accel, law->comfort.decel) /
                                                    greater(law->comfort.jerk, 1e-3));
    law->bend_accel = lesser(settings->bend_accel, response->bend_grip_share * grip);
    law->bend_decel_share = settings->bend_decel_share;
    law->bend_preview_lags = settings->bend_preview_lags;
    law->gap_opening_speed = settings->gap_opening_speed;
    law->approach_end_speed = settings->approach_end_speed;
    law->bend_count = 0;
}

void speeds_allow_braking(double *speeds, size_t count, double spacing, double decel)
{
    double gain = 2 * decel * spacing;
    for (size_t i = count; i-- > 1;) {
        if (speeds[i] < speeds[i - 1]) {
            speeds[i - 1] = lesser(speeds[i - 1], sqrt(square(speeds[i]) + gain));
        }
    }
}

void speed_law_survey(SpeedLaw *law, const Frame *frame, const PathStart *start, double top_speed)
{
    if (frame_is_straight(frame)) {
        return;
    }
    double reach = top_speed * SPEED_STEP * SPEED_POINTS;
    law->bend_start = start->s;
    law->bend_spacing = greater(min_bend_spacing, reach / (BEND_CELLS - 1));
    law->bend_count = (size_t)lesser(reach / law->bend_spacing + 2, BEND_CELLS);

    for (size_t i = 0; i < law->bend_count; i++) {
        FramePoint at = frame_at(frame, start->s + (double)i * law->bend_spacing);
        double curvature = fabs(at.curvature) / frame_scale(&at, start->lateral.d);
        law->bend_speeds[i] = sqrt(law->bend_accel / greater(curvature, 1e-9));
    }
    /* Beyond the last cell the road is taken to allow the top speed. */
    double decel = law->bend_decel_share * law->comfort.decel;
    double *last = &law->bend_speeds[law->bend_count - 1];
    *last = lesser(*last, sqrt(square(top_speed) + 2 * decel * law->bend_spacing));
    speeds_allow_braking(law->bend_speeds, law->bend_count, law->bend_spacing, decel);
    law->least_bend_speed = INFINITY;
    for (size_t i = 0; i < law->bend_count; i++) {
        law->least_bend_speed = lesser(law->least_bend_speed, law->bend_speeds[i]);
    }
}

/* The least of the bends' speeds between two stations. */
static double bend_speed(const SpeedLaw *law, double from, double to)
{
    double last = (double)law->bend_count - 1;
    double near = clamp((from - law->bend_start) / law->bend_spacing, 0, last);
    double far = clamp((to - law->bend_start) / law->bend_spacing, 0, last);
    size_t end = (size_t)lesser(far, last - 1);
    double speed = lerp(law->bend_speeds[end], law->bend_speeds[end + 1], far - (double)end);
    for (size_t i = (size_t)near; i <= end; i++) {
        speed = lesser(speed, law->bend_speeds[i]);
    }
    return speed;
}

double speed_law_cruise(const SpeedLaw *law, Progress now, double target_speed)
{
    if (law->bend_count > 0 && law->least_bend_speed <= target_speed) {
        /* The speed trails its target, so the road is read further on too. */
        double preview = law->bend_preview_lags * now.speed * law->lag;
        target_speed = lesser(target_speed, bend_speed(law, now.s, now.s + preview));
    }
    return clamp((target_speed - now.speed) / law->lag, -law->comfort.decel, law->comfort.accel);
}

double speed_law_approach(const SpeedLaw *law, double speed, double room, double leader_speed,
                          double leader_accel)
{
    /* Gipps's safe closing speed, from which comfortable braking after one lag just uses the room.
     * The law follows that curve: its own slope, plus the error over the lag. */
    double decel = law->comfort.decel;
    double lag_speed = decel * law->lag;
    double root = sqrt(square(lag_speed) + 2 * decel * greater(room, 0));
    double allowed =
        room > 0 ? root - lag_speed : greater(room / law->lag, -law->gap_opening_speed);
    double closing = speed - leader_speed;
    double wanted =
        leader_accel - decel * closing / greater(root, 1e-6) + (allowed - closing) / law->lag;

    /* The curve never reaches zero, so the last of the speed is shed within a second. */
    double end_speed = law->approach_end_speed;
    return leader_speed + allowed < end_speed ? lesser(wanted, -end_speed) : wanted;
}

void schedule_make(Schedule *schedule, const SpeedLaw *law, const Frame *frame,
                   const PathStart *start, double target_speed)
{
    Progress now = {start->s, start->speed, start->accel};
    for (size_t i = 0; i < SPEED_POINTS; i++) {
        schedule->points[i] = now;
        double stretch = 1;
        if (!frame_is_straight(frame)) {
            FramePoint at = frame_at(frame, now.s);
            stretch = frame_scale(&at, start->lateral.d);
        }
        double wanted = speed_law_cruise(law, now, target_speed);
        now = speed_law_step(law, &law->comfort, now, wanted, stretch);
    }
}

ScheduleArrival schedule_arrival(const Schedule *schedule, double s)
{
    size_t low = 0;
    for (size_t count = SPEED_POINTS - 1; count > 1; count -= count / 2) {
        low += schedule->points[low + count / 2].s < s ? count / 2 : 0;
    }
    const Progress *a = &schedule->points[low];
    double share = (s - a->s) / greater(a[1].s - a->s, min_arrival_speed * SPEED_STEP);
    return (ScheduleArrival){((double)low + share) * SPEED_STEP,
                             lerp(a->speed, a[1].speed, clamp(share, 0, 1))};
}
