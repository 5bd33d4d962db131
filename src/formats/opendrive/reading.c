#include "formats/opendrive/reading.h"

#include <stdio.h>

#include "base/number.h"
#include "base/text.h"
#include "formats/xml_fault.h"

static const double largest_number = 1e30; /* so that no cubic overflows */

void odr_fault(OdrReading *reading, const XmlNode *node, const char *format, ...)
{
    if (!reading->failed) {
        va_list arguments;
        va_start(arguments, format);
        xml_fault_list(reading->error, reading->source, node, format, arguments);
        va_end(arguments);
    }
    reading->failed = true;
}

void odr_omit(OdrReading *reading, const XmlNode *node, OdrOmission omission)
{
    reading->omissions |= node != NULL ? 1U << omission : 0;
}

void *odr_alloc(OdrReading *reading, size_t count, size_t size)
{
    void *memory = reading->failed ? NULL : arena_alloc(reading->arena, count, size);
    if (memory == NULL && !reading->failed) {
        reading->failed = !fail_memory(reading->error);
    }
    return memory;
}

const char *odr_text(OdrReading *reading, const XmlNode *node, const char *name)
{
    const char *text = xml_attribute(node, name);
    if (text == NULL) {
        odr_fault(reading, node, "needs the attribute %s", name);
    }
    return text != NULL ? text : "";
}

double odr_number(OdrReading *reading, const XmlNode *node, const char *name)
{
    const char *text = odr_text(reading, node, name);
    double value = 0;
    if (!number_parse(text, &value) || fabs(value) > largest_number) {
        odr_fault(reading, node, "%s is '%.40s'; expected a number, as 3.5", name, text);
        return 0;
    }
    return value;
}

double odr_number_or(OdrReading *reading, const XmlNode *node, const char *name, double fallback)
{
    const char *text = xml_attribute(node, name);
    return text != NULL && text[0] != '\0' ? odr_number(reading, node, name) : fallback;
}

int odr_lane_id(OdrReading *reading, const XmlNode *node, const char *name)
{
    double value = odr_number(reading, node, name);
    if (value != floor(value) || fabs(value) > 1000) {
        odr_fault(reading, node, "%s is %g; expected a lane's id, as -1", name, value);
        return 0;
    }
    return (int)value;
}

int odr_choice(OdrReading *reading, const XmlNode *node, const char *name,
               const char *const *choices)
{
    const char *text = xml_attribute(node, name);
    int index = text != NULL ? text_index(choices, text) : -1;
    if (text != NULL && text[0] != '\0' && index < 0) {
        Suggestion suggestion = {.typed = text};
        for (; *choices != NULL; choices++) {
            suggestion_offer(&suggestion, *choices);
        }
        odr_fault(reading, node, "%s is '%.40s'; %s", name, text, suggestion_advice(&suggestion));
    }
    return index;
}

static bool is_among(const XmlNode *node, const char *const *names)
{
    while (*names != NULL && !xml_is(node, *names)) {
        names++;
    }
    return *names != NULL;
}

void odr_expect_children(OdrReading *reading, const XmlNode *node, const char *const *known)
{
    static const char *const anywhere[] = {"userData", "dataQuality", NULL};
    for (const XmlNode *child = node != NULL ? node->child : NULL; child != NULL;
         child = child->next) {
        if (!is_among(child, known) && !is_among(child, anywhere)) {
            odr_fault(reading, child, "is not supported in a <%s>; %s", node->name,
                      xml_is(child, "include") ? "put what that file holds in its place"
                                               : "check its spelling, or remove it");
        }
    }
}

OdrCubic odr_cubic(OdrReading *reading, const XmlNode *node, const char *suffix)
{
    double values[4];
    for (int i = 0; i < 4; i++) {
        const char name[] = {(char)('a' + i), suffix[0], '\0'};
        values[i] = odr_number(reading, node, name);
    }
    return (OdrCubic){values[0], values[1], values[2], values[3]};
}

OdrProfile odr_profile(OdrReading *reading, const XmlNode *parent, const char *name,
                       const char *start, double origin)
{
    size_t count = xml_count(parent, name);
    OdrPiece *pieces = count > 0 ? odr_alloc(reading, count, sizeof *pieces) : NULL;
    if (pieces == NULL) {
        return (OdrProfile){NULL, 0};
    }
    size_t i = 0;
    XML_EACH (node, parent, name) {
        pieces[i] =
            (OdrPiece){origin + odr_number(reading, node, start), odr_cubic(reading, node, "")};
        if (i > 0 && pieces[i].s < pieces[i - 1].s - 1e-6) {
            odr_fault(reading, node, "starts before the one above it; put them in order of %s",
                      start);
        }
        i++;
    }
    return (OdrProfile){pieces, count};
}
