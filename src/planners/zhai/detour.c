#include "planners/zhai/detour.h"

const Param detour_params[] = {
    PARAM_BOOL(DetourSettings, detour_search, true, CHOSEN,
               "virtual goals come from a search for the shortest way round any obstacle, not from "
               "Fig. 6"),
    PARAM_REAL(DetourSettings, detour_gap, UNIT_M, 1.2, 0.01, 10, CHOSEN | SCALED,
               "gap to an obstacle at a virtual goal; half of it is kept on the way between two"),
    PARAM_REAL(DetourSettings, max_crossing_time, UNIT_S, 8, 0.1, 1e6, CHOSEN | SCALED,
               "on open ground the search goes round what takes longer to cross the way"),
    PARAM_REAL(DetourSettings, detour_range, UNIT_M, 150, 1, 1000, CHOSEN | ADVANCED | SCALED,
               "distance to the target of a detour, where the route has no end in sight"),
    PARAM_REAL(
        DetourSettings, detour_horizon, UNIT_S, 15, 1, 60, CHOSEN | ADVANCED | SCALED,
        "a detour goes round a moving obstacle that the vehicle will be beside within this time"),
    PARAM_REAL(DetourSettings, detour_lookahead, UNIT_S, 1, 0, 5, CHOSEN | ADVANCED | SCALED,
               "nearer than this to a virtual goal, the vehicle aims past it"),
    PARAM_REAL(DetourSettings, detour_turn_cost, UNIT_S, 1, 0, 10, CHOSEN | ADVANCED | SCALED,
               "driving time that a turn of 1 rad at the start of a detour counts as"),
    PARAM_REAL(DetourSettings, detour_overrun, UNIT_NONE, 0.5, 0, 3, CHOSEN | ADVANCED,
               "free room beyond a virtual goal, in a car's tightest radii"),
    PARAM_REAL(
        DetourSettings, detour_near_share, UNIT_NONE, 0.95, 0, 1, CHOSEN | ADVANCED,
        "share of its distance to an obstacle that a detour must keep if it starts too near"),
    PARAM_REAL(
        DetourSettings, target_radius_share, UNIT_NONE, 0.7, 0, 1, CHOSEN | ADVANCED,
        "if a goal disc's centre is blocked, a detour ends this share of the radius from it"),
    PARAM_INT(DetourSettings, target_tries, 16, 1, 64, CHOSEN | ADVANCED,
              "points tried in place of a blocked target"),
    PARAM_INT(DetourSettings, circle_corners, 8, 3, 32, CHOSEN | ADVANCED,
              "candidate virtual goals round a circular obstacle"),
    PARAM_END,
};

static const double left_bias = 1e-6; /* per m to the left: it decides ties, so rounding does not */

enum {
    START,
    TARGET,
    MAX_HALVINGS = 12, /* of the range, until the corners fit their array */
};

bool detour_init(Detour *detour, const DetourSettings *settings, const ObstacleScreen *screen,
                 const ZhaiEnvelope *envelope, Arena *arena)
{
    const Mission *mission = envelope->flat_frame->mission;
    detour->settings = settings;
    detour->screen = screen;
    detour->envelope = envelope;
    detour->swept_shapes = ARENA_NEW(arena, Shape, mission->max_obstacles + 1);
    return detour->swept_shapes != NULL && flat_obstacles_init(&detour->blockers, mission, arena);
}

static const Vehicle *vehicle_of(const Detour *detour)
{
    return &detour->envelope->flat_frame->mission->vehicle;
}

/* How far the centre stays from every obstacle between two goals. */
static double corridor_half_width(const Detour *detour)
{
    return 0.5 * (vehicle_of(detour)->width + detour->settings->detour_gap);
}

static Box line_between(Vec2 from, Vec2 to)
{
    Vec2 along = vec_sub(to, from);
    return (Box){vec_lerp(from, to, 0.5), vec_unit(along, (Vec2){1, 0}), 0.5 * vec_length(along),
                 0};
}

/* An obstacle that `from` is already too near only blocks a line that comes nearer still. */
static bool is_in_sight(const Detour *detour, Vec2 from, Vec2 to)
{
    Box line = line_between(from, to);
    double room = corridor_half_width(detour);
    for (size_t i = 0; i < detour->blockers.count; i++) {
        const FlatObstacle *blocker = &detour->blockers.items[i];
        if (flat_obstacle_is_within(blocker, &line, room)) {
            double now = vec_distance(shape_nearest(blocker->shape, blocker->pose, from), from);
            if (now > room || flat_obstacle_is_within(blocker, &line,
                                                      detour->settings->detour_near_share * now)) {
                return false;
            }
        }
    }
    return true;
}

