#include "planners/bai/map.h"

#include <string.h>

/* Round sizes put outlines exactly on cells. This settles such ties, in m, so that rounding errors
 * do not, and a turned road has the same map. */
static const double tie_tolerance = 1e-6;

enum {
    MIN_OBSTACLE_COLUMNS = 8
};

bool bai_map_init(BaiMap *map, const Mission *mission, double cell_width, Arena *arena)
{
    Interval edges = road_edges(mission->road);
    map->mission = mission;
    map->capacity = BAI_MAP_MAX_COLUMNS *
                    (size_t)lesser((edges.high - edges.low) / cell_width + 2, BAI_MAP_MAX_ROWS);
    map->blocked = ARENA_NEW(arena, uint8_t, map->capacity);
    map->cost = ARENA_NEW(arena, float, map->capacity);
    map->field = ARENA_NEW(arena, BaiFieldRow, map->capacity / BAI_MAP_MAX_COLUMNS);
    map->kernels = bai_field_kernels();
    map->forecast_shifts = forecast_shifts_kernel();
    return map->blocked != NULL && map->cost != NULL && map->field != NULL;
}

/* One row lies on the centre of the starting lane, and the goal is at its far end. */
static void lay_out(BaiMap *map, const BaiMapLayout *layout)
{
    const Mission *mission = map->mission;
    Interval edges = road_edges(mission->road);
    double inset = 0.5 * mission->vehicle.width + layout->edge_margin - tie_tolerance;
    double most = 0.5 * BAI_MAP_MAX_ROWS - 1;
    int right = (int)clamp((mission->home_d - edges.low - inset) / layout->cell.d, 0, most);
    int left = (int)clamp((edges.high - inset - mission->home_d) / layout->cell.d, 0, most);
    int free_columns = (int)greater(left, right) + 2;
    map->obstacle_columns =
        (int)clamp((layout->s.high - layout->s.low + tie_tolerance) / layout->cell.s,
                   MIN_OBSTACLE_COLUMNS, BAI_MAP_MAX_COLUMNS - free_columns);
    int columns = map->obstacle_columns + free_columns;
    map->cell = layout->cell;
    map->headway = layout->headway;
    map->design_speed = layout->design_speed;
    map->has_field = false;
    map->origin = (Frenet){layout->s.low, mission->home_d - right * layout->cell.d};
    map->grid = (Grid){columns, right + left + 1, map->blocked, map->cost};
    map->start =
        (GridCell){0, (int)clamp((layout->d - map->origin.d + tie_tolerance) / map->cell.d + 0.5, 0,
                                 right + left)};
    map->goal = (GridCell){columns - 1, right};
}

/* An obstacle at the time when the vehicle reaches each column. */
typedef struct {
    double ahead[BAI_MAP_MAX_COLUMNS]; /* from the obstacle's middle to the column */
    double shift[BAI_MAP_MAX_COLUMNS]; /* of its d */
    double reach;                      /* the `ahead` at which the two touch end to end */
} ObstacleAtColumns;

static void meet_obstacle(const BaiMap *map, const ObservedObstacle *obstacle, int count,
                          ObstacleAtColumns *met)
{
    const double middle = interval_middle(obstacle->s);
    map->forecast_shifts(obstacle->forecast, map->times, (size_t)count, met->ahead, met->shift);
    for (int x = 0; x < count; x++) {
        met->ahead[x] = map->stations[x] - middle - met->ahead[x];
    }
    met->reach = 0.5 * (obstacle->s.high - obstacle->s.low + map->mission->vehicle.length);
}

/* Columns in which the same offsets are occupied. */
typedef struct {
    int first, end;
    Interval d;
} OccupiedRun;

