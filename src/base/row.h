/* Rows of numbers and text, handed to whoever wants them. This lets a part report on its work
 * without knowing about files. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *text; /* NULL for a number */
    double number;    /* NAN for an empty cell */
    bool is_digits;   /* `text` is a number, to be written verbatim */
} Cell;

static inline Cell cell_number(double number)
{
    return (Cell){.number = number};
}

static inline Cell cell_text(const char *text)
{
    return (Cell){.text = text};
}

static inline Cell cell_digits(const char *digits)
{
    return (Cell){.text = digits, .is_digits = true};
}

typedef struct RowSink {
    /* The cells are only borrowed for the call. */
    void (*add)(struct RowSink *self, const Cell *cells, size_t count);
} RowSink;
