#include "trackers/ltv_mpc/steering.h"

#include "planners/trajectory_partial.h"
#include "trackers/ltv_mpc/delay_compensation.h"
#include "trackers/regulator.h"

/* Capacity for curvature_window, in steps of the prediction. */
enum {
    MAX_WINDOW_STEPS = 15
};

/* The path ahead, at the speed of the prediction. */
typedef struct {
    double speed;              /* along the path */
    double turns[HORIZON_MAX]; /* rad, in each step */
    double jerks[HORIZON_MAX]; /* lateral, in each step */
    double final_accel;        /* lateral, at the end */
} PathPreview;

bool steering_init(SteeringMpc *steering, const LtvMpcSettings *settings, const Mission *mission,
                   Arena *arena)
{
    const CarChassis *car = &mission->vehicle.car;
    double ratio = settings->steering_ratio;
    steering->settings = settings;
    steering->mission = mission;
    steering->max_angle = tighter_limit(car->max_steer, settings->max_steer / ratio);
    steering->max_rate = tighter_limit(car->max_steer_rate, settings->max_steer_rate / ratio);
    steering->max_slope = tan(settings->max_slip_angle);
    steering->compliance = compliance_initial();

    size_t limits = 3;
    limits += isnan(settings->max_slip_angle) ? 0U : 1U;
    limits += isnan(settings->max_lat_accel) ? 0U : 1U;
    if (!condenser_init(&steering->condenser, (size_t)settings->horizon, (size_t)settings->moves,
                        (size_t)settings->move_length, limits, arena)) {
        return false;
    }
    /* A command stands for a whole step of the simulation, so no move can be shorter. */
    steering->period =
        greater(settings->sample_time, mission->step / (double)steering->condenser.stride);
    return true;
}

static Bicycle rated_bicycle(const SteeringMpc *steering, const VehicleState *state)
{
    const Vehicle *vehicle = &steering->mission->vehicle;
    return (Bicycle){
        .mass = vehicle->mass,
        .yaw_inertia = vehicle->yaw_inertia,
        .front_axle = vehicle->car.front_axle,
        .rear_axle = vehicle->car.rear_axle,
        .front_stiffness = 2 * vehicle->car.front_stiffness,
        .rear_stiffness = 2 * vehicle->car.rear_stiffness,
        .speed = greater(state->velocity.x,
                         min_prediction_speed(&steering->settings->regulator, vehicle)),
    };
}

/* Linearises about the present state, and fits the tyres of `bicycle` to the measured
 * lateral acceleration. */
static void linearise_now(SteeringMpc *steering, Bicycle *bicycle, const Tracking *now,
                          bool measured, LinearBicycle *linear)
{
    const RegulatorSettings *regulator = &steering->settings->regulator;
    const VehicleState *state = now->state;
    double wheelbase = bicycle->front_axle + bicycle->rear_axle;
    bool crawling = state->velocity.x < bicycle->speed;
    double x[BICYCLE_STATES] = {
        [STATE_OFFSET] =
            clamp(now->fix.offset, -regulator->max_lateral_error, regulator->max_lateral_error),
        [STATE_VY] = state->velocity.y,
        [STATE_YAW_RATE] = state->yaw_rate,
        [STATE_STEER] = clamp(state->steer, -steering->max_angle, steering->max_angle),
    };
    if (crawling) {
        x[STATE_YAW_RATE] = bicycle->speed * tan(x[STATE_STEER]) / wheelbase;
        x[STATE_VY] = bicycle->rear_axle * x[STATE_YAW_RATE];
    }
    double slip_angle = atan(x[STATE_VY] / bicycle->speed);
    double course = vec_turn(now->fix.foot.tangent, state->pose.facing) + slip_angle;
    x[STATE_HEADING] =
        clamp(course, -regulator->max_course_error, regulator->max_course_error) - slip_angle;
    bicycle_linearise(bicycle, x, linear);

    /* The lateral acceleration that the car would have at the steady speed of the prediction. */
    double lat_accel;
    if (crawling) {
        double slip_rate = bicycle->rear_axle / wheelbase * steering->last_rate;
        lat_accel = bicycle->speed * (x[STATE_YAW_RATE] + slip_rate);
    } else {
        double forward_accel = state->accel + x[STATE_VY] * x[STATE_YAW_RATE];
        lat_accel = state->lat_accel - forward_accel * x[STATE_VY] / bicycle->speed;
    }
    if (measured && !crawling) {
        double from_drive = bicycle->rear_axle / wheelbase * state->drive * x[STATE_STEER];
        compliance_update(&steering->compliance, &steering->settings->compliance,
                          linear->lat_accel.value, state->lat_accel - from_drive,
                          steering->mission->step);
    }
    bicycle_adapt(bicycle, linear, steering->compliance.ratio, lat_accel);
}

