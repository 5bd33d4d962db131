#include "formats/commonroad/import.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/number.h"

static const double largest_number = 1e9;

void import_fault(Import *import, const XmlNode *node, const char *format, ...)
{
    if (import->failed) {
        return;
    }
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    fail(import->error, "%s: line %zu: <%.60s> %s", import->source, node->line, node->name,
         message);
    import->failed = true;
}

static void *checked(Import *import, void *memory)
{
    if (memory == NULL && !import->failed) {
        fail_memory(import->error);
        import->failed = true;
    }
    return memory;
}

void *import_alloc(Import *import, size_t count, size_t size)
{
    return checked(import, arena_alloc(import->arena, count, size));
}

const XmlNode *import_child(Import *import, const XmlNode *node, const char *name)
{
    const XmlNode *child = xml_child(node, name);
    if (node != NULL && child == NULL) {
        import_fault(import, node, "has no <%s>; add one", name);
    }
    return child;
}

const char *import_attribute(Import *import, const XmlNode *node, const char *name)
{
    const char *value = xml_attribute(node, name);
    if (node != NULL && value == NULL) {
        import_fault(import, node, "has no attribute %s; add it", name);
    }
    return value != NULL ? value : "";
}

double import_number(Import *import, const XmlNode *node)
{
    double value = NAN;
    if (node != NULL && !(number_parse(node->text, &value) && fabs(value) <= largest_number)) {
        import_fault(import, node,
                     "holds '%.40s'; expected a number, with a decimal point, up to %g", node->text,
                     largest_number);
        return NAN;
    }
    return value;
}

static Interval read_ends(Import *import, const XmlNode *node)
{
    if (xml_child(node, "intervalStart") == NULL) {
        return interval_around(import_number(import, import_child(import, node, "exact")), 0);
    }
    double low = import_number(import, xml_child(node, "intervalStart"));
    return (Interval){low, import_number(import, import_child(import, node, "intervalEnd"))};
}

Interval import_interval(Import *import, const XmlNode *node)
{
    Interval interval = read_ends(import, node);
    if (interval.low > interval.high) {
        import_fault(import, node, "ends at %g, before its start at %g; swap the two",
                     interval.high, interval.low);
    }
    return interval;
}

Interval import_angles(Import *import, const XmlNode *node)
{
    Interval angles = read_ends(import, node);
    if (angles.low > angles.high) {
        angles.high += 2 * PI * ceil((angles.low - angles.high) / (2 * PI));
    }
    return angles;
}

Vec2 import_point(Import *import, const XmlNode *node)
{
    double x = import_number(import, import_child(import, node, "x"));
    return (Vec2){x, import_number(import, import_child(import, node, "y"))};
}

Vec2 *import_points(Import *import, const XmlNode *node, size_t *count)
{
    size_t room = 0;
    XML_EACH (point, node, "point") {
        room++;
    }
    Vec2 *points = import_alloc(import, room, sizeof *points);
    *count = 0;
    XML_EACH (point, points != NULL ? node : NULL, "point") {
        points[(*count)++] = import_point(import, point);
    }
    return points;
}

static double read_size(Import *import, const XmlNode *node, const char *name)
{
    const XmlNode *child = import_child(import, node, name);
    double size = import_number(import, child);
    if (size <= 0) {
        import_fault(import, child, "is %g; expected more than 0", size);
    }
    return size;
}

static void read_polygon(Import *import, const XmlNode *node, Outline *outline)
{
    size_t listed = 0;
    Vec2 *points = outline->points = import_points(import, node, &listed);
    Interval x = {INFINITY, -INFINITY};
    Interval y = x;
    for (size_t i = 0; i < listed; i++) {
        x = interval_with(x, points[i].x);
        y = interval_with(y, points[i].y);
        bool repeats = i > 0 && vec_distance(points[i], points[outline->count - 1]) < 1e-5;
        bool closes = i > 0 && i + 1 == listed && vec_distance(points[i], points[0]) < 1e-5;
        if (!repeats && !closes) {
            points[outline->count++] = points[i];
        }
    }
    outline->kind = SHAPE_POLYGON;
    outline->center = (Vec2){interval_middle(x), interval_middle(y)};
    if (outline->count < 3) {
        import_fault(import, node, "needs three or more different points");
    }
}

