#include "formats/opendrive/opendrive.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/opendrive/lanelets.h"
#include "formats/opendrive/reading.h"
#include "formats/xml_fault.h"
#include "io/input.h"

static const double steepest_banking = 0.15; /* rad; from above, lanes are 1% narrower there */
static const double dry_friction = 0.7;      /* the least that counts as a dry road's */
static const double flat_height = 0.05;      /* m; a lower object is driven over */
static const double headroom = 4;            /* m; a higher one is driven under */

static const char *const omission_names[] = {
    [ODR_ROAD_MARKS] = "road marks",
    [ODR_ELEVATION] = "elevation",
    [ODR_BANKING] = "banking and camber",
    [ODR_OBJECTS] = "objects (none can be hit)",
    [ODR_SIGNALS] = "signs and traffic lights",
    [ODR_SURFACES] = "surfaces",
    [ODR_PRIORITIES] = "right of way",
    [ODR_TWO_WAY_LANES] = "the second direction of two-way lanes",
    [ODR_RAILWAYS] = "railways",
    [ODR_GEOGRAPHY] = "the geographic reference",
    [ODR_BROKEN_LINKS] = "links to lanes that are missing or do not meet",
};

/* The largest size of the children's cubics, at five places on each. */
static double largest_value(OdrReading *reading, const XmlNode *parent, const char *name,
                            double length)
{
    const OdrProfile profile = odr_profile(reading, parent, name, "s", 0);
    double largest = 0;
    for (size_t i = 0; i < profile.count; i++) {
        const OdrPiece *piece = &profile.pieces[i];
        const double span = (i + 1 < profile.count ? piece[1].s : length) - piece->s;
        for (int k = 0; span > 0 && k <= 4; k++) {
            largest = greater(largest, fabs(odr_cubic_value(&piece->cubic, span * k / 4)));
        }
    }
    return largest;
}

static void check_heights(OdrReading *reading, const XmlNode *node, const OdrRoad *road)
{
    const XmlNode *elevation = xml_child(node, "elevationProfile");
    const XmlNode *lateral = xml_child(node, "lateralProfile");
    const double banking = largest_value(reading, lateral, "superelevation", road->length);
    if (banking > steepest_banking) {
        odr_fault(reading, xml_child(lateral, "superelevation"),
                  "banking of %.2g rad is not supported, since roads are flat; use at most %g",
                  banking, steepest_banking);
    }
    odr_omit(reading, banking > 0 ? lateral : NULL, ODR_BANKING);
    odr_omit(reading, xml_child(lateral, "crossfall"), ODR_BANKING);
    odr_omit(reading, xml_child(lateral, "shape"), ODR_BANKING);
    odr_omit(reading, xml_child(lateral, "crossSectionSurface"), ODR_BANKING);
    odr_omit(reading,
             largest_value(reading, elevation, "elevation", road->length) > 0 ? node : NULL,
             ODR_ELEVATION);
}

/* Refuses an object that has (s, t) where an open lane's traffic drives. */
static void check_place(OdrReading *reading, const XmlNode *object, const OdrRoad *road, double s,
                        double t)
{
    const double margin = 0.5; /* m; posts and rails stand on a lane's very edge */
    const double reach = 3;    /* m from the middle; a test ground is one lane, with lamps on it */
    const OdrSection *section = odr_section_at(road, s);
    for (size_t i = 0; s >= 0 && s <= road->length && i < section->lane_count; i++) {
        const OdrLane *lane = &section->lanes[i];
        const Interval span = odr_lane_span(lane, s);
        if (lane->is_open && interval_inset((Interval){t, t}, span) > margin &&
            fabs(t - interval_middle(span)) < reach) {
            odr_fault(reading, object,
                      "stands in lane %d of road %.40s, and a road's objects are not supported; "
                      "remove it, and make it an obstacle of the scenario",
                      lane->id, road->id);
        }
    }
}

