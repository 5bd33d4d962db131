#include "report/page/gnuplot.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "base/utf8.h"
#include "io/input.h"

enum {
    TIME_LIMIT = 120, /* s for one figure */
    TEXT_BYTES = 240,
    TIC_BYTES = 45, /* gnuplot cuts a tic's label at 49 bytes, even within a character */
};

const char *gnuplot_find(Arena *arena)
{
    const char *rest = getenv("PATH");
    for (rest = rest != NULL ? rest : "/usr/local/bin:/usr/bin"; *rest != '\0';) {
        size_t length = strcspn(rest, ":");
        char path[PATH_MAX], absolute[PATH_MAX];
        int size = snprintf(path, sizeof path, "%.*s/gnuplot", (int)length, rest);
        if (length > 0 && size < PATH_MAX && path_is_regular(path) && access(path, X_OK) == 0) {
            bool relative = path[0] != '/' && realpath(path, absolute) != NULL;
            return arena_text(arena, relative ? absolute : path);
        }
        rest += length + (rest[length] == ':');
    }
    return NULL;
}

/* The user's start-up files are left out, so that a report looks the same for everyone. */
static _Noreturn void exec_gnuplot(const char *program, const char *folder, const char *prelude,
                                   const char *script, int messages)
{
    int nothing = open("/dev/null", O_RDWR);
    if (dup2(messages, STDERR_FILENO) >= 0 && dup2(nothing, STDIN_FILENO) >= 0 &&
        dup2(nothing, STDOUT_FILENO) >= 0 && chdir(folder) == 0) {
        alarm(TIME_LIMIT);
        execl(program, "gnuplot", "--default-settings", "-e", prelude, script, (char *)NULL);
    }
    _exit(127);
}

/* Keeps the end of what is said, where the error stands, with runs of white space as one space. */
static void read_output_tail(int from, char *words, size_t size)
{
    size_t length = 0;
    char chunk[512];
    for (ssize_t got; (got = read(from, chunk, sizeof chunk)) > 0 || (got < 0 && errno == EINTR);) {
        for (ssize_t i = 0; i < got; i++) {
            if (length + 1 == size) {
                length /= 2;
                memmove(words, words + size - 1 - length, length);
            }
            if ((unsigned char)chunk[i] > ' ') {
                words[length++] = chunk[i];
            } else if (length > 0 && words[length - 1] != ' ') {
                words[length++] = ' ';
            }
        }
    }
    words[length - (length > 0 && words[length - 1] == ' ')] = '\0';
}

bool gnuplot_run(const char *program, const char *folder, const char *prelude, const char *script,
                 Error *error)
{
    int ends[2];
    if (pipe(ends) != 0) {
        return fail_errno(error, program, "start");
    }
    pid_t child = fork();
    if (child == 0) {
        close(ends[0]);
        exec_gnuplot(program, folder, prelude, script, ends[1]);
    }
    if (child < 0) {
        fail_errno(error, program, "start");
    }
    close(ends[1]);
    char words[600];
    read_output_tail(ends[0], words, sizeof words);
    close(ends[0]);
    if (child < 0) {
        return false;
    }

    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    if (WIFSIGNALED(status)) {
        return fail_with(error, STATUS_SYSTEM, "%s/%s: gnuplot was stopped: %s", folder, script,
                         strsignal(WTERMSIG(status)));
    }
    return WEXITSTATUS(status) == 0 ||
           fail_with(error, STATUS_SYSTEM, "%s/%s: gnuplot failed with exit code %d%s%s", folder,
                     script, WEXITSTATUS(status), words[0] != '\0' ? ": " : "", words);
}

/* The bytes of the character at `text`, or 0 if it is none that XML allows. */
static size_t character_size(const char *text)
{
    unsigned char lead = (unsigned char)text[0];
    size_t size = lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    bool allowed = strnlen(text, size) == size && is_utf8(text, size) &&
                   !text_starts_with(text, "\xef\xbf\xbe") &&
                   !text_starts_with(text, "\xef\xbf\xbf");
    return allowed ? size : 0;
}

/* Backquotes and macros are expanded before a string's escapes are, so an escape hides them. It has
 * four digits because gnuplot reads that many after a leading zero. */
static void put_ascii(FILE *out, const char *at, const char *start, Quoting quoting)
{
    bool starts_formula = at == start && strchr("=+-", *at) != NULL;
    if ((unsigned char)*at < ' ' || *at == 0x7f) {
        fputc(' ', out);
    } else if (strchr("\"\\`@$", *at) != NULL || starts_formula) {
        fprintf(out, "\\%04o", (unsigned)*at);
    } else if (*at == '%' && quoting == QUOTE_TIC) {
        fputs("%%", out);
    } else if (*at == '>' && at - start >= 2 && at[-1] == ']' && at[-2] == ']') {
        /* gnuplot would write "]]>", which XML forbids. A word joiner has no width. */
        fputs("\u2060>", out);
    } else {
        fputc(*at, out);
    }
}

void gnuplot_quote(FILE *out, const char *text, Quoting quoting)
{
    size_t room = quoting == QUOTE_TIC ? TIC_BYTES : TEXT_BYTES;
    size_t used = 0;
    fputc('"', out);
    for (const char *at = text; *at != '\0';) {
        size_t size = character_size(at);
        used += text_starts_with(at, "]]>") ? 4 : size > 0 ? size : 1;
        if (used > room) {
            fputs("…", out);
            break;
        }
        if (size == 0) {
            fputc('?', out);
        } else if (size == 1) {
            put_ascii(out, at, text, quoting);
        } else {
            fwrite(at, 1, size, out);
        }
        at += size > 0 ? size : 1;
    }
    fputc('"', out);
}
