#include "formats/linked_files.h"

#include <pthread.h>
#include <string.h>

#include "base/text.h"
#include "io/input.h"

typedef struct LinkedFile {
    const struct LinkedFile *next;
    const char *path;
    LinkedRead *read;
    const void *made;
    Error faults;
} LinkedFile;

struct LinkedFiles {
    pthread_mutex_t lock;
    Arena arena;
    const LinkedFile *first;
    size_t count;
};

static void release(void *self)
{
    LinkedFiles *files = self;
    arena_free(&files->arena);
    pthread_mutex_destroy(&files->lock);
}

LinkedFiles *linked_files_new(Arena *arena)
{
    LinkedFiles *files = ARENA_NEW(arena, LinkedFiles, 1);
    if (files == NULL || pthread_mutex_init(&files->lock, NULL) != 0) {
        return NULL;
    }
    return arena_adopt(arena, files, release);
}

static const LinkedFile *find_or_read(LinkedFiles *files, const char *path, LinkedRead *read,
                                      Error *error)
{
    for (const LinkedFile *file = files->first; file != NULL; file = file->next) {
        if (file->read == read && strcmp(file->path, path) == 0) {
            return file;
        }
    }
    if (files->count == LINKED_MAX_FILES) {
        fail(error, "%s: past the limit of %d roads and catalog folders for one scenario", path,
             LINKED_MAX_FILES);
        return NULL;
    }
    LinkedFile *file = ARENA_NEW(&files->arena, LinkedFile, 1);
    if (file == NULL || (file->path = arena_text(&files->arena, path)) == NULL) {
        fail_memory(error);
        return NULL;
    }
    file->next = files->first;
    file->read = read;
    file->made = read(file->path, &files->arena, &file->faults);
    files->first = file;
    files->count++;
    return file;
}

const void *linked_files_get(LinkedFiles *files, const char *path, LinkedRead *read, Error *error)
{
    pthread_mutex_lock(&files->lock);
    const LinkedFile *file = find_or_read(files, path, read, error);
    pthread_mutex_unlock(&files->lock);
    if (file != NULL && file->made == NULL) {
        fail_with_faults(error, &file->faults);
    }
    return file != NULL ? file->made : NULL;
}

const char *linked_path(const char *from, const char *named, Arena *arena)
{
    char *relative = arena_text(arena, named);
    if (relative == NULL) {
        return NULL;
    }
    for (char *at = strchr(relative, '\\'); at != NULL; at = strchr(at, '\\')) {
        *at = '/';
    }
    const char *path = path_beside(from, relative, arena);
    while (path != NULL && text_starts_with(path, "./") && path[2] != '\0' && path[2] != '/') {
        path += 2;
    }
    return path != NULL && path[0] == '\0' ? "." : path;
}

uint64_t linked_checksum(const char *from, const char *named)
{
    Arena arena = {0};
    const char *path = linked_path(from, named, &arena);
    const char *text =
        path != NULL && path_is_regular(path) ? input_read(path, &arena, &(Error){0}) : NULL;
    const uint64_t hash = text != NULL ? text_hash(text) : 0;
    arena_free(&arena);
    return hash;
}
