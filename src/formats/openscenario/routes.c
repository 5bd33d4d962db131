#include "formats/openscenario/routes.h"

static const double lane_change_cost = 1; /* m */
static const double walk_step = 5;        /* m over which a lane's curvature is taken to hold */

enum {
    MAX_WALK_STEPS = 100000
};

static double entry_of(const OdrLane *lane)
{
    return lane->is_forward ? lane->section->start : lane->section->end;
}

static double exit_of(const OdrLane *lane)
{
    return lane->is_forward ? lane->section->end : lane->section->start;
}

/* A lane that the search has reached. */
typedef struct {
    const OdrLane *lane;
    double entry; /* s */
    double cost;
    size_t before; /* its own index at the start */
    bool is_done;
} ReachedLane;

typedef struct {
    Translation *translation;
    ReachedLane *reached;
    size_t count, room;
} LaneSearch;

/* The start's lane can be reached twice: at the start, and at its entry after a loop. */
static bool offer(LaneSearch *search, ReachedLane offered)
{
    for (ReachedLane *old = search->reached; old != NULL && old < search->reached + search->count;
         old++) {
        if (old->lane == offered.lane && old->entry == offered.entry) {
            *old = offered.cost < old->cost ? offered : *old;
            return true;
        }
    }
    search->reached = osc_grow(search->translation, search->reached, search->count, &search->room,
                               sizeof offered);
    if (search->reached != NULL) {
        search->reached[search->count++] = offered;
    }
    return search->reached != NULL;
}

static bool expand(LaneSearch *search, size_t index)
{
    const ReachedLane from = search->reached[index];
    const OdrLane *lane = from.lane;
    bool has_room = true;
    for (size_t i = 0; has_room && i < lane->next_count; i++) {
        has_room = offer(search,
                         (ReachedLane){lane->next[i], entry_of(lane->next[i]),
                                       from.cost + fabs(exit_of(lane) - from.entry), index, false});
    }
    for (int side = -1; has_room && side <= 1; side += 2) {
        const OdrLane *beside = odr_lane(lane->section, lane->id + side);
        if (beside != NULL && beside->is_forward == lane->is_forward &&
            (beside->is_open || !lane->is_open)) {
            has_room = offer(search, (ReachedLane){beside, from.entry, from.cost + lane_change_cost,
                                                   index, false});
        }
    }
    return has_room;
}

/* The index of the lane in which the search gets to the place; `count` if it does not. */
static size_t search_to(LaneSearch *search, const OscPlace *to)
{
    for (;;) {
        size_t best = search->count;
        for (size_t i = 0; i < search->count; i++) {
            if (!search->reached[i].is_done &&
                (best == search->count || search->reached[i].cost < search->reached[best].cost)) {
                best = i;
            }
        }
        if (best == search->count) {
            return best;
        }
        ReachedLane *next = &search->reached[best];
        next->is_done = true;
        const double ahead = next->lane->is_forward ? to->s - next->entry : next->entry - to->s;
        if (next->lane == to->lane && ahead > -1e-6) {
            return best;
        }
        if (!expand(search, best)) {
            return search->count;
        }
    }
}

bool osc_route_extend(Translation *translation, const XmlNode *node, const OscPlace *from,
                      const OscPlace *to, OscRoute *route)
{
    LaneSearch search = {.translation = translation};
    if (!offer(&search, (ReachedLane){.lane = from->lane, .entry = from->s})) {
        return false;
    }
    size_t index = search_to(&search, to);
    if (index == search.count) {
        return OSC_REFUSE(translation, node,
                          "no way with the traffic leads from lane %d of road %.60s to lane %d of "
                          "road %.60s; check the lanes' directions",
                          from->lane->id, from->lane->road->id, to->lane->id, to->lane->road->id);
    }
    const size_t first = route->count;
    for (double end = to->s;;) {
        const ReachedLane *at = &search.reached[index];
        route->legs =
            osc_grow(translation, route->legs, route->count, &route->room, sizeof(OscLeg));
        if (route->legs == NULL) {
            return false;
        }
        route->legs[route->count++] = (OscLeg){at->lane, at->entry, end};
        if (index == 0) {
            break;
        }
        index = at->before;
        const ReachedLane *before = &search.reached[index];
        const bool is_beside = before->lane->section == at->lane->section &&
                               before->lane != at->lane && before->entry == at->entry;
        end = is_beside ? before->entry : exit_of(before->lane);
    }
    for (size_t i = first, k = route->count - 1; i < k; i++, k--) {
        const OscLeg swapped = route->legs[i];
        route->legs[i] = route->legs[k];
        route->legs[k] = swapped;
    }
    return true;
}

static const OdrLane *straighter(const OdrLane *a, const OdrLane *b)
{
    double turns[2] = {INFINITY, INFINITY};
    for (size_t i = a == NULL; i < 2; i++) {
        const OdrLane *lane = i == 0 ? a : b;
        turns[i] = fabs(wrap_angle(odr_road_point(lane->road, exit_of(lane), 0).heading -
                                   odr_road_point(lane->road, entry_of(lane), 0).heading));
    }
    return turns[0] <= turns[1] ? a : b;
}

static const OdrLane *straightest_before(const OdrSection *section, const OdrLane *lane,
                                         const OdrLane *best)
{
    for (const OdrLane *other = section->lanes; other < section->lanes + section->lane_count;
         other++) {
        for (size_t i = 0; i < other->next_count; i++) {
            best = other->next[i] == lane ? straighter(best, other) : best;
        }
    }
    return best;
}

static const OdrLane *joining_lane(const OdrNetwork *network, const OdrLane *lane,
                                   bool with_traffic)
{
    const OdrLane *best = NULL;
    for (size_t i = 0; with_traffic && i < lane->next_count; i++) {
        best = straighter(best, lane->next[i]);
    }
    for (size_t i = 0; !with_traffic && i < network->road_count; i++) {
        for (size_t k = 0; k < network->roads[i].section_count; k++) {
            best = straightest_before(&network->roads[i].sections[k], lane, best);
        }
    }
    return best;
}

/* Metres of s for each metre along the lane's middle. */
static double road_per_lane(const OdrLane *lane, double s)
{
    return greater(
        1 + odr_lane_point(lane, s, 0).curvature * interval_middle(odr_lane_span(lane, s)), 0.05);
}

void osc_walk(const OdrNetwork *network, OscWalk *walk, double distance, bool along_lane)
{
    double left = fabs(distance);
    for (int i = 0; left > 0 && i < MAX_WALK_STEPS; i++) {
        const OdrLane *lane = walk->lane;
        const double direction = distance > 0 ? walk->sign : -walk->sign;
        const double room =
            direction > 0 ? lane->section->end - walk->s : walk->s - lane->section->start;
        const bool with_traffic = (direction > 0) == lane->is_forward;
        if (room > 1e-9) {
            const double part = along_lane ? lesser(left, walk_step) : left;
            const double scale =
                along_lane ? road_per_lane(lane, walk->s + 0.5 * direction * lesser(part, room))
                           : 1;
            const double move = lesser(part * scale, room);
            walk->s += direction * move;
            left -= move < room ? part : move / scale;
            continue;
        }
        const OdrLane *next = joining_lane(network, lane, with_traffic);
        if (next == NULL) {
            walk->s += direction * left;
            return;
        }
        walk->sign *= next->is_forward == lane->is_forward ? 1 : -1;
        walk->s = with_traffic ? entry_of(next) : exit_of(next);
        walk->lane = next;
    }
}
