#include "world/scenario.h"

#include "road/passes.h"
#include "world/finish.h"

const Param scenario_params[] = {
    PARAM_REAL(Scenario, duration, UNIT_S, 60, 0.01, 1e6, CHOSEN, "the longest a run may last"),
    PARAM_REAL(Scenario, friction, UNIT_NONE, NAN, 0.05, 2, CHOSEN,
               "friction coefficient of open ground; unset: 0.85"),
    PARAM_END,
};

const Param ego_params[] = {
    PARAM_REAL(EgoStart, x, UNIT_M, 0, -1e7, 1e7, CHOSEN, "centre of the footprint"),
    PARAM_REAL(EgoStart, y, UNIT_M, 0, -1e7, 1e7, CHOSEN, "centre of the footprint"),
    PARAM_REAL(EgoStart, heading, UNIT_RAD, NAN, -1e3, 1e3, CHOSEN,
               "unset: along the road, or 0 on open ground"),
    PARAM_REAL(EgoStart, speed, UNIT_MPS, 0, 0, 100, CHOSEN, "speed at the start"),
    PARAM_REAL(EgoStart, target_speed, UNIT_MPS, NAN, 0, 100, CHOSEN,
               "speed to drive at; unset: the speed at the start"),
    PARAM_REAL(EgoStart, yaw_rate, UNIT_RADPS, NAN, -10, 10, CHOSEN,
               "a car starts in a steady turn at this rate, as far as it can; unset: straight, "
               "but with the bend on a closed road or if placed by the road"),
    PARAM_GROUP(EgoStart, place, road_place_params),
    PARAM_GROUP(EgoStart, speed_choice, target_speed_params),
    PARAM_END,
};

const Param goal_params[] = {
    PARAM_REAL(GoalSpec, x, UNIT_M, NAN, -1e7, 1e7, CHOSEN, "a finish line, or with y a disc"),
    PARAM_REAL(GoalSpec, y, UNIT_M, NAN, -1e7, 1e7, CHOSEN, "centre of the disc"),
    PARAM_REAL(GoalSpec, radius, UNIT_M, NAN, 0.01, 1e5, CHOSEN,
               "of the disc; unset: 2 m, scaled with the vehicle's size"),
    PARAM_REAL(GoalSpec, s, UNIT_M, NAN, -1e7, 1e7, CHOSEN,
               "a finish line across the road, this far along its reference line"),
    PARAM_END,
};

GoalKind goal_kind(const GoalSpec *goal)
{
    if (goal->full != NULL) {
        return GOAL_STATES;
    }
    if (!isnan(goal->s)) {
        return GOAL_STATION;
    }
    if (isnan(goal->x)) {
        return GOAL_NONE;
    }
    return isnan(goal->y) ? GOAL_LINE : GOAL_DISC;
}

/* The same ground, described from its other end. A closed line keeps its first point. */
static const Road *reversed(const Road *road, Arena *arena)
{
    Road *other = ARENA_NEW(arena, Road, 1);
    Vec2 *points = ARENA_NEW(arena, Vec2, road->line.count);
    if (other == NULL || points == NULL) {
        return NULL;
    }
    *other = *road;
    other->right_edge = -road_edges(road).high;
    other->frame = frame_straight(road->frame.origin, vec_scale(road->frame.direction, -1));
    if (road->reference == NULL) {
        return other;
    }
    const size_t count = road->line.count;
    for (size_t i = 0; i < count; i++) {
        points[i] = road->line.points[(count - 1 - i + road->line.closed) % count];
    }
    other->line.points = points;
    return road_lay_frame(other, arena) ? other : NULL;
}

static Frenet start_place(const Road *road, const RoadPlace *given, Pose start)
{
    if (road->map != NULL && road->revisits) {
        return frame_locate(&road->frame, start.position, road->route_start);
    }
    return given->is_set ? frame_locate(&road->frame, start.position, given->s)
                         : road_locate_start(road, start);
}

