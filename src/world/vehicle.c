#include "world/vehicle.h"

#include "world/tracks.h"

const char *const vehicle_kind_names[] = {"car", "tracked", NULL};

/* The vehicles for which the tables list their defaults. */
#define CAR_LENGTH 4.5
#define CAR_WIDTH 1.8
#define CAR_SPEED 55
#define CAR_MASS 1270
#define TRACKED_LENGTH 4
#define TRACKED_WIDTH 2.2
#define TRACKED_SPEED 15

/* In m. On a road a longer car is one of the traffic, whose lanes and habits set the scale. */
static const double model_car_length = 2;

#define SCALE_DEFAULTS_HELP \
    "defaults follow the length, width and max_speed; otherwise they are as listed"

/* The values marked PAPER are those of Bai et al., Table 2. */
static const Param chassis_params[] = {
    PARAM_REAL(CarChassis, front_axle, UNIT_M, 1.015, 0.05, 10, PAPER | SCALED,
               "from the centre of mass to the front axle"),
    PARAM_REAL(CarChassis, rear_axle, UNIT_M, 1.795, 0.05, 10, PAPER | SCALED,
               "from the centre of mass to the rear axle"),
    PARAM_REAL(CarChassis, front_stiffness, UNIT_N_PER_RAD, 56000, 1, 2e+07, PAPER | SCALED,
               "cornering stiffness of one front tyre"),
    PARAM_REAL(CarChassis, rear_stiffness, UNIT_N_PER_RAD, 34000, 1, 9e+06, PAPER | SCALED,
               "cornering stiffness of one rear tyre"),
    PARAM_REAL(CarChassis, max_steer, UNIT_RAD, 0.6, 0.01, 1.3, CHOSEN,
               "largest front-wheel angle"),
    PARAM_REAL(CarChassis, max_steer_rate, UNIT_RADPS, 0.6, 0.01, 20, CHOSEN | SCALED,
               "fastest change of the front-wheel angle"),
    PARAM_REAL(CarChassis, power_speed, UNIT_MPS, NAN, 0.1, 100, CHOSEN,
               "above it the drive gives max_accel times this over the speed; unset: max_accel"),
    PARAM_END,
};

const Param car_params[] = {
    PARAM_CHOICE(Vehicle, kind, vehicle_kind_names, VEHICLE_CAR, CHOSEN, "what it runs on"),
    PARAM_REAL(Vehicle, length, UNIT_M, CAR_LENGTH, 0.1, 30, CHOSEN, "length of the footprint"),
    PARAM_REAL(Vehicle, width, UNIT_M, CAR_WIDTH, 0.1, 10, CHOSEN, "width of the footprint"),
    PARAM_REAL(Vehicle, mass, UNIT_KG, CAR_MASS, 1, 1e5, PAPER | SCALED, "mass"),
    PARAM_REAL(Vehicle, yaw_inertia, UNIT_KGM2, 2875, 0.01, 3e+06, PAPER | SCALED,
               "moment of inertia in yaw"),
    PARAM_REAL(Vehicle, max_speed, UNIT_MPS, CAR_SPEED, 0.1, 100, CHOSEN, "top speed"),
    PARAM_REAL(Vehicle, max_accel, UNIT_MPS2, 3, 0.1, 20, CHOSEN | SCALED,
               "what the drive can give"),
    PARAM_REAL(Vehicle, max_decel, UNIT_MPS2, 8, 0.1, 40, CHOSEN | SCALED,
               "what the brakes can give"),
    PARAM_GROUP(Vehicle, car, chassis_params),
    PARAM_BOOL(Vehicle, scale_defaults, true, CHOSEN, SCALE_DEFAULTS_HELP),
    PARAM_END,
};

