#include "cli/report.h"

#include "base/text.h"
#include "cli/shared.h"
#include "io/input.h"
#include "io/ownership.h"
#include "report/page/report.h"

const Option report_option = {"--report", NULL, "also write report.html into --out", false};
static const Option images_option = {"--images", "png,pdf",
                                     "also render the figures in these formats", true};

static bool write_and_tell(const ReportRequest *request, Error *error)
{
    bool has_figures = false;
    if (!report_write(request, &has_figures, error)) {
        return false;
    }
    say("wrote %s%s" REPORT_FILE "%s", request->folder,
        text_ends_with(request->folder, "/") ? "" : "/",
        has_figures ? "" : " without figures; install gnuplot to get them");
    return true;
}

bool take_out_folder(const Arguments *arguments, Error *error)
{
    const char *folder = option_value(arguments, &out_option);
    return folder == NULL ||
           (folder_lock(folder, arguments->arena, error) &&
            (!option_given(arguments, &report_option) || report_check_folder(folder, 0, error)));
}

bool with_report(bool (*work)(const Arguments *, Error *), const Arguments *arguments, Error *error)
{
    const ReportRequest request = {option_value(arguments, &out_option), 0, arguments->line,
                                   option_given(arguments, &timing_option)};
    if (!option_given(arguments, &report_option)) {
        return work(arguments, error);
    }
    if (request.folder == NULL) {
        return fail(error, "--report needs a folder; add --out DIR");
    }
    bool passed = work(arguments, error);
    if (error->status > STATUS_CHECK_FAILED) {
        return false;
    }
    Error faults = {0};
    return (write_and_tell(&request, &faults) || fail_with_faults(error, &faults)) && passed;
}

static bool report(const Arguments *arguments, Error *error)
{
    static const char *const names[] = {"svg", "png", "pdf", NULL};
    static const unsigned formats[] = {0, IMAGE_PNG, IMAGE_PDF};
    ReportRequest request = {.folder = arguments->operands.items[0],
                             .with_times = option_given(arguments, &timing_option)};
    Words images;
    if (!option_list(arguments, &images_option, &images, error)) {
        return false;
    }
    for (size_t i = 0; i < images.count; i++) {
        int index = text_index(names, images.items[i]);
        if (index < 0) {
            return fail(error, "--images %s: expected png, pdf or png,pdf", images.items[i]);
        }
        request.extra_formats |= formats[index];
    }
    return (!path_is_folder(request.folder) ||
            (folder_lock(request.folder, arguments->arena, error) &&
             report_check_folder(request.folder, request.extra_formats, error))) &&
           write_and_tell(&request, error);
}

const Subcommand report_command = {
    .name = "report",
    .operands = "DIR",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "turn a folder of results into a page with figures and a replay",
    .details = "Writes DIR/report.html, one file that opens offline, for the folder of any run,\n"
               "compare, sweep, benchmark, limit, falsify, tune, score or reproduce. The figures\n"
               "need gnuplot; each is also in DIR/figures as SVG, with its script and data.",
    .options = (const Option *const[]){&images_option, &timing_option, NULL},
    .examples = (const char *const[]){"veer report out/parked",
                                      "veer report out/parked --images png,pdf", NULL},
    .run = report,
};
