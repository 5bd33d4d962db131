#include "io/ownership.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/text.h"
#include "io/folder.h"
#include "io/input.h"
#include "io/known_files.h"
#include "io/manifest.h"
#include "io/output.h"

typedef struct {
    char folder[PATH_MAX];
    int descriptor;
    bool is_new;
} FolderLock;

static void unlock(void *object)
{
    FolderLock *lock = object;
    manifest_tidy(lock->folder);
    if (lock->is_new) {
        rmdir(lock->folder); /* unless something was written */
    }
    close(lock->descriptor);
}

bool folder_lock(const char *folder, Arena *arena, Error *error)
{
    FolderLock *lock = ARENA_NEW(arena, FolderLock, 1);
    if (lock == NULL) {
        return fail_memory(error);
    }
    lock->is_new = !path_is_folder(folder);
    if (!folder_make(folder, error)) {
        return false;
    }
    snprintf(lock->folder, sizeof lock->folder, "%s", folder);
    lock->descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (lock->descriptor < 0) {
        return fail_errno(error, folder, "open the folder");
    }
    /* A file system without locks is no reason to stop; another writer is. */
    if (flock(lock->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(lock->descriptor);
        return fail(error, "%s: another veer is writing here; wait for it, or use another --out",
                    folder);
    }
    return arena_adopt(arena, lock, unlock) != NULL || fail_memory(error);
}

bool folder_check_names(const char *folder, const char *const *names, Error *error)
{
    Arena arena = {0};
    Manifest manifest;
    bool loaded = manifest_load(folder, &arena, &manifest, error);
    bool all_free = loaded;
    for (; loaded && *names != NULL; names++) {
        all_free = manifest_check(&manifest, *names, error) && all_free;
    }
    arena_free(&arena);
    return all_free;
}

static bool look_into(const char *folder, Arena *arena, Listing *files, Manifest *manifest,
                      Error *error)
{
    *files = (Listing){NULL, 0};
    return manifest_load(folder, arena, manifest, error) &&
           (!path_is_folder(folder) || folder_list(folder, NULL, arena, files, error));
}

bool folder_check_files(const char *folder, NameFilter *earlier, NameFilter *needed, Error *error)
{
    Arena arena = {0};
    Listing files;
    Manifest manifest;
    bool loaded = look_into(folder, &arena, &files, &manifest, error);
    bool all_free = loaded;
    for (size_t i = 0; loaded && i < files.count && !error_limit_reached(error); i++) {
        const char *name = path_name(files.paths[i]);
        if ((needed != NULL && needed(name)) ||
            (earlier != NULL && earlier(name) && manifest_owner(&manifest, name) == FILE_EDITED)) {
            all_free = manifest_check(&manifest, name, error) && all_free;
        }
    }
    arena_free(&arena);
    return all_free;
}

/* NAME.PID.part, as output_open calls it, for a NAME of veer's. */
static bool is_draft(const char *path)
{
    char name[NAME_MAX + 1];
    snprintf(name, sizeof name, "%s", path_name(path));
    if (!text_ends_with(name, ".part") || !path_is_regular(path)) {
        return false;
    }
    *strrchr(name, '.') = '\0';
    char *id = strrchr(name, '.');
    if (id == NULL || id[1] == '\0' || strspn(id + 1, "0123456789") != strlen(id + 1)) {
        return false;
    }
    *id = '\0';
    return known_by_name(name) || strcmp(name, MANIFEST_FILE) == 0;
}

bool folder_remove_own(const char *folder, NameFilter *earlier, const char *const *spared,
                       Error *error)
{
    Arena arena = {0};
    Listing files;
    Manifest manifest;
    bool removed = look_into(folder, &arena, &files, &manifest, error);
    for (size_t i = 0; removed && i < files.count; i++) {
        const char *path = files.paths[i];
        const char *name = path_name(path);
        bool is_wanted =
            earlier != NULL && earlier(name) && (spared == NULL || text_index(spared, name) < 0);
        if (is_draft(path) || (is_wanted && manifest_owner(&manifest, name) == FILE_OWN)) {
            removed = unlink(path) == 0 || errno == ENOENT || fail_errno(error, path, "remove");
        }
    }
    arena_free(&arena);
    manifest_tidy(folder);
    return removed;
}
