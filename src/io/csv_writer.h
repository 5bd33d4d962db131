/* Writes CSV. Numbers have up to six decimals; text is quoted where it must be, and cannot turn
 * into a formula in a spreadsheet. Write errors stay on the stream, for whoever closes it. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "base/row.h"

typedef struct {
    RowSink sink;
    FILE *file;
} CsvWriter;

CsvWriter csv_writer(FILE *file);
void csv_put_row(FILE *file, const Cell *cells, size_t count);

enum {
    CSV_ROOM = 512,
    CSV_BUFFER_SIZE = 32768,
};

/* A writer for many rows, which hands them to the file in large pieces. */
typedef struct {
    RowSink sink;
    FILE *file;
    size_t used;
    char text[CSV_BUFFER_SIZE];
} CsvBuffer;

void csv_buffer_start(CsvBuffer *buffer, FILE *file);

/* Call it before anything else uses the file. */
void csv_buffer_flush(CsvBuffer *buffer);

/* Where the next CSV_ROOM characters may go. The caller adds those it keeps to `used`. */
static inline char *csv_buffer_room(CsvBuffer *buffer)
{
    if (buffer->used > CSV_BUFFER_SIZE - CSV_ROOM) {
        csv_buffer_flush(buffer);
    }
    return buffer->text + buffer->used;
}

/* Whether a text is written just as it is. */
bool csv_is_plain(const char *text);

/* `names` ends with NULL. */
void csv_put_header(FILE *file, const char *const *names);

/* The text that was meant, for one read back. */
const char *csv_unguarded(const char *text);
