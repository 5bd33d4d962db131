/* CommonRoad scenarios (formats 2018b and 2020a), as ordinary scenario documents. */
#pragma once

#include "io/json.h"

/* Setting this key chooses the planning problem. */
#define PROBLEM_KEY "commonroad.problem"
#define ALL_PROBLEMS "all"

/* In the `commonroad` of a run.json: a list of whole scenarios, one for each further problem. */
#define OTHER_PROBLEMS_KEY "other_problems"

/* In `commonroad`: an object whose `obstacles` are CommonRoadOrigin's `second_reading`. */
#define SECOND_READING_KEY "second_reading"

/* A scenario document from JSON or from CommonRoad XML, which is set to its first planning problem
 * and keeps the others. The tree belongs to the arena. NULL on failure. */
cJSON *scenario_parse(const char *text, const char *source, Arena *arena, Error *error);

/* Gives a document the ego, goal and start time of one of its planning problems. */
bool commonroad_choose(cJSON *document, const char *problem, const char *source, Error *error);

/* A bit for each kind of thing in the text of a scenario that a run ignores; 0 for JSON. */
unsigned commonroad_ignored(const char *text);

typedef struct {
    char text[256];
} IgnoredText;

/* As "traffic lights, stop lines". */
IgnoredText commonroad_ignored_text(unsigned ignored);
