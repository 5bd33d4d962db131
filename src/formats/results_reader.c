#include "formats/results_reader.h"

#include <string.h>

#include "base/text.h"
#include "io/folder.h"
#include "io/input.h"
#include "sim/commonroad_check.h"

bool results_open(ResultsFile *file, const char *path, Arena *arena, Error *error)
{
    static const char *const required[] = {"scenario", "planner", "outcome", NULL};
    if (path_is_folder(path)) {
        path = arena_printf(arena, "%s/%s", path,
                            folder_has(path, "metrics.csv") && !folder_has(path, RESULTS_FILE)
                                ? "metrics.csv"
                                : RESULTS_FILE);
    }
    CsvFile *csv =
        path != NULL || fail_memory(error) ? csv_open(path, required, arena, error) : NULL;
    if (csv == NULL) {
        return false;
    }
    *file = (ResultsFile){
        .csv = csv,
        .path = path,
        .outcome = csv_column(csv, "outcome"),
        .reason = csv_column(csv, "reason"),
        .run = csv_column(csv, RUN_COLUMN),
    };
    ResultRow header = result_header(NULL, 0);
    for (size_t i = 0; i < RESULT_LABELS; i++) {
        file->labels[i] = csv_column(csv, header.cells[i].text);
    }
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        file->metrics[metric] = csv_column(csv, metric_info[metric].name);
    }
    for (int i = 0; i < csv_width(csv) && file->varied_count < MAX_VARIED_KEYS; i++) {
        if (strchr(csv_name(csv, i), '.') != NULL) {
            file->varied[file->varied_count++] = i;
        }
    }
    return true;
}

/* It is empty for a valid solution, and where there is no verdict. */
static double read_solution_fault(const ResultsFile *file, double valid)
{
    int fault = text_index(solution_fault_names,
                           csv_text(file->csv, file->metrics[METRIC_COMMONROAD_FAULT]));
    return valid == 1 ? SOLUTION_VALID : fault >= 0 ? (double)fault : NAN;
}

bool results_next(ResultsFile *file, RunLabels *labels, RunResult *result, Error *error)
{
    CsvFile *csv = file->csv;
    double seed = 0;
    if (!csv_next(csv, error) ||
        !csv_number(csv, file->labels[RESULT_LABELS - 1], UNIT_NONE, &seed, error)) {
        return false;
    }
    *labels = (RunLabels){csv_text(csv, file->labels[0]),
                          csv_text(csv, file->labels[1]),
                          {NULL},
                          (uint64_t)clamp(given_or(seed, 0), 0, 1e18)};
    for (Role role = 0; role < ROLE_COUNT; role++) {
        labels->parts[role] = csv_text(csv, file->labels[2 + role]);
    }
    int outcome = text_index(outcome_names, csv_text(csv, file->outcome));
    if (outcome < 0) {
        const Param choice = {.type = TYPE_CHOICE, .choices = outcome_names};
        return csv_fault(csv, error, "outcome: expected %s, got '%.40s'",
                         param_expectation(&choice).text, csv_text(csv, file->outcome));
    }
    result->outcome = (Outcome)outcome;
    result->reason[0] = '\0';
    text_append(result->reason, sizeof result->reason, "%s", csv_text(csv, file->reason));
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        if (metric == METRIC_COMMONROAD_FAULT) {
            result->metrics[metric] =
                read_solution_fault(file, result->metrics[METRIC_COMMONROAD_VALID]);
        } else if (!csv_number(csv, file->metrics[metric], metric_info[metric].unit,
                               &result->metrics[metric], error)) {
            return false;
        }
    }
    result->metrics[METRIC_SUCCESS] =
        given_or(result->metrics[METRIC_SUCCESS], outcome == OUTCOME_SUCCESS);
    return true;
}

double results_varied_number(ResultsFile *file, size_t key)
{
    const char *text = csv_text(file->csv, file->varied[key]);
    double value = NAN;
    Error ignored = {0};
    bool is_number = strpbrk(text, "0123456789") != NULL &&
                     csv_number(file->csv, file->varied[key], UNIT_NONE, &value, &ignored);
    return is_number ? value : NAN;
}
