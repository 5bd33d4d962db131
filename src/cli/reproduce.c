#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "cli/collector.h"
#include "cli/report.h"
#include "io/csv_writer.h"
#include "io/folder.h"
#include "io/output.h"
#include "io/ownership.h"
#include "report/claims_table.h"
#include "report/cross_table.h"
#include "studies/claims/counterparts.h"
#include "studies/claims/paper_runs.h"

static const Option samples_option = {"--samples", "N",
                                      "perturbed copies of each scene (default 100)", false};
static const Option sensitivity_option = {
    "--sensitivity", NULL, "vary the chosen parameters even with --samples 0", false};
static const Option no_sensitivity_option = {"--no-sensitivity", NULL,
                                             "save the time that varying them takes", false};
static const Option own_option = {"--planner", "P", "a planner of your own, for the cross table",
                                  true};
static const Option check_option = {"--check", NULL,
                                    "exit 1 if a verdict is worse than its file expects", false};

enum {
    DEFAULT_SAMPLES = 100,
    MAX_SAMPLES = 1000000,
    MAX_FAMILY_SCENES = 40,
    MAX_PAPERS = 64
};

/* claims.csv takes its name last, so a folder that has one is complete. */
enum {
    SAMPLES,
    ABLATION,
    CROSS,
    CROSS_RUNS,
    RECORD,
    CLAIMS,
    FILES
};
static const char *const file_names[FILES] = {"samples.csv",    "ablation.csv",   "cross.csv",
                                              "cross-runs.csv", "reproduce.json", "claims.csv"};

typedef struct {
    ProgressHook progress;
    ProgressBar bar;
    uint64_t done;

    const Arguments *arguments;
    const char *folder;
    Paper papers[MAX_PAPERS];
    Audit audits[MAX_PAPERS];
    const char *run_folders[MAX_PAPERS]; /* within `folder` */
    size_t count;
    CrossTable *cross; /* NULL when papers are named */
    Output files[FILES];
} Reproduction;

static bool advance(ProgressHook *progress)
{
    Reproduction *all = (Reproduction *)progress;
    progress_show(&all->bar, ++all->done);
    return !interrupt_caught();
}

/* A paper's name is the user's text, so only its plain letters go into a path. */
static bool name_folder(Reproduction *all, size_t index, Error *error)
{
    char *folder = arena_printf(all->arguments->arena, "runs/%.60s", all->papers[index].name);
    if (folder == NULL) {
        return fail_memory(error);
    }
    for (char *c = folder + strlen("runs/"); *c != '\0'; c++) {
        *c = isalnum((unsigned char)*c) || *c == '-' ? *c : '_';
    }
    all->run_folders[index] = folder;
    for (size_t i = 0; i < index; i++) {
        if (text_same(all->run_folders[i], folder)) {
            return fail(error, "two papers are called '%s'; drop or rename one",
                        all->papers[index].name);
        }
    }
    return true;
}

static bool load_papers(Reproduction *all, Error *error)
{
    Arena *arena = all->arguments->arena;
    Words names = all->arguments->operands;
    if (names.count > 0 && option_given(all->arguments, &own_option)) {
        return fail(error, "--planner joins the cross table, which comes only when no paper is "
                           "named; drop one of the two");
    }
    Builtin builtin;
    for (; names.count > 0 ? all->count < names.count
                           : builtin_at(BUILTIN_CLAIMS, all->count, &builtin);
         all->count++) {
        Paper *paper = &all->papers[all->count];
        Document shipped = {.source = "claims", .stem = ""};
        bool loaded =
            names.count > 0
                ? paper_load(names.items[all->count], arena, paper, error)
                : (shipped.root = json_parse(builtin.text, builtin.name, arena, error)) != NULL &&
                      paper_read(&shipped, arena, paper, error);
        if (!loaded || !name_folder(all, all->count, error)) {
            return false;
        }
    }
    return true;
}

/* Once for each paper. */
static void warn_of_versions(const Paper *paper)
{
    for (const PaperRun *run = paper->runs; run < paper->runs + paper->run_count; run++) {
        if (run->job.other_version != NULL) {
            say_other_version(run->job.scenario.source, run->job.other_version);
            return;
        }
    }
}

static bool apply_sets(Reproduction *all, Error *error)
{
    Arena *arena = all->arguments->arena;
    Job sets = {0};
    if (!read_overrides(all->arguments, NULL, &sets, error)) {
        return false;
    }
    for (const Override *set = sets.overrides; set < sets.overrides + sets.override_count; set++) {
        size_t taken = 0;
        for (Paper *paper = all->papers; paper < all->papers + all->count; paper++) {
            size_t changed = paper_override(paper, set, arena);
            taken += changed;
            if (changed > 0 && !paper_drop_findings(paper, arena)) {
                return fail_memory(error);
            }
            if (!paper_runs_prepare(
                    &(Reader){.source = paper->name, .arena = arena, .error = error}, paper)) {
                return false;
            }
        }
        if (taken == 0) {
            return fail(error,
                        "--set %s: no run has that parameter; 'veer list NAME' gives a part's",
                        set->key);
        }
    }
    return true;
}

