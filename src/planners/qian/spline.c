#include "planners/qian/spline.h"

void qian_spline_place_nodes(QianSpline *spline, const QianSituation *now, const Schedule *schedule,
                             double speedup)
{
    const QianSettings *settings = now->settings;
    const Vehicle *vehicle = &now->mission->vehicle;
    const QianSplineSettings *limits = &settings->spline;
    double width = now->mission->road->lane_width;
    double wheelbase = vehicle_wheelbase(vehicle);
    double node_time = settings->safety.lane_change_time / limits->spline_change_nodes / speedup;
    double lead = settings->field.attraction_factor * limits->spline_change_nodes;

    /* At low speed the steering's angle and rate set the spacing. */
    double steer = lesser(settings->max_steer, vehicle->car.max_steer);
    double steer_rate = lesser(settings->max_steer_rate * speedup, vehicle->car.max_steer_rate);
    double shortest = sqrt(limits->spline_max_bend * width * wheelbase / tan(steer));
    double cubed_per_speed = limits->spline_max_bend_rate * width * wheelbase / steer_rate;

    double s = schedule->points[0].s;
    double spacing = shortest;
    for (size_t i = 0; i < QIAN_NODES; i++) {
        spline->s[i] = s;
        if (i < QIAN_TARGET_NODES) {
            spline->arrival[i] = schedule_arrival(schedule, s);
            double speed = spline->arrival[i].speed;
            double comfortable = greater(speed * node_time, shortest);
            spacing = settings->comfort_limits ? comfortable : shortest;
            if (spacing * square(spacing) < cubed_per_speed * speed) {
                spacing = cbrt(cubed_per_speed * speed);
            }
            spline->lead[i] = lead * greater(comfortable / spacing, 1);
        }
        s += spacing;
    }
}

static Lateral advance(Lateral from, double bend_rate, double length)
{
    return (Lateral){
        from.d + length * (from.slope + length * (0.5 * from.bend + length * bend_rate / 6)),
        from.slope + length * (from.bend + 0.5 * length * bend_rate),
        from.bend + length * bend_rate,
    };
}

static double clamp_magnitude(double value, double limit)
{
    return clamp(value, -limit, limit);
}

/* Three nested proportional loops, each with a limit. They count in nodes and not in metres, so
 * that a manoeuvre has one shape at every speed. */
void qian_spline_follow(QianSpline *spline, const QianSplineSettings *settings, Lateral start,
                        double lane_width)
{
    const QianSplineSettings law = *settings;
    size_t preview = (size_t)law.spline_preview_nodes;
    spline->lateral[0] = start;
    for (size_t i = 0; i + 1 < QIAN_NODES; i++) {
        Lateral at = spline->lateral[i];
        double spacing = spline->s[i + 1] - spline->s[i];
        double target =
            spline->target[i + preview < QIAN_TARGET_NODES ? i + preview : QIAN_TARGET_NODES - 1];
        double slope = clamp_magnitude(law.spline_offset_gain * (target - at.d),
                                       law.spline_max_slope * lane_width);
        double bend = clamp_magnitude(law.spline_slope_gain * (slope - at.slope * spacing),
                                      law.spline_max_bend * lane_width);
        double bend_rate =
            clamp_magnitude(law.spline_bend_gain * (bend - at.bend * square(spacing)),
                            law.spline_max_bend_rate * lane_width);
        spline->bend_rate[i] = bend_rate / (spacing * square(spacing));
        spline->lateral[i + 1] = advance(at, spline->bend_rate[i], spacing);
    }
}

static size_t node_before(const QianSpline *spline, double s, size_t count)
{
    size_t low = 0;
    for (; count > 1; count -= count / 2) {
        low += spline->s[low + count / 2] <= s ? count / 2 : 0;
    }
    return low;
}

double qian_spline_target_at(const QianSpline *spline, double s)
{
    size_t node = node_before(spline, s, QIAN_TARGET_NODES - 1);
    double share = (s - spline->s[node]) / (spline->s[node + 1] - spline->s[node]);
    return lerp(spline->target[node], spline->target[node + 1], clamp(share, 0, 1));
}

static Lateral spline_at(const void *shape, double s)
{
    const QianSpline *spline = shape;
    size_t node = node_before(spline, s, QIAN_NODES);
    if (node + 1 == QIAN_NODES) {
        return (Lateral){spline->lateral[node].d, 0, 0};
    }
    return advance(spline->lateral[node], spline->bend_rate[node], s - spline->s[node]);
}

RoadPath qian_spline_path(const QianSpline *spline)
{
    return (RoadPath){spline_at, spline};
}
