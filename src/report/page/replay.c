#include "report/page/replay.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "io/folder.h"
#include "report/escape.h"
#include "report/page/figure.h"
#include "report/page/replay_ground.h"
#include "report/page/track.h"

/* In m: the largest tolerance, before the furthest obstacles are left out instead. */
static const double coarsest_traffic = 0.32;

/* The shares of a run's 100 kB, and the limits that keep to them. */
enum {
    EGO_BYTES = 24000,
    TRAFFIC_BYTES = 50000,
    OBSTACLE_BYTES = 12000,
    OUTLINE_BYTES = 3000,
    PLAN_BYTES = 18000,
    MOST_MODE_CHANGES = 500,
    MOST_MODES = 32,
    EXACT_NEIGHBOURS = 8,
};

typedef struct {
    size_t index;
    double distance; /* between its centre and the ego's at their closest, less its radius */
} ObstacleDistance;

/* The columns that every table of motion has, in the order of a track's channels. */
typedef struct {
    const double *t, *channels[TRACK_CHANNELS];
} MotionColumns;

typedef struct {
    const RunData *run;
    MotionColumns ego, traffic;
    size_t steps;
    size_t obstacle_count;        /* of those that are ever in the scene */
    ObstacleDistance *neighbours; /* nearest first */
    TrackSample *scratch;         /* for one track at a time */
    double tolerance;             /* the worst so far, near the ego */
} ReplayWriter;

static MotionColumns motion_of(const DataTable *table)
{
    return (MotionColumns){data_table_numbers(table, "t"),
                           {data_table_numbers(table, "x"), data_table_numbers(table, "y"),
                            data_table_numbers(table, "heading"),
                            data_table_numbers(table, "speed")}};
}

static Vec2 position_at(const MotionColumns *motion, size_t row)
{
    return (Vec2){motion->channels[0][row], motion->channels[1][row]};
}

static Pose pose_at(const MotionColumns *motion, size_t row)
{
    return (Pose){position_at(motion, row), vec_from_angle(motion->channels[2][row])};
}

/* The rows that `rows` lists, or without it those from `first` on. */
static ReplayTrack gather(const ReplayWriter *replay, const MotionColumns *motion, size_t first,
                          const size_t *rows, ReplayTrack shape)
{
    for (size_t i = 0; i < shape.count; i++) {
        TrackSample *sample = &replay->scratch[i];
        size_t row = rows != NULL ? rows[i] : first + i;
        *sample = (TrackSample){.at = motion->t[row], .slack = 1};
        for (size_t k = 0; k < shape.channels; k++) {
            sample->values[k] = motion->channels[k][row];
        }
        if (i > 0 && shape.channels > 2) {
            double before = sample[-1].values[2];
            sample->values[2] = before + wrap_angle(sample->values[2] - before);
        }
    }
    return (ReplayTrack){replay->scratch, shape.count, shape.channels};
}

/* Far from the ego, where the camera is not, an obstacle may be drawn less exactly. */
static ReplayTrack obstacle_track(const ReplayWriter *replay, size_t index)
{
    static const double near = 30; /* m */
    static const double most_slack = 16;
    const Presence *presence = &replay->run->presence[index];
    ReplayTrack track = gather(replay, &replay->traffic, 0, presence->rows,
                               (ReplayTrack){NULL, presence->count, 3});
    double radius = replay->run->scenario.obstacles[index].shape.radius;
    for (size_t i = 0; i < track.count; i++) {
        Vec2 place = {track.samples[i].values[0], track.samples[i].values[1]};
        double distance =
            vec_distance(place, position_at(&replay->ego, presence->steps[i])) - radius;
        track.samples[i].slack = clamp(square(greater(distance, 0) / near), 1, most_slack);
    }
    return track;
}

static ReplayTrack outline_track(const ReplayWriter *replay, const Shape *shape)
{
    for (size_t i = 0; i < shape->vertex_count; i++) {
        replay->scratch[i] =
            (TrackSample){(double)i, {shape->vertices[i].x, shape->vertices[i].y}, 1};
    }
    return (ReplayTrack){replay->scratch, shape->vertex_count, 2};
}

