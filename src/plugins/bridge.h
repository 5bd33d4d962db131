/* Converts missions, observations and plans between veer's own types and those of <veer/planner.h>.
 */
#pragma once

#include <veer/planner.h>

#include "planners/planner.h"
#include "plugins/public_forecasts.h"
#include "plugins/public_mission.h"

enum {
    BRIDGE_MAX_MODES = 64
};

/* What the settings of a user's planner start with. */
typedef struct {
    OpenSettings open;
    double send_forecast, send_forecast_step;
} BridgeSettings;

extern const Param bridge_params[];

/* For PartInfo.conflict. */
const char *bridge_conflict(const void *given);

/* Start it as {0}. */
typedef struct {
    const Mission *own;
    bool rounds;
    VeerMission mission;
    VeerObservation seen;
    VeerPlan plan;

    VeerBody *bodies;           /* the ego, then the obstacles */
    const VeerBody **obstacles; /* those that are there, then those that are expected */
    VeerFutureState *futures;   /* FUTURE_SAMPLES for each; NULL without foresight */
    PublicForecasts *forecasts; /* NULL without send_forecast */
    VeerPoint points[TRAJECTORY_CAPACITY];
    char modes[BRIDGE_MAX_MODES][sizeof((VeerPlan){0}.mode)];
    size_t mode_count;
} Bridge;

/* False when out of memory. */
bool bridge_init(Bridge *bridge, const BridgeSettings *settings, MissionDetail detail,
                 const Mission *mission, Arena *arena);

/* Fills in bridge->seen, and empties bridge->plan. */
void bridge_observe(Bridge *bridge, const Observation *seen);

/* Takes bridge->plan, for which the user's planner returned `answer`. An invalid plan is
 * PLAN_BROKEN. */
PlanStatus bridge_answer(Bridge *bridge, int answer, const Observation *seen, Plan *plan);

/* `place` is the ego's in Mission.frame. */
VeerBody bridge_ego(const Mission *mission, const VehicleState *ego, Frenet place);

/* Takes the fields that this kind of vehicle has. Returns NULL, or what is wrong with them. */
const char *bridge_command(const Mission *mission, VeerCommand given, Command *command);

/* A user's buffer as a string that is safe to write anywhere. */
const char *bridge_safe_text(char *text, size_t size);
