#include "planners/zhai/virtual_goal.h"

const Param virtual_goal_params[] = {
    PARAM_BOOL(VirtualGoalSettings, virtual_goals, true, PAPER,
               "aim at a virtual goal while a large obstacle hides the real one (Fig. 6)"),
    PARAM_REAL(VirtualGoalSettings, large_obstacle, UNIT_M, 10, 0, 1000, CHOSEN | SCALED,
               "an obstacle this far across counts as large"),
    PARAM_BOOL(VirtualGoalSettings, virtual_goal_extension, true, CHOSEN,
               "draw Fig. 6's line on the convex hull, and move its point out past the obstacle"),
    PARAM_REAL(VirtualGoalSettings, virtual_goal_gap, UNIT_M, 3, 0.01, 20,
               CHOSEN | ADVANCED | SCALED,
               "gap between the outline and a vehicle at Fig. 6's point"),
    PARAM_REAL(VirtualGoalSettings, virtual_goal_sight_share, UNIT_NONE, 0.7, 0.1, 1,
               CHOSEN | ADVANCED,
               "share of that distance, or of its ends', that a way keeps if it counts as free"),
    PARAM_END,
};

static const double tie_tolerance = 1e-6; /* m; of two ways this alike, the left one is taken */

bool virtual_goal_init(VirtualGoalFinder *finder, const VirtualGoalSettings *settings,
                       const Mission *mission, Arena *arena)
{
    finder->settings = settings;
    finder->vehicle_width = mission->vehicle.width;
    finder->groups = ARENA_NEW(arena, size_t, mission->max_obstacles + 1);
    return finder->groups != NULL && flat_obstacles_init(&finder->large, mission, arena);
}

/* From the outline to the vehicle's centre, in m. */
static double standoff(const VirtualGoalFinder *finder)
{
    return 0.5 * finder->vehicle_width + finder->settings->virtual_goal_gap;
}

static void join_groups(VirtualGoalFinder *finder, size_t kept, size_t joined)
{
    for (size_t i = 0; i < finder->large.count; i++) {
        finder->groups[i] = finder->groups[i] == joined ? kept : finder->groups[i];
    }
}

void virtual_goal_observe(VirtualGoalFinder *finder, const FlatObstacles *obstacles)
{
    FlatObstacles *large = &finder->large;
    large->count = 0;
    finder->hull_group = SIZE_MAX;
    for (size_t i = 0; i < obstacles->count; i++) {
        const FlatObstacle *obstacle = &obstacles->items[i];
        if (!obstacle->stands || 2 * obstacle->shape->radius < finder->settings->large_obstacle) {
            continue;
        }
        size_t added = large->count++;
        large->items[added] = *obstacle;
        finder->groups[added] = added;
        Box bounds = shape_bounds(obstacle->shape, obstacle->pose);
        for (size_t other = 0; other < added; other++) {
            if (finder->groups[other] != added &&
                flat_obstacle_is_within(&large->items[other], &bounds, 2 * standoff(finder))) {
                join_groups(finder, added, finder->groups[other]);
            }
        }
    }
}

static Vec2 nearest_of(const FlatObstacle *obstacle, Vec2 point)
{
    return shape_nearest(obstacle->shape, obstacle->pose, point);
}

/* The nearest large obstacle on the straight way; SIZE_MAX if there is none. */
static size_t first_in_the_way(const VirtualGoalFinder *finder, Vec2 position, Vec2 goal)
{
    Vec2 way = vec_sub(goal, position);
    Box line = {vec_lerp(position, goal, 0.5), vec_unit(way, (Vec2){1, 0}), 0.5 * vec_length(way),
                0};
    size_t first = SIZE_MAX;
    double least = INFINITY;
    for (size_t i = 0; i < finder->large.count; i++) {
        const FlatObstacle *obstacle = &finder->large.items[i];
        double distance = vec_distance(nearest_of(obstacle, position), position);
        double ends = lesser(distance, vec_distance(nearest_of(obstacle, goal), goal));
        double room = finder->settings->virtual_goal_sight_share * lesser(standoff(finder), ends);
        if (distance < least && room > 0 && flat_obstacle_is_within(obstacle, &line, room)) {
            least = distance;
            first = i;
        }
    }
    return first;
}

