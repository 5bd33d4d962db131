#include "trackers/ltv_mpc/bicycle.h"

#include "numeric/pair.h"

/* Minus the angle at which a point `lever` ahead of the centre of mass travels. */
static Linearised axle_slip(const Bicycle *bicycle, const double *state, double lever)
{
    double slope = (state[STATE_VY] + lever * state[STATE_YAW_RATE]) / bicycle->speed;
    double by_vy = -1 / (bicycle->speed * (1 + slope * slope));
    return (Linearised){-atan(slope), {[STATE_VY] = by_vy, [STATE_YAW_RATE] = lever * by_vy}};
}

static Linearised weighted_sum(const Linearised *a, double of_a, const Linearised *b, double of_b)
{
    Linearised sum = {.value = of_a * a->value + of_b * b->value};
    for (int i = 0; i < BICYCLE_STATES; i++) {
        sum.by[i] = of_a * a->by[i] + of_b * b->by[i];
    }
    return sum;
}

static void derive_vy_rate(const Bicycle *bicycle, LinearBicycle *linear)
{
    linear->vy_rate = linear->lat_accel;
    linear->vy_rate.value -= bicycle->speed * linear->state[STATE_YAW_RATE];
    linear->vy_rate.by[STATE_YAW_RATE] -= bicycle->speed;
}

void bicycle_linearise(const Bicycle *bicycle, const double state[BICYCLE_STATES],
                       LinearBicycle *linear)
{
    memcpy(linear->state, state, sizeof linear->state);
    linear->rear_slip = axle_slip(bicycle, state, -bicycle->rear_axle);
    linear->front_slip = axle_slip(bicycle, state, bicycle->front_axle);
    linear->front_slip.value += state[STATE_STEER];
    linear->front_slip.by[STATE_STEER] = 1;

    /* The front force acts across the body by cos(steer). */
    Linearised turned = linear->front_slip;
    turned.by[STATE_STEER] -= turned.value * sin(state[STATE_STEER]) / cos(state[STATE_STEER]);
    double front = bicycle->front_stiffness * cos(state[STATE_STEER]);
    double rear = bicycle->rear_stiffness;
    linear->lat_accel =
        weighted_sum(&turned, front / bicycle->mass, &linear->rear_slip, rear / bicycle->mass);
    linear->yaw_accel =
        weighted_sum(&turned, front * bicycle->front_axle / bicycle->yaw_inertia,
                     &linear->rear_slip, -rear * bicycle->rear_axle / bicycle->yaw_inertia);
    derive_vy_rate(bicycle, linear);

    double sine = sin(state[STATE_HEADING]);
    double cosine = cos(state[STATE_HEADING]);
    linear->offset_rate = (Linearised){
        bicycle->speed * sine + state[STATE_VY] * cosine,
        {[STATE_HEADING] = bicycle->speed * cosine - state[STATE_VY] * sine, [STATE_VY] = cosine},
    };
}

void bicycle_adapt(Bicycle *bicycle, LinearBicycle *linear, double compliance, double lat_accel)
{
    double scale = 1 / compliance;
    bicycle->front_stiffness *= scale;
    bicycle->rear_stiffness *= scale;
    for (int i = 0; i < BICYCLE_STATES; i++) {
        linear->lat_accel.by[i] *= scale;
        linear->yaw_accel.by[i] *= scale;
    }
    linear->yaw_accel.value *= scale;
    linear->lat_accel.value = lat_accel;
    derive_vy_rate(bicycle, linear);
}

Linearised bicycle_offset_accel(const LinearBicycle *linear)
{
    Linearised yaw_rate = {linear->state[STATE_YAW_RATE], {[STATE_YAW_RATE] = 1}};
    return weighted_sum(&yaw_rate, linear->offset_rate.by[STATE_HEADING], &linear->vy_rate,
                        linear->offset_rate.by[STATE_VY]);
}

double bicycle_gain(const Bicycle *bicycle)
{
    double wheelbase = bicycle->front_axle + bicycle->rear_axle;
    double understeer = bicycle->mass / wheelbase *
                        (bicycle->rear_axle / bicycle->front_stiffness -
                         bicycle->front_axle / bicycle->rear_stiffness);
    double speed2 = square(bicycle->speed);
    return speed2 / greater(wheelbase + understeer * speed2, 0.5 * wheelbase);
}

/* Two state vectors, advanced together. */
typedef struct {
    Pair at[BICYCLE_STATES];
} StatePair;

