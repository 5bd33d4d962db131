/* Archives of public data, for the tests that read them; docs/testing.md lists them. */
#pragma once

#include <stdbool.h>

typedef struct {
    char folder[32];
} SharedData;

/* Unpacks the tar archive `name` of the folder VEER_TEST_DATA into a new temporary folder. Skips
 * the test when the archive is missing, and fails it when the archive cannot be unpacked. */
SharedData shared_data_unpack(const char *name);

/* Whether the folder could be removed. */
bool shared_data_remove(SharedData *data);
