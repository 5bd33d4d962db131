/* `kinematic-mpc`: predictive control of speed and wheel angle, by their increments, on the
 * kinematic model (Qian et al., section 4). On the path, neither increment acts on the other's
 * errors, so the program of eq. 35 falls into two blocks, which are solved apart. */
#include "trackers/kinematic_mpc/lateral.h"
#include "trackers/kinematic_mpc/longitudinal.h"

/* The values marked PAPER are those of eq. 34. The paper gives no weights and no horizon. */
static const Param params[] = {
    PARAM_REAL(KinematicMpcSettings, steer_limit, UNIT_RAD, 25 * DEGREE, 0.01, 1, PAPER,
               "largest wheel angle"),
    PARAM_REAL(KinematicMpcSettings, steer_rate_limit, UNIT_RADPS, 9.4 * DEGREE, 0.01, 10, PAPER,
               "fastest steering, 0.47 degrees in 0.05 s"),
    PARAM_REAL(KinematicMpcSettings, comfort_accel, UNIT_MPS2, 1, 0.1, 20, PAPER,
               "fastest change of speed, 0.05 m/s in 0.05 s, but for braking that safety needs"),
    PARAM_REAL(KinematicMpcSettings, speed_band, UNIT_MPS, 0.2, 0, 10, PAPER,
               "soft limit on the speed error; above it, braking passes comfort_accel"),
    PARAM_REAL(KinematicMpcSettings, stage_time, UNIT_S, 0.15, 0.05, 0.5, CHOSEN,
               "time over which a steering increment is spread"),
    PARAM_INT(KinematicMpcSettings, stages, 10, 2, KINEMATIC_MPC_MAX_STAGES, CHOSEN,
              "steering increments in the horizon"),
    PARAM_REAL(KinematicMpcSettings, offset_weight, UNIT_NONE, 1, 1e-3, 1e4, CHOSEN,
               "cost of the squared offset from the path, in m"),
    PARAM_REAL(KinematicMpcSettings, steer_rate_weight, UNIT_NONE, 0.001, 0, 1e4, CHOSEN,
               "least cost of the squared steering rate beyond the path's, in rad/s"),
    PARAM_REAL(KinematicMpcSettings, position_weight, UNIT_NONE, 1, 1e-3, 1e4, CHOSEN,
               "cost of the squared distance ahead of or behind the plan, in m"),
    PARAM_REAL(KinematicMpcSettings, speed_weight, UNIT_NONE, 1, 0, 1e4, CHOSEN,
               "cost of the squared speed error, in m/s"),
    PARAM_REAL(KinematicMpcSettings, accel_weight, UNIT_NONE, 0.25, 1e-3, 1e4, CHOSEN,
               "cost of the squared acceleration beyond the plan's, in m/s2"),
    PARAM_REAL(KinematicMpcSettings, slack_weight, UNIT_NONE, 100, 1, 1e8, CHOSEN,
               "cost of the squared speed by which speed_band is passed, in m/s"),
    PARAM_REAL(KinematicMpcSettings, bandwidth, UNIT_RADPS, 4, 0.5, 30, CHOSEN,
               "fastest that steering acts on an error, whatever the weights"),
    PARAM_REAL(KinematicMpcSettings, return_jerk, UNIT_MPS3, 3, 0.1, 1000, CHOSEN,
               "lateral jerk spent on returning to the plan"),
    PARAM_INT(KinematicMpcSettings, speed_stages, 4, 2, 10, CHOSEN | ADVANCED,
              "speed increments in the horizon"),
    PARAM_REAL(KinematicMpcSettings, inner_loop_time, UNIT_S, 0.1, 0.02, 5, CHOSEN | ADVANCED,
               "time constant of the yaw-rate loop that makes slipping tyres follow the model"),
    PARAM_REAL(KinematicMpcSettings, steer_grip_share, UNIT_NONE, 0.9, 0.1, 1, CHOSEN | ADVANCED,
               "share of the grip that steering may use"),
    PARAM_REAL(KinematicMpcSettings, max_lead, UNIT_M, 1, 0.1, 10, CHOSEN | ADVANCED,
               "a larger lead or lag on the plan is corrected as if it were this one"),
    PARAM_REAL(KinematicMpcSettings, lead_time, UNIT_S, 1, 0.1, 10, CHOSEN | ADVANCED,
               "against speed_band, a lead counts as the extra speed that builds it in this time"),
    PARAM_GROUP(KinematicMpcSettings, regulator, regulator_params),
    PARAM_GROUP(KinematicMpcSettings, stopping, stopping_params),
    PARAM_END,
};

typedef struct {
    LongitudinalMpc longitudinal;
    LateralMpc lateral;
} KinematicMpc;

static void limit(const void *settings, const Mission *mission, DriveLimits *limits)
{
    (void)mission;
    const KinematicMpcSettings *own = settings;
    /* Braking is left whole: a planner must know how soon the car can stop. */
    limits->accel = lesser(limits->accel, own->comfort_accel);
    limits->steer = lesser(limits->steer, own->steer_limit);
    limits->steer_rate = lesser(limits->steer_rate, own->steer_rate_limit);
}

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    KinematicMpc *mpc = ARENA_NEW(arena, KinematicMpc, 1);
    bool ready = mpc != NULL && longitudinal_init(&mpc->longitudinal, settings, mission, arena) &&
                 lateral_init(&mpc->lateral, settings, mission, arena);
    return ready ? mpc : NULL;
}

static const char *track(void *self, const Tracking *now, Command *command)
{
    KinematicMpc *mpc = self;
    QpStatus status = longitudinal_command(&mpc->longitudinal, now, command);
    if (state_speed(now->state) == 0 && command->accel <= 0) {
        command->steer = now->state->steer;
    } else if (status == QP_SOLVED) {
        status = lateral_command(&mpc->lateral, now, command);
    }
    return qp_failure(status);
}

const TrackerType kinematic_mpc_tracker = {
    .info = {.name = "kinematic-mpc",
             .summary = "predictive control of speed and steering, on the kinematic model",
             .traits = FITS_CAR,
             .params = params,
             .settings_size = sizeof(KinematicMpcSettings)},
    .limit = limit,
    .create = create,
    .track = track,
};
