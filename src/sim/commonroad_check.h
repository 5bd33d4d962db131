/* Whether a run is a valid solution of the CommonRoad file that its scenario was made from. It
 * follows the run step by step, in constant memory. docs/commonroad.md has the rules. */
#pragma once

#include "sim/commonroad_vehicle.h"
#include "sim/judge.h"
#include "sim/metrics.h"

/* Of several, the one that comes first here is reported. */
typedef enum {
    SOLUTION_VALID,
    SOLUTION_CHANGED, /* the run is not of the problem in the file */
    SOLUTION_START,
    SOLUTION_OFF_ROAD,
    SOLUTION_COLLISION,
    SOLUTION_GOAL,
    SOLUTION_INFEASIBLE,
    SOLUTION_MISSING_PROBLEM, /* nothing is wrong with it, but the file has other problems too */
    SOLUTION_FAULTS,
} SolutionFault;

extern const char *const solution_fault_names[];

typedef struct {
    const Scenario *scenario;
    SolutionModel model;
    bool applies, has_met_goal;
    SolutionFault fault;
    size_t states; /* so far */
    SolutionState last;
    double time_before;
    VehicleState ego_before;
} SolutionCheck;

static inline bool has_solution(const Scenario *scenario)
{
    return scenario->commonroad.benchmark != NULL && scenario->goal.full != NULL;
}

/* The model that describes what a stack drives. */
SolutionModel solution_model(const Config *config);

bool solution_is_on_road(const Scenario *scenario, const Box *footprint);

/* Whether a vehicle at the start touches an obstacle of the file, in either reading. */
bool solution_starts_in_contact(const Scenario *scenario, const Box *footprint);

/* Whether the setup and its other problems are all those of the file. */
bool solution_has_every_problem(const Setup *setup);

void solution_check_start(SolutionCheck *check, const Setup *setup);

/* Takes a moment that has been judged. Time steps between two moments are interpolated. */
void solution_check_add(SolutionCheck *check, const Snapshot *now);

/* Takes account of the fault that solution_check_finish found in another problem of the file.
 * Returns whether that is now the one in `metrics`. */
bool solution_check_join(double metrics[METRIC_COUNT], double other_fault);

/* Writes commonroad_valid and commonroad_fault; NAN if there is no file to judge by. */
void solution_check_finish(SolutionCheck *check, Outcome outcome, double metrics[METRIC_COUNT]);
