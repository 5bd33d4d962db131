#include "road/route.h"

/* Costs count as metres of driving. */
static const double heading_cost = 150;   /* per rad2 between the ego and its first lanelet */
static const double offset_cost = 3;      /* per m off that lanelet's centre */
static const double outside_cost = 80;    /* per m outside it */
static const double forbidden_cost = 1e5; /* for a start across a lane, or a closed lanelet */
static const double change_cost = 20;     /* per lane change */
static const double cramped_cost = 200;   /* for one with no room, falling with the room in m */
static const double delay_cost = 0.02;    /* per m driven before it */
static const double turn_cost = 8;     /* per rad that a lanelet turns, where there is a choice */
static const double swerve_cost = 2;   /* per m/s2 that its beginning takes */
static const double miss_cost = 100;   /* per m by which a lane misses the goal */
static const double aside_cost = 4;    /* per m by which it misses the goal's middle */
static const double passed_cost = 2e4; /* for a goal that lies behind */
static const double misaligned_cost = 300; /* per rad by which it misses the goal's heading */
static const double dead_end_cost = 2;     /* per m that the road is too short for the run */

static const double start_range = 6;     /* m round the start in which lanelets are considered */
static const double across_angle = 1.05; /* rad from which a start is across its lane */
static const double u_turn_angle = 2.4;  /* rad */
static const double town_speed = 8;      /* m/s that even a start from rest is given road for */
static const double stopping_room = 20;  /* m */
static const double room_behind = 100;   /* m */
static const double room_ahead = 200;    /* m past the goal, or the furthest that a run gets */

enum {
    MAX_STARTS = 64,
    REACH_SWEEPS = 100,
    AREA_SAMPLES = 200
};

/* Each lanelet has two: entered at its beginning, and entered level with the start. So a goal
 * behind the start is reached round the block. */
typedef struct Node {
    const Lanelet *lanelet; /* NULL until it is reached */
    const struct Node *parent;
    double entry;    /* s on the lanelet */
    double distance; /* driven to there */
    double penalty;
    bool sideways, settled;
} Node;

typedef struct {
    const LaneletMap *map;
    const RouteRequest *request;
    double needed; /* m that the run is likely to cover */
    double *reach; /* per lanelet: the longest way on from its beginning, as far as matters */
    bool *taken;   /* per lanelet: it is in the route */
    Node *nodes;
    Node **open;
    size_t open_count;
} Search;

typedef struct {
    const Node *node;
    const GoalState *state;
    double s, cost;
} Arrival;

static size_t index_of(const Search *search, const Lanelet *lanelet)
{
    return (size_t)(lanelet - search->map->lanelets);
}

static double turn_of(const Lanelet *lanelet, double from_s)
{
    return fabs(vec_turn(lanelet_pose_at(lanelet, from_s).facing,
                         lanelet_pose_at(lanelet, lanelet->length).facing));
}

/* Of two ways on, the one that turns less, and asks less of the tyres in its first second or two.
 */
static double bend_penalty(const Search *search, const Lanelet *lanelet, double from_s)
{
    const double glance = 1.5; /* s */
    double speed = greater(search->request->speed, town_speed);
    double length = clamp(lanelet->length - from_s, speed * glance / 3, speed * glance);
    Pose from = lanelet_pose_at(lanelet, from_s);
    Vec2 way = vec_sub(lanelet_pose_at(lanelet, from_s + length).position, from.position);
    double lat_accel = 2 * fabs(vec_cross(from.facing, way)) * square(speed / length);
    return turn_cost * turn_of(lanelet, from_s) + swerve_cost * lesser(lat_accel, GRAVITY);
}

static void measure_reach(Search *search)
{
    bool grew = true;
    for (int sweep = 0; grew && sweep < REACH_SWEEPS; sweep++) {
        grew = false;
        for (size_t i = 0; i < search->map->count; i++) {
            const Lanelet *lanelet = &search->map->lanelets[i];
            double on = 0;
            for (size_t k = 0; k < lanelet->successor_count; k++) {
                const Lanelet *next = lanelet->successors[k];
                on = greater(on, next->closed ? 0 : search->reach[index_of(search, next)]);
            }
            double reach = lanelet->length + lesser(on, search->needed + room_ahead);
            grew = grew || reach > search->reach[i];
            search->reach[i] = reach;
        }
    }
}

static double cost_of(const Node *node)
{
    return node->distance + node->penalty;
}

