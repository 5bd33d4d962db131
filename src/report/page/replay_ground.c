#include "report/page/replay_ground.h"

#include "report/page/track.h"

enum {
    ROAD_BYTES = 16000,
    ROAD_SAMPLES = 20000,
    MAP_BYTES = 40000,
    MOST_GOAL_AREAS = 32,
    DISC_POINTS = 48,
};

/* The stretch of the road's line that any run drove beside. */
static Interval driven_stretch(RunGroup group)
{
    const Frame *frame = &group.runs[0].mission.frame;
    Interval stretch = {INFINITY, -INFINITY};
    for (const RunData *run = group.runs; run < group.runs + group.count; run++) {
        const double *x = data_table_numbers(&run->trajectory, "x");
        const double *y = data_table_numbers(&run->trajectory, "y");
        double s = NAN;
        for (size_t i = 0; i < run->trajectory.rows; i++) {
            s = frame_locate(frame, (Vec2){x[i], y[i]}, s).s;
            stretch = interval_with(stretch, s);
        }
    }
    return stretch;
}

/* Its line as a track over s, from which the script sets off the edges and the lane marks. */
static bool put_road(FILE *out, RunGroup group, Arena *arena)
{
    static const double beyond = 400; /* m, more than the camera sees */
    const Mission *mission = &group.runs[0].mission;
    const Road *road = mission->road;
    ReplayTrack line = {ARENA_NEW(arena, TrackSample, ROAD_SAMPLES), ROAD_SAMPLES, 3};
    if (line.samples == NULL) {
        return false;
    }
    Interval stretch = driven_stretch(group);
    double heading = 0;
    for (size_t i = 0; i < line.count; i++) {
        double s =
            lerp(stretch.low - beyond, stretch.high + beyond, (double)i / (ROAD_SAMPLES - 1));
        FramePoint at = frame_at(&mission->frame, s);
        heading += wrap_angle(vec_angle(at.tangent) - heading);
        line.samples[i] = (TrackSample){s, {at.position.x, at.position.y, heading}, 1};
    }
    fprintf(out,
            "\"road\":{\"lanes\":%d,\"laneWidth\":%.7g,\"rightEdge\":%.7g,\"line\":", road->lanes,
            road->lane_width, road->right_edge);
    double tolerance = track_tolerance(line, TRACK_FINEST, ROAD_BYTES);
    track_write(out, line, tolerance);
    fprintf(out, ",\"tolerance\":%g},", tolerance);
    return true;
}

/* Returns its length, as track_write does; 0 when out of memory. */
static size_t put_outline(FILE *out, const GoalArea *area, Arena *arena)
{
    const Lanelet *lanelet = area->lanelet;
    size_t count = lanelet != NULL           ? 2 * lanelet->count
                   : area->polygon_count > 0 ? area->polygon_count
                                             : DISC_POINTS;
    ReplayTrack track = {ARENA_NEW(arena, TrackSample, count), count, 2};
    if (track.samples == NULL) {
        return 0;
    }
    for (size_t i = 0; i < count; i++) {
        Vec2 point;
        if (lanelet != NULL) {
            point = i < lanelet->count ? lanelet->left[i] : lanelet->right[count - 1 - i];
        } else if (area->polygon_count > 0) {
            point = area->polygon[i];
        } else {
            point = vec_step(area->center, vec_from_angle(2 * PI * (double)i / DISC_POINTS),
                             area->radius);
        }
        track.samples[i] = (TrackSample){1e-3 * (double)i, {point.x, point.y}, 1};
    }
    return track_write(out, track, track_tolerance(track, TRACK_FINEST, MAP_BYTES / 20));
}

/* From the nearest of some places that the runs passed. */
static double lanelet_distance(const Lanelet *lanelet, RunGroup group)
{
    double least = INFINITY;
    for (const RunData *run = group.runs; run < group.runs + group.count; run++) {
        const double *x = data_table_numbers(&run->trajectory, "x");
        const double *y = data_table_numbers(&run->trajectory, "y");
        for (size_t row = 0; row < run->trajectory.rows; row += 1 + run->trajectory.rows / 32) {
            Vec2 place = {x[row], y[row]};
            for (size_t i = 1; i < lanelet->count; i++) {
                Vec2 foot = segment_nearest(lanelet->center[i - 1], lanelet->center[i], place);
                least = lesser(least, vec_distance(foot, place));
            }
        }
    }
    return least;
}

/* The outlines of the lanelets, in ever wider bands round the runs, as many as fit. */
static bool put_map(FILE *out, const LaneletMap *map, RunGroup group, Arena *arena)
{
    static const double bands[] = {0, 10, 25, 50, 100, 200, 400}; /* m */
    double *distances = ARENA_NEW(arena, double, map->count);
    bool whole = distances != NULL;
    for (size_t i = 0; whole && i < map->count; i++) {
        distances[i] = lanelet_distance(&map->lanelets[i], group);
    }
    size_t bytes = 0;
    fputs("\"lanelets\":[", out);
    for (size_t band = 1; band < COUNT_OF(bands); band++) {
        for (size_t i = 0; whole && i < map->count && bytes < MAP_BYTES; i++) {
            if (distances[i] >= bands[band - 1] && distances[i] < bands[band]) {
                fputs(bytes > 0 ? "," : "", out);
                size_t length = put_outline(out, &(GoalArea){.lanelet = &map->lanelets[i]}, arena);
                whole = length > 0;
                bytes += length;
            }
        }
    }
    fputs("],", out);
    return whole;
}

static bool put_goal_areas(FILE *out, const Goal *goal, Arena *arena)
{
    bool whole = true;
    size_t count = 0;
    fputs("\"goalAreas\":[", out);
    for (size_t i = 0; i < goal->state_count; i++) {
        for (size_t j = 0; whole && j < goal->states[i].area_count && count < MOST_GOAL_AREAS;
             j++) {
            fputs(count++ > 0 ? "," : "", out);
            whole = put_outline(out, &goal->states[i].areas[j], arena) > 0;
        }
    }
    fputs("],", out);
    return whole;
}

/* A disc, or a line by its two ends. */
static void put_goal(FILE *out, const Mission *mission)
{
    static const double far = 1000; /* m */
    const Goal *goal = &mission->goal;
    Vec2 ends[2] = {{goal->position.x, goal->position.y - far},
                    {goal->position.x, goal->position.y + far}};
    if (goal->kind == GOAL_STATION) {
        Interval across =
            mission->road != NULL ? road_edges(mission->road) : interval_around(0, far);
        ends[0] = frame_to_world(&mission->frame, (Frenet){goal->s, across.low});
        ends[1] = frame_to_world(&mission->frame, (Frenet){goal->s, across.high});
    }
    if (goal->kind == GOAL_DISC) {
        fprintf(out, "\"goalDisc\":[%.10g,%.10g,%.7g],", goal->position.x, goal->position.y,
                goal->radius);
    } else if (goal->kind == GOAL_LINE || goal->kind == GOAL_STATION) {
        fprintf(out, "\"goalLine\":[%.10g,%.10g,%.10g,%.10g],", ends[0].x, ends[0].y, ends[1].x,
                ends[1].y);
    }
}

bool replay_ground(FILE *out, RunGroup group, Arena *arena)
{
    const Mission *mission = &group.runs[0].mission;
    const Road *road = mission->road;
    put_goal(out, mission);
    return (mission->goal.kind != GOAL_STATES || put_goal_areas(out, &mission->goal, arena)) &&
           (road == NULL || put_road(out, group, arena)) &&
           (road == NULL || road->map == NULL || put_map(out, road->map, group, arena));
}
