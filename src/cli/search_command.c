#include "cli/search_command.h"

#include <inttypes.h>

#include "base/random.h"
#include "io/output.h"
#include "io/ownership.h"
#include "report/search_table.h"
#include "studies/search/space.h"

const Option budget_option = {"--budget", "N",
                              "the most runs to make, of every kind (default 1000)", false};

const Option search_sample_option = {"--sample", "KEY=LO:HI",
                                     "a range to search; add :STEP to keep to steps", true};
const Option search_require_option = {"--require", "EXPR",
                                      "what a run must meet (default 'success==1')", true};
const Option search_resume_option = {"--resume", NULL, "finish the search in --out", false};

static bool show_progress(Search *search)
{
    SearchCommand *command = (SearchCommand *)search;
    if (search->runs == search->runs_read_back) {
        command->bar = progress_start(search->runs, command->expected_runs);
    }
    command->bar.total =
        command->expected_runs > search->runs ? command->expected_runs : search->runs;
    progress_show(&command->bar, search->runs);
    return !interrupt_caught();
}

static bool read_search_requirements(const Arguments *arguments, Search *search, Error *error)
{
    static const Requirement success = {
        .text = "success==1", .metric = METRIC_SUCCESS, .comparison = COMPARE_EQUAL, .value = 1};
    Requirements given;
    if (!read_requirements(arguments, false, &given, error)) {
        return false;
    }
    search->requirements = given.count > 0 ? given.items : &success;
    search->requirement_count = given.count > 0 ? given.count : 1;
    return true;
}

bool search_command_read(SearchCommand *command, const Arguments *arguments, Sweep *sweep,
                         Error *error)
{
    *command = (SearchCommand){
        .search = {.sweep = sweep, .arena = arguments->arena, .progress = show_progress},
        .arguments = arguments,
        .folder = option_value(arguments, &out_option),
        .sentences = json_own(cJSON_CreateArray(), arguments->arena),
    };
    bool resume = option_given(arguments, &resume_option);
    if (!option_given(arguments, &sample_option)) {
        return fail(error, "%s needs a key to search; add --sample KEY=LO:HI", arguments->command);
    }
    if (resume && option_given(arguments, &force_option)) {
        return fail(error, "--resume goes on and --force starts again; give one of them");
    }
    if (resume && command->folder == NULL) {
        return fail(error, "--resume needs a folder; add --out DIR");
    }
    find_whole_keys(sweep);
    return (command->sentences != NULL || fail_memory(error)) &&
           read_table_format(arguments, &command->format, error) &&
           read_search_requirements(arguments, &command->search, error) &&
           read_jobs(arguments, &command->search.jobs, error) && sweep_preflight(sweep, error);
}

static uint64_t hash_options(const Arguments *arguments)
{
    const Option *const idle[] = {&jobs_option, &search_resume_option, &force_option,
                                  &out_option,  &report_option,        &format_option};
    uint64_t hash = text_hash(arguments->command);
    for (const Option *const *option = arguments->options; *option != NULL; option++) {
        Words values = option_values(arguments, *option);
        for (size_t i = 0; i < COUNT_OF(idle); i++) {
            values.count = *option == idle[i] ? 0 : values.count;
        }
        for (size_t i = 0; i < values.count; i++) {
            hash = hash_combine(hash_combine(hash, text_hash((*option)->name)),
                                text_hash((*option)->value != NULL ? values.items[i] : ""));
        }
    }
    return hash;
}

bool search_command_open(SearchCommand *command, const char *const *own_files,
                         uint64_t expected_runs, Error *error)
{
    const Arguments *arguments = command->arguments;
    SweepWriterMode mode = option_given(arguments, &resume_option)  ? SWEEP_WRITER_RESUME
                           : option_given(arguments, &force_option) ? SWEEP_WRITER_FORCE
                                                                    : SWEEP_WRITER_NEW;
    catch_interrupts();
    command->expected_runs = expected_runs;
    command->bar = progress_start(0, expected_runs);
    if (command->folder == NULL) {
        return true;
    }
    bool is_open = take_out_folder(arguments, error) &&
                   folder_check_names(command->folder, own_files, error) &&
                   trial_log_open(&command->log, command->search.sweep, command->folder, mode,
                                  hash_options(arguments), arguments->arena, error);
    command->search.log = is_open ? &command->log : NULL;
    return is_open;
}

/* It goes before the command's own sentences, whose last is the conclusion. */
static bool note_untriggered(SearchCommand *command)
{
    const uint64_t count = command->search.untriggered_runs;
    if (count == 0) {
        return true;
    }
    char text[200] = "";
    text_append(text, sizeof text,
                "%" PRIu64 " successful run%s never set off a motion of the storyboard, and "
                "may have tested nothing; see the column untriggered",
                count, plural(count));
    cJSON *sentence = cJSON_CreateString(text);
    return sentence != NULL && cJSON_InsertItemInArray(command->sentences, 0, sentence);
}

bool search_command_close(SearchCommand *command, bool finished, const char *title, Error *error)
{
    const Search *search = &command->search;
    progress_clear(&command->bar);
    finished = finished && (note_untriggered(command) || fail_memory(error));
    if (search->runs_read_back > 0) {
        say("%s: %" PRIu64 " run%s done already", command->folder, search->runs_read_back,
            search->runs_read_back == 1 ? " was" : "s were");
    }
    if (command->folder != NULL) {
        finished = finished && ((write_text(command->log.record, "title", title) &&
                                 json_put(command->log.record, "sentences",
                                          cJSON_Duplicate(command->sentences, true))) ||
                                fail_memory(error));
        finished = trial_log_close(&command->log, finished, error);
    }
    bool can_resume = search->log != NULL;
    if (!finished && (interrupt_caught() || (can_resume && error->status == STATUS_SYSTEM))) {
        fail_with(error, interrupt_caught() ? STATUS_INTERRUPTED : STATUS_SYSTEM,
                  "stopped after %" PRIu64 " run%s%s", search->runs, plural(search->runs),
                  can_resume ? "; repeat the command with --resume to finish" : "");
    }
    return finished;
}

const char *search_command_conclusion(const SearchCommand *command)
{
    return cJSON_GetArrayItem(command->sentences, cJSON_GetArraySize(command->sentences) - 1)
        ->valuestring;
}

bool search_command_conclude(const SearchCommand *command, bool passed, Error *error)
{
    for (const cJSON *line = command->sentences->child; line != NULL; line = line->next) {
        if (!passed && line->next == NULL) {
            return fail_with(error, STATUS_CHECK_FAILED, "%s", line->valuestring);
        }
        say("%s", line->valuestring);
    }
    return true;
}

bool search_command_save(const SearchCommand *command, const char *name, const Table *table,
                         Error *error)
{
    Output output = {0};
    if (command->folder == NULL) {
        return true;
    }
    if (output_open(&output, command->folder, name, error)) {
        table_print(table, FORMAT_CSV, output.file, error);
    }
    return outputs_close(&output, 1, error);
}
