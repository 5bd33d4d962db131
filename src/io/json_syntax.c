#include "io/json_syntax.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

enum {
    MAX_NUMBER_LENGTH = 60, /* cJSON reads 63 characters of one */
    EXCERPT_BYTES = 20
};

typedef struct {
    const char *text, *at;
    char *out;
    size_t values;
    const char *source;
    Error *error;
} JsonScanner;

/* The column counts characters, as editors do. */
static bool refuse_at(const JsonScanner *scanner, const char *at, const char *why)
{
    size_t line = 1;
    size_t column = 1;
    for (const char *c = scanner->text; c < at; c++) {
        bool ends_line = *c == '\n' || (*c == '\r' && c[1] != '\n');
        line += ends_line;
        column = ends_line ? 1 : column + (((unsigned char)*c & 0xc0) != 0x80);
    }
    if (*at == '\0') {
        return fail(scanner->error,
                    "%s: line %zu: the JSON ends too early; close every bracket and quote",
                    scanner->source, line);
    }
    char excerpt[EXCERPT_BYTES + 1] = "";
    text_append(excerpt, sizeof excerpt, "%.*s", EXCERPT_BYTES, at);
    excerpt[strcspn(excerpt, "\r\n")] = '\0';
    return fail(scanner->error, "%s: line %zu, column %zu, at '%s': %s", scanner->source, line,
                column, excerpt, why);
}

static bool is_curly_quote(const char *at)
{
    static const char *const quotes[] = {"“", "”", "„", "‘", "’", "«", "»", NULL};
    const char *const *quote = quotes;
    while (*quote != NULL && !text_starts_with(at, *quote)) {
        quote++;
    }
    return *quote != NULL;
}

/* The wrong kind of quote explains more than what was expected in its place. */
static bool refuse(const JsonScanner *scanner, const char *why)
{
    if (is_curly_quote(scanner->at)) {
        why = "curly quotes, as a word processor writes them; use straight ones (\")";
    } else if (*scanner->at == '\'') {
        why = "single quotes; JSON takes double ones (\")";
    } else if (text_starts_with(scanner->at, "/*")) {
        why = "the comment is never closed; end it with */";
    }
    return refuse_at(scanner, scanner->at, why);
}

static void skip_blanks(JsonScanner *scanner)
{
    for (const char *at = scanner->at;; scanner->at = at) {
        const char *end = NULL;
        if (*at == ' ' || (*at >= '\t' && *at <= '\r')) {
            at++;
        } else if (*at == '#' || (at[0] == '/' && at[1] == '/')) {
            at += strcspn(at, "\r\n");
        } else if (at[0] == '/' && at[1] == '*' && (end = strstr(at + 2, "*/")) != NULL) {
            at = end + 2;
        } else if (at[0] == '\xc2' && at[1] == '\xa0') {
            at += 2;
        } else {
            return;
        }
    }
}

static void copy_until(JsonScanner *scanner, const char *end)
{
    size_t length = (size_t)(end - scanner->at);
    memcpy(scanner->out, scanner->at, length);
    scanner->out += length;
    scanner->at = end;
}

/* The code of \uXXXX; 0 if the text is something else. */
static unsigned long escaped_code(const char *at)
{
    char hex[5] = "";
    for (size_t i = 0; i < 4 && text_starts_with(at, "\\u") && isxdigit((unsigned char)at[2 + i]);
         i++) {
        hex[i] = at[2 + i];
    }
    return hex[3] != '\0' ? strtoul(hex, NULL, 16) : 0;
}

/* 0 for an escape that stands for no character. */
static size_t escape_length(const char *at)
{
    if (at[1] != '\0' && strchr("\"\\/bfnrt", at[1]) != NULL) {
        return 2;
    }
    unsigned long code = escaped_code(at);
    if ((code & 0xfc00) == 0xd800) {
        return (escaped_code(at + 6) & 0xfc00) == 0xdc00 ? 12 : 0;
    }
    return code != 0 && (code & 0xfc00) != 0xdc00 ? 6 : 0;
}

static bool take_string(JsonScanner *scanner)
{
    const char *end = scanner->at + 1;
    for (end += strcspn(end, "\"\\\r\n"); *end == '\\'; end += strcspn(end, "\"\\\r\n")) {
        if (escape_length(end) == 0) {
            return refuse_at(scanner, end, "stands for no character; write a backslash as \\\\");
        }
        end += escape_length(end);
    }
    if (*end != '"') {
        return refuse_at(scanner, *end == '\0' ? end : scanner->at,
                         "the quote is not closed on its line; end it with a straight one (\")");
    }
    copy_until(scanner, end + 1);
    return true;
}

static const char *skip_digits(const char *at)
{
    while (isdigit((unsigned char)*at)) {
        at++;
    }
    return at;
}

