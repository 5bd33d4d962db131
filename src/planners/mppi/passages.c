#include "planners/mppi/passages.h"

/* Two outlines face each other across a point if the cosine between the ways to them is less. */
static const double facing_cosine = -0.5;

enum {
    NARROWING_ROUNDS = 3 /* of going to and fro between two outlines, to where they are closest */
};

typedef struct {
    Vec2 middle, axis;
    double width; /* INFINITY if there is no passage */
} MppiPassage;

typedef struct {
    MppiPiece piece;
    Vec2 point;
    double distance;
} MppiSide;

static Vec2 nearest_on(const MppiPiece *piece, Vec2 point)
{
    const Box *box = &piece->box;
    Vec2 local = vec_to_frame(vec_sub(point, box->center), box->axis);
    local = (Vec2){clamp(local.x, -box->half_length, box->half_length),
                   clamp(local.y, -box->half_width, box->half_width)};
    const Vec2 core = vec_add(box->center, vec_from_frame(local, box->axis));
    return vec_step(core, vec_unit(vec_sub(point, core), box->axis), piece->radius);
}

/* The nearest outline within `reach`; with `other`, the nearest of those that face it. */
static MppiSide nearest_side(const MppiGridMap *map, const MppiObstacles *obstacles, Vec2 point,
                             double reach, const MppiSide *other)
{
    MppiSide side = {.distance = INFINITY};
    for (size_t i = 0; i < obstacles->count; i++) {
        const MppiStanding *known = &obstacles->standing[i];
        for (size_t n = 0; known->shape != NULL && n < mppi_piece_count(known->shape); n++) {
            const MppiPiece piece = mppi_grid_map_piece(map, known, n);
            const double distance = box_point_gap(&piece.box, point) - piece.radius;
            if (distance >= lesser(reach, side.distance)) {
                continue;
            }
            const Vec2 nearest = nearest_on(&piece, point);
            if (other == NULL || vec_dot(vec_sub(nearest, point), vec_sub(other->point, point)) <
                                     facing_cosine * distance * other->distance) {
                side = (MppiSide){piece, nearest, distance};
            }
        }
    }
    return side;
}

static MppiPassage passage_at(const MppiGridMap *map, const MppiObstacles *obstacles, Vec2 point,
                              double widest)
{
    const MppiPassage none = {.width = INFINITY};
    if (mppi_grid_map_distance(map, point) > 0.5 * widest + map->cell_size) {
        return none;
    }
    MppiSide one = nearest_side(map, obstacles, point, widest, NULL);
    MppiSide other =
        isfinite(one.distance) ? nearest_side(map, obstacles, point, widest, &one) : one;
    if (!isfinite(other.distance)) {
        return none;
    }
    for (int round = 0; round < NARROWING_ROUNDS; round++) {
        one.point = nearest_on(&one.piece, other.point);
        other.point = nearest_on(&other.piece, one.point);
    }
    const Vec2 across = vec_sub(other.point, one.point);
    const double width = vec_length(across);
    return width < widest && width > map->context->mission->vehicle.width
               ? (MppiPassage){vec_lerp(one.point, other.point, 0.5),
                               vec_scale(vec_left(across), 1 / width), width}
               : none;
}

/* From the point `first` on in one direction, for as long as the path keeps to that side of the
 * passage and the axis has room. The path's ends give way by the margin at most. */
static void move_onto_axis(const MppiGridMap *map, const MppiPassage *passage,
                           const MppiLineUp *path, size_t first, int direction)
{
    const MppiContext *context = map->context;
    const double reach = context->settings->line_up_lengths * context->mission->vehicle.length;
    double passed = 0;
    for (size_t i = first; i < path->count && passed <= reach; i += (size_t)direction) {
        const Vec2 local = vec_to_frame(vec_sub(path->from[i], passage->middle), passage->axis);
        const Vec2 point = vec_step(passage->middle, passage->axis, local.x);
        const bool is_end = i == 0 || i + 1 == path->count;
        if (mppi_grid_map_distance(map, point) < map->fitting - map->cell_size ||
            fabs(local.y) > (is_end ? context->scales.margin : fabs(local.x) + map->fitting)) {
            return;
        }
        if (passage->width < path->widths[i]) {
            path->to[i] = (Vec2){mppi_rounded(point.x), mppi_rounded(point.y)};
            path->widths[i] = passage->width;
        }
        passed = vec_length(local);
    }
}

double mppi_line_up(const MppiGridMap *map, const MppiObstacles *obstacles, const MppiLineUp *path)
{
    const MppiContext *context = map->context;
    const double widest = context->settings->passage_widths * context->mission->vehicle.width;
    double narrowest = INFINITY;
    for (size_t i = 0; i < path->count; i++) {
        path->to[i] = path->from[i];
        path->widths[i] = INFINITY;
    }
    for (size_t i = 0; i < path->count; i++) {
        const MppiPassage passage = passage_at(map, obstacles, path->from[i], widest);
        if (isfinite(passage.width) &&
            fabs(vec_dot(vec_sub(path->from[i], passage.middle), passage.axis)) < path->spacing) {
            move_onto_axis(map, &passage, path, i, 1);
            move_onto_axis(map, &passage, path, i, -1);
            narrowest = lesser(narrowest, passage.width);
        }
    }
    return narrowest;
}
