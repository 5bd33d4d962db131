#include "io/output.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/input.h"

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

bool output_open(Output *output, const char *folder, const char *name, Error *error)
{
    output->file = NULL;
    if (!path_join(output->path, folder, name, error)) {
        return false;
    }
    snprintf(output->draft, sizeof output->draft, "%s.%ld.part", output->path, (long)getpid());
    output->file = fopen(output->draft, "wb");
    return output->file != NULL || fail_errno(error, output->path, "write");
}

bool output_open_path(Output *output, const char *path, Error *error)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s", (int)(path_name(path) - path), path);
    if (path_is_folder(path) || (path_is_file(path) && !path_is_regular(path))) {
        return fail(error, "%s: is not a plain file; name one", path);
    }
    return (folder[0] == '\0' || folder_make(folder, error)) &&
           output_open(output, folder, path_name(path), error);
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
