#include "traffic/interaction.h"

#include "geometry/frenet_bounds.h"
#include "traffic/events.h"

/* Within about 25 degrees of the road, a vehicle drives along its lane and not across it. */
static const double along_lane_cosine = 0.9;

static bool interacts(const Obstacle *obstacle)
{
    return obstacle->behavior == BEHAVIOR_IDM || obstacle->event_count > 0;
}

bool interaction_is_needed(const Traffic *traffic)
{
    for (size_t i = 0; i < traffic->count; i++) {
        if (interacts(&traffic->obstacles[i])) {
            return true;
        }
    }
    return false;
}

static RoadExtent extent_of_shape(const Frame *frame, const Shape *shape, Pose pose, Vec2 velocity,
                                  double near_s)
{
    double s = frame_locate(frame, pose.position, near_s).s;
    FrenetBounds cover = frenet_bounds_of_shape(frame, shape, pose, s);
    return (RoadExtent){interval_middle(cover.s), 0.5 * (cover.s.high - cover.s.low), cover.d,
                        vec_dot(velocity, frame_at(frame, s).tangent), false};
}

static RoadExtent extent_of_road_vehicle(const RoadVehicle *vehicle, const Shape *shape)
{
    double half_length = 0.5 * shape->length;
    double half_width = 0.5 * shape->width;
    Interval d = interval_around(vehicle->place.d, half_width);
    if (road_vehicle_is_shifting(vehicle)) {
        Interval room = interval_around(vehicle->shift.to_d, half_width);
        double skew = half_length * fabs(vehicle->slope) / sqrt(1 + square(vehicle->slope));
        d = (Interval){lesser(d.low - skew, room.low), greater(d.high + skew, room.high)};
    }
    return (RoadExtent){vehicle->place.s, half_length / vehicle->scale, d,
                        vehicle->direction * vehicle->speed, false};
}

static void update_extents(Interaction *interaction, const Traffic *traffic, bool first)
{
    const Frame *frame = &traffic->road->frame;
    RoadExtent *extent = interaction->occupancy.neighbors.extents;
    for (size_t i = 0; i < traffic->count; i++, extent++) {
        const Obstacle *obstacle = &traffic->obstacles[i];
        const ObstacleState *state = &traffic->states[i];
        if (obstacle_keeps_to_road(obstacle)) {
            *extent = extent_of_road_vehicle(&traffic->road_vehicles[i], &obstacle->shape);
        } else if (state->absent) {
            extent->d = (Interval){INFINITY, INFINITY};
        } else if (first || !obstacle_is_standing(obstacle)) {
            *extent = extent_of_shape(frame, &obstacle->shape, state->pose, state->velocity,
                                      first || state->appeared ? NAN : extent->s);
        }
        extent->parked = obstacle_is_standing(obstacle);
    }
    *extent = extent_of_shape(frame, &interaction->ego_shape, traffic->ego.pose,
                              traffic->ego.velocity, extent->s);
    for (size_t i = 0; frame->period > 0 && i <= traffic->count; i++, extent--) {
        extent->s = frame_wrap(frame, extent->s);
    }
}

/* A lane belongs to the direction of those who drive along it at the start. */
static void mark_lane_direction(RoadOccupancy *occupancy, const RoadExtent *extent, Vec2 facing)
{
    double d = interval_middle(extent->d);
    double along = vec_dot(facing, frame_at(&occupancy->road->frame, extent->s).tangent);
    bool on_road = interval_inset((Interval){d, d}, road_edges(occupancy->road)) >= 0;
    if (on_road && fabs(along) > along_lane_cosine) {
        *(along > 0 ? &occupancy->lanes_with : &occupancy->lanes_against) |=
            UINT32_C(1) << road_lane_at(occupancy->road, d);
    }
}

static bool is_near_enough(void *scene, const Condition *condition)
{
    const Interaction *interaction = scene;
    const Traffic *traffic = interaction->traffic;
    const RoadVehicle *vehicle = &traffic->road_vehicles[condition->subjects[0]];
    const RoadExtent *own = &interaction->occupancy.neighbors.extents[condition->subjects[0]];
    const RoadExtent *ego = &interaction->occupancy.neighbors.extents[traffic->count];
    double ahead = vehicle->direction * frame_separation(&traffic->road->frame, ego->s, own->s);
    double bumpers = own->half_length + ego->half_length;
    return condition->kind == CONDITION_GAP
               ? (fabs(ahead) - bumpers) * vehicle->scale <= condition->value
               : (ahead - bumpers) * vehicle->scale >= condition->value;
}

static void start_event(void *scene, size_t part)
{
    const Interaction *interaction = scene;
    const Traffic *traffic = interaction->traffic;
    const Action *action = interaction->events.board->parts[part].action;
    road_vehicle_apply_event(&traffic->road_vehicles[action->actors[0]], action->event,
                             traffic->road, traffic->time);
}

static const StoryHandlers event_handlers = {.holds = is_near_enough, .start = start_event};

Interaction *interaction_start(Traffic *traffic, const TrafficStart *start, Arena *arena)
{
    const EgoMotion ego = start->ego;
    Interaction *interaction = ARENA_NEW(arena, Interaction, 1);
    const Storyboard *events = events_storyboard(traffic->obstacles, traffic->count, arena);
    if (interaction == NULL || events == NULL ||
        !storyboard_start(&interaction->events, events, &event_handlers, interaction, arena) ||
        !neighbors_start(&interaction->occupancy.neighbors, traffic->count + 1, arena)) {
        return NULL;
    }
    RoadOccupancy *occupancy = &interaction->occupancy;
    occupancy->road = traffic->road;
    interaction->traffic = traffic;
    interaction->ego_shape = start->ego_shape;
    occupancy->neighbors.period = traffic->road->frame.period;
    occupancy->neighbors.extents[traffic->count].s = traffic->road->revisits ? start->ego_s : NAN;
    update_extents(interaction, traffic, true);
    for (size_t i = 0; i < traffic->count; i++) {
        if (!obstacle_is_standing(&traffic->obstacles[i]) && !traffic->states[i].absent) {
            mark_lane_direction(occupancy, &occupancy->neighbors.extents[i],
                                traffic->states[i].pose.facing);
        }
    }
    mark_lane_direction(occupancy, &occupancy->neighbors.extents[traffic->count], ego.pose.facing);
    if (!neighbors_sort(&occupancy->neighbors, arena)) {
        return NULL;
    }
    interaction_decide(interaction, traffic);
    return interaction;
}

void interaction_decide(Interaction *interaction, Traffic *traffic)
{
    update_extents(interaction, traffic, false);
    neighbors_update(&interaction->occupancy.neighbors);
    storyboard_update(&interaction->events, traffic->time);
    for (size_t i = 0; i < traffic->count; i++) {
        const Obstacle *obstacle = &traffic->obstacles[i];
        if (!interacts(obstacle)) {
            continue;
        }
        RoadVehicle *vehicle = &traffic->road_vehicles[i];
        if (vehicle->reacts) {
            driver_decide(&obstacle->driver, vehicle, &interaction->occupancy, i, traffic->time);
        }
        road_vehicle_report_rates(vehicle, &traffic->states[i]);
    }
}
