#include "studies/search/gaps.h"

static const double map_reach = 1; /* m */

typedef struct {
    Watcher watcher;
    Mission mission;
    double inset;       /* m, the least so far */
    double *clearances; /* the least of each obstacle */
    size_t count;
} GapWatcher;

/* A map tells only how far a point is off it, so the corners are moved out to the sides. */
static double inset_on_map(const LaneletMap *map, Box box)
{
    Vec2 corners[4];
    box.half_width += map_reach;
    box_corners(&box, corners);
    double outside = 0;
    for (size_t i = 0; i < COUNT_OF(corners); i++) {
        outside = greater(outside, lanelet_map_gap(map, corners[i], map_reach));
    }
    return map_reach - outside;
}

static void watch_moment(Watcher *self, const Snapshot *now)
{
    GapWatcher *watcher = (GapWatcher *)self;
    const Road *road = watcher->mission.road;
    const Vehicle *vehicle = &watcher->mission.vehicle;
    const Box box = box_at(now->ego.pose, vehicle->length, vehicle->width);
    if (road != NULL) {
        watcher->inset =
            lesser(watcher->inset, road->map != NULL ? inset_on_map(road->map, box)
                                                     : -road_overhang(road, &box, now->place.s));
    }
    for (size_t i = 0; i < watcher->count && i < now->traffic->count; i++) {
        const ObstacleState *state = &now->traffic->states[i];
        const Shape *shape = &now->traffic->obstacles[i].shape;
        double *least = &watcher->clearances[i];
        if (!state->absent && box_point_gap(&box, state->pose.position) - shape->radius < *least) {
            *least = lesser(*least, shape_gap(shape, state->pose, &box));
        }
    }
}

static double shifted_geometric_mean(const double *values, size_t count, double shift)
{
    double sum = 0;
    double finite = 0;
    for (size_t i = 0; i < count; i++) {
        if (isfinite(values[i])) {
            sum += log(values[i] + shift);
            finite++;
        }
    }
    return finite > 0 ? greater(exp(sum / finite) - shift, 0) : NAN;
}

static RunGaps gaps_of(const GapWatcher *watcher, const Setup *setup, const RunResult *result)
{
    const Mission *mission = &watcher->mission;
    double edge = greater(watcher->inset + setup->config.sim.edge_tolerance, 0);
    double mean =
        shifted_geometric_mean(watcher->clearances, watcher->count, mission->vehicle.width);
    return (RunGaps){
        .edge = result->outcome == OUTCOME_OFF_ROAD ? 0
                : isfinite(edge)                    ? edge
                                                    : NAN,
        .mean_clearance = result->outcome == OUTCOME_COLLISION && watcher->count > 0 ? 0 : mean,
        .time_left = mission->goal.kind != GOAL_NONE
                         ? greater(mission->duration - result->metrics[METRIC_DURATION], 0)
                         : NAN,
    };
}

bool simulate_with_gaps(const Setup *setup, bool each_obstacle, RunResult *result, RunGaps *gaps)
{
    Arena arena = {0};
    GapWatcher watcher = {.watcher = {.moment = watch_moment},
                          .inset = INFINITY,
                          .count = each_obstacle ? setup->scenario.obstacle_count : 0};
    watcher.clearances = ARENA_NEW(&arena, double, watcher.count + 1);
    for (size_t i = 0; watcher.clearances != NULL && i < watcher.count; i++) {
        watcher.clearances[i] = INFINITY;
    }
    bool ran = watcher.clearances != NULL &&
               scenario_mission(&setup->scenario, &arena, &watcher.mission) &&
               simulate(setup, &watcher.watcher, NULL, result);
    *gaps = ran ? gaps_of(&watcher, setup, result) : NO_GAPS;
    arena_free(&arena);
    return ran;
}
