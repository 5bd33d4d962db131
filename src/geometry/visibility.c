#include "geometry/visibility.h"

#include <stdint.h>

/* A segment or a circle, relative to the eye. */
typedef struct SightEdge {
    Vec2 from, to; /* counter-clockwise; both are the centre of a circle */
    double radius; /* 0 for a segment */
    size_t index;  /* of its shape */
} SightEdge;

/* The directions in which an edge is the nearest of its list; see direction_key. */
typedef struct SightSpan {
    double low, high;
    const SightEdge *edge;
} SightSpan;

enum {
    FULL_TURN = 4,
    /* The spans of n edges grow as a Davenport-Schinzel sequence: in practice fewer than 4 n. */
    SPANS_PER_EDGE = 8,
};

static const size_t no_shape = SIZE_MAX;

/* Rises from 0 to FULL_TURN as the angle does, and needs no trigonometry. */
static double direction_key(Vec2 direction)
{
    double share = direction.x / (fabs(direction.x) + fabs(direction.y));
    return direction.y >= 0 ? 1 - share : 3 + share;
}

/* The inverse, not of unit length. */
static Vec2 key_direction(double key)
{
    double x = key < 2 ? 1 - key : key - 3;
    return (Vec2){x, key < 2 ? 1 - fabs(x) : fabs(x) - 1};
}

/* The multiple of `ray` that reaches the edge. */
static double depth(const SightEdge *edge, Vec2 ray)
{
    if (edge->radius == 0) {
        return vec_cross(edge->from, edge->to) / vec_cross(ray, vec_sub(edge->to, edge->from));
    }
    double length2 = vec_dot(ray, ray);
    double half_chord =
        sqrt(greater(length2 * square(edge->radius) - square(vec_cross(ray, edge->from)), 0));
    return (vec_dot(ray, edge->from) + (edge->index == no_shape ? half_chord : -half_chord)) /
           length2;
}

static size_t line_meets_circle(Vec2 point, Vec2 along, const SightEdge *circle, Vec2 out[2])
{
    double length2 = vec_dot(along, along);
    Vec2 offset = vec_sub(circle->from, point);
    double discriminant = length2 * square(circle->radius) - square(vec_cross(along, offset));
    if (!(discriminant > 0)) {
        return 0;
    }
    out[0] = vec_step(point, along, (vec_dot(along, offset) - sqrt(discriminant)) / length2);
    out[1] = vec_step(point, along, (vec_dot(along, offset) + sqrt(discriminant)) / length2);
    return 2;
}

/* Where the whole lines or circles meet; a point that is on neither edge does no harm. */
static size_t crossings(const SightEdge *a, const SightEdge *b, Vec2 out[2])
{
    if (a->radius > 0 && b->radius > 0) {
        Vec2 apart = vec_sub(b->from, a->from);
        double distance2 = vec_dot(apart, apart);
        if (distance2 == 0) {
            return 0;
        }
        double share = 0.5 + 0.5 * (square(a->radius) - square(b->radius)) / distance2;
        return line_meets_circle(vec_step(a->from, apart, share), vec_left(apart), a, out);
    }
    if (a->radius > 0 || b->radius > 0) {
        const SightEdge *line = a->radius > 0 ? b : a;
        return line_meets_circle(line->from, vec_sub(line->to, line->from), line == a ? b : a, out);
    }
    Vec2 along = vec_sub(b->to, b->from);
    double before = vec_cross(along, vec_sub(a->from, b->from));
    double after = vec_cross(along, vec_sub(a->to, b->from));
    if (!(before * after < 0)) {
        return 0;
    }
    out[0] = vec_lerp(a->from, a->to, before / (before - after));
    return 1;
}

/* The nearer of two edges just after `low`, the first on a tie. `high` is lowered to where that may
 * change. */
static const SightEdge *nearer(const SightEdge *a, const SightEdge *b, double low, double *high)
{
    Vec2 points[2];
    for (size_t i = crossings(a, b, points); i-- > 0;) {
        double key = direction_key(points[i]);
        *high = key > low && key < *high ? key : *high;
    }
    /* Off the middle, where a circle that touches an edge head on would tie with it. */
    Vec2 ray = key_direction(lerp(low, *high, 0.4));
    return depth(b, ray) < depth(a, ray) ? b : a;
}

