#include "traffic/entities.h"

static const double standing_speed = 0.05; /* m/s, as for the judge */

void entity_publish(Entities *entities, size_t entity)
{
    const Entity *given = &entities->board->entities[entity];
    const ActorMotion *actor = &entities->actors[entity];
    ObstacleState *state = &entities->traffic->states[entity];
    const Vec2 facing = actor->pose.facing;
    const Vec2 to_center = vec_from_frame((Vec2){-given->origin_x, -given->origin_y}, facing);
    state->heading += vec_turn(state->pose.facing, facing);
    state->pose = (Pose){vec_add(actor->pose.position, to_center), facing};
    state->velocity = vec_step(actor->velocity, vec_left(to_center), actor->yaw_rate);
    state->speed = vec_length(actor->velocity);
    state->accel = actor->accel;
    state->yaw_rate = actor->yaw_rate;

    EntityState *own = &entities->states[entity];
    own->present = !state->absent;
    own->origin = actor->pose;
    own->box = shape_bounds(&entities->traffic->obstacles[entity].shape, state->pose);
    own->velocity = actor->velocity;
    own->speed = actor->speed;
    own->accel = actor->accel;
}

static void observe_body(Entities *entities, size_t entity, const Shape *shape, EgoMotion motion,
                         double step)
{
    const Entity *given = &entities->board->entities[entity];
    EntityState *own = &entities->states[entity];
    const Pose pose = motion.pose;
    const double speed = vec_length(motion.velocity);
    if (step > 0 && own->present) {
        own->traveled += vec_distance(own->box.center, pose.position);
        own->accel = (speed - own->speed) / step;
    }
    const Vec2 to_origin = vec_from_frame((Vec2){given->origin_x, given->origin_y}, pose.facing);
    own->origin = (Pose){vec_add(pose.position, to_origin), pose.facing};
    own->box = shape_bounds(shape, pose);
    own->velocity = motion.velocity;
    own->speed = speed;
}

void entities_observe(Entities *entities, EgoMotion ego, double step)
{
    const Traffic *traffic = entities->traffic;
    for (size_t i = 0; i <= traffic->count; i++) {
        EntityState *own = &entities->states[i];
        if (i == traffic->count) {
            observe_body(entities, i, &entities->ego_shape, ego, step);
            own->present = true;
        } else if (!entity_is_actor(entities, i)) {
            const ObstacleState *state = &traffic->states[i];
            observe_body(entities, i, &traffic->obstacles[i].shape,
                         (EgoMotion){state->pose, state->velocity}, step);
            own->present = !state->absent;
        }
        own->still_since =
            own->speed > standing_speed ? INFINITY : lesser(own->still_since, traffic->time);
    }
    LanePlace *way = &entities->ego_way;
    const Pose origin = entities->states[traffic->count].origin;
    if (traffic->road == NULL) {
        *way = lane_straight(origin);
    } else {
        const Frenet foot = frame_locate(&way->frame, origin.position, way->s);
        way->s = foot.s;
        way->d = way->direction * (foot.d - way->middle);
    }
}

LanePlace entity_lane(const Entities *entities, size_t entity)
{
    const ActorMotion *actor = &entities->actors[entity];
    LanePlace place =
        lane_locate(entities->traffic->road, entities->states[entity].origin, actor->lane.route);
    /* Among the lanelets that overlap in a junction, an actor knows which one it is following. */
    const bool is_in_own = actor->path.count == 0 && actor->lane.lanelet != NULL &&
                           fabs(actor->lane.d) <= fabs(place.d) + 1;
    return is_in_own ? actor->lane : place;
}

double entity_way_to(const Entities *entities, size_t entity, Vec2 point)
{
    if (entity_is_actor(entities, entity)) {
        return actor_way_to(&entities->actors[entity], point);
    }
    LanePlace place =
        entity == entities_ego(entities) ? entities->ego_way : entity_lane(entities, entity);
    return lane_move_to(&place, point);
}

