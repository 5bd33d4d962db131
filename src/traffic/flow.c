#include "traffic/flow.h"

#include "geometry/cover.h"

bool flow_is_needed(const Traffic *traffic)
{
    for (size_t i = 0; i < traffic->count; i++) {
        if (obstacle_depends_on_others(&traffic->obstacles[i])) {
            return true;
        }
    }
    return false;
}

static LaneBody body_of_shape(const Frame *frame, const Shape *shape, Pose pose, Vec2 velocity,
                              double near_s)
{
    double s = frame_locate(frame, pose.position, near_s).s;
    Cover cover = frame_cover_shape(frame, shape, pose, s);
    return (LaneBody){interval_middle(cover.s), 0.5 * (cover.s.high - cover.s.low), cover.d,
                      vec_dot(velocity, frame_at(frame, s).tangent), false};
}

static LaneBody body_of_rider(const Rider *rider, const Shape *shape)
{
    double half_length = 0.5 * shape->length;
    double half_width = 0.5 * shape->width;
    Interval d = interval_around(rider->place.d, half_width);
    if (rider_is_swerving(rider)) {
        Interval room = interval_around(rider->swerve.to_d, half_width);
        double skew = half_length * fabs(rider->slope) / sqrt(1 + square(rider->slope));
        d = (Interval){lesser(d.low - skew, room.low), greater(d.high + skew, room.high)};
    }
    return (LaneBody){rider->place.s, half_length / rider->scale, d, rider->way * rider->speed,
                      false};
}

static void place_bodies(Flow *flow, const Traffic *traffic, bool first)
{
    const Frame *frame = &traffic->road->frame;
    LaneBody *body = flow->street.lineup.bodies;
    for (size_t i = 0; i < traffic->count; i++, body++) {
        const Obstacle *obstacle = &traffic->obstacles[i];
        const ObstacleState *state = &traffic->states[i];
        if (obstacle_keeps_to_road(obstacle)) {
            *body = body_of_rider(&traffic->riders[i], &obstacle->shape);
        } else if (state->absent) {
            body->d = (Interval){INFINITY, INFINITY};
        } else if (first || !obstacle_is_standing(obstacle)) {
            *body = body_of_shape(frame, &obstacle->shape, state->pose, state->velocity,
                                  first || state->appeared ? NAN : body->s);
        }
        body->parked = obstacle_is_standing(obstacle);
    }
    *body = body_of_shape(frame, &flow->ego_shape, flow->ego.pose, flow->ego.velocity,
                          first ? NAN : body->s);
}

/* A lane belongs to the direction of those who drive along it at the start. */
static void claim_lane(Street *street, const LaneBody *body, Vec2 facing)
{
    double d = interval_middle(body->d);
    double along = vec_dot(facing, frame_at(&street->road->frame, body->s).tangent);
    bool on_road = interval_inset((Interval){d, d}, road_edges(street->road)) >= 0;
    if (on_road && fabs(along) > 0.9) {
        *(along > 0 ? &street->lanes_with : &street->lanes_against) |=
            UINT32_C(1) << road_lane_at(street->road, d);
    }
}

Flow *flow_start(Traffic *traffic, Shape ego_shape, EgoMotion ego, Arena *arena)
{
    Flow *flow = ARENA_NEW(arena, Flow, 1);
    if (flow == NULL || !lineup_start(&flow->street.lineup, traffic->count + 1, arena)) {
        return NULL;
    }
    Street *street = &flow->street;
    street->road = traffic->road;
    flow->ego_shape = ego_shape;
    flow->ego = ego;
    place_bodies(flow, traffic, true);
    for (size_t i = 0; i < traffic->count; i++) {
        if (!obstacle_is_standing(&traffic->obstacles[i]) && !traffic->states[i].absent) {
            claim_lane(street, &street->lineup.bodies[i], traffic->states[i].pose.facing);
        }
    }
    claim_lane(street, &street->lineup.bodies[traffic->count], ego.pose.facing);
    if (!lineup_sort(&street->lineup, arena)) {
        return NULL;
    }
    flow_decide(flow, traffic, ego);
    return flow;
}

/* A condition that is not set is NAN, and no comparison with that holds. */
static bool is_near_enough(const Event *event, const Rider *rider, const LaneBody *own,
                           const LaneBody *ego)
{
    double ahead = rider->way * (own->s - ego->s);
    double bumpers = own->reach + ego->reach;
    return !((fabs(ahead) - bumpers) * rider->scale > event->gap) &&
           !((ahead - bumpers) * rider->scale < event->lead);
}

static void fire_events(Flow *flow, Traffic *traffic, size_t i)
{
    const Obstacle *obstacle = &traffic->obstacles[i];
    const LaneBody *bodies = flow->street.lineup.bodies;
    Rider *rider = &traffic->riders[i];
    for (size_t k = 0; k < obstacle->event_count; k++) {
        const Event *event = &obstacle->events[k];
        if (event->t > traffic->time + 1e-9) {
            flow->next_cue = lesser(flow->next_cue, event->t);
        } else if (!(rider->fired >> k & 1) &&
                   is_near_enough(event, rider, &bodies[i], &bodies[traffic->count])) {
            rider->fired |= UINT32_C(1) << k;
            rider_obey(rider, event, traffic->road, traffic->time);
        }
    }
}

void flow_decide(Flow *flow, Traffic *traffic, EgoMotion ego)
{
    flow->ego = ego;
    flow->next_cue = INFINITY;
    place_bodies(flow, traffic, false);
    lineup_update(&flow->street.lineup);
    for (size_t i = 0; i < traffic->count; i++) {
        const Obstacle *obstacle = &traffic->obstacles[i];
        if (!obstacle_depends_on_others(obstacle)) {
            continue;
        }
        Rider *rider = &traffic->riders[i];
        fire_events(flow, traffic, i);
        if (rider->reacts) {
            driver_decide(&obstacle->driver, rider, &flow->street, i, traffic->time);
        }
        rider_report_rates(rider, &traffic->states[i]);
    }
}
