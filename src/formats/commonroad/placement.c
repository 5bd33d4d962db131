#include "formats/commonroad/placement.h"

/* One that encloses no area has none, and keeps the middle of its bounds. */
static Vec2 centroid_of(const Outline *polygon)
{
    Vec2 moment = {0, 0};
    double area = 0;
    for (size_t i = 0; i < polygon->count; i++) {
        Vec2 from = vec_sub(polygon->points[i], polygon->center);
        Vec2 to = vec_sub(polygon->points[(i + 1) % polygon->count], polygon->center);
        moment = vec_step(moment, vec_add(from, to), vec_cross(from, to));
        area += vec_cross(from, to);
    }
    return fabs(area) > 1e-6 ? vec_step(polygon->center, moment, 1 / (3 * area)) : polygon->center;
}

Vec2 outline_take_center(Outline *outline)
{
    Vec2 center = outline->kind == SHAPE_POLYGON ? centroid_of(outline) : outline->center;
    for (size_t i = 0; i < outline->count; i++) {
        outline->points[i] = vec_sub(outline->points[i], center);
    }
    outline->center = (Vec2){0, 0};
    return center;
}

/* The length and width, along `axis`, of the least box about `middle` that holds an outline. */
static Vec2 size_about(const Outline *outline, Vec2 middle, Vec2 axis)
{
    Vec2 reach = {0, 0};
    bool is_round = outline->kind == SHAPE_CIRCLE;
    for (size_t i = 0; i < (is_round ? 1 : outline->count); i++) {
        Vec2 at =
            vec_to_frame(vec_sub(is_round ? outline->center : outline->points[i], middle), axis);
        reach = (Vec2){greater(reach.x, fabs(at.x)), greater(reach.y, fabs(at.y))};
    }
    return (Vec2){2 * (reach.x + outline->radius), 2 * (reach.y + outline->radius)};
}

static Vec2 larger(Vec2 a, Vec2 b)
{
    return (Vec2){greater(a.x, b.x), greater(a.y, b.y)};
}

/* What a side of length `own` gains when the box turns by up to `swing` either way (Althoff and
 * Dolan, 2014, section IV-C). */
static double turning_growth(double own, double other, double swing)
{
    double turn = lesser(swing, atan2(other, own));
    return fabs(sin(turn) * other - (1 - cos(turn)) * own);
}

/* What one state adds to the length and the width of a body. */
static Vec2 growth_at(Import *import, const XmlNode *state, Vec2 body)
{
    Interval heading = import_angles(import, xml_child(state, "orientation"));
    double swing = given_or(0.5 * (heading.high - heading.low), 0);
    const XmlNode *position = xml_child(state, "position");
    Vec2 spread = {0, 0};
    if (position != NULL && xml_child(position, "point") == NULL) {
        Vec2 middle = import_middle(import, position);
        Vec2 axis = vec_from_angle(given_or(interval_middle(heading), 0));
        Outline area;
        for (const XmlNode *part = position->child;
             part != NULL && import_outline(import, part, &area); part = part->next) {
            spread = larger(spread, size_about(&area, middle, axis));
        }
    }
    return swing > 0 ? vec_add(spread, (Vec2){turning_growth(body.x, body.y, swing),
                                              turning_growth(body.y, body.x, swing)})
                     : spread;
}

void outline_enclose_uncertainty(Import *import, const XmlNode *element, Outline *outline,
                                 Vec2 *center)
{
    Vec2 body = size_about(outline, outline->center, (Vec2){1, 0});
    Vec2 growth = growth_at(import, xml_child(element, "initialState"), body);
    XML_EACH (state, xml_child(element, "trajectory"), "state") {
        growth = larger(growth, growth_at(import, state, body));
    }
    if (growth.x + growth.y > 0) {
        double room = 2 * vec_length(*center);
        *outline = (Outline){.kind = SHAPE_BOX,
                             .length = body.x + growth.x + room,
                             .width = body.y + growth.y + room};
        *center = (Vec2){0, 0};
    }
}
