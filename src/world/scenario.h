/* One scene: the ground, the ego vehicle and its goal, and the obstacles. All that it points to
 * lives in the arena it was read into. */
#pragma once

#include "road/road_place.h"
#include "traffic/traffic.h"
#include "world/mission.h"
#include "world/target_speed.h"

typedef struct {
    double x, y, heading, speed, target_speed;
    double yaw_rate; /* NAN for none */
    RoadPlace place;
    TargetSpeedSettings speed_choice;

    /* On a map, with no goal to lead it: places to pass, or the very line to follow. */
    const Vec2 *route, *path;
    size_t route_count, path_count;
} EgoStart;

/* A goal as written; what is not given is NAN. */
typedef struct {
    double x, y, radius, s;
    const Goal *full; /* of the kind GOAL_STATES, in place of the above; else NULL */
} GoalSpec;

/* The CommonRoad problem that a scenario was made from, for its solution to name. */
typedef struct {
    const char *benchmark; /* NULL if there is none */
    const char *version, *problem;
    const char *twin;  /* the id of the obstacle that was the ego again, and is left out; or NULL */
    int first_step;    /* the file's time step at t = 0 */
    int problem_count; /* in the file */
    bool starts_in_contact;      /* with an obstacle of the file that the run leaves out */
    double yaw_rate, slip_angle; /* at the start; NAN if the file gives none */

    /* Obstacles that a checker may put elsewhere than the run does, as they are there. They count
     * for the verdict alone. */
    const Obstacle *second_reading;
    size_t second_reading_count;

    /* Of the problem as the file gives it; NULL if that is not known. See problem_checksum.h. */
    const char *checksum;
    bool is_changed; /* the scenario has another checksum */
} CommonRoadOrigin;

typedef struct {
    const char *name;
    const char *description;
    double duration;
    double friction;  /* of open ground */
    const Road *road; /* NULL on open ground */
    EgoStart ego;
    Vehicle vehicle;
    GoalSpec goal;
    const Obstacle *obstacles;
    size_t obstacle_count;
    const struct Storyboard *storyboard; /* NULL if there is none */
    CommonRoadOrigin commonroad;
} Scenario;

extern const Param scenario_params[];
extern const Param ego_params[];
extern const Param goal_params[];

static inline Scale scenario_scale(const Scenario *scenario)
{
    return vehicle_scale(&scenario->vehicle, scenario->road != NULL);
}

GoalKind goal_kind(const GoalSpec *goal);

/* Fills in the part of a mission that the scenario decides. Its road runs the way the ego faces.
 * False when out of memory. */
bool scenario_mission(const Scenario *scenario, Arena *arena, Mission *mission);

static inline EgoMotion ego_motion(const VehicleState *ego)
{
    return (EgoMotion){ego->pose, state_world_velocity(ego)};
}

/* Puts the scenario's obstacles at their starts. False when out of memory. */
bool scenario_traffic(const Scenario *scenario, const Mission *mission, Arena *arena,
                      Traffic *traffic);
