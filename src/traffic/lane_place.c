#include "traffic/lane_place.h"

#include "road/passes.h"

static const double search_range = 10; /* m from a lanelet, within which one still follows it */

/* What counts against a lanelet, beside the metres by which it misses the point. */
static const struct {
    double gap, angle, offset, wrong_way, closed, off_route;
} costs = {10, 2, 0.05, 0.5, 0.05, 0.3};

enum {
    MAX_CANDIDATES = 32,
    MAX_LANELETS_PASSED = 256 /* in one move; it bounds a ring of lanelets without length */
};

static bool is_on_route(LaneletChoice route, const Lanelet *lanelet)
{
    for (size_t i = 0; i < route.count; i++) {
        if (route.lanelets[i] == lanelet) {
            return true;
        }
    }
    return false;
}

/* The centre line's heading turns evenly around each corner. In an end segment that is like the one
 * next to it, the turn goes on, so that the lanelets of a bend join without a kink. */
static FramePoint lanelet_point(const Lanelet *lanelet, double s)
{
    const Pose pose = lanelet_pose_at(lanelet, s);
    FramePoint point = {pose.position, pose.facing, 0, 0};
    if (lanelet->count < 3) {
        return point;
    }
    const double *stations = lanelet->stations;
    size_t corner = lanelet_patch_at(lanelet, s);
    corner += corner == 0 ||
              (corner + 2 < lanelet->count && s > 0.5 * (stations[corner] + stations[corner + 1]));
    const double before = stations[corner] - stations[corner - 1];
    const double after = stations[corner + 1] - stations[corner];
    const double reach = 0.5 * lesser(before, after);
    if (reach < 1e-6) {
        return point;
    }
    const Interval turning = {corner == 1 && before < 3 * reach ? -before : -reach,
                              corner + 2 == lanelet->count && after < 3 * reach ? after : reach};
    const double past = s - stations[corner];
    const Vec2 entry = lanelet_pose_at(lanelet, stations[corner] - reach).facing;
    const double curvature =
        vec_turn(entry, lanelet_pose_at(lanelet, stations[corner] + reach).facing) / (2 * reach);
    point.tangent = vec_from_frame(
        vec_from_angle(curvature * (clamp(past, turning.low, turning.high) + reach)), entry);
    point.curvature = past >= turning.low && past <= turning.high ? curvature : 0;
    return point;
}

/* Of the lanelet's centre line, or of the frame's own line. */
static FramePoint line_point(const LanePlace *place)
{
    return place->lanelet != NULL ? lanelet_point(place->lanelet, place->s)
                                  : frame_at(&place->frame, place->s);
}

static double line_offset(const LanePlace *place)
{
    return place->middle + place->direction * place->d;
}

FramePoint lane_point(const LanePlace *place)
{
    const FramePoint at = line_point(place);
    const double d = line_offset(place);
    return (FramePoint){vec_step(at.position, vec_left(at.tangent), d),
                        vec_scale(at.tangent, place->direction),
                        place->direction * at.curvature / frame_scale(&at, d), 0};
}

/* Sets s and d on the place's own lanelet, which runs on straight past its ends. */
static void project_on_lanelet(LanePlace *place, Vec2 point)
{
    place->s = lanelet_station_near(place->lanelet, point);
    for (int i = 0; i < 2; i++) {
        const FramePoint at = line_point(place);
        const Vec2 local = vec_to_frame(vec_sub(point, at.position), at.tangent);
        place->s += local.x / greater(frame_scale(&at, local.y), 0.5);
        place->d = place->direction * local.y;
    }
}

static LanePlace on_lanelet(LanePlace place, const Lanelet *lanelet, Pose pose)
{
    place.lanelet = lanelet;
    place.direction = 1;
    project_on_lanelet(&place, pose.position);
    if (vec_dot(line_point(&place).tangent, pose.facing) < 0) {
        place.direction = -1;
        place.d = -place.d;
    }
    return place;
}

LanePlace lane_straight(Pose pose)
{
    return (LanePlace){.frame = frame_straight(pose.position, pose.facing), .direction = 1};
}