static void preview_path(const SteeringMpc *steering, const LinearBicycle *linear,
                         const Tracking *now, PathPreview *preview)
{
    const TrajectoryPoint *foot = &now->fix.foot;
    double along = linear->offset_rate.by[STATE_HEADING];
    const double min_scale = 0.5; /* the path's frame is singular at the centre of a bend */
    preview->speed = along / greater(1 - foot->curvature * now->fix.offset, min_scale);

    /* Step k runs from point k + window to the next. */
    size_t steps = steering->condenser.steps;
    size_t window = (size_t)lesser(steering->settings->curvature_window / steering->period + 0.5,
                                   MAX_WINDOW_STEPS);
    size_t last = window + steps;
    double spacing = steering->period * preview->speed;
    double distances[MAX_WINDOW_STEPS + HORIZON_MAX + 1];
    TrajectoryBend points[MAX_WINDOW_STEPS + HORIZON_MAX + 1];
    for (size_t i = 0; i <= last; i++) {
        double distance = foot->distance + ((double)i - (double)window) * spacing;
        distances[i] = greater(distance, lesser(foot->distance, 0));
    }
    trajectory_bends_at(now->plan, distances, last + 1, points);

    double per_curvature = along * preview->speed;
    for (size_t k = 0; k < steps; k++) {
        double sine = vec_cross(points[k + window].tangent, points[k + window + 1].tangent);
        preview->turns[k] = sine * (1 + square(sine) * (1.0 / 6));
        size_t to = k + 2 * window + 1 < last ? k + 2 * window + 1 : last;
        double slope =
            (points[to].curvature - points[k].curvature) / (distances[to] - distances[k]);
        preview->jerks[k] = per_curvature * preview->speed * slope;
    }
    preview->final_accel = per_curvature * points[last].curvature;
}

/* A quantity at every `every`th step, from the states that it depends on, `first` and the next
 * two. */
static inline void respond(const SteeringMpc *steering, const Linearised *quantity, int first,
                           size_t every, Response *response)
{
    const Response *x = steering->changes + first;
    const Linearised q = *quantity;
    const double *by = q.by + first;
    for (size_t k = every - 1; k < steering->condenser.steps; k += every) {
        response->free[k] =
            q.value + by[0] * x[0].free[k] + by[1] * x[1].free[k] + by[2] * x[2].free[k];
        response->forced[k] =
            by[0] * x[0].forced[k] + by[1] * x[1].forced[k] + by[2] * x[2].forced[k];
    }
}

/* The offset's acceleration at the last step, and its jerk in every step. Both are zero for a car
 * that keeps to the path, however the path bends. */
static void respond_accel_and_jerk(const SteeringMpc *steering, const LinearBicycle *linear,
                                   const PathPreview *preview, Response *accel, Response *jerk)
{
    Linearised offset_accel = bicycle_offset_accel(linear);
    respond(steering, &offset_accel, STATE_VY, 1, accel);
    double per_period = 1 / steering->period;
    double free = offset_accel.value;
    double forced = 0;
    for (size_t k = 0; k < steering->condenser.steps; k++) {
        jerk->free[k] = (accel->free[k] - free) * per_period - preview->jerks[k];
        jerk->forced[k] = (accel->forced[k] - forced) * per_period;
        free = accel->free[k];
        forced = accel->forced[k];
    }
    accel->free[steering->condenser.steps - 1] -= preview->final_accel;
}

static ControlAuthority lateral_authority(const SteeringMpc *steering, const Bicycle *bicycle,
                                          const Tracking *now, double grip)
{
    double gain = bicycle_gain(bicycle);
    ControlAuthority whole = {steering->settings->bandwidth, steering->settings->return_jerk,
                              gain * steering->max_rate, grip};
    ControlAuthority authority = steering_authority(&steering->settings->regulator, whole,
                                                    steering->mission, now, bicycle->speed);
    authority.accel = lesser(authority.accel, gain * steering->max_angle);
    return authority;
}

