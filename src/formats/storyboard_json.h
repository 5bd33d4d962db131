/* A scenario's "storyboard", as docs/storyboard.md describes it. */
#pragma once

#include "formats/reader.h"
#include "traffic/storyboard.h"
#include "world/scenario.h"

enum {
    MAX_STORY_PARTS = 10000,
    MAX_STORY_CONDITIONS = 10000,
    MAX_STORY_DEPTH = 12,
    MAX_STORY_VARIABLES = 1000,
    MAX_TRAJECTORY_POINTS = 100000,
};

/* For a scenario whose road and obstacles have been read. `object` may be NULL. */
void storyboard_read(const Reader *reader, const cJSON *object, Scenario *scenario);

/* `board` may be NULL. False when out of memory. */
bool storyboard_write(cJSON *document, const Storyboard *board);