static const Lanelet *likeliest_lanelet(const LaneletMap *map, Pose pose, LaneletChoice route,
                                        double range)
{
    LaneletProjection fixes[MAX_CANDIDATES];
    const size_t count = lanelet_map_find(map, pose.position, range, fixes, MAX_CANDIDATES);
    const Lanelet *best = NULL;
    double least = INFINITY;
    for (const LaneletProjection *fix = fixes; fix < fixes + count; fix++) {
        const double cost = costs.gap * fix->gap + costs.offset * fabs(fix->d) +
                            costs.angle * fabs(vec_cross(fix->tangent, pose.facing)) +
                            costs.wrong_way * (vec_dot(fix->tangent, pose.facing) < 0) +
                            costs.closed * fix->lanelet->closed +
                            costs.off_route * !is_on_route(route, fix->lanelet);
        if (cost < least) {
            least = cost;
            best = fix->lanelet;
        }
    }
    return best;
}

LanePlace lane_locate(const Road *road, Pose pose, LaneletChoice route)
{
    LanePlace place = lane_straight(pose);
    place.route = route;
    if (road != NULL && road->map != NULL) {
        const Lanelet *lanelet = likeliest_lanelet(road->map, pose, route, 0.1);
        lanelet =
            lanelet != NULL ? lanelet : likeliest_lanelet(road->map, pose, route, search_range);
        place.road = lanelet != NULL ? road : NULL;
        return lanelet != NULL ? on_lanelet(place, lanelet, pose) : place;
    }
    if (road != NULL) {
        const Frenet foot = road_locate_start(road, pose);
        place.road = road;
        place.frame = road->frame;
        place.middle = road_lane_center(road, road_lane_at(road, foot.d));
        place.s = foot.s;
        place.direction = vec_dot(line_point(&place).tangent, pose.facing) < 0 ? -1 : 1;
        place.d = place.direction * (foot.d - place.middle);
    }
    return place;
}

static bool leads_to(const Lanelet *from, const Lanelet *to)
{
    for (size_t i = 0; i < from->successor_count; i++) {
        if (from->successors[i] == to) {
            return true;
        }
    }
    return false;
}

/* The lanelet that joins the end of the place's own (`side` +1) or its start (-1); NULL if none. */
static const Lanelet *joining_lanelet(const LanePlace *place, double side)
{
    const Lanelet *own = place->lanelet;
    const LaneletMap *map = place->road->map;
    const Vec2 facing = lanelet_pose_at(own, side > 0 ? own->length : 0).facing;
    const Lanelet *best = NULL;
    double most = -INFINITY;
    for (size_t i = 0; i < (side > 0 ? own->successor_count : map->count); i++) {
        const Lanelet *other = side > 0 ? own->successors[i] : &map->lanelets[i];
        if (side < 0 && !leads_to(other, own)) {
            continue;
        }
        const double merit =
            vec_dot(facing, lanelet_pose_at(other, side > 0 ? other->length : 0).facing) +
            3 * (other->closed == own->closed) + 6 * is_on_route(place->route, other);
        if (merit > most) {
            most = merit;
            best = other;
        }
    }
    return best;
}

void lane_advance(LanePlace *place, double distance)
{
    const double longest_part = 2; /* m over which the curvature is taken to hold */
    const bool is_offset = line_offset(place) != 0;
    const int parts = is_offset ? (int)clamp(ceil(fabs(distance) / longest_part), 1, 1000) : 1;
    for (int part = 0; part < parts; part++) {
        const FramePoint at = is_offset ? line_point(place) : (FramePoint){.curvature = 0};
        const double move =
            place->direction * distance / parts / frame_scale(&at, line_offset(place));
        place->s += move;
        for (int i = 0; place->lanelet != NULL && i < MAX_LANELETS_PASSED; i++) {
            const bool is_past = move > 0 ? place->s > place->lanelet->length : place->s < 0;
            const Lanelet *next = is_past && move != 0 ? joining_lanelet(place, move) : NULL;
            if (next == NULL) {
                break;
            }
            place->s += move > 0 ? -place->lanelet->length : next->length;
            place->lanelet = next;
        }
    }
}

/* How far a place is from its lanelet's centre line, which here ends with the lanelet. */
static double miss_of(const LanePlace *place)
{
    return hypot(place->d, place->s - clamp(place->s, 0, place->lanelet->length));
}