static Pose pose_by_lane(const Entities *entities, const Position *position, size_t entity)
{
    LanePlace place = entity_lane(entities, entity);
    const LaneLabel label = lane_label(&place, entities->board->labels);
    const bool by_road = position->axes == AXES_ROAD;
    const double sign = by_road && label.against ? -1 : 1;
    const double own_d = place.d;
    place.d = by_road ? -label.offset : 0;
    lane_advance(&place, sign * position->x);
    place.d = own_d;
    if (!isnan(position->lanes)) {
        place = lane_beside(&place, (int)(sign * position->lanes));
    }
    place.d += sign * position->y;
    const FramePoint at = lane_point(&place);
    return (Pose){at.position, vec_scale(at.tangent, by_road ? sign : place.direction)};
}

bool entities_resolve(const Entities *entities, const Position *position, size_t subject,
                      ActorWaypoint *resolved)
{
    const Vec2 given = {position->x, position->y};
    *resolved = (ActorWaypoint){given, position->heading, position->t, 0};
    if (position->axes == AXES_WORLD) {
        return true;
    }
    const size_t entity = position->entity != NO_INDEX ? position->entity : subject;
    if (!entities->states[entity].present) {
        return false;
    }
    Pose pose = entities->states[entity].origin;
    if (position->axes == AXES_ROAD || position->axes == AXES_LANE) {
        pose = pose_by_lane(entities, position, entity);
    } else {
        pose.position =
            vec_add(pose.position,
                    position->axes == AXES_ENTITY ? vec_from_frame(given, pose.facing) : given);
    }
    resolved->position = pose.position;
    resolved->heading += position->world_heading ? 0 : vec_angle(pose.facing);
    return true;
}

/* Where the other's origin is, along and across, and which way "along" points at each of the two.
 */
typedef struct {
    Vec2 apart;
    Vec2 own_axis, other_axis;
} Bearing;

static Bearing bearing_of(const Entities *entities, size_t entity, Vec2 point, Axes axes)
{
    const Pose own = entities->states[entity].origin;
    if (axes != AXES_ROAD && axes != AXES_LANE) {
        return (Bearing){vec_to_frame(vec_sub(point, own.position), own.facing), own.facing,
                         own.facing};
    }
    const LanePlace lane = entity_lane(entities, entity);
    const LanePlace from = entity == entities_ego(entities) ? entities->ego_way : lane;
    LanePlace to = from;
    const double along = lane_move_to(&to, point);
    Bearing bearing = {{along, to.d - from.d}, lane_point(&from).tangent, lane_point(&to).tangent};
    /* A line that runs to the left of another is shorter by their distance times the turn. */
    const double wanted_line =
        axes == AXES_ROAD ? -lane_label(&lane, entities->board->labels).offset : 0;
    bearing.apart.x -=
        (wanted_line - lane.d + from.d) * vec_turn(bearing.own_axis, bearing.other_axis);
    return bearing;
}

/* How far a footprint reaches from its origin in a direction. */
static double reach_of(const EntityState *state, Vec2 direction)
{
    return vec_dot(vec_sub(state->box.center, state->origin.position), direction) +
           box_half_extent(&state->box, direction);
}

static Separation separation_on_axis(const EntityState *own, const EntityState *other,
                                     Bearing bearing, DistanceRule rule)
{
    const bool across = rule.measure == MEASURE_ACROSS;
    const double ahead = across ? bearing.apart.y : bearing.apart.x;
    const double sign = ahead < 0 ? -1 : 1;
    const Vec2 outward = vec_scale(across ? vec_left(bearing.own_axis) : bearing.own_axis, sign);
    const Vec2 back = vec_scale(across ? vec_left(bearing.other_axis) : bearing.other_axis, -sign);
    const double reach = rule.freespace ? reach_of(own, outward) + reach_of(other, back) : 0;
    return (Separation){greater(fabs(ahead) - reach, 0), ahead, reach,
                        vec_dot(own->velocity, outward) + vec_dot(other->velocity, back)};
}

Separation entities_separation(const Entities *entities, size_t entity, const EntityState *other,
                               DistanceRule rule)
{
    const EntityState *own = &entities->states[entity];
    const Bearing bearing = bearing_of(entities, entity, other->origin.position, rule.axes);
    Separation separation = separation_on_axis(own, other, bearing, rule);
    if (rule.measure == MEASURE_STRAIGHT) {
        const Vec2 apart = vec_sub(other->origin.position, own->origin.position);
        separation.distance = rule.freespace ? box_gap(&own->box, &other->box) : vec_length(apart);
        separation.closing =
            vec_dot(vec_sub(own->velocity, other->velocity), vec_unit(apart, own->origin.facing));
    }
    return separation;
}