/* Zhai et al. give no data of their vehicle. These describe a light unmanned one. */
static const Param track_params[] = {
    PARAM_REAL(TrackedChassis, track_gauge, UNIT_M, NAN, 0.05, 10, CHOSEN,
               "between the centres of the tracks; if not set, 0.8 of the width"),
    PARAM_REAL(TrackedChassis, contact_length, UNIT_M, NAN, 0.05, 30, CHOSEN,
               "of a track on the ground; if not set, 0.65 of the length, at most 1.5 gauges"),
    PARAM_REAL(TrackedChassis, mass_height, UNIT_M, NAN, 0.01, 5, CHOSEN,
               "of the centre of mass; if not set, 0.4 of the gauge"),
    PARAM_REAL(TrackedChassis, sprocket_radius, UNIT_M, 0.25, 0.001, 2, CHOSEN | SCALED,
               "radius of a drive sprocket"),
    PARAM_REAL(TrackedChassis, gear_ratio, UNIT_NONE, 10, 1, 200, CHOSEN,
               "turns of a motor per turn of its sprocket"),
    PARAM_REAL(TrackedChassis, efficiency, UNIT_NONE, 0.9, 0.1, 1, CHOSEN,
               "of the drive from a motor to its track"),
    PARAM_REAL(TrackedChassis, motor_torque, UNIT_NM, NAN, 0.01, 1e5, CHOSEN,
               "of each motor; if not set, enough for the two to pull the vehicle's weight"),
    PARAM_REAL(TrackedChassis, motor_power, UNIT_W, NAN, 1, 5e6, CHOSEN,
               "of each motor; if not set, 16 W per kg, times size^2/time^3 where that is above 1"),
    PARAM_REAL(TrackedChassis, rolling_resistance, UNIT_NONE, 0.05, 0, 0.5, CHOSEN,
               "force against a moving track, per unit of its load"),
    PARAM_REAL(
        TrackedChassis, turning_resistance, UNIT_NONE, 0.6, 0, 1.5, CHOSEN,
        "coefficient of sideways drag in a turn about one track; the ground's friction caps it"),
    PARAM_REAL(TrackedChassis, max_yaw_rate, UNIT_RADPS, 1.2, 0.05, 20, CHOSEN | SCALED,
               "fastest turn that the drive allows"),
    PARAM_REAL(TrackedChassis, max_yaw_accel, UNIT_RADPS2, 3, 0.05, 200, CHOSEN | SCALED,
               "fastest change of the yaw rate that the drive allows"),
    PARAM_END,
};

const Param tracked_params[] = {
    PARAM_CHOICE(Vehicle, kind, vehicle_kind_names, VEHICLE_TRACKED, CHOSEN, "what it runs on"),
    PARAM_REAL(Vehicle, length, UNIT_M, TRACKED_LENGTH, 0.02, 30, CHOSEN,
               "length of the footprint"),
    PARAM_REAL(Vehicle, width, UNIT_M, TRACKED_WIDTH, 0.02, 10, CHOSEN, "width of the footprint"),
    PARAM_REAL(Vehicle, mass, UNIT_KG, 2500, 0.001, 1e6, CHOSEN | SCALED, "mass"),
    PARAM_REAL(Vehicle, yaw_inertia, UNIT_KGM2, NAN, 0.01, 1e6, CHOSEN,
               "moment of inertia in yaw; if not set, that of an even slab"),
    PARAM_REAL(Vehicle, max_speed, UNIT_MPS, TRACKED_SPEED, 0.1, 100, CHOSEN, "top speed"),
    PARAM_REAL(Vehicle, max_accel, UNIT_MPS2, 2.5, 0.01, 20, CHOSEN | SCALED,
               "what the drive allows, where the motors can give it"),
    PARAM_REAL(Vehicle, max_decel, UNIT_MPS2, 5, 0.01, 20, CHOSEN | SCALED,
               "what the motors and the brakes give together"),
    PARAM_GROUP(Vehicle, tracked, track_params),
    PARAM_BOOL(Vehicle, scale_defaults, true, CHOSEN, SCALE_DEFAULTS_HELP),
    PARAM_END,
};

/* Below this speed, in m/s, a turn on tracks counts as one on the spot. */
static const double pivot_speed = 0.01;

const Param *vehicle_params(VehicleKind kind)
{
    return kind == VEHICLE_TRACKED ? tracked_params : car_params;
}

