#include "trackers/ltv_mpc/actuator.h"

/* A squared error below this share of the sums, or below the square of `least_turn` in rad, is
 * rounding. */
static const double rounding_share = 1e-9;
static const double least_turn = 1e-9;

/* Another model takes over only if it leaves less than this share of the squared error. */
static const double takeover_share = 0.5;

const Param actuator_params[] = {
    PARAM_BOOL(ActuatorSettings, fit_actuator, true, CHOSEN,
               "fit the delay and the steering's lag to the measured wheel angle"),
    PARAM_REAL(ActuatorSettings, max_fit_delay, UNIT_S, 0.5, 0, 2, CHOSEN | ADVANCED,
               "longest delay that this fit tries, unless `delay` is longer"),
    PARAM_REAL(ActuatorSettings, max_fit_lag, UNIT_S, 1, 0.01, 2, CHOSEN | ADVANCED,
               "longest time constant of the steering that it tries"),
    PARAM_END,
};

bool actuator_init(Actuator *actuator, const ActuatorSettings *settings, double delay,
                   const Mission *mission, Arena *arena)
{
    double longest = settings->fit_actuator ? greater(delay, settings->max_fit_delay) : delay;
    size_t capacity = (size_t)round(longest / mission->step) + 1;
    *actuator = (Actuator){
        .delay = (size_t)round(delay / mission->step),
        .share = 1,
        .history = ARENA_NEW(arena, Command, capacity),
        .capacity = capacity,
        .fits = settings->fit_actuator ? ARENA_NEW(arena, DelayFit, capacity) : NULL,
        .min_share = -expm1(-mission->step / settings->max_fit_lag),
        .max_turn = mission->vehicle.car.max_steer_rate * mission->step,
    };
    return actuator->history != NULL && (actuator->fits != NULL || !settings->fit_actuator);
}

void actuator_record(Actuator *actuator, Command command)
{
    actuator->history[actuator->given++ % actuator->capacity] = command;
    for (size_t i = 1; actuator->given == 1 && i < actuator->capacity; i++) {
        actuator->history[i] = command;
    }
}

Command actuator_command(const Actuator *actuator, size_t age)
{
    return actuator->history[(actuator->given + actuator->capacity - age) % actuator->capacity];
}

static double squared_error(const Actuator *actuator, size_t delay, double share)
{
    const DelayFit *fit = &actuator->fits[delay];
    return actuator->turn_turn + share * (share * fit->gap_gap - 2 * fit->gap_turn);
}

static void add_sample(Actuator *actuator, double from, double turn)
{
    size_t slot = actuator->given % actuator->capacity;
    for (size_t delay = 0; delay < actuator->capacity; delay++) {
        slot = (slot > 0 ? slot : actuator->capacity) - 1;
        double gap = actuator->history[slot].steer - from;
        actuator->fits[delay].gap_gap += gap * gap;
        actuator->fits[delay].gap_turn += gap * turn;
    }
    actuator->turn_turn += turn * turn;
}

/* Of dead times that fit alike, the present one stays, or else the shortest is taken. */
static void choose_model(Actuator *actuator)
{
    size_t present = actuator->delay;
    double error = squared_error(actuator, present, actuator->share);
    double rounding = square(least_turn) +
                      rounding_share * (actuator->turn_turn + actuator->fits[present].gap_gap);
    for (size_t i = 0; i <= actuator->capacity && error > rounding; i++) {
        size_t delay = i == 0 ? present : i - 1;
        const DelayFit *fit = &actuator->fits[delay];
        double share = fit->gap_gap > square(least_turn)
                           ? clamp(fit->gap_turn / fit->gap_gap, actuator->min_share, 1)
                           : 1;
        double left = squared_error(actuator, delay, share);
        if (left < takeover_share * error) {
            actuator->delay = delay;
            actuator->share = share;
            error = left;
        }
    }
}

void actuator_observe(Actuator *actuator, double steer)
{
    double from = actuator->last_steer;
    actuator->last_steer = steer;
    /* Wheels that turn as fast as they can say nothing of how far their command is. */
    bool saturated = fabs(steer - from) > actuator->max_turn - least_turn;
    if (actuator->fits != NULL && actuator->given > 0 && !saturated) {
        add_sample(actuator, from, steer - from);
        choose_model(actuator);
    }
}

bool actuator_is_overdue(const Actuator *actuator, double steer)
{
    return actuator->given > 0 && actuator->share == 1 &&
           fabs(actuator_command(actuator, actuator->delay + 1).steer - steer) > least_turn;
}

double actuator_response(const Actuator *actuator, double steer, double wanted)
{
    double reached = actuator->share < 1 ? lerp(steer, wanted, actuator->share) : wanted;
    return clamp(reached, steer - actuator->max_turn, steer + actuator->max_turn);
}

double actuator_inverse(const Actuator *actuator, double steer, double goal)
{
    return actuator->share < 1 ? steer + (goal - steer) / actuator->share : goal;
}
