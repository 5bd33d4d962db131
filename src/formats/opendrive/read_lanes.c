/* Reads a road's <lanes> and its speed limits. */
#include <stdlib.h>

#include "base/text.h"
#include "formats/opendrive/reading.h"
#include "formats/xml_fault.h"

static const double highest_limit =
    150;                          /* m/s; more is an editor's way to say that there is none */
static const double slack = 1e-3; /* m by which two values of s may differ and mean one */

static const char *const open_types[] = {"driving",  "entry",          "exit",     "onRamp",
                                         "offRamp",  "connectingRamp", "mwyEntry", "mwyExit",
                                         "slipLane", "bidirectional",  "shared",   NULL};
static const char *const closed_types[] = {"stop",      "shoulder", "parking", "restricted",
                                           "biking",    "bus",      "taxi",    "HOV",
                                           "roadWorks", "tram",     NULL};
static const char *const off_road_types[] = {"none",     "border",   "median", "curb",
                                             "sidewalk", "walking",  "rail",   "special1",
                                             "special2", "special3", NULL};

/* In m/s; NAN for none. `node` may be NULL. */
static double read_speed(OdrReading *reading, const XmlNode *node)
{
    static const char *const units[] = {"m/s", "km/h", "mph", NULL};
    static const double factors[] = {1, 1, 1 / 3.6, 0.44704};
    const char *text = xml_attribute(node, "max");
    if (text == NULL || text_same(text, "no limit") || text_same(text, "undefined")) {
        return NAN;
    }
    double speed =
        odr_number(reading, node, "max") * factors[1 + odr_choice(reading, node, "unit", units)];
    return speed > 0 && speed <= highest_limit ? speed : NAN;
}

/* Of a road's <type> or a lane's <speed> children. */
static OdrProfile read_limits(OdrReading *reading, const XmlNode *parent, double origin)
{
    const bool is_road = xml_is(parent, "road");
    const char *name = is_road ? "type" : "speed";
    const size_t count = xml_count(parent, name);
    OdrPiece *pieces = count > 0 ? odr_alloc(reading, count, sizeof *pieces) : NULL;
    if (pieces == NULL) {
        return (OdrProfile){NULL, 0};
    }
    size_t i = 0;
    XML_EACH (node, parent, name) {
        pieces[i].s = origin + odr_number(reading, node, is_road ? "s" : "sOffset");
        pieces[i].cubic.a = read_speed(reading, is_road ? xml_child(node, "speed") : node);
        if (i > 0 && pieces[i].s < pieces[i - 1].s) {
            odr_fault(reading, node, "starts before the one above it; put them in order");
        }
        i++;
    }
    return (OdrProfile){pieces, count};
}

static bool names_cars(const XmlNode *access)
{
    static const char *const cars[] = {"passengerCar", "autonomousTraffic", "autonomous traffic",
                                       "simulator", NULL};
    const char *own = xml_attribute(access, "restriction");
    bool found = own != NULL && text_index(cars, own) >= 0;
    XML_EACH (node, access, "restriction") {
        const char *type = xml_attribute(node, "type");
        found = found || (type != NULL && text_index(cars, type) >= 0);
    }
    return found;
}

/* A lane that allows some users is closed to all others. */
static bool admits_cars(OdrReading *reading, const XmlNode *lane)
{
    static const char *const rules[] = {"allow", "deny", NULL};
    bool is_listed[2] = {false, false};
    bool has_allowance = false;
    XML_EACH (access, lane, "access") {
        const bool allows = odr_choice(reading, access, "rule", rules) == 0;
        is_listed[allows] = is_listed[allows] || names_cars(access);
        has_allowance = has_allowance || allows;
    }
    return !is_listed[false] && (is_listed[true] || !has_allowance);
}

static void read_use(OdrReading *reading, const XmlNode *node, OdrLane *lane)
{
    static const char *const directions[] = {"standard", "reversed", "both", NULL};
    lane->type = odr_text(reading, node, "type");
    const bool is_open = text_index(open_types, lane->type) >= 0;
    lane->is_open = is_open && admits_cars(reading, node);
    lane->is_roadway = is_open || text_index(closed_types, lane->type) >= 0;
    if (!lane->is_roadway && text_index(off_road_types, lane->type) < 0) {
        odr_fault(reading, node,
                  "'%.40s' is no type of lane; use one of the standard's, as driving or sidewalk",
                  lane->type);
    }
    const int direction = odr_choice(reading, node, "direction", directions);
    lane->is_forward = ((lane->id < 0) != lane->road->keeps_left) != (direction == 1);
    if (lane->is_open && (direction == 2 || text_same(lane->type, "bidirectional"))) {
        odr_omit(reading, node, ODR_TWO_WAY_LANES);
    }
}

static void read_friction(OdrReading *reading, const XmlNode *node)
{
    const XmlNode *first = xml_child(node, "material");
    reading->lacks_friction |= first == NULL || odr_number_or(reading, first, "sOffset", 0) > slack;
    XML_EACH (material, node, "material") {
        /* Editors write 0 where nothing was entered. */
        const double friction = odr_number_or(reading, material, "friction", 0);
        reading->lacks_friction |= friction <= 0;
        if (friction > 0) {
            reading->most_slippery =
                friction < reading->friction.low ? material : reading->most_slippery;
            reading->friction = interval_with(reading->friction, friction);
        }
    }
}