/* Solves x = from + h (Ax + forcing). Only lateral speed and yaw rate depend on each other. */
static inline StatePair implicit_stage(const LinearBicycle *linear, const StatePair *from,
                                       const StatePair *forcing, double h)
{
    const double *vy = linear->vy_rate.by;
    const double *yaw = linear->yaw_accel.by;
    const double *offset_rate = linear->offset_rate.by;
    StatePair x;
    for (int i = 0; i < BICYCLE_STATES; i++) {
        x.at[i] = from->at[i] + h * forcing->at[i];
    }
    Pair first = x.at[STATE_VY] + h * vy[STATE_STEER] * x.at[STATE_STEER];
    Pair second = x.at[STATE_YAW_RATE] + h * yaw[STATE_STEER] * x.at[STATE_STEER];
    double a = 1 - h * vy[STATE_VY];
    double b = h * vy[STATE_YAW_RATE];
    double c = h * yaw[STATE_VY];
    double d = 1 - h * yaw[STATE_YAW_RATE];
    double scale = 1 / (a * d - b * c);
    x.at[STATE_VY] = scale * (d * first + b * second);
    x.at[STATE_YAW_RATE] = scale * (c * first + a * second);
    x.at[STATE_HEADING] += h * x.at[STATE_YAW_RATE];
    x.at[STATE_OFFSET] += h * (offset_rate[STATE_HEADING] * x.at[STATE_HEADING] +
                               offset_rate[STATE_VY] * x.at[STATE_VY]);
    return x;
}

/* One step of the two-stage, second-order, L-stable Runge-Kutta method. The tyres' time constants
 * shrink with the speed, so the papers' forward Euler step diverges below about 4 m/s. */
static inline StatePair advance(const LinearBicycle *linear, StatePair from, StatePair forcing,
                                double period)
{
    const double gamma = 1 - M_SQRT1_2;
    StatePair stage = implicit_stage(linear, &from, &forcing, gamma * period);
    for (int i = 0; i < BICYCLE_STATES; i++) {
        from.at[i] += (1 - gamma) / gamma * (stage.at[i] - from.at[i]);
    }
    return implicit_stage(linear, &from, &forcing, gamma * period);
}

/* Element 0 drives the free motion, and element 1 the response to a unit steering rate. */
static inline StatePair forcing_of(const LinearBicycle *linear)
{
    return (StatePair){{
        {linear->offset_rate.value, 0},
        {linear->state[STATE_YAW_RATE], 0},
        {linear->vy_rate.value, 0},
        {linear->yaw_accel.value, 0},
        {0, 1},
    }};
}

void bicycle_step(const LinearBicycle *linear, double steer_rate, double period,
                  double change[BICYCLE_STATES])
{
    StatePair x;
    for (int i = 0; i < BICYCLE_STATES; i++) {
        x.at[i] = (Pair){change[i], 0};
    }
    x = advance(linear, x, forcing_of(linear), period);
    for (int i = 0; i < BICYCLE_STATES; i++) {
        change[i] = x.at[i][0] + steer_rate * x.at[i][1];
    }
}

void bicycle_predict(const LinearBicycle *linear, const Condenser *horizon, double period,
                     const double *turns, Response changes[BICYCLE_STATES])
{
    const StatePair none = {0};
    StatePair pushed = advance(linear, none, forcing_of(linear), period);
    StatePair body = advance(linear, (StatePair){{[STATE_VY] = {1, 0}, [STATE_YAW_RATE] = {0, 1}}},
                             none, period);
    StatePair steered = advance(linear, (StatePair){{[STATE_STEER] = {1, 1}}}, none, period);
    double travel = period * linear->offset_rate.by[STATE_HEADING];

    StatePair x = none;
    for (size_t k = 0; k < horizon->steps; k++) {
        Pair active = {1, k < horizon->stride};
        Pair turn = {turns[k], 0};
        StatePair next;
        for (int i = 0; i < STATE_STEER; i++) {
            next.at[i] = (active * pushed.at[i] + steered.at[i][0] * x.at[STATE_STEER]) +
                         (body.at[i][0] * x.at[STATE_VY] + body.at[i][1] * x.at[STATE_YAW_RATE]);
        }
        next.at[STATE_OFFSET] += x.at[STATE_OFFSET] + travel * (x.at[STATE_HEADING] - 0.5 * turn);
        next.at[STATE_HEADING] += x.at[STATE_HEADING] - turn;
        next.at[STATE_STEER] = x.at[STATE_STEER] + active * pushed.at[STATE_STEER];
        x = next;
        for (int i = 0; i < BICYCLE_STATES; i++) {
            changes[i].free[k] = x.at[i][0];
            changes[i].forced[k] = x.at[i][1];
        }
    }
}
