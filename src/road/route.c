#include "road/route.h"

/* For a start across a lane, or a closed lanelet: more than any other cost, yet finite, so that
 * there is always a route. */
static const double forbidden_cost = 1e5;

enum {
    MAX_STARTS = 64,
    MAX_PASSES = 100,
    MAX_REPEATED_LEGS = 4096,
    AREA_SAMPLES = 200
};

/* Each lanelet has two nodes: one entered at its beginning, and one entered level with the start.
 * So a goal behind the start can be reached by driving round the block. */
typedef struct RouteNode {
    const Lanelet *lanelet; /* NULL until it is reached */
    const struct RouteNode *parent;
    double entry;    /* s on the lanelet */
    double distance; /* driven to there */
    double penalty;
    bool sideways, settled;
} RouteNode;

typedef struct {
    const LaneletMap *map;
    const RoutingSettings *settings;
    const RouteRequest *request;
    double needed;      /* m that the run is likely to cover */
    double *road_ahead; /* per lanelet: m from its beginning on, up to what a run needs */
    bool *taken;        /* per lanelet: it is in the route */
    RouteNode *nodes;
    RouteNode **open;
    size_t open_count;
} RouteSearch;

typedef struct {
    const RouteNode *node;
    const GoalState *state;
    double s, cost;
} RouteEnd;

static size_t index_of(const RouteSearch *search, const Lanelet *lanelet)
{
    return (size_t)(lanelet - search->map->lanelets);
}

static double turn_of(const Lanelet *lanelet, double from_s)
{
    return fabs(vec_turn(lanelet_pose_at(lanelet, from_s).facing,
                         lanelet_pose_at(lanelet, lanelet->length).facing));
}

/* Favours the lanelet that turns less, and that takes less lateral acceleration to enter. */
static double bend_penalty(const RouteSearch *search, const Lanelet *lanelet, double from_s)
{
    const RoutingSettings *settings = search->settings;
    const double preview = settings->lat_accel_preview;
    double speed = greater(search->request->speed, settings->nominal_speed);
    double length = clamp(lanelet->length - from_s, speed * preview / 3, speed * preview);
    Pose from = lanelet_pose_at(lanelet, from_s);
    Vec2 way = vec_sub(lanelet_pose_at(lanelet, from_s + length).position, from.position);
    double lat_accel = 2 * fabs(vec_cross(from.facing, way)) * square(speed / length);
    return settings->turn_cost * turn_of(lanelet, from_s) +
           settings->lat_accel_cost * lesser(lat_accel, GRAVITY);
}

static void measure_road_ahead(RouteSearch *search)
{
    bool grew = true;
    for (int sweep = 0; grew && sweep < MAX_PASSES; sweep++) {
        grew = false;
        for (size_t i = 0; i < search->map->count; i++) {
            const Lanelet *lanelet = &search->map->lanelets[i];
            double on = 0;
            for (size_t k = 0; k < lanelet->successor_count; k++) {
                const Lanelet *next = lanelet->successors[k];
                on = greater(on, next->closed ? 0 : search->road_ahead[index_of(search, next)]);
            }
            double road_ahead =
                lanelet->length + lesser(on, search->needed + search->settings->route_ahead);
            grew = grew || road_ahead > search->road_ahead[i];
            search->road_ahead[i] = road_ahead;
        }
    }
}

static double cost_of(const RouteNode *node)
{
    return node->distance + node->penalty;
}

static void relax(RouteSearch *search, RouteNode offered, bool level_with_start)
{
    RouteNode *node = &search->nodes[2 * index_of(search, offered.lanelet) + level_with_start];
    offered.penalty += offered.lanelet->closed ? forbidden_cost : 0;
    if (node->lanelet == NULL) {
        search->open[search->open_count++] = node;
    } else if (node->settled || cost_of(node) <= cost_of(&offered)) {
        return;
    }
    *node = offered;
}

static void add_start(RouteSearch *search, const LaneletProjection *fix)
{
    const RoutingSettings *settings = search->settings;
    double angle = fabs(vec_turn(fix->tangent, search->request->start.facing));
    double penalty =
        settings->start_heading_cost * square(angle) + settings->start_offset_cost * fabs(fix->d) +
        settings->start_outside_cost * fix->gap + bend_penalty(search, fix->lanelet, fix->s) +
        (angle > settings->start_max_angle ? forbidden_cost : 0);
    double entry = clamp(fix->s, 0, fix->lanelet->length);
    relax(search, (RouteNode){.lanelet = fix->lanelet, .entry = entry, .penalty = penalty}, true);
}