static void check_object(OdrReading *reading, const XmlNode *node, const OdrRoad *road)
{
    static const char *const flat_types[] = {"crosswalk",   "parkingSpace", "roadMark", "patch",
                                             "roadSurface", "wind",         "gantry",   NULL};
    const char *type = xml_attribute(node, "type");
    odr_omit(reading, node, ODR_OBJECTS);
    if ((type != NULL && text_index(flat_types, type) >= 0) ||
        odr_number_or(reading, node, "zOffset", 0) >= headroom) {
        return;
    }
    const XmlNode *outlines = xml_child(node, "outlines");
    bool has_road_corners = false;
    XML_EACH (outline, outlines != NULL ? outlines : node, "outline") {
        XML_EACH (corner, outline, "cornerRoad") {
            has_road_corners = true;
            if (odr_number_or(reading, corner, "height", 0) > flat_height &&
                odr_number_or(reading, corner, "dz", 0) < headroom) {
                check_place(reading, node, road, odr_number(reading, corner, "s"),
                            odr_number(reading, corner, "t"));
            }
        }
    }
    if (has_road_corners || odr_number_or(reading, node, "height", 0) <= flat_height) {
        return;
    }
    const double t = odr_number(reading, node, "t");
    if (xml_child(node, "repeat") == NULL) {
        check_place(reading, node, road, odr_number(reading, node, "s"), t);
    }
    XML_EACH (repeat, node, "repeat") {
        const double s = odr_number(reading, repeat, "s");
        check_place(reading, node, road, s, odr_number_or(reading, repeat, "tStart", t));
        check_place(reading, node, road, s + odr_number(reading, repeat, "length"),
                    odr_number_or(reading, repeat, "tEnd", t));
    }
}

static void read_road(OdrReading *reading, const XmlNode *node, OdrRoad *road)
{
    static const char *const rules[] = {"RHT", "LHT", NULL};
    static const char *const children[] = {
        "link",           "type",     "planView", "elevationProfile",
        "lateralProfile", "lanes",    "objects",  "signals",
        "surface",        "railroad", NULL};
    odr_expect_children(reading, node, children);
    const char *junction = xml_attribute(node, "junction");
    road->junction = junction != NULL && strcmp(junction, "-1") != 0 ? junction : NULL;
    road->keeps_left = odr_choice(reading, node, "rule", rules) == 1;
    road->length = odr_number(reading, node, "length");
    if (strlen(road->id) > ODR_MAX_ID) {
        odr_fault(reading, node, "its id is past the limit of %d characters", ODR_MAX_ID);
    }
    if (road->length < 0 || road->length > ODR_MAX_LENGTH) {
        odr_fault(reading, node, "length is %g; expected 0 to %d m", road->length, ODR_MAX_LENGTH);
    }
    odr_read_plan_view(reading, node, road);
    odr_read_lanes(reading, node, road);
    check_heights(reading, node, road);
    if (!reading->failed) {
        odr_road_bound(road);
    }
    XML_EACH (object, xml_child(node, "objects"), "object") {
        if (!reading->failed) {
            check_object(reading, object, road);
        }
    }
    odr_omit(reading, xml_child(xml_child(node, "signals"), "signal"), ODR_SIGNALS);
    odr_omit(reading, xml_child(xml_child(node, "surface"), "CRG"), ODR_SURFACES);
    odr_omit(reading, xml_child(xml_child(node, "railroad"), "switch"), ODR_RAILWAYS);
}

static int by_id_and_line(const void *one, const void *other)
{
    const OdrRoad *a = one;
    const OdrRoad *b = other;
    const int order = strcmp(a->id, b->id);
    return order != 0 ? order : (a->line > b->line) - (a->line < b->line);
}

/* Lanes point to their roads, so these are put in order before they are read. */
static void read_roads(OdrReading *reading, const XmlNode *root, OdrNetwork *network)
{
    const size_t count = xml_count(root, "road");
    if (count == 0 || count > ODR_MAX_ROADS) {
        odr_fault(reading, root, "has %zu roads; expected 1 to %d", count, ODR_MAX_ROADS);
    }
    network->roads = odr_alloc(reading, count, sizeof(OdrRoad));
    if (network->roads == NULL) {
        return;
    }
    XML_EACH (node, root, "road") {
        network->roads[network->road_count++] =
            (OdrRoad){.id = odr_text(reading, node, "id"), .line = node->line};
    }
    qsort(network->roads, count, sizeof(OdrRoad), by_id_and_line);
    for (const OdrRoad *road = network->roads + 1; road < network->roads + count; road++) {
        if (strcmp(road->id, road[-1].id) == 0) {
            odr_fault(reading, &(XmlNode){.name = "road", .line = road->line},
                      "the road on line %zu has the id '%.40s' too; give each its own",
                      road[-1].line, road->id);
        }
    }
    for (const XmlNode *node = xml_child(root, "road"); node != NULL && !reading->failed;
         node = xml_next(node)) {
        const OdrRoad *road = odr_road(network, odr_text(reading, node, "id"));
        read_road(reading, node, &network->roads[road - network->roads]);
    }
}

