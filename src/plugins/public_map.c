#include "plugins/public_map.h"

#include "base/number.h"

static VeerXY rounded(Vec2 point)
{
    return (VeerXY){number_as_written(point.x), number_as_written(point.y)};
}

static const VeerXY *rounded_points(const Vec2 *points, size_t count, Arena *arena)
{
    VeerXY *copy = ARENA_NEW(arena, VeerXY, count);
    for (size_t i = 0; copy != NULL && i < count; i++) {
        copy[i] = rounded(points[i]);
    }
    return copy;
}

static bool copy_lanelet(const LaneletMap *map, size_t index, VeerLanelet *all, Arena *arena)
{
    const Lanelet *own = &map->lanelets[index];
    const VeerLanelet **successors = ARENA_NEW(arena, const VeerLanelet *, own->successor_count);
    for (size_t i = 0; successors != NULL && i < own->successor_count; i++) {
        successors[i] = &all[own->successors[i] - map->lanelets];
    }
    const LaneletNeighbor left = own->beside[LANELET_LEFT];
    const LaneletNeighbor right = own->beside[LANELET_RIGHT];
    all[index] = (VeerLanelet){
        .id = own->id,
        .left = rounded_points(own->left, own->count, arena),
        .right = rounded_points(own->right, own->count, arena),
        .point_count = own->count,
        .successors = successors,
        .successor_count = own->successor_count,
        .left_neighbor = left.lanelet != NULL ? &all[left.lanelet - map->lanelets] : NULL,
        .right_neighbor = right.lanelet != NULL ? &all[right.lanelet - map->lanelets] : NULL,
        .left_oncoming = left.lanelet != NULL && left.oncoming,
        .right_oncoming = right.lanelet != NULL && right.oncoming,
        .closed = own->closed,
        .speed_limit = number_as_written(own->speed_limit),
    };
    return successors != NULL && all[index].left != NULL && all[index].right != NULL;
}

bool public_lanelets(const LaneletMap *map, Arena *arena, VeerMission *mission)
{
    VeerLanelet *all = ARENA_NEW(arena, VeerLanelet, map->count);
    const VeerLanelet **list = ARENA_NEW(arena, const VeerLanelet *, map->count);
    bool whole = all != NULL && list != NULL;
    for (size_t i = 0; whole && i < map->count; i++) {
        list[i] = &all[i];
        whole = copy_lanelet(map, i, all, arena);
    }
    mission->lanelets = list;
    mission->lanelet_count = map->count;
    return whole;
}

/* Up the right bound and back down the left, which is counter-clockwise. */
static const VeerXY *outline(const Lanelet *lanelet, Arena *arena)
{
    VeerXY *points = ARENA_NEW(arena, VeerXY, 2 * lanelet->count);
    for (size_t i = 0; points != NULL && i < lanelet->count; i++) {
        points[i] = rounded(lanelet->right[i]);
        points[2 * lanelet->count - 1 - i] = rounded(lanelet->left[i]);
    }
    return points;
}

static bool copy_area(const GoalArea *own, Arena *arena, VeerGoalArea *area)
{
    *area = (VeerGoalArea){.x = NAN, .y = NAN, .radius = NAN};
    if (own->lanelet != NULL) {
        area->lanelet = own->lanelet->id;
        area->polygon = outline(own->lanelet, arena);
        area->polygon_count = 2 * own->lanelet->count;
    } else if (own->polygon_count > 0) {
        area->polygon = rounded_points(own->polygon, own->polygon_count, arena);
        area->polygon_count = own->polygon_count;
    } else {
        area->x = number_as_written(own->center.x);
        area->y = number_as_written(own->center.y);
        area->radius = number_as_written(own->radius);
    }
    return area->polygon_count == 0 || area->polygon != NULL;
}

static double bound(double value)
{
    return isfinite(value) ? number_as_written(value) : NAN;
}

static const VeerGoalState *copy_state(const GoalState *own, Arena *arena)
{
    VeerGoalState *state = ARENA_NEW(arena, VeerGoalState, 1);
    VeerGoalArea *areas = ARENA_NEW(arena, VeerGoalArea, own->area_count);
    bool whole = state != NULL && areas != NULL;
    for (size_t i = 0; whole && i < own->area_count; i++) {
        whole = copy_area(&own->areas[i], arena, &areas[i]);
    }
    if (!whole) {
        return NULL;
    }
    *state = (VeerGoalState){
        .time_min = bound(own->time.low),
        .time_max = bound(own->time.high),
        .speed_min = bound(own->speed.low),
        .speed_max = bound(own->speed.high),
        .heading_min = bound(own->heading.low),
        .heading_max = bound(own->heading.high),
        .areas = areas,
        .area_count = own->area_count,
    };
    return state;
}

bool public_goal_states(const Goal *goal, Arena *arena, VeerMission *mission)
{
    size_t count = goal->kind == GOAL_STATES ? goal->state_count : 0;
    const VeerGoalState **states = ARENA_NEW(arena, const VeerGoalState *, count);
    bool whole = states != NULL;
    for (size_t i = 0; whole && i < count; i++) {
        states[i] = copy_state(&goal->states[i], arena);
        whole = states[i] != NULL;
    }
    mission->goal_states = states;
    mission->goal_state_count = count;
    return whole;
}
