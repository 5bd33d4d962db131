#include "trackers/handling.h"

const Param handling_params[] = {
    PARAM_REAL(HandlingSettings, yaw_response, UNIT_S, 0.05, 0.01, 5, CHOSEN | SCALED,
               "time constant to which feedback shortens the yaw rate's lag, where tyres slip"),
    PARAM_REAL(HandlingSettings, return_grip_share, UNIT_NONE, 0.3, 0.05, 1, CHOSEN | ADVANCED,
               "share of the grip that a return to the path may ask for"),
    PARAM_REAL(HandlingSettings, return_steer_share, UNIT_NONE, 0.25, 0.05, 1, CHOSEN | ADVANCED,
               "share of the look-ahead within which the wheels must reach the angle for a return"),
    PARAM_END,
};

/* A loop that is sampled once a step is stable only if it is slower than these many steps. */
static const double min_yaw_steps = 2;
static const double min_look_ahead_steps = 4;

/* The slip terms divide by the speed, so they are left out below this one, in m/s. */
static const double min_slip_speed = 1;

static Handling handling_of(const Vehicle *vehicle)
{
    const CarChassis *car = &vehicle->car;
    double load = vehicle->mass / vehicle_wheelbase(vehicle);
    double front_slip = load * car->rear_axle / (2 * car->front_stiffness);
    double rear_slip = load * car->front_axle / (2 * car->rear_stiffness);
    double yaw_damping = 2 * (car->front_stiffness * square(car->front_axle) +
                              car->rear_stiffness * square(car->rear_axle));
    /* The two lags add up to the first-order term of the model's characteristic polynomial. */
    double stiffness = 2 * (car->front_stiffness + car->rear_stiffness);
    double constant =
        4 * car->front_stiffness * car->rear_stiffness * square(vehicle_wheelbase(vehicle));
    double both = (vehicle->mass * yaw_damping + vehicle->yaw_inertia * stiffness) / constant;
    double yaw_lag = vehicle->yaw_inertia / yaw_damping;
    return (Handling){rear_slip, front_slip - rear_slip, yaw_lag, both - yaw_lag};
}

static double yaw_gain(const Handling *handling, const Mission *mission, double speed,
                       double yaw_response)
{
    return greater(handling->yaw_lag * speed / (yaw_response + min_yaw_steps * mission->step) - 1,
                   0);
}

ResponseDelays handling_delays(const Handling *handling, const Mission *mission, double speed,
                               double yaw_response)
{
    double understeer = handling_understeer(handling, &mission->vehicle, speed);
    double slip = handling->rear_slip * speed;
    double unaided = (handling->yaw_lag + handling->side_slip_lag) * speed / understeer - slip;
    double yaw = unaided / (1 + yaw_gain(handling, mission, speed, yaw_response) / understeer);
    return (ResponseDelays){yaw, yaw + slip};
}

void handling_detect_slip(Handling *handling, const Vehicle *vehicle, const Tracking *now)
{
    double sliding = now->state->velocity.y - vehicle->car.rear_axle * now->state->yaw_rate;
    /* The starting state is the scenario's, and says nothing about the model. */
    if (handling->rear_slip == 0 && now->time > 0 && fabs(sliding) > 1e-9) {
        *handling = handling_of(vehicle);
    }
}

double handling_steer(const Handling *handling, const Mission *mission, const VehicleState *state,
                      double yaw_response, double curvature)
{
    double speed = state_speed(state);
    double wheelbase = vehicle_wheelbase(&mission->vehicle);
    if (handling->rear_slip == 0 || speed < min_slip_speed) {
        return atan(wheelbase * curvature);
    }
    double most = mission->friction * GRAVITY / square(speed);
    curvature = clamp(curvature, -most, most);
    double actual = state->yaw_rate / speed;

    /* Oversteer is cancelled on the measured yaw rate, which also holds past the critical speed. */
    double slip =
        handling->understeer * square(speed) * (handling->understeer > 0 ? curvature : actual);
    double gain = yaw_gain(handling, mission, speed, yaw_response);
    return atan(wheelbase * curvature) + slip + gain * wheelbase * (curvature - actual);
}

double handling_return_distance(const HandlingSettings *settings, const Mission *mission,
                                const Tracking *now, double time, double least)
{
    double speed = state_speed(now->state);
    time = greater(time, min_look_ahead_steps * mission->step);
    double distance = greater(speed * time, least);
    double drift = vec_cross(now->fix.foot.tangent, state_world_velocity(now->state));
    double error = fabs(now->fix.offset) + fabs(drift) * time;

    /* The tyres must bear that curvature, and the wheels reach it early in the distance. */
    double grip = settings->return_grip_share * greater(mission->friction, 0.01) * GRAVITY;
    distance = greater(distance, speed * sqrt(2 * error / grip));
    double cube = 2 / settings->return_steer_share * error * speed *
                  vehicle_wheelbase(&mission->vehicle) / mission->vehicle.car.max_steer_rate;
    return cube > distance * square(distance) ? cbrt(cube) : distance;
}
