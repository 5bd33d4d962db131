#include "road/lanelet.h"

#include <stdlib.h>
#include <string.h>

/* Cells start at about a lane's width, in m, and double until the grid is within these limits. */
static const double least_cell_size = 4;
enum {
    CELLS_PER_PATCH = 16,
    SPARE_CELLS = 4096
};

static bool derive_center(Lanelet *lanelet, Arena *arena)
{
    Vec2 *center = ARENA_NEW(arena, Vec2, lanelet->count);
    double *stations = ARENA_NEW(arena, double, lanelet->count);
    if (center == NULL || stations == NULL) {
        return false;
    }
    for (size_t i = 0; i < lanelet->count; i++) {
        center[i] = vec_lerp(lanelet->left[i], lanelet->right[i], 0.5);
        stations[i] = i > 0 ? stations[i - 1] + vec_distance(center[i], center[i - 1]) : 0;
    }
    lanelet->center = center;
    lanelet->stations = stations;
    lanelet->length = stations[lanelet->count - 1];
    return true;
}

typedef struct {
    Interval x, y;
} MapBounds;

static MapBounds bounds_of(const Lanelet *lanelet, size_t first, size_t count, MapBounds bounds)
{
    for (size_t i = first; i < first + count; i++) {
        bounds.x = interval_with(interval_with(bounds.x, lanelet->left[i].x), lanelet->right[i].x);
        bounds.y = interval_with(interval_with(bounds.y, lanelet->left[i].y), lanelet->right[i].y);
    }
    return bounds;
}

static const MapBounds no_bounds = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};

/* The cells that some bounds touch, ends included. Past the grid, the nearest ones. */
typedef struct {
    size_t left, right, bottom, top;
} CellRange;

static size_t cell_index(double offset, double size, size_t count)
{
    return offset > 0 ? (size_t)lesser(offset / size, (double)(count - 1)) : 0;
}

static CellRange cells_under(const LaneletMap *map, MapBounds bounds)
{
    return (CellRange){cell_index(bounds.x.low - map->origin.x, map->cell_size, map->columns),
                       cell_index(bounds.x.high - map->origin.x, map->cell_size, map->columns),
                       cell_index(bounds.y.low - map->origin.y, map->cell_size, map->rows),
                       cell_index(bounds.y.high - map->origin.y, map->cell_size, map->rows)};
}

static double count_entries(const LaneletMap *map)
{
    double entries = 0;
    for (const Lanelet *lanelet = map->lanelets; lanelet < map->lanelets + map->count; lanelet++) {
        for (size_t i = 0; i + 1 < lanelet->count; i++) {
            CellRange cells = cells_under(map, bounds_of(lanelet, i, 2, no_bounds));
            entries +=
                (double)(cells.right - cells.left + 1) * (double)(cells.top - cells.bottom + 1);
        }
    }
    return entries;
}

/* Returns the number of entries that the grid will hold. */
static size_t size_grid(LaneletMap *map)
{
    MapBounds all = no_bounds;
    double limit = SPARE_CELLS;
    for (size_t i = 0; i < map->count; i++) {
        all = bounds_of(&map->lanelets[i], 0, map->lanelets[i].count, all);
        limit += CELLS_PER_PATCH * (double)map->lanelets[i].count;
    }
    map->origin = (Vec2){all.x.low, all.y.low};
    for (int doublings = 0;; doublings++) {
        map->cell_size = ldexp(least_cell_size, doublings);
        map->columns = 1 + (size_t)greater((all.x.high - all.x.low) / map->cell_size, 0);
        map->rows = 1 + (size_t)greater((all.y.high - all.y.low) / map->cell_size, 0);
        double entries =
            (double)map->columns * (double)map->rows <= limit ? count_entries(map) : INFINITY;
        if (entries <= limit) {
            return (size_t)entries;
        }
    }
}

/* A counting sort: with no `patches` it counts each cell's entries, and with them it fills each
 * cell from its end, which leaves `starts` at the starts. */
