#include "trackers/kinematic_mpc/lateral.h"

#include "trackers/kinematic_mpc/model.h"
#include "trackers/regulator.h"

/* The car that is predicted. Where tyres slip, a car follows its steering through two lags. Its
 * state, carried forward by their sum, moves as a kinematic car's does. */
typedef struct {
    double speed;
    double offset, heading;
    double max_angle, max_rate;
    double understeer; /* the car's wheel angle per angle of the model's */
    KinematicRates model;

    double bends[KINEMATIC_MPC_MAX_STAGES]; /* the path's mean curvature in each stage */
    double rates[KINEMATIC_MPC_MAX_STAGES]; /* of the steering that follows the path */
    double final_bend;
} LateralPrediction;

/* The offset and its first two derivatives in time, and the wheel angle. */
typedef struct {
    Response offset, drift, accel, angle;
} LateralResponses;

bool lateral_init(LateralMpc *control, const KinematicMpcSettings *settings, const Mission *mission,
                  Arena *arena)
{
    const CarChassis *car = &mission->vehicle.car;
    *control = (LateralMpc){
        .settings = settings,
        .mission = mission,
        .period = greater(settings->stage_time, mission->step),
        .max_angle = lesser(settings->steer_limit, car->max_steer),
        .max_rate = lesser(settings->steer_rate_limit, car->max_steer_rate),
        .angle = mission->start.steer,
    };
    size_t stages = (size_t)settings->stages;
    return condenser_init(&control->condenser, stages, stages, 1, 1, arena);
}

static void set_limits(const LateralMpc *control, LateralPrediction *prediction)
{
    const Mission *mission = control->mission;
    double per_accel = vehicle_wheelbase(&mission->vehicle) / square(prediction->speed);
    prediction->understeer =
        handling_understeer(&control->handling, &mission->vehicle, prediction->speed);
    prediction->max_rate = control->max_rate / prediction->understeer;
    prediction->max_angle =
        lesser(control->max_angle / prediction->understeer,
               control->settings->steer_grip_share * mission->friction * GRAVITY * per_accel);
}

/* Reads the path ahead, with each bend carried forward by `lag` s as the car's state is. Returns
 * the angle by which that turns the path here. */
static double preview_path(const LateralMpc *control, const Tracking *now, double lag,
                           LateralPrediction *prediction)
{
    size_t stages = control->condenser.steps;
    double length = prediction->speed * control->period;
    size_t count = stages + 4; /* two before the present, and one past the end */
    double distances[KINEMATIC_MPC_MAX_STAGES + 4];
    TrajectoryPoint points[KINEMATIC_MPC_MAX_STAGES + 4];
    for (size_t i = 0; i < count; i++) {
        distances[i] = now->fix.foot.distance + ((double)i - 2) * length;
    }
    trajectory_at_distances(now->plan, distances, count, points);
    double means[KINEMATIC_MPC_MAX_STAGES + 3] = {0};
    for (size_t i = 0; i + 1 < count; i++) {
        means[i] = mean_curvature_between(&points[i], &points[i + 1], length);
    }

    /* The body's turn follows the path's, over the distance from the rear axle to the centre. */
    double follow = length / (length + control->mission->vehicle.car.rear_axle);
    double per_bend = 1 / (prediction->model.turn.by_steer * control->period);
    double lead = 0.5 * lag / control->period;
    double bend = means[1] + lead * (means[2] - means[0]);
    for (size_t k = 0; k < stages; k++) {
        const double *mean = &means[k + 2];
        prediction->bends[k] = mean[0] + lead * (mean[1] - mean[-1]);
        double change = follow * (prediction->bends[k] - bend);
        prediction->rates[k] =
            clamp(change * per_bend, -prediction->max_rate, prediction->max_rate);
        bend += change;
    }
    prediction->final_bend = prediction->bends[stages - 1];
    return lead * length * (means[1] + means[2]);
}

static void start_prediction(LateralMpc *control, const Tracking *now,
                             LateralPrediction *prediction)
{
    const RegulatorSettings *regulator = &control->settings->regulator;
    const Vehicle *vehicle = &control->mission->vehicle;
    const VehicleState *state = now->state;
    double speed = state_speed(state);
    prediction->speed = greater(speed, min_prediction_speed(regulator, vehicle));
    set_limits(control, prediction);
    control->angle = clamp(control->angle, -prediction->max_angle, prediction->max_angle);

    ResponseDelays delays = handling_delays(&control->handling, control->mission, speed,
                                            control->settings->inner_loop_time);
    double drift = vec_cross(now->fix.foot.tangent, state_world_velocity(state));
    prediction->offset = clamp(now->fix.offset + delays.course * drift,
                               -regulator->max_lateral_error, regulator->max_lateral_error);

    prediction->model = kinematic_rates(&vehicle->car, 0, control->angle);
    double turn = preview_path(control, now, delays.course, prediction);
    double slip = asin(prediction->model.across.value);
    double course = vec_turn(now->fix.foot.tangent, state->pose.facing) + slip +
                    delays.yaw * state->yaw_rate - turn;
    prediction->heading =
        clamp(course, -regulator->max_course_error, regulator->max_course_error) - slip;
    prediction->model = kinematic_rates(&vehicle->car, prediction->heading, control->angle);
}

