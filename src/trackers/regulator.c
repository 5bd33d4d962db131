#include "trackers/regulator.h"

const Param regulator_params[] = {
    PARAM_REAL(RegulatorSettings, bandwidth_per_speed, UNIT_NONE, 3, 0.5, 10, CHOSEN | ADVANCED,
               "fastest that steering acts on an error, in rad per wheelbase travelled"),
    PARAM_REAL(RegulatorSettings, return_time, UNIT_S, 3, 0, 10, CHOSEN | ADVANCED | SCALED,
               "how far ahead the plan's speed is read, to ease a return while speeding up"),
    PARAM_REAL(RegulatorSettings, return_accel_share, UNIT_NONE, 0.5, 0.1, 1, CHOSEN | ADVANCED,
               "share of the available acceleration that a return to the plan may use"),
    PARAM_REAL(RegulatorSettings, max_approach_share, UNIT_NONE, 0.5, 0.1, 1, CHOSEN | ADVANCED,
               "fastest approach to the path, as a share of the speed"),
    PARAM_REAL(RegulatorSettings, max_course_error, UNIT_RAD, 1, 0.2, 1.2, CHOSEN | ADVANCED,
               "a larger angle to the path is corrected as if it were this one"),
    PARAM_REAL(RegulatorSettings, max_lateral_error, UNIT_M, 4, 0.1, 20, CHOSEN | ADVANCED | SCALED,
               "a larger offset from the path is corrected as if it were this one"),
    PARAM_REAL(RegulatorSettings, min_model_speed, UNIT_MPS, NAN, 0.3, 3, CHOSEN | ADVANCED,
               "least speed of the prediction; unset, half a wheelbase a second, within 0.3 to 2"),
    PARAM_END,
};

static double cube(double x)
{
    return x * x * x;
}

/* A return to the path takes some seconds. Begun at the rate that suits the present speed, it would
 * be too sharp to finish in a car that is speeding up. */
ControlAuthority steering_authority(const RegulatorSettings *settings, ControlAuthority whole,
                                    const Mission *mission, const Tracking *now, double speed)
{
    double later = trajectory_at_time(now->plan, now->time + settings->return_time).speed;
    double speed_ratio = speed / greater(speed, later);
    /* Feedback can act neither within a step nor within a small part of the car's own length. */
    double max_bandwidth =
        lesser(tracker_max_bandwidth(mission),
               settings->bandwidth_per_speed * speed / vehicle_wheelbase(&mission->vehicle));
    return (ControlAuthority){
        .bandwidth = lesser(whole.bandwidth, max_bandwidth),
        .comfort_jerk = whole.comfort_jerk * cube(speed_ratio),
        .jerk = whole.jerk * speed_ratio,
        .accel = whole.accel * square(speed_ratio),
    };
}

/* The regulator of bandwidth w has the weight error / w^6. It answers an error e and a rate v with
 * jerks of about w^3 e and w^2 v, and its acceleration peaks near w^2 e / 3. Here `slowness` is
 * 1 / w^6. */
double regulator_jerk_weight(const RegulatorSettings *settings, RegulatorWeights weights,
                             const ControlAuthority *authority, double error, double rate)
{
    double slowness = square(error / lesser(authority->comfort_jerk, authority->jerk));
    slowness = greater(slowness, cube(fabs(rate) / authority->jerk));
    slowness = greater(slowness,
                       cube(fabs(error) / (3 * settings->return_accel_share * authority->accel)));
    slowness = greater(slowness, 1 / square(cube(authority->bandwidth)));
    double for_rate = weights.rate * square(rate / authority->jerk);
    return greater(weights.jerk, greater(weights.error * slowness, for_rate));
}

/* The Riccati equation gives the gains k1^2 = error / jerk, k2^2 = rate / jerk + 2 k1 k3 and
 * k3^2 = 2 k2. The iteration starts from the answer for rate = 0 and contracts by 4 or more. */
FinalWeights regulator_final_cost(RegulatorWeights weights, double period)
{
    double k1 = sqrt(weights.error / weights.jerk);
    double k3 = 2 * cbrt(k1);
    double k2 = 0.5 * k3 * k3;
    for (int i = 0; i < 3 && weights.rate > 0; i++) {
        k2 = sqrt(weights.rate / weights.jerk + 2 * k1 * k3);
        k3 = sqrt(2 * k2);
    }
    double s = weights.jerk / period;
    return (FinalWeights){{
        {s * k1 * k2, s * k1 * k3, s * k1},
        {s * k1 * k3, s * (k2 * k3 - k1), s * k2},
        {s * k1, s * k2, s * k3},
    }};
}
