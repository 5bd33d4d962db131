#include "report/escape.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include "base/text.h"

void put_plain(FILE *out, const char *text)
{
    for (; *text != '\0'; text++) {
        text = put_visible(out, text);
    }
}

void put_markdown(FILE *out, const char *text)
{
    for (const char *c = text; *c != '\0'; c++) {
        /* An underscore inside a word is no emphasis. */
        bool in_word = c > text && isalnum((unsigned char)c[-1]) && isalnum((unsigned char)c[1]);
        if (*c == '<' || *c == '>' || *c == '&') {
            fputs(*c == '<' ? "&lt;" : *c == '>' ? "&gt;" : "&amp;", out);
        } else if (strchr("\\`*[]|~$", *c) != NULL || (*c == '_' && !in_word)) {
            fprintf(out, "\\%c", *c);
        } else {
            c = put_visible(out, c);
        }
    }
}

static const char *latex_command(char c)
{
    static const char letters[] = "\\~^<>|\"`[]*";
    static const char *const commands[] = {
        "\\textbackslash{}",
        "\\textasciitilde{}",
        "\\textasciicircum{}",
        "\\textless{}",
        "\\textgreater{}",
        "\\textbar{}",
        "\\texttt{\\char34}",
        "\\textasciigrave{}",
        "{[}",
        "{]}",
        "{*}",
    };
    const char *found = strchr(letters, c);
    return found != NULL ? commands[found - letters] : NULL;
}

void put_latex(FILE *out, const char *text)
{
    for (; *text != '\0'; text++) {
        if (latex_command(*text) != NULL) {
            fputs(latex_command(*text), out);
        } else if (strchr("#$%&_{}", *text) != NULL) {
            fprintf(out, "\\%c", *text);
        } else if (text_starts_with(text, "²") || text_starts_with(text, "³")) {
            fprintf(out, "\\textsuperscript{%d}", text_starts_with(text, "²") ? 2 : 3);
            text += strlen("²") - 1;
        } else if (*text == '-' && text[1] == '-') {
            fputs("-{}", out);
        } else {
            text = put_visible(out, text);
        }
    }
}

void put_json(FILE *out, const char *text)
{
    fputc('"', out);
    for (; *text != '\0'; text++) {
        if (*text == '"' || *text == '\\') {
            fprintf(out, "\\%c", *text);
        } else if (is_control_character(*text) || *text == '<') {
            fprintf(out, "\\u%04x", (unsigned)*text);
        } else {
            text = put_visible(out, text);
        }
    }
    fputc('"', out);
}

void put_base64(FILE *out, const void *data, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const unsigned char *bytes = data;
    for (size_t at = 0; at < size; at += 3) {
        unsigned long group = 0;
        for (size_t i = at; i < at + 3; i++) {
            group = group << 8 | (i < size ? bytes[i] : 0U);
        }
        for (size_t i = 0; i < 4; i++) {
            fputc(at + i <= size ? digits[group >> (18 - 6 * i) & 63] : '=', out);
        }
    }
}

void put_shell(FILE *out, const char *text)
{
    bool is_bare = text[0] != '\0' && text[0] != '=';
    for (const char *c = text; *c != '\0'; c++) {
        is_bare = is_bare && (isalnum((unsigned char)*c) || strchr("%+,-./:=@_", *c) != NULL);
    }
    if (is_bare) {
        fputs(text, out);
        return;
    }
    fputc('\'', out);
    for (; *text != '\0'; text++) {
        if (*text == '\'') {
            fputs("'\\'", out);
        }
        fputc(*text, out);
    }
    fputc('\'', out);
}
