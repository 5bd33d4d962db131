#include "sim/trace_check.h"

#include "base/text.h"

/* Columns and positions are compared over stretches of at least this many m, against which the
 * noise of a position is small. */
static const double least_stretch = 0.5;

static const double speed_tolerance = 0.25;  /* as a share */
static const double heading_noise = 0.05;    /* rad */
static const double heading_tolerance = 0.5; /* rad; more than any slip angle that lasts */
static const double least_turn = 0.02;       /* rad in all, to judge a yaw rate by */

/* The ways in which a heading may have been meant, as offset + scale * heading. */
static const struct {
    double offset, scale;
    const char *remedy;
} readings[] = {
    {0, 1, "it counts anticlockwise from x; if it is in degrees, call the column 'heading (deg)'"},
    {0, DEGREE, "it fits as degrees; call the column 'heading (deg)'"},
    {0, -1, "it fits as clockwise; change its sign"},
    {0, -DEGREE,
     "it fits as degrees clockwise; change its sign and call the column 'heading (deg)'"},
    {PI / 2, -1, "it fits as a compass bearing; give pi/2 minus it"},
    {PI / 2, -DEGREE,
     "it fits as a compass bearing in degrees; give 90 minus it and call the column 'heading "
     "(deg)'"},
};

typedef struct {
    double headed;                     /* m driven with a heading given */
    double misfit[COUNT_OF(readings)]; /* the square of the angle to the course, times m */
    double driven, by_speed;           /* m, by the positions and by the speed */
    double turned, by_yaw_rate;        /* rad, likewise */
    double course;                     /* of the last stretch */
} ColumnSums;

static Vec2 way_between(const TraceRow *from, const TraceRow *to)
{
    return (Vec2){to->x - from->x, to->y - from->y};
}

/* The angle between two lines, since a vehicle may back up. */
static double angle_off(double heading, double course)
{
    return 0.5 * fabs(wrap_angle(2 * (heading - course)));
}

static void add_stretch(ColumnSums *evidence, const TraceRow *from, const TraceRow *to)
{
    Vec2 way = way_between(from, to);
    double length = vec_length(way);
    double course = vec_angle(way);
    if (!isnan(from->heading + to->heading)) {
        evidence->headed += length;
        for (size_t i = 0; i < COUNT_OF(readings); i++) {
            double first = readings[i].offset + readings[i].scale * from->heading;
            double turn = wrap_angle(readings[i].scale * (to->heading - from->heading));
            evidence->misfit[i] += length * square(angle_off(first + turn / 2, course));
        }
    }
    double by_speed = 0;
    double by_yaw_rate = 0;
    for (const TraceRow *row = from; row < to; row++) {
        by_speed += 0.5 * (fabs(row->speed) + fabs(row[1].speed)) * (row[1].t - row->t);
        by_yaw_rate += 0.5 * (row->yaw_rate + row[1].yaw_rate) * (row[1].t - row->t);
    }
    if (!isnan(by_speed)) {
        evidence->driven += length;
        evidence->by_speed += by_speed;
    }
    if (!isnan(by_yaw_rate + evidence->course)) {
        evidence->turned += angle_off(evidence->course, course);
        evidence->by_yaw_rate += fabs(by_yaw_rate);
    }
    evidence->course = course;
}

static void check_heading(const ColumnSums *evidence, Contradictions *found)
{
    size_t best = 0;
    for (size_t i = 1; i < COUNT_OF(readings); i++) {
        best = evidence->misfit[i] < evidence->misfit[best] - 1e-9 ? i : best;
    }
    double off = sqrt(evidence->misfit[0] / evidence->headed);
    bool fits = off > heading_noise && sqrt(evidence->misfit[best] / evidence->headed) < off / 3;
    if (fits || off > heading_tolerance) {
        text_append(found->lines[found->count++], sizeof found->lines[0],
                    "the column heading contradicts the positions: %s, or leave it out",
                    readings[fits ? best : 0].remedy);
    }
}

static void check_speed(const ColumnSums *evidence, Contradictions *found)
{
    static const char *const symbols[] = {"km/h", "mph"};
    double ratio = evidence->by_speed / evidence->driven;
    if (!(fabs(ratio - 1) > speed_tolerance)) {
        return;
    }
    char *line = found->lines[found->count++];
    text_append(line, sizeof found->lines[0],
                "the column speed contradicts the positions, at %.3g times their speed: ", ratio);
    for (size_t i = 0; i < COUNT_OF(symbols); i++) {
        double in_si = 1;
        if (unit_find(symbols[i], &(Unit){UNIT_NONE}, &in_si) && fabs(ratio * in_si - 1) < 0.15) {
            text_append(line, sizeof found->lines[0], "call it 'speed (%s)', or leave it out",
                        symbols[i]);
            return;
        }
    }
    text_append(line, sizeof found->lines[0],
                "name the units that are not SI, as 'speed (km/h)', 't (ms)' or 'x (cm)'");
}

/* A vehicle on tracks also turns on the spot, so only a factor near that of degrees counts. */
static void check_yaw_rate(const ColumnSums *evidence, Contradictions *found)
{
    if (evidence->turned > least_turn && evidence->by_yaw_rate * DEGREE > 0.3 * evidence->turned) {
        text_append(found->lines[found->count++], sizeof found->lines[0],
                    "the column yaw_rate contradicts the positions, at %.3g times their turn: if "
                    "it is in degrees, call it 'yaw_rate (deg/s)', or leave it out",
                    evidence->by_yaw_rate / evidence->turned);
    }
}

Contradictions trace_contradictions(const Trace *trace)
{
    ColumnSums evidence = {.course = NAN};
    const TraceRow *from = trace->rows;
    for (const TraceRow *row = from + 1; row < trace->rows + trace->count; row++) {
        if (vec_length(way_between(from, row)) >= least_stretch) {
            add_stretch(&evidence, from, row);
            from = row;
        }
    }
    Contradictions found = {0};
    if (evidence.headed > 0) {
        check_heading(&evidence, &found);
    }
    if (evidence.driven > 0) {
        check_speed(&evidence, &found);
    }
    check_yaw_rate(&evidence, &found);
    return found;
}
