/* A generated scene while it is being built: the ego starts at x = 0, facing along the x axis,
 * and an obstacle is taken only if it leaves room for the witness and for the other obstacles. */
#pragma once

#include "base/arena.h"
#include "base/random.h"
#include "studies/generate/witness.h"

#define DRAFT_LANE_WIDTH 3.5 /* m */

enum {
    DRAFT_MAX_ACTORS = 10
};

/* An obstacle that holds its speed and heading. */
typedef struct {
    const char *id; /* NULL: it goes by its place in the list */
    Vec2 position;
    double heading, speed;
    double length, width;
    bool round; /* a circle whose diameter is its length and its width */
} Actor;

typedef struct {
    int lanes;            /* 0: a tracked vehicle on open ground */
    double length, width; /* of the ego */
    double margin;        /* m kept free all round the witness and between obstacles */
    double headway;       /* m kept free besides, before and behind the witness */
    double goal_x, duration;
    Witness witness;
    Actor actors[DRAFT_MAX_ACTORS];
    size_t actor_count;
} SceneDraft;

/* Adds the actor if there is room for it. The witness and the duration are final by then. */
bool draft_try_add(SceneDraft *draft, Actor actor);

/* The scene as format-1 JSON, turned as its witness is. NULL when out of memory. */
const char *draft_text(const SceneDraft *draft, const char *name, const char *description,
                       Arena *arena);

/* The families. Each fills in a zeroed draft, and returns false if this draw did not work out. */
bool draft_parked(SceneDraft *draft, Random *random);
bool draft_three_lane(SceneDraft *draft, Random *random);
bool draft_meeting(SceneDraft *draft, Random *random);
bool draft_crowd(SceneDraft *draft, Random *random);
