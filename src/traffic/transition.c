#include "traffic/transition.h"

/* The largest derivatives of each shape, from 0 to 1 over a span of 1. A linear one has no finite
 * second derivative, and is given the span of a cubic. */
static const struct {
    double slope, bend;
} peaks[] = {
    [TRANSITION_STEP] = {0, 0},
    [TRANSITION_LINEAR] = {1, 6},
    [TRANSITION_CUBIC] = {1.5, 6},
    [TRANSITION_SINUSOIDAL] = {PI / 2, PI *PI / 2},
};

double transition_span_for_rate(const Transition *transition, double rate)
{
    double way = peaks[transition->shape].slope * fabs(transition->to - transition->from);
    return way < 1e-9 ? 0 : rate > 0 ? way / rate : INFINITY;
}

double transition_span_for_accel(const Transition *transition, double accel)
{
    double way = peaks[transition->shape].bend * fabs(transition->to - transition->from);
    return way < 1e-9 ? 0 : accel > 0 ? sqrt(way / accel) : INFINITY;
}

static Lateral unit_shape(TransitionShape shape, double x)
{
    if (shape == TRANSITION_CUBIC) {
        return (Lateral){x * x * (3 - 2 * x), 6 * x * (1 - x), 6 - 12 * x};
    }
    if (shape == TRANSITION_SINUSOIDAL) {
        double cosine = cos(PI * x);
        return (Lateral){0.5 * (1 - cosine), 0.5 * PI * sin(PI * x), 0.5 * PI * PI * cosine};
    }
    return (Lateral){x, 1, 0};
}

Lateral transition_at(const Transition *transition, double progress)
{
    const double span = transition->span;
    if (progress >= span - 1e-9) {
        return (Lateral){.d = transition->to};
    }
    const double way = transition->to - transition->from;
    const Lateral unit = unit_shape(transition->shape, progress / span);
    return (Lateral){transition->from + way * unit.d, way * unit.slope / span,
                     way * unit.bend / square(span)};
}

double transition_integral(const Transition *transition, double progress)
{
    const double span = transition->span;
    if (span == 0 || isinf(span)) {
        return progress * (span == 0 ? transition->to : transition->from);
    }
    const double x = lesser(progress / span, 1);
    const double area = transition->shape == TRANSITION_CUBIC        ? x * x * x * (1 - 0.5 * x)
                        : transition->shape == TRANSITION_SINUSOIDAL ? 0.5 * (x - sin(PI * x) / PI)
                                                                     : 0.5 * x * x;
    return span * (transition->from * x + (transition->to - transition->from) * area) +
           transition->to * greater(progress - span, 0);
}