static void add_starts(RouteSearch *search)
{
    Vec2 start = search->request->start.position;
    LaneletProjection fixes[MAX_STARTS];
    size_t count =
        lanelet_map_find(search->map, start, search->settings->start_range, fixes, MAX_STARTS);
    if (count == 0 || count == MAX_STARTS) {
        double nearest = lanelet_map_gap(search->map, start, INFINITY);
        count = lanelet_map_find(search->map, start, nearest + 1, fixes, MAX_STARTS);
    }
    for (size_t i = 0; i < count; i++) {
        add_start(search, &fixes[i]);
    }
}

static void expand(RouteSearch *search, const RouteNode *node)
{
    const RoutingSettings *settings = search->settings;
    const Lanelet *lanelet = node->lanelet;
    double room = lanelet->length - node->entry;
    for (size_t i = 0; i < lanelet->successor_count; i++) {
        relax(search,
              (RouteNode){lanelet->successors[i], node, 0, node->distance + room, node->penalty,
                          false, false},
              false);
    }
    bool level = (node - search->nodes) % 2 == 1;
    for (size_t side = 0; side < 2; side++) {
        const Lanelet *other = lanelet->beside[side].lanelet;
        if (other != NULL && !lanelet->beside[side].oncoming) {
            Vec2 here = lanelet_pose_at(lanelet, node->entry).position;
            double penalty = node->penalty + settings->lane_change_cost +
                             settings->short_change_cost / (settings->short_change_length + room) +
                             settings->late_change_cost * node->distance;
            relax(search,
                  (RouteNode){other, node, lanelet_station_near(other, here), node->distance,
                              penalty, true, false},
                  level);
        }
    }
}

/* Where a lane comes nearest to an area, from the node's entry on, and by how much it misses. */
typedef struct {
    double s, miss;
    double center_distance; /* m from the area's middle */
    bool passed;
} GoalApproach;

static GoalApproach approach_shape(const RouteNode *node, const GoalArea *area)
{
    const Lanelet *lanelet = node->lanelet;
    GoalDisc disc = goal_area_disc(area);
    double nearest_s = lanelet_station_near(lanelet, disc.center);
    double s = greater(nearest_s, node->entry);
    Vec2 point = lanelet_pose_at(lanelet, s).position;
    GoalApproach best = {s, goal_area_gap(area, point), vec_distance(point, disc.center), false};
    bool may_cross = area->polygon != NULL && best.center_distance < disc.radius;
    for (int i = 0; may_cross && best.miss > 0 && i <= AREA_SAMPLES; i++) {
        s = lerp(node->entry, lanelet->length, (double)i / AREA_SAMPLES);
        double miss = goal_area_gap(area, lanelet_pose_at(lanelet, s).position);
        best = miss < best.miss ? (GoalApproach){s, miss, best.center_distance, false} : best;
    }
    best.passed = nearest_s <= node->entry && best.miss > 0;
    return best;
}

static void consider_area(const RouteSearch *search, const RouteNode *node, const GoalState *state,
                          const GoalArea *area, RouteEnd *best)
{
    const RoutingSettings *settings = search->settings;
    const Lanelet *lanelet = node->lanelet;
    GoalApproach approach = {0};
    double cost = cost_of(node);
    if (area->lanelet == lanelet) {
        /* Of a whole lanelet, aim for where the ego's own speed would take it. */
        double coasted =
            greater(search->request->speed, settings->nominal_speed) * state->time.high;
        approach.s = lesser(node->entry + greater(coasted - node->distance, 1), lanelet->length);
    } else {
        approach = approach_shape(node, area);
        cost += approach.s - node->entry + settings->goal_miss_cost * approach.miss +
                settings->goal_offset_cost * approach.center_distance +
                (approach.passed ? settings->goal_behind_cost : 0) +
                (area->lanelet != NULL ? forbidden_cost / 2 : 0);
    }
    double heading = vec_angle(lanelet_pose_at(lanelet, approach.s).facing);
    cost += settings->goal_heading_cost * goal_heading_miss(state, heading);
    if (cost < best->cost) {
        *best = (RouteEnd){node, state, approach.s, cost};
    }
}

