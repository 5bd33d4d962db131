#include "studies/search/counterexample.h"

#include <string.h>

#include "io/input.h"
#include "io/output.h"
#include "io/ownership.h"

FailureName failure_name(const Search *search, const Failure *failure, size_t number)
{
    const char *word = outcome_names[failure->kind.outcome];
    for (size_t i = search->requirement_count;
         failure->kind.outcome == OUTCOME_SUCCESS && i-- > 0;) {
        const Metric metric = search->requirements[i].metric;
        word = (failure->kind.broken >> i & 1) && metric < METRIC_COUNT ? metric_info[metric].name
                                                                        : word;
    }
    FailureName name = {""};
    text_append(name.text, sizeof name.text, "%s-%zu", word, number);
    return name;
}

static bool is_counterexample(const char *name)
{
    const char *dash = strchr(name, '-');
    const size_t digits = dash != NULL ? strspn(dash + 1, "0123456789") : 0;
    if (digits == 0 || strcmp(dash + 1 + digits, ".json") != 0) {
        return false;
    }
    FailureName word = {""};
    text_append(word.text, sizeof word.text, "%.*s", (int)(dash - name), name);
    return text_index(outcome_names, word.text) >= 0 || metric_find(word.text) < METRIC_COUNT;
}

bool counterexamples_check(const char *folder, Error *error)
{
    char path[PATH_MAX];
    return path_join(path, folder, COUNTEREXAMPLES, error) && run_folder_check(path, error) &&
           folder_check_files(path, NULL, is_counterexample, error);
}

static bool copy_record(const char *folder, uint64_t run, const char *name, Error *error)
{
    char kept[PATH_MAX], from[PATH_MAX], to[PATH_MAX], file[sizeof(FailureName) + 8];
    snprintf(file, sizeof file, "%s.json", name);
    Arena arena = {0};
    const char *text =
        kept_run_path(kept, folder, run, error) && path_join(from, kept, "run.json", error)
            ? input_read(from, &arena, error)
            : NULL;
    bool copied = text != NULL && path_join(to, folder, COUNTEREXAMPLES, error) &&
                  folder_make(to, error) && output_text(to, file, text, error);
    arena_free(&arena);
    return copied;
}

bool counterexamples_save(const Search *search, const Findings *findings, size_t count,
                          Error *error)
{
    bool saved = true;
    size_t number = 0;
    for (size_t i = 0; search->log != NULL && i < count; i++) {
        for (size_t k = 0; saved && k < findings[i].failure_count; k++) {
            const Failure *failure = &findings[i].failures[k];
            const FailureName name = failure_name(search, failure, ++number);
            saved = !failure->repeats ||
                    copy_record(search->log->folder, failure->kept_run, name.text, error);
        }
    }
    return saved;
}
