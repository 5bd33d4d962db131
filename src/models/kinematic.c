/* The kinematic bicycle about the centre of mass: both axles roll without sliding. */
#include "models/car.h"
#include "models/model.h"

/* The most that the wheels or the body turn in one substep, in rad. */
static const double substep_turn = 0.1;
static const double longest_substep = 0.1; /* s */

typedef struct {
    CarActuators actuators;
    double rear_share; /* of the wheelbase, behind the centre of mass */
    double per_rear_axle;
} Kinematic;

/* The motion at one instant. */
typedef struct {
    double speed;
    Vec2 course; /* cosine and sine of the slip angle */
    double yaw_rate;
    double slip_per_steer;
} KinematicMotion;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    Kinematic *model = ARENA_NEW(arena, Kinematic, 1);
    if (model != NULL) {
        double rear_axle = mission->vehicle.car.rear_axle;
        *model = (Kinematic){car_actuators(settings, mission),
                             rear_axle / vehicle_wheelbase(&mission->vehicle), 1 / rear_axle};
    }
    return model;
}

/* tan(slip angle) = rear_share tan(steer) */
static inline KinematicMotion motion_at(const Kinematic *model, double speed, double steer)
{
    Vec2 wheel = small_rotation(steer);
    Vec2 course = {wheel.x, model->rear_share * wheel.y};
    double scale = 1 / vec_length(course);
    course = vec_scale(course, scale);
    return (KinematicMotion){speed, course, speed * course.y * model->per_rear_axle,
                             model->rear_share * square(scale)};
}

static Vec2 body_velocity(const KinematicMotion *now)
{
    return vec_scale(now->course, now->speed);
}

/* Simpson's rule over one substep, from the motion at its start, middle and end. */
static void integrate_substep(const KinematicMotion at[3], double span, VehicleState *state)
{
    double half_turn =
        span * (1.0 / 24) * (5 * at[0].yaw_rate + 8 * at[1].yaw_rate - at[2].yaw_rate);
    double turn = span * (1.0 / 6) * (at[0].yaw_rate + 4 * at[1].yaw_rate + at[2].yaw_rate);
    Vec2 middle = vec_from_frame(body_velocity(&at[1]), small_rotation(half_turn));
    Vec2 end = vec_from_frame(body_velocity(&at[2]), small_rotation(turn));
    Vec2 sum = vec_add(vec_step(body_velocity(&at[0]), middle, 4), end);
    state->pose.position =
        vec_step(state->pose.position, vec_from_frame(sum, state->pose.facing), span * (1.0 / 6));
    state_set_heading(state, state->heading + turn);
}

static void advance(const void *self, const Command *command, VehicleState *state)
{
    const Kinematic *model = self;
    double step = model->actuators.mission->step;
    double speed = state_speed(state);
    Command applied = car_actuate(&model->actuators, state, speed, command);
    double accel = applied.accel / model->actuators.mass_scale;
    double steer_rate = (applied.steer - state->steer) / step;
    bool stops = speed + accel * step <= 0;
    double moving = stops && accel < 0 ? speed / -accel : step;

    KinematicMotion at[3] = {[2] = motion_at(model, speed, state->steer)};
    double top_speed = speed + greater(accel, 0) * moving;
    double top_slip = fabs(at[2].course.y) + fabs(steer_rate) * moving;
    double turn_rate = greater(top_speed * top_slip * model->per_rear_axle, fabs(steer_rate));
    int count =
        substep_count(moving * greater(turn_rate * (1 / substep_turn), 1 / longest_substep));
    double span = moving / count;
    for (int i = 0; i < count; i++) {
        at[0] = at[2];
        for (int half = 1; half <= 2; half++) {
            double time = (i + 0.5 * half) * span;
            at[half] = motion_at(model, speed + accel * time, state->steer + steer_rate * time);
        }
        integrate_substep(at, span, state);
    }

    /* The velocity turns with the body and with the slip angle, and the occupant feels both. */
    KinematicMotion end = stops ? (KinematicMotion){.course = {1, 0}} : at[2];
    state->drive = stops ? 0 : applied.accel;
    double across = end.speed * (end.yaw_rate + end.slip_per_steer * steer_rate);
    Vec2 body_accel = vec_from_frame((Vec2){stops ? 0 : accel, across}, end.course);
    state->velocity = body_velocity(&end);
    state->yaw_rate = end.yaw_rate;
    state->accel = body_accel.x;
    state->lat_accel = body_accel.y;
    state->steer = applied.steer;
}

const ModelType kinematic_model = {
    .info = {.name = "kinematic",
             .summary = "bicycle whose tyres never slide, about the centre of mass",
             .traits = FITS_CAR,
             .params = plant_car_params,
             .settings_size = sizeof(PlantSettings)},
    .create = create,
    .advance = advance,
};