/* The times between which it is away, each as ,[from,to]. Returns their length. */
static size_t put_absences(FILE *out, const ReplayWriter *replay, const Presence *presence)
{
    size_t length = 0;
    for (size_t i = 1; i < presence->count; i++) {
        char text[80] = "";
        if (presence->steps[i] > presence->steps[i - 1] + 1) {
            text_append(text, sizeof text, ",[%.3f,%.3f]", replay->ego.t[presence->steps[i - 1]],
                        replay->ego.t[presence->steps[i]]);
            length += strlen(text);
            if (out != NULL) {
                fputs(text, out);
            }
        }
    }
    return length;
}

/* Returns about its length; with `out` NULL it only measures. */
static size_t put_obstacle(FILE *out, ReplayWriter *replay, size_t index, double tolerance)
{
    const Obstacle *obstacle = &replay->run->scenario.obstacles[index];
    const Shape *shape = &obstacle->shape;
    const Presence *presence = &replay->run->presence[index];
    const bool has_gaps =
        presence->steps[presence->count - 1] - presence->steps[0] >= presence->count;
    char head[80];
    size_t length = (size_t)snprintf(head, sizeof head, "[%zu,%.5g,%.5g,", index, shape->length,
                                     shape->kind == SHAPE_CIRCLE ? 0 : shape->width);
    if (out != NULL) {
        fputs(head, out);
        put_json(out, obstacle->id);
        fputc(',', out);
    }
    ReplayTrack track = obstacle_track(replay, index);
    tolerance = track_tolerance(track, tolerance, OBSTACLE_BYTES);
    length += track_write(out, track, tolerance);
    if (out != NULL) {
        replay->tolerance = greater(replay->tolerance, tolerance);
        fputs(shape->kind == SHAPE_POLYGON ? "," : has_gaps ? ",0" : "", out);
    }
    if (shape->kind == SHAPE_POLYGON) {
        track = outline_track(replay, shape);
        length += track_write(out, track, track_tolerance(track, TRACK_FINEST / 4, OUTLINE_BYTES));
    }
    length += has_gaps ? put_absences(out, replay, presence) : 0;
    if (out != NULL) {
        fputc(']', out);
    }
    return length + strlen(obstacle->id) + sizeof "'',],";
}

/* The nearest few stay exact, so that a near miss does not look like a contact. */
static size_t put_neighbour(FILE *out, ReplayWriter *replay, size_t rank, double tolerance)
{
    return put_obstacle(out, replay, replay->neighbours[rank].index,
                        rank < EXACT_NEIGHBOURS ? TRACK_FINEST : tolerance);
}

/* How many of the nearest obstacles fit into their share. */
static size_t obstacles_that_fit(ReplayWriter *replay, double tolerance)
{
    size_t count = 0;
    for (size_t bytes = 0; count < replay->obstacle_count; count++) {
        bytes += put_neighbour(NULL, replay, count, tolerance);
        if (bytes > TRAFFIC_BYTES) {
            break;
        }
    }
    return count;
}

static void put_traffic(FILE *out, ReplayWriter *replay)
{
    double tolerance = TRACK_FINEST;
    size_t shown = obstacles_that_fit(replay, tolerance);
    while (shown < replay->obstacle_count && tolerance < coarsest_traffic) {
        size_t more = obstacles_that_fit(replay, 2 * tolerance);
        if (more <= shown) {
            break;
        }
        shown = more;
        tolerance *= 2;
    }
    const RunData *run = replay->run;
    size_t there = folder_has(run->folder, "obstacles.csv") ? replay->obstacle_count
                                                            : run->scenario.obstacle_count;
    fprintf(out, ",\"omitted\":%zu,\"obstacles\":[", there - shown);
    for (size_t i = 0; i < shown; i++) {
        fputs(i > 0 ? "," : "", out);
        put_neighbour(out, replay, i, tolerance);
    }
    fputc(']', out);
}

