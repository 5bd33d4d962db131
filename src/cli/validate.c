#include <string.h>

#include "cli/shared.h"
#include "formats/config_json.h"
#include "formats/opendrive/opendrive.h"
#include "formats/openscenario/scenario_file.h"
#include "formats/run_folder.h"
#include "formats/scenario_source.h"
#include "io/folder.h"
#include "io/input.h"
#include "io/xml.h"
#include "report/escape.h"
#include "studies/benchmark/benchmark.h"
#include "studies/claims/paper.h"
#include "sweep/parameter_cases.h"
#include "sweep/sweep_json.h"

static bool is_config(const cJSON *root)
{
    static const char *const keys[] = {"planner", "tracker", "model", "sim", "base"};
    bool has_key = false;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        has_key = has_key || json_member(root, keys[i]) != NULL;
    }
    return has_key && json_member(root, "ego") == NULL;
}

static bool check_config(const Reader *reader, Document *document)
{
    /* A configuration stands without a scenario; open roles are read as for a car on a road. */
    static const Road road = {0};
    static const Scenario any = {.road = &road};
    Config config;
    return config_resolve(document, reader->arena, reader->error) &&
           config_read(reader, document->root, document->stem, &any, &config);
}

/* A sweep's or a reproduction's own file, as found in a folder of results. */
static const char *check_record(const Reader *reader, const Document *document)
{
    if (strcmp(path_name(document->source), SWEEP_FILE) != 0) {
        read_format(reader, document->root, NULL);
        return "record of a batch";
    }
    Sweep *sweep = reader_alloc(reader, 1, sizeof *sweep);
    const char *folder = path_beside(document->source, ".", reader->arena);
    if (sweep != NULL && (folder != NULL || fail_memory(reader->error))) {
        sweep_load(folder, reader->arena, sweep, reader->error);
    }
    return "record of a sweep";
}

static const char *check_scenario(const Reader *reader, const Document *document,
                                  const char *problem)
{
    Job job = {.scenario = *document, .warnings = reader->warnings};
    Setup setup;
    bool is_record = is_run_record(document);
    say_other_version(document->source, run_record_other_version(document));
    if ((!is_record ||
         run_record_split(document, &job.scenario, &job.config, &job.seed, reader->error)) &&
        (problem == NULL ||
         commonroad_choose(job.scenario.root, problem, reader->source, reader->error))) {
        job_prepare(&job, reader->arena, &setup, reader->error);
    }
    return is_record ? "run record" : "scenario";
}

static const char *check_road(const Reader *reader, const Document *document)
{
    const XmlNode *root = xml_parse(document->text, reader->source, reader->arena, reader->error);
    const OdrNetwork *network =
        root != NULL ? opendrive_read(root, reader->source, reader->arena, reader->error) : NULL;
    if (network != NULL) {
        opendrive_note(network, reader->warnings);
    }
    return "road";
}

/* A catalog's entries are checked where they are used, and a distribution by one of its cases. */
static const char *check_openscenario(const Reader *reader, Document *document, const char *ego)
{
    const XmlNode *root = xml_parse(document->text, reader->source, reader->arena, reader->error);
    if (root == NULL || !osc_check_version(root, reader->source, reader->error) ||
        xml_child(root, "Catalog") != NULL) {
        return "catalog";
    }
    const Override sets[] = {{EGO_KEY, ego, ego_option.name}};
    Stack stack = {.name = "default"};
    Sweep sweep = {.stacks = &stack,
                   .stack_count = 1,
                   .sets = sets,
                   .set_count = ego != NULL,
                   .samples = 1,
                   .seeds = 1,
                   .shards = 1};
    SweepScene scene = {.source = reader->source,
                        .path = document->path,
                        .text = document->text,
                        .checksum = scenario_source_checksum(document),
                        .names_files = true};
    sweep.scenes = (SweepScenes){.items = &scene, .count = 1};
    if (sweep_take_parameters(&sweep, reader->arena, reader->error) &&
        sweep_preflight(&sweep, reader->error)) {
        sweep_notes(&sweep, reader->warnings);
    }
    return sweep.distribution != NULL ? "parameter distribution" : "scenario";
}

