#include "planners/mppi/grid_path.h"

#include <string.h>

#include "planners/mppi/passages.h"

/* The elastic band's points are this many vehicle widths apart, or more for a fast vehicle. */
static const double band_spacing = 1.0 / 3;

/* The share of the missing room by which a pass pushes a point, at that spacing. It holds the band
 * in the middle of a passage that bends as tightly as the vehicle is wide. */
static const double band_repulsion = 0.05;

enum {
    UNREPELLED_PASSES = 4 /* the last ones, which take out the ripple that the cells leave */
};

bool mppi_grid_path_init(MppiGridPath *path, const MppiContext *context, Arena *arena)
{
    path->context = context;
    path->destination = destination_of(context->mission);
    return mppi_grid_map_init(&path->map, context, arena);
}

static bool is_beside_path(const MppiGridPath *path, const MppiStanding *known)
{
    const double range = path->map.range;
    for (size_t i = (size_t)greater(path->place.s / path->line.spacing, 0); i < path->line.count;
         i++) {
        Vec2 point = path->samples[i].position;
        if (vec_distance(point, known->pose.position) < range + known->shape->radius &&
            vec_distance(point, shape_nearest(known->shape, known->pose, point)) < range) {
            return true;
        }
    }
    return false;
}

static bool is_outdated(const MppiGridPath *path, const MppiObstacles *obstacles, double time)
{
    if (time - path->made_at > path->context->scales.horizon ||
        fabs(path->place.d) > 2 * path->map.range) {
        return true;
    }
    for (size_t i = 0; i < obstacles->count; i++) {
        const MppiStanding *known = &obstacles->standing[i];
        if (known->shape != NULL && known->is_new && is_beside_path(path, known)) {
            return true;
        }
    }
    return false;
}

static Aim aim_of(const MppiGridPath *path, Vec2 position)
{
    const Mission *mission = path->context->mission;
    if (mission->goal.kind == GOAL_STATES && goal_has_position(&mission->goal)) {
        return (Aim){.point = goal_area_disc(&mission->goal.aim->areas[0]).center, .stops = true};
    }
    /* Without a finish line, far enough that the path is made anew before it runs out. */
    double to_go = aim_for(&path->destination, position, NAN, 0).to_go;
    double ahead =
        isfinite(to_go) ? to_go + mission->vehicle.length : 3 * path->context->scales.reach;
    return aim_for(&path->destination, position, NAN, ahead);
}

/* Writes points at even distances along a polyline, the first and the last included unless there is
 * no room. Returns how many, which is at least 2; `spacing` is made to fit. */
static size_t resample(const Vec2 *from, size_t count, double *spacing, Vec2 *to)
{
    double length = 0;
    for (size_t i = 1; i < count; i++) {
        length += vec_distance(from[i - 1], from[i]);
    }
    const size_t pieces = (size_t)clamp(round(length / *spacing), 1, MPPI_PATH_POINTS - 1);
    *spacing = length / (double)pieces;
    size_t piece = 1;
    double passed = 0;
    for (size_t i = 0; i <= pieces; i++) {
        double wanted = (double)i * *spacing;
        double span = vec_distance(from[piece - 1], from[piece]);
        while (piece + 1 < count && passed + span < wanted) {
            passed += span;
            piece++;
            span = vec_distance(from[piece - 1], from[piece]);
        }
        to[i] = vec_lerp(from[piece - 1], from[piece], span > 0 ? (wanted - passed) / span : 0);
    }
    return pieces + 1;
}

/* An elastic band (Quinlan and Khatib 1993): tension straightens it, and obstacles push it off.
 * With `widths`, the points that lie on a passage's axis stay until the last pass. */
static void smooth(MppiGridPath *path, size_t count, double spacing, const double *widths,
                   int passes)
{
    const double usual = band_spacing * path->context->mission->vehicle.width;
    const double repulsion = lesser(band_repulsion * square(spacing / usual), 0.3);
    Vec2 *points = path->points;
    for (int left = passes; left > 0; left--) {
        Vec2 before = points[0];
        for (size_t i = 1; i + 1 < count; i++) {
            Vec2 point = points[i];
            if (widths != NULL && isfinite(widths[i]) && left > 1) {
                before = point;
                continue;
            }
            points[i] = vec_lerp(point, vec_lerp(before, points[i + 1], 0.5), 0.5);
            if (left > UNREPELLED_PASSES) {
                Vec2 push = mppi_grid_map_repulsion(&path->map, point);
                Vec2 normal = vec_left(vec_sub(points[i + 1], before));
                double across = vec_dot(push, normal) / greater(vec_dot(normal, normal), 1e-12);
                points[i] = vec_step(points[i], normal, repulsion * across);
            }
            before = point;
        }
    }
}

/* Returns the width of the narrowest passage, or INFINITY. */
static double smooth_and_line_up(MppiGridPath *path, const MppiObstacles *obstacles, size_t count,
                                 double spacing)
{
    const int passes = path->context->settings->smoothing_passes;
    double widths[MPPI_PATH_POINTS];
    smooth(path, count, spacing, NULL, passes);
    memcpy(path->spare, path->points, count * sizeof *path->points);
    const double narrowest = mppi_line_up(
        &path->map, obstacles, &(MppiLineUp){path->spare, count, spacing, path->points, widths});
    if (isfinite(narrowest)) {
        smooth(path, count, spacing, widths, passes / 2);
    }
    return narrowest;
}

