/* The single-track model with three degrees of freedom: forward, sideways and yaw.
 *
 * Its equations grow stiff without bound as the car slows, so they are integrated by Alexander's
 * two-stage implicit Runge-Kutta method, which is of second order and L-stable. Each stage solves
 * for the two side forces within their friction limits. One set of equations then serves from rest
 * to a spin, at the same cost. Forces are per unit of mass throughout. */
#include "models/car.h"
#include "models/model.h"
#include "models/tyre.h"

static const double stage_share = 0.29289321881345248; /* 1 - 1/sqrt(2), of a substep */
static const double longest_substep = 0.025;           /* s */
static const double substep_travel = 0.5;              /* wheelbases, at most */

enum {
    CHANNEL_YAW_ACCEL
};
static const char *const channels[] = {"yaw_accel", NULL};

typedef struct {
    TyreSettings law;
    PlantSettings plant;
} ThreeDofSettings;

static const Param params[] = {
    PARAM_GROUP(ThreeDofSettings, law, tyre_params),
    PARAM_GROUP(ThreeDofSettings, plant, plant_tyre_params),
    PARAM_END,
};

typedef struct {
    CarActuators actuators;
    Tyres front, rear;
    double front_axle, rear_axle;
    double front_load; /* share of the weight, and so of the drive and the brakes */
    double mass_per_inertia;
} ThreeDof;

/* A velocity or an acceleration of the body. */
typedef struct {
    Vec2 linear;
    double angular;
} Twist;

typedef struct {
    double front, rear;
} AxlePair;

/* What acts on the car in one stage. */
typedef struct {
    Vec2 wheel; /* the front wheels' direction */
    AxlePair drive_force;
    double span; /* s */
} ImplicitStage;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    ThreeDof *model = ARENA_NEW(arena, ThreeDof, 1);
    if (model == NULL) {
        return NULL;
    }
    const ThreeDofSettings *own = settings;
    const Vehicle *vehicle = &mission->vehicle;
    double load = vehicle->car.rear_axle / vehicle_wheelbase(vehicle);
    double grip = greater(mission->friction * GRAVITY, 1e-6);
    double scale = own->plant.stiffness_scale / own->plant.mass_scale;
    *model = (ThreeDof){
        .actuators = car_actuators(&own->plant, mission),
        .front = {own->law, 2 * scale * vehicle->car.front_stiffness / vehicle->mass, load * grip},
        .rear = {own->law, 2 * scale * vehicle->car.rear_stiffness / vehicle->mass,
                 (1 - load) * grip},
        .front_axle = vehicle->car.front_axle,
        .rear_axle = vehicle->car.rear_axle,
        .front_load = load,
        .mass_per_inertia =
            vehicle->mass / greater(vehicle->yaw_inertia, car_least_yaw_inertia(vehicle)),
    };
    return model;
}

static Twist twist_step(Twist from, Twist rate, double span)
{
    return (Twist){vec_step(from.linear, rate.linear, span), from.angular + span * rate.angular};
}

static Twist twist_to_frame(Twist twist, Vec2 axis)
{
    return (Twist){vec_to_frame(twist.linear, axis), twist.angular};
}

static Twist twist_from_frame(Twist twist, Vec2 axis)
{
    return (Twist){vec_from_frame(twist.linear, axis), twist.angular};
}

/* An axle's velocity in the frame of its wheels. */
static Vec2 front_velocity(const ThreeDof *model, Twist body, Vec2 wheel)
{
    Vec2 axle = {body.linear.x, body.linear.y + model->front_axle * body.angular};
    return vec_to_frame(axle, wheel);
}

static Vec2 rear_velocity(const ThreeDof *model, Twist body)
{
    return (Vec2){body.linear.x, body.linear.y - model->rear_axle * body.angular};
}

/* Newton and Euler, for forces given in the frames of the wheels. */
static Twist acceleration(const ThreeDof *model, Vec2 wheel, Vec2 front, Vec2 rear)
{
    front = vec_from_frame(front, wheel);
    double moment = model->front_axle * front.y - model->rear_axle * rear.y;
    return (Twist){vec_add(front, rear), model->mass_per_inertia * moment};
}