typedef struct {
    SightSpan *begin, *end;
} SpanList;

static void append(SpanList *list, const SightSpan *limit, SightSpan span)
{
    SightSpan *last = list->end > list->begin ? list->end - 1 : NULL;
    if (last != NULL && last->edge == span.edge && last->high == span.low) {
        last->high = span.high;
    } else if (list->end < limit) {
        *list->end++ = span;
    }
}

static void merge(SpanList a, SpanList b, SpanList *out, const SightSpan *limit)
{
    double low = 0;
    while (a.begin < a.end && b.begin < b.end) {
        const SightSpan *first = a.begin;
        const SightSpan *second = b.begin;
        low = greater(low, lesser(first->low, second->low));
        bool in_first = first->low <= low;
        bool in_second = second->low <= low;
        double high =
            lesser(in_first ? first->high : first->low, in_second ? second->high : second->low);
        const SightEdge *edge = in_first ? first->edge : second->edge;
        if (in_first && in_second) {
            edge = nearer(first->edge, second->edge, low, &high);
        }
        append(out, limit, (SightSpan){low, high, edge});
        low = high;
        a.begin += first->high <= low;
        b.begin += second->high <= low;
    }
    for (SpanList rest = a.begin < a.end ? a : b; rest.begin < rest.end; rest.begin++) {
        append(out, limit,
               (SightSpan){greater(low, rest.begin->low), rest.begin->high, rest.begin->edge});
    }
}

/* The directions that an edge covers: two spans if they include the x axis, none if it is end on.
 */
static size_t spans_of(const SightEdge *edge, SightSpan out[2])
{
    Vec2 first = edge->from;
    Vec2 last = edge->to;
    if (edge->radius > 0) {
        double tangent = sqrt(greater(vec_dot(first, first) - square(edge->radius), 0));
        first = vec_from_frame((Vec2){tangent, -edge->radius}, first);
        last = vec_from_frame((Vec2){tangent, edge->radius}, last);
    }
    double low = direction_key(first);
    double high = direction_key(last);
    bool wraps = low - high > 1;
    size_t count = 0;
    if (wraps && high > 0) {
        out[count++] = (SightSpan){0, high, edge};
    }
    high = wraps ? FULL_TURN : high;
    if (low < high && vec_cross(first, last) > 0) {
        out[count++] = (SightSpan){low, high, edge};
    }
    return count;
}

/* One of the visibility_edges_of a shape whose pose is relative to the eye. Of a box they are the
 * end and the side that are nearer. */
static SightEdge edge_of(const Shape *shape, Pose pose, size_t which, size_t index)
{
    if (shape->kind == SHAPE_CIRCLE) {
        return (SightEdge){pose.position, pose.position, shape->radius, index};
    }
    Vec2 from;
    Vec2 to;
    if (shape->kind == SHAPE_POLYGON) {
        from = shape->vertices[which];
        to = shape->vertices[which + 1 < shape->vertex_count ? which + 1 : 0];
    } else {
        Vec2 away = vec_to_frame(pose.position, pose.facing);
        from =
            (Vec2){-copysign(0.5 * shape->length, away.x), -copysign(0.5 * shape->width, away.y)};
        to = which == 0 ? (Vec2){from.x, -from.y} : (Vec2){-from.x, from.y};
    }
    from = vec_add(pose.position, vec_from_frame(from, pose.facing));
    to = vec_add(pose.position, vec_from_frame(to, pose.facing));
    return vec_cross(from, to) > 0 ? (SightEdge){from, to, 0, index}
                                   : (SightEdge){to, from, 0, index};
}

static bool holds_eye(const Shape *shape, Pose pose)
{
    return vec_dot(pose.position, pose.position) <= square(shape->radius) &&
           vec_length(shape_nearest(shape, pose, (Vec2){0, 0})) < 1e-9;
}