static void enter_patches(const LaneletMap *map, uint32_t *starts, LaneletPatch *patches)
{
    for (uint32_t k = 0; k < map->count; k++) {
        for (uint32_t i = 0; i + 1 < map->lanelets[k].count; i++) {
            CellRange cells = cells_under(map, bounds_of(&map->lanelets[k], i, 2, no_bounds));
            for (size_t row = cells.bottom; row <= cells.top; row++) {
                for (size_t column = cells.left; column <= cells.right; column++) {
                    uint32_t *start = &starts[row * map->columns + column];
                    if (patches == NULL) {
                        ++*start;
                    } else {
                        patches[--*start] = (LaneletPatch){k, i};
                    }
                }
            }
        }
    }
}

bool lanelet_map_build(LaneletMap *map, Lanelet *lanelets, size_t count, Arena *arena)
{
    *map = (LaneletMap){.lanelets = lanelets, .count = count};
    for (size_t i = 0; i < count; i++) {
        if (!derive_center(&lanelets[i], arena)) {
            return false;
        }
    }
    size_t entries = size_grid(map);
    size_t cells = map->columns * map->rows;
    LaneletPatch *patches = ARENA_NEW(arena, LaneletPatch, entries);
    uint32_t *starts = ARENA_NEW(arena, uint32_t, cells + 1);
    if (patches == NULL || starts == NULL) {
        return false;
    }
    enter_patches(map, starts, NULL);
    for (size_t i = 1; i <= cells; i++) {
        starts[i] += starts[i - 1];
    }
    enter_patches(map, starts, patches);
    map->cell_starts = starts;
    map->patches = patches;
    return true;
}

/* Patch by patch, the even-odd rule also copes with an outline that crosses itself. */
static bool patch_contains(const Lanelet *lanelet, size_t i, Vec2 point)
{
    const Vec2 corners[] = {lanelet->left[i], lanelet->left[i + 1], lanelet->right[i + 1],
                            lanelet->right[i]};
    return polygon_contains(corners, 4, point);
}

static double patch_gap(const Lanelet *lanelet, size_t i, Vec2 point)
{
    if (patch_contains(lanelet, i, point)) {
        return 0;
    }
    const Vec2 corners[] = {lanelet->left[i], lanelet->left[i + 1], lanelet->right[i + 1],
                            lanelet->right[i]};
    double least = INFINITY;
    for (size_t k = 0; k < 4; k++) {
        Vec2 apart = vec_sub(segment_nearest(corners[k], corners[(k + 1) % 4], point), point);
        least = lesser(least, vec_dot(apart, apart));
    }
    return sqrt(least);
}

static CellRange cells_near(const LaneletMap *map, Vec2 point, double range)
{
    return cells_under(
        map, (MapBounds){interval_around(point.x, range), interval_around(point.y, range)});
}

/* The patches of one row of cells lie side by side. */
typedef struct {
    const LaneletPatch *next, *end;
} PatchRange;

static PatchRange patches_in_row(const LaneletMap *map, CellRange cells, size_t row)
{
    const uint32_t *starts = &map->cell_starts[row * map->columns];
    return (PatchRange){map->patches + starts[cells.left], map->patches + starts[cells.right + 1]};
}

void lanelet_map_visit(const LaneletMap *map, Interval x, Interval y,
                       void (*visit)(void *context, LaneletPatch patch), void *context)
{
    CellRange cells = cells_under(map, (MapBounds){x, y});
    for (size_t row = cells.bottom; row <= cells.top; row++) {
        for (PatchRange run = patches_in_row(map, cells, row); run.next < run.end; run.next++) {
            MapBounds patch =
                bounds_of(&map->lanelets[run.next->lanelet], run.next->index, 2, no_bounds);
            if (interval_gap(patch.x, x) <= 0 && interval_gap(patch.y, y) <= 0) {
                visit(context, *run.next);
            }
        }
    }
}

double lanelet_map_gap(const LaneletMap *map, Vec2 point, double range)
{
    CellRange cells = cells_near(map, point, 0);
    for (PatchRange run = patches_in_row(map, cells, cells.top); run.next < run.end; run.next++) {
        if (patch_contains(&map->lanelets[run.next->lanelet], run.next->index, point)) {
            return 0;
        }
    }
    cells = cells_near(map, point, range);
    for (size_t row = cells.bottom; row <= cells.top; row++) {
        for (PatchRange run = patches_in_row(map, cells, row); run.next < run.end; run.next++) {
            const Lanelet *lanelet = &map->lanelets[run.next->lanelet];
            range = lesser(range, patch_gap(lanelet, run.next->index, point));
        }
    }
    return range;
}