static bool is_free(const Detour *detour, Vec2 point)
{
    Box spot = {point, {1, 0}, 0, 0};
    for (size_t i = 0; i < detour->blockers.count; i++) {
        if (flat_obstacle_is_within(&detour->blockers.items[i], &spot,
                                    corridor_half_width(detour))) {
            return false;
        }
    }
    return true;
}

static bool has_neighbour(const Detour *detour, const FlatObstacles *obstacles,
                          const FlatObstacle *obstacle)
{
    Box bounds = shape_bounds(obstacle->shape, obstacle->pose);
    double passage = vehicle_of(detour)->width + 2 * detour->settings->detour_gap;
    for (size_t i = 0; i < obstacles->count; i++) {
        const FlatObstacle *other = &obstacles->items[i];
        if (other != obstacle && other->stands &&
            flat_obstacle_is_within(other, &bounds, passage)) {
            return true;
        }
    }
    return false;
}

bool detour_is_needed(const Detour *detour, const FlatObstacles *obstacles, Vec2 position,
                      double large)
{
    Box line = line_between(position, flat_frame_aim(detour->envelope->flat_frame, position,
                                                     detour->settings->detour_range)
                                          .point);
    for (size_t i = 0; i < obstacles->count; i++) {
        const FlatObstacle *obstacle = &obstacles->items[i];
        if (obstacle->stands &&
            flat_obstacle_is_within(obstacle, &line, corridor_half_width(detour)) &&
            (2 * obstacle->shape->radius >= large || has_neighbour(detour, obstacles, obstacle))) {
            return true;
        }
    }
    return false;
}

/* When the vehicle is beside an obstacle that moves along its way; empty if it will not be. */
static Interval time_beside(const Detour *detour, const FlatObstacle *obstacle,
                            const AimLine *aim_line, Interval speeds)
{
    double ahead = vec_dot(vec_sub(obstacle->pose.position, aim_line->from), aim_line->direction);
    double reach =
        flat_obstacle_half_extent(obstacle, aim_line->direction) + 0.5 * vehicle_of(detour)->length;
    double horizon = detour->settings->detour_horizon;
    Interval times = {INFINITY, -INFINITY};
    for (int i = 0; i < 2; i++) {
        double closing = (i == 0 ? speeds.low : speeds.high) -
                         vec_dot(flat_obstacle_velocity(obstacle), aim_line->direction);
        closing = fabs(closing) < 1e-3 ? 1e-3 : closing;
        Interval beside = interval_around(ahead / closing, reach / fabs(closing));
        if (beside.high > 0 && beside.low < horizon) {
            times = interval_with(interval_with(times, greater(beside.low, 0)),
                                  lesser(beside.high, horizon));
        }
    }
    return times;
}

static void collect_blockers(Detour *detour, const FlatObstacles *obstacles, const ZhaiState *start,
                             const AimLine *aim_line, Interval speeds)
{
    FlatObstacles *blockers = &detour->blockers;
    blockers->count = 0;
    for (size_t i = 0; i < obstacles->count; i++) {
        FlatObstacle blocker = obstacles->items[i];
        if (!blocker.stands) {
            Interval times = time_beside(detour, &blocker, aim_line, speeds);
            if (times.low > times.high || screen_is_follower(detour->screen, &blocker, start) ||
                screen_condition(detour->screen, aim_line, speeds.high, &blocker) ==
                    ZHAI_CONDITION_MEETING) {
                continue;
            }
            detour->swept_shapes[i] =
                shape_box(2 * flat_obstacle_half_extent(&blocker, blocker.direction) +
                              blocker.speed * (times.high - times.low),
                          2 * flat_obstacle_half_extent(&blocker, vec_left(blocker.direction)));
            blocker.shape = &detour->swept_shapes[i];
            blocker.pose = (Pose){vec_step(blocker.pose.position, flat_obstacle_velocity(&blocker),
                                           interval_middle(times)),
                                  blocker.direction};
        }
        blockers->items[blockers->count++] = blocker;
    }
}