/* Every `stride`th plan, as [time, track]. Returns about the length, as put_obstacle does. */
static size_t put_plans(FILE *out, const ReplayWriter *replay, size_t stride)
{
    const DataTable *table = &replay->run->plans;
    const MotionColumns plans = motion_of(table);
    size_t length = 0;
    for (size_t first = 0, end = 0, serial = 0; first < table->rows; first = end, serial++) {
        for (end = first + 1; end < table->rows && plans.t[end] == plans.t[first];) {
            end++;
        }
        if (serial % stride != 0) {
            continue;
        }
        ReplayTrack track =
            gather(replay, &plans, first, NULL, (ReplayTrack){NULL, end - first, 2});
        for (size_t i = 0; i < track.count; i++) {
            track.samples[i].at = 1e-3 * (double)i; /* the shortest text that keeps the order */
        }
        if (out != NULL) {
            fprintf(out, "%s[%.10g,", first > 0 ? "," : "", plans.t[first]);
        }
        length += track_write(out, track, TRACK_FINEST) + sizeof ",[1234.5,]";
        if (out != NULL) {
            fputc(']', out);
        }
    }
    return length;
}

/* [time, index] for each change, and then the names. Past the limit, modes that last briefly are
 * left out. */
static void put_modes(FILE *out, const ReplayWriter *replay)
{
    const char *const *modes = data_table_texts(&replay->run->trajectory, "mode");
    size_t changes = 0;
    for (size_t i = 1; modes != NULL && i < replay->steps; i++) {
        changes += strcmp(modes[i], modes[i - 1]) != 0;
    }
    size_t stride = changes > MOST_MODE_CHANGES ? replay->steps / MOST_MODE_CHANGES + 1 : 1;
    const char *names[MOST_MODES];
    size_t count = 0;
    fputs(",\"modes\":[", out);
    for (size_t i = 0; modes != NULL && i < replay->steps; i += stride) {
        if (i > 0 && strcmp(modes[i], modes[i - stride]) == 0) {
            continue;
        }
        size_t index = 0;
        while (index < count && strcmp(names[index], modes[i]) != 0) {
            index++;
        }
        if (index == count && count < MOST_MODES) {
            names[count++] = modes[i];
        }
        fprintf(out, "%s[%.10g,%zu]", i > 0 ? "," : "", replay->ego.t[i], index);
    }
    fputs("],\"modeNames\":[", out);
    for (size_t i = 0; i < count; i++) {
        fputs(i > 0 ? "," : "", out);
        put_json(out, names[i]);
    }
    fputc(']', out);
}

/* A run ends at the instant of contact, so the obstacle hit is the nearest one on the last row. */
static void put_contact(FILE *out, const ReplayWriter *replay)
{
    const Scenario *scenario = &replay->run->scenario;
    const Shape body = shape_box(scenario->vehicle.length, scenario->vehicle.width);
    const Pose ego = pose_at(&replay->ego, replay->steps - 1);
    const Box footprint = shape_bounds(&body, ego);
    size_t hit = 0;
    Pose hit_pose = ego;
    double least = INFINITY;
    for (size_t i = 0; i < scenario->obstacle_count; i++) {
        Pose pose;
        if (!obstacle_pose_at_step(replay->run, i, replay->steps - 1, &pose)) {
            continue;
        }
        double gap = shape_gap(&scenario->obstacles[i].shape, pose, &footprint);
        if (gap < least) {
            hit = i;
            hit_pose = pose;
            least = gap;
        }
    }
    /* Projecting onto each shape in turn closes in on where they touch. */
    Vec2 point = ego.position;
    for (int i = 0; i < 200 && isfinite(least); i++) {
        point = shape_nearest(&scenario->obstacles[hit].shape, hit_pose, point);
        point = shape_nearest(&body, ego, point);
    }
    fprintf(out, ",\"contact\":{\"obstacle\":%zu,\"x\":%.10g,\"y\":%.10g}", hit,
            round(100 * point.x) / 100, round(100 * point.y) / 100);
}

