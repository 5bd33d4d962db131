#include "planners/baselines/curve.h"

#include "geometry/bezier.h"

static const double least_piece_cosine = 0.8; /* of the turn from one sample to the next */

enum {
    CURVE_PIECES = 16,
    PARALLEL_PIECES = 16,
    SURVEY_CELLS = 48,
};

/* Both ends are left at a speed equal to the chord, with no acceleration along the curve. */
static Bezier join(PathPoint from, PathPoint to)
{
    double leg = 0.2 * vec_distance(from.position, to.position);
    double lift = 1.25 * square(leg);
    Vec2 third = vec_from_frame((Vec2){2 * leg, lift * from.curvature}, from.tangent);
    Vec2 fourth = vec_from_frame((Vec2){-2 * leg, lift * to.curvature}, to.tangent);
    return (Bezier){5,
                    {from.position, vec_step(from.position, from.tangent, leg),
                     vec_add(from.position, third), vec_add(to.position, fourth),
                     vec_step(to.position, to.tangent, -leg), to.position}};
}

static PathPoint point_at(const Bezier *curve, double u)
{
    BezierPoint point = bezier_at(curve, u);
    return (PathPoint){point.position, vec_unit(point.first, (Vec2){0, 0}),
                       bezier_curvature(&point), 1};
}

static bool extend(Trail *trail, PathPoint point)
{
    size_t last = trail->count - 1;
    double cosine = vec_dot(point.tangent, trail_tangent(trail, last));
    double chord = vec_distance(point.position, trail_position(trail, last));

    /* An arc that turns by a is longer than its chord by a^2 / 24. */
    trail_add(trail, (Pose){point.position, point.tangent}, point.curvature,
              trail->distance[last] + chord * (1 + (1 - cosine) * (1.0 / 12)));
    return cosine > least_piece_cosine && chord > 0;
}

bool curve_trace(const TrajectoryPoint *start, const Frame *guide, Frenet end, double last,
                 Trail *trail)
{
    Lateral beside = {.d = end.d};
    PathPoint first = {start->position, start->tangent, start->curvature, 1};
    Bezier curve = join(first, frame_path_point(guide, end.s, beside));
    trail->count = 0;
    trail_add(trail, (Pose){start->position, start->tangent}, start->curvature, 0);
    for (int i = 1; i <= CURVE_PIECES; i++) {
        if (!extend(trail, point_at(&curve, (double)i / CURVE_PIECES))) {
            return false;
        }
    }
    last = greater(last, end.s + 1);
    for (int i = 1; i <= PARALLEL_PIECES; i++) {
        double s = lerp(end.s, last, (double)i / PARALLEL_PIECES);
        extend(trail, frame_path_point(guide, s, beside));
    }
    return true;
}

static double bend_per_metre(const Trail *trail, size_t i)
{
    return fabs(trail->curvature[i] - trail->curvature[i - 1]) /
           greater(trail->distance[i] - trail->distance[i - 1], 1e-9);
}

bool curve_is_drivable(const Trail *trail, const Mission *mission, const SpeedLaw *law,
                       double speed, double max_lat_accel)
{
    /* Braking takes a lag to build up, and the vehicle keeps at least a walking pace. */
    double tightest = bend_limit(mission, 0);
    double at_speed = bend_limit(mission, speed);
    for (size_t i = 1; i <= CURVE_PIECES; i++) {
        double braked = greater(trail->distance[i - 1] - speed * law->lag, 0);
        double squared = greater(square(speed) - law->comfort.decel * braked, 1);
        double slowed = sqrt(squared);
        double limit = lesser(lesser(tightest, max_lat_accel / squared),
                              at_speed * greater(speed / slowed, 1));
        if (fabs(trail->curvature[i]) > greater(limit, fabs(trail->curvature[0])) ||
            bend_per_metre(trail, i) * slowed > bend_rate_limit(mission, slowed)) {
            return false;
        }
    }
    return true;
}

double curve_peak(const Trail *trail)
{
    double peak = 0;
    for (size_t i = 1; i < trail->count; i++) {
        peak = greater(peak, fabs(trail->curvature[i]));
    }
    return peak;
}

/* The speed at which the piece that ends at sample i can be taken. */
static double piece_speed(const Trail *trail, size_t i, const SpeedLaw *law, double rate_limit)
{
    double curvature = greater(fabs(trail->curvature[i - 1]), fabs(trail->curvature[i]));
    return lesser(sqrt(law->bend_accel / (curvature + 1e-9)),
                  rate_limit / (bend_per_metre(trail, i) + 1e-9));
}

void curve_survey(const Trail *trail, const Mission *mission, double top_speed, SpeedLaw *law)
{
    law->bend_start = 0;
    law->bend_count = 0; /* as on a straight road, until a bend is found */
    law->bend_spacing = trail->distance[trail->count - 1] / (SURVEY_CELLS - 1);
    for (size_t cell = 0; cell < SURVEY_CELLS; cell++) {
        law->bend_speeds[cell] = top_speed;
    }
    double rate_limit = bend_rate_limit(mission, top_speed);
    for (size_t i = 1; i < trail->count; i++) {
        double speed = piece_speed(trail, i, law, rate_limit);
        size_t last = (size_t)lesser(trail->distance[i] / law->bend_spacing + 1, SURVEY_CELLS - 1);
        size_t cell = (size_t)(trail->distance[i - 1] / law->bend_spacing);
        for (; speed < top_speed && cell <= last; cell++) {
            law->bend_speeds[cell] = lesser(law->bend_speeds[cell], speed);
            law->bend_count = SURVEY_CELLS;
        }
    }
    /* Backward, so that each cell also allows for braking to the ones beyond it. */
    double gain = 2 * law->bend_decel_share * law->comfort.decel * law->bend_spacing;
    for (size_t cell = SURVEY_CELLS - 1; cell-- > 0;) {
        if (law->bend_speeds[cell + 1] < law->bend_speeds[cell]) {
            law->bend_speeds[cell] =
                lesser(law->bend_speeds[cell], sqrt(square(law->bend_speeds[cell + 1]) + gain));
        }
    }
}

void curve_time(const SpeedLaw *law, const DriveLimits *limits, const Journey *journey,
                TrailTiming *timing)
{
    Progress now = journey->start;
    timing->points[0] = now;
    for (timing->count = 1; timing->count < journey->points; timing->count++) {
        double time = (double)(timing->count - 1) * SPEED_STEP;
        double wanted = speed_law_cruise(law, now, journey->top_speed);
        for (size_t i = 0; i < journey->barrier_count; i++) {
            Barrier barrier = journey->barriers[i];
            double room = barrier.distance + barrier.speed * time - now.s;
            wanted = lesser(wanted, speed_law_approach(law, now.speed, room, barrier.speed, 0));
        }
        now = speed_law_step(law, limits, now, wanted, 1);
        timing->points[timing->count] = now;
    }
}
