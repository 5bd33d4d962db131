#include "formats/ego_way_json.h"

#include "formats/scenario_json.h"

static const double destination_radius = 0.5; /* m; it lies within one lane */
static const double missed_distance = 3;      /* m off the road */

enum {
    MAX_CHECKED_POINTS = 32
};

static const Vec2 *read_ego_way(const Reader *reader, const cJSON *ego, const char *key,
                                const Road *road, size_t *count)
{
    const KeyPath *path = AT_KEY(AT_KEY(NULL, "ego"), key);
    const cJSON *list = json_member(ego, key);
    if (list != NULL && (road == NULL || road->map == NULL)) {
        read_fault(reader, path, "is for a road with lanelets; leave it out");
    }
    const Vec2 *points =
        list != NULL ? read_points(reader, list, path, MAX_REFERENCE_POINTS, count) : NULL;
    *count = points != NULL ? *count : 0;
    return points;
}

void ego_way_read(const Reader *reader, const cJSON *object, const Road *road, EgoStart *ego)
{
    ego->route = read_ego_way(reader, object, "route", road, &ego->route_count);
    ego->path = read_ego_way(reader, object, "path", road, &ego->path_count);
}

GoalArea ego_way_destination(const Scenario *scenario)
{
    const EgoStart *ego = &scenario->ego;
    const GoalSpec *spec = &scenario->goal;
    if (goal_kind(spec) == GOAL_DISC || ego->path_count + ego->route_count == 0) {
        return (GoalArea){.center = {spec->x, spec->y}, .radius = spec->radius};
    }
    return (GoalArea){.center = ego->path_count > 0 ? ego->path[ego->path_count - 1]
                                                    : ego->route[ego->route_count - 1],
                      .radius = destination_radius};
}

/* The route is the cheapest to the last point, so it may have missed the others. */
static void check_passed(const Reader *reader, const Road *road, const Vec2 *points, size_t count,
                         const char *key)
{
    const size_t stride = count / MAX_CHECKED_POINTS + 1;
    for (size_t i = 0; i < count; i += stride) {
        const Frenet foot = frame_locate(&road->frame, points[i], NAN);
        const RoadSection *section = road_section_at(road, foot.s);
        if (section != NULL && foot.s > road->route_start &&
            interval_gap(interval_around(foot.d, 0), section->edges.paved) > missed_distance) {
            read_fault(reader, AT_KEY(AT_KEY(NULL, "ego"), key),
                       "the shortest way by the lanes to its end misses (%g, %g); end it earlier",
                       points[i].x, points[i].y);
            return;
        }
    }
}

void ego_way_check(const Reader *reader, const Road *road, const EgoStart *ego)
{
    check_passed(reader, road, ego->route, ego->route_count, "route");
    check_passed(reader, road, ego->path, ego->path_count, "path");
}
