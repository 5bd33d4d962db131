#include "support/street.h"

#include <string.h>

#include "geometry/frenet_bounds.h"
#include "support/check.h"

void street_init(Street *street, const char *planner, double speed)
{
    *street = (Street){
        .road = {.lanes = 2, .lane_width = 3.5, .frame = frame_straight((Vec2){0}, (Vec2){1, 0})},
        .mission = {.home_d = 1.75,
                    .friction = 0.85,
                    .start.velocity = {speed, 0},
                    .target_speed = speed,
                    .limits = {3, 8, INFINITY, INFINITY, INFINITY},
                    .step = 0.05,
                    .plan_period = 0.1,
                    .sensor_range = 200,
                    .max_obstacles = STREET_MAX_CARS},
    };
    param_defaults(vehicle_params(VEHICLE_CAR), &street->mission.vehicle);
    for (size_t i = 0; planner != NULL && planner_registry[i] != NULL; i++) {
        if (strcmp(planner_registry[i]->name, planner) == 0) {
            street->type = (const PlannerType *)planner_registry[i];
            cr_assert_leq(street->type->info.settings_size, sizeof street->settings);
            param_defaults(street->type->info.params, street->settings);
        }
    }
}

void street_bend(Street *street, double straight_length, double radius)
{
    Vec2 points[200];
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        double s = 5.0 * i;
        double angle = greater(s - straight_length, 0) / radius;
        points[i] =
            (Vec2){lesser(s, straight_length) + radius * sin(angle), radius * (1 - cos(angle))};
    }
    cr_assert(frame_through(&street->road.frame, points, COUNT_OF(points), &street->arena));
}

StreetCar *street_add_car(Street *street, double s, double d, double speed)
{
    cr_assert_lt(street->car_count, STREET_MAX_CARS);
    street->cars[street->car_count] = (StreetCar){{s, d}, {speed, 0}, shape_box(4.5, 1.8)};
    return &street->cars[street->car_count++];
}

void street_set(Street *street, const char *parameter, double value)
{
    ParamList list;
    param_list(street->type->info.params, &list);
    const Param *param = param_find(&list, parameter);
    cr_assert_not_null(param, "no parameter %s", parameter);
    param_store(param, street->settings, value);
}

static void observe(Street *street)
{
    const Frame *frame = &street->mission.frame;
    Observation *seen = &street->seen;
    seen->place = frame_locate(frame, seen->ego.pose.position, seen->place.s);
    seen->obstacles = street->sightings;
    seen->obstacle_count = 0;
    for (size_t i = 0; i < street->car_count; i++) {
        const StreetCar *car = &street->cars[i];
        Frenet place = {car->place.s + car->rate.s * seen->time,
                        car->place.d + car->rate.d * seen->time};
        if (fabs(place.s - seen->place.s) > street->mission.sensor_range) {
            continue;
        }
        Pose pose = {frame_to_world(frame, place), frame_at(frame, place.s).tangent};
        FrenetBounds cover = frenet_bounds_of_shape(frame, &car->shape, pose, place.s);
        street->sightings[seen->obstacle_count++] = (ObservedObstacle){
            .index = i,
            .shape = &car->shape,
            .pose = pose,
            .velocity = vec_from_frame((Vec2){car->rate.s, car->rate.d}, pose.facing),
            .speed = hypot(car->rate.s, car->rate.d),
            .place = place,
            .rate = car->rate,
            .s = cover.s,
            .d = cover.d,
        };
    }
    predictor_update(&street->predictor, seen);
}

void street_start(Street *street)
{
    Mission *mission = &street->mission;
    mission->road = &street->road;
    mission->frame = street->road.frame;
    mission->start.pose.position = frame_to_world(&mission->frame, (Frenet){0, mission->home_d});
    state_set_heading(&mission->start, vec_angle(mission->frame.direction));
    street->seen.ego = mission->start;
    param_defaults(prediction_params, &street->default_prediction);
    const PredictionSettings *own = prediction_settings_in(
        street->type != NULL ? street->type->info.params : NULL, street->settings);
    cr_assert(predictor_init(&street->predictor, own != NULL ? own : &street->default_prediction,
                             mission, (SensorNoise){0}, &street->arena));
    observe(street);
    street->plan.trajectory = &street->next;
    if (street->type != NULL) {
        street->planner = street->type->create(street->settings, mission, &street->arena);
        cr_assert_not_null(street->planner);
    }
}

PlanStatus street_plan(Street *street)
{
    street->next.count = 0;
    return street->type->plan(street->planner, &street->seen, &street->plan);
}

void street_advance(Street *street)
{
    if (street->next.count > 0) {
        street->current = street->next;
        street->plan.current = &street->current;
    }
    Observation *seen = &street->seen;
    seen->time += street->mission.plan_period;
    TrajectoryPoint due = trajectory_at_time(&street->current, seen->time);
    seen->ego = (VehicleState){
        .pose = {due.position, due.tangent},
        .velocity = {due.speed, 0},
        .yaw_rate = due.speed * due.curvature,
        .accel = due.accel,
        .lat_accel = square(due.speed) * due.curvature,
    };
    observe(street);
}

double street_clearance(const Street *street)
{
    Box ego = vehicle_footprint(&street->mission.vehicle, street->seen.ego.pose);
    double least = INFINITY;
    for (size_t i = 0; i < street->seen.obstacle_count; i++) {
        const ObservedObstacle *car = &street->sightings[i];
        least = lesser(least, shape_gap(car->shape, car->pose, &ego));
    }
    return least;
}

void street_free(Street *street)
{
    arena_free(&street->arena);
}
