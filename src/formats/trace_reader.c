#include "formats/trace_reader.h"

#include "io/csv_reader.h"

enum {
    REQUIRED = 3
};

static const Param columns[] = {
    PARAM_REAL(TraceRow, t, UNIT_S, NAN, 0, 1e6, CHOSEN, ""),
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

static bool read_row(CsvFile *file, const int *places, TraceRow *row, Error *error)
{
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        double value = NAN;
        if (!csv_number(file, places[i], columns[i].unit, &value, error)) {
            return false;
        }
        if (isnan(value) ? i < REQUIRED : !param_allows(&columns[i], value)) {
            return csv_fault(file, error, "%s: expected %s, got '%s'", columns[i].name,
                             param_expectation(&columns[i]).text, csv_text(file, places[i]));
        }
        param_store(&columns[i], row, value);
    }
    return true;
}

bool trace_read(const char *path, Arena *arena, Trace *trace, Error *error)
{
    CsvFile *file = csv_open(path, (const char *const[]){"t", "x", "y", NULL}, arena, error);
    if (file == NULL) {
        return false;
    }
    int places[COUNT_OF(columns)];
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        places[i] = csv_column(file, columns[i].name);
    }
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
    while (trace->count < room && csv_next(file, error) && read_row(file, places, &row, error)) {
        if (trace->count > 0 && !(row.t > trace->rows[trace->count - 1].t + 1e-9)) {
            return csv_fault(file, error,
                             "t = %g does not follow t = %g; sort the rows by time, one for each",
                             row.t, trace->rows[trace->count - 1].t);
        }
        trace->rows[trace->count++] = row;
    }
    return error->count == 0 && (trace->count > 0 || fail(error, "%s: has no rows to score", path));
}
