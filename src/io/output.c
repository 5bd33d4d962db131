#include "io/output.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/input.h"
#include "io/known_files.h"
#include "io/manifest.h"
#include "io/ownership.h"

bool folder_make(const char *path, Error *error)
{
    char part[PATH_MAX];
    if (path[0] == '\0' || strlen(path) >= sizeof part) {
        return fail(error, "'%s' cannot be the name of a folder", path);
    }
    for (size_t end = 1; end <= strlen(path); end++) {
        if (path[end] != '/' && path[end] != '\0') {
            continue;
        }
        snprintf(part, sizeof part, "%.*s", (int)end, path);
        if (path_is_file(part)) {
            return fail(error, "%s: is a file, and the output needs a folder; name another", part);
        }
        if (!path_is_folder(part) && mkdir(part, 0777) != 0 && errno != EEXIST) {
            fail_errno(error, part, "create the folder");
            error->status = STATUS_SYSTEM;
            return false;
        }
    }
    return true;
}

bool path_join(char path[PATH_MAX], const char *folder, const char *name, Error *error)
{
    const char *slash = folder[0] == '\0' || folder[strlen(folder) - 1] == '/' ? "" : "/";
    if (snprintf(path, PATH_MAX, "%s%s%s", folder, slash, name) >= PATH_MAX) {
        return fail(error, "%.200s...: the path is too long", folder);
    }
    return true;
}

static bool open_draft(Output *output, Error *error)
{
    snprintf(output->draft, sizeof output->draft, "%s.%ld.part", output->path, (long)getpid());
    unlink(output->draft); /* of a killed process that had this number */
    output->file = fopen(output->draft, "wbx");
    return output->file != NULL || fail_errno(error, output->path, "write");
}

bool output_open(Output *output, const char *folder, const char *name, Error *error)
{
    struct stat status;
    output->file = NULL;
    output->is_listed = true;
    return path_join(output->path, folder, name, error) &&
           (lstat(output->path, &status) != 0 ||
            folder_check_names(folder, (const char *const[]){name, NULL}, error)) &&
           open_draft(output, error);
}

static void folder_of(const char *path, char folder[PATH_MAX])
{
    snprintf(folder, PATH_MAX, "%.*s", (int)(path_name(path) - path), path);
}

bool output_open_path(Output *output, const char *path, const char *start, Error *error)
{
    char folder[PATH_MAX];
    struct stat status;
    folder_of(path, folder);
    output->file = NULL;
    output->is_listed = false;
    bool exists = lstat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) {
        return fail(error, "%s: is not a plain file; name one", path);
    }
    if (exists && status.st_size > 0 && !file_starts_with(path, start)) {
        return fail(error,
                    "%s: holds something else, so veer will not replace it; name another file",
                    path);
    }
    return (folder[0] == '\0' || folder_make(folder, error)) &&
           path_join(output->path, "", path, error) && open_draft(output, error);
}

static void enter_in_manifest(const Output *output, Error *error)
{
    char folder[PATH_MAX];
    folder_of(output->path, folder);
    manifest_add(folder, path_name(output->path), output->draft, error);
}

bool outputs_close(Output *outputs, size_t count, Error *error)
{
    for (Output *output = outputs; output < outputs + count; output++) {
        if (output->file == NULL) {
            continue;
        }
        bool broken = ferror(output->file) != 0;
        if ((fclose(output->file) != 0 || broken) && error->count == 0) {
            fail_errno(error, output->path, "write");
        }
        if (error->count == 0 && output->is_listed) {
            enter_in_manifest(output, error);
        }
    }
    for (Output *output = outputs; output < outputs + count; output++) {
        if (output->file == NULL) {
            continue;
        }
        output->file = NULL;
        if (error->count == 0 && rename(output->draft, output->path) != 0) {
            fail_errno(error, output->path, "write");
        }
        if (error->count > 0) {
            unlink(output->draft);
        }
    }
    return error->count == 0;
}

bool output_text(const char *folder, const char *name, const char *text, Error *error)
{
    Output output;
    if (!output_open(&output, folder, name, error)) {
        return false;
    }
    fputs(text, output.file);
    return outputs_close(&output, 1, error);
}
