#include "support/check.h"
#include "support/rig.h"

Test(skid, tracks_brake_no_harder_than_the_ground_allows)
{
    for (size_t i = 0; i < COUNT_OF(rig_tracked_models); i++) {
        Rig rig;
        rig_init(&rig, rig_tracked_models[i], NULL, 5);
        rig.mission.friction = 0.1;
        rig_start(&rig);
        rig_hold(&rig, (Command){.accel = -10}, 1);
        assert_near(rig.state.velocity.x, 5 - 0.1 * GRAVITY, 1e-6);
        rig_free(&rig);
    }
}
