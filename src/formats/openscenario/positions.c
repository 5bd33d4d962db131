#include "formats/openscenario/positions.h"

#include <string.h>

#include "base/text.h"
#include "formats/openscenario/routes.h"
#include "formats/openscenario/starts.h"
#include "formats/openscenario/trajectories.h"
#include "formats/openscenario/translate.h"
#include "geometry/frame.h"

static const double end_tolerance = 0.01; /* m past the end of a road or a route */

/* An <Orientation> without a type is absolute up to version 1.2, and relative from 1.3 on. */
static bool is_absolute(Translation *translation, const XmlNode *orientation)
{
    static const char *const types[] = {"absolute", "absolute", "relative", "relative", NULL};
    const char *fallback = translation->minor_version < 3 ? "absolute" : "relative";
    return text_same(osc_word(translation, orientation, "type", types, fallback), "absolute") &&
           orientation != NULL;
}

static OscPlace oriented(Translation *translation, const XmlNode *node, OscPlace place)
{
    const XmlNode *orientation = xml_child(node, "Orientation");
    const double heading = osc_number_or(translation, orientation, "h", 0);
    place.heading =
        wrap_angle(heading + (is_absolute(translation, orientation) ? 0 : place.heading));
    place.has_heading = orientation != NULL;
    return place;
}

static bool has_roads(Translation *translation, const XmlNode *node)
{
    return translation->network != NULL ||
           OSC_REFUSE(translation, node, "needs a road; name one in <LogicFile>");
}

bool osc_find_lane(Translation *translation, const XmlNode *node, OscPlace *place)
{
    if (place->lane == NULL && has_roads(translation, node)) {
        const OdrPlace found = odr_locate(translation->network, place->position,
                                          place->has_heading ? place->heading : NAN);
        place->lane = found.lane;
        place->s = found.s;
        place->t = found.t;
        return found.lane != NULL ||
               OSC_REFUSE(translation, node, "there is no lane here; move it");
    }
    return place->lane != NULL;
}

/* The lane that holds t, or the nearest; NULL if the road has none there. */
static const OdrLane *lane_at(const OdrRoad *road, double s, double t)
{
    const OdrSection *section = odr_section_at(road, s);
    const OdrLane *nearest = NULL;
    double least = INFINITY;
    for (const OdrLane *lane = section->lanes; lane < section->lanes + section->lane_count;
         lane++) {
        const double gap = interval_gap(odr_lane_span(lane, s), (Interval){t, t});
        if (gap < least) {
            least = gap;
            nearest = lane;
        }
    }
    return nearest;
}

/* These two face towards greater s. */
static OscPlace on_road(const OdrRoad *road, double s, double t)
{
    const OdrPoint point = odr_road_point(road, s, t);
    return (OscPlace){point.position, point.heading, false, lane_at(road, s, t), s, t};
}

static OscPlace in_lane(Translation *translation, const XmlNode *node, const OdrRoad *road, int id,
                        Frenet at)
{
    const OdrLane *lane = odr_lane(odr_section_at(road, at.s), id);
    if (lane == NULL) {
        OSC_REFUSE(translation, node, "road %.60s has no lane %d at s = %g", road->id, id, at.s);
        return on_road(road, at.s, 0);
    }
    const OdrPoint point = odr_lane_point(lane, at.s, at.d);
    return (OscPlace){point.position, point.heading,
                      false,          lane,
                      at.s,           interval_middle(odr_lane_span(lane, at.s)) + at.d};
}

static OscPlace facing(OscPlace place, bool towards_greater_s)
{
    place.heading += towards_greater_s ? 0 : PI;
    return place;
}

/* A lane position faces the way that the lane's traffic goes. */
static OscPlace road_position(Translation *translation, const XmlNode *node)
{
    const char *id = osc_text(translation, node, "roadId");
    const OdrRoad *road = has_roads(translation, node) ? odr_road(translation->network, id) : NULL;
    const double s = osc_number(translation, node, "s");
    if (road == NULL) {
        if (translation->network != NULL) {
            OSC_REFUSE(translation, node, "%s has no road '%.60s'", translation->network->source,
                       id);
        }
        return (OscPlace){0};
    }
    if (s < -end_tolerance || s > road->length + end_tolerance) {
        OSC_REFUSE(translation, node, "s is %g, and road %.60s runs from 0 to %g m", s, id,
                   road->length);
    }
    if (xml_is(node, "RoadPosition")) {
        return on_road(road, s, osc_number(translation, node, "t"));
    }
    const OscPlace place =
        in_lane(translation, node, road, osc_integer(translation, node, "laneId"),
                (Frenet){s, osc_number_or(translation, node, "offset", 0)});
    return facing(place, place.lane == NULL || place.lane->is_forward);
}

/* The centre lane does not count. */
static int lane_id_plus(int id, int lanes)
{
    const int sum = id + lanes;
    return id < 0 && sum >= 0 ? sum + 1 : id > 0 && sum <= 0 ? sum - 1 : sum;
}

