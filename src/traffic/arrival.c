#include "traffic/arrival.h"

static RampState followed_by(RampState first, RampState second)
{
    return (RampState){first.distance + second.distance, second.speed, second.accel};
}

/* From one speed to another in `span`, and on at that speed. */
static RampState change_speed(double from, double to, double span, double time)
{
    return span > 1e-9 ? ramp_progress((Ramp){from, (to - from) / span, to}, time)
                       : (RampState){to * time, to, 0};
}

RampState arrival_progress(Arrival arrival, double step)
{
    const double v0 = arrival.speed;
    const double v1 = arrival.final_speed;
    const double mean = arrival.distance / arrival.time;
    if (isnan(v1)) {
        const double last = greater(2 * mean - v0, 0);
        return change_speed(v0, last, 2 * arrival.distance / (v0 + last), step);
    }
    /* The speed between the two phases solves
     * 2 v^2 - 4 mean v + 2 mean (v0 + v1) - v0^2 - v1^2 = 0. */
    const double root = sqrt(0.5 * (square(mean - v0) + square(mean - v1)));
    const double middle = greater(mean > 0.5 * (v0 + v1) ? mean + root : mean - root, 0);
    const double change = fabs(middle - v0) + fabs(middle - v1);
    if (change < 1e-9) {
        return (RampState){v0 * step, v0, 0};
    }
    const double accel =
        middle > 0 ? change / arrival.time : (square(v0) + square(v1)) / (2 * arrival.distance);
    const double last_phase = fabs(middle - v1) / accel;
    const double turn = lesser(greater(arrival.time - last_phase, 0), step);
    const RampState first = change_speed(v0, middle, fabs(middle - v0) / accel, turn);
    return turn < step ? followed_by(first, change_speed(middle, v1, last_phase, step - turn))
                       : first;
}
