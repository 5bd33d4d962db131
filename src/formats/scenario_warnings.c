#include "formats/scenario_warnings.h"

#include "traffic/storyboard.h"

static void check_start(const Reader *reader, const Scenario *scenario, const Mission *mission,
                        double edge_tolerance)
{
    const KeyPath *path = AT_KEY(NULL, "ego");
    const Road *road = mission->road;
    const Box ego = box_at(mission->start.pose, mission->vehicle.length, mission->vehicle.width);
    if (road != NULL) {
        /* Recorded starts often hang over a map's edge, which the judge allows. */
        double off = road->map != NULL ? lanelet_map_gap(road->map, ego.center, INFINITY)
                                       : road_overhang(road, &ego, mission->start_s);
        if (off > edge_tolerance) {
            read_warning(reader, path, "starts %.3g m off the road; check its x, y and heading",
                         off);
        }
    }
    for (size_t i = 0; i < scenario->obstacle_count; i++) {
        const Obstacle *obstacle = &scenario->obstacles[i];
        bool comes_later = obstacle->recording_count > 0 && obstacle->recording[0].t > 0;
        comes_later |= scenario->storyboard != NULL && scenario->storyboard->entities[i].absent;
        if (!comes_later && shape_gap(&obstacle->shape, obstacle->start, &ego) <= 0) {
            read_warning(reader, path, "starts inside the obstacle '%.60s'; move one of the two",
                         obstacle->id);
            break;
        }
    }
}

/* The least that is to be driven, in m; not above 0 if the start counts as arrival. */
static double way_to_goal(const Mission *mission)
{
    const Goal *goal = &mission->goal;
    Vec2 start = mission->start.pose.position;
    if (goal->kind == GOAL_STATION) {
        return goal->s - mission->start_s;
    }
    return goal->kind == GOAL_LINE ? fabs(goal->position.x - start.x)
                                   : vec_distance(goal->position, start) - goal->radius;
}

static bool goal_is_behind(const Mission *mission)
{
    const Road *road = mission->road;
    if (road == NULL || road->reference != NULL || road->map != NULL) {
        return false;
    }
    Vec2 to_goal = vec_sub(mission->goal.position, mission->start.pose.position);
    return vec_dot(to_goal, road->frame.direction) < -given_or(mission->goal.radius, 0);
}

static void check_goal(const Reader *reader, const Mission *mission)
{
    const KeyPath *path = AT_KEY(NULL, "goal");
    double way = way_to_goal(mission);
    double speed = greater(mission->target_speed, state_speed(&mission->start));
    if (way <= 0) {
        read_warning(reader, path, "is reached at the start, so the run ends at once");
    } else if (goal_is_behind(mission)) {
        read_warning(reader, path, "lies behind the ego, which does not turn round on a road");
    } else if (mission->target_speed == 0) {
        read_warning(reader, path,
                     "is %.4g m away, and the target speed is 0; set ego.target_speed", way);
    } else if (way > speed * mission->duration) {
        read_warning(reader, path,
                     "is %.4g m away, which takes %.4g s at %.4g m/s; raise the duration of %g s",
                     way, way / speed, speed, mission->duration);
    }
}

static void check_line(const Reader *reader, const ReferenceLine *line)
{
    const double visible_move = 1e-4; /* m */
    const KeyPath *path = AT_KEY(AT_KEY(NULL, "road"), "reference");
    const char *remedy = "road.reference_noise=0 keeps the points as they are";
    if (line->furthest_move > visible_move) {
        read_warning(reader, path,
                     "smoothed for noise of %.2g m, which moved no point more than %.2g m; %s",
                     line->noise, line->furthest_move, remedy);
    } else if (line->dropped > 0) {
        read_warning(reader, path, "left out %zu of its points, which nearly repeat others; %s",
                     line->dropped, remedy);
    }
}

static void check_yaw_inertia(const Reader *reader, const Vehicle *vehicle)
{
    if (vehicle->kind == VEHICLE_CAR && vehicle->yaw_inertia < car_least_yaw_inertia(vehicle)) {
        read_warning(reader, AT_KEY(AT_KEY(AT_KEY(NULL, "ego"), "vehicle"), "yaw_inertia"),
                     "%.4g kg m2 is too little for this mass and wheelbase, so 3dof takes %.4g; "
                     "about %.4g is usual",
                     vehicle->yaw_inertia, car_least_yaw_inertia(vehicle),
                     vehicle->mass * vehicle->car.front_axle * vehicle->car.rear_axle);
    }
}

bool scenario_warn(const Reader *reader, const Scenario *scenario, double edge_tolerance)
{
    Mission mission;
    if (reader->warnings == NULL) {
        return true;
    }
    if (!scenario_mission(scenario, reader->arena, &mission)) {
        return fail_memory(reader->error);
    }
    if (scenario->road != NULL) {
        check_line(reader, &scenario->road->line);
    }
    if (scenario->commonroad.twin != NULL) {
        read_warning(reader, NULL, TWIN_NOTE, scenario->commonroad.twin);
    }
    check_start(reader, scenario, &mission, edge_tolerance);
    if (mission.goal.kind != GOAL_NONE && mission.goal.kind != GOAL_STATES) {
        check_goal(reader, &mission);
    }
    check_yaw_inertia(reader, &scenario->vehicle);
    if (scenario->ego.target_speed > scenario->vehicle.max_speed) {
        read_warning(reader, AT_KEY(AT_KEY(NULL, "ego"), "target_speed"),
                     "%.4g m/s is held to the vehicle's max_speed of %.4g m/s",
                     scenario->ego.target_speed, scenario->vehicle.max_speed);
    }
    return true;
}