static void lay_line(MppiGridPath *path, const Vec2 *points, size_t count, double spacing)
{
    const Frame *frame = &path->context->mission->frame;
    for (size_t i = 0; i < count; i++) {
        Vec2 before = points[i > 0 ? i - 1 : 0];
        Vec2 after = points[i + 1 < count ? i + 1 : i];
        bool is_end = i == 0 || i + 1 == count;
        double turn = is_end ? 0 : vec_turn(vec_sub(points[i], before), vec_sub(after, points[i]));
        Vec2 tangent = vec_unit(vec_sub(after, before), (Vec2){1, 0});
        path->samples[i] = (FramePoint){
            .position = frame_to_world(frame, (Frenet){points[i].x, points[i].y}),
            .tangent = vec_from_frame(tangent, frame->direction),
            .curvature = turn / spacing,
        };
    }
    path->line = (Frame){.samples = path->samples,
                         .count = count,
                         .spacing = spacing,
                         .origin = path->samples[0].position,
                         .direction = path->samples[0].tangent};
}

static Vec2 rounded_in_frame(const Frame *frame, Vec2 point)
{
    Vec2 local = mppi_local((Pose){frame->origin, frame->direction}, point);
    return (Vec2){mppi_rounded(local.x), mppi_rounded(local.y)};
}

/* Across the map as it is drawn. Returns as smooth_and_line_up. */
static double lay_cheapest_way(MppiGridPath *path, const MppiObstacles *obstacles,
                               const MppiTrip *trip, bool stops_at_goal)
{
    const Mission *mission = path->context->mission;
    const MppiScales *scales = &path->context->scales;
    MppiGridMap *map = &path->map;
    const GridPath found = mppi_grid_map_search(map, trip);
    size_t count = found.count < MPPI_PATH_POINTS ? found.count : MPPI_PATH_POINTS;
    const bool is_whole = count == found.count;
    for (size_t i = 0; i < count; i++) {
        path->spare[i] = mppi_grid_map_point(map, found.cells[i]);
    }
    const bool arrives = vec_distance(path->spare[count - 1], trip->goal) < map->cell_size;
    const Vec2 end = arrives ? trip->goal : path->spare[count - 1];
    count += count == 1;
    path->spare[0] = trip->start.position;
    path->spare[count - 1] = end;
    if (count == 2 && vec_distance(end, trip->start.position) < scales->margin) {
        path->spare[1] = vec_step(trip->start.position, trip->start.facing, 0.1 * scales->margin);
    }

    double spacing = greater(band_spacing * mission->vehicle.width, scales->reach / 64);
    count = resample(path->spare, count, &spacing, path->points);
    const double narrowest = smooth_and_line_up(path, obstacles, count, spacing);
    count = resample(path->points, count, &spacing, path->spare);
    lay_line(path, path->spare, count, spacing);

    bool stops = is_whole && (arrives ? stops_at_goal : mppi_grid_map_covers(map, trip->goal));
    double beyond = arrives && mission->goal.kind == GOAL_DISC ? 0.8 * mission->goal.radius : 0;
    path->stop_s = stops ? spacing * (double)(count - 1) + beyond : INFINITY;
    path->place = (Frenet){0, 0};
    return narrowest;
}

static void make_path(MppiGridPath *path, const MppiObstacles *obstacles, Pose pose, double speed)
{
    const Mission *mission = path->context->mission;
    const MppiScales *scales = &path->context->scales;
    const Frame *frame = &mission->frame;
    const Aim aim = aim_of(path, pose.position);
    const MppiTrip trip = {
        .start = {rounded_in_frame(frame, pose.position),
                  vec_to_frame(pose.facing, frame->direction)},
        .goal = rounded_in_frame(frame, aim.point),
        .turning_room = mission->vehicle.length + square(speed) / scales->easy_decel +
                        (mission->vehicle.kind == VEHICLE_CAR ? 2 / scales->max_turn : 0),
    };
    mppi_grid_map_draw(&path->map, obstacles, &trip);
    lay_cheapest_way(path, obstacles, &trip, aim.stops);

    /* The cells may have missed a door. The exact outlines tell whether it is wide enough. */
    const double length = path->line.spacing * (double)(path->line.count - 1);
    const double straight = vec_distance(trip.start.position, trip.goal);
    if (length > path->context->settings->detour_ratio * straight + trip.turning_room &&
        mppi_grid_map_open_doubtful_cells(&path->map) &&
        lay_cheapest_way(path, obstacles, &trip, aim.stops) < 2 * path->map.fitting) {
        mppi_grid_map_price(&path->map, &trip);
        lay_cheapest_way(path, obstacles, &trip, aim.stops);
    }
}

void mppi_grid_path_update(MppiGridPath *path, const MppiObstacles *obstacles, Pose pose,
                           double speed, double time)
{
    if (path->line.count > 0) {
        path->place = frame_locate(&path->line, pose.position, path->place.s);
    }
    if (path->line.count == 0 || is_outdated(path, obstacles, time)) {
        make_path(path, obstacles, pose, speed);
        path->made_at = time;
    }
}
