#include "road/map_road.h"

#include <gsl/gsl_statistics_double.h>

#include "road/passes.h"
#include "road/section.h"

static Interval intersection(Interval a, Interval b)
{
    return (Interval){greater(a.low, b.low), lesser(a.high, b.high)};
}

/* A ring has its first section again at the end of the lap. */
static bool cut_sections(const Centerline *line, Arena *arena, Road *road, double *widths)
{
    const bool is_ring = road->frame.period > 0;
    const size_t count = line->count + is_ring;
    RoadSection *sections = ARENA_NEW(arena, RoadSection, count);
    double *stations = ARENA_NEW(arena, double, line->count);
    if (sections == NULL || stations == NULL) {
        return false;
    }
    for (size_t i = 1; i < line->count; i++) {
        stations[i] = stations[i - 1] + vec_distance(line->points[i], line->points[i - 1]);
    }
    double length = is_ring ? road->frame.period : stations[line->count - 1];
    road->sections = sections;
    road->section_count = count;
    road->section_spacing = length / (double)(count - 1);
    road->mapped =
        is_ring ? (Interval){-INFINITY, INFINITY} : (Interval){0, length + line->overrun};
    for (size_t i = 0, k = 0; i < count; i++) {
        double s = (double)i * road->section_spacing;
        while (k + 1 < line->count && stations[k + 1] - s < s - stations[k]) {
            k++;
        }
        FramePoint at = frame_at(&road->frame, s);
        sections[i] = section_across(road, &at, &line->samples[k], &widths[i]);
    }
    return true;
}

/* Lanes of one width, as many as are there all along the way to be driven. A single lane gets an
 * oncoming one beside it, if there is one, to pass in. Reorders `widths`. */
static void choose_nominal_lanes(Road *road, Interval driven, double *widths)
{
    double last = (double)(road->section_count - 1);
    size_t first = (size_t)clamp(driven.low / road->section_spacing, 0, last);
    size_t end = 1 + (size_t)clamp(driven.high / road->section_spacing, (double)first, last);
    RoadEdges common = {{-INFINITY, INFINITY}, {-INFINITY, INFINITY}};
    for (size_t i = first; i < end; i++) {
        const RoadEdges *edges = &road->sections[i].edges;
        common.own = intersection(common.own, edges->own);
        common.paved = intersection(common.paved, edges->paved);
    }
    double width = clamp(gsl_stats_median(widths + first, 1, end - first),
                         road->map_settings.min_lane_width, 100);
    double slack = 0.5 - road->map_settings.nominal_lane_share;
    int right = (int)clamp(-common.own.low / width + slack, 0, SECTION_MAX_LANES);
    int left = (int)clamp(common.own.high / width + slack, 0, SECTION_MAX_LANES);
    if (right + left == 0) {
        right = -common.paved.low / width + slack >= 1;
        left = common.paved.high / width + slack >= 1;
    }
    road->lanes = right + 1 + left;
    road->lane_width = width;
    road->right_edge = -(right + 0.5) * width;
}

/* Lanelets with no length can leave points on top of each other, which no spline goes through. */
static void separate_points(Centerline *line)
{
    const double least_gap = 0.01; /* m */
    for (size_t i = 1; i < line->count; i++) {
        if (!(vec_distance(line->points[i], line->points[i - 1]) >= least_gap)) {
            line->points[i] =
                vec_step(line->points[i - 1], line->samples[i].pose.facing, least_gap);
        }
    }
}

/* Moves each point across to the path. Beyond the path's ends, the offset there fades out. */
static void follow_path(const Vec2 *path, size_t count, Centerline *line)
{
    const double fade_length = 30; /* m */
    size_t leg = 0;
    size_t first = line->count;
    size_t last = 0;
    Vec2 shifts[2] = {{0, 0}, {0, 0}}; /* of the first and the last point that were moved */
    for (size_t i = line->start; i < line->count; i++) {
        const Vec2 point = line->points[i];
        while (leg + 2 < count &&
               vec_dot(vec_sub(point, path[leg + 1]), vec_sub(path[leg + 1], path[leg])) > 0) {
            leg++;
        }
        const Vec2 way = vec_sub(path[leg + 1], path[leg]);
        if (leg + 2 == count && vec_dot(vec_sub(point, path[leg + 1]), way) > 0) {
            break;
        }
        if (leg > 0 || vec_dot(vec_sub(point, path[0]), way) >= 0) {
            line->points[i] = segment_nearest(path[leg], path[leg + 1], point);
            shifts[1] = vec_sub(line->points[i], point);
            shifts[0] = i < first ? shifts[1] : shifts[0];
            first = i < first ? i : first;
            last = i;
        }
    }
    for (size_t i = 0; i < line->count && first <= last; i++) {
        if (i < first || i > last) {
            double beyond = (double)(i < first ? first - i : i - last) * line->spacing;
            double share = 0.5 * (1 + cos(PI * lesser(beyond / fade_length, 1)));
            line->points[i] = vec_step(line->points[i], shifts[i > last], share);
        }
    }
}

bool map_road_build(const RouteRequest *request, Arena *arena, Road *road, RouteGoal *goal)
{
    const MapSettings *settings = &road->map_settings;
    Route route;
    Centerline line;
    if (!route_find(road->map, &settings->route, request, arena, &route) ||
        !centerline_of(&route, &settings->centerline, request->speed, arena, &line)) {
        return false;
    }
    if (request->path_count > 1) {
        follow_path(request->path, request->path_count, &line);
    }
    separate_points(&line);
    road->reference = line.points;
    road->reference_count = line.count;
    road->line = (ReferenceLine){line.points, line.count, .closed = route.is_ring};
    double *widths = ARENA_NEW(arena, double, line.count + 1);
    if (widths == NULL || !road_lay_frame(road, arena) ||
        !cut_sections(&line, arena, road, widths)) {
        return false;
    }
    double start_s =
        frame_locate(&road->frame, request->start.position, (double)line.start * line.spacing).s;
    road->route_start = start_s = road_first_lap(road, start_s);
    road->mapped.low = lesser(road->mapped.low, start_s - settings->end_margin);
    double driven = lesser(route.to_goal, greater(request->speed, settings->route.nominal_speed) *
                                              request->duration);
    Interval ahead = {start_s, start_s + driven + settings->end_margin};
    choose_nominal_lanes(road, route.is_ring ? road->mapped : ahead, widths);
    *goal = (RouteGoal){route.goal, start_s + route.to_goal};
    return true;
}