/* Where the vehicle's centre would be within `margin` of the obstacle. Returns how many runs. */
static size_t find_occupied(const BaiMap *map, const ObservedObstacle *obstacle, Frenet margin,
                            OccupiedRun runs[BAI_MAP_MAX_COLUMNS])
{
    ObstacleAtColumns met;
    meet_obstacle(map, obstacle, map->obstacle_columns, &met);
    double side = 0.5 * map->mission->vehicle.width + margin.d - tie_tolerance;
    double near = met.reach + (margin.s + map->headway * fabs(obstacle->rate.s) + tie_tolerance);
    size_t count = 0;
    for (int x = 0; x < map->obstacle_columns; x++) {
        bool passed_between = x > 0 && met.ahead[x - 1] * met.ahead[x] < 0;
        if (!(fabs(met.ahead[x]) <= near || passed_between)) {
            continue;
        }
        if (count > 0 && runs[count - 1].end == x && met.shift[x] == met.shift[x - 1]) {
            runs[count - 1].end++;
        } else {
            runs[count++] = (OccupiedRun){
                x,
                x + 1,
                {obstacle->d.low + met.shift[x] - side, obstacle->d.high + met.shift[x] + side}};
        }
    }
    return count;
}

static void mark_obstacle(BaiMap *map, const ObservedObstacle *obstacle, Frenet margin)
{
    OccupiedRun runs[BAI_MAP_MAX_COLUMNS];
    size_t count = find_occupied(map, obstacle, margin, runs);
    for (const OccupiedRun *run = runs; run < runs + count; run++) {
        for (GridCell cell = {run->first, 0}; cell.y < map->grid.height; cell.y++) {
            double d = bai_map_place(map, cell).d;
            if (d > run->d.low && d < run->d.high) {
                memset(map->blocked + bai_map_index(map, cell), 1, (size_t)(run->end - run->first));
            }
        }
    }
}

static void mark_lane_lines(BaiMap *map, double line_cost)
{
    const Road *road = map->mission->road;
    double half_width = 0.5 * map->mission->vehicle.width - tie_tolerance;
    for (GridCell cell = {0, 0}; cell.y < map->grid.height; cell.y++) {
        double d = bai_map_place(map, cell).d;
        bool astride = road_lane_at(road, d - half_width) != road_lane_at(road, d + half_width);
        for (cell.x = 0; cell.x < map->grid.width; cell.x++) {
            map->cost[bai_map_index(map, cell)] = astride ? (float)line_cost : 0;
        }
    }
}

static size_t cell_count(const BaiMap *map)
{
    return (size_t)map->grid.width * (size_t)map->grid.height;
}

void bai_map_build(BaiMap *map, const BaiMapLayout *layout, const Observation *seen,
                   const Schedule *schedule)
{
    lay_out(map, layout);
    memset(map->blocked, 0, cell_count(map));
    mark_lane_lines(map, layout->line_cost);
    for (int x = 0; x < map->obstacle_columns; x++) {
        map->stations[x] = map->origin.s + x * map->cell.s;
        ScheduleArrival arrival = schedule_arrival(schedule, map->stations[x]);
        map->times[x] = greater(arrival.time, 0);
        map->speeds[x] = arrival.speed;
    }
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        if (!is_follower(&seen->obstacles[i], seen->place, &map->mission->vehicle)) {
            mark_obstacle(map, &seen->obstacles[i], layout->margin);
        }
    }
    /* A vehicle that is within a margin must be able to leave it. */
    map->blocked[bai_map_index(map, map->start)] = 0;
}

bool bai_map_clears(const BaiMap *map, const Observation *seen, RoadPath path, double gap)
{
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        if (is_follower(&seen->obstacles[i], seen->place, &map->mission->vehicle)) {
            continue;
        }
        OccupiedRun runs[BAI_MAP_MAX_COLUMNS];
        size_t count = find_occupied(map, &seen->obstacles[i], (Frenet){0, gap}, runs);
        for (const OccupiedRun *run = runs; run < runs + count; run++) {
            for (int x = run->first; x < run->end; x++) {
                double d = path_at(path, map->stations[x]).d;
                if (d > run->d.low && d < run->d.high) {
                    return false;
                }
            }
        }
    }
    return true;
}

