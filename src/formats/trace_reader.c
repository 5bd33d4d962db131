#include "formats/trace_reader.h"

#include <string.h>

#include "base/number.h"
#include "io/csv_reader.h"

#define TIME_NAMES "t|time|timestamp|time_stamp|stamp|%time|time_s"

/* Stamps count from 1970, so their size tells their unit for any date after 1973. */
static const struct {
    double from, in_seconds;
    const char *symbol;
} clock_units[] = {{1e17, 1e-9, "ns"}, {1e14, 1e-6, "us"}, {1e11, 1e-3, "ms"}, {0, 1, "s"}};

static const double longest_log = 1e6; /* s */
static const double same_time = 1e-9;  /* s */

static const Param columns[] = {
    PARAM_REAL(TraceRow, t, UNIT_S, NAN, 0, 1e19, CHOSEN, ""),
    PARAM_REAL(TraceRow, x, UNIT_M, NAN, -1e9, 1e9, CHOSEN, ""),
    PARAM_REAL(TraceRow, y, UNIT_M, NAN, -1e9, 1e9, CHOSEN, ""),
    PARAM_REAL(TraceRow, heading, UNIT_RAD, NAN, -1e8, 1e8, CHOSEN, ""),
    PARAM_REAL(TraceRow, speed, UNIT_MPS, NAN, -1e6, 1e6, CHOSEN, ""),
    PARAM_REAL(TraceRow, accel, UNIT_MPS2, NAN, -1e9, 1e9, CHOSEN, ""),
    PARAM_REAL(TraceRow, lat_accel, UNIT_MPS2, NAN, -1e9, 1e9, CHOSEN, ""),
    PARAM_REAL(TraceRow, yaw_rate, UNIT_RADPS, NAN, -1e9, 1e9, CHOSEN, ""),
    PARAM_REAL(TraceRow, steer, UNIT_RAD, NAN, -1e3, 1e3, CHOSEN, ""),
    PARAM_REAL(TraceRow, slip_angle, UNIT_RAD, NAN, -1e3, 1e3, CHOSEN, ""),
    PARAM_REAL(TraceRow, ref_x, UNIT_M, NAN, -1e9, 1e9, CHOSEN, ""),
    PARAM_REAL(TraceRow, ref_y, UNIT_M, NAN, -1e9, 1e9, CHOSEN, ""),
    PARAM_REAL(TraceRow, lateral_error, UNIT_M, NAN, -1e9, 1e9, CHOSEN, ""),
};

typedef struct {
    CsvFile *file;
    int places[COUNT_OF(columns)];
    double duration;
    double origin, in_seconds; /* of the file's times; the origin is NAN before the first */
    bool after_blank;
    Trace *trace;
    TraceRepairs *repairs;
} TraceReader;

/* Reads a number and the mark after it, which is one of `marks`. */
static bool scan_field(const char **text, const char *marks, double *value)
{
    const char *end = number_scan(*text, value);
    if (end == NULL || *end == '\0' || strchr(marks, *end) == NULL) {
        return false;
    }
    *text = end + 1;
    return true;
}

/* "12:30:01.5" or "2024-05-17T12:30:01.5Z", in s from midnight or from 1970. */
static bool parse_clock(const char *text, double *seconds)
{
    double year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0, days = 0;
    if (scan_field(&text, "-", &year)) {
        if (!scan_field(&text, "-", &month) || !scan_field(&text, "T ", &day)) {
            return false;
        }
        /* Years that start in March have their leap day last. */
        year -= month < 3;
        month += month < 3 ? 9 : -3;
        days = 365 * year + floor(year / 4) - floor(year / 100) + floor(year / 400) +
               floor((153 * month + 2) / 5) + day - 719469;
    }
    if (!scan_field(&text, ":", &hour) || !scan_field(&text, ":", &minute)) {
        return false;
    }
    const char *zone = number_scan(text, &second);
    *seconds = ((days * 24 + hour) * 60 + minute) * 60 + second;
    return zone != NULL && strchr("Z+-", *zone) != NULL;
}

static bool read_row(const TraceReader *reader, TraceRow *row, Error *error)
{
    CsvFile *file = reader->file;
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        const char *text = csv_text(file, reader->places[i]);
        double value = NAN;
        bool is_clock = i == 0 && strchr(text, ':') != NULL && parse_clock(text, &value);
        if (!is_clock && !csv_number(file, reader->places[i], columns[i].unit, &value, error)) {
            return false;
        }
        if (!isnan(value) && !param_allows(&columns[i], value)) {
            return csv_fault(file, error, "%s: expected %s, got '%s'", columns[i].name,
                             param_expectation(&columns[i]).text, text);
        }
        param_store(&columns[i], row, value);
    }
    return true;
}