static void read_width(OdrReading *reading, const XmlNode *node, OdrLane *lane)
{
    const double start = lane->section->start;
    lane->has_border = xml_child(node, "width") == NULL && xml_child(node, "border") != NULL;
    lane->width =
        odr_profile(reading, node, lane->has_border ? "border" : "width", "sOffset", start);
    if (lane->width.count == 0 ? lane->is_roadway : lane->width.pieces[0].s > start + slack) {
        odr_fault(reading, node, "needs a <width> or a <border> with sOffset=\"0\"");
    }
    const OdrProfile *offset = &lane->road->lane_offset;
    for (size_t i = 0; lane->has_border && i < offset->count; i++) {
        const OdrCubic *cubic = &offset->pieces[i].cubic;
        if (cubic->a != 0 || cubic->b != 0 || cubic->c != 0 || cubic->d != 0) {
            odr_fault(reading, xml_child(node, "border"),
                      "cannot be used on a road with a <laneOffset>; give the lane a <width>");
        }
    }
}

static void read_side(OdrReading *reading, const XmlNode *side, const OdrRoad *road,
                      OdrSection *section)
{
    static const char *const children[] = {"link",     "width",      "border", "roadMark",
                                           "material", "visibility", "speed",  "access",
                                           "height",   "rule",       NULL};
    odr_expect_children(reading, side, (const char *const[]){"lane", NULL});
    XML_EACH (node, side, "lane") {
        const int id = odr_lane_id(reading, node, "id");
        const OdrLane *found = (id > 0) == xml_is(side, "left") ? odr_lane(section, id) : NULL;
        if (found == NULL || found->id != 0) {
            odr_fault(reading, node, "has the id %d; number the lanes in <%s> %s, each once", id,
                      side->name, xml_is(side, "left") ? "1, 2, ..." : "-1, -2, ...");
            return;
        }
        OdrLane *lane = &section->lanes[found - section->lanes];
        *lane = (OdrLane){.id = id, .road = road, .section = section, .line = node->line};
        odr_expect_children(reading, node, children);
        read_use(reading, node, lane);
        read_width(reading, node, lane);
        lane->speed_limit = read_limits(reading, node, section->start);
        odr_omit(reading, xml_child(node, "roadMark"), ODR_ROAD_MARKS);
        if (lane->is_open) {
            read_friction(reading, node);
        }
    }
}

static void read_section(OdrReading *reading, const XmlNode *node, const OdrRoad *road,
                         OdrSection *section)
{
    const XmlNode *left = xml_child(node, "left");
    const XmlNode *right = xml_child(node, "right");
    const char *single = xml_attribute(node, "singleSide");
    odr_expect_children(reading, node, (const char *const[]){"left", "center", "right", NULL});
    if (single != NULL && (text_same(single, "true") || text_same(single, "1")) &&
        section != road->sections && (left == NULL || right == NULL)) {
        odr_fault(reading, node, "singleSide is not supported; repeat the other side's lanes here");
    }
    if (xml_next(left) != NULL || xml_next(right) != NULL) {
        odr_fault(reading, node, "has a side twice; put its lanes in one <left> and one <right>");
    }
    section->right_count = xml_count(right, "lane");
    section->lane_count = section->right_count + xml_count(left, "lane");
    if (section->lane_count > ODR_MAX_LANES) {
        odr_fault(reading, node, "past the limit of %d lanes", ODR_MAX_LANES);
    }
    section->lanes = odr_alloc(reading, section->lane_count, sizeof(OdrLane));
    if (section->lanes != NULL) {
        read_side(reading, left, road, section);
        read_side(reading, right, road, section);
    }
}

void odr_read_lanes(OdrReading *reading, const XmlNode *node, OdrRoad *road)
{
    const XmlNode *lanes = xml_child(node, "lanes");
    odr_expect_children(reading, lanes, (const char *const[]){"laneOffset", "laneSection", NULL});
    road->speed_limit = read_limits(reading, node, 0);
    road->lane_offset = odr_profile(reading, lanes, "laneOffset", "s", 0);
    road->section_count = xml_count(lanes, "laneSection");
    if (road->section_count == 0 || xml_next(lanes) != NULL) {
        odr_fault(reading, node, "needs one <lanes>, with a <laneSection>");
    }
    road->sections = odr_alloc(reading, road->section_count, sizeof(OdrSection));
    if (road->sections == NULL) {
        return;
    }
    OdrSection *section = road->sections;
    XML_EACH (child, lanes, "laneSection") {
        const double s = odr_number(reading, child, "s");
        const bool is_first = section == road->sections;
        if (is_first ? fabs(s) > slack : s < section[-1].start || s > road->length + slack) {
            odr_fault(reading, child, "starts at s = %g; expected them in order, from 0 to %g", s,
                      road->length);
        }
        section->start = is_first ? 0 : lesser(s, road->length);
        section->end = road->length;
        if (!is_first) {
            section[-1].end = section->start;
        }
        read_section(reading, child, road, section++);
    }
}