static Vec2 to_goal(const BaiMap *map, GridCell cell)
{
    double per_length = 1 / (map->goal.x * map->cell.s);
    return (Vec2){(map->goal.x - cell.x) * map->cell.s * per_length,
                  (map->goal.y - cell.y) * map->cell.d * per_length};
}

/* In the first `count` columns. Returns the offsets that the obstacle's field can reach. */
static Interval place_obstacle(const BaiMap *map, const BaiFieldSettings *settings,
                               const ObservedObstacle *obstacle, int count,
                               BaiFieldObstacle *restrict placed)
{
    const double lane_width = map->mission->road->lane_width;
    ObstacleAtColumns met;
    meet_obstacle(map, obstacle, count, &met);
    for (int x = 0; x < count; x++) {
        double speed = map->speeds[x];
        double closing = fabs(speed - obstacle->rate.s) + greater(map->design_speed - speed, 0);
        placed->along[x] = met.ahead[x] - clamp(met.ahead[x], -met.reach, met.reach);
        placed->right[x] = obstacle->d.low + met.shift[x];
        placed->left[x] = obstacle->d.high + met.shift[x];
        placed->half_length[x] = bai_field_ellipse(settings, closing, lane_width).x;
    }
    placed->half_width = bai_field_ellipse(settings, 0, lane_width).y;
    placed->first = count;
    placed->end = 0;
    Interval reach = {INFINITY, -INFINITY};
    for (int x = 0; x < count; x++) {
        if (fabs(placed->along[x]) < placed->half_length[x]) {
            placed->first = x < placed->first ? x : placed->first;
            placed->end = x + 1;
            reach = (Interval){lesser(reach.low, placed->right[x]),
                               greater(reach.high, placed->left[x])};
        }
    }
    return (Interval){reach.low - placed->half_width, reach.high + placed->half_width};
}

static void add_obstacle_field(BaiMap *map, const BaiFieldSettings *settings, const double *goal_x,
                               const ObservedObstacle *obstacle, int columns)
{
    BaiFieldObstacle placed;
    int count = columns < map->obstacle_columns ? columns : map->obstacle_columns;
    Interval reach = place_obstacle(map, settings, obstacle, count, &placed);
    for (BaiFieldRow *row = map->field; row < map->field + map->grid.height; row++) {
        if (row->d >= reach.low && row->d <= reach.high) {
            map->kernels->add_obstacle(settings, goal_x, &placed, row);
        }
    }
}

void bai_map_add_field(BaiMap *map, const BaiFieldSettings *settings, const Observation *seen,
                       int columns)
{
    const Vehicle *vehicle = &map->mission->vehicle;
    Interval edges = road_edges(map->mission->road);
    double goal_x[BAI_MAP_MAX_COLUMNS];
    for (GridCell cell = {0, 0}; cell.x < columns; cell.x++) {
        goal_x[cell.x] = to_goal(map, cell).x;
    }
    for (GridCell cell = {0, 0}; cell.y < map->grid.height; cell.y++) {
        BaiFieldRow *row = &map->field[cell.y];
        row->d = bai_map_place(map, cell).d;
        row->goal_y = to_goal(map, cell).y;
        Interval body = interval_around(row->d, 0.5 * vehicle->width);
        BaiFieldValue road = bai_field_sum(bai_edge_field(settings, body.low - edges.low, 1),
                                           bai_edge_field(settings, edges.high - body.high, -1));
        map->kernels->start(settings, goal_x, road, columns, row);
    }
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        if (!is_follower(&seen->obstacles[i], seen->place, vehicle)) {
            add_obstacle_field(map, settings, goal_x, &seen->obstacles[i], columns);
        }
    }
    for (GridCell cell = {0, 0}; cell.y < map->grid.height; cell.y++) {
        map->kernels->add_cost(&map->field[cell.y], columns, map->cost + bai_map_index(map, cell));
    }
    map->has_field = true;
}