/* A state with no position asks for no more than enough road. */
static void consider_open_end(const RouteSearch *search, const RouteNode *node,
                              const GoalState *state, RouteEnd *best)
{
    double road =
        node->distance + search->road_ahead[index_of(search, node->lanelet)] - node->entry;
    double cost =
        node->penalty + search->settings->dead_end_cost * greater(search->needed - road, 0);
    if (cost < best->cost - 1e-6) {
        *best = (RouteEnd){node, state, INFINITY, cost};
    }
}

/* Dijkstra's search. The frontier of a road network is short, so a list serves for the queue. */
static RouteEnd find_end(RouteSearch *search)
{
    const RouteRequest *request = search->request;
    RouteEnd best = {.cost = INFINITY};
    while (search->open_count > 0) {
        size_t least = 0;
        for (size_t i = 1; i < search->open_count; i++) {
            least = cost_of(search->open[i]) < cost_of(search->open[least]) ? i : least;
        }
        RouteNode *node = search->open[least];
        search->open[least] = search->open[--search->open_count];
        node->settled = true;
        if (cost_of(node) > best.cost + search->needed) {
            break;
        }
        if (request->state_count == 0) {
            consider_open_end(search, node, NULL, &best);
        }
        for (size_t i = 0; i < request->state_count; i++) {
            const GoalState *state = &request->states[i];
            if (state->area_count == 0) {
                consider_open_end(search, node, state, &best);
            }
            for (size_t k = 0; k < state->area_count; k++) {
                consider_area(search, node, state, &state->areas[k], &best);
            }
        }
        expand(search, node);
    }
    return best;
}

static bool is_goal_lanelet(const GoalState *state, const Lanelet *lanelet)
{
    for (size_t i = 0; state != NULL && i < state->area_count; i++) {
        if (state->areas[i].lanelet == lanelet) {
            return true;
        }
    }
    return false;
}

/* The straightest successor that leaves enough road. One that would bring the route back alongside
 * itself is taken only while the run needs it, and one that is in the route only if `again`. */
static const Lanelet *best_successor(const RouteSearch *search, const Route *route, double driven,
                                     bool again)
{
    const RoutingSettings *settings = search->settings;
    const Lanelet *from = route->legs[route->count - 1].lanelet;
    const Lanelet *best = NULL;
    double least = INFINITY;
    for (size_t i = 0; i < from->successor_count; i++) {
        const Lanelet *next = from->successors[i];
        double turn = turn_of(next, 0);
        double short_by = search->needed - driven - search->road_ahead[index_of(search, next)];
        double cost = bend_penalty(search, next, 0) +
                      settings->dead_end_cost * greater(short_by, 0) +
                      (turn > settings->u_turn_angle ? settings->u_turn_cost : 0) -
                      (is_goal_lanelet(route->goal, next) ? forbidden_cost : 0);
        if (cost < least && !next->closed && (again || !search->taken[index_of(search, next)]) &&
            (turn <= settings->u_turn_angle || driven < search->needed)) {
            least = cost;
            best = next;
        }
    }
    return best;
}

static const Lanelet *best_predecessor(const RouteSearch *search, const Lanelet *to)
{
    const Lanelet *best = NULL;
    double least = search->settings->u_turn_angle;
    for (size_t i = 0; i < search->map->count; i++) {
        const Lanelet *lanelet = &search->map->lanelets[i];
        for (size_t k = 0; !search->taken[i] && k < lanelet->successor_count; k++) {
            if (lanelet->successors[k] == to && turn_of(lanelet, 0) < least) {
                least = turn_of(lanelet, 0);
                best = lanelet;
            }
        }
    }
    return best;
}

double route_length(const Route *route)
{
    double length = 0;
    for (size_t leg = 0; leg < route->count; leg++) {
        length += route->legs[leg].lanelet->length;
    }
    return length;
}

/* Closes a route whose last leg leads back to its first, if it has no goal to change lanes for. The
 * ring begins with the lanelet that the map lists first. There is room for as many legs again. */
