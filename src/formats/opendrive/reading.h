/* What the parts of the OpenDRIVE reader share. Only the first fault is reported. After it all of
 * these go on harmlessly, so callers need not check each value. */
#pragma once

#include "formats/opendrive/network.h"
#include "io/xml.h"

enum {
    ODR_MAX_ROADS = 20000,
    ODR_MAX_ID = 100, /* bytes */
    ODR_MAX_GEOMETRIES = 200000,
    ODR_MAX_LENGTH = 200000,       /* m, of one road */
    ODR_MAX_COORDINATE = 10000000, /* m */
};

/* What a run does without. */
typedef enum {
    ODR_ROAD_MARKS,
    ODR_ELEVATION,
    ODR_BANKING,
    ODR_OBJECTS,
    ODR_SIGNALS,
    ODR_SURFACES,
    ODR_PRIORITIES,
    ODR_TWO_WAY_LANES,
    ODR_RAILWAYS,
    ODR_GEOGRAPHY,
    ODR_BROKEN_LINKS,
} OdrOmission;

typedef struct {
    const char *source;
    Arena *arena;
    Error *error;
    bool failed;
    unsigned omissions; /* a bit for each OdrOmission */
    size_t geometry_count;

    /* Of the open lanes. */
    Interval friction;
    const XmlNode *most_slippery;
    bool lacks_friction;
} OdrReading;

void odr_fault(OdrReading *reading, const XmlNode *node, const char *format, ...) PRINTF_LIKE(3);

/* Notes the omission if `node` is not NULL. */
void odr_omit(OdrReading *reading, const XmlNode *node, OdrOmission omission);

/* Zeroed memory, or NULL and a fault. */
void *odr_alloc(OdrReading *reading, size_t count, size_t size);

/* An attribute that must be there; "" or 0 after a fault. */
const char *odr_text(OdrReading *reading, const XmlNode *node, const char *name);
double odr_number(OdrReading *reading, const XmlNode *node, const char *name);
int odr_lane_id(OdrReading *reading, const XmlNode *node, const char *name);

/* The fallback is also for an empty attribute. */
double odr_number_or(OdrReading *reading, const XmlNode *node, const char *name, double fallback);

/* The index of an attribute's value among `choices`, which end with NULL; -1 if it is not there. */
int odr_choice(OdrReading *reading, const XmlNode *node, const char *name,
               const char *const *choices);

/* Refuses a child that is neither among `known`, which ends with NULL, nor a user's own data. */
void odr_expect_children(OdrReading *reading, const XmlNode *node, const char *const *known);

/* The attributes a, b, c and d, each with `suffix`. */
OdrCubic odr_cubic(OdrReading *reading, const XmlNode *node, const char *suffix);

/* The children called `name`, each from `origin` plus its attribute `start` on. */
OdrProfile odr_profile(OdrReading *reading, const XmlNode *parent, const char *name,
                       const char *start, double origin);

/* The parts. */
void odr_read_plan_view(OdrReading *reading, const XmlNode *node, OdrRoad *road);
void odr_read_lanes(OdrReading *reading, const XmlNode *node, OdrRoad *road);
void odr_read_links(OdrReading *reading, const XmlNode *root, const OdrNetwork *network);
