/* `ltv-mpc`: linear time-varying model predictive control of steering and longitudinal force (Lu et
 * al., section 4.2; Bai et al., section 3). The two motions are solved in turn, as two small
 * quadratic programs that share the friction circle. */
#include "trackers/ltv_mpc/drive.h"
#include "trackers/ltv_mpc/steering.h"

/* The values marked PAPER are those of Lu et al., Table 3. */
static const Param params[] = {
    PARAM_REAL(LtvMpcSettings, sample_time, UNIT_S, 0.05, 0.01, 0.5, PAPER | SCALED,
               "length of a step of the prediction"),
    PARAM_INT(LtvMpcSettings, horizon, 20, 2, HORIZON_MAX, PAPER, "steps predicted"),
    PARAM_INT(LtvMpcSettings, moves, 10, 1, 50, CHOSEN,
              "steering rates chosen, as far as they fit in the horizon"),
    PARAM_INT(LtvMpcSettings, move_length, 2, 1, 10, CHOSEN, "steps that each rate is held for"),
    PARAM_REAL(LtvMpcSettings, offset_weight, UNIT_NONE, 1, 1e-3, 1e4, CHOSEN,
               "cost of the squared offset from the path, in m"),
    PARAM_REAL(LtvMpcSettings, heading_weight, UNIT_NONE, 0, 0, 1e4, CHOSEN | SCALED_BY(2, 0),
               "cost of the squared heading error, in rad"),
    PARAM_REAL(LtvMpcSettings, steer_rate_weight, UNIT_NONE, 0.001, 0, 1e4,
               CHOSEN | SCALED_BY(2, 2), "cost of the squared steering-wheel rate, in rad/s"),
    PARAM_REAL(LtvMpcSettings, position_weight, UNIT_NONE, 1, 1e-3, 1e4, CHOSEN,
               "cost of the squared distance ahead of or behind the plan, in m"),
    PARAM_REAL(LtvMpcSettings, speed_weight, UNIT_NONE, 1, 0, 1e4, CHOSEN | SCALED_BY(0, 2),
               "cost of the squared speed error, in m/s"),
    PARAM_REAL(LtvMpcSettings, jerk_weight, UNIT_NONE, 0.02, 0, 1e4, CHOSEN | SCALED_BY(0, 6),
               "cost of the squared rate of the force per mass, in m/s3"),
    PARAM_REAL(LtvMpcSettings, slack_weight, UNIT_NONE, 1e4, 1, 1e8, CHOSEN | SCALED_BY(2, 0),
               "cost of the squared share by which a soft limit is passed"),
    PARAM_REAL(LtvMpcSettings, bandwidth, UNIT_RADPS, 4, 0.5, 30, CHOSEN | SCALED,
               "fastest that feedback acts on an error, whatever the weights"),
    PARAM_REAL(LtvMpcSettings, return_jerk, UNIT_MPS3, 3, 0.1, 1000, CHOSEN | SCALED,
               "jerk spent on returning to the plan"),
    PARAM_REAL(LtvMpcSettings, delay, UNIT_S, NAN, 0, 2, CHOSEN,
               "actuation delay that is expected at the start; unset, sim.actuation_delay"),
    PARAM_REAL(LtvMpcSettings, steering_ratio, UNIT_NONE, 1, 1, 40, CHOSEN,
               "steering-wheel angle per front-wheel angle"),
    PARAM_REAL(LtvMpcSettings, max_steer, UNIT_RAD, NAN, 0.01, 30, CHOSEN,
               "hard limit on the steering-wheel angle; unset, the vehicle's"),
    PARAM_REAL(LtvMpcSettings, max_steer_rate, UNIT_RADPS, NAN, 0.01, 100, CHOSEN,
               "hard limit on the steering-wheel rate; unset, the vehicle's"),
    PARAM_REAL(LtvMpcSettings, max_force, UNIT_N, NAN, 1, 1e7, CHOSEN,
               "hard limit on the drive and brake force; unset, the vehicle's"),
    PARAM_REAL(LtvMpcSettings, max_force_rate, UNIT_NPS, NAN, 1, 1e8, CHOSEN,
               "hard limit on the rate of that force; unset, none"),
    PARAM_REAL(LtvMpcSettings, max_slip_angle, UNIT_RAD, NAN, 0.001, 1.2, CHOSEN,
               "soft limit on the slip angle of the centre of mass; unset, none"),
    PARAM_REAL(LtvMpcSettings, max_tyre_slip, UNIT_RAD, NAN, 0.001, 1, CHOSEN,
               "soft limit on the tyres' slip angles; unset, what adhesion allows"),
    PARAM_REAL(LtvMpcSettings, max_lat_accel, UNIT_MPS2, NAN, 0.1, 30, CHOSEN,
               "soft limit on the lateral acceleration; unset, what adhesion allows"),
    PARAM_REAL(LtvMpcSettings, adhesion, UNIT_NONE, 0.9, 0.1, 1, CHOSEN,
               "soft limit on the share of each axle's grip used for cornering"),
    PARAM_INT(LtvMpcSettings, force_steps, 5, 2, 20, CHOSEN | ADVANCED,
              "steps in which the program for the force covers the horizon"),
    PARAM_REAL(LtvMpcSettings, max_position_error, UNIT_M, 2, 0.1, 10, CHOSEN | ADVANCED | SCALED,
               "a larger lead or lag on the plan is corrected as if it were this one"),
    PARAM_REAL(LtvMpcSettings, max_resistance, UNIT_MPS2, 2, 0, 10, CHOSEN | ADVANCED | SCALED,
               "largest measured drag that the force makes up for"),
    PARAM_REAL(LtvMpcSettings, parking_speed, UNIT_MPS, 0.2, 0.01, 1, CHOSEN | ADVANCED | SCALED,
               "speed below which the brakes are held, where the plan is at rest"),
    PARAM_REAL(LtvMpcSettings, parking_decel, UNIT_MPS2, 0.5, 0.01, 5, CHOSEN | ADVANCED | SCALED,
               "braking that holds the car there"),
    PARAM_REAL(LtvMpcSettings, curvature_window, UNIT_S, 0.15, 0, 0.5, CHOSEN | ADVANCED | SCALED,
               "time to either side over which a step in curvature is spread"),
    PARAM_REAL(LtvMpcSettings, friction_reserve, UNIT_NONE, 0.1, 0.01, 1, CHOSEN | ADVANCED,
               "share of the squared grip that steering and force each always keep"),
    PARAM_GROUP(LtvMpcSettings, actuator, actuator_params),
    PARAM_GROUP(LtvMpcSettings, compliance, compliance_params),
    PARAM_GROUP(LtvMpcSettings, regulator, regulator_params),
    PARAM_GROUP(LtvMpcSettings, stopping, stopping_params),
    PARAM_END,
};