/* Counts on past the capacity, so that the caller can tell. */
static void add_corner(Detour *detour, Vec2 point, double range)
{
    Interval drivable = detour->envelope->flat_frame->drivable;
    point.y = clamp(point.y, drivable.low, drivable.high);
    if (detour->corner_count > COUNT_OF(detour->corners) ||
        vec_distance(point, detour->corners[START].position) > range || !is_free(detour, point)) {
        return;
    }
    if (detour->corner_count < COUNT_OF(detour->corners)) {
        detour->corners[detour->corner_count].position = point;
    }
    detour->corner_count++;
}

static void add_box_corners(Detour *detour, Box box, double margin, double range)
{
    Vec2 corners[4];
    box.half_length += margin;
    box.half_width += margin;
    box_corners(&box, corners);
    for (size_t i = 0; i < 4; i++) {
        add_corner(detour, corners[i], range);
    }
}

static void add_corners_of(Detour *detour, const FlatObstacle *blocker, double range)
{
    const Shape *shape = blocker->shape;
    double margin = 0.5 * vehicle_of(detour)->width + detour->settings->detour_gap;
    if (shape->kind == SHAPE_BOX) {
        add_box_corners(detour, shape_bounds(shape, blocker->pose), margin, range);
    } else if (shape->kind == SHAPE_POLYGON) {
        for (size_t i = 0; i < shape->vertex_count; i++) {
            add_box_corners(detour, polygon_edge(shape, blocker->pose, i), margin, range);
        }
    } else {
        double half_step = PI / detour->settings->circle_corners;
        double radius = (shape->radius + margin) / cos(half_step);
        for (int i = 0; i < detour->settings->circle_corners; i++) {
            add_corner(
                detour,
                vec_step(blocker->pose.position, vec_from_angle((2 * i + 1) * half_step), radius),
                range);
        }
    }
}

static void gather_corners(Detour *detour)
{
    double range = 2 * greater(detour->envelope->flat_frame->mission->sensor_range,
                               detour->settings->detour_range);
    for (int halvings = 0; halvings < MAX_HALVINGS; halvings++) {
        detour->corner_count = TARGET + 1;
        for (size_t i = 0; i < detour->blockers.count; i++) {
            add_corners_of(detour, &detour->blockers.items[i], range);
        }
        if (detour->corner_count <= COUNT_OF(detour->corners)) {
            return;
        }
        range *= 0.5;
    }
    detour->corner_count = COUNT_OF(detour->corners);
}

/* The goal, or else the nearest free point of its disc; without a disc, a free point far along. */
static Vec2 target_of(const Detour *detour, Vec2 position)
{
    const FlatFrame *flat_frame = detour->envelope->flat_frame;
    double range = detour->settings->detour_range;
    int tries = detour->settings->target_tries;
    Aim aim = flat_frame_aim(flat_frame, position, range);
    Vec2 point = aim.point;
    for (int i = 1; i <= tries && !is_free(detour, point); i++) {
        int pair = i / 2;
        Vec2 turn = vec_from_angle((i % 2 == 0 ? -pair : pair) * 2 * PI / tries);
        point = aim.stops ? vec_step(aim.point, vec_from_frame(turn, aim.direction),
                                     -detour->settings->target_radius_share *
                                         flat_frame->flat_mission.goal.radius)
                          : vec_step(aim.point, aim.direction, 2 * i * range / tries);
    }
    return point;
}

/* In m: the length of a leg, plus the distance that turning onto it costs. */
static double leg_cost(const Detour *detour, const ZhaiState *start, size_t from, size_t to)
{
    const DetourCorner *corner = &detour->corners[from];
    Vec2 leg = vec_sub(detour->corners[to].position, corner->position);
    double radius = detour->envelope->min_radius;
    if (from == START) {
        double turn = fabs(vec_turn(start->pose.facing, leg));
        return vec_length(leg) - left_bias * leg.y +
               turn * (radius + detour->settings->detour_turn_cost * start->speed);
    }
    if (leg.x < 0 && detour->envelope->flat_frame->flat_mission.road != NULL) {
        return INFINITY;
    }
    Vec2 before =
        vec_unit(vec_sub(corner->position, detour->corners[corner->parent].position), leg);
    double length = vec_length(leg);
    double cosine = length > 0 ? vec_dot(before, leg) / length : 1;
    return length + 2 * radius * greater(1 - cosine, 0);
}

/* A car needs room beyond a corner, for its nose and to turn in. */
static bool can_drive(const Detour *detour, size_t from, size_t to)
{
    Vec2 start = detour->corners[from].position;
    Vec2 end = detour->corners[to].position;
    double overrun =
        to == TARGET ? 0 : detour->settings->detour_overrun * detour->envelope->min_radius;
    return is_in_sight(detour, start,
                       vec_step(end, vec_unit(vec_sub(end, start), (Vec2){0, 0}), overrun));
}

