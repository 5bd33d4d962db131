/* The parameters of a user's planner or tracker, from and to JSON. It takes numbers and text under
 * any name, or under those that its library declares. */
#pragma once

#include "formats/reader.h"
#include "sim/config.h"

/* Reads those and the part's own table over its defaults. `object` may be NULL. The settings borrow
 * text from it. */
bool read_open_params(const Reader *reader, const cJSON *object, const KeyPath *path,
                      const Part *part);

/* The label in a part's object, or NULL. For a user's part, a `label` that reads as a number is a
 * parameter of its own, so such a label is written with TEXT_PREFIX. */
const char *label_in(const cJSON *object);
bool write_label(cJSON *object, const char *label);

/* Does nothing for a built-in part. False when out of memory. */
bool write_open_params(cJSON *object, const Part *part);
