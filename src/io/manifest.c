#include "io/manifest.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "io/folder.h"
#include "io/input.h"
#include "io/known_files.h"
#include "io/output.h"

enum {
    CHECKSUM_DIGITS = 16
};

typedef struct ManifestEntry {
    const char *name;
    uint64_t checksum;
} ManifestEntry;

/* Each step is a bijection, so a change within one word always shows. */
static uint64_t mix_word(uint64_t sum, uint64_t word)
{
    sum = (sum ^ word) * 0x9e3779b97f4a7c15U;
    return sum ^ (sum >> 32);
}

uint64_t file_checksum(const char *path)
{
    FILE *file = fopen(path, "rbe");
    if (file == NULL) {
        return 0;
    }
    uint64_t words[2048 + 1];
    uint64_t sum = 1;
    for (size_t size = 0; (size = fread(words, 1, sizeof words - sizeof *words, file)) > 0;) {
        memset((char *)words + size, 0, sizeof *words);
        for (size_t i = 0; i * sizeof *words < size; i++) {
            sum = mix_word(sum, words[i]);
        }
        sum = mix_word(sum, size);
    }
    sum = ferror(file) ? 0 : sum;
    fclose(file);
    return sum;
}

static bool is_unlisted(const char *name)
{
    int index = text_index(unlisted_files, name);
    return index >= 0 && strcmp(unlisted_files[index], name) == 0;
}

static bool push_entry(Manifest *manifest, const char *name, uint64_t checksum, Arena *arena)
{
    manifest->entries = arena_grow(arena, manifest->entries, manifest->count, &manifest->room,
                                   sizeof(ManifestEntry));
    name = arena_text(arena, name);
    if (manifest->entries == NULL || name == NULL) {
        return false;
    }
    manifest->entries[manifest->count++] = (ManifestEntry){name, checksum};
    return true;
}

static int by_name_and_checksum(const void *one, const void *other)
{
    const ManifestEntry *a = one;
    const ManifestEntry *b = other;
    int order = strcmp(a->name, b->name);
    return order != 0 ? order : (a->checksum > b->checksum) - (a->checksum < b->checksum);
}

static int by_name(const void *one, const void *other)
{
    return strcmp(((const ManifestEntry *)one)->name, ((const ManifestEntry *)other)->name);
}

static bool adopt_known_files(Manifest *manifest, Arena *arena, Error *error)
{
    Listing files = {NULL, 0};
    if (path_is_folder(manifest->folder) &&
        !folder_list(manifest->folder, known_by_name, arena, &files, error)) {
        return false;
    }
    for (size_t i = 0; i < files.count; i++) {
        const char *name = path_name(files.paths[i]);
        if (!is_unlisted(name) && known_by_content(manifest->folder, name) &&
            !push_entry(manifest, name, file_checksum(files.paths[i]), arena)) {
            return fail_memory(error);
        }
    }
    return true;
}

/* A line that a full disk has cut short is passed over. */
static bool read_entries(Manifest *manifest, FILE *file, Arena *arena)
{
    char line[CHECKSUM_DIGITS + NAME_MAX + 3];
    while (fgets(line, sizeof line, file) != NULL) {
        char *end = NULL;
        uint64_t checksum = strtoull(line, &end, 16);
        if (end == line + CHECKSUM_DIGITS && *end == ' ' && text_ends_with(end, "\n")) {
            end[strlen(end) - 1] = '\0';
            if (!push_entry(manifest, end + 1, checksum, arena)) {
                return false;
            }
        }
    }
    return true;
}

bool manifest_load(const char *folder, Arena *arena, Manifest *manifest, Error *error)
{
    char path[PATH_MAX];
    *manifest = (Manifest){.folder = folder};
    if (!path_join(path, folder, MANIFEST_FILE, error)) {
        return false;
    }
    if (!path_is_regular(path)) {
        return adopt_known_files(manifest, arena, error);
    }
    FILE *file = fopen(path, "re");
    if (file == NULL) {
        return fail_errno(error, path, "read");
    }
    bool whole = read_entries(manifest, file, arena);
    fclose(file);
    if (whole && manifest->count > 0) {
        qsort(manifest->entries, manifest->count, sizeof(ManifestEntry), by_name_and_checksum);
    }
    return whole || fail_memory(error);
}