static size_t best_open_corner(const Detour *detour)
{
    size_t best = START;
    double least = INFINITY;
    for (size_t i = 0; i < detour->corner_count; i++) {
        const DetourCorner *corner = &detour->corners[i];
        if (!corner->closed && corner->cost + corner->to_target < least) {
            least = corner->cost + corner->to_target;
            best = i;
        }
    }
    return best;
}

/* A* over the corners, which tests a line of sight only when it would shorten the way. */
static bool search(Detour *detour, const ZhaiState *start)
{
    DetourCorner *corners = detour->corners;
    for (size_t i = 0; i < detour->corner_count; i++) {
        corners[i] = (DetourCorner){corners[i].position, i == START ? 0 : INFINITY,
                                    vec_distance(corners[i].position, corners[TARGET].position),
                                    START, false};
    }
    for (size_t at = START; at != TARGET; at = best_open_corner(detour)) {
        if (corners[at].closed) {
            return false;
        }
        corners[at].closed = true;
        for (size_t to = TARGET; to < detour->corner_count; to++) {
            double cost =
                corners[to].closed ? INFINITY : corners[at].cost + leg_cost(detour, start, at, to);
            if (cost < corners[to].cost - 1e-9 &&
                cost + corners[to].to_target < corners[TARGET].cost && can_drive(detour, at, to)) {
                corners[to].cost = cost;
                corners[to].parent = at;
            }
        }
    }
    return true;
}

/* Of a long route only the first goals are kept: the plan is remade long before they run out. */
static void trace_route(Detour *detour)
{
    size_t legs = 0;
    for (size_t at = TARGET; at != START; at = detour->corners[at].parent) {
        legs++;
    }
    detour->goal_count = legs - 1 < DETOUR_MAX_GOALS ? legs - 1 : DETOUR_MAX_GOALS;
    for (size_t at = TARGET; at != START; at = detour->corners[at].parent, legs--) {
        if (legs < COUNT_OF(detour->route)) {
            detour->route[legs] = detour->corners[at].position;
        }
    }
    detour->route[0] = detour->corners[START].position;
    detour->next = 1;
}

bool detour_find(Detour *detour, const FlatObstacles *obstacles, const ZhaiState *start,
                 Interval speeds)
{
    Vec2 position = start->pose.position;
    Aim aim =
        flat_frame_aim(detour->envelope->flat_frame, position, detour->settings->detour_range);
    AimLine aim_line = {position, aim.direction, aim.to_go};
    collect_blockers(detour, obstacles, start, &aim_line, speeds);
    detour->corners[START].position = position;
    detour->corners[TARGET].position = target_of(detour, position);
    gather_corners(detour);
    if (!search(detour, start)) {
        return false;
    }
    trace_route(detour);
    return true;
}

static bool is_done_with_goal(const Detour *detour, Vec2 position, const Aim *aim)
{
    const Vec2 *goal = &detour->route[detour->next];
    if (vec_dot(vec_sub(goal[0], position), vec_sub(goal[0], goal[-1])) <= 0) {
        return true;
    }
    return is_in_sight(detour, position, goal[1]) &&
           (detour->next < detour->goal_count || aim->stops ||
            is_in_sight(detour, position, aim->point));
}

double detour_update_aim(Detour *detour, const ZhaiState *ego, Aim *aim)
{
    Vec2 position = ego->pose.position;
    while (detour->next <= detour->goal_count && is_done_with_goal(detour, position, aim)) {
        detour->next++;
    }
    const Vec2 *goal = &detour->route[detour->next];
    if (detour->next > detour->goal_count) {
        if (!is_in_sight(detour, position, aim->point)) {
            aim->point = detour->route[detour->goal_count + 1];
        }
        return INFINITY;
    }
    Vec2 leg = vec_unit(vec_sub(goal[0], goal[-1]), ego->pose.facing);
    double distance = vec_distance(goal[0], position);
    double look = detour->settings->detour_lookahead * ego->speed + detour->envelope->min_radius;
    *aim = (Aim){vec_step(goal[0], leg, greater(look - distance, 0)), leg,
                 distance + vec_distance(goal[0], goal[1]), false};
    double cosine = vec_dot(leg, vec_unit(vec_sub(goal[1], goal[0]), leg));
    return envelope_approach_speed(detour->envelope, distance,
                                   envelope_turn_speed(detour->envelope, cosine));
}
