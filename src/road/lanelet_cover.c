/* The box is on the road if, grown by a little less than half a seam, it lies within half a seam of
 * the lanelets. The distance to a convex piece is convex, so a rectangle is that near to a piece if
 * its corners are. The grown box is halved until each part has such a piece, or is too small to
 * hope for one. Everything is in the frame of the box. */
#include "road/lanelet_cover.h"

enum {
    MAX_PIECES = 512, /* any further ones are left out, which can only refuse a box */
    MAX_PENDING_CELLS = 64
};

/* A convex part of a patch, counter-clockwise. A triangle repeats a corner. */
typedef struct {
    Vec2 corners[4], outward[4];
    Interval x, y; /* of all that is near enough to it */
    LaneletPatch patch;
} RoadPiece;

typedef struct {
    Interval x, y;
} CoverCell;

typedef struct {
    const LaneletMap *map;
    const Box *box;
    double road_growth, box_growth;
    CoverCell whole;
    size_t count;
    RoadPiece pieces[MAX_PIECES];
} RoadCover;

static double turn_at(Vec2 before, Vec2 corner, Vec2 after)
{
    return vec_cross(vec_sub(corner, before), vec_sub(after, corner));
}

static bool reaches(const RoadPiece *piece, const CoverCell *cell)
{
    return interval_gap(piece->x, cell->x) <= 0 && interval_gap(piece->y, cell->y) <= 0;
}

static void add_piece(RoadCover *cover, LaneletPatch patch, const Vec2 corners[4])
{
    if (cover->count == MAX_PIECES) {
        return;
    }
    RoadPiece *piece = &cover->pieces[cover->count];
    double area = vec_cross(vec_sub(corners[2], corners[0]), vec_sub(corners[3], corners[1]));
    Interval x = {INFINITY, -INFINITY};
    Interval y = x;
    for (size_t i = 0; i < 4; i++) {
        piece->corners[i] = corners[area > 0 ? i : 3 - i];
        x = interval_with(x, corners[i].x);
        y = interval_with(y, corners[i].y);
    }
    piece->x = (Interval){x.low - cover->road_growth, x.high + cover->road_growth};
    piece->y = (Interval){y.low - cover->road_growth, y.high + cover->road_growth};
    piece->patch = patch;
    if (fabs(area) < 1e-9 || !reaches(piece, &cover->whole)) {
        return;
    }
    for (size_t i = 0; i < 4; i++) {
        Vec2 back = vec_sub(piece->corners[i], piece->corners[(i + 1) % 4]);
        piece->outward[i] = vec_left(vec_unit(back, (Vec2){0, 0}));
    }
    cover->count++;
}

/* Of a patch whose sides cross, the larger lobe: the other is folded back. */
static void add_lobe(RoadCover *cover, LaneletPatch patch, const Vec2 at[4], size_t first)
{
    Vec2 a = at[first];
    Vec2 b = at[(first + 1) % 4];
    Vec2 c = at[(first + 2) % 4];
    Vec2 d = at[(first + 3) % 4];
    double share = turn_at(c, d, a) / (turn_at(c, d, a) - turn_at(c, d, b));
    Vec2 crossing = vec_lerp(a, b, clamp(share, 0, 1));
    bool is_far = fabs(turn_at(crossing, b, c)) > fabs(turn_at(crossing, d, a));
    add_piece(cover, patch, (const Vec2[]){crossing, crossing, is_far ? b : d, is_far ? c : a});
}

