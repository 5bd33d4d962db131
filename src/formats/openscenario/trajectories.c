#include "formats/openscenario/trajectories.h"

#include "formats/openscenario/positions.h"
#include "formats/storyboard_json.h"
#include "formats/xml_fault.h"
#include "geometry/nurbs.h"

static const double chord_error = 0.002;  /* m */
static const double longest_turn = 0.05;  /* rad between two vertices */
static const double end_tolerance = 0.01; /* m */

enum {
    PIECES_PER_SPAN = 64,                    /* between two knots of a NURBS */
    MAX_VERTICES = 4 * MAX_TRAJECTORY_POINTS /* of all trajectories, each time that one is named */
};

const XmlNode *osc_trajectory_of(Translation *translation, const XmlNode *action)
{
    const XmlNode *reference = xml_child(action, "TrajectoryRef");
    return osc_child(translation, reference != NULL ? reference : action, "Trajectory");
}

static bool add_vertex(Translation *translation, const XmlNode *node, OscPolyline *line,
                       OscVertex vertex)
{
    if (line->count == MAX_TRAJECTORY_POINTS || ++translation->vertices > MAX_VERTICES) {
        return OSC_REFUSE(translation, node,
                          "makes too many points; a trajectory has at most %d, and a file %d",
                          MAX_TRAJECTORY_POINTS, MAX_VERTICES);
    }
    line->vertices = osc_grow(translation, line->vertices, line->count, &line->room, sizeof vertex);
    if (line->vertices == NULL) {
        return false;
    }
    const OscVertex *last = line->count > 0 ? &line->vertices[line->count - 1] : NULL;
    vertex.s = last != NULL ? last->s + vec_distance(last->position, vertex.position) : 0;
    line->vertices[line->count++] = vertex;
    return true;
}

/* Adds it but for its end, at which `end` is left. Its times are spread evenly. */
static bool add_clothoid(Translation *translation, const XmlNode *node, OdrGeometry curve,
                         Interval times, OscPolyline *line, OscVertex *end)
{
    const double sharpest =
        greater(fabs(curve.curvature), fabs(curve.curvature + curve.curvature_rate * curve.length));
    const double pieces = greater(
        ceil(curve.length * greater(sqrt(sharpest / (8 * chord_error)), sharpest / longest_turn)),
        1);
    if (!(curve.length > 0) || pieces > MAX_TRAJECTORY_POINTS) {
        return OSC_REFUSE(translation, node, "needs a length above 0, and fewer turns than %g",
                          MAX_TRAJECTORY_POINTS * longest_turn / (2 * PI));
    }
    if (!odr_geometry_prepare(&curve, translation->arena)) {
        return fail_memory(translation->error);
    }
    for (int i = 0; i <= (int)pieces; i++) {
        const OdrPoint point = odr_geometry_at(&curve, curve.length * i / pieces);
        *end = (OscVertex){point.position, wrap_angle(point.heading),
                           lerp(times.low, times.high, i / pieces), 0};
        if (i < (int)pieces && !add_vertex(translation, node, line, *end)) {
            return false;
        }
    }
    return true;
}

static bool read_clothoid(Translation *translation, const XmlNode *node, OscPolyline *line)
{
    OscPlace start;
    line->from_entity = osc_place_by_entity(translation, node->child, &start);
    line->from_actor = line->from_entity != NULL;
    const OdrGeometry curve = {
        .length = osc_size(translation, node, "length"),
        .start = start.position,
        .heading = start.heading,
        .curvature = osc_number(translation, node, "curvature"),
        .curvature_rate = osc_number_or(translation, node, "curvaturePrime",
                                        osc_number_or(translation, node, "curvatureDot", 0)),
    };
    const Interval times = {osc_number_or(translation, node, "startTime", NAN),
                            osc_number_or(translation, node, "stopTime", NAN)};
    OscVertex end = {0};
    return add_clothoid(translation, node, curve, times, line, &end) &&
           add_vertex(translation, node, line, end);
}

static bool read_spline(Translation *translation, const XmlNode *spline, OscPolyline *line)
{
    OscVertex end = {0};
    XML_EACH (node, spline, "ClothoidSplineSegment") {
        const XmlNode *start = xml_child(node, "PositionStart");
        if (start != NULL &&
            (line->from_actor || (line->count > 0 && osc_position_moves(translation, start)))) {
            return OSC_REFUSE(
                translation, start,
                "a later segment can have one only if the first and this are fixed positions");
        }
        line->from_actor |= start == NULL && line->count == 0;
        if (start != NULL) {
            OscPlace place;
            line->from_entity = osc_place_by_entity(translation, start, &place);
            line->from_actor = line->from_entity != NULL;
            end.position = place.position;
            end.heading = place.has_heading || line->count == 0 ? place.heading : end.heading;
        }
        OdrGeometry curve = {
            .length = osc_size(translation, node, "length"),
            .start = end.position,
            .heading = end.heading + osc_number_or(translation, node, "hOffset", 0),
            .curvature = osc_number(translation, node, "curvatureStart"),
        };
        curve.curvature_rate = (osc_number(translation, node, "curvatureEnd") - curve.curvature) /
                               greater(curve.length, 1e-9);
        const Interval times = {osc_number_or(translation, node, "timeStart", NAN),
                                node->next != NULL
                                    ? osc_number_or(translation, node->next, "timeStart", NAN)
                                    : osc_number_or(translation, spline, "timeEnd", NAN)};
        if (!add_clothoid(translation, node, curve, times, line, &end)) {
            return false;
        }
    }
    return add_vertex(translation, spline, line, end);
}