/* The same place on the same pass, on the road's reverse. */
static Frenet reversed_place(const Road *road, const Road *reverse, Vec2 point, double s)
{
    const Frame *frame = &road->frame;
    double length = frame->period > 0 ? 0 : (double)(frame->count - 1) * frame->spacing;
    return frame_locate(&reverse->frame, point, road->revisits ? length - s : NAN);
}

/* Against a closed line s falls, so a finish with a higher s can only mean the way driven. */
static Frenet take_reverse(const Road *road, Frenet start, Mission *mission)
{
    Goal *goal = &mission->goal;
    const Pose pose = mission->start.pose;
    Frenet place = reversed_place(road, mission->road, pose.position, start.s);
    if (goal->kind != GOAL_STATION) {
        return place;
    }
    if (road->frame.period > 0 && goal->s > start.s) {
        place.s = road_first_lap(mission->road, place.s);
    } else {
        Vec2 finish = frame_at(&road->frame, goal->s).position;
        goal->s = reversed_place(road, mission->road, finish, goal->s).s;
    }
    return place;
}

static bool take_road(const Road *road, const RoadPlace *given, Arena *arena, Mission *mission)
{
    Pose start = mission->start.pose;
    Frenet place = start_place(road, given, start);
    mission->road = road;
    if (road->map == NULL && vec_dot(frame_at(&road->frame, place.s).tangent, start.facing) < 0) {
        mission->road = reversed(road, arena);
        if (mission->road == NULL) {
            return false;
        }
        place = take_reverse(road, place, mission);
    }
    if (mission->goal.kind == GOAL_STATION && road->frame.period > 0 && mission->goal.s < place.s) {
        mission->goal.s = place.s + frame_wrap(&mission->road->frame, mission->goal.s - place.s);
    }
    mission->start_s = place.s;
    mission->frame = mission->road->frame;
    mission->home_d = road->map != NULL
                          ? 0
                          : road_lane_center(mission->road, road_lane_at(mission->road, place.d));
    mission->friction = road->friction;
    return true;
}

static void take_open_ground(const Scenario *scenario, Mission *mission)
{
    Pose start = mission->start.pose;
    Vec2 to_goal = {0, 0};
    if (mission->goal.kind == GOAL_DISC) {
        to_goal = vec_sub(mission->goal.position, start.position);
    } else if (mission->goal.kind == GOAL_LINE) {
        to_goal.x = mission->goal.position.x - start.position.x;
    }
    mission->frame = frame_straight(start.position, vec_unit(to_goal, start.facing));
    mission->friction = scenario->friction;
}

/* A drive of limited power is counted on for what it gives at `speed`. */
static DriveLimits limits_of(const Vehicle *vehicle, double friction, double speed)
{
    bool steered = vehicle->kind == VEHICLE_CAR;
    return (DriveLimits){
        .accel = steered ? vehicle_accel_limit(vehicle, friction, speed)
                         : lesser(vehicle->max_accel, friction * GRAVITY),
        .decel = lesser(vehicle->max_decel, friction * GRAVITY),
        .jerk = INFINITY,
        .steer = steered ? vehicle->car.max_steer : INFINITY,
        .steer_rate = steered ? vehicle->car.max_steer_rate : INFINITY,
    };
}

/* A start along a closed road, or one that is placed by the road, is in the midst of its bend. */
static double yaw_rate_of_lane(const EgoStart *ego, const Mission *mission)
{
    const double along_angle = 10 * DEGREE;
    const Pose start = mission->start.pose;
    const FramePoint at = frame_at(&mission->frame, mission->start_s);
    if (!(ego->place.is_set || mission->frame.period > 0) ||
        fabs(vec_turn(at.tangent, start.facing)) > along_angle) {
        return NAN;
    }
    double d = vec_cross(at.tangent, vec_sub(start.position, at.position));
    return ego->speed * at.curvature / frame_scale(&at, d);
}

/* A steady turn of the linear bicycle, within half the grip, where that model holds. At a crawl a
 * yaw rate is mostly noise, and says nothing of the wheels. */