typedef struct {
    DriveMpc drive;
    SteeringMpc steering;
    Actuator actuator;
} LtvMpc;

static void limit(const void *settings, const Mission *mission, DriveLimits *limits)
{
    const LtvMpcSettings *own = settings;
    drive_limit(own, mission, limits);
    limits->steer = tighter_limit(limits->steer, own->max_steer / own->steering_ratio);
    limits->steer_rate =
        tighter_limit(limits->steer_rate, own->max_steer_rate / own->steering_ratio);
}

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    LtvMpc *mpc = ARENA_NEW(arena, LtvMpc, 1);
    const LtvMpcSettings *own = settings;
    double delay = isnan(own->delay) ? mission->actuation_delay : own->delay;
    bool ready = mpc != NULL && drive_init(&mpc->drive, settings, mission, arena) &&
                 steering_init(&mpc->steering, settings, mission, arena) &&
                 actuator_init(&mpc->actuator, &own->actuator, delay, mission, arena);
    return ready ? mpc : NULL;
}

static const char *decide(LtvMpc *mpc, const Tracking *now, bool measured, Command *command)
{
    if (drive_is_parked(&mpc->drive, now)) {
        *command =
            (Command){.accel = drive_hold(&mpc->drive, now->state), .steer = now->state->steer};
        return NULL;
    }
    QpStatus status = drive_command(&mpc->drive, now, command);
    if (status == QP_SOLVED) {
        status = steering_command(&mpc->steering, now, measured, command);
    }
    if (status == QP_SOLVED) {
        double most = mpc->steering.max_angle;
        command->steer =
            clamp(actuator_inverse(&mpc->actuator, now->state->steer, command->steer), -most, most);
    }
    return qp_failure(status);
}

/* Decides for the moment at which the command will act. */
static const char *decide_ahead(LtvMpc *mpc, const Tracking *now, Command *command)
{
    VehicleState state = steering_state_after_delay(&mpc->steering, now, &mpc->actuator);
    double time = now->time + (double)mpc->actuator.delay * mpc->drive.mission->step;
    Tracking then = {time, &state, now->plan,
                     trajectory_locate(now->plan, state.pose.position, time)};
    return decide(mpc, &then, false, command);
}

static const char *track(void *self, const Tracking *now, Command *command)
{
    LtvMpc *mpc = self;
    actuator_observe(&mpc->actuator, now->state->steer);
    bool prompt =
        mpc->actuator.delay == 0 && !actuator_is_overdue(&mpc->actuator, now->state->steer);
    const char *failure =
        prompt ? decide(mpc, now, true, command) : decide_ahead(mpc, now, command);
    Command braking = {.accel = -mpc->drive.limits.decel, .steer = now->state->steer};
    actuator_record(&mpc->actuator, failure == NULL ? *command : braking);
    return failure;
}

const TrackerType ltv_mpc_tracker = {
    .info = {.name = "ltv-mpc",
             .summary = "predictive control of steering and force, on a relinearised bicycle model",
             .traits = FITS_CAR,
             .params = params,
             .settings_size = sizeof(LtvMpcSettings)},
    .limit = limit,
    .create = create,
    .track = track,
};