/* The side forces that agree with the sliding left at the stage's end; `sliding` is what there
 * would be without them. This is a convex quadratic programme on a box in two variables, which
 * three projections solve exactly. */
static AxlePair side_forces(const ThreeDof *model, const ImplicitStage *stage,
                            const TyreResponse *front, const TyreResponse *rear, AxlePair sliding)
{
    double front_arm = model->front_axle * stage->wheel.x;
    double rear_arm = model->rear_axle;
    double turning = model->mass_per_inertia;
    double ff = stage->span * (1 + turning * square(front_arm)) + front->compliance;
    double rr = stage->span * (1 + turning * square(rear_arm)) + rear->compliance;
    double fr = stage->span * (stage->wheel.x - turning * front_arm * rear_arm);
    double determinant = ff * rr - fr * fr;
    AxlePair force = {(fr * sliding.rear - rr * sliding.front) / determinant,
                      (fr * sliding.front - ff * sliding.rear) / determinant};
    double front_most = front->side_limit;
    double rear_most = rear->side_limit;
    if (fabs(force.front) > front_most || fabs(force.rear) > rear_most) {
        force.front = clamp(force.front, -front_most, front_most);
        force.rear = clamp(-(sliding.rear + fr * force.front) / rr, -rear_most, rear_most);
        force.front = clamp(-(sliding.front + fr * force.rear) / ff, -front_most, front_most);
    }
    return force;
}

/* The acceleration that holds at the velocity `base` + span * acceleration, all in the body frame.
 * The tyres' curves are read where the acceleration `guess` would lead. */
static Twist solve_stage(const ThreeDof *model, const ImplicitStage *stage, Twist base, Twist guess)
{
    Vec2 wheel = stage->wheel;
    Twist predicted = twist_step(base, guess, stage->span);
    TyreResponse front = tyre_response(&model->front, front_velocity(model, predicted, wheel),
                                       stage->drive_force.front);
    TyreResponse rear =
        tyre_response(&model->rear, rear_velocity(model, predicted), stage->drive_force.rear);

    Twist drive_accel = acceleration(model, wheel, (Vec2){front.along, 0}, (Vec2){rear.along, 0});
    Twist without_side_forces = twist_step(base, drive_accel, stage->span);
    AxlePair sliding = {front_velocity(model, without_side_forces, wheel).y,
                        rear_velocity(model, without_side_forces).y};
    AxlePair side = side_forces(model, stage, &front, &rear, sliding);
    return acceleration(model, wheel, (Vec2){front.along, side.front},
                        (Vec2){rear.along, side.rear});
}

/* A brake opposes its wheel's rolling, either way, and eases off so as not to reverse it. */
static AxlePair share_drive(const ThreeDof *model, const VehicleState *state, Vec2 wheel,
                            double span)
{
    double drive = state->drive / model->actuators.mass_scale;
    AxlePair drive_force = {drive, drive};
    if (drive < 0) {
        Twist body = {state->velocity, state->yaw_rate};
        double most = -drive;
        drive_force.front = clamp(-front_velocity(model, body, wheel).x / span, -most, most);
        drive_force.rear = clamp(-body.linear.x / span, -most, most);
    }
    return (AxlePair){model->front_load * drive_force.front,
                      (1 - model->front_load) * drive_force.rear};
}

