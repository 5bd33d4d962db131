#include "sim/commonroad_vehicle.h"

#include "base/number.h"

/* The benchmark fixes all of these, so none is a parameter. SI units. */
static const double front_axle = 1.1562, rear_axle = 1.4227, wheelbase = 1.1562 + 1.4227;
static const double mass_per_inertia = 1093.3 / 1791.6, mass_height = 0.6137;
static const double tyre_stiffness = 21.92; /* side force per load and rad */
static const double gravity = 9.81;
static const double max_steer = 1.066, max_steer_rate = 0.4, max_accel = 11.5, power_speed = 7.319;
static const double slipping_speed = 0.1; /* below it ST is kinematic */

enum {
    MISS_X,
    MISS_Y,
    MISS_HEADING,
    MISS_SPEED,
    MISSES,
    FIT_ROUNDS = 4
};
static const double miss_limits[MISSES] = {0.02, 0.02, 0.03, 0.1};

/* Shares of those limits. Another checker integrates and fits a little differently, and must not
 * refuse what this one accepts. */
static const double plain_share = 0.99, fitted_share = 0.95;

typedef struct {
    SolutionModel model;
    SolutionState from, to; /* at the model's own point */
    double span;
} SolutionStep;

SolutionState solution_state(SolutionModel model, const VehicleState *ego)
{
    bool slips = model == SOLUTION_ST;
    return (SolutionState){
        .x = number_as_written(ego->pose.position.x),
        .y = number_as_written(ego->pose.position.y),
        .steer = number_as_written(ego->steer),
        .speed = number_as_written(slips ? state_speed(ego) : ego->velocity.x),
        .heading = number_as_written(ego->heading),
        .yaw_rate = slips ? number_as_written(ego->yaw_rate) : 0,
        .slip = slips ? number_as_written(state_slip_angle(ego)) : 0,
    };
}

double solution_steer_for(double speed, double yaw_rate)
{
    return atan(wheelbase * yaw_rate / greater(speed, slipping_speed));
}

/* An input is the steering rate, as x, and the acceleration, as y. */
static SolutionState rates_of(SolutionModel model, const SolutionState *at, Vec2 input)
{
    SolutionState rate = {.steer = input.x, .speed = input.y};
    double course = at->heading;
    if (model == SOLUTION_KS || fabs(at->speed) < slipping_speed) {
        rate.heading = at->speed * tan(at->steer) / wheelbase;
    } else {
        double curvature = at->yaw_rate / at->speed;
        double front = tyre_stiffness / wheelbase * (gravity * rear_axle - input.y * mass_height) *
                       (at->steer - at->slip - front_axle * curvature);
        double rear = tyre_stiffness / wheelbase * (gravity * front_axle + input.y * mass_height) *
                      (rear_axle * curvature - at->slip);
        course += at->slip;
        rate.heading = at->yaw_rate;
        rate.yaw_rate = mass_per_inertia * (front_axle * front - rear_axle * rear);
        rate.slip = (front + rear) / at->speed - at->yaw_rate;
    }
    Vec2 velocity = vec_scale(vec_from_angle(course), at->speed);
    rate.x = velocity.x;
    rate.y = velocity.y;
    return rate;
}

static SolutionState moved_on(const SolutionState *at, const SolutionState *rate, double span)
{
    return (SolutionState){at->x + span * rate->x,
                           at->y + span * rate->y,
                           at->steer + span * rate->steer,
                           at->speed + span * rate->speed,
                           at->heading + span * rate->heading,
                           at->yaw_rate + span * rate->yaw_rate,
                           at->slip + span * rate->slip};
}

/* ST's tyres settle at about 215 / speed per second, which bounds a stable substep. */
static double longest_substep(const SolutionStep *step, double speed, double end_speed)
{
    const double longest = 0.05;
    bool slips = step->model == SOLUTION_ST && greater(speed, end_speed) >= slipping_speed;
    return slips ? lesser(greater(speed, slipping_speed) / 200, longest) : longest;
}

