#include "report/page/replay_ground.h"

#include "report/page/track.h"

enum {
    ROAD_BYTES = 16000,
    ROAD_SAMPLES = 20000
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
    } else if (goal->kind != GOAL_NONE) {
        fprintf(out, "\"goalLine\":[%.10g,%.10g,%.10g,%.10g],", ends[0].x, ends[0].y, ends[1].x,
                ends[1].y);
    }
}

bool replay_ground(FILE *out, RunGroup group, Arena *arena)
{
    put_goal(out, &group.runs[0].mission);
    return group.runs[0].mission.road == NULL || put_road(out, group, arena);
}