/* Integrates in the frame that the body has at the start, where velocity changes by force alone. */
static void substep(const ThreeDof *model, double span, double steer_rate, VehicleState *state)
{
    double first_span = stage_share * span;
    double second_span = span - first_span;
    Twist start = {state->velocity, state->yaw_rate};
    Twist accel = {{state->accel, state->lat_accel}, state->channels[CHANNEL_YAW_ACCEL]};

    ImplicitStage stage = {.wheel = small_rotation(state->steer + first_span * steer_rate),
                           .span = first_span};
    stage.drive_force = share_drive(model, state, stage.wheel, span);
    Vec2 axis = small_rotation(first_span * (start.angular + first_span * accel.angular));
    accel = solve_stage(model, &stage, twist_to_frame(start, axis), accel);
    Twist early = twist_step(start, twist_from_frame(accel, axis), first_span);
    Twist base = twist_step(start, twist_from_frame(accel, axis), second_span);

    state->steer += span * steer_rate;
    stage.wheel = small_rotation(state->steer);
    axis = small_rotation(second_span * early.angular +
                          first_span * (base.angular + first_span * accel.angular));
    accel = solve_stage(model, &stage, twist_to_frame(base, axis), accel);
    Twist end = twist_step(base, twist_from_frame(accel, axis), first_span);

    Twist moved = twist_step(twist_step((Twist){{0, 0}, 0}, early, second_span), end, first_span);
    axis = small_rotation(moved.angular);
    state->pose.position =
        vec_add(state->pose.position, vec_from_frame(moved.linear, state->pose.facing));
    state->pose.facing = vec_from_frame(axis, state->pose.facing);
    state->heading += moved.angular;
    state->velocity = vec_to_frame(end.linear, axis);
    state->yaw_rate = end.angular;
    state->accel = accel.linear.x;
    state->lat_accel = accel.linear.y;
    state->channels[CHANNEL_YAW_ACCEL] = accel.angular;
}

static double fastest_axle(const ThreeDof *model, const VehicleState *state)
{
    Twist body = {state->velocity, state->yaw_rate};
    Vec2 front = front_velocity(model, body, (Vec2){1, 0});
    Vec2 rear = rear_velocity(model, body);
    return sqrt(greater(vec_dot(front, front), vec_dot(rear, rear)));
}

/* Ends a stop that takes `time` more. The brakes then hold the car with no force. */
static void come_to_rest(VehicleState *state, double time)
{
    state->pose.position = vec_step(state->pose.position, state_world_velocity(state), 0.5 * time);
    state->heading += 0.5 * time * state->yaw_rate;
    state->velocity = (Vec2){0, 0};
    state->yaw_rate = state->accel = state->lat_accel = state->drive = 0;
    state->channels[CHANNEL_YAW_ACCEL] = 0;
}

static void advance(const void *self, const Command *command, VehicleState *state)
{
    const ThreeDof *model = self;
    double step = model->actuators.mission->step;
    Command applied = car_actuate(&model->actuators, state, state_speed(state), command);
    double steer_rate = (applied.steer - state->steer) / step;
    state->drive = applied.accel;
    double accel = applied.accel / model->actuators.mass_scale;

    double speed = fastest_axle(model, state);
    double travel = (speed + greater(accel, 0) * step) * step;
    double wheelbase = model->front_axle + model->rear_axle;
    int count =
        substep_count(greater(step / longest_substep, travel / (substep_travel * wheelbase)));
    double span = step / count;
    double stoppable_speed = (model->front.grip + model->rear.grip) * span;
    for (int i = 0; i < count; i++) {
        if (accel <= 0 && speed <= -accel * span) {
            come_to_rest(state, speed > 0 ? speed / -accel : 0);
            break;
        }
        substep(model, span, steer_rate, state);
        speed = fastest_axle(model, state);
        /* The drag of steered wheels can end a stop before the brakes alone would. */
        if (accel <= 0 && state->velocity.x <= 0 && speed <= stoppable_speed) {
            come_to_rest(state, 0);
            break;
        }
    }
    state->steer = applied.steer;
    /* Keeps the rounding of the substeps' rotations from adding up in `facing`. */
    state_set_heading(state, state->heading);
}

const ModelType three_dof_model = {
    .info = {.name = "3dof",
             .summary = "single-track dynamics with linear or magic-formula tyres and limited grip",
             .traits = FITS_CAR,
             .params = params,
             .settings_size = sizeof(ThreeDofSettings)},
    .tyres_slip = true,
    .channels = channels,
    .create = create,
    .advance = advance,
};