/* By the classical Runge-Kutta method. */
static void find_misses(const SolutionStep *step, Vec2 input, double misses[MISSES])
{
    static const double shares[] = {0, 0.5, 0.5, 1};
    static const double weights[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    SolutionState at = step->from;
    double end_speed = fabs(at.speed + input.y * step->span);
    for (double left = step->span; left > 1e-9;) {
        double span = lesser(left, longest_substep(step, fabs(at.speed), end_speed));
        const SolutionState start = at;
        SolutionState rate = {0};
        for (size_t i = 0; i < 4; i++) {
            SolutionState probe = moved_on(&start, &rate, shares[i] * span);
            rate = rates_of(step->model, &probe, input);
            at = moved_on(&at, &rate, weights[i] * span);
        }
        left -= span;
    }
    misses[MISS_X] = at.x - step->to.x;
    misses[MISS_Y] = at.y - step->to.y;
    misses[MISS_HEADING] = wrap_angle(at.heading - step->to.heading);
    misses[MISS_SPEED] = at.speed - step->to.speed;
}

static bool are_within(const double misses[MISSES], double share)
{
    for (size_t i = 0; i < MISSES; i++) {
        if (!(fabs(misses[i]) < share * miss_limits[i])) {
            return false;
        }
    }
    return true;
}

/* One Gauss-Newton step on the sum of the squared misses, within the limits. The two inputs act
 * nearly at right angles, so each is fitted in turn. */
static Vec2 better_input(const SolutionStep *step, Vec2 input, Interval accels,
                         const double misses[MISSES])
{
    const double nudge = 1e-3;
    double by_steer[MISSES];
    double by_accel[MISSES];
    find_misses(step, (Vec2){input.x + nudge, input.y}, by_steer);
    find_misses(step, (Vec2){input.x, input.y + nudge}, by_accel);
    Vec2 gradient = {0, 0};
    Vec2 curvature = {1e-18, 1e-18};
    double coupling = 0;
    for (size_t i = 0; i < MISSES; i++) {
        Vec2 slope = {(by_steer[i] - misses[i]) / nudge, (by_accel[i] - misses[i]) / nudge};
        gradient = vec_step(gradient, slope, misses[i]);
        curvature = vec_add(curvature, (Vec2){square(slope.x), square(slope.y)});
        coupling += slope.x * slope.y;
    }
    double steer_rate = clamp(input.x - gradient.x / curvature.x, -max_steer_rate, max_steer_rate);
    gradient.y += coupling * (steer_rate - input.x);
    return (Vec2){steer_rate, clamp(input.y - gradient.y / curvature.y, accels.low, accels.high)};
}

static SolutionState at_model_point(SolutionModel model, SolutionState state)
{
    if (model == SOLUTION_KS) {
        state.x -= rear_axle * cos(state.heading);
        state.y -= rear_axle * sin(state.heading);
    }
    return state;
}

bool solution_step_is_feasible(SolutionModel model, const SolutionState *from,
                               const SolutionState *to, double step)
{
    const SolutionStep way = {model, at_model_point(model, *from), at_model_point(model, *to),
                              step};
    double sideways = from->speed * rates_of(model, from, (Vec2){0, 0}).heading;
    if (!(fabs(sideways) < max_accel && fabs(from->steer) <= max_steer + 1e-6)) {
        return false;
    }
    double grip = sqrt(square(max_accel) - square(sideways));
    Interval accels = {-grip,
                       lesser(grip, max_accel * power_speed / greater(from->speed, power_speed))};
    Vec2 input = {clamp((to->steer - from->steer) / step, -max_steer_rate, max_steer_rate),
                  clamp((to->speed - from->speed) / step, accels.low, accels.high)};
    double misses[MISSES];
    find_misses(&way, input, misses);
    if (are_within(misses, plain_share)) {
        return true;
    }
    for (int i = 0; i < FIT_ROUNDS; i++) {
        input = better_input(&way, input, accels, misses);
        find_misses(&way, input, misses);
    }
    return are_within(misses, fitted_share);
}