static void offer(Search *search, Node offered, bool level_with_start)
{
    Node *node = &search->nodes[2 * index_of(search, offered.lanelet) + level_with_start];
    offered.penalty += offered.lanelet->closed ? forbidden_cost : 0;
    if (node->lanelet == NULL) {
        search->open[search->open_count++] = node;
    } else if (node->settled || cost_of(node) <= cost_of(&offered)) {
        return;
    }
    *node = offered;
}

static void offer_start(Search *search, const LaneletFix *fix)
{
    double angle = fabs(vec_turn(fix->tangent, search->request->start.facing));
    double penalty = heading_cost * square(angle) + offset_cost * fabs(fix->d) +
                     outside_cost * fix->gap + bend_penalty(search, fix->lanelet, fix->s) +
                     (angle > across_angle ? forbidden_cost : 0);
    double entry = clamp(fix->s, 0, fix->lanelet->length);
    offer(search, (Node){.lanelet = fix->lanelet, .entry = entry, .penalty = penalty}, true);
}

static void offer_starts(Search *search)
{
    Vec2 start = search->request->start.position;
    LaneletFix fixes[MAX_STARTS];
    size_t count = lanelet_map_find(search->map, start, start_range, fixes, MAX_STARTS);
    if (count == 0 || count == MAX_STARTS) {
        double nearest = lanelet_map_gap(search->map, start, INFINITY);
        count = lanelet_map_find(search->map, start, nearest + 1, fixes, MAX_STARTS);
    }
    for (size_t i = 0; i < count; i++) {
        offer_start(search, &fixes[i]);
    }
}

static void expand(Search *search, const Node *node)
{
    const Lanelet *lanelet = node->lanelet;
    double room = lanelet->length - node->entry;
    for (size_t i = 0; i < lanelet->successor_count; i++) {
        offer(search,
              (Node){lanelet->successors[i], node, 0, node->distance + room, node->penalty, false,
                     false},
              false);
    }
    bool level = (node - search->nodes) % 2 == 1;
    for (size_t side = 0; side < 2; side++) {
        const Lanelet *other = lanelet->beside[side].lanelet;
        if (other != NULL && !lanelet->beside[side].oncoming) {
            Vec2 here = lanelet_pose_at(lanelet, node->entry).position;
            double penalty = node->penalty + change_cost + cramped_cost / (4 + room) +
                             delay_cost * node->distance;
            offer(search,
                  (Node){other, node, lanelet_station_near(other, here), node->distance, penalty,
                         true, false},
                  level);
        }
    }
}

/* Where a lane comes nearest to an area, from the node's entry on, and by how much it misses. */
typedef struct {
    double s, miss;
    double aside; /* m from the area's middle */
    bool passed;
} Approach;

static Approach approach_shape(const Node *node, const GoalArea *area)
{
    const Lanelet *lanelet = node->lanelet;
    GoalDisc disc = goal_area_disc(area);
    double abreast = lanelet_station_near(lanelet, disc.center);
    double s = greater(abreast, node->entry);
    Vec2 point = lanelet_pose_at(lanelet, s).position;
    Approach best = {s, goal_area_gap(area, point), vec_distance(point, disc.center), false};
    bool may_cross = area->polygon != NULL && best.aside < disc.radius;
    for (int i = 0; may_cross && best.miss > 0 && i <= AREA_SAMPLES; i++) {
        s = lerp(node->entry, lanelet->length, (double)i / AREA_SAMPLES);
        double miss = goal_area_gap(area, lanelet_pose_at(lanelet, s).position);
        best = miss < best.miss ? (Approach){s, miss, best.aside, false} : best;
    }
    best.passed = abreast <= node->entry && best.miss > 0;
    return best;
}

static void consider_area(const Search *search, const Node *node, const GoalState *state,
                          const GoalArea *area, Arrival *best)
{
    const Lanelet *lanelet = node->lanelet;
    Approach approach = {0};
    double cost = cost_of(node);
    if (area->lanelet == lanelet) {
        /* Of a whole lanelet, aim for where the ego's own speed would take it. */
        double coasted = greater(search->request->speed, town_speed) * state->time.high;
        approach.s = lesser(node->entry + greater(coasted - node->distance, 1), lanelet->length);
    } else {
        approach = approach_shape(node, area);
        cost += approach.s - node->entry + miss_cost * approach.miss + aside_cost * approach.aside +
                (approach.passed ? passed_cost : 0) +
                (area->lanelet != NULL ? forbidden_cost / 2 : 0);
    }
    double heading = vec_angle(lanelet_pose_at(lanelet, approach.s).facing);
    cost += misaligned_cost * goal_heading_miss(state, heading);
    if (cost < best->cost) {
        *best = (Arrival){node, state, approach.s, cost};
    }
}

