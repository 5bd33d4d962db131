/* Seeded families of scenes, each built round a witness that solves it. A scene depends on its
 * family, the seed and its index, and on nothing else. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "base/error.h"
#include "studies/generate/witness.h"

enum {
    GENERATE_MAX_SCENES = 100000 /* so that five digits keep the names in order */
};

/* The families whose witness is a Witness. Ends with NULL. */
extern const char *const family_names[];

/* Those, the family of clutter.h, and the tests of r157.h. Ends with NULL. */
extern const char *const scene_set_names[];

/* Whether all of its scenes are known to have a solution, as R157's are not. */
bool family_has_witness(const char *family);

typedef struct {
    const char *family;
    uint64_t seed;
    size_t count;
} SceneSet;

/* The JSON text of the scene FAMILY-NNNNN, in the arena; indices count from 0. `witness` may be
 * NULL, and is set for those of family_names. NULL on a fault, such as an unknown family. */
const char *generate_scene(const char *family, uint64_t seed, size_t index, Arena *arena,
                           Witness *witness, Error *error);

/* How many scenes a family has for each seed; 0 and a fault if there is no such family. */
size_t generate_family_size(const char *family, Error *error);

/* Leaves the set in `folder`, a file a scene, as the only JSON there. Generated scenes of another
 * set are removed if `replace` is set, and refused otherwise; any other JSON is always refused. */
bool generate_folder(const SceneSet *set, const char *folder, bool replace, Error *error);