static void add_costs(const SteeringMpc *steering, const LinearBicycle *linear,
                      const PathPreview *preview, const ControlAuthority *authority, double gain)
{
    const LtvMpcSettings *settings = steering->settings;
    const Condenser *condenser = &steering->condenser;
    double rate_weight = settings->steer_rate_weight * square(settings->steering_ratio);
    RegulatorWeights weights = {settings->offset_weight,
                                settings->heading_weight / square(preview->speed),
                                rate_weight / square(gain)};
    weights.jerk = regulator_jerk_weight(&settings->regulator, weights, authority,
                                         linear->state[STATE_OFFSET], linear->offset_rate.value);
    FinalWeights final_cost = regulator_final_cost(weights, steering->period);

    double reach = regulator_max_offset(&settings->regulator, &final_cost, preview->speed);
    Linearised start = {clamp(linear->state[STATE_OFFSET], -reach, reach), {[STATE_OFFSET] = 1}};
    Response offset, offset_rate, accel, jerk;
    respond(steering, &start, STATE_OFFSET, 1, &offset);
    respond(steering, &linear->offset_rate, STATE_OFFSET, 1, &offset_rate);
    respond_accel_and_jerk(steering, linear, preview, &accel, &jerk);

    condense_move_cost(condenser, rate_weight, NULL);
    condense_output_costs(condenser, &offset, settings->offset_weight, &jerk,
                          weights.jerk - rate_weight / square(gain));
    condense_final_cost(condenser, (const Response *const[]){&offset, &offset_rate, &accel},
                        &final_cost);
    if (settings->heading_weight > 0) {
        Response heading;
        respond(steering, &(Linearised){linear->state[STATE_HEADING], {[STATE_HEADING] = 1}},
                STATE_OFFSET, 1, &heading);
        condense_output_cost(condenser, &heading, settings->heading_weight);
    }
}

/* Keeps a quantity within +-bound, as shares of the bound, so that one slack serves all limits. */
static void add_limit(const SteeringMpc *steering, size_t slot, const Linearised *quantity,
                      double bound, bool soft)
{
    Response response;
    respond(steering, quantity, STATE_VY, steering->condenser.stride, &response);
    condense_limit(&steering->condenser, slot, &response, interval_around(0, bound),
                   soft ? bound : 0);
}

static void add_limits(const SteeringMpc *steering, const Bicycle *bicycle,
                       const LinearBicycle *linear, double grip)
{
    const LtvMpcSettings *settings = steering->settings;
    size_t slot = 0;
    add_limit(steering, slot++, &(Linearised){linear->state[STATE_STEER], {[STATE_STEER] = 1}},
              steering->max_angle, false);

    /* Adhesion holds for each axle under its own load, which also keeps the rear from sliding. */
    double force = bicycle->mass * grip / (bicycle->front_axle + bicycle->rear_axle);
    double front = force * bicycle->rear_axle / bicycle->front_stiffness;
    double rear = force * bicycle->front_axle / bicycle->rear_stiffness;
    add_limit(steering, slot++, &linear->front_slip, tighter_limit(front, settings->max_tyre_slip),
              true);
    add_limit(steering, slot++, &linear->rear_slip, tighter_limit(rear, settings->max_tyre_slip),
              true);

    if (!isnan(settings->max_slip_angle)) {
        Linearised slope = {linear->state[STATE_VY] / bicycle->speed,
                            {[STATE_VY] = 1 / bicycle->speed}};
        add_limit(steering, slot++, &slope, steering->max_slope, true);
    }
    if (!isnan(settings->max_lat_accel)) {
        add_limit(steering, slot, &linear->lat_accel, settings->max_lat_accel, true);
    }
}

/* The lateral acceleration that the friction circle leaves. Some is always kept for steering. */
static double lateral_grip(const SteeringMpc *steering, double accel)
{
    double whole = steering->mission->friction * GRAVITY;
    return steering->settings->adhesion *
           sqrt(greater(square(whole) - square(accel),
                        steering->settings->friction_reserve * square(whole)));
}

VehicleState steering_state_after_delay(SteeringMpc *steering, const Tracking *now,
                                        const Actuator *actuator)
{
    Bicycle bicycle = rated_bicycle(steering, now->state);
    LinearBicycle linear;
    linearise_now(steering, &bicycle, now, true, &linear);
    return state_after_delay(steering->mission, actuator, &bicycle, &linear, now->state);
}

QpStatus steering_command(SteeringMpc *steering, const Tracking *now, bool measured,
                          Command *command)
{
    const Condenser *condenser = &steering->condenser;
    Bicycle bicycle = rated_bicycle(steering, now->state);
    LinearBicycle linear;
    linearise_now(steering, &bicycle, now, measured, &linear);

    PathPreview preview;
    preview_path(steering, &linear, now, &preview);
    bicycle_predict(&linear, condenser, steering->period, preview.turns, steering->changes);

    double grip = lateral_grip(steering, command->accel);
    condense_begin(condenser, steering->settings->slack_weight, steering->max_rate);
    ControlAuthority authority = lateral_authority(steering, &bicycle, now, grip);
    add_costs(steering, &linear, &preview, &authority, bicycle_gain(&bicycle));
    add_limits(steering, &bicycle, &linear, grip);
    QpStatus status = qp_solve(condenser->qp);
    if (status != QP_SOLVED) {
        return status;
    }
    double rate = clamp(condenser->qp->x[0], -steering->max_rate, steering->max_rate);
    command->steer = clamp(linear.state[STATE_STEER] + rate * steering->mission->step,
                           -steering->max_angle, steering->max_angle);
    steering->last_rate = rate;
    return QP_SOLVED;
}
