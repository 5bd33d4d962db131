#include "planners/baselines/curve.h"

#include "base/simd.h"
#include "geometry/bezier.h"

/* The cosine of a turn from one sample to the next that marks a cusp or a loop. */
static const double cusp_cosine = 0.8;

enum {
    CURVE_PIECES = 16,
    PARALLEL_PIECES = 16,
    PATH_PIECES = CURVE_PIECES + PARALLEL_PIECES,
    SPEED_CELLS = 48,
    TURN_IN_SUBSTEPS = 4,
};

SIMD_BODY void set_sample(SampledPath *path, int i, PathPoint point)
{
    path->x[i] = point.position.x;
    path->y[i] = point.position.y;
    path->along_x[i] = point.tangent.x;
    path->along_y[i] = point.tangent.y;
    path->curvature[i] = point.curvature;
}

/* Fills in the curve's samples, and the distances of all. False at a cusp. */
SIMD_BODY bool sample_curve(const Bezier *restrict curve, SampledPath *restrict path)
{
    for (int i = 1; i <= CURVE_PIECES; i++) {
        BezierPoint point = de_casteljau(curve->points, 5, (double)i / CURVE_PIECES);
        set_sample(path, i,
                   (PathPoint){point.position, vec_unit(point.first, (Vec2){0, 0}),
                               bezier_curvature(&point), 1});
    }
    double cosines[PATH_PIECES];
    double lengths[PATH_PIECES];
    for (size_t i = 0; i < PATH_PIECES; i++) {
        cosines[i] = vec_dot(sampled_path_tangent(path, i + 1), sampled_path_tangent(path, i));
        double chord =
            vec_distance(sampled_path_position(path, i + 1), sampled_path_position(path, i));

        /* An arc that turns by a is longer than its chord by a^2 / 24. */
        lengths[i] = chord * (1 + (1 - cosines[i]) * (1.0 / 12));
    }
    for (size_t i = 0; i < PATH_PIECES; i++) {
        path->distance[i + 1] = path->distance[i] + lengths[i];
    }
    path->count = PATH_PIECES + 1;
    for (size_t i = 0; i < CURVE_PIECES; i++) {
        if (!(cosines[i] > cusp_cosine && lengths[i] > 0)) {
            return false;
        }
    }
    return true;
}

SIMD_WIDE static bool sample_curve_wide(const Bezier *curve, SampledPath *path)
{
    return sample_curve(curve, path);
}

/* `joint` is its first point, at `end`. */
static void sample_parallel(const Frame *restrict guide, Frenet end, PathPoint joint, double last,
                            SampledPath *restrict path)
{
    if (!frame_is_straight(guide)) {
        for (int i = 1; i <= PARALLEL_PIECES; i++) {
            double s = lerp(end.s, last, (double)i / PARALLEL_PIECES);
            set_sample(path, CURVE_PIECES + i, frame_path_point(guide, s, (Lateral){.d = end.d}));
        }
        return;
    }
    for (int i = 1; i <= PARALLEL_PIECES; i++) {
        double s = lerp(end.s, last, (double)i / PARALLEL_PIECES);
        Vec2 foot = vec_step(guide->origin, guide->direction, s);
        joint.position = vec_step(foot, vec_left(guide->direction), end.d);
        set_sample(path, CURVE_PIECES + i, joint);
    }
}

bool curve_trace(const TrajectoryPoint *start, const Frame *guide, Frenet end, double last,
                 bool wide, SampledPath *path)
{
    PathPoint to = frame_path_point(guide, end.s, (Lateral){.d = end.d});
    Bezier curve = bezier_join((Pose){start->position, start->tangent}, start->curvature,
                               (Pose){to.position, to.tangent}, to.curvature,
                               vec_distance(start->position, to.position));
    path->count = 0;
    sampled_path_add(path, (Pose){start->position, start->tangent}, start->curvature, 0);
    sample_parallel(guide, end, to, last, path);
    return wide ? sample_curve_wide(&curve, path) : sample_curve(&curve, path);
}

static double curvature_per_metre(const SampledPath *path, size_t i)
{
    return fabs(path->curvature[i] - path->curvature[i - 1]) /
           greater(path->distance[i] - path->distance[i - 1], 1e-9);
}

Steering steering_of(const TurningSettings *turning, const Mission *mission, const SpeedLaw *law,
                     double speed, double max_lat_accel)
{
    return (Steering){.turning = turning,
                      .mission = mission,
                      .law = law,
                      .speed = speed,
                      .max_lat_accel = max_lat_accel,
                      .at_rest = turning_max_curvature(turning, mission, 0),
                      .at_speed = turning_max_curvature(turning, mission, speed)};
}

typedef struct {
    double curvature; /* 1/m */
    double change;    /* of the curvature, per metre */
} BendLimits;

/* Braking takes a lag to build up, and the vehicle keeps at least min_turning_speed. */
static inline BendLimits bend_limits(const Steering *steering, double distance)
{
    const SpeedLaw *law = steering->law;
    double speed = steering->speed;
    double braked = greater(distance - speed * law->lag, 0);
    double squared = greater(square(speed) - law->comfort.decel * braked,
                             square(steering->turning->min_turning_speed));
    double slowed = sqrt(squared);
    return (BendLimits){lesser(lesser(steering->at_rest, steering->max_lat_accel / squared),
                               steering->at_speed * greater(speed / slowed, 1)),
                        turning_max_curvature_rate(steering->turning, steering->mission, slowed) /
                            slowed};
}

