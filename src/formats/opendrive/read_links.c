/* Finds where each lane's traffic goes on: from section to section, from road to road, and through
 * junctions. A file may state a link from either side, or from both. */
#include <string.h>

#include "formats/map_json.h"
#include "formats/opendrive/reading.h"

static const double widest_gap = 2; /* m between the ends of two lanes that can be said to meet */

static const char *const link_names[] = {"predecessor", "successor"}; /* by `is_last` */
static const char *const contact_points[] = {"start", "end", NULL};

/* The first or the last s of a section. */
typedef struct {
    const OdrSection *section; /* NULL if there is none */
    bool is_last;
} SectionEnd;

static SectionEnd road_end(const OdrRoad *road, bool is_last)
{
    return (SectionEnd){&road->sections[is_last ? road->section_count - 1 : 0], is_last};
}

static Vec2 road_tip(const OdrRoad *road, bool is_last)
{
    return odr_road_point(road, is_last ? road->length : 0, 0).position;
}

static bool last_is_nearer(const OdrRoad *road, Vec2 point)
{
    return vec_distance(road_tip(road, true), point) < vec_distance(road_tip(road, false), point);
}

/* How far apart the ends of two lanes are, beyond what their widths explain. */
static double gap_between(const OdrLane *from, const OdrLane *to)
{
    const double out = from->is_forward ? from->section->end : from->section->start;
    const double in = to->is_forward ? to->section->start : to->section->end;
    const Interval a = odr_lane_span(from, out);
    const Interval b = odr_lane_span(to, in);
    return vec_distance(odr_lane_point(from, out, 0).position, odr_lane_point(to, in, 0).position) -
           (a.high - a.low + b.high - b.low) / 2;
}

static void add_next(OdrReading *reading, const XmlNode *node, OdrLane *from, const OdrLane *to)
{
    for (size_t i = 0; i < from->next_count; i++) {
        if (from->next[i] == to) {
            return;
        }
    }
    if (gap_between(from, to) > widest_gap) {
        odr_omit(reading, from->is_open ? node : NULL, ODR_BROKEN_LINKS);
        return;
    }
    if (from->next_count == MAX_SUCCESSORS) {
        odr_fault(reading, node, "past the limit of %d lanes that follow one", MAX_SUCCESSORS);
    }
    const OdrLane **next = odr_alloc(reading, from->next_count + 1, sizeof(OdrLane *));
    for (size_t i = 0; next != NULL && i <= from->next_count; i++) {
        next[i] = i < from->next_count ? from->next[i] : to;
    }
    if (next != NULL) {
        from->next = next;
        from->next_count++;
    }
}

static OdrLane *lane_at(SectionEnd end, int id)
{
    const OdrLane *lane = end.section != NULL ? odr_lane(end.section, id) : NULL;
    return lane != NULL ? &end.section->lanes[lane - end.section->lanes] : NULL;
}

/* Traffic passes only if it leaves the one lane there, and enters the other. */
static void join(OdrReading *reading, const XmlNode *node, SectionEnd here, int here_id,
                 SectionEnd there, int there_id)
{
    OdrLane *a = lane_at(here, here_id);
    OdrLane *b = lane_at(there, there_id);
    if (a == NULL || b == NULL) {
        const bool matters = (a != NULL && a->is_open) || (b != NULL && b->is_open);
        odr_omit(reading, matters ? node : NULL, ODR_BROKEN_LINKS);
        return;
    }
    const bool leaves_a = a->is_forward == here.is_last;
    const bool leaves_b = b->is_forward == there.is_last;
    if (leaves_a != leaves_b) {
        add_next(reading, node, leaves_a ? a : b, leaves_a ? b : a);
    }
}

