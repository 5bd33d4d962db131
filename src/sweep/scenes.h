/* The scenarios of a batch. Only their names and checksums are held; each is read when it is run.
 */
#pragma once

#include "api/job.h"
#include "io/folder.h"

typedef struct {
    const char *source; /* as the user named it, or its folder's name and its own */
    const char *path;   /* absolute; with `text`, only where files that it names count from */
    const char *text;   /* kept for a pipe, and for a built-in, which a later version may change */
    uint64_t checksum;  /* with the files that it names; 0 if it cannot be read */
    bool from_folder;
    bool names_files;          /* roads or catalogs; known only for scenes that were gathered */
    bool is_copy;              /* an earlier scene has the same text */
    const char *stated_name;   /* known only for scenes that were gathered */
    const char *file_label;    /* the end of `source`, where another scene has the same name */
    const char *name;          /* set when its first result is in */
    const char *other_version; /* as in Job; known only for scenes that were gathered */

    /* What a scene of a suite brings along; all zero otherwise. */
    const char *label;    /* replaces its name */
    const Override *sets; /* over each stack's configuration, and under --set */
    size_t set_count;
    uint64_t seed_offset;
    const bool *leaves_out; /* per stack, whether it has no run here; NULL if all have one */
} SweepScene;

typedef struct {
    SweepScene *items;
    size_t count;
    unsigned ignored;     /* see commonroad_ignored; known only for scenes that were gathered */
    size_t xosc_left_out; /* see scenes_list_folder; likewise */
} SweepScenes;

/* A folder's .json and .xml files in order of name, or its .xosc files if it has none of those: so
 * a folder that release 0.1.0 ran is still the same scenes. Adds to `xosc_left_out`. */
bool scenes_list_folder(const char *folder, Arena *arena, Listing *listing, size_t *xosc_left_out,
                        Error *error);

/* Each operand is a file, a built-in or a folder. */
bool scenes_gather(const char *const *operands, size_t count, Arena *arena, SweepScenes *scenes,
                   Error *error);

/* Sets each scene's is_copy. */
bool scenes_mark_copies(SweepScenes *scenes, Error *error);

/* Sets file_label for gathered scenes that share a name, as all do if `renamed`. */
bool scenes_tell_apart(SweepScenes *scenes, bool renamed, Error *error);

typedef enum {
    SCENE_LOADED,
    SCENE_FAULTY,
    SCENE_CHANGED, /* it is not what was gathered */
} SceneStatus;

/* As job_load. Unless the scene has changed, the job's scenario gets at least its stem. */
SceneStatus scene_load(const SweepScene *scene, Arena *arena, Job *job, Error *error);
