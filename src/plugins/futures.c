#include "plugins/futures.h"

static const double least_step = 0.1; /* s */

size_t future_sample(const Foresight *foresight, size_t index, const Frame *frame, double near_s,
                     VeerFutureState samples[FUTURE_SAMPLES])
{
    const Obstacle *script = foresight_script(foresight, index);
    if (script == NULL) {
        return 0;
    }
    const double horizon = foresight->horizon;
    const double step = obstacle_is_standing(script)
                            ? horizon
                            : greater(least_step, horizon / (FUTURE_SAMPLES - 1));
    const double now = foresight->traffic->time;
    const Interval presence = script_presence(script);
    const double first = ceil(greater(presence.low - now, 0) / step);
    const double last = floor(lesser(presence.high - now, horizon + 1e-6) / step);
    double heading = foresight->traffic->states[index].heading;
    size_t count = 0;
    for (; first + (double)count <= last && count < FUTURE_SAMPLES; count++) {
        double time = (first + (double)count) * step;
        ObstacleState then = script_state(script, now + time, heading);
        Vec2 at = then.pose.position;
        Frenet place = frame_locate(frame, at, near_s);
        samples[count] = (VeerFutureState){
            time, at.x, at.y, vec_angle(then.pose.facing), fabs(then.speed), place.s, place.d};
        heading = then.heading;
        near_s = place.s;
    }
    return count;
}