bool import_outline(Import *import, const XmlNode *node, Outline *outline)
{
    *outline = (Outline){0};
    if (xml_child(node, "center") != NULL) {
        outline->center = import_point(import, xml_child(node, "center"));
    }
    if (xml_is(node, "polygon")) {
        read_polygon(import, node, outline);
    } else if (xml_is(node, "circle")) {
        outline->kind = SHAPE_CIRCLE;
        outline->radius = read_size(import, node, "radius");
    } else if (xml_is(node, "rectangle")) {
        outline->kind = SHAPE_BOX;
        outline->length = read_size(import, node, "length");
        outline->width = read_size(import, node, "width");
        outline->heading = given_or(import_number(import, xml_child(node, "orientation")), 0);
        Box box = box_at((Pose){outline->center, vec_from_angle(outline->heading)}, outline->length,
                         outline->width);
        outline->count = 4;
        outline->points = import_alloc(import, outline->count, sizeof *outline->points);
        if (outline->points != NULL) {
            box_corners(&box, outline->points);
        }
    } else {
        import_fault(import, node, "is no shape; expected <rectangle>, <circle> or <polygon>");
    }
    return !import->failed;
}

Vec2 import_middle(Import *import, const XmlNode *node)
{
    if (node == NULL || node->child == NULL || xml_child(node, "point") != NULL) {
        return import_point(import, import_child(import, node, "point"));
    }
    Vec2 sum = {0, 0};
    double count = 0;
    Outline outline;
    for (const XmlNode *part = node->child; part != NULL && import_outline(import, part, &outline);
         part = part->next) {
        sum = vec_add(sum, outline.center);
        count++;
    }
    return vec_scale(sum, 1 / greater(count, 1));
}

cJSON *import_put(Import *import, cJSON *parent, const char *key, cJSON *value)
{
    bool added = key != NULL ? json_put(parent, key, value) : json_push(parent, value);
    return checked(import, added ? value : NULL);
}

void import_put_number(Import *import, cJSON *parent, const char *key, double value)
{
    if (!isnan(value)) {
        import_put(import, parent, key, cJSON_CreateNumber(value));
    }
}

void import_put_text(Import *import, cJSON *parent, const char *key, const char *text)
{
    import_put(import, parent, key, cJSON_CreateString(text));
}

void import_put_list(Import *import, cJSON *parent, const char *key, const double *values,
                     int count)
{
    cJSON *list = import_put(import, parent, key, cJSON_CreateArray());
    for (int i = 0; i < count; i++) {
        import_put_number(import, list, NULL, values[i]);
    }
}

/* Links `item` to the end of a list, as cJSON does: the first item's `prev` is the last. */
static cJSON *link_item(cJSON *list, cJSON *item, int type)
{
    cJSON *first = list->child != NULL ? list->child : item;
    item->type = type;
    item->prev = first->prev;
    *(first != item ? &first->prev->next : &list->child) = item;
    first->prev = item;
    return item;
}

RowList import_put_rows(Import *import, cJSON *parent, const char *key, size_t count, size_t width)
{
    cJSON *nodes = checked(import, ARENA_NEW(import->lasting, cJSON, count * (1 + width)));
    cJSON *list = import_put(import, parent, key, cJSON_CreateArrayReference(NULL));
    return (RowList){nodes != NULL ? list : NULL, nodes, width};
}

void import_add_row(RowList *rows, const double *values)
{
    cJSON *row = rows->list != NULL ? link_item(rows->list, rows->spare++, cJSON_Array) : NULL;
    for (size_t i = 0; row != NULL && i < rows->width; i++) {
        if (!isnan(values[i])) {
            cJSON_SetNumberHelper(link_item(row, rows->spare++, cJSON_Number), values[i]);
        }
    }
}

void import_put_points(Import *import, cJSON *parent, const char *key, const Vec2 *points,
                       size_t count)
{
    RowList rows = import_put_rows(import, parent, key, count, 2);
    for (size_t i = 0; i < count; i++) {
        import_add_row(&rows, (const double[]){points[i].x, points[i].y});
    }
}