static void read_header(OdrReading *reading, const XmlNode *root)
{
    static const char *const children[] = {"header",        "road",    "controller", "junction",
                                           "junctionGroup", "station", "vmsGroup",   NULL};
    if (!xml_is(root, "OpenDRIVE")) {
        odr_fault(reading, root, "expected <OpenDRIVE>");
    }
    const XmlNode *header = xml_child(root, "header");
    const double major = odr_number_or(reading, header, "revMajor", 1);
    const double minor = odr_number_or(reading, header, "revMinor", 4);
    if (major != 1 || minor > 8) {
        odr_fault(reading, header, "OpenDRIVE %g.%g is not supported; save it as 1.8 or earlier",
                  major, minor);
    }
    odr_expect_children(reading, root, children);
    odr_omit(reading, xml_child(header, "geoReference"), ODR_GEOGRAPHY);
    odr_omit(reading, xml_child(header, "offset"), ODR_GEOGRAPHY);
}

/* A road has one friction. Differences among dry surfaces are passed over. */
static double common_friction(OdrReading *reading)
{
    const Interval stated = reading->friction;
    if (!reading->lacks_friction && stated.low == stated.high) {
        return stated.low;
    }
    if (stated.low < dry_friction) {
        odr_fault(reading, reading->most_slippery,
                  "a friction of %g on only a part of the road is not supported; give all lanes "
                  "the same, or remove it and set road.friction",
                  stated.low);
    }
    odr_omit(reading, reading->most_slippery, ODR_SURFACES);
    return NAN;
}

static const char *omission_text(unsigned omissions, Arena *arena)
{
    char text[400] = "";
    for (size_t i = 0; i < COUNT_OF(omission_names); i++) {
        if (omissions & (1U << i)) {
            text_append(text, sizeof text, "%s%s", text[0] != '\0' ? ", " : "", omission_names[i]);
        }
    }
    return arena_text(arena, text);
}

const OdrNetwork *opendrive_read(const XmlNode *root, const char *source, Arena *arena,
                                 Error *error)
{
    OdrReading reading = {
        .source = source, .arena = arena, .error = error, .friction = {INFINITY, -INFINITY}};
    read_header(&reading, root);
    OdrNetwork *network = odr_alloc(&reading, 1, sizeof *network);
    if (network == NULL) {
        return NULL;
    }
    network->source = source;
    read_roads(&reading, root, network);
    if (!reading.failed) {
        odr_read_links(&reading, root, network);
    }
    network->friction = common_friction(&reading);
    if (reading.failed || !odr_build_lanelets(network, arena, error)) {
        return NULL;
    }
    network->passed_over = omission_text(reading.omissions, arena);
    return network->passed_over != NULL || fail_memory(error) ? network : NULL;
}

void opendrive_note(const OdrNetwork *network, Error *notes)
{
    if (notes != NULL && network->passed_over[0] != '\0') {
        fail(notes, "%s: note: passing over %s", path_name(network->source), network->passed_over);
    }
}

static const void *read_file(const char *path, Arena *arena, Error *error)
{
    if (!text_ends_with(path, ".xodr") || (path_is_file(path) && !path_is_regular(path))) {
        fail(error, "%s: a road must be an OpenDRIVE file, whose name ends with .xodr", path);
        return NULL;
    }
    const char *text = input_read(path, arena, error);
    const XmlNode *root = text != NULL ? xml_parse(text, path, arena, error) : NULL;
    return root != NULL ? opendrive_read(root, path, arena, error) : NULL;
}

const OdrNetwork *opendrive_load(LinkedFiles *files, const char *path, Error *error)
{
    return linked_files_get(files, path, read_file, error);
}
