/* Converters often list the vehicle that became the ego among the obstacles too, so that every run
 * collides at its start. Such a twin is left out of that planning problem, and of no other. */
#pragma once

#include "formats/commonroad/import.h"
#include "traffic/obstacle.h"

/* Keys of the document's "commonroad": the twin's id, and the obstacles that were made of it. */
#define TWIN_KEY "twin"
#define LEFT_OUT_KEY "left_out"

typedef struct {
    cJSON *problem;
    Waypoint start; /* `t` counts steps */
} ProblemStart;

typedef struct {
    ProblemStart *items;
    size_t count;
} ProblemStarts;

ProblemStarts problem_starts(Import *import, cJSON *problems);

/* Names the obstacles from `first` on, all made of one element with these states, in each problem
 * whose twin that is. The states are in order of `t`, which counts steps. */
void twins_find(Import *import, ProblemStarts starts, const Waypoint *states, size_t count,
                const cJSON *first);

/* Each moves obstacles between the document's list and its header. False when out of memory. */
bool twins_leave_out(cJSON *document, cJSON *header, const cJSON *problem);
bool twins_put_back(cJSON *document, cJSON *header);