static bool plan_work(Reproduction *all, Error *error)
{
    const Arguments *arguments = all->arguments;
    uint64_t samples = DEFAULT_SAMPLES;
    uint64_t tasks = 0;
    size_t jobs = 1;
    if (!option_count(arguments, &samples_option, 0, MAX_SAMPLES, &samples, error) ||
        !read_jobs(arguments, &jobs, error)) {
        return false;
    }
    bool always_varies = option_given(arguments, &sensitivity_option);
    bool never_varies = option_given(arguments, &no_sensitivity_option);
    if (always_varies && never_varies) {
        return fail(error, "--sensitivity contradicts --no-sensitivity; drop one of the two");
    }
    for (size_t i = 0; i < all->count; i++) {
        warn_of_versions(&all->papers[i]);
        Audit *audit = &all->audits[i];
        *audit = (Audit){
            .paper = &all->papers[i], .samples = samples, .jobs = jobs, .progress = &all->progress};
        audit->varies_parameters = always_varies || (samples > 0 && !never_varies);
        audit->variations = variations_list(audit->paper, audit->varies_parameters,
                                            arguments->arena, &audit->variation_count);
        if (audit->variations == NULL ||
            (all->folder != NULL &&
             (audit->folder = arena_printf(arguments->arena, "%s/%s", all->folder,
                                           all->run_folders[i])) == NULL)) {
            return fail_memory(error);
        }
        tasks += audit_task_count(audit);
    }
    if (arguments->operands.count == 0) {
        all->cross = ARENA_NEW(arguments->arena, CrossTable, 1);
        if (all->cross == NULL ||
            !cross_init(all->cross, option_value(arguments, &own_option), arguments->arena)) {
            return fail_memory(error);
        }
        all->cross->family_scenes = (size_t)clamp((double)samples, 1, MAX_FAMILY_SCENES);
        all->cross->jobs = jobs;
        all->cross->progress = &all->progress;
        tasks += cross_task_count(all->cross);
    }
    all->bar = progress_start(0, tasks);
    return true;
}

static bool check_names(const Reproduction *all, Error *error)
{
    for (size_t i = 0; i < FILES; i++) {
        if (all->cross != NULL || (i != CROSS && i != CROSS_RUNS)) {
            folder_check_names(all->folder, (const char *const[]){file_names[i], NULL}, error);
        }
    }
    for (const Audit *audit = all->audits; audit < all->audits + all->count; audit++) {
        for (size_t i = 0; i < audit->paper->run_count; i++) {
            char path[PATH_MAX];
            if (path_join(path, audit->folder, audit->paper->runs[i].name, error) &&
                run_folder_check(path, error)) {
                folder_check_names(path, (const char *const[]){"maps.csv", NULL}, error);
            }
        }
    }
    return error->count == 0;
}

static bool open_files(Reproduction *all, Error *error)
{
    bool open = take_out_folder(all->arguments, error) && check_names(all, error) &&
                (option_given(all->arguments, &force_option)
                     ? folder_check_clear(all->folder, error) && folder_clear(all->folder, error)
                     : folder_is_free(all->folder, error));
    for (size_t i = 0; open && i < FILES; i++) {
        open = (all->cross == NULL && (i == CROSS || i == CROSS_RUNS)) ||
               output_open(&all->files[i], all->folder, file_names[i], error);
    }
    if (open) {
        fputs("id,sample,measured,holds\n", all->files[SAMPLES].file);
        csv_put_header(all->files[ABLATION].file, ablation_columns);
    }
    if (open && all->cross != NULL) {
        ResultRow header = result_header(NULL, 0);
        csv_put_row(all->files[CROSS_RUNS].file, header.cells, header.count);
    }
    return open;
}

static bool do_work(Reproduction *all, Error *error)
{
    CsvWriter samples = csv_writer(all->files[SAMPLES].file);
    CsvWriter ablation = csv_writer(all->files[ABLATION].file);
    CsvWriter cross_runs = csv_writer(all->files[CROSS_RUNS].file);
    bool going = true;
    catch_interrupts();
    for (Audit *audit = all->audits; going && audit < all->audits + all->count; audit++) {
        if (!all->bar.enabled) {
            say("%s: %zu claims on %" PRIu64 " runs", audit->paper->name, audit->paper->claim_count,
                audit_run_count(audit));
        }
        audit->sample_rows = all->folder != NULL ? &samples.sink : NULL;
        audit->ablation_rows = all->folder != NULL ? &ablation.sink : NULL;
        going = audit_run(audit, error);
    }
    if (going && all->cross != NULL) {
        all->cross->run_rows = all->folder != NULL ? &cross_runs.sink : NULL;
        going = cross_run(all->cross, error);
    }
    progress_clear(&all->bar);
    return going || (interrupt_caught() && fail_with(error, STATUS_INTERRUPTED, "stopped"));
}