static bool take_number(JsonScanner *scanner)
{
    const char *start = scanner->at;
    const char *whole = start + (*start == '-' || *start == '+');
    const char *end = skip_digits(whole);
    end = *end == '.' ? skip_digits(end + 1) : end;
    if (end == whole + (*whole == '.')) {
        return refuse(scanner, "expected a number in digits");
    }
    if (*end == 'e' || *end == 'E') {
        const char *exponent = end + 1 + (end[1] == '-' || end[1] == '+');
        end = isdigit((unsigned char)*exponent) ? skip_digits(exponent) : end;
    }
    const char *next = end + strspn(end, " ");
    if (isalpha((unsigned char)*next) || *next == '%' || text_starts_with(next, "°")) {
        return refuse(scanner, "a number with a unit goes in quotes, as \"60 km/h\"");
    }
    if (end - start > MAX_NUMBER_LENGTH) {
        return refuse(scanner, "the number has too many digits; 17 are exact");
    }
    if (*start == '-') {
        *scanner->out++ = '-';
    }
    if (*whole == '.') {
        *scanner->out++ = '0';
    }
    scanner->at = whole;
    copy_until(scanner, end);
    return true;
}

static bool take_word(JsonScanner *scanner)
{
    static const char *const words[] = {"true", "false", "null", NULL};
    for (const char *const *word = words; *word != NULL; word++) {
        size_t length = strlen(*word);
        if (strncasecmp(scanner->at, *word, length) == 0 &&
            !isalnum((unsigned char)scanner->at[length])) {
            scanner->out = stpcpy(scanner->out, *word);
            scanner->at += length;
            return true;
        }
    }
    return refuse(scanner,
                  "expected a number, text in double quotes, true, false, null, [ ] or { }");
}

static bool take_key(JsonScanner *scanner)
{
    const char *at = scanner->at;
    if (isdigit((unsigned char)at[0]) && at[-1] == ',' && isdigit((unsigned char)at[-2])) {
        return refuse_at(scanner, at - 2, "a decimal comma; write a decimal point");
    }
    if (*at != '"') {
        return refuse(scanner, "expected a key in double quotes");
    }
    if (!take_string(scanner)) {
        return false;
    }
    skip_blanks(scanner);
    if (*scanner->at != ':') {
        return refuse(scanner, "expected a colon after the key");
    }
    copy_until(scanner, scanner->at + 1);
    return true;
}

static bool past_limit(const JsonScanner *scanner, int limit, const char *what)
{
    char why[80] = "";
    text_append(why, sizeof why, "past the limit of %d %s", limit, what);
    return refuse_at(scanner, scanner->at, why);
}

static bool take_value(JsonScanner *scanner, int depth);

static bool take_container(JsonScanner *scanner, int depth)
{
    bool is_object = *scanner->at == '{';
    char closer = is_object ? '}' : ']';
    if (depth == JSON_MAX_DEPTH) {
        return past_limit(scanner, JSON_MAX_DEPTH, "levels of nesting");
    }
    copy_until(scanner, scanner->at + 1);
    skip_blanks(scanner);
    for (size_t count = 0; *scanner->at != closer; count++) {
        if (count > 0) {
            *scanner->out++ = ',';
        }
        if (is_object && count == JSON_MAX_KEYS) {
            return past_limit(scanner, JSON_MAX_KEYS, "keys in one object");
        }
        if ((is_object && !take_key(scanner)) || !take_value(scanner, depth + 1)) {
            return false;
        }
        if (*scanner->at != ',' && *scanner->at != closer) {
            return refuse(scanner, is_object ? "expected a comma or } before this"
                                             : "expected a comma or ] before this");
        }
        scanner->at += *scanner->at == ',';
        skip_blanks(scanner);
    }
    copy_until(scanner, scanner->at + 1);
    return true;
}

/* With the blanks on both sides. */
static bool take_value(JsonScanner *scanner, int depth)
{
    skip_blanks(scanner);
    char first = *scanner->at;
    bool taken = false;
    if (++scanner->values > JSON_MAX_VALUES) {
        past_limit(scanner, JSON_MAX_VALUES, "values in one document");
    } else if (first == '{' || first == '[') {
        taken = take_container(scanner, depth);
    } else if (first == '"') {
        taken = take_string(scanner);
    } else if (isdigit((unsigned char)first) || first == '-' || first == '+' || first == '.') {
        taken = take_number(scanner);
    } else {
        taken = take_word(scanner);
    }
    skip_blanks(scanner);
    return taken;
}

char *json_strict(const char *text, const char *source, Error *error)
{
    /* Only .5 grows, to 0.5. */
    size_t length = strlen(text);
    char *strict = malloc(length + length / 2 + 1);
    JsonScanner scanner = {text, text, strict, 0, source, error};
    skip_blanks(&scanner);
    if (strict == NULL) {
        fail_memory(error);
    } else if (*scanner.at == '\0') {
        fail(error, "%s: the file is empty", source);
    } else if (take_value(&scanner, 0) &&
               (*scanner.at == '\0' ||
                refuse(&scanner, "follows the end of the document; check the brackets before"))) {
        *scanner.out = '\0';
        return strict;
    }
    free(strict);
    return NULL;
}