/* Returns what kind of file it is. */
static const char *check(const Reader *reader, Document *document, const char *problem,
                         const char *ego)
{
    if (document->root == NULL) {
        return is_opendrive(document->text) ? check_road(reader, document)
                                            : check_openscenario(reader, document, ego);
    }
    if (json_member(document->root, "command") != NULL) {
        return check_record(reader, document);
    }
    if (json_member(document->root, "claims") != NULL) {
        paper_read(document, reader->arena, &(Paper){0}, reader->error);
        return "file of claims";
    }
    if (is_suite(document->root)) {
        Suite suite;
        if (suite_read(document, false, reader->arena, &suite, reader->error)) {
            suite_check(&suite, reader->error);
        }
        return "suite";
    }
    if (is_config(document->root)) {
        check_config(reader, document);
        return "configuration";
    }
    return check_scenario(reader, document, problem);
}

static bool load(const Reader *reader, Document *document)
{
    const char *name = reader->source;
    const char *folder = builtin_find(BUILTIN_CONFIGS, name, &(Builtin){0})  ? BUILTIN_CONFIGS
                         : builtin_find(BUILTIN_SUITES, name, &(Builtin){0}) ? BUILTIN_SUITES
                                                                             : BUILTIN_SCENARIOS;
    if (!document_find(name, folder, "scenario", reader->arena, document, reader->error)) {
        return false;
    }
    if (is_opendrive(document->text) || is_openscenario(document->text)) {
        return true;
    }
    document->root = (is_xml(document->text) ? scenario_parse : json_parse_past_duplicates)(
        document->text, name, reader->arena, reader->error);
    return document->root != NULL && scenario_source_link(document, reader->arena, reader->error);
}

typedef struct {
    const Arguments *arguments;
    const char *problem, *ego;
    unsigned ignored;
    Status status;
} Validation;

static void tell_faults(Validation *validation, const Error *faults)
{
    say_faults(faults);
    validation->status = faults->status > validation->status ? faults->status : validation->status;
}

static bool admit_code(const Arguments *arguments, const Reader *reader, Document *document)
{
    return !option_given(arguments, &allow_code_option) || !is_config(document->root) ||
           (config_resolve(document, reader->arena, reader->error) &&
            allow_code_of(arguments, document, reader->error));
}

static void validate_file(Validation *validation, const char *name, bool is_named)
{
    Arena arena = {0};
    Error faults = {0};
    Error warnings = {0};
    const Reader reader = {
        .source = name, .arena = &arena, .error = &faults, .warnings = &warnings};
    Document document;
    if (load(&reader, &document) &&
        (!is_named || admit_code(validation->arguments, &reader, &document))) {
        validation->ignored |= commonroad_ignored(document.text);
        const char *kind = check(&reader, &document, validation->problem, validation->ego);
        if (faults.count == 0) {
            put_plain(stdout, name);
            printf(": a valid %s\n", kind);
        }
    }
    arena_free(&arena);
    tell_faults(validation, &faults);
    say_faults(&warnings);
}

static void validate_folder(Validation *validation, const char *folder, Arena *arena)
{
    Error faults = {0};
    Listing listing = {0};
    size_t xosc_left_out = 0;
    if (scenes_list_folder(folder, arena, &listing, &xosc_left_out, &faults) &&
        listing.count == 0) {
        fail(&faults, "%s: the folder holds no .json, .xml or .xosc file", folder);
    }
    tell_faults(validation, &faults);
    say_xosc_left_out(xosc_left_out);
    for (size_t i = 0; faults.count == 0 && i < listing.count; i++) {
        validate_file(validation, listing.paths[i], false);
    }
}

static bool validate(const Arguments *arguments, Error *error)
{
    Validation validation = {.arguments = arguments,
                             .problem = option_value(arguments, &problem_option),
                             .ego = option_value(arguments, &ego_option)};
    for (size_t i = 0; i < arguments->operands.count; i++) {
        const char *name = arguments->operands.items[i];
        if (path_is_folder(name)) {
            validate_folder(&validation, name, arguments->arena);
        } else {
            validate_file(&validation, name, true);
        }
    }
    say_ignored(validation.ignored);
    error->status = validation.status;
    return error->status == STATUS_OK;
}

const Subcommand validate_command = {
    .name = "validate",
    .operands = "FILE...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "check scenarios and configurations without running them",
    .details =
        "Checks scenarios, configurations, suites, claims and run.json files, or a folder of "
        "them,\n"
        "and lists every fault with its place. Exits with 2 if any file has one. Likely slips,\n"
        "such as a heading in degrees or a goal out of reach, are warnings and do not fail.",
    .options = (const Option *const[]){&allow_code_option, &problem_option, &ego_option, NULL},
    .examples = (const char *const[]){"veer validate parked-cars lu", NULL},
    .run = validate,
};