static double scenario_time(TraceReader *reader, double stamp)
{
    if (isnan(reader->origin) && stamp > reader->duration) {
        size_t unit = 0;
        while (stamp < clock_units[unit].from) {
            unit++;
        }
        reader->origin = stamp;
        reader->in_seconds = clock_units[unit].in_seconds;
        reader->repairs->clock_start = stamp * reader->in_seconds;
        reader->repairs->clock_unit = clock_units[unit].symbol;
    } else if (isnan(reader->origin) && !isnan(stamp)) {
        reader->origin = 0;
    }
    /* A double holds a stamp of today to a quarter of a microsecond. */
    return reader->origin > 0 ? round((stamp - reader->origin) * reader->in_seconds * 1e6) / 1e6
                              : stamp;
}

static bool is_same_pose(const TraceRow *a, const TraceRow *b)
{
    return a->x == b->x && a->y == b->y && !(fabs(a->heading - b->heading) > 0);
}

/* A row with no time of its own gets that of the one before, until retime_rows. */
static bool add_row(TraceReader *reader, TraceRow row, Error *error)
{
    Trace *trace = reader->trace;
    TraceRepairs *repairs = reader->repairs;
    const bool is_first = trace->count == 0;
    const TraceRow *before = &trace->rows[is_first ? 0 : trace->count - 1];
    row.t = scenario_time(reader, row.t);
    if (isnan(row.x + row.y)) {
        repairs->blank++;
        reader->after_blank = true;
        return true;
    }
    if (is_first && isnan(row.t)) {
        return csv_fault(reader->file, error, "t: the first position has no time; give it one");
    }
    if (row.t > longest_log) {
        return csv_fault(reader->file, error,
                         "t = %g is past the limit of %.0f s; if it is not in "
                         "seconds, name its unit, as 't (ms)'",
                         row.t, longest_log);
    }
    double earliest = is_first ? 0 : before->t;
    if (row.t < earliest - same_time) {
        return csv_fault(reader->file, error,
                         "t = %g does not follow t = %g; sort the rows by time", row.t, earliest);
    }
    if (!is_first && !(row.t > before->t + same_time)) {
        row.t = before->t;
        if (is_same_pose(&row, before)) {
            repairs->repeated++;
            return true;
        }
        repairs->retimed++;
    }
    Interval *gap = &repairs->longest_gap;
    if (!is_first && reader->after_blank && row.t - before->t > gap->high - gap->low) {
        *gap = (Interval){before->t, row.t};
    }
    reader->after_blank = false;
    trace->rows[trace->count++] = row;
    return true;
}

/* In m, and never quite 0, so that rows get different times. */
static double way_to(const TraceRow *row)
{
    return greater(hypot(row->x - row[-1].x, row->y - row[-1].y), 1e-3);
}

/* Rows that share a time are spread at an even speed up to the next, or at the end go on at the
 * speed before. False if nothing tells their times. */
static bool retime_rows(Trace *trace)
{
    TraceRow *rows = trace->rows;
    for (size_t first = 0, next = 1; next < trace->count; first = next++) {
        double way = way_to(&rows[next]);
        while (rows[next].t == rows[first].t && next + 1 < trace->count) {
            way += way_to(&rows[++next]);
        }
        bool is_open = rows[next].t == rows[first].t;
        if (is_open && first == 0) {
            return false;
        }
        double pace = is_open ? (rows[first].t - rows[first - 1].t) / way_to(&rows[first])
                              : (rows[next].t - rows[first].t) / way;
        for (size_t i = first + 1; i < next + is_open; i++) {
            double step = pace * way_to(&rows[i]);
            rows[i].t =
                rows[i - 1].t + (is_open ? lesser(step, rows[first].t - rows[first - 1].t) : step);
        }
    }
    for (size_t i = 1; i < trace->count; i++) {
        if (!(rows[i].t > rows[i - 1].t)) {
            return false;
        }
    }
    return true;
}

bool trace_read(const char *path, double duration, Arena *arena, Trace *trace,
                TraceRepairs *repairs, Error *error)
{
    CsvFile *file = csv_open(path, (const char *const[]){TIME_NAMES, "x", "y", NULL}, arena, error);
    if (file == NULL) {
        return false;
    }
    TraceReader reader = {
        .file = file, .duration = duration, .origin = NAN, .trace = trace, .repairs = repairs};
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        reader.places[i] = csv_column_among(file, i == 0 ? TIME_NAMES : columns[i].name);
    }
    *repairs = (TraceRepairs){.time_column = csv_name(file, reader.places[0]), .clock_start = NAN};
    size_t room = csv_lines_left(file, MAX_TRACE_LINES);
    if (room > MAX_TRACE_LINES) {
        return fail(error, "%s: past the limit of %d lines; keep fewer rows a second", path,
                    MAX_TRACE_LINES);
    }
    *trace = (Trace){ARENA_NEW(arena, TraceRow, room), 0};
    if (trace->rows == NULL) {
        return fail_memory(error);
    }
    TraceRow row;
    for (bool sound = true; sound && trace->count < room && csv_next(file, error);) {
        sound = read_row(&reader, &row, error) && add_row(&reader, row, error);
    }
    return error->count == 0 &&
           (trace->count > 0 || fail(error, "%s: has no rows to score", path)) &&
           (retime_rows(trace) ||
            fail(error, "%s: rows at different places share a time; give each its own", path));
}
