/* JSON with placeholders. A text that starts with = is a formula over named values, and an object
 * in a list may stand for several, by "$count" and "$index". */
#pragma once

#include "formats/reader.h"

enum {
    MAX_TEMPLATE_NAMES = 96
};

typedef struct {
    const char *names[MAX_TEMPLATE_NAMES];
    double numbers[MAX_TEMPLATE_NAMES];     /* in SI; NAN for a value that is no number */
    const cJSON *nodes[MAX_TEMPLATE_NAMES]; /* what "=NAME" gives in place of the number, or NULL */
    size_t count;
} TemplateValues;

/* Refuses a name that formulas could not use, or that is taken. */
bool template_define(const Reader *reader, const KeyPath *path, TemplateValues *values,
                     const char *name, double number, const cJSON *node);

/* A number, true or false, a quantity with its unit, or a formula, whose = may be left out. NAN
 * and a fault unless it is finite. */
double template_number(const Reader *reader, const cJSON *node, const KeyPath *path,
                       const TemplateValues *values);

/* A copy with every placeholder filled in, whose numbers print exactly. It belongs to the reader's
 * arena. NULL on a fault. */
cJSON *template_fill(const Reader *reader, const cJSON *node, const KeyPath *path,
                     const TemplateValues *values);

/* The SI value of a number, of true or false, or of a text such as "30 km/h"; else NAN. */
double literal_number(const cJSON *node);