static void add_patch(void *context, LaneletPatch patch)
{
    RoadCover *cover = context;
    for (const RoadPiece *piece = cover->pieces; piece < cover->pieces + cover->count; piece++) {
        if (piece->patch.lanelet == patch.lanelet && piece->patch.index == patch.index) {
            return;
        }
    }
    const Lanelet *lanelet = &cover->map->lanelets[patch.lanelet];
    Vec2 at[] = {lanelet->right[patch.index], lanelet->right[patch.index + 1],
                 lanelet->left[patch.index + 1], lanelet->left[patch.index]};
    for (size_t i = 0; i < 4; i++) {
        at[i] = vec_to_frame(vec_sub(at[i], cover->box->center), cover->box->axis);
    }
    double turn[4];
    for (size_t i = 0; i < 4; i++) {
        turn[i] = turn_at(at[(i + 3) % 4], at[i], at[(i + 1) % 4]);
    }
    /* A diagonal lies inside if the two corners beside it turn the same way. */
    bool from_0 = turn[1] * turn[3] >= 0;
    bool from_1 = turn[0] * turn[2] >= 0;
    if (from_0 && from_1) {
        add_piece(cover, patch, at);
    } else if (from_0 || from_1) {
        size_t k = from_0 ? 0 : 1;
        add_piece(cover, patch, (const Vec2[]){at[k], at[k], at[k + 1], at[k + 2]});
        add_piece(cover, patch, (const Vec2[]){at[k], at[k], at[k + 2], at[(k + 3) % 4]});
    } else {
        add_lobe(cover, patch, at, turn[0] * turn[1] < 0 ? 0U : 1U);
    }
}

static bool is_near(const RoadPiece *piece, Vec2 point, double range)
{
    double outside = 0;
    for (size_t i = 0; i < 4; i++) {
        outside = greater(outside, vec_dot(vec_sub(point, piece->corners[i]), piece->outward[i]));
    }
    for (size_t i = 0; i < 4 && outside > 0 && outside <= range; i++) {
        Vec2 foot = segment_nearest(piece->corners[i], piece->corners[(i + 1) % 4], point);
        if (vec_distance(foot, point) <= range) {
            return true;
        }
    }
    return outside == 0;
}

static bool is_covered(const RoadCover *cover, const CoverCell *cell)
{
    const double range = cover->road_growth;
    for (const RoadPiece *piece = cover->pieces; piece < cover->pieces + cover->count; piece++) {
        if (interval_inset(cell->x, piece->x) >= 0 && interval_inset(cell->y, piece->y) >= 0 &&
            is_near(piece, (Vec2){cell->x.low, cell->y.low}, range) &&
            is_near(piece, (Vec2){cell->x.high, cell->y.high}, range) &&
            is_near(piece, (Vec2){cell->x.low, cell->y.high}, range) &&
            is_near(piece, (Vec2){cell->x.high, cell->y.low}, range)) {
            return true;
        }
    }
    return false;
}

/* The grown box has round corners. */
static bool is_past_corner(const RoadCover *cover, const CoverCell *cell)
{
    double along = interval_gap(cell->x, interval_around(0, cover->box->half_length));
    double across = interval_gap(cell->y, interval_around(0, cover->box->half_width));
    return along > 0 && across > 0 && square(along) + square(across) > square(cover->box_growth);
}

static bool covers_all(const RoadCover *cover, double least_side)
{
    CoverCell pending[MAX_PENDING_CELLS];
    size_t count = 0;
    for (pending[count++] = cover->whole; count > 0;) {
        CoverCell *cell = &pending[count - 1];
        if (is_past_corner(cover, cell) || is_covered(cover, cell)) {
            count--;
            continue;
        }
        double length = cell->x.high - cell->x.low;
        double width = cell->y.high - cell->y.low;
        if (!(greater(length, width) > least_side) || count == MAX_PENDING_CELLS) {
            return false;
        }
        CoverCell *other = &pending[count++];
        *other = *cell;
        if (length > width) {
            cell->x.high = other->x.low = interval_middle(cell->x);
        } else {
            cell->y.high = other->y.low = interval_middle(cell->y);
        }
    }
    return true;
}

bool lanelet_map_covers(const LaneletMap *map, const Box *box, double seam, double tolerance)
{
    RoadCover cover;
    cover.map = map;
    cover.box = box;
    cover.road_growth = 0.5 * seam;
    cover.box_growth = cover.road_growth - tolerance;
    cover.whole = (CoverCell){interval_around(0, box->half_length + cover.box_growth),
                              interval_around(0, box->half_width + cover.box_growth)};
    cover.count = 0;
    lanelet_map_visit(map,
                      interval_around(box->center.x, box_half_extent(box, (Vec2){1, 0}) + seam),
                      interval_around(box->center.y, box_half_extent(box, (Vec2){0, 1}) + seam),
                      add_patch, &cover);
    return covers_all(&cover, 0.5 * tolerance);
}
