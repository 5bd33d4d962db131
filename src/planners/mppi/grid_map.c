#include "planners/mppi/grid_map.h"

typedef struct {
    Interval x, y;
} MppiArea;

bool mppi_grid_map_init(MppiGridMap *map, const MppiContext *context, Arena *arena)
{
    const Vehicle *vehicle = &context->mission->vehicle;
    const size_t capacity = (size_t)square(context->settings->grid_side);
    const double turning = 0.5 * hypot(vehicle->length, vehicle->width) + context->scales.margin;
    *map = (MppiGridMap){
        .context = context,
        .search = grid_search_create(capacity, arena),
        .capacity = capacity,
        .fitting = 0.5 * vehicle->width + context->scales.margin,
        .turning = turning,
        .range = turning + context->settings->grid_berth_widths * vehicle->width,
        .distance = ARENA_NEW(arena, float, capacity),
        .cost = ARENA_NEW(arena, float, capacity),
        .blocked = ARENA_NEW(arena, uint8_t, capacity),
    };
    return map->search != NULL && map->distance != NULL && map->cost != NULL &&
           map->blocked != NULL;
}

MppiPiece mppi_grid_map_piece(const MppiGridMap *map, const MppiStanding *known, size_t index)
{
    const Frame *frame = &map->context->mission->frame;
    MppiPiece piece = mppi_piece(known->shape, known->pose, index);
    piece.box.center = mppi_local((Pose){frame->origin, frame->direction}, piece.box.center);
    piece.box.axis = vec_to_frame(piece.box.axis, frame->direction);
    return piece;
}

static MppiArea area_around(MppiPiece piece, double room)
{
    const Box *box = &piece.box;
    room += piece.radius;
    return (MppiArea){interval_around(box->center.x, box_half_extent(box, (Vec2){1, 0}) + room),
                      interval_around(box->center.y, box_half_extent(box, (Vec2){0, 1}) + room)};
}

static MppiArea area_near(Vec2 point, double room)
{
    return (MppiArea){interval_around(point.x, room), interval_around(point.y, room)};
}

static MppiArea area_joined(MppiArea a, MppiArea b)
{
    return (MppiArea){interval_with(interval_with(a.x, b.x.low), b.x.high),
                      interval_with(interval_with(a.y, b.y.low), b.y.high)};
}

/* The part of `whole` of at most this length that is as nearly centred on `middle` as can be. */
static Interval cropped(Interval whole, double middle, double length)
{
    double low = greater(lesser(middle - 0.5 * length, whole.high - length), whole.low);
    return (Interval){low, lesser(low + length, whole.high)};
}

static void lay_out(MppiGridMap *map, MppiArea area, Vec2 start)
{
    const double finest =
        map->context->settings->cell_widths * map->context->mission->vehicle.width;
    const double side = map->context->settings->grid_side;
    const double capacity = (double)map->capacity;
    const Vec2 size = {area.x.high - area.x.low, area.y.high - area.y.low};
    const double cell = clamp(1.05 * sqrt(size.x * size.y / capacity), finest, 2 * finest);

    /* A narrow scene leaves cells for a long one. Three are lost to rounding. */
    double columns = ceil(size.x / cell) + 3;
    double rows = lesser(ceil(size.y / cell) + 3, greater(side, floor(capacity / columns)));
    columns = lesser(columns, floor(capacity / rows));
    area.x = cropped(area.x, start.x, (columns - 3) * cell);
    area.y = cropped(area.y, start.y, (rows - 3) * cell);
    map->cell_size = cell;
    map->corner = (Vec2){cell * floor(area.x.low / cell), cell * floor(area.y.low / cell)};
    map->width = (int)columns;
    map->height = (int)rows;
}

static GridCell cell_nearest(const MppiGridMap *map, Vec2 point)
{
    Vec2 place = vec_scale(vec_sub(point, map->corner), 1 / map->cell_size);
    return (GridCell){(int)clamp(place.x + 0.5, 0, map->width - 1),
                      (int)clamp(place.y + 0.5, 0, map->height - 1)};
}

static size_t index_of(const MppiGridMap *map, GridCell cell)
{
    return (size_t)cell.y * (size_t)map->width + (size_t)cell.x;
}

static void draw_piece(MppiGridMap *map, MppiPiece piece)
{
    const MppiArea area = area_around(piece, map->range);
    const GridCell first = cell_nearest(map, (Vec2){area.x.low, area.y.low});
    const GridCell last = cell_nearest(map, (Vec2){area.x.high, area.y.high});
    for (int y = first.y; y <= last.y; y++) {
        float *row = &map->distance[index_of(map, (GridCell){0, y})];
        for (int x = first.x; x <= last.x; x++) {
            Vec2 point = mppi_grid_map_point(map, (GridCell){x, y});
            float gap = mppi_rounded(box_point_gap(&piece.box, point) - piece.radius);
            row[x] = gap < row[x] ? gap : row[x];
        }
    }
}

static void price_cells(MppiGridMap *map)
{
    const MppiSettings *settings = map->context->settings;
    const double per_berth = 1 / (map->range - map->fitting);
    const double per_narrow = 1 / (map->turning - map->fitting);
    const size_t count = (size_t)map->width * (size_t)map->height;
    for (size_t i = 0; i < count; i++) {
        double distance = map->distance[i];
        map->blocked[i] = distance < map->fitting;
        map->cost[i] = mppi_rounded(
            settings->grid_berth_cost * square((map->range - distance) * per_berth) +
            settings->grid_narrow_cost * square(greater(map->turning - distance, 0) * per_narrow));
    }
}