/* The point of the outline that lies furthest along a unit direction. */
static Vec2 furthest_of(const FlatObstacle *obstacle, Vec2 direction)
{
    const Shape *shape = obstacle->shape;
    Vec2 local = vec_to_frame(direction, obstacle->pose.facing);
    Vec2 point = vec_scale(local, shape->radius);
    if (shape->kind == SHAPE_BOX) {
        point =
            (Vec2){copysign(0.5 * shape->length, local.x), copysign(0.5 * shape->width, local.y)};
    } else if (shape->kind == SHAPE_POLYGON) {
        point = shape->vertices[0];
        for (size_t i = 1; i < shape->vertex_count; i++) {
            point =
                vec_dot(vec_sub(shape->vertices[i], point), local) > 0 ? shape->vertices[i] : point;
        }
    }
    return vec_add(obstacle->pose.position, vec_from_frame(point, obstacle->pose.facing));
}

/* The group's furthest points in evenly spread directions, which suits every kind of shape. */
static Shape hull_of(VirtualGoalFinder *finder, size_t member)
{
    size_t group = finder->groups[member];
    if (finder->hull_group != group) {
        finder->hull_group = group;
        finder->hull_count = 0;
        for (int k = 0; k < VIRTUAL_GOAL_HULL_POINTS; k++) {
            Vec2 direction = vec_from_angle((2 * k + 1) * PI / VIRTUAL_GOAL_HULL_POINTS);
            Vec2 best = furthest_of(&finder->large.items[member], direction);
            for (size_t i = 0; i < finder->large.count; i++) {
                Vec2 point = finder->groups[i] == group
                                 ? furthest_of(&finder->large.items[i], direction)
                                 : best;
                best = vec_dot(vec_sub(point, best), direction) > 0 ? point : best;
            }
            if (k == 0 || (vec_distance(best, finder->hull[finder->hull_count - 1]) > 0 &&
                           vec_distance(best, finder->hull[0]) > 0)) {
                finder->hull[finder->hull_count++] = best;
            }
        }
    }
    return (Shape){
        .kind = SHAPE_POLYGON, .vertices = finder->hull, .vertex_count = finder->hull_count};
}

/* The tangent at `nearest`, moved out to where the vehicle can be. It faces to the left. */
static Pose tangent_at(const VirtualGoalFinder *finder, Vec2 nearest, Vec2 position)
{
    Vec2 towards = vec_unit(vec_sub(nearest, position), (Vec2){1, 0});
    return (Pose){vec_step(nearest, towards, -standoff(finder)), vec_left(towards)};
}

/* How far the line has to be followed to one side to be past the hull, in m. */
static double way_past_hull(const VirtualGoalFinder *finder, Pose line, int side)
{
    double along = 0;
    for (size_t i = 0; i < finder->hull_count; i++) {
        along =
            greater(along, side * vec_dot(vec_sub(finder->hull[i], line.position), line.facing));
    }
    return along + standoff(finder);
}

/* The foot of `goal` on the line, but no nearer than the end of the hull on that side. */
static Vec2 foot_past_hull(const VirtualGoalFinder *finder, Pose line, Vec2 goal, int side)
{
    double foot = side * vec_dot(vec_sub(goal, line.position), line.facing);
    return vec_step(line.position, line.facing,
                    side * greater(foot, way_past_hull(finder, line, side)));
}

static int shorter_side(const VirtualGoalFinder *finder, Pose line, Vec2 position, Vec2 goal)
{
    Vec2 left = vec_step(line.position, line.facing, way_past_hull(finder, line, 1));
    Vec2 right = vec_step(line.position, line.facing, -way_past_hull(finder, line, -1));
    double saved = vec_distance(position, left) + vec_distance(left, goal) -
                   vec_distance(position, right) - vec_distance(right, goal);
    return saved > tie_tolerance ? -1 : 1;
}

VirtualGoal virtual_goal_find(VirtualGoalFinder *finder, Vec2 position, Vec2 goal, int side)
{
    size_t first = first_in_the_way(finder, position, goal);
    if (first == SIZE_MAX) {
        return (VirtualGoal){0};
    }
    if (finder->settings->virtual_goal_extension) {
        Shape hull = hull_of(finder, first);
        Vec2 nearest = shape_nearest(&hull, (Pose){{0, 0}, {1, 0}}, position);
        /* Inside the hull it has no tangent. */
        if (vec_distance(nearest, position) > 0) {
            Pose line = tangent_at(finder, nearest, position);
            side = side != 0 ? side : shorter_side(finder, line, position, goal);
            return (VirtualGoal){side, nearest, foot_past_hull(finder, line, goal, side)};
        }
    }
    Vec2 nearest = nearest_of(&finder->large.items[first], position);
    Pose line = tangent_at(finder, nearest, position);
    double along = vec_dot(vec_sub(goal, line.position), line.facing);
    return (VirtualGoal){along < 0 ? -1 : 1, nearest, vec_step(line.position, line.facing, along)};
}
