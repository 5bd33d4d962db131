/* What the parts of the CommonRoad reader share: values out of XML, and values into JSON. Only the
 * first fault is reported. After it all of these go on harmlessly, so callers need not check. */
#pragma once

#include "geometry/shape.h"
#include "io/json.h"
#include "io/xml.h"

typedef struct {
    const char *source;
    Arena *arena;   /* for what is dropped once the document is made */
    Arena *lasting; /* owns the document */
    Error *error;
    bool failed;
    double time_step;
} Import;

void import_fault(Import *import, const XmlNode *node, const char *format, ...) PRINTF_LIKE(3);

/* Zeroed memory, or NULL and a fault. */
void *import_alloc(Import *import, size_t count, size_t size);

/* A child or an attribute that must be there. */
const XmlNode *import_child(Import *import, const XmlNode *node, const char *name);
const char *import_attribute(Import *import, const XmlNode *node, const char *name);

/* Of an element that may be NULL, which gives NAN. An exact value is an interval with no width. */
double import_number(Import *import, const XmlNode *node);
Interval import_interval(Import *import, const XmlNode *node);

/* The same for angles, whose interval runs counter-clockwise and may be written across pi. */
Interval import_angles(Import *import, const XmlNode *node);

Vec2 import_point(Import *import, const XmlNode *node);

/* The <point> children. */
Vec2 *import_points(Import *import, const XmlNode *node, size_t *count);

/* A <rectangle>, <circle> or <polygon>. */
typedef struct {
    ShapeKind kind;
    Vec2 center;
    double heading, length, width, radius;
    Vec2 *points; /* of a polygon, and the corners of a rectangle */
    size_t count;
} Outline;

/* False if the element is none of these, or is faulty. */
bool import_outline(Import *import, const XmlNode *node, Outline *outline);

/* The middle of a <position> or a <shape>: its point, or the mean of its outlines' centres. */
Vec2 import_middle(Import *import, const XmlNode *node);

/* Adds to an object, or with no key to a list. Returns the value, or NULL when out of memory. */
cJSON *import_put(Import *import, cJSON *parent, const char *key, cJSON *value);
void import_put_number(Import *import, cJSON *parent, const char *key, double value);
void import_put_text(Import *import, cJSON *parent, const char *key, const char *text);
void import_put_list(Import *import, cJSON *parent, const char *key, const double *values,
                     int count);
void import_put_points(Import *import, cJSON *parent, const char *key, const Vec2 *points,
                       size_t count);

/* A list of rows of numbers. These are most of a file, so their nodes are one block of the lasting
 * arena, to which the list only refers: no row may be added or removed but in a copy. */
typedef struct {
    cJSON *list; /* NULL after a fault */
    cJSON *spare;
    size_t width;
} RowList;

/* With room for `count` rows. A value that is NAN is left out of its row. */
RowList import_put_rows(Import *import, cJSON *parent, const char *key, size_t count, size_t width);
void import_add_row(RowList *rows, const double *values);

/* The parts. Each adds to a list of the scenario document. */
void import_lanelets(Import *import, const XmlNode *root, cJSON *list);
void import_obstacles(Import *import, const XmlNode *root, cJSON *list, cJSON *second_list,
                      cJSON *problems);

/* Whether a <trafficSignID> that opens so is a speed limit. */
bool is_speed_sign(const char *id);