/* The end of another road that an end of this one is linked to. */
static SectionEnd linked_end(OdrReading *reading, const OdrNetwork *network, const XmlNode *node,
                             const OdrRoad *road, bool is_last)
{
    static const char *const kinds[] = {"road", "junction", NULL};
    const XmlNode *link = xml_child(xml_child(node, "link"), link_names[is_last]);
    const char *id = xml_attribute(link, "elementId");
    if (xml_attribute(link, "elementS") != NULL) {
        odr_fault(reading, link,
                  "elementS, as of a virtual junction, is not supported; split the road there");
    }
    if (id == NULL || odr_choice(reading, link, "elementType", kinds) == 1) {
        return (SectionEnd){0};
    }
    const OdrRoad *other = odr_road(network, id);
    if (other == NULL) {
        odr_omit(reading, link, ODR_BROKEN_LINKS);
        return (SectionEnd){0};
    }
    const int contact = odr_choice(reading, link, "contactPoint", contact_points);
    return road_end(other,
                    contact < 0 ? last_is_nearer(other, road_tip(road, is_last)) : contact == 1);
}

static void link_section(OdrReading *reading, const XmlNode *node, SectionEnd here,
                         SectionEnd there)
{
    static const char *const sides[] = {"left", "right"};
    for (size_t i = 0; there.section != NULL && i < COUNT_OF(sides); i++) {
        XML_EACH (lane, xml_child(node, sides[i]), "lane") {
            XML_EACH (link, xml_child(lane, "link"), link_names[here.is_last]) {
                join(reading, link, here, odr_lane_id(reading, lane, "id"), there,
                     odr_lane_id(reading, link, "id"));
            }
        }
    }
}

static void link_road(OdrReading *reading, const OdrNetwork *network, const XmlNode *node)
{
    const OdrRoad *road = odr_road(network, odr_text(reading, node, "id"));
    const SectionEnd before = linked_end(reading, network, node, road, false);
    const SectionEnd after = linked_end(reading, network, node, road, true);
    const OdrSection *section = road->sections;
    XML_EACH (child, xml_child(node, "lanes"), "laneSection") {
        link_section(reading, child, (SectionEnd){section, false},
                     section > road->sections ? (SectionEnd){section - 1, true} : before);
        link_section(reading, child, (SectionEnd){section, true},
                     xml_next(child) != NULL ? (SectionEnd){section + 1, false} : after);
        section++;
    }
}

/* A connection does not say which end of the incoming road it means. */
static void link_connection(OdrReading *reading, const OdrNetwork *network, const XmlNode *node)
{
    const char *target =
        xml_attribute(node, "linkedRoad") != NULL ? "linkedRoad" : "connectingRoad";
    const OdrRoad *from = odr_road(network, odr_text(reading, node, "incomingRoad"));
    const OdrRoad *to = odr_road(network, odr_text(reading, node, target));
    if (from == NULL || to == NULL) {
        odr_omit(reading, node, ODR_BROKEN_LINKS);
        return;
    }
    const int contact = odr_choice(reading, node, "contactPoint", contact_points);
    XML_EACH (link, node, "laneLink") {
        const int from_id = odr_lane_id(reading, link, "from");
        const int to_id = odr_lane_id(reading, link, "to");
        bool ends[2] = {false, false};
        double least = INFINITY;
        for (int k = 0; k < 4; k++) {
            const bool from_last = k % 2 == 1;
            const bool to_last = contact < 0 ? k >= 2 : contact == 1;
            const double gap = vec_distance(road_tip(from, from_last), road_tip(to, to_last));
            if (gap < least && !(from == to && from_last == to_last)) {
                least = gap;
                ends[0] = from_last;
                ends[1] = to_last;
            }
        }
        join(reading, link, road_end(from, ends[0]), from_id, road_end(to, ends[1]), to_id);
    }
}

void odr_read_links(OdrReading *reading, const XmlNode *root, const OdrNetwork *network)
{
    XML_EACH (road, root, "road") {
        link_road(reading, network, road);
    }
    XML_EACH (junction, root, "junction") {
        const char *type = xml_attribute(junction, "type");
        if (type != NULL && strcmp(type, "virtual") == 0) {
            odr_fault(reading, junction,
                      "virtual junctions are not supported; split the road, and use a common one");
        }
        odr_omit(reading, xml_child(junction, "priority"), ODR_PRIORITIES);
        XML_EACH (connection, junction, "connection") {
            link_connection(reading, network, connection);
        }
    }
}