static bool read_vertices(Translation *translation, const XmlNode *polyline, OscPolyline *line)
{
    XML_EACH (node, polyline, "Vertex") {
        const OscPlace place = osc_place(translation, node->child);
        const OscVertex vertex = {place.position, place.has_heading ? place.heading : NAN,
                                  osc_number_or(translation, node, "time", NAN), 0};
        if (!add_vertex(translation, node, line, vertex)) {
            return false;
        }
    }
    return true;
}

static bool read_nurbs(Translation *translation, const XmlNode *node, OscPolyline *line)
{
    const int order = osc_integer(translation, node, "order");
    const size_t count = xml_count(node, "ControlPoint");
    if (order < 2 || order > NURBS_MAX_ORDER || count < (size_t)order ||
        xml_count(node, "Knot") != count + (size_t)order) {
        return OSC_REFUSE(translation, node,
                          "needs an order from 2 to %d, at least as many control points, and as "
                          "many knots as both together",
                          NURBS_MAX_ORDER);
    }
    NurbsPoint *points = ARENA_NEW(translation->arena, NurbsPoint, count);
    double *knots = ARENA_NEW(translation->arena, double, count + (size_t)order);
    if (points == NULL || knots == NULL) {
        return fail_memory(translation->error);
    }
    NurbsPoint *point = points;
    XML_EACH (item, node, "ControlPoint") {
        *point = (NurbsPoint){osc_place(translation, item->child).position,
                              osc_number_or(translation, item, "time", NAN),
                              osc_number_or(translation, item, "weight", 1)};
        if (!(point++->weight > 0)) {
            return OSC_REFUSE(translation, item, "needs a weight above 0");
        }
    }
    double *knot = knots;
    XML_EACH (item, node, "Knot") {
        *knot = osc_number(translation, item, "value");
        if (knot++ > knots && knot[-1] < knot[-2]) {
            return OSC_REFUSE(translation, item,
                              "is below the one before; list the knots in order");
        }
    }
    const Nurbs curve = {points, knots, count, (size_t)order};
    for (size_t span = curve.order - 1; span < count; span++) {
        for (int i = line->count > 0; knots[span + 1] > knots[span] && i <= PIECES_PER_SPAN; i++) {
            const double u = lerp(knots[span], knots[span + 1], (double)i / PIECES_PER_SPAN);
            const NurbsPoint at = nurbs_at(&curve, span, u);
            if (!add_vertex(translation, node, line, (OscVertex){at.position, NAN, at.time, 0})) {
                return false;
            }
        }
    }
    return true;
}

/* The element that gives the shape; NULL on a fault. */
static const XmlNode *shape_of(Translation *translation, const XmlNode *trajectory)
{
    const XmlNode *shape = osc_child(translation, trajectory, "Shape");
    if (osc_flag_or(translation, trajectory, "closed", false)) {
        OSC_REFUSE(translation, trajectory, "closed=\"true\" is not supported; write out the laps");
    }
    return shape != NULL ? shape->child : NULL;
}

OscPolyline osc_polyline(Translation *translation, const XmlNode *trajectory)
{
    const XmlNode *shape = shape_of(translation, trajectory);
    OscPolyline line = {0};
    const bool is_read =
        shape != NULL && (xml_is(shape, "Polyline")   ? read_vertices(translation, shape, &line)
                          : xml_is(shape, "Clothoid") ? read_clothoid(translation, shape, &line)
                          : xml_is(shape, "Nurbs")    ? read_nurbs(translation, shape, &line)
                                                      : read_spline(translation, shape, &line));
    if (is_read && line.count < 2) {
        OSC_REFUSE(translation, shape, "needs two or more points");
    }
    return is_read && line.count >= 2 ? line : (OscPolyline){0};
}

static Vec2 course_of(const OscVertex *from)
{
    return vec_sub(from[1].position, from->position);
}