static bool goes_by_lane(Translation *translation, const XmlNode *node)
{
    const bool by_lane = xml_attribute(node, "dsLane") != NULL;
    if (by_lane && xml_attribute(node, "ds") != NULL) {
        OSC_REFUSE(translation, node, "has both ds and dsLane; keep one");
    }
    return by_lane;
}

/* ds counts along the road's s, and dsLane the way that the entity faces. */
static OscPlace along_road_from(Translation *translation, const XmlNode *node, OscPlace from)
{
    if (!osc_find_lane(translation, node, &from)) {
        return from;
    }
    const bool by_lane = goes_by_lane(translation, node);
    const OdrLane *own = lane_at(from.lane->road, from.s, from.t);
    const bool is_against = cos(from.heading - odr_road_point(own->road, from.s, 0).heading) < 0;
    OscWalk walk = {own, from.s, by_lane && is_against ? -1 : 1};
    osc_walk(translation->network, &walk, osc_number(translation, node, by_lane ? "dsLane" : "ds"),
             by_lane);
    const OdrRoad *road = walk.lane->road;
    if (xml_is(node, "RelativeRoadPosition")) {
        const double t = from.t + osc_number(translation, node, "dt");
        const double shift =
            road == own->road ? walk.sign * t
                              : interval_middle(odr_lane_span(walk.lane, walk.s)) +
                                    walk.sign * (t - interval_middle(odr_lane_span(own, from.s)));
        return facing(on_road(road, walk.s, shift), walk.sign > 0);
    }
    const int id =
        lane_id_plus(walk.lane->id, (int)walk.sign * osc_integer(translation, node, "dLane"));
    const double offset = walk.sign * osc_number_or(translation, node, "offset", 0);
    const OscPlace place = in_lane(translation, node, road, id, (Frenet){walk.s, offset});
    return facing(place, by_lane && place.lane != NULL ? place.lane->is_forward : walk.sign > 0);
}

static OscPlace relative_position(Translation *translation, const XmlNode *node)
{
    if (!translation->is_at_start) {
        OSC_REFUSE(translation, node, "cannot count from an entity here; use a fixed position");
        return (OscPlace){0};
    }
    const OscPlace from =
        osc_start_place(translation, osc_entity(translation, node, "entityRef"), node);
    if (xml_is(node, "RelativeRoadPosition") || xml_is(node, "RelativeLanePosition")) {
        return along_road_from(translation, node, from);
    }
    Vec2 shift = {osc_number(translation, node, "dx"), osc_number(translation, node, "dy")};
    if (xml_is(node, "RelativeObjectPosition")) {
        shift = vec_from_frame(shift, vec_from_angle(from.heading));
    }
    return (OscPlace){.position = vec_add(from.position, shift), .heading = from.heading};
}

OscRoute osc_route(Translation *translation, const XmlNode *route)
{
    static const char *const strategies[] = {"shortest", "", "fastest", "", NULL};
    const int faults = translation->error->count;
    OscRoute way = {0};
    OscPlace first = {0};
    OscPlace last = {0};
    XML_EACH (waypoint, route, "Waypoint") {
        osc_word(translation, waypoint, "routeStrategy", strategies, "");
        OscPlace place = osc_place(translation, waypoint->child);
        if (translation->error->count > faults || !osc_find_lane(translation, waypoint, &place) ||
            (last.lane != NULL && !osc_route_extend(translation, waypoint, &last, &place, &way))) {
            return (OscRoute){0};
        }
        first = last.lane == NULL ? place : first;
        last = place;
    }
    if (route != NULL && way.count == 0) {
        OSC_REFUSE(translation, route, "needs two or more waypoints");
    } else if (osc_flag_or(translation, route, "closed", false) &&
               !osc_route_extend(translation, route, &last, &first, &way)) {
        return (OscRoute){0};
    }
    return way;
}

/* The lane, t and the heading are those of the road that the route has come to, unless they are
 * asked for as seen along the route. Tools and files differ in this. */
static OscPlace route_position(Translation *translation, const XmlNode *node)
{
    const XmlNode *holder = osc_child(translation, node, "InRoutePosition");
    const OscRoute route =
        osc_route(translation, xml_child(osc_child(translation, node, "RouteRef"), "Route"));
    if (holder == NULL || route.count == 0) {
        return (OscPlace){0};
    }
    const XmlNode *at = holder->child;
    double left = osc_size(translation, at, "pathS");
    const OscLeg *leg = route.legs;
    for (; leg + 1 < route.legs + route.count && left > fabs(leg->to - leg->from); leg++) {
        left -= fabs(leg->to - leg->from);
    }
    if (left > fabs(leg->to - leg->from) + end_tolerance) {
        OSC_REFUSE(translation, at, "pathS is %g m past the end of the route",
                   left - fabs(leg->to - leg->from));
    }
    const double s = leg->lane->is_forward ? leg->from + left : leg->from - left;
    const OdrRoad *road = leg->lane->road;
    const char *sides = translation->route_sides;
    const int sign = !leg->lane->is_forward && sides != NULL && text_same(sides, "route") ? -1 : 1;
    const bool by_road = xml_is(at, "FromRoadCoordinates");
    const OscPlace place =
        by_road ? on_road(road, s, sign * osc_number(translation, at, "t"))
                : in_lane(translation, at, road, sign * osc_integer(translation, at, "laneId"),
                          (Frenet){s, sign * osc_number_or(translation, at, "laneOffset", 0)});
    if (!leg->lane->is_forward && place.t != 0 && sides == NULL) {
        osc_warn(
            translation, at,
            "the route runs against the road here, and left and right are taken as the road's; "
            "if they are meant as seen along the route, add --set " ROUTE_SIDES_KEY "=route");
    }
    return facing(place, by_road || place.lane == NULL ? sign > 0 : place.lane->is_forward);
}

