#include "cli/collector.h"
#include "cli/report.h"
#include "cli/sweep_request.h"
#include "sweep/parameter_cases.h"

static bool sweep(const Arguments *arguments, Error *error)
{
    Sweep definition;
    if (!read_sweep(arguments, &definition, error) ||
        !sweep_take_parameters(&definition, arguments->arena, error)) {
        return false;
    }
    Error notes = {0};
    sweep_notes(&definition, &notes);
    say_faults(&notes);
    return run_or_count(arguments, &definition, error);
}

static bool sweep_and_report(const Arguments *arguments, Error *error)
{
    return option_given(arguments, &dry_run_option) ? sweep(arguments, error)
                                                    : with_report(sweep, arguments, error);
}

const Subcommand sweep_command = {
    .name = "sweep",
    .operands = "SCENARIO...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "run grids, samples and seeds on every core, and summarise them",
    .details =
        "Runs every combination of scenario, varied value, sample, seed and planner or\n"
        "configuration. A SCENARIO may be a folder. Rows come in a fixed order, and a run that\n"
        "cannot be set up is a row with its reason. 'veer run DIR --row N' repeats any run.\n"
        "An OpenSCENARIO parameter distribution, given by itself, is swept over its values.",
    .options = (const Option *const[]){&planners_option, &configs_option,
                                       &baseline_option, &trackers_option,
                                       &models_option,   &allow_code_option,
                                       &set_option,      &problem_option,
                                       &ego_option,      &vary_option,
                                       &sample_option,   &samples_option,
                                       &seed_option,     &seeds_option,
                                       &jobs_option,     &shard_option,
                                       &resume_option,   &force_option,
                                       &keep_option,     &dry_run_option,
                                       &require_option,  &timing_option,
                                       &out_option,      &report_option,
                                       &format_option,   NULL},
    .examples =
        (const char *const[]){
            "veer sweep parked-cars --planner hpfsm,pfbm --vary ego.speed=10:22:2 --out out/speeds",
            "veer sweep parked-cars --sample road.friction=0.4:1 --samples 200 --dry-run",
            NULL,
        },
    .run = sweep_and_report,
};
