/* The collision checker's part for moving obstacles, in three stages: a box round the whole motion,
 * a box for each step, and the swept outline. */
#include "base/simd.h"
#include "geometry/contact.h"
#include "planners/baselines/checked_obstacle.h"

/* The broad phase: for each step, a number that is positive only if the obstacle stays outside a
 * box along the vehicle's tangent that holds the swept body, and a gap ahead of it that grows by
 * `gap_growth` metres a step. True if all of them are. */
SIMD_BODY bool mark_apart(const CollisionChecker *checker,
                          const struct CheckedObstacle *restrict checked,
                          const SampledPath *restrict steps, int pieces, double gap_growth,
                          double *restrict apart)
{
    const Vehicle *vehicle = &checker->mission->vehicle;
    double margin = margin_at(checker, checked, 1);
    double half_length = 0.5 * vehicle->length + margin;
    double half_width = 0.5 * vehicle->width + margin;
    double lever = 2 * (half_length + half_width);
    double lag = 0.5 * (vehicle->kind == VEHICLE_CAR ? vehicle->car.rear_axle : 0);
    Box own = shape_bounds(checked->shape, (Pose){0});
    size_t clear = 0;
    for (int step = 0; step < pieces; step++) {
        size_t i = (size_t)step;
        double gap_ahead = gap_growth * (step + 1);
        Vec2 tangent = sampled_path_tangent(steps, i);
        Vec2 from = {checked->x[i] - steps->x[i], checked->y[i] - steps->y[i]};
        Vec2 to = {checked->x[i + 1] - steps->x[i + 1], checked->y[i + 1] - steps->y[i + 1]};
        from = vec_to_frame(from, tangent);
        to = vec_to_frame(to, tangent);
        own.axis = (Vec2){checked->facing_x[i], checked->facing_y[i]};
        double swing = 0.5 * fabs(vec_cross(tangent, sampled_path_tangent(steps, i + 1))) +
                       lag * fabs(steps->curvature[i]);
        double slack = swing * (lever + gap_ahead + steps->distance[i + 1] - steps->distance[i]);
        double along = greater(lesser(from.x, to.x) - gap_ahead, -greater(from.x, to.x));
        double across = greater(lesser(from.y, to.y), -greater(from.y, to.y));
        apart[i] = greater(along - half_length - box_half_extent(&own, tangent),
                           across - half_width - box_half_extent(&own, vec_left(tangent))) -
                   slack;
    }
    for (int i = 0; i < pieces; i++) {
        clear += apart[i] > 0;
    }
    return clear == (size_t)pieces;
}

SIMD_WIDE static bool mark_apart_wide(const CollisionChecker *checker,
                                      const struct CheckedObstacle *checked,
                                      const SampledPath *steps, int pieces, double gap_growth,
                                      double *apart)
{
    return mark_apart(checker, checked, steps, pieces, gap_growth, apart);
}

/* Of the headway gap, in the obstacle's steps per step. */
static double headway_growth(const CollisionChecker *checker, double headway)
{
    return headway / (SPEED_STEP * (double)(checker->steps - 1));
}

/* A contact between steps i and i + 1 replaces a later one in `first`. */
static inline void hit_in_step(const CollisionChecker *checker,
                               const struct CheckedObstacle *checked, const SampledPath *steps,
                               size_t i, double growth, MovingContact *first)
{
    double margin = margin_at(checker, checked,
                              (double)i * SPEED_STEP / checker->settings->margin_widening_time);
    Box body = swept_body(&checker->mission->vehicle, steps, i, margin);
    Pose pose = pose_at_step(checked, i);
    Vec2 moved = vec_sub(pose_at_step(checked, i + 1).position, pose.position);
    double along = vec_dot(moved, body.axis);

    /* The body is lengthened by the headway gap so far, and advances by the gap's growth. */
    bool leads = along > 0 && vec_dot(vec_sub(pose.position, body.center), body.axis) > 0;
    double push = leads ? growth * along : 0;
    Vec2 slide = vec_add(moved, vec_sub(body.center, sampled_path_position(steps, i + 1)));
    body.center = vec_step(body.center, body.axis, 0.5 * push * (double)i);
    body.half_length += 0.5 * push * (double)i;

    double share = time_to_contact(&body, checked->shape, pose, vec_step(slide, body.axis, -push));
    double time = ((double)i + share) * SPEED_STEP;
    if (share <= 1 && time < first->time) {
        *first = (MovingContact){time, lerp(steps->distance[i], steps->distance[i + 1], share),
                                 along / SPEED_STEP, push * ((double)i + share), checked};
    }
}