static OscPlace trajectory_position(Translation *translation, const XmlNode *node)
{
    const XmlNode *reference = osc_child(translation, node, "TrajectoryRef");
    const OscPolyline line = osc_polyline(translation, xml_child(reference, "Trajectory"));
    if (line.from_actor) {
        OSC_REFUSE(translation, node, "its trajectory has no start; give it a <PositionStart>");
    }
    OscPlace place = osc_polyline_at(translation, node, &line, osc_size(translation, node, "s"));
    place.position = vec_step(place.position, vec_left(vec_from_angle(place.heading)),
                              osc_number_or(translation, node, "t", 0));
    return place;
}

static bool is_relative(const XmlNode *holder)
{
    return holder != NULL && text_starts_with(holder->child->name, "Relative");
}

bool osc_position_moves(const Translation *translation, const XmlNode *holder)
{
    return !translation->is_at_start && is_relative(holder);
}

OscPlace osc_place(Translation *translation, const XmlNode *holder)
{
    const XmlNode *node = holder != NULL ? holder->child : NULL;
    if (node == NULL || error_limit_reached(translation->error)) {
        return (OscPlace){0};
    }
    if (xml_is(node, "WorldPosition")) {
        return (OscPlace){
            .position = {osc_number(translation, node, "x"), osc_number(translation, node, "y")},
            .heading = wrap_angle(osc_number_or(translation, node, "h", 0)),
            .has_heading = xml_attribute(node, "h") != NULL};
    }
    return oriented(translation, node,
                    is_relative(holder)                  ? relative_position(translation, node)
                    : xml_is(node, "RoutePosition")      ? route_position(translation, node)
                    : xml_is(node, "TrajectoryPosition") ? trajectory_position(translation, node)
                                                         : road_position(translation, node));
}

const OscEntity *osc_place_by_entity(Translation *translation, const XmlNode *holder,
                                     OscPlace *place)
{
    const XmlNode *node = holder->child;
    if (!osc_position_moves(translation, holder) || !xml_is(node, "RelativeObjectPosition") ||
        is_absolute(translation, xml_child(node, "Orientation"))) {
        *place = osc_place(translation, holder);
        return NULL;
    }
    const Vec2 shift = {osc_number(translation, node, "dx"), osc_number(translation, node, "dy")};
    *place = oriented(translation, node, (OscPlace){.position = shift});
    return osc_entity(translation, node, "entityRef");
}

static void put_relative(Translation *translation, const XmlNode *node, cJSON *object)
{
    const bool in_lanes = xml_is(node, "RelativeLanePosition");
    const bool by_road = in_lanes || xml_is(node, "RelativeRoadPosition");
    const bool by_lane = goes_by_lane(translation, node);
    osc_put_text(translation, object, "entity", osc_entity(translation, node, "entityRef")->name);
    osc_put_text(translation, object, "axes",
                 by_lane                                  ? "lane"
                 : by_road                                ? "road"
                 : xml_is(node, "RelativeObjectPosition") ? "entity"
                                                          : "shifted");
    osc_put_number(translation, object, "x",
                   osc_number(translation, node,
                              by_lane   ? "dsLane"
                              : by_road ? "ds"
                                        : "dx"));
    osc_put_number(translation, object, "y",
                   in_lanes ? osc_number_or(translation, node, "offset", 0)
                            : osc_number(translation, node, by_road ? "dt" : "dy"));
    if (in_lanes) {
        osc_put_number(translation, object, "lanes", osc_integer(translation, node, "dLane"));
    }
    translation->needs_lanes |= by_road && has_roads(translation, node);
}

cJSON *osc_position_json(Translation *translation, const XmlNode *holder, bool needs_heading)
{
    cJSON *object = cJSON_CreateObject();
    if (!osc_position_moves(translation, holder)) {
        const OscPlace place = osc_place(translation, holder);
        osc_put_number(translation, object, "x", place.position.x);
        osc_put_number(translation, object, "y", place.position.y);
        osc_put_number(translation, object, "heading",
                       needs_heading || place.has_heading ? place.heading : NAN);
        return object;
    }
    const XmlNode *orientation = xml_child(holder->child, "Orientation");
    put_relative(translation, holder->child, object);
    if (needs_heading || orientation != NULL) {
        osc_put_number(translation, object, "heading",
                       wrap_angle(osc_number_or(translation, orientation, "h", 0)));
        osc_put_flag(translation, object, "world_heading", is_absolute(translation, orientation));
    }
    return object;
}