/* NAN where there is no such time: to what is behind, or is not being closed on. */
static double measure_between(const Entities *entities, size_t entity, const EntityState *other,
                              const Condition *condition)
{
    const EntityState *own = &entities->states[entity];
    if (condition->kind == CONDITION_SPEED) {
        const Vec2 relative =
            vec_to_frame(vec_sub(own->velocity, other->velocity), own->origin.facing);
        return condition->distance.measure == MEASURE_STRAIGHT ? own->speed - other->speed
               : condition->distance.measure == MEASURE_ALONG  ? relative.x
                                                               : relative.y;
    }
    const Separation apart = entities_separation(entities, entity, other, condition->distance);
    if (condition->kind == CONDITION_HEADWAY) {
        return apart.ahead >= 0 && own->speed > 0 ? apart.distance / own->speed : NAN;
    }
    if (condition->kind == CONDITION_TTC) {
        return apart.closing > 0 ? apart.distance / apart.closing : NAN;
    }
    return apart.distance;
}

static bool collides(const Entities *entities, size_t entity, size_t other)
{
    for (size_t i = other != NO_INDEX ? other : 0; i < entities->board->entity_count; i++) {
        if (i != entity && entities->states[i].present &&
            box_separation(&entities->states[entity].box, &entities->states[i].box) <= 0) {
            return true;
        }
        if (other != NO_INDEX) {
            break;
        }
    }
    return false;
}

static bool is_off_road(const Road *road, Vec2 point)
{
    const double seam = 0.05; /* m between lanelets that are meant to meet */
    if (road == NULL || road->map != NULL) {
        return road != NULL && lanelet_map_gap(road->map, point, 2 * seam) > seam;
    }
    const double d = frame_locate(&road->frame, point, NAN).d;
    return interval_inset((Interval){d, d}, road_edges(road)) < 0;
}

/* Planners stop short of the end, so for the ego its own length before it counts too. */
static bool is_at_road_end(const Entities *entities, size_t entity)
{
    const bool is_ego = entity == entities_ego(entities);
    LanePlace place = entity_lane(entities, entity);
    lane_advance(&place, is_ego ? reach_of(&entities->states[entity],
                                           entities->states[entity].origin.facing) +
                                      entities->ego_shape.length
                                : 1e-6);
    return place.lanelet != NULL &&
           (place.direction > 0 ? place.s > place.lanelet->length : place.s < 0);
}

static bool entity_meets(const Entities *entities, size_t entity, const Condition *condition)
{
    const EntityState *own = &entities->states[entity];
    /* With nothing to compare with, it is compared with a point that stands and faces along x. */
    EntityState point = {.present = true, .origin.facing = {1, 0}, .box.axis = {1, 0}};
    const EntityState *other =
        condition->other != NO_INDEX ? &entities->states[condition->other] : &point;
    if (condition->position != NULL) {
        ActorWaypoint resolved;
        point.present = entities_resolve(entities, condition->position, entity, &resolved);
        point.origin.position = point.box.center = resolved.position;
    }
    if (!own->present || !other->present) {
        return false;
    }
    switch (condition->kind) {
    case CONDITION_ACCEL:
        return condition_accepts(condition, own->accel);
    case CONDITION_STANDSTILL:
        return condition_accepts(condition, entities->traffic->time - own->still_since);
    case CONDITION_TRAVELED:
        return condition_accepts(condition, own->traveled);
    case CONDITION_HEADING:
        return fabs(wrap_angle(vec_turn(other->origin.facing, own->origin.facing) -
                               condition->value)) <= condition->tolerance;
    case CONDITION_COLLISION:
        return collides(entities, entity, condition->other);
    case CONDITION_OFF_ROAD:
        return is_off_road(entities->traffic->road, own->origin.position);
    case CONDITION_ROAD_END:
        return is_at_road_end(entities, entity);
    default:
        return condition_accepts(condition, measure_between(entities, entity, other, condition));
    }
}

bool entities_meet(const Entities *entities, const Condition *condition)
{
    size_t met = 0;
    for (size_t i = 0; i < condition->subject_count; i++) {
        met += entity_meets(entities, condition->subjects[i], condition);
    }
    return condition->all ? met == condition->subject_count : met > 0;
}