bool curve_is_drivable(const SampledPath *path, const Steering *steering)
{
    for (size_t i = 1; i <= CURVE_PIECES; i++) {
        BendLimits limits = bend_limits(steering, path->distance[i - 1]);
        if (fabs(path->curvature[i]) > greater(limits.curvature, fabs(path->curvature[0])) ||
            curvature_per_metre(path, i) > limits.change) {
            return false;
        }
    }
    return true;
}

bool curve_trace_turn_in(const TrajectoryPoint *start, const Steering *steering, double gain,
                         SampledPath *path)
{
    const Goal *goal = &steering->mission->goal;
    double radius = 1 / steering->at_rest;
    double longest = vec_distance(start->position, goal->position) + 3 * PI * radius +
                     2 * square(steering->speed) / steering->law->comfort.decel;
    double longest_step = longest / (SAMPLED_PATH_POINTS - 1) / TURN_IN_SUBSTEPS;
    TrajectoryPoint at = *start;
    at.distance = 0;
    path->count = 0;
    sampled_path_add(path, (Pose){at.position, at.tangent}, at.curvature, 0);
    while (path->count < SAMPLED_PATH_POINTS) {
        Vec2 goal_at = vec_to_frame(vec_sub(goal->position, at.position), at.tangent);
        bool arrives = goal_at.x > 0 && goal_at.x <= TURN_IN_SUBSTEPS * longest_step &&
                       fabs(goal_at.y) < goal->radius;
        double step = arrives ? goal_at.x / TURN_IN_SUBSTEPS : longest_step;
        for (int i = 0; i < TURN_IN_SUBSTEPS; i++) {
            Vec2 way = vec_sub(goal->position, at.position);
            BendLimits limits = bend_limits(steering, at.distance);
            double wanted = gain * vec_turn(at.tangent, way) / greater(vec_length(way), step);
            if (goal_is_inside_turn(steering->turning, steering->mission, &at, radius)) {
                wanted = 0;
            }
            steer_along(&at, clamp(wanted, -limits.curvature, limits.curvature),
                        limits.change * step, step);
        }
        sampled_path_add(path, (Pose){at.position, at.tangent}, at.curvature, at.distance);
        if (arrives && vec_distance(at.position, goal->position) < goal->radius) {
            return true;
        }
    }
    return false;
}

double curve_peak_curvature(const SampledPath *path)
{
    double peak = 0;
    for (size_t i = 1; i < path->count; i++) {
        peak = greater(peak, fabs(path->curvature[i]));
    }
    return peak;
}

/* The speed at which the piece that ends at sample i can be taken. */
static double piece_speed(const SampledPath *path, size_t i, double bend_accel, double rate_limit)
{
    double curvature = greater(fabs(path->curvature[i - 1]), fabs(path->curvature[i]));
    return lesser(sqrt(bend_accel / (curvature + 1e-9)),
                  rate_limit / (curvature_per_metre(path, i) + 1e-9));
}

void curve_set_bend_speeds(const SampledPath *path, const TurningSettings *turning,
                           const Mission *mission, double top_speed, SpeedLaw *law)
{
    law->bend_start = 0;
    law->bend_count = 0; /* as on a straight road, until a bend is found */
    law->bend_spacing = path->distance[path->count - 1] / (SPEED_CELLS - 1);
    for (size_t cell = 0; cell < SPEED_CELLS; cell++) {
        law->bend_speeds[cell] = top_speed;
    }
    double rate_limit = turning_max_curvature_rate(turning, mission, top_speed);
    double speeds[SAMPLED_PATH_POINTS];
    for (size_t i = 1; i < path->count; i++) {
        speeds[i] = piece_speed(path, i, law->bend_accel, rate_limit);
    }
    for (size_t i = 1; i < path->count; i++) {
        if (!(speeds[i] < top_speed)) {
            continue;
        }
        size_t last = (size_t)lesser(path->distance[i] / law->bend_spacing + 1, SPEED_CELLS - 1);
        for (size_t cell = (size_t)(path->distance[i - 1] / law->bend_spacing); cell <= last;
             cell++) {
            law->bend_speeds[cell] = lesser(law->bend_speeds[cell], speeds[i]);
        }
        /* The last two cells hold for all that lies beyond. */
        law->bend_count = last + 3 < SPEED_CELLS ? last + 3 : SPEED_CELLS;
    }
    speeds_allow_braking(law->bend_speeds, law->bend_count, law->bend_spacing,
                         law->bend_decel_share * law->comfort.decel);
}

void curve_time(const SpeedLaw *law, const DriveLimits *limits, const TimingRequest *request,
                PathTiming *timing)
{
    if (timing->count == 0) {
        timing->points[timing->count++] = request->start;
    }
    Progress now = path_timing_end(timing);
    for (; timing->count < request->points && now.s <= request->farthest; timing->count++) {
        double time = (double)(timing->count - 1) * SPEED_STEP;
        double wanted = speed_law_cruise(law, now, request->top_speed);
        for (size_t i = 0; i < request->stop_count; i++) {
            StopPoint stop = request->stops[i];
            double room = stop.distance + stop.speed * time - now.s;
            wanted = lesser(wanted, speed_law_approach(law, now.speed, room, stop.speed, 0));
        }
        now = speed_law_step(law, limits, now, wanted, 1);
        timing->points[timing->count] = now;
    }
}