bool visibility_init(Visibility *visibility, size_t max_edges, Arena *arena)
{
    size_t edges = max_edges + 1; /* and the limit of the range */
    *visibility = (Visibility){
        .edges = ARENA_NEW(arena, SightEdge, edges),
        .spans = ARENA_NEW(arena, SightSpan, SPANS_PER_EDGE * edges),
        .spare = ARENA_NEW(arena, SightSpan, SPANS_PER_EDGE * edges),
        .list_ends = ARENA_NEW(arena, size_t, edges),
        .span_room = SPANS_PER_EDGE * edges,
    };
    return visibility->edges != NULL && visibility->spans != NULL && visibility->spare != NULL &&
           visibility->list_ends != NULL;
}

void visibility_begin(Visibility *visibility, Vec2 eye, double range)
{
    visibility->eye = eye;
    visibility->edges[0] = (SightEdge){.radius = greater(range, 1e-9), .index = no_shape};
    visibility->spans[0] = (SightSpan){0, FULL_TURN, visibility->edges};
    visibility->edge_count = visibility->span_count = visibility->list_ends[0] = 1;
}

bool visibility_add(Visibility *visibility, const Shape *shape, Pose pose, size_t index)
{
    pose.position = vec_sub(pose.position, visibility->eye);
    if (holds_eye(shape, pose)) {
        return false;
    }
    for (size_t i = 0; i < visibility_edges_of(shape); i++) {
        SightEdge *edge = &visibility->edges[visibility->edge_count];
        *edge = edge_of(shape, pose, i, index);
        visibility->span_count += spans_of(edge, visibility->spans + visibility->span_count);
        visibility->list_ends[visibility->edge_count++] = visibility->span_count;
    }
    return true;
}

void visibility_solve(Visibility *visibility, bool *in_sight)
{
    size_t *ends = visibility->list_ends;
    for (size_t lists = visibility->edge_count; lists > 1; lists = (lists + 1) / 2) {
        SightSpan *spans = visibility->spans;
        SpanList second = {spans, spans};
        SpanList out = {visibility->spare, visibility->spare};
        for (size_t i = 0; i < lists; i += 2) {
            SpanList first = {second.end, spans + ends[i]};
            second = (SpanList){first.end, i + 1 < lists ? spans + ends[i + 1] : first.end};
            out.begin = out.end;
            merge(first, second, &out, visibility->spare + visibility->span_room);
            ends[i / 2] = (size_t)(out.end - visibility->spare);
        }
        visibility->spans = visibility->spare;
        visibility->spare = spans;
    }
    visibility->span_count = ends[0];
    for (size_t i = 0; i < visibility->span_count; i++) {
        size_t index = visibility->spans[i].edge->index;
        if (index != no_shape) {
            in_sight[index] = true;
        }
    }
}

static bool span_is_in_sight(const Visibility *visibility, SightSpan span)
{
    size_t first = 0;
    for (size_t last = visibility->span_count; first < last;) {
        size_t middle = (first + last) / 2;
        if (visibility->spans[middle].high <= span.low) {
            first = middle + 1;
        } else {
            last = middle;
        }
    }
    while (first < visibility->span_count && span.low < span.high) {
        const SightSpan *known = &visibility->spans[first];
        double high = lesser(span.high, known->high);
        if (nearer(known->edge, span.edge, span.low, &high) == span.edge) {
            return true;
        }
        span.low = high;
        first += high == known->high;
    }
    return false;
}

bool visibility_would_show(const Visibility *visibility, const Shape *shape, Pose pose)
{
    pose.position = vec_sub(pose.position, visibility->eye);
    bool shows = holds_eye(shape, pose);
    for (size_t i = 0; !shows && i < visibility_edges_of(shape); i++) {
        const SightEdge edge = edge_of(shape, pose, i, 0);
        SightSpan spans[2];
        for (size_t k = spans_of(&edge, spans); !shows && k-- > 0;) {
            shows = span_is_in_sight(visibility, spans[k]);
        }
    }
    return shows;
}
