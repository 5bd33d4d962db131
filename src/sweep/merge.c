#include "sweep/merge.h"

#include <inttypes.h>
#include <string.h>
#include <sys/resource.h>

#include "io/folder.h"
#include "io/input.h"
#include "sweep/reader.h"
#include "sweep/sweep_json.h"

typedef struct {
    const char *folder;
    Sweep sweep;
} Shard;

static const char *shard_difference(const Shard *a, const Shard *b)
{
    return strcmp(a->sweep.version, b->sweep.version) != 0 ? "the version of veer"
           : a->sweep.shards != b->sweep.shards            ? "the number of shards"
                                                           : sweep_difference(&a->sweep, &b->sweep);
}

/* The first of the definition that most folders have, found by Boyer and Moore's vote. */
static const Shard *majority(const Shard *shards, size_t count)
{
    const Shard *leader = shards;
    size_t lead = 0;
    for (const Shard *shard = shards; shard < shards + count; shard++) {
        leader = lead == 0 ? shard : leader;
        lead = shard_difference(leader, shard) == NULL ? lead + 1 : lead - 1;
    }
    return lead > 0 ? leader : shards;
}

static void place_shard(const Shard *shard, const Shard *reference, Merge *merge, Error *error)
{
    const char *difference = shard_difference(reference, shard);
    uint64_t index = shard->sweep.shard;
    if (difference != NULL) {
        fail(error, "%s: is a foreign shard, of another sweep than %s; they differ in %s",
             shard->folder, reference->folder, difference);
    } else if (merge->folders[index] != NULL) {
        fail(error, "shard %" PRIu64 "/%" PRIu64 " is repeated, in %s and %s; leave one out", index,
             merge->shards, merge->folders[index], shard->folder);
    } else {
        merge->folders[index] = shard->folder;
        if (!folder_has(shard->folder, RESULTS_FILE)) {
            fail(error,
                 "%s: shard %" PRIu64 "/%" PRIu64 " is unfinished; run it again with --resume",
                 shard->folder, index, merge->shards);
        }
    }
}

/* A shard's command less what made it a shard, so that it gives the merged results. */
static const char *const *whole_command(const char *const *command, const char *folder,
                                        Arena *arena)
{
    size_t count = 0;
    while (command[count] != NULL) {
        count++;
    }
    const char **words = ARENA_NEW(arena, const char *, count + 3);
    if (words == NULL) {
        return NULL;
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const char *word = command[i];
        if (strcmp(word, "--shard") == 0 || strcmp(word, "--out") == 0) {
            i++;
        } else if (!text_starts_with(word, "--shard=") && !text_starts_with(word, "--out=") &&
                   strcmp(word, "--resume") != 0) {
            words[kept++] = word;
        }
    }
    words[kept] = "--out";
    words[kept + 1] = folder;
    return words;
}

bool merge_plan(const char *const *folders, size_t count, const char *out, Arena *arena,
                Merge *merge, Error *error)
{
    Shard *shards = ARENA_NEW(arena, Shard, count);
    if (shards == NULL) {
        return fail_memory(error);
    }
    size_t loaded = 0;
    for (size_t i = 0; i < count; i++) {
        shards[loaded].folder = folders[i];
        loaded += sweep_load(folders[i], arena, &shards[loaded].sweep, error);
    }
    if (loaded == 0) {
        return false;
    }
    const Shard *reference = majority(shards, loaded);
    *merge = (Merge){reference->sweep, reference->sweep.shards,
                     ARENA_NEW(arena, const char *, reference->sweep.shards)};
    merge->whole.command = whole_command(reference->sweep.command, out, arena);
    if (merge->folders == NULL || merge->whole.command == NULL) {
        return fail_memory(error);
    }
    merge->whole.shard = 0;
    merge->whole.shards = 1;
    for (size_t i = 0; i < loaded; i++) {
        place_shard(&shards[i], reference, merge, error);
    }
    for (uint64_t i = 0; i < merge->shards; i++) {
        if (merge->folders[i] == NULL) {
            fail(error, "shard %" PRIu64 "/%" PRIu64 " is missing; run it, and name its folder too",
                 i, merge->shards);
        }
    }
    return error->count == 0;
}

/* Two files a shard are open at once. */
static void allow_many_files(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

static bool copy_kept_run(const char *from, const char *to, uint64_t run, Error *error)
{
    char source[PATH_MAX];
    char target[PATH_MAX];
    return kept_run_path(source, from, run, error) && kept_run_path(target, to, run, error) &&
           (!path_is_folder(source) || folder_copy(source, target, error));
}

bool merge_rows(const Merge *merge, const char *folder, RowConsumer *consumer, Error *error)
{
    Arena arena = {0};
    Sweep *parts = ARENA_NEW(&arena, Sweep, merge->shards);
    SweepReader *readers = ARENA_NEW(&arena, SweepReader, merge->shards);
    if (parts == NULL || readers == NULL) {
        arena_free(&arena);
        return fail_memory(error);
    }
    allow_many_files();
    bool going = true;
    for (uint64_t i = 0; going && i < merge->shards; i++) {
        parts[i] = merge->whole;
        parts[i].shard = i;
        parts[i].shards = merge->shards;
        going = sweep_reader_open(&readers[i], &parts[i], merge->folders[i], "", error);
    }
    for (uint64_t run = 0; going && merge->shards > 0 && run < sweep_runs(&merge->whole); run++) {
        SweepReader *reader = &readers[run / merge->whole.stack_count % merge->shards];
        SweepRow row;
        going =
            sweep_reader_expect(reader, &row, error) && consumer->take(consumer, &row, error) &&
            (merge->whole.keep == KEEP_NONE || copy_kept_run(reader->folder, folder, run, error));
    }
    for (uint64_t i = 0; i < merge->shards; i++) {
        sweep_reader_close(&readers[i]);
    }
    arena_free(&arena);
    return going;
}