static bool put_record(const Reproduction *all, FILE *file)
{
    Arena *arena = all->arguments->arena;
    cJSON *root = json_own(cJSON_CreateObject(), arena);
    bool whole = json_put(root, "format", json_number(FORMAT_VERSION)) &&
                 write_text(root, "version", VEER_VERSION) &&
                 json_put(root, "has_cross_table", cJSON_CreateBool(all->cross != NULL)) &&
                 json_put(root, "has_ablation", cJSON_CreateTrue());
    cJSON *command = cJSON_AddArrayToObject(root, "command");
    cJSON *papers = cJSON_AddObjectToObject(root, "papers");
    for (const char *const *word = all->arguments->line; *word != NULL; word++) {
        whole = whole && json_push(command, cJSON_CreateString(*word));
    }
    for (size_t i = 0; i < all->count; i++) {
        whole = whole && write_text(papers, all->papers[i].name, all->papers[i].description) &&
                counterparts_record(root, all->papers[i].name, all->papers[i].counterparts,
                                    all->run_folders[i]);
    }
    const char *text = whole ? json_print(root, arena) : NULL;
    fputs(text != NULL ? text : "", file);
    return text != NULL;
}

static void all_claim_rows(const Reproduction *all, RowSink *rows)
{
    for (size_t i = 0; i < all->count; i++) {
        claim_rows(&all->audits[i], all->folder != NULL ? all->run_folders[i] : NULL, rows);
    }
}

static bool put_results(const Reproduction *all, Error *error)
{
    CsvWriter claims = csv_writer(all->files[CLAIMS].file);
    csv_put_header(claims.file, claim_columns);
    all_claim_rows(all, &claims.sink);
    if (all->cross != NULL) {
        CsvWriter cross = csv_writer(all->files[CROSS].file);
        csv_put_header(cross.file, cross_columns);
        cross_rows(all->cross, &cross.sink);
    }
    return put_record(all, all->files[RECORD].file) || fail_memory(error);
}

static bool print_results(const Reproduction *all, TableFormat format, Error *error)
{
    Arena *arena = all->arguments->arena;
    if (format_is_for_people(format)) {
        return print_reproduction(all->audits, all->count, all->cross, format, arena, stdout,
                                  error);
    }
    Table table = {.arena = arena};
    TableSink rows = table_sink(&table);
    table_header(&table, claim_columns);
    all_claim_rows(all, &rows.sink);
    return table_print(&table, format, stdout, error);
}

static bool check_verdicts(const Reproduction *all, Error *error)
{
    for (const Audit *audit = all->audits; audit < all->audits + all->count; audit++) {
        for (size_t i = 0; i < audit->paper->claim_count; i++) {
            const Claim *claim = &audit->paper->claims[i];
            ClaimVerdict verdict = audit->results[i].finding.verdict;
            if (verdict > claim->expect) {
                fail_with(error, STATUS_CHECK_FAILED,
                          "%s: the verdict is '%s', where '%s' is expected", claim->id,
                          verdict_names[verdict], verdict_names[claim->expect]);
            }
        }
    }
    return error->count == 0;
}

static bool reproduce(const Arguments *arguments, Error *error)
{
    Reproduction *all = ARENA_NEW(arguments->arena, Reproduction, 1);
    if (all == NULL) {
        return fail_memory(error);
    }
    all->progress.advance = advance;
    all->arguments = arguments;
    all->folder = option_value(arguments, &out_option);
    TableFormat format = FORMAT_TEXT;
    bool done = read_table_format(arguments, &format, error) && load_papers(all, error) &&
                apply_sets(all, error) && plan_work(all, error) &&
                (all->folder == NULL || open_files(all, error)) && do_work(all, error) &&
                (all->folder == NULL || put_results(all, error));
    return outputs_close(all->files, FILES, error) && done && print_results(all, format, error) &&
           (!option_given(arguments, &check_option) || check_verdicts(all, error));
}

static bool reproduce_and_report(const Arguments *arguments, Error *error)
{
    return with_report(reproduce, arguments, error);
}

const Subcommand reproduce_command = {
    .name = "reproduce",
    .operands = "[PAPER...]",
    .most_operands = MAX_PAPERS,
    .summary = "rerun the papers' comparisons, and say what holds",
    .details =
        "Measures every claim of a paper, and prints it beside the published figure with a\n"
        "verdict. To say what that is worth, it perturbs the scenes, halves and doubles each\n"
        "chosen parameter, and switches off each stage of the method. A PAPER is a built-in name\n"
        "or a file of claims. With none, it takes all five and adds every planner on every scene.",
    .options =
        (const Option *const[]){&samples_option, &sensitivity_option, &no_sensitivity_option,
                                &set_option, &own_option, &check_option, &jobs_option,
                                &force_option, &out_option, &report_option, &format_option, NULL},
    .examples =
        (const char *const[]){"veer reproduce lu --samples 20 --out out/lu",
                              "veer reproduce lu --samples 0 --set planner.max_lat_accel=1.5",
                              NULL},
    .run = reproduce_and_report,
};