static bool close_ring(const RouteSearch *search, Route *route)
{
    const double shortest_ring = 10; /* m */
    const Lanelet *last = route->legs[route->count - 1].lanelet;
    bool closes = false;
    for (size_t i = 0; i < last->successor_count; i++) {
        closes |= last->successors[i] == route->legs->lanelet;
    }
    size_t first = 0;
    for (size_t leg = 0; leg < route->count; leg++) {
        closes &= !route->legs[leg].sideways;
        first = route->legs[leg].lanelet < route->legs[first].lanelet ? leg : first;
    }
    if (!closes || search->request->state_count > 0 || route_length(route) < shortest_ring) {
        return false;
    }
    for (size_t leg = 0; leg < first; leg++) {
        route->legs[route->count + leg] = route->legs[leg];
    }
    route->legs += first;
    route->start_leg = route->start_leg + (route->start_leg < first ? route->count : 0) - first;
    return route->is_ring = true;
}

/* Adds successors up to `length` m from the start. Returns how far the route then reaches. */
static double extend(RouteSearch *search, Route *route, double driven, double length, bool again)
{
    const Lanelet *next = NULL;
    for (size_t added = 0; driven < length && !(again && added == MAX_REPEATED_LEGS) &&
                           (next = best_successor(search, route, driven, again)) != NULL;
         added++) {
        route->legs[route->count++] = (RouteLeg){next, false};
        search->taken[index_of(search, next)] = true;
        driven += next->length;
    }
    return driven;
}

/* `legs` points into the middle of its memory, so that the route can grow both ways. */
static void build_legs(RouteSearch *search, const RouteEnd *end, Route *route)
{
    const RouteNode *last = end->node;
    double driven = last->distance + last->lanelet->length - last->entry;
    for (const RouteNode *node = last; node != NULL; node = node->parent) {
        *--route->legs = (RouteLeg){node->lanelet, node->sideways};
        route->count++;
        route->start_s = node->entry;
        search->taken[index_of(search, node->lanelet)] = true;
    }
    driven = extend(search, route, driven, route->ahead, false);
    if (close_ring(search, route)) {
        return;
    }
    if (driven < route->needed) {
        extend(search, route, driven, route->ahead, true);
    }
    const Lanelet *next = NULL;
    for (double behind = route->start_s;
         behind < route->behind &&
         (next = best_predecessor(search, route->legs->lanelet)) != NULL;) {
        *--route->legs = (RouteLeg){next, false};
        route->count++;
        route->start_leg++;
        search->taken[index_of(search, next)] = true;
        behind += next->length;
    }
}

bool route_find(const LaneletMap *map, const RoutingSettings *settings, const RouteRequest *request,
                Arena *arena, Route *route)
{
    double likely = greater(request->speed, settings->nominal_speed) * request->duration;
    double planned = greater(likely, request->planned);
    RouteSearch search = {
        .map = map,
        .settings = settings,
        .request = request,
        .needed = planned + settings->stopping_room,
        .road_ahead = ARENA_NEW(arena, double, map->count),
        .taken = ARENA_NEW(arena, bool, map->count),
        .nodes = ARENA_NEW(arena, RouteNode, 2 * map->count),
        .open = ARENA_NEW(arena, RouteNode *, 2 * map->count),
    };
    RouteLeg *legs = ARENA_NEW(arena, RouteLeg, 4 * map->count + MAX_REPEATED_LEGS);
    if (search.road_ahead == NULL || search.taken == NULL || search.nodes == NULL ||
        search.open == NULL || legs == NULL) {
        return false;
    }
    measure_road_ahead(&search);
    add_starts(&search);
    RouteEnd end = find_end(&search);
    if (end.node == NULL) {
        return false;
    }
    double to_goal = end.node->distance + end.s - end.node->entry;
    *route = (Route){
        .legs = legs + 2 * map->count,
        .goal = end.state,
        .to_goal = to_goal,
        .needed = greater(planned, isfinite(to_goal) ? to_goal : 0) + settings->stopping_room,
        .behind = settings->route_behind,
        .ahead = greater(greater(settings->route_length_factor * likely, planned),
                         isfinite(to_goal) ? to_goal : 0) +
                 settings->route_ahead,
    };
    build_legs(&search, &end, route);
    return true;
}
