#include "world/tracks.h"

/* Nikitin's law: the coefficient of turning resistance is mu_max / (0.925 + 0.15 R / B). */
static const double nikitin_base = 0.925;
static const double nikitin_slope = 0.15;

/* Defaults for the chassis parameters that are not set. */
static const double gauge_per_width = 0.8;
static const double contact_per_length = 0.65;
static const double contact_per_gauge = 1.5; /* much longer tracks cannot turn on the spot */
static const double height_per_gauge = 0.4;
static const double power_per_mass = 16; /* W/kg, of each motor */

enum {
    BISECTIONS = 20
};

Tracks tracks_of(const Vehicle *vehicle, double friction)
{
    const TrackedChassis *chassis = &vehicle->tracked;
    double mass = vehicle->mass;
    double gauge = given_or(chassis->track_gauge, gauge_per_width * vehicle->width);
    double contact = given_or(chassis->contact_length, lesser(contact_per_length * vehicle->length,
                                                              contact_per_gauge * gauge));
    double height = given_or(chassis->mass_height, height_per_gauge * gauge);
    double slab = mass * (square(vehicle->length) + square(vehicle->width)) / 12;
    /* Rolling and turning resistance do not shrink with the vehicle's limits, so nor does this. */
    Scale scale = vehicle_scale(vehicle, false);
    double faster = greater(square(scale.size / scale.time) / scale.time, 1);
    double delivered = chassis->efficiency / (0.5 * mass);
    double stall_force =
        chassis->motor_torque * chassis->gear_ratio / chassis->sprocket_radius * delivered;
    return (Tracks){
        .half_gauge = 0.5 * gauge,
        .stall_force = given_or(stall_force, GRAVITY),
        .power = given_or(chassis->motor_power, faster * power_per_mass * mass) * delivered,
        .rolling = chassis->rolling_resistance * GRAVITY,
        .grip = friction * GRAVITY,
        /* The moment mu m g L / 4 (eq. 5), against a skew's m B / 2. */
        .turning = lesser(chassis->turning_resistance, friction) * GRAVITY * contact / (2 * gauge),
        .skew_per_yaw_accel = given_or(vehicle->yaw_inertia, slab) / (0.5 * mass * gauge),
        .max_lat_accel = GRAVITY * lesser(friction, 0.5 * gauge / height),
        .max_yaw_rate = chassis->max_yaw_rate,
        .max_yaw_accel = chassis->max_yaw_accel,
    };
}

/* Nikitin's 0.15 R / B, times the yaw rate. */
static double radius_term(const Tracks *tracks, double speed)
{
    return nikitin_slope * fabs(speed) / (2 * tracks->half_gauge);
}

double tracks_turning_drag(const Tracks *tracks, double speed, double yaw_rate)
{
    double divisor = nikitin_base * fabs(yaw_rate) + radius_term(tracks, speed);
    return divisor > 0 ? tracks->turning * yaw_rate / divisor : 0;
}

/* Solves w + drag w / (w + relief) = unresisted, a quadratic with one root that is not negative. */
double tracks_yaw_rate_after(const Tracks *tracks, double speed, double yaw_rate, double skew,
                             double span)
{
    double response = span / tracks->skew_per_yaw_accel;
    double unresisted = yaw_rate + response * skew;
    double drag = response * tracks->turning * (1 / nikitin_base);
    double relief = radius_term(tracks, speed) * (1 / nikitin_base);
    double half = 0.5 * (fabs(unresisted) - drag - relief);
    double product = fabs(unresisted) * relief;
    double root = sqrt(square(half) + product);
    return copysign(half >= 0 ? half + root : product / (root - half), unresisted);
}

static bool holds_turn(const Tracks *tracks, double speed, double yaw_rate)
{
    double outer = speed + tracks->half_gauge * yaw_rate;
    return tracks_turning_drag(tracks, speed, yaw_rate) <= tracks_traction(tracks, outer);
}

double tracks_steady_yaw_rate(const Tracks *tracks, double speed)
{
    Interval range = {0, tracks_stable_yaw_rate(tracks, speed)};
    if (holds_turn(tracks, speed, range.high)) {
        return range.high;
    }
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = interval_middle(range);
        *(holds_turn(tracks, speed, middle) ? &range.low : &range.high) = middle;
    }
    return range.low;
}
