#include "road/passes.h"

/* A metre behind a vehicle counts as this many ahead, so it looks three quarters round a loop. */
static const double behind_weight = 3;
static const double crossing_preview = 5;  /* s */
static const double same_alignment = 0.02; /* between the cosines of two passes */

/* A start is on the grid within this share of a lap, and this distance in m, of the first point. */
static const double grid_share = 0.25;
static const double grid_length = 50;

/* Routes through a map may run beside themselves, as after a U-turn, without sharing any ground. */
static const double map_revisit_distance = 1.5; /* m */

static double road_reach(const Road *road)
{
    Interval edges = road_edges(road);
    return greater(fabs(edges.low), fabs(edges.high));
}

static double off_road_by(const Road *road, double d)
{
    return -interval_inset((Interval){d, d}, road_edges(road));
}

/* A line that stays within 45 degrees of its first direction never comes back. */
static bool keeps_its_direction(const Frame *frame)
{
    for (size_t i = 1; i < frame->count; i++) {
        if (vec_dot(frame->samples[i].tangent, frame->samples[0].tangent) < sqrt(0.5)) {
            return false;
        }
    }
    return true;
}

void road_find_revisits(Road *road)
{
    const Frame *frame = &road->frame;
    const double half_width = 0.5 * road->lanes * road->lane_width;
    const double middle = road->map != NULL ? 0 : interval_middle(road_edges(road));
    const double near = road->map != NULL ? map_revisit_distance : half_width;
    road->revisits = frame->period > 0;
    if (road->map != NULL && keeps_its_direction(frame)) {
        return;
    }
    for (size_t i = 0; i < frame->count && !road->revisits;
         i += 1 + (size_t)(near / frame->spacing)) {
        Frenet here = {(double)i * frame->spacing, middle};
        Vec2 point = frame_to_world(frame, here);
        Frenet pass;
        for (size_t next = 0; frame_next_pass(frame, point, near + fabs(middle), &next, &pass);) {
            road->revisits |= fabs(pass.d - middle) < near && fabs(pass.s - here.s) > 4 * near;
        }
    }
}

/* Whether a body that drives on from `own` along the road comes onto the stretch at `pass`. */
static bool is_about_to_cross(const Road *road, const RoadBody *body, Frenet own, Frenet pass)
{
    const Frame *frame = &road->frame;
    double closing =
        -copysign(1, pass.d) * vec_cross(frame_at(frame, pass.s).tangent, body->velocity);
    if (!(fabs(pass.d) < closing * crossing_preview)) {
        return false;
    }
    own.s += vec_dot(frame_at(frame, own.s).tangent, body->velocity) * fabs(pass.d) / closing;
    Frenet there = frame_locate(frame, frame_to_world(frame, own), pass.s);
    return off_road_by(road, there.d) < body->radius &&
           fabs(frame_separation(frame, there.s, own.s)) > 4 * road_reach(road);
}

/* Moves a pass of a closed road to its best lap, and returns how far from `from_s` that counts. */
static double weigh_pass(const Frame *frame, double from_s, double weight, Frenet *pass)
{
    if (frame->period > 0) {
        double first = from_s - frame->period / (1 + weight);
        pass->s = first + frame_wrap(frame, pass->s - first);
    }
    return pass->s >= from_s ? pass->s - from_s : weight * (from_s - pass->s);
}

static Frenet best_pass(const Road *road, const RoadBody *body, double from_s, double weight)
{
    const Frame *frame = &road->frame;
    const Frenet nearest = frame_locate(frame, body->position, NAN);
    Frenet best = nearest;
    if (!road->revisits) {
        return best;
    }
    double least = weigh_pass(frame, from_s, weight, &best);
    double reach = road_reach(road) + body->radius + vec_length(body->velocity) * crossing_preview;
    double allowed = greater(body->radius, off_road_by(road, nearest.d) + frame->spacing);
    Frenet pass;
    for (size_t next = 0; frame_next_pass(frame, body->position, reach, &next, &pass);) {
        double cost = weigh_pass(frame, from_s, weight, &pass);
        if (cost < least && (off_road_by(road, pass.d) <= allowed ||
                             is_about_to_cross(road, body, nearest, pass))) {
            least = cost;
            best = pass;
        }
    }
    return best;
}

Frenet road_locate_from(const Road *road, RoadBody body, double from_s)
{
    return best_pass(road, &body, from_s, behind_weight);
}

Frenet road_locate_ahead(const Road *road, RoadBody body, double from_s)
{
    const double last_resort = 1e9;
    return best_pass(road, &body, from_s, last_resort);
}

static double alignment(const Frame *frame, Frenet pass, Pose pose)
{
    return fabs(vec_dot(frame_at(frame, pass.s).tangent, pose.facing));
}

double road_first_lap(const Road *road, double s)
{
    double grid = lesser(grid_share * road->frame.period, grid_length);
    return frame_wrap(&road->frame, s + grid) - grid;
}

Frenet road_locate_start(const Road *road, Pose pose)
{
    const Frame *frame = &road->frame;
    Frenet best = frame_locate(frame, pose.position, NAN);
    if (!road->revisits) {
        return best;
    }
    best.s = road_first_lap(road, best.s);
    Frenet pass;
    for (size_t next = 0; frame_next_pass(frame, pose.position, road_reach(road), &next, &pass);) {
        pass.s = road_first_lap(road, pass.s);
        double gain = alignment(frame, pass, pose) - alignment(frame, best, pose);
        bool is_earlier = pass.s < best.s && fabs(pass.d) < fabs(best.d) + frame->spacing;
        if (off_road_by(road, pass.d) <= 0 &&
            (gain > same_alignment || (gain > -same_alignment && is_earlier))) {
            best = pass;
        }
    }
    return best;
}
