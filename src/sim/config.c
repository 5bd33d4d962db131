#include "sim/config.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "sim/own_parts.h"

const RoleInfo roles[ROLE_COUNT] = {
    [ROLE_PLANNER] = {"planner", planner_registry, {"frenet", "apf-droplet", "cruise"}},
    [ROLE_TRACKER] = {"tracker", tracker_registry, {"ltv-mpc", "pure-pursuit", "skid-steer"}},
    [ROLE_MODEL] = {"model", model_registry, {"3dof", "tracked"}},
};

const Param sim_params[] = {
    PARAM_REAL(SimSettings, step, UNIT_S, 0.05, 0.001, 0.5, CHOSEN,
               "time between commands of the tracker, and between rows of output"),
    PARAM_REAL(SimSettings, plan_period, UNIT_S, 0.1, 0.001, 2, CHOSEN,
               "time between calls of the planner, rounded to whole steps"),
    PARAM_REAL(SimSettings, sensor_range, UNIT_M, 200, 0, 1e4, CHOSEN | SCALED,
               "planners see the obstacles within this distance"),
    PARAM_BOOL(SimSettings, occlusion, false, CHOSEN,
               "obstacles hide each other; one that stood when last seen is remembered"),
    PARAM_REAL(SimSettings, sensor_delay, UNIT_S, 0, 0, 2, CHOSEN,
               "time from a sighting to the planner, rounded to whole steps"),
    PARAM_GROUP(SimSettings, noise, noise_params),
    PARAM_GROUP(SimSettings, ego_noise, ego_noise_params),
    PARAM_BOOL(SimSettings, foresight, false, CHOSEN,
               "planners get the true futures of recorded and scripted obstacles"),
    PARAM_REAL(SimSettings, foresight_time, UNIT_S, 30, 0.1, 600, CHOSEN | ADVANCED,
               "how long before it appears an obstacle is foreseen"),
    PARAM_REAL(SimSettings, actuation_delay, UNIT_S, 0, 0, 2, CHOSEN,
               "time from a command to the vehicle, rounded to whole steps"),
    PARAM_REAL(SimSettings, edge_tolerance, UNIT_M, 0.1, 0, 100, CHOSEN,
               "how far a corner may be over the road's edge"),
    PARAM_REAL(
        SimSettings, stuck_time, UNIT_S, 10, 0.1, 1e6, CHOSEN | SCALED,
        "a vehicle that stays within stuck_radius this long, short of its goal, is stuck; on "
        "open ground, by default at least the time for 12 lengths at max_speed"),
    PARAM_REAL(SimSettings, stuck_radius, UNIT_M, 2, 0.01, 100, CHOSEN | SCALED, "see stuck_time"),
    PARAM_REAL(SimSettings, stuck_share, UNIT_NONE, 0.2, 0.001, 1e6, CHOSEN | ADVANCED,
               "stuck_radius is at most this share of what the target speed covers in stuck_time"),
    PARAM_REAL(SimSettings, stuck_speed, UNIT_MPS, 0.05, 0.001, 1e3, CHOSEN | ADVANCED | SCALED,
               "a vehicle that still gains on its goal this fast is not stuck"),
    PARAM_REAL(SimSettings, circling_angle, UNIT_RAD, 4 * PI, PI, 1e4, CHOSEN | ADVANCED,
               "a vehicle that turns this far without progress to its goal is stuck"),
    PARAM_REAL(SimSettings, circling_progress, UNIT_M, 0.1, 0, 100, CHOSEN | ADVANCED | SCALED,
               "the least gain towards the goal that counts as progress"),
    PARAM_REAL(SimSettings, emergency_grip, UNIT_NONE, 0.8, 0.05, 1, CHOSEN | ADVANCED,
               "share of the road's grip used to brake when the planner or the tracker fails"),
    PARAM_REAL(SimSettings, reanchoring_shift, UNIT_M, 0.25, 0.001, 100, CHOSEN | ADVANCED | SCALED,
               "lateral error that new plans must take away to count as a reanchoring"),
    PARAM_END,
};

const PartInfo *role_find(Role role, const char *name)
{
    name = name_without_label(name);
    const OwnPart *own = own_part_find(role, name);
    if (own != NULL) {
        return own->info;
    }
    for (const PartInfo *const *part = roles[role].registry; *part != NULL; part++) {
        if (text_same((*part)->name, name)) {
            return *part;
        }
    }
    return NULL;
}

ParamText role_advice(Role role, const char *name)
{
    name = name_without_label(name);
    Suggestion suggestion = {.typed = name};
    for (const PartInfo *const *part = roles[role].registry; *part != NULL; part++) {
        suggestion_offer(&suggestion, (*part)->name);
    }
    ParamText advice = {""};
    if (role != ROLE_MODEL && name_refers_to_code(name)) {
        text_append(advice.text, sizeof advice.text,
                    "only --%s on the command line can name code to run; if you trust "
                    "'%.90s', pass it there; a configuration file may name it with --allow-code",
                    roles[role].key, name);
        return advice;
    }
    if (role != ROLE_MODEL && (strstr(name, ".py") != NULL || text_starts_with(name, "python"))) {
        text_append(
            advice.text, sizeof advice.text,
            "no %s is called '%.60s'; a program is run as 'exec:COMMAND' or 'serve:COMMAND'",
            roles[role].key, name);
        return advice;
    }
    text_append(advice.text, sizeof advice.text, "no %s is called '%.60s'; %s", roles[role].key,
                name, suggestion_advice(&suggestion));
    return advice;
}

const char *role_default(Role role, const Scenario *scenario)
{
    for (const char *const *name = roles[role].defaults; *name != NULL; name++) {
        const PartInfo *part = role_find(role, *name);
        if (part != NULL && part_mismatch(part, scenario) == NULL) {
            return *name;
        }
    }
    return roles[role].defaults[0];
}

const char *part_mismatch(const PartInfo *part, const Scenario *scenario)
{
    if (scenario->vehicle.kind == VEHICLE_CAR && !(part->traits & FITS_CAR)) {
        return "is for tracked vehicles, and this one is a car";
    }
    if (scenario->vehicle.kind == VEHICLE_TRACKED && !(part->traits & FITS_TRACKED)) {
        return "is for steered cars, and this vehicle runs on tracks";
    }
    if (scenario->road == NULL && (part->traits & NEEDS_ROAD)) {
        return "needs a road, and this scenario is open ground";
    }
    return NULL;
}

const char *role_key(const char *key, Role role)
{
    size_t length = strlen(roles[role].key);
    if (strncasecmp(key, roles[role].key, length) != 0) {
        return NULL;
    }
    return key[length] == '\0' ? "name" : key[length] == '.' ? key + length + 1 : NULL;
}

bool part_has_param(const PartInfo *part, const char *name)
{
    ParamList list;
    param_list(part->params, &list);
    const VeerParamSpec *declared = own_part_declared(part);
    return param_find(&list, name) != NULL ||
           (declared != NULL ? declared_find(declared, name) != NULL
                             : (part->traits & OPEN_PARAMS) != 0);
}
