#include "io/folder.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "io/input.h"
#include "io/manifest.h"
#include "io/output.h"

static int by_bytes(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static int is_entry(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

bool folder_list(const char *folder, bool (*wanted)(const char *name), Arena *arena,
                 Listing *listing, Error *error)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_entry, by_bytes);
    if (count < 0) {
        return fail_errno(error, folder, "list");
    }
    *listing = (Listing){ARENA_NEW(arena, const char *, (size_t)count), 0};
    bool whole = listing->paths != NULL || fail_memory(error);
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX];
        if (whole && (wanted == NULL || wanted(entries[i]->d_name))) {
            whole = path_join(path, folder, entries[i]->d_name, error) &&
                    ((listing->paths[listing->count++] = arena_text(arena, path)) != NULL ||
                     fail_memory(error));
        }
        free(entries[i]);
    }
    free(entries);
    return whole;
}

static bool copy_file(const char *path, const char *folder, Error *error)
{
    FILE *from = fopen(path, "rb");
    if (from == NULL) {
        return fail_errno(error, path, "read");
    }
    Output to;
    if (output_open(&to, folder, strrchr(path, '/') + 1, error)) {
        char bytes[1 << 14];
        for (size_t size = 0; (size = fread(bytes, 1, sizeof bytes, from)) > 0;) {
            fwrite(bytes, 1, size, to.file);
        }
    }
    if (ferror(from)) {
        fail_errno(error, path, "read");
    }
    fclose(from);
    return outputs_close(&to, 1, error);
}

bool folder_copy(const char *from, const char *to, Error *error)
{
    Arena arena = {0};
    Listing files = {NULL, 0};
    bool copied = folder_list(from, NULL, &arena, &files, error) && folder_make(to, error);
    for (size_t i = 0; copied && i < files.count; i++) {
        const char *path = files.paths[i];
        copied = !path_is_regular(path) || strcmp(path_name(path), MANIFEST_FILE) == 0 ||
                 copy_file(path, to, error);
    }
    manifest_tidy(to);
    arena_free(&arena);
    return copied;
}

bool folder_has(const char *folder, const char *name)
{
    char path[PATH_MAX];
    return path_join(path, folder, name, &(Error){0}) && path_is_file(path);
}