static void start_turning(double yaw_rate, Mission *mission)
{
    const double linear_grip_share = 0.5;
    const double crawl = 0.5; /* m/s */
    const Vehicle *vehicle = &mission->vehicle;
    const CarChassis *car = &vehicle->car;
    VehicleState *start = &mission->start;
    double speed = state_speed(start);
    if (vehicle->kind != VEHICLE_CAR || isnan(yaw_rate) || yaw_rate == 0 || speed < crawl) {
        return;
    }
    double most = lesser(vehicle_max_curvature(vehicle) * speed,
                         linear_grip_share * mission->friction * GRAVITY / speed);
    start->yaw_rate = clamp(yaw_rate, -most, most);
    start->lat_accel = speed * start->yaw_rate;

    double wheelbase = vehicle_wheelbase(vehicle);
    double load = vehicle->mass * start->lat_accel / (2 * wheelbase); /* per tyre and m of lever */
    double curvature = start->yaw_rate / speed;
    double slip = car->rear_axle * curvature - load * car->front_axle / car->rear_stiffness;
    start->velocity = vec_scale(vec_from_angle(asin(clamp(slip, -0.9, 0.9))), speed);
    double front_course =
        atan2(start->velocity.y + car->front_axle * start->yaw_rate, start->velocity.x);
    start->steer = clamp(front_course + load * car->rear_axle / car->front_stiffness,
                         -car->max_steer, car->max_steer);
}

/* A CommonRoad solution has to start within 0.1 rad of the file's slip angle. */
static void keep_given_slip(const CommonRoadOrigin *origin, VehicleState *start)
{
    const double allowance = 0.099;
    double slip = state_slip_angle(start);
    if (origin->benchmark != NULL && fabs(slip - origin->slip_angle) > allowance) {
        slip = clamp(slip, origin->slip_angle - allowance, origin->slip_angle + allowance);
        start->velocity = vec_scale(vec_from_angle(slip), state_speed(start));
    }
}

bool scenario_mission(const Scenario *scenario, Arena *arena, Mission *mission)
{
    const EgoStart *ego = &scenario->ego;
    const GoalSpec *goal = &scenario->goal;
    *mission = (Mission){
        .vehicle = scenario->vehicle,
        .goal = {.kind = goal_kind(goal),
                 .position = {goal->x, isnan(goal->y) ? ego->y : goal->y},
                 .radius = goal->radius,
                 .s = goal->s},
        .start = {.pose.position = {ego->x, ego->y}, .velocity = {ego->speed, 0}},
        .target_speed = lesser(ego->target_speed, scenario->vehicle.max_speed),
        .duration = scenario->duration,
        .max_obstacles = scenario->obstacle_count + road_has_end(scenario->road),
    };
    if (goal->full != NULL) {
        mission->goal = *goal->full;
    }
    state_set_heading(&mission->start, ego->heading);
    if (scenario->road == NULL) {
        take_open_ground(scenario, mission);
    } else if (!take_road(scenario->road, &ego->place, arena, mission)) {
        return false;
    }
    start_turning(given_or(ego->yaw_rate, yaw_rate_of_lane(ego, mission)), mission);
    keep_given_slip(&scenario->commonroad, &mission->start);
    mission->limits = limits_of(&scenario->vehicle, mission->friction, mission->target_speed);
    return true;
}

bool scenario_traffic(const Scenario *scenario, const Mission *mission, Arena *arena,
                      Traffic *traffic)
{
    const TrafficStart start = {
        .obstacles = scenario->obstacles,
        .obstacle_count = scenario->obstacle_count,
        .road = scenario->road,
        .ego_shape = shape_box(mission->vehicle.length, mission->vehicle.width),
        .ego_s = scenario->road != NULL
                     ? start_place(scenario->road, &scenario->ego.place, mission->start.pose).s
                     : 0,
        .ego = ego_motion(&mission->start),
        .storyboard = scenario->storyboard,
    };
    return traffic_start(traffic, &start, arena);
}
