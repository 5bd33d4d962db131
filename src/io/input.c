#include "io/input.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "io/encoding.h"

/* Reads one byte past the limit at most. The caller frees the result. */
static char *read_all(FILE *file, size_t *size)
{
    char *bytes = NULL;
    *size = 0;
    struct stat status;
    size_t expected =
        fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
    for (size_t room = expected + (1 << 14);; room *= 4) {
        room = room < INPUT_MAX_BYTES ? room : INPUT_MAX_BYTES + 1;
        char *larger = realloc(bytes, room + 1);
        if (larger == NULL) {
            free(bytes);
            return NULL;
        }
        bytes = larger;
        *size += fread(bytes + *size, 1, room - *size, file);
        if (*size < room || *size > INPUT_MAX_BYTES) {
            bytes[*size] = '\0';
            return bytes;
        }
    }
}

/* The encoding that an XML declaration names, unless the bytes tell it themselves. Else "". */
static void find_declared_encoding(const char *bytes, char name[static 41])
{
    name[0] = '\0';
    const char *end = strncmp(bytes, "<?xml", 5) == 0 ? strstr(bytes, "?>") : NULL;
    const char *key = end != NULL ? strstr(bytes, "encoding") : NULL;
    if (key != NULL && key < end &&
        (sscanf(key, "encoding = %*1[\"']%40[A-Za-z0-9._-]", name) != 1 ||
         strncasecmp(name, "utf", 3) == 0)) {
        name[0] = '\0';
    }
}

/* Such a message opens with its header, a field whose own first field is the version, as "2020a".
 */
static bool is_protobuf(const char *path, const char *bytes)
{
    const char *dot = strrchr(path_name(path), '.');
    const char *version = bytes[0] == '\n' ? strstr(bytes, "\n\00520") : NULL;
    bool is_text = strchr("<{", bytes[strspn(bytes, " \t\r\n")]) != NULL && bytes[0] != '\0';
    return (version != NULL && version - bytes <= 4) ||
           (dot != NULL && strcasecmp(dot, ".pb") == 0 && !is_text);
}

static char *decode(const char *path, char *bytes, size_t size, Arena *arena, Error *error)
{
    if (is_protobuf(path, bytes)) {
        fail(error,
             "%s: is protobuf, and veer reads CommonRoad as XML; download the XML version, or "
             "convert it with commonroad-io: open it with CommonRoadFileReader, and write it with "
             "CommonRoadFileWriter and file_format=FileFormat.XML",
             path);
        return NULL;
    }
    char declared[41];
    find_declared_encoding(bytes, declared);
    char *text = declared[0] != '\0' ? text_from(declared, bytes, size, arena)
                                     : text_decode(bytes, size, arena);
    if (text == NULL && declared[0] != '\0') {
        fail(error, "%s: line 1: cannot be read as %s, which it declares; save it as UTF-8", path,
             declared);
    } else if (text == NULL) {
        fail(error, "%s: " UNDECODABLE, path);
    }
    return text;
}

char *input_read(const char *path, Arena *arena, Error *error)
{
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (file == NULL) {
        fail_errno(error, path, "read");
        return NULL;
    }
    if (file == stdin && feof(stdin)) {
        fail(error, "-: standard input can be read only once; save one of the two to a file");
        return NULL;
    }
    size_t size = 0;
    char *text = arena_adopt(arena, read_all(file, &size), free);
    int faults = error->count;
    if (text == NULL) {
        fail_memory(error);
    } else if (ferror(file)) {
        fail_errno(error, path, "read");
    } else if (size > INPUT_MAX_BYTES) {
        fail(error, "%s: larger than the limit of %d MB", path, INPUT_MAX_BYTES >> 20);
    } else {
        text = decode(path, text, size, arena, error);
    }
    if (file != stdin) {
        fclose(file);
    }
    return error->count == faults ? text : NULL;
}

FILE *input_stream(const char *path, Arena *arena, Error *error)
{
    FILE *file = path_is_regular(path) && strcmp(path, "-") != 0 ? fopen(path, "rb") : NULL;
    if (file != NULL) {
        char start[4];
        if (encoding_wide(start, fread(start, 1, sizeof start, file)) == NULL) {
            rewind(file);
            return file;
        }
        fclose(file);
    }
    char *text = input_read(path, arena, error);
    file = text != NULL ? fmemopen(text, strlen(text), "r") : NULL;
    if (text != NULL && file == NULL) {
        fail_memory(error);
    }
    return file;
}

bool path_is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

bool path_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool path_is_regular(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

char *path_stem(const char *path, Arena *arena)
{
    const char *name = strcmp(path, "-") == 0 ? "stdin" : path_name(path);
    const char *dot = strrchr(name, '.');
    size_t length = dot != NULL && dot != name ? (size_t)(dot - name) : strlen(name);
    return arena_printf(arena, "%.*s", (int)length, name);
}

char *path_beside(const char *file, const char *relative, Arena *arena)
{
    int folder_length = relative[0] == '/' ? 0 : (int)(path_name(file) - file);
    return arena_printf(arena, "%.*s%s", folder_length, file, relative);
}