static bool lists(const Manifest *manifest, ManifestEntry key,
                  int (*order)(const void *, const void *))
{
    return manifest->count > 0 &&
           bsearch(&key, manifest->entries, manifest->count, sizeof key, order) != NULL;
}

FileOwner manifest_owner(const Manifest *manifest, const char *name)
{
    char path[PATH_MAX];
    struct stat status;
    if (!path_join(path, manifest->folder, name, &(Error){0}) || lstat(path, &status) != 0) {
        return FILE_ABSENT;
    }
    if (!S_ISREG(status.st_mode)) {
        return FILE_FOREIGN;
    }
    if (is_unlisted(name)) {
        /* A sweep that is killed at once leaves its growing files empty. */
        bool is_begun = status.st_size == 0 && text_ends_with(name, ".partial");
        return is_begun || known_by_content(manifest->folder, name) ? FILE_OWN : FILE_FOREIGN;
    }
    if (!lists(manifest, (ManifestEntry){name, 0}, by_name)) {
        return FILE_FOREIGN;
    }
    return lists(manifest, (ManifestEntry){name, file_checksum(path)}, by_name_and_checksum)
               ? FILE_OWN
               : FILE_EDITED;
}

bool manifest_check(const Manifest *manifest, const char *name, Error *error)
{
    char path[PATH_MAX];
    FileOwner owner = manifest_owner(manifest, name);
    return owner == FILE_ABSENT || owner == FILE_OWN ||
           (path_join(path, manifest->folder, name, error) &&
            fail(error, "%s: %s, so veer will not replace it; move it away, or use another folder",
                 path,
                 owner == FILE_EDITED ? "was edited after veer wrote it"
                                      : "was not written by veer"));
}

static bool put_entries(const char *path, int flags, const Manifest *manifest)
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC | flags, 0666);
    FILE *file = descriptor >= 0 ? fdopen(descriptor, "a") : NULL;
    if (file == NULL) {
        if (descriptor >= 0) {
            close(descriptor);
        }
        return false;
    }
    for (size_t i = 0; i < manifest->count; i++) {
        fprintf(file, "%016" PRIx64 " %s\n", manifest->entries[i].checksum,
                manifest->entries[i].name);
    }
    bool broken = ferror(file) != 0;
    return fclose(file) == 0 && !broken;
}

bool manifest_add(const char *folder, const char *name, const char *draft, Error *error)
{
    char path[PATH_MAX];
    Arena arena = {0};
    Manifest added = {.folder = folder};
    bool entered =
        is_unlisted(name) ||
        (path_join(path, folder, MANIFEST_FILE, error) &&
         (path_is_regular(path) || adopt_known_files(&added, &arena, error)) &&
         (push_entry(&added, name, file_checksum(draft), &arena) || fail_memory(error)) &&
         (put_entries(path, O_APPEND, &added) || fail_errno(error, path, "write")));
    arena_free(&arena);
    return entered;
}

/* Of a name's entries, the one that the file has. An edited file keeps any one, and so stays
 * edited.
 */
static void drop_outdated(Manifest *manifest)
{
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < manifest->count; first = end) {
        ManifestEntry entry = manifest->entries[first];
        for (end = first + 1;
             end < manifest->count && by_name(&entry, &manifest->entries[end]) == 0;) {
            end++;
        }
        char path[PATH_MAX];
        if (!path_join(path, manifest->folder, entry.name, &(Error){0}) || !path_is_regular(path)) {
            continue;
        }
        uint64_t checksum = end > first + 1 ? file_checksum(path) : entry.checksum;
        for (size_t i = first; i < end; i++) {
            entry = manifest->entries[i].checksum == checksum ? manifest->entries[i] : entry;
        }
        manifest->entries[kept++] = entry;
    }
    manifest->count = kept;
}

void manifest_tidy(const char *folder)
{
    char path[PATH_MAX], draft[PATH_MAX + 32];
    Arena arena = {0};
    Manifest manifest;
    Error ignored = {0};
    if (path_join(path, folder, MANIFEST_FILE, &ignored) && path_is_regular(path) &&
        manifest_load(folder, &arena, &manifest, &ignored)) {
        drop_outdated(&manifest);
        snprintf(draft, sizeof draft, "%s.%ld.part", path, (long)getpid());
        if (manifest.count == 0) {
            unlink(path);
        } else if (!put_entries(draft, O_TRUNC, &manifest) || rename(draft, path) != 0) {
            unlink(draft);
        }
    }
    arena_free(&arena);
}