/* Makes it dearer to set out backwards, and lets a vehicle that is too near an obstacle leave. */
static void price_start(MppiGridMap *map, const MppiTrip *trip)
{
    const Vec2 start = trip->start.position;
    const double room = trip->turning_room;
    const float own = map->distance[index_of(map, cell_nearest(map, start))];
    const GridCell first = cell_nearest(map, vec_sub(start, (Vec2){room, room}));
    const GridCell last = cell_nearest(map, vec_add(start, (Vec2){room, room}));
    for (GridCell cell = first; cell.y <= last.y; cell.y++) {
        for (cell.x = first.x; cell.x <= last.x; cell.x++) {
            size_t i = index_of(map, cell);
            Vec2 way = vec_sub(mppi_grid_map_point(map, cell), start);
            double distance = vec_length(way);
            double aside = 1 - vec_dot(vec_unit(way, trip->start.facing), trip->start.facing);
            map->cost[i] += mppi_rounded(map->context->settings->grid_turn_cost *
                                         greater(aside, 0) * greater(1 - distance / room, 0));
            if (distance < map->turning && map->distance[i] >= own) {
                map->blocked[i] = false;
            }
        }
    }
    map->blocked[index_of(map, cell_nearest(map, start))] = false;
}

void mppi_grid_map_price(MppiGridMap *map, const MppiTrip *trip)
{
    price_cells(map);
    price_start(map, trip);
}

void mppi_grid_map_draw(MppiGridMap *map, const MppiObstacles *obstacles, const MppiTrip *trip)
{
    const size_t count = map->context->settings->grid_guidance ? obstacles->count : 0;
    MppiArea area =
        area_joined(area_near(trip->start.position, map->range), area_near(trip->goal, map->range));
    for (size_t i = 0; i < count; i++) {
        const MppiStanding *known = &obstacles->standing[i];
        for (size_t n = 0; known->shape != NULL && n < mppi_piece_count(known->shape); n++) {
            area = area_joined(area, area_around(mppi_grid_map_piece(map, known, n), map->range));
        }
    }
    lay_out(map, area, trip->start.position);
    for (size_t i = 0; i < (size_t)map->width * (size_t)map->height; i++) {
        map->distance[i] = (float)map->range;
    }
    for (size_t i = 0; i < count; i++) {
        const MppiStanding *known = &obstacles->standing[i];
        for (size_t n = 0; known->shape != NULL && n < mppi_piece_count(known->shape); n++) {
            draw_piece(map, mppi_grid_map_piece(map, known, n));
        }
    }
    mppi_grid_map_price(map, trip);
}

static double cells_apart(GridCell a, GridCell b)
{
    return square(a.x - b.x) + square(a.y - b.y);
}

bool mppi_grid_map_open_doubtful_cells(MppiGridMap *map)
{
    const double least =
        greater(map->fitting - 0.75 * map->cell_size, 0.5 * map->context->mission->vehicle.width);
    bool opened = false;
    for (size_t i = 0; i < (size_t)map->width * (size_t)map->height; i++) {
        if (map->blocked[i] && map->distance[i] >= least) {
            map->blocked[i] = false;
            opened = true;
        }
    }
    return opened;
}

GridPath mppi_grid_map_search(MppiGridMap *map, const MppiTrip *trip)
{
    const Grid grid = {map->width, map->height, map->blocked, map->cost};
    GridQuery query = {.start = cell_nearest(map, trip->start.position),
                       .goal = cell_nearest(map, trip->goal),
                       .neighborhood = 5,
                       .heuristic = HEURISTIC_EUCLIDEAN};

    /* A search for a blocked cell would not start, and so not tell which cells can be reached. */
    map->blocked[index_of(map, query.goal)] = false;
    GridPath path = grid_search(map->search, &grid, &query);
    if (path.count == 0 && mppi_grid_map_open_doubtful_cells(map)) {
        path = grid_search(map->search, &grid, &query);
    }
    if (path.count > 0) {
        return path;
    }
    GridCell nearest = query.start;
    for (size_t i = 0; i < path.expanded; i++) {
        if (cells_apart(path.expanded_cells[i], query.goal) < cells_apart(nearest, query.goal)) {
            nearest = path.expanded_cells[i];
        }
    }
    query.goal = nearest;
    return grid_search(map->search, &grid, &query);
}

bool mppi_grid_map_covers(const MppiGridMap *map, Vec2 point)
{
    Vec2 place = vec_scale(vec_sub(point, map->corner), 1 / map->cell_size);
    return place.x >= 0 && place.x < map->width - 1 && place.y >= 0 && place.y < map->height - 1;
}

double mppi_grid_map_distance(const MppiGridMap *map, Vec2 point)
{
    return map->distance[index_of(map, cell_nearest(map, point))];
}

Vec2 mppi_grid_map_repulsion(const MppiGridMap *map, Vec2 point)
{
    if (!mppi_grid_map_covers(map, point)) {
        return (Vec2){0, 0};
    }
    Vec2 place = vec_scale(vec_sub(point, map->corner), 1 / map->cell_size);
    GridCell cell = {(int)place.x, (int)place.y};
    const float *low = &map->distance[index_of(map, cell)];
    const float *high = low + map->width;
    double u = place.x - cell.x;
    double v = place.y - cell.y;
    double below = lerp(low[0], low[1], u);
    double above = lerp(high[0], high[1], u);
    Vec2 slope = {lerp(low[1] - low[0], high[1] - high[0], v), above - below};
    return vec_scale(slope, (map->range - lerp(below, above, v)) / map->cell_size);
}
