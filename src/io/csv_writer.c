#include "io/csv_writer.h"

#include <csv.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/utf8.h"

/* Whether a spreadsheet would run this text, so that it is written behind an apostrophe. */
static bool csv_needs_guard(const char *text)
{
    /* Apostrophes are skipped so that a reader can take off exactly one. */
    text += strspn(text, "' ");
    return text[0] != '\0' && strchr("=+-@\t\r", text[0]) != NULL;
}

const char *csv_unguarded(const char *text)
{
    return text[0] == '\'' && csv_needs_guard(text + 1) ? text + 1 : text;
}

bool csv_is_plain(const char *text)
{
    size_t length = strlen(text);
    return strcspn(text, ",;\"\t\r\n") == length && !csv_needs_guard(text) &&
           is_utf8(text, length) && (length == 0 || (text[0] != ' ' && text[length - 1] != ' '));
}

static void put_quoted(FILE *file, const char *text)
{
    fputs(csv_needs_guard(text) ? "\"'" : "\"", file);
    while (*text != '\0') {
        if (*text == CSV_QUOTE) {
            fputc(CSV_QUOTE, file);
        }
        text += put_character(file, text);
    }
    fputc(CSV_QUOTE, file);
}

void csv_buffer_flush(CsvBuffer *buffer)
{
    fwrite(buffer->text, 1, buffer->used, buffer->file);
    buffer->used = 0;
}

/* Copies a text that is one short word, as most are, and returns its length; otherwise 0. */
static size_t put_word(const char *text, char *out)
{
    size_t length = 0;
    for (; length + 1 < CSV_ROOM &&
           ((signed char)text[length] >= 'A' || (length > 0 && text[length] == '-'));
         length++) {
        out[length] = text[length];
    }
    return text[length] == '\0' ? length : 0;
}

static void put_text(CsvBuffer *buffer, const Cell *cell)
{
    const char *text = cell->text;
    size_t length = put_word(text, buffer->text + buffer->used);
    if (text[length] == '\0') {
        buffer->used += length;
        return;
    }
    length = strlen(text);
    bool plain = cell->is_digits || csv_is_plain(text);
    if (plain && length < CSV_ROOM) {
        memcpy(buffer->text + buffer->used, text, length + 1);
        buffer->used += length;
        return;
    }
    csv_buffer_flush(buffer);
    if (plain) {
        fputs(text, buffer->file);
    } else {
        put_quoted(buffer->file, text);
    }
}

static void buffer_row(RowSink *sink, const Cell *cells, size_t count)
{
    CsvBuffer *buffer = (CsvBuffer *)sink;
    for (size_t i = 0; i < count; i++) {
        char *out = csv_buffer_room(buffer);
        if (cells[i].text == NULL) {
            out += number_fixed(cells[i].number, out);
        } else {
            put_text(buffer, &cells[i]);
            out = buffer->text + buffer->used;
        }
        buffer->used = (size_t)(out + 1 - buffer->text);
        *out = i + 1 < count ? ',' : '\n';
    }
}

void csv_buffer_start(CsvBuffer *buffer, FILE *file)
{
    buffer->sink.add = buffer_row;
    buffer->file = file;
    buffer->used = 0;
}

void csv_put_row(FILE *file, const Cell *cells, size_t count)
{
    CsvBuffer buffer;
    csv_buffer_start(&buffer, file);
    buffer_row(&buffer.sink, cells, count);
    csv_buffer_flush(&buffer);
}

void csv_put_header(FILE *file, const char *const *names)
{
    for (size_t i = 0; names[i] != NULL; i++) {
        fprintf(file, "%s%c", names[i], names[i + 1] != NULL ? ',' : '\n');
    }
}

static void add_row(RowSink *sink, const Cell *cells, size_t count)
{
    csv_put_row(((CsvWriter *)sink)->file, cells, count);
}

CsvWriter csv_writer(FILE *file)
{
    return (CsvWriter){{add_row}, file};
}