static void put_run(FILE *out, ReplayWriter *replay)
{
    const RunData *run = replay->run;
    fputs("{\"label\":", out);
    put_json(out, run->label);
    fprintf(out, ",\"colour\":\"%s\",\"outcome\":\"%s\",\"length\":%.5g,\"width\":%.5g,\"ego\":",
            palette_colour(run->colour), outcome_names[run->result.outcome],
            run->scenario.vehicle.length, run->scenario.vehicle.width);
    ReplayTrack ego =
        gather(replay, &replay->ego, 0, NULL, (ReplayTrack){NULL, replay->steps, TRACK_CHANNELS});
    replay->tolerance = track_tolerance(ego, TRACK_FINEST, EGO_BYTES);
    track_write(out, ego, replay->tolerance);
    put_traffic(out, replay);
    put_modes(out, replay);
    if (run->result.outcome == OUTCOME_COLLISION) {
        put_contact(out, replay);
    }
    size_t stride = put_plans(NULL, replay, 1) / PLAN_BYTES + 1;
    fprintf(out, ",\"tolerance\":%g,\"planStride\":%zu,\"plans\":[", replay->tolerance, stride);
    put_plans(out, replay, stride);
    fputs("]}", out);
}

static int by_distance(const void *a, const void *b)
{
    const ObstacleDistance *first = a;
    const ObstacleDistance *second = b;
    if (first->distance != second->distance) {
        return first->distance < second->distance ? -1 : 1;
    }
    return first->index < second->index ? -1 : 1;
}

static void rank_obstacles(ReplayWriter *replay)
{
    const Scenario *scenario = &replay->run->scenario;
    for (size_t i = 0; i < scenario->obstacle_count; i++) {
        const Presence *presence = &replay->run->presence[i];
        double least = INFINITY;
        for (size_t k = 0; k < presence->count; k++) {
            least = lesser(least, vec_distance(position_at(&replay->traffic, presence->rows[k]),
                                               position_at(&replay->ego, presence->steps[k])));
        }
        if (presence->count > 0) {
            replay->neighbours[replay->obstacle_count++] =
                (ObstacleDistance){i, least - scenario->obstacles[i].shape.radius};
        }
    }
    qsort(replay->neighbours, replay->obstacle_count, sizeof *replay->neighbours, by_distance);
}

static bool replay_start(ReplayWriter *replay, const RunData *run, Arena *arena, Error *error)
{
    *replay = (ReplayWriter){
        .run = run,
        .ego = motion_of(&run->trajectory),
        .traffic = motion_of(&run->obstacles),
        .steps = run->trajectory.rows,
    };
    size_t room = replay->steps + run->plans.rows;
    for (size_t i = 0; i < run->scenario.obstacle_count; i++) {
        room += run->scenario.obstacles[i].shape.vertex_count;
    }
    replay->scratch = ARENA_NEW(arena, TrackSample, room);
    replay->neighbours = ARENA_NEW(arena, ObstacleDistance, run->scenario.obstacle_count);
    if (replay->scratch == NULL || replay->neighbours == NULL) {
        return fail_memory(error);
    }
    rank_obstacles(replay);
    return true;
}

bool replay_write(FILE *out, RunGroup group, Error *error)
{
    Arena arena = {0};
    fputc('{', out);
    bool whole = replay_ground(out, group, &arena) || fail_memory(error);
    fputs("\"runs\":[", out);
    for (size_t i = 0; whole && i < group.count; i++) {
        ReplayWriter replay;
        whole = replay_start(&replay, &group.runs[i], &arena, error);
        if (whole) {
            fputs(i > 0 ? ",\n" : "\n", out);
            put_run(out, &replay);
        }
    }
    fputs("]}", out);
    arena_free(&arena);
    return whole;
}
