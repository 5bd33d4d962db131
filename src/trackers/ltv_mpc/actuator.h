/* What the tracker knows of the way from its commands to the vehicle: a dead time, and for the
 * steering a first-order lag after it. Both start as they were set, and are fitted to the measured
 * wheel angle once that contradicts them. It also remembers the commands that are under way. */
#pragma once

#include "base/arena.h"
#include "world/mission.h"

typedef struct {
    bool fit_actuator;
    double max_fit_delay, max_fit_lag;
} ActuatorSettings;

/* For PARAM_GROUP. */
extern const Param actuator_params[];

/* Least-squares sums for one dead time. `gap` is from the wheels to the command then due, and
 * `turn` is how far they went in that step. */
typedef struct {
    double gap_gap, gap_turn;
} DelayFit;

typedef struct {
    size_t delay; /* in steps */
    double share; /* of the way to their command that the wheels cover in a step; 1 with no lag */

    Command *history; /* a ring buffer */
    size_t capacity, given;

    DelayFit *fits; /* by dead time; NULL if nothing is fitted */
    double turn_turn;
    double last_steer;
    double min_share;
    double max_turn; /* rad in a step, at the vehicle's own limit */
} Actuator;

/* `delay` is the dead time to start with, in s. False when memory runs out. */
bool actuator_init(Actuator *actuator, const ActuatorSettings *settings, double delay,
                   const Mission *mission, Arena *arena);

/* Each step takes one call of each, in this order. */
void actuator_observe(Actuator *actuator, double steer);
void actuator_record(Actuator *actuator, Command command);

/* The command given `age` steps ago, from 1 to delay + 1. As in world/delay.h, the first counts as
 * having been given all along. One must have been recorded. */
Command actuator_command(const Actuator *actuator, size_t age);

/* Whether wheels that are taken to have no lag fall short of the command that was last due. They
 * then count as having reached it, so that increments add up from command to command (Bai et al.,
 * eq. 28), and a slow actuator does not swallow them. */
bool actuator_is_overdue(const Actuator *actuator, double steer);

/* Where wheels at `steer` are after one step under the command `wanted`. */
double actuator_response(const Actuator *actuator, double steer, double wanted);

/* The command that brings them from `steer` to `goal` in one step. */
double actuator_inverse(const Actuator *actuator, double steer, double goal);