OscPlace osc_polyline_at(Translation *translation, const XmlNode *node, const OscPolyline *line,
                         double s)
{
    if (line->count == 0) {
        return (OscPlace){0};
    }
    const OscVertex *from = line->vertices;
    while (from + 2 < line->vertices + line->count && from[1].s <= s) {
        from++;
    }
    if (s > from[1].s + end_tolerance) {
        OSC_REFUSE(translation, node, "%g m is past the end of the trajectory, at %g m", s,
                   from[1].s);
    }
    const double share = (s - from->s) / greater(from[1].s - from->s, 1e-9);
    return (OscPlace){.position = vec_lerp(from->position, from[1].position, share),
                      .heading = vec_angle(course_of(from))};
}

void osc_refuse_reversing(Translation *translation, const XmlNode *action, const OscPolyline *line)
{
    /* m; less than this, a recording's noise may move a standing vehicle back. */
    const double least_way = 0.5;
    double back = 0;
    for (const OscVertex *from = line->vertices;
         from != NULL && from + 1 < line->vertices + line->count; from++) {
        const double along =
            isnan(from->heading) ? 0 : vec_dot(course_of(from), vec_from_angle(from->heading));
        back = greater(back - along, 0);
        if (back > least_way) {
            OSC_REFUSE(translation, action,
                       "faces against its way at (%g, %g), and reversing is not supported",
                       from->position.x, from->position.y);
            return;
        }
    }
}

typedef struct {
    const XmlNode *timing; /* NULL if the times do not count */
    double scale, offset, last;
} VertexClock;

static double vertex_time(Translation *translation, VertexClock *clock, double time)
{
    if (clock->timing == NULL) {
        return NAN;
    }
    time = clock->offset + clock->scale * time;
    if (!(time > clock->last)) {
        OSC_REFUSE(
            translation, clock->timing,
            "needs a time for every point of the trajectory, each later than the one before");
        clock->timing = NULL;
    }
    return clock->last = time;
}

static bool has_moving_vertex(const Translation *translation, const XmlNode *shape)
{
    XML_EACH (vertex, shape, "Vertex") {
        if (osc_position_moves(translation, vertex->child)) {
            return true;
        }
    }
    return false;
}

static void put_vertices(Translation *translation, const OscPolyline *line, VertexClock *clock,
                         cJSON *points)
{
    for (size_t i = 0; i < line->count; i++) {
        const OscVertex *vertex = &line->vertices[i];
        cJSON *point = osc_put(translation, points, NULL, cJSON_CreateObject());
        osc_put_number(translation, point, "x", vertex->position.x);
        osc_put_number(translation, point, "y", vertex->position.y);
        osc_put_number(translation, point, "heading", vertex->heading);
        osc_put_number(translation, point, "t", vertex_time(translation, clock, vertex->t));
        if (line->from_actor) {
            osc_put_text(translation, point, "axes", "entity");
        }
        if (line->from_entity != NULL) {
            osc_put_text(translation, point, "entity", line->from_entity->name);
        }
    }
}

void osc_put_trajectory(Translation *translation, const XmlNode *action, const OscPolyline *line,
                        bool may_face_back, cJSON *part)
{
    static const char *const domains[] = {"relative", "action", "absolute", "run", NULL};
    static const char *const modes[] = {"position", "", "follow", "", NULL};
    const XmlNode *timing = xml_child(osc_child(translation, action, "TimeReference"), "Timing");
    VertexClock clock = {timing, osc_size(translation, timing, "scale"),
                         osc_number(translation, timing, "offset"), -INFINITY};
    osc_word(translation, xml_child(action, "TrajectoryFollowingMode"), "followingMode", modes, "");
    osc_put_text(translation, part, "action", "trajectory");
    if (timing != NULL) {
        osc_put_text(translation, part, "clock",
                     osc_word(translation, timing, "domainAbsoluteRelative", domains, NULL));
    }
    if (xml_attribute(action, "initialDistanceOffset") != NULL) {
        osc_put_number(translation, part, "start_distance",
                       osc_size(translation, action, "initialDistanceOffset"));
    }
    cJSON *points = osc_put(translation, part, "points", cJSON_CreateArray());
    const XmlNode *trajectory = osc_trajectory_of(translation, action);
    const XmlNode *polyline = xml_child(xml_child(trajectory, "Shape"), "Polyline");
    if (line == NULL && has_moving_vertex(translation, polyline)) {
        XML_EACH (vertex, shape_of(translation, trajectory), "Vertex") {
            cJSON *point = osc_put(translation, points, NULL,
                                   osc_position_json(translation, vertex->child, false));
            osc_put_number(
                translation, point, "t",
                vertex_time(translation, &clock, osc_number_or(translation, vertex, "time", NAN)));
        }
    } else {
        const OscPolyline own = line != NULL ? *line : osc_polyline(translation, trajectory);
        if (!may_face_back) {
            osc_refuse_reversing(translation, action, &own);
        }
        put_vertices(translation, &own, &clock, points);
    }
    translation->latest_time = greater(translation->latest_time, given_or(clock.last, 0));
}