static void hit_moving(const CollisionChecker *checker, const struct CheckedObstacle *checked,
                       const SampledPath *steps, double headway, MovingContact *first)
{
    double growth = headway_growth(checker, headway);
    double gap_growth = growth * checked->stride;
    /* No step after a contact that is known can matter. */
    int pieces = (int)lesser((double)steps->count - 1, first->time / SPEED_STEP + 2);
    double spare[SAMPLED_PATH_POINTS];
    if (checker->wide ? mark_apart_wide(checker, checked, steps, pieces, gap_growth, spare)
                      : mark_apart(checker, checked, steps, pieces, gap_growth, spare)) {
        return;
    }
    for (size_t i = 0; i < (size_t)pieces && (double)i * SPEED_STEP < first->time; i++) {
        if (spare[i] <= 0) {
            hit_in_step(checker, checked, steps, i, growth, first);
        }
    }
}

/* What holds every swept_body of a motion, and how their axes lie in the moving frame. */
typedef struct {
    Envelope envelope;
    double sine;     /* the largest */
    bool faces_back; /* some may */
} SweptBounds;

SIMD_BODY SweptBounds bound_swept_bodies(const CollisionChecker *checker, const SampledPath *steps)
{
    const Vehicle *vehicle = &checker->mission->vehicle;
    double forward[SAMPLED_PATH_POINTS];
    double aside[SAMPLED_PATH_POINTS];
    double strides[SAMPLED_PATH_POINTS];
    forward[0] = aside[0] = strides[0] = 0;
    for (size_t i = 0; i < steps->count; i++) {
        Vec2 tangent = vec_to_frame(sampled_path_tangent(steps, i), checker->frame.start.facing);
        forward[i] = tangent.x;
        aside[i] = fabs(tangent.y);
    }
    for (size_t i = 1; i < steps->count; i++) {
        strides[i] = steps->distance[i] - steps->distance[i - 1];
    }
    double least_forward = span_of(forward, steps->count).low;
    double most_aside = span_of(aside, steps->count).high;
    double stride = span_of(strides, steps->count).high;
    Interval curvatures = span_of(steps->curvature, steps->count);
    double curvature = greater(-curvatures.low, curvatures.high);
    double lag = 0.5 * heading_lag(vehicle, curvature);
    double angle = least_forward > 0 ? most_aside / least_forward + lag : INFINITY;
    double turn = lesser(most_aside, 0.5);
    double swing = turn + lag;
    double sine = lesser(angle, 1);
    double margin = checker->far_margin + 1e-6; /* and rounding */
    Envelope centres = envelope_of(&checker->frame, steps->x, steps->y, steps->count);
    return (SweptBounds){
        envelope_with_box(
            centres, 0.5 * (vehicle->length + swing * vehicle->width) + margin,
            0.5 * (vehicle->width + swing * vehicle->length) + margin + 0.25 * turn * stride, sine),
        sine, angle > 1};
}

SIMD_WIDE static SweptBounds bound_swept_bodies_wide(const CollisionChecker *checker,
                                                     const SampledPath *steps)
{
    return bound_swept_bodies(checker, steps);
}

/* The headway lengthens the body by at most what the obstacle covers in that time. */
static bool may_meet(const SweptBounds *bounds, const struct CheckedObstacle *checked,
                     double headway)
{
    double gap = headway * checked->stride * (1 / SPEED_STEP);
    Envelope own = bounds->envelope;
    own.along = (Interval){own.along.low - (bounds->faces_back ? gap : 0), own.along.high + gap};
    own.across =
        (Interval){own.across.low - gap * bounds->sine, own.across.high + gap * bounds->sine};
    return !envelopes_are_apart(own, checked->envelope);
}

MovingContact collision_with_moving(const CollisionChecker *checker, const SampledPath *path,
                                    const PathTiming *timing, bool keep_headway)
{
    MovingContact first = NO_CONTACT;
    if (checker->moving_count == 0) {
        return first;
    }
    SampledPath steps;
    sampled_path_at_steps(path, timing, 0, checker->steps, &steps);
    double headway = keep_headway ? checker->settings->time_headway : 0;
    SweptBounds bounds = checker->wide ? bound_swept_bodies_wide(checker, &steps)
                                       : bound_swept_bodies(checker, &steps);
    for (size_t i = 0; i < checker->moving_count; i++) {
        if (may_meet(&bounds, &checker->moving[i], headway)) {
            hit_moving(checker, &checker->moving[i], &steps, headway, &first);
        }
    }
    return first;
}

MovingContact collision_in_step(const CollisionChecker *checker, const SampledPath *path,
                                const PathTiming *timing, const struct CheckedObstacle *obstacle,
                                double time)
{
    size_t step = (size_t)clamp(time / SPEED_STEP, 0, (double)checker->steps - 2);
    SampledPath steps;
    sampled_path_at_steps(path, timing, step, step + 2, &steps);
    MovingContact contact = NO_CONTACT;
    hit_in_step(checker, obstacle, &steps, step,
                headway_growth(checker, checker->settings->time_headway), &contact);
    return contact;
}
