/* A test's `case`: the numbers from which `clutter` or a family of R157 builds a scene. */
#pragma once

#include "formats/reader.h"

extern const Param r157_case_params[];

bool family_takes_cases(const char *family);

/* `filled` is from template_fill. The scenario's text is in the reader's arena; NULL on a fault. */
const char *family_case_scene(const Reader *reader, const cJSON *filled, const KeyPath *path,
                              const char *family);
