/* Reads a road's <planView>. */
#include "formats/opendrive/reading.h"
#include "formats/xml_fault.h"

static const double least_length = 1e-6; /* m; editors leave geometries of no length */
static const double most_turn = 100;     /* rad, in one geometry */
static const double largest_leap = 0.5;  /* m, in place or in s, from one geometry to the next */

static void read_cubics(OdrReading *reading, const XmlNode *node, OdrGeometry *geometry)
{
    static const char *const ranges[] = {"arcLength", "normalized", NULL};
    geometry->is_cubic = true;
    if (xml_is(node, "poly3")) {
        geometry->u = (OdrCubic){0, 1, 0, 0};
        geometry->v = odr_cubic(reading, node, "");
        geometry->last_p = NAN;
    } else {
        geometry->u = odr_cubic(reading, node, "U");
        geometry->v = odr_cubic(reading, node, "V");
        geometry->last_p = odr_choice(reading, node, "pRange", ranges) == 0 ? geometry->length : 1;
    }
}

static void read_shape(OdrReading *reading, const XmlNode *node, OdrGeometry *geometry)
{
    static const char *const shapes[] = {"line", "arc", "spiral", "poly3", "paramPoly3", NULL};
    odr_expect_children(reading, node, shapes);
    const XmlNode *shape = NULL;
    size_t count = 0;
    for (const char *const *name = shapes; *name != NULL; name++) {
        count += xml_count(node, *name);
        shape = shape != NULL ? shape : xml_child(node, *name);
    }
    double last_curvature = 0;
    if (count != 1) {
        odr_fault(reading, node, "needs one <line>, <arc>, <spiral>, <poly3> or <paramPoly3>");
    } else if (xml_is(shape, "arc")) {
        geometry->curvature = last_curvature = odr_number(reading, shape, "curvature");
    } else if (xml_is(shape, "spiral")) {
        geometry->curvature = odr_number(reading, shape, "curvStart");
        last_curvature = odr_number(reading, shape, "curvEnd");
        geometry->curvature_rate = (last_curvature - geometry->curvature) / geometry->length;
    } else if (!xml_is(shape, "line")) {
        read_cubics(reading, shape, geometry);
    }
    if (greater(fabs(geometry->curvature), fabs(last_curvature)) * geometry->length > most_turn) {
        odr_fault(reading, node,
                  "past the limit of %g rad for curvature times length; curvature "
                  "is 1 over the radius in m",
                  most_turn);
    }
}

/* A wrong pRange shows in the length. */
static void check_cubic(OdrReading *reading, const XmlNode *node, const OdrGeometry *geometry)
{
    double length = geometry->lengths[geometry->steps];
    if (!isnan(geometry->last_p) &&
        !(fabs(length - geometry->length) <= largest_leap + 0.25 * geometry->length)) {
        odr_fault(reading, node, "its length is %g m, but its curve is %g m long; check pRange",
                  geometry->length, length);
    }
}

static void check_joint(OdrReading *reading, const XmlNode *node, const OdrGeometry *before,
                        const OdrGeometry *geometry)
{
    const double expected = before != NULL ? before->s + before->length : 0;
    if (fabs(geometry->s - expected) > largest_leap ||
        (before != NULL && geometry->s < before->s)) {
        odr_fault(reading, node, "starts at s = %g, but the road has come to s = %g; correct s",
                  geometry->s, expected);
    }
    if (before == NULL) {
        return;
    }
    const Vec2 end = odr_geometry_at(before, before->length).position;
    const double leap = vec_distance(end, odr_geometry_at(geometry, 0).position);
    if (!(leap <= largest_leap)) {
        odr_fault(reading, node,
                  "starts %.3g m from where the one before it ends, at (%.3f, %.3f); join them",
                  leap, end.x, end.y);
    }
}

/* False if it is too short to count, or faulty. */
static bool read_geometry(OdrReading *reading, const XmlNode *node, bool is_only,
                          OdrGeometry *geometry)
{
    *geometry =
        (OdrGeometry){.s = odr_number(reading, node, "s"),
                      .length = odr_number(reading, node, "length"),
                      .start = {odr_number(reading, node, "x"), odr_number(reading, node, "y")},
                      .heading = odr_number(reading, node, "hdg")};
    if (geometry->length < 0 || geometry->length > ODR_MAX_LENGTH) {
        odr_fault(reading, node, "length is %g; expected 0 to %d m", geometry->length,
                  ODR_MAX_LENGTH);
    }
    if (++reading->geometry_count > ODR_MAX_GEOMETRIES) {
        odr_fault(reading, node, "past the limit of %d geometries", ODR_MAX_GEOMETRIES);
    }
    if (geometry->length < least_length && !is_only) {
        return false;
    }
    geometry->length = greater(geometry->length, least_length);
    read_shape(reading, node, geometry);
    if (!reading->failed && !odr_geometry_prepare(geometry, reading->arena)) {
        reading->failed = !fail_memory(reading->error);
    }
    if (!reading->failed && geometry->is_cubic) {
        check_cubic(reading, node, geometry);
    }
    return !reading->failed;
}

void odr_read_plan_view(OdrReading *reading, const XmlNode *node, OdrRoad *road)
{
    const XmlNode *plan_view = xml_child(node, "planView");
    odr_expect_children(reading, plan_view, (const char *const[]){"geometry", NULL});
    OdrGeometry *all = odr_alloc(reading, xml_count(plan_view, "geometry"), sizeof *all);
    if (all == NULL) {
        return;
    }
    size_t count = 0;
    XML_EACH (child, plan_view, "geometry") {
        if (read_geometry(reading, child, count == 0 && xml_next(child) == NULL, &all[count])) {
            check_joint(reading, child, count > 0 ? &all[count - 1] : NULL, &all[count]);
            count++;
        }
    }
    road->plan_view = (OdrPlanView){all, count};
    if (count == 0) {
        odr_fault(reading, node, "needs a <planView> with a <geometry>");
    } else if (road->length > all[count - 1].s + all[count - 1].length + largest_leap) {
        odr_fault(reading, node,
                  "its length is %g m, but its geometries end at s = %g; correct one", road->length,
                  all[count - 1].s + all[count - 1].length);
    }
}