static double move_along_lanelets(LanePlace *place, Vec2 point)
{
    const LanePlace from = *place;
    /* A way round a half circle is pi / 2 times as long as the straight line. */
    const double range = 2 * vec_distance(lane_point(place).position, point) + search_range;
    project_on_lanelet(place, point);
    double way = place->s - from.s;
    for (int side = -1; side <= 1; side += 2) {
        LanePlace other = from;
        double passed = side > 0 ? from.lanelet->length - from.s : from.s;
        for (int i = 0; i < MAX_LANELETS_PASSED && passed < range; i++) {
            other.lanelet = joining_lanelet(&other, side);
            if (other.lanelet == NULL) {
                break;
            }
            project_on_lanelet(&other, point);
            if (miss_of(&other) < miss_of(place) - 1e-6) {
                *place = other;
                way = side > 0 ? passed + other.s : other.s - other.lanelet->length - passed;
            }
            passed += other.lanelet->length;
        }
    }
    return from.direction * way;
}

double lane_move_to(LanePlace *place, Vec2 point)
{
    if (place->lanelet != NULL) {
        return move_along_lanelets(place, point);
    }
    const FramePoint from = line_point(place);
    Frenet foot = frame_locate(&place->frame, point, place->s);
    if (fabs(foot.d) > search_range) {
        foot = frame_locate(&place->frame, point, NAN); /* it may be beside another stretch */
    }
    const double way = frame_separation(&place->frame, place->s, foot.s);
    place->s += way;
    place->d = place->direction * (foot.d - place->middle);
    return place->direction *
           (way - place->middle * vec_turn(from.tangent, line_point(place).tangent));
}

static double lanelet_width(const Lanelet *lanelet, double s)
{
    const size_t i = lanelet_patch_at(lanelet, s);
    const double length = lanelet->stations[i + 1] - lanelet->stations[i];
    return lerp(vec_distance(lanelet->left[i], lanelet->right[i]),
                vec_distance(lanelet->left[i + 1], lanelet->right[i + 1]),
                clamp((s - lanelet->stations[i]) / greater(length, 1e-9), 0, 1));
}

/* One lanelet to the left (`side` +1) or the right. A map need not link those that cars may not
 * change to, so they are looked for just past the edge. */
static bool step_aside(LanePlace *place, double side)
{
    const double past_edge = 0.05; /* m */
    const FramePoint at = lane_point(place);
    const Lanelet *own = place->lanelet;
    const Lanelet *next =
        own->beside[side * place->direction > 0 ? LANELET_LEFT : LANELET_RIGHT].lanelet;
    if (next == NULL) {
        const double across = side * (0.5 * lanelet_width(own, place->s) + past_edge);
        const Pose outside = {vec_step(at.position, vec_left(at.tangent), across), at.tangent};
        next = likeliest_lanelet(place->road->map, outside, place->route, 0.5 * past_edge);
    }
    if (next == NULL || next == own) {
        return false;
    }
    *place = on_lanelet(*place, next, (Pose){at.position, at.tangent});
    place->d = 0;
    return true;
}

LanePlace lane_beside(const LanePlace *place, int lanes)
{
    LanePlace other = *place;
    other.d = 0;
    if (other.lanelet == NULL) {
        other.middle += other.road != NULL ? other.direction * lanes * other.road->lane_width : 0;
        return other;
    }
    const int side = lanes > 0 ? 1 : -1;
    while (lanes != 0 && step_aside(&other, side)) {
        lanes -= side;
    }
    other.d = lanes * lanelet_width(other.lanelet, other.s);
    return other;
}

LaneLabel lane_label(const LanePlace *place, const LaneLabel *labels)
{
    const Road *road = place->road;
    LaneLabel label = {NAN, place->middle, false};
    if (place->lanelet != NULL && labels != NULL) {
        label = labels[place->lanelet - road->map->lanelets];
    } else if (place->lanelet == NULL && road != NULL) {
        label.number = floor((place->middle - road->right_edge) / road->lane_width);
    }
    label.against = label.against != (place->direction < 0);
    label.offset = label.against ? -label.offset : label.offset;
    return label;
}