Scale vehicle_scale(const Vehicle *vehicle, bool on_road)
{
    bool is_car = vehicle->kind == VEHICLE_CAR;
    if (!vehicle->scale_defaults || (is_car && on_road && vehicle->length >= model_car_length)) {
        return UNSCALED;
    }
    double area = is_car ? CAR_LENGTH * CAR_WIDTH : TRACKED_LENGTH * TRACKED_WIDTH;
    double size = sqrt(vehicle->length * vehicle->width / area);
    double speed = vehicle->max_speed / (is_car ? CAR_SPEED : TRACKED_SPEED);

    /* Between equal times and equal accelerations: a low top speed alone is no reason to brake
     * gently, nor a high one to turn faster than the ground allows. */
    double froude = sqrt(size);
    return (Scale){size, clamp(size / speed, lesser(froude, 1), greater(froude, 1))};
}

/* The mass that was given says how far these follow the size: a heavy small car has stiff tyres. */
static void follow_given_mass(Vehicle *defaults, double mass)
{
    double held = clamp(mass, lesser(defaults->mass, CAR_MASS), greater(defaults->mass, CAR_MASS));
    const Scale ratio = {held / defaults->mass, 1};
    const Dimension linear = {1, 0};
    CarChassis *car = &defaults->car;
    defaults->yaw_inertia = scale_quantity(ratio, linear, defaults->yaw_inertia);
    car->front_stiffness = scale_quantity(ratio, linear, car->front_stiffness);
    car->rear_stiffness = scale_quantity(ratio, linear, car->rear_stiffness);
}

/* Motors that were given might not move a heavier vehicle, or turn a larger sprocket. */
static void keep_load_on_motors(Vehicle *defaults)
{
    Vehicle listed = {0};
    param_defaults(tracked_params, &listed);
    defaults->mass = lesser(defaults->mass, listed.mass);
    defaults->tracked.sprocket_radius =
        lesser(defaults->tracked.sprocket_radius, listed.tracked.sprocket_radius);
}

Vehicle vehicle_defaults_for(const Vehicle *given, bool on_road)
{
    Vehicle defaults = *given;
    param_scaled_defaults(vehicle_params(given->kind), vehicle_scale(given, on_road), &defaults);
    if (given->kind == VEHICLE_CAR) {
        follow_given_mass(&defaults, given->mass);
    } else if (!isnan(given->tracked.motor_torque) || !isnan(given->tracked.motor_power)) {
        keep_load_on_motors(&defaults);
    }
    return defaults;
}

double vehicle_max_curvature(const Vehicle *vehicle)
{
    if (vehicle->kind == VEHICLE_TRACKED) {
        return vehicle->tracked.max_yaw_rate / pivot_speed;
    }
    double axle_radius = vehicle_wheelbase(vehicle) / tan(vehicle->car.max_steer);
    return 1 / vec_length((Vec2){axle_radius, vehicle->car.rear_axle});
}

double vehicle_curvature_limit(const Vehicle *vehicle, double friction, double speed)
{
    speed = greater(speed, pivot_speed);
    if (vehicle->kind == VEHICLE_TRACKED) {
        return vehicle_yaw_rate_limit(vehicle, friction, speed) / speed;
    }
    return lesser(vehicle_max_curvature(vehicle), friction * GRAVITY / square(speed));
}

double vehicle_yaw_rate_limit(const Vehicle *vehicle, double friction, double speed)
{
    if (vehicle->kind == VEHICLE_TRACKED) {
        Tracks tracks = tracks_of(vehicle, friction);
        return tracks_steady_yaw_rate(&tracks, speed);
    }
    return speed * vehicle_curvature_limit(vehicle, friction, speed);
}

double vehicle_accel_limit(const Vehicle *vehicle, double friction, double speed)
{
    if (vehicle->kind == VEHICLE_TRACKED) {
        Tracks tracks = tracks_of(vehicle, friction);
        return clamp(tracks_traction(&tracks, speed), 0, vehicle->max_accel);
    }
    return lesser(car_drive_limit(vehicle, speed), friction * GRAVITY);
}