/* Changes from the present state. */
typedef struct {
    double offset, heading, angle;
} LateralChange;

/* One stage of eq. 31, integrated exactly for a steady steering rate. `across` and `turn` are the
 * rates per metre that the car has before any change. */
static inline void advance_stage(const KinematicRates *model, double length, double across,
                                 double turn, double move, LateralChange *x)
{
    double by_steer = model->turn.by_steer;
    turn += by_steer * x->angle;
    double mean_heading = x->heading + length * (0.5 * turn + (1.0 / 6) * by_steer * move);
    x->offset += length * (across + model->across.by_heading * mean_heading +
                           model->across.by_steer * (x->angle + 0.5 * move));
    x->heading += length * (turn + 0.5 * by_steer * move);
    x->angle += move;
}

static void predict(const LateralMpc *control, const LateralPrediction *prediction, double offset,
                    LateralResponses *out)
{
    const KinematicRates *model = &prediction->model;
    const LinearisedRate *across = &model->across;
    double speed = prediction->speed;
    double length = speed * control->period;
    LateralChange free = {0};
    LateralChange forced = {0};
    for (size_t k = 0; k < control->condenser.steps; k++) {
        advance_stage(model, length, across->value, model->turn.value - prediction->bends[k], 0,
                      &free);
        advance_stage(model, length, 0, 0, k == 0 ? control->period : 0, &forced);
        out->offset.free[k] = offset + free.offset;
        out->offset.forced[k] = forced.offset;
        out->drift.free[k] = speed * (across->value + across->by_heading * free.heading);
        out->drift.forced[k] =
            speed * (across->by_heading * forced.heading + across->by_steer * forced.angle);
        out->accel.free[k] = square(speed) * (model->turn.value - prediction->final_bend);
        out->accel.forced[k] = square(speed) * model->turn.by_steer * forced.angle;
        out->angle.free[k] = control->angle;
        out->angle.forced[k] = forced.angle;
    }
}

static void build_program(const LateralMpc *control, const Tracking *now,
                          const LateralPrediction *prediction)
{
    const KinematicMpcSettings *settings = control->settings;
    const Condenser *condenser = &control->condenser;
    double speed = prediction->speed;
    double gain = square(speed) * prediction->model.turn.by_steer; /* m/s2 per rad */
    ControlAuthority whole = {settings->bandwidth, settings->return_jerk,
                              gain * prediction->max_rate, gain * prediction->max_angle};
    ControlAuthority authority =
        steering_authority(&settings->regulator, whole, control->mission, now, speed);
    RegulatorWeights weights = {settings->offset_weight, 0,
                                settings->steer_rate_weight / square(gain)};
    weights.jerk =
        regulator_jerk_weight(&settings->regulator, weights, &authority, prediction->offset,
                              speed * prediction->model.across.value);
    FinalWeights final_cost = regulator_final_cost(weights, control->period);
    double reach = regulator_max_offset(&settings->regulator, &final_cost, speed);

    LateralResponses out;
    predict(control, prediction, clamp(prediction->offset, -reach, reach), &out);
    condense_begin(condenser, 1, prediction->max_rate);
    condense_output_cost(condenser, &out.offset, weights.error);
    condense_move_cost(condenser, weights.jerk * square(gain), prediction->rates);
    condense_final_cost(condenser, (const Response *const[]){&out.offset, &out.drift, &out.accel},
                        &final_cost);
    condense_limit(condenser, 0, &out.angle, interval_around(0, prediction->max_angle), 0);
}

QpStatus lateral_command(LateralMpc *control, const Tracking *now, Command *command)
{
    const Mission *mission = control->mission;
    const VehicleState *state = now->state;
    handling_detect_slip(&control->handling, &mission->vehicle, now);
    LateralPrediction prediction;
    start_prediction(control, now, &prediction);
    build_program(control, now, &prediction);
    QpStatus status = qp_solve(control->condenser.qp);
    if (status != QP_SOLVED) {
        return status;
    }
    control->angle += control->condenser.qp->x[0] * mission->step;
    double curvature = tan(control->angle) / vehicle_wheelbase(&mission->vehicle);
    double wanted = handling_steer(&control->handling, mission, state,
                                   control->settings->inner_loop_time, curvature);
    double reach = control->max_rate * mission->step;
    command->steer = clamp(clamp(wanted, -control->max_angle, control->max_angle),
                           state->steer - reach, state->steer + reach);
    /* Anti-windup: what the limits took from the command is taken from the model's angle too. */
    control->angle += (command->steer - wanted) / prediction.understeer;
    return QP_SOLVED;
}
