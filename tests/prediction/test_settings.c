#include <string.h>

#include "planners/planner.h"
#include "prediction/settings.h"
#include "support/check.h"

Test(prediction_settings, every_planner_but_the_references_has_the_group_with_the_same_threshold)
{
    for (const PartInfo *const *part = planner_registry; *part != NULL; part++) {
        Arena arena = {0};
        void *settings = arena_alloc(&arena, 1, (*part)->settings_size);
        param_defaults((*part)->params, settings);
        const PredictionSettings *found = prediction_settings_in((*part)->params, settings);
        const char *name = (*part)->name;
        bool is_reference = strcmp(name, "cruise") == 0 || ((*part)->traits & ONLY_BRAKES) != 0;
        cr_assert_eq(found == NULL, is_reference, "%s", name);
        if (found != NULL) {
            bool is_zhais = strcmp(name, "apf") == 0 || strcmp(name, "apf-droplet") == 0;
            cr_assert_eq(found->motion_model == MOTION_MODEL_CONSTANT_TURN, is_zhais, "%s", name);
            cr_assert(found->standing_speed == 0.3, "%s", name);
        }
        arena_free(&arena);
    }
}
