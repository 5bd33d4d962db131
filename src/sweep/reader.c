#include "sweep/reader.h"

bool sweep_reader_open(SweepReader *reader, const Sweep *sweep, const char *folder,
                       const char *suffix, Error *error)
{
    static const char *const required[] = {RUN_COLUMN, NULL};
    *reader = (SweepReader){.sweep = sweep, .folder = folder};
    const char *results = arena_printf(&reader->arena, "%s/" RESULTS_FILE "%s", folder, suffix);
    const char *timing = arena_printf(&reader->arena, "%s/" TIMING_FILE "%s", folder, suffix);
    if (results == NULL || timing == NULL) {
        return fail_memory(error);
    }
    Error faults = {0};
    if (results_open(&reader->results, results, &reader->arena, &faults)) {
        reader->timing = csv_open(timing, required, &reader->arena, &faults);
    }
    if (reader->timing != NULL && csv_row_end(reader->results.csv) > 0 &&
        csv_row_end(reader->timing) > 0) {
        reader->ends[0] = csv_row_end(reader->results.csv);
        reader->ends[1] = csv_row_end(reader->timing);
    }
    return faults.status != STATUS_SYSTEM || fail_with_faults(error, &faults);
}

static bool is_due(CsvFile *file, uint64_t run, Error *error)
{
    double number = NAN;
    return csv_row_end(file) > 0 &&
           csv_number(file, csv_column(file, RUN_COLUMN), UNIT_NONE, &number, error) &&
           number == (double)run;
}

static bool read_timing(CsvFile *file, Timing *timing, Error *error)
{
    enum {
        PLANS,
        MEAN,
        LONGEST,
        TOTAL,
        MEDIAN,
        NUMBERS
    };
    static const char *const names[NUMBERS] = {"plans", "mean_plan_us", "max_plan_us", "run_us",
                                               "median_plan_us"};
    double numbers[NUMBERS];
    for (int i = 0; i < NUMBERS; i++) {
        if (!csv_number(file, csv_column(file, names[i]), UNIT_NONE, &numbers[i], error)) {
            return false;
        }
    }
    timing->plans = (size_t)clamp(given_or(numbers[PLANS], 0), 0, 1e18);
    timing->seconds[PHASE_PLANNER] = 1e-6 * numbers[PLANS] * numbers[MEAN];
    timing->longest_plan = 1e-6 * numbers[LONGEST];
    timing->median_plan = 1e-6 * numbers[MEDIAN];
    timing->total = 1e-6 * numbers[TOTAL];
    return true;
}

bool sweep_reader_next(SweepReader *reader, SweepRow *row)
{
    Error *fault = &reader->fault;
    *row = (SweepRow){.run = sweep_run_of_row(reader->sweep, reader->rows)};
    if (sweep_leaves_out(reader->sweep, row->run)) {
        row->is_left_out = true;
        reader->rows++;
        return true;
    }
    if (reader->ends[0] == 0 ||
        !results_next(&reader->results, &row->labels, &row->result, fault) ||
        !is_due(reader->results.csv, row->run, fault) || !csv_next(reader->timing, fault) ||
        !is_due(reader->timing, row->run, fault) ||
        !read_timing(reader->timing, &row->timing, fault)) {
        return false;
    }
    reader->rows++;
    reader->ends[0] = csv_row_end(reader->results.csv);
    reader->ends[1] = csv_row_end(reader->timing);
    return true;
}

bool sweep_reader_expect(SweepReader *reader, SweepRow *row, Error *error)
{
    return sweep_reader_next(reader, row) ||
           fail(error,
                "%s: row %.0f of " RESULTS_FILE " or " TIMING_FILE
                " is missing or damaged; run that sweep again with --force",
                reader->folder, (double)reader->rows + 1);
}

void sweep_reader_close(SweepReader *reader)
{
    arena_free(&reader->arena);
}