/* A state with no position asks for no more than enough road. */
static void consider_open_end(const Search *search, const Node *node, const GoalState *state,
                              Arrival *best)
{
    double road = node->distance + search->reach[index_of(search, node->lanelet)] - node->entry;
    double cost = node->penalty + dead_end_cost * greater(search->needed - road, 0);
    if (cost < best->cost - 1e-6) {
        *best = (Arrival){node, state, INFINITY, cost};
    }
}

/* Dijkstra's search. The frontier of a road network is short, so a list serves for the queue. */
static Arrival find_arrival(Search *search)
{
    const RouteRequest *request = search->request;
    Arrival best = {.cost = INFINITY};
    while (search->open_count > 0) {
        size_t least = 0;
        for (size_t i = 1; i < search->open_count; i++) {
            least = cost_of(search->open[i]) < cost_of(search->open[least]) ? i : least;
        }
        Node *node = search->open[least];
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
 * itself is taken only while the run needs it. */
static const Lanelet *way_on(const Search *search, const Route *route, double driven)
{
    const Lanelet *from = route->legs[route->count - 1].lanelet;
    const Lanelet *best = NULL;
    double least = INFINITY;
    for (size_t i = 0; i < from->successor_count; i++) {
        const Lanelet *next = from->successors[i];
        double turn = turn_of(next, 0);
        double short_by = search->needed - driven - search->reach[index_of(search, next)];
        double cost = bend_penalty(search, next, 0) + dead_end_cost * greater(short_by, 0) +
                      (turn > u_turn_angle ? miss_cost : 0) -
                      (is_goal_lanelet(route->aim, next) ? forbidden_cost : 0);
        if (cost < least && !next->closed && !search->taken[index_of(search, next)] &&
            (turn <= u_turn_angle || driven < search->needed)) {
            least = cost;
            best = next;
        }
    }
    return best;
}

static const Lanelet *way_back(const Search *search, const Lanelet *to)
{
    const Lanelet *best = NULL;
    double least = u_turn_angle;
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

/* `legs` points into the middle of its memory, so that the route can grow both ways. */
static void lay_legs(Search *search, const Arrival *arrival, Route *route)
{
    const Node *last = arrival->node;
    double driven = last->distance + last->lanelet->length - last->entry;
    for (const Node *node = last; node != NULL; node = node->parent) {
        *--route->legs = (RouteLeg){node->lanelet, node->sideways};
        route->count++;
        route->start_s = node->entry;
        search->taken[index_of(search, node->lanelet)] = true;
    }
    const Lanelet *next = NULL;
    while (driven < route->ahead && (next = way_on(search, route, driven)) != NULL) {
        route->legs[route->count++] = (RouteLeg){next, false};
        search->taken[index_of(search, next)] = true;
        driven += next->length;
    }
    for (double behind = route->start_s;
         behind < route->behind && (next = way_back(search, route->legs->lanelet)) != NULL;) {
        *--route->legs = (RouteLeg){next, false};
        route->count++;
        route->start_leg++;
        search->taken[index_of(search, next)] = true;
        behind += next->length;
    }
}

bool route_find(const LaneletMap *map, const RouteRequest *request, Arena *arena, Route *route)
{
    double likely = greater(request->speed, town_speed) * request->duration;
    Search search = {
        .map = map,
        .request = request,
        .needed = likely + stopping_room,
        .reach = ARENA_NEW(arena, double, map->count),
        .taken = ARENA_NEW(arena, bool, map->count),
        .nodes = ARENA_NEW(arena, Node, 2 * map->count),
        .open = ARENA_NEW(arena, Node *, 2 * map->count),
    };
    RouteLeg *legs = ARENA_NEW(arena, RouteLeg, 3 * map->count);
    if (search.reach == NULL || search.taken == NULL || search.nodes == NULL ||
        search.open == NULL || legs == NULL) {
        return false;
    }
    measure_reach(&search);
    offer_starts(&search);
    Arrival arrival = find_arrival(&search);
    if (arrival.node == NULL) {
        return false;
    }
    double to_aim = arrival.node->distance + arrival.s - arrival.node->entry;
    *route = (Route){
        .legs = legs + 2 * map->count,
        .aim = arrival.state,
        .to_aim = to_aim,
        .needed = greater(likely, isfinite(to_aim) ? to_aim : 0) + stopping_room,
        .behind = room_behind,
        .ahead = greater(1.5 * likely, isfinite(to_aim) ? to_aim : 0) + room_ahead,
    };
    lay_legs(&search, &arrival, route);
    return true;
}