/* Of the centre line in a patch; where that has no length, the direction across the pair. */
static Vec2 patch_tangent(const Lanelet *lanelet, size_t i)
{
    Vec2 along = vec_sub(lanelet->center[i + 1], lanelet->center[i]);
    double length = lanelet->stations[i + 1] - lanelet->stations[i];
    if (length > 1e-3) {
        return vec_scale(along, 1 / length);
    }
    return vec_unit(vec_left(vec_sub(lanelet->right[i], lanelet->left[i])), (Vec2){1, 0});
}

static LaneletProjection fix_in_patch(const Lanelet *lanelet, size_t i, Vec2 point, double gap)
{
    Vec2 tangent = patch_tangent(lanelet, i);
    Vec2 local = vec_to_frame(vec_sub(point, lanelet->center[i]), tangent);
    return (LaneletProjection){lanelet, lanelet->stations[i] + local.x, local.y, tangent, gap};
}

/* A cell holds whole patches, which along a straight road are those of every lane. */
static bool is_out_of_range(const Lanelet *lanelet, size_t i, Vec2 point, double range)
{
    const MapBounds patch = bounds_of(lanelet, i, 2, no_bounds);
    const double rounding = 1e-6; /* m */
    return greater(interval_gap(patch.x, interval_around(point.x, range)),
                   interval_gap(patch.y, interval_around(point.y, range))) > rounding;
}

size_t lanelet_map_find(const LaneletMap *map, Vec2 point, double range, LaneletProjection *fixes,
                        size_t capacity)
{
    size_t count = 0;
    CellRange cells = cells_near(map, point, range);
    for (size_t row = cells.bottom; row <= cells.top; row++) {
        for (PatchRange run = patches_in_row(map, cells, row); run.next < run.end; run.next++) {
            const Lanelet *lanelet = &map->lanelets[run.next->lanelet];
            if (is_out_of_range(lanelet, run.next->index, point, range)) {
                continue;
            }
            size_t slot = 0;
            while (slot < count && fixes[slot].lanelet != lanelet) {
                slot++;
            }
            if (slot == capacity || (slot < count && fixes[slot].gap == 0)) {
                continue;
            }
            double gap = patch_gap(lanelet, run.next->index, point);
            if (slot < count ? gap < fixes[slot].gap : gap <= range) {
                fixes[slot] = fix_in_patch(lanelet, run.next->index, point, gap);
                count += slot == count;
            }
        }
    }
    return count;
}

size_t lanelet_patch_at(const Lanelet *lanelet, double s)
{
    size_t low = 0;
    for (size_t high = lanelet->count - 2; low < high;) {
        size_t middle = (low + high + 1) / 2;
        if (lanelet->stations[middle] <= s) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

Pose lanelet_pose_at(const Lanelet *lanelet, double s)
{
    size_t i = lanelet_patch_at(lanelet, s);
    Vec2 tangent = patch_tangent(lanelet, i);
    return (Pose){vec_step(lanelet->center[i], tangent, s - lanelet->stations[i]), tangent};
}

double lanelet_station_near(const Lanelet *lanelet, Vec2 point)
{
    double station = 0;
    double least = INFINITY;
    for (size_t i = 0; i + 1 < lanelet->count; i++) {
        Vec2 foot = segment_nearest(lanelet->center[i], lanelet->center[i + 1], point);
        Vec2 apart = vec_sub(foot, point);
        if (vec_dot(apart, apart) < least) {
            least = vec_dot(apart, apart);
            station = lanelet->stations[i] + vec_distance(foot, lanelet->center[i]);
        }
    }
    return station;
}

bool lanelet_contains(const Lanelet *lanelet, Vec2 point)
{
    for (size_t i = 0; i + 1 < lanelet->count; i++) {
        if (patch_contains(lanelet, i, point)) {
            return true;
        }
    }
    return false;
}

int lanelet_compare_ids(const void *a, const void *b)
{
    return strcmp(((const Lanelet *)a)->id, ((const Lanelet *)b)->id);
}

Lanelet *lanelet_map_named(const LaneletMap *map, const char *id)
{
    return bsearch(&(Lanelet){.id = id}, map->lanelets, map->count, sizeof(Lanelet),
                   lanelet_compare_ids);
}
